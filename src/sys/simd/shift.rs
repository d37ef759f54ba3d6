//! Opening and closing gaps in a few cache lines, for any width of vector.
//!
//! These functions rewrite every byte, choosing between the byte and its neighbour with a mask.
//! `memmove` would touch half as many bytes, but its branches depend on the position, which the CPU
//! learns only after the leaf has arrived from memory. Each misprediction there would also stall
//! the calls that follow.

use super::columns::{ColumnLayout, entry_code};
use super::lines::{LINE, Line, MAX_BYTES, MAX_LINES, mask_from};

/// A vector register, seen as bytes. Each method may be called only on a CPU that has the
/// instructions of the implementing type.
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
    /// The bytes of `moved` where the signed byte of `entry_codes` is above `entry_code`, and those
    /// of `self` elsewhere.
    unsafe fn blend_above(self, moved: Self, entry_codes: Self, entry_code: i8) -> Self;
    /// Moves every byte up by `by` places, at most 8. The lowest `by` bytes may then hold anything.
    unsafe fn bytes_up(self, by: usize) -> Self;
    /// Moves every byte down by `by` places, at most 8. The highest `by` bytes may then hold
    /// anything.
    unsafe fn bytes_down(self, by: usize) -> Self;
}

/// Replaces each byte from `at` onward with its neighbour `by` places below (`UP`) or above.
///
/// # Safety
/// The CPU has the instructions of `V`.
#[inline(always)]
pub(super) unsafe fn shift<V: Vector, const UP: bool>(lines: &mut [Line], at: usize, by: usize) {
    let bytes = lines.as_flattened_mut();
    assert!(!bytes.is_empty() && bytes.len() <= MAX_BYTES && by <= 8);
    let mask = mask_from(at).as_ptr();
    let (start, width, last) = (bytes.as_mut_ptr(), size_of::<V>(), bytes.len() - size_of::<V>());

    // SAFETY: each `offset` is a multiple of `width` and at most `last`, so a vector there lies
    // within `bytes` and `mask`. A neighbour is loaded from memory only where a whole vector,
    // which is wider than `by`, lies on that side; the vector at the edge shifts in its register.
    unsafe {
        // The bound is a constant, so that the compiler unrolls the loop.
        for done in (0..MAX_BYTES - width).step_by(width) {
            if done == last {
                break;
            }
            let offset = if UP { last - done } else { done };
            let neighbours = V::load(start.add(if UP { offset - by } else { offset + by }));
            rewrite(start.add(offset), neighbours, mask.add(offset));
        }
        if UP {
            rewrite(start, V::load(start).bytes_up(by), mask);
        } else {
            rewrite(start.add(last), V::load(start.add(last)).bytes_down(by), mask.add(last));
        }
    }
}

/// Moves the entries from `i` on by one place, up or down, in both columns of a packed array.
///
/// # Safety
/// The CPU has the instructions of `V`.
#[inline(always)]
pub(super) unsafe fn shift_entries<V: Vector, const UP: bool>(
    lines: &mut [Line; MAX_LINES],
    columns: &ColumnLayout,
    i: usize,
) {
    let (start, entry_codes) =
        (lines.as_mut_ptr().cast::<u8>(), columns.entry_codes.as_ptr().cast::<u8>());
    let last = MAX_BYTES - size_of::<V>();
    for done in (0..MAX_BYTES).step_by(size_of::<V>()) {
        let offset = if UP { last - done } else { done };
        // The first two lines are always heads.
        let by = if offset < 2 * LINE { 2 } else { columns.widths[offset / LINE].into() };
        // SAFETY: `offset` is a multiple of the vector's size and at most `last`, and there is a
        // code for each byte. `by` is at most 8, and a neighbour is loaded from memory only where a
        // whole vector lies on that side.
        unsafe {
            let old = V::load(start.add(offset));
            let moved = match (UP, done == last) {
                (true, true) => old.bytes_up(by),
                (false, true) => old.bytes_down(by),
                (true, false) => V::load(start.add(offset - by)),
                (false, false) => V::load(start.add(offset + by)),
            };
            let new = old.blend_above(
                moved,
                V::load(entry_codes.add(offset)),
                entry_code(i).wrapping_sub(1),
            );
            new.store(start.add(offset));
        }
    }
}

/// Blends `moved` into the vector at `target`, by the mask at `mask`.
#[inline(always)]
unsafe fn rewrite<V: Vector>(target: *mut u8, moved: V, mask: *const u8) {
    // SAFETY: the caller vouches for the CPU, and for a whole vector at each pointer.
    unsafe { V::load(target).blend(moved, V::load(mask)).store(target) }
}
