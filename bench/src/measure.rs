//! One job, done by our builds and a peer in turn: a row of a table.

use std::time::Instant;

use crate::library::Library;
use crate::report::{median, number};

/// Does the job once, checks the result, and gives its seconds. Nothing, for one who cannot.
pub type Runner<'a> = Option<Box<dyn FnMut() -> f64 + 'a>>;

/// The seconds of `work`, without those of checking and dropping what it makes.
pub fn timed<T>(work: impl FnOnce() -> T, is_right: impl FnOnce(&T) -> bool) -> f64 {
    let start = Instant::now();
    let result = work();
    let seconds = start.elapsed().as_secs_f64();
    assert!(is_right(&result), "an answer is wrong");
    seconds
}

/// The median time of each runner times `scale`, and then the first's speed over each other.
pub fn heat(label: String, mut runners: Vec<Runner<'_>>, rounds: usize, scale: f64) -> Vec<String> {
    let mut times = vec![Vec::new(); runners.len()];
    for _ in 0..rounds {
        for (runner, times) in runners.iter_mut().zip(&mut times) {
            times.extend(runner.as_mut().map(|run| run() * scale));
        }
    }
    let medians: Vec<_> =
        times.into_iter().map(|all| (!all.is_empty()).then(|| median(all))).collect();
    let times = medians.iter().map(|time| time.map(number));
    let ratios = medians[1..].iter().map(|&time| Some(number(time? / medians[0]?) + "x"));
    [label].into_iter().chain(times.chain(ratios).map(Option::unwrap_or_default)).collect()
}

/// For the rows of `libraries`, of which a second is the released one, and then a `peer`.
pub fn header<'a>(unit: &'a str, libraries: &[&Library], peer: &'a str) -> Vec<&'a str> {
    match libraries.len() {
        1 => vec![unit, "fusionset", peer, "speed over that"],
        _ => vec![unit, "fusionset", "released", peer, "over released", "over the peer"],
    }
}
