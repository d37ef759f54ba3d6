//! The interface through which every map and board is timed.

use crate::measure::seconds;

#[derive(Clone, Copy, PartialEq)]
pub enum MapCall {
    /// Returns the old value, or `NONE`.
    Put,
    Get,
    /// The rank of any key in a map, or of a member in a board.
    Rank,
    /// Returns the sum of the key and the value, so that one number checks both.
    Select,
    Remove,
}

/// A map or a board. A board's members act as the keys, and its scores as the values.
pub trait Map {
    fn call(&mut self, call: MapCall, key: u64, value: u64) -> u64;

    /// The memory use that the map reports, or 0. It may include memory that is not from `malloc`.
    fn bytes(&self) -> usize {
        0
    }

    /// Runs `phase`, and returns the seconds that it took. The macro expands to a separate loop for
    /// each call, so that no loop has to dispatch on the call.
    fn run(&mut self, phase: &MapPhase, out: &mut [u64]) -> f64 {
        macro_rules! each {
            ($($call:path),*) => {
                match phase.call {$(
                    $call => phase.input.iter().zip(out).for_each(|(&(key, value), answer)| {
                        *answer = self.call($call, key, value);
                    }),
                )*}
            };
        }
        seconds(|| {
            each!(MapCall::Put, MapCall::Get, MapCall::Rank, MapCall::Select, MapCall::Remove)
        })
    }
}

/// A map or board to measure: its name in the tables, and how to create an empty one.
pub struct MapCandidate {
    pub name: &'static str,
    pub has_ranks: bool,
    pub create: Box<dyn Fn() -> Box<dyn Map>>,
}

impl MapCandidate {
    pub fn new<T: Map + 'static>(name: &'static str, create: impl Fn() -> T + 'static) -> Self {
        Self { name, has_ranks: true, create: Box::new(move || Box::new(create())) }
    }
}

/// A series of calls of one kind: their (key, value) inputs and expected answers.
pub struct MapPhase {
    pub name: &'static str,
    pub call: MapCall,
    pub input: Vec<(u64, u64)>,
    pub expected: Vec<u64>,
}

impl MapPhase {
    /// `make(i)` returns the input and the expected answer of call `i`.
    pub fn new(
        name: &'static str,
        call: MapCall,
        count: usize,
        make: impl FnMut(usize) -> ((u64, u64), u64),
    ) -> Self {
        let (input, expected) = (0..count).map(make).unzip();
        Self { name, call, input, expected }
    }
}
