//! The leaf of a set with vector nodes: a block of lanes or a bitmap, whichever suited its keys
//! when it was made.

mod many;

use super::bitmap::{self, bulk};
use super::block::{Block, turns_sparse};
use super::contract::{Extent, Insertion, Leaf, Part, Removal, Trend, first_or_second, list};
use super::lanes::{self, CAPACITY, WINDOW};
use super::set_leaf::SetLeaf;
use super::shape::Shape;
use crate::memory::{Pooled, Slot};
use crate::simd::{Isa, LINE, MAX_LINES, compiled_for, rare};

type Lanes = lanes::Lanes<WINDOW, MAX_LINES>;

/// Evaluates `$lanes` with `$L` as the lanes that suit `$leaf`, or else `$bitmap`. A leaf of the
/// `$usual` shape gets code for exactly its lines of heads.
macro_rules! by_shape {
    ($leaf:expr, $usual:expr, $L:ident => $lanes:expr, bitmap => $bitmap:expr) => {
        match (Shape($leaf.0.form().last_window) == $usual, $usual) {
            // This is `(true, Shape::SHORT)`, in one branch.
            _ if $leaf.0.form().last_window | $usual.0 == 0 => {
                by_shape!(@ $L = lanes::Lanes<2, 2>, $lanes)
            }
            _ if $leaf.is_bitmap() => $bitmap,
            (true, Shape(1)) => by_shape!(@ $L = lanes::Lanes<3, 3>, $lanes),
            (true, Shape(2)) => by_shape!(@ $L = lanes::Lanes<4, 4>, $lanes),
            (true, Shape::LONGEST) => by_shape!(@ $L = lanes::Lanes<6, 6>, $lanes),
            _ => by_shape!(@ $L = Lanes, $lanes),
        }
    };
    (@ $L:ident = $type:ty, $lanes:expr) => {{
        type $L = $type;
        $lanes
    }};
}

#[derive(Clone)]
#[repr(transparent)]
pub(crate) struct Packed(pub(super) Block);

#[allow(unsafe_code)]
// SAFETY: it is a block.
unsafe impl Pooled for Packed {
    const TAG: usize = Block::TAG;
}

impl Packed {
    #[inline(always)]
    fn is_bitmap(&self) -> bool {
        self.0.form().last_window == Shape::BITMAP.0
    }

    /// A bitmap is the faster form where its neighbours are bitmaps too. That is likely if the keys
    /// spread over much of one. A small island of close keys stays in lanes while they have room.
    #[inline(always)]
    fn suits_bitmap(extent: Extent) -> bool {
        let (span, len) = (extent.span(), extent.len);
        span < bitmap::BITS && (len > CAPACITY * 7 / 8 || len >= 64 && span >= bitmap::BITS * 2 / 5)
    }
}

impl<I: Isa> Leaf<I> for Packed {
    type Key = u64;
    type Entry = u64;
    const MULTI: bool = false;
    const PACKS: bool = true;
    const HAS_SHAPES: bool = true;
    const MIN: usize = 12;
    const LISTED: usize = CAPACITY;

    #[inline(always)]
    fn fits(extent: Extent) -> bool {
        extent.len <= Lanes::form_for(extent.span()).capacity.into() || extent.span() < bitmap::BITS
    }

    fn new(isa: I, keys: &[u64], extent: Extent, trend: Trend) -> Self {
        let mut leaf = Self(Block::BLANK);
        let block = &mut leaf.0;
        compiled_for!(isa, {
            if !Self::suits_bitmap(extent) {
                return Lanes::encode(block, isa, keys, &extent, trend);
            }
            bitmap::reset(block, &extent, trend);
            bulk::add_keys(block, keys);
            bitmap::recount(block);
        });
        leaf
    }

    fn gather(&mut self, isa: I, parts: &[Part<'_, Self>], extent: &Extent, trend: Trend) {
        compiled_for!(isa, {
            // Clearing the room for a long list would take as long as filling a short one.
            let room: &mut [u64] = if extent.len <= 56 { &mut [0; 56] } else { &mut [0; CAPACITY] };
            if !Self::suits_bitmap(*extent) {
                return Lanes::encode(&mut self.0, isa, list(isa, parts, room), extent, trend);
            }
            bitmap::reset(&mut self.0, extent, trend);
            for part @ Part(leaf, range) in parts.iter().filter(|part| !part.1.is_empty()) {
                if leaf.is_bitmap() {
                    let (first, last) = (
                        leaf.key_at(isa, Shape::MIXED, range.start),
                        leaf.key_at(isa, Shape::MIXED, range.end - 1),
                    );
                    bulk::add_bits(&mut self.0, &leaf.0, first, last);
                } else {
                    bulk::add_keys(&mut self.0, list(isa, std::slice::from_ref(part), room));
                }
            }
            bitmap::recount(&mut self.0);
        })
    }

    fn extend(&mut self, isa: I, keys: &[u64]) -> usize {
        if !self.is_bitmap() {
            return 0;
        }
        compiled_for!(isa, {
            let count = keys.partition_point(|key| key - self.0.base() < bitmap::BITS);
            bulk::add_keys(&mut self.0, &keys[..count]);
            bitmap::recount(&mut self.0);
            count
        })
    }

    #[inline(always)]
    fn len(&self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    fn before(&self, index: usize) -> u64 {
        index as u64
    }

    #[inline(always)]
    fn searched_bytes(usual: Shape) -> usize {
        if usual.0 < Shape::LONGEST.0 {
            LINE * (WINDOW + usize::from(usual.0))
        } else {
            size_of::<Self>()
        }
    }

    #[inline(always)]
    fn read(&self, isa: I, index: usize, out: &mut [u64]) {
        self.slice(isa, index as u64, Slot::over(out));
    }

    #[inline(always)]
    fn index_of(&self, _: I, rank: u64) -> usize {
        rank as usize
    }

    #[inline(always)]
    fn key_at(&self, isa: I, usual: Shape, index: usize) -> u64 {
        by_shape!(self, usual,
            L => L::key_at(&self.0, index),
            bitmap => bitmap::key_at(&self.0, isa, index)
        )
    }

    #[inline(always)]
    fn position(&self, isa: I, usual: Shape, key: u64) -> usize {
        by_shape!(self, usual,
            L => L::search(&self.0, isa, key, usual == Shape::CLOSE).0,
            bitmap => bitmap::position(&self.0, key)
        )
    }

    #[inline(always)]
    fn count(&self, isa: I, usual: Shape, key: u64) -> u64 {
        let found = by_shape!(self, usual,
            L => L::search(&self.0, isa, key, true).1,
            bitmap => bitmap::contains(&self.0, key)
        );
        found.into()
    }

    fn shape(&self) -> Shape {
        Shape(self.0.form().last_window)
    }

    #[inline(always)]
    fn floor(&self, isa: I, usual: Shape, key: u64) -> Option<u64> {
        by_shape!(self, usual,
            L => L::floor(&self.0, isa, key, usual == Shape::CLOSE),
            bitmap => bitmap::floor(&self.0, isa, key)
        )
    }

    #[inline(always)]
    fn early_ceiling(&self, isa: I, usual: Shape, key: u64) -> Option<u64> {
        if self.is_bitmap()
            && let Some(found) = bitmap::near_ceiling(&self.0, key)
        {
            return Some(found);
        }
        first_or_second(self, isa, usual, key)
    }

    #[inline(always)]
    fn insert(&mut self, isa: I, usual: Shape, key: u64) -> Insertion {
        by_shape!(self, usual, L => {
            let Some(probe) = L::probe(&self.0, key) else { return Insertion::NoRoom };
            let (i, false) = L::locate(&self.0, isa, probe) else {
                return rare(Insertion::Present);
            };
            if L::is_full(&self.0) {
                return rare(Insertion::NoRoom);
            }
            L::insert(&mut self.0, isa, i, probe);
            Insertion::Done
        }, bitmap => bitmap::insert(&mut self.0, isa, key))
    }

    #[inline(always)]
    fn push(&mut self, isa: I, key: u64) -> Insertion {
        if self.is_bitmap() {
            return bitmap::insert(&mut self.0, isa, key);
        }
        let probe = Lanes::probe(&self.0, key).filter(|_| !Lanes::is_full(&self.0));
        let Some(probe) = probe else { return Insertion::NoRoom };
        Lanes::push(&mut self.0, isa, probe);
        Insertion::Done
    }

    #[inline(always)]
    fn remove(&mut self, isa: I, usual: Shape, key: u64) -> Removal {
        let len = self.0.len();
        let done = |index, capacity| Removal::Done {
            first: index == 0,
            sparse: turns_sparse(len, capacity, <Self as Leaf<I>>::MIN),
        };
        by_shape!(self, usual, L => {
            let Some(probe) = L::probe(&self.0, key) else { return Removal::Absent };
            let (i, true) = L::locate(&self.0, isa, probe) else { return rare(Removal::Absent) };
            let capacity = self.0.form().capacity.into();
            L::remove(&mut self.0, isa, i);
            done(i, capacity)
        }, bitmap => match bitmap::remove(&mut self.0, isa, key) {
            // As it empties, a bitmap gives way to the narrowest lanes.
            Some(i) => done(i, CAPACITY),
            None => Removal::Absent,
        })
    }

    fn check(&self, isa: I) -> bool {
        if self.is_bitmap() { bitmap::check(&self.0, isa) } else { Lanes::check(&self.0) }
    }
}
