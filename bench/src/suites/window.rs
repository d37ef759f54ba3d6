//! Sliding windows: each step removes the oldest key, inserts a new one, and selects the median.

use fastrand::Rng;

use crate::report::{median, number, progress, table};
use crate::set::{Call, Entrant, Role};
use crate::workload::Keys;

const STEPS: usize = 1_000_000;
const WIDTHS: [usize; 2] = [1_001, 100_001];

/// The medians by a plain model: the window as a sorted array.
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

/// A row for each width: the ns per step of each entrant, and the first's speed over the best peer.
fn rows(label: &str, keys: &[u64], entrants: &[&Entrant], rounds: usize) -> Vec<Vec<String>> {
    let row = |width: usize| {
        let expected = expected_medians(keys, width);
        let (mut medians, mut times) = (expected.clone(), vec![Vec::new(); entrants.len()]);
        for _ in 0..rounds {
            for (entrant, times) in entrants.iter().zip(&mut times) {
                progress(&format!("{label}, window of {width}: {}", entrant.name));
                let mut set = (entrant.create)();
                set.run(Call::Insert, &keys[..width], &mut medians, false);
                times.push(1e9 * set.slide(keys, width, &mut medians) / medians.len() as f64);
                assert!(medians == expected, "{} has a wrong median", entrant.name);
            }
        }
        let ns: Vec<f64> = times.into_iter().map(median).collect();
        let peers = ns.iter().zip(entrants).filter(|(_, entrant)| entrant.role == Role::Ranked);
        let best = peers.map(|(&ns, _)| ns).reduce(f64::min);
        let ratio = best.map_or(String::new(), |best| number(best / ns[0]) + "x");
        let cells = ns.into_iter().map(number).chain([ratio]);
        [format!("{label}, window of {width}")].into_iter().chain(cells).collect()
    };
    WIDTHS.map(row).into()
}

fn print(title: &str, entrants: &[&Entrant], rows: &[Vec<String>]) {
    let names = entrants.iter().map(|entrant| entrant.name);
    table(
        title,
        &["ns per step"].into_iter().chain(names).chain(["ratio"]).collect::<Vec<_>>(),
        rows,
    );
}

/// Distinct keys, on the entrants that can select.
pub fn sets(entrants: &[Entrant], rounds: usize) {
    let entrants: Vec<_> = entrants.iter().filter(|entrant| entrant.has(Call::Select)).collect();
    let rows = [Keys::Random(64), Keys::Timestamps].map(|kind| {
        rows(&kind.name(), &kind.generate(STEPS, &mut Rng::with_seed(2)), &entrants, rounds)
    });
    print("Sliding window: remove, insert and select", &entrants, &rows.concat());
}

/// Doubles with ties, on multisets: log-normal latencies in ms, to the nearest ns.
pub fn rolling_median(entrants: &[Entrant], rounds: usize) {
    let mut rng = Rng::with_seed(3);
    let mut latency = || {
        let normal =
            (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (std::f64::consts::TAU * rng.f64()).cos();
        (normal.exp() * 1e6).round() / 1e6
    };
    // This is `fs_key_from_f64` for numbers that are not negative.
    let keys: Vec<u64> = (0..STEPS).map(|_| latency().to_bits() | 1 << 63).collect();
    let entrants: Vec<_> = entrants.iter().collect();
    print("Rolling median of doubles", &entrants, &rows("doubles", &keys, &entrants, rounds));
}
