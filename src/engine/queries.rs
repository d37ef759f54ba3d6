//! What can be asked of a set's keys, however they are held.

use crate::leaf::Run;
use crate::memory::Slot;
use crate::tree::Query;

/// How many runs [`Queries::runs`] reads at a time.
pub(crate) const RUNS: usize = 128;

/// Each method is that of [`Tree`](crate::tree::Tree).
pub(crate) trait Queries {
    fn len(&self) -> u64;
    fn check(&self) -> bool;

    fn count(&self, key: u64) -> u64;
    fn rank(&self, key: u64) -> u64;
    fn select(&self, rank: u64) -> Option<u64>;
    fn floor(&self, key: u64) -> Option<u64>;
    fn ceiling(&self, key: u64) -> Option<u64>;
    fn select_absent(&self, rank: u64) -> Option<u64>;
    fn answer(&self, query: Query, values: &mut [u64]) -> u64;
    fn slice(&self, rank: u64, out: &[Slot<u64>]) -> usize;
    fn runs(&self, rank: u64, out: &mut [Run; RUNS]) -> usize;

    #[cfg(test)]
    fn nodes(&self) -> usize {
        0
    }
}
