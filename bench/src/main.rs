//! Races the shipped `libfusionset` against its peers, and checks every answer.

mod bulk;
mod chart;
mod key_file;
mod library;
mod pauses;
mod peers;
mod race;
mod report;
mod subject;
mod window;
mod workload;

use std::path::PathBuf;

use library::{FUSION, Library};
use subject::{Call, Entrant, Role};
use workload::{Keys, Workload};

const USAGE: &str = "usage: fusionset-bench --library PATH [OPTION...] [SUITE]

Suites
  calls     insert, pred, rank, select and remove (the default)
  latency   queries that each wait for the last answer
  scaling   the calls from 10^3 keys up to --n, and their chart
  window    a sliding window of remove, insert and select
  median    a rolling median of doubles, on multisets
  pauses    the slowest single updates
  bulk      sorted load, scan, serialize and deserialize
  trie      the predecessor trie, on keys of 16, 32 and 64 bits

Options
  --keys K      random64, random32, timestamps, dense, or a file of integers; may repeat
  --n N         how many keys to draw (1e6)
  --rounds R    interleaved rounds (5; always 1 from 10^7 keys up)
  --only A,B    only these entrants, named as in the tables
  --chart PATH  where scaling writes its SVG";

fn fail(message: &str) -> ! {
    eprintln!("{message}");
    std::process::exit(2)
}

struct Options {
    library: PathBuf,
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
    /// The library as users get it, on narrower instruction sets, with fusion nodes; then the peers.
    fn entrants(&self, library: &'static Library) -> Vec<Entrant> {
        let ours = |name, library: &'static Library, flags| {
            Entrant::new(name, Role::Ours, move || library.set(flags))
        };
        let mut all = vec![ours("fusionset", library, 0)];
        for (name, isa) in [("fusionset avx2", "avx2"), ("fusionset portable", "portable")] {
            let narrower = Library::load(&self.library, Some(isa));
            if narrower.isa == isa && library.isa != isa {
                all.push(ours(name, narrower, 0));
            }
        }
        all.push(ours("fusion nodes", library, FUSION));
        all.extend(peers::all());
        all.retain(|entrant| {
            self.only.as_ref().is_none_or(|only| only.split(',').any(|name| name == entrant.name))
        });
        if all.is_empty() {
            fail("--only names no entrant");
        }
        all
    }

    fn race(
        &self,
        entrants: &[Entrant],
        kind: &Keys,
        n: usize,
        calls: &[Call],
        dependent: bool,
    ) -> Vec<race::Score> {
        let workload = Workload::new(kind, n).removing_at_most(1_000_000);
        // From there up, one round takes minutes.
        let rounds = if n >= 10_000_000 { 1 } else { self.rounds };
        let scores = race::race(entrants, &workload, rounds, dependent);
        let mode = if dependent { ", dependent queries" } else { "" };
        race::print(&format!("{}, n = {}{mode}", kind.name(), workload.len), &scores, calls);
        scores
    }

    fn scaling(&self, mut entrants: Vec<Entrant>) {
        entrants.retain(|entrant| entrant.name == "fusionset" || entrant.role != Role::Ours);
        let race = |exponent| {
            (
                exponent,
                self.race(&entrants, &Keys::Random(64), 10usize.pow(exponent), &Call::ALL, false),
            )
        };
        let sizes: Vec<_> = (3..=self.n.ilog10().max(4)).map(race).collect();
        if let Some(path) = &self.chart {
            std::fs::write(path, chart::draw(&sizes))
                .unwrap_or_else(|error| fail(&format!("{}: {error}", path.display())));
        }
    }

    fn trie(&self, library: &'static Library, mut entrants: Vec<Entrant>) {
        entrants.retain(|entrant| ["fusionset", "fusion nodes", "Judy1"].contains(&entrant.name));
        for bits in [16, 32, 64] {
            entrants.insert(0, Entrant::new("trie", Role::OurTrie, move || library.trie(bits)));
            let n = self.n.min(1 << bits.min(40));
            self.race(
                &entrants,
                &Keys::Random(bits),
                n,
                &[Call::Insert, Call::Pred, Call::Remove],
                false,
            );
            entrants.remove(0);
        }
    }
}

fn main() {
    let options = parse_options().unwrap_or_else(|error| fail(&format!("{error}\n\n{USAGE}")));
    let library = Library::load(&options.library, None);
    let entrants = options.entrants(library);
    let race_all = |calls: &[Call], dependent| {
        for kind in &options.kinds {
            options.race(&entrants, kind, options.n, calls, dependent);
        }
    };
    eprintln!("fusionset uses {}", library.isa);
    match options.suite.as_str() {
        "calls" => race_all(&Call::ALL, false),
        "latency" => race_all(&[Call::Pred, Call::Rank, Call::Select], true),
        "scaling" => options.scaling(entrants),
        "window" => window::sets(&entrants, options.rounds),
        "median" => window::rolling_median(library, options.rounds),
        "pauses" => pauses::run(&entrants, options.n),
        "bulk" => bulk::run(library, &options.kinds, options.n, options.rounds),
        "trie" => options.trie(library, entrants),
        _ => fail(USAGE),
    }
}
