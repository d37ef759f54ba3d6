//! Any bytes as a saved set, map and board: as they are, and again with a right checksum.

#![no_main]

use fusionset::{Board, Error, Map, Set};

/// Loads `$bytes` as `$type`, which may take so many bytes of memory for each.
macro_rules! load_as {
    ($type:ty, $bytes:expr, $growth:expr) => {
        match <$type>::deserialize($bytes) {
            Ok(first) => {
                assert!(first.check() && first.memory_usage() <= 2048 + $growth * $bytes.len());
                assert_eq!(first.len().to_le_bytes(), $bytes[16..24]);
                let mut again = vec![0; first.serialized_size()];
                first.serialize(&mut again).unwrap();
                assert!(again.len() <= first.memory_usage());
                let second = <$type>::deserialize(&again).unwrap();
                assert!(second == first && second.key_type() == first.key_type());
            }
            Err(error) => assert!(matches!(error, Error::Format | Error::Corrupt | Error::Version)),
        }
    };
}

fn load(bytes: &[u8]) {
    load_as!(Set, bytes, 400);
    load_as!(Map, bytes, 200);
    load_as!(Board, bytes, 200);
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    load(bytes);
    if let Some((content, _)) = bytes.split_last_chunk::<4>() {
        load(&[content, &crc32fast::hash(content).to_le_bytes()].concat());
    }
});
