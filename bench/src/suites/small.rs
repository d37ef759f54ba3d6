//! The `small` suite, which measures the memory of sets with few keys, including `malloc`'s
//! overhead.

use fastrand::Rng;

use crate::measure::malloc_bytes;
use crate::report::table;
use crate::set::{Call, Candidate};
use crate::workload::Distribution;

const SETS: usize = 20_000;
const SIZES: [usize; 6] = [1, 4, 8, 16, 32, 100];

fn bytes_per_set(candidate: &Candidate, size: usize) -> usize {
    let keys = Distribution::Random(64).generate(SETS * size, &mut Rng::with_seed(6));
    let (mut sets, mut added) = (Vec::with_capacity(SETS), vec![0; size]);
    let before = malloc_bytes();
    for keys in keys.chunks(size) {
        let mut set = (candidate.create)();
        set.run(Call::Insert, keys, &mut added, false);
        assert!(added.iter().all(|&added| added == 1), "{} is wrong", candidate.name);
        sets.push(set);
    }
    // The benchmark boxes every set. A box of up to 16 bytes holds only pointers to the real set,
    // so its 32-byte `malloc` chunk is not counted.
    let box_bytes = if size_of_val(&*sets[0]) <= 16 { 32 } else { 0 };
    (malloc_bytes() - before + SETS / 2) / SETS - box_bytes
}

pub fn run(candidates: &[Candidate]) {
    let row = |candidate: &Candidate| {
        let cells = SIZES.map(|size| bytes_per_set(candidate, size).to_string());
        [candidate.name.into()].into_iter().chain(cells).collect()
    };
    let sizes = SIZES.map(|size| size.to_string());
    table(
        "Bytes for each of many small sets of random 64-bit keys",
        &["keys"].into_iter().chain(sizes.iter().map(String::as_str)).collect::<Vec<_>>(),
        &candidates.iter().map(row).collect::<Vec<_>>(),
    );
}
