//! The number types that a container can hold, and how each is converted to a `u64`.

use std::convert::identity;
use std::fmt::Debug;

use super::convert::{from_f64, from_i64, to_f64, to_i64};
use crate::error::Error;
use crate::key_type::KeyType;

/// A type that can be the key of a set or map, or the score of a board: an integer of up to 64
/// bits, `f32` or `f64`. The trait is sealed, and the items of its hidden supertraits are not part
/// of the API.
///
/// -0.0 is stored as 0.0. NaN is never stored, so looking it up or removing it finds nothing.
/// Inserting NaN is an error, or a panic in a method that returns no `Result`. Asking for the rank
/// or the neighbours of NaN panics, as does using it as a bound of a range.
pub trait Key: Value + OrderedBits + AddToRaw<Self::Delta> {
    /// What [`BoardOf::add`](crate::BoardOf::add) adds to a score of this type: `i64` for an
    /// integer, and the type itself for a float.
    type Delta: Copy;
}

/// An integer [`Key`]. A set of integers can also insert a whole range, and find the values that it
/// lacks.
pub trait Integer: Key {}

/// An unsigned [`Integer`]. It equals its raw key, so a set of them can be converted to and from a
/// Roaring bitmap.
pub trait Unsigned: Integer {}

/// A type that can be the value of a map: an integer of up to 64 bits, `f32` or `f64`. The trait is
/// sealed.
pub trait Value: Copy + Debug + PartialOrd + Send + Sync + 'static + ValueBits {}

/// Conversion of a map's value to and from a `u64`, which need not preserve order. A signed integer
/// is sign-extended, and a float is stored as its bits.
pub trait ValueBits: Copy {
    /// The name of the type, for error messages.
    const NAME: &str;

    fn pack(self) -> u64;
    fn unpack(word: u64) -> Self;

    /// Returns `true` if `word` is the packed form of some value of this type.
    fn is_packed(word: u64) -> bool {
        Self::unpack(word).pack() == word
    }
}

/// Order-preserving conversion of a key to and from a raw key. A number has the same raw key as in
/// the widest type of its family (`u64`, `i64` or `f64`), so saved keys can be loaded at another
/// width.
pub trait OrderedBits: Copy {
    /// The label of a new container. `u64` has none, because it can be the raw key of any type.
    const LABEL: KeyType;
    /// The raw keys of the smallest and the largest value of the type.
    const RAW_BOUNDS: (u64, u64);

    /// Returns the raw key, or `None` for NaN.
    fn encode(self) -> Option<u64>;
    fn decode(key: u64) -> Self;

    /// Returns the raw key, or panics for NaN. It serves the calls that need the number's position
    /// in the order, and return no `Result`.
    #[inline]
    #[track_caller]
    fn encode_or_panic(self) -> u64 {
        self.encode().expect("fusionset: NaN has no place in the order")
    }

    /// Returns `true` if `key` is the raw key of some value of this type.
    fn is_encoded(key: u64) -> bool {
        Self::decode(key).encode() == Some(key)
    }

    /// Returns the same slice as raw keys if the type is `u64`, and otherwise `None`.
    fn as_raw(_keys: &[Self]) -> Option<&[u64]> {
        None
    }

    /// Returns the same mutable slice as raw keys if the type is `u64`, and otherwise `None`.
    fn as_raw_mut(_keys: &mut [Self]) -> Option<&mut [u64]> {
        None
    }
}

/// Addition of a `D` to a number of this type that is given as its raw key.
pub trait AddToRaw<D> {
    /// Returns the raw key of the sum. `None` stands for zero, and `label` is the container's.
    fn add_to_raw(key: Option<u64>, delta: D, label: KeyType) -> Result<u64, Error>;
}

impl<T: OrderedBits> AddToRaw<i64> for T {
    fn add_to_raw(key: Option<u64>, delta: i64, label: KeyType) -> Result<u64, Error> {
        // The raw keys of integers differ from them by a constant, so they can be added to
        // directly.
        let zero = match label {
            KeyType::F64 => return Err(Error::Unsupported),
            KeyType::I64 => from_i64(0),
            _ => 0,
        };
        let (least, greatest) = T::RAW_BOUNDS;
        let sum = key.unwrap_or(zero).checked_add_signed(delta);
        sum.filter(|sum| (least..=greatest).contains(sum)).ok_or(Error::Overflow)
    }
}

macro_rules! impl_float_addition {
    ($($type:ident),*) => {$(
        impl AddToRaw<$type> for $type {
            fn add_to_raw(key: Option<u64>, delta: $type, label: KeyType) -> Result<u64, Error> {
                if matches!(label, KeyType::U64 | KeyType::I64) {
                    return Err(Error::Unsupported);
                }
                (key.map_or(0.0, Self::decode) + delta).encode().ok_or(Error::Argument)
            }
        }
    )*};
}

impl_float_addition!(f32, f64);

macro_rules! impl_number {
    ($($type:ident),*; $delta:ty, $pack:expr, $unpack:expr) => {$(
        impl Key for $type {
            type Delta = $delta;
        }

        impl Value for $type {}

        impl ValueBits for $type {
            const NAME: &str = stringify!($type);

            #[inline]
            fn pack(self) -> u64 {
                $pack(self)
            }

            #[inline]
            fn unpack(word: u64) -> Self {
                $unpack(word)
            }
        }
    )*};
}

impl_number!(
    u8, u16, u32, u64, usize, i8, i16, i32, i64, isize;
    i64, |x| x as _, |word| word as Self
);
impl_number!(f32; f32, |x: f32| x.to_bits().into(), |word| f32::from_bits(word as u32));
impl_number!(f64; f64, f64::to_bits, f64::from_bits);

impl OrderedBits for u64 {
    const LABEL: KeyType = KeyType::Unlabelled;
    const RAW_BOUNDS: (u64, u64) = (0, u64::MAX);

    #[inline(always)]
    fn encode(self) -> Option<u64> {
        Some(self)
    }

    #[inline(always)]
    fn decode(key: u64) -> Self {
        key
    }

    fn as_raw(keys: &[Self]) -> Option<&[u64]> {
        Some(keys)
    }

    fn as_raw_mut(keys: &mut [Self]) -> Option<&mut [u64]> {
        Some(keys)
    }
}

macro_rules! impl_ordered {
    ($($type:ident),*; $label:ident, $bounds:expr, $encode:expr, $decode:expr) => {$(
        impl OrderedBits for $type {
            const LABEL: KeyType = KeyType::$label;
            const RAW_BOUNDS: (u64, u64) = $bounds;

            #[inline]
            fn encode(self) -> Option<u64> {
                $encode(self as _).into()
            }

            #[inline]
            fn decode(key: u64) -> Self {
                $decode(key) as Self
            }
        }
    )*};
}

const FLOAT_BOUNDS: (u64, u64) =
    (from_f64(f64::NEG_INFINITY).unwrap(), from_f64(f64::INFINITY).unwrap());

impl_ordered!(u8, u16, u32, usize; U64, (0, Self::MAX as u64), identity::<u64>, identity);
impl_ordered!(
    i8, i16, i32, i64, isize;
    I64, (from_i64(Self::MIN as _), from_i64(Self::MAX as _)), from_i64, to_i64
);
impl_ordered!(f32, f64; F64, FLOAT_BOUNDS, from_f64, to_f64);

macro_rules! impl_marker {
    ($marker:ident: $($type:ident),*) => {$(impl $marker for $type {})*};
}

impl_marker!(Integer: u8, u16, u32, u64, usize, i8, i16, i32, i64, isize);
impl_marker!(Unsigned: u8, u16, u32, u64, usize);
