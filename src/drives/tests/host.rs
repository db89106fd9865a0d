//! What reaches the host, and what must not.

use std::fs;
use std::time::{Duration, SystemTime};

use super::*;

fn folder_with(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn host_names(folder: impl AsRef<std::path::Path>) -> Vec<String> {
    let name =
        |item: std::io::Result<fs::DirEntry>| item.unwrap().file_name().into_string().unwrap();
    let mut names: Vec<_> = fs::read_dir(folder).unwrap().map(name).collect();
    names.sort();
    names
}

#[test]
fn a_replaced_file_keeps_its_host_name_and_takes_the_guest_s_date() {
    let folder = folder_with(&[("My Games/café.txt", "old")]);
    let mut drives = with_c(Disk::attach(&folder).unwrap());
    drives.put("MYGAME~1\\CAFÉ.TXT", "new").unwrap();
    drives.put("MYGAME~1\\other.txt", "").unwrap();
    assert_eq!(host_names(folder.path().join("My Games")), ["OTHER.TXT", "café.txt"]);
    let modified = folder.path().join("My Games/café.txt").metadata().unwrap().modified().unwrap();
    assert_eq!(modified, SystemTime::UNIX_EPOCH + Duration::from_secs(627_834_920));
    assert!(drives.written().iter().all(|file| file.on_host));
}

#[test]
fn a_clone_neither_writes_the_host_nor_sees_it_change() {
    let folder = folder_with(&[("a", "old"), ("d/b", "inner")]);
    let mut original = with_c(Disk::attach(&folder).unwrap());
    let mut clone = original.clone();
    clone.put("MINE", "").unwrap();
    original.put("A", "new").unwrap();
    original.rename(&original.at("D"), &original.at("E")).unwrap();
    assert_eq!(host_names(&folder), ["E", "a"]);
    assert_eq!(
        (clone.get("A").unwrap(), clone.get("D\\B").unwrap()),
        ("old".into(), "inner".into())
    );
    assert_eq!(original.get("E\\B").unwrap(), b"inner");
    assert!(!clone.written()[0].on_host);
}

#[test]
fn an_overlay_does_not_make_its_folder() {
    let folder = folder_with(&[]);
    with_c(Disk::overlay(folder.path().join("out")).unwrap()).put("A", "").unwrap();
    assert!(host_names(&folder).is_empty());
}

#[test]
fn a_loaded_state_writes_the_host_only_once_it_is_attached_again() {
    let folder = folder_with(&[("a", "on the host")]);
    let mut running = with_c(Disk::attach(&folder).unwrap());
    let mut loaded = saved_and_loaded(&running);
    loaded.put("B", "").unwrap();
    assert_eq!((loaded.get("A").unwrap(), host_names(&folder).len()), ("on the host".into(), 1));
    loaded.take_over_host(&mut running).unwrap();
    loaded.put("C", "").unwrap();
    running.put("D", "").unwrap();
    assert_eq!(host_names(&folder), ["B", "C", "a"]);
}

#[test]
fn host_files_take_up_room_only_on_a_disk_whose_capacity_is_given() {
    let folder = folder_with(&[("d/a", "1")]);
    let free_bytes = |disk| with_c(disk).space(Drive::C).unwrap().free_bytes();
    assert_eq!(u64::from(free_bytes(Disk::attach(&folder).unwrap())), HARD_DISK_BYTES);
    assert_eq!(free_bytes(Disk::attach(&folder).unwrap().with_capacity(10 << 10)), 8 << 10);
}

#[test]
fn a_refresh_shows_the_host_s_changes_and_keeps_short_names() {
    let folder = folder_with(&[("long name 1", ""), ("long name 2", ""), ("d/a", "old")]);
    let mut drives = with_c(Disk::attach(&folder).unwrap());
    drives.remove_file(&drives.at("LONGNA~1")).unwrap();
    drives.get("D\\A").unwrap();
    fs::write(folder.path().join("d/a"), "edited").unwrap();
    fs::write(folder.path().join("new"), "").unwrap();
    drives.refresh();
    assert_eq!(drives.names("\\"), ["D", "LONGNA~2", "NEW"]);
    assert_eq!(drives.get("D\\A").unwrap(), b"edited");
}

#[test]
fn a_failure_of_the_host_is_reported_at_the_end() {
    let folder = folder_with(&[("d/a", "")]);
    let mut drives = with_c(Disk::attach(&folder).unwrap());
    drives.get("D\\A").unwrap();
    fs::remove_dir_all(folder.path().join("d")).unwrap();
    let error = drives.put("D\\B", "").unwrap_err();
    assert!(error.to_string().starts_with("cannot write"), "{error}");
    assert_eq!((drives.flush(), drives.flush()), (Err(error), Ok(())));
}

#[cfg(unix)]
#[test]
fn no_link_leads_out_of_a_drive() {
    let folder = folder_with(&[("outside/file", "private"), ("c/real", "shared")]);
    let inside = folder.path().join("c");
    for (link, target) in [("FILE", "../outside/file"), ("DIR", "../outside"), ("OK", "real")] {
        std::os::unix::fs::symlink(target, inside.join(link)).unwrap();
    }
    let mut drives = with_c(Disk::attach(&inside).unwrap());
    assert_eq!(drives.names("\\"), ["OK", "REAL"]);
    assert_eq!(drives.get("OK").unwrap(), b"shared");
    assert_eq!(drives.put("FILE", "x"), Err(DriveError::AccessDenied));
    assert_eq!(drives.put("DIR\\NEW", "x"), Err(DriveError::PathNotFound));
    assert_eq!(drives.make_folder(&drives.at("DIR"), MODIFIED), Err(DriveError::AccessDenied));
    assert_eq!(
        drives.rename(&drives.at("REAL"), &drives.at("FILE")),
        Err(DriveError::AccessDenied)
    );
    assert_eq!(fs::read(folder.path().join("outside/file")).unwrap(), b"private");
    assert_eq!(host_names(folder.path().join("outside")), ["file"]);
}

#[test]
fn an_attached_image_changes_as_a_whole() {
    let folder = folder_with(&[]);
    let (path, blank) = (folder.path().join("a.img"), floppy(360).to_image().unwrap());
    fs::write(&path, &blank).unwrap();
    let mut drives = with_c(Disk::attach(&path).unwrap());
    drives.put("A", "new").unwrap();
    drives.clone().flush().unwrap();
    assert!(fs::read(&path).unwrap() == blank);
    drives.flush().unwrap();
    assert_eq!(with_c(Disk::overlay(&path).unwrap()).get("A").unwrap(), b"new");
    assert_eq!((host_names(&folder).len(), path.metadata().unwrap().len()), (1, 360 << 10));
}
