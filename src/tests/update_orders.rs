//! Keys that rise or fall anywhere in a set, outliers that pass, and sets that drain: none may
//! leave much more memory in use than the same keys need.

use super::support::distributions::SHAPES;
use super::{Rng, configs, default_config, set_of};
use crate::Set;

/// What `shrink` leaves, times two and a half. A few nodes more make up for small sets.
fn assert_compact(set: &Set, order: std::fmt::Arguments<'_>) {
    let (held, needed) = (set.memory_usage(), set.clone().memory_usage());
    assert!(set.check() && 2 * held <= 5 * needed + 8192, "{held} bytes for {needed}: {order}");
}

/// Runs that start at random places, of which each rises or falls by up to `step`.
struct Streams {
    heads: Vec<(u64, bool)>,
    step: u64,
    in_turn: bool,
}

impl Streams {
    fn next(&mut self, time: usize, rng: &mut Rng) -> u64 {
        let count = self.heads.len();
        let turn = if self.in_turn { time % count } else { rng.below(count as u64) as usize };
        let ((head, rises), step) = (&mut self.heads[turn], 1 + rng.below(self.step));
        *head = if *rises { *head + step } else { *head - step };
        *head
    }
}

#[test]
fn runs_anywhere_stay_compact_with_or_without_outliers() {
    for seed in 0..240 {
        let rng = &mut Rng(seed);
        let mut pick = |choices: &[u64]| choices[rng.below(choices.len() as u64) as usize];
        let (count, step) = (pick(&[1, 2, 5, 16, 100, 1000]), pick(&[1, 1, 4, 300, 1 << 20]));
        let (rising, period) = (pick(&[0, 1, 2]), pick(&[3, 20, 50, 700, u64::MAX]));
        let (background, in_turn) = (pick(&[0, 0, 2, 500]), pick(&[0, 1]) == 1);
        let heads =
            (0..count).map(|_| (rng.next() / 2 + (1 << 60), rng.below(2) < rising)).collect();
        let mut streams = Streams { heads, step, in_turn };
        let outliers = [0, u64::MAX, rng.next(), rng.next()];

        let mut set = set_of(default_config(), (0..background).map(|_| rng.next()));
        for time in 0..100_000 {
            set.insert(streams.next(time, rng));
            if time as u64 % period == 1 {
                let outlier = if seed % 5 == 4 { rng.next() } else { outliers[seed as usize % 5] };
                assert!(set.insert(outlier) && set.remove(outlier));
            }
        }
        let order =
            format_args!("seed {seed}: {count} by {step}, {rising}/2 rising, period {period}");
        assert_compact(&set, order);
    }
}

#[test]
fn a_set_that_drains_stays_compact() {
    let rng = &mut Rng(24);
    for config in [default_config(), configs(true)[0]] {
        for (shape, in_order) in
            SHAPES.into_iter().flat_map(|shape| [(shape, true), (shape, false)])
        {
            let mut keys = shape.keys(40_000, rng);
            let mut set = set_of(config, keys.iter().copied());
            // A key that came twice to a set leaves only once.
            let mut seen = std::collections::HashSet::new();
            keys.retain(|&key| seen.insert(key) || config.multi);
            if !in_order {
                rng.shuffle(&mut keys);
            }
            // Each pass removes an eighth of what is left.
            while keys.len() > 100 {
                let mut turn = (0..8).cycle();
                keys.retain(|&key| turn.next() != Some(0) || !set.remove(key));
                assert_compact(&set, format_args!("{} of {shape:?}, {config:?}", keys.len()));
            }
        }
    }
}
