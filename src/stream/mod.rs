//! Keys in bulk: ascending streams, which sets are read as, merged as, and built from.
//!
//! A stream's items are *bundles*. A multiset's are [`Run`]s of equal keys, so their number does
//! not depend on the copies. A set's are [`Word`]s of bits, so close keys move 64 at a time.

// Each file uses only those below it.
mod merge;

mod buffer;
mod collect;

mod source;

mod bundle;

pub(crate) use buffer::{BUFFERED, Buffer, LOOKAHEAD};
pub(crate) use bundle::{Bundle, Op, Run, Word, outnumber, runs_of, words_in, words_of};
pub(crate) use collect::Collector;
pub(crate) use merge::Merge;
pub(crate) use source::{Ascending, Source, Stream};
