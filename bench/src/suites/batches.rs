//! The `batches` suite, which compares the calls that take many keys with single calls.

use fastrand::Rng;

use crate::library::{Library, LibrarySet};
use crate::map::{Map, MapCall};
use crate::measure::{
    Job, compare, comparison_header, comparison_row, median_times, seconds, timed,
};
use crate::report::{progress, table};
use crate::set::{Call, NONE, Set, TimedSet};
use crate::workload::{CALLS, Distribution, queries, sorted_distinct};

const BATCH_SIZE: usize = 1000;
/// The most keys that a round inserts or removes.
const UPDATES: usize = 100_000;
const APPENDED_KEYS: usize = 2_000_000;

/// A series of queries of one kind: their inputs and expected answers.
#[derive(Clone, Copy)]
struct Queries<'a> {
    input: &'a [u64],
    expected: &'a [u64],
}

impl<'a> Queries<'a> {
    /// Returns a job that passes each batch to `call`, with arrays for its outputs and its `found`
    /// flags. Afterwards, `answer` turns each output and flag into the single call's answer.
    fn in_batches(
        self,
        call: impl Fn(&[u64], &mut [u64], &mut [bool]) + 'a,
        answer: fn(u64, bool) -> u64,
    ) -> Job<'a> {
        Box::new(move || {
            let (mut out, mut found) = (vec![1; self.input.len()], vec![true; self.input.len()]);
            let outputs = out.chunks_mut(BATCH_SIZE).zip(found.chunks_mut(BATCH_SIZE));
            let batches = self.input.chunks(BATCH_SIZE).zip(outputs);
            let time =
                seconds(|| batches.for_each(|(input, (out, found))| call(input, out, found)));
            let answers = out.into_iter().zip(found).map(|(out, found)| answer(out, found));
            assert!(answers.eq(self.expected.iter().copied()), "an answer is wrong");
            time
        })
    }

    /// Returns the row that compares `batch_jobs` with making the `single` call on each input.
    fn row(
        self,
        name: &str,
        batch_jobs: impl Iterator<Item = Job<'a>>,
        mut single: impl FnMut(u64) -> u64 + 'a,
        rounds: usize,
    ) -> Vec<String> {
        progress(&format!("batches: {name}"));
        let one_by_one = move || {
            let mut out = vec![1; self.input.len()];
            let query = || {
                self.input.iter().zip(&mut out).for_each(|(&x, answer)| *answer = single(x));
                out
            };
            timed(query, |out| out == self.expected)
        };
        let jobs = batch_jobs.chain([Box::new(one_by_one) as _]).collect();
        compare(name.into(), jobs, rounds, 1e9 / self.input.len() as f64)
    }
}

fn output_if_found(output: u64, found: bool) -> u64 {
    if found { output } else { NONE }
}

/// Sets with the same keys: one for each build's batch calls, and one for the current build's
/// single calls. No job shares a set, so none finds the nodes that another left in the cache.
struct Sets<'a> {
    libraries: &'a [&'static Library],
    for_batches: Vec<LibrarySet>,
    for_single_calls: LibrarySet,
    rounds: usize,
}

impl Sets<'_> {
    fn each_build(&self) -> impl Iterator<Item = (&'static Library, &LibrarySet)> {
        self.libraries.iter().copied().zip(&self.for_batches)
    }

    fn contains_row(&self, queries: Queries<'_>) -> Vec<String> {
        let jobs = self.each_build().map(|(library, set)| {
            let contains_many = library.contains_many();
            queries.in_batches(
                move |keys, _, found| contains_many(set, keys, found),
                |_, found| found.into(),
            )
        });
        queries.row(
            "fs_contains_many",
            jobs,
            |key| self.for_single_calls.contains(key),
            self.rounds,
        )
    }

    fn rank_row(&self, name: &str, queries: Queries<'_>) -> Vec<String> {
        let jobs = self
            .for_batches
            .iter()
            .map(|set| queries.in_batches(|keys, out, _| set.rank_many(keys, out), |rank, _| rank));
        queries.row(name, jobs, |key| self.for_single_calls.rank(key), self.rounds)
    }

    /// `single_name` is `fs_select`, `fs_pred` or `fs_succ`.
    fn lookup_row(&self, single_name: &str, queries: Queries<'_>) -> Vec<String> {
        let name = format!("{single_name}_many");
        let jobs = self.each_build().map(|(library, set)| {
            let lookup = library.batch_lookup_function(&name);
            queries.in_batches(
                move |input, out, found| lookup(set, input, out, found),
                output_if_found,
            )
        });
        let single = self.libraries[0].lookup_function(single_name);
        queries.row(&name, jobs, move |x| single(&self.for_single_calls, x), self.rounds)
    }

    /// Returns a row for each batch query. The sets must hold exactly the keys in `sorted`.
    fn query_rows(&self, sorted: &[u64], rng: &mut Rng) -> Vec<Vec<String>> {
        let phases = queries(sorted, &Distribution::Random(64), CALLS, rng);
        let of = |call| {
            let phase = phases.iter().find(|phase| phase.call == call).expect("it is a query");
            Queries { input: &phase.input, expected: &phase.expected }
        };
        let (ranks, present) = (of(Call::Rank), of(Call::RankPresent));
        let successors: Vec<u64> =
            ranks.expected.iter().map(|&rank| sorted[rank as usize]).collect();
        vec![
            self.contains_row(of(Call::Contains)),
            self.rank_row("fs_rank_many", ranks),
            self.rank_row("fs_rank_many, present keys", present),
            self.lookup_row("fs_select", of(Call::Select)),
            self.lookup_row("fs_pred", of(Call::Pred)),
            self.lookup_row("fs_succ", Queries { expected: &successors, ..ranks }),
            map_get_row(self.libraries, sorted, present, self.rounds),
        ]
    }

    /// Inserts or removes `keys`, an equal share of them in each round, and checks that the sets
    /// then hold exactly the keys in `expected`.
    fn update_row(&mut self, call: Call, keys: &[u64], expected: &[u64]) -> Vec<String> {
        let (name, share) = (format!("fs_{}_many", call.name()), keys.len() / self.rounds);
        progress(&format!("batches: {name}"));
        let shares = || {
            let mut shares = keys.chunks(share);
            move || shares.next().expect("each round has a share")
        };
        let batch_jobs = self.libraries.iter().zip(&mut self.for_batches).map(|(library, set)| {
            let (update, mut next_share) = (library.batch_update_function(&name), shares());
            let job = move || {
                seconds(|| next_share().chunks(BATCH_SIZE).for_each(|keys| update(set, keys)))
            };
            Box::new(job) as Job<'_>
        });
        let (mut next_share, mut out) = (shares(), vec![1; share]);
        let one_by_one = || self.for_single_calls.run(call, next_share(), &mut out, false);
        let jobs = batch_jobs.chain([Box::new(one_by_one) as _]).collect();
        let row = compare(name.clone(), jobs, self.rounds, 1e9 / share as f64);
        let mut sets = self.for_batches.iter().chain([&self.for_single_calls]);
        assert!(sets.all(|set| set.has_exactly(expected)), "{name} is wrong");
        row
    }
}

/// Returns the row of `fs_map_get_many`, on maps from each key in `sorted` to its rank.
fn map_get_row(
    libraries: &[&'static Library],
    sorted: &[u64],
    ranks: Queries<'_>,
    rounds: usize,
) -> Vec<String> {
    let fill = |library: &Library| {
        let mut map = library.map(0);
        sorted.iter().zip(0..).for_each(|(&key, rank)| _ = map.call(MapCall::Put, key, rank));
        map
    };
    let jobs = libraries.iter().map(|library| {
        let map = fill(library);
        ranks.in_batches(move |keys, out, found| map.get_many(keys, out, found), output_if_found)
    });
    let mut map = fill(libraries[0]);
    ranks.row("fs_map_get_many", jobs, move |key| map.call(MapCall::Get, key, 0), rounds)
}

/// Returns two rows for adding rising keys to an empty set: in batches, and all in one call.
fn append_rows(
    libraries: &[&'static Library],
    distribution: &Distribution,
    rounds: usize,
) -> [Vec<String>; 2] {
    progress(&format!("batches: appending {}", distribution.name()));
    let keys = &sorted_distinct(&distribution.generate(APPENDED_KEYS, &mut Rng::with_seed(16)));
    let is_right = |set: &LibrarySet| set.has_exactly(keys);
    let batch_jobs = |size: usize| {
        libraries.iter().map(move |library| {
            let append = move || {
                let mut set = library.set(0);
                keys.chunks(size).for_each(|keys| set.insert_many(keys));
                set
            };
            Box::new(move || timed(append, is_right)) as Job<'_>
        })
    };
    let one_by_one = || timed(|| libraries[0].set_by_inserts(keys), is_right);
    let jobs =
        batch_jobs(BATCH_SIZE).chain(batch_jobs(keys.len())).chain([Box::new(one_by_one) as _]);
    let times = median_times(jobs.collect(), rounds, 1e9 / keys.len() as f64);
    let (in_batches, rest) = times.split_at(libraries.len());
    let (in_one_call, single) = rest.split_at(libraries.len());
    [(format!("{BATCH_SIZE} a call"), in_batches), ("all in one call".into(), in_one_call)].map(
        |(label, times)| {
            comparison_row(format!("{}: {label}", distribution.name()), &[times, single].concat())
        },
    )
}

/// Prints a table of queries and updates on `n` random keys, and a table of appending rising keys.
pub fn run(libraries: &[&'static Library], n: usize, rounds: usize) {
    progress("batches: building the sets");
    // Unless the set is tiny, the updates change its size by at most a tenth.
    let updates = rounds * (n / 10 / rounds).clamp(1, UPDATES);
    let rng = &mut Rng::with_seed(15);
    let all = Distribution::Random(64).generate(n + updates, rng);
    let (initial, new) = all.split_at(n);
    let mut sets = Sets {
        libraries,
        for_batches: libraries.iter().map(|library| library.set_by_inserts(initial)).collect(),
        for_single_calls: libraries[0].set_by_inserts(initial),
        rounds,
    };
    let mut rows = sets.query_rows(&sorted_distinct(initial), rng);
    rows.push(sets.update_row(Call::Insert, new, &sorted_distinct(&all)));
    let (removed, kept) = all.split_at(updates);
    rows.push(sets.update_row(Call::Remove, removed, &sorted_distinct(kept)));
    let header = comparison_header("ns per key", libraries.len(), "single calls");
    table(&format!("Batches of {BATCH_SIZE} keys on {n} random 64-bit keys"), &header, &rows);

    let rows = [Distribution::Timestamps, Distribution::Random(64)]
        .map(|distribution| append_rows(libraries, &distribution, rounds));
    table(&format!("Appending {APPENDED_KEYS} rising keys"), &header, &rows.concat());
}
