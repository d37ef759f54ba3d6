//! The argument and the result of a conditional insert.

/// When [`BoardOf::insert_if`](crate::BoardOf::insert_if) sets a member's score.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Condition {
    /// In every case.
    Always,
    /// If the member is not on the board, like Redis's `NX`.
    New,
    /// If the member is on the board, like `XX`.
    Present,
    /// If the member is new, or the score is greater than its old one, like `GT`.
    Greater,
    /// If the member is new, or the score is less than its old one, like `LT`.
    Less,
    /// If the member is on the board, and the score is greater than its old one, like `XX GT`.
    PresentAndGreater,
    /// If the member is on the board, and the score is less than its old one, like `XX LT`.
    PresentAndLess,
}

impl Condition {
    pub(super) fn holds(self, old: Option<u64>, new: u64) -> bool {
        match self {
            Self::Always => true,
            Self::New => old.is_none(),
            Self::Present => old.is_some(),
            Self::Greater => old.is_none_or(|old| new > old),
            Self::Less => old.is_none_or(|old| new < old),
            Self::PresentAndGreater => old.is_some_and(|old| new > old),
            Self::PresentAndLess => old.is_some_and(|old| new < old),
        }
    }
}

/// What [`BoardOf::insert_if`](crate::BoardOf::insert_if) did.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Outcome {
    /// The condition did not hold, or the member already had the score.
    Unchanged,
    /// The member was added.
    Added,
    /// The member's score was changed.
    Changed,
}
