//! Frozen files that break the format: what opening refuses, and what a lazy view still promises.

use super::fixture;
use super::format::file_bytes;
use crate::btree::End;
use crate::codec::frozen::{self, Checking};
use crate::raw::{Cursor, InPlace};
use crate::stream::KeyCount;
use crate::tests::support::checked_view::{check_any_bytes, repair_checksums};
use crate::tests::{Rng, default_config};
use crate::{Error, MapOf, Set};

#[test]
fn cut_padded_and_flipped_files_each_have_their_error() {
    let good = file_bytes(0, 5, 5, &[(1, 0, 2, 1, &[4]), (9, 2, 1, 0, &[])]);
    assert!(Set::view(&good).unwrap().iter().eq([1, 5, 9, 10, 11]));
    assert!(matches!(Set::view_lazy(b""), Err(Error::Format)));
    for len in (1..good.len() + 30).filter(|&len| len != good.len()) {
        let resized = Vec::from_iter(good.iter().copied().chain([0; 30]).take(len));
        assert!(matches!(Set::view_lazy(&resized), Err(Error::Corrupt)), "{len} bytes");
    }
    for bit in 0..8 * good.len() {
        let mut bytes = good.clone();
        bytes[bit / 8] ^= 1 << (bit % 8);
        // Bits 0..64 are the magic, and 64..80 the version. Flipping bit 64 gives version 0.
        match (bit, Set::view(&bytes)) {
            (..64, Err(Error::Format)) | (65..80, Err(Error::Version)) => {}
            (64 | 80.., Err(Error::Corrupt)) => {}
            (_, other) => panic!("bit {bit}: {other:?}"),
        }
        assert!(!check_any_bytes(&bytes) && (bit >= 8 * 36 || Set::view_lazy(&bytes).is_err()));
    }
}

#[test]
fn the_header_of_one_file_does_not_pass_on_another() {
    let [short, long] = [10, 5000].map(|len| file_bytes(0, len, len, &[(0, 0, 1, 0, &[])]));
    assert!(!check_any_bytes(&[&long[..36], &short[36..]].concat()));
}

#[test]
fn a_small_map_or_multiset_cannot_claim_a_vast_number_of_keys() {
    let claim = |container| file_bytes(container, 257, 257, &[(0, 0, 1, 0, &[])]);
    assert!(matches!(Set::view_lazy(&claim(1)), Err(Error::Corrupt)));
    assert!(matches!(MapOf::<u64, u32>::view_lazy(&claim(2)), Err(Error::Corrupt)));
}

#[test]
fn a_damaged_map_that_yields_nan_can_be_compared_but_not_serialized() {
    let offsets = [0x7FF8 << 48, 1u64].map(u64::to_le_bytes);
    let bytes = file_bytes(2, 3, 3, &[(1 << 63, 0, 3, 8, offsets.as_flattened())]);
    // Opening would refuse a NaN that a search finds at either end, so skip its check of the keys.
    // SAFETY: the bytes outlive the map.
    let raw = unsafe { frozen::view(&bytes, Checking::Lazy, default_config()) };
    let map = MapOf::<f64, u64>::from_box(raw.unwrap());
    assert!(map.keys().any(f64::is_nan) && map.cmp(&map).is_eq());
    #[cfg(feature = "serde")]
    assert!(serde_json::to_string(&crate::Map::view_lazy(&bytes).unwrap()).is_err());
}

#[test]
fn each_broken_rule_is_corrupt_although_the_checksums_are_right() {
    let (max, run) = (u64::MAX, |first, rank| (first, rank, 1, 0, &[][..]));
    let words = |words: &[u64]| Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes()));
    let three_words = |count: u8| [vec![count, 0], words(&[3, 1, 1])].concat();
    assert!(check_any_bytes(&file_bytes(0, 4, 4, &[(0, 0, 3, 9, &three_words(3))])));
    assert!(check_any_bytes(&file_bytes(0, 3, 3, &[run(max - 2, 0), run(max, 2)])));
    for (what, bytes) in [
        ("keys without blocks", file_bytes(0, 1, 1, &[])),
        ("blocks without keys", file_bytes(0, 0, 0, &[run(1, 0)])),
        ("a length past the limit", file_bytes(0, 1 << 63, 1 << 63, &[run(1, 0)])),
        ("copies in a plain set", file_bytes(0, 2, 1, &[run(1, 0)])),
        ("a first rank", file_bytes(0, 3, 3, &[run(1, 1)])),
        ("an empty block", file_bytes(0, 2, 2, &[run(1, 0), run(5, 0)])),
        ("a last block past the length", file_bytes(0, 2, 2, &[run(1, 0), run(5, 2)])),
        ("blocks that overlap", file_bytes(0, 3, 3, &[run(1, 0), run(2, 2)])),
        (
            "a block within a bitmap",
            file_bytes(0, 5, 5, &[(0, 0, 3, 9, &three_words(3)), run(128, 4)]),
        ),
        ("a run past the top", file_bytes(0, 2, 2, &[run(max, 0)])),
        ("a count in a run", file_bytes(0, 2, 2, &[(1, 0, 2, 0, &[])])),
        ("a byte between bodies", file_bytes(0, 2, 2, &[(1, 0, 1, 0, &[0]), run(5, 1)])),
        ("an offset of 0", file_bytes(0, 2, 2, &[(1, 0, 2, 1, &[0])])),
        ("offsets that repeat", file_bytes(0, 3, 3, &[(1, 0, 3, 1, &[4, 4])])),
        ("offsets past the top", file_bytes(0, 2, 2, &[(max - 1, 0, 2, 1, &[2])])),
        ("too few offsets", file_bytes(0, 3, 3, &[(1, 0, 2, 1, &[2])])),
        ("an unknown coding", file_bytes(0, 1, 1, &[(1, 0, 1, 10, &[])])),
        ("a column in a plain set", file_bytes(0, 1, 1, &[(1, 0, 1, 0x10, &[0])])),
        ("a wrong prefix count", file_bytes(0, 4, 4, &[(0, 0, 3, 9, &three_words(2))])),
        ("too few bits", file_bytes(0, 5, 5, &[(0, 0, 3, 9, &three_words(3))])),
        ("a bit below the first", file_bytes(0, 2, 2, &[(1, 0, 1, 9, &words(&[3]))])),
        ("an empty last word", file_bytes(0, 1, 1, &[(0, 0, 2, 9, &words(&[1, 0]))])),
        ("a bitmap past the top", file_bytes(0, 2, 2, &[(max - 63, 0, 2, 9, &words(&[1, 1]))])),
        ("a bitmap in a map", file_bytes(2, 1, 1, &[(0, 0, 1, 9, &words(&[1]))])),
        ("values too wide", file_bytes(2, 1, 1, &[(0, 0, 1, 0x90, &[0; 9])])),
        ("copies that fall", file_bytes(1, 3, 2, &[(0, 0, 2, 0x10, &[2, 1])])),
        ("copies that wrap", file_bytes(1, 2, 2, &[(0, 0, 3, 0x80, &words(&[0, 0, max]))])),
        ("a wrong distinct count", file_bytes(1, 3, 3, &[(0, 0, 2, 0x10, &[0, 1])])),
    ] {
        assert!(!check_any_bytes(&bytes), "{what}");
    }
}

#[test]
fn the_copies_of_a_key_in_a_damaged_view_end_within_its_length() {
    let bytes = file_bytes(1, 4, 2, &[(1, 0, 2, 0x10, &[1, 200])]);
    let view = Set::view_lazy(&bytes).unwrap();
    let found = Cursor::<KeyCount, InPlace<_, 50>>::beyond(End::Front).advance(&*view.raw, 2);
    assert!(found.is_some_and(|(entry, rank)| rank + entry.copies <= 4));
}

/// Changes a few bytes, mostly in the indexes and the directory, and perhaps repairs the checksums.
fn damaged(good: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut bytes = good.to_vec();
    for _ in 0..1 << rng.below(5) {
        let at = (rng.below(bytes.len() as u64) >> rng.below(4)) as usize;
        bytes[at] = [0, 0xFF, bytes[at] ^ 1 << rng.below(8)][rng.below(3) as usize];
    }
    if rng.below(2) == 0 {
        repair_checksums(&mut bytes);
    }
    bytes
}

#[test]
fn a_damaged_file_is_refused_or_consistent_and_its_lazy_view_is_safe() {
    let rng = &mut Rng(76);
    for good in ["mixed", "i64", "multi", "map"].map(fixture) {
        let passed = (0..250).filter(|_| check_any_bytes(&damaged(&good, rng))).count();
        assert!((1..125).contains(&passed), "{passed}");
    }
}

#[test]
fn a_cursor_on_a_damaged_view_never_moves_the_wrong_way() {
    let rng = &mut Rng(77);
    for good in ["mixed", "multi"].map(fixture) {
        for _ in 0..150 {
            let bytes = damaged(&good, rng);
            let Ok(view) = Set::view_lazy(&bytes) else { continue };
            for end in [End::Front, End::Back] {
                let (set, mut cursor) =
                    (&*view.raw, Cursor::<KeyCount, InPlace<_, 50>>::beyond(end));
                let mut own = None;
                for _ in 0..4000 {
                    let target = own.map_or(0, |own: u64| own.saturating_add(1 + rng.below(99)));
                    let Some((KeyCount { key, .. }, _)) = (match end {
                        End::Back => cursor.prev(set),
                        End::Front if rng.below(2) == 0 => cursor.next(set),
                        End::Front => cursor.advance(set, target),
                    }) else {
                        break;
                    };
                    let is_onward = |own| if end == End::Front { own < key } else { key < own };
                    assert!(own.is_none_or(is_onward) || key == u64::MAX);
                    own = Some(key);
                }
            }
        }
    }
}
