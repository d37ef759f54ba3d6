//! The types of key, and maps from signed and floating-point numbers to raw keys that keep their
//! order. [`SetOf`](crate::SetOf) and its kin apply those for you.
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
