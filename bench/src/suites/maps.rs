//! The `maps` and `boards` suites, which time each call and compare it with the peers.

use fastrand::Rng;

use crate::map::{MapCall, MapCandidate, MapPhase};
use crate::measure::malloc_bytes;
use crate::report::{median, number, progress, table};
use crate::set::NONE;
use crate::workload::{Distribution, sorted_distinct};

const CALLS: usize = 300_000;

/// Returns the phases that fill a map, change values, query it and empty it. With a `score_count`,
/// they are for a board with that many distinct scores.
fn phases(distribution: &Distribution, n: usize, score_count: Option<u64>) -> Vec<MapPhase> {
    let rng = &mut Rng::with_seed(14);
    let mut keys = sorted_distinct(&distribution.generate(n, rng));
    if !matches!(distribution, Distribution::Timestamps) {
        rng.shuffle(&mut keys);
    }
    // Values start at 1, because JudyL cannot tell a value of 0 from a missing key.
    let value = |rng: &mut Rng| 1 + rng.u64(..score_count.unwrap_or(NONE - 1));
    let mut entries: Vec<(u64, u64)> = keys.iter().map(|&key| (key, value(rng))).collect();
    let (n, order) =
        (entries.len(), |&(key, value): &(u64, u64)| (score_count.map(|_| value), key));

    let put = MapPhase::new("put", MapCall::Put, n, |i| (entries[i], NONE));
    let change = MapPhase::new("change", MapCall::Put, CALLS, |_| {
        let (entry, new) = (&mut entries[rng.usize(..n)], value(rng));
        ((entry.0, new), std::mem::replace(&mut entry.1, new))
    });
    entries.sort_unstable_by_key(order);
    let mut query = |name, call, input_and_answer: fn(u64, (u64, u64)) -> (u64, u64)| {
        MapPhase::new(name, call, CALLS, |_| {
            let rank = rng.usize(..n);
            let (x, answer) = input_and_answer(rank as u64, entries[rank]);
            ((x, 0), answer)
        })
    };
    let get = query("get", MapCall::Get, |_, entry| entry);
    let rank = query("rank", MapCall::Rank, |rank, (key, _)| (key, rank));
    let select =
        query("select", MapCall::Select, |rank, (key, value)| (rank, key.wrapping_add(value)));
    rng.shuffle(&mut entries);
    vec![
        put,
        change,
        get,
        rank,
        select,
        MapPhase::new("remove", MapCall::Remove, n, |i| (entries[i], entries[i].1)),
    ]
}

/// Returns the nanoseconds per call of each phase (`None` if the candidate lacks that call),
/// followed by the bytes per entry.
fn round(candidate: &MapCandidate, phases: &[MapPhase]) -> Vec<Option<f64>> {
    let mut out = vec![1; CALLS.max(phases[0].input.len())];
    // SAFETY: the call only releases free memory.
    unsafe { libc::malloc_trim(0) };
    let before = malloc_bytes();
    let (mut map, mut bytes) = ((candidate.create)(), None);
    let mut time = |phase: &MapPhase| {
        let out = &mut out[..phase.input.len()];
        let seconds = map.run(phase, out);
        assert!(*out == phase.expected, "{} is wrong about {}", candidate.name, phase.name);
        let held = || malloc_bytes().saturating_sub(before).max(map.bytes());
        bytes.get_or_insert_with(|| held() as f64 / out.len() as f64);
        1e9 * seconds / out.len() as f64
    };
    let is_supported = |phase: &MapPhase| {
        candidate.has_ranks || !matches!(phase.call, MapCall::Rank | MapCall::Select)
    };
    let times: Vec<_> =
        phases.iter().map(|phase| is_supported(phase).then(|| time(phase))).collect();
    times.into_iter().chain([bytes]).collect()
}

/// Prints a row for each candidate. Every row after the first shows, in brackets, the first
/// candidate's speedup over it, as the median of the ratios of the rounds.
pub fn run(
    candidates: &[MapCandidate],
    distribution: &Distribution,
    n: usize,
    score_count: Option<u64>,
    rounds: usize,
) {
    let (phases, mut results) =
        (phases(distribution, n, score_count), vec![Vec::new(); candidates.len()]);
    for _ in 0..rounds {
        for (candidate, results) in candidates.iter().zip(&mut results) {
            progress(&format!("{}: {}", distribution.name(), candidate.name));
            results.push(round(candidate, &phases));
        }
    }
    let cell = |row: usize, column: usize| {
        let pairs = results[row].iter().zip(&results[0]).map(|(a, b)| a[column].zip(b[column]));
        let pairs: Vec<(f64, f64)> = pairs.collect::<Option<_>>()?;
        let figure = number(median(pairs.iter().map(|pair| pair.0)));
        let ratio = number(median(pairs.iter().map(|(theirs, ours)| theirs / ours)));
        Some(if row == 0 || column == phases.len() {
            figure
        } else {
            format!("{figure} ({ratio}x)")
        })
    };
    let row = |(row, candidate): (usize, &MapCandidate)| {
        let cells = (0..=phases.len()).map(|column| cell(row, column).unwrap_or_default());
        [candidate.name.into()].into_iter().chain(cells).collect()
    };
    let what = score_count
        .map_or("Maps".into(), |score_count| format!("Boards with {score_count} scores"));
    let names = phases.iter().map(|phase| phase.name);
    table(
        &format!("{what}: {}, n = {}", distribution.name(), phases[0].input.len()),
        &["ns per call"].into_iter().chain(names).chain(["bytes/entry"]).collect::<Vec<_>>(),
        &candidates.iter().enumerate().map(row).collect::<Vec<_>>(),
    );
}
