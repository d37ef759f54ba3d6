//! The C functions that take and release snapshots.

use std::mem::MaybeUninit;

use super::convert::{OutParam, new_handle};
use super::handle::{Handle, MutPtr, fs_board, fs_map, fs_set};
use crate::raw::Shareable;

/// Takes a snapshot of the set in constant time, and writes it to `out`, which must not be NULL.
/// The caller must end it with `fs_release`.
///
/// The snapshot is the set as it is now, with its flags and label. Every function that takes a
/// const handle works on it, as fast as on the set: queries, cursors, set operations and saving.
/// `fs_clone` makes an independent, writable set of it. A function that would change it returns
/// `FUSIONSET_ERR_UNSUPPORTED`, and `fs_clear` leaves it alone.
///
/// Taking a snapshot counts as a change to the set, so it needs exclusive access. After that the
/// snapshot needs no lock: any threads may read it, and any one may release it, while the set goes
/// on changing. Neither side ever waits for the other. The snapshot may outlive the set.
///
/// The two share their nodes, and the set copies a node the first time that it changes it. So WHILE
/// A SNAPSHOT LIVES, ANY CHANGE TO THE SET CAN RETURN `FUSIONSET_ERR_MEMORY`, a removal too.
/// `fs_clear` and `fs_free` still cannot fail. A custom allocator must outlive the last release,
/// and must be thread-safe if snapshots go to other threads.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_ARGUMENT` if `set` or `out` is NULL.
/// - `FUSIONSET_ERR_UNSUPPORTED` if the set has `FUSIONSET_WORST_CASE`, or is a snapshot or a view.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
#[unsafe(no_mangle)]
pub extern "C" fn fs_snapshot(
    set: MutPtr<'_, fs_set>,
    out: Option<&mut MaybeUninit<*const fs_set>>,
) -> i32 {
    take_snapshot(set, out)
}

/// Takes a snapshot of the map in constant time, and writes it to `out`, which must not be NULL.
/// The caller must end it with `fs_map_release`. All that `fs_snapshot` says of a set's snapshot
/// holds for it: it can be read without a lock, and while it lives any change to the map can return
/// `FUSIONSET_ERR_MEMORY`.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_ARGUMENT` if `map` or `out` is NULL.
/// - `FUSIONSET_ERR_UNSUPPORTED` if the map is a snapshot or a view.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_snapshot(
    map: MutPtr<'_, fs_map>,
    out: Option<&mut MaybeUninit<*const fs_map>>,
) -> i32 {
    take_snapshot(map, out)
}

/// Takes a snapshot of the board in constant time, and writes it to `out`, which must not be NULL.
/// The caller must end it with `fs_board_release`. All that `fs_snapshot` says of a set's snapshot
/// holds for it: it can be read without a lock, and while it lives any change to the board can
/// return `FUSIONSET_ERR_MEMORY`.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_ARGUMENT` if `board` or `out` is NULL.
/// - `FUSIONSET_ERR_UNSUPPORTED` if the board is itself a snapshot.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_snapshot(
    board: MutPtr<'_, fs_board>,
    out: Option<&mut MaybeUninit<*const fs_board>>,
) -> i32 {
    take_snapshot(board, out)
}

/// Ends a snapshot or a view of a set, on any thread, once no other thread is reading it. The
/// handle must not be used again. Does nothing if `snapshot` is NULL. It is `fs_free` for a const
/// handle, so each of the two ends any handle.
///
/// It takes constant time, and the memory that only this snapshot kept comes back over the set's
/// next changes, so an idle set keeps it. But if the set has since been freed, cleared or rebuilt,
/// all its old nodes stay until the last of their snapshots is released, which frees them in O(n)
/// time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_release(snapshot: *const fs_set) {
    // SAFETY: the caller passes null or a handle from this library, and does not use it again.
    unsafe { Handle::free(snapshot.cast_mut()) }
}

/// Ends a snapshot or a view of a map, as `fs_release` ends that of a set. Does nothing if
/// `snapshot` is NULL. It is `fs_map_free` for a const handle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_map_release(snapshot: *const fs_map) {
    // SAFETY: the caller passes null or a handle from this library, and does not use it again.
    unsafe { Handle::free(snapshot.cast_mut()) }
}

/// Ends a snapshot of a board, as `fs_release` ends that of a set. Does nothing if `snapshot` is
/// NULL. It is `fs_board_free` for a const handle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_board_release(snapshot: *const fs_board) {
    // SAFETY: the caller passes null or a handle from this library, and does not use it again.
    unsafe { Handle::free(snapshot.cast_mut()) }
}

/// Takes a snapshot of the container, and writes it to `out` as a handle.
fn take_snapshot<H: Handle>(handle: MutPtr<'_, H>, out: OutParam<'_, *const H>) -> i32 {
    new_handle(out, || {
        let snapshot = H::raw_mut(&mut *handle.writable()?).snapshot()?;
        Ok(H::into_handle(H::wrap(snapshot)).cast_const())
    })
}
