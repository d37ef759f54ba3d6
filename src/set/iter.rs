//! The set's iterators.

use std::ops::RangeBounds;

use super::Set;
use crate::shared::{Cursor, Sliced, impl_iterator};

/// The keys of a [`Set`], or of a range of it, in ascending order.
#[derive(Clone, Debug)]
pub struct Iter<'a> {
    container: &'a Set,
    cursor: Cursor<u64, 256>,
}

/// The keys of a [`Set`] that it has consumed, in ascending order.
#[derive(Debug)]
pub struct IntoIter {
    container: Set,
    cursor: Cursor<u64, 256>,
}

impl_iterator!(Set => u64);

impl Set {
    /// The keys in ascending order. `nth` and `count` take no longer for skipping many.
    pub fn iter(&self) -> Iter<'_> {
        Iter { container: self, cursor: Cursor::new(0..self.len()) }
    }

    /// The keys in `range`, in ascending order. A reversed range is empty.
    pub fn range(&self, range: impl RangeBounds<u64>) -> Iter<'_> {
        Iter { container: self, cursor: Cursor::new(self.ranks_of(range)) }
    }
}

impl Sliced for Set {
    type Item = u64;

    fn slice_into(&self, rank: u64, out: &mut [u64]) -> usize {
        self.slice(rank, out)
    }
}
