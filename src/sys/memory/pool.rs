//! Memory for nodes of one type, which follows their number down as well as up.
//!
//! The slots form a stack that runs through a list of chunks. A freed slot becomes a *hole*, which
//! the next allocation takes. To shrink, the owner has the node on top moved into a hole; chunks
//! are returned as the top passes them. So no chunk is ever pinned by one last node.
//!
//! Invariants:
//! - Every chunk is full, except the one with the top and perhaps one empty chunk after it. That
//!   spare stays until the chunk before it is half empty, so that a set that hovers at a chunk's
//!   edge does not call the allocator all the time.
//! - Every slot below the top is a live `T` or a hole. The holes form a doubly linked list.

use std::alloc::Layout;
use std::marker::PhantomData;
use std::ptr::NonNull;

use super::allocator::{Allocator, OutOfMemory};
use super::poison::set_poisoned;
use super::system::HUGE_PAGE;

/// A type that a pool can tell from a hole. Its values are never dropped.
///
/// # Safety
/// At offset `TAG_OFFSET`, every value has an aligned and initialised `usize`. Whenever the pool is
/// called, that is not `usize::MAX`.
pub(crate) unsafe trait Pooled {
    const TAG_OFFSET: usize;
    /// Stands in for [`HUGE_PAGE_THRESHOLD`] with the system's allocator, which alone maps huge pages.
    const SYSTEM_HUGE_PAGE_THRESHOLD: usize = HUGE_PAGE_THRESHOLD;
}

/// A pool of this many bytes grows by chunks the size of a huge page.
const HUGE_PAGE_THRESHOLD: usize = 8 * HUGE_PAGE;

const LINE: usize = 64;

/// The tag of a hole.
const HOLE: usize = usize::MAX;

/// What a hole holds beside its tag.
struct FreeListLinks<T> {
    previous: Option<NonNull<T>>,
    next: Option<NonNull<T>>,
}

/// The record that starts a chunk. The slots follow at the next multiple of [`Pool::slot_alignment`].
///
/// But for a huge page, a chunk is asked for with only the record's alignment, and room to spare
/// for that of the slots: `malloc` is several times as fast as its aligned kin.
#[repr(align(16))]
struct Chunk {
    older: Option<NonNull<Chunk>>,
    slots: u32,
    used: u32,
}

/// The pool does not keep its allocator: the owner passes the same one to every call.
pub(crate) struct Pool<T> {
    newest: Option<NonNull<Chunk>>,
    holes: Option<NonNull<T>>,
    bytes: usize,
    owns: PhantomData<T>,
}

impl<T: Pooled> Pool<T> {
    pub(crate) const EMPTY: Self = Self { newest: None, holes: None, bytes: 0, owns: PhantomData };

    /// Where a hole keeps its `FreeListLinks`: clear of the tag.
    const LINKS_OFFSET: usize = {
        assert!(
            size_of::<T>() >= 64
                && align_of::<T>() >= size_of::<Chunk>()
                && T::TAG_OFFSET + 8 <= size_of::<T>()
        );
        if T::TAG_OFFSET < 16 { 16 } else { 0 }
    };
    const SLOTS_IN_HUGE_PAGE: usize = (HUGE_PAGE - LINE) / size_of::<T>();

    /// Every byte that the pool holds.
    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }

    /// Gives `value` a slot.
    ///
    /// # Safety
    /// `allocator` is the one that this pool has always been given. `value` does not unwind.
    #[inline(always)]
    pub(crate) unsafe fn alloc(
        &mut self,
        allocator: Allocator,
        value: impl FnOnce() -> T,
    ) -> Result<NonNull<T>, OutOfMemory> {
        // SAFETY: the caller's promise; the slot is vacant and has the layout of a `T`.
        unsafe {
            let slot = self.vacant_slot(allocator)?;
            slot.write(value());
            Ok(slot)
        }
    }

    /// Makes a hole of `slot`.
    ///
    /// # Safety
    /// `slot` is a live value of this pool, and is not used again.
    pub(crate) unsafe fn free(&mut self, slot: NonNull<T>) {
        // SAFETY: the slot is ours again, and the head of the list is a hole.
        unsafe {
            Self::tag(slot).write(HOLE);
            Self::links(slot).write(FreeListLinks { previous: None, next: self.holes });
            if let Some(next) = self.holes {
                Self::links(next).as_mut().previous = Some(slot);
            }
            set_poisoned(slot, size_of::<T>(), true);
            set_poisoned(Self::tag(slot), 8, false);
            set_poisoned(Self::links(slot), size_of::<FreeListLinks<T>>(), false);
        }
        self.holes = Some(slot);
    }

    /// Closes up to `limit` holes. When a value has to move for that, `moved(from, to)` is called
    /// while both places hold it, and must repoint whatever refers to `from`.
    ///
    /// # Safety
    /// As for `alloc`; no reference to a value of the pool is live; and `moved` does not unwind.
    pub(crate) unsafe fn compact(
        &mut self,
        allocator: Allocator,
        limit: usize,
        mut moved: impl FnMut(NonNull<T>, NonNull<T>),
    ) {
        for _ in 0..limit {
            let Some(hole) = self.holes else { return };
            // SAFETY: there is a hole, so the stack is not empty, and the newest chunk or the one
            // before it has the top. That slot is a hole or a value, as its tag tells.
            unsafe {
                let newest = self.newest.expect("a hole lies in a chunk");
                let mut chunk = match newest.as_ref() {
                    Chunk { used: 0, older: Some(older), .. } => *older,
                    _ => newest,
                };
                chunk.as_mut().used -= 1;
                let top = Self::slot(chunk, chunk.as_ref().used);
                if Self::tag(top).read() == HOLE {
                    self.unlink_hole(top);
                } else {
                    self.unlink_hole(hole);
                    hole.copy_from_nonoverlapping(top, 1);
                    moved(top, hole);
                }
                set_poisoned(top, size_of::<T>(), true);
                if chunk != newest && chunk.as_ref().used <= chunk.as_ref().slots / 2 {
                    self.free_newest_chunk(allocator);
                }
            }
        }
    }

    /// Returns all memory.
    ///
    /// # Safety
    /// As for `alloc`; and no value of the pool is used again.
    pub(crate) unsafe fn clear(&mut self, allocator: Allocator) {
        self.holes = None;
        while self.newest.is_some() {
            // SAFETY: the caller's promise.
            unsafe { self.free_newest_chunk(allocator) };
        }
    }

    /// How many values are live. It walks every chunk and hole.
    pub(crate) fn live_count(&self) -> usize {
        use std::iter::successors;
        // SAFETY: both lists link only memory that the pool owns.
        unsafe {
            let chunks = successors(self.newest, |chunk| chunk.as_ref().older);
            let holes = successors(self.holes, |&hole| Self::links(hole).as_ref().next);
            chunks.map(|chunk| chunk.as_ref().used as usize).sum::<usize>() - holes.count()
        }
    }

    /// Takes a hole, or else pushes a slot on the stack.
    unsafe fn vacant_slot(&mut self, allocator: Allocator) -> Result<NonNull<T>, OutOfMemory> {
        // SAFETY: the pool owns its chunks and holes, and `used < slots` where a slot is taken.
        unsafe {
            if let Some(hole) = self.holes {
                self.unlink_hole(hole);
                return Ok(hole);
            }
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

    /// Unlinks `hole`, which must be one.
    unsafe fn unlink_hole(&mut self, hole: NonNull<T>) {
        // SAFETY: the neighbours of a hole are holes.
        unsafe {
            let FreeListLinks { previous, next } = Self::links(hole).read();
            match previous {
                Some(previous) => Self::links(previous).as_mut().next = next,
                None => self.holes = next,
            }
            if let Some(next) = next {
                Self::links(next).as_mut().previous = previous;
            }
            set_poisoned(hole, size_of::<T>(), false);
        }
    }

    /// Chunks start at one slot and stay a small share of the pool, since their unused part counts
    /// against every key.
    fn add_chunk(&mut self, allocator: Allocator) -> Result<NonNull<Chunk>, OutOfMemory> {
        let held = self.bytes();
        let huge_from =
            if allocator.is_system() { T::SYSTEM_HUGE_PAGE_THRESHOLD } else { HUGE_PAGE_THRESHOLD };
        let slots = if held >= huge_from {
            Self::SLOTS_IN_HUGE_PAGE
        } else {
            let share = (held / 4).min(2 << 10).max(held / 8).min(32 << 10).max(held / 32);
            (share / size_of::<T>()).max(1)
        };
        let layout = Self::layout(allocator, slots);
        let chunk = allocator.alloc(layout)?.cast::<Chunk>();
        // SAFETY: the block has room for the record and, once aligned, the slots.
        unsafe {
            chunk.write(Chunk { older: self.newest, slots: slots as u32, used: 0 });
            set_poisoned(Self::slot(chunk, 0), slots * size_of::<T>(), true);
        }
        (self.newest, self.bytes) = (Some(chunk), held + layout.size());
        Ok(chunk)
    }

    /// Frees the newest chunk, of which nothing may be used again.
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

    /// The alignment of a chunk's slots, and so the bytes that it has besides them. It is a cache
    /// line, unless that would be dear for so few and they can do with less.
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
