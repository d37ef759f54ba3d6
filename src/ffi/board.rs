//! The C functions of the board, except those for labels, saving and cursors, and the updates in
//! `board_updates.rs`.

use std::mem::MaybeUninit;

use super::convert::{
    OutParam, allocator_of, fill_array, new_handle, required, status_with_removed, update_status,
    write_output,
};
use super::handle::{Handle, MutPtr, fs_allocator, fs_board};
use crate::{Board, Options};

/// One entry of a board: a member and its score.
#[repr(C)]
pub struct fs_standing {
    pub member: u64,
    pub score: u64,
}

/// Creates an empty board and writes it to `out`. The caller must free the board with
/// `fs_board_free`. `out` must not be NULL. `allocator` may be NULL for the default allocator;
/// otherwise the struct is copied.
///
/// Scores are compared as unsigned integers, so convert a signed or floating-point score with
/// `fs_key_from_i64` or `fs_key_from_f64`. Ties do not slow any call down, however many members
/// share a score.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_ARGUMENT` if `allocator` has a NULL function, or `out` is NULL.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_board_create(
    allocator: Option<&fs_allocator>,
    out: Option<&mut MaybeUninit<*mut fs_board>>,
) -> i32 {
    new_handle(out, || {
        // SAFETY: the caller guarantees that the allocator behaves as `fs_allocator` requires.
        let config = Options::new().config(unsafe { allocator_of(allocator) }?)?;
        Board::with_config(config).map(Handle::into_handle)
    })
}

/// Creates a copy of the board, with the same label and allocator, in O(n) time, and writes it to
/// `out`. The caller must free the copy with `fs_board_free`. `out` must not be NULL.
///
/// Returns `FUSIONSET_OK`, `FUSIONSET_ERR_MEMORY` if an allocation fails, or
/// `FUSIONSET_ERR_ARGUMENT` if `board` or `out` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_clone(
    board: Option<&fs_board>,
    out: Option<&mut MaybeUninit<*mut fs_board>>,
) -> i32 {
    new_handle(out, || required(board)?.try_clone().map(Handle::into_handle))
}

/// Removes all the members and frees their memory, so that the board holds only as much as a new
/// one. The board keeps its label and allocator. Takes at most O(n) time, and cannot fail. Nodes
/// that snapshots share stay until those are released. Does nothing if `board` is NULL or a
/// snapshot.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_clear(board: MutPtr<'_, fs_board>) {
    if let Ok(mut board) = board.writable() {
        board.clear();
    }
}

/// Frees the board and all its memory, in at most O(n) time. The handle must not be used again. Its
/// snapshots stay valid, and keep their nodes until the last is released. Does nothing if `board`
/// is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_board_free(board: *mut fs_board) {
    // SAFETY: the caller passes null or a handle from this library, and does not use it again.
    unsafe { Handle::free(board) }
}

/// Sets the score of `member` to `score`, adding the member if it is not on the board.
///
/// Returns 1 if the member was added. Returns 0 if it was already there, and writes its previous
/// score to `old`, which may be NULL. Returns `FUSIONSET_ERR_MEMORY`, with the board unchanged, if
/// an allocation fails. Changing an existing member's score can allocate too.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_put(
    board: MutPtr<'_, fs_board>,
    member: u64,
    score: u64,
    old: Option<&mut MaybeUninit<u64>>,
) -> i32 {
    update_status(
        board,
        #[inline(always)]
        move |board| Ok(!write_output(board.try_insert(member, score)?, old)),
    )
}

/// Removes `member` from the board. It allocates only while a snapshot lives.
///
/// Returns 1 if the member was there, and writes its score to `old`, which may be NULL. Returns 0
/// if it was not there. Returns `FUSIONSET_ERR_MEMORY`, with the board unchanged, if an allocation
/// fails.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_remove(
    board: MutPtr<'_, fs_board>,
    member: u64,
    old: Option<&mut MaybeUninit<u64>>,
) -> i32 {
    update_status(
        board,
        #[inline(always)]
        move |board| Ok(write_output(board.try_remove(member)?, old)),
    )
}

/// Removes the member of rank 0, which has the LOWEST score. It allocates only while a snapshot
/// lives.
///
/// Returns 1 and writes the member and its score to `out`, which may be NULL. Returns 0 if the
/// board is empty. Returns `FUSIONSET_ERR_MEMORY`, with the board unchanged, if an allocation
/// fails.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_pop_min(
    board: MutPtr<'_, fs_board>,
    out: Option<&mut MaybeUninit<fs_standing>>,
) -> i32 {
    update_status(
        board,
        #[inline(always)]
        move |board| Ok(write_standing(board.try_pop_first()?, out)),
    )
}

/// Removes the member of the last rank, which has the HIGHEST score. It allocates only while a
/// snapshot lives.
///
/// Returns 1 and writes the member and its score to `out`, which may be NULL. Returns 0 if the
/// board is empty. Returns `FUSIONSET_ERR_MEMORY`, with the board unchanged, if an allocation
/// fails.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_pop_max(
    board: MutPtr<'_, fs_board>,
    out: Option<&mut MaybeUninit<fs_standing>>,
) -> i32 {
    update_status(
        board,
        #[inline(always)]
        move |board| Ok(write_standing(board.try_pop_last()?, out)),
    )
}

/// Looks up `member`. Returns true and writes its score to `score`, which may be NULL. Returns
/// false if the member is not on the board.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_score(
    board: Option<&fs_board>,
    member: u64,
    score: Option<&mut MaybeUninit<u64>>,
) -> bool {
    write_output(board.and_then(|board| board.get().get(member)), score)
}

/// Finds the rank of `member`: the number of members that have a lower score, or the same score and
/// a smaller member number. Rank 0 has the lowest score, so THE HIGHEST SCORE HAS THE HIGHEST RANK.
///
/// Returns true and writes the rank to `rank`, which may be NULL. Returns false if the member is
/// not on the board.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_rank(
    board: Option<&fs_board>,
    member: u64,
    rank: Option<&mut MaybeUninit<u64>>,
) -> bool {
    write_output(board.and_then(|board| board.get().rank(member)), rank)
}

/// Returns the number of members whose score is less than `score`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_below(board: Option<&fs_board>, score: u64) -> u64 {
    board.map_or(0, |board| board.get().below(score))
}

/// Finds the member at position `rank` in ascending order of score and then of member, counting
/// from 0. Returns true and writes the member and its score to `out`, which may be NULL. Returns
/// false if `rank` is not less than the number of members.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_select(
    board: Option<&fs_board>,
    rank: u64,
    out: Option<&mut MaybeUninit<fs_standing>>,
) -> bool {
    write_standing(board.and_then(|board| board.get().select(rank)), out)
}

/// Copies up to `n` entries to `out` in ascending order of score and then of member, starting with
/// the one of rank `first_rank`. Returns the number copied, which is less than `n` if the board
/// ends first.
///
/// `out` must have space for `n` entries, or for all those from `first_rank` on if they are fewer.
/// The rest of `out` is not touched. If `out` is NULL, nothing is copied and the result is 0.
/// Copying m entries takes O(m) time, plus an O(log n) search for every 16 or so leaves read.
///
/// To scan the board, call this repeatedly, adding each result to `first_rank`. Ranks shift when
/// the board changes, so adding or removing a member or changing a score between two calls CAN MAKE
/// THE SCAN SKIP OR REPEAT ENTRIES. To change the board during a scan, use a cursor: see
/// `fs_board_seek`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_board_slice(
    board: Option<&fs_board>,
    first_rank: u64,
    n: usize,
    out: *mut fs_standing,
) -> usize {
    let Some(board) = board.map(Handle::get) else { return 0 };
    let tree = &board.raw.by_score;
    // SAFETY: the caller guarantees that `out` is null or has space for the entries to be copied.
    // `fs_standing` has the same layout as the tree's `Standing`.
    unsafe { fill_array(tree.len(), first_rank, n, out.cast(), |out| tree.slice(first_rank, out)) }
}

/// Returns the number of members on the board, in constant time.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_len(board: Option<&fs_board>) -> u64 {
    board.map_or(0, |board| board.get().len())
}

/// Returns the number of members whose SCORE is from `lo` to `hi` inclusive.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_count_range(board: Option<&fs_board>, lo: u64, hi: u64) -> u64 {
    board.map_or(0, |board| board.get().count_range(lo..=hi))
}

/// Removes every member whose SCORE is from `lo` to `hi` inclusive, and writes the number removed
/// to `removed`, which may be NULL. It takes O(log n) time for each member removed, and allocates
/// only while a snapshot lives.
///
/// Returns `FUSIONSET_OK`, or `FUSIONSET_ERR_MEMORY` if an allocation fails. Some of the members
/// may then have been removed, and `removed` is still written.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_remove_range(
    board: MutPtr<'_, fs_board>,
    lo: u64,
    hi: u64,
    removed: Option<&mut MaybeUninit<u64>>,
) -> i32 {
    status_with_removed(board, removed, |board| board.try_remove_range(lo..=hi))
}

/// Removes up to `n` members, starting with the one of rank `first_rank`, and writes the number
/// removed to `removed`, which may be NULL. That is less than `n` if the board ends first. It takes
/// O(log n) time for each member removed, and allocates only while a snapshot lives.
///
/// Returns `FUSIONSET_OK`, or `FUSIONSET_ERR_MEMORY` if an allocation fails. Some of the members
/// may then have been removed, and `removed` is still written.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_remove_ranks(
    board: MutPtr<'_, fs_board>,
    first_rank: u64,
    n: u64,
    removed: Option<&mut MaybeUninit<u64>>,
) -> i32 {
    let ranks = first_rank..first_rank.saturating_add(n);
    status_with_removed(board, removed, |board| board.try_remove_ranks(ranks))
}

/// Returns the number of bytes that the board currently holds from its allocator, unused capacity
/// included, in constant time. That includes what its snapshots keep. For a snapshot, it is only
/// the size of the handle. A snapshot of a small board also has its own copy of the entries.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_memory_usage(board: Option<&fs_board>) -> usize {
    board.map_or(0, |board| board.get().memory_usage())
}

/// Returns true if every internal invariant of the board holds. False means a bug in the library,
/// or memory that other code has overwritten. Takes O(n log n) time.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_check(board: Option<&fs_board>) -> bool {
    board.is_none_or(|board| board.get().check())
}

/// Writes `standing` to `out` if both are present. Returns `true` if there is a standing.
#[inline]
fn write_standing(standing: Option<(u64, u64)>, out: OutParam<'_, fs_standing>) -> bool {
    write_output(standing.map(|(member, score)| fs_standing { member, score }), out)
}
