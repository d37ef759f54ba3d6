//! Tests of saved maps and boards: that the fixture files load, and that invalid bytes are refused.

use super::{Entry, MapLikeExt, test_map_and_board};
use crate::key::{self, KeyType};
use crate::tests::support::allocator::TestHeap;
use crate::tests::support::checked_map::MapLike;
use crate::tests::support::saved_bytes::{block, bytes_of, with_checksum};
use crate::{Board, Error, Map, Options, Set};

test_map_and_board!(
    the_example_of_the_docs_is_right,
    bytes_that_break_a_rule_are_corrupt,
    truncated_or_damaged_bytes_are_corrupt
);

/// Builds a version 2 file with a correct checksum. It follows `docs/format.md`, and does not use
/// the writer under test.
fn file_bytes(container: u32, flags: u32, len: u64, blocks: &[Vec<u8>]) -> Vec<u8> {
    let (flags, len, container) = (flags.to_le_bytes(), len.to_le_bytes(), container.to_le_bytes());
    let fields =
        [&b"\x89FUSSET\n\x02\0\0\0"[..], &flags, &len, &container, &[0; 4], &blocks.concat()];
    with_checksum(&fields.concat())
}

/// Loads `bytes` as a `T`, and returns its entries. Whether or not the load succeeds, asserts that
/// it leaks nothing and that its peak memory is linear in the size of the input.
fn load_entries<T: MapLikeExt>(bytes: &[u8]) -> Result<Vec<Entry>, Error> {
    let heap = TestHeap::default();
    let entries = T::from_bytes_in(bytes, heap.allocator()).map(|loaded| {
        assert!(loaded.is_valid());
        loaded.entries()
    });
    assert!(heap.live_bytes.get() == 0 && heap.peak_bytes.get() <= 4096 + 270 * bytes.len());
    entries
}

fn the_example_of_the_docs_is_right<T: MapLikeExt>() {
    let bytes =
        file_bytes(T::CONTAINER_CODE, 0, 3, &[block(10, 3, 7, &[0x81, 0x2B, 4, 0x50, 0x09])]);
    let entries = [(10, 0), (12, 5), (100, 9)];
    assert_eq!(load_entries::<T>(&bytes).unwrap(), entries);
    assert_eq!(T::from_entries(T::configs()[0], entries).to_bytes(), bytes);

    // These blocks have the most entries per byte, so they are the worst case for the bound on
    // memory.
    let dense = |i: u64| block(128 * i, 128, 0, &[&[0xFF; 15][..], &[0x7F, 0]].concat());
    let blocks: Vec<_> = (0..100).map(dense).collect();
    assert_eq!(
        load_entries::<T>(&file_bytes(T::CONTAINER_CODE, 0, 12_800, &blocks)).unwrap().len(),
        12_800
    );
}

fn bytes_that_break_a_rule_are_corrupt<T: MapLikeExt>() {
    let one = |key, value| block(key, 1, 1, &[8, value]);
    assert_eq!(
        load_entries::<T>(&file_bytes(T::CONTAINER_CODE, 0, 2, &[one(7, 1), one(8, 2)])).unwrap(),
        [(7, 1), (8, 2)]
    );
    for (fault, flags, len, blocks) in [
        ("a key or member twice", 0, 2, vec![one(7, 1), one(7, 2)]),
        ("falling keys", 0, 2, vec![one(8, 1), one(7, 2)]),
        ("too few entries", 0, 2, vec![one(7, 1)]),
        ("too many entries", 0, 1, vec![one(7, 1), one(8, 2)]),
        ("a length that no memory holds", 0, 1 << 62, vec![one(7, 1)]),
        ("values of 65 bits", 0, 1, vec![block(7, 1, 1, &[65, 0, 0, 0, 0, 0, 0, 0, 0, 0])]),
        ("a block of 129", 0, 129, vec![block(7, 129, 1, &[0; 17])]),
        ("no values", 0, 1, vec![block(7, 1, 1, &[])]),
        ("a spare bit", 0, 1, vec![block(7, 1, 1, &[1, 2])]),
        ("duplicates allowed", 1, 1, vec![one(7, 1)]),
    ] {
        let loaded = load_entries::<T>(&file_bytes(T::CONTAINER_CODE, flags, len, &blocks));
        assert!(matches!(loaded, Err(Error::Corrupt)), "{fault}");
    }
    assert_eq!(
        load_entries::<T>(&file_bytes(T::CONTAINER_CODE, 2, 0, &[])).is_ok(),
        T::CONTAINER_CODE == Map::CONTAINER_CODE
    );
}

fn truncated_or_damaged_bytes_are_corrupt<T: MapLikeExt>() {
    let good = T::from_entries(T::configs()[0], (0..60).map(|i| (i * i, u64::MAX >> i))).to_bytes();
    for len in 1..good.len() {
        assert!(matches!(load_entries::<T>(&good[..len]), Err(Error::Corrupt)), "cut at {len}");
    }
    for bit in 96..8 * (good.len() - 4) {
        let mut bytes = good.clone();
        bytes[bit / 8] ^= 1 << (bit % 8);
        assert!(matches!(load_entries::<T>(&bytes), Err(Error::Corrupt)), "bit {bit}");
        // With a corrected checksum the bytes may load as other entries, but the container must be
        // valid.
        let rechecksummed = load_entries::<T>(&with_checksum(&bytes[..good.len() - 4]));
        assert!(matches!(rechecksummed, Ok(_) | Err(Error::Corrupt | Error::Format)), "bit {bit}");
    }
}

#[test]
fn one_container_type_does_not_load_as_another() {
    let mut labelled = Set::from([1]);
    labelled.label_keys(KeyType::U64);
    let sets = [bytes_of(&Set::from([1])), bytes_of(&labelled)];
    let (map, board) = (Map::from([(1, 2)]).to_bytes(), Board::from([(1, 2)]).to_bytes());
    for bytes in [&map, &board] {
        assert!(matches!(Set::deserialize(bytes), Err(Error::Format)));
    }
    for bytes in &sets {
        assert!(matches!(Map::deserialize(bytes), Err(Error::Format)));
        assert!(matches!(Board::deserialize(bytes), Err(Error::Format)));
    }
    assert!(matches!(Map::deserialize(&board), Err(Error::Format)));
    assert!(matches!(Board::deserialize(&map), Err(Error::Format)));
}

/// The fixture files never change, because every later release must still load them.
#[test]
fn version_2_files_load() {
    fn check<T: MapLikeExt>(name: &str, expected: &T, load: fn(String) -> Result<T, Error>) {
        let path = format!("{}/tests/fixtures/v2/{name}.fset", env!("CARGO_MANIFEST_DIR"));
        let loaded = load(path.clone()).unwrap();
        assert!(loaded.is_valid() && loaded == *expected, "{name}");
        // Comparing the bytes also compares the flags and the label, which `==` ignores.
        let bytes = std::fs::read(path).unwrap();
        assert!(loaded.to_bytes() == bytes && expected.to_bytes() == bytes, "{name}");
    }
    let mut signed = Map::from_iter((-300..300).map(|i| (key::from_i64(i * i * i), i as u64)));
    signed.label_keys(KeyType::I64);
    let mut fusion = Options::new().fusion(true).create_map().unwrap();
    fusion.extend((0..300).map(|i| (i, i % 7)).chain([(u64::MAX, u64::MAX)]));
    for (name, map) in [("map-empty", Map::new()), ("map-i64", signed), ("map-fusion", fusion)] {
        check(name, &map, Map::load);
    }
    let score = |member: u64| key::from_f64((member % 13) as f64 / 4.0 - 1.0).unwrap();
    let mut floats = Board::from_iter((0..300).map(|i| (i * i, score(i))));
    floats.label_keys(KeyType::F64);
    for (name, board) in [("board-empty", Board::new()), ("board-f64", floats)] {
        check(name, &board, Board::load);
    }
}
