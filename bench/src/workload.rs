//! Generates keys and queries, and computes the expected answers from a sorted array.

use fastrand::Rng;

use crate::set::{Call, NONE};

/// The number of queries of each kind in a round. A small set is rebuilt until the round has made
/// this many inserts too.
pub const CALLS: usize = 300_000;
/// The queries are spread over at most this many passes, so that no figure depends on the shape of
/// one small tree.
const PASSES_WITH_QUERIES: usize = 30;

#[derive(Clone)]
pub enum Distribution {
    /// Uniformly random keys with this many bits.
    Random(u32),
    /// Stretches of about 200 keys. Each stretch has its own largest gap between neighbouring keys,
    /// a power of two from 2 to 2^40.
    Mixed,
    /// Groups of 5 to 20 consecutive keys, each of which starts at a random 64-bit value.
    Groups,
    /// Rising nanosecond timestamps, 0.5 to 1.5 ms apart.
    Timestamps,
    /// n draws from 4n ids.
    Dense,
    /// n draws from n / 10 random 64-bit values.
    Repeats,
    File(String),
}

impl Distribution {
    pub const GENERATED: [Self; 5] =
        [Self::Random(64), Self::Mixed, Self::Random(32), Self::Timestamps, Self::Dense];

    pub fn parse(name: &str) -> Self {
        match name {
            "random64" => Self::Random(64),
            "random32" => Self::Random(32),
            "timestamps" => Self::Timestamps,
            "mixed" => Self::Mixed,
            "groups" => Self::Groups,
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
            Self::Groups => "groups".into(),
            Self::Dense => "dense ids".into(),
            Self::Repeats => "repeats".into(),
            Self::File(path) => path.rsplit('/').next().unwrap_or(path).into(),
        }
    }

    /// Returns the keys in insertion order, which is random except for timestamps.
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
            Self::Groups => {
                let group = || {
                    let len = rng.u64(5..=20);
                    let start = rng.u64(..NONE - len);
                    start..start + len
                };
                shuffled(std::iter::repeat_with(group).flatten().take(n).collect(), rng)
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

/// A series of calls of one kind: their inputs and expected answers.
pub struct Phase {
    pub call: Call,
    pub input: Vec<u64>,
    pub expected: Vec<u64>,
}

pub struct Workload {
    /// The size of the set after the inserts of the first pass.
    pub len: usize,
    /// Each pass starts with an empty set, fills it and then removes its keys. The first
    /// `PASSES_WITH_QUERIES` passes make queries in between.
    pub passes: Vec<Vec<Phase>>,
}

impl Workload {
    /// If `multi`, the expected answers are those of a multiset.
    pub fn new(distribution: &Distribution, n: usize, multi: bool) -> Self {
        let rng = &mut Rng::with_seed(1);
        let (mut passes, mut len) = (Vec::new(), None);
        // Each pass gets new keys or a new order, so that the branch predictor cannot learn them.
        loop {
            let keys = distribution.generate(n, rng);
            let pass_count = CALLS.div_ceil(keys.len());
            let mut sorted = keys.clone();
            sorted.sort_unstable();
            if !multi {
                sorted.dedup();
            }
            let len = *len.get_or_insert(sorted.len());
            let mut pass = updates(keys, sorted.clone(), rng);
            if passes.len() < PASSES_WITH_QUERIES {
                pass.splice(
                    1..1,
                    queries(
                        &sorted,
                        distribution,
                        CALLS / pass_count.min(PASSES_WITH_QUERIES),
                        rng,
                    ),
                );
            }
            passes.push(pass);
            if passes.len() == pass_count {
                return Self { len, passes };
            }
        }
    }

    /// Stops each pass after `count` removals.
    pub fn removing_at_most(mut self, count: usize) -> Self {
        for removals in self.passes.iter_mut().filter_map(|pass| pass.last_mut()) {
            removals.input.truncate(count);
            removals.expected.truncate(count);
        }
        self
    }
}

/// Returns two phases: one inserts `keys`, and the other removes `stored` in random order. `stored`
/// is what the set holds after the inserts.
fn updates(keys: Vec<u64>, mut stored: Vec<u64>, rng: &mut Rng) -> Vec<Phase> {
    let mut is_new = vec![1; keys.len()];
    if stored.len() < keys.len() {
        let mut by_key: Vec<(u64, usize)> = keys.iter().copied().zip(0..).collect();
        by_key.sort_unstable();
        for [(a, _), (b, later)] in by_key.array_windows() {
            is_new[*later] = u64::from(a != b);
        }
    }
    rng.shuffle(&mut stored);
    vec![
        Phase { call: Call::Insert, input: keys, expected: is_new },
        Phase { call: Call::Remove, expected: vec![1; stored.len()], input: stored },
    ]
}

/// Returns a phase for each kind of query. Queried values follow the distribution of the keys. For
/// uniform keys they are uniform. Otherwise each lies between a random key and the next key.
pub fn queries(
    sorted: &[u64],
    distribution: &Distribution,
    count: usize,
    rng: &mut Rng,
) -> Vec<Phase> {
    let last = sorted.len() - 1;
    let rank = |key: u64| sorted.partition_point(|&other| other < key);
    let probe = |rng: &mut Rng| match distribution {
        Distribution::File(_) | Distribution::Mixed => {
            let i = rng.usize(..=last);
            let next = sorted.get(i + 1).copied().unwrap_or(0);
            rng.u64(sorted[i]..next.max(sorted[i] + 1))
        }
        _ => rng.u64(sorted[0]..=sorted[last]),
    };
    let mut phase = |call| {
        let pairs = (0..count).map(|_| {
            let x = match call {
                Call::Select => rng.u64(..=last as u64),
                Call::RankPresent => sorted[rng.usize(..=last)],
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
        Phase { call, input, expected }
    };
    let is_query = |call: &Call| !matches!(call, Call::Insert | Call::Remove);
    Call::ALL.into_iter().filter(is_query).map(&mut phase).collect()
}
