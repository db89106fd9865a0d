//! The script files of a run, each read once.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use super::script::ScriptFile;
use crate::drives::{DosPath, Drives, Name};
use crate::formats::cp437;
use crate::formats::text::Encoding;
use crate::guests::source::{SCRIPT_LIMIT_BYTES, Source};
use crate::guests::{Diagnostic, Launch};

const SCRIPT_COUNT_LIMIT: usize = 1000;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Library {
    /// The first is the one that was started.
    scripts: Vec<Arc<ScriptFile>>,
    /// By file name, as CALL gave it but in upper case.
    indexes: BTreeMap<ByteBuf, usize>,
    folder: DosPath,
    encoding: Encoding,
}

impl Library {
    pub fn new(launch: &Launch) -> Result<Self, Diagnostic> {
        let source = Source::decode_cp437(&launch.name, &launch.bytes, launch.encoding)?;
        Ok(Self {
            scripts: vec![Arc::new(source.into())],
            indexes: launch.path.name().iter().map(|name| (name.to_bytes().into(), 0)).collect(),
            folder: launch.path.parent(),
            encoding: launch.encoding,
        })
    }

    pub fn get(&self, index: usize) -> Option<Arc<ScriptFile>> {
        self.scripts.get(index).cloned()
    }

    /// The index of the script that CALL names. A bare name is sought beside the first script.
    pub fn load(&mut self, name: &[u8], drives: &mut Drives) -> Result<usize, Diagnostic> {
        let last_part = name.rsplit(|byte| b"\\/".contains(byte)).next().unwrap_or_default();
        let extension: &[u8] = if last_part.contains(&b'.') { b"" } else { b".SCR" };
        let file = ByteBuf::from([name, extension].concat().to_ascii_uppercase());
        if let Some(&index) = self.indexes.get(&file) {
            return Ok(index);
        }
        let shown = cp437::glyphs(&file);
        let path = Name::parse(&file).map(|name| self.folder.join(name));
        let bytes = path.or_else(|_| drives.resolve(&file)).and_then(|path| drives.read(&path));
        let bytes = bytes.map_err(|error| {
            Diagnostic::error(format!("cannot call {shown}: {error}"))
                .help("CALL names a script file, never a label")
        })?;
        let loaded_bytes: usize = self.scripts.iter().map(|each| each.source.text().len()).sum();
        if loaded_bytes + bytes.len() > SCRIPT_LIMIT_BYTES
            || self.scripts.len() >= SCRIPT_COUNT_LIMIT
        {
            return Err(Diagnostic::error(format!(
                "cannot call {shown}: the limit is {SCRIPT_COUNT_LIMIT} scripts, of 64 MB together"
            )));
        }
        let source = Source::decode_cp437(&shown, &bytes, self.encoding)
            .map_err(|error| Diagnostic::error(format!("cannot call {}", error.summary())))?;
        self.scripts.push(Arc::new(source.into()));
        self.indexes.insert(file, self.scripts.len() - 1);
        Ok(self.scripts.len() - 1)
    }
}
