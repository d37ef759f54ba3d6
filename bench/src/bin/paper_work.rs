//! The paper's bounds, counted: the slots that a call touches in each of the two trees of fusion
//! nodes, on average and at most. Its one argument, if any, is where to write the chart.

#![allow(dead_code, unused_imports, unexpected_cfgs, reason = "it uses only part of the layers")]

include!("../layers.rs");

#[path = "../chart.rs"]
mod chart;
#[path = "../../../src/tests/support/update_sequences.rs"]
mod update_sequences;

use chart::{Chart, Series, Stroke};
use raw::{ContainerConfig, NodeKind, RawSet, fusion_node_capacity};
use report::{fail, number, progress, table};
use sys::memory::Allocator;
use sys::simd::{Backend, Portable};
use sys::work::Work;
use update_sequences::{ORDERS, Update};

const COUNTS_WORK: bool = true;

const EXPONENTS: [u32; 5] = [2, 3, 4, 5, 6];
const TREES: [(&str, NodeKind, Stroke); 2] = [
    ("worst-case tree", NodeKind::WorstCase, Stroke::Thick),
    ("B-tree", NodeKind::Fusion, Stroke::Thin),
];

/// The slots touched by the calls of one type.
#[derive(Clone, Copy, Default)]
struct Slots {
    calls: usize,
    total: usize,
    most: usize,
}

impl Slots {
    fn count(&mut self, call: impl FnOnce()) {
        let [slots] = Work::count([Work::Slot], call);
        *self =
            Self { calls: self.calls + 1, total: self.total + slots, most: self.most.max(slots) };
    }
}

/// Fills a set with `n` keys and drains it, in each order, and makes a rank and a select after each
/// update. Returns the slots of the updates, the ranks and the selects.
fn measure(backend: Backend, nodes: NodeKind, n: u64) -> [Slots; 3] {
    progress(&format!("{n} keys, {nodes:?}"));
    let [mut updates, mut ranks, mut selects] = [Slots::default(); 3];
    for order in ORDERS {
        let config = ContainerConfig { backend, nodes, ..ContainerConfig::new(Allocator::SYSTEM) };
        let mut set = RawSet::new(config);
        for update in order.fill_and_drain(n) {
            let (Update::Insert(key) | Update::Remove(key)) = update;
            // Up to 19 keys may be in an array, which is no part of either tree.
            let (is_tree, mut ignored) = (set.len() >= 20, Slots::default());
            if is_tree { &mut updates } else { &mut ignored }.count(|| match update {
                Update::Insert(_) => assert_eq!(set.insert(key), Ok(true)),
                Update::Remove(_) => assert_eq!(set.remove(key), Ok(true)),
            });
            if is_tree {
                let mut rank = 0;
                ranks.count(|| rank = set.rank(key).min(set.len() - 1));
                selects.count(|| assert!(set.select(rank).is_some()));
            }
        }
    }
    [updates, ranks, selects]
}

fn main() {
    if fusion_node_capacity(Backend::chosen()) != 16 {
        fail("This CPU has no fusion nodes with k = 16.");
    }
    let sizes = [(8, Backend::Portable(Portable)), (16, Backend::chosen())];
    let mut rows = Vec::new();
    let mut series = |(name, nodes, stroke)| {
        let [k8, k16] = sizes.map(|(k, backend)| {
            EXPONENTS.map(|exponent| {
                let calls = measure(backend, nodes, 10u64.pow(exponent));
                let cells = calls
                    .map(|of| [number(of.total as f64 / of.calls as f64), of.most.to_string()]);
                rows.push(
                    [&[format!("{name}, k = {k}, n = 10^{exponent}")], cells.as_flattened()]
                        .concat(),
                );
                calls.map(|of| of.most as f64)
            })
        });
        let figures = [(k8, 0), (k16, 0), (k8, 2), (k16, 2)]
            .map(|(by_size, call)| by_size.map(|most| most[call]).into());
        Series { name, stroke, figures }
    };
    let chart = Chart {
        title: "Slots touched by the costliest single call, against the number of keys (lower is better)",
        footnote: "Both trees have fusion nodes. The keys come and go in rising, falling, sawtooth and random order.",
        panels: ["update, k = 8", "update, k = 16", "select, k = 8", "select, k = 16"],
        exponents: EXPONENTS.into(),
        series: TREES.map(&mut series).into(),
    };
    let header = ["slots", "update: mean", "most", "rank: mean", "most", "select: mean", "most"];
    table("Slots touched by one call", &header, &rows);
    if let Some(path) = std::env::args_os().nth(1) {
        chart.save(path.as_ref());
    }
}
