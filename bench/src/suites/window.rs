//! The `window` and `median` suites, which time a sliding window. Each step removes the oldest key,
//! inserts a new one, and selects the median.

use fastrand::Rng;

use crate::report::{median, number, progress, table};
use crate::set::{Call, Candidate, Role};
use crate::workload::Distribution;

const STEPS: usize = 1_000_000;
const WIDTHS: [usize; 2] = [1_001, 100_001];

/// Computes the expected medians by keeping the window in a sorted array.
fn expected_medians(keys: &[u64], width: usize) -> Vec<u64> {
    let mut window = keys[..width].to_vec();
    window.sort_unstable();
    let mut window = std::collections::VecDeque::from(window);
    let step = |(&old, &new): (&u64, &u64)| {
        window.remove(window.partition_point(|&key| key < old));
        window.insert(window.partition_point(|&key| key < new), new);
        window[width / 2]
    };
    keys.iter().zip(&keys[width..]).map(step).collect()
}

/// Returns a row for each window width: every candidate's nanoseconds per step, and the first
/// candidate's speedup over the fastest peer.
fn rows(label: &str, keys: &[u64], candidates: &[&Candidate], rounds: usize) -> Vec<Vec<String>> {
    let row = |width: usize| {
        let expected = expected_medians(keys, width);
        let (mut medians, mut times) = (expected.clone(), vec![Vec::new(); candidates.len()]);
        for _ in 0..rounds {
            for (candidate, times) in candidates.iter().zip(&mut times) {
                progress(&format!("{label}, window of {width}: {}", candidate.name));
                let mut set = (candidate.create)();
                set.run(Call::Insert, &keys[..width], &mut medians, false);
                times
                    .push(1e9 * set.slide_window(keys, width, &mut medians) / medians.len() as f64);
                assert!(medians == expected, "{} has a wrong median", candidate.name);
            }
        }
        let ns: Vec<f64> = times.into_iter().map(median).collect();
        let peers =
            ns.iter().zip(candidates).filter(|(_, candidate)| candidate.role == Role::Ranked);
        let best = peers.map(|(&ns, _)| ns).reduce(f64::min);
        let ratio = best.map_or(String::new(), |best| number(best / ns[0]) + "x");
        let cells = ns.into_iter().map(number).chain([ratio]);
        [format!("{label}, window of {width}")].into_iter().chain(cells).collect()
    };
    WIDTHS.map(row).into()
}

fn print(title: &str, candidates: &[&Candidate], rows: &[Vec<String>]) {
    let names = candidates.iter().map(|candidate| candidate.name);
    table(
        title,
        &["ns per step"].into_iter().chain(names).chain(["ratio"]).collect::<Vec<_>>(),
        rows,
    );
}

/// The `window` suite: distinct keys, in the candidates that support select.
pub fn sets(candidates: &[Candidate], rounds: usize) {
    let candidates: Vec<_> =
        candidates.iter().filter(|candidate| candidate.has(Call::Select)).collect();
    let rows = [Distribution::Random(64), Distribution::Timestamps].map(|distribution| {
        rows(
            &distribution.name(),
            &distribution.generate(STEPS, &mut Rng::with_seed(2)),
            &candidates,
            rounds,
        )
    });
    print("Sliding window: remove, insert and select", &candidates, &rows.concat());
}

/// The `median` suite: doubles with duplicates, in multisets. They model log-normal latencies in
/// milliseconds, rounded to the nanosecond.
pub fn rolling_median(candidates: &[Candidate], rounds: usize) {
    let mut rng = Rng::with_seed(3);
    let mut latency = || {
        let normal =
            (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (std::f64::consts::TAU * rng.f64()).cos();
        (normal.exp() * 1e6).round() / 1e6
    };
    // This is `fs_key_from_f64` for numbers that are not negative.
    let keys: Vec<u64> = (0..STEPS).map(|_| latency().to_bits() | 1 << 63).collect();
    let candidates: Vec<_> = candidates.iter().collect();
    print("Rolling median of doubles", &candidates, &rows("doubles", &keys, &candidates, rounds));
}
