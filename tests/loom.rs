//! Checks the protocol by which snapshots are released, with the model checker `loom`, in every
//! interleaving that the memory model allows.
//!
//! It compiles the library's own source files for that protocol, with loom's atomics. A node is a
//! cell, and loom fails the test if a write to one does not happen after every read.

#![cfg(all(target_os = "linux", target_arch = "x86_64"))]
// The included files have parts that only the library uses, and `unsafe` blocks.
#![allow(dead_code, unsafe_code)]

#[path = "../src/error.rs"]
mod error;
#[path = "../src/key_type.rs"]
mod key_type;

#[path = "../src/sys"]
mod sys {
    pub(crate) mod memory {
        mod allocator;
        mod arc;
        mod list;
        mod system;
        mod atomic {
            pub(crate) use loom::sync::atomic::{AtomicUsize, Ordering};
        }
        pub(crate) use allocator::{AllocBox, Allocator, OutOfMemory};
        pub(crate) use arc::AllocArc;
        pub(crate) use list::CursorList;
    }
}

#[path = "../src/btree/store/history.rs"]
mod history;
#[path = "../src/btree/store/node_list.rs"]
mod node_list;
#[path = "../src/btree/store/sharing.rs"]
mod sharing;

use std::sync::Arc;
use std::sync::atomic::Ordering;

use history::Nodes;
use loom::cell::UnsafeCell;
use loom::thread::{self, JoinHandle};
use sharing::{OrphanedBytes, Writer};
use sys::memory::Allocator;

/// A set of the numbers of cells, as a bit mask. A tree is any such set, and a node has one bit.
type Cells = u32;

const FREED: u32 = u32::MAX;

/// The memory of the nodes.
#[derive(Clone, Default)]
struct Memory(Arc<[UnsafeCell<u32>; 6]>);

// SAFETY: loom checks every access to the cells.
unsafe impl Send for Memory {}
// SAFETY: the same.
unsafe impl Sync for Memory {}

impl Memory {
    fn cells(&self, cells: Cells) -> impl Iterator<Item = &UnsafeCell<u32>> {
        (0..).zip(&*self.0).filter(move |(i, _)| cells >> i & 1 == 1).map(|(_, cell)| cell)
    }

    fn read(&self, cells: Cells) -> Vec<u32> {
        // SAFETY: loom checks the access.
        self.cells(cells).map(|cell| cell.with(|value| unsafe { *value })).collect()
    }

    fn write(&self, cells: Cells, new: u32) {
        // SAFETY: loom checks the access.
        self.cells(cells).for_each(|cell| cell.with_mut(|value| unsafe { *value = new }));
    }
}

impl Nodes<Cells> for Memory {
    fn prefetch(&self, _: Cells) {}

    fn is_in_tree(&self, root: Cells, node: Cells) -> bool {
        root & node != 0
    }

    fn free(&mut self, node: Cells) {
        assert_ne!(self.read(node), [FREED]);
        self.write(node, FREED);
    }
}

/// Frees every cell when it is dropped.
struct Pools(Memory);

impl Drop for Pools {
    fn drop(&mut self) {
        self.0.write(Cells::MAX, FREED);
    }
}

/// A tree that starts as cells 0 and 1.
struct Tree {
    writer: Writer<Pools, Cells>,
    memory: Memory,
    orphaned_bytes: OrphanedBytes,
    nodes: Cells,
    next_cell: Cells,
}

impl Tree {
    fn new() -> Self {
        let orphaned_bytes = OrphanedBytes::new(Allocator::SYSTEM, 0.into()).unwrap();
        let writer = Writer::new(Allocator::SYSTEM, &orphaned_bytes).unwrap();
        Self { writer, memory: Memory::default(), orphaned_bytes, nodes: 0b11, next_cell: 0b100 }
    }

    /// Takes a snapshot, and starts a thread that checks and releases it.
    fn start_reader(&mut self) -> JoinHandle<()> {
        let (lease, memory, nodes) =
            (self.writer.lease(self.nodes, 0).unwrap(), self.memory.clone(), self.nodes);
        let expected = memory.read(nodes);
        thread::spawn(move || {
            assert_eq!(memory.read(nodes), expected);
            drop(lease);
        })
    }

    fn reclaim(&mut self) {
        self.writer.notice_last_release();
        self.writer.history.sweep(&mut self.memory);
    }

    /// Changes a node that has not changed since the last snapshot, as an update does.
    fn update(&mut self, mut node: Cells) {
        self.reclaim();
        if self.writer.history.is_in_snapshot(node, &self.memory) {
            self.writer.history.reserve(1).unwrap();
            self.writer.history.retire(node);
            self.nodes ^= node | self.next_cell;
            (node, self.next_cell) = (self.next_cell, self.next_cell << 1);
        }
        self.memory.write(node, 1);
    }
}

#[test]
fn a_node_is_changed_or_freed_only_after_its_last_reader() {
    loom::model(|| {
        let mut tree = Tree::new();
        let old = tree.start_reader();
        tree.update(0b01);
        let new = tree.start_reader();
        tree.update(0b10);
        [old, new].into_iter().for_each(|reader| reader.join().unwrap());

        tree.writer.history.sweep_all(&mut tree.memory);
        let retired = (tree.next_cell - 1) ^ tree.nodes;
        assert!(tree.writer.history.is_empty() && tree.memory.read(tree.nodes) == [1, 1]);
        assert!(tree.memory.read(retired).iter().all(|&value| value == FREED));
    });
}

#[test]
fn whoever_goes_last_frees_an_orphaned_tree() {
    loom::model(|| {
        let mut tree = Tree::new();
        let readers = [tree.start_reader(), tree.start_reader()];
        tree.update(0b01);
        tree.writer.orphan(Pools(tree.memory.clone()), 1000);
        drop(tree.writer);
        readers.into_iter().for_each(|reader| reader.join().unwrap());

        assert_eq!(tree.memory.read(Cells::MAX), [FREED; 6]);
        assert!(
            tree.orphaned_bytes.is_unique() && tree.orphaned_bytes.load(Ordering::Relaxed) == 0
        );
    });
}
