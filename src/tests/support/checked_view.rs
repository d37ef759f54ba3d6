//! Checks of a view of untrusted bytes, which has no model but its own keys.

use crate::{Error, Map, Set};

/// A small file can hold 2^62 keys, so no check reads more than this many in a row.
const MOST_KEYS: usize = 600;

/// Makes both checksums of a frozen file right, if it is long enough to have them.
pub(crate) fn repair_checksums(bytes: &mut [u8]) {
    if let Some((content, checksum)) = bytes.split_last_chunk_mut().filter(|it| it.0.len() >= 36) {
        let of_header = crc32fast::hash(&content[..32]);
        content[32..36].copy_from_slice(&of_header.to_le_bytes());
        *checksum = crc32fast::hash(&[&content[..32], &content[36..]].concat()).to_le_bytes();
    }
}

/// Opens `bytes` in every way, and queries whatever opens. Returns whether they passed the full
/// check.
pub(crate) fn check_any_bytes(bytes: &[u8]) -> bool {
    let is_refusal = |error| matches!(error, Error::Format | Error::Corrupt | Error::Version);
    let (set_passes, map_passes) = (Set::view(bytes).is_ok(), Map::view(bytes).is_ok());
    match Set::view_lazy(bytes) {
        Ok(set) => check_set(&set, set_passes),
        Err(error) => assert!(is_refusal(error) && !set_passes),
    }
    match Map::view_lazy(bytes) {
        Ok(map) => check_map(&map, map_passes),
        Err(error) => assert!(is_refusal(error) && !map_passes),
    }
    set_passes || map_passes
}

/// Ranks from all over `0..=len`.
fn ranks_in(len: u64) -> Vec<u64> {
    (0..24).map(|i| (len / 24 * i + i).min(len)).chain([len.saturating_sub(1), len]).collect()
}

/// `keys`, their neighbours and the extremes.
fn around(keys: impl Iterator<Item = u64>) -> Vec<u64> {
    keys.chain([0]).flat_map(|key| [key.wrapping_sub(1), key, key.wrapping_add(1)]).collect()
}

fn check_set(set: &Set, is_valid: bool) {
    let (len, ranks) = (set.len(), ranks_in(set.len()));
    let keys = around(ranks.iter().filter_map(|&rank| set.select(rank)));
    for &rank in &ranks {
        let mut out = [0; 70];
        let count = set.slice(rank, &mut out);
        assert!(count as u64 == (len - rank).min(70) && out[..count].is_sorted());
        assert_eq!(set.select(rank).is_some(), rank < len);
        let selected = (rank..).map_while(|rank| set.select(rank));
        assert!(!is_valid || selected.take(70).eq(out[..count].iter().copied()));
    }
    for &key in &keys {
        let (rank, count, floor, ceiling) =
            (set.rank(key), set.count(key), set.floor(key), set.succ(key));
        assert!(rank.max(count) <= len && floor <= Some(key) && ceiling.is_none_or(|it| it >= key));
        let (in_range, absent) = (set.count_range(key..=key), set.next_absent(key));
        let next = set.counts(key..).nth(5).map(|(key, _)| key);
        let previous = set.counts(..=key).nth_back(5).map(|(key, _)| key);
        if is_valid {
            assert!(next.is_none_or(|next| next > key) && previous < Some(key.max(1)));
            assert_eq!((ceiling, in_range), (set.select(rank), count));
            assert_eq!(floor, (rank + count).checked_sub(1).and_then(|rank| set.select(rank)));
            assert_eq!(count > 0, ceiling == Some(key));
            if let Ok(Some(absent)) = absent {
                assert!(!set.contains(absent) && set.rank(absent) - rank == absent - key);
            }
        }
    }
    let mut answers = vec![None; keys.len()];
    set.succ_many(&keys, &mut answers);
    assert!(!is_valid || keys.iter().map(|&key| set.succ(key)).eq(answers));

    let counts = Vec::from_iter(set.counts(..).take(MOST_KEYS));
    let backwards = Vec::from_iter(set.counts(..).rev().take(MOST_KEYS));
    let is_out_of_order = |a: u64, b: u64| a >= b && b != u64::MAX;
    assert!(!counts.windows(2).any(|pair| is_out_of_order(pair[0].0, pair[1].0)));
    assert!(!backwards.windows(2).any(|pair| is_out_of_order(pair[1].0, pair[0].0)));
    assert_eq!(set.iter().rev().take(MOST_KEYS).count() as u64, len.min(MOST_KEYS as u64));
    assert!(set.union_iter(set).take(MOST_KEYS).is_sorted());

    assert_eq!(set.check(), is_valid);
    if !is_valid {
        let mut empty = set.options().create().unwrap();
        let refusals = [
            set.try_clone().map(drop),
            set.frozen_size().map(drop),
            set.serialize(&mut []).map(drop),
            empty.union(set).map(drop),
            set.intersection(&empty).map(drop),
            empty.subtract(set),
        ];
        assert!(refusals.iter().all(|refusal| matches!(refusal, Err(Error::Corrupt))));
        assert!(set.serialized_size() == 0 && !set.is_subset(set));
    } else if set.distinct() < 100_000 {
        let copy = set.try_clone().unwrap();
        assert!(copy.check() && copy.counts(..).eq(set.counts(..)) && copy == *set);
        assert_eq!((copy.len(), copy.distinct()), (len, set.distinct()));
    }
}

fn check_map(map: &Map, is_valid: bool) {
    let ranks = ranks_in(map.len());
    let keys = around(ranks.iter().filter_map(|&rank| Some(map.select(rank)?.0)));
    let mut values = vec![None; keys.len()];
    map.get_many(&keys, &mut values);
    let copy = map.try_clone();
    for (&key, value) in keys.iter().zip(values) {
        let answers = |map: &Map| {
            let near = (map.floor(key), map.succ(key), map.range(key..).nth(9));
            (map.get(key), map.rank(key), near, map.next_absent(key), map.count_range(key..=key))
        };
        let of_view = answers(map);
        assert_eq!(of_view.0, value);
        assert!(copy.as_ref().map(answers).ok().is_none_or(|of_copy| of_copy == of_view));
    }
    let read = map.iter().take(MOST_KEYS).count() + map.iter().rev().take(MOST_KEYS).count();
    assert_eq!(read as u64, 2 * map.len().min(MOST_KEYS as u64));
    assert_eq!(map.check(), is_valid);
    match copy {
        Ok(copy) => assert!(is_valid && copy.check() && copy == *map),
        Err(error) => assert!(!is_valid && matches!(error, Error::Corrupt)),
    }
}
