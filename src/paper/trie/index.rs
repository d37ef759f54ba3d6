//! The index of the buckets' boundaries, and the choice among its three branches.

use super::hash_table::{HashTable, new_table, probe, reserve, shrink};
use super::middle::{Context, Problem};
use super::prefixes::{BucketId, PrefixTrie};
use crate::btree::{MapTreeConfig, Tree};
use crate::leaf::{KeyValue, Leaf};
use crate::node::NodeKeys;
use crate::paper::fusion::FusionKeys;
use crate::sys::memory::{Allocator, OutOfMemory};

/// A branch of the paper's bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Branch {
    Fusion,
    Middle,
    VanEmdeBoas,
}

/// The configuration of a map's tree with fusion nodes.
pub(crate) trait FusionMapConfig:
    MapTreeConfig<Key = u64, Keys: FusionKeys<Isa = Self::Isa>, Leaf: Leaf<Entry = KeyValue>>
{
}

impl<C> FusionMapConfig for C where
    C: MapTreeConfig<Key = u64, Keys: FusionKeys<Isa = C::Isa>, Leaf: Leaf<Entry = KeyValue>>
{
}

/// Finds the bucket of a key, among buckets whose first boundary is 0.
pub(super) struct BoundaryIndex<C: FusionMapConfig> {
    structure: Structure<C>,
    key_bits: u32,
    context: Context<C::Isa>,
}

enum Structure<C: FusionMapConfig> {
    /// A map from each boundary to its bucket.
    Fusion(Tree<C>),
    Middle {
        boundaries: Problem<C::Keys>,
        buckets: HashTable<u64, BucketId>,
    },
    VanEmdeBoas(PrefixTrie),
}

impl<C: FusionMapConfig> BoundaryIndex<C> {
    /// An index of the ascending `boundaries`, the first of which must be 0.
    pub(super) fn new(
        branch: Branch,
        key_bits: u32,
        isa: C::Isa,
        allocator: Allocator,
        boundaries: &mut dyn Iterator<Item = (u64, BucketId)>,
    ) -> Result<Self, OutOfMemory> {
        let structure = match branch {
            Branch::Fusion => Structure::Fusion(Tree::new(isa, allocator)),
            Branch::Middle => Structure::Middle {
                boundaries: Problem::small(isa, key_bits, &[]),
                buckets: new_table(allocator),
            },
            Branch::VanEmdeBoas => Structure::VanEmdeBoas(PrefixTrie::new(key_bits, allocator)),
        };
        let mut index = Self { structure, key_bits, context: Context { isa, allocator } };
        let mut previous = None;
        for (boundary, id) in boundaries {
            index.insert(boundary, id, previous.replace(id), None)?;
        }
        Ok(index)
    }

    pub(super) fn branch(&self) -> Branch {
        match self.structure {
            Structure::Fusion(_) => Branch::Fusion,
            Structure::Middle { .. } => Branch::Middle,
            Structure::VanEmdeBoas(_) => Branch::VanEmdeBoas,
        }
    }

    /// The branch to use for `count` boundaries. It is never the middle one, which with 64-bit
    /// words never takes fewer steps than both others.
    ///
    /// The fusion tree is best until, with its nodes half full, it has as many levels as the van
    /// Emde Boas branch has probes in its binary search. The index changes back only at a quarter
    /// of that size, so that the splits and merges between two changes pay for them.
    pub(super) fn best_branch(&self, count: usize) -> Branch {
        let limit = (C::Keys::CAPACITY / 2).pow(PrefixTrie::search_probes(self.key_bits));
        let fits_tree = match self.branch() {
            Branch::Fusion => count <= limit,
            _ => count < limit / 4,
        };
        if fits_tree { Branch::Fusion } else { Branch::VanEmdeBoas }
    }

    /// The bucket of `key`, or the one after it. No bucket may span `spacing` values or more.
    #[inline(always)]
    pub(super) fn locate(&self, key: u64, spacing: u64) -> BucketId {
        match &self.structure {
            Structure::Fusion(map) => {
                map.floor_entry(key).expect("the first boundary is 0").value as BucketId
            }
            Structure::Middle { boundaries, buckets } => {
                let boundary = boundaries.neighbour(self.context.isa, key);
                *probe(buckets, boundary).expect("a boundary has a bucket")
            }
            Structure::VanEmdeBoas(prefixes) => prefixes.locate(key, spacing),
        }
    }

    /// Adds the boundary of bucket `id`, which lies just after bucket `previous` and just before
    /// bucket `next`. After an error, the index has the same boundaries as before.
    pub(super) fn insert(
        &mut self,
        boundary: u64,
        id: BucketId,
        previous: Option<BucketId>,
        next: Option<BucketId>,
    ) -> Result<(), OutOfMemory> {
        match &mut self.structure {
            Structure::Fusion(map) => {
                map.put(entry(boundary, id)).map_err(|_| OutOfMemory)?;
            }
            Structure::Middle { boundaries, buckets } => {
                reserve(buckets, 1)?;
                boundaries.insert(self.context, self.key_bits, boundary)?;
                buckets.insert(boundary, id);
            }
            Structure::VanEmdeBoas(prefixes) => prefixes.insert(boundary, id, previous, next)?,
        }
        Ok(())
    }

    /// Removes the boundary of bucket `id`, whose neighbours are `previous` and `next`.
    pub(super) fn remove(
        &mut self,
        boundary: u64,
        id: BucketId,
        previous: BucketId,
        next: Option<BucketId>,
    ) {
        match &mut self.structure {
            Structure::Fusion(map) => _ = map.remove(boundary),
            Structure::Middle { boundaries, buckets } => {
                boundaries.remove(self.context, self.key_bits, boundary);
                buckets.remove(&boundary);
                shrink(buckets);
            }
            Structure::VanEmdeBoas(prefixes) => prefixes.remove(boundary, id, previous, next),
        }
    }

    /// Records that the bucket of `boundary` has moved from index `old` to index `new`.
    pub(super) fn move_bucket(&mut self, boundary: u64, old: BucketId, new: BucketId) {
        match &mut self.structure {
            Structure::Fusion(map) => _ = map.put(entry(boundary, new)),
            Structure::Middle { buckets, .. } => {
                *buckets.get_mut(&boundary).expect("a boundary has a bucket") = new;
            }
            Structure::VanEmdeBoas(prefixes) => prefixes.move_bucket(boundary, old, new),
        }
    }

    /// Whether the index holds exactly the ascending `expected` boundaries.
    #[cfg(test)]
    pub(super) fn check(&self, expected: &[(u64, BucketId)]) -> bool {
        let has_len = |len: usize| len == expected.len();
        let is_sound = match &self.structure {
            Structure::Fusion(map) => map.check() && has_len(map.len() as usize),
            Structure::Middle { boundaries, buckets } => {
                let mut held = Vec::new();
                boundaries.for_each(&mut |boundary| held.push(boundary));
                has_len(buckets.len()) && held.iter().eq(expected.iter().map(|pair| &pair.0))
            }
            Structure::VanEmdeBoas(prefixes) => prefixes.check(expected.iter().copied()),
        };
        is_sound && expected.iter().all(|&(boundary, id)| self.locate(boundary, u64::MAX) == id)
    }
}

fn entry(boundary: u64, id: BucketId) -> KeyValue {
    KeyValue { key: boundary, value: id.into() }
}
