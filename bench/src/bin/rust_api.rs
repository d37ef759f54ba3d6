//! Times short queries through the Rust API's iterators, and compares them with `BTreeSet`.

use std::collections::BTreeSet;
use std::hint::black_box;
use std::time::Instant;

use fusionset::Set;

#[allow(dead_code)]
#[path = "../report.rs"]
mod report;

const KEYS: usize = 1_000_000;
const QUERIES: usize = 200_000;
const ROUNDS: usize = 15;

/// Returns the mean nanoseconds per call over `queries`, and the sum of the answers.
fn time(queries: &[u64], call: impl Fn(u64) -> Option<u64>) -> (f64, u64) {
    let start = Instant::now();
    let answers = queries.iter().filter_map(|&query| call(black_box(query)));
    let sum = answers.fold(0, u64::wrapping_add);
    (start.elapsed().as_nanos() as f64 / queries.len() as f64, sum)
}

fn row(
    name: &str,
    queries: &[u64],
    ours: impl Fn(u64) -> Option<u64>,
    theirs: impl Fn(u64) -> Option<u64>,
) -> Vec<String> {
    let rounds = [(); ROUNDS].map(|()| {
        let (us, them) = (time(queries, &ours), time(queries, &theirs));
        assert_eq!(us.1, them.1, "{name}: the answers differ");
        [us.0, them.0]
    });
    let median = |side: usize| report::number(report::median(rounds.map(|round| round[side])));
    vec![name.into(), median(0), median(1)]
}

fn main() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut draw = |count| (0..count).map(|_| rng.u64(..)).collect::<Vec<_>>();
    let (keys, queries) = (draw(KEYS), &draw(QUERIES));
    let (mut ours, mut theirs) = (Set::new(), BTreeSet::new());
    keys.iter().for_each(|&key| _ = ours.insert(key));
    keys.iter().for_each(|&key| _ = theirs.insert(key));

    let their_next = |key| theirs.range(key..).next().copied();
    let sum_of_ten = |keys: &mut dyn Iterator<Item = u64>| keys.take(10).reduce(u64::wrapping_add);
    let rows = [
        row("`succ(k)`", queries, |key| ours.succ(key), their_next),
        row("`range(k..).next()`", queries, |key| ours.range(key..).next(), their_next),
        row(
            "`range(k..).take(10)`",
            queries,
            |key| sum_of_ten(&mut ours.range(key..)),
            |key| sum_of_ten(&mut theirs.range(key..).copied()),
        ),
        row("`iter().max()`", queries, |_| ours.iter().max(), |_| theirs.iter().max().copied()),
    ];
    report::table("The Rust API", &["ns per call", "`Set`", "`BTreeSet`"], &rows);
}
