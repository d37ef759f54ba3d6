//! Single operations on a leaf, for the code that is compiled only once. Each enters the code for
//! the CPU's instruction set, and means what the method of that name on [`Leaf`] does.

use super::config::{EntryOf, TreeConfig, with_isa};
use crate::leaf::{InsertOutcome, LayoutHint, Leaf, RemoveOutcome};

#[inline(never)]
pub(super) fn key_at<C: TreeConfig>(isa: C::Isa, leaf: &C::Leaf, index: usize) -> C::Key {
    with_isa!(isa, |isa| leaf.key_at(isa, LayoutHint::MIXED, index))
}

#[inline(never)]
pub(super) fn position<C: TreeConfig>(isa: C::Isa, leaf: &C::Leaf, key: C::Key) -> usize {
    with_isa!(isa, |isa| leaf.position(isa, LayoutHint::MIXED, key))
}

#[inline(never)]
pub(super) fn insert<C: TreeConfig>(
    isa: C::Isa,
    leaf: &mut C::Leaf,
    entry: EntryOf<C>,
) -> InsertOutcome {
    with_isa!(isa, |isa| leaf.insert(isa, LayoutHint::MIXED, entry))
}

#[inline(never)]
pub(super) fn remove<C: TreeConfig>(
    isa: C::Isa,
    leaf: &mut C::Leaf,
    entry: EntryOf<C>,
) -> RemoveOutcome {
    with_isa!(isa, |isa| leaf.remove(isa, LayoutHint::MIXED, entry))
}
