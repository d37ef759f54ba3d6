//! Tests of the raw cursor against a model, while its container changes under it.

use std::fmt::Debug;

use super::maps_and_boards::MapLikeExt;
use super::support::checked_map::CheckedMap;
use super::support::checked_set::CheckedSet;
use super::support::distributions::Distribution;
use super::{Rng, all_configs, configs, set_of};
use crate::btree::End;
use crate::leaf::{Entry, KeyValue, Standing};
use crate::node::TreeKey;
use crate::raw::{Cursor, InPlace, Sequence};
use crate::stream::KeyCount;
use crate::sys::work::Work;
use crate::{Board, BoardOf, Map, MapOf, Set};

type TestCursor<E> = Cursor<E, InPlace<E, 56>>;

/// The keys are dense, repeated, sparse, and at the ends of the range.
const KEYS: [Distribution; 4] =
    [Distribution::Bits(5), Distribution::Bits(11), Distribution::Bits(64), Distribution::Extremes];

/// A cursor, and where it should be: at a key, or beyond an end.
struct CheckedCursor<E: Entry> {
    cursor: TestCursor<E>,
    place: Result<E::Key, End>,
}

impl<E: Entry + PartialEq + Debug> CheckedCursor<E> {
    fn new() -> Self {
        Self { cursor: Cursor::beyond(End::Front), place: Err(End::Front) }
    }

    /// Makes a run of moves, mostly of one kind. `entries` are those that `container` should have.
    fn wander(&mut self, container: &impl Sequence<E>, entries: &[E], rng: &mut Rng) {
        let ranks = entries
            .iter()
            .scan(0, |rank, entry| Some(std::mem::replace(rank, *rank + entry.copies())));
        let ranks = Vec::from_iter(ranks);
        let below = |key| entries.partition_point(|entry| entry.key() < key);
        let up_to = |key| entries.partition_point(|entry| entry.key() <= key);
        let (usual_move, len) = (rng.below(3), entries.len());

        for _ in 0..=rng.below(200) >> rng.below(9) {
            let own = self.place.map_or(0, below);
            let near =
                entries.get((own + (rng.below(99) >> rng.below(6)) as usize).saturating_sub(2));
            let key = near.map_or(E::Key::MAX, |entry| entry.key());
            let key = [key, key.previous().unwrap_or(key), key.next().unwrap_or(key)]
                [rng.below(3) as usize];
            let choice = if rng.below(20) == 0 { rng.below(5) } else { usual_move };
            // The index of the expected entry. Before the start it is `None`.
            let (found, index) = match (choice, self.place) {
                (0, place) => (
                    self.cursor.next(container),
                    Some(place.map_or_else(|end| if end == End::Front { 0 } else { len }, up_to)),
                ),
                (1, Err(End::Back)) => (self.cursor.prev(container), len.checked_sub(1)),
                (1, _) => (self.cursor.prev(container), own.checked_sub(1)),
                (2, Err(End::Back)) => (self.cursor.advance(container, key), Some(len)),
                (2, _) => (self.cursor.advance(container, key), Some(below(key).max(own))),
                (3, _) => (self.cursor.seek(container, key), Some(below(key))),
                _ => {
                    let rank = rng.below(container.rank_count() + 2);
                    let holder = (0..len).find(|&i| rank < ranks[i] + entries[i].copies());
                    (self.cursor.seek_rank(container, rank), holder.or(Some(len)))
                }
            };
            assert_eq!(
                found,
                index.filter(|&i| i < len).map(|i| (entries[i], ranks[i])),
                "move {choice}"
            );
            self.place =
                found.map(|(entry, _)| entry.key()).ok_or(index.map_or(End::Front, |_| End::Back));
        }
        if self.place.is_err() && rng.below(2) == 0 {
            let key = entries
                .get(rng.below(len as u64) as usize)
                .map_or(E::Key::ZERO, |entry| entry.key());
            self.place = self.cursor.seek(container, key).map(|_| key).ok_or(End::Back);
        }
    }
}

/// The length that the container should head for: around each small form, and then a deep tree.
fn wanted_len(round: u64) -> usize {
    [6, 12, 25, 1200, 17, 3, 200][(round / 40 % 7) as usize]
}

#[test]
fn a_cursor_follows_a_set_through_every_kind_of_change() {
    let rng = &mut Rng(50);
    for config in all_configs() {
        for distribution in KEYS {
            let mut checked = CheckedSet::new(set_of(config, []), config.multi);
            let (mut of_counts, mut of_keys) = (CheckedCursor::new(), CheckedCursor::new());
            for round in 0..400 {
                let (len, wanted) = (checked.model.len(), wanted_len(round));
                let (own, new) = (of_counts.place.unwrap_or(0), distribution.key(round, rng));
                match rng.below(14) {
                    _ if len < wanted / 2 => {
                        checked.insert_many(&distribution.keys(wanted as u64 / 2, rng))
                    }
                    _ if len > wanted * 2 => checked.remove_range(checked.model[wanted], u64::MAX),
                    0 => checked.remove(own),
                    1 => checked.remove_range(own, own.saturating_add(3)),
                    2 => checked.insert(own.wrapping_add(1)),
                    3 => checked.insert(own.wrapping_sub(1)),
                    4 => checked.insert_range_or_copies(own, 3),
                    5 => checked.remove_copies(own, 2),
                    6 => checked.pop(round % 2 == 0),
                    7 => checked.combine([0, 2, 3][round as usize % 3], &[own, new]),
                    8 => checked.set.shrink().unwrap(),
                    9 if round % 4 == 0 => _ = (checked.set.clear(), checked.model.clear()),
                    10 => checked.insert(new),
                    11 => _ = (checked.set.split_off(own), checked.model.retain(|&key| key < own)),
                    _ => {}
                }
                let runs = checked.model.chunk_by(u64::eq);
                let counts = Vec::from_iter(
                    runs.map(|run| KeyCount { key: run[0], copies: run.len() as u64 }),
                );
                of_counts.wander(&*checked.set.raw, &counts, rng);
                if !config.multi {
                    of_keys.wander(&*checked.set.raw, &checked.model, rng);
                }
            }
        }
    }
}

/// Changes a map or a board, often at `own`: the key or the member that a cursor is on.
fn change<T: MapLikeExt>(
    checked: &mut CheckedMap<T>,
    own: u64,
    keys: Distribution,
    round: u64,
    rng: &mut Rng,
) {
    let (len, wanted, value) = (checked.ranked.len(), wanted_len(round), keys.key(round, rng));
    match rng.below(9) {
        _ if len < wanted / 2 => {
            checked.put_many(&keys.keys(wanted as u64 / 2, rng), &keys.keys(wanted as u64 / 2, rng))
        }
        _ if len > wanted * 2 => {
            checked.remove_range(T::sort_key(checked.ranked[wanted]).0..=u64::MAX)
        }
        0 => checked.remove(own),
        1 => checked.put((own, value)),
        2 => checked.put((own.wrapping_add(1), value)),
        3 => checked.put((checked.nearby_entry(rng).0, value)),
        4 => checked.pop(round.is_multiple_of(2)),
        5 if round.is_multiple_of(4) => checked.remove_range(0..=u64::MAX),
        _ => {}
    }
}

#[test]
fn a_cursor_follows_a_map_through_every_kind_of_change() {
    let rng = &mut Rng(51);
    for (config, keys) in
        Map::configs().into_iter().flat_map(|config| KEYS.map(|keys| (config, keys)))
    {
        let (mut checked, mut cursor) =
            (CheckedMap::new(Map::from_entries(config, [])), CheckedCursor::new());
        for round in 0..400 {
            change(&mut checked, cursor.place.unwrap_or(0), keys, round, rng);
            let entries = checked.ranked.iter().map(|&(key, value)| KeyValue { key, value });
            cursor.wander(&*checked.container.raw, &Vec::from_iter(entries), rng);
        }
    }
}

#[test]
fn a_cursor_follows_a_board_through_every_kind_of_change() {
    let rng = &mut Rng(52);
    for (config, keys) in
        Board::configs().into_iter().flat_map(|config| KEYS.map(|keys| (config, keys)))
    {
        let (mut checked, mut cursor) =
            (CheckedMap::new(Board::from_entries(config, [])), CheckedCursor::new());
        for round in 0..400 {
            change(
                &mut checked,
                cursor.place.map_or(0, |key| Standing::one(key).member),
                keys,
                round,
                rng,
            );
            let entries = checked.ranked.iter().map(|&(member, score)| Standing { member, score });
            cursor.wander(&*checked.container.raw, &Vec::from_iter(entries), rng);
        }
    }
}

#[test]
fn cursors_and_pops_work_where_counts_need_64_bits() {
    let rng = &mut Rng(53);
    for config in configs(true) {
        let mut counts =
            Vec::from_iter((0..500).map(|i| KeyCount { key: 3 * i, copies: 1 << (i % 5 * 12) }));
        let (mut set, mut cursor) = (set_of(config, []), CheckedCursor::new());
        counts.iter().for_each(|count| set.insert_copies(count.key, count.copies).unwrap());
        for _ in 0..50 {
            cursor.wander(&*set.raw, &counts, rng);
            assert_eq!((set.pop_first(), set.pop_last()), (Some(counts[0].key), Some(3 * 499)));
            let last = counts.len() - 1;
            (counts[0].copies, counts[last].copies) =
                (counts[0].copies - 1, counts[last].copies - 1);
            counts.retain(|count| count.copies > 0);
        }
        assert!(set.check());
    }
}

#[test]
fn a_scan_in_either_direction_seldom_searches() {
    for config in all_configs().into_iter().filter(super::has_vector_nodes) {
        let set = set_of(config, Distribution::Bits(64).keys(20_000, &mut Rng(54)));
        let (raw, keys) = (&*set.raw, Vec::from_iter(&set));
        let cursor = || Cursor::beyond(End::Front);
        let slots = |walk: &dyn Fn(&mut TestCursor<KeyCount>) -> usize| {
            Work::count([Work::Slot], || assert_eq!(walk(&mut cursor()), 20_000))[0]
        };
        let by_seeks =
            slots(&|cursor| keys.iter().filter_map(|&key| cursor.seek(raw, key)).count());
        let by_next = slots(&|cursor| std::iter::from_fn(|| cursor.next(raw)).count());
        let by_advance =
            slots(&|cursor| keys.iter().filter_map(|&key| cursor.advance(raw, key)).count());
        let by_iterator = slots(&|_| set.iter().filter(|_| true).count());
        assert!(by_iterator < by_seeks / 5, "{by_iterator} {by_seeks}");
        let by_prev = slots(&|cursor| {
            cursor.seek_rank(raw, u64::MAX);
            std::iter::from_fn(|| cursor.prev(raw)).count()
        });
        assert!(
            by_next.max(by_prev).max(by_advance) < by_seeks / 5,
            "{by_next} {by_prev} {by_advance} {by_seeks}"
        );
    }
}

#[test]
fn an_iterator_advances_to_a_key() {
    let rng = &mut Rng(55);
    for multi in [false, true] {
        let set: Set = set_of(configs(multi)[0], Distribution::Bits(13).keys(5000, rng));
        for _ in 0..100 {
            let (lo, hi, stride) = (rng.below(2000), rng.below(9000), 2 << rng.below(10));
            let (mut ours, mut model) =
                (set.range(lo..hi), set.iter().filter(|key| (lo..hi).contains(key)).peekable());
            let mut key = rng.below(2000);
            while model.peek().is_some() {
                while model.next_if(|&next| next < key).is_some() {}
                assert_eq!(ours.advance_to(key), model.peek().copied());
                if rng.below(9) == 0 {
                    assert_eq!(ours.next_back(), model.next_back());
                }
                assert_eq!(ours.next(), model.next());
                key = (key + rng.below(stride)).saturating_sub(stride / 8);
            }
            assert_eq!(ours.next(), None);
        }
    }

    let (map, board) =
        (MapOf::from([(-2, 7), (5, 9)]), BoardOf::from([(9, -2.0), (0, 0.5), (1, 0.5)]));
    let (mut entries, mut standings) = (map.iter(), board.iter());
    assert_eq!((entries.advance_to(-1), standings.advance_to(0.5)), (Some((5, 9)), Some((0, 0.5))));
    assert_eq!(
        [(0, 0.5), (1, 0.5), (7, 0.5), (99, -3.0)].map(|(m, s)| board.position(m, s)),
        [1, 2, 3, 0]
    );
    assert!(entries.eq([(5, 9)]) && standings.eq([(0, 0.5), (1, 0.5)]));
}
