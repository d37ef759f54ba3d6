//! Runs the short C programs in `examples`, and checks their output.

use std::process::Command;

use fusionset::{RoaringFormat, Set};

use crate::support::*;

fn build_example(example: &str, temp_dir: &TempDir) -> Command {
    let (source, program) = (in_checkout(format!("examples/{example}.c")), temp_dir.join(example));
    build_program(Language::C99, &[source], Linkage::Shared, &program);
    Command::new(program)
}

fn assert_prints(example: &str, lines: &[&str]) {
    assert_eq!(build_example(example, &TempDir::new()).run().lines().collect::<Vec<_>>(), lines);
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
            "the top three:",
            "  1. green, 920",
            "  1. red, 920",
            "  3. blue, 750",
            "around pink:",
            "  3. blue, 750",
            "  4. pink, 700",
            "  5. gold, 610",
            "pink gains 50; gold's best game is now 990; blue's 500 is not a best",
            "page 1:",
            "  1. gold, 990",
            "  2. green, 920",
            "  2. red, 920",
            "  4. pink, 750",
            "page 2:",
            "  4. blue, 750",
            "  6. grey, 400",
            "the best three go through, and 3 are out",
        ],
    );
}

#[test]
fn shared_leaderboard() {
    let (temp_dir, working_dir) = (TempDir::new(), TempDir::new());
    let output = build_example("shared_leaderboard", &temp_dir).current_dir(&*working_dir).run();
    assert_eq!(
        output.lines().collect::<Vec<_>>(),
        [
            "every snapshot that was read had 1000000 points",
            "so has the last save, which member 3959 leads with 738",
        ]
    );
    assert_eq!(working_dir.read_dir().unwrap().count(), 0, "the example left a file behind");
}

#[test]
fn timer_queue() {
    let firings = [(0, 20), (1, 30), (0, 40), (1, 60), (0, 60)];
    let lines = firings.map(|(timer, time)| format!("timer {timer} fires at {time}"));
    assert_prints("timer_queue", &lines.each_ref().map(String::as_str));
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

#[test]
fn order_book() {
    assert_prints(
        "order_book",
        &[
            "4 prices, from the best: 500 at 1001; 700 at 1002; 2000000 at 1005; 2001200 below 1010",
            "bought 1000 at up to 1002",
            "3 prices, from the best: 200 at 1002; 2000000 at 1005; 70 at 1020; 2000200 below 1010",
        ],
    );
}

#[test]
fn row_numbers() {
    let (temp_dir, deleted) = (TempDir::new(), Set::from_iter((1000..100_000).chain([3])));
    let (example, working_dir) = (build_example("row_numbers", &temp_dir), TempDir::new());
    let assert_converts = |arguments: &[&str]| {
        let mut command = Command::new(example.get_program());
        let output = command.current_dir(&*working_dir).args(arguments).args(["3", "100000"]).run();
        assert_eq!(
            output.lines().collect::<Vec<_>>(),
            [
                "99001 rows are deleted",
                "row 3 is deleted; number 3 is stored as row 4",
                "row 100000 is now number 999; number 100000 is stored as row 199001",
            ]
        );
    };
    let frozen = temp_dir.join("frozen");
    for (format, bits) in [(RoaringFormat::Bits32, "32"), (RoaringFormat::Bits64, "64")] {
        let bitmap = temp_dir.write("deleted", deleted.to_roaring(format).unwrap());
        let [bitmap, frozen] = [&bitmap, &frozen].map(|path| path.to_str().unwrap());
        assert_converts(&[bitmap, bits]);
        assert_converts(&["-o", frozen, bitmap, bits]);
        assert_converts(&[frozen, "frozen"]);
    }
    assert_eq!(working_dir.read_dir().unwrap().count(), 0, "the example left a file behind");
}
