//! The other libraries.

use std::ffi::c_void;
use std::ops::Bound;

use brie_tree::nonmax::NonMaxU64;
use expanse_trie::set::ExpanseSet;
use sweep_bptree::argument::count::Count;
use wabi_tree::OSBTreeSet;

use crate::set::{Call, Entrant, NONE, Role, Set};

pub fn all() -> Vec<Entrant> {
    vec![
        judy(),
        Entrant::new("expanse-trie", Role::Ranked, ExpanseSet::new),
        Entrant::new("indexset", Role::Ranked, indexset::BTreeSet::<u64>::new),
        Entrant::new("sweep-bptree", Role::Ranked, Sweep::new),
        Entrant::new("wabi_tree", Role::Ranked, OSBTreeSet::<u64>::new).without(&[Call::Rank]),
        Entrant::new("pb_ds", Role::Ranked, || Foreign::new(&PBDS)),
        Entrant::new("absl", Role::Unranked, || Foreign::new(&ABSL)),
        Entrant::new("brie-tree", Role::Unranked, brie_tree::BTree::<NonMaxU64, ()>::new),
        // It has rank and select, but they take time linear in the number of containers.
        Entrant::new("CRoaring", Role::Unranked, croaring::Bitmap64::new),
    ]
}

pub fn judy() -> Entrant {
    Entrant::new("Judy1", Role::Ranked, || Foreign::new(&JUDY))
}

pub fn pbds_multiset() -> Entrant {
    Entrant::new("pb_ds", Role::Ranked, || Foreign::new(&PBDS_MULTI))
}

/// `peer_table` of cpp/peers.cpp.
#[repr(C)]
struct Table {
    create: extern "C" fn() -> *mut c_void,
    destroy: unsafe extern "C" fn(*mut c_void),
    /// Insert, remove, pred, rank, select and contains.
    calls: [unsafe extern "C" fn(*mut c_void, u64) -> u64; 6],
}

unsafe extern "C" {
    safe static JUDY: Table;
    safe static PBDS: Table;
    safe static PBDS_MULTI: Table;
    safe static ABSL: Table;
}

struct Foreign(&'static Table, *mut c_void);

impl Foreign {
    fn new(table: &'static Table) -> Self {
        Self(table, (table.create)())
    }

    fn call(&self, index: usize, x: u64) -> u64 {
        // SAFETY: the table made the object, and select is asked only for ranks that exist.
        unsafe { self.0.calls[index](self.1, x) }
    }
}

impl Drop for Foreign {
    fn drop(&mut self) {
        // SAFETY: the table made the object, and this is its last use.
        unsafe { (self.0.destroy)(self.1) }
    }
}

impl Set for Foreign {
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

    /// It has no predecessor call, and its `range` takes more steps than this.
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

type Sweep = sweep_bptree::BPlusTreeMap<u64, (), Count>;

impl Set for Sweep {
    fn insert(&mut self, key: u64) -> u64 {
        self.insert(key, ()).is_none().into()
    }

    fn remove(&mut self, key: u64) -> u64 {
        self.remove(&key).is_some().into()
    }

    fn contains(&self, key: u64) -> u64 {
        self.get(&key).is_some().into()
    }

    /// Its map has no predecessor call.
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

    /// It ranks only the keys that it holds.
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
