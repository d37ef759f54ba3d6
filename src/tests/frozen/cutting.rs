//! Compares the writer's blocks of a plain set with a plain reading of the rules in
//! `docs/format.md`, on keys that lie near the limits of those rules.

use super::format::file_bytes;
use super::frozen_set;
use crate::Set;
use crate::tests::Rng;

const SPAN: u64 = 2560;
const OFFSET_BYTES: usize = 368;

fn span(keys: &[u64]) -> u64 {
    keys[keys.len() - 1] - keys[0]
}

fn is_run(keys: &[u64]) -> bool {
    span(keys) == keys.len() as u64 - 1
}

fn width(keys: &[u64]) -> usize {
    (64 - span(keys).leading_zeros()).div_ceil(8) as usize
}

fn first_block(keys: &[u64]) -> &[u64] {
    let fits = |block: &&[u64]| {
        is_run(block) || block.len() * width(block) <= OFFSET_BYTES || span(block) < SPAN
    };
    let block = (1..=keys.len()).map(|len| &keys[..len]).take_while(fits).last().unwrap();
    match keys[block.len() - 1..].get(..=SPAN as usize) {
        Some(ahead) if is_run(ahead) => {
            &block[..(0..block.len()).find(|&i| is_run(&block[i..])).unwrap()]
        }
        _ => block,
    }
}

/// Returns the `count`, the `coding` and the body of a block.
fn encode(keys: &[u64]) -> (usize, u8, Vec<u8>) {
    if is_run(keys) {
        return (1, 0, vec![]);
    }
    let (first, width) = (keys[0], width(keys));
    let offset_bytes = |key: &u64| (key - first).to_le_bytes().into_iter().take(width);
    let offsets = Vec::from_iter(keys[1..].iter().flat_map(offset_bytes));
    if span(keys) < SPAN {
        let word_of = |key: u64| (key / 64 - first / 64) as usize;
        let mut words = vec![0u64; word_of(first + span(keys)) + 1];
        keys.iter().for_each(|&key| words[word_of(key)] |= 1 << (key % 64));
        let keys_before = |w| keys.partition_point(|&key| word_of(key) < w) as u16;
        let counts = (2..words.len()).step_by(2).flat_map(|w| keys_before(w).to_le_bytes());
        let body = Vec::from_iter(counts.chain(words.iter().flat_map(|word| word.to_le_bytes())));
        if keys.len() * width > OFFSET_BYTES || body.len() < offsets.len() {
            return (words.len(), 9, body);
        }
    }
    (keys.len(), width as u8, offsets)
}

/// Returns the file of `keys`, unless it has so many blocks that it needs indexes.
fn expected_file(keys: &[u64]) -> Option<Vec<u8>> {
    let (mut encoded, mut rank) = (Vec::new(), 0);
    while rank < keys.len() {
        let block = first_block(&keys[rank..]);
        encoded.push((block[0], rank as u64, encode(block)));
        rank += block.len();
    }
    let blocks = Vec::from_iter(
        encoded.iter().map(|(first, rank, it)| (*first, *rank, it.0, it.1, it.2.as_slice())),
    );
    (blocks.len() <= 8).then(|| file_bytes(0, rank as u64, rank as u64, &blocks))
}

/// Returns a few stretches of keys, each spread evenly over its span.
fn keys_near_the_limits(rng: &mut Rng) -> Vec<u64> {
    let mut near = |limits: &[u64]| limits[rng.below(limits.len() as u64) as usize] + rng.below(4);
    let (mut keys, mut start) = (Vec::new(), near(&[0, 62]));
    for _ in 0..near(&[1]) {
        let span = near(&[1, 20, 254, SPAN - 2, SPAN - 2]);
        let gaps = near(&[1, 7, 35, 181, 365, SPAN - 2]).min(span);
        keys.extend((0..=gaps).map(|i| start + i * span / gaps));
        start += span + near(&[1, 1, 100, 70_000]);
    }
    keys
}

#[test]
fn the_writer_cuts_blocks_as_the_docs_say() {
    let (rng, mut compared) = (&mut Rng(78), 0);
    for _ in 0..4000 {
        let keys = keys_near_the_limits(rng);
        let Some(expected) = expected_file(&keys) else { continue };
        assert!(frozen_set(&Set::from_iter(keys.clone())) == expected, "{keys:?}");
        compared += 1;
    }
    assert!(compared > 3000);
}

#[test]
fn a_view_has_no_keys_between_its_blocks() {
    let rng = &mut Rng(79);
    for _ in 0..30 {
        let set = Set::from_iter(keys_near_the_limits(rng));
        let bytes = frozen_set(&set);
        let view = Set::view(&bytes).unwrap();
        let agree =
            |key| (view.contains(key), view.succ(key)) == (set.contains(key), set.succ(key));
        assert!((0..set.last().unwrap() + 200).all(agree));
    }
}
