//! Measures time and memory, and compares several implementations of one job.

use std::time::Instant;

use crate::report::{median, number};

/// The bytes that `malloc` has handed out, including its overhead.
pub fn malloc_bytes() -> usize {
    // SAFETY: the call takes no arguments and only reads the allocator's state.
    let info = unsafe { libc::mallinfo2() };
    info.uordblks + info.hblkhd
}

pub fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

/// Returns the seconds that `work` takes. Checking and dropping its result are not timed.
pub fn timed<T>(work: impl FnOnce() -> T, is_right: impl FnOnce(&T) -> bool) -> f64 {
    let start = Instant::now();
    let result = work();
    let seconds = start.elapsed().as_secs_f64();
    assert!(is_right(&result), "an answer is wrong");
    seconds
}

/// Does some work once, checks the result, and returns the seconds that the work took.
pub type Job<'a> = Box<dyn FnMut() -> f64 + 'a>;

/// Runs the jobs in turn for `rounds` rounds, and returns each job's median time multiplied by
/// `scale`.
pub fn median_times(mut jobs: Vec<Job<'_>>, rounds: usize, scale: f64) -> Vec<f64> {
    let mut times = vec![Vec::new(); jobs.len()];
    for _ in 0..rounds {
        for (job, times) in jobs.iter_mut().zip(&mut times) {
            times.push(job() * scale);
        }
    }
    times.into_iter().map(median).collect()
}

/// Returns a table row: `label`, the `medians`, and then the first one's speedup over each of the
/// others.
pub fn comparison_row(label: String, medians: &[f64]) -> Vec<String> {
    let times = medians.iter().copied().map(number);
    let speedups = medians[1..].iter().map(|time| number(time / medians[0]) + "x");
    [label].into_iter().chain(times).chain(speedups).collect()
}

/// Measures the jobs with [`median_times`], and returns their [`comparison_row`].
pub fn compare(label: String, jobs: Vec<Job<'_>>, rounds: usize, scale: f64) -> Vec<String> {
    comparison_row(label, &median_times(jobs, rounds, scale))
}

/// The header for rows from [`compare`] whose jobs are the current build, then the released build
/// if `builds` is 2, and then `peer`.
pub fn comparison_header<'a>(unit: &'a str, builds: usize, peer: &'a str) -> Vec<&'a str> {
    match builds {
        1 => vec![unit, "fusionset", peer, "speedup"],
        _ => vec![unit, "fusionset", "released", peer, "over released", "over the peer"],
    }
}
