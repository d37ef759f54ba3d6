//! Tests of reading and writing Roaring bitmaps, mostly with valid and invalid bytes that are
//! spelled out here. The integration test `tests/croaring.rs` compares random sets with CRoaring.

use super::support::allocator::TestHeap;
use super::support::distributions::DISTRIBUTIONS;
use super::support::saved_bytes::bytes_of;
use super::{Rng, configs, set_of};
use crate::RoaringFormat::{self, Bits32, Bits64};
use crate::{Error, Set};

/// Encodes 16-bit values as little-endian bytes. A wider field of the format is given as several
/// values, the lowest first.
fn le_bytes(fields: &[u16]) -> Vec<u8> {
    fields.iter().flat_map(|field| field.to_le_bytes()).collect()
}

/// A bitmap of two array containers, with the keys 1, 5 and 2^16 + 7. Its fields are the cookie,
/// the number of containers, the high bits and cardinality minus 1 of each, the offset of each, and
/// the low bits of the keys.
const ARRAYS: [u16; 15] = [12346, 0, 2, 0, 0, 1, 1, 0, 24, 0, 28, 0, 1, 5, 7];
const EMPTY: [u16; 4] = [12346, 0, 0, 0];

/// Builds a bitmap of one run container that claims to have `len` keys. `runs` has two numbers for
/// each run: its first value, and its length minus 1.
fn run_container(len: u32, runs: &[u16]) -> Vec<u8> {
    let entry = le_bytes(&[0, (len - 1) as u16, runs.len() as u16 / 2]);
    [le_bytes(&[12347, 0]), vec![1], entry, le_bytes(runs)].concat()
}

/// Builds a bitmap of one bitset container that is filled with `byte` and claims to have `len`
/// keys.
fn bitset_container(len: u16, byte: u8) -> Vec<u8> {
    [le_bytes(&[12346, 0, 1, 0, 0, len - 1, 16, 0]), vec![byte; 8192]].concat()
}

/// Builds a 64-bit bitmap that claims to have `count` buckets. Each bucket is the high 32 bits of
/// its keys and a 32-bit bitmap.
fn buckets(count: u64, buckets: &[(u32, &[u8])]) -> Vec<u8> {
    let buckets = buckets.iter().flat_map(|(high, bitmap)| [&high.to_le_bytes(), *bitmap].concat());
    count.to_le_bytes().into_iter().chain(buckets).collect()
}

fn read(bytes: &[u8], format: RoaringFormat) -> Result<Vec<u64>, Error> {
    let set = Set::from_roaring(bytes, format, 1 << 20)?;
    assert!(set.check());
    Ok(set.iter().collect())
}

/// Returns some bitmaps exactly as this library writes them, each with its keys.
fn examples() -> Vec<(RoaringFormat, Vec<u8>, Vec<u64>)> {
    let (top, whole) = (u64::MAX << 32, run_container(65536, &[0, 65535]));
    vec![
        (Bits32, le_bytes(&EMPTY), vec![]),
        (Bits32, le_bytes(&ARRAYS), vec![1, 5, 65543]),
        (Bits32, run_container(14, &[60, 9, 65532, 3]), (60..70).chain(65532..65536).collect()),
        (Bits32, bitset_container(8192, 2), (1..65536).step_by(8).collect()),
        (Bits64, buckets(0, &[]), vec![]),
        (
            Bits64,
            buckets(2, &[(0, &le_bytes(&ARRAYS)), (u32::MAX, &whole)]),
            [1, 5, 65543].into_iter().chain(top..top + 65536).collect(),
        ),
    ]
}

#[test]
fn the_bytes_are_those_of_the_specification() {
    for (format, bytes, keys) in examples() {
        assert_eq!(read(&bytes, format).unwrap(), keys);
        for config in configs(false) {
            assert_eq!(set_of(config, keys.clone()).to_roaring(format).unwrap(), bytes);
        }
    }
}

#[test]
fn valid_encodings_that_we_never_write_are_read() {
    let (empty, arrays) = (le_bytes(&EMPTY), le_bytes(&ARRAYS));
    let with_empty_buckets = buckets(3, &[(0, &empty), (1, &arrays), (7, &empty)]);
    assert_eq!(read(&with_empty_buckets, Bits64).unwrap(), [1, 5, 65543].map(|low| 1 << 32 | low));
    assert_eq!(read(&run_container(3, &[4, 1, 6, 0]), Bits32).unwrap(), [4, 5, 6]);
    let run_cookie_on_an_array = [le_bytes(&[12347, 0]), vec![0], le_bytes(&[0, 0, 9])].concat();
    assert_eq!(read(&run_cookie_on_an_array, Bits32).unwrap(), [9]);
}

#[test]
fn each_container_is_of_the_smallest_kind() {
    // With one container, the headers take 16 bytes, or 9 if it is a run container.
    let size = |runs: u64, len: u64| {
        let set = Set::from_iter((0..runs).flat_map(|run| (0..len).map(move |i| 7 * run + 60 + i)));
        assert_eq!(
            Set::from_roaring(&set.to_roaring(Bits32).unwrap(), Bits32, 1 << 16).unwrap(),
            set
        );
        set.roaring_size(Bits32).unwrap()
    };
    assert_eq!([size(1, 3), size(1, 4)], [16 + 6, 9 + 6]);
    assert_eq!([size(4095, 1), size(4096, 1), size(4097, 1)], [16 + 8190, 16 + 8192, 16 + 8192]);
    assert_eq!([size(2047, 5), size(2048, 5)], [9 + 8190, 16 + 8192]);
}

#[test]
fn inconsistent_bytes_are_corrupt() {
    let arrays_with = |i: usize, field: u16| {
        let mut fields = ARRAYS;
        fields[i] = field;
        le_bytes(&fields)
    };
    let faults = [
        ("too many containers", arrays_with(3, 1)),
        ("a container too few", arrays_with(2, 1)),
        ("equal containers", arrays_with(6, 0)),
        ("falling containers", arrays_with(4, 2)),
        ("an array's length", arrays_with(5, 0)),
        ("an offset", arrays_with(10, 26)),
        ("an offset's high half", arrays_with(9, 1)),
        ("equal values", arrays_with(12, 5)),
        ("falling values", arrays_with(12, 6)),
        ("too few bits", bitset_container(8193, 2)),
        ("too many bits", bitset_container(8191, 2)),
        ("no runs", run_container(1, &[])),
        ("too few in runs", run_container(4, &[0, 2])),
        ("too many in runs", run_container(2, &[0, 2])),
        ("overlapping runs", run_container(4, &[4, 1, 5, 1])),
        ("falling runs", run_container(2, &[9, 0, 3, 0])),
        ("a run past the end", run_container(2, &[65535, 1])),
    ];
    let valid = &le_bytes(&ARRAYS)[..];
    for (fault, bytes) in faults {
        assert!(matches!(read(&bytes, Bits32), Err(Error::Corrupt)), "{fault}");
        let bytes64 = buckets(2, &[(0, valid), (1, &bytes)]);
        assert!(matches!(read(&bytes64, Bits64), Err(Error::Corrupt)), "{fault}");
    }
    for bytes64 in [
        buckets(2, &[(3, valid), (3, valid)]),
        buckets(2, &[(3, &le_bytes(&EMPTY)), (2, valid)]),
        buckets(2, &[(0, valid), (1, b"not a bitmap")]),
        buckets(1, &[(0, valid), (1, valid)]),
        buckets(0, &[(0, valid)]),
        buckets(u64::MAX, &[(0, valid)]),
    ] {
        assert!(matches!(read(&bytes64, Bits64), Err(Error::Corrupt)), "{bytes64:?}");
    }
}

#[test]
fn truncated_or_trailing_bytes_are_corrupt() {
    for (format, bytes, _) in examples() {
        assert!(
            (1..bytes.len()).all(|len| matches!(read(&bytes[..len], format), Err(Error::Corrupt)))
        );
        assert!(matches!(read(&[&bytes[..], &[0]].concat(), format), Err(Error::Corrupt)));
    }
}

#[test]
fn the_length_of_a_bitmap_is_found_whatever_follows() {
    for (format, bytes, _) in examples() {
        for tail in [&[][..], &[0xFF; 20], &bytes] {
            assert_eq!(format.bitmap_length(&[&bytes, tail].concat()).unwrap(), bytes.len());
        }
        let is_corrupt = |len| matches!(format.bitmap_length(&bytes[..len]), Err(Error::Corrupt));
        assert!((1..bytes.len()).all(is_corrupt));
        assert!(matches!(format.bitmap_length(b"this is not a bitmap"), Err(Error::Format)));
    }
}

#[test]
fn foreign_bytes_are_a_format_error() {
    let saved = bytes_of(&Set::from([1, 2, 3]));
    for format in [Bits32, Bits64] {
        for bytes in [&b""[..], b"hello", b"1,2,3,4,5,6,7,8,9,10", &saved, &[0; 64]] {
            assert!(matches!(read(bytes, format), Err(Error::Format)), "{bytes:?}");
        }
    }
    assert!(matches!(read(&le_bytes(&ARRAYS), Bits64), Err(Error::Format)));
    assert!(matches!(read(&buckets(1, &[(0, &le_bytes(&ARRAYS))]), Bits32), Err(Error::Format)));
}

#[test]
fn too_many_keys_are_refused_before_any_allocation() {
    for (format, bytes, keys) in examples().into_iter().filter(|example| !example.2.is_empty()) {
        let (heap, len) = (TestHeap::default(), keys.len() as u64);
        let read = |max_keys| Set::from_roaring_in(&bytes, format, max_keys, heap.allocator());
        assert!(matches!(read(len - 1), Err(Error::Limit)) && heap.peak_bytes.get() == 0);
        assert_eq!(read(len).unwrap().len(), len);
    }
}

#[test]
fn sets_of_every_distribution_round_trip() {
    let rng = &mut Rng(33);
    for (config, distribution) in
        configs(false).into_iter().flat_map(|c| DISTRIBUTIONS.map(|distribution| (c, distribution)))
    {
        let set = set_of(config, distribution.keys(6000, rng));
        for format in [Bits32, Bits64] {
            match set.to_roaring(format) {
                Ok(bytes) => assert!(set.iter().eq(read(&bytes, format).unwrap())),
                Err(Error::Argument) => assert!(format == Bits32 && set.last() >= Some(1 << 32)),
                Err(error) => panic!("{error}"),
            }
        }
    }
}

#[test]
fn only_what_the_format_can_hold_is_written() {
    assert_eq!(Set::from([u32::MAX.into()]).roaring_size(Bits32).unwrap(), 18);
    assert!(matches!(Set::from([1 << 32]).roaring_size(Bits32), Err(Error::Argument)));
    assert!(matches!(set_of(configs(true)[0], []).to_roaring(Bits64), Err(Error::Unsupported)));
}
