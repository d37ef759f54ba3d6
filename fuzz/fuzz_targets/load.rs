//! Any bytes as a saved set: as they are, and again with a right checksum.

#![no_main]

use fusionset::{Error, Set};

fn load(bytes: &[u8]) {
    match Set::deserialize(bytes) {
        Ok(set) => {
            assert!(set.check() && set.memory_usage() <= 1024 + 400 * bytes.len());
            assert_eq!(set.len().to_le_bytes(), bytes[16..24]);
            let mut again = vec![0; set.serialized_size()];
            set.serialize(&mut again).unwrap();
            assert!(again.len() <= set.memory_usage());
            let loaded = Set::deserialize(&again).unwrap();
            assert!(loaded == set && loaded.key_type() == set.key_type());
        }
        Err(error) => assert!(matches!(error, Error::Format | Error::Corrupt | Error::Version)),
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    load(bytes);
    if let Some((content, _)) = bytes.split_last_chunk::<4>() {
        load(&[content, &crc32fast::hash(content).to_le_bytes()].concat());
    }
});
