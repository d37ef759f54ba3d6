//! The types of number that a container can hold, and how each becomes a word.

use std::convert::identity;
use std::fmt::Debug;

use super::convert::{from_f64, from_i64, to_f64, to_i64};
use crate::key_type::KeyType;

/// A type of key, or of score: an integer of up to 64 bits, `f32` or `f64`. It is sealed, and
/// the items of its hidden supertraits are not part of the API.
///
/// -0.0 is stored as 0.0. NaN is in no container: inserting it is an error, and so a panic from the
/// calls that return none. So is asking for its rank or neighbours, or ending a range with it.
pub trait Key: Value + OrderedBits {}

/// A [`Key`] with a next value, so that a set can have gaps and take ranges.
pub trait Integer: Key {}

/// An [`Integer`] that is its own key, as a Roaring bitmap needs.
pub trait Unsigned: Integer {}

/// A type of a map's values: an integer of up to 64 bits, `f32` or `f64`. It is sealed.
pub trait Value: Copy + Debug + PartialOrd + Send + Sync + 'static + ValueBits {}

/// A number as a value. An integer is sign-extended, and a float is its bits.
pub trait ValueBits: Copy {
    const NAME: &str;

    fn pack(self) -> u64;
    fn unpack(word: u64) -> Self;

    fn is_packed(word: u64) -> bool {
        Self::unpack(word).pack() == word
    }
}

/// A number as a key: that of the widest type of its family.
pub trait OrderedBits: Copy {
    /// What a new container is labelled with. A `u64` is any raw key, so it has none.
    const LABEL: KeyType;
    /// The least key and the greatest.
    const ENDS: (u64, u64);

    fn encode(self) -> Option<u64>;
    fn decode(key: u64) -> Self;

    /// For a call that needs a place in the order.
    #[inline]
    #[track_caller]
    fn encode_or_panic(self) -> u64 {
        self.encode().expect("fusionset: NaN has no place in the order")
    }

    fn is_encoded(key: u64) -> bool {
        Self::decode(key).encode() == Some(key)
    }

    /// The same slice, if it needs no conversion.
    fn as_raw(_keys: &[Self]) -> Option<&[u64]> {
        None
    }

    fn as_raw_mut(_keys: &mut [Self]) -> Option<&mut [u64]> {
        None
    }
}

macro_rules! impl_number {
    ($($type:ident),*; $pack:expr, $unpack:expr) => {$(
        impl Key for $type {}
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

impl_number!(u8, u16, u32, u64, usize, i8, i16, i32, i64, isize; |x| x as _, |word| word as Self);
impl_number!(f32; |x: f32| x.to_bits().into(), |word| f32::from_bits(word as u32));
impl_number!(f64; f64::to_bits, f64::from_bits);

impl OrderedBits for u64 {
    const LABEL: KeyType = KeyType::Unlabelled;
    const ENDS: (u64, u64) = (0, u64::MAX);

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
    ($($type:ident),*; $label:ident, $ends:expr, $encode:expr, $decode:expr) => {$(
        impl OrderedBits for $type {
            const LABEL: KeyType = KeyType::$label;
            const ENDS: (u64, u64) = $ends;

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

const FLOAT_ENDS: (u64, u64) =
    (from_f64(f64::NEG_INFINITY).unwrap(), from_f64(f64::INFINITY).unwrap());

impl_ordered!(u8, u16, u32, usize; U64, (0, Self::MAX as u64), identity::<u64>, identity);
impl_ordered!(
    i8, i16, i32, i64, isize;
    I64, (from_i64(Self::MIN as _), from_i64(Self::MAX as _)), from_i64, to_i64
);
impl_ordered!(f32, f64; F64, FLOAT_ENDS, from_f64, to_f64);

macro_rules! mark {
    ($marker:ident: $($type:ident),*) => {$(impl $marker for $type {})*};
}

mark!(Integer: u8, u16, u32, u64, usize, i8, i16, i32, i64, isize);
mark!(Unsigned: u8, u16, u32, u64, usize);
