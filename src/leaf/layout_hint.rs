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

    /// The hint for a tree, from the layouts of a sample of its leaves. All but one of them must
    /// agree for the hint to name a layout.
    pub(crate) fn from_sample(sample: &[Self]) -> Self {
        let count = |layout: Self| sample.iter().filter(|&&other| other == layout).count();
        match sample.iter().take(2).find(|&&layout| count(layout) + 1 >= sample.len()) {
            Some(&layout) => layout,
            None if 2 * (count(Self::NO_TAILS) + count(Self::BITMAP)) > sample.len() => {
                Self::MIXED_DENSE
            }
            None => Self::MIXED,
        }
    }
}
