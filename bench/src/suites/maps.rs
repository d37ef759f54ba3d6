//! Maps and boards, beside their peers.

use fastrand::Rng;

use crate::report::{median, number, progress, table};
use crate::set::{NONE, seconds};
use crate::suites::calls::malloc_bytes;
use crate::workload::{Keys, sorted_distinct};

const CALLS: usize = 300_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Call {
    /// Gives the old value, or `NONE`.
    Put,
    Get,
    /// In a map, of any key. In a board, of a member.
    Rank,
    /// Gives the key plus the value.
    Select,
    Remove,
}

/// A map, or a board, whose members count as its keys and whose scores as its values.
pub trait Table {
    fn call(&mut self, call: Call, key: u64, value: u64) -> u64;

    /// The bytes held, where it knows. They may be out of `malloc`'s sight.
    fn bytes(&self) -> usize {
        0
    }

    /// The seconds that `step` takes, in a loop that is compiled for this table and that call.
    fn run(&mut self, step: &Step, out: &mut [u64]) -> f64 {
        macro_rules! each {
            ($($call:path),*) => {
                match step.call {$(
                    $call => step.input.iter().zip(out).for_each(|(&(key, value), answer)| {
                        *answer = self.call($call, key, value);
                    }),
                )*}
            };
        }
        seconds(|| each!(Call::Put, Call::Get, Call::Rank, Call::Select, Call::Remove))
    }
}

pub struct Entrant {
    pub name: &'static str,
    pub has_ranks: bool,
    pub create: Box<dyn Fn() -> Box<dyn Table>>,
}

impl Entrant {
    pub fn new<T: Table + 'static>(name: &'static str, create: impl Fn() -> T + 'static) -> Self {
        Self { name, has_ranks: true, create: Box::new(move || Box::new(create())) }
    }
}

pub struct Step {
    name: &'static str,
    call: Call,
    input: Vec<(u64, u64)>,
    expected: Vec<u64>,
}

impl Step {
    /// `make` gives the `i`th input and its answer.
    fn new(
        name: &'static str,
        call: Call,
        count: usize,
        make: impl FnMut(usize) -> ((u64, u64), u64),
    ) -> Self {
        let (input, expected) = (0..count).map(make).unzip();
        Self { name, call, input, expected }
    }
}

/// Fills a table, changes values, asks, and empties it. `scores` makes it a board with so many.
fn steps(kind: &Keys, n: usize, scores: Option<u64>) -> Vec<Step> {
    let rng = &mut Rng::with_seed(14);
    let mut keys = sorted_distinct(&kind.generate(n, rng));
    if !matches!(kind, Keys::Timestamps) {
        rng.shuffle(&mut keys);
    }
    // JudyL cannot tell a value of 0 from none.
    let value = |rng: &mut Rng| 1 + rng.u64(..scores.unwrap_or(NONE - 1));
    let mut all: Vec<(u64, u64)> = keys.iter().map(|&key| (key, value(rng))).collect();
    let (n, order) = (all.len(), |&(key, value): &(u64, u64)| (scores.map(|_| value), key));

    let put = Step::new("put", Call::Put, n, |i| (all[i], NONE));
    let change = Step::new("change", Call::Put, CALLS, |_| {
        let (entry, new) = (&mut all[rng.usize(..n)], value(rng));
        ((entry.0, new), std::mem::replace(&mut entry.1, new))
    });
    all.sort_unstable_by_key(order);
    let mut query = |name, call, ask: fn(u64, (u64, u64)) -> (u64, u64)| {
        Step::new(name, call, CALLS, |_| {
            let rank = rng.usize(..n);
            let (x, answer) = ask(rank as u64, all[rank]);
            ((x, 0), answer)
        })
    };
    let get = query("get", Call::Get, |_, entry| entry);
    let rank = query("rank", Call::Rank, |rank, (key, _)| (key, rank));
    let select =
        query("select", Call::Select, |rank, (key, value)| (rank, key.wrapping_add(value)));
    rng.shuffle(&mut all);
    vec![
        put,
        change,
        get,
        rank,
        select,
        Step::new("remove", Call::Remove, n, |i| (all[i], all[i].1)),
    ]
}

/// The ns of each step that the entrant can take, and then its bytes for each entry.
fn round(entrant: &Entrant, steps: &[Step]) -> Vec<Option<f64>> {
    let mut out = vec![1; CALLS.max(steps[0].input.len())];
    // SAFETY: the call only releases free memory.
    unsafe { libc::malloc_trim(0) };
    let before = malloc_bytes();
    let (mut table, mut bytes) = ((entrant.create)(), None);
    let mut time = |step: &Step| {
        let out = &mut out[..step.input.len()];
        let seconds = table.run(step, out);
        assert!(*out == step.expected, "{} is wrong about {}", entrant.name, step.name);
        let held = || malloc_bytes().saturating_sub(before).max(table.bytes());
        bytes.get_or_insert_with(|| held() as f64 / out.len() as f64);
        1e9 * seconds / out.len() as f64
    };
    let can_take =
        |step: &Step| entrant.has_ranks || !matches!(step.call, Call::Rank | Call::Select);
    let times: Vec<_> = steps.iter().map(|step| can_take(step).then(|| time(step))).collect();
    times.into_iter().chain([bytes]).collect()
}

/// Each row after the first has, in brackets, the first's speed over it: the median of the rounds'.
pub fn run(entrants: &[Entrant], kind: &Keys, n: usize, scores: Option<u64>, rounds: usize) {
    let (steps, mut results) = (steps(kind, n, scores), vec![Vec::new(); entrants.len()]);
    for _ in 0..rounds {
        for (entrant, results) in entrants.iter().zip(&mut results) {
            progress(&format!("{}: {}", kind.name(), entrant.name));
            results.push(round(entrant, &steps));
        }
    }
    let cell = |row: usize, column: usize| {
        let pairs = results[row].iter().zip(&results[0]).map(|(a, b)| a[column].zip(b[column]));
        let pairs: Vec<(f64, f64)> = pairs.collect::<Option<_>>()?;
        let figure = number(median(pairs.iter().map(|pair| pair.0)));
        let ratio = number(median(pairs.iter().map(|(theirs, ours)| theirs / ours)));
        Some(if row == 0 || column == steps.len() {
            figure
        } else {
            format!("{figure} ({ratio}x)")
        })
    };
    let row = |(row, entrant): (usize, &Entrant)| {
        let cells = (0..=steps.len()).map(|column| cell(row, column).unwrap_or_default());
        [entrant.name.into()].into_iter().chain(cells).collect()
    };
    let what = scores.map_or("Maps".into(), |scores| format!("Boards with {scores} scores"));
    let names = steps.iter().map(|step| step.name);
    table(
        &format!("{what}: {}, n = {}", kind.name(), steps[0].input.len()),
        &["ns per call"].into_iter().chain(names).chain(["bytes each"]).collect::<Vec<_>>(),
        &entrants.iter().enumerate().map(row).collect::<Vec<_>>(),
    );
}
