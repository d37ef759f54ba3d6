//! The `algebra` and `changes` suites, which time set algebra. `algebra` compares it with CRoaring,
//! both into a new set and in place.

use croaring::{Bitmap, Bitmap64};
use fastrand::Rng;

use crate::library::{Library, LibrarySet};
use crate::measure::{Job, compare, comparison_header, seconds, timed};
use crate::report::{progress, table};
use crate::set::{Call, TimedSet};
use crate::workload::{Distribution, sorted_distinct};

#[derive(Clone, Copy)]
pub enum Op {
    Union,
    Intersection,
    Difference,
    SymmetricDifference,
}

impl Op {
    pub const ALL: [Self; 4] =
        [Self::Union, Self::Intersection, Self::Difference, Self::SymmetricDifference];

    /// The names of two C functions: the one that returns a new set, and the one that works in
    /// place.
    pub fn functions(self) -> [&'static str; 2] {
        match self {
            Self::Union => ["fs_union", "fs_union_with"],
            Self::Intersection => ["fs_intersection", "fs_intersect_with"],
            Self::Difference => ["fs_difference", "fs_subtract"],
            Self::SymmetricDifference => {
                ["fs_symmetric_difference", "fs_symmetric_difference_with"]
            }
        }
    }

    /// Computes the expected result by merging two sorted arrays.
    pub fn expected_keys(self, a: &[u64], b: &[u64]) -> Vec<u64> {
        let (mut all, mut result) = ([a, b], Vec::new());
        while let Some(key) = all.iter().filter_map(|keys| keys.first().copied()).min() {
            let [in_a, in_b] = all
                .each_mut()
                .map(|keys| (keys.first() == Some(&key)).then(|| keys.split_off_first()).is_some());
            let is_kept = match self {
                Self::Union => true,
                Self::Intersection => in_a && in_b,
                Self::Difference => !in_b,
                Self::SymmetricDifference => in_a != in_b,
            };
            result.extend(is_kept.then_some(key));
        }
        result
    }
}

/// CRoaring's 32-bit and 64-bit bitmaps. The 32-bit one is faster, so it is used when the keys fit.
pub trait Roaring: Clone + 'static {
    fn of(keys: &[u64]) -> Self;
    fn keys(&self) -> Vec<u64>;
    fn combine(&self, op: Op, other: &Self) -> Self;
    fn change(&mut self, op: Op, other: &Self);
}

macro_rules! impl_roaring {
    ($type:ty, $key:ty) => {
        impl Roaring for $type {
            fn of(keys: &[u64]) -> Self {
                keys.iter().map(|&key| key as $key).collect()
            }

            fn keys(&self) -> Vec<u64> {
                self.iter().map(u64::from).collect()
            }

            fn combine(&self, op: Op, other: &Self) -> Self {
                [Self::or, Self::and, Self::andnot, Self::xor][op as usize](self, other)
            }

            fn change(&mut self, op: Op, other: &Self) {
                let changes =
                    [Self::or_inplace, Self::and_inplace, Self::andnot_inplace, Self::xor_inplace];
                changes[op as usize](self, other);
            }
        }
    };
}
impl_roaring!(Bitmap, u32);
impl_roaring!(Bitmap64, u64);

/// Returns two jobs that run `op` in CRoaring: into a new set, and in place.
fn roaring_jobs<'a, R: Roaring>(keys: [&[u64]; 2], op: Op, expected: &'a [u64]) -> [Job<'a>; 2] {
    let ([a, b], [old, other]) = (keys.map(R::of), keys.map(R::of));
    let make = move || timed(|| a.combine(op, &b), |made| made.keys() == expected);
    let change = move || {
        let mut a = old.clone();
        timed(|| (a.change(op, &other), a).1, |a| a.keys() == expected)
    };
    [Box::new(make), Box::new(change)]
}

/// Returns two jobs that run `op` in fusionset: into a new set, and in place.
fn fusionset_jobs<'a>(
    library: &'static Library,
    keys: [&'a [u64]; 2],
    op: Op,
    expected: &'a [u64],
) -> [Job<'a>; 2] {
    let [new_set_name, in_place_name] = op.functions();
    let combine = library.algebra_function(new_set_name);
    let [a, b] = keys.map(|keys| library.set_by_inserts(keys));
    let new_set = move || timed(|| combine(&a, &b), |made| made.has_exactly(expected));

    let change = library.in_place_function(in_place_name);
    let b = library.set_by_inserts(keys[1]);
    let in_place = move || {
        let mut a = library.set_by_inserts(keys[0]);
        timed(|| (change(&mut a, &b), a).1, |a| a.has_exactly(expected))
    };
    [Box::new(new_set), Box::new(in_place)]
}

fn fit_32_bits(keys: &[&[u64]]) -> bool {
    keys.concat().iter().all(|&key| key <= u32::MAX.into())
}

/// Returns the keys of two sets of `n` keys each. Dense ids are drawn independently. Independent
/// draws from the other distributions would have no key in common, so those sets come from one draw
/// and share half of their keys.
fn operands(distribution: &Distribution, n: usize) -> [Vec<u64>; 2] {
    let rng = &mut Rng::with_seed(7);
    if matches!(distribution, Distribution::Dense) {
        return [distribution.generate(n, rng), distribution.generate(n, rng)];
    }
    let mut all = distribution.generate(n + n / 2, rng);
    rng.shuffle(&mut all);
    [all[..all.len() * 2 / 3].to_vec(), all[all.len() / 3..].to_vec()]
}

/// The `algebra` suite. fusionset's operands are built by single inserts.
pub fn run(
    libraries: &[&'static Library],
    distributions: &[Distribution],
    n: usize,
    rounds: usize,
) {
    let mut rows = Vec::new();
    for distribution in distributions {
        let operands = operands(distribution, n);
        let keys = operands.each_ref().map(Vec::as_slice);
        let [a, b] = keys.map(sorted_distinct);
        for op in Op::ALL {
            progress(&format!("algebra: {}, {}", distribution.name(), op.functions()[0]));
            let expected = &op.expected_keys(&a, &b);
            let peer = match fit_32_bits(&keys) {
                true => roaring_jobs::<Bitmap>([&a, &b], op, expected),
                false => roaring_jobs::<Bitmap64>([&a, &b], op, expected),
            };
            let all = libraries.iter().map(|library| fusionset_jobs(library, keys, op, expected));
            let (new_set_jobs, in_place_jobs) = all.chain([peer]).map(<(_, _)>::from).unzip();
            for (name, jobs) in op.functions().into_iter().zip([new_set_jobs, in_place_jobs]) {
                rows.push(compare(format!("{}: {name}", distribution.name()), jobs, rounds, 1e3));
            }
        }
    }
    table(
        &format!("Algebra on two sets of {n} keys"),
        &comparison_header("ms", libraries.len(), "CRoaring"),
        &rows,
    );
}

/// The `changes` suite. It adds ten keys at a time to a set of `n` by in-place algebra, removes
/// them, and adds them again. For comparison, single calls make the same changes to a second set.
/// Each call has different keys, so that their leaves are not in the cache.
pub fn small_changes(
    library: &'static Library,
    distributions: &[Distribution],
    n: usize,
    rounds: usize,
) {
    const CALLS: usize = 1000;
    let mut rows = Vec::new();
    for distribution in distributions {
        progress(&format!("small changes: {}", distribution.name()));
        let mut all = sorted_distinct(&distribution.generate(n, &mut Rng::with_seed(9)));
        Rng::with_seed(10).shuffle(&mut all);
        let (changed, initial) = all.split_at((10 * CALLS * rounds).min(all.len() / 2));
        let (mut set, mut reference) =
            (library.set_by_inserts(initial), library.set_by_inserts(initial));
        let mut expected = sorted_distinct(initial);

        for op in [Op::Union, Op::Difference, Op::SymmetricDifference] {
            let (name, batches) =
                (op.functions()[1], || changed.chunks(changed.len().div_ceil(rounds)));
            let (change, mut our_batches, mut reference_batches) =
                (library.in_place_function(name), batches(), batches());
            let by_sets = || {
                let operands = our_batches.next().unwrap_or_default().chunks(10);
                let operands: Vec<LibrarySet> =
                    operands.map(|ten| library.set_by_inserts(ten)).collect();
                seconds(|| operands.iter().for_each(|ten| change(&mut set, ten)))
                    / operands.len() as f64
            };
            let by_keys = || {
                let keys = reference_batches.next().unwrap_or_default();
                let call = if matches!(op, Op::Difference) { Call::Remove } else { Call::Insert };
                10.0 * reference.run(call, keys, &mut vec![0; keys.len()], false)
                    / keys.len() as f64
            };
            let jobs: Vec<Job<'_>> = vec![Box::new(by_sets), Box::new(by_keys)];
            rows.push(compare(format!("{}: {name}", distribution.name()), jobs, rounds, 1e6));
            expected = op.expected_keys(&expected, &sorted_distinct(changed));
            assert!(
                set.has_exactly(&expected) && reference.has_exactly(&expected),
                "{name} is wrong"
            );
        }
    }
    let header = comparison_header("microseconds", 1, "ten single calls");
    table(&format!("Ten keys changed in a set of {n}"), &header, &rows);
}
