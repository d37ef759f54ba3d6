//! Counts of the work that the paper's bounds are about, for the tests and `docs/paper.md`. In the
//! library itself, counting compiles to nothing.

use std::cell::Cell;

#[derive(Clone, Copy)]
pub(crate) enum Work {
    /// A fusion node is searched.
    Search,
    /// A key, a link or an entry of `M` is read or written.
    Slot,
    /// A fusion node is made anew, in O(k).
    Rebuild,
    /// The trie looks a prefix up by its hash.
    Probe,
}

thread_local! {
    static DONE: [Cell<usize>; 4] = const { [const { Cell::new(0) }; 4] };
}

impl Work {
    #[inline(always)]
    pub(crate) fn record(self, times: usize) {
        if crate::COUNTS_WORK {
            DONE.with(|done| done[self as usize].update(|sum| sum + times));
        }
    }

    /// How much of each of `kinds` there is in `run`, for each of its `calls`.
    #[cfg_attr(not(test), allow(dead_code))]
    pub(crate) fn per_call<const N: usize>(
        kinds: [Self; N],
        calls: u64,
        run: impl FnOnce(),
    ) -> [f64; N] {
        let take = || DONE.with(|done| kinds.map(|kind| done[kind as usize].take()));
        take();
        run();
        take().map(|done| done as f64 / calls as f64)
    }
}
