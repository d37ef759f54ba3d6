//! Ordered sets, maps and leaderboards of 64-bit numbers that also answer *rank* (how many keys are
//! less than this one?) and *select* (which key is at this position?), each in O(log n) time.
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
//! - [`SetOf`] is the main type: a set of integers of up to 64 bits, of `f32` or of `f64`.
//! - [`MapOf`] stores a value for each key.
//! - [`BoardOf`] is a *board*, or leaderboard, which ranks members by their scores.
//!
//! [`Set`], [`Map`] and [`Board`] are aliases of these for `u64`. Each can give a [`Snapshot`] in
//! constant time, which other threads read while the writer goes on. A set or a map can also be
//! saved as a frozen file, which a [`View`] queries where it lies.
//!
//! [`Options`] can make a set a *multiset*, which holds any number of *copies* of each key. A set
//! that is not a multiset is a *plain set*. The containers are B-trees, whose default *vector
//! nodes* are searched with SIMD comparisons. `Options` can also give a set or map the *fusion
//! nodes* of Pătraşcu and Thorup's paper "Dynamic Integer Sets with Optimal Rank, Select, and
//! Predecessor Search", or give a plain set that paper's *worst-case tree*.
//!
//! In time bounds, n is the number of distinct keys. A threshold marked "currently" may change in
//! any release, and never affects a result. The thresholds for inserting a range and for combining
//! two sets shift when a set is dense enough to take under 2 bytes per key, because such a set is
//! measured in 64-bit bitmap words instead of keys.
//!
//! The `serde` feature implements `Serialize` and `Deserialize`, with a set as a sequence, and a
//! map or board as a map. This crate also builds the C library `libfusionset`.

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
pub use api::frozen::View;
pub use api::key;
pub use api::map::{self, Map, MapOf};
pub use api::options::Options;
#[cfg(feature = "serde")]
pub use api::serde::multiset as serde_multiset;
pub use api::set::algebra::Combined;
pub use api::set::iter::{IntoIter, Iter};
pub use api::set::weights::Counts;
pub use api::set::{Set, SetOf};
pub use api::snapshot::Snapshot;
pub use api::trie::{Trie, TrieBranch};
pub use codec::roaring::RoaringFormat;
pub use error::Error;

/// Whether [`sys::work`] counts operations. It does so only in tests.
const COUNTS_WORK: bool = cfg!(test);

/// Returns the name of the instruction set in use: `"avx512"`, `"avx2"`, `"neon"` or `"portable"`.
///
/// The crate uses the widest instruction set that the CPU supports, unless the environment variable
/// `FUSIONSET_ISA` names a narrower one. It reads the variable once, during the first call that
/// creates or loads a container or asks for the instruction set.
///
/// It reads it with C's `getenv`, which does not take the lock that [`std::env`](mod@std::env)
/// uses. No other thread may change the environment during that call, even through
/// [`std::env::set_var`]. To be safe, call this function before starting threads.
pub fn isa() -> &'static str {
    sys::simd::Backend::chosen().name().to_str().expect("the names are ASCII")
}
