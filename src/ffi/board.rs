//! The calls that only a board has.

use std::mem::MaybeUninit;

use super::convert::{
    allocator_of, fill_array, new_handle, required, required_mut, status, status_with, write_output,
};
use super::handle::{Handle, fs_allocator, fs_board};
use crate::{Board, Options};

/// A member of a board, and its score.
#[repr(C)]
pub struct fs_standing {
    pub member: u64,
    pub score: u64,
}

/// Makes an empty board. `allocator` is copied, and may be NULL for the default.
///
/// A score is a key: a signed or floating-point one goes through `fs_key_from_i64` or
/// `fs_key_from_f64`. No call is slower for the number of members that are tied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_board_create(
    allocator: Option<&fs_allocator>,
    out: Option<&mut MaybeUninit<*mut fs_board>>,
) -> i32 {
    new_handle(out, || {
        // SAFETY: the caller vouches for the allocator.
        let config = Options::new().config(unsafe { allocator_of(allocator) }?);
        Board::with_config(config).map(Handle::into_handle)
    })
}

/// As `fs_clone`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_clone(
    board: Option<&fs_board>,
    out: Option<&mut MaybeUninit<*mut fs_board>>,
) -> i32 {
    new_handle(out, || required(board)?.try_clone().map(Handle::into_handle))
}

/// As `fs_clear`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_clear(board: Option<&mut fs_board>) {
    if let Some(board) = board {
        board.get_mut().clear();
    }
}

/// Frees a board. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_board_free(board: *mut fs_board) {
    // SAFETY: the caller passes a handle of ours, for the last time.
    unsafe { Handle::free(board) }
}

/// Gives `member` the `score`. Returns 1 if the member was added. Returns 0 if it was there, and
/// writes the score that it had to `old`. Either may need memory.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_put(
    board: Option<&mut fs_board>,
    member: u64,
    score: u64,
    old: Option<&mut MaybeUninit<u64>>,
) -> i32 {
    status(|| Ok(!write_output(required_mut(board)?.try_insert(member, score)?, old)))
}

/// Removes `member`. Returns 1 if it was there, and writes its score to `old`. Returns 0 if not.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_remove(
    board: Option<&mut fs_board>,
    member: u64,
    old: Option<&mut MaybeUninit<u64>>,
) -> i32 {
    status(|| Ok(write_output(required_mut(board)?.remove(member), old)))
}

/// Finds the score of `member`. False if it is not on the board.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_score(
    board: Option<&fs_board>,
    member: u64,
    score: Option<&mut MaybeUninit<u64>>,
) -> bool {
    write_output(board.and_then(|board| board.get().get(member)), score)
}

/// Finds how many members come before `member`: those with a lower score, and lesser ones with its
/// own. So THE BEST HAS THE HIGHEST RANK. False if it is not on the board.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_rank(
    board: Option<&fs_board>,
    member: u64,
    rank: Option<&mut MaybeUninit<u64>>,
) -> bool {
    write_output(board.and_then(|board| board.get().rank(member)), rank)
}

/// How many members have a score less than `score`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_below(board: Option<&fs_board>, score: u64) -> u64 {
    board.map_or(0, |board| board.get().below(score))
}

/// Finds the member at position `rank`, counting from the lowest score. False if there are too few.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_select(
    board: Option<&fs_board>,
    rank: u64,
    out: Option<&mut MaybeUninit<fs_standing>>,
) -> bool {
    let standing = board.and_then(|board| board.get().select(rank));
    write_output(standing.map(|(member, score)| fs_standing { member, score }), out)
}

/// As `fs_slice`, for members and their scores.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_board_slice(
    board: Option<&fs_board>,
    first_rank: u64,
    n: usize,
    out: *mut fs_standing,
) -> usize {
    let Some(board) = board.map(Handle::get) else { return 0 };
    let tree = &*board.raw.by_score;
    // SAFETY: the caller has room for the standings that there are to copy, whose layout is ours.
    unsafe { fill_array(tree.len(), first_rank, n, out.cast(), |out| tree.slice(first_rank, out)) }
}

/// The number of members, in constant time.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_len(board: Option<&fs_board>) -> u64 {
    board.map_or(0, |board| board.get().len())
}

/// How many members have a SCORE from `lo` to `hi`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_count_range(board: Option<&fs_board>, lo: u64, hi: u64) -> u64 {
    board.map_or(0, |board| board.get().count_range(lo..=hi))
}

/// Removes the members with a SCORE from `lo` to `hi`, in O(log n) time each, and writes how many
/// to `removed`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_remove_range(
    board: Option<&mut fs_board>,
    lo: u64,
    hi: u64,
    removed: Option<&mut MaybeUninit<u64>>,
) -> i32 {
    status_with(removed, || Ok(required_mut(board)?.remove_range(lo..=hi)))
}

/// As `fs_memory_usage`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_memory_usage(board: Option<&fs_board>) -> usize {
    board.map_or(0, |board| board.get().memory_usage())
}

/// As `fs_check`, in O(n log n) time.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_check(board: Option<&fs_board>) -> bool {
    board.is_none_or(|board| board.get().check())
}
