//! Section 2, "Indexing": keys stay where they were put, and one word holds their order.

/// `KEY`, `INDEX` and `bKEY`. `A` is an array of at most 16 keys.
#[derive(Clone)]
#[repr(C)]
pub(super) struct Slots<A> {
    /// `INDEX`: field `i`, of four bits, is the slot of the key of rank `i`.
    index: u64,
    /// `bKEY`: a one for each free slot.
    vacant: u16,
    len: u8,
    /// `KEY`, in no order.
    key: A,
}

/// Ones in the first `i` fields of `INDEX`, for `i` below 16.
#[inline(always)]
fn fields(i: usize) -> u64 {
    super::low(4 * i as u32)
}

impl<A: Default + AsRef<[u64]> + AsMut<[u64]>> Slots<A> {
    #[inline(always)]
    pub(super) fn new(sorted: &[u64]) -> Self {
        let mut key = A::default();
        key.as_mut()[..sorted.len()].copy_from_slice(sorted);
        let all = super::low(key.as_ref().len() as u32);
        let vacant = (all & !super::low(sorted.len() as u32)) as u16;
        Self { index: 0xFEDC_BA98_7654_3210, vacant, len: sorted.len() as u8, key }
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.len.into()
    }

    #[inline(always)]
    fn slot(&self, i: usize) -> usize {
        (self.index >> (4 * i)) as usize % self.key.as_ref().len()
    }

    /// The key of rank `i`. Past the last rank it is some stale key.
    #[inline(always)]
    pub(super) fn select(&self, i: usize) -> u64 {
        self.key.as_ref()[self.slot(i)]
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, i: usize, x: u64) {
        let slot = self.vacant.trailing_zeros();
        self.key.as_mut()[slot as usize] = x;
        self.vacant &= !(1 << slot);
        self.index =
            (self.index & fields(i)) | u64::from(slot) << (4 * i) | (self.index & !fields(i)) << 4;
        self.len += 1;
    }

    #[inline(always)]
    pub(super) fn remove(&mut self, i: usize) {
        self.vacant |= 1 << self.slot(i);
        self.index = (self.index & fields(i)) | (self.index >> 4 & !fields(i));
        self.len -= 1;
    }

    /// Whether the free slots are exactly those that `INDEX` does not name.
    pub(super) fn check(&self) -> bool {
        let named = (0..self.len()).fold(0, |named, i| named | 1 << self.slot(i));
        u64::from(self.vacant) == super::low(self.key.as_ref().len() as u32) & !named
            && named.count_ones() as usize == self.len()
    }
}
