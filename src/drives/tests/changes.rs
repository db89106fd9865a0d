//! The set of disks in A:, and when one is changed.

use super::*;

/// Disks that hold `1.DAT`, `2.DAT` and `3.DAT`.
fn set_of_three() -> Drives {
    let mut drives = Drives::new(1);
    for number in 1..=3 {
        let disk = Disk::from_files([(format!("{number}.DAT"), "")]).unwrap();
        drives.add_to_set(disk.with_name(&format!("d{number}")));
    }
    drives
}

#[test]
fn the_disk_with_the_missed_file_goes_in_and_else_the_next() {
    let mut drives = set_of_three();
    assert_eq!(drives.swap_if_wanted(), None);
    drives.find(&drives.at("\\"), Pattern::parse(b"3.*").unwrap()).unwrap();
    drives.get("NOWHERE").unwrap_err();
    assert_eq!((drives.swap_if_wanted(), drives.swap_if_wanted()), (Some(2), None));
    drives.label(Drive::A).unwrap();
    assert_eq!((drives.swap_if_wanted(), drives.change_count()), (Some(0), 2));
}

#[test]
fn a_guest_that_has_gone_on_wants_no_other_disk() {
    let mut drives = set_of_three();
    drives.label(Drive::A).unwrap();
    drives.get("1.DAT").unwrap();
    assert_eq!(drives.swap_if_wanted(), None);
}

#[test]
fn a_disk_taken_out_on_a_wrong_guess_comes_back() {
    let mut drives = set_of_three();
    drives.label(Drive::A).unwrap();
    assert_eq!(drives.swap_if_wanted(), Some(1));
    assert!(drives.get("1.DAT").is_ok());
    drives.insert(1).unwrap();
    assert!(drives.get("1.DAT").is_err(), "a change by hand is no guess");
}

#[test]
fn a_wildcard_brings_the_disk_back_unless_the_screen_asked_for_another() {
    let found_after = |drives: &mut Drives, screen| {
        drives.label(Drive::A).unwrap();
        drives.swap_if_wanted();
        drives.weigh_guess(screen);
        drives.find(&drives.at("\\"), Pattern::ALL).unwrap()[0].name.to_string()
    };
    for screen in ["Insert ART", "Now Disk #2, please"] {
        assert_eq!(found_after(&mut set_of_three(), screen), "2.DAT");
    }
    let mut drives = set_of_three();
    assert_eq!(found_after(&mut drives, "Install to which hard disk?"), "1.DAT");
    assert_eq!(found_after(&mut drives, "Levyke kaksi"), "2.DAT", "asked twice, in other words");
}

#[test]
fn what_was_written_is_listed_after_its_disk_is_out() {
    let mut drives = set_of_three();
    drives.make_folder(&drives.at("D"), MODIFIED).unwrap();
    drives.change_folder(&drives.at("D")).unwrap();
    drives.put("LOG", "x").unwrap();
    drives.insert(1).unwrap();
    assert_eq!(drives.at("."), DosPath::root(Drive::A));
    assert_eq!(drives.written_paths(), ["A:\\D\\LOG"]);
}

#[test]
fn asking_twice_for_a_label_that_is_not_there_brings_advice() {
    let mut drives = set_of_three();
    drives.label(Drive::A).unwrap();
    assert!(drives.advice().is_empty());
    drives.label(Drive::A).unwrap();
    assert!(drives.advice()[0].contains("none on d1, d2, d3"));
}
