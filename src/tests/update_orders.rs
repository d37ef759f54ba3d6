//! Tests that the order of updates does not make a set use much more memory than its keys need. The
//! orders include rising and falling runs anywhere in the set, short-lived outliers, and gradual
//! draining.

use super::support::distributions::DISTRIBUTIONS;
use super::{Rng, configs, default_config, set_of};
use crate::Set;

/// Asserts that the set uses at most 2.5 times the memory of a clone, which is as compact as
/// `shrink` would make it. Another 4 KiB allows for small sets.
fn assert_compact(set: &Set, case: std::fmt::Arguments<'_>) {
    let (used, needed) = (set.memory_usage(), set.clone().memory_usage());
    assert!(set.check() && 2 * used <= 5 * needed + 8192, "{used} bytes for {needed}: {case}");
}

/// Interleaved runs of keys, each of which rises or falls by up to `step` at a time.
struct Runs {
    /// The latest key of each run, and whether the run rises.
    cursors: Vec<(u64, bool)>,
    step: u64,
    /// Whether the runs take turns. Otherwise each key comes from a random run.
    round_robin: bool,
}

impl Runs {
    fn next(&mut self, time: usize, rng: &mut Rng) -> u64 {
        let count = self.cursors.len();
        let turn = if self.round_robin { time % count } else { rng.below(count as u64) as usize };
        let ((last, rises), step) = (&mut self.cursors[turn], 1 + rng.below(self.step));
        *last = if *rises { *last + step } else { *last - step };
        *last
    }
}

#[test]
fn runs_anywhere_stay_compact_with_or_without_outliers() {
    for seed in 0..240 {
        let rng = &mut Rng(seed);
        let mut pick = |choices: &[u64]| choices[rng.below(choices.len() as u64) as usize];
        let (count, step) = (pick(&[1, 2, 5, 16, 100, 1000]), pick(&[1, 1, 4, 300, 1 << 20]));
        let (rising, period) = (pick(&[0, 1, 2]), pick(&[3, 20, 50, 700, u64::MAX]));
        let (background, round_robin) = (pick(&[0, 0, 2, 500]), pick(&[0, 1]) == 1);
        let cursors =
            (0..count).map(|_| (rng.next() / 2 + (1 << 60), rng.below(2) < rising)).collect();
        let mut runs = Runs { cursors, step, round_robin };
        let outliers = [0, u64::MAX, rng.next(), rng.next()];

        let mut set = set_of(default_config(), (0..background).map(|_| rng.next()));
        for time in 0..100_000 {
            set.insert(runs.next(time, rng));
            if time as u64 % period == 1 {
                let outlier = if seed % 5 == 4 { rng.next() } else { outliers[seed as usize % 5] };
                assert!(set.insert(outlier) && set.remove(outlier));
            }
        }
        let case =
            format_args!("seed {seed}: {count} by {step}, {rising}/2 rising, period {period}");
        assert_compact(&set, case);
    }
}

/// Runs that are this close share leaves while they are short, so each ends up in several bitmaps
/// where one would do.
#[test]
fn close_interleaved_runs_stay_compact_at_every_size() {
    for (runs, spacing, step) in
        [(100, 5000, 5), (100, 2600, 1), (300, 3000, 5), (40, 20_000, 12), (100, 70_000, 100)]
    {
        let mut set = Set::new();
        for i in 0..510 {
            set.extend((0..runs).map(|run| spacing * run + step * i));
            let (used, needed) = (set.memory_usage(), set.clone().memory_usage());
            assert!(used <= needed * 5 / 2 + 4096 + set.len() as usize, "{used} for {needed}");
        }
    }
}

#[test]
fn a_set_that_drains_stays_compact() {
    let rng = &mut Rng(24);
    for config in [default_config(), configs(true)[0]] {
        for (distribution, in_order) in DISTRIBUTIONS
            .into_iter()
            .flat_map(|distribution| [(distribution, true), (distribution, false)])
        {
            let mut keys = distribution.keys(40_000, rng);
            let mut set = set_of(config, keys.iter().copied());
            // A plain set holds a repeated key only once, so it can be removed only once.
            let mut seen = std::collections::HashSet::new();
            keys.retain(|&key| seen.insert(key) || config.multi);
            if !in_order {
                rng.shuffle(&mut keys);
            }
            // Each pass removes an eighth of what is left.
            while keys.len() > 100 {
                let mut turn = (0..8).cycle();
                keys.retain(|&key| turn.next() != Some(0) || !set.remove(key));
                assert_compact(
                    &set,
                    format_args!("{} of {distribution:?}, {config:?}", keys.len()),
                );
            }
        }
    }
}
