//! Tests of containers with every type of key, mostly by comparison with a sorted list of the same
//! numbers.

use std::ops::Bound::{Excluded, Included, Unbounded};
use std::ops::RangeBounds;

use super::Rng;
use crate::key::{self, Integer, Key, KeyType};
use crate::{Board, BoardOf, Error, Map, MapOf, Options, RoaringFormat, Set, SetOf};

/// Calls `$test` for each type, with the type's extremes and 600 values around zero.
macro_rules! for_each_type {
    ($test:ident: $($type:ident),*) => {$(
        let mut values = vec![$type::MIN, $type::MAX];
        values.extend((-300..300).map(|i| (f64::from(i) * 0.75) as $type));
        $test::<$type>(&values);
    )*};
}

fn sorted<T: PartialOrd>(mut items: Vec<T>) -> Vec<T> {
    items.sort_by(|a, b| a.partial_cmp(b).unwrap());
    items
}

fn sample<K: Key>(rng: &mut Rng, values: &[K], count: usize) -> Vec<K> {
    (0..count).map(|_| values[rng.below(values.len() as u64) as usize]).collect()
}

fn serialized(size: usize, serialize: impl Fn(&mut [u8]) -> Result<usize, Error>) -> Vec<u8> {
    let mut bytes = vec![0; size];
    serialize(&mut bytes).unwrap();
    bytes
}

fn bytes_of<K: Key>(set: &SetOf<K>) -> Vec<u8> {
    serialized(set.serialized_size(), |out| set.serialize(out))
}

fn set_agrees<K: Key>(values: &[K]) {
    let mut rng = Rng(1);
    for (multi, fusion) in [(false, false), (true, false), (false, true), (true, true)] {
        let mut set = SetOf::with_options(Options::new().multi(multi).fusion(fusion)).unwrap();
        let keys = sample(&mut rng, values, 400);
        keys[..100].iter().for_each(|&key| _ = set.insert(key));
        set.insert_many(&keys[100..]).unwrap();
        let mut model = sorted(keys);
        model.dedup_by(|a, b| !multi && a == b);
        assert!(set.iter().eq(model.iter().copied()));
        assert_eq!(SetOf::<K>::deserialize(&bytes_of(&set)).unwrap(), set);

        let (mut ranks, mut preds) = (vec![0; values.len()], vec![None; values.len()]);
        set.rank_many(values, &mut ranks);
        set.pred_many(values, &mut preds);
        for (i, &x) in values.iter().enumerate() {
            let below = model.partition_point(|&key| key < x);
            let up_to = model.partition_point(|&key| key <= x);
            let (pred, floor) = (model[..below].last().copied(), model[..up_to].last().copied());
            assert_eq!((set.rank(x), ranks[i]), (below as u64, below as u64));
            assert_eq!((set.pred(x), preds[i], set.floor(x)), (pred, pred, floor));
            assert_eq!(set.succ(x), model.get(below).copied());
            assert_eq!(set.higher(x), model.get(up_to).copied());
            assert_eq!(set.count(x), (up_to - below) as u64);
            assert_eq!(set.count_range((Excluded(x), Unbounded)), (model.len() - up_to) as u64);
            assert_eq!(set.range(..x).next_back(), pred);
        }

        let mut out = values.to_vec();
        let count = set.slice(3, &mut out);
        assert_eq!((&out[..count], &out[count..]), (&model[3..], &values[count..]));
        assert_eq!(set.remove_many(&model), model.len() as u64);
    }
}

#[test]
fn a_set_of_any_type_is_in_the_order_of_its_numbers() {
    for_each_type!(set_agrees: u8, u16, u32, u64, usize, i8, i16, i32, i64, isize, f32, f64);
}

fn map_and_board_agree<K: Key>(values: &[K]) {
    let mut rng = Rng(2);
    let keys = sample(&mut rng, values, 300);
    let mut entries = sorted(keys.clone());
    entries.dedup();
    let entries: Vec<_> = entries.iter().copied().zip(values.iter().copied()).collect();
    let map: MapOf<K, K> = entries.iter().rev().copied().collect();
    let bytes = serialized(map.serialized_size(), |out| map.serialize(out));
    assert!(MapOf::<K, K>::deserialize(&bytes).unwrap().into_iter().eq(entries.clone()));

    let board: BoardOf<K> = (0..).zip(keys.iter().copied()).collect();
    let ranked = sorted(keys.iter().copied().zip(0..).collect());
    let bytes = serialized(board.serialized_size(), |out| board.serialize(out));
    let loaded = BoardOf::<K>::deserialize(&bytes).unwrap();
    assert!(loaded.iter().eq(ranked.iter().map(|&(score, member)| (member, score))));

    for &x in values {
        let (below, up_to) = (..x, (Unbounded, Included(x)));
        let last_in = |range: &dyn Fn(&K) -> bool| entries.iter().copied().rfind(|e| range(&e.0));
        assert_eq!(map.pred(x), last_in(&|key| below.contains(key)));
        assert_eq!(map.floor(x), last_in(&|key| up_to.contains(key)));
        assert_eq!(map.get(x), last_in(&|&key| key == x).map(|entry| entry.1));
        assert_eq!(board.below(x), ranked.partition_point(|entry| entry.0 < x) as u64);
    }
}

#[test]
fn maps_and_boards_take_any_type() {
    for_each_type!(map_and_board_agree: u8, u32, u64, i8, i32, i64, f32, f64);
}

fn gaps_agree<K: Integer>(all: Vec<K>) {
    let mut set: SetOf<K> = sample(&mut Rng(3), &all, 300).into_iter().collect();
    set.insert(all[255]);
    let absent: Vec<_> = all.iter().copied().filter(|&x| !set.contains(x)).collect();
    for (rank, &x) in all.iter().enumerate() {
        assert_eq!(set.select_absent(rank as u64).unwrap(), absent.get(rank).copied());
        assert_eq!(set.next_absent(x).unwrap(), absent.iter().copied().find(|&gap| gap >= x));
    }
    assert_eq!(set.select_absent(u64::MAX).unwrap(), None);
    assert_eq!(set.insert_range(..).unwrap(), absent.len() as u64);
    assert!(set.into_iter().eq(all));
}

#[test]
fn gaps_and_ranges_stay_within_the_type() {
    gaps_agree((i8::MIN..=i8::MAX).collect());
    gaps_agree((u8::MIN..=u8::MAX).collect());
}

#[test]
fn nan_is_in_no_container_and_zero_is_one_key() {
    let mut set = SetOf::from([-0.0, 0.0, f64::NEG_INFINITY]);
    assert_eq!(format!("{set:?}"), "{-inf, 0.0}");
    assert!(matches!(set.try_insert(f64::NAN), Err(Error::Argument)));
    assert!(matches!(set.insert_many(&[1.0, f64::NAN]), Err(Error::Argument)));
    assert!(!set.contains(f64::NAN) && !set.remove(f64::NAN) && set.len() == 2);
    let mut found = [true; 2];
    set.contains_many(&[f64::NAN, -0.0], &mut found);
    assert_eq!(found, [false, true]);
    assert!(std::panic::catch_unwind(|| set.rank(f64::NAN)).is_err());
    assert!(std::panic::catch_unwind(|| set.count_range(f64::NAN..)).is_err());

    let mut map = MapOf::from([(1.0, f32::NAN)]);
    assert!(map.get(1.0).unwrap().is_nan() && map.get(f64::NAN).is_none());
    assert!(matches!(map.try_insert(f64::NAN, 0.0), Err(Error::Argument)));
    assert!(matches!(BoardOf::new().try_insert(1, f32::NAN), Err(Error::Argument)));
}

#[test]
fn saved_keys_load_only_as_a_compatible_type() {
    fn load_error<K: Key>(bytes: &[u8]) -> String {
        SetOf::<K>::deserialize(bytes).unwrap_err().to_string()
    }
    let (signed, real) = (bytes_of(&SetOf::from([-300_i32])), bytes_of(&SetOf::from([0.1])));
    assert_eq!(load_error::<f64>(&signed), "the saved keys are i64, not f64");
    assert_eq!(load_error::<u32>(&real), "the saved keys are f64, not u32");
    assert_eq!(load_error::<i8>(&signed), "a saved number does not fit i8");
    assert_eq!(load_error::<f32>(&real), "a saved number does not fit f32");
    assert_eq!(SetOf::deserialize(&signed).unwrap(), SetOf::from([-300_i64]));
    assert_eq!(Set::deserialize(&signed).unwrap(), Set::from([key::from_i64(-300)]));

    let raw = |key| bytes_of(&Set::from([key]));
    assert_eq!(SetOf::<f64>::deserialize(&raw(1 << 63)).unwrap().key_type(), KeyType::F64);
    for no_float in [0, u64::MAX / 2, u64::MAX] {
        assert_eq!(load_error::<f64>(&raw(no_float)), "a saved number does not fit f64");
    }

    let map = MapOf::from([(1_u8, -300_i16)]);
    let bytes = serialized(map.serialized_size(), |out| map.serialize(out));
    assert_eq!(MapOf::<u8, i64>::deserialize(&bytes).unwrap().get(1), Some(-300));
    assert!(matches!(MapOf::<u8, i8>::deserialize(&bytes), Err(Error::Unfit { .. })));
    assert!(matches!(MapOf::<i8, i16>::deserialize(&bytes), Err(Error::KeyType { .. })));
}

#[test]
fn a_roaring_bitmap_must_fit_the_type() {
    let bytes = SetOf::from([7, 70_000_u32]).to_roaring(RoaringFormat::Bits32).unwrap();
    let set = SetOf::<u32>::from_roaring(&bytes, RoaringFormat::Bits32, 2).unwrap();
    assert!(set.iter().eq([7, 70_000]) && set.key_type() == KeyType::U64);
    let narrow = SetOf::<u16>::from_roaring(&bytes, RoaringFormat::Bits32, 2);
    assert!(matches!(narrow, Err(Error::Unfit { wanted: "u16" })));
}

#[test]
fn the_u64_aliases_infer_their_key_type_and_have_no_label() {
    let sets = [Set::new().key_type(), Set::default().key_type(), Set::from([1]).key_type()];
    let others = [Set::from_iter(0..3).key_type(), Map::new().key_type(), Board::new().key_type()];
    assert_eq!([sets, others], [[KeyType::Unlabelled; 3]; 2]);
}
