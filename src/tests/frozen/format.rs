//! The bytes of frozen files: the fixtures, files that are spelled out here, labels, and mapping.

use super::{fixture, frozen_map, frozen_set};
use crate::key::{self, KeyType};
use crate::tests::support::checked_view::{check_any_bytes, repair_checksums};
use crate::{Error, Map, MapOf, Options, Set, SetOf};

/// A block: its first key, its rank, its `count`, its byte of codings and its body.
pub(super) type Block<'a> = (u64, u64, usize, u8, &'a [u8]);

/// Builds a file of up to 8 blocks, with correct checksums. It follows `docs/format.md`, and does
/// not use the writer under test.
pub(super) fn file_bytes(container: u8, len: u64, distinct: u64, blocks: &[Block<'_>]) -> Vec<u8> {
    let mut bytes =
        [&b"\x89FUSFRZ\n\x01\0"[..], &[container, 0, blocks.len() as u8, 0, 0, 0]].concat();
    bytes.extend([len, distinct].map(u64::to_le_bytes).as_flattened());
    bytes.extend([0; 4]);
    let mut offset = 36 + 24 * blocks.len() as u64;
    for &(first, rank, count, codings, body) in blocks {
        let rest = offset | (count as u64 - 1) << 48 | u64::from(codings) << 56;
        bytes.extend([first, rank, rest].map(u64::to_le_bytes).as_flattened());
        offset += body.len() as u64;
    }
    bytes.extend(blocks.iter().flat_map(|block| block.4).chain(&[0; 4]));
    repair_checksums(&mut bytes);
    bytes
}

#[test]
fn the_example_of_the_docs_is_right() {
    let mut set = Options::new().multi(true).create().unwrap();
    set.extend([10, 12, 12, 12, 100]);
    assert_eq!(frozen_set(&set), file_bytes(1, 5, 3, &[(10, 0, 3, 0x11, &[2, 0x5A, 0, 2, 2])]));
}

/// The fixture files never change, because every later release must still open them, and must write
/// the same bytes.
#[test]
fn version_1_files_open() {
    let dense = (0..9000).filter(|i| i % 7 != 0 && i % 11 != 0);
    let spaced =
        (0..7).flat_map(|bytes| (0..400).map(move |i| (1 << 20) + ((500 + i) << (8 * bytes))));
    let mixed = dense.chain(20_000..30_000).chain(spaced.map(|key| key + 9)).chain([u64::MAX]);
    let signed = (-3000..3000).map(|i| key::from_i64(i * i * i));
    let repeated = (0..3000).map(|i| (i * i / 300, 1 + (i % 5) * (1 << (i / 70))));
    let sets: [(_, _, _, Vec<(u64, u64)>); 4] = [
        ("empty", false, KeyType::Unlabelled, vec![]),
        ("mixed", false, KeyType::U64, mixed.map(|key| (key, 1)).collect()),
        ("i64", false, KeyType::I64, signed.map(|key| (key, 1)).collect()),
        ("multi", true, KeyType::Unlabelled, repeated.collect()),
    ];
    for (name, multi, label, counts) in sets {
        let (bytes, mut set) = (fixture(name), Options::new().multi(multi).create().unwrap());
        match multi {
            true => {
                counts.iter().for_each(|&(key, copies)| set.insert_copies(key, copies).unwrap())
            }
            false => set.extend(counts.iter().map(|&(key, _)| key)),
        }
        set.label_keys(label);
        let view = Set::view(&bytes).unwrap();
        assert_eq!((view.options(), view.key_type()), (set.options(), label), "{name}");
        assert!(view.counts(..).eq(set.counts(..)) && frozen_set(&set) == bytes, "{name}");
    }
    // The last key of the first is a block of its own, and looks like padding in the key index.
    let maps = [
        ("map-top", Map::from_iter((0..1024).map(|i| (2 * i, i % 3)).chain([(u64::MAX, 7)]))),
        ("map", Map::from_iter((0..1500).map(|i| (i.max(i * i / 400), i << (i / 29))))),
    ];
    for (name, map) in maps {
        let bytes = fixture(name);
        assert!(*Map::view(&bytes).unwrap() == map && frozen_map(&map) == bytes, "{name}");
        assert!(check_any_bytes(&bytes));
    }
}

#[test]
fn a_tiny_file_can_hold_2_to_the_62_keys() {
    let (len, first) = (1 << 62, 1 << 63);
    let bytes = file_bytes(0, len, len, &[(first, 0, 1, 0, &[])]);
    assert!(bytes.len() == 64 && check_any_bytes(&bytes));
    let view = Set::view(&bytes).unwrap();
    assert_eq!((view.rank(u64::MAX), view.last()), (len, Some(first + len - 1)));
    assert_eq!(view.next_absent(first).unwrap(), Some(first + len));
    assert_eq!(frozen_set(&view), bytes);
    assert_eq!(SetOf::<i64>::view(&bytes).unwrap().select(7), Some(7));
    assert_eq!(SetOf::<f64>::view(&bytes).unwrap().first(), Some(0.0));
    assert!(matches!(SetOf::<i32>::view(&bytes), Err(Error::Unfit { .. })));
    assert!(matches!(SetOf::<f32>::view(&bytes), Err(Error::Unfit { .. })));
}

#[test]
fn a_view_checks_its_label_and_its_numbers_as_a_load_does() {
    let mut bytes = vec![0; 200];
    let size = SetOf::from([-2.5f64, 1e300]).freeze(&mut bytes).unwrap();
    let doubles = &bytes[..size];
    assert!(SetOf::<f64>::view_lazy(doubles).unwrap().iter().eq([-2.5, 1e300]));
    assert_eq!(Set::view(doubles).unwrap().key_type(), KeyType::F64);
    assert!(matches!(SetOf::<i64>::view_lazy(doubles), Err(Error::KeyType { .. })));
    assert!(matches!(SetOf::<f32>::view_lazy(doubles), Err(Error::Unfit { .. })));
    assert!(matches!(Map::view(doubles), Err(Error::Format)));

    let around_zero = |middle| frozen_set(&Set::from([1 << 62, middle, 3 << 62]));
    assert!(SetOf::<f64>::view(&around_zero(1 << 63)).is_ok());
    assert!(matches!(SetOf::<f64>::view(&around_zero((1 << 63) - 1)), Err(Error::Unfit { .. })));

    let map = frozen_map(&Map::from([(1, 255), (2, 256), (3, 0)]));
    assert_eq!(MapOf::<u8, u16>::view_lazy(&map).unwrap().get(2), Some(256));
    assert!(matches!(MapOf::<u8, u8>::view_lazy(&map), Err(Error::Unfit { .. })));
    assert!(matches!(Set::view(&map), Err(Error::Format)));
}

#[test]
fn an_open_file_keeps_its_answers_when_it_is_replaced() {
    let path = std::env::temp_dir().join(format!("fusionset-frozen-{}", std::process::id()));
    let old = Set::from_iter((0..5000).map(|i| i * i));
    old.save_frozen(&path).unwrap();
    assert_eq!(std::fs::read(&path).unwrap(), frozen_set(&old));
    assert!(matches!(Set::load(&path), Err(Error::Format)));
    // SAFETY: the file is only ever replaced and deleted.
    let (checked, lazy) = unsafe { (Set::open(&path).unwrap(), Set::open_lazy(&path).unwrap()) };
    Set::from([1]).save(&path).unwrap();
    // SAFETY: as above.
    assert!(matches!(unsafe { Set::open(&path) }, Err(Error::Format)));
    std::fs::remove_file(&path).unwrap();
    let reader = std::thread::spawn(move || lazy.iter().sum::<u64>());
    assert!(*checked == old && reader.join().unwrap() == old.iter().sum::<u64>());
}
