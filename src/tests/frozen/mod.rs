//! Tests of frozen files and their views.

#![allow(unsafe_code)]

mod cutting;
mod damage;
mod format;
mod model;

use crate::codec::frozen::{self, Checking};
use crate::raw::ContainerConfig;
use crate::{Map, Set};

fn frozen_set(set: &Set) -> Vec<u8> {
    let mut bytes = vec![0; set.frozen_size().unwrap()];
    assert_eq!(set.freeze(&mut bytes).unwrap(), bytes.len());
    bytes
}

fn frozen_map(map: &Map) -> Vec<u8> {
    let mut bytes = vec![0; map.frozen_size().unwrap()];
    assert_eq!(map.freeze(&mut bytes).unwrap(), bytes.len());
    bytes
}

/// Calls `test` with a view of `bytes` that has the instruction set of `config`.
fn with_view(bytes: &[u8], config: ContainerConfig, test: impl FnOnce(Set)) {
    // SAFETY: no test keeps the view after it returns.
    test(Set::from_box(unsafe { frozen::view(bytes, Checking::Full, config) }.unwrap()));
}

/// The bytes of `tests/fixtures/frozen-v1/{name}.ffs`.
fn fixture(name: &str) -> Vec<u8> {
    let path = format!("{}/tests/fixtures/frozen-v1/{name}.ffs", env!("CARGO_MANIFEST_DIR"));
    std::fs::read(path).unwrap()
}
