//! Checks that fusionset reads the Roaring bitmaps that CRoaring writes, and writes the same bytes.

#![cfg(all(target_os = "linux", target_arch = "x86_64"))]

use std::collections::BTreeSet;

use croaring::{Bitmap, Bitmap64, Portable};
use fastrand::Rng;
use fusionset::{Options, RoaringFormat, Set};

/// Returns the low 16 bits of the keys of one random container: an array, a bitset or runs. Some
/// have 4095 to 4097 keys, around the size at which an array becomes a bitset.
fn random_container(has_runs: bool, rng: &mut Rng) -> Vec<u64> {
    if has_runs {
        let (runs, longest) = [(1, 65536), (40, 900), (2500, 12)][rng.usize(..3)];
        let run = |_| {
            let first = [0, rng.u64(..65530), rng.u64(..65530)][rng.usize(..3)];
            first..65536.min(first + rng.u64(4..=longest))
        };
        return (0..runs).flat_map(run).collect();
    }
    let lens = [1, rng.usize(1..300), rng.usize(4095..=4097), rng.usize(5000..30_000)];
    let len = lens[rng.usize(..4)];
    rng.choose_multiple(0..65536, len)
}

/// Returns the keys of a random 32-bit bitmap. Each container consists of runs with probability
/// `runs` / 3.
fn random_bitmap(containers: usize, runs: u8, rng: &mut Rng) -> BTreeSet<u64> {
    let mut highs = BTreeSet::new();
    while highs.len() < containers {
        highs.insert([rng.u64(..4), rng.u64(..65536), 65535][rng.usize(..3)]);
    }
    let keys = |high: u64| {
        random_container(rng.u8(..3) < runs, rng).into_iter().map(move |low| high << 16 | low)
    };
    highs.into_iter().flat_map(keys).collect()
}

/// Asserts that fusionset reads `keys` from both `plain` and `optimized`, and that it writes
/// `optimized`. These are CRoaring's bytes before and after `run_optimize`. Returns the bytes that
/// fusionset wrote.
fn assert_reads_and_writes(
    keys: &BTreeSet<u64>,
    format: RoaringFormat,
    plain: &[u8],
    optimized: &[u8],
) -> Vec<u8> {
    for theirs in [plain, optimized] {
        let set = Set::from_roaring(theirs, format, keys.len() as u64).unwrap();
        assert!(set.check() && set.iter().eq(keys.iter().copied()));
    }
    let [ours, from_fusion_nodes] = [false, true].map(|fusion| {
        let mut set = Options::new().fusion(fusion).create().unwrap();
        set.extend(keys);
        set.to_roaring(format).unwrap()
    });
    assert!(ours == from_fusion_nodes && ours == optimized);
    ours
}

#[test]
fn bitmaps_of_32_bits_agree() {
    let (rng, mut with_runs) = (&mut Rng::with_seed(1), BTreeSet::new());
    for (containers, runs) in
        [0, 1, 2, 3, 4, 5, 8, 9].into_iter().flat_map(|n| [0, 1, 1, 3].map(|r| (n, r)))
    {
        let keys = random_bitmap(containers, runs, rng);
        let mut theirs: Bitmap = keys.iter().map(|&key| key as u32).collect();
        let plain = theirs.serialize::<Portable>();
        with_runs.extend(theirs.run_optimize().then_some(containers));

        let ours = assert_reads_and_writes(
            &keys,
            RoaringFormat::Bits32,
            &plain,
            &theirs.serialize::<Portable>(),
        );
        assert!(Bitmap::try_deserialize::<Portable>(&ours) == Some(theirs));
    }
    // A bitmap with run containers has an offset header only if it has at least four containers.
    // Both cases must have been tested.
    assert!(with_runs.contains(&3) && with_runs.contains(&4));
}

#[test]
fn bitmaps_of_64_bits_agree() {
    let rng = &mut Rng::with_seed(2);
    for buckets in (0..20).map(|round| round % 4) {
        let mut keys = BTreeSet::new();
        for high in &[u32::MAX, 0, rng.u32(..)][..buckets] {
            let low = random_bitmap(rng.usize(1..=5), rng.u8(..=3), rng);
            keys.extend(low.iter().map(|low| u64::from(*high) << 32 | low));
        }
        let mut theirs: Bitmap64 = keys.iter().copied().collect();
        let plain = theirs.serialize::<Portable>();
        theirs.run_optimize();

        let ours = assert_reads_and_writes(
            &keys,
            RoaringFormat::Bits64,
            &plain,
            &theirs.serialize::<Portable>(),
        );
        assert!(Bitmap64::try_deserialize::<Portable>(&ours) == Some(theirs));
    }
}

#[test]
fn a_bitmap_with_every_container_agrees() {
    let keys: BTreeSet<u64> = (0..65536).map(|high| high << 16 | high).chain(0..9).collect();
    let mut theirs: Bitmap = keys.iter().map(|&key| key as u32).collect();
    let plain = theirs.serialize::<Portable>();
    assert!(theirs.run_optimize());
    assert_reads_and_writes(&keys, RoaringFormat::Bits32, &plain, &theirs.serialize::<Portable>());
}
