//! The keys, the queries, and the answers that a sorted array gives to them.

use fastrand::Rng;

use crate::set::{Call, NONE};

/// How many of each query a round makes. Small sets are built again until they have had as many.
const CALLS: usize = 300_000;
/// The most sets that share those queries, so that no figure rests on the shape of one small tree.
const QUERIED_LIVES: usize = 30;

#[derive(Clone)]
pub enum Keys {
    /// Uniform, of so many bits.
    Random(u32),
    /// Stretches of about 200 keys, each with gaps of up to a power of two from 2 to 2^40.
    Mixed,
    /// Rising nanosecond timestamps, 0.5 to 1.5 ms apart.
    Timestamps,
    /// n draws from 4n ids.
    Dense,
    /// n draws from n / 10 random 64-bit values.
    Repeats,
    File(String),
}

impl Keys {
    pub const GENERATED: [Self; 5] =
        [Self::Random(64), Self::Mixed, Self::Random(32), Self::Timestamps, Self::Dense];

    pub fn parse(name: &str) -> Self {
        match name {
            "random64" => Self::Random(64),
            "random32" => Self::Random(32),
            "timestamps" => Self::Timestamps,
            "mixed" => Self::Mixed,
            "dense" => Self::Dense,
            "repeats" => Self::Repeats,
            path => Self::File(path.into()),
        }
    }

    pub fn name(&self) -> String {
        match self {
            Self::Random(bits) => format!("random {bits}-bit"),
            Self::Timestamps => "timestamps".into(),
            Self::Mixed => "mixed".into(),
            Self::Dense => "dense ids".into(),
            Self::Repeats => "repeats".into(),
            Self::File(path) => path.rsplit('/').next().unwrap_or(path).into(),
        }
    }

    /// The keys in the order of their arrival, which is random except for timestamps.
    pub fn generate(&self, n: usize, rng: &mut Rng) -> Vec<u64> {
        let shuffled = |mut keys: Vec<u64>, rng: &mut Rng| {
            rng.shuffle(&mut keys);
            keys
        };
        match self {
            Self::Random(bits) => (0..n).map(|_| rng.u64(..NONE) >> (64 - bits)).collect(),
            Self::Mixed => {
                let mut bits = rng.u32(1..=40);
                let gap = || {
                    if rng.u32(..200) == 0 {
                        bits = rng.u32(1..=40);
                    }
                    rng.u64(1..=1 << bits)
                };
                shuffled(rising(0, n, gap), rng)
            }
            Self::Timestamps => {
                rising(1_700_000_000_000_000_000, n, || rng.u64(500_000..1_500_000))
            }
            Self::Dense => (0..n).map(|_| rng.u64(..4 * n as u64)).collect(),
            Self::Repeats => {
                let values = Self::Random(64).generate(n.div_ceil(10), rng);
                (0..n).map(|_| values[rng.usize(..values.len())]).collect()
            }
            Self::File(path) => shuffled(crate::key_file::read(path), rng),
        }
    }
}

fn rising(mut key: u64, n: usize, mut gap: impl FnMut() -> u64) -> Vec<u64> {
    let next = |_| {
        key += gap();
        key
    };
    (0..n).map(next).collect()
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
    /// The number of keys that the first set comes to hold.
    pub len: usize,
    /// Each life starts with an empty set. The first few have the queries.
    pub lives: Vec<Vec<Step>>,
}

impl Workload {
    /// If `multi`, for sets that keep every copy of a key.
    pub fn new(kind: &Keys, n: usize, multi: bool) -> Self {
        let rng = &mut Rng::with_seed(1);
        let (mut lives, mut len) = (Vec::new(), None);
        // New keys or a new order for each life, or a branch predictor would learn them.
        loop {
            let keys = kind.generate(n, rng);
            let wanted = CALLS.div_ceil(keys.len());
            let mut sorted = keys.clone();
            sorted.sort_unstable();
            if !multi {
                sorted.dedup();
            }
            let len = *len.get_or_insert(sorted.len());
            let mut life = updates(keys, sorted.clone(), rng);
            if lives.len() < QUERIED_LIVES {
                life.splice(1..1, queries(&sorted, kind, CALLS / wanted.min(QUERIED_LIVES), rng));
            }
            lives.push(life);
            if lives.len() == wanted {
                return Self { len, lives };
            }
        }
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

/// Inserts `keys`, and removes in random order those that the set then holds.
fn updates(keys: Vec<u64>, mut held: Vec<u64>, rng: &mut Rng) -> Vec<Step> {
    let mut is_new = vec![1; keys.len()];
    if held.len() < keys.len() {
        let mut arrivals: Vec<(u64, usize)> = keys.iter().copied().zip(0..).collect();
        arrivals.sort_unstable();
        for [(a, _), (b, later)] in arrivals.array_windows() {
            is_new[*later] = u64::from(a != b);
        }
    }
    rng.shuffle(&mut held);
    vec![
        Step { call: Call::Insert, input: keys, expected: is_new },
        Step { call: Call::Remove, expected: vec![1; held.len()], input: held },
    ]
}

/// Queries that follow the keys: uniform where they are, and else from a random key up to the next.
fn queries(sorted: &[u64], kind: &Keys, count: usize, rng: &mut Rng) -> Vec<Step> {
    let last = sorted.len() - 1;
    let rank = |key: u64| sorted.partition_point(|&other| other < key);
    let probe = |rng: &mut Rng| match kind {
        Keys::File(_) | Keys::Mixed => {
            let i = rng.usize(..=last);
            let next = sorted.get(i + 1).copied().unwrap_or(0);
            rng.u64(sorted[i]..next.max(sorted[i] + 1))
        }
        _ => rng.u64(sorted[0]..=sorted[last]),
    };
    let mut step = |call| {
        let pairs = (0..count).map(|_| {
            let x = match call {
                Call::Select => rng.u64(..=last as u64),
                Call::Member => sorted[rng.usize(..=last)],
                Call::Contains if rng.bool() => sorted[rng.usize(..=last)],
                _ => probe(rng),
            };
            match call {
                Call::Select => (x, sorted[x as usize]),
                Call::Contains => (x, sorted.binary_search(&x).is_ok().into()),
                Call::Pred => (x, rank(x).checked_sub(1).map_or(NONE, |i| sorted[i])),
                _ => (x, rank(x) as u64),
            }
        });
        let (input, expected) = pairs.unzip();
        Step { call, input, expected }
    };
    let is_query = |call: &Call| !matches!(call, Call::Insert | Call::Remove);
    Call::ALL.into_iter().filter(is_query).map(&mut step).collect()
}
