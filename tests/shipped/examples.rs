//! The short C programs in `examples`.

use std::process::Command;

use crate::support::*;

fn assert_prints(example: &str, lines: &[&str]) {
    let scratch = Scratch::new();
    let (source, program) = (in_checkout(format!("examples/{example}.c")), scratch.join(example));
    build_program(Language::C99, &[source], Linkage::Shared, &program);
    assert_eq!(Command::new(program).run().lines().collect::<Vec<_>>(), lines);
}

#[test]
fn rolling_percentile() {
    assert_prints(
        "rolling_percentile",
        &[
            "median 1.5, p90 8.25",
            "median 3, p90 8.25",
            "median 3, p90 40",
            "median 3, p90 40",
            "median 3, p90 40",
        ],
    );
}

#[test]
fn leaderboard() {
    assert_prints(
        "leaderboard",
        &[
            "red: place 1 (tied)",
            "blue: place 3",
            "green: place 1 (tied)",
            "gold: place 4",
            "gold scores 990",
            "red: place 2 (tied)",
            "blue: place 4",
            "green: place 2 (tied)",
            "gold: place 1",
        ],
    );
}

#[test]
fn id_allocator() {
    assert_prints(
        "id_allocator",
        &[
            "ids 1 to 1000 are taken; releasing 7, and 500 to 501",
            "took 7",
            "took 500",
            "took 501",
            "took 1001",
        ],
    );
}
