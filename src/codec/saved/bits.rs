//! Packing numbers of a fixed bit width into bytes, lowest bit first.

/// The number of bits that `value` needs.
#[inline]
pub(super) fn width_of(value: u64) -> u32 {
    u64::BITS - value.leading_zeros()
}

/// The bytes that `count` numbers of `width` bits take.
#[inline]
pub(super) fn packed_size(count: usize, width: u32) -> usize {
    (count * width as usize).div_ceil(8)
}

/// Writes `values`, each less than `2^width`, to the start of `out`. That must be 8 bytes longer
/// than they take.
pub(super) fn pack(values: impl Iterator<Item = u64>, width: u32, out: &mut [u8]) {
    let (mut at, mut word, mut filled) = (0, 0u64, 0);
    for value in values {
        word |= value << filled;
        filled += width;
        if filled >= 64 {
            out[at..at + 8].copy_from_slice(&word.to_le_bytes());
            (at, filled) = (at + 8, filled - 64);
            word = value.unbounded_shr(width - filled);
        }
    }
    out[at..at + 8].copy_from_slice(&word.to_le_bytes());
}

/// Sets the bits of `value` in `bytes`, from bit `position` onward. `bytes` must go on for 16 bytes
/// from there.
#[inline]
pub(super) fn set_bits(bytes: &mut [u8], position: usize, value: u64) {
    let window = bytes[position / 8..].first_chunk_mut().expect("there are spare bytes");
    *window = (u128::from_le_bytes(*window) | u128::from(value) << (position % 8)).to_le_bytes();
}

/// The `width` bits of `bytes` from bit `position` onward. Bits past the end read as zero.
#[inline]
pub(super) fn unpack(bytes: &[u8], position: usize, width: u32) -> u64 {
    let (start, mask) = (position / 8, !u64::MAX.unbounded_shl(width));
    if let (..=56, Some(&word)) = (width, bytes.get(start..start + 8).and_then(<[u8]>::first_chunk))
    {
        return u64::from_le_bytes(word) >> (position % 8) & mask;
    }
    let rest = bytes.get(start..).unwrap_or_default();
    let window = rest.first_chunk().copied().unwrap_or_else(|| padded(rest));
    (u128::from_le_bytes(window) >> (position % 8)) as u64 & mask
}

#[inline(never)]
fn padded(bytes: &[u8]) -> [u8; 16] {
    let mut padded = [0; 16];
    padded[..bytes.len()].copy_from_slice(bytes);
    padded
}
