//! Tests of snapshots. `tests/loom.rs` checks the protocol between their threads.

mod allocation;
mod api;
mod memory;
mod model;

use super::all_configs;
use super::support::allocator::TestHeap;
use super::support::checked_snapshots::{CheckedSnapshots, HasSnapshots};
use crate::raw::{ContainerConfig, NodeKind};

/// The configurations of the sets and multisets that have snapshots.
fn set_configs() -> Vec<ContainerConfig> {
    all_configs().into_iter().filter(|config| config.nodes != NodeKind::WorstCase).collect()
}

fn on_heap(config: ContainerConfig, heap: &TestHeap) -> ContainerConfig {
    ContainerConfig { allocator: heap.allocator(), ..config }
}

/// Checks the container, and that it and its snapshots account for every byte of `heap`.
#[track_caller]
fn check_accounts<T: HasSnapshots>(
    heap: &TestHeap,
    container: &T,
    snapshots: &CheckedSnapshots<T>,
) {
    assert!(container.is_intact());
    let reported: usize = snapshots.iter().chain([container]).map(T::heap_bytes).sum();
    assert_eq!(heap.live_bytes.get(), reported);
}
