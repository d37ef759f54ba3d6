//! The keys, the queries, and the answers that a sorted array gives to them.

use fastrand::Rng;

use crate::subject::{Call, NONE};

/// How many of each query a round makes. Small sets are built again until they have had as many.
const CALLS: usize = 300_000;

#[derive(Clone)]
pub enum Keys {
    /// Uniform, of so many bits.
    Random(u32),
    /// Rising nanosecond timestamps, 0.5 to 1.5 ms apart.
    Timestamps,
    /// n draws from 4n ids.
    Dense,
    File(String),
}

impl Keys {
    pub const GENERATED: [Self; 4] =
        [Self::Random(64), Self::Random(32), Self::Timestamps, Self::Dense];

    pub fn parse(name: &str) -> Self {
        match name {
            "random64" => Self::Random(64),
            "random32" => Self::Random(32),
            "timestamps" => Self::Timestamps,
            "dense" => Self::Dense,
            path => Self::File(path.into()),
        }
    }

    pub fn name(&self) -> String {
        match self {
            Self::Random(bits) => format!("random {bits}-bit"),
            Self::Timestamps => "timestamps".into(),
            Self::Dense => "dense ids".into(),
            Self::File(path) => path.rsplit('/').next().unwrap_or(path).into(),
        }
    }

    /// The keys in the order of their arrival. Those of a file are shuffled.
    pub fn generate(&self, n: usize, rng: &mut Rng) -> Vec<u64> {
        let mut now = 1_700_000_000_000_000_000;
        let mut next = || match self {
            Self::Random(bits) => rng.u64(..NONE) >> (64 - bits),
            Self::Timestamps => {
                now += rng.u64(500_000..1_500_000);
                now
            }
            _ => rng.u64(..4 * n as u64),
        };
        let Self::File(path) = self else { return (0..n).map(|_| next()).collect() };
        let mut keys = crate::key_file::read(path);
        rng.shuffle(&mut keys);
        keys
    }
}

pub fn sorted_distinct(keys: &[u64]) -> Vec<u64> {
    let mut sorted = keys.to_vec();
    sorted.sort_unstable();
    sorted.dedup();
    sorted
}

/// Inputs to one call, and the right answers.
pub struct Step {
    pub call: Call,
    pub input: Vec<u64>,
    pub expected: Vec<u64>,
}

pub struct Workload {
    /// The number of distinct keys.
    pub len: usize,
    /// Each life starts with an empty set. The first has the queries.
    pub lives: Vec<Vec<Step>>,
}

impl Workload {
    pub fn new(kind: &Keys, n: usize) -> Self {
        let rng = &mut Rng::with_seed(1);
        let keys = kind.generate(n, rng);
        let (count, sorted) = (keys.len(), sorted_distinct(&keys));
        let mut first = updates(keys, sorted.clone(), rng);
        first.splice(1..1, queries(&sorted, kind, rng));

        // New keys for each life, or a branch predictor would learn them.
        let mut lives = vec![first];
        for _ in 1..CALLS.div_ceil(count) {
            let keys = kind.generate(n, rng);
            let sorted = sorted_distinct(&keys);
            lives.push(updates(keys, sorted, rng));
        }
        Self { len: sorted.len(), lives }
    }

    /// Stops each life after `count` removals.
    pub fn removing_at_most(mut self, count: usize) -> Self {
        for removals in self.lives.iter_mut().filter_map(|life| life.last_mut()) {
            removals.input.truncate(count);
            removals.expected.truncate(count);
        }
        self
    }
}

/// Inserts `keys`, and removes them in random order.
fn updates(keys: Vec<u64>, mut distinct: Vec<u64>, rng: &mut Rng) -> Vec<Step> {
    let mut is_new = vec![1; keys.len()];
    if distinct.len() < keys.len() {
        let mut arrivals: Vec<(u64, usize)> = keys.iter().copied().zip(0..).collect();
        arrivals.sort_unstable();
        for [(a, _), (b, later)] in arrivals.array_windows() {
            is_new[*later] = u64::from(a != b);
        }
    }
    rng.shuffle(&mut distinct);
    vec![
        Step { call: Call::Insert, input: keys, expected: is_new },
        Step { call: Call::Remove, expected: vec![1; distinct.len()], input: distinct },
    ]
}

/// Queries that follow the keys. Generated keys are uniform over their range, and so are their
/// queries. For a file, each is a value from a random key up to the next.
fn queries(sorted: &[u64], kind: &Keys, rng: &mut Rng) -> Vec<Step> {
    let last = sorted.len() - 1;
    let rank = |key: u64| sorted.partition_point(|&other| other < key);
    let probe = |rng: &mut Rng| match kind {
        Keys::File(_) => {
            let i = rng.usize(..=last);
            rng.u64(sorted[i]..sorted.get(i + 1).copied().unwrap_or(sorted[i] + 1))
        }
        _ => rng.u64(sorted[0]..=sorted[last]),
    };
    let mut step = |call| {
        let pairs = (0..CALLS).map(|_| {
            let x = if call == Call::Select { rng.u64(..=last as u64) } else { probe(rng) };
            match call {
                Call::Select => (x, sorted[x as usize]),
                Call::Pred => (x, rank(x).checked_sub(1).map_or(NONE, |i| sorted[i])),
                _ => (x, rank(x) as u64),
            }
        });
        let (input, expected) = pairs.unzip();
        Step { call, input, expected }
    };
    [Call::Pred, Call::Rank, Call::Select, Call::RankMany].map(&mut step).into()
}
