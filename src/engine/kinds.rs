//! The kinds of tree, and which one an instruction set and two flags call for.

use std::marker::PhantomData;

use crate::fusion::{FusionNode, LazySums, Multiply512};
use crate::leaf::{Counted, Keyed, Leaf, Packed};
use crate::node::{Counts, Keys, Ones, Sorted, Sums};
use crate::simd::{Backend, Isa};
use crate::tree::Kind;

struct Parts<I, S, C, L>(PhantomData<(I, S, C, L)>);

impl<I, S, C, L> Kind for Parts<I, S, C, L>
where
    I: Isa,
    S: Keys<I> + Send + Sync + 'static,
    C: Counts<I> + Send + Sync + 'static,
    L: Leaf<I> + Send + Sync + 'static,
{
    type Isa = I;
    type Keys = S;
    type Counts = C;
    type Leaf = L;
}

type VectorSet<I> = Parts<I, Sorted, Sums, Packed>;
type VectorMultiset<I> = Parts<I, Sorted, Sums, Counted>;

/// A tree of fusion nodes, whose leaves count their keys with `LeafCounts`.
type Fusion<I, Node, const K: usize, LeafCounts> =
    Parts<I, Node, LazySums<K>, Keyed<Node, LeafCounts>>;

/// k = 8 in one 64-bit word, with compression by multiplication.
type Fusion8<I, LeafCounts> = Fusion<I, FusionNode<I, u64, Multiply512>, 8, LeafCounts>;

/// k = 16 in a 256-bit word, with compression by `pext`.
#[cfg(target_arch = "x86_64")]
type Fusion16<I, LeafCounts> =
    Fusion<I, FusionNode<I, crate::simd::Word256, crate::fusion::Pext>, 16, LeafCounts>;

/// Something to do with a kind that is known only at run time.
pub(crate) trait WithKind {
    type Output;
    fn with<K: Kind>(self, isa: K::Isa) -> Self::Output;
}

/// Runs `task` with the tree of vector nodes for `backend`.
pub(crate) fn with_vector_kind<T: WithKind>(backend: Backend, multi: bool, task: T) -> T::Output {
    fn on<I: Isa, T: WithKind>(isa: I, multi: bool, task: T) -> T::Output {
        if multi { task.with::<VectorMultiset<I>>(isa) } else { task.with::<VectorSet<I>>(isa) }
    }
    match backend {
        #[cfg(target_arch = "x86_64")]
        Backend::Avx512(isa) => on(isa, multi, task),
        #[cfg(target_arch = "x86_64")]
        Backend::Avx2(isa) => on(isa, multi, task),
        #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
        Backend::Neon(isa) => on(isa, multi, task),
        Backend::Portable(isa) => on(isa, multi, task),
    }
}

/// Runs `task` with the tree of fusion nodes for `backend`: a multiset if `MULTI`.
pub(crate) fn with_fusion_kind<const MULTI: bool, T: WithKind>(
    backend: Backend,
    task: T,
) -> T::Output {
    fn k8<const MULTI: bool, I: Isa, T: WithKind>(isa: I, task: T) -> T::Output {
        if MULTI {
            task.with::<Fusion8<I, LazySums<8>>>(isa)
        } else {
            task.with::<Fusion8<I, Ones>>(isa)
        }
    }
    #[cfg(target_arch = "x86_64")]
    fn k16<const MULTI: bool, I: crate::simd::X86, T: WithKind>(isa: I, task: T) -> T::Output {
        if MULTI {
            task.with::<Fusion16<I, LazySums<16>>>(isa)
        } else {
            task.with::<Fusion16<I, Ones>>(isa)
        }
    }
    match backend {
        // The word has 256 bits on both, so one copy of the code serves them.
        #[cfg(target_arch = "x86_64")]
        Backend::Avx512(isa) => k16::<MULTI, _, T>(isa.avx2(), task),
        #[cfg(target_arch = "x86_64")]
        Backend::Avx2(isa) if isa.has_fast_bmi2() => k16::<MULTI, _, T>(isa, task),
        #[cfg(target_arch = "x86_64")]
        Backend::Avx2(_) => k8::<MULTI, _, T>(crate::simd::Portable, task),
        #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
        Backend::Neon(isa) => k8::<MULTI, _, T>(isa, task),
        Backend::Portable(isa) => k8::<MULTI, _, T>(isa, task),
    }
}
