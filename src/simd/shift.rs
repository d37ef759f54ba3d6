//! [`Isa::open`](super::Isa::open) and [`Isa::close`](super::Isa::close) for any vector width.
//!
//! Both rewrite every byte, choosing between the byte and its neighbour by a mask. `memmove`
//! would touch half as much, but its branches depend on the position, which the CPU learns only
//! after the leaf arrives from memory: each misprediction there stalls the calls that follow.

use super::{LINE, Line, MAX_LINES};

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

const MAX_BYTES: usize = MAX_LINES * LINE;

/// Zeros, then ones. A window into it is the mask of the bytes from some position onward.
static STEP: [[u8; MAX_BYTES]; 2] = [[0; MAX_BYTES], [0xFF; MAX_BYTES]];

/// Replaces each byte from `at` onward with its neighbour `by` places below (`UP`) or above.
///
/// # Safety
/// The CPU has the instructions of `V`.
#[inline(always)]
pub(super) unsafe fn shift<V: Vector, const UP: bool>(lines: &mut [Line], at: usize, by: usize) {
    let bytes = lines.as_flattened_mut();
    assert!(!bytes.is_empty() && bytes.len() <= MAX_BYTES && at <= MAX_BYTES && by <= 8);
    let mask = STEP.as_flattened().as_ptr().wrapping_add(MAX_BYTES - at);
    let (start, width, last) = (bytes.as_mut_ptr(), size_of::<V>(), bytes.len() - size_of::<V>());

    // SAFETY: each `offset` is a multiple of `width` and at most `last`, so a vector there lies
    // within `bytes` and `mask`. A neighbour is loaded from memory only where a whole vector,
    // which is wider than `by`, lies on that side; the vector at the edge shifts in its register.
    unsafe {
        // A constant bound, so that the loop unrolls.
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

/// Blends `moved` into the vector at `target`, by the mask at `mask`.
#[inline(always)]
unsafe fn rewrite<V: Vector>(target: *mut u8, moved: V, mask: *const u8) {
    // SAFETY: the caller vouches for the CPU, and for a whole vector at each pointer.
    unsafe { V::load(target).blend(moved, V::load(mask)).store(target) }
}
