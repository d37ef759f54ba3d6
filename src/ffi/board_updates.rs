//! The C functions of the board's conditional puts, increments and batches.

use std::mem::MaybeUninit;

use super::batch::write_count;
use super::constants::*;
use super::convert::{OutParam, array, status, write_output};
use super::handle::{MutPtr, fs_board};
use crate::board::Condition;
use crate::{Board, Error};

/// Sets the score of `member` to `score`, adding the member if it is not on the board, unless one
/// of `conditions` forbids it. `conditions` is 0, or `FUSIONSET_IF_*` constants combined with `|`.
///
/// Returns 1 if the member was added, 2 if its score changed, or 0 if a condition forbade the put
/// or the member already had that score. An error leaves the board unchanged:
/// - `FUSIONSET_ERR_ARGUMENT` if `conditions` has an unknown bit, `FUSIONSET_IF_NEW` with any
///   other, or both `FUSIONSET_IF_GREATER` and `FUSIONSET_IF_LESS`.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_put_if(
    board: MutPtr<'_, fs_board>,
    member: u64,
    score: u64,
    conditions: u32,
) -> i32 {
    status(|| board.writable()?.insert_if(member, score, condition_of(conditions)?))
}

/// Adds `delta`, which may be negative, to the integer score of `member`. A new member starts from
/// the number zero.
///
/// It reads scores as signed integers if the board's label is `FUSIONSET_KEYS_I64`, and otherwise
/// as unsigned ones. So LABEL A BOARD OF SIGNED SCORES FIRST, with `fs_board_label_keys`.
///
/// Returns 1 if the member was added, or 0 if it was already there, and writes the new score to
/// `score`, which may be NULL. That is a key, so convert a signed one with `fs_key_to_i64`. An
/// error leaves the board unchanged:
/// - `FUSIONSET_ERR_LIMIT` if the sum is out of range, as a negative sum is for unsigned scores.
/// - `FUSIONSET_ERR_UNSUPPORTED` if the label is `FUSIONSET_KEYS_F64`. Use `fs_board_add_f64`.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_add(
    board: MutPtr<'_, fs_board>,
    member: u64,
    delta: i64,
    score: Option<&mut MaybeUninit<u64>>,
) -> i32 {
    increment(board, score, |board| board.add(member, delta))
}

/// Adds `delta` to the score of `member`, on a board whose scores stand for doubles, as
/// `fs_key_from_f64` converts them. A new member starts from 0.0. It does not set the label.
///
/// Returns 1 if the member was added, or 0 if it was already there, and writes the new score, as a
/// double, to `score`, which may be NULL. An error leaves the board unchanged:
/// - `FUSIONSET_ERR_ARGUMENT` if the sum is NaN, as that of two opposite infinities is.
/// - `FUSIONSET_ERR_UNSUPPORTED` if the label is `FUSIONSET_KEYS_U64` or `FUSIONSET_KEYS_I64`.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_add_f64(
    board: MutPtr<'_, fs_board>,
    member: u64,
    delta: f64,
    score: Option<&mut MaybeUninit<f64>>,
) -> i32 {
    increment(board, score, |board| board.add_f64(member, delta))
}

/// For each `i` below `n`, sets the score of `members[i]` to `scores[i]`, adding the member if it
/// is not on the board. Writes the number of members added to `added`, which may be NULL. Both
/// arrays must have `n` elements. The members may be in any order; if one repeats, its last score
/// wins.
///
/// It takes O(log n) time for each member. A large batch is sorted and the board rebuilt, which is
/// several times as fast as single puts, and briefly needs memory for both boards and 16 more bytes
/// for each member. Currently that happens when the batch has at least 64 entries, and one for
/// every 4 members of the board. If that memory cannot be had, it puts the members one by one.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_ARGUMENT` if `n` is not 0 and either array is NULL. The board is unchanged.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails. Each member then has its old score or one from
///   the batch, and `added` is still written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_board_put_many(
    board: MutPtr<'_, fs_board>,
    members: *const u64,
    scores: *const u64,
    n: usize,
    added: *mut u64,
) -> i32 {
    status(|| {
        // SAFETY: the caller guarantees that each array is null or has `n` elements.
        let (mut board, members, scores) =
            unsafe { (board.writable()?, array(members, n)?, array(scores, n)?) };
        let before = board.len();
        let result = board.insert_many(members, scores);
        // SAFETY: `added` is null or writable, and the arrays are no longer borrowed.
        unsafe { write_count(board.len() - before, added) };
        result.map(drop)
    })
}

/// Converts C conditions. A combination that is not allowed is [`Error::Argument`].
fn condition_of(conditions: u32) -> Result<Condition, Error> {
    let must_be_present = conditions & FUSIONSET_IF_PRESENT != 0;
    Ok(match (must_be_present, conditions & !FUSIONSET_IF_PRESENT) {
        (false, 0) => Condition::Always,
        (false, FUSIONSET_IF_NEW) => Condition::New,
        (false, FUSIONSET_IF_GREATER) => Condition::Greater,
        (false, FUSIONSET_IF_LESS) => Condition::Less,
        (true, 0) => Condition::Present,
        (true, FUSIONSET_IF_GREATER) => Condition::PresentAndGreater,
        (true, FUSIONSET_IF_LESS) => Condition::PresentAndLess,
        _ => return Err(Error::Argument),
    })
}

/// Calls `add`, writes its sum to `score`, and returns a status that says whether the board grew.
fn increment<T>(
    board: MutPtr<'_, fs_board>,
    score: OutParam<'_, T>,
    add: impl FnOnce(&mut Board) -> Result<T, Error>,
) -> i32 {
    status(|| {
        let mut board = board.writable()?;
        let before = board.len();
        write_output(Some(add(&mut board)?), score);
        Ok(board.len() > before)
    })
}
