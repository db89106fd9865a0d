//! A script as a flat list of statements, and the parser that makes it.

mod cursor;
mod expression;
mod statement;

use std::collections::HashMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::commands::Command;
use super::files::Sources;
use super::ponscripter;
use crate::guests::Diagnostic;
use crate::guests::novel::Fault;
use crate::guests::source::{Source, Span};
pub use cursor::{Cursor, is_name_part};
pub use expression::{Expr, ExpressionParser, Operator};

/// An alias, a label or a bare word, with its case dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Name(pub usize);

/// A statement's index. In saved games and states it is its offset in the text instead, which does
/// not depend on how this release splits lines into statements.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Place(pub u32);

impl Place {
    pub fn next(self) -> Self {
        Self(self.0.saturating_add(1))
    }

    pub fn previous(self) -> Self {
        Self(self.0.saturating_sub(1))
    }
}

#[derive(Debug)]
pub enum Action {
    Builtin(&'static Command, Box<[Expr]>),
    /// A command made by `defsub`.
    Subroutine(Name, Box<[Expr]>),
    If {
        condition: Expr,
        is_notif: bool,
        line_end: Place,
    },
    Label(Name),
    /// `~`
    Mark,
    /// Text, which is scanned when it is printed.
    Text,
    Unknown,
    Malformed(Fault),
}

#[derive(Debug)]
pub struct Statement {
    pub action: Action,
    pub span: Span,
    pub part: u8,
    /// Counted from 0, through all the parts.
    pub line: u32,
    /// Where the line began that `/` joined this statement to, which is what reports name.
    pub joined_to: Option<u32>,
    /// It runs, but `check` reports it.
    pub has_open_string: bool,
}

#[derive(Debug, Default)]
pub struct Names {
    texts: Vec<Arc<str>>,
    index: HashMap<Arc<str>, Name>,
}

impl Names {
    pub fn add(&mut self, lower_case: &str) -> Name {
        self.index.get(lower_case).copied().unwrap_or_else(|| {
            let (text, name) = (Arc::from(lower_case), Name(self.texts.len()));
            self.texts.push(Arc::clone(&text));
            self.index.insert(text, name);
            name
        })
    }

    pub fn find(&self, text: &str) -> Option<Name> {
        self.index.get(text.to_ascii_lowercase().as_str()).copied()
    }

    pub fn text(&self, name: Name) -> &Arc<str> {
        &self.texts[name.0]
    }

    pub fn count(&self) -> usize {
        self.texts.len()
    }
}

#[derive(Debug)]
pub struct Program {
    pub sources: Sources,
    pub statements: Vec<Statement>,
    pub names: Names,
    /// By name.
    labels: Vec<Option<Place>>,
    pub marks: Vec<Place>,
    pub screen_pixels: (i32, i32),
    pub first_global: i32,
    pub is_ponscripter: bool,
}

impl Program {
    /// A statement that makes no sense is kept, to be reported if the game comes to it.
    pub fn parse(sources: Sources) -> Result<Self, Diagnostic> {
        let mut program = Self {
            statements: Vec::new(),
            names: Names::default(),
            labels: Vec::new(),
            marks: Vec::new(),
            screen_pixels: (640, 480),
            first_global: 200,
            is_ponscripter: ponscripter::is_used_in(&sources.parts),
            sources,
        };
        program.read_settings();
        statement::parse(&program.sources.parts, &mut program.names, &mut program.statements)?;
        program.index_labels()?;
        for required in ["define", "start"] {
            if program.find_label(required).is_none() {
                let file = program.sources.parts.first().map_or("", Source::name);
                return Err(Diagnostic::error(format!("the script has no `*{required}` label"))
                    .in_file(file)
                    .help(
                        "set-up follows `*define` and ends in `game`; the story follows `*start`",
                    ));
            }
        }
        Ok(program)
    }

    /// Leading comments such as `;mode800,value500` or `;$V500G500S800,600L10000`.
    fn read_settings(&mut self) {
        let text = self.sources.parts.first().map_or("", Source::text);
        for comment in text.lines().take(4).map_while(|line| line.strip_prefix(';')) {
            let comment = comment.to_ascii_lowercase();
            let number_after = |sign: &str, text: &str| {
                let digits = text.split_once(sign)?.1.trim_start();
                digits.split(|c: char| !c.is_ascii_digit()).next()?.parse::<i32>().ok()
            };
            let (global, width, height) = match comment.strip_prefix('$') {
                Some(list) => ["g", "s", ","].map(|sign| number_after(sign, list)).into(),
                None if comment.starts_with("mode") || comment.starts_with("value") => {
                    (number_after("value", &comment), number_after("mode", &comment), None)
                }
                None => continue,
            };
            self.first_global = global.unwrap_or(self.first_global);
            if let Some(width @ 80..=9_999) = width {
                self.screen_pixels = (width, height.unwrap_or(width * 3 / 4).clamp(25, 9_999));
            }
        }
    }

    fn index_labels(&mut self) -> Result<(), Diagnostic> {
        self.labels = vec![None; self.names.count()];
        for (place, statement) in (0..).map(Place).zip(&self.statements) {
            match statement.action {
                Action::Mark => self.marks.push(place),
                Action::Label(name) => {
                    if let Some(first) = self.labels[name.0].replace(place) {
                        let (source, span) = self.position(&self.statements[first.0 as usize]);
                        let (file, line) = (source.name(), source.line_number(span));
                        let message =
                            format!("the label `*{}` is defined twice", self.names.text(name));
                        let help = format!("the first is on line {line} of {file}");
                        return Err(self.locate(Diagnostic::error(message).help(help), statement));
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    #[inline]
    pub fn statement(&self, place: Place) -> Option<&Statement> {
        self.statements.get(place.0 as usize)
    }

    pub fn end(&self) -> Place {
        Place(self.statements.len() as u32)
    }

    #[inline]
    pub fn label(&self, name: Name) -> Option<Place> {
        self.labels[name.0]
    }

    pub fn find_label(&self, text: &str) -> Option<Place> {
        self.label(self.names.find(text)?)
    }

    /// The first statement on that line or a later one.
    pub fn start_of_line(&self, line: i64) -> Place {
        Place(self.statements.partition_point(|statement| i64::from(statement.line) < line) as u32)
    }

    pub fn text_of(&self, statement: &Statement) -> &str {
        let Span { start, end } = statement.span;
        &self.sources.parts[usize::from(statement.part)].text()[start as usize..end as usize]
    }

    pub fn position(&self, statement: &Statement) -> (&Source, Span) {
        let span = statement.joined_to.map_or(statement.span, |start| Span { start, end: start });
        (&self.sources.parts[usize::from(statement.part)], span)
    }

    pub fn locate(&self, diagnostic: Diagnostic, statement: &Statement) -> Diagnostic {
        let (source, span) = self.position(statement);
        diagnostic.at(source, span)
    }

    /// The form in which a place is stored.
    pub fn to_offset(&self, place: Place) -> Place {
        Place(self.statement(place).map_or(u32::MAX, |statement| self.offset_of(statement)))
    }

    /// The inverse of [`Self::to_offset`].
    pub fn to_index(&self, offset: Place) -> Place {
        Place(self.statements.partition_point(|other| self.offset_of(other) < offset.0) as u32)
    }

    fn offset_of(&self, statement: &Statement) -> u32 {
        let before = &self.sources.parts[..usize::from(statement.part)];
        before.iter().map(|part| part.text().len() as u32).sum::<u32>() + statement.span.start
    }
}
