//! A pool allocator for the nodes of one type, which returns memory as their number falls.
//!
//! The slots form one stack, which runs through a list of chunks. A freed slot becomes a *hole*,
//! and an allocation reuses a hole if there is one. To shrink the pool, its owner moves the node at
//! the top of the stack into a hole, and pops the hole that this leaves. A chunk is freed once the
//! top has dropped below it, so a single remaining node never keeps a chunk alive.
//!
//! Invariants:
//! - Every chunk is full, except the one that holds the top and at most one empty chunk after it.
//!   That spare chunk is kept until the one before it is half empty, so that a set whose size
//!   hovers at a chunk boundary does not call the allocator all the time.
//! - Every slot below the top is a live `T` or a hole. The holes form a circular, doubly linked
//!   list. A slot of the top chunk joins that list at the back, so that the chunk tends to empty.

use std::alloc::Layout;
use std::marker::PhantomData;
use std::ptr::NonNull;

use super::allocator::{Allocator, OutOfMemory};
use super::poison::set_poisoned;
use super::system::HUGE_PAGE;

/// A type whose values a pool can tell from holes, by one word of them: the *tag*. The pool never
/// drops its values. The type must have a size of at least 64 and an alignment of at least 16, or
/// the pool does not compile.
///
/// # Safety
/// Every value must have an aligned, initialised `usize` at `TAG_OFFSET`. Whenever a method of the
/// pool is called, that word must not be `usize::MAX`.
pub(crate) unsafe trait Pooled {
    const TAG_OFFSET: usize;
    /// Replaces [`HUGE_PAGE_THRESHOLD`] under the system's allocator, the only one that maps huge
    /// pages.
    const SYSTEM_HUGE_PAGE_THRESHOLD: usize = HUGE_PAGE_THRESHOLD;
}

/// Once a pool has this many bytes, each new chunk has the size of a huge page.
const HUGE_PAGE_THRESHOLD: usize = 8 * HUGE_PAGE;

const LINE: usize = 64;

/// The tag of a hole.
const HOLE: usize = usize::MAX;

/// The links of the list of holes, which each hole stores besides its tag.
struct FreeListLinks<T> {
    previous: NonNull<T>,
    next: NonNull<T>,
}

/// The header of a chunk. The slots start at the next multiple of [`Pool::slot_alignment`].
///
/// Except for a huge page, a chunk is allocated with only the header's alignment, plus padding to
/// align the slots by hand, because `malloc` is several times as fast as an aligned allocation.
#[repr(align(16))]
struct Chunk {
    older: Option<NonNull<Chunk>>,
    slots: u32,
    used: u32,
}

/// A pool of `T`s. It does not store its allocator: the owner passes the same one to every call.
pub(crate) struct Pool<T> {
    newest: Option<NonNull<Chunk>>,
    /// The front of the list of holes.
    holes: Option<NonNull<T>>,
    hole_count: usize,
    bytes: usize,
    owns: PhantomData<T>,
}

impl<T: Pooled> Pool<T> {
    pub(crate) const EMPTY: Self =
        Self { newest: None, holes: None, hole_count: 0, bytes: 0, owns: PhantomData };

    /// Where a hole keeps its [`FreeListLinks`], so that they do not overlap the tag.
    const LINKS_OFFSET: usize = {
        assert!(
            size_of::<T>() >= 64
                && align_of::<T>() >= size_of::<Chunk>()
                && T::TAG_OFFSET + 8 <= size_of::<T>()
        );
        if T::TAG_OFFSET < 16 { 16 } else { 0 }
    };
    const SLOTS_IN_HUGE_PAGE: usize = (HUGE_PAGE - LINE) / size_of::<T>();

    /// The bytes allocated, unused slots included.
    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }

    pub(crate) fn hole_count(&self) -> usize {
        self.hole_count
    }

    /// Takes a slot, and stores `value()` in it.
    ///
    /// # Safety
    /// `allocator` must be the one that this pool has always been given. `value` must not unwind.
    #[inline(always)]
    pub(crate) unsafe fn alloc(
        &mut self,
        allocator: Allocator,
        value: impl FnOnce() -> T,
    ) -> Result<NonNull<T>, OutOfMemory> {
        // SAFETY: the caller passes the pool's allocator. The slot is vacant, with the layout of a
        // `T`.
        unsafe {
            let slot = self.vacant_slot(allocator)?;
            slot.write(value());
            Ok(slot)
        }
    }

    /// Stores a bitwise copy of `original` in a hole. It panics if there is none.
    ///
    /// # Safety
    /// `original` must be a live value that nothing is writing to.
    pub(crate) unsafe fn copy_to_hole(&mut self, original: NonNull<T>) -> NonNull<T> {
        let hole = self.holes.expect("a slot was reserved");
        // SAFETY: the front of the list is a hole, and so is not the original's slot.
        unsafe {
            self.unlink_hole(hole);
            hole.copy_from_nonoverlapping(original, 1);
        }
        hole
    }

    /// Makes holes until there are `count`, so that as many allocations cannot fail.
    ///
    /// # Safety
    /// `allocator` must be the one that this pool has always been given.
    pub(crate) unsafe fn reserve(
        &mut self,
        allocator: Allocator,
        count: usize,
    ) -> Result<(), OutOfMemory> {
        while self.hole_count < count {
            // SAFETY: the caller passes the pool's allocator, and nothing uses the new slot.
            unsafe { self.push_slot(allocator).map(|slot| self.free(slot))? };
        }
        Ok(())
    }

    /// Turns `slot` into a hole.
    ///
    /// # Safety
    /// `slot` must be a slot of this pool that is not a hole, and must not be used again.
    pub(crate) unsafe fn free(&mut self, slot: NonNull<T>) {
        // SAFETY: the caller has given up the slot, and the list links only holes.
        unsafe {
            let next = self.holes.unwrap_or(slot);
            let previous = self.holes.map_or(slot, |front| Self::links(front).as_ref().previous);
            Self::tag(slot).write(HOLE);
            Self::links(slot).write(FreeListLinks { previous, next });
            Self::links(previous).as_mut().next = slot;
            Self::links(next).as_mut().previous = slot;
            set_poisoned(slot, size_of::<T>(), true);
            set_poisoned(Self::tag(slot), 8, false);
            set_poisoned(Self::links(slot), size_of::<FreeListLinks<T>>(), false);

            let is_in_top_chunk = self.top_chunk().is_some_and(|chunk| {
                (chunk.cast()..Self::slot(chunk, chunk.as_ref().used)).contains(&slot)
            });
            self.holes = Some(if is_in_top_chunk { next } else { slot });
        }
        self.hole_count += 1;
    }

    /// The value that is `depth` slots below the top of the stack, if the top chunk has one there.
    /// A hole there is moved to the back of the list instead, so that it is reused last.
    pub(crate) fn value_to_evacuate(&mut self, depth: u32) -> Option<NonNull<T>> {
        let chunk = self.top_chunk()?;
        // SAFETY: a slot below the top is a hole or a value, and its tag says which.
        unsafe {
            let slot = Self::slot(chunk, (chunk.as_ref().used - 1).checked_sub(depth)?);
            if Self::tag(slot).read() != HOLE {
                return Some(slot);
            }
            self.unlink_hole(slot);
            self.free(slot);
        }
        None
    }

    /// Pops the top of the stack if it is a hole, and returns whether it was. This may free a
    /// chunk.
    ///
    /// # Safety
    /// `allocator` must be the one that this pool has always been given.
    pub(crate) unsafe fn pop_hole(&mut self, allocator: Allocator) -> bool {
        let Some(mut chunk) = self.top_chunk() else { return false };
        // SAFETY: the top slot is a hole or a value, and its tag says which. A chunk that is newer
        // than the top's is empty, and the caller passes the pool's allocator.
        unsafe {
            let top = Self::slot(chunk, chunk.as_ref().used - 1);
            if Self::tag(top).read() != HOLE {
                return false;
            }
            self.unlink_hole(top);
            set_poisoned(top, size_of::<T>(), true);
            chunk.as_mut().used -= 1;
            if self.newest != Some(chunk) && chunk.as_ref().used <= chunk.as_ref().slots / 2 {
                self.free_newest_chunk(allocator);
            }
        }
        true
    }

    /// Frees every chunk.
    ///
    /// # Safety
    /// `allocator` must be the one that this pool has always been given. No value of the pool may
    /// be used again.
    pub(crate) unsafe fn clear(&mut self, allocator: Allocator) {
        (self.holes, self.hole_count) = (None, 0);
        while self.newest.is_some() {
            // SAFETY: the caller passes the pool's allocator, and uses no value again.
            unsafe { self.free_newest_chunk(allocator) };
        }
    }

    /// The number of live values. It walks every chunk.
    pub(crate) fn live_count(&self) -> usize {
        // SAFETY: the list links only chunks that the pool owns.
        unsafe {
            let chunks = std::iter::successors(self.newest, |chunk| chunk.as_ref().older);
            chunks.map(|chunk| chunk.as_ref().used as usize).sum::<usize>() - self.hole_count
        }
    }

    /// The chunk that holds the top of the stack, unless the stack is empty.
    fn top_chunk(&self) -> Option<NonNull<Chunk>> {
        // SAFETY: the pool owns its chunks.
        match unsafe { self.newest?.as_ref() } {
            Chunk { used: 0, older, .. } => *older,
            _ => self.newest,
        }
    }

    /// Reuses a hole, or else pushes a new slot on the stack.
    unsafe fn vacant_slot(&mut self, allocator: Allocator) -> Result<NonNull<T>, OutOfMemory> {
        // SAFETY: the front of the list is a hole, and the caller passes the pool's allocator.
        unsafe {
            let Some(hole) = self.holes else { return self.push_slot(allocator) };
            self.unlink_hole(hole);
            Ok(hole)
        }
    }

    /// Pushes a slot on the stack. The caller must make it a value or a hole.
    unsafe fn push_slot(&mut self, allocator: Allocator) -> Result<NonNull<T>, OutOfMemory> {
        // SAFETY: the pool owns its chunks, and `used < slots` where a slot is taken.
        unsafe {
            let older = self.newest.and_then(|chunk| chunk.as_ref().older);
            let has_room = |chunk: &NonNull<Chunk>| chunk.as_ref().used < chunk.as_ref().slots;
            let mut chunk = match older.filter(has_room).or(self.newest.filter(has_room)) {
                Some(chunk) => chunk,
                None => self.add_chunk(allocator)?,
            };
            let slot = Self::slot(chunk, chunk.as_ref().used);
            chunk.as_mut().used += 1;
            set_poisoned(slot, size_of::<T>(), false);
            Ok(slot)
        }
    }

    /// Removes `hole` from the list of holes, which it must be in.
    unsafe fn unlink_hole(&mut self, hole: NonNull<T>) {
        // SAFETY: the neighbours of a hole are holes.
        unsafe {
            let FreeListLinks { previous, next } = Self::links(hole).read();
            Self::links(previous).as_mut().next = next;
            Self::links(next).as_mut().previous = previous;
            set_poisoned(hole, size_of::<T>(), false);
            if self.holes == Some(hole) {
                self.holes = (next != hole).then_some(next);
            }
        }
        self.hole_count -= 1;
    }

    /// Allocates a chunk. The first has one slot, and later ones stay a small fraction of the pool,
    /// because their unused slots add to the memory per key.
    fn add_chunk(&mut self, allocator: Allocator) -> Result<NonNull<Chunk>, OutOfMemory> {
        let held = self.bytes();
        let huge_from =
            if allocator.is_system() { T::SYSTEM_HUGE_PAGE_THRESHOLD } else { HUGE_PAGE_THRESHOLD };
        let slots = if held >= huge_from {
            Self::SLOTS_IN_HUGE_PAGE
        } else {
            // A quarter of the pool up to 2 KB, then an eighth up to 32 KB, then a 32nd.
            let share = (held / 4).min(2 << 10).max(held / 8).min(32 << 10).max(held / 32);
            (share / size_of::<T>()).max(1)
        };
        let layout = Self::layout(allocator, slots);
        let chunk = allocator.alloc(layout)?.cast::<Chunk>();
        // SAFETY: the block has room for the header, the padding and the slots.
        unsafe {
            chunk.write(Chunk { older: self.newest, slots: slots as u32, used: 0 });
            set_poisoned(Self::slot(chunk, 0), slots * size_of::<T>(), true);
        }
        (self.newest, self.bytes) = (Some(chunk), held + layout.size());
        Ok(chunk)
    }

    /// Frees the newest chunk. None of its slots may be used again.
    unsafe fn free_newest_chunk(&mut self, allocator: Allocator) {
        let chunk = self.newest.expect("there is a chunk to drop");
        // SAFETY: `add_chunk` allocated the block with this layout.
        unsafe {
            let Chunk { older, slots, .. } = chunk.read();
            let layout = Self::layout(allocator, slots as usize);
            set_poisoned(Self::slot(chunk, 0), slots as usize * size_of::<T>(), false);
            allocator.dealloc(chunk.cast(), layout);
            (self.newest, self.bytes) = (older, self.bytes - layout.size());
        }
    }

    /// The alignment of a chunk's slots, which is also the most bytes that precede them. It is a
    /// cache line, except that a chunk of under four slots uses the alignment of `T` to save
    /// memory.
    fn slot_alignment(slots: usize) -> usize {
        align_of::<T>().max(if slots < 4 { 0 } else { LINE })
    }

    fn layout(allocator: Allocator, slots: usize) -> Layout {
        let (size, align) = if slots == Self::SLOTS_IN_HUGE_PAGE && allocator.is_system() {
            (HUGE_PAGE, HUGE_PAGE)
        } else {
            (Self::slot_alignment(slots) + slots * size_of::<T>(), align_of::<Chunk>())
        };
        Layout::from_size_align(size, align).expect("a chunk is small")
    }

    unsafe fn slot(chunk: NonNull<Chunk>, index: u32) -> NonNull<T> {
        // SAFETY: the caller passes a live chunk, and one of its slots.
        unsafe {
            let slot_alignment = Self::slot_alignment(chunk.as_ref().slots as usize);
            chunk
                .byte_add(slot_alignment - chunk.addr().get() % slot_alignment)
                .cast::<T>()
                .add(index as usize)
        }
    }

    unsafe fn tag(slot: NonNull<T>) -> NonNull<usize> {
        // SAFETY: the caller passes a slot, and the tag lies within it.
        unsafe { slot.byte_add(T::TAG_OFFSET).cast() }
    }

    unsafe fn links(slot: NonNull<T>) -> NonNull<FreeListLinks<T>> {
        // SAFETY: the caller passes a slot, which has at least 64 bytes.
        unsafe { slot.byte_add(Self::LINKS_OFFSET).cast() }
    }
}
