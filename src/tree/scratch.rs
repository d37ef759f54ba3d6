//! Leaves' entries laid out flat on the stack, where they can be cut into new leaves.

use super::{EntryOf, Inner, Kind};
use crate::leaf::{Entry, Leaf, MAX_ENTRIES, Trend, span, weight};

/// Calls `work` with room for `len` entries: at most those of two leaves, and one more.
///
/// Only bitmaps need the largest size, 40 KB. The others neither clear it nor put it on the stack.
pub(super) fn with_scratch<E: Entry, R>(len: usize, mut work: impl FnMut(&mut [E]) -> R) -> R {
    #[inline(never)]
    fn on_stack<E: Entry, R, const N: usize>(len: usize, work: &mut dyn FnMut(&mut [E]) -> R) -> R {
        work(&mut [E::default(); N][..len])
    }
    match len {
        ..=32 => on_stack::<E, R, 32>(len, &mut work),
        33..=128 => on_stack::<E, R, 128>(len, &mut work),
        129..=384 => on_stack::<E, R, 384>(len, &mut work),
        _ => on_stack::<E, R, { 2 * MAX_ENTRIES + 1 }>(len, &mut work),
    }
}

/// The least and the greatest index at which `entries` can be cut into two leaves. The first
/// passes the second if there is no such cut.
pub(super) fn possible_cuts<K: Kind>(entries: &[EntryOf<K>]) -> (usize, usize) {
    let fits = |part: &[EntryOf<K>]| K::Leaf::fits(part.len(), span(part));
    let len = entries.len();
    let least = first_where(1..len, |cut| fits(&entries[cut..]));
    let greatest = first_where(1..len, |cut| !fits(&entries[..cut])) - 1;
    (least.max(K::Leaf::MIN), greatest.min(len - K::Leaf::MIN))
}

/// The first index of `range` from which `holds` is true, or its end.
#[inline(always)]
pub(super) fn first_where(range: std::ops::Range<usize>, holds: impl Fn(usize) -> bool) -> usize {
    let (mut start, mut len) = (range.start, range.len());
    while len > 0 {
        let half = len / 2;
        start = std::hint::select_unpredictable(holds(start + half), start, start + len - half);
        len = half;
    }
    start
}

impl<K: Kind> Inner<K> {
    /// Fills `out` with the entries of the leaves `i` and `i + 1`.
    pub(super) fn read_leaves(&self, isa: K::Isa, i: usize, out: &mut [EntryOf<K>]) {
        let (left, right) = out.split_at_mut(self.child(i).leaf().len());
        self.child(i).leaf().read(isa, 0, left);
        self.child(i + 1).leaf().read(isa, 0, right);
    }

    /// Makes the leaves `i` and `i + 1` anew, from `entries` cut at `cut`.
    pub(super) fn write_leaves(
        &mut self,
        isa: K::Isa,
        i: usize,
        entries: &[EntryOf<K>],
        cut: usize,
    ) {
        let (left, right) = entries.split_at(cut);
        *self.child_mut(i).leaf_mut() = Leaf::new(isa, left, Trend::Mixed);
        *self.child_mut(i + 1).leaf_mut() = Leaf::new(isa, right, Trend::Mixed);
        self.move_border(isa, i, right[0].key(), weight(right));
    }
}
