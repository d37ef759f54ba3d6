//! How much memory sets hold.

use super::support::distributions::{SHAPES, Shape};
use super::{Rng, all_configs, configs, default_config, set_of};
use crate::Set;

fn bytes_per_key(set: &Set) -> f64 {
    set.memory_usage() as f64 / set.len() as f64
}

#[test]
fn memory_follows_the_keys_down() {
    let mut keys = Shape::Bits(64).keys(2_000_000, &mut Rng(9));
    let mut set = set_of(default_config(), keys.iter().copied());
    let peak = set.memory_usage();
    set.remove_many(&keys.split_off(20_000));
    assert!(set.check());
    assert!(set.memory_usage() < peak / 20, "{} of {peak}", set.memory_usage());
}

#[test]
fn memory_follows_a_subtraction_from_bitmaps() {
    let mut set = set_of(default_config(), 0..500_000);
    let peak = set.memory_usage();
    set.subtract(&(0..500_000).filter(|key| key % 2000 != 0).collect()).unwrap();
    assert!(set.check() && set.len() == 250);
    assert!(set.memory_usage() < peak / 4, "{} of {peak}", set.memory_usage());
}

#[test]
fn space_stays_linear_for_every_shape() {
    let mut rng = Rng(10);
    for config in all_configs() {
        for shape in SHAPES {
            let mut keys = shape.keys(10_000, &mut rng);
            let mut set = set_of(config, keys.iter().copied());
            rng.shuffle(&mut keys);
            for part in keys.chunks(2450) {
                // The least that leaves and their parents may hold, at the size of the largest.
                let limit = if config.fusion { 180 } else { 80 };
                assert!(
                    set.memory_usage() as u64 <= limit * set.len() + 4096,
                    "{shape:?} {config:?}"
                );
                set.remove_many(part);
            }
        }
    }
}

#[test]
fn a_few_keys_take_512_bytes_at_most() {
    // The C library adds a handle of the size of a `Set`.
    let is_small = |set: &Set| set.memory_usage() + size_of::<Set>() <= 512;
    let mut rng = Rng(11);
    for config in all_configs() {
        for shape in SHAPES {
            let mut keys = shape.keys(300, &mut rng);
            assert!(is_small(&set_of(config, keys[..8].iter().copied())));
            let mut set = set_of(config, keys.iter().copied());
            rng.shuffle(&mut keys);
            set.remove_many(&keys[8..]);
            assert!(is_small(&set), "{} bytes, {config:?}", set.memory_usage());
        }
    }
}

#[test]
fn rising_and_falling_keys_leave_full_leaves() {
    for config in all_configs() {
        for step in [1, 300, 1 << 20] {
            for shape in [Shape::Rising(step), Shape::Falling(step)] {
                let count = match config.fusion || config.multi {
                    true => 30_000,
                    // With so few bitmaps one chunk is a quarter of the set, which tips it over.
                    false if step == 1 && cfg!(target_pointer_width = "32") => 3_000_000,
                    false => 300_000,
                };
                let set = set_of(config, shape.keys(count, &mut Rng(12)));
                let waste = bytes_per_key(&set) / bytes_per_key(&set.clone());
                // A split leaves a leaf an eighth short, and a parent two children.
                assert!(
                    waste < if config.fusion { 1.35 } else { 1.2 },
                    "{waste} for {shape:?}, {config:?}"
                );
            }
        }
    }
}

#[test]
fn random_keys_are_packed() {
    for (shape, limit) in [(Shape::Bits(64), 11.0), (Shape::Bits(32), 6.0), (Shape::Bits(22), 1.2)]
    {
        let set = set_of(default_config(), shape.keys(1_000_000, &mut Rng(13)));
        assert!(bytes_per_key(&set) <= limit, "{} for {shape:?}", bytes_per_key(&set));
    }
}

#[test]
fn an_outlier_that_comes_and_goes_changes_nothing_for_long() {
    for config in configs(false) {
        for (step, outlier) in
            [1, 100].into_iter().flat_map(|s| [0, 1 << 41, u64::MAX].map(|o| (s, o)))
        {
            // Two clusters of full leaves, with the outlier before, between or after them.
            let keys = (0..2 * 5120).map(|i| (1 << 40 << (i / 5120 * 2)) + i * step);
            let mut set = set_of(config, keys).clone();
            let mut toggle = || {
                assert!(set.insert(outlier));
                let with = set.raw.nodes();
                assert!(set.remove(outlier) && set.check());
                (with, set.raw.nodes())
            };
            toggle();
            let (settled, _) = toggle();
            assert!((0..20).all(|_| toggle() == (settled, settled)), "{config:?}");
        }
    }
}

#[test]
fn a_few_keys_that_come_and_go_at_the_end_of_a_bitmap_split_it_once() {
    let mut set = set_of(default_config(), 0..2560);
    for _ in 0..3 {
        assert!((2560..2570).all(|key| set.insert(key)));
        assert!((2550..2570).rev().all(|key| set.remove(key)));
        assert_eq!(set.raw.nodes(), 3);
        set.extend(2550..2560);
    }
}

#[test]
fn copies_take_no_room() {
    for config in configs(true) {
        let set = set_of(config, (0..200_000).map(|i| i * 37 % 100));
        assert!(set.memory_usage() < 10_000 && set.count(42) == 2000, "{}", set.memory_usage());
    }
}
