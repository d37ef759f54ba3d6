//! The `ranges` and `roaring` suites, which compare with CRoaring the time to insert ranges and to
//! read and write Roaring bitmaps.

use croaring::{Bitmap64, Portable};
use fastrand::Rng;

use crate::library::Library;
use crate::measure::{Job, compare, comparison_header, timed};
use crate::report::{progress, table};
use crate::workload::{Distribution, sorted_distinct};

/// Returns the row for inserting the consecutive `ids` as ranges of `step` ids each.
fn insert_ranges_row(
    libraries: &[&'static Library],
    ids: &[u64],
    step: usize,
    rounds: usize,
) -> Vec<String> {
    let ranges = move || ids.chunks(step).map(|ids| (ids[0], ids[ids.len() - 1]));
    let ours = |&library: &&'static Library| -> Job<'_> {
        let insert_range = library.insert_range();
        Box::new(move || {
            let mut set = library.set(0);
            let fill = || {
                ranges().for_each(|(lo, hi)| insert_range(&mut set, lo, hi));
                set
            };
            timed(fill, |set| set.has_exactly(ids))
        })
    };
    let fill = move || {
        let mut bitmap = Bitmap64::new();
        ranges().for_each(|(lo, hi)| bitmap.add_range(lo..=hi));
        bitmap
    };
    let peer = move || timed(fill, |bitmap| bitmap.iter().eq(ids.iter().copied()));
    let jobs = libraries.iter().map(ours).chain([Box::new(peer) as _]).collect();
    compare(format!("{step} at a time"), jobs, rounds, 1e3)
}

pub fn run(libraries: &[&'static Library], n: usize, rounds: usize) {
    progress("ranges");
    let ids: Vec<u64> = (1000..).take(n).collect();
    let rows = [n, 100_000, 1000].map(|step| insert_ranges_row(libraries, &ids, step, rounds));
    table(
        &format!("Inserting {n} ids as ranges"),
        &comparison_header("ms", libraries.len(), "CRoaring"),
        &rows,
    );
}

/// Reads and writes the 64-bit format. Both libraries' read times include validating the input.
pub fn roaring(library: &'static Library, distributions: &[Distribution], n: usize, rounds: usize) {
    let rows = |distribution: &Distribution| {
        progress(&format!("roaring: {}", distribution.name()));
        let keys = &sorted_distinct(&distribution.generate(n, &mut Rng::with_seed(11)));
        let mut bitmap: Bitmap64 = keys.iter().copied().collect();
        bitmap.run_optimize();
        let (bytes, set) = (&bitmap.serialize::<Portable>(), library.set_by_inserts(keys));
        let is_theirs = |read: &Option<Bitmap64>| read.as_ref() == Some(&bitmap);

        let readers: Vec<Job<'_>> = vec![
            Box::new(|| timed(|| library.read_roaring(bytes, 64), |set| set.has_exactly(keys))),
            Box::new(|| timed(|| Bitmap64::try_deserialize::<Portable>(bytes), is_theirs)),
        ];
        let write = |fill: &dyn Fn(&mut [u8])| {
            let mut out = vec![1; bytes.len()];
            timed(|| (fill(&mut out), out).1, |out| out == bytes)
        };
        let writers: Vec<Job<'_>> = vec![
            Box::new(|| write(&|out| set.write_roaring(out))),
            Box::new(|| write(&|out| _ = bitmap.try_serialize_into::<Portable>(out))),
        ];
        [("read", readers), ("write", writers)].map(|(call, jobs)| {
            compare(format!("{}: {call}", distribution.name()), jobs, rounds, 1e3)
        })
    };
    let rows: Vec<_> = distributions.iter().flat_map(rows).collect();
    table(&format!("Roaring bitmaps of {n} keys"), &comparison_header("ms", 1, "CRoaring"), &rows);
}
