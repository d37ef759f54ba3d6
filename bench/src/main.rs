//! Benchmarks the shipped `libfusionset` against other libraries, and checks every answer.
//!
//! A *peer* is one of those other libraries. A *candidate* is anything that gets measured: a peer,
//! or one build and configuration of fusionset. A *suite* is one benchmark, chosen on the command
//! line.

mod builds;
mod chart;
mod key_file;
mod library;
mod map;
mod measure;
mod peers;
mod report;
mod set;
mod suites;
#[path = "../../src/tests/support/update_sequences.rs"]
mod update_sequences;
mod workload;

use std::path::PathBuf;

use builds::Builds;
use map::MapCandidate;
use report::fail;
use set::{Call, Candidate, Role};
use suites::{
    algebra, batches, bulk, calls, groups, maps, orders, pauses, ranges, real_sets, replays,
    sampling, small, window,
};
use workload::{Distribution, Workload};

const USAGE: &str = "usage: fusionset-bench --library PATH [OPTION...] [SUITE]

Suites
  calls     each update and query (the default)
  multi     the same calls on multisets
  orders    updates in rising, falling and other non-random orders
  groups    rank of a present key among groups of consecutive keys, against random keys
  small     the memory of sets with 1 to 100 keys
  latency   queries that each depend on the previous answer
  scaling   the calls from 100 keys up to --n, and their chart
  window    a sliding window of remove, insert and select
  median    a rolling median of doubles, on multisets
  pauses    the slowest single updates
  replays   the same for each kind of node, without the noise of the machine and the allocator
  bulk      sorted load, scan, serialize and deserialize
  batches   queries and updates of 1,000 keys a call, against single calls
  algebra   union, intersection and differences, as a new set and in place
  real      the same operations as a new set, on the sets in the folder of --sets
  changes   in-place algebra between a large set and a set of ten keys
  ranges    inserting ranges of consecutive ids
  roaring   reading and writing Roaring bitmaps
  sampling  weighted sampling with updates, against a Fenwick tree
  maps      put, get, rank and select, against JudyL and absl::btree_map
  boards    a leaderboard with n / 10 scores, and one where all are tied
  trie      each branch of the predecessor trie, on keys of 16, 32 and 64 bits

Options
  --released PATH  an earlier build of the library, to measure as well
  --keys K         random64, mixed, random32, timestamps, dense, groups, repeats, or a file of
                   integers; may be given more than once
  --sets FOLDER    the data of real: the folder, or each subfolder, is a data set of .roaring files
                   in the portable 32-bit format, and each set is combined with the next by name
  --n N            how many keys to draw (1e6)
  --rounds R       interleaved rounds (5; always 1 where a round has 10^8 inserts)
  --only A,B       only these candidates, named as in the tables
  --chart PATH     where scaling writes its SVG";

struct Options {
    library: PathBuf,
    released: Option<PathBuf>,
    distributions: Vec<Distribution>,
    real_sets: Option<PathBuf>,
    n: usize,
    rounds: usize,
    only: Option<String>,
    chart: Option<PathBuf>,
    suite: String,
}

fn parse_options() -> Result<Options, pico_args::Error> {
    let mut args = pico_args::Arguments::from_env();
    let distributions: Vec<String> = args.values_from_str("--keys")?;
    let options = Options {
        library: args.value_from_str("--library")?,
        released: args.opt_value_from_str("--released")?,
        distributions: if distributions.is_empty() {
            Distribution::GENERATED.into()
        } else {
            distributions.iter().map(|name| Distribution::parse(name)).collect()
        },
        real_sets: args.opt_value_from_str("--sets")?,
        n: args.opt_value_from_str("--n")?.unwrap_or(1e6f64) as usize,
        rounds: args.opt_value_from_str("--rounds")?.unwrap_or(5),
        only: args.opt_value_from_str("--only")?,
        chart: args.opt_value_from_str("--chart")?,
        suite: args.opt_free_from_str()?.unwrap_or("calls".into()),
    };
    if !args.finish().is_empty() || options.n == 0 || options.rounds == 0 {
        fail(USAGE);
    }
    Ok(options)
}

impl Options {
    /// Keeps the candidates that `--only` names, or all of them if it was not given.
    fn chosen(&self, candidates: Vec<Candidate>) -> Vec<Candidate> {
        self.chosen_by(candidates, |candidate| candidate.name)
    }

    fn chosen_by<T>(&self, mut candidates: Vec<T>, name_of: fn(&T) -> &str) -> Vec<T> {
        candidates.retain(|candidate| {
            self.only
                .as_ref()
                .is_none_or(|only| only.split(',').any(|name| name == name_of(candidate)))
        });
        if candidates.is_empty() {
            fail("--only names no candidate");
        }
        candidates
    }

    /// Measures one workload, and prints the table of `calls`.
    fn run_calls(
        &self,
        candidates: &[Candidate],
        distribution: &Distribution,
        n: usize,
        calls: &[Call],
    ) -> Vec<calls::Measurement> {
        let (multi, dependent) = (self.suite == "multi", self.suite == "latency");
        let workload = Workload::new(distribution, n, multi).removing_at_most(1_000_000);
        // With 10^8 inserts or more, a single round takes minutes.
        let rounds = if n * candidates.len() >= 100_000_000 { 1 } else { self.rounds };
        let results = calls::measure(candidates, &workload, rounds, dependent);
        let mode = match () {
            () if multi => ", multisets",
            () if dependent => ", dependent queries",
            () => "",
        };
        calls::print(
            &format!("{}, n = {}{mode}", distribution.name(), workload.len),
            &results,
            calls,
        );
        results
    }

    fn run_calls_on_each_distribution(&self, candidates: Vec<Candidate>, calls: &[Call]) {
        let candidates = self.chosen(candidates);
        for distribution in &self.distributions {
            self.run_calls(&candidates, distribution, self.n, calls);
        }
    }

    fn scaling(&self, candidates: &[Candidate]) {
        let measure_size = |exponent| {
            let mut results = self.run_calls(
                candidates,
                &Distribution::Random(64),
                10usize.pow(exponent),
                &Call::ALL,
            );
            results.retain(|result| result.role != Role::Released);
            (exponent, results)
        };
        let sizes: Vec<_> = (2..=self.n.ilog10().max(3)).map(measure_size).collect();
        if let Some(path) = &self.chart {
            calls::chart(&sizes).save(path);
        }
    }

    /// Prints a table for each of `score_counts`: `None` for maps, or the number of distinct scores
    /// for boards.
    fn maps_or_boards(&self, candidates: Vec<MapCandidate>, score_counts: &[Option<u64>]) {
        let candidates = self.chosen_by(candidates, |candidate| candidate.name);
        for distribution in &self.distributions {
            for &score_count in score_counts {
                maps::run(&candidates, distribution, self.n, score_count, self.rounds);
            }
        }
    }

    fn trie(&self, builds: &Builds) {
        for bits in [16, 32, 64] {
            let (candidates, n) = (self.chosen(builds.tries(bits)), self.n.min(1 << bits.min(40)));
            self.run_calls(
                &candidates,
                &Distribution::Random(bits),
                n,
                &[Call::Insert, Call::Pred, Call::Remove],
            );
        }
    }
}

fn main() {
    let options = parse_options().unwrap_or_else(|error| fail(&format!("{error}\n\n{USAGE}")));
    let builds = Builds::load(&options.library, options.released.as_deref());
    let (n, rounds) = (options.n, options.rounds);
    let sets = || options.chosen(builds.sets());
    let libraries = builds.libraries();
    eprintln!("fusionset uses {}", libraries[0].isa);
    match options.suite.as_str() {
        "calls" => options.run_calls_on_each_distribution(builds.sets_and_variants(), &Call::ALL),
        "multi" => options.run_calls_on_each_distribution(builds.multisets(), &Call::ALL),
        "orders" => orders::run(&options.chosen(builds.sets_and_judy()), n, rounds),
        "groups" => groups::run(&sets(), n, rounds),
        "small" => small::run(&sets()),
        "latency" => options.run_calls_on_each_distribution(
            builds.sets(),
            &[Call::Pred, Call::Rank, Call::RankPresent, Call::Select],
        ),
        "scaling" => options.scaling(&sets()),
        "window" => window::sets(&sets(), rounds),
        "median" => window::rolling_median(&options.chosen(builds.multisets()), rounds),
        "pauses" => pauses::run(&sets(), n),
        "replays" => replays::run(libraries[0], n, rounds),
        "bulk" => bulk::run(&libraries, &options.distributions, n, rounds),
        "batches" => batches::run(&libraries, n, rounds),
        "algebra" => algebra::run(&libraries, &options.distributions, n, rounds),
        "real" => real_sets::run(&libraries, options.real_sets.as_deref(), rounds),
        "changes" => algebra::small_changes(libraries[0], &options.distributions, n, rounds),
        "ranges" => ranges::run(&libraries, n, rounds),
        "roaring" => ranges::roaring(libraries[0], &options.distributions, n, rounds),
        "sampling" => sampling::run(libraries[0], n, rounds),
        "maps" => options.maps_or_boards(builds.maps(), &[None]),
        "boards" => {
            options.maps_or_boards(builds.boards(), &[Some(n.div_ceil(10) as u64), Some(1)])
        }
        "trie" => options.trie(&builds),
        _ => fail(USAGE),
    }
}
