//! Which snapshots of a tree exist, and which nodes only they still see.
//!
//! The writer keeps a *record* of each snapshot, oldest first. A node that leaves the tree while a
//! snapshot has it is *retired*: it goes on the list of the newest record. So each record lists the
//! nodes that its snapshot is the last to have.
//!
//! A snapshot is released by dropping its [`Token`], so no other thread touches the records.
//! The writer finds out by *sweeping* the records, two in each update. It removes a released
//! record, and works through its list a block at a time. A node that the next older snapshot also
//! has moves to that one's list, and the rest are freed. No other snapshot needs to be asked,
//! because the snapshots that have a node are consecutive: once it has left the tree, it never
//! returns.
//!
//! This file never reads a node. `N` identifies one, and [`Nodes`] does the rest.

use super::node_list::{BLOCK_LEN, Block, NodeList};
use crate::sys::memory::{AllocArc, Allocator, CursorList, OutOfMemory};

/// The most empty blocks that are kept for later use. They cover any one update of one key.
const MAX_SPARE_BLOCKS: usize = 6;

/// What a snapshot holds while it lives. The number is the size of the tree's nodes when it was
/// taken, in bytes.
pub(super) type Token = AllocArc<usize>;

/// The operations on nodes that reclaiming them needs.
pub(super) trait Nodes<N> {
    /// Starts loading a node that is about to be looked up or freed.
    fn prefetch(&self, node: N);
    /// Whether `node` is in the tree below `root`.
    fn is_in_tree(&self, root: N, node: N) -> bool;
    /// Frees a retired node that no snapshot has.
    fn free(&mut self, node: N);
}

struct Record<N> {
    /// The snapshot's root. All nodes below it stay *intact* until the record is removed, or
    /// `release_all` is called.
    root: N,
    /// The record is number `serial` of all that have been made.
    serial: u64,
    token: Token,
    retired: NodeList<N>,
}

pub(super) struct History<N> {
    /// Oldest first. The cursor is where the sweep has got to.
    records: CursorList<Record<N>>,
    /// What is left of the list of the record that was last removed. The sweep waits for it.
    pending: NodeList<N>,
    /// Empty blocks.
    spare: NodeList<N>,
    spare_blocks: usize,
    /// The number of blocks in all lists.
    blocks: usize,
    /// The number of nodes in all lists.
    retired_count: usize,
    next_serial: u64,
    /// The trees of the records before this one may have been changed. They only wait for their
    /// lists to be freed.
    first_intact_serial: u64,
}

impl<N: Copy + PartialEq> History<N> {
    pub(super) fn new(allocator: Allocator) -> Self {
        Self {
            records: CursorList::new(allocator),
            pending: NodeList::EMPTY,
            spare: NodeList::EMPTY,
            spare_blocks: 0,
            blocks: 0,
            retired_count: 0,
            next_serial: 0,
            first_intact_serial: 0,
        }
    }

    pub(super) fn allocator(&self) -> Allocator {
        self.records.allocator()
    }

    /// The bytes allocated for records, tokens and lists.
    pub(super) fn bytes(&self) -> usize {
        self.records.bytes()
            + self.records.len() * Token::BYTES
            + self.blocks * size_of::<Block<N>>()
    }

    pub(super) fn retired_count(&self) -> usize {
        self.retired_count
    }

    /// Whether every snapshot has been released, and every retired node freed.
    pub(super) fn is_empty(&self) -> bool {
        self.records.len() == 0 && !self.pending.has_blocks()
    }

    /// Whether a snapshot may be alive, as far as the writer has noticed.
    pub(super) fn has_snapshots(&self) -> bool {
        self.newest().is_some()
    }

    /// Records a snapshot of the tree below `root`, whose nodes take `node_bytes`. If the tree has
    /// not changed since the newest snapshot, the two share one record.
    pub(super) fn add(&mut self, root: N, node_bytes: usize) -> Result<Token, OutOfMemory> {
        if let Some(newest) = self.newest().filter(|newest| newest.root == root) {
            return Ok(newest.token.clone());
        }
        let (token, serial) = (Token::new(self.allocator(), node_bytes)?, self.next_serial);
        let record = Record { root, serial, token: token.clone(), retired: NodeList::EMPTY };
        self.records.push(record)?;
        self.next_serial += 1;
        Ok(token)
    }

    /// Records that every snapshot has been released, without waiting for the sweep to find out.
    pub(super) fn release_all(&mut self) {
        self.first_intact_serial = self.next_serial;
    }

    /// Whether a snapshot has `node`, which is in the tree and was there when the latest snapshot
    /// was taken. That one may be gone, and `nodes` is then asked about the newest that is left.
    pub(super) fn is_in_snapshot(&self, node: N, nodes: &dyn Nodes<N>) -> bool {
        self.newest().is_some_and(|newest| {
            newest.serial + 1 == self.next_serial || nodes.is_in_tree(newest.root, node)
        })
    }

    /// Whether `count` nodes can be retired.
    pub(super) fn has_room_for(&self, count: usize) -> bool {
        self.spare_blocks * BLOCK_LEN >= count
    }

    /// Makes room to retire `count` nodes.
    pub(super) fn reserve(&mut self, count: usize) -> Result<(), OutOfMemory> {
        while !self.has_room_for(count) {
            self.spare.push_block(Block::new(self.allocator())?);
            (self.spare_blocks, self.blocks) = (self.spare_blocks + 1, self.blocks + 1);
        }
        Ok(())
    }

    /// Retires a node that has left the tree, and that the newest snapshot has. It panics unless
    /// room has been reserved.
    pub(super) fn retire(&mut self, node: N) {
        let newest = self.records.last_mut().expect("a snapshot has it");
        while !newest.retired.try_push(node) {
            newest.retired.push_block(self.spare.pop_block().expect("room was reserved"));
            self.spare_blocks -= 1;
        }
        self.retired_count += 1;
    }

    /// Takes one step of the sweep, which handles at most one record and one block of nodes. It
    /// never allocates.
    #[inline]
    pub(super) fn sweep(&mut self, nodes: &mut dyn Nodes<N>) {
        if !self.pending.has_blocks() {
            self.examine_next_record();
        }
        if self.pending.has_blocks() {
            self.free_or_pass_on(nodes);
        }
        while self.spare_blocks > MAX_SPARE_BLOCKS {
            self.spare.pop_block();
            (self.spare_blocks, self.blocks) = (self.spare_blocks - 1, self.blocks - 1);
        }
    }

    /// Finishes this sweep and makes a whole one more, which frees all that can be freed.
    pub(super) fn sweep_all(&mut self, nodes: &mut dyn Nodes<N>) {
        for _ in 0..2 {
            self.sweep(nodes);
            while self.pending.has_blocks() || !self.records.is_cursor_at_end() {
                self.sweep(nodes);
            }
        }
    }

    fn newest(&self) -> Option<&Record<N>> {
        self.records.last().filter(|record| record.serial >= self.first_intact_serial)
    }

    #[inline]
    fn examine_next_record(&mut self) {
        if self.records.is_cursor_at_end() {
            self.records.rewind();
        }
        if let Some(released) = self.records.remove_or_advance(|record| record.token.is_unique()) {
            self.pending = released.retired;
        }
    }

    /// Frees the nodes of one pending block, except those that the next older snapshot has.
    #[inline(never)]
    fn free_or_pass_on(&mut self, nodes: &mut dyn Nodes<N>) {
        let Some(mut block) = self.pending.pop_block() else { return };
        let older = self.records.previous_mut();
        let mut older = older.filter(|record| record.serial >= self.first_intact_serial);
        block.iter().for_each(|node| nodes.prefetch(node));
        block.retain(|node| {
            if let Some(older) = older.as_mut().filter(|older| nodes.is_in_tree(older.root, node)) {
                return !older.retired.try_push(node);
            }
            nodes.free(node);
            self.retired_count -= 1;
            false
        });
        match older {
            Some(older) if !block.is_empty() => older.retired.push_block(block),
            _ => {
                self.spare.push_block(block);
                self.spare_blocks += 1;
            }
        }
    }
}
