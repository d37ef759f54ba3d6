//! The four operations of set algebra, as a table that tests can loop over.

use crate::{Error, Set};

/// One operation, in its two versions and as a model.
pub(crate) struct Operation {
    pub(crate) to_new_set: fn(&Set, &Set) -> Result<Set, Error>,
    pub(crate) in_place: fn(&mut Set, &Set) -> Result<(), Error>,
    /// Given the copies of a key in the two operands, returns its copies in the result.
    pub(crate) copies: fn(u64, u64) -> u64,
}

pub(crate) const OPERATIONS: [Operation; 4] = [
    Operation { to_new_set: Set::union, in_place: Set::union_with, copies: u64::max },
    Operation { to_new_set: Set::intersection, in_place: Set::intersect_with, copies: u64::min },
    Operation { to_new_set: Set::difference, in_place: Set::subtract, copies: u64::saturating_sub },
    Operation {
        to_new_set: Set::symmetric_difference,
        in_place: Set::symmetric_difference_with,
        copies: u64::abs_diff,
    },
];
