//! Compares a single set leaf or multiset leaf with a sorted array: in every encoding, with every
//! width of count, with right and wrong layout hints, and on every instruction set.

use super::entry::SetEntry;
use super::layout_hint::LayoutHint;
use super::set_ops::SetLeafOps;
use super::traits::{Extent, InsertOutcome, LeafSlice, RemoveOutcome, Trend};
use super::{MultisetLeaf, SetLeaf};
use crate::stream::KeyCount;
use crate::sys::memory::Out;
use crate::sys::simd::{Backend, IsaChoice, dispatch};
use crate::tests::{Rng, backends};

fn assert_matches_model(
    isa: impl IsaChoice,
    leaf: &impl SetLeafOps<Isa = Backend>,
    hint: LayoutHint,
    key_counts: &[KeyCount],
    rng: &mut Rng,
) {
    assert!(leaf.check(isa.backend()) && leaf.len() == key_counts.len());
    let i = rng.below(key_counts.len() as u64) as usize;
    let mut read = vec![Default::default(); rng.below((key_counts.len() - i) as u64 + 1) as usize];
    leaf.read(isa.backend(), i, &mut read);
    assert!(
        read.iter()
            .map(|entry| entry.key_count())
            .eq(key_counts[i..][..read.len()].iter().copied())
    );

    let (KeyCount { key, copies }, rank) = (key_counts[i], super::weight(&key_counts[..i]));
    for rank in [rank, rank + copies - 1] {
        let mut sliced = [0];
        leaf.slice(isa, rank, Out::from_slice(&mut sliced));
        assert_eq!([leaf.select(isa, hint, rank), sliced[0]], [key; 2]);
    }
    for x in [key, key.wrapping_sub(1), key.wrapping_add(1 << rng.below(64)), rng.extreme()] {
        let (below, rest) =
            key_counts.split_at(key_counts.partition_point(|key_count| key_count.key < x));
        let equal = rest.first().filter(|key_count| key_count.key == x);
        assert_eq!(leaf.rank(isa, hint, x), super::weight(below));
        assert_eq!(leaf.count(isa, hint, x), equal.map_or(0, |key_count| key_count.copies));
        assert_eq!(leaf.floor(isa, hint, x), equal.or(below.last()).map(|key_count| key_count.key));
        assert_eq!(leaf.ceiling(isa, hint, x), rest.first().map(|key_count| key_count.key));
    }
}

/// Fills and then drains a leaf whose keys span `bits` bits, and rebuilds it periodically. Its
/// first key starts with `copies` copies.
fn fill_and_drain<L: SetLeafOps<Isa = Backend>>(
    isa: impl IsaChoice,
    bits: u32,
    copies: u64,
    rng: &mut Rng,
) {
    let span = u64::MAX >> (64 - bits);
    let (first, cluster) = ([0, u64::MAX - span][rng.below(2) as usize], rng.next() & span);
    let mut key_counts =
        vec![KeyCount { key: first, copies }, KeyCount { key: first + span, copies: 1 }];
    let entries =
        [SetEntry::from_key_count(key_counts[0]), SetEntry::from_key_count(key_counts[1])];
    let mut leaf = L::new(isa.backend(), &entries, Extent::of(&key_counts), Trend::Mixed);

    for step in 0..700 {
        let hint =
            [leaf.layout(), LayoutHint::MIXED, LayoutHint::MIXED_DENSE][rng.below(3) as usize];
        // Every other key comes from one small cluster, so that many heads are equal and searches
        // must compare tails.
        let key = first + ([rng.next(), cluster ^ rng.below(64)][step % 2] & span);
        if rng.below(700) >= step as u64 {
            let place = key_counts.binary_search_by_key(&key, |key_count| key_count.key);
            let copies = if L::MULTI { 1 << (rng.below(16) * rng.below(4)) } else { 1 };
            match (
                leaf.insert(isa, hint, SetEntry::from_key_count(KeyCount { key, copies })),
                place,
            ) {
                (InsertOutcome::Inserted, Err(i)) => key_counts.insert(i, KeyCount { key, copies }),
                (InsertOutcome::Present, Ok(i)) if L::MULTI => key_counts[i].copies += copies,
                (InsertOutcome::Present, Ok(_)) => {}
                (InsertOutcome::Overflow, _) if L::MULTI || place.is_err() => {}
                _ => panic!("the leaf is wrong about {key}"),
            }
        } else if key_counts.len() > 1 {
            let i = rng.below(key_counts.len() as u64) as usize;
            let copies = [1, 1, 1 + rng.below(key_counts[i].copies)][rng.below(3) as usize];
            key_counts[i].copies -= copies;
            match leaf.remove(
                isa,
                hint,
                SetEntry::from_key_count(KeyCount { copies, ..key_counts[i] }),
            ) {
                RemoveOutcome::Decremented => assert!(key_counts[i].copies > 0),
                RemoveOutcome::Removed { was_first, .. } => {
                    assert!(key_counts.remove(i).copies == 0 && was_first == (i == 0))
                }
                RemoveOutcome::Absent => panic!("the leaf has lost a key"),
            }
        }
        if step % 97 == 96 {
            let (old, cut) = (leaf.clone(), rng.below(key_counts.len() as u64) as usize);
            let trend = [Trend::Mixed, Trend::Falling][step % 2];
            leaf.rebuild_from(
                isa.backend(),
                &[LeafSlice(&old, 0..cut), LeafSlice(&old, cut..key_counts.len())],
                &Extent::of(&key_counts),
                trend,
            );
        }
        assert_matches_model(isa, &leaf, hint, &key_counts, rng);
    }
}

#[test]
fn a_leaf_follows_the_model() {
    fn test(isa: impl IsaChoice) {
        for bits in 1..=64 {
            fill_and_drain::<SetLeaf>(isa, bits, 1, &mut Rng(bits.into()));
            for copies in [1, (1 << 15) - 30, (1 << 16) - 30, (1 << 31) - 9, (1 << 32) - 9, 1 << 62]
            {
                fill_and_drain::<MultisetLeaf>(isa, bits, copies, &mut Rng(bits.into()));
            }
        }
    }
    for backend in backends() {
        dispatch!(backend, |isa| test(isa));
    }
}
