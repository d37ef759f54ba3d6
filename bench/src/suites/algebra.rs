//! Two sets made one, beside CRoaring: as a new set, and in place.

use croaring::{Bitmap, Bitmap64};
use fastrand::Rng;

use crate::library::{Library, Ours};
use crate::measure::{Runner, header, heat, timed};
use crate::report::{progress, table};
use crate::set::{Call, Subject, seconds};
use crate::workload::{Keys, sorted_distinct};

#[derive(Clone, Copy)]
enum Op {
    Union,
    Intersection,
    Difference,
    Toggle,
}

impl Op {
    const ALL: [Self; 4] = [Self::Union, Self::Intersection, Self::Difference, Self::Toggle];

    /// The C function that makes a set, and the one that works in place.
    fn functions(self) -> [&'static str; 2] {
        match self {
            Self::Union => ["fs_union", "fs_union_with"],
            Self::Intersection => ["fs_intersection", "fs_intersect_with"],
            Self::Difference => ["fs_difference", "fs_subtract"],
            Self::Toggle => ["fs_symmetric_difference", "fs_symmetric_difference_with"],
        }
    }

    /// The right answer, from sorted arrays.
    fn model(self, a: &[u64], b: &[u64]) -> Vec<u64> {
        let (mut all, mut result) = ([a, b], Vec::new());
        while let Some(key) = all.iter().filter_map(|keys| keys.first().copied()).min() {
            let [in_a, in_b] = all
                .each_mut()
                .map(|keys| (keys.first() == Some(&key)).then(|| keys.split_off_first()).is_some());
            let is_kept = match self {
                Self::Union => true,
                Self::Intersection => in_a && in_b,
                Self::Difference => !in_b,
                Self::Toggle => in_a != in_b,
            };
            result.extend(is_kept.then_some(key));
        }
        result
    }
}

/// CRoaring's two types. The 32-bit one, which is the faster, is raced wherever the keys fit.
trait Roaring: Clone + 'static {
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

fn roaring<'a, R: Roaring>(keys: [&[u64]; 2], op: Op, expected: &'a [u64]) -> [Runner<'a>; 2] {
    let ([a, b], [old, other]) = (keys.map(R::of), keys.map(R::of));
    let make = move || timed(|| a.combine(op, &b), |made| made.keys() == expected);
    let change = move || {
        let mut a = old.clone();
        timed(|| (a.change(op, &other), a).1, |a| a.keys() == expected)
    };
    [Some(Box::new(make)), Some(Box::new(change))]
}

fn ours<'a>(
    library: &'static Library,
    keys: [&'a [u64]; 2],
    op: Op,
    expected: &'a [u64],
) -> [Runner<'a>; 2] {
    let [makes, changes] = op.functions();
    let make = library.has(makes).then(|| {
        let ([a, b], combine) = (keys.map(|keys| library.grown(keys)), library.combination(makes));
        Box::new(move || timed(|| combine(&a, &b), |made| made.holds(expected))) as _
    });
    let change = library.has(changes).then(|| {
        let (b, change) = (library.grown(keys[1]), library.change(changes));
        Box::new(move || {
            let mut a = library.grown(keys[0]);
            timed(|| (change(&mut a, &b), a).1, |a| a.holds(expected))
        }) as _
    });
    [make, change]
}

fn fit_32_bits(keys: &[&[u64]]) -> bool {
    keys.concat().iter().all(|&key| key <= u32::MAX.into())
}

/// Two sets of `n` keys. Dense ids are drawn for each. Others would then share no key, so they are
/// dealt from one draw, with half of them in both sets.
fn operands(kind: &Keys, n: usize) -> [Vec<u64>; 2] {
    let rng = &mut Rng::with_seed(7);
    if matches!(kind, Keys::Dense) {
        return [kind.generate(n, rng), kind.generate(n, rng)];
    }
    let mut all = kind.generate(n + n / 2, rng);
    rng.shuffle(&mut all);
    [all[..all.len() * 2 / 3].to_vec(), all[all.len() / 3..].to_vec()]
}

/// Our sets are grown key by key.
pub fn large(libraries: &[&'static Library], kinds: &[Keys], n: usize, rounds: usize) {
    let mut rows = Vec::new();
    for kind in kinds {
        let operands = operands(kind, n);
        let keys = operands.each_ref().map(Vec::as_slice);
        let [a, b] = keys.map(sorted_distinct);
        for op in Op::ALL {
            progress(&format!("algebra: {}, {}", kind.name(), op.functions()[0]));
            let expected = &op.model(&a, &b);
            let peer = match fit_32_bits(&keys) {
                true => roaring::<Bitmap>([&a, &b], op, expected),
                false => roaring::<Bitmap64>([&a, &b], op, expected),
            };
            let all = libraries.iter().map(|library| ours(library, keys, op, expected));
            let (makers, changers) = all.chain([peer]).map(<(_, _)>::from).unzip();
            for (name, runners) in op.functions().into_iter().zip([makers, changers]) {
                rows.push(heat(format!("{}: {name}", kind.name()), runners, rounds, 1e3));
            }
        }
    }
    table(&format!("Algebra on two sets of {n} keys"), &header("ms", libraries, "CRoaring"), &rows);
}

/// Ten keys at a time into, out of and again into a set of `n`, beside ten single calls on its
/// twin. Each call has keys of its own, which are not in the cache.
pub fn small(library: &'static Library, kinds: &[Keys], n: usize, rounds: usize) {
    const CALLS: usize = 1000;
    let mut rows = Vec::new();
    for kind in kinds {
        progress(&format!("small changes: {}", kind.name()));
        let mut all = sorted_distinct(&kind.generate(n, &mut Rng::with_seed(9)));
        Rng::with_seed(10).shuffle(&mut all);
        let (spare, held) = all.split_at((10 * CALLS * rounds).min(all.len() / 2));
        let (mut set, mut twin) = (library.grown(held), library.grown(held));
        let mut expected = sorted_distinct(held);

        for op in [Op::Union, Op::Difference, Op::Toggle] {
            let (name, turns) = (op.functions()[1], || spare.chunks(spare.len().div_ceil(rounds)));
            let (change, mut our_turns, mut twin_turns) = (library.change(name), turns(), turns());
            let by_sets = || {
                let tens = our_turns.next().unwrap_or_default().chunks(10);
                let tens: Vec<Ours> = tens.map(|ten| library.grown(ten)).collect();
                seconds(|| tens.iter().for_each(|ten| change(&mut set, ten))) / tens.len() as f64
            };
            let by_keys = || {
                let keys = twin_turns.next().unwrap_or_default();
                let call = if matches!(op, Op::Difference) { Call::Remove } else { Call::Insert };
                10.0 * twin.run(call, keys, &mut vec![0; keys.len()], false) / keys.len() as f64
            };
            let runners: Vec<Runner<'_>> = vec![Some(Box::new(by_sets)), Some(Box::new(by_keys))];
            rows.push(heat(format!("{}: {name}", kind.name()), runners, rounds, 1e6));
            expected = op.model(&expected, &sorted_distinct(spare));
            assert!(set.holds(&expected) && twin.holds(&expected), "{name} is wrong");
        }
    }
    let header = header("microseconds", &[library], "ten single calls");
    table(&format!("Ten keys changed in a set of {n}"), &header, &rows);
}
