//! Any bytes as a Roaring bitmap of either width. What is accepted, CRoaring must read alike.

#![no_main]

use croaring::{Bitmap, Bitmap64, Portable};
use fusionset::{Error, RoaringFormat, Set};

const MAX_KEYS: u64 = 200_000;

/// Nothing for what only CRoaring refuses, such as runs that touch.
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
    // Chance would seldom find bits, which take 8 KB and must be counted right.
    if let [0xFF, pattern @ ..] = bytes {
        let bits: Vec<u8> = pattern.iter().copied().cycle().take(8192).collect();
        let len: u32 = bits.iter().map(|byte| byte.count_ones()).sum();
        let header = [12346, 1, len.wrapping_sub(1) << 16, 16].map(u32::to_le_bytes);
        read(&[header.as_flattened(), &bits].concat(), RoaringFormat::Bits32);
    }
});
