//! Keys in bulk: ascending streams, which sets are read as, merged as, and built from.
//!
//! A stream's items are *bundles*. A multiset's are [`KeyCount`]s of equal keys, so their number does
//! not depend on the copies. A set's are [`BitmapWord`]s of bits, so close keys move 64 at a time.

// Each file uses only those below it.
mod merge;

mod buffer;
mod word_collector;

mod source;

mod item;

pub(crate) use buffer::{BUFFER_LEN, Buffer, LOOKAHEAD_LEN};
pub(crate) use item::{
    BitmapWord, KeyCount, SetOp, StreamItem, has_more_keys_than, key_counts_of, words_of,
    words_of_range,
};
pub(crate) use merge::Merge;
pub(crate) use source::{AscendingKeys, Source, Stream};
pub(crate) use word_collector::WordCollector;
