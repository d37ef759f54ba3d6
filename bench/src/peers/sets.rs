//! Adapts the other libraries' ordered sets to the [`Set`] trait.

use std::ffi::c_void;
use std::ops::Bound;

use brie_tree::nonmax::NonMaxU64;
use expanse_trie::set::ExpanseSet;
use sweep_bptree::argument::count::Count;
use wabi_tree::OSBTreeSet;

use crate::set::{Call, Candidate, NONE, Role, Set};

pub fn all() -> Vec<Candidate> {
    vec![
        judy(),
        Candidate::new("expanse-trie", Role::Ranked, ExpanseSet::new),
        Candidate::new("indexset", Role::Ranked, indexset::BTreeSet::<u64>::new),
        Candidate::new("sweep-bptree", Role::Ranked, SweepSet::new),
        Candidate::new("wabi_tree", Role::Ranked, OSBTreeSet::<u64>::new).without(&[Call::Rank]),
        Candidate::new("pb_ds", Role::Ranked, || CppSet::new(&PBDS)),
        Candidate::new("absl", Role::Unranked, || CppSet::new(&ABSL)),
        Candidate::new("brie-tree", Role::Unranked, brie_tree::BTree::<NonMaxU64, ()>::new),
        // CRoaring has rank and select, but they take time linear in its number of containers.
        Candidate::new("CRoaring", Role::Unranked, croaring::Bitmap64::new),
    ]
}

pub fn judy() -> Candidate {
    Candidate::new("Judy1", Role::Ranked, || CppSet::new(&JUDY))
}

pub fn pbds_multiset() -> Candidate {
    Candidate::new("pb_ds", Role::Ranked, || CppSet::new(&PBDS_MULTI))
}

/// Mirrors `set_functions` in cpp/set_peers.cpp.
#[repr(C)]
struct SetFunctions {
    create: extern "C" fn() -> *mut c_void,
    destroy: unsafe extern "C" fn(*mut c_void),
    /// Insert, remove, pred, rank, select and contains.
    calls: [unsafe extern "C" fn(*mut c_void, u64) -> u64; 6],
}

unsafe extern "C" {
    safe static JUDY: SetFunctions;
    safe static PBDS: SetFunctions;
    safe static PBDS_MULTI: SetFunctions;
    safe static ABSL: SetFunctions;
}

/// A set that is implemented in cpp/set_peers.cpp: its functions, and the object that they act on.
struct CppSet(&'static SetFunctions, *mut c_void);

impl CppSet {
    fn new(functions: &'static SetFunctions) -> Self {
        Self(functions, (functions.create)())
    }

    fn call(&self, index: usize, x: u64) -> u64 {
        // SAFETY: the object came from `create`, and select is asked only for ranks that exist.
        unsafe { self.0.calls[index](self.1, x) }
    }
}

impl Drop for CppSet {
    fn drop(&mut self) {
        // SAFETY: the object came from `create`, and this is its last use.
        unsafe { (self.0.destroy)(self.1) }
    }
}

impl Set for CppSet {
    fn insert(&mut self, key: u64) -> u64 {
        self.call(0, key)
    }

    fn remove(&mut self, key: u64) -> u64 {
        self.call(1, key)
    }

    fn contains(&self, key: u64) -> u64 {
        self.call(5, key)
    }

    fn pred(&self, key: u64) -> u64 {
        self.call(2, key)
    }

    fn rank(&self, key: u64) -> u64 {
        self.call(3, key)
    }

    fn select(&self, rank: u64) -> u64 {
        self.call(4, rank)
    }
}

impl Set for ExpanseSet {
    fn insert(&mut self, key: u64) -> u64 {
        self.insert(key).into()
    }

    fn remove(&mut self, key: u64) -> u64 {
        self.remove(key).into()
    }

    fn contains(&self, key: u64) -> u64 {
        self.contains(key).into()
    }

    fn pred(&self, key: u64) -> u64 {
        self.prev_before(key).unwrap_or(NONE)
    }

    fn rank(&self, key: u64) -> u64 {
        self.count_below(key)
    }

    fn select(&self, rank: u64) -> u64 {
        self.by_count(rank).unwrap_or(NONE)
    }
}

#[inline(always)]
fn pred_by_rank(set: &impl Set, key: u64) -> u64 {
    set.rank(key).checked_sub(1).map_or(NONE, |rank| set.select(rank))
}

impl Set for indexset::BTreeSet<u64> {
    fn insert(&mut self, key: u64) -> u64 {
        self.insert(key).into()
    }

    fn remove(&mut self, key: u64) -> u64 {
        self.remove(&key).into()
    }

    fn contains(&self, key: u64) -> u64 {
        self.contains(&key).into()
    }

    /// indexset has no predecessor call, and using its `range` takes more steps than this.
    fn pred(&self, key: u64) -> u64 {
        pred_by_rank(self, key)
    }

    fn rank(&self, key: u64) -> u64 {
        self.rank(&key) as u64
    }

    fn select(&self, rank: u64) -> u64 {
        self.get_index(rank as usize).copied().unwrap_or(NONE)
    }
}

type SweepSet = sweep_bptree::BPlusTreeMap<u64, (), Count>;

impl Set for SweepSet {
    fn insert(&mut self, key: u64) -> u64 {
        self.insert(key, ()).is_none().into()
    }

    fn remove(&mut self, key: u64) -> u64 {
        self.remove(&key).is_some().into()
    }

    fn contains(&self, key: u64) -> u64 {
        self.get(&key).is_some().into()
    }

    /// sweep-bptree's map has no predecessor call.
    fn pred(&self, key: u64) -> u64 {
        pred_by_rank(self, key)
    }

    fn rank(&self, key: u64) -> u64 {
        let (Ok(rank) | Err(rank)) = self.rank_by_argument::<usize>(&key);
        rank as u64
    }

    fn select(&self, rank: u64) -> u64 {
        self.get_by_argument(rank as usize).map_or(NONE, |(&key, ())| key)
    }
}

impl Set for OSBTreeSet<u64> {
    fn insert(&mut self, key: u64) -> u64 {
        self.insert(key).into()
    }

    fn remove(&mut self, key: u64) -> u64 {
        self.remove(&key).into()
    }

    fn contains(&self, key: u64) -> u64 {
        self.contains(&key).into()
    }

    fn pred(&self, key: u64) -> u64 {
        self.range(..key).next_back().copied().unwrap_or(NONE)
    }

    /// wabi_tree ranks only keys that are present.
    fn rank(&self, key: u64) -> u64 {
        self.rank_of(&key).map_or(NONE, |rank| rank as u64)
    }

    fn select(&self, rank: u64) -> u64 {
        self.get_by_rank(rank as usize).copied().unwrap_or(NONE)
    }
}

fn non_max(key: u64) -> NonMaxU64 {
    NonMaxU64::new(key).expect("no workload has the largest value")
}

impl Set for brie_tree::BTree<NonMaxU64, ()> {
    fn insert(&mut self, key: u64) -> u64 {
        self.insert(non_max(key), ()).is_none().into()
    }

    fn remove(&mut self, key: u64) -> u64 {
        self.remove(non_max(key)).is_some().into()
    }

    fn contains(&self, key: u64) -> u64 {
        self.get(non_max(key)).is_some().into()
    }

    fn pred(&self, key: u64) -> u64 {
        let mut cursor = self.cursor_at(Bound::Included(non_max(key)));
        if cursor.prev() { cursor.key().map_or(NONE, |key| key.get()) } else { NONE }
    }
}

impl Set for croaring::Bitmap64 {
    fn insert(&mut self, key: u64) -> u64 {
        self.add_checked(key).into()
    }

    fn remove(&mut self, key: u64) -> u64 {
        self.remove_checked(key).into()
    }

    fn contains(&self, key: u64) -> u64 {
        self.contains(key).into()
    }

    fn pred(&self, key: u64) -> u64 {
        let mut cursor = self.cursor();
        cursor.reset_at_or_after(key);
        if cursor.has_value() { cursor.prev() } else { self.maximum() }.unwrap_or(NONE)
    }
}
