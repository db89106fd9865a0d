//! The set of disks for drive A:, and the person who changes them.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::set::is_disk_name;
use super::{Disk, DosPath, Drive, DriveError, Drives, Name, Pattern};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Changer {
    pub set: Vec<Disk>,
    pub inserted: usize,
    change_count: u32,
    wanted: Option<Wanted>,
    /// The disk that was in the drive before a change that was only a guess.
    before_guess: Option<usize>,
    #[serde(default)]
    doubt: Doubt,
    /// Since the guest last got on with its work on A:.
    blank_label_reads: u32,
    /// The disks that have been in the drive and were taken out.
    #[serde(default)]
    taken_out: BTreeSet<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Wanted {
    /// The one that holds a file just missed.
    Disk(usize),
    Another,
}

/// About a guess.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
enum Doubt {
    #[default]
    None,
    /// The screen did not seem to ask for a disk.
    Unasked,
    /// The last guess was taken back for that alone. The next is not, or a guest that asks in other
    /// words might never get its disk.
    Spent,
}

fn asks_for_disk(screen: &str) -> bool {
    const WORD_STARTS: [&str; 11] = [
        "inser", "insér", "place", "put", "swap", "next", "wrong", "legen", "einleg", "introdu",
        "floppy",
    ];
    let screen = screen.to_lowercase();
    let mut words = screen.split(|letter: char| !letter.is_alphabetic());
    is_disk_name(&screen) || words.any(|word| WORD_STARTS.iter().any(|it| word.starts_with(it)))
}

fn holds(disk: &Disk, folder: &[Name], pattern: Pattern) -> bool {
    disk.volume().list(folder).is_ok_and(|found| found.iter().any(|it| pattern.matches(it.name)))
}

impl Changer {
    /// The guest has read or written a file, so it has the disk that it wants.
    pub fn note_work(&mut self) {
        (self.wanted, self.before_guess, self.blank_label_reads) = (None, None, 0);
    }

    pub fn note_label_read(&mut self, label: &[u8]) {
        self.wanted.get_or_insert(Wanted::Another);
        self.before_guess = None;
        self.blank_label_reads = self.blank_label_reads.saturating_add(label.is_empty().into());
    }

    pub fn note_miss(&mut self, folder: &DosPath, pattern: Pattern) {
        let count = self.set.len();
        let mut others = (1..count).map(|step| (self.inserted % count + step) % count);
        match others.find(|&at| holds(&self.set[at], &folder.parts, pattern)) {
            Some(holder) => self.wanted = Some(Wanted::Disk(holder)),
            None => _ = self.wanted.get_or_insert(Wanted::Another),
        }
    }

    pub fn intent(&self) -> impl std::hash::Hash {
        (self.inserted, self.wanted, self.before_guess, self.before_guess.and(Some(self.doubt)))
    }
}

impl Drives {
    /// Adds a disk to the set of A:. The first goes into the drive.
    pub fn add_to_set(&mut self, disk: Disk) {
        self.changer.set.push(disk);
    }

    pub fn set_len(&self) -> usize {
        self.changer.set.len()
    }

    /// The disk in A: with its place in the set, from 0.
    pub fn inserted(&self) -> Option<(usize, &Disk)> {
        Some((self.changer.inserted, self.changer.set.get(self.changer.inserted)?))
    }

    /// As in DOS, the current folder stays if the new disk has it too.
    pub fn insert(&mut self, index: usize) -> Result<(), DriveError> {
        let changer = &mut self.changer;
        let disk = changer.set.get(index).ok_or(DriveError::NotReady)?;
        (changer.wanted, changer.before_guess) = (None, None);
        if index != changer.inserted {
            changer.taken_out.insert(changer.inserted);
            changer.inserted = index;
            changer.change_count = changer.change_count.wrapping_add(1);
            self.current_folders.retain(|&drive, path| drive != Drive::A || disk.has_folder(path));
            if let Some(trace) = &mut self.trace {
                trace.push(format!("insert disk {} ({})", index + 1, disk.name()));
            }
        }
        Ok(())
    }

    /// Called as the guest starts to wait for a key: changes the disk in A: if a file was just
    /// missed or the label just read, and returns the new disk's place.
    pub fn swap_if_wanted(&mut self) -> Option<usize> {
        let (old, _) = self.inserted().filter(|_| self.set_len() > 1)?;
        let (new, before_guess) = match self.changer.wanted? {
            Wanted::Disk(holder) => (holder, None),
            Wanted::Another => {
                ((old + 1) % self.set_len(), self.changer.before_guess.or(Some(old)))
            }
        };
        self.insert(new).ok()?;
        self.changer.before_guess = before_guess;
        Some(new)
    }

    /// Called after a change, with what the person would have read before making it.
    pub fn weigh_guess(&mut self, screen: &str) {
        let changer = &mut self.changer;
        let is_unasked = changer.doubt != Doubt::Spent
            && changer.before_guess.is_some()
            && !asks_for_disk(screen);
        changer.doubt = if is_unasked { Doubt::Unasked } else { Doubt::None };
    }

    /// A script may check the label, find it right, and then ask something else. A person would
    /// have left the disk in, so it comes back if the guest goes on to seek one of its files:
    /// one that the new disk lacks, or any if no disk was asked for.
    pub(super) fn undo_wrong_guess(&mut self, folder: &DosPath, pattern: Pattern) {
        let Some(old) = self.changer.before_guess.filter(|_| folder.drive == Drive::A) else {
            return;
        };
        let has_it = |index: usize| {
            self.changer.set.get(index).is_some_and(|disk| holds(disk, &folder.parts, pattern))
        };
        match (has_it(old), has_it(self.changer.inserted)) {
            (true, false) => {}
            (true, true) if self.changer.doubt == Doubt::Unasked => {
                self.changer.doubt = Doubt::Spent
            }
            _ => return,
        }
        _ = self.insert(old);
    }

    /// Counts disk changes in A:, so that the BIOS and open files can notice one.
    pub fn change_count(&self) -> u32 {
        self.changer.change_count
    }

    /// Forgets missed files and label reads: those of start-up are not the guest's.
    pub fn forget_lookups(&mut self) {
        self.changer.note_work();
    }

    /// The disk that the guest seems to want, to be put back after a search that is not its own.
    pub fn disk_wish(&self) -> Option<Wanted> {
        self.changer.wanted
    }

    pub fn restore_disk_wish(&mut self, wish: Option<Wanted>) {
        self.changer.wanted = wish;
    }

    /// The first disk of the set that has never been in A:, with its place from 0.
    pub fn unused_disk(&self) -> Option<(usize, &Disk)> {
        let Changer { set, inserted, taken_out, .. } = &self.changer;
        set.iter().enumerate().find(|(index, _)| index != inserted && !taken_out.contains(index))
    }

    /// Things worth telling the user at the end, such as a label asked for again and again.
    pub fn advice(&self) -> Vec<String> {
        if self.changer.blank_label_reads < 2 {
            return Vec::new();
        }
        let unlabelled = self.changer.set.iter().filter(|disk| disk.label() == Ok(Vec::new()));
        let names: Vec<_> = unlabelled.map(Disk::name).collect();
        vec![format!(
            "the guest keeps asking for the label of the disk in A:, but there is none on {}. \
             A disk loses its label when it is copied to a folder or a zip; give it back with --label",
            names.join(", ")
        )]
    }
}
