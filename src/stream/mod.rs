//! Sorted streams of keys, through which whole containers are read, merged and built.
//!
//! A set's stream has one of two types of item. A [`KeyCount`] is a key with its number of copies,
//! so the length of a multiset's stream does not depend on its copies. A [`BitmapWord`] is 64
//! consecutive values as bits, so the keys of a dense set move 64 at a time. A map or a board
//! streams its own entries through the same [`Source`] trait.

// Each group of files uses only those below it.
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
