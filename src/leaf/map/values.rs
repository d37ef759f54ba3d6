//! The value columns of a map leaf.

use crate::sys::simd::Isa;
use crate::sys::work::Work;

pub(crate) trait ValueColumn: Clone {
    type Value;
    const CAPACITY: usize;
    const ZEROED: Self;

    fn get(&self, i: usize) -> Self::Value;
    fn set(&mut self, i: usize, value: Self::Value);
    fn insert(&mut self, isa: impl Isa, i: usize, value: Self::Value);
    fn remove(&mut self, isa: impl Isa, i: usize);
}

/// `N` values of 64 bits, where `N` is a multiple of 8. The slots without a key hold anything.
#[derive(Clone)]
pub(crate) struct ValueArray<const N: usize>([i64; N]);

impl<const N: usize> ValueColumn for ValueArray<N> {
    type Value = u64;
    const CAPACITY: usize = N;
    const ZEROED: Self = Self([0; N]);

    #[inline(always)]
    fn get(&self, i: usize) -> u64 {
        self.0[i] as u64
    }

    #[inline(always)]
    fn set(&mut self, i: usize, value: u64) {
        self.0[i] = value as i64;
    }

    #[inline(always)]
    fn insert(&mut self, isa: impl Isa, i: usize, value: u64) {
        Work::Slot.record(N);
        isa.insert_i64(&mut self.0, i, value as i64);
    }

    #[inline(always)]
    fn remove(&mut self, isa: impl Isa, i: usize) {
        Work::Slot.record(N);
        isa.remove_i64(&mut self.0, i, 0);
    }
}

/// The column of a leaf whose entries have no values.
impl ValueColumn for () {
    type Value = ();
    const CAPACITY: usize = usize::MAX;
    const ZEROED: Self = ();

    fn get(&self, _: usize) {}
    fn set(&mut self, _: usize, (): ()) {}
    fn insert(&mut self, _: impl Isa, _: usize, (): ()) {}
    fn remove(&mut self, _: impl Isa, _: usize) {}
}
