//! Order-preserving conversions between signed or floating-point numbers and `u64` keys.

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
