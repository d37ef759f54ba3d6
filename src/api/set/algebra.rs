//! Union, intersection and the two differences: as new sets, in place, as iterators and as
//! operators. The subset and disjointness tests are here too.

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

/// Operations that create a new set. They take time linear in the number of distinct keys in both
/// sets, and process the dense parts of plain sets 64 values at a time.
///
/// **Unlike `BTreeSet`'s methods of the same names, these do not return iterators.**
/// `for key in a.union(&b)` compiles, but loops once, over the `Result`. Write
/// [`a.union_iter(&b)`](Self::union_iter) instead.
///
/// The operators `|`, `&`, `-` and `^` on references do the same as these methods, but panic on an
/// error. The operators `|=`, `&=`, `-=` and `^=` are the panicking forms of the in-place methods
/// below.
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
    /// Returns a new set of the keys that are in `self`, in `other` or in both. With multisets,
    /// each key gets the larger of its two numbers of copies.
    ///
    /// The result has the options and label of `self`. To loop over the keys, use
    /// [`union_iter`](Self::union_iter): a `for` loop over this method's `Result` runs only once.
    ///
    /// # Errors
    /// - [`Error::Argument`] if only one of the sets is a multiset.
    /// - [`Error::Memory`] if an allocation fails.
    /// - [`Error::Limit`] if the length of the result would exceed 2^63 - 1.
    pub fn union(&self, other: &Self) -> Result<Self, Error> {
        self.combined(SetOp::Union, other)
    }

    /// Returns a new set of the keys that are in both `self` and `other`. With multisets, each key
    /// gets the smaller of its two numbers of copies.
    ///
    /// If one set is much smaller (currently, under 1/16 as many distinct keys), this takes
    /// O(log n) time for each key of that one, instead of linear time.
    ///
    /// The result has the options and label of `self`. To loop over the keys, use
    /// [`intersection_iter`](Self::intersection_iter): a `for` loop over this method's `Result`
    /// runs only once.
    ///
    /// # Errors
    /// - [`Error::Argument`] if only one of the sets is a multiset.
    /// - [`Error::Memory`] if an allocation fails.
    pub fn intersection(&self, other: &Self) -> Result<Self, Error> {
        self.combined(SetOp::Intersection, other)
    }

    /// Returns a new set of the keys that are in `self` but not in `other`. With multisets, each
    /// key gets its number of copies in `self` minus its number in `other`, if that is positive.
    ///
    /// If `self` is much smaller than `other` (currently, under 1/16 as many distinct keys), this
    /// takes O(log n) time for each key of `self`, instead of linear time.
    ///
    /// The result has the options and label of `self`. To loop over the keys, use
    /// [`difference_iter`](Self::difference_iter): a `for` loop over this method's `Result` runs
    /// only once.
    ///
    /// # Errors
    /// - [`Error::Argument`] if only one of the sets is a multiset.
    /// - [`Error::Memory`] if an allocation fails.
    pub fn difference(&self, other: &Self) -> Result<Self, Error> {
        self.combined(SetOp::Difference, other)
    }

    /// Returns a new set of the keys that are in exactly one of `self` and `other`. With multisets,
    /// each key gets the absolute difference of its two numbers of copies.
    ///
    /// The result has the options and label of `self`. To loop over the keys, use
    /// [`symmetric_difference_iter`](Self::symmetric_difference_iter): a `for` loop over this
    /// method's `Result` runs only once.
    ///
    /// # Errors
    /// - [`Error::Argument`] if only one of the sets is a multiset.
    /// - [`Error::Memory`] if an allocation fails.
    /// - [`Error::Limit`] if the length of the result would exceed 2^63 - 1.
    pub fn symmetric_difference(&self, other: &Self) -> Result<Self, Error> {
        self.combined(SetOp::SymmetricDifference, other)
    }

    /// Returns the result of `op` as a new set.
    fn combined(&self, op: SetOp, other: &Self) -> Result<Self, Error> {
        self.raw.require_same_multi(&other.raw)?;
        Self::from_raw(self.raw.combined(op, &other.raw)?)
    }
}

/// Operations that change a set in place.
impl<K: Key> SetOf<K> {
    /// Adds the keys of `other` to `self`. With multisets, each key ends up with the larger of its
    /// two numbers of copies.
    ///
    /// If `other` is small (currently, up to about a quarter as many distinct keys as `self`), this
    /// updates `self` in place, in O(log n) time for each distinct key of `other`. Otherwise, or if
    /// the length might exceed its limit, it rebuilds `self` in time linear in both sets, and
    /// briefly needs memory for both the old set and the new.
    ///
    /// # Errors
    /// - [`Error::Argument`] if only one of the sets is a multiset. `self` is unchanged.
    /// - [`Error::Limit`] if the length would exceed 2^63 - 1. `self` is unchanged.
    /// - [`Error::Memory`] if an allocation fails. `self` may be partly updated: each key has
    ///   either its old number of copies or its new one.
    pub fn union_with(&mut self, other: &Self) -> Result<(), Error> {
        self.raw.apply(SetOp::Union, &other.raw)
    }

    /// Removes from `self` the keys that are in both sets, and adds the keys that are only in
    /// `other`. With multisets, each key ends up with the absolute difference of its two numbers of
    /// copies.
    ///
    /// If `other` is small (currently, up to about a quarter as many distinct keys as `self`), this
    /// updates `self` in place, in O(log n) time for each distinct key of `other`. Otherwise, or if
    /// the length might exceed its limit, it rebuilds `self` in time linear in both sets, and
    /// briefly needs memory for both the old set and the new.
    ///
    /// # Errors
    /// - [`Error::Argument`] if only one of the sets is a multiset. `self` is unchanged.
    /// - [`Error::Limit`] if the length would exceed 2^63 - 1. `self` is unchanged.
    /// - [`Error::Memory`] if an allocation fails. `self` may be partly updated: each key has
    ///   either its old number of copies or its new one.
    pub fn symmetric_difference_with(&mut self, other: &Self) -> Result<(), Error> {
        self.raw.apply(SetOp::SymmetricDifference, &other.raw)
    }

    /// Removes from `self` the keys that are not in `other`. With multisets, each key ends up with
    /// the smaller of its two numbers of copies.
    ///
    /// This builds the result beside the old set, in time linear in both sets. If one set is much
    /// smaller (currently, under 1/16 as many distinct keys), it takes O(log n) time for each key
    /// of that one, plus the time to free the old nodes. If there is no memory for the result, it
    /// removes the unwanted keys one by one instead, which needs memory only while a snapshot
    /// lives.
    ///
    /// # Errors
    /// - [`Error::Argument`] if only one of the sets is a multiset. `self` is unchanged.
    /// - [`Error::Memory`] if an allocation fails while a [`Snapshot`](crate::Snapshot) of `self`
    ///   lives. Each key has either its old number of copies or its new one.
    pub fn intersect_with(&mut self, other: &Self) -> Result<(), Error> {
        self.raw.apply(SetOp::Intersection, &other.raw)
    }

    /// Removes from `self` the keys that are in `other`. With multisets, each key loses as many
    /// copies as it has in `other`, or all of them if it has fewer. This takes at most O(log n)
    /// time for each distinct key of `other`, and allocates only while a snapshot lives.
    ///
    /// # Errors
    /// - [`Error::Argument`] if only one of the sets is a multiset. `self` is unchanged.
    /// - [`Error::Memory`] if an allocation fails while a [`Snapshot`](crate::Snapshot) of `self`
    ///   lives. Each key has either its old number of copies or its new one.
    pub fn subtract(&mut self, other: &Self) -> Result<(), Error> {
        self.raw.apply(SetOp::Difference, &other.raw)
    }

    /// Moves every key of `other` into `self`, and leaves `other` empty. With multisets, the
    /// numbers of copies are added.
    ///
    /// # Panics
    /// Panics if only one of the sets is a multiset, an allocation fails, or the length would
    /// exceed 2^63 - 1. `other` then keeps its keys.
    pub fn append(&mut self, other: &mut Self) {
        let op = if self.raw.is_multi() { SetOp::Sum } else { SetOp::Union };
        self.assert_same_multi(other);
        or_panic(self.raw.apply(op, &other.raw));
        other.clear();
    }

    /// Panics if only one of the sets is a multiset. The panicking methods call this first, because
    /// its message is clearer than that of [`Error::Argument`].
    #[track_caller]
    fn assert_same_multi(&self, other: &Self) {
        let is_same = self.raw.require_same_multi(&other.raw).is_ok();
        assert!(is_same, "fusionset: a set cannot be combined with a multiset");
    }
}

/// Comparisons and lazy iterators. They never allocate, and either set may be a multiset.
impl<K: Key> SetOf<K> {
    /// Returns `true` if every key of `self` is in `other`, with at least as many copies. It stops
    /// at the first key that `other` lacks.
    pub fn is_subset(&self, other: &Self) -> bool {
        self.len() <= other.len() && self.raw.result_is_empty(SetOp::Difference, &other.raw)
    }

    /// Returns `true` if every key of `other` is in `self`, with at least as many copies. It stops
    /// at the first key that `self` lacks.
    pub fn is_superset(&self, other: &Self) -> bool {
        other.is_subset(self)
    }

    /// Returns `true` if the sets have no key in common. It stops at the first common key.
    pub fn is_disjoint(&self, other: &Self) -> bool {
        self.raw.result_is_empty(SetOp::Intersection, &other.raw)
    }

    /// Returns a lazy iterator over the keys that are in `self`, in `other` or in both, in
    /// ascending order. With multisets, it yields each key as often as the set with more copies has
    /// it.
    pub fn union_iter<'a>(&'a self, other: &'a Self) -> Combined<'a, K> {
        Combined::new(self, SetOp::Union, other)
    }

    /// Returns a lazy iterator over the keys that are in both `self` and `other`, in ascending
    /// order. With multisets, it yields each key as often as the set with fewer copies has it.
    pub fn intersection_iter<'a>(&'a self, other: &'a Self) -> Combined<'a, K> {
        Combined::new(self, SetOp::Intersection, other)
    }

    /// Returns a lazy iterator over the keys that are in `self` but not in `other`, in ascending
    /// order. With multisets, it yields each key once for each copy that `self` has more than
    /// `other`.
    pub fn difference_iter<'a>(&'a self, other: &'a Self) -> Combined<'a, K> {
        Combined::new(self, SetOp::Difference, other)
    }

    /// Returns a lazy iterator over the keys that are in exactly one of `self` and `other`, in
    /// ascending order. With multisets, it yields each key once for each copy that one set has more
    /// than the other.
    pub fn symmetric_difference_iter<'a>(&'a self, other: &'a Self) -> Combined<'a, K> {
        Combined::new(self, SetOp::SymmetricDifference, other)
    }
}

/// A lazy iterator over the result of a set operation, in ascending order. It is returned by
/// [`SetOf::union_iter`], [`SetOf::intersection_iter`], [`SetOf::difference_iter`] and
/// [`SetOf::symmetric_difference_iter`].
#[derive(Clone)]
pub struct Combined<'a, K: Key = u64> {
    key_counts: Buffer<KeyCount, Merge<KeyCount, SetReader<'a>, SetReader<'a>>>,
    /// The key being yielded, with the number of its copies that remain.
    current: KeyCount,
    sets: PhantomData<&'a SetOf<K>>,
}

impl<'a, K: Key> Combined<'a, K> {
    fn new(left: &'a SetOf<K>, op: SetOp, right: &'a SetOf<K>) -> Self {
        let key_counts = Buffer::new(Merge::new(left.raw.reader(0), op, right.raw.reader(0)));
        Self { key_counts, current: KeyCount::default(), sets: PhantomData }
    }
}

impl<K: Key> Iterator for Combined<'_, K> {
    type Item = K;

    #[inline]
    fn next(&mut self) -> Option<K> {
        if self.current.copies == 0 {
            self.current = self.key_counts.next()?;
        }
        self.current.copies -= 1;
        Some(K::decode(self.current.key))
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
    ($(
        $op_trait:ident::$op_method:ident, $assign_trait:ident::$assign_method:ident => $op:ident;
    )*) => {$(
        impl<K: Key> $op_trait for &SetOf<K> {
            type Output = SetOf<K>;

            fn $op_method(self, other: Self) -> SetOf<K> {
                self.assert_same_multi(other);
                or_panic(self.combined(SetOp::$op, other))
            }
        }

        impl<K: Key> $assign_trait<&Self> for SetOf<K> {
            fn $assign_method(&mut self, other: &Self) {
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
