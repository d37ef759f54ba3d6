//! What the handle of a map or a board points to: its options, and its one or two tables.

use super::dyn_tree::{DynMapTree, DynTree, entries_of, new_map_tree, new_score_tree};
use super::set::ContainerConfig;
use crate::api::key::KeyType;
use crate::btree::InsertError;
use crate::leaf::{Entry, KeyValue, Standing};
use crate::stream::{Buffer, Source};
use crate::sys::memory::{Allocator, Boxed, HasAllocator, OutOfMemory};

/// A board is a map from member to score, which also has an order: the same entries, by score.
pub(crate) struct Tables {
    pub(crate) values: Boxed<dyn DynMapTree>,
    order: Option<Boxed<dyn DynTree<Standing>>>,
    config: ContainerConfig,
}

#[allow(unsafe_code)]
// SAFETY: the methods keep the allocator, and no other module replaces the tables within their box.
unsafe impl HasAllocator for Tables {
    fn allocator(&self) -> Allocator {
        self.config.allocator
    }
}

impl Tables {
    pub(crate) fn new(config: ContainerConfig, is_board: bool) -> Result<Boxed<Self>, OutOfMemory> {
        let order = is_board.then(|| new_score_tree(config)).transpose()?;
        Boxed::new(Self { values: new_map_tree(config)?, order, config })
    }

    /// Full nodes that hold the entries of `source`. A board sorts a list of them for its order.
    pub(crate) fn build(
        config: ContainerConfig,
        is_board: bool,
        source: &mut dyn Source<KeyValue>,
    ) -> Result<Boxed<Self>, InsertError> {
        let mut tables = Self::new(config, is_board)?;
        let Self { values, order, .. } = &mut *tables;
        values.build(source)?;
        if let Some(order) = order {
            let mut all =
                config.allocator.vec(values.len().try_into().map_err(|_| OutOfMemory)?)?;
            all.extend(Buffer::new(entries_of(&**values)).map(|pair| Standing::of(pair).key()));
            all.sort_unstable();
            order.build(&mut all.iter().map(|&key| Standing::one(key)))?;
        }
        Ok(tables)
    }

    /// Empty tables like these.
    pub(crate) fn emptied(&self) -> Result<Boxed<Self>, OutOfMemory> {
        Self::new(self.config, self.is_board())
    }

    pub(crate) fn try_clone(&self) -> Result<Boxed<Self>, InsertError> {
        let mut copy = self.emptied()?;
        copy.values.build(&mut entries_of(&*self.values))?;
        if let Some((copy, order)) = copy.order.as_mut().zip(self.order.as_ref()) {
            copy.build(&mut entries_of(&**order))?;
        }
        Ok(copy)
    }

    pub(crate) fn config(&self) -> ContainerConfig {
        self.config
    }

    pub(crate) fn is_board(&self) -> bool {
        self.order.is_some()
    }

    /// A board's.
    #[inline(always)]
    pub(crate) fn order(&self) -> &dyn DynTree<Standing> {
        &**self.order.as_ref().expect("a board has an order")
    }

    #[inline(always)]
    pub(crate) fn order_mut(&mut self) -> &mut dyn DynTree<Standing> {
        &mut **self.order.as_mut().expect("a board has an order")
    }

    /// The entries by key, or by member.
    #[inline(always)]
    pub(crate) fn pairs(&self) -> Buffer<KeyValue, impl Source<KeyValue>> {
        Buffer::new(entries_of(&*self.values))
    }

    /// Its own bytes, and all that it holds.
    pub(crate) fn bytes(&self) -> usize {
        size_of::<Self>()
            + self.values.bytes()
            + self.order.as_ref().map_or(0, |order| order.bytes())
    }

    pub(crate) fn label(&mut self, key_type: KeyType) {
        self.config.key_type = key_type;
    }

    /// `other` has the same options.
    pub(crate) fn swap_entries(&mut self, other: &mut Self) {
        std::mem::swap(&mut self.values, &mut other.values);
        std::mem::swap(&mut self.order, &mut other.order);
    }

    pub(crate) fn clear(&mut self) {
        self.values.clear();
        self.order.iter_mut().for_each(|order| order.clear());
    }

    pub(crate) fn check(&self) -> bool {
        let agrees = |standing: Standing| self.values.get(standing.member) == Some(standing.score);
        self.values.check()
            && self.order.as_deref().is_none_or(|order| {
                order.check()
                    && order.len() == self.values.len()
                    && Buffer::new(entries_of(order)).all(agrees)
            })
    }
}
