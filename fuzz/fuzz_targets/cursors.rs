//! Fuzzes the moves of a C cursor between changes to its set or multiset, and compares them with a
//! `BTreeMap` from each key to its copies.

#![no_main]

use std::collections::BTreeMap;
use std::ffi::c_void;
use std::ops::Bound::{Excluded, Unbounded};
use std::ptr::{null, null_mut};

use fusionset as _;
use libfuzzer_sys::arbitrary::{self, Arbitrary};

/// An `fs_cursor`, whose first words are the key, its copies and its rank.
type Cursor = [u64; 128];

unsafe extern "C" {
    fn fs_create(flags: u32, allocator: *const c_void, out: *mut *mut c_void) -> i32;
    fn fs_free(set: *mut c_void);
    fn fs_insert(set: *mut c_void, key: u64) -> i32;
    fn fs_remove_range(set: *mut c_void, lo: u64, hi: u64, removed: *mut u64) -> i32;
    fn fs_seek(set: *const c_void, key: u64, cursor: *mut Cursor) -> bool;
    fn fs_cursor_next(cursor: *mut Cursor) -> bool;
    fn fs_cursor_prev(cursor: *mut Cursor) -> bool;
    fn fs_cursor_advance(cursor: *mut Cursor, key: u64) -> bool;
}

/// Each key is given as a distance from the cursor's last key.
#[derive(Arbitrary, Clone, Copy, Debug)]
enum Call {
    Insert { start: i16, step: i8, shift: u8, count: u8 },
    Remove { start: i16, len: u16, shift: u8 },
    Seek { by: i16, shift: u8 },
    Advance { by: i8, shift: u8, times: u8 },
    Next { times: u8 },
    Prev { times: u8 },
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    BeforeStart,
    AtKey,
    PastEnd,
}

struct Checked {
    set: *mut c_void,
    multi: bool,
    model: BTreeMap<u64, u64>,
    cursor: Cursor,
    place: Place,
}

impl Checked {
    fn near(&self, by: i64, shift: u8) -> u64 {
        self.cursor[0].wrapping_add_signed(by.wrapping_shl(shift.into()))
    }

    /// Makes one move, and checks it.
    fn make_move(&mut self, call: Call, key: u64) {
        let (own, model, cursor) = (self.cursor[0], &self.model, &mut self.cursor);
        // SAFETY: the set is alive, and the first move was a seek.
        let (found, expected) = unsafe {
            match (call, self.place) {
                (Call::Seek { .. }, _) => {
                    (fs_seek(self.set, key, cursor), model.range(key..).next())
                }
                (Call::Prev { .. }, Place::BeforeStart) => (fs_cursor_prev(cursor), None),
                (Call::Prev { .. }, Place::AtKey) => {
                    (fs_cursor_prev(cursor), model.range(..own).next_back())
                }
                (Call::Prev { .. }, Place::PastEnd) => {
                    (fs_cursor_prev(cursor), model.last_key_value())
                }
                (Call::Next { .. }, Place::BeforeStart) => {
                    (fs_cursor_next(cursor), model.first_key_value())
                }
                (Call::Next { .. }, Place::AtKey) => {
                    (fs_cursor_next(cursor), model.range((Excluded(own), Unbounded)).next())
                }
                (Call::Next { .. }, Place::PastEnd) => (fs_cursor_next(cursor), None),
                (_, Place::BeforeStart) => {
                    (fs_cursor_advance(cursor, key), model.range(key..).next())
                }
                (_, Place::AtKey) => {
                    (fs_cursor_advance(cursor, key), model.range(key.max(own)..).next())
                }
                (_, Place::PastEnd) => (fs_cursor_advance(cursor, key), None),
            }
        };
        let rank = |key| model.range(..key).map(|(_, copies)| copies).sum();
        let expected = expected.map(|(&key, &copies)| [key, copies, rank(key)]);
        assert_eq!(cursor.first_chunk().copied().filter(|_| found), expected);
        self.place = match call {
            _ if found => Place::AtKey,
            Call::Prev { .. } => Place::BeforeStart,
            _ => Place::PastEnd,
        };
    }

    fn call(&mut self, call: Call) {
        match call {
            Call::Insert { start, step, shift, count } => {
                for i in 0..i64::from(count) {
                    let key = self.near(i64::from(start) + i * i64::from(step), shift);
                    let copies = self.model.entry(key).or_default();
                    *copies = if self.multi { *copies + 1 } else { 1 };
                    // SAFETY: the set is alive.
                    assert!(unsafe { fs_insert(self.set, key) } >= 0);
                }
            }
            Call::Remove { start, len, shift } => {
                let [lo, hi] =
                    [0, len].map(|by| self.near(i64::from(start) + i64::from(by), shift));
                self.model.retain(|key, _| !(lo..=hi).contains(key));
                // SAFETY: the set is alive.
                assert_eq!(unsafe { fs_remove_range(self.set, lo, hi, null_mut()) }, 0);
            }
            Call::Seek { by, shift } => self.make_move(call, self.near(by.into(), shift)),
            Call::Advance { by, shift, times } => {
                (0..times).for_each(|_| self.make_move(call, self.near(by.into(), shift)));
            }
            Call::Next { times } | Call::Prev { times } => {
                (0..times).for_each(|_| self.make_move(call, 0))
            }
        }
    }
}

libfuzzer_sys::fuzz_target!(|input: (u8, Vec<Call>)| {
    let (flags, mut set) = (u32::from(input.0 % 5), null_mut());
    // SAFETY: a null allocator is the default one.
    assert_eq!(unsafe { fs_create(flags, null(), &mut set) }, 0);
    let (multi, model) = (flags & 1 != 0, BTreeMap::new());
    let mut checked = Checked { set, multi, model, cursor: [0; 128], place: Place::PastEnd };
    checked.call(Call::Seek { by: 0, shift: 0 });
    input.1.into_iter().take(24).for_each(|call| checked.call(call));
    // SAFETY: this is the last use of the set, and of its cursor.
    unsafe { fs_free(set) };
});
