//! Order-preserving conversions between signed or floating-point numbers and `u64` keys.

/// How the keys of a set are meant. It changes no answer, but is saved with the set, so that a
/// reader need not guess.
///
/// ```
/// use fusionset::Set;
/// use fusionset::key::{self, KeyType};
///
/// let mut set = Set::from([key::from_i64(-5)]);
/// set.label_keys(KeyType::I64);
/// let mut bytes = vec![0; set.serialized_size()];
/// set.serialize(&mut bytes)?;
/// assert_eq!(Set::deserialize(&bytes)?.key_type(), KeyType::I64);
/// # Ok::<(), fusionset::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum KeyType {
    /// Nothing is said, as of a new set.
    #[default]
    Unlabelled = 0,
    /// Unsigned integers: the keys themselves.
    U64 = 1,
    /// Signed integers, through [`from_i64`].
    I64 = 2,
    /// Floats, through [`from_f64`].
    F64 = 3,
}

impl KeyType {
    /// Its number, in C and in a saved set.
    pub(crate) const fn code(self) -> u32 {
        self as u32
    }

    pub(crate) fn from_code(code: u32) -> Option<Self> {
        [Self::Unlabelled, Self::U64, Self::I64, Self::F64].into_iter().find(|t| t.code() == code)
    }
}

const SIGN: u64 = 1 << 63;

/// The key of a signed integer.
#[inline]
pub const fn from_i64(value: i64) -> u64 {
    value as u64 ^ SIGN
}

/// Undoes [`from_i64`].
#[inline]
pub const fn to_i64(key: u64) -> i64 {
    (key ^ SIGN) as i64
}

/// The key of a float. NaN has none, and -0.0 has that of 0.0.
#[inline]
pub const fn from_f64(value: f64) -> Option<u64> {
    // On the bits, so that a CPU set to flush subnormal numbers to zero changes nothing.
    let bits = value.to_bits();
    if bits & !SIGN > f64::INFINITY.to_bits() {
        None
    } else if bits > SIGN {
        Some(!bits)
    } else {
        Some(bits | SIGN)
    }
}

/// Undoes [`from_f64`]. The keys beyond those of the infinities give NaN.
#[inline]
pub const fn to_f64(key: u64) -> f64 {
    f64::from_bits(if key & SIGN == 0 { !key } else { key ^ SIGN })
}
