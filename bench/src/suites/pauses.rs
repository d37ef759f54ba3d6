//! The slowest single updates, while a set grows and then drains.

use crate::report::{number, progress, table};
use crate::set::Entrant;
use crate::workload::{Keys, Workload};

/// Each call is timed by itself, so every figure includes a reading of the clock.
pub fn run(entrants: &[Entrant], n: usize) {
    let workload = Workload::new(&Keys::Random(64), n, false);
    let life = &workload.lives[0];
    let row = |entrant: &Entrant| {
        progress(&format!("pauses: {}", entrant.name));
        let (mut set, mut row) = ((entrant.create)(), vec![entrant.name.to_string()]);
        for step in [&life[0], &life[life.len() - 1]] {
            let time = |(&key, &expected)| {
                let mut answer = [0];
                let seconds = set.run(step.call, &[key], &mut answer, false);
                assert_eq!(answer, [expected], "{} is wrong", entrant.name);
                1e6 * seconds
            };
            let mut times: Vec<f64> = step.input.iter().zip(&step.expected).map(time).collect();
            times.sort_unstable_by(f64::total_cmp);
            row.extend(
                [0.5, 0.9999, 1.0].map(|q| number(times[(q * (times.len() - 1) as f64) as usize])),
            );
        }
        row
    };
    let header = ["microseconds", "insert p50", "p99.99", "max", "remove p50", "p99.99", "max"];
    let title = format!("Single updates, growing to {n} random 64-bit keys and draining");
    table(&title, &header, &entrants.iter().map(row).collect::<Vec<_>>());
}
