//! Images as people have them, and damaged ones.

use std::io::{Cursor, Write};

use super::*;

const FAT_OFFSET: usize = 512;

fn sample(size_kb: u16) -> Vec<u8> {
    let mut drives = with_c(floppy(size_kb));
    drives.set_label(Drive::C, b"studio 1").unwrap();
    drives.put("BIG.DAT", [7; 3000]).unwrap();
    drives.disk(Drive::C).unwrap().to_image().unwrap()
}

fn without_tail(image: &[u8]) -> Vec<u8> {
    image[..=image.iter().rposition(|&byte| byte != 0).unwrap()].to_vec()
}

fn error_of(image: Vec<u8>) -> String {
    Disk::from_image(image).unwrap_err().to_string()
}

#[test]
fn every_floppy_is_read_without_its_boot_sector_or_its_tail() {
    for format in Floppy::ALL {
        let whole = sample(format.size_kb);
        let mut clean = with_c(Disk::from_image(whole.clone()).unwrap());
        let blanked = |range: std::ops::Range<usize>, value| {
            let mut image = whole.clone();
            image[range].fill(value);
            image
        };
        let bare = blanked(0..512, 0);
        let variants = [blanked(510..512, 0), blanked(11..36, 0x90), blanked(0..512, 0xF6)];
        for image in variants.into_iter().chain([without_tail(&whole), without_tail(&bare), bare]) {
            let mut drives = with_c(Disk::from_image(image).unwrap());
            assert_eq!(drives.get("BIG.DAT").unwrap(), [7; 3000], "{format:?}");
            assert_eq!(drives.label(Drive::C).unwrap(), b"STUDIO 1");
            assert_eq!(drives.space(Drive::C), clean.space(Drive::C), "{format:?}");
            assert_eq!(drives.geometry(Drive::C), clean.geometry(Drive::C));
        }
    }
}

#[test]
fn extra_cylinders_do_not_make_a_larger_format() {
    let mut image = sample(1440);
    image[..512].fill(0);
    image.resize(82 * 2 * 18 * 512, 0);
    assert_eq!(with_c(Disk::from_image(image).unwrap()).get("BIG.DAT").unwrap(), [7; 3000]);
}

#[test]
fn an_image_that_has_lost_data_names_the_file() {
    let mut image = without_tail(&sample(360));
    image.pop();
    assert!(error_of(image).ends_with("of its 368640 bytes, and part of BIG.DAT is lost"));
    assert!(error_of(sample(360)[..1000].into()).ends_with("its list of files is lost"));
}

#[test]
fn a_broken_chain_is_an_error() {
    // The twelve bits of cluster 2, the file's first.
    for (link, problem) in [(2, "is a loop"), (0x900, "leads off the disk"), (0xFFF, "too few")] {
        let mut image = sample(360);
        image[FAT_OFFSET + 3..][..2].copy_from_slice(&(0x4000_u16 | link).to_le_bytes());
        let error = with_c(Disk::from_image(image).unwrap()).get("BIG.DAT").unwrap_err();
        assert!(error.to_string().contains(problem), "{error}");
    }
}

#[test]
fn other_formats_are_named() {
    assert!(error_of(b"IMD 1.18: 01/01/2001\r\n\x1A".into()).contains("an ImageDisk (.IMD) image"));
    assert!(error_of(b"TD\0\x15\x15".into()).contains("a TeleDisk"));
    assert!(error_of(b"SCP\x19\x80\x02\0".into()).contains("flux dump"));
    assert!(error_of(b"SCP is a word".into()).contains("not a disk image"));
}

#[test]
fn a_root_folder_fills_up_and_other_folders_grow() {
    let mut drives = with_c(floppy(360));
    drives.make_folder(&drives.at("D"), MODIFIED).unwrap();
    for number in 1..112 {
        drives.put(&format!("{number}"), "").unwrap();
        drives.put(&format!("D\\{number}"), "").unwrap();
    }
    assert_eq!(drives.put("112", ""), Err(DriveError::DiskFull));
    assert_eq!(drives.names("D").len(), 111);
    assert_eq!(drives.space(Drive::C).unwrap().free_clusters, 354 - 4);
}

#[test]
fn a_partition_made_by_another_tool_is_read_and_written() {
    const START_SECTOR: u8 = 63;
    let mut partition = Cursor::new(vec![0; 5 << 20]);
    let options = fatfs::FormatVolumeOptions::new().bytes_per_cluster(512);
    fatfs::format_volume(&mut partition, options).unwrap();
    let system = fatfs::FileSystem::new(&mut partition, fatfs::FsOptions::new()).unwrap();
    assert_eq!(system.fat_type(), fatfs::FatType::Fat16);
    system.root_dir().create_file("A rather long name.txt").unwrap().write_all(&[9; 2000]).unwrap();
    drop(system);
    let mut image = vec![0; usize::from(START_SECTOR) * 512];
    (image[0x1C2], image[0x1C6], image[0x1FE], image[0x1FF]) = (6, START_SECTOR, 0x55, 0xAA);
    image.extend(partition.into_inner());

    let mut drives = with_c(Disk::from_image(image).unwrap());
    assert_eq!(drives.partition_start(Drive::C), Ok(START_SECTOR.into()));
    let path = drives.find_long(&drives.at("\\"), "a rather long NAME.txt").unwrap();
    assert_eq!(*drives.read(&path).unwrap(), [9; 2000]);
    drives.remove_file(&path).unwrap();
    drives.put("NEW", [1; 5000]).unwrap();

    let image = drives.disk(Drive::C).unwrap().to_image().unwrap();
    let partition = Cursor::new(image[usize::from(START_SECTOR) * 512..].to_vec());
    let system = fatfs::FileSystem::new(partition, fatfs::FsOptions::new()).unwrap();
    let entries = system.root_dir().iter().flatten().map(|entry| (entry.file_name(), entry.len()));
    assert_eq!(entries.collect::<Vec<_>>(), [("NEW".into(), 5000)]);
}

#[test]
fn files_follow_what_is_written_to_sectors() {
    let mut drives = with_c(Disk::from_image(vec![0xF6; 360 << 10]).unwrap());
    assert!(drives.get("BIG.DAT").unwrap_err().to_string().contains("no DOS file system"));
    drives.write_sectors(Drive::C, 0, &sample(360)).unwrap();
    assert_eq!(saved_and_loaded(&drives).get("BIG.DAT").unwrap().len(), 3000);
    assert_eq!(drives.read_sectors(Drive::C, 719, 2), Err(DriveError::FileNotFound));
}
