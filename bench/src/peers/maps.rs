//! Adapts the other libraries' maps, and leaderboards built from them, to the [`Map`] trait.

use std::ffi::c_void;

use sweep_bptree::argument::count::Count;

use crate::map::{Map, MapCall, MapCandidate};
use crate::set::NONE;

pub fn maps() -> Vec<MapCandidate> {
    let absl = MapCandidate::new("absl::btree_map", || CppMap::new(&ABSL_MAP));
    vec![
        MapCandidate::new("JudyL", || CppMap::new(&JUDY_MAP)),
        MapCandidate { has_ranks: false, ..absl },
    ]
}

pub fn boards() -> Vec<MapCandidate> {
    vec![
        MapCandidate::new("unordered_map + pb_ds", || CppMap::new(&PBDS_BOARD)),
        MapCandidate::new("hashbrown + sweep-bptree", || {
            SweepBoard(Default::default(), SweepOrder::new())
        }),
    ]
}

/// Mirrors `map_functions` in cpp/map_peers.cpp.
#[repr(C)]
struct MapFunctions {
    create: extern "C" fn() -> *mut c_void,
    destroy: unsafe extern "C" fn(*mut c_void),
    /// In the order of [`MapCall`].
    calls: [unsafe extern "C" fn(*mut c_void, u64, u64) -> u64; 5],
}

unsafe extern "C" {
    safe static JUDY_MAP: MapFunctions;
    safe static ABSL_MAP: MapFunctions;
    safe static PBDS_BOARD: MapFunctions;
}

/// A map or board that is implemented in cpp/map_peers.cpp: its functions, and the object that they
/// act on.
struct CppMap(&'static MapFunctions, *mut c_void);

impl CppMap {
    fn new(functions: &'static MapFunctions) -> Self {
        Self(functions, (functions.create)())
    }
}

impl Map for CppMap {
    #[inline(always)]
    fn call(&mut self, call: MapCall, key: u64, value: u64) -> u64 {
        // SAFETY: the object came from `create`, and every call except a put is given a key or rank
        // that exists.
        unsafe { self.0.calls[call as usize](self.1, key, value) }
    }
}

impl Drop for CppMap {
    fn drop(&mut self) {
        // SAFETY: the object came from `create`, and this is its last use.
        unsafe { (self.0.destroy)(self.1) }
    }
}

type SweepOrder = sweep_bptree::BPlusTreeMap<(u64, u64), (), Count>;

/// A leaderboard made of a hash map from member to score, and a tree of (score, member) pairs.
struct SweepBoard(hashbrown::HashMap<u64, u64>, SweepOrder);

impl Map for SweepBoard {
    #[inline(always)]
    fn call(&mut self, call: MapCall, member: u64, score: u64) -> u64 {
        let Self(scores, order) = self;
        match call {
            MapCall::Put | MapCall::Remove => {
                let old = if call == MapCall::Put {
                    scores.insert(member, score)
                } else {
                    scores.remove(&member)
                };
                old.inspect(|&old| _ = order.remove(&(old, member)));
                if call == MapCall::Put {
                    order.insert((score, member), ());
                }
                old.unwrap_or(NONE)
            }
            MapCall::Get => scores[&member],
            MapCall::Rank => order
                .rank_by_argument::<usize>(&(scores[&member], member))
                .map_or(NONE, |rank| rank as u64),
            MapCall::Select => order
                .get_by_argument(member as usize)
                .map_or(NONE, |(&(score, member), ())| member.wrapping_add(score)),
        }
    }
}
