//! The methods and traits that a map and a board have alike. They are a macro because a public type
//! cannot inherit them.

/// `$type` has the fields `raw` and `types`, and the methods `new`, `insert`, `remove`, `select`
/// and `remove_range`. Its entries are `($first, $second)`, in the order of an `$ordered`.
macro_rules! impl_map_methods {
    (
        $type:ident<$($param:ident: $bound:ident),*> => ($first:ty, $second:ty),
        in $raw:ident, by $ordered:ty, $what:literal
    ) => {
        impl<$($param: $bound),*> $type<$($param),*> {
            #[inline(always)]
            pub(crate) fn from_box(raw: $crate::sys::memory::Boxed<$raw>) -> Self {
                Self { raw, types: std::marker::PhantomData }
            }

            /// The number of entries.
            #[inline]
            pub fn len(&self) -> u64 {
                self.raw.len()
            }

            /// Whether there are no entries.
            #[inline]
            pub fn is_empty(&self) -> bool {
                self.len() == 0
            }

            /// Removes every entry and returns their memory.
            pub fn clear(&mut self) {
                self.raw.clear();
            }

            /// Removes and returns the entry of rank 0.
            pub fn pop_first(&mut self) -> Option<($first, $second)> {
                self.select(0).inspect(|&(key, _)| _ = self.remove(key))
            }

            /// Removes and returns the entry of the highest rank.
            pub fn pop_last(&mut self) -> Option<($first, $second)> {
                self.select(self.len().checked_sub(1)?).inspect(|&(key, _)| _ = self.remove(key))
            }

            #[doc = concat!("The entries in ascending order of the ", $what, "s. `nth` and")]
            /// `count` take O(log n) time.
            #[inline]
            pub fn iter(&self) -> Iter<'_, $($param),*> {
                Iter { container: self, state: IterState::of_ranks(0..self.len()) }
            }

            #[doc = concat!("The entries with a ", $what, " in `range`. A reversed one is empty.")]
            #[inline]
            pub fn range(&self, range: impl RangeBounds<$ordered>) -> Iter<'_, $($param),*> {
                Iter { container: self, state: IterState::of_keys(inclusive_bounds(range)) }
            }

            #[doc = concat!("How many entries have a ", $what, " in `range`.")]
            pub fn count_range(&self, range: impl RangeBounds<$ordered>) -> u64 {
                let ranks = self.ranks_of(inclusive_bounds(range));
                ranks.end - ranks.start
            }

            /// Moves every entry of `other` to `self`, where it replaces any that it clashes with.
            pub fn append(&mut self, other: &mut Self) {
                self.extend(&*other);
                other.clear();
            }

            #[doc = concat!("Takes out the entries with a ", $what, " of `at` or more. The time")]
            /// follows the smaller part.
            pub fn split_off(&mut self, at: $ordered) -> Self {
                use std::ops::Bound::{Excluded, Included, Unbounded};
                let copies_lower_part = self.count_range(..at) < self.len() / 2;
                let copied =
                    if copies_lower_part { (Unbounded, Excluded(at)) } else { (Included(at), Unbounded) };
                let mut part = or_panic(Self::with_config(self.raw.config()));
                part.extend(self.range(copied));
                self.remove_range(copied);
                if copies_lower_part {
                    self.raw.swap_entries(&mut part.raw);
                }
                part
            }

            /// A copy with the same options and label, in full nodes. The fallible twin of `clone`.
            pub fn try_clone(&self) -> Result<Self, Error> {
                Ok(Self::from_box(self.raw.try_clone()?))
            }

            #[doc = concat!("How the ", $what, "s are meant, as")]
            /// [`SetOf::key_type`](crate::SetOf::key_type) says.
            pub fn key_type(&self) -> KeyType {
                self.raw.config().key_type
            }

            /// Every byte that it holds on the heap, spare room included.
            pub fn memory_usage(&self) -> usize {
                self.raw.bytes()
            }

            /// Whether every internal invariant holds, as [`SetOf::check`](crate::SetOf::check)
            /// says.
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

        /// Equal entries are enough, whatever the options and the label.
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
                let mut all = Self::new();
                all.extend(entries);
                all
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
