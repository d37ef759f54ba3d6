//! Tests of the methods, operators, iterators and serde support that mirror those of the standard
//! library's collections.

use std::collections::BTreeMap;

use super::{Rng, all_configs, set_of};
use crate::{Board, Iter, Map, Options, Set};

fn random_keys(rng: &mut Rng) -> Vec<u64> {
    let (count, spread) = (rng.below(600) >> rng.below(10), 1 << rng.below(14));
    (0..count).map(|_| rng.below(spread).wrapping_sub(2)).collect()
}

fn keys(set: &Set) -> Vec<u64> {
    assert!(set.check());
    set.iter().collect()
}

#[test]
fn sets_split_append_retain_and_compare() {
    let mut rng = Rng(4);
    for config in all_configs() {
        for _ in 0..40 {
            let (mut a, b) =
                (set_of(config, random_keys(&mut rng)), set_of(config, random_keys(&mut rng)));
            let (all, at) = (keys(&a), random_keys(&mut rng).pop().unwrap_or(0));
            assert_eq!(a.cmp(&b), all.cmp(&keys(&b)));

            let mut high = a.split_off(at);
            let (low_keys, high_keys) = all.split_at(all.partition_point(|&key| key < at));
            assert_eq!((&*keys(&a), &*keys(&high)), (low_keys, high_keys));
            assert_eq!((a.cmp(&high), high.options()), (low_keys.cmp(high_keys), a.options()));
            a.append(&mut high);
            assert!(keys(&a) == all && high.is_empty());

            let mut asked = Vec::new();
            a.retain(|&key| (asked.push(key), key % 3 == 0).1);
            assert!(asked.iter().eq(all.chunk_by(u64::eq).map(|equal| &equal[0])));
            assert!(keys(&a).iter().eq(all.iter().filter(|&key| key % 3 == 0)));

            let mut sum = [keys(&a), keys(&b)].concat();
            sum.sort();
            sum.dedup_by(|x, y| !config.multi && x == y);
            a.append(&mut b.clone());
            assert!(keys(&a) == sum && a.is_superset(&b));
        }
    }
}

#[test]
fn operators_and_iterators_agree_with_the_named_algebra() {
    macro_rules! agree {
        ($a:ident $op:tt $b:ident, $assign:tt, $eager:ident, $lazy:ident) => {
            let (expected, mut changed) = ($a.$eager(&$b).unwrap(), $a.clone());
            changed $assign &$b;
            assert!($a.$lazy(&$b).eq(&expected) && &$a $op &$b == expected && changed == expected);
        };
    }
    let mut rng = Rng(5);
    for config in all_configs() {
        for _ in 0..30 {
            let (a, b) =
                (set_of(config, random_keys(&mut rng)), set_of(config, random_keys(&mut rng)));
            agree!(a | b, |=, union, union_iter);
            agree!(a & b, &=, intersection, intersection_iter);
            agree!(a - b, -=, difference, difference_iter);
            agree!(a ^ b, ^=, symmetric_difference, symmetric_difference_iter);
        }
    }
}

/// A call that visited each of these copies would never finish.
#[test]
fn calls_do_not_iterate_over_each_copy() {
    let mut set = Options::new().multi(true).create().unwrap();
    (1..4).for_each(|key| set.insert_copies(key, 1 << 60).unwrap());
    assert_eq!((set.iter().min(), set.iter().max()), (Some(1), Some(3)));
    assert_eq!((set.range(..3).max(), set.counts(..).max()), (Some(2), Some((3, 1 << 60))));
    let mut other = set.clone();
    other.insert(2);
    assert!(other < set && set.union_iter(&other).take(2).eq([1, 1]));
    other.retain(|&key| key != 2);
    assert!(other.split_off(2).counts(..).eq([(3, 1 << 60)]));
}

#[test]
fn a_range_is_right_from_either_end_at_every_step() {
    assert!(size_of::<Iter<'_>>() <= 128);
    let mut rng = Rng(6);
    let set: Set = (0..2000).map(|i| 2 * i).collect();
    let (map, board): (Map, Board) = set.iter().map(|key| ((key, 0), (key, key))).collect();
    for _ in 0..500 {
        let lo = rng.below(4010);
        let range = lo..lo + (rng.below(4000) >> rng.below(12));
        let mut model = range.start.div_ceil(2).min(2000)..range.end.div_ceil(2).min(2000);
        let mut ours = (set.range(range.clone()), map.range(range.clone()), board.range(range));
        loop {
            let lens = [ours.0.len(), ours.1.len(), ours.2.len()];
            assert_eq!(lens, [model.clone().count(); 3]);
            let n = (rng.below(40) >> rng.below(30)) as usize;
            let (rank, key, entry, standing) = match rng.below(2) {
                0 => (model.nth(n), ours.0.nth(n), ours.1.nth(n), ours.2.nth(n)),
                _ => {
                    (model.nth_back(n), ours.0.nth_back(n), ours.1.nth_back(n), ours.2.nth_back(n))
                }
            };
            let found = [key, entry.map(|entry| entry.0), standing.map(|standing| standing.0)];
            assert_eq!(found, [rank.map(|rank| 2 * rank); 3]);
            if rank.is_none() {
                break;
            }
        }
        assert_eq!((ours.0.next(), ours.1.next_back(), ours.2.next()), (None, None, None));
    }
}

#[test]
fn maps_and_boards_split_append_and_retain() {
    let mut rng = Rng(7);
    for _ in 0..100 {
        let mut entries = || random_keys(&mut rng).into_iter().zip(random_keys(&mut rng)).collect();
        let (mut model, mut more): (BTreeMap<_, _>, BTreeMap<_, _>) = (entries(), entries());
        let (mut map, mut board): (Map, Board) =
            model.iter().map(|(&k, &v)| ((k, v), (k, v))).collect();
        assert_eq!(map.cmp(&Map::from_iter(more.clone())), model.cmp(&more));
        map.append(&mut Map::from_iter(more.clone()));
        board.append(&mut Board::from_iter(more.clone()));
        model.append(&mut more);

        let at = random_keys(&mut rng).pop().unwrap_or(0);
        let high = board.split_off(at);
        board.retain(|&member, _| member % 3 > 0);
        let entries_where = |keep: &dyn Fn(&(u64, u64)) -> bool| map.iter().filter(keep).collect();
        assert!(high.check() && high == entries_where(&|entry| entry.1 >= at));
        assert!(board.check() && board == entries_where(&|entry| entry.1 < at && entry.0 % 3 > 0));

        let halve = |&key: &u64, value: &mut u64| (*value /= 2, key % 3 > 0).1;
        map.retain(halve);
        model.retain(halve);
        assert!(map.split_off(at).into_iter().eq(model.split_off(&at)));
        assert!(map.check() && map.into_iter().eq(model));
    }
}

#[cfg(feature = "serde")]
#[test]
fn serde_reads_and_writes_what_the_standard_containers_do() {
    use serde_json::{Deserializer, Serializer, from_str, to_string};

    use crate::serde_multiset as multiset;
    use crate::{BoardOf, MapOf, SetOf};

    assert_eq!(to_string(&from_str::<SetOf<i8>>("[3,-1,3]").unwrap()).unwrap(), "[-1,3]");
    assert!(from_str::<SetOf<i8>>("[300]").is_err());
    let json = r#"{"1":2.5,"2":-1.0}"#;
    assert_eq!(to_string(&from_str::<MapOf<u8, f32>>(json).unwrap()).unwrap(), json);
    let board = from_str::<BoardOf<f64>>(json).unwrap();
    assert_eq!(to_string(&board).unwrap(), r#"{"2":-1.0,"1":2.5}"#);

    let json = "[[-1,2],[5,1000000000000]]";
    let set: SetOf<i32> = multiset::deserialize(&mut Deserializer::from_str(json)).unwrap();
    assert!(to_string(&set).unwrap_err().to_string().contains("fusionset::serde_multiset"));
    let mut written = Vec::new();
    multiset::serialize(&set, &mut Serializer::new(&mut written)).unwrap();
    assert_eq!(written, json.as_bytes());
}
