//! Helpers that build and load bytes in the saved format of `docs/format.md`.

use super::allocator::Budget;
use crate::{Error, Set};

pub(crate) fn bytes_of(set: &Set) -> Vec<u8> {
    let mut bytes = vec![0; set.serialized_size()];
    assert_eq!(set.serialize(&mut bytes).unwrap(), bytes.len());
    bytes
}

pub(crate) fn with_checksum(content: &[u8]) -> Vec<u8> {
    [content, &crc32fast::hash(content).to_le_bytes()].concat()
}

pub(crate) fn block(first: u64, count: u16, coding: u8, rest: &[u8]) -> Vec<u8> {
    [&first.to_le_bytes()[..], &count.to_le_bytes(), &[coding], rest].concat()
}

/// Loads `bytes`, which may be refused, within memory in proportion to them and without a leak.
pub(crate) fn load(bytes: &[u8]) -> Result<Vec<u64>, Error> {
    let budget = Budget::default();
    let keys = Set::deserialize_in(bytes, budget.allocator()).map(|set| {
        assert!(set.check());
        set.iter().take(10_000).collect()
    });
    assert!(budget.live.get() == 0 && budget.peak.get() <= 1024 + 400 * bytes.len());
    keys
}
