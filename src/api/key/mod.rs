//! The types that can be keys and values, and their conversion to raw keys.
//!
//! Every container stores *raw keys*, which are `u64`s. The functions here convert signed integers
//! and floats to raw keys in a way that preserves their order. [`SetOf`](crate::SetOf),
//! [`MapOf`](crate::MapOf) and [`BoardOf`](crate::BoardOf) apply them for you, so you need them
//! only to work with raw keys directly:
//!
//! ```
//! use fusionset::{Set, key};
//!
//! let set: Set = [2.5, -1.0, 0.0].into_iter().filter_map(key::from_f64).collect();
//! assert_eq!(set.first().map(key::to_f64), Some(-1.0));
//! ```

mod convert;
mod traits;

pub use convert::{from_f64, from_i64, to_f64, to_i64};
pub use traits::{Integer, Key, Unsigned, Value};

pub use crate::key_type::KeyType;
