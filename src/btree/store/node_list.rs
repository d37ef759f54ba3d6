//! A list of nodes in small blocks. It grows without copying, and a block can move from one list to
//! another without allocating.

use crate::sys::memory::{AllocBox, Allocator, OutOfMemory};

/// The most nodes in a block, which then takes 256 bytes on a 64-bit target.
pub(super) const BLOCK_LEN: usize = 26;

pub(super) struct Block<N> {
    /// The first `len` are `Some`.
    nodes: [Option<N>; BLOCK_LEN],
    len: usize,
    /// The blocks after this one, while it is in a list.
    rest: NodeList<N>,
}

impl<N: Copy> Block<N> {
    pub(super) fn new(allocator: Allocator) -> Result<AllocBox<Self>, OutOfMemory> {
        let block = Self { nodes: [None; BLOCK_LEN], len: 0, rest: NodeList::EMPTY };
        AllocBox::try_new_in(block, allocator).map_err(|_| OutOfMemory)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = N> {
        self.nodes[..self.len].iter().flatten().copied()
    }

    /// Keeps the nodes for which `keep` is true.
    pub(super) fn retain(&mut self, mut keep: impl FnMut(N) -> bool) {
        for i in 0..std::mem::take(&mut self.len) {
            if self.nodes[i].is_some_and(&mut keep) {
                (self.nodes[self.len], self.len) = (self.nodes[i], self.len + 1);
            }
        }
    }
}

/// A stack of blocks.
pub(super) struct NodeList<N>(Option<AllocBox<Block<N>>>);

impl<N> NodeList<N> {
    pub(super) const EMPTY: Self = Self(None);

    pub(super) fn has_blocks(&self) -> bool {
        self.0.is_some()
    }

    /// Adds `node` to the top block. Returns `false`, and does nothing, if there is no room there.
    pub(super) fn try_push(&mut self, node: N) -> bool {
        let Some(block) = self.0.as_mut().filter(|block| block.len < BLOCK_LEN) else {
            return false;
        };
        let len = block.len;
        (block.nodes[len], block.len) = (Some(node), len + 1);
        true
    }

    pub(super) fn push_block(&mut self, mut block: AllocBox<Block<N>>) {
        block.rest.0 = self.0.take();
        self.0 = Some(block);
    }

    pub(super) fn pop_block(&mut self) -> Option<AllocBox<Block<N>>> {
        let mut block = self.0.take()?;
        self.0 = block.rest.0.take();
        Some(block)
    }
}

impl<N> Drop for NodeList<N> {
    /// Frees the blocks in a loop, since recursion could overflow the stack.
    fn drop(&mut self) {
        while self.pop_block().is_some() {}
    }
}
