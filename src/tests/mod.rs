//! Tests of whole containers, with both kinds of node and on every instruction set that the CPU
//! has. They are inside the crate because the public API gives a process only one instruction set.
//!
//! This file has the helpers that nearly every test uses, and `support` has the others.

mod algebra;
mod allocation;
mod api;
mod batches;
mod cursors;
mod edge_cases;
mod format;
mod frozen;
mod labels;
mod long_running;
mod maps_and_boards;
mod memory;
mod model;
mod parity;
mod queue;
mod roaring;
mod saved_streams;
mod small;
mod snapshots;
mod std_compat;
pub(crate) mod support;
mod trie;
mod trie_branches;
mod typed_keys;
mod update_orders;
mod weights;
mod work;
mod work_per_call;
mod worst_case_option;

use std::io::Write;
use std::sync::Once;

use crate::raw::{ContainerConfig, NodeKind, RawSet, fusion_node_capacity};
use crate::stream::{Source, Stream};
use crate::sys::memory::Allocator;
use crate::sys::simd::Backend;
use crate::{Error, Set};

/// The SplitMix64 random number generator. Its field is the seed.
pub(crate) struct Rng(pub(crate) u64);

impl Rng {
    pub(crate) fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let x = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let x = (x ^ x >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        x ^ x >> 31
    }

    pub(crate) fn below(&mut self, bound: u64) -> u64 {
        ((u128::from(self.next()) * u128::from(bound)) >> 64) as u64
    }

    /// Returns a random value, which half of the time is within 2 of 0, 2^63 or 2^64.
    pub(crate) fn extreme(&mut self) -> u64 {
        match self.below(2) {
            0 => self.next(),
            _ => (self.below(2) << 63).wrapping_add(self.below(5)).wrapping_sub(2),
        }
    }

    pub(crate) fn shuffle<T>(&mut self, items: &mut [T]) {
        for i in 1..items.len() {
            items.swap(i, self.below(i as u64 + 1) as usize);
        }
    }
}

/// Returns the back ends that this CPU can run. The first call names the others on stderr, without
/// `eprintln!`, whose output the test harness would hide.
pub(crate) fn backends() -> Vec<Backend> {
    static TOLD: Once = Once::new();
    let backends: Vec<_> = Backend::available().collect();
    TOLD.call_once(|| {
        let missing: Vec<_> = [c"avx512", c"avx2", c"neon"]
            .into_iter()
            .filter(|&name| backends.iter().all(|backend| backend.name() != name))
            .collect();
        writeln!(std::io::stderr(), "note: this CPU cannot test the back ends {missing:?}")
            .unwrap();
    });
    backends
}

/// Returns a back end for each size of fusion node that this CPU can run, with that size: the
/// paper's k.
pub(crate) fn backends_of_each_k() -> Vec<(Backend, usize)> {
    let with_k = |backend| (backend, fusion_node_capacity(backend));
    let mut all: Vec<_> = backends().into_iter().map(with_k).collect();
    all.dedup_by_key(|(_, k)| *k);
    all
}

/// Returns a configuration for each back end with each kind of node. They are for multisets if
/// `multi` is true, and otherwise for plain sets.
fn configs(multi: bool) -> Vec<ContainerConfig> {
    let kinds = [NodeKind::Vector, NodeKind::Fusion, NodeKind::WorstCase];
    let kinds = &kinds[..if multi { 2 } else { 3 }];
    let base = ContainerConfig { multi, ..ContainerConfig::new(Allocator::SYSTEM) };
    let on = |backend| kinds.iter().map(move |&nodes| ContainerConfig { nodes, backend, ..base });
    backends().into_iter().flat_map(on).collect()
}

/// Whether `config` has the default kind of node.
fn has_vector_nodes(config: &ContainerConfig) -> bool {
    config.nodes == NodeKind::Vector
}

/// Returns the configurations of both plain sets and multisets.
fn all_configs() -> Vec<ContainerConfig> {
    [configs(false), configs(true)].concat()
}

/// Returns the configuration of a plain set with vector nodes, on the widest back end.
fn default_config() -> ContainerConfig {
    configs(false)[0]
}

/// Builds a set by inserting `keys` one by one.
fn set_of(config: ContainerConfig, keys: impl IntoIterator<Item = u64>) -> Set {
    let mut set = Set::with_config(config).unwrap();
    for key in keys {
        set.insert(key);
    }
    set
}

/// Builds a set by a bulk load from `source`, whose keys must ascend.
fn bulk_loaded(config: ContainerConfig, source: &mut dyn Source) -> Result<Set, Error> {
    Set::from_raw(RawSet::build(config, Stream::KeyCounts(source))?)
}
