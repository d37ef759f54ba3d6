//! Macros that implement the iterator traits for the public iterators. Each such iterator is a
//! struct with the fields `container` and `state`, an [`IterState`](super::IterState).

/// Implements `Iterator`, the related traits and `Debug` for `$iterator`. `$convert` turns a raw
/// item into an `$item`. Pass `ascending` last if the items are sorted, so that `min` and `max`
/// take an item from one end instead of visiting them all.
macro_rules! impl_iterator {
    (
        [$($generics:tt)*] $iterator:ty, of $container:ty => $item:ty, $convert:expr
        $(, $ascending:ident)?
    ) => {
        impl<$($generics)*> Iterator for $iterator {
            type Item = $item;

            #[inline]
            fn next(&mut self) -> Option<$item> {
                self.nth(0)
            }

            #[inline]
            fn nth(&mut self, n: usize) -> Option<$item> {
                let container: &$container = &self.container;
                self.state.nth(container, $crate::btree::End::Front, n).map($convert)
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                let container: &$container = &self.container;
                self.state.ranks(container).size_hint()
            }

            fn count(self) -> usize {
                self.len()
            }

            fn last(mut self) -> Option<$item> {
                self.next_back()
            }

            $(impl_iterator!($ascending);)?
        }

        impl<$($generics)*> DoubleEndedIterator for $iterator {
            #[inline]
            fn next_back(&mut self) -> Option<$item> {
                self.nth_back(0)
            }

            #[inline]
            fn nth_back(&mut self, n: usize) -> Option<$item> {
                let container: &$container = &self.container;
                self.state.nth(container, $crate::btree::End::Back, n).map($convert)
            }
        }

        /// On a 32-bit target, `len` panics if more than `usize::MAX` items are left.
        impl<$($generics)*> ExactSizeIterator for $iterator {}
        impl<$($generics)*> std::iter::FusedIterator for $iterator {}

        impl<$($generics)*> std::fmt::Debug for $iterator {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                let (container, mut state): (&$container, _) =
                    (&self.container, self.state.clone());
                let next = || state.nth(container, $crate::btree::End::Front, 0);
                f.debug_list().entries(std::iter::from_fn(next).map::<$item, _>($convert)).finish()
            }
        }
    };
    (ascending) => {
        fn min(mut self) -> Option<Self::Item> {
            self.next()
        }

        fn max(mut self) -> Option<Self::Item> {
            self.next_back()
        }
    };
}

/// Implements the iterator traits for the calling module's `Iter` and `IntoIter`, and
/// `IntoIterator` for `$container` and for references to it. The items are sorted by a number of
/// type `$ordered`, which the doc comments call `$ordered_name`.
macro_rules! impl_into_iterator {
    (
        $container:ident<$($param:ident: $bound:ident),*> => $item:ty,
        by $ordered:ty, $ordered_name:literal, $convert:expr $(, $ascending:ident)?
    ) => {
        impl_iterator!([$($param: $bound),*] Iter<'_, $($param),*>,
            of $container<$($param),*> => $item, $convert $(, $ascending)?);
        impl_iterator!([$($param: $bound),*] IntoIter<$($param),*>,
            of $container<$($param),*> => $item, $convert $(, $ascending)?);

        impl<$($param: $bound),*> Iter<'_, $($param),*> {
            #[doc = concat!("Skips the items at the front whose ", $ordered_name, " is less")]
            /// than `bound`, and returns the next item without taking it. It never moves backwards.
            /// It takes O(log n) time, and less for a short move, so use it to step through two
            /// containers together.
            ///
            /// # Panics
            /// Panics if `bound` is NaN.
            #[inline]
            pub fn advance_to(&mut self, bound: $ordered) -> Option<$item> {
                self.state.advance_to(self.container, bound.encode_or_panic()).map($convert)
            }
        }

        impl<'a, $($param: $bound),*> IntoIterator for &'a $container<$($param),*> {
            type Item = $item;
            type IntoIter = Iter<'a, $($param),*>;

            fn into_iter(self) -> Self::IntoIter {
                self.iter()
            }
        }

        impl<$($param: $bound),*> IntoIterator for $container<$($param),*> {
            type Item = $item;
            type IntoIter = IntoIter<$($param),*>;

            fn into_iter(self) -> Self::IntoIter {
                IntoIter { state: IterState::of_ranks(0..self.len()), container: self }
            }
        }
    };
}

pub(crate) use {impl_into_iterator, impl_iterator};
