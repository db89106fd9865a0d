//! Saved games, and the global variables that outlive a run.
//!
//! A file is eight bytes that name its kind, a version byte, and CBOR with field names.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::engine::Engine;
use super::prompt::Prompt;
use super::state::Game;
use super::syntax::Name;
use super::variables::Values;
use crate::drives::{self, DosPath};
use crate::formats::calendar::DateTime;
use crate::guests::novel::{Fault, Outcome, fail};

const GAME_SIGNATURE: &[u8] = b"beigeONS";
const GLOBALS_SIGNATURE: &[u8] = b"beigeONG";
const VERSION: u8 = 1;
const GLOBALS_FILE: &str = "GLOBAL.SAV";
const SLOTS: Range<i32> = 0..10_000;

#[derive(Serialize, Deserialize)]
struct SavedGame {
    /// Places in the game are offsets into the script, and fit no other.
    #[serde(with = "serde_bytes")]
    script_sha256: Vec<u8>,
    note: String,
    game: Game,
    variables: Values,
}

#[derive(Serialize, Deserialize)]
struct Globals {
    variables: Values,
    file_log: BTreeSet<String>,
    label_log: Vec<Arc<str>>,
}

impl Engine<'_, '_> {
    pub fn local_indexes(&self) -> Range<i32> {
        i32::MIN..self.program.first_global
    }

    fn global_indexes(&self) -> Range<i32> {
        self.program.first_global..i32::MAX
    }

    fn own_file(&self, name: &str) -> Outcome<DosPath> {
        match drives::Name::parse(name.as_bytes()) {
            Ok(name) => Ok(self.state.folder.join(name)),
            Err(error) => fail(format!("{name}: {error}")),
        }
    }

    fn slot_file(&self, slot: i32) -> Outcome<DosPath> {
        if !SLOTS.contains(&slot) {
            return fail(format!("there is no slot {slot} for saved games"));
        }
        self.own_file(&format!("SAVE{slot}.SAV"))
    }

    pub fn time_of_save(&mut self, slot: i32) -> Option<DateTime> {
        let path = self.slot_file(slot).ok()?;
        Some(self.services.drives().entry(&path).ok()?.modified.into())
    }

    pub fn note_of_save(&mut self, slot: i32) -> String {
        self.read_slot(slot).map_or(String::new(), |saved| saved.note)
    }

    pub fn remove_save(&mut self, slot: i32) -> Outcome {
        let path = self.slot_file(slot)?;
        self.services.drives().remove_file(&path).or_else(|error| fail(format!("{path}: {error}")))
    }

    fn script_sha256(&mut self) -> Vec<u8> {
        let mut digest = Sha256::new();
        for part in &self.program.sources.parts {
            digest.update(part.text());
            self.services.spend_on_bytes(part.text().len() / 16);
        }
        digest.finalize().to_vec()
    }

    pub fn save_game(&mut self, slot: i32, note: &str) -> Outcome {
        let mut game = self.state.game.for_saving();
        game.map_places(&|place| self.program.to_offset(place));
        let variables = self.state.variables.values(self.local_indexes());
        let saved =
            SavedGame { script_sha256: self.script_sha256(), note: note.into(), game, variables };
        self.write_record(&self.slot_file(slot)?, GAME_SIGNATURE, &saved)?;
        self.keep_globals();
        Ok(())
    }

    fn read_slot(&mut self, slot: i32) -> Outcome<SavedGame> {
        self.read_record(&self.slot_file(slot)?, GAME_SIGNATURE)
    }

    pub fn load_game(&mut self, slot: i32) -> Outcome {
        let SavedGame { script_sha256, mut game, variables, .. } = self.read_slot(slot)?;
        if script_sha256 != self.script_sha256() {
            return fail(format!("{} was saved by a different script", self.slot_file(slot)?));
        }
        game.map_places(&|offset| self.program.to_index(offset));
        game.prompt = game.prompt.and_then(Prompt::without_deadline);
        self.replace_variables(self.local_indexes(), variables);
        let state = &mut *self.state;
        (state.game, state.is_skipping, state.is_in_setup) = (game, false, false);
        state.history.clear();
        state.must_redraw = true;
        state.setup.load_routine.map_or(Ok(()), |routine| self.interrupt(routine, None))
    }

    pub fn replace_variables(&mut self, indexes: Range<i32>, values: Values) {
        self.services.spend_on_bytes(self.state.variables.count() * 4);
        self.state.variables.replace(indexes, values);
    }

    /// `reset`: the story starts over, with what the set-up made and the global variables.
    pub fn restart(&mut self) {
        self.replace_variables(self.local_indexes(), Values::default());
        let state = &mut *self.state;
        let Game { arrays, text_routine, may_text_routine_recurse, .. } =
            std::mem::take(&mut state.game);
        let next = self.program.find_label("start").unwrap_or(self.program.end());
        state.game =
            Game { next, arrays, text_routine, may_text_routine_recurse, ..Game::default() };
        (state.is_skipping, state.is_in_setup, state.must_redraw) = (false, false, true);
        state.history.clear();
    }

    /// Brings back what `globalon`, `filelog` and `labellog` have asked to keep so far.
    pub fn restore_globals(&mut self, restores_variables: bool) -> Outcome {
        let path = self.own_file(GLOBALS_FILE)?;
        if self.services.drives().entry(&path).is_err() {
            return Ok(());
        }
        let kept: Globals = self.read_record(&path, GLOBALS_SIGNATURE)?;
        if restores_variables {
            self.replace_variables(self.global_indexes(), kept.variables);
        }
        if self.state.setup.keeps_file_log {
            self.state.file_log.extend(kept.file_log);
        }
        let labels = kept.label_log.iter().filter(|_| self.state.setup.keeps_label_log);
        for name in labels.filter_map(|label| self.program.names.find(label)) {
            self.state.meanings[name.0].is_passed_label = true;
        }
        Ok(())
    }

    /// A run can be cut off at any wait, so they are written at each that follows a change.
    pub fn keep_globals(&mut self) {
        let (state, setup) = (&*self.state, &self.state.setup);
        let keeps_any = setup.keeps_globals || setup.keeps_file_log || setup.keeps_label_log;
        if !keeps_any || !state.have_globals_changed || setup.are_globals_unreadable {
            return;
        }
        let passed = (0..).zip(&state.meanings).filter(|(_, meaning)| meaning.is_passed_label);
        let labels = passed.map(|(index, _)| Arc::clone(self.program.names.text(Name(index))));
        let globals = Globals {
            variables: state.variables.values(if setup.keeps_globals {
                self.global_indexes()
            } else {
                0..0
            }),
            file_log: state.file_log.iter().filter(|_| setup.keeps_file_log).cloned().collect(),
            label_log: labels.filter(|_| setup.keeps_label_log).collect(),
        };
        self.state.have_globals_changed = false;
        let path = self.own_file(GLOBALS_FILE);
        if let Err(fault) =
            path.and_then(|path| self.write_record(&path, GLOBALS_SIGNATURE, &globals))
        {
            self.services.bus().log.notice(fault.to_diagnostic().summary());
        }
    }

    fn write_record(
        &mut self,
        path: &DosPath,
        signature: &[u8],
        record: &impl Serialize,
    ) -> Outcome {
        let record = minicbor_serde::to_vec(record).or_else(|error| fail(error.to_string()))?;
        self.services.spend_on_bytes(self.state.variables.count());
        self.write_file(path, [signature, &[VERSION], &record].concat())
    }

    pub fn write_file(&mut self, path: &DosPath, bytes: Vec<u8>) -> Outcome {
        self.services.spend_on_bytes(bytes.len());
        let now = self.services.timestamp();
        let written = self.services.drives().write(path, Arc::new(bytes), now);
        written.or_else(|error| fail(format!("cannot write {path}: {error}")))
    }

    fn read_record<T: DeserializeOwned>(&mut self, path: &DosPath, signature: &[u8]) -> Outcome<T> {
        let refuse = |problem: &str| Fault::Failed(format!("cannot load {path}: {problem}"));
        let bytes =
            self.services.drives().read(path).map_err(|error| refuse(&error.to_string()))?;
        self.services.spend_on_bytes(bytes.len());
        match bytes.strip_prefix(signature) {
            Some([VERSION, record @ ..]) => {
                minicbor_serde::from_slice(record).map_err(|_| refuse("it is damaged"))
            }
            Some([_, ..]) => Err(refuse("it was written by a later version of beige")),
            _ => Err(refuse("it was not written by beige")),
        }
    }
}
