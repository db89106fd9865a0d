//! Errors and warnings about a script: where, what, and what to do.

use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::source::{Source, Span};
use crate::formats::cp437;

/// An error or a warning about a script. Its `Display` form shows the line and marks the place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Details {
    is_error: bool,
    message: String,
    help: Option<String>,
    file: Option<String>,
    excerpt: Option<Excerpt>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Excerpt {
    line: u32,
    before: String,
    marked: String,
    after: String,
}

impl Diagnostic {
    pub(crate) fn error(message: impl AsRef<str>) -> Self {
        Self::warning(message).into_error()
    }

    pub(crate) fn warning(message: impl AsRef<str>) -> Self {
        Self(Box::new(Details {
            message: cp437::printable(message.as_ref()),
            ..Details::default()
        }))
    }

    pub(crate) fn into_error(mut self) -> Self {
        self.0.is_error = true;
        self
    }

    /// Says what to do about it.
    pub(crate) fn help(mut self, help: impl AsRef<str>) -> Self {
        self.0.help = Some(cp437::printable(help.as_ref()));
        self
    }

    pub(crate) fn in_file(mut self, name: &str) -> Self {
        self.0.file = Some(cp437::printable(name));
        self
    }

    pub(crate) fn at(mut self, source: &Source, span: Span) -> Self {
        let (text, line_start) = (source.line_at(span), source.line_start(span));
        let within_line = |offset: u32| {
            let offset = (offset as usize).saturating_sub(line_start).min(text.len());
            (0..=offset).rfind(|&offset| text.is_char_boundary(offset)).unwrap_or(0)
        };
        let (start, end) = (within_line(span.start), within_line(span.end.max(span.start)));
        self.0.excerpt = Some(Excerpt {
            line: source.line_number(span),
            before: cp437::printable(&text[..start]),
            marked: cp437::printable(&text[start..end]),
            after: cp437::printable(&text[end..]),
        });
        self.in_file(source.name())
    }

    /// False for a warning.
    pub fn is_error(&self) -> bool {
        self.0.is_error
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The script's name.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// Counted from 1.
    pub fn line(&self) -> Option<u32> {
        self.0.excerpt.as_ref().map(|excerpt| excerpt.line)
    }

    /// Counted from 1, in characters.
    pub fn column(&self) -> Option<u32> {
        self.0.excerpt.as_ref().map(|excerpt| excerpt.before.chars().count() as u32 + 1)
    }

    /// One line: `FILE:LINE:COLUMN: message`.
    pub(crate) fn summary(&self) -> String {
        match (self.file(), self.line().zip(self.column())) {
            (Some(file), Some((line, column))) => {
                format!("{file}:{line}:{column}: {}", self.message())
            }
            (Some(file), None) => format!("{file}: {}", self.message()),
            (None, _) => self.message().to_owned(),
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { is_error, message, help, file, excerpt } = &*self.0;
        let level = if *is_error { Level::ERROR } else { Level::WARNING };
        let mut group = Group::with_title(level.primary_title(message));
        if let Some(Excerpt { line, before, marked, after }) = excerpt {
            let mark = AnnotationKind::Primary.span(before.len()..before.len() + marked.len());
            let snippet = Snippet::source(format!("{before}{marked}{after}"));
            group = group
                .element(snippet.line_start(*line as usize).path(file.as_deref()).annotation(mark));
        } else if let Some(file) = file {
            group = group.element(Origin::path(file));
        }
        if let Some(help) = help {
            group = group.element(Level::HELP.message(help));
        }
        f.write_str(&Renderer::plain().render(&[group]))
    }
}

impl std::error::Error for Diagnostic {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_names_the_place_shows_the_line_and_keeps_escapes_off_the_terminal() {
        let source = Source::new("A.TXT", "cls\nsay \"╔\x1B\" + oops\n");
        let diagnostic = Diagnostic::error("`oops` was never set")
            .at(&source, Span::new(17, 21))
            .help("set it first");
        assert_eq!(diagnostic.summary(), "A.TXT:2:12: `oops` was never set");
        let shown = diagnostic.to_string();
        for part in ["A.TXT:2:12", "say \"╔←\" + oops", "^^^^", "help: set it first"] {
            assert!(shown.contains(part), "{shown}");
        }
    }
}
