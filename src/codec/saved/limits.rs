//! The constants that the reader and the writer of blocks share.

/// The most distinct keys in a block.
pub(super) const BLOCK_KEYS: usize = 4096;

/// The most that are written to a block with a column, and that are read from one of a map.
/// It bounds a block's bytes.
pub(super) const COLUMN_KEYS: usize = 128;

/// The coding of a block whose keys are a bitmap. Any other is the width of its gaps.
pub(super) const BITMAP: u8 = 0;
