//! What leaves have in common if the same code is the fastest for all of them.

/// For lanes, their lines of heads less two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LayoutHint(pub(super) u8);

impl LayoutHint {
    /// That of keys that are far apart.
    pub(crate) const TWO_HEAD_LINES: Self = Self(0);
    /// That of lanes without tails.
    pub(super) const NO_TAILS: Self = Self(4);
    pub(crate) const BITMAP: Self = Self(7);
    /// No leaf's: it stands for leaves of many shapes.
    pub(crate) const MIXED: Self = Self(8);
    /// As `MIXED`, where most keys are so close that a query hits or misses one at random.
    pub(crate) const MIXED_DENSE: Self = Self(9);

    /// The one that suits a tree, from a sample of its leaves. One of them may be an exception.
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
