//! The paper's claim that a node takes the same time however full it is, measured.

#![allow(dead_code, unused_imports, unexpected_cfgs, reason = "it uses only part of the layers")]

include!("../layers.rs");

use std::hint::black_box;
use std::time::Instant;

use btree::SetTreeConfig;
use fastrand::Rng;
use node::NodeKeys;
use raw::{SetTreeVisitor, dispatch_fusion_set, dispatch_vector_set};
use report::{median, number, table};
use sys::simd::{Backend, IsaChoice, Portable, dispatch};

const COUNTS_WORK: bool = false;

/// For each number of keys in a node: the ns of a rank, of the insert that reaches that number,
/// and of the delete that leaves it.
struct NodeTimes;

impl SetTreeVisitor for NodeTimes {
    type Output = Vec<[f64; 3]>;

    fn visit<C: SetTreeConfig>(self, isa: C::Isa) -> Self::Output {
        let mut rng = Rng::with_seed(2);
        let occupancy = |len| {
            let rounds: Vec<_> = (0..201).map(|_| time_nodes::<C>(isa, len, &mut rng)).collect();
            [0, 1, 2].map(|call| median(rounds.iter().map(|times| times[call])))
        };
        (1..=C::Keys::CAPACITY).map(occupancy).collect()
    }
}

/// Times each call once on each of many nodes, which together fit the cache.
fn time_nodes<C: SetTreeConfig>(isa: C::Isa, len: usize, rng: &mut Rng) -> [f64; 3] {
    const NODES: usize = 512;
    let mut node_and_key = || {
        let mut keys: Vec<u64> = (0..len).map(|_| rng.u64(..)).collect();
        keys.sort_unstable();
        let rank = rng.usize(..len);
        let key = keys.remove(rank);
        (C::Keys::new(isa, &keys), rank, key)
    };
    let mut nodes: Vec<_> = (0..NODES).map(|_| node_and_key()).collect();
    let mut time = |call: usize| {
        let (nodes, start) = (&mut nodes, Instant::now());
        dispatch!(isa.backend(), |isa| {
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

fn main() {
    let results = [
        dispatch_fusion_set(Backend::Portable(Portable), false, NodeTimes),
        dispatch_fusion_set(Backend::chosen(), false, NodeTimes),
        dispatch_vector_set(Backend::chosen(), false, NodeTimes),
    ];
    if results[1].len() < 16 {
        eprintln!("This CPU has no fusion nodes with k=16, so those columns show k=8 again.");
    }
    let names = ["k=8", "k=16", "vector"]
        .map(|kind| ["rank", "insert", "delete"].map(|call| format!("{kind} {call}")));
    let header: Vec<&str> =
        ["keys"].into_iter().chain(names.iter().flatten().map(String::as_str)).collect();
    let row = |len: usize| {
        let cells = results
            .iter()
            .flat_map(|kind| kind.get(len - 1).map(|row| row.map(number)).unwrap_or_default());
        [len.to_string()].into_iter().chain(cells).collect()
    };
    table("Nanoseconds per call on one node", &header, &[2, 4, 6, 8, 12, 16].map(row));
}
