//! Tests of whole drives, and what they share.

mod agreement;
mod changes;
mod host;
mod images;

use super::*;
use crate::formats::calendar::Timestamp;

/// 1989-11-23 14:35:20
const MODIFIED: Timestamp = Timestamp { date: 0x1377, time: 0x746A };

fn floppy(size_kb: u16) -> Disk {
    Disk::format(Floppy::ALL.into_iter().find(|floppy| floppy.size_kb == size_kb).unwrap())
}

/// Drives with `disk` as C:, which is current.
fn with_c(disk: Disk) -> Drives {
    let mut drives = Drives::new(2);
    drives.mount(Drive::C, disk);
    drives.set_current(Drive::C).unwrap();
    drives
}

fn saved_and_loaded(drives: &Drives) -> Drives {
    minicbor_serde::from_slice(&minicbor_serde::to_vec(drives).unwrap()).unwrap()
}

/// Shorthands that take paths as text.
impl Drives {
    fn at(&self, path: &str) -> DosPath {
        self.resolve(&crate::formats::cp437::encode_lossy(path)).unwrap()
    }

    fn put(&mut self, path: &str, bytes: impl Into<Vec<u8>>) -> Result<()> {
        self.write(&self.at(path), Arc::new(bytes.into()), MODIFIED)
    }

    fn get(&mut self, path: &str) -> Result<Vec<u8>> {
        self.read(&self.at(path)).map(|bytes| bytes.to_vec())
    }

    fn names(&mut self, folder: &str) -> Vec<String> {
        self.list(&self.at(folder)).unwrap().iter().map(|entry| entry.name.to_string()).collect()
    }

    fn written_paths(&self) -> Vec<String> {
        self.written().iter().map(|file| file.path.to_string()).collect()
    }
}

#[test]
fn paths_are_resolved_from_each_drive_s_own_folder() {
    let mut drives = with_c(Disk::from_files([("games/studio/a.txt", "")]).unwrap());
    drives.change_folder(&drives.at("games")).unwrap();
    let resolve = |text: &str| drives.resolve(text.as_bytes()).map(|path| path.to_string());
    assert_eq!(resolve("c:studio/../x.y").unwrap(), "C:\\GAMES\\X.Y");
    assert_eq!(resolve("a:x").unwrap(), "A:\\X");
    assert_eq!(resolve("\\\\con:").unwrap(), "C:\\CON");
    assert_eq!(resolve("..\\..\\etc"), Err(DriveError::PathNotFound));
    assert_eq!(resolve("q:x"), Err(DriveError::InvalidDrive));
    assert!(resolve(&"\\a".repeat(33)).is_ok() && resolve(&"\\a".repeat(34)).is_err());
}

#[test]
fn a_drive_may_be_missing_empty_protected_or_full() {
    assert_eq!(Drives::new(1).space(Drive::B), Err(DriveError::InvalidDrive));
    assert_eq!(Drives::new(2).space(Drive::B), Err(DriveError::NotReady));
    assert_eq!(
        with_c(floppy(360).write_protected()).put("A", "x"),
        Err(DriveError::WriteProtected)
    );
    let mut drives = with_c(Disk::blank(2048));
    drives.put("A", "x").unwrap();
    assert_eq!(drives.space(Drive::C).unwrap().free_bytes(), 1024);
    assert_eq!(drives.put("A", [0; 2049]), Err(DriveError::DiskFull));
    assert_eq!(drives.get("A").unwrap(), b"x");
    assert_eq!(drives.put("NUL.TXT", "x"), Err(DriveError::AccessDenied));
}

#[test]
fn free_space_on_a_huge_disk_fits_a_signed_number() {
    let free_bytes = with_c(Disk::blank(u64::MAX)).space(Drive::C).unwrap().free_bytes();
    assert!((2_000_000_000..=i32::MAX as u32).contains(&free_bytes));
}

#[test]
fn the_list_of_written_files_follows_renames_and_deletes() {
    let mut drives = with_c(Disk::from_files([("old.txt", "")]).unwrap());
    drives.make_folder(&drives.at("D"), MODIFIED).unwrap();
    for name in ["D\\A", "TMP", "GONE"] {
        drives.put(name, name).unwrap();
    }
    for (from, to) in [("TMP", "D\\B"), ("D", "E"), ("OLD.TXT", "OLD.BAK")] {
        drives.rename(&drives.at(from), &drives.at(to)).unwrap();
    }
    drives.remove_file(&drives.at("GONE")).unwrap();
    assert_eq!(drives.written_paths(), ["C:\\E\\A", "C:\\E\\B"]);
    assert_eq!(saved_and_loaded(&drives).written(), drives.written());
}

#[test]
fn the_fingerprint_shows_the_state_and_not_the_way_to_it() {
    let start = with_c(Disk::from_files([("old", "1")]).unwrap());
    let after = |steps: &[(&str, Option<&str>)]| {
        let mut drives = start.clone();
        for &(name, text) in steps {
            match text {
                Some(text) => drives.put(name, text).unwrap(),
                None => drives.remove_file(&drives.at(name)).unwrap(),
            }
        }
        drives.fingerprint()
    };
    let (a, b) = (("A", Some("a")), ("B", Some("b")));
    assert_eq!(after(&[a, b]), after(&[b, ("A", Some("x")), a]));
    assert_eq!(after(&[a, ("A", None)]), after(&[]));
    assert_ne!(after(&[a]), after(&[("A", Some("x"))]));
    assert_ne!(after(&[("OLD", Some("2")), ("OLD", None)]), after(&[]));
}

#[test]
fn long_names_are_found_in_any_case() {
    let drives = with_c(Disk::from_files([("Intro Scene.text", ""), ("a.txt", "")]).unwrap());
    let find = |name| drives.find_long(&drives.at("\\"), name).map(|path| path.to_string());
    assert_eq!(find("INTRO scene.text").unwrap(), "C:\\INTROS~1.TEX");
    assert_eq!(find("A.TXT").unwrap(), "C:\\A.TXT");
    assert_eq!(find("a.txt2"), None);
}
