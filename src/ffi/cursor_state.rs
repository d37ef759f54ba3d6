//! What the memory of a C cursor holds: its public fields, a pointer to its container, and a raw
//! cursor of the type that suits the container.

use std::mem::MaybeUninit;
use std::ptr::NonNull;

use super::handle::{Handle, fs_board, fs_map, fs_set};
use crate::btree::End;
use crate::leaf::{Entry, KeyValue, Standing};
use crate::raw::{self, InPlace};
use crate::stream::KeyCount;
use crate::sys::simd::out_of_line;

/// The words that are left for reading ahead, in an `fs_cursor` of 128.
const WINDOW_WORDS: usize = 112;

/// A raw cursor that reads up to `N` entries ahead, and allocates nothing.
type Cursor<E, const N: usize> = raw::Cursor<E, InPlace<E, N>>;

/// An `fs_cursor`. Only this file's unsafe functions make a reference to one, and the container
/// must stay alive and unchanged for as long as that is in use.
#[repr(C)]
pub(super) struct State {
    /// The key, the value and the rank. They are only ever written.
    public: MaybeUninit<[u64; 3]>,
    target: Target,
}

/// Its representation makes an all-zero cursor `Nothing`.
#[repr(u32)]
enum Target {
    Nothing = 0,
    Set(NonNull<fs_set>, Cursor<u64, WINDOW_WORDS>),
    Multiset(NonNull<fs_set>, Cursor<KeyCount, { WINDOW_WORDS / 2 }>),
    Map(NonNull<fs_map>, Cursor<KeyValue, { WINDOW_WORDS / 2 }>),
    Board(NonNull<fs_board>, Cursor<Standing, { WINDOW_WORDS / 2 }>),
}

/// Evaluates `$move` with the raw `$cursor` of `$state` and its `$container`. If that finds an
/// entry, it sets the public fields, and the result is `true`.
macro_rules! make_move {
    ($state:ident, |$cursor:ident, $container:ident| $move:expr) => {
        make_move!($state, $cursor, $container, $move, Set Multiset Map Board)
    };
    ($state:ident, $cursor:ident, $container:ident, $move:expr, $($variant:ident)*) => {
        match &mut $state.target {
            $(Target::$variant(handle, $cursor) => {
                // SAFETY: whoever made the reference to the state vouched for its container.
                let $container = unsafe { handle.as_ref() }.as_raw();
                let found = $move.map(|(entry, rank)| (entry.fields(), rank));
                found.map(|((key, value), rank)| $state.public.write([key, value, rank])).is_some()
            })*
            Target::Nothing => false,
        }
    };
}

/// Each constructor returns `None` if `cursor` is null.
impl State {
    /// Sets up `cursor`, which need not be initialised, for a seek in `set`.
    ///
    /// # Safety
    /// Each pointer is null or valid. Nothing else uses the cursor, or changes the set, during
    /// `'a`.
    #[inline(always)]
    pub(super) unsafe fn on_set<'a>(cursor: *mut Self, set: *const fs_set) -> Option<&'a mut Self> {
        // SAFETY: the caller's promise covers both pointers.
        unsafe {
            match set.as_ref().is_some_and(|set| set.as_raw().is_multi()) {
                true => Self::start(cursor, set, Target::Multiset),
                false => Self::start(cursor, set, Target::Set),
            }
        }
    }

    /// # Safety
    /// As for [`on_set`](Self::on_set).
    #[inline(always)]
    pub(super) unsafe fn on_map<'a>(cursor: *mut Self, map: *const fs_map) -> Option<&'a mut Self> {
        // SAFETY: the caller makes the same promise.
        unsafe { Self::start(cursor, map, Target::Map) }
    }

    /// # Safety
    /// As for [`on_set`](Self::on_set).
    #[inline(always)]
    pub(super) unsafe fn on_board<'a>(
        cursor: *mut Self,
        board: *const fs_board,
    ) -> Option<&'a mut Self> {
        // SAFETY: the caller makes the same promise.
        unsafe { Self::start(cursor, board, Target::Board) }
    }

    /// Borrows a cursor for a move.
    ///
    /// # Safety
    /// `cursor` is null, all zeros, or a cursor that was set up or a copy of one. Its container is
    /// alive. Nothing else uses the cursor, or changes the container, during `'a`.
    #[inline(always)]
    pub(super) unsafe fn resume<'a>(cursor: *mut Self) -> Option<&'a mut Self> {
        // SAFETY: zeros are a valid state, and no state points into itself, so a copy is valid too.
        unsafe { cursor.as_mut() }
    }

    /// # Safety
    /// As for [`on_set`](Self::on_set).
    #[inline(always)]
    unsafe fn start<'a, H, E: Entry, const N: usize>(
        cursor: *mut Self,
        handle: *const H,
        variant: impl FnOnce(NonNull<H>, Cursor<E, N>) -> Target,
    ) -> Option<&'a mut Self> {
        let cursor = NonNull::new(cursor)?.as_ptr();
        // SAFETY: the cursor is writable. Once it has a target, it is a valid state.
        unsafe {
            let target = &raw mut (*cursor).target;
            match NonNull::new(handle.cast_mut()) {
                Some(handle) => target.write(variant(handle, Cursor::beyond(End::Back))),
                None => target.write(Target::Nothing),
            }
            Some(&mut *cursor)
        }
    }
}

/// A move that the window can serve is inlined. Any other is a tail call, so that the former needs
/// no stack frame.
impl State {
    /// Only a board uses `member`.
    #[inline(always)]
    pub(super) fn seek(&mut self, key: u64, member: u64) -> bool {
        make_move!(self, |cursor, container| cursor.seek(container, SearchKey::of(key, member)))
    }

    #[inline(always)]
    pub(super) fn seek_rank(&mut self, rank: u64) -> bool {
        make_move!(self, |cursor, container| cursor.seek_rank(container, rank))
    }

    #[inline(always)]
    pub(super) fn next(&mut self) -> bool {
        // A step through a plain set is so short that a jump table would add a tenth to it.
        matches!(self.target, Target::Set(..))
            && make_move!(self, |cursor, container| cursor.next_in_window(container))
            || self.next_in_any()
    }

    #[inline(never)]
    fn next_in_any(&mut self) -> bool {
        make_move!(self, |cursor, container| cursor.next_in_window(container))
            || out_of_line(move || make_move!(self, |cursor, container| cursor.next(container)))
    }

    #[inline(always)]
    pub(super) fn prev(&mut self) -> bool {
        make_move!(self, |cursor, container| cursor.prev_in_window(container))
            || out_of_line(move || make_move!(self, |cursor, container| cursor.prev(container)))
    }

    #[inline(always)]
    pub(super) fn advance(&mut self, key: u64) -> bool {
        make_move!(self, |cursor, container| cursor
            .advance_in_window(container, SearchKey::of(key, 0)))
            || out_of_line(move || {
                make_move!(self, |cursor, container| cursor
                    .advance(container, SearchKey::of(key, 0)))
            })
    }
}

/// A tree's key, made from the arguments of a C call.
trait SearchKey {
    fn of(key: u64, member: u64) -> Self;
}

impl SearchKey for u64 {
    fn of(key: u64, _: u64) -> Self {
        key
    }
}

impl SearchKey for u128 {
    fn of(score: u64, member: u64) -> Self {
        Standing { member, score }.key()
    }
}

/// An entry, as the `key` and the `value` of an `fs_cursor`.
trait PublicFields {
    fn fields(self) -> (u64, u64);
}

impl PublicFields for u64 {
    fn fields(self) -> (u64, u64) {
        (self, 1)
    }
}

impl PublicFields for KeyCount {
    fn fields(self) -> (u64, u64) {
        (self.key, self.copies)
    }
}

impl PublicFields for KeyValue {
    fn fields(self) -> (u64, u64) {
        (self.key, self.value)
    }
}

impl PublicFields for Standing {
    fn fields(self) -> (u64, u64) {
        (self.score, self.member)
    }
}
