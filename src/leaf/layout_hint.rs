//! A guess at the layout of the leaf that an operation will meet.

/// Either the layout of one leaf, or the layout that nearly all leaves of a tree have. Code that is
/// specialised for a layout is the fastest on it.
///
/// For a packed array, the number is its lines of heads, less two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LayoutHint(pub(super) u8);

impl LayoutHint {
    /// A packed array with two lines of heads, as keys that are far apart have.
    pub(crate) const TWO_HEAD_LINES: Self = Self(0);
    pub(super) const THREE_HEAD_LINES: Self = Self(1);
    pub(super) const FOUR_HEAD_LINES: Self = Self(2);
    /// A packed array of 16-bit offsets, which are all head.
    pub(super) const NO_TAILS: Self = Self(4);
    pub(crate) const BITMAP: Self = Self(7);
    /// Leaves of many layouts, or of an unknown one.
    pub(crate) const MIXED: Self = Self(8);
    /// Leaves of many layouts, most of them so dense that it is unpredictable whether a query hits
    /// a key. A branchless search is then the faster.
    pub(crate) const MIXED_DENSE: Self = Self(9);
}

/// How many keys are in leaves of each layout.
#[derive(Default)]
pub(crate) struct LayoutHistogram([u64; 8]);

impl LayoutHistogram {
    #[inline(always)]
    pub(crate) fn add(&mut self, layout: LayoutHint, keys: u64) {
        self.0[usize::from(layout.0 % 8)] += keys;
    }

    /// The hint for a tree of such leaves. It names a layout that has 15 keys in 16.
    pub(crate) fn hint(&self) -> LayoutHint {
        let total: u64 = self.0.iter().sum();
        let keys = |layout: LayoutHint| self.0[usize::from(layout.0)];
        match (0..8).map(LayoutHint).find(|&layout| keys(layout) >= total - total / 16) {
            Some(layout) => layout,
            None if keys(LayoutHint::NO_TAILS) + keys(LayoutHint::BITMAP) > total / 2 => {
                LayoutHint::MIXED_DENSE
            }
            None => LayoutHint::MIXED,
        }
    }
}
