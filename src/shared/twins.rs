//! The methods and traits that a map and a board have alike. They are a macro because a public type
//! cannot inherit them, and each only forwards to the type's [`Tables`](crate::engine::Tables).

/// `$type` has a field `tables`, and the methods `new`, `insert`, `remove`, `select` and `iter`.
macro_rules! impl_twins {
    ($type:ident, $labelled:literal) => {
        impl $type {
            /// The number of entries.
            #[inline]
            pub fn len(&self) -> u64 {
                self.tables.values.len()
            }

            /// Whether there are no entries.
            #[inline]
            pub fn is_empty(&self) -> bool {
                self.len() == 0
            }

            /// Removes every entry and returns their memory.
            pub fn clear(&mut self) {
                self.tables.clear();
            }

            /// Removes and returns the entry of rank 0.
            pub fn pop_first(&mut self) -> Option<(u64, u64)> {
                self.select(0).inspect(|&(key, _)| _ = self.remove(key))
            }

            /// Removes and returns the entry of the highest rank.
            pub fn pop_last(&mut self) -> Option<(u64, u64)> {
                self.select(self.len().checked_sub(1)?).inspect(|&(key, _)| _ = self.remove(key))
            }

            /// A copy with the same options and label, in full nodes. The fallible twin of `clone`.
            pub fn try_clone(&self) -> Result<Self, $crate::Error> {
                Ok(Self { tables: self.tables.try_clone()? })
            }

            #[doc = concat!("Says how the ", $labelled, " are meant, as")]
            /// [`Set::label_keys`](crate::Set::label_keys) does.
            pub fn label_keys(&mut self, key_type: $crate::key::KeyType) {
                self.tables.label(key_type);
            }

            /// What [`label_keys`](Self::label_keys) set.
            pub fn key_type(&self) -> $crate::key::KeyType {
                self.tables.config().key_type
            }

            /// Every byte that it holds on the heap, spare room included.
            pub fn memory_usage(&self) -> usize {
                self.tables.bytes()
            }

            /// Whether every internal invariant holds, as [`Set::check`](crate::Set::check) says.
            pub fn check(&self) -> bool {
                self.tables.check()
            }
        }

        impl Default for $type {
            fn default() -> Self {
                Self::new()
            }
        }

        impl Clone for $type {
            fn clone(&self) -> Self {
                $crate::error::or_panic(self.try_clone())
            }
        }

        impl std::fmt::Debug for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_map().entries(self).finish()
            }
        }

        /// Equal entries are enough, whatever the options and the label.
        impl PartialEq for $type {
            fn eq(&self, other: &Self) -> bool {
                self.len() == other.len() && self.iter().eq(other)
            }
        }

        impl Eq for $type {}

        impl std::hash::Hash for $type {
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                self.len().hash(state);
                self.iter().for_each(|entry| entry.hash(state));
            }
        }

        impl std::panic::UnwindSafe for $type {}
        impl std::panic::RefUnwindSafe for $type {}

        impl Extend<(u64, u64)> for $type {
            fn extend<T: IntoIterator<Item = (u64, u64)>>(&mut self, entries: T) {
                entries.into_iter().for_each(|(key, value)| _ = self.insert(key, value));
            }
        }

        impl FromIterator<(u64, u64)> for $type {
            fn from_iter<T: IntoIterator<Item = (u64, u64)>>(entries: T) -> Self {
                let mut all = Self::new();
                all.extend(entries);
                all
            }
        }

        impl<const N: usize> From<[(u64, u64); N]> for $type {
            fn from(entries: [(u64, u64); N]) -> Self {
                entries.into_iter().collect()
            }
        }
    };
}

pub(crate) use impl_twins;
