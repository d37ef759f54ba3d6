//! The `pauses` suite, which finds the slowest single updates while a set is filled and emptied.

use crate::report::{number, progress, table};
use crate::set::Candidate;
use crate::workload::{Distribution, Workload};

/// Each call is timed by itself, so every figure includes a reading of the clock.
pub fn run(candidates: &[Candidate], n: usize) {
    let workload = Workload::new(&Distribution::Random(64), n, false);
    let pass = &workload.passes[0];
    let row = |candidate: &Candidate| {
        progress(&format!("pauses: {}", candidate.name));
        let (mut set, mut row) = ((candidate.create)(), vec![candidate.name.to_string()]);
        for phase in [&pass[0], &pass[pass.len() - 1]] {
            let time = |(&key, &expected)| {
                let mut answer = [0];
                let seconds = set.run(phase.call, &[key], &mut answer, false);
                assert_eq!(answer, [expected], "{} is wrong", candidate.name);
                1e6 * seconds
            };
            let mut times: Vec<f64> = phase.input.iter().zip(&phase.expected).map(time).collect();
            times.sort_unstable_by(f64::total_cmp);
            row.extend(
                [0.5, 0.9999, 1.0].map(|q| number(times[(q * (times.len() - 1) as f64) as usize])),
            );
        }
        row
    };
    let header = ["microseconds", "insert p50", "p99.99", "max", "remove p50", "p99.99", "max"];
    let title = format!("Single updates, growing to {n} random 64-bit keys and removing them");
    table(&title, &header, &candidates.iter().map(row).collect::<Vec<_>>());
}
