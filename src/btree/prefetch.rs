//! Overlapping the cache misses of an update with the work before it.

use super::config::{TreeConfig, with_isa};
use super::store::{Inner, NodeRef};
use super::tree::Tree;
use crate::sys::simd::{Isa, LINE, prefetch};

/// The number of updates between two rounds of prefetches.
const GROUP: usize = 3;

/// Calls `update` with each of `keys` in order, until it fails. Before each few, it calls
/// `look_ahead` with the two groups of keys after them, for [`Tree::prefetch_paths`].
#[inline(always)]
pub(crate) fn update_each<T, E>(
    container: &mut T,
    keys: &[u64],
    look_ahead: impl Fn(&T, [&[u64]; 2]),
    mut update: impl FnMut(&mut T, u64) -> Result<(), E>,
) -> Result<(), E> {
    let (mut groups, mut ahead) = (keys.chunks(GROUP), [&[][..]; 2]);
    for _ in 0..groups.len() + ahead.len() {
        let group = ahead[0];
        ahead = [ahead[1], groups.next().unwrap_or_default()];
        look_ahead(container, ahead);
        group.iter().try_for_each(|&key| update(container, key))?;
    }
    Ok(())
}

impl<C: TreeConfig> Tree<C> {
    /// Starts loading the first line of the leaf of `key`, for an update that follows very soon.
    /// Loading more would delay the misses in between.
    #[inline(always)]
    pub(crate) fn prefetch_leaf(&self, key: C::Key) {
        if self.hints.prefetches {
            with_isa!(self.isa, |isa| _ =
                self.leaf_for(isa, key).inspect(|&leaf| prefetch(leaf, LINE)));
        }
    }

    /// Starts loading the leaves of the `near` keys, and the parents of the leaves of the `far`
    /// ones. It does nothing in a tree that fits the cache, or without vector instructions.
    pub(crate) fn prefetch_paths(&self, [near, far]: [&[C::Key]; 2]) {
        if !self.hints.is_large {
            return;
        }
        with_isa!(self.isa, |isa| {
            if !isa.has_vectors() {
                return;
            }
            let height = self.height();
            for (keys, levels, bytes) in [
                (near, height, size_of::<C::Leaf>()),
                (far, height.saturating_sub(1), size_of::<Inner<C>>()),
            ] {
                for &key in keys {
                    let mut link = &self.root;
                    for _ in 0..levels {
                        let NodeRef::Inner(inner) = link.get() else { break };
                        inner.prefetch();
                        link = inner.child(inner.child_for(isa, key));
                    }
                    link.prefetch(bytes);
                }
            }
        })
    }
}
