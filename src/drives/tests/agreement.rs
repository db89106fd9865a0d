//! Every kind of volume gives the same answers to random operations.

use std::io::{Cursor, Read};

use proptest::prelude::*;

use super::*;

/// What a 360 KB floppy has for files.
const CAPACITY_BYTES: u64 = 354 << 10;

#[derive(Clone, Debug)]
enum Operation {
    Write(usize, u8),
    Read,
    Remove,
    MakeFolder,
    RemoveFolder,
    Rename(String),
    SetAttributes(u8),
}

fn path() -> impl Strategy<Value = String> {
    let name = prop::sample::select(&["A", "B.TXT", "σÉ"][..]);
    prop::collection::vec(name, 1..3).prop_map(|names| names.join("\\"))
}

fn operation() -> impl Strategy<Value = Operation> {
    let size = prop_oneof![0..3000_usize, Just(1024), 100_000..250_000_usize];
    prop_oneof![
        3 => (size, any::<u8>()).prop_map(|(size, seed)| Operation::Write(size, seed)),
        1 => Just(Operation::Read),
        1 => Just(Operation::Remove),
        3 => Just(Operation::MakeFolder),
        1 => Just(Operation::RemoveFolder),
        2 => path().prop_map(Operation::Rename),
        1 => any::<u8>().prop_map(Operation::SetAttributes),
    ]
}

fn perform(drives: &mut Drives, name: &str, operation: &Operation) -> Result<Vec<u8>> {
    let path = drives.at(name);
    match *operation {
        Operation::Read => return drives.get(name),
        Operation::Write(size, seed) => {
            drives.put(name, &[seed, 1, 2, 3, 4, 5, 6].repeat(size / 7 + 1)[..size])
        }
        Operation::Remove => drives.remove_file(&path),
        Operation::MakeFolder => drives.make_folder(&path, MODIFIED),
        Operation::RemoveFolder => drives.remove_folder(&path),
        Operation::Rename(ref to) => drives.rename(&path, &drives.at(to)),
        Operation::SetAttributes(attributes) => drives.set_attributes(&path, attributes),
    }
    .map(|()| drives.space(Drive::C).unwrap().free_bytes().to_le_bytes().into())
}

/// Each path, with its entry and the content of a file.
type Content = BTreeMap<Vec<Name>, (Entry, Bytes)>;
type Bytes = Option<Arc<Vec<u8>>>;

fn content(disk: &Disk) -> Content {
    let describe = |(folder, entry): (Vec<Name>, Entry)| {
        let path = [folder, vec![entry.name]].concat();
        let bytes = disk.read(&path).ok();
        (path, (entry, bytes))
    };
    disk.walk().unwrap().into_iter().map(describe).collect()
}

fn files(content: Content) -> Vec<(Vec<Name>, Bytes)> {
    content.into_iter().map(|(path, (_, bytes))| (path, bytes)).collect()
}

/// Has an independent implementation read the image.
fn check_with_fatfs(disk: &Disk) {
    let image = Cursor::new(disk.to_image().unwrap());
    let system = fatfs::FileSystem::new(image, fatfs::FsOptions::new()).unwrap();
    let free_clusters = system.stats().unwrap().free_clusters();
    assert_eq!(free_clusters, u32::from(disk.space().unwrap().free_clusters));
    for (path, bytes) in files(content(disk)) {
        let path = path.iter().map(Name::to_string).collect::<Vec<_>>().join("/");
        if let Some(bytes) = bytes.filter(|_| path.is_ascii()) {
            let mut read = Vec::new();
            system.root_dir().open_file(&path).unwrap().read_to_end(&mut read).unwrap();
            assert!(read == *bytes, "{path}");
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 100,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1989),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn memory_folder_overlay_and_image_agree(
        steps in prop::collection::vec((path(), operation()), 1..50)
    ) {
        let [attached, viewed] = [(); 2].map(|()| tempfile::tempdir().unwrap());
        let disks = [
            Disk::blank(0),
            Disk::attach(&attached).unwrap(),
            Disk::overlay(&viewed).unwrap(),
            floppy(360),
        ];
        let [mut memory, others @ ..] = disks.map(|disk| with_c(disk.with_capacity(CAPACITY_BYTES)));
        let mut others = others;
        for (name, operation) in &steps {
            let expected = perform(&mut memory, name, operation);
            for drives in &mut others {
                prop_assert!(perform(drives, name, operation) == expected, "{name} {operation:?}");
            }
        }
        let expected = content(memory.disk(Drive::C).unwrap());
        for drives in &others {
            prop_assert!(content(drives.disk(Drive::C).unwrap()) == expected);
            prop_assert_eq!(drives.written_paths(), memory.written_paths());
        }
        prop_assert!(files(content(&Disk::overlay(&attached).unwrap())) == files(expected));
        prop_assert_eq!(std::fs::read_dir(&viewed).unwrap().count(), 0);
        check_with_fatfs(others[2].disk(Drive::C).unwrap());
    }
}
