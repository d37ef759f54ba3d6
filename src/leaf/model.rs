//! One leaf against a sorted array: in every form, at every width of copies, whatever shape the
//! tree expects, and on every instruction set.

use super::{Extent, Insertion, Leaf, Part, Removal, SetEntry, SetLeaf, Shape, Trend};
use crate::engine::{WithKind, with_vector_kind};
use crate::memory::Slot;
use crate::stream::Run;
use crate::tests::{Rng, backends};
use crate::tree::SetKind;

fn assert_holds<K: SetKind>(
    isa: K::Isa,
    leaf: &K::Leaf,
    usual: Shape,
    runs: &[Run],
    rng: &mut Rng,
) {
    assert!(leaf.check(isa) && leaf.len() == runs.len());
    let i = rng.below(runs.len() as u64) as usize;
    let mut read = vec![Default::default(); rng.below((runs.len() - i) as u64 + 1) as usize];
    leaf.read(isa, i, &mut read);
    assert!(read.iter().map(|entry| entry.run()).eq(runs[i..][..read.len()].iter().copied()));

    let (Run { key, copies }, rank) = (runs[i], super::weight(&runs[..i]));
    for rank in [rank, rank + copies - 1] {
        let mut sliced = [0];
        leaf.slice(isa, rank, Slot::over(&mut sliced));
        assert_eq!([leaf.select(isa, usual, rank), sliced[0]], [key; 2]);
    }
    for x in [key, key.wrapping_sub(1), key.wrapping_add(1 << rng.below(64)), rng.extreme()] {
        let (below, rest) = runs.split_at(runs.partition_point(|run| run.key < x));
        let equal = rest.first().filter(|run| run.key == x);
        assert_eq!(leaf.rank(isa, usual, x), super::weight(below));
        assert_eq!(leaf.count(isa, usual, x), equal.map_or(0, |run| run.copies));
        assert_eq!(leaf.floor(isa, usual, x), equal.or(below.last()).map(|run| run.key));
        assert_eq!(leaf.ceiling(isa, usual, x), rest.first().map(|run| run.key));
    }
}

/// Fills a leaf whose keys span `bits` bits, and empties it, making it anew now and then.
fn live<K: SetKind>(isa: K::Isa, bits: u32, copies: u64, rng: &mut Rng) {
    let span = u64::MAX >> (64 - bits);
    let (first, cluster) = ([0, u64::MAX - span][rng.below(2) as usize], rng.next() & span);
    let mut runs = vec![Run { key: first, copies }, Run { key: first + span, copies: 1 }];
    let entries = [SetEntry::from_run(runs[0]), SetEntry::from_run(runs[1])];
    let mut leaf = K::Leaf::new(isa, &entries, Extent::of(&runs), Trend::Mixed);

    for step in 0..700 {
        let usual = [leaf.shape(), Shape::MIXED, Shape::CLOSE][rng.below(3) as usize];
        // Half of the keys tie in their heads.
        let key = first + ([rng.next(), cluster ^ rng.below(64)][step % 2] & span);
        if rng.below(700) >= step as u64 {
            let place = runs.binary_search_by_key(&key, |run| run.key);
            let copies = if K::Leaf::MULTI { 1 << (rng.below(16) * rng.below(4)) } else { 1 };
            match (leaf.insert(isa, usual, SetEntry::from_run(Run { key, copies })), place) {
                (Insertion::Done, Err(i)) => runs.insert(i, Run { key, copies }),
                (Insertion::Present, Ok(i)) if K::Leaf::MULTI => runs[i].copies += copies,
                (Insertion::Present, Ok(_)) => {}
                (Insertion::NoRoom, _) if K::Leaf::MULTI || place.is_err() => {}
                _ => panic!("the leaf is wrong about {key}"),
            }
        } else if runs.len() > 1 {
            let i = rng.below(runs.len() as u64) as usize;
            let copies = [1, 1, 1 + rng.below(runs[i].copies)][rng.below(3) as usize];
            runs[i].copies -= copies;
            match leaf.remove(isa, usual, SetEntry::from_run(Run { copies, ..runs[i] })) {
                Removal::Lighter => assert!(runs[i].copies > 0),
                Removal::Done { first, .. } => {
                    assert!(runs.remove(i).copies == 0 && first == (i == 0))
                }
                Removal::Absent => panic!("the leaf has lost a key"),
            }
        }
        if step % 97 == 96 {
            let (old, cut) = (leaf.clone(), rng.below(runs.len() as u64) as usize);
            let trend = [Trend::Mixed, Trend::Falling][step % 2];
            leaf.gather(
                isa,
                &[Part(&old, 0..cut), Part(&old, cut..runs.len())],
                &Extent::of(&runs),
                trend,
            );
        }
        assert_holds::<K>(isa, &leaf, usual, &runs, rng);
    }
}

#[test]
fn a_leaf_follows_the_model() {
    struct Test;
    impl WithKind for Test {
        type Output = ();
        fn with<K: SetKind>(self, isa: K::Isa) {
            // Each is just short of a total at which the tally is searched or stored another way.
            let heavy = [1, (1 << 15) - 30, (1 << 16) - 30, (1 << 31) - 9, (1 << 32) - 9, 1 << 62];
            for &copies in &heavy[..if K::Leaf::MULTI { heavy.len() } else { 1 }] {
                (1..=64).for_each(|bits| live::<K>(isa, bits, copies, &mut Rng(bits.into())));
            }
        }
    }
    for (backend, multi) in backends().into_iter().flat_map(|b| [(b, false), (b, true)]) {
        with_vector_kind(backend, multi, Test);
    }
}
