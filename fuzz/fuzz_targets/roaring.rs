//! Fuzzes the reading of 32-bit and 64-bit Roaring bitmaps. If both this library and CRoaring
//! accept an input, they must read the same keys.

#![no_main]

use croaring::{Bitmap, Bitmap64, Portable};
use fusionset::{Error, RoaringFormat, Set};

const MAX_KEYS: u64 = 200_000;

/// Returns the keys that CRoaring reads, or `None` if it refuses the bytes. It refuses some that
/// this library accepts, such as adjacent runs.
fn croaring_reads(bytes: &[u8], format: RoaringFormat) -> Option<Vec<u64>> {
    Some(match format {
        RoaringFormat::Bits32 => {
            Bitmap::try_deserialize::<Portable>(bytes)?.iter().map(u64::from).collect()
        }
        _ => Bitmap64::try_deserialize::<Portable>(bytes)?.iter().collect(),
    })
}

fn read(bytes: &[u8], format: RoaringFormat) {
    match Set::from_roaring(bytes, format, MAX_KEYS) {
        Ok(set) => {
            assert!(set.check() && set.len() <= MAX_KEYS);
            assert_eq!(format.bitmap_length(&[bytes, bytes].concat()).unwrap(), bytes.len());
            assert!(set.memory_usage() as u64 <= 2048 + 16 * set.len());
            assert!(croaring_reads(bytes, format).is_none_or(|keys| set.iter().eq(keys)));
            let again = set.to_roaring(format).unwrap();
            assert!(set.iter().eq(croaring_reads(&again, format).unwrap()));
            assert!(Set::from_roaring(&again, format, set.len()).unwrap() == set);
        }
        Err(error) => assert!(matches!(error, Error::Format | Error::Corrupt | Error::Limit)),
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    read(bytes, RoaringFormat::Bits32);
    read(bytes, RoaringFormat::Bits64);
    // The fuzzer would seldom find a valid bitset container, which takes 8 KiB and needs the
    // correct cardinality. So an input that starts with 0xFF is also expanded into one.
    if let [0xFF, pattern @ ..] = bytes {
        let bits: Vec<u8> = pattern.iter().copied().cycle().take(8192).collect();
        let len: u32 = bits.iter().map(|byte| byte.count_ones()).sum();
        let header = [12346, 1, len.wrapping_sub(1) << 16, 16].map(u32::to_le_bytes);
        read(&[header.as_flattened(), &bits].concat(), RoaringFormat::Bits32);
    }
});
