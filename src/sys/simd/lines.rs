//! Cache lines, the unit in which leaves are laid out and vector code works on them.

/// The bytes in a cache line.
pub(crate) const LINE: usize = 64;

/// The lines in a leaf's key block, and the most that the gap operations of an `Isa` take.
pub(crate) const MAX_LINES: usize = 6;

/// The bytes in the header of a key block, which a vector compare of its first line must skip.
pub(crate) const HEADER: usize = 16;

pub(crate) type Line = [u8; LINE];

/// The bytes in [`MAX_LINES`] lines.
pub(super) const MAX_BYTES: usize = MAX_LINES * LINE;

/// A mask whose bytes are 0 before position `at`, and 0xFF from there on.
#[inline(always)]
pub(crate) fn mask_from(at: usize) -> &'static [u8; MAX_BYTES] {
    static STEP: [[u8; MAX_BYTES]; 2] = [[0; MAX_BYTES], [0xFF; MAX_BYTES]];
    assert!(at <= MAX_BYTES);
    STEP.as_flattened()[MAX_BYTES - at..].first_chunk().expect("the second half is left")
}
