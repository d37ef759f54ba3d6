//! The paper's bounds, counted: the nodes that a call searches and rebuilds, and the slots that it
//! touches.

#![allow(dead_code, unused_imports, unexpected_cfgs, reason = "it uses only part of the layers")]

include!("../layers.rs");

use btree::{SetTreeConfig, Tree};
use fastrand::Rng;
use node::NodeKeys;
use raw::{SetTreeVisitor, dispatch_fusion_set};
use report::{number, table};
use sys::simd::{Backend, Portable};
use sys::work::Work;

const COUNTS_WORK: bool = true;

const HEADER: [&str; 10] = [
    "n",
    "log n / log k",
    "rank: searches",
    "slots",
    "insert: searches",
    "slots",
    "rebuilds",
    "worst cycle: searches",
    "slots",
    "rebuilds",
];

/// The searches, slots and rebuilds of each of the `calls` that `run` makes.
fn cost(calls: u64, run: impl FnOnce()) -> [f64; 3] {
    Work::per_call([Work::Search, Work::Slot, Work::Rebuild], calls, run)
}

/// The most that any run of keys costs which comes and goes at the top of the tree or within it.
fn worst_cycle<C: SetTreeConfig>(tree: &mut Tree<C>, rng: &mut Rng) -> [f64; 3] {
    let mut worst = [0.0; 3];
    for trial in 0..2000 {
        let rank = if trial % 2 == 0 { tree.len() - 1 } else { rng.u64(..tree.len()) };
        let first = tree.select(rank).expect("the rank is that of a key") + 1;
        let run = first..first + rng.u64(1..=C::Keys::CAPACITY as u64);
        let mut cycle = || {
            run.clone().for_each(|key| assert_eq!(tree.insert(key), Ok(true)));
            run.clone().rev().for_each(|key| assert!(tree.remove(key)));
        };
        let work = cost(200 * (run.end - run.start), || (0..100).for_each(|_| cycle()));
        worst = std::array::from_fn(|i| work[i].max(worst[i]));
        // So that the next trial meets another alignment.
        if trial % 2 == 0 {
            assert_eq!(tree.insert(first + 100), Ok(true));
        }
    }
    worst
}

struct Print;

impl SetTreeVisitor for Print {
    type Output = ();

    fn visit<C: SetTreeConfig>(self, isa: C::Isa) {
        let (k, rng) = (C::Keys::CAPACITY, &mut Rng::with_seed(1));
        let row = |exponent: u32| {
            let (mut tree, n) =
                (Tree::<C>::new(isa, sys::memory::Allocator::SYSTEM), 1 << exponent);
            let insert =
                cost(n, || (0..n).for_each(|_| assert_eq!(tree.insert(rng.u64(..)), Ok(true))));
            let rank = cost(1000, || (0..1000).for_each(|_| assert!(tree.rank(rng.u64(..)) <= n)));
            let levels = [f64::from(exponent) / f64::from(k.ilog2())];
            let cells = [&levels, &rank[..2], &insert, &worst_cycle(&mut tree, rng)].concat();
            [format!("2^{exponent}")].into_iter().chain(cells.into_iter().map(number)).collect()
        };
        table(&format!("Work per call, k = {k}"), &HEADER, &[12, 16, 20, 24].map(row));
    }
}

fn main() {
    dispatch_fusion_set::<false, _>(Backend::Portable(Portable), Print);
    dispatch_fusion_set::<false, _>(Backend::chosen(), Print);
}
