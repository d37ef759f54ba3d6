//! The paper's dynamic fusion node, and the counts that go with it.
//!
//! M. Pătraşcu and M. Thorup, "Dynamic Integer Sets with Optimal Rank, Select, and Predecessor
//! Search", FOCS 2014. Names follow the paper. `docs/paper.md` lists where the code departs from
//! the printed formulas.

mod bits;
mod compress;
mod index;
mod key_slots;
mod lazy_sums;
mod multiply;
mod node;
mod slot_order;
mod table_q;

#[cfg(target_arch = "x86_64")]
pub(crate) use compress::Pext;
pub(crate) use lazy_sums::LazySums;
pub(crate) use multiply::Multiply512;
pub(crate) use node::FusionNode;
pub(crate) use slot_order::Indirect;

#[cfg(test)]
mod tests;
