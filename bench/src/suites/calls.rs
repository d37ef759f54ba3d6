//! The main measurement: every entrant lives through one workload, in interleaved rounds.

use std::collections::HashMap;

use crate::report::{median, number, progress, table};
use crate::set::{Call, Entrant, Role};
use crate::workload::Workload;

/// A time for each call.
type Times = [f64; Call::ALL.len()];

/// The medians of one entrant.
pub struct Score {
    pub name: &'static str,
    pub role: Role,
    pub ns: HashMap<Call, f64>,
    pub bytes_per_key: f64,
    rounds: Vec<Times>,
}

impl Score {
    /// The median of the rounds' ratios, which a change in the host's load upsets the least.
    fn speed_over(&self, other: &Self, call: Call) -> Option<f64> {
        let pairs = self.rounds.iter().zip(&other.rounds);
        let ratios = pairs.map(|(ours, theirs)| theirs[call as usize] / ours[call as usize]);
        self.ns.contains_key(&call).then(|| median(ratios))
    }
}

/// The bytes that `malloc` has handed out, with its overhead.
pub fn malloc_bytes() -> usize {
    // SAFETY: the call takes nothing and only reads.
    let info = unsafe { libc::mallinfo2() };
    info.uordblks + info.hblkhd
}

/// Gives the ns of each call, and the bytes held after the inserts.
fn round(
    entrant: &Entrant,
    workload: &Workload,
    dependent: bool,
    out: &mut [u64],
) -> (Times, usize) {
    // The last entrant's garbage is tidied now, not in this one's time, and each starts cold.
    // SAFETY: the call only releases free memory.
    unsafe { libc::malloc_trim(0) };
    let (mut seconds, mut calls, mut bytes) = (Times::default(), [0; Call::ALL.len()], None);
    let before = malloc_bytes();
    for life in &workload.lives {
        let mut set = (entrant.create)();
        for step in life.iter().filter(|step| entrant.has(step.call)) {
            let out = &mut out[..step.input.len()];
            seconds[step.call as usize] += set.run(step.call, &step.input, out, dependent);
            calls[step.call as usize] += out.len();
            assert!(*out == step.expected, "{} is wrong about {}", entrant.name, step.call.name());
            bytes.get_or_insert_with(|| malloc_bytes().saturating_sub(before).max(set.bytes()));
        }
    }
    (std::array::from_fn(|i| 1e9 * seconds[i] / calls[i] as f64), bytes.unwrap_or(0))
}

pub fn race(
    entrants: &[Entrant],
    workload: &Workload,
    rounds: usize,
    dependent: bool,
) -> Vec<Score> {
    let longest = workload.lives.iter().flatten().map(|step| step.input.len()).max();
    let mut out = vec![1; longest.unwrap_or(0)];
    let mut results = vec![Vec::new(); entrants.len()];
    for number in 1..=rounds {
        for (entrant, results) in entrants.iter().zip(&mut results) {
            progress(&format!(
                "{} keys, round {number} of {rounds}: {}",
                workload.len, entrant.name
            ));
            results.push(round(entrant, workload, dependent, &mut out));
        }
    }
    let score = |(entrant, results): (&Entrant, Vec<(Times, usize)>)| {
        let ns = |call| (call, median(results.iter().map(|(ns, _)| ns[call as usize])));
        Score {
            name: entrant.name,
            role: entrant.role,
            ns: Call::ALL.into_iter().filter(|&call| entrant.has(call)).map(ns).collect(),
            bytes_per_key: median(results.iter().map(|&(_, bytes)| bytes as f64))
                / workload.len as f64,
            rounds: results.iter().map(|&(times, _)| times).collect(),
        }
    };
    entrants.iter().zip(results).map(score).collect()
}

/// Prints the scores, the speed of the first over the fastest of its rivals, and that of each of
/// ours over its released twin.
pub fn print(title: &str, scores: &[Score], calls: &[Call]) {
    let cell = |value: Option<f64>, unit| value.map_or(String::new(), |value| number(value) + unit);
    let mut rows: Vec<Vec<String>> = scores
        .iter()
        .map(|score| {
            let times = calls.iter().map(|call| cell(score.ns.get(call).copied(), ""));
            [score.name.into()]
                .into_iter()
                .chain(times)
                .chain([number(score.bytes_per_key)])
                .collect()
        })
        .collect();

    let mut add_ratios = |label: &str, ratio: &dyn Fn(Call) -> Option<f64>| {
        let cells = calls.iter().map(|&call| cell(ratio(call), "x"));
        rows.push(
            [format!("**over {label}**")].into_iter().chain(cells).chain([String::new()]).collect(),
        );
    };
    for (ours, released) in scores.iter().zip(&scores[1..]) {
        if (ours.role, released.role) == (Role::Ours, Role::Released) {
            add_ratios(released.name, &|call| ours.speed_over(released, call));
        }
    }
    let rivals: [(&str, &[Role]); 2] = [
        ("the fastest ranked peer", &[Role::Ranked]),
        ("the fastest peer", &[Role::Ranked, Role::Unranked]),
    ];
    for (label, roles) in rivals {
        if scores.iter().any(|score| Some(&score.role) == roles.last()) {
            add_ratios(label, &|call| {
                let theirs = if call == Call::RankMany { Call::Rank } else { call };
                let rivals = scores.iter().filter(|score| roles.contains(&score.role));
                let best =
                    rivals.filter_map(|score| score.ns.get(&theirs).copied()).reduce(f64::min);
                Some(best? / scores[0].ns.get(&call)?)
            });
        }
    }
    let names = calls.iter().map(|call| call.name());
    table(
        title,
        &["ns per call"].into_iter().chain(names).chain(["bytes/key"]).collect::<Vec<_>>(),
        &rows,
    );
}
