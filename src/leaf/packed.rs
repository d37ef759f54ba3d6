//! The leaf of a set with vector nodes: six cache lines of offsets from a base.
//!
//! The offsets take one of two forms, [`Lanes`] or a [`Bitmap`], whichever suited the keys when
//! the leaf was made. This file has the header that both share, and picks between them.

use super::bitmap::{self, Bitmap};
use super::lanes::{self, Lanes};
use super::{Insertion, Leaf, Removal, Trend, span};
use crate::memory::{Pooled, Slot};
use crate::simd::{HEADER, Isa, LINE, Line, MAX_LINES};

pub(super) const BYTES: usize = MAX_LINES * LINE;

/// The header is plain bytes like the rest, so that vector code can treat all lines alike.
///
/// | bytes | field |
/// |---|---|
/// | 0..8 | base: no key is less |
/// | 8..10 | number of keys |
/// | 10..13 | [`Form`] |
#[repr(C, align(64))]
pub(crate) struct Packed {
    pub(super) lines: [Line; MAX_LINES],
}

const BASE: usize = 0;
pub(super) const LEN: usize = 8;
const FORM: usize = 10;

#[allow(unsafe_code)]
// SAFETY: the word starts with the number of keys, which is never 0xFFFF.
unsafe impl Pooled for Packed {
    const TAG: usize = LEN;
}

/// How the offsets are stored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Form {
    /// The bytes in a tail of the lanes, or a greater number for a bitmap.
    pub(super) stride: u8,
    /// The bits of an offset below its head.
    pub(super) shift: u8,
    /// The keys that the lanes have room for.
    pub(super) capacity: u8,
}

impl Packed {
    #[inline(always)]
    pub(super) fn get<const N: usize>(&self, at: usize) -> [u8; N] {
        // One check, where the indexing by itself would make two.
        assert!(at <= BYTES - N);
        *self.lines.as_flattened()[at..].first_chunk().expect("the field lies within the leaf")
    }

    #[inline(always)]
    pub(super) fn set<const N: usize>(&mut self, at: usize, bytes: [u8; N]) {
        assert!(at <= BYTES - N);
        self.lines.as_flattened_mut()[at..][..N].copy_from_slice(&bytes);
    }

    #[inline(always)]
    pub(super) fn base(&self) -> u64 {
        u64::from_le_bytes(self.get(BASE))
    }

    #[inline(always)]
    pub(super) fn size(&self) -> usize {
        u16::from_le_bytes(self.get(LEN)).into()
    }

    #[inline(always)]
    pub(super) fn set_size(&mut self, len: usize) {
        self.set(LEN, (len as u16).to_le_bytes());
    }

    #[inline(always)]
    pub(super) fn form(&self) -> Form {
        let byte = |i: usize| self.lines[0][FORM + i];
        Form { stride: byte(0), shift: byte(1), capacity: byte(2) }
    }

    #[inline(always)]
    fn is_bitmap(&self) -> bool {
        self.form().stride == bitmap::FORM.stride
    }

    /// The `i`th 16-bit lane after the header.
    #[inline(always)]
    pub(super) fn half(&self, i: usize) -> i16 {
        i16::from_le_bytes(self.get(HEADER + 2 * i))
    }

    #[inline(always)]
    pub(super) fn set_half(&mut self, i: usize, value: i16) {
        self.set(HEADER + 2 * i, value.to_le_bytes());
    }
}

/// What the two forms offer, in offsets from the leaf's base. Any offset may be asked about.
pub(super) trait Encoding {
    /// How many of the first lines `rank` may well read.
    fn searched_lines(leaf: &Packed) -> usize;
    /// The largest offset that the leaf's form can hold.
    fn reach(leaf: &Packed) -> u64;
    /// Fills a leaf that has only its header.
    fn encode(leaf: &mut Packed, keys: &[u64]);
    /// Fills `out` with the keys from `index` onward.
    fn decode(leaf: &Packed, isa: impl Isa, index: usize, out: &[Slot<u64>]);
    fn check(leaf: &Packed) -> bool;

    fn rank(leaf: &Packed, isa: impl Isa, offset: u64) -> usize;
    fn select(leaf: &Packed, isa: impl Isa, index: usize) -> u64;
    fn contains(leaf: &Packed, isa: impl Isa, offset: u64) -> bool;
    fn floor(leaf: &Packed, isa: impl Isa, offset: u64) -> Option<u64>;
    fn ceiling(leaf: &Packed, isa: impl Isa, offset: u64) -> Option<u64>;

    fn insert(leaf: &mut Packed, isa: impl Isa, offset: u64) -> Insertion;
    /// `insert`, for an offset greater than all others.
    fn push(leaf: &mut Packed, isa: impl Isa, offset: u64) -> Insertion;
    /// Gives the index that the offset had.
    fn remove(leaf: &mut Packed, isa: impl Isa, offset: u64) -> Option<usize>;
}

/// Calls a function of the leaf's [`Encoding`].
macro_rules! encoded {
    ($function:ident($leaf:expr $(, $argument:expr)*)) => {
        match $leaf.form().stride {
            0 => Lanes::<0>::$function($leaf $(, $argument)*),
            1 => Lanes::<1>::$function($leaf $(, $argument)*),
            2 => Lanes::<2>::$function($leaf $(, $argument)*),
            3 => Lanes::<3>::$function($leaf $(, $argument)*),
            4 => Lanes::<4>::$function($leaf $(, $argument)*),
            5 => Lanes::<5>::$function($leaf $(, $argument)*),
            6 => Lanes::<6>::$function($leaf $(, $argument)*),
            _ => Bitmap::$function($leaf $(, $argument)*),
        }
    };
}

impl<I: Isa> Leaf<I> for Packed {
    type Entry = u64;
    const MULTI: bool = false;
    const MIN: usize = 12;
    const MAX: usize = bitmap::BITS;

    #[inline(always)]
    fn fits(len: usize, span: u64) -> bool {
        len <= lanes::form_for(span).capacity.into() || span < bitmap::BITS as u64
    }

    fn new(isa: I, keys: &[u64], trend: Trend) -> Self {
        isa.run(
            #[inline(always)]
            || {
                let span = span(keys);
                // A bitmap is the faster form, but a few close keys do not show that the next will be close.
                let is_dense = span < bitmap::BITS as u64 && keys.len() >= bitmap::MIN_KEYS;
                let form = if is_dense { bitmap::FORM } else { lanes::form_for(span) };
                let mut leaf = Self { lines: [[0; LINE]; MAX_LINES] };
                leaf.set_size(keys.len());
                leaf.set(FORM, [form.stride, form.shift, form.capacity]);

                // Only the first leaf of a tree is ever given a key below its least.
                let room_below = if trend == Trend::Falling {
                    (encoded!(reach(&leaf)) - span) / 8 * 7
                } else {
                    0
                };
                leaf.set(BASE, keys[0].saturating_sub(room_below).to_le_bytes());
                encoded!(encode(&mut leaf, keys));
                leaf
            },
        )
    }

    #[inline(always)]
    fn len(&self) -> usize {
        self.size()
    }

    #[inline(always)]
    fn weight(&self) -> u64 {
        self.size() as u64
    }

    #[inline(always)]
    fn searched_bytes(&self) -> usize {
        LINE * encoded!(searched_lines(self))
    }

    #[inline(always)]
    fn is_roomy(&self, isa: I) -> bool {
        let (used, room) = if self.is_bitmap() {
            ((self.last(isa) - self.first(isa)) as usize, bitmap::BITS)
        } else {
            (self.size(), self.form().capacity.into())
        };
        5 * used <= 4 * room
    }

    #[inline(always)]
    fn read(&self, isa: I, index: usize, out: &mut [u64]) {
        self.slice(isa, index as u64, Slot::over(out));
    }

    fn slice(&self, isa: I, rank: u64, out: &[Slot<u64>]) {
        isa.run(
            #[inline(always)]
            || {
                encoded!(decode(self, isa, rank as usize, out));
            },
        )
    }

    #[inline(always)]
    fn index_of(&self, _: I, rank: u64) -> usize {
        rank as usize
    }

    #[inline(always)]
    fn key_at(&self, isa: I, index: usize) -> u64 {
        self.base() + encoded!(select(self, isa, index))
    }

    #[inline(always)]
    fn rank(&self, isa: I, key: u64) -> u64 {
        encoded!(rank(self, isa, key.saturating_sub(self.base()))) as u64
    }

    #[inline(always)]
    fn count(&self, isa: I, key: u64) -> u64 {
        let Some(offset) = key.checked_sub(self.base()) else { return 0 };
        encoded!(contains(self, isa, offset)).into()
    }

    #[inline(always)]
    fn floor(&self, isa: I, key: u64) -> Option<u64> {
        Some(self.base() + encoded!(floor(self, isa, key.checked_sub(self.base())?))?)
    }

    #[inline(always)]
    fn ceiling(&self, isa: I, key: u64) -> Option<u64> {
        Some(self.base() + encoded!(ceiling(self, isa, key.saturating_sub(self.base())))?)
    }

    #[inline(always)]
    fn insert(&mut self, isa: I, key: u64) -> Insertion {
        let Some(offset) = key.checked_sub(self.base()) else { return Insertion::NoRoom };
        encoded!(insert(self, isa, offset))
    }

    #[inline(always)]
    fn push(&mut self, isa: I, key: u64) -> Insertion {
        let offset = key - self.base();
        encoded!(push(self, isa, offset))
    }

    #[inline(always)]
    fn remove(&mut self, isa: I, key: u64) -> Removal {
        let Some(offset) = key.checked_sub(self.base()) else { return Removal::Absent };
        let Some(index) = encoded!(remove(self, isa, offset)) else { return Removal::Absent };
        // A leaf of narrow keys is worth merging long before it falls to `MIN`. One try is enough:
        // if the neighbour is too full or too far now, it will try in its turn.
        let (len, quarter) = (self.size(), usize::from(self.form().capacity / 4));
        Removal::Done { first: index == 0, sparse: len < <Self as Leaf<I>>::MIN || len == quarter }
    }

    fn check(&self, isa: I) -> bool {
        let ends_in_range = || {
            let last = encoded!(select(self, isa, self.size() - 1));
            self.base().checked_add(last).is_some()
        };
        self.size() > 0 && encoded!(check(self)) && ends_in_range()
    }
}
