//! The C functions of the cursor.

use super::cursor_state::State;
use super::handle::{fs_board, fs_map, fs_set};

/// A position in a set, multiset, map or board. Set it up with a seek, such as `fs_seek`, and move
/// it with `fs_cursor_next`, `fs_cursor_prev` and `fs_cursor_advance`:
///
/// ```c
/// fs_cursor cursor;
/// for (bool more = fs_seek(set, 0, &cursor); more; more = fs_cursor_next(&cursor))
///   if (cursor.key % 2) fs_remove(set, cursor.key);
/// ```
///
/// NO CHANGE TO THE CONTAINER INVALIDATES A CURSOR, not even removing its key or clearing
/// everything. It remembers its key, and each move starts from that key in the container as it is
/// then. But it must not be used after the container is freed. A move counts as a read of the
/// container.
///
/// A cursor is plain data. It allocates nothing, needs no freeing, and may be copied by assignment.
/// It holds copies of the keys near it, so while the container stays the same, most moves need no
/// search.
///
/// The first three fields are as of the last call that returned true. Writing to them has no
/// effect.
#[repr(C)]
pub struct fs_cursor {
    /// The key. A cursor on a multiset visits each distinct key once. On a board, this is the
    /// SCORE.
    pub key: u64,
    /// In a set or multiset, the key's number of copies. In a map, its value. On a board, the
    /// MEMBER.
    pub value: u64,
    /// The rank of the key, of its first copy in a multiset, or of the member on a board.
    pub rank: u64,
    /// The library's own state. Do not read or write it.
    pub internal: [u64; 125],
}

const _: () = assert!(
    size_of::<State>() <= size_of::<fs_cursor>() && align_of::<State>() <= align_of::<fs_cursor>()
);

/// Moves `cursor` to the smallest key of the set that is greater than or equal to `key`.
///
/// Returns true and sets the cursor's `key`, `value` and `rank`. Returns false if there is no such
/// key, and leaves the cursor past the end. `cursor` need not be initialised. If it is NULL, the
/// result is false.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_seek(set: *const fs_set, key: u64, cursor: *mut fs_cursor) -> bool {
    // SAFETY: the caller passes null or a valid pointer for each.
    unsafe { State::on_set(cursor.cast(), set).is_some_and(|state| state.seek(key, 0)) }
}

/// Moves `cursor` to the key that `fs_select` finds for `rank`. In a multiset, the cursor's `rank`
/// is that of the key's first copy, and so may be less.
///
/// Returns true and sets the cursor's `key`, `value` and `rank`. Returns false if there is no such
/// key, and leaves the cursor past the end. `cursor` need not be initialised. If it is NULL, the
/// result is false.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_seek_rank(
    set: *const fs_set,
    rank: u64,
    cursor: *mut fs_cursor,
) -> bool {
    // SAFETY: the caller passes null or a valid pointer for each.
    unsafe { State::on_set(cursor.cast(), set).is_some_and(|state| state.seek_rank(rank)) }
}

/// Moves `cursor` to the entry of the map with the smallest key that is greater than or equal to
/// `key`.
///
/// Returns true and sets the cursor's `key`, `value` and `rank`. Returns false if there is no such
/// entry, and leaves the cursor past the end. `cursor` need not be initialised. If it is NULL, the
/// result is false.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_map_seek(map: *const fs_map, key: u64, cursor: *mut fs_cursor) -> bool {
    // SAFETY: the caller passes null or a valid pointer for each.
    unsafe { State::on_map(cursor.cast(), map).is_some_and(|state| state.seek(key, 0)) }
}

/// Moves `cursor` to the entry of the map at position `rank`, counting from 0.
///
/// Returns true and sets the cursor's `key`, `value` and `rank`. Returns false if there is no such
/// entry, and leaves the cursor past the end. `cursor` need not be initialised. If it is NULL, the
/// result is false.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_map_seek_rank(
    map: *const fs_map,
    rank: u64,
    cursor: *mut fs_cursor,
) -> bool {
    // SAFETY: the caller passes null or a valid pointer for each.
    unsafe { State::on_map(cursor.cast(), map).is_some_and(|state| state.seek_rank(rank)) }
}

/// Moves `cursor` to the first member of the board that has a score greater than `score`, or has
/// that score and is greater than or equal to `member`. Pass 0 as `member` to search by score
/// alone.
///
/// Returns true and sets the cursor's `key`, `value` and `rank`. Returns false if there is no such
/// member, and leaves the cursor past the end. `cursor` need not be initialised. If it is NULL, the
/// result is false.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_board_seek(
    board: *const fs_board,
    score: u64,
    member: u64,
    cursor: *mut fs_cursor,
) -> bool {
    // SAFETY: the caller passes null or a valid pointer for each.
    unsafe { State::on_board(cursor.cast(), board).is_some_and(|state| state.seek(score, member)) }
}

/// Moves `cursor` to the member of the board at position `rank`, counting from 0 at the LOWEST
/// score.
///
/// Returns true and sets the cursor's `key`, `value` and `rank`. Returns false if there is no such
/// member, and leaves the cursor past the end. `cursor` need not be initialised. If it is NULL, the
/// result is false.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_board_seek_rank(
    board: *const fs_board,
    rank: u64,
    cursor: *mut fs_cursor,
) -> bool {
    // SAFETY: the caller passes null or a valid pointer for each.
    unsafe { State::on_board(cursor.cast(), board).is_some_and(|state| state.seek_rank(rank)) }
}

/// Moves `cursor` to the smallest key that is greater than its own, or from before the start to the
/// first key. A board is ordered by score and then by member, so a loop that raises members' scores
/// meets those members again.
///
/// Returns true and sets the cursor's `key`, `value` and `rank`. Returns false if there is no such
/// key, and leaves the cursor past the end. From there only `fs_cursor_prev` or a seek moves it,
/// even if keys are added. It also returns false if `cursor` is NULL or all zeros.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_cursor_next(cursor: *mut fs_cursor) -> bool {
    // SAFETY: the caller passes null, or a cursor that is all zeros or whose container is alive.
    unsafe { State::resume(cursor.cast()).is_some_and(State::next) }
}

/// Moves `cursor` to the largest key that is less than its own, or from past the end to the last
/// key. A board is ordered by score and then by member.
///
/// Returns true and sets the cursor's `key`, `value` and `rank`. Returns false if there is no such
/// key, and leaves the cursor before the start. From there this function does not move it, even if
/// keys are added. It also returns false if `cursor` is NULL or all zeros.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_cursor_prev(cursor: *mut fs_cursor) -> bool {
    // SAFETY: the caller passes null, or a cursor that is all zeros or whose container is alive.
    unsafe { State::resume(cursor.cast()).is_some_and(State::prev) }
}

/// Moves `cursor` to the smallest key that is greater than or equal to both `key` and its own, so
/// it never goes backwards, and may stay where it is. On a board, `key` is a score. From before the
/// start it is a seek, and past the end it stays. A short move is several times as fast as a seek,
/// so use this to step through two containers together.
///
/// Returns true and sets the cursor's `key`, `value` and `rank`. Returns false if there is no such
/// key, and leaves the cursor past the end. It also returns false if `cursor` is NULL or all zeros.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_cursor_advance(cursor: *mut fs_cursor, key: u64) -> bool {
    // SAFETY: the caller passes null, or a cursor that is all zeros or whose container is alive.
    unsafe { State::resume(cursor.cast()).is_some_and(|state| state.advance(key)) }
}
