//! What a set's handle points to: its options, and its keys in whichever shape suits their number.
//! Maps and boards have [`Tables`] instead.

mod flat;
mod grown;
mod kinds;
mod queries;
mod table;
mod tables;

use std::ops::Deref;

pub(crate) use kinds::{WithKind, with_fusion_kind, with_vector_kind};
pub(crate) use queries::Queries;
pub(crate) use tables::Tables;

use crate::key::KeyType;
use crate::memory::{Allocator, Boxed, HasAllocator, NoMemory};
use crate::simd::Backend;
use crate::stream::{Op, Run, Stream, Word};
use crate::tree::{Full, SetKind};
use flat::Flat;
use grown::{Grown, Removed, grown};

/// The most keys in the handle itself. It then takes 112 bytes of glibc's heap.
const INLINE: usize = 8;
/// A set that drains moves back somewhat later, so that one key cannot move it to and fro.
const DRAINED: u64 = 4;

/// Everything about a container but its keys. A copy, and a result of algebra, inherit it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Config {
    pub(crate) multi: bool,
    pub(crate) fusion: bool,
    pub(crate) key_type: KeyType,
    pub(crate) backend: Backend,
    pub(crate) allocator: Allocator,
}

/// It dereferences to the [`Queries`] on its keys.
pub(crate) struct Engine {
    keys: Keys,
    config: Config,
}

enum Keys {
    Inline(Flat<INLINE>),
    Grown(Boxed<dyn Grown>),
}

#[allow(unsafe_code)]
// SAFETY: the methods keep the allocator, and no other module replaces an engine within its box.
unsafe impl HasAllocator for Engine {
    fn allocator(&self) -> Allocator {
        self.config.allocator
    }
}

impl Deref for Engine {
    type Target = dyn Queries;

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        match &self.keys {
            Keys::Grown(grown) => &**grown,
            Keys::Inline(inline) => inline,
        }
    }
}

impl Engine {
    /// An empty one.
    pub(crate) fn new(config: Config) -> Self {
        Self { keys: Keys::Inline(Flat::new(config.multi)), config }
    }

    /// One of full nodes that holds the keys of `stream`.
    pub(crate) fn build(config: Config, stream: Stream<'_>) -> Result<Self, Full> {
        let mut engine = Self::new(config);
        engine.grow()?.build(stream)?;
        engine.move_inline_within(INLINE as u64);
        Ok(engine)
    }

    pub(crate) fn config(&self) -> Config {
        self.config
    }

    #[inline]
    pub(crate) fn is_multi(&self) -> bool {
        self.config.multi
    }

    /// Its own bytes, and all that it holds.
    pub(crate) fn bytes(&self) -> usize {
        size_of::<Self>() + if let Keys::Grown(grown) = &self.keys { grown.bytes() } else { 0 }
    }

    pub(crate) fn label(&mut self, key_type: KeyType) {
        self.config.key_type = key_type;
    }

    /// Takes the keys of `other`, which has the same options, in place of its own.
    pub(crate) fn take_keys(&mut self, other: Self) {
        self.keys = other.keys;
    }

    /// `other` has the same options.
    pub(crate) fn swap_keys(&mut self, other: &mut Self) {
        std::mem::swap(&mut self.keys, &mut other.keys);
    }

    pub(crate) fn clear(&mut self) {
        self.take_keys(Self::new(self.config));
    }

    #[inline(always)]
    pub(crate) fn insert(&mut self, key: u64) -> Result<bool, Full> {
        let Keys::Grown(grown) = &mut self.keys else { return self.insert_inline(key) };
        grown.insert(key)
    }

    #[inline(always)]
    pub(crate) fn remove(&mut self, key: u64) -> bool {
        let removed = match &mut self.keys {
            Keys::Grown(grown) => grown.remove(key),
            Keys::Inline(inline) => return inline.remove(key),
        };
        if removed == Removed::OneOfFew {
            self.move_inline_within(DRAINED);
        }
        removed != Removed::Nothing
    }

    /// Adds at least one copy to a multiset.
    pub(crate) fn insert_run(&mut self, run: Run) -> Result<(), Full> {
        match &mut self.keys {
            Keys::Grown(grown) => grown.insert_run(run),
            Keys::Inline(inline) => {
                if inline.insert_run(run) {
                    return Ok(());
                }
                self.grow()?.insert_run(run).inspect_err(|_| self.move_inline_within(INLINE as u64))
            }
        }
    }

    /// Removes at least one copy from a multiset that has them.
    pub(crate) fn remove_run(&mut self, run: Run) {
        match &mut self.keys {
            Keys::Grown(grown) => grown.remove_run(run),
            Keys::Inline(inline) => inline.remove_run(run),
        }
        self.move_inline_within(DRAINED);
    }

    /// [`Tree::combine`](crate::tree::Tree::combine).
    pub(crate) fn combine(&mut self, op: Op, words: &mut [Word]) -> bool {
        let Keys::Grown(grown) = &mut self.keys else { return false };
        let took_some = grown.combine(op, words);
        self.move_inline_within(DRAINED);
        took_some
    }

    pub(crate) fn remove_range(&mut self, lo: u64, hi: u64) -> u64 {
        let removed = match &mut self.keys {
            Keys::Grown(grown) => grown.remove_range(lo, hi),
            Keys::Inline(inline) => inline.remove_range(lo, hi),
        };
        self.move_inline_within(DRAINED);
        removed
    }

    #[inline(never)]
    fn insert_inline(&mut self, key: u64) -> Result<bool, Full> {
        if let Keys::Inline(inline) = &mut self.keys
            && let Some(added) = inline.insert(key)
        {
            return Ok(added);
        }
        self.grow()?.insert(key)
    }

    /// Moves the keys, which are inline, to a box of their own.
    #[cold]
    fn grow(&mut self) -> Result<&mut dyn Grown, NoMemory> {
        let Config { multi, fusion, backend, .. } = self.config;
        self.keys = Keys::Grown(match (fusion, multi) {
            (false, multi) => with_vector_kind(backend, multi, &*self),
            (true, false) => with_fusion_kind::<false, _>(backend, &*self),
            (true, true) => with_fusion_kind::<true, _>(backend, &*self),
        }?);
        let Keys::Grown(grown) = &mut self.keys else { unreachable!("they have just grown") };
        Ok(&mut **grown)
    }

    fn move_inline_within(&mut self, len: u64) {
        if self.len() <= len {
            self.keys = Keys::Inline(Flat::filled(self.config.multi, |out| self.slice(0, out)));
        }
    }
}

/// Copies the keys to a box for the kind.
impl WithKind for &Engine {
    type Output = Result<Boxed<dyn Grown>, NoMemory>;

    fn with<K: SetKind>(self, isa: K::Isa) -> Self::Output {
        grown::<K>(isa, self.config.allocator, &**self)
    }
}
