//! The paper's claims, measured: how many nodes a call visits, and that one node takes the same
//! time however full it is.
//!
//! Neither shows through the C API, so this program compiles the library's private layers itself.

#![allow(dead_code, unused_imports, unexpected_cfgs, reason = "it uses only part of those layers")]

#[path = "../../../src/engine/mod.rs"]
mod engine;
#[path = "../../../src/fusion/mod.rs"]
mod fusion;
#[path = "../../../src/key/mod.rs"]
mod key;
#[path = "../../../src/leaf/mod.rs"]
mod leaf;
#[path = "../../../src/memory/mod.rs"]
mod memory;
#[path = "../../../src/node/mod.rs"]
mod node;
#[path = "../report.rs"]
mod report;
#[path = "../../../src/simd/mod.rs"]
mod simd;
#[path = "../../../src/stream/mod.rs"]
mod stream;
#[path = "../../../src/tree/mod.rs"]
mod tree;

use std::cell::Cell;
use std::hint::black_box;
use std::marker::PhantomData;
use std::time::Instant;

use engine::{WithKind, with_fusion_kind, with_vector_kind};
use fastrand::Rng;
use node::Keys;
use report::{median, number, table};
use simd::{Backend, Portable, compiled_for};
use tree::{Kind, SetKind, Tree};

thread_local! {
    static SEARCHES: Cell<u64> = const { Cell::new(0) };
}

/// A node that counts how often it is searched.
struct Watched<S>(S);

impl<I, S: Keys<I>> Keys<I> for Watched<S> {
    const CAPACITY: usize = S::CAPACITY;
    type Slots<T: Default> = S::Slots<T>;

    fn new(isa: I, keys: &[u64]) -> Self {
        Self(S::new(isa, keys))
    }

    fn rank(&self, isa: I, x: u64) -> usize {
        SEARCHES.set(SEARCHES.get() + 1);
        self.0.rank(isa, x)
    }

    fn select(&self, i: usize) -> u64 {
        self.0.select(i)
    }

    fn insert(&mut self, isa: I, i: usize, x: u64) {
        self.0.insert(isa, i, x);
    }

    fn remove(&mut self, isa: I, i: usize) {
        self.0.remove(isa, i);
    }

    fn check(&self, isa: I, len: usize) -> bool {
        self.0.check(isa, len)
    }
}

impl<K: SetKind> Kind for Watched<PhantomData<K>> {
    type Isa = K::Isa;
    type Key = u64;
    type Keys = Watched<K::Keys>;
    type Counts = K::Counts;
    type Leaf = K::Leaf;
}

fn exponents() -> impl Iterator<Item = u32> {
    (6..=24).step_by(2)
}

/// For each size: the nodes visited by a rank and, on average, by an insert; and log n / log k.
struct Visits;

impl WithKind for Visits {
    type Output = Vec<[f64; 3]>;

    fn with<K: SetKind>(self, isa: K::Isa) -> Self::Output {
        let mut tree = Tree::<Watched<PhantomData<K>>>::new(isa, memory::Allocator::SYSTEM);
        let mut rng = Rng::with_seed(1);
        // The inner nodes searched, and the leaf.
        let visits = |calls: u64| SEARCHES.take() as f64 / calls as f64 + 1.0;
        let grow = |exponent: u32| {
            let added = (1 << exponent) - tree.len();
            (0..added).for_each(|_| assert_eq!(tree.insert(rng.u64(..)), Ok(true)));
            let inserts = visits(added);
            (0..1000).for_each(|_| assert!(tree.rank(rng.u64(..)) <= tree.len()));
            [visits(1000), inserts, f64::from(exponent) / f64::from(K::Keys::CAPACITY.ilog2())]
        };
        exponents().map(grow).collect()
    }
}

/// For each number of keys in a node: the ns of a rank, of the insert that reaches that number,
/// and of the delete that leaves it.
struct NodeTimes;

impl WithKind for NodeTimes {
    type Output = Vec<[f64; 3]>;

    fn with<K: SetKind>(self, isa: K::Isa) -> Self::Output {
        let mut rng = Rng::with_seed(2);
        let occupancy = |len| {
            let rounds: Vec<_> = (0..201).map(|_| time_nodes::<K>(isa, len, &mut rng)).collect();
            [0, 1, 2].map(|call| median(rounds.iter().map(|times| times[call])))
        };
        (1..=K::Keys::CAPACITY).map(occupancy).collect()
    }
}

/// Times each call once on each of many nodes, which together fit the cache.
fn time_nodes<K: SetKind>(isa: K::Isa, len: usize, rng: &mut Rng) -> [f64; 3] {
    const NODES: usize = 512;
    let mut node_and_key = || {
        let mut keys: Vec<u64> = (0..len).map(|_| rng.u64(..)).collect();
        keys.sort_unstable();
        let rank = rng.usize(..len);
        let key = keys.remove(rank);
        (K::Keys::new(isa, &keys), rank, key)
    };
    let mut nodes: Vec<_> = (0..NODES).map(|_| node_and_key()).collect();
    let mut time = |call: usize| {
        let (nodes, start) = (&mut nodes, Instant::now());
        compiled_for!(isa, {
            for (node, rank, key) in black_box(nodes) {
                match call {
                    0 => assert_eq!(node.rank(isa, *key), *rank),
                    1 => node.insert(isa, *rank, *key),
                    _ => node.remove(isa, *rank),
                }
            }
        });
        start.elapsed().as_nanos() as f64 / NODES as f64
    };
    let (insert, rank, delete) = (time(1), time(0), time(2));
    assert!(nodes.iter().all(|(node, ..)| node.check(isa, len - 1)));
    [rank, insert, delete]
}

/// Prints a row for each label, and three columns for each kind of node.
fn print<T: WithKind<Output = Vec<[f64; 3]>>>(
    title: &str,
    labels: (&str, Vec<String>),
    columns: [&str; 3],
    task: fn() -> T,
) {
    let results = [
        with_fusion_kind::<false, _>(Backend::Portable(Portable), task()),
        with_fusion_kind::<false, _>(Backend::chosen(), task()),
        with_vector_kind(Backend::chosen(), false, task()),
    ];
    let names =
        ["k=8", "k=16", "vector"].map(|kind| columns.map(|column| format!("{kind} {column}")));
    let header: Vec<&str> =
        [labels.0].into_iter().chain(names.iter().flatten().map(String::as_str)).collect();
    let row = |(i, label): (usize, String)| {
        let cells = results
            .iter()
            .flat_map(|kind| kind.get(i).map(|row| row.map(number)).unwrap_or_default());
        [label].into_iter().chain(cells).collect()
    };
    table(title, &header, &labels.1.into_iter().enumerate().map(row).collect::<Vec<_>>());
}

fn main() {
    if with_fusion_kind::<false, _>(Backend::chosen(), NodeTimes).len() < 16 {
        eprintln!("This CPU has no fusion nodes with k=16, so those columns show k=8 again.");
    }
    let sizes = exponents().map(|exponent| format!("2^{exponent}")).collect();
    print("Nodes visited per call", ("n", sizes), ["rank", "insert", "log n / log k"], || Visits);
    let occupancies = (1..=16).map(|len| len.to_string()).collect();
    print(
        "Nanoseconds per call on one node",
        ("keys", occupancies),
        ["rank", "insert", "delete"],
        || NodeTimes,
    );
}
