//! Parting a set's keys, by a test or at a key.

use crate::engine::Engine;
use crate::stream::{Buffer, Bundle, Run, Stream};
use crate::tree::Full;

impl Engine {
    /// Removes every copy of the keys that fail `keep`. It never allocates.
    pub(crate) fn retain(&mut self, mut keep: impl FnMut(u64) -> bool) {
        let (runs, mut next) = (&mut [Run::default(); 64], Some(0));
        while let Some(from) = next {
            let count = self.runs(from, runs);
            next = runs[..count].last().and_then(|run| run.end());
            for &run in runs[..count].iter().filter(|run| !keep(run.key)) {
                self.remove_copies(run);
            }
        }
    }

    /// Takes out the keys from `key` up. It is the smaller part that is copied.
    pub(crate) fn split_off(&mut self, key: u64) -> Result<Self, Full> {
        let below = self.rank(key);
        let copies_low = below < self.len() / 2;
        let mut part = match copies_low {
            true if below == 0 => Self::new(self.config()),
            true => self.take_between(0, key - 1)?,
            false => self.take_between(key, u64::MAX)?,
        };
        if copies_low {
            self.swap_keys(&mut part);
        }
        Ok(part)
    }

    fn take_between(&mut self, lo: u64, hi: u64) -> Result<Self, Full> {
        let runs = &mut Buffer::new(self.reader(lo)).take_while(|run: &Run| run.key <= hi);
        let part = self.build_like(Stream::Runs(runs))?;
        self.remove_range(lo, hi);
        Ok(part)
    }
}
