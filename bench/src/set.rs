//! The interface through which every ordered set is timed. The timing loops are generic, so they
//! are compiled separately for each set and make no virtual call per key.

use std::hint::black_box;

use crate::measure::seconds;

/// Stands for "no such key". No query has this value as a real answer.
pub const NONE: u64 = u64::MAX;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Call {
    Insert,
    /// Half of the queried keys are present.
    Contains,
    Pred,
    /// The rank of a value between the keys.
    Rank,
    /// The rank of a key that is present.
    RankPresent,
    Select,
    RankMany,
    Remove,
}

impl Call {
    pub const ALL: [Self; 8] = {
        use Call::*;
        [Insert, Contains, Pred, Rank, RankPresent, Select, RankMany, Remove]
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

/// An ordered set. `insert`, `remove` and `contains` return 1 for true and 0 for false. A method is
/// called only if [`Candidate::has`] says that the set supports it.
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

    /// The memory use that the set reports, or 0. It may include memory that is not from `malloc`.
    fn bytes(&self) -> usize {
        0
    }

    /// Compacts the set, if it supports that.
    fn shrink(&mut self) {}
}

/// The timing loops over a [`Set`]. Each loop returns the seconds that it took.
pub trait TimedSet {
    /// Makes `call` on each input, and writes the answers to `out`. If `dependent`, a query cannot
    /// start until the previous one has its answer.
    fn run(&mut self, call: Call, input: &[u64], out: &mut [u64], dependent: bool) -> f64;
    /// Slides a window of `width` keys over `keys`, and records the median after each step. The set
    /// must already hold the first `width` keys.
    fn slide_window(&mut self, keys: &[u64], width: usize, medians: &mut [u64]) -> f64;
    /// Makes the `updates`, each of which must change the set.
    fn apply_updates(&mut self, updates: &[Update]) -> f64;
    fn bytes(&self) -> usize;
    fn shrink(&mut self);
}

#[inline(always)]
fn call_each(input: &[u64], out: &mut [u64], dependent: bool, mut call: impl FnMut(u64) -> u64) {
    if dependent {
        // The compiler cannot see that `zero` is 0, so each input depends on the previous answer.
        let (zero, mut last) = (black_box(0), 0);
        for (&x, answer) in input.iter().zip(out) {
            last = call(x | (last & zero));
            *answer = last;
        }
    } else {
        input.iter().zip(out).for_each(|(&x, answer)| *answer = call(x));
    }
}

impl<S: Set> TimedSet for S {
    fn run(&mut self, call: Call, input: &[u64], out: &mut [u64], dependent: bool) -> f64 {
        seconds(|| match call {
            Call::Insert => call_each(input, out, false, |key| self.insert(key)),
            Call::Remove => call_each(input, out, false, |key| self.remove(key)),
            Call::Pred => call_each(input, out, dependent, |key| self.pred(key)),
            Call::Contains => call_each(input, out, dependent, |key| self.contains(key)),
            Call::Rank | Call::RankPresent => {
                call_each(input, out, dependent, |key| self.rank(key))
            }
            Call::Select => call_each(input, out, dependent, |rank| self.select(rank)),
            Call::RankMany => self.rank_many(input, out),
        })
    }

    fn slide_window(&mut self, keys: &[u64], width: usize, medians: &mut [u64]) -> f64 {
        seconds(|| {
            for ((&old, &new), median) in keys.iter().zip(&keys[width..]).zip(medians) {
                self.remove(old);
                self.insert(new);
                *median = self.select(width as u64 / 2);
            }
        })
    }

    fn apply_updates(&mut self, updates: &[Update]) -> f64 {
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
    /// The current build of fusionset.
    Current,
    /// An earlier release of fusionset.
    Released,
    /// A peer with rank and select in logarithmic time.
    Ranked,
    /// A peer that lacks rank and select, or takes linear time for them.
    Unranked,
}

/// A set implementation to measure: its name in the tables, and how to create an empty one.
pub struct Candidate {
    pub name: &'static str,
    pub role: Role,
    pub create: Box<dyn Fn() -> Box<dyn TimedSet>>,
    /// The calls that this candidate does not support, although its role implies them.
    lacks: &'static [Call],
}

impl Candidate {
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
            Call::Rank | Call::RankPresent | Call::Select => self.role != Role::Unranked,
            Call::RankMany => matches!(self.role, Role::Current | Role::Released),
        };
        suits_role && !self.lacks.contains(&call)
    }
}
