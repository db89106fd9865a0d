//! Reads a board script.

use std::collections::BTreeMap;
use std::str::FromStr;

use super::{BoardError, Part, Reading, Script, Statement};
use crate::formats::cp437;

const VERSION: u32 = 1;

type Labels = BTreeMap<String, usize>;

pub(super) fn parse(text: String) -> Result<Script, BoardError> {
    let lines = || {
        let numbered = (1..).zip(text.lines().map(str::trim));
        numbered.filter(|(_, line)| !line.is_empty() && !line.starts_with(';'))
    };
    // Each line makes one statement, so a label's place is known before the line is read.
    let mut labels = Labels::new();
    for (index, (_, line)) in lines().enumerate() {
        if let Some(name) = line.strip_prefix(':') {
            labels.entry(Words(name).word()).or_insert(index);
        }
    }
    let mut script =
        Script { text: String::new(), statements: vec![], fastest_baud: u32::MAX, busy_calls: 0 };
    for (number, line) in lines() {
        let statement = parse_line(Words(line), &labels, &mut script)
            .map_err(|problem| BoardError { line: number, problem: cp437::printable(&problem) })?;
        script.statements.push(statement);
    }
    Ok(Script { text, ..script })
}

fn parse_line(mut words: Words, labels: &Labels, script: &mut Script) -> Result<Statement, String> {
    let mut statement = Statement::Pause { duration_ms: 0 };
    match words.word().as_str() {
        label if label.starts_with(':') => {}
        "version" => {
            let version: u32 = words.number()?;
            if version != VERSION {
                return Err(format!("this is version {version}; beige reads version {VERSION}"));
            }
        }
        "speed" => script.fastest_baud = words.number()?,
        "busy" => script.busy_calls = words.number()?,
        "send" => statement = Statement::Send(words.text()?),
        "say" => {
            let mut parts = if words.is_at_end() { Vec::new() } else { words.text()? };
            parts.extend(b"\r\n".map(Part::Byte));
            statement = Statement::Send(parts);
        }
        "ask" => statement = words.reading(Reading::Line)?,
        "secret" => statement = words.reading(Reading::Secret)?,
        "key" => statement = words.reading(Reading::Key)?,
        "if" => {
            let (variable, text) = (words.name()?, words.plain_text()?);
            statement = Statement::If { variable, text, target: words.label(labels)? };
        }
        "goto" => statement = Statement::Goto { target: words.label(labels)? },
        "pause" => statement = Statement::Pause { duration_ms: words.number()? },
        "hangup" => statement = Statement::HangUp,
        unknown => return Err(format!("`{unknown}` is not a statement of a board script")),
    }
    if words.is_at_end() { Ok(statement) } else { Err(format!("`{}` is left over", words.0)) }
}

/// What is left of a line.
struct Words<'a>(&'a str);

impl Words<'_> {
    fn is_at_end(&self) -> bool {
        self.0.is_empty() || self.0.starts_with(';')
    }

    fn word(&mut self) -> String {
        let (word, rest) = self.0.split_once(char::is_whitespace).unwrap_or((self.0, ""));
        self.0 = rest.trim_start();
        word.to_ascii_lowercase()
    }

    fn name(&mut self) -> Result<String, String> {
        if self.is_at_end() || self.0.starts_with('"') {
            return Err("a name is missing".into());
        }
        Ok(self.word())
    }

    fn reading(&mut self, reading: Reading) -> Result<Statement, String> {
        Ok(Statement::Read { variable: self.name()?, reading })
    }

    fn number<T: FromStr>(&mut self) -> Result<T, String> {
        let word = self.word();
        word.parse().map_err(|_| format!("`{word}` is not a number, or is too large"))
    }

    fn label(&mut self, labels: &Labels) -> Result<usize, String> {
        let name = self.name()?;
        labels.get(&name).copied().ok_or_else(|| format!("there is no label `:{name}`"))
    }

    fn text(&mut self) -> Result<Vec<Part>, String> {
        let mut rest = self.0.strip_prefix('"').ok_or("text in double quotes is missing")?.chars();
        let mut parts = Vec::new();
        loop {
            let character = match rest.next().ok_or("the closing quote is missing")? {
                '"' => break,
                '{' => {
                    let (name, after) = rest.as_str().split_once('}').ok_or("`}` is missing")?;
                    parts.push(Part::Variable(name.to_ascii_lowercase()));
                    rest = after.chars();
                    continue;
                }
                '\\' => match rest.next().unwrap_or('\\') {
                    'r' => '\r',
                    'n' => '\n',
                    'e' => '\x1B',
                    other => other,
                },
                other => other,
            };
            parts.push(Part::Byte(cp437::from_char(character).unwrap_or(b'?')));
        }
        self.0 = rest.as_str().trim_start();
        Ok(parts)
    }

    fn plain_text(&mut self) -> Result<Vec<u8>, String> {
        let bytes = self.text()?.into_iter().map(|part| match part {
            Part::Byte(byte) => Ok(byte),
            Part::Variable(_) => Err("`if` compares with fixed text only".into()),
        });
        bytes.collect()
    }
}
