//! The scripts of a game, which are read and compiled when a label first leads to them.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::code::Code;
use super::compiler::compile;
use super::variables::Variables;
use crate::drives::{DosPath, Drives};
use crate::formats::text::Encoding;
use crate::guests::Diagnostic;
use crate::guests::novel::{Findings, excerpt, find_file};
use crate::guests::source::{SCRIPT_LIMIT_BYTES, Source};

/// An instruction of one of the scripts. In a saved state it is a [bookmark](Code::bookmark).
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Place {
    pub script: usize,
    pub index: usize,
}

#[derive(Clone, Debug)]
pub struct Library {
    pub folder: DosPath,
    pub encoding: Encoding,
    pub scripts: Vec<Arc<Code>>,
}

/// Why a label leads nowhere.
pub enum Unreachable {
    Missing(String),
    Unreadable(Diagnostic),
}

impl Library {
    pub fn add(
        &mut self,
        name: &str,
        source: &Source,
        variables: &mut Variables,
        findings: &mut Findings,
    ) {
        self.scripts.push(Arc::new(compile(name, source, variables, findings)));
    }

    /// Where `label`, `script.label` or `script.` leads from the script `from`.
    pub fn find(
        &mut self,
        label: &str,
        from: usize,
        drives: &mut Drives,
        variables: &mut Variables,
        findings: &mut Findings,
    ) -> Result<Place, Unreachable> {
        let label = label.to_ascii_lowercase();
        // A label may have a dot of its own.
        if let Some(&index) =
            self.scripts.get(from).and_then(|code| code.labels.get(label.as_str()))
        {
            return Ok(Place { script: from, index });
        }
        let missing = || Unreachable::Missing(format!("there is no label `{}`", excerpt(&label)));
        let (name, local) = label.split_once('.').ok_or_else(missing)?;
        let script = match self.scripts.iter().position(|code| *code.name == *name) {
            Some(script) => script,
            None => {
                self.add(name, &self.read(name, drives)?, variables, findings);
                self.scripts.len() - 1
            }
        };
        let index =
            if local.is_empty() { Some(&0) } else { self.scripts[script].labels.get(local) };
        Ok(Place { script, index: *index.ok_or_else(missing)? })
    }

    fn read(&self, name: &str, drives: &mut Drives) -> Result<Source, Unreachable> {
        let file = format!("{name}.txt");
        let Some(path) =
            find_file(drives, &self.folder, &file).filter(|_| !name.contains(['/', '\\']))
        else {
            return Err(Unreachable::Missing(format!(
                "there is no script `{}.txt`",
                excerpt(name)
            )));
        };
        let refuse =
            |problem: String| Unreachable::Unreadable(Diagnostic::error(problem).in_file(&file));
        let bytes = drives.read(&path).map_err(|error| refuse(error.to_string()))?;
        let loaded_bytes: usize = self.scripts.iter().map(|code| code.source.text().len()).sum();
        if loaded_bytes + bytes.len() > SCRIPT_LIMIT_BYTES {
            return Err(refuse(format!(
                "the scripts pass the limit of {} MB",
                SCRIPT_LIMIT_BYTES >> 20
            )));
        }
        decode(&file, &bytes, self.encoding).map_err(Unreachable::Unreadable)
    }
}

/// Scripts are meant to be UTF-8. Others are taken for the PC's own code page.
pub fn decode(name: &str, bytes: &[u8], encoding: Encoding) -> Result<Source, Diagnostic> {
    Source::decode(name, bytes, encoding, Encoding::Cp437)
}
