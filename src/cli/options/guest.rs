//! The options about the script and its keys.

use anyhow::Context;

use super::hardware::given;
use super::values;
use crate::formats::text;
use crate::runner::Keys;
use crate::{Builder, Encoding, Language};

#[derive(Debug, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Script")]
pub struct TextArgs {
    /// The script's language [default: told from its name and content]
    #[arg(long, value_parser = values::language(), ignore_case = true)]
    pub lang: Option<Language>,
    /// How scripts, batch files and key files are encoded [default: auto]
    #[arg(long, value_parser = values::encoding(), ignore_case = true)]
    pub encoding: Option<Encoding>,
    /// Refuse lines, names and strings that are too long for the original interpreter
    #[arg(long)]
    strict: bool,
}

impl TextArgs {
    pub fn apply(&self, builder: Builder) -> Builder {
        given(
            builder.strict(self.strict).encoding(self.encoding.unwrap_or_default()),
            self.lang,
            Builder::language,
        )
    }
}

#[derive(Debug, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Script")]
pub struct ScriptArgs {
    #[command(flatten)]
    pub text: TextArgs,
    /// Override a predefined script variable; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = values::assignment)]
    set: Vec<(String, String)>,
    /// Where a script's random numbers start
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

impl ScriptArgs {
    pub fn apply(&self, builder: Builder) -> Builder {
        given(self.text.apply(builder).seed(self.seed), &self.set, |builder, (name, value)| {
            builder.set(name, value)
        })
    }
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Input")]
pub struct KeyArgs {
    /// Keys to type as the guest asks for them, or @FILE to read them from a file
    ///
    /// Text is typed as it stands. In braces: keys such as {ENTER} {ESC} {F1} {UP} {CTRL+C}; {WAIT 2s};
    /// {EXPECT some text}, which waits until the screen shows it; {DISK 2}; {HOLD LEFT 500ms}. {{ types a brace.
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub keys: Vec<String>,
}

impl KeyArgs {
    pub fn load(&self, encoding: Option<Encoding>) -> anyhow::Result<Keys> {
        let load_one = |given: &String| -> anyhow::Result<Keys> {
            let Some(path) = given.strip_prefix('@') else { return Ok(Keys::parse(given)?) };
            let bytes =
                std::fs::read(path).with_context(|| format!("cannot read the key file {path}"))?;
            let text = text::to_unicode(&bytes, encoding.unwrap_or_default(), Encoding::Cp437)
                .context(path.to_owned())?;
            Keys::parse_file(&text).context(path.to_owned())
        };
        self.keys.iter().map(load_one).collect()
    }
}
