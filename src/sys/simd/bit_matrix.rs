//! The machine word of a fusion node: a square matrix of bits, with operations in constant time.

use std::ops::{BitAnd, BitOr, Not, Range};

/// A `K` × `K` bit matrix in one register. Row `i` is field `i` of the word, and column `h` is bit
/// `h` of each row.
pub(crate) trait BitMatrix<I>:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + Not<Output = Self>
{
    const K: usize;
    /// An array of `K` elements.
    type Array<T: Default>: Default + AsRef<[T]> + AsMut<[T]>;

    /// The matrix of the first `K` of `rows`.
    fn from_rows(isa: I, rows: &[u16; 16]) -> Self;
    /// `row` in every row: the paper's `x^k`.
    fn repeat(isa: I, row: u16) -> Self;
    /// Ones in the first `n` rows, for `n` up to `K`.
    fn rows(isa: I, n: usize) -> Self;

    fn row(&self, i: usize) -> u16;
    fn is_zero(self) -> bool;

    /// Shifts by one column. The column that is shifted out must be zero.
    fn columns_up(self) -> Self;
    fn columns_down(self) -> Self;
    /// Shifts by one row, bringing in a row of zeros.
    fn rows_up(self) -> Self;
    fn rows_down(self) -> Self;

    /// Lemma 1: how many of the first `n` rows are less than the same row of `other`. The top
    /// column of both must be zero. It always is in a fusion node, since `K` keys branch at no more
    /// than `K - 1` positions.
    fn rows_below(self, other: Self, n: usize) -> usize;

    /// The range from the first row that equals the same row of `other`, to the last such row among
    /// the first `n`. The top column of both must be zero.
    fn equal_rows(self, other: Self, n: usize) -> Range<usize>;
}

/// The lowest column.
const L: u64 = 0x0101_0101_0101_0101;
/// The highest column.
const H: u64 = L << 7;

#[inline(always)]
fn first_bytes(n: usize) -> u64 {
    !u64::MAX.unbounded_shl(8 * n as u32)
}

/// The 8 × 8 matrix, in an ordinary register.
impl<I> BitMatrix<I> for u64 {
    const K: usize = 8;
    type Array<T: Default> = [T; 8];

    #[inline(always)]
    fn from_rows(_: I, rows: &[u16; 16]) -> Self {
        u64::from_le_bytes(std::array::from_fn(|i| rows[i] as u8))
    }

    #[inline(always)]
    fn repeat(_: I, row: u16) -> Self {
        u64::from(row as u8) * L
    }

    #[inline(always)]
    fn rows(_: I, n: usize) -> Self {
        first_bytes(n)
    }

    #[inline(always)]
    fn row(&self, i: usize) -> u16 {
        (self >> (8 * i)) as u16 & 0xFF
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        self == 0
    }

    #[inline(always)]
    fn columns_up(self) -> Self {
        self << 1
    }

    #[inline(always)]
    fn columns_down(self) -> Self {
        self >> 1
    }

    #[inline(always)]
    fn rows_up(self) -> Self {
        self << 8
    }

    #[inline(always)]
    fn rows_down(self) -> Self {
        self >> 8
    }

    /// One subtraction compares all rows: a row borrows its top bit exactly when it is less. A
    /// multiplication then adds the borrows up, since the CPU may have no population count.
    #[inline(always)]
    fn rows_below(self, other: Self, n: usize) -> usize {
        let borrowed = !((self | H) - other) & H & first_bytes(n);
        ((borrowed >> 7).wrapping_mul(L) >> 56) as usize
    }

    #[inline(always)]
    fn equal_rows(self, other: Self, n: usize) -> Range<usize> {
        let equal = (H - (self ^ other)) & H;
        let end = 64 - (equal & first_bytes(n)).leading_zeros();
        equal.trailing_zeros() as usize / 8..end as usize / 8
    }
}
