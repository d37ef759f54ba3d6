//! The memory of the halves, and the pointer that owns one.
//!
//! Each half is an allocation of its own. A pool would have to copy nodes to return memory, and
//! would now and then make one call pay for a large chunk.
//!
//! A [`Half`] does not know its allocator, so dropping it would leak it. It must go back to the
//! [`Store`] that it came from. Soundness rests on that too, and it holds because each tree has one
//! store and never gives a half to another tree.

#![allow(unsafe_code)]

use std::alloc::Layout;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;

use super::counts::Counts;
use crate::paper::fusion::FusionKeys;
use crate::sys::memory::{Allocator, OutOfMemory};
use crate::sys::simd::{LINE, prefetch};

/// The fields that every half has. A leaf's has no others.
#[repr(C)]
pub(super) struct Common<N: FusionKeys> {
    /// In a head, the node's tail. In a spare half, the next spare.
    pub(super) tail: Option<Half<N>>,
    pub(super) keys: N,
}

/// The fields that only an inner half has.
#[repr(C)]
pub(super) struct Children<N: FusionKeys> {
    pub(super) height: u32,
    pub(super) counts: Counts<N>,
    /// The paper's `CHILD`: the head of each child, in the slot of its key.
    pub(super) heads: N::Array<Option<Half<N>>>,
}

#[repr(C)]
pub(super) struct Inner<N: FusionKeys> {
    pub(super) common: Common<N>,
    pub(super) children: Children<N>,
}

/// An owning pointer to a half. Its lowest bit is set if it points to an [`Inner`], and otherwise
/// it points to a [`Common`]. A head owns its tail, and so also stands for its whole node.
pub(super) struct Half<N>(NonNull<u8>, PhantomData<N>);

// SAFETY: the pointer owns its half, which holds a fusion node, integers and more such pointers.
unsafe impl<N: Send> Send for Half<N> {}
// SAFETY: a shared pointer gives only shared references to its half.
unsafe impl<N: Sync> Sync for Half<N> {}

impl<N: FusionKeys> Half<N> {
    #[inline(always)]
    pub(super) fn is_leaf(&self) -> bool {
        self.0.addr().get() & 1 == 0
    }

    #[inline(always)]
    fn address<T>(&self) -> *mut T {
        self.0.as_ptr().map_addr(|address| address & !1).cast()
    }

    #[inline(always)]
    pub(super) fn inner(&self) -> Option<&Inner<N>> {
        // SAFETY: the tag shows that this owns a live `Inner`, and the result borrows `self`.
        (!self.is_leaf()).then(|| unsafe { self.0.sub(1).cast().as_ref() })
    }

    /// The keys and the children, both at once.
    #[inline(always)]
    pub(super) fn parts_mut(&mut self) -> (&mut N, Option<&mut Children<N>>) {
        if self.is_leaf() {
            return (&mut self.keys, None);
        }
        // SAFETY: the tag shows that this owns a live `Inner`, and the result borrows `self`.
        let inner = unsafe { self.0.sub(1).cast::<Inner<N>>().as_mut() };
        (&mut inner.common.keys, Some(&mut inner.children))
    }

    /// Starts loading the half's fusion node, so that its cache misses overlap.
    #[inline(always)]
    pub(super) fn prefetch(&self) {
        // The half need not start a cache line, so it may reach into one more.
        prefetch(self.0.as_ptr(), size_of::<Common<N>>() + LINE - 8);
    }
}

impl<N: FusionKeys> Deref for Half<N> {
    type Target = Common<N>;

    #[inline(always)]
    fn deref(&self) -> &Common<N> {
        // SAFETY: this owns a live half, and either type of half starts with a `Common`.
        unsafe { &*self.address() }
    }
}

impl<N: FusionKeys> DerefMut for Half<N> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Common<N> {
        // SAFETY: as in `deref`, and nothing else points to the half.
        unsafe { &mut *self.address() }
    }
}

/// Allocates and frees the halves of one tree, and keeps the empty *spare* ones that let an update
/// run to its end without an allocation.
///
/// A removal may give any inner node a tail, so the store holds two halves for each inner node,
/// in use or spare. An insert may also add inner nodes, and a leaf's tail.
pub(super) struct Store<N: FusionKeys> {
    spare_leaves: Option<Half<N>>,
    spare_inners: Option<Half<N>>,
    /// The number of halves allocated, spares included.
    leaf_halves: usize,
    inner_halves: usize,
    /// The number of inner nodes in the tree, which the tree keeps up to date.
    pub(super) inner_nodes: usize,
    pub(super) allocator: Allocator,
}

impl<N: FusionKeys> Store<N> {
    pub(super) fn new(allocator: Allocator) -> Self {
        let (spare_leaves, spare_inners) = (None, None);
        Self {
            spare_leaves,
            spare_inners,
            leaf_halves: 0,
            inner_halves: 0,
            inner_nodes: 0,
            allocator,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.leaf_halves * size_of::<Common<N>>() + self.inner_halves * size_of::<Inner<N>>()
    }

    /// Allocates the spares for an insert that adds up to `new_nodes` inner nodes.
    #[inline(always)]
    pub(super) fn reserve(&mut self, isa: N::Isa, new_nodes: usize) -> Result<(), OutOfMemory> {
        if self.spare_leaves.is_none() {
            self.add_spare(isa, true)?;
        }
        while self.inner_halves < self.inner_halves_needed(new_nodes) {
            self.add_spare(isa, false)?;
        }
        Ok(())
    }

    /// Frees the spares that `reserve` would not allocate.
    #[inline(always)]
    pub(super) fn trim(&mut self, new_nodes: usize) {
        if let Some(second) = self.spare_leaves.as_mut().and_then(|first| first.tail.take()) {
            self.free(second);
        }
        while self.inner_halves > self.inner_halves_needed(new_nodes) {
            let spare = self.take(false);
            self.free(spare);
        }
    }

    #[inline(always)]
    fn inner_halves_needed(&self, new_nodes: usize) -> usize {
        2 * (self.inner_nodes + new_nodes)
    }

    #[inline(always)]
    fn spares(&mut self, is_leaf: bool) -> &mut Option<Half<N>> {
        if is_leaf { &mut self.spare_leaves } else { &mut self.spare_inners }
    }

    /// Takes a spare half.
    #[inline(always)]
    pub(super) fn take(&mut self, is_leaf: bool) -> Half<N> {
        let spares = self.spares(is_leaf);
        let mut half = spares.take().expect("the spare was reserved");
        *spares = half.tail.take();
        half
    }

    /// Makes a spare of `half`, which must have no children and no tail.
    #[inline(always)]
    pub(super) fn give_back(&mut self, mut half: Half<N>) {
        let spares = self.spares(half.is_leaf());
        half.tail = spares.take();
        *spares = Some(half);
    }

    #[inline(never)]
    fn add_spare(&mut self, isa: N::Isa, is_leaf: bool) -> Result<(), OutOfMemory> {
        let start = self.allocator.alloc(Self::layout(is_leaf))?;
        let common = Common { tail: None, keys: N::empty(isa) };
        // SAFETY: the block is new, and has the layout of the type that is written. That is aligned
        // and larger than a byte, so adding one sets the tag and stays within the block.
        let tagged = unsafe {
            if is_leaf {
                start.cast().write(common);
                self.leaf_halves += 1;
                start
            } else {
                let children =
                    Children { height: 0, counts: Counts::new(), heads: Default::default() };
                start.cast().write(Inner { common, children });
                self.inner_halves += 1;
                start.add(1)
            }
        };
        self.give_back(Half(tagged, PhantomData));
        Ok(())
    }

    /// Frees `first`, the halves that follow it by `tail`, and everything below them.
    #[inline(never)]
    pub(super) fn free(&mut self, first: Half<N>) {
        let mut next = Some(first);
        while let Some(mut half) = next {
            next = half.tail.take();
            match half.parts_mut().1 {
                None => self.leaf_halves -= 1,
                Some(Children { heads, .. }) => {
                    let heads = heads.as_mut().iter_mut().filter_map(Option::take);
                    heads.for_each(|head| self.free(head));
                    self.inner_halves -= 1;
                }
            }
            // SAFETY: `add_spare` allocated the half with this allocator and layout, and its only
            // pointer ends here. No field of a half has a destructor.
            unsafe {
                let start = NonNull::new_unchecked(half.address());
                self.allocator.dealloc(start, Self::layout(half.is_leaf()));
            }
        }
    }

    fn layout(is_leaf: bool) -> Layout {
        if is_leaf { Layout::new::<Common<N>>() } else { Layout::new::<Inner<N>>() }
    }

    /// Whether the spares are empty, and are all the halves but the `leaves` and `inners` in use.
    pub(super) fn check(&self, leaves: usize, inners: usize) -> bool {
        let empty_halves = |first: &Option<Half<N>>| {
            let spares = std::iter::successors(first.as_ref(), |half| half.tail.as_ref());
            spares.filter(|half| half.keys.len() == 0).count()
        };
        self.leaf_halves == leaves + empty_halves(&self.spare_leaves)
            && self.inner_halves == inners + empty_halves(&self.spare_inners)
            && self.inner_halves >= self.inner_halves_needed(0)
    }
}

impl<N: FusionKeys> Drop for Store<N> {
    fn drop(&mut self) {
        let spares = [self.spare_leaves.take(), self.spare_inners.take()];
        spares.into_iter().flatten().for_each(|first| self.free(first));
    }
}
