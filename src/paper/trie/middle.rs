//! The middle branch, in which each round of a search leaves either fewer keys or shorter ones.
//!
//! A [`Problem`] is a set of keys that finds a *neighbour* of any value: its floor or its ceiling,
//! whichever is easier. A large one is a [`Round`], which reads its keys as h *characters*, and has
//! q evenly spaced *samples* of them. Its hash table has two types of prefix:
//! - The shortest prefix of a key that no sample has is a *group*. Its problem holds the rest of
//!   each key with that prefix. No sample lies among those, so it has only about 1/q of the keys.
//!   A whole key is a group too.
//! - The problem of each shorter prefix holds the characters that follow it, which are 1/h as long
//!   as the keys.
//!
//! A search asks exactly one of these problems. The paper finds the sample that shares the most
//! characters with a value in a table of q^(2h) entries. With 64-bit words q is so small that one
//! fusion node does that.

use super::hash_table::{HashTable, PrefixName, new_table, probe, reserve};
use crate::paper::fusion::{FusionKeys, msb};
use crate::sys::memory::{AllocVec, Allocator, OutOfMemory};
use crate::sys::simd::compiled_for;

/// Keys of up to this many bits, which is lg w, fit a bitmap of one word.
const BITMAP_KEY_BITS: u32 = 6;

/// What every problem of one index shares.
#[derive(Clone, Copy)]
pub(super) struct Context<I> {
    pub(super) isa: I,
    pub(super) allocator: Allocator,
}

/// A set of keys. Its owner knows their length in bits, and passes it to the methods that need it.
pub(super) enum Problem<N> {
    Bitmap(u64),
    Node(N),
    Round(Round<N>),
}

impl<N: FusionKeys> Problem<N> {
    /// A bitmap or a node of the ascending `keys`, which must fit one. It allocates nothing.
    pub(super) fn small(isa: N::Isa, bits: u32, keys: &[u64]) -> Self {
        if bits <= BITMAP_KEY_BITS {
            Self::Bitmap(keys.iter().fold(0, |bitmap, key| bitmap | 1 << key))
        } else {
            Self::Node(N::new(isa, keys))
        }
    }

    /// A problem of the ascending `keys`.
    fn build(context: Context<N::Isa>, bits: u32, keys: &[u64]) -> Result<Self, OutOfMemory> {
        if bits <= BITMAP_KEY_BITS || keys.len() <= N::CAPACITY {
            return Ok(Self::small(context.isa, bits, keys));
        }
        Ok(Self::Round(Round::build(context, bits, keys)?))
    }

    fn len(&self) -> usize {
        match self {
            Self::Bitmap(bitmap) => bitmap.count_ones() as usize,
            Self::Node(node) => node.len(),
            Self::Round(round) => round.len,
        }
    }

    /// The least and the greatest key. There must be one.
    fn ends(&self) -> [u64; 2] {
        match self {
            Self::Bitmap(bitmap) => [bitmap.trailing_zeros(), msb(*bitmap)].map(u64::from),
            Self::Node(node) => [node.select(0), node.select(node.len() - 1)],
            Self::Round(round) => round.prefixes[&(0, 0)].ends,
        }
    }

    /// The floor or the ceiling of `x`. There must be a key.
    pub(super) fn neighbour(&self, isa: N::Isa, x: u64) -> u64 {
        match self {
            Self::Bitmap(bitmap) if bitmap >> x == 0 => msb(*bitmap).into(),
            Self::Bitmap(bitmap) => x + u64::from((bitmap >> x).trailing_zeros()),
            Self::Node(node) => node.select(rank_in(node, isa, x).min(node.len() - 1)),
            Self::Round(round) => round.neighbour(isa, x),
        }
    }

    /// Inserts the absent `key`. After an error, nothing has changed.
    pub(super) fn insert(
        &mut self,
        context: Context<N::Isa>,
        bits: u32,
        key: u64,
    ) -> Result<(), OutOfMemory> {
        let isa = context.isa;
        match self {
            Self::Bitmap(bitmap) => *bitmap |= 1 << key,
            Self::Node(node) if node.len() < N::CAPACITY => {
                let rank = rank_in(node, isa, key);
                node.insert(isa, rank, key);
            }
            Self::Node(_) => self.rebuild(context, bits, Some(key))?,
            Self::Round(round) => round.insert(context, key)?,
        }
        self.rebuild_if_due(context, bits);
        Ok(())
    }

    /// Removes `key`, which must be present.
    pub(super) fn remove(&mut self, context: Context<N::Isa>, bits: u32, key: u64) {
        let isa = context.isa;
        match self {
            Self::Bitmap(bitmap) => *bitmap &= !(1 << key),
            Self::Node(node) => {
                let rank = rank_in(node, isa, key);
                node.remove(isa, rank);
            }
            Self::Round(round) => round.remove(context, key),
        }
        self.rebuild_if_due(context, bits);
    }

    /// Counts an update. A round of m keys gets new samples after m/q of them, so its groups stay
    /// small, or becomes a node if it fits one. Answers do not depend on either, so a rebuild that
    /// runs out of memory is left for later.
    fn rebuild_if_due(&mut self, context: Context<N::Isa>, bits: u32) {
        let Self::Round(round) = self else { return };
        round.updates += 1;
        if round.updates >= round.updates_per_rebuild {
            round.updates = 0;
            _ = self.rebuild(context, bits, None);
        }
    }

    /// Builds the problem again, with the `extra` key if there is one.
    #[inline(never)]
    fn rebuild(
        &mut self,
        context: Context<N::Isa>,
        bits: u32,
        extra: Option<u64>,
    ) -> Result<(), OutOfMemory> {
        let mut keys = context.allocator.vec(self.len() + 1)?;
        self.for_each(&mut |key| keys.push(key));
        if let Some(extra) = extra {
            keys.insert(keys.partition_point(|&key| key < extra), extra);
        }
        *self = Self::build(context, bits, &keys)?;
        Ok(())
    }

    /// Calls `visit` with each key, in ascending order.
    pub(super) fn for_each(&self, visit: &mut dyn FnMut(u64)) {
        match self {
            Self::Bitmap(bitmap) => (0..64).filter(|key| bitmap >> key & 1 == 1).for_each(visit),
            Self::Node(node) => (0..node.len()).map(|i| node.select(i)).for_each(visit),
            Self::Round(round) => round.for_each_with_prefix((0, 0), visit),
        }
    }
}

fn rank_in<N: FusionKeys>(node: &N, isa: N::Isa, x: u64) -> usize {
    compiled_for!(isa, node.rank(isa, x))
}

/// A problem that is too large for a node. It is dropped before it would become empty.
pub(super) struct Round<N> {
    /// They stay until the next rebuild, even if they are removed from the keys.
    samples: N,
    /// The depth of a prefix is its number of characters.
    prefixes: HashTable<PrefixName, Prefix<N>>,
    /// h, and the bits in each character. A key is padded with leading zeros to fill them.
    characters: u32,
    character_bits: u32,
    len: usize,
    updates: usize,
    updates_per_rebuild: usize,
}

/// A prefix of at least one key.
struct Prefix<N> {
    is_group: bool,
    /// The least and the greatest key with the prefix.
    ends: [u64; 2],
    problem: Problem<N>,
}

impl<N: FusionKeys> Round<N> {
    fn build(context: Context<N::Isa>, bits: u32, keys: &[u64]) -> Result<Self, OutOfMemory> {
        // The paper's formula for h gives 3 or more only for few long keys, and otherwise about 2.
        let characters = if bits > 32 && keys.len() < 512 { 3 } else { 2 };
        // The paper's q is the 4h-th root of the number of keys.
        let is_within_root = |q: &usize| (*q as u64).pow(4 * characters) <= keys.len() as u64;
        let q = (3..=N::CAPACITY).take_while(is_within_root).last().unwrap_or(2);
        let middles = (0..q).map(|i| keys[keys.len() / (2 * q) + i * (keys.len() / q)]);
        let mut round = Self {
            samples: N::new(context.isa, &collect(context.allocator, q, middles)?),
            prefixes: new_table(context.allocator),
            characters,
            character_bits: bits.div_ceil(characters),
            len: keys.len(),
            updates: 0,
            updates_per_rebuild: keys.len() / q,
        };
        round.build_prefix(context, 0, keys)?;
        Ok(round)
    }

    /// Adds the prefix of `depth` that the ascending `keys` share, and all the longer ones.
    fn build_prefix(
        &mut self,
        context: Context<N::Isa>,
        depth: u32,
        keys: &[u64],
    ) -> Result<(), OutOfMemory> {
        let is_group = depth == self.group_depth(context.isa, keys[0]);
        let field = self.field(depth, is_group);
        let runs = || keys.chunk_by(|&a, &b| field.of(a) == field.of(b));
        if !is_group {
            runs().try_for_each(|run| self.build_prefix(context, depth + 1, run))?;
        }
        let values = collect(context.allocator, keys.len(), runs().map(|run| field.of(run[0])))?;
        self.add_prefix(context, depth, is_group, [keys[0], keys[keys.len() - 1]], &values)
    }

    /// Adds one prefix, whose problem holds `values`. A problem is large, so inlining this would
    /// take stack at every level of the recursion.
    #[inline(never)]
    fn add_prefix(
        &mut self,
        context: Context<N::Isa>,
        depth: u32,
        is_group: bool,
        ends: [u64; 2],
        values: &[u64],
    ) -> Result<(), OutOfMemory> {
        let problem = Problem::build(context, self.field(depth, is_group).bits, values)?;
        reserve(&mut self.prefixes, 1)?;
        self.prefixes.insert(self.name(ends[0], depth), Prefix { is_group, ends, problem });
        Ok(())
    }

    /// The number of bits of a key that follow its prefix of `depth`.
    fn bits_after(&self, depth: u32) -> u32 {
        (self.characters - depth) * self.character_bits
    }

    fn name(&self, key: u64, depth: u32) -> PrefixName {
        (key.unbounded_shr(self.bits_after(depth)), depth)
    }

    /// The part of a key that the problem of its prefix of `depth` holds.
    fn field(&self, depth: u32, is_group: bool) -> Field {
        match is_group {
            true => Field { shift: 0, bits: self.bits_after(depth) },
            false => Field { shift: self.bits_after(depth + 1), bits: self.character_bits },
        }
    }

    /// The depth of the group that `x` would be in. One of the two samples beside `x` shares the
    /// longest prefix with it.
    fn group_depth(&self, isa: N::Isa, x: u64) -> u32 {
        let rank = rank_in(&self.samples, isa, x);
        let beside = [rank.saturating_sub(1), rank.min(self.samples.len() - 1)];
        let [left, right] = beside.map(|i| self.samples.select(i) ^ x);
        self.characters - msb(left.min(right) | 1) / self.character_bits
    }

    /// The longest prefix of `x` in the table that is at most `depth` long, with its depth. The
    /// first or second probe finds it, unless the samples that have it are no longer keys.
    fn longest_prefix(&self, x: u64, depth: u32) -> (u32, &Prefix<N>) {
        let find = |depth| Some((depth, probe(&self.prefixes, self.name(x, depth))?));
        (0..=depth).rev().find_map(find).expect("every key has the empty prefix")
    }

    fn neighbour(&self, isa: N::Isa, x: u64) -> u64 {
        let (depth, prefix) = self.longest_prefix(x, self.group_depth(isa, x));
        let field = self.field(depth, prefix.is_group);
        let near = field.replace(x, prefix.problem.neighbour(isa, field.of(x)));
        if prefix.is_group {
            return near;
        }
        // No key has the next character of `x`, so all that have this one lie on one side of `x`.
        let child = probe(&self.prefixes, self.name(near, depth + 1));
        child.expect("a character leads to a prefix").ends[usize::from(near < x)]
    }

    fn insert(&mut self, context: Context<N::Isa>, key: u64) -> Result<(), OutOfMemory> {
        let group_depth = self.group_depth(context.isa, key);
        let (longest, _) = self.longest_prefix(key, group_depth);
        reserve(&mut self.prefixes, (group_depth - longest) as usize)?;
        let field = self.field(longest, longest == group_depth);
        self.prefix_mut(key, longest).problem.insert(context, field.bits, field.of(key))?;

        for depth in longest + 1..=group_depth {
            let is_group = depth == group_depth;
            let field = self.field(depth, is_group);
            let problem = Problem::small(context.isa, field.bits, &[field.of(key)]);
            self.prefixes
                .insert(self.name(key, depth), Prefix { is_group, ends: [key; 2], problem });
        }
        (0..=longest).rev().for_each(|depth| self.update_ends(key, depth));
        self.len += 1;
        Ok(())
    }

    fn remove(&mut self, context: Context<N::Isa>, key: u64) {
        let mut depths = (0..=self.group_depth(context.isa, key)).rev();
        for depth in &mut depths {
            let Prefix { is_group, ends, .. } = *self.prefix_mut(key, depth);
            if ends != [key; 2] {
                let field = self.field(depth, is_group);
                self.prefix_mut(key, depth).problem.remove(context, field.bits, field.of(key));
                self.update_ends(key, depth);
                break;
            }
            self.prefixes.remove(&self.name(key, depth));
        }
        depths.for_each(|depth| self.update_ends(key, depth));
        self.len -= 1;
    }

    fn prefix_mut(&mut self, key: u64, depth: u32) -> &mut Prefix<N> {
        let name = self.name(key, depth);
        self.prefixes.get_mut(&name).expect("a key's prefixes are stored")
    }

    /// Recomputes the ends of the prefix of `key` at `depth`, from those of the longer prefixes.
    fn update_ends(&mut self, key: u64, depth: u32) {
        let prefix = &self.prefixes[&self.name(key, depth)];
        let field = self.field(depth, prefix.is_group);
        let mut ends = prefix.problem.ends().map(|end| field.replace(key, end));
        if !prefix.is_group {
            ends = [0, 1].map(|side| self.prefixes[&self.name(ends[side], depth + 1)].ends[side]);
        }
        self.prefix_mut(key, depth).ends = ends;
    }

    fn for_each_with_prefix(&self, name: PrefixName, visit: &mut dyn FnMut(u64)) {
        let (prefix, depth) = (&self.prefixes[&name], name.1);
        let field = self.field(depth, prefix.is_group);
        prefix.problem.for_each(&mut |value| match field.replace(prefix.ends[0], value) {
            key if prefix.is_group => visit(key),
            key => self.for_each_with_prefix(self.name(key, depth + 1), visit),
        });
    }
}

/// The `bits` bits of a key from bit `shift` up.
#[derive(Clone, Copy)]
struct Field {
    shift: u32,
    bits: u32,
}

impl Field {
    fn of(self, key: u64) -> u64 {
        key >> self.shift & ((1 << self.bits) - 1)
    }

    fn replace(self, key: u64, value: u64) -> u64 {
        key ^ (self.of(key) ^ value) << self.shift
    }
}

/// A vector of `values`, of which there are at most `limit`.
fn collect(
    allocator: Allocator,
    limit: usize,
    values: impl Iterator<Item = u64>,
) -> Result<AllocVec<u64>, OutOfMemory> {
    let mut vec = allocator.vec(limit)?;
    values.for_each(|value| vec.push(value));
    Ok(vec)
}
