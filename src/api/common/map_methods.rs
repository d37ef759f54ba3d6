//! The methods and trait implementations that a map and a board share. They are inherent methods,
//! so that callers need not import a trait, and only a macro can share those.

/// Defines the shared methods and traits for `$type`, which wraps the raw container `$raw`.
///
/// `$type` must have the fields `raw` and `types`, and the methods `new`, `with_config`, `insert`,
/// `decode` and `remove_range`. Its entries are `($first, $second)` pairs, sorted by a
/// number of type `$ordered`. For the doc comments, `$ordered_name` names that number ("key" or
/// "score"), and `$first_name` names the first of the pair ("key" or "member").
macro_rules! impl_map_methods {
    (
        $type:ident<$($param:ident: $bound:ident),*> => ($first:ty, $second:ty),
        in $raw:ident, by $ordered:ty, $ordered_name:literal, $first_name:literal
    ) => {
        impl<$($param: $bound),*> $type<$($param),*> {
            #[inline(always)]
            pub(crate) fn from_box(raw: $crate::sys::memory::Boxed<$raw>) -> Self {
                Self { raw, types: std::marker::PhantomData }
            }

            /// Returns the number of entries, in constant time.
            #[inline]
            pub fn len(&self) -> u64 {
                self.raw.len()
            }

            /// Returns `true` if there are no entries.
            #[inline]
            pub fn is_empty(&self) -> bool {
                self.len() == 0
            }

            /// Removes all the entries and frees their memory.
            pub fn clear(&mut self) {
                self.raw.clear();
            }

            #[doc = concat!("Removes and returns the first entry, whose ", $ordered_name, " is")]
            /// the lowest. Returns `None` if there are no entries.
            ///
            /// # Panics
            /// Panics if an allocation fails while a [`Snapshot`](crate::Snapshot) lives.
            /// [`try_pop_first`](Self::try_pop_first) returns an error instead.
            #[inline]
            pub fn pop_first(&mut self) -> Option<($first, $second)> {
                or_panic(self.try_pop_first())
            }

            /// Does what [`pop_first`](Self::pop_first) does, but reports a lack of memory.
            ///
            /// # Errors
            /// Returns [`Error::Memory`] if an allocation fails while a
            /// [`Snapshot`](crate::Snapshot) lives. Nothing has then changed.
            #[inline]
            pub fn try_pop_first(&mut self) -> Result<Option<($first, $second)>, Error> {
                Ok(self.raw.pop($crate::btree::End::Front)?.map(Self::decode))
            }

            #[doc = concat!("Removes and returns the last entry, whose ", $ordered_name, " is")]
            /// the highest. Returns `None` if there are no entries.
            ///
            /// # Panics
            /// Panics if an allocation fails while a [`Snapshot`](crate::Snapshot) lives.
            /// [`try_pop_last`](Self::try_pop_last) returns an error instead.
            #[inline]
            pub fn pop_last(&mut self) -> Option<($first, $second)> {
                or_panic(self.try_pop_last())
            }

            /// Does what [`pop_last`](Self::pop_last) does, but reports a lack of memory.
            ///
            /// # Errors
            /// Returns [`Error::Memory`] if an allocation fails while a
            /// [`Snapshot`](crate::Snapshot) lives. Nothing has then changed.
            #[inline]
            pub fn try_pop_last(&mut self) -> Result<Option<($first, $second)>, Error> {
                Ok(self.raw.pop($crate::btree::End::Back)?.map(Self::decode))
            }

            #[doc = concat!("Returns an iterator over the entries, sorted by ", $ordered_name, ".")]
            /// Its `nth` and `count` take O(log n) time.
            #[inline]
            pub fn iter(&self) -> Iter<'_, $($param),*> {
                Iter { container: self, state: IterState::of_ranks(0..self.len()) }
            }

            #[doc = concat!("Returns an iterator over the entries whose ", $ordered_name)]
            /// is in `range`, in ascending order. A reversed range is empty.
            ///
            /// # Panics
            /// Panics if a bound of `range` is NaN.
            #[inline]
            pub fn range(&self, range: impl RangeBounds<$ordered>) -> Iter<'_, $($param),*> {
                Iter { container: self, state: IterState::of_keys(inclusive_bounds(range)) }
            }

            #[doc = concat!("Returns the number of entries whose ", $ordered_name)]
            /// is in `range`, in O(log n) time. A reversed range is empty.
            ///
            /// # Panics
            /// Panics if a bound of `range` is NaN.
            pub fn count_range(&self, range: impl RangeBounds<$ordered>) -> u64 {
                let ranks = self.ranks_of(inclusive_bounds(range));
                ranks.end - ranks.start
            }

            /// Moves every entry of `other` into `self`, in O(log n) time each, and leaves `other`
            #[doc = concat!("empty. Where both have the same ", $first_name, ", the entry of")]
            /// `other` wins.
            ///
            /// # Panics
            /// Panics if an allocation fails.
            pub fn append(&mut self, other: &mut Self) {
                self.extend(&*other);
                other.clear();
            }

            #[doc = concat!("Removes the entries whose ", $ordered_name, " is `at` or greater,")]
            /// and returns them in a new container with the same options and label. It copies the
            /// smaller of the two parts, in O(log n) time for each entry, except that a container
            /// with snapshots copies both.
            ///
            /// # Panics
            /// Panics if `at` is NaN, or an allocation fails. The container is then unchanged.
            pub fn split_off(&mut self, at: $ordered) -> Self {
                use std::ops::Bound::{Excluded, Included, Unbounded};
                let (lower, upper) = ((Unbounded, Excluded(at)), (Included(at), Unbounded));
                let copy = |range| {
                    let mut part = or_panic(Self::with_config(self.raw.config()));
                    part.extend(self.range(range));
                    part
                };
                if self.raw.shares_nodes() {
                    // A removal could fail half way, and lose the entries that it had removed.
                    let (mut kept, part) = (copy(lower), copy(upper));
                    self.raw.clear();
                    self.raw.swap_entries(&mut kept.raw);
                    return part;
                }
                let copies_lower = self.count_range(lower) < self.len() / 2;
                let copied = if copies_lower { lower } else { upper };
                let mut part = copy(copied);
                self.remove_range(copied);
                if copies_lower {
                    self.raw.swap_entries(&mut part.raw);
                }
                part
            }

            /// Returns a copy with the same options and label, packed into full nodes, in O(n)
            /// time.
            ///
            /// # Errors
            /// Returns [`Error::Memory`] if an allocation fails, where `clone` would panic.
            pub fn try_clone(&self) -> Result<Self, Error> {
                Ok(Self::from_box(self.raw.try_clone()?))
            }

            #[doc = concat!("Returns the label, which records what the ", $ordered_name, "s")]
            /// stand for and is saved with them. If their type is not `u64`, it is that type's
            /// family: unsigned, signed or floating-point. For `u64`, it is the label that was
            /// loaded or set with `label_keys`, if any.
            pub fn key_type(&self) -> KeyType {
                self.raw.config().key_type
            }

            /// Returns the number of bytes held on the heap, unused capacity included, in constant
            /// time. That includes what its snapshots keep. A snapshot counts only its handle, and
            /// its copy of a small container's entries.
            pub fn memory_usage(&self) -> usize {
                self.raw.memory_usage()
            }

            /// Returns `true` if every internal invariant holds. `false` means a bug in this crate,
            /// or memory that other code has overwritten. It takes O(n) time for a map, and
            /// O(n log n) for a board. On a [`View`](crate::View), it checks every byte, and
            /// `false` means that the file is damaged.
            pub fn check(&self) -> bool {
                self.raw.check()
            }
        }

        impl<$($param: $bound),*> Default for $type<$($param),*> {
            fn default() -> Self {
                Self::new()
            }
        }

        impl<$($param: $bound),*> Clone for $type<$($param),*> {
            fn clone(&self) -> Self {
                or_panic(self.try_clone())
            }
        }

        impl<$($param: $bound),*> std::fmt::Debug for $type<$($param),*> {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_map().entries(self).finish()
            }
        }

        /// Two containers are equal if they have equal entries, whatever their options and labels.
        impl<$($param: $bound),*> PartialEq for $type<$($param),*> {
            fn eq(&self, other: &Self) -> bool {
                self.len() == other.len() && self.iter().eq(other)
            }
        }

        impl<$($param: $bound),*> std::hash::Hash for $type<$($param),*>
        where
            Self: Eq,
        {
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                self.len().hash(state);
                self.raw.entries().for_each(|entry| (entry.key, entry.value).hash(state));
            }
        }

        impl<$($param: $bound),*> std::panic::UnwindSafe for $type<$($param),*> {}
        impl<$($param: $bound),*> std::panic::RefUnwindSafe for $type<$($param),*> {}

        impl<$($param: $bound),*> Extend<($first, $second)> for $type<$($param),*> {
            fn extend<T: IntoIterator<Item = ($first, $second)>>(&mut self, entries: T) {
                entries.into_iter().for_each(|(key, value)| _ = self.insert(key, value));
            }
        }

        impl<$($param: $bound),*> FromIterator<($first, $second)> for $type<$($param),*> {
            fn from_iter<T: IntoIterator<Item = ($first, $second)>>(entries: T) -> Self {
                let mut container = Self::new();
                container.extend(entries);
                container
            }
        }

        impl<$($param: $bound,)* const N: usize> From<[($first, $second); N]>
            for $type<$($param),*>
        {
            fn from(entries: [($first, $second); N]) -> Self {
                entries.into_iter().collect()
            }
        }
    };
}

pub(crate) use impl_map_methods;
