//! What a set of a few keys takes from `malloc`, whose own overhead counts too.

use fastrand::Rng;

use crate::report::table;
use crate::set::{Call, Entrant};
use crate::suites::calls::malloc_bytes;
use crate::workload::Keys;

const SETS: usize = 20_000;
const SIZES: [usize; 6] = [1, 4, 8, 16, 32, 100];

fn bytes_each(entrant: &Entrant, size: usize) -> usize {
    let keys = Keys::Random(64).generate(SETS * size, &mut Rng::with_seed(6));
    let (mut sets, mut added) = (Vec::with_capacity(SETS), vec![0; size]);
    let before = malloc_bytes();
    for keys in keys.chunks(size) {
        let mut set = (entrant.create)();
        set.run(Call::Insert, keys, &mut added, false);
        assert!(added.iter().all(|&added| added == 1), "{} is wrong", entrant.name);
        sets.push(set);
    }
    // Every entrant is behind a box of the benchmark's own. For these it holds only pointers.
    let our_box = if size_of_val(&*sets[0]) <= 16 { 32 } else { 0 };
    (malloc_bytes() - before + SETS / 2) / SETS - our_box
}

pub fn run(entrants: &[Entrant]) {
    let row = |entrant: &Entrant| {
        let cells = SIZES.map(|size| bytes_each(entrant, size).to_string());
        [entrant.name.into()].into_iter().chain(cells).collect()
    };
    let sizes = SIZES.map(|size| size.to_string());
    table(
        "Bytes for each of many small sets of random 64-bit keys",
        &["keys"].into_iter().chain(sizes.iter().map(String::as_str)).collect::<Vec<_>>(),
        &entrants.iter().map(row).collect::<Vec<_>>(),
    );
}
