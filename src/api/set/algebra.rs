//! Algebra: as new sets, in place, as iterators and as operators.

use std::fmt;
use std::iter::FusedIterator;
use std::marker::PhantomData;
use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Sub, SubAssign};

use super::SetOf;
use crate::api::common::or_panic;
use crate::api::key::Key;
use crate::error::Error;
use crate::raw::SetReader;
use crate::stream::{Buffer, KeyCount, Merge, SetOp};

/// Each makes a new set with the options of `self`, in time linear in the number of distinct keys.
/// Close keys of a plain set move 64 at a time. A set paired with a multiset is
/// [`Error::Argument`].
///
/// **Unlike `BTreeSet`'s, these are not iterators.** `for key in a.union(&b)` compiles, but loops
/// once, over the `Result`. Write [`a.union_iter(&b)`](Self::union_iter).
///
/// The operators `|`, `&`, `-` and `^` on references are twins that panic on an error, and so are
/// `|=` and its kin for the calls in place.
///
/// ```
/// use fusionset::Set;
///
/// let (mut a, b) = (Set::from([1, 2, 3]), Set::from([3, 4]));
/// assert!(a.union_iter(&b).eq([1, 2, 3, 4]));
/// assert_eq!(a.intersection(&b)?, &a & &b);
/// a -= &b;
/// assert_eq!(a, Set::from([1, 2]));
/// # Ok::<(), fusionset::Error>(())
/// ```
impl<K: Key> SetOf<K> {
    /// A set of the keys of either. A multiset gets the greater number of copies. To loop over the
    /// keys, use [`union_iter`](Self::union_iter): a loop over this runs once, for the `Result`.
    pub fn union(&self, other: &Self) -> Result<Self, Error> {
        self.combined(SetOp::Union, other)
    }

    /// A set of the keys of both. A multiset gets the lesser number of copies. If one set is far
    /// smaller, the time follows that one. To loop, use
    /// [`intersection_iter`](Self::intersection_iter).
    pub fn intersection(&self, other: &Self) -> Result<Self, Error> {
        self.combined(SetOp::Intersection, other)
    }

    /// A set of the keys of `self` that are not in `other`. A multiset gets the copies that are
    /// left over. If `self` is far smaller, the time follows it. To loop, use
    /// [`difference_iter`](Self::difference_iter).
    pub fn difference(&self, other: &Self) -> Result<Self, Error> {
        self.combined(SetOp::Difference, other)
    }

    /// A set of the keys of exactly one. A multiset gets the copies that one has more than the
    /// other. To loop, use [`symmetric_difference_iter`](Self::symmetric_difference_iter).
    pub fn symmetric_difference(&self, other: &Self) -> Result<Self, Error> {
        self.combined(SetOp::SymmetricDifference, other)
    }

    fn combined(&self, op: SetOp, other: &Self) -> Result<Self, Error> {
        self.raw.require_same_multi(&other.raw)?;
        Self::from_raw(self.raw.combined(op, &other.raw)?)
    }
}

/// Each gives `self` the keys that its twin would give a new set. If `other` is far smaller, the
/// time depends on its size and not on that of `self`. A set paired with a multiset is
/// [`Error::Argument`].
impl<K: Key> SetOf<K> {
    /// [`union`](Self::union) in place. Unless `other` is far smaller, it holds the old keys and
    /// the new for a moment.
    ///
    /// After [`Error::Memory`], each key has either its old number of copies or its new one. Other
    /// errors change nothing.
    pub fn union_with(&mut self, other: &Self) -> Result<(), Error> {
        self.raw.apply(SetOp::Union, &other.raw)
    }

    /// [`symmetric_difference`](Self::symmetric_difference) in place, with the memory and the
    /// errors of [`union_with`](Self::union_with).
    pub fn symmetric_difference_with(&mut self, other: &Self) -> Result<(), Error> {
        self.raw.apply(SetOp::SymmetricDifference, &other.raw)
    }

    /// [`intersection`](Self::intersection) in place. It builds the result beside the old keys, and
    /// without memory for that removes the others one by one. So it never runs out.
    pub fn intersect_with(&mut self, other: &Self) -> Result<(), Error> {
        self.raw.apply(SetOp::Intersection, &other.raw)
    }

    /// [`difference`](Self::difference) in place. It never allocates.
    pub fn subtract(&mut self, other: &Self) -> Result<(), Error> {
        self.raw.apply(SetOp::Difference, &other.raw)
    }

    /// Moves every key of `other` to `self`. In multisets the copies add up. It panics where
    /// [`union_with`](Self::union_with) would fail, and `other` then keeps its keys.
    pub fn append(&mut self, other: &mut Self) {
        let op = if self.raw.is_multi() { SetOp::Sum } else { SetOp::Union };
        self.assert_same_multi(other);
        or_panic(self.raw.apply(op, &other.raw));
        other.clear();
    }

    /// For the calls that panic, with a reason that [`Error::Argument`] would not give.
    #[track_caller]
    fn assert_same_multi(&self, other: &Self) {
        let is_same = self.raw.require_same_multi(&other.raw).is_ok();
        assert!(is_same, "fusionset: a set cannot be combined with a multiset");
    }
}

/// These read no further than they must, and never allocate. A set may be paired with a multiset.
impl<K: Key> SetOf<K> {
    /// Whether `other` has every key of `self`, with as many copies at least.
    pub fn is_subset(&self, other: &Self) -> bool {
        self.len() <= other.len() && self.raw.result_is_empty(SetOp::Difference, &other.raw)
    }

    /// Whether `self` has every key of `other`, with as many copies at least.
    pub fn is_superset(&self, other: &Self) -> bool {
        other.is_subset(self)
    }

    /// Whether the sets have no key in common.
    pub fn is_disjoint(&self, other: &Self) -> bool {
        self.raw.result_is_empty(SetOp::Intersection, &other.raw)
    }

    /// The keys of [`union`](Self::union), in ascending order, found as they are asked for.
    pub fn union_iter<'a>(&'a self, other: &'a Self) -> Combined<'a, K> {
        Combined::new(self, SetOp::Union, other)
    }

    /// The keys of [`intersection`](Self::intersection), likewise.
    pub fn intersection_iter<'a>(&'a self, other: &'a Self) -> Combined<'a, K> {
        Combined::new(self, SetOp::Intersection, other)
    }

    /// The keys of [`difference`](Self::difference), likewise.
    pub fn difference_iter<'a>(&'a self, other: &'a Self) -> Combined<'a, K> {
        Combined::new(self, SetOp::Difference, other)
    }

    /// The keys of [`symmetric_difference`](Self::symmetric_difference), likewise.
    pub fn symmetric_difference_iter<'a>(&'a self, other: &'a Self) -> Combined<'a, K> {
        Combined::new(self, SetOp::SymmetricDifference, other)
    }
}

/// The keys that two sets give, in ascending order. [`SetOf::union_iter`] and its kin make one.
#[derive(Clone)]
pub struct Combined<'a, K: Key = u64> {
    key_counts: Buffer<KeyCount, Merge<KeyCount, SetReader<'a>, SetReader<'a>>>,
    /// The copies that are left of the latest key.
    key_count: KeyCount,
    sets: PhantomData<&'a SetOf<K>>,
}

impl<'a, K: Key> Combined<'a, K> {
    fn new(left: &'a SetOf<K>, op: SetOp, right: &'a SetOf<K>) -> Self {
        let key_counts = Buffer::new(Merge::new(left.raw.reader(0), op, right.raw.reader(0)));
        Self { key_counts, key_count: KeyCount::default(), sets: PhantomData }
    }
}

impl<K: Key> Iterator for Combined<'_, K> {
    type Item = K;

    #[inline]
    fn next(&mut self) -> Option<K> {
        if self.key_count.copies == 0 {
            self.key_count = self.key_counts.next()?;
        }
        self.key_count.copies -= 1;
        Some(K::decode(self.key_count.key))
    }

    fn min(mut self) -> Option<K> {
        self.next()
    }
}

impl<K: Key> FusedIterator for Combined<'_, K> {}

impl<K: Key> fmt::Debug for Combined<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

macro_rules! impl_operators {
    ($($new:ident::$make:ident, $in_place:ident::$change:ident => $op:ident;)*) => {$(
        impl<K: Key> $new for &SetOf<K> {
            type Output = SetOf<K>;

            fn $make(self, other: Self) -> SetOf<K> {
                self.assert_same_multi(other);
                or_panic(self.combined(SetOp::$op, other))
            }
        }

        impl<K: Key> $in_place<&Self> for SetOf<K> {
            fn $change(&mut self, other: &Self) {
                self.assert_same_multi(other);
                or_panic(self.raw.apply(SetOp::$op, &other.raw));
            }
        }
    )*};
}

impl_operators! {
    BitOr::bitor, BitOrAssign::bitor_assign => Union;
    BitAnd::bitand, BitAndAssign::bitand_assign => Intersection;
    Sub::sub, SubAssign::sub_assign => Difference;
    BitXor::bitxor, BitXorAssign::bitxor_assign => SymmetricDifference;
}
