//! The `real` suite, which compares set algebra with CRoaring's on sets that are read from files.
//!
//! A *data set* is a folder of `.roaring` files, each of which holds one set in the portable 32-bit
//! Roaring format. As in CRoaring's own benchmarks, each set is combined with the next one.

use std::fmt::Display;
use std::hint::black_box;
use std::path::{Path, PathBuf};

use croaring::{Bitmap, Portable};

use super::algebra::{Op, Roaring};
use crate::library::{Library, LibrarySet};
use crate::measure::{Job, median_times, seconds};
use crate::report::{fail, number, progress, table};

/// How often a round combines each pair of sets. A single pass can be too short to time.
const PASSES: usize = 10;

/// The contents of one `.roaring` file.
struct SetFile {
    bytes: Vec<u8>,
    keys: Vec<u64>,
}

impl SetFile {
    /// If the file is invalid, prints the reason and exits.
    fn read(path: &Path) -> Self {
        let bytes = std::fs::read(path).unwrap_or_else(|error| fail_on(path, error));
        let bitmap = Bitmap::try_deserialize::<Portable>(&bytes)
            .filter(|bitmap| bitmap.get_serialized_size_in_bytes::<Portable>() == bytes.len())
            .unwrap_or_else(|| fail_on(path, "the file is not a portable 32-bit Roaring bitmap"));
        Self { bytes, keys: bitmap.keys() }
    }
}

fn fail_on(path: &Path, reason: impl Display) -> ! {
    fail(&format!("{}: {reason}", path.display()))
}

/// Returns the paths in `folder`, in name order.
fn entries(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().and_then(|all| all.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<_> = paths.unwrap_or_else(|error| fail_on(folder, error));
    paths.sort();
    paths
}

/// Returns the name and the files of each data set among `root` and its subfolders.
fn find_data_sets(root: &Path) -> Vec<(String, Vec<PathBuf>)> {
    let subfolders = entries(root).into_iter().filter(|path| path.is_dir());
    let data_set = |folder: PathBuf| {
        let mut files = entries(&folder);
        files.retain(|path| path.extension().is_some_and(|extension| extension == "roaring"));
        let name = folder.file_name().unwrap_or(folder.as_os_str()).display().to_string();
        (files.len() >= 2).then_some((name, files))
    };
    [root.into()].into_iter().chain(subfolders).filter_map(data_set).collect()
}

/// Checks the result of combining each set with the next one. Then returns a job that makes and
/// frees those results, and gives the seconds per result.
fn pairs_job<'a, S>(
    sets: &'a [S],
    combine: impl Fn(&S, &S) -> S + 'a,
    expected: &[Vec<u64>],
    has_exactly: fn(&S, &[u64]) -> bool,
) -> Job<'a> {
    for ([a, b], expected) in sets.array_windows().zip(expected) {
        assert!(has_exactly(&combine(a, b), expected), "an answer is wrong");
    }
    let pass = move || sets.array_windows().for_each(|[a, b]| drop(black_box(combine(a, b))));
    Box::new(move || {
        seconds(|| (0..PASSES).for_each(|_| pass())) / (PASSES * (sets.len() - 1)) as f64
    })
}

/// Returns, for each operation, the microseconds that each library takes and then CRoaring.
fn measure(libraries: &[&'static Library], files: &[SetFile], rounds: usize) -> [Vec<f64>; 4] {
    let load = |library: &&'static Library| -> Vec<LibrarySet> {
        files.iter().map(|file| library.read_roaring(&file.bytes, 32)).collect()
    };
    let sets: Vec<_> = libraries.iter().map(load).collect();
    // A bitmap that is built from its keys has no run containers, whatever the file had.
    let bitmaps: Vec<Bitmap> = files.iter().map(|file| Roaring::of(&file.keys)).collect();
    Op::ALL.map(|op| {
        let expected: Vec<_> =
            files.array_windows().map(|[a, b]| op.expected_keys(&a.keys, &b.keys)).collect();
        let ours = libraries.iter().zip(&sets).map(|(library, sets)| {
            let combine = library.algebra_function(op.functions()[0]);
            pairs_job(sets, combine, &expected, LibrarySet::has_exactly)
        });
        let combine = |a: &Bitmap, b: &Bitmap| a.combine(op, b);
        let peer = pairs_job(&bitmaps, combine, &expected, |made, keys| made.keys() == keys);
        median_times(ours.chain([peer]).collect(), rounds, 1e6)
    })
}

/// Prints a row for each data set in `folder` and each operation, and then the geometric mean of
/// each build's time divided by CRoaring's.
pub fn run(libraries: &[&'static Library], folder: Option<&Path>, rounds: usize) {
    let Some(folder) = folder else {
        eprintln!("The real suite is skipped: name a folder with --sets, or with SETS for make.");
        return;
    };
    let builds = libraries.len();
    let (mut rows, mut log_sums) = (Vec::<Vec<String>>::new(), vec![0.0; builds]);
    for (name, paths) in find_data_sets(folder) {
        progress(&format!("real sets: {name}"));
        let files: Vec<_> = paths.iter().map(|path| SetFile::read(path)).collect();
        for (op, times) in Op::ALL.into_iter().zip(measure(libraries, &files, rounds)) {
            let ratios = times[..builds].iter().map(|time| time / times[builds]);
            log_sums.iter_mut().zip(ratios.clone()).for_each(|(sum, ratio)| *sum += ratio.ln());
            let cells = times.iter().copied().chain(ratios).map(number);
            rows.push(
                [format!("{name}: {}", op.functions()[0])].into_iter().chain(cells).collect(),
            );
        }
    }
    if rows.is_empty() {
        fail_on(folder, "neither the folder nor a subfolder has two .roaring files");
    }
    let means = log_sums.iter().map(|sum| number((sum / rows.len() as f64).exp()));
    let no_times = vec![String::new(); builds + 1];
    rows.push(["**geometric mean**".into()].into_iter().chain(no_times).chain(means).collect());
    let header = [
        &["microseconds"],
        &["fusionset", "released"][..builds],
        &["CRoaring"],
        &["fusionset / CRoaring", "released / CRoaring"][..builds],
    ];
    table("Algebra on each real set and the next one", &header.concat(), &rows);
}
