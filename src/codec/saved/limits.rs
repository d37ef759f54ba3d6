//! The constants that the reader and the writer of blocks share.

/// The most distinct keys in a block.
pub(super) const BLOCK_KEYS: usize = 4096;

/// The most keys in a block with a column, which bounds the block's bytes. The writer always keeps
/// to it, and the reader enforces it for maps and boards.
pub(super) const COLUMN_KEYS: usize = 128;

/// The key encoding of a block whose keys are a bitmap. Any other value is the bits in each gap
/// between keys.
pub(super) const BITMAP: u8 = 0;

/// The most bytes that the writer gives to the gaps or the bitmap of a block.
pub(super) const PAYLOAD: usize = 368;
pub(super) const PAYLOAD_BITS: u64 = 8 * PAYLOAD as u64;
