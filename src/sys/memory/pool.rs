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
//! - Every slot below the top is a live value or a hole. The holes form a circular, doubly linked
//!   list. A slot of the top chunk joins that list at the back, so that the chunk tends to empty.

use std::alloc::Layout;
use std::ptr::NonNull;

use super::allocator::{Allocator, OutOfMemory};
use super::poison::set_poisoned;
use super::slot_layout::{HUGE_PAGE_THRESHOLD, SlotLayout};
use super::system::HUGE_PAGE;

const LINE: usize = 64;

/// The most bytes of slots in a chunk for [`Growth::Temporary`].
const TEMPORARY_CHUNK: usize = 64 << 10;

/// How long new slots are expected to be needed. Temporary ones come in small chunks, because a
/// huge page takes the kernel a few hundred microseconds to clear, and about as long to take back.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Growth {
    Lasting,
    Temporary,
}

/// The tag of a hole.
const HOLE: usize = usize::MAX;

type Slot = NonNull<u8>;

/// The links of the list of holes, which each hole stores besides its tag.
struct FreeListLinks {
    previous: Slot,
    next: Slot,
}

/// The header of a chunk. The slots start at the next multiple of [`slot_alignment`].
///
/// Except for a huge page, a chunk is allocated with only the header's alignment, plus padding to
/// align the slots by hand, because `malloc` is several times as fast as an aligned allocation.
#[repr(align(16))]
struct Chunk {
    older: Option<NonNull<Chunk>>,
    /// The size of the allocation.
    bytes: u32,
    slots: u16,
    used: u16,
}

/// A pool of values of one type.
///
/// To stay small, it stores neither its allocator nor the layout of its values. **Each of its
/// unsafe methods requires the same `allocator` and `layout` that the pool has always been given.**
pub(crate) struct Pool {
    newest: Option<NonNull<Chunk>>,
    /// The front of the list of holes.
    holes: Option<Slot>,
    hole_count: usize,
    bytes: usize,
}

impl Pool {
    pub(crate) const EMPTY: Self = Self { newest: None, holes: None, hole_count: 0, bytes: 0 };

    /// The bytes allocated, unused slots included.
    #[inline]
    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }

    #[inline]
    pub(crate) fn hole_count(&self) -> usize {
        self.hole_count
    }

    /// The number of live values. It walks every chunk.
    pub(crate) fn live_count(&self) -> usize {
        // SAFETY: the list links only chunks that the pool owns.
        unsafe {
            let chunks = std::iter::successors(self.newest, |chunk| chunk.as_ref().older);
            chunks.map(|chunk| usize::from(chunk.as_ref().used)).sum::<usize>() - self.hole_count
        }
    }

    /// Takes a hole, or else a new slot.
    ///
    /// # Safety
    /// The caller must store a value in the slot before it uses the pool again.
    pub(crate) unsafe fn alloc(
        &mut self,
        allocator: Allocator,
        layout: &SlotLayout,
    ) -> Result<Slot, OutOfMemory> {
        // SAFETY: the caller makes the same promises.
        unsafe {
            self.take_hole(layout)
                .map_or_else(|| self.push_slot(allocator, layout, Growth::Lasting), Ok)
        }
    }

    /// Takes a hole, if there is one.
    ///
    /// # Safety
    /// As for [`alloc`](Self::alloc).
    pub(crate) unsafe fn take_hole(&mut self, layout: &SlotLayout) -> Option<Slot> {
        // SAFETY: the front of the list is a hole.
        self.holes.inspect(|&hole| unsafe { self.unlink_hole(layout, hole) })
    }

    /// Makes holes until there are `count`.
    ///
    /// # Safety
    /// See [`Pool`].
    pub(crate) unsafe fn reserve(
        &mut self,
        allocator: Allocator,
        layout: &SlotLayout,
        count: usize,
        growth: Growth,
    ) -> Result<(), OutOfMemory> {
        while self.hole_count < count {
            // SAFETY: nothing uses the new slot.
            unsafe {
                self.push_slot(allocator, layout, growth).map(|slot| self.free(layout, slot))?
            };
        }
        Ok(())
    }

    /// Turns `slot` into a hole.
    ///
    /// # Safety
    /// `slot` must be a slot of this pool that is not a hole, and must not be used again.
    pub(crate) unsafe fn free(&mut self, layout: &SlotLayout, slot: Slot) {
        // SAFETY: the caller has given up the slot, and the list links only holes.
        unsafe {
            let next = self.holes.unwrap_or(slot);
            let previous = self.holes.map_or(slot, |front| links(layout, front).as_ref().previous);
            tag(layout, slot).write(HOLE);
            links(layout, slot).write(FreeListLinks { previous, next });
            links(layout, previous).as_mut().next = slot;
            links(layout, next).as_mut().previous = slot;
            set_poisoned(slot, layout.size, true);
            set_poisoned(tag(layout, slot), 8, false);
            set_poisoned(links(layout, slot), size_of::<FreeListLinks>(), false);

            let is_in_top_chunk = self.top_chunk().is_some_and(|chunk| {
                slot.addr().get().wrapping_sub(chunk.addr().get()) < chunk.as_ref().bytes as usize
            });
            self.holes = Some(if is_in_top_chunk { next } else { slot });
        }
        self.hole_count += 1;
    }

    /// The value that is `depth` slots below the top of the stack, if the top chunk has one there.
    /// A hole there is moved to the back of the list instead, so that it is reused last.
    ///
    /// # Safety
    /// See [`Pool`].
    #[inline]
    pub(crate) unsafe fn value_to_evacuate(
        &mut self,
        layout: &SlotLayout,
        depth: u16,
    ) -> Option<Slot> {
        let chunk = self.top_chunk()?;
        // SAFETY: a slot below the top is a hole or a value, and its tag says which.
        unsafe {
            let slot = slot(layout, chunk, (chunk.as_ref().used - 1).checked_sub(depth)?);
            if tag(layout, slot).read() != HOLE {
                return Some(slot);
            }
            self.unlink_hole(layout, slot);
            self.free(layout, slot);
        }
        None
    }

    /// Pops the top of the stack, which must not be empty. This may free a chunk.
    ///
    /// # Safety
    /// The top slot must be a hole, or a value that is not used again.
    #[inline]
    pub(crate) unsafe fn pop(&mut self, allocator: Allocator, layout: &SlotLayout) {
        let mut chunk = self.top_chunk().expect("the stack is not empty");
        // SAFETY: the top slot is a hole or a value, and its tag says which. A chunk that is newer
        // than the top's is empty.
        unsafe {
            chunk.as_mut().used -= 1;
            let top = slot(layout, chunk, chunk.as_ref().used);
            if tag(layout, top).read() == HOLE {
                self.unlink_hole(layout, top);
            }
            set_poisoned(top, layout.size, true);
            if self.newest != Some(chunk) && chunk.as_ref().used <= chunk.as_ref().slots / 2 {
                self.free_newest_chunk(allocator);
            }
        }
    }

    /// Pops the top of the stack if it is a hole, and returns whether it was.
    ///
    /// # Safety
    /// See [`Pool`].
    pub(crate) unsafe fn pop_hole(&mut self, allocator: Allocator, layout: &SlotLayout) -> bool {
        // SAFETY: only a hole is popped.
        unsafe {
            let is_hole = self.hole_count > 0 && self.value_to_evacuate(layout, 0).is_none();
            is_hole.then(|| self.pop(allocator, layout)).is_some()
        }
    }

    /// Frees every chunk.
    ///
    /// # Safety
    /// No value of the pool may be used again.
    pub(crate) unsafe fn clear(&mut self, allocator: Allocator) {
        (self.holes, self.hole_count) = (None, 0);
        while self.newest.is_some() {
            // SAFETY: the caller uses no value again.
            unsafe { self.free_newest_chunk(allocator) };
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

    /// Pushes a slot on the stack. The caller must make it a value or a hole.
    #[inline]
    unsafe fn push_slot(
        &mut self,
        allocator: Allocator,
        layout: &SlotLayout,
        growth: Growth,
    ) -> Result<Slot, OutOfMemory> {
        // SAFETY: the pool owns its chunks, and `used < slots` where a slot is taken.
        unsafe {
            let has_room = |chunk: &NonNull<Chunk>| chunk.as_ref().used < chunk.as_ref().slots;
            let mut chunk = match self.top_chunk() {
                Some(top) if has_room(&top) => top,
                _ => match self.newest.filter(has_room) {
                    Some(spare) => spare,
                    None => self.add_chunk(allocator, layout, growth)?,
                },
            };
            let slot = slot(layout, chunk, chunk.as_ref().used);
            chunk.as_mut().used += 1;
            set_poisoned(slot, layout.size, false);
            Ok(slot)
        }
    }

    /// Removes `hole` from the list of holes, which it must be in.
    unsafe fn unlink_hole(&mut self, layout: &SlotLayout, hole: Slot) {
        // SAFETY: the neighbours of a hole are holes.
        unsafe {
            let FreeListLinks { previous, next } = links(layout, hole).read();
            links(layout, previous).as_mut().next = next;
            links(layout, next).as_mut().previous = previous;
            set_poisoned(hole, layout.size, false);
            if self.holes == Some(hole) {
                self.holes = (next != hole).then_some(next);
            }
        }
        self.hole_count -= 1;
    }

    /// Allocates a chunk. The first has one slot, and later ones stay a small fraction of the pool,
    /// because their unused slots add to the memory per key.
    #[inline(never)]
    fn add_chunk(
        &mut self,
        allocator: Allocator,
        layout: &SlotLayout,
        growth: Growth,
    ) -> Result<NonNull<Chunk>, OutOfMemory> {
        let (held, is_system) = (self.bytes, allocator.is_system());
        let huge_from =
            if is_system { layout.system_huge_page_threshold } else { HUGE_PAGE_THRESHOLD };
        let is_huge = held >= huge_from && growth == Growth::Lasting;
        // A quarter of the pool up to 2 KB, then an eighth up to 32 KB, then a 32nd.
        let share = (held / 4).min(2 << 10).max(held / 8).min(32 << 10).max(held / 32);
        let slot_bytes = match growth {
            _ if is_huge => HUGE_PAGE - LINE,
            Growth::Lasting => share,
            Growth::Temporary => share.min(TEMPORARY_CHUNK),
        };
        let slots = (slot_bytes / layout.size).max(1) as u16;
        let bytes = match is_huge && is_system {
            true => HUGE_PAGE,
            false => slot_alignment(layout, slots) + usize::from(slots) * layout.size,
        };
        let chunk = allocator.alloc(chunk_layout(allocator, bytes))?.cast::<Chunk>();
        // SAFETY: the block has room for the header, the padding and the slots.
        unsafe {
            chunk.write(Chunk { older: self.newest, bytes: bytes as u32, slots, used: 0 });
            set_poisoned(slot(layout, chunk, 0), usize::from(slots) * layout.size, true);
        }
        (self.newest, self.bytes) = (Some(chunk), held + bytes);
        Ok(chunk)
    }

    /// Frees the newest chunk. None of its slots may be used again.
    unsafe fn free_newest_chunk(&mut self, allocator: Allocator) {
        let chunk = self.newest.expect("there is a chunk to drop");
        // SAFETY: `add_chunk` allocated the block with this layout.
        unsafe {
            let (older, bytes) = (chunk.as_ref().older, chunk.as_ref().bytes as usize);
            set_poisoned(chunk, bytes, false);
            allocator.dealloc(chunk.cast(), chunk_layout(allocator, bytes));
            (self.newest, self.bytes) = (older, self.bytes - bytes);
        }
    }
}

/// The alignment of a chunk's slots, which is also the most bytes that precede them. It is a cache
/// line, except that a chunk of under four slots uses the alignment of its values to save memory.
fn slot_alignment(layout: &SlotLayout, slots: u16) -> usize {
    layout.align.max(if slots < 4 { 0 } else { LINE })
}

fn chunk_layout(allocator: Allocator, bytes: usize) -> Layout {
    let is_huge_page = bytes == HUGE_PAGE && allocator.is_system();
    let align = if is_huge_page { HUGE_PAGE } else { align_of::<Chunk>() };
    Layout::from_size_align(bytes, align).expect("a chunk is small")
}

unsafe fn slot(layout: &SlotLayout, chunk: NonNull<Chunk>, index: u16) -> Slot {
    // SAFETY: the caller passes a live chunk, and one of its slots.
    unsafe {
        let alignment = slot_alignment(layout, chunk.as_ref().slots);
        let start = alignment - (chunk.addr().get() & (alignment - 1));
        chunk.cast::<u8>().add(start + usize::from(index) * layout.size)
    }
}

unsafe fn tag(layout: &SlotLayout, slot: Slot) -> NonNull<usize> {
    // SAFETY: the caller passes a slot, and the tag lies within it.
    unsafe { slot.add(layout.tag_offset).cast() }
}

unsafe fn links(layout: &SlotLayout, slot: Slot) -> NonNull<FreeListLinks> {
    // SAFETY: the caller passes a slot, which has at least 64 bytes.
    unsafe { slot.add(layout.links_offset).cast() }
}
