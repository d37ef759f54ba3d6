//! What leaves have in common if the same code is the fastest for all of them.

/// For lanes, their lines of heads less two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shape(pub(super) u8);

impl Shape {
    /// That of keys that are far apart.
    pub(crate) const SHORT: Self = Self(0);
    /// That of lanes without tails.
    pub(super) const LONGEST: Self = Self(4);
    pub(crate) const BITMAP: Self = Self(7);
    /// No leaf's: it stands for leaves of many shapes.
    pub(crate) const MIXED: Self = Self(8);
    /// As `MIXED`, where most keys are so close that a query hits or misses one at random.
    pub(crate) const CLOSE: Self = Self(9);

    /// The one that suits a tree, from a sample of its leaves. One of them may be an exception.
    pub(crate) fn usual(sample: &[Self]) -> Self {
        let count = |shape: Self| sample.iter().filter(|&&other| other == shape).count();
        match sample.iter().take(2).find(|&&shape| count(shape) + 1 >= sample.len()) {
            Some(&shape) => shape,
            None if 2 * (count(Self::LONGEST) + count(Self::BITMAP)) > sample.len() => Self::CLOSE,
            None => Self::MIXED,
        }
    }
}
