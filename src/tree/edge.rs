//! Whether a node is the first or last of its level, where it may be nearly empty.

use super::{Inner, Kind};
use crate::leaf::Leaf;

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) left: bool,
    pub(super) right: bool,
}

impl Edge {
    pub(super) const ROOT: Self = Self { left: true, right: true };

    /// The edges of child `i` of `parent`, which has these.
    #[inline(always)]
    pub(super) fn of_child<K: Kind>(self, parent: &Inner<K>, i: usize) -> Self {
        Self { left: self.left && i == 0, right: self.right && !parent.has_child(i + 1) }
    }

    #[inline(always)]
    pub(super) fn any(self) -> bool {
        self.left || self.right
    }

    #[inline(always)]
    pub(super) fn min_children<K: Kind>(self) -> usize {
        if self.any() { 2 } else { Inner::<K>::MIN }
    }

    #[inline(always)]
    pub(super) fn min_entries<K: Kind>(self) -> usize {
        if self.any() { 1 } else { K::Leaf::MIN }
    }
}
