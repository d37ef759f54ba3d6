//! What is timed: any ordered set, behind loops that are compiled for it.

use std::hint::black_box;
use std::time::Instant;

/// The answer that stands for "no such key". No query has it as an answer.
pub const NONE: u64 = u64::MAX;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Call {
    Insert,
    /// Of a key that is present half the time.
    Contains,
    Pred,
    /// Of a value between the keys.
    Rank,
    /// The rank of a key that is present.
    Member,
    Select,
    RankMany,
    Remove,
}

impl Call {
    pub const ALL: [Self; 8] = {
        use Call::*;
        [Insert, Contains, Pred, Rank, Member, Select, RankMany, Remove]
    };

    pub fn name(self) -> &'static str {
        ["insert", "contains", "pred", "rank", "member", "select", "rank_many", "remove"]
            [self as usize]
    }
}

#[derive(Clone, Copy)]
pub enum Update {
    Insert(u64),
    Remove(u64),
}

/// One ordered set. A call that its [`Entrant`] does not list is never made.
pub trait Set {
    fn insert(&mut self, key: u64) -> u64;
    fn remove(&mut self, key: u64) -> u64;
    fn contains(&self, key: u64) -> u64;
    fn pred(&self, key: u64) -> u64;

    fn rank(&self, _key: u64) -> u64 {
        unreachable!("this set has no rank")
    }

    fn select(&self, _rank: u64) -> u64 {
        unreachable!("this set has no select")
    }

    fn rank_many(&self, _keys: &[u64], _out: &mut [u64]) {
        unreachable!("this set has no batches")
    }

    /// The bytes held, where the set knows. They may be out of `malloc`'s sight.
    fn bytes(&self) -> usize {
        0
    }

    /// Repacks the keys, where the set can.
    fn shrink(&mut self) {}
}

/// The loops over a [`Set`]. Each gives the seconds that it took.
pub trait Subject {
    /// Makes `call` on each input. If `dependent`, none can start before the last has its answer.
    fn run(&mut self, call: Call, input: &[u64], out: &mut [u64], dependent: bool) -> f64;
    /// Slides a window, which holds the first `width` keys, over the rest, and notes each median.
    fn slide(&mut self, keys: &[u64], width: usize, medians: &mut [u64]) -> f64;
    /// Makes the `updates`, each of which must change the set.
    fn play(&mut self, updates: &[Update]) -> f64;
    fn bytes(&self) -> usize;
    fn shrink(&mut self);
}

pub fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

#[inline(always)]
fn each(input: &[u64], out: &mut [u64], dependent: bool, mut call: impl FnMut(u64) -> u64) {
    if dependent {
        let (zero, mut last) = (black_box(0), 0);
        for (&x, answer) in input.iter().zip(out) {
            last = call(x | (last & zero));
            *answer = last;
        }
    } else {
        input.iter().zip(out).for_each(|(&x, answer)| *answer = call(x));
    }
}

impl<S: Set> Subject for S {
    fn run(&mut self, call: Call, input: &[u64], out: &mut [u64], dependent: bool) -> f64 {
        seconds(|| match call {
            Call::Insert => each(input, out, false, |key| self.insert(key)),
            Call::Remove => each(input, out, false, |key| self.remove(key)),
            Call::Pred => each(input, out, dependent, |key| self.pred(key)),
            Call::Contains => each(input, out, dependent, |key| self.contains(key)),
            Call::Rank | Call::Member => each(input, out, dependent, |key| self.rank(key)),
            Call::Select => each(input, out, dependent, |rank| self.select(rank)),
            Call::RankMany => self.rank_many(input, out),
        })
    }

    fn slide(&mut self, keys: &[u64], width: usize, medians: &mut [u64]) -> f64 {
        seconds(|| {
            for ((&old, &new), median) in keys.iter().zip(&keys[width..]).zip(medians) {
                self.remove(old);
                self.insert(new);
                *median = self.select(width as u64 / 2);
            }
        })
    }

    fn play(&mut self, updates: &[Update]) -> f64 {
        let mut changes = 0;
        let time = seconds(|| {
            for &update in updates {
                changes += match update {
                    Update::Insert(key) => self.insert(key),
                    Update::Remove(key) => self.remove(key),
                };
            }
        });
        assert_eq!(changes, updates.len() as u64, "an update changed nothing");
        time
    }

    fn bytes(&self) -> usize {
        Set::bytes(self)
    }

    fn shrink(&mut self) {
        Set::shrink(self);
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Ours,
    /// An earlier release of ours.
    Released,
    /// A peer with rank and select in logarithmic time.
    Ranked,
    Unranked,
}

/// A named way to make empty sets.
pub struct Entrant {
    pub name: &'static str,
    pub role: Role,
    pub create: Box<dyn Fn() -> Box<dyn Subject>>,
    /// The calls that others of its role have, and it has not.
    lacks: &'static [Call],
}

impl Entrant {
    pub fn new<S: Set + 'static>(
        name: &'static str,
        role: Role,
        create: impl Fn() -> S + 'static,
    ) -> Self {
        Self { name, role, create: Box::new(move || Box::new(create())), lacks: &[] }
    }

    pub fn without(self, lacks: &'static [Call]) -> Self {
        Self { lacks, ..self }
    }

    pub fn has(&self, call: Call) -> bool {
        let suits_role = match call {
            Call::Insert | Call::Remove | Call::Contains | Call::Pred => true,
            Call::Rank | Call::Member | Call::Select => self.role != Role::Unranked,
            Call::RankMany => matches!(self.role, Role::Ours | Role::Released),
        };
        suits_role && !self.lacks.contains(&call)
    }
}
