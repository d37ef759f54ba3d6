//! Ranges of values, and Roaring bitmaps read and written, beside CRoaring.

use croaring::{Bitmap64, Portable};
use fastrand::Rng;

use crate::library::Library;
use crate::measure::{Runner, header, heat, timed};
use crate::report::{progress, table};
use crate::workload::{Keys, sorted_distinct};

/// Rising ids, reserved `step` at a time. A library without ranges loads them as sorted arrays.
fn reserve(libraries: &[&'static Library], ids: &[u64], step: usize, rounds: usize) -> Vec<String> {
    let ranges = move || ids.chunks(step).map(|ids| (ids[0], ids[ids.len() - 1]));
    let ours = |&library: &&'static Library| -> Runner<'_> {
        let insert_range = library.has("fs_insert_range").then(|| library.insert_range());
        Some(Box::new(move || {
            let mut set = library.set(0);
            let fill = || {
                match &insert_range {
                    Some(insert) => ranges().for_each(|(lo, hi)| insert(&mut set, lo, hi)),
                    None => ids.chunks(step).for_each(|ids| set.insert_many(ids)),
                }
                set
            };
            timed(fill, |set| set.holds(ids))
        }))
    };
    let fill = move || {
        let mut bitmap = Bitmap64::new();
        ranges().for_each(|(lo, hi)| bitmap.add_range(lo..=hi));
        bitmap
    };
    let peer = move || timed(fill, |bitmap| bitmap.iter().eq(ids.iter().copied()));
    let runners = libraries.iter().map(ours).chain([Some(Box::new(peer) as _)]).collect();
    heat(format!("{step} at a time"), runners, rounds, 1e3)
}

pub fn run(libraries: &[&'static Library], n: usize, rounds: usize) {
    progress("ranges");
    let ids: Vec<u64> = (1000..).take(n).collect();
    let rows = [n, 100_000, 1000].map(|step| reserve(libraries, &ids, step, rounds));
    table(&format!("Reserving {n} ids"), &header("ms", libraries, "CRoaring"), &rows);
}

/// The 64-bit format. CRoaring's time includes its check of what it has read, as ours does.
pub fn roaring(library: &'static Library, kinds: &[Keys], n: usize, rounds: usize) {
    let rows = |kind: &Keys| {
        progress(&format!("roaring: {}", kind.name()));
        let keys = &sorted_distinct(&kind.generate(n, &mut Rng::with_seed(11)));
        let mut bitmap: Bitmap64 = keys.iter().copied().collect();
        bitmap.run_optimize();
        let (bytes, set) = (&bitmap.serialize::<Portable>(), library.grown(keys));
        let is_theirs = |read: &Option<Bitmap64>| read.as_ref() == Some(&bitmap);

        let readers: Vec<Runner<'_>> = vec![
            Some(Box::new(|| timed(|| library.read_roaring(bytes), |set| set.holds(keys)))),
            Some(Box::new(|| timed(|| Bitmap64::try_deserialize::<Portable>(bytes), is_theirs))),
        ];
        let write = |fill: &dyn Fn(&mut [u8])| {
            let mut out = vec![1; bytes.len()];
            timed(|| (fill(&mut out), out).1, |out| out == bytes)
        };
        let writers: Vec<Runner<'_>> = vec![
            Some(Box::new(|| write(&|out| set.write_roaring(out)))),
            Some(Box::new(|| write(&|out| _ = bitmap.try_serialize_into::<Portable>(out)))),
        ];
        [("read", readers), ("write", writers)]
            .map(|(call, runners)| heat(format!("{}: {call}", kind.name()), runners, rounds, 1e3))
    };
    let rows: Vec<_> = kinds.iter().flat_map(rows).collect();
    table(&format!("Roaring bitmaps of {n} keys"), &header("ms", &[library], "CRoaring"), &rows);
}
