//! Order-preserving conversions between signed or floating-point numbers and `u64` keys.

const SIGN: u64 = 1 << 63;

/// Converts a signed integer to a raw key. A smaller integer has a smaller key.
#[inline]
pub const fn from_i64(value: i64) -> u64 {
    value as u64 ^ SIGN
}

/// Returns the signed integer that `key` stands for: the one that [`from_i64`] converts to `key`.
#[inline]
pub const fn to_i64(key: u64) -> i64 {
    (key ^ SIGN) as i64
}

/// Converts a float to a raw key, or returns `None` for NaN. A smaller number has a smaller key,
/// and -0.0 has the same key as 0.0.
#[inline]
pub const fn from_f64(value: f64) -> Option<u64> {
    // Compare bits instead of floats, so that the result is the same on a CPU that is set to flush
    // subnormal numbers to zero.
    let bits = value.to_bits();
    if bits & !SIGN > f64::INFINITY.to_bits() {
        None
    } else if bits > SIGN {
        Some(!bits)
    } else {
        Some(bits | SIGN)
    }
}

/// Returns the float that `key` stands for: the one that [`from_f64`] converts to `key`. Returns
/// NaN if `key` is below the key of negative infinity or above that of positive infinity.
#[inline]
pub const fn to_f64(key: u64) -> f64 {
    f64::from_bits(if key & SIGN == 0 { !key } else { key ^ SIGN })
}
