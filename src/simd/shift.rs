//! Opening and closing gaps in a few lines, for any vector width.
//!
//! Both rewrite every byte, choosing between the byte and its neighbour by a mask. `memmove`
//! would touch half as much, but its branches depend on the position, which the CPU learns only
//! after the leaf arrives from memory: each misprediction there stalls the calls that follow.

use std::hint::select_unpredictable;

use super::{Gap, LINE, Line, MAX_BYTES, mask_from};

/// A register of bytes. Every method needs the CPU to have the instructions of the implementor.
pub(super) trait Vector: Copy {
    /// Reads `size_of::<Self>()` bytes at any alignment.
    #[inline(always)]
    unsafe fn load(source: *const u8) -> Self {
        // SAFETY: the caller vouches for the bytes.
        unsafe { source.cast::<Self>().read_unaligned() }
    }

    /// Writes `size_of::<Self>()` bytes at any alignment.
    #[inline(always)]
    unsafe fn store(self, target: *mut u8) {
        // SAFETY: the caller vouches for the bytes.
        unsafe { target.cast::<Self>().write_unaligned(self) }
    }

    /// The bytes of `moved` where `mask` is 0xFF, and those of `self` where it is 0.
    unsafe fn blend(self, moved: Self, mask: Self) -> Self;
    /// Moves every byte up by at most 8 places. The lowest are left with any content.
    unsafe fn bytes_up(self, by: usize) -> Self;
    /// Moves every byte down by at most 8 places. The highest are left with any content.
    unsafe fn bytes_down(self, by: usize) -> Self;
}

/// Replaces each byte from a gap onward with its neighbour `by` places below (`UP`) or above. The
/// first gap is for the first `split` lines, but at least two, and the second for the rest.
///
/// # Safety
/// The CPU has the instructions of `V`.
#[inline(always)]
pub(super) unsafe fn shift<V: Vector, const UP: bool>(
    lines: &mut [Line],
    split: usize,
    gaps: [Gap; 2],
) {
    let bytes = lines.as_flattened_mut();
    assert!(!bytes.is_empty() && bytes.len() <= MAX_BYTES && gaps[0].by <= 8 && gaps[1].by <= 8);
    let (start, width, last) = (bytes.as_mut_ptr(), size_of::<V>(), bytes.len() - size_of::<V>());
    let plan = |Gap { at, by }| {
        (if UP { start.wrapping_sub(by) } else { start.wrapping_add(by) }, mask_from(at).as_ptr())
    };
    let (first, second) = (plan(gaps[0]), plan(gaps[1]));

    // SAFETY: each `offset` is a multiple of `width` and at most `last`, so a vector there lies
    // within `bytes` and either mask. A neighbour is loaded from memory only where a whole vector,
    // which is wider than `by`, lies on that side; the vector at the edge shifts in its register.
    unsafe {
        let (mut source, mut mask) = if UP { second } else { first };
        // A constant bound, so that the loop unrolls.
        for done in (0..MAX_BYTES).step_by(width) {
            let offset = if UP { last - done } else { done };
            let is_first = offset / LINE < split.max(2);
            if done % LINE == 0 {
                let (is_past, next) = if UP { (is_first, first) } else { (!is_first, second) };
                source = select_unpredictable(is_past, next.0, source);
                mask = select_unpredictable(is_past, next.1, mask);
            }
            if done == last {
                let edge = V::load(start.add(offset));
                let by = if UP {
                    gaps[0].by
                } else {
                    select_unpredictable(is_first, gaps[0].by, gaps[1].by)
                };
                let neighbours = if UP { edge.bytes_up(by) } else { edge.bytes_down(by) };
                return rewrite(start.add(offset), neighbours, mask.add(offset));
            }
            rewrite(start.add(offset), V::load(source.wrapping_add(offset)), mask.add(offset));
        }
    }
}

/// Blends `moved` into the vector at `target`, by the mask at `mask`.
#[inline(always)]
unsafe fn rewrite<V: Vector>(target: *mut u8, moved: V, mask: *const u8) {
    // SAFETY: the caller vouches for the CPU, and for a whole vector at each pointer.
    unsafe { V::load(target).blend(moved, V::load(mask)).store(target) }
}
