//! An ordered set of 64-bit integers that also answers *rank* (how many keys are less than this?)
//! and *select* (which key has this many below it?), each in O(log n) time.
//!
//! ```
//! use fusionset::Set;
//!
//! let mut scores: Set = [70, 10, 40].into_iter().collect();
//! scores.insert(25);
//!
//! assert_eq!(scores.rank(40), 2);
//! assert_eq!(scores.select(1), Some(25));
//! assert_eq!(scores.pred(40), Some(25));
//! assert!(scores.range(20..).eq([25, 40, 70]));
//! ```
//!
//! [`SetOf`] is the main type, for any integer of up to 64 bits, `f32` or `f64`. [`Options`] makes
//! a multiset of it, or gives it the dynamic fusion nodes of Pătraşcu and Thorup. A [`MapOf`] has a
//! value for each key, and a [`BoardOf`] ranks members by their scores. [`Set`], [`Map`] and
//! [`Board`] are those of `u64`.
//!
//! The feature `serde` adds serde's traits, with a set as a sequence and a map or board as a map.
//! The same crate is the C library `libfusionset`.

// Each module uses only those below it. `docs/architecture.md` has the picture.
mod ffi;

mod api;

mod codec;

mod raw;

mod paper;

mod btree;

mod leaf;

mod node;
mod stream;

mod sys;

mod error;
mod key_type;

#[cfg(test)]
mod tests;

pub use api::board::{self, Board, BoardOf};
pub use api::key;
pub use api::map::{self, Map, MapOf};
pub use api::options::Options;
#[cfg(feature = "serde")]
pub use api::serde::multiset as serde_multiset;
pub use api::set::algebra::Combined;
pub use api::set::iter::{IntoIter, Iter};
pub use api::set::weights::Counts;
pub use api::set::{Set, SetOf};
pub use api::trie::Trie;
pub use codec::roaring::RoaringFormat;
pub use error::Error;

/// Whether [`sys::work`] counts.
const COUNTS_WORK: bool = cfg!(test);

/// The instruction set in use: `"avx512"`, `"avx2"`, `"neon"` or `"portable"`.
///
/// It is the widest that the CPU has. The environment variable `FUSIONSET_ISA`, read once, can
/// name a narrower one.
pub fn isa() -> &'static str {
    sys::simd::Backend::chosen().name().to_str().expect("the names are ASCII")
}
