//! Fuzzes the loading of sets, maps and boards. Each input is loaded as it is, and again with a
//! corrected checksum so that it reaches the code after that check.

#![no_main]

use fusionset::{Board, Error, Map, Set};

/// Loads `$bytes` as a `$type`, which may use `$growth` bytes of memory for each byte of input.
/// Whatever loads must be valid, and must survive a round trip.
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
