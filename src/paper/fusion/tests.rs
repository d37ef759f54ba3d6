//! Tests of each construction in sections 3 and 4 of the paper: the fusion node, key compression,
//! the lazy sums and table Q.

use super::compress::Compressor;
use super::multiply::Multiply;
use super::*;
use crate::node::{NodeCounts, NodeKeys};
use crate::sys::simd::{BitMatrix, Isa, IsaChoice, Portable};
use crate::tests::Rng;

type Node8 = FusionNode<Portable, u64, Multiply512>;

/// Returns the paper's B, BRANCH and FREE.
fn state(node: &Node8) -> (u64, u64, u64) {
    (Compressor::<Portable>::significant(&node.compressor), node.branch, node.free)
}

/// Follows the paper's Figure 1, which `docs/paper.md` works through step by step.
#[test]
fn figure_1() {
    const FIGURE: (u64, u64, u64) = (0x6A, 0x0C_0A08_0100, 0x03_0101_0606);
    let mut node = Node8::new(Portable, &[]);
    for key in [0xD2, 0x91, 0xFA, 0x92, 0xDA] {
        node.insert(Portable, node.rank(Portable, key), key);
    }
    assert_eq!(state(&node), FIGURE);
    assert_eq!(state(&Node8::new(Portable, &[0x91, 0x92, 0xD2, 0xDA, 0xFA])), FIGURE);
    assert_eq!([0x00, 0x93, 0xC0, 0xE0, 0xFF].map(|x| node.rank(Portable, x)), [0, 2, 2, 4, 5]);

    node.insert(Portable, 2, 0xD0);
    assert_eq!(state(&node), (0x6A, 0x0C0A_0908_0100, 0x0301_0000_0606));
    node.remove(Portable, 2);
    assert_eq!(state(&node), FIGURE);
    node.remove(Portable, 3);
    assert_eq!(state(&node), (0x62, 0x0604_0100, 0x0101_0202));
}

/// Makes random updates. After each one, the node must answer as a sorted list does, and must equal
/// a node that is built from scratch.
fn check_node_against_list<I: IsaChoice, W: BitMatrix<I>, C: Compressor<I>>(
    isa: I,
    capacity: usize,
) {
    let mut rng = Rng(2);
    let (mut node, mut list) = (FusionNode::<I, W, C>::new(isa, &[]), Vec::new());
    let mut varying = 0;
    for step in 0..30_000 {
        // The set of bits that vary changes periodically. Keys that differ in few bits share
        // columns of the matrices, and keys that differ in many do not.
        if step % 500 == 0 {
            varying = (0..rng.below(4)).fold(rng.next() | 0x1F, |mask, _| mask & rng.next() | 0x1F);
        }
        let near = list.get(rng.below(16) as usize).copied().unwrap_or(rng.extreme());
        let x = near ^ (rng.next() & varying) >> rng.below(64);
        let rank = list.partition_point(|&key| key < x);
        assert_eq!(node.rank(isa, x), rank);

        if list.len() < capacity && list.get(rank) != Some(&x) && rng.below(3) > step / 700 % 2 {
            node.insert(isa, rank, x);
            list.insert(rank, x);
        } else if !list.is_empty() {
            let rank = rng.below(list.len() as u64) as usize;
            node.remove(isa, rank);
            list.remove(rank);
        }
        assert!(node.check(isa, list.len()));
        assert!((0..W::K).all(|i| node.select(i) == list.get(i).copied().unwrap_or(u64::MAX)));
    }
}

#[test]
fn matrices_equal_a_rebuild_after_every_update() {
    check_node_against_list::<_, u64, Multiply512>(Portable, 8);
    check_node_against_list::<_, u64, Multiply<4, 1>>(Portable, 4);
    #[cfg(target_arch = "x86_64")]
    for backend in crate::tests::backends() {
        if let crate::sys::simd::Backend::Avx2(isa) = backend {
            check_node_against_list::<_, u64, Pext>(isa, 8);
            check_node_against_list::<_, crate::sys::simd::BitMatrix16, Pext>(isa, 16);
        }
    }
}

/// Packs the bits of `x` that `mask` selects into the low bits, as the `pext` instruction does.
fn gather(x: u64, mask: u64) -> u16 {
    let positions = (0..64).rev().filter(|j| mask >> j & 1 == 1);
    positions.fold(0, |compressed, j| compressed << 1 | (x >> j & 1) as u16)
}

fn check_compressor_against_gather<C: Compressor<Portable>>(k: u32, block: u64) {
    let mut rng = Rng(3);
    let (mut compressor, mut mask) = (C::default(), 0u64);
    for step in 0..100_000 {
        // Half of the time, the significant bits take the same positions in the first and last
        // blocks. They then collide, which forces long shifts.
        let j = match step / 1000 % 2 {
            0 => rng.below(64),
            _ => rng.below(2) * (64 - block) + rng.below(block),
        };
        let j = if mask.count_ones() == k - 1 {
            Portable.select_bit(mask, rng.below(u64::from(k) - 1) as u32)
        } else {
            j as u32
        };
        if mask >> j & 1 == 1 {
            compressor.remove(j)
        } else {
            compressor.add(j)
        }
        mask ^= 1 << j;

        assert_eq!(compressor.significant(), mask);
        for x in [rng.next(), u64::MAX, 1 << j] {
            assert_eq!(compressor.compress(Portable, x), gather(x, mask), "{x:#x} by {mask:#x}");
        }
    }
}

#[test]
fn multiplication_equals_a_gather() {
    check_compressor_against_gather::<Multiply<4, 1>>(4, 4);
    check_compressor_against_gather::<Multiply512>(8, 16);
}

/// Changes the weights of a node's children by one at a time, within `weights`. Returns the most
/// steps that a select took from the guess of table Q to the correct child.
fn longest_walk(weights: std::ops::RangeInclusive<u64>) -> usize {
    let mut rng = Rng(4);
    let mut longest = 0;
    for _ in 0..200 {
        let draw = |rng: &mut Rng| weights.start() + rng.below(weights.end() - weights.start() + 1);
        let mut model: Vec<u64> = (0..2 + rng.below(7)).map(|_| draw(&mut rng)).collect();
        let mut counts = LazySums::<Portable, 8>::new(&model);
        let mut delta = 1;
        for step in 0..600 {
            let i = rng.below(model.len() as u64) as usize;
            if step % 200 == 0 {
                delta = [1, -1][rng.below(2) as usize];
            }
            if weights.contains(&model[i].wrapping_add_signed(delta)) {
                model[i] = model[i].wrapping_add_signed(delta);
                counts.add(Portable, i, delta);
            }
            assert!(counts.check());

            let start: u64 = model[..i].iter().sum();
            assert_eq!(counts.weight_before(i), start);
            for rank in [start, start + model[i] - 1] {
                let (slot, steps) = counts.walk(rank);
                assert_eq!(slot, i);
                longest = longest.max(steps);
            }
        }
    }
    longest
}

/// These are measured, on children of similar weights. They are not bounds.
#[test]
fn select_walks_little_from_table_q() {
    assert_eq!([3..=8, 9..=64, 81..=4096].map(longest_walk), [6, 4, 3]);
}

#[test]
fn select_from_table_q_is_right_however_skewed_the_weights() {
    let counts = LazySums::<Portable, 8>::new(&[1, 1, 1, 1, 1, 1, 1, 1 << 62]);
    assert_eq!(counts.walk(7), (7, 7));
    assert_eq!(counts.walk((1 << 62) + 6), (7, 0));
    // A plain set may have these leaves, since no two adjacent ones are underfull.
    let counts = LazySums::<Portable, 8>::new(&[1, 3, 1, 3, 1, 3, 1, 3]);
    assert_eq!(counts.walk(15), (7, 7));
}

/// Splits and joins random slots, and changes their weights by one and by larger amounts. After
/// each step, compares the counts with the prefix sums of a list.
fn check_counts_against_list<I: Isa, const K: usize, O: slot_order::SlotOrder>(isa: I) {
    let (mut rng, mut list) = (Rng(6), vec![1]);
    let mut counts = LazySums::<I, K, O>::new(&list);
    for _ in 0..20_000 {
        let i = rng.below(list.len() as u64) as usize;
        match rng.below(8) {
            0 if list.len() < K && list[i] > 1 => {
                let first = 1 + rng.below(list[i] - 1);
                counts.split(isa, i, first);
                list.splice(i..=i, [first, list[i] - first]);
            }
            1 if i + 1 < list.len() => {
                counts.join(isa, i);
                list.splice(i..=i + 1, [list[i] + list[i + 1]]);
            }
            kind => {
                let near = (list[i] + rng.below(3)).max(2) - 1;
                let new = if kind == 2 { 1 + (rng.next() >> 52 >> rng.below(12)) } else { near };
                counts.add(isa, i, new as i64 - list[i] as i64);
                list[i] = new;
            }
        }
        assert!(counts.check());
        let mut start = 0;
        for (i, weight) in list.iter().enumerate() {
            assert_eq!(counts.weight_before(i), start);
            assert_eq!([start, start + weight - 1].map(|rank| counts.find(isa, rank)), [i, i]);
            start += weight;
        }
    }
}

#[test]
fn counts_of_either_order_equal_plain_sums() {
    fn in_both_orders<I: Isa, const K: usize>(isa: I) {
        check_counts_against_list::<I, K, slot_order::Direct>(isa);
        check_counts_against_list::<I, K, Indirect>(isa);
    }
    in_both_orders::<_, 8>(Portable);
    #[cfg(target_arch = "x86_64")]
    for backend in crate::tests::backends() {
        if let crate::sys::simd::Backend::Avx2(isa) = backend {
            in_both_orders::<_, 8>(isa);
            in_both_orders::<_, 16>(isa);
        }
    }
}

#[test]
fn check_sees_damage_to_a_node() {
    let damages: [fn(&mut Node8); 3] = [
        |node| node.branch ^= 1,
        |node| node.free ^= 1 << 56,
        |node| Compressor::<Portable>::add(&mut node.compressor, 63),
    ];
    for damage in damages {
        let mut node = Node8::new(Portable, &[1, 4, 6]);
        assert!(node.check(Portable, 3) && !node.check(Portable, 2));
        damage(&mut node);
        assert!(!node.check(Portable, 3));
    }
    assert!(!Node8::new(Portable, &[4, 1]).check(Portable, 2));
    assert!(!Node8::new(Portable, &[4]).check(Portable, 0));
}

#[test]
fn table_q_follows_a_flush_and_its_step_follows_the_total() {
    let mut m = [10, 20, 40, 120];
    let mut q = super::table_q::TableQ::new(&m);
    assert_eq!([0, 15, 16, 24, 39, 40].map(|rank| q.guess(rank)), [0, 0, 1, 2, 2, 3]);
    m[0] = 8;
    assert!(!q.check(&m));
    q.follow(&m, 10, 8);
    assert!(q.check(&m) && q.guess(8) == 1);

    // The step starts at 8, and doubles when the total reaches 16 steps. It shrinks again only when
    // the total falls into the first quarter of the table.
    for (total, guess_at_8) in [(128, 0), (120, 0), (600, 0), (100, 1)] {
        let old = std::mem::replace(&mut m[3], total);
        q.follow(&m, old, total);
        assert!(q.check(&m) && q.guess(8) == guess_at_8, "{total}");
    }
}
