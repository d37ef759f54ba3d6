//! Races the shipped `libfusionset` against its peers, and checks every answer.

mod builds;
mod chart;
mod key_file;
mod library;
mod measure;
mod peers;
mod report;
mod set;
mod suites;
mod workload;

use std::path::PathBuf;

use builds::Field;
use set::{Call, Entrant, Role};
use suites::{
    algebra, bulk, calls as race, maps as tables, orders, pauses, ranges, sampling, small, window,
};
use workload::{Keys, Workload};

const USAGE: &str = "usage: fusionset-bench --library PATH [OPTION...] [SUITE]

Suites
  calls     each update and query (the default)
  multi     the same on multisets
  orders    keys that rise or fall in many places, passing outliers, and draining
  small     the bytes that sets of a few keys take
  latency   queries that each wait for the last answer
  scaling   the calls from 100 keys up to --n, and their chart
  window    a sliding window of remove, insert and select
  median    a rolling median of doubles, on multisets
  pauses    the slowest single updates
  bulk      sorted load, scan, serialize and deserialize
  algebra   two sets made one, as a new set and in place
  changes   ten keys added, subtracted or toggled in place
  ranges    reserving ids
  roaring   reading and writing Roaring bitmaps
  sampling  weighted sampling with updates, beside a Fenwick tree
  maps      put, get, rank and select, beside JudyL and absl::btree_map
  boards    a leaderboard with n / 10 scores, and one where all are tied
  trie      the predecessor trie, on keys of 16, 32 and 64 bits

Options
  --released PATH  an earlier build of the library, to race too
  --keys K         random64, mixed, random32, timestamps, dense, repeats, or a file of integers;
                   may repeat
  --n N            how many keys to draw (1e6)
  --rounds R       interleaved rounds (5; always 1 where a round has 10^8 inserts)
  --only A,B       only these entrants, named as in the tables
  --chart PATH     where scaling writes its SVG";

fn fail(message: &str) -> ! {
    eprintln!("{message}");
    std::process::exit(2)
}

struct Options {
    library: PathBuf,
    released: Option<PathBuf>,
    kinds: Vec<Keys>,
    n: usize,
    rounds: usize,
    only: Option<String>,
    chart: Option<PathBuf>,
    suite: String,
}

fn parse_options() -> Result<Options, pico_args::Error> {
    let mut args = pico_args::Arguments::from_env();
    let kinds: Vec<String> = args.values_from_str("--keys")?;
    let options = Options {
        library: args.value_from_str("--library")?,
        released: args.opt_value_from_str("--released")?,
        kinds: if kinds.is_empty() {
            Keys::GENERATED.into()
        } else {
            kinds.iter().map(|name| Keys::parse(name)).collect()
        },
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
    /// Those of `entrants` that `--only` allows.
    fn chosen(&self, entrants: Vec<Entrant>) -> Vec<Entrant> {
        self.chosen_by(entrants, |entrant| entrant.name)
    }

    fn chosen_by<T>(&self, mut entrants: Vec<T>, name_of: fn(&T) -> &str) -> Vec<T> {
        entrants.retain(|entrant| {
            self.only
                .as_ref()
                .is_none_or(|only| only.split(',').any(|name| name == name_of(entrant)))
        });
        if entrants.is_empty() {
            fail("--only names no entrant");
        }
        entrants
    }

    fn race(
        &self,
        entrants: &[Entrant],
        kind: &Keys,
        n: usize,
        calls: &[Call],
    ) -> Vec<race::Score> {
        let (multi, dependent) = (self.suite == "multi", self.suite == "latency");
        let workload = Workload::new(kind, n, multi).removing_at_most(1_000_000);
        // From there up, one round takes minutes.
        let rounds = if n * entrants.len() >= 100_000_000 { 1 } else { self.rounds };
        let scores = race::race(entrants, &workload, rounds, dependent);
        let mode = match () {
            () if multi => ", multisets",
            () if dependent => ", dependent queries",
            () => "",
        };
        race::print(&format!("{}, n = {}{mode}", kind.name(), workload.len), &scores, calls);
        scores
    }

    fn race_all(&self, entrants: Vec<Entrant>, calls: &[Call]) {
        let entrants = self.chosen(entrants);
        for kind in &self.kinds {
            self.race(&entrants, kind, self.n, calls);
        }
    }

    fn scaling(&self, entrants: &[Entrant]) {
        let race = |exponent| {
            let mut scores =
                self.race(entrants, &Keys::Random(64), 10usize.pow(exponent), &Call::ALL);
            scores.retain(|score| score.role != Role::Released);
            (exponent, scores)
        };
        let sizes: Vec<_> = (2..=self.n.ilog10().max(3)).map(race).collect();
        if let Some(path) = &self.chart {
            std::fs::write(path, chart::draw(&sizes))
                .unwrap_or_else(|error| fail(&format!("{}: {error}", path.display())));
        }
    }

    /// `scores` is nothing for maps.
    fn tables(&self, entrants: Vec<tables::Entrant>, scores: &[Option<u64>]) {
        let entrants = self.chosen_by(entrants, |entrant| entrant.name);
        for kind in &self.kinds {
            for &scores in scores {
                tables::run(&entrants, kind, self.n, scores, self.rounds);
            }
        }
    }

    fn trie(&self, field: &Field) {
        for bits in [16, 32, 64] {
            let (entrants, n) = (self.chosen(field.tries(bits)), self.n.min(1 << bits.min(40)));
            self.race(&entrants, &Keys::Random(bits), n, &[Call::Insert, Call::Pred, Call::Remove]);
        }
    }
}

fn main() {
    let options = parse_options().unwrap_or_else(|error| fail(&format!("{error}\n\n{USAGE}")));
    let field = Field::load(&options.library, options.released.as_deref());
    let (n, rounds) = (options.n, options.rounds);
    let sets = || options.chosen(field.sets());
    let libraries = field.libraries();
    eprintln!("fusionset uses {}", libraries[0].isa);
    match options.suite.as_str() {
        "calls" => options.race_all(field.sets_and_variants(), &Call::ALL),
        "multi" => options.race_all(field.multisets(), &Call::ALL),
        "orders" => orders::run(&options.chosen(field.beside_judy()), n, rounds),
        "small" => small::run(&sets()),
        "latency" => {
            options.race_all(field.sets(), &[Call::Pred, Call::Rank, Call::Member, Call::Select])
        }
        "scaling" => options.scaling(&sets()),
        "window" => window::sets(&sets(), rounds),
        "median" => window::rolling_median(&options.chosen(field.multisets()), rounds),
        "pauses" => pauses::run(&sets(), n),
        "bulk" => bulk::run(&libraries, &options.kinds, n, rounds),
        "algebra" => algebra::large(&libraries, &options.kinds, n, rounds),
        "changes" => algebra::small(libraries[0], &options.kinds, n, rounds),
        "ranges" => ranges::run(&libraries, n, rounds),
        "roaring" => ranges::roaring(libraries[0], &options.kinds, n, rounds),
        "sampling" => sampling::run(libraries[0], n, rounds),
        "maps" => options.tables(field.maps(), &[None]),
        "boards" => options.tables(field.boards(), &[Some(n.div_ceil(10) as u64), Some(1)]),
        "trie" => options.trie(&field),
        _ => fail(USAGE),
    }
}
