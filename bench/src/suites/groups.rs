//! The `groups` suite, which compares the rank of a present key on two kinds of keys: those that
//! come in groups of consecutive values, and random ones.

use fastrand::Rng;

use crate::measure::{Job, median_times};
use crate::report::{number, progress, table};
use crate::set::{Call, Candidate};
use crate::workload::{CALLS, Distribution, sorted_distinct};

/// Fills a set with `n` keys of `distribution`, and returns a job that ranks some of those keys.
fn rank_job(candidate: &Candidate, distribution: &Distribution, n: usize) -> Job<'static> {
    let rng = &mut Rng::with_seed(17);
    let keys = distribution.generate(n, rng);
    let mut set = (candidate.create)();
    set.run(Call::Insert, &keys, &mut vec![0; n], false);
    let sorted = sorted_distinct(&keys);
    let ranks: Vec<u64> = (0..CALLS).map(|_| rng.u64(..sorted.len() as u64)).collect();
    let present: Vec<u64> = ranks.iter().map(|&rank| sorted[rank as usize]).collect();
    let name = candidate.name;
    Box::new(move || {
        let mut out = vec![1; CALLS];
        let seconds = set.run(Call::RankPresent, &present, &mut out, false);
        assert!(out == ranks, "{name} is wrong");
        seconds
    })
}

/// Prints a row for each candidate that can rank keys.
pub fn run(candidates: &[Candidate], n: usize, rounds: usize) {
    progress("groups");
    let ranked = || candidates.iter().filter(|candidate| candidate.has(Call::RankPresent));
    let jobs = ranked().flat_map(|candidate| {
        [Distribution::Groups, Distribution::Random(64)].map(|keys| rank_job(candidate, &keys, n))
    });
    let times = median_times(jobs.collect(), rounds, 1e9 / CALLS as f64);
    let row = |(candidate, &[groups, random]): (&Candidate, &[f64; 2])| {
        vec![candidate.name.into(), number(groups), number(random), number(groups / random)]
    };
    table(
        &format!("Rank of a present key among {n} keys"),
        &["ns per call", "groups of 5 to 20", "random 64-bit", "groups / random"],
        &ranked().zip(times.as_chunks().0).map(row).collect::<Vec<_>>(),
    );
}
