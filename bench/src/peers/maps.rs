//! The other maps and boards.

use std::ffi::c_void;

use sweep_bptree::argument::count::Count;

use crate::set::NONE;
use crate::suites::maps::{Call, Entrant, Table};

pub fn maps() -> Vec<Entrant> {
    let absl = Entrant::new("absl::btree_map", || Foreign::new(&ABSL_MAP));
    vec![Entrant::new("JudyL", || Foreign::new(&JUDY_MAP)), Entrant { has_ranks: false, ..absl }]
}

pub fn boards() -> Vec<Entrant> {
    vec![
        Entrant::new("unordered_map + pb_ds", || Foreign::new(&PBDS_BOARD)),
        Entrant::new("hashbrown + sweep-bptree", || Swept(Default::default(), Sweep::new())),
    ]
}

/// `table_peer` of cpp/table_peers.cpp.
#[repr(C)]
struct Functions {
    create: extern "C" fn() -> *mut c_void,
    destroy: unsafe extern "C" fn(*mut c_void),
    /// In the order of [`Call`].
    calls: [unsafe extern "C" fn(*mut c_void, u64, u64) -> u64; 5],
}

unsafe extern "C" {
    safe static JUDY_MAP: Functions;
    safe static ABSL_MAP: Functions;
    safe static PBDS_BOARD: Functions;
}

struct Foreign(&'static Functions, *mut c_void);

impl Foreign {
    fn new(functions: &'static Functions) -> Self {
        Self(functions, (functions.create)())
    }
}

impl Table for Foreign {
    #[inline(always)]
    fn call(&mut self, call: Call, key: u64, value: u64) -> u64 {
        // SAFETY: the functions made the object, and all but a put are of keys and ranks that
        // exist.
        unsafe { self.0.calls[call as usize](self.1, key, value) }
    }
}

impl Drop for Foreign {
    fn drop(&mut self) {
        // SAFETY: the functions made the object, and this is its last use.
        unsafe { (self.0.destroy)(self.1) }
    }
}

type Sweep = sweep_bptree::BPlusTreeMap<(u64, u64), (), Count>;

/// The scores by member, and the members by score.
struct Swept(hashbrown::HashMap<u64, u64>, Sweep);

impl Table for Swept {
    #[inline(always)]
    fn call(&mut self, call: Call, member: u64, score: u64) -> u64 {
        let Self(scores, order) = self;
        match call {
            Call::Put | Call::Remove => {
                let old = if call == Call::Put {
                    scores.insert(member, score)
                } else {
                    scores.remove(&member)
                };
                old.inspect(|&old| _ = order.remove(&(old, member)));
                if call == Call::Put {
                    order.insert((score, member), ());
                }
                old.unwrap_or(NONE)
            }
            Call::Get => scores[&member],
            Call::Rank => order
                .rank_by_argument::<usize>(&(scores[&member], member))
                .map_or(NONE, |rank| rank as u64),
            Call::Select => order
                .get_by_argument(member as usize)
                .map_or(NONE, |(&(score, member), ())| member.wrapping_add(score)),
        }
    }
}
