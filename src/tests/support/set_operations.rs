//! The four operations of set algebra, as a table that tests can loop over.

use crate::{Error, Set};

/// One operation: as a new set, in place, and on the copies of one key.
pub(crate) struct Operation {
    pub(crate) make: fn(&Set, &Set) -> Result<Set, Error>,
    pub(crate) change: fn(&mut Set, &Set) -> Result<(), Error>,
    pub(crate) copies: fn(u64, u64) -> u64,
}

pub(crate) const OPERATIONS: [Operation; 4] = [
    Operation { make: Set::union, change: Set::union_with, copies: u64::max },
    Operation { make: Set::intersection, change: Set::intersect_with, copies: u64::min },
    Operation { make: Set::difference, change: Set::subtract, copies: u64::saturating_sub },
    Operation {
        make: Set::symmetric_difference,
        change: Set::symmetric_difference_with,
        copies: u64::abs_diff,
    },
];
