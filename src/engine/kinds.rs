//! The kinds of tree, and which one an instruction set and a container's flags call for.

use std::marker::PhantomData;

use crate::fusion::{FusionNode, Indirect, LazySums, Multiply512};
use crate::leaf::{
    Counted, InLanes, InNode, InPairs, Keyed, Leaf, Packed, Pair, Records, Standing, Values,
};
use crate::node::{Counts, Keys, Ones, Sorted, Sums, Wide};
use crate::simd::{Backend, Isa};
use crate::tree::{Kind, SetKind};

pub(super) struct Parts<I, S, C, L>(PhantomData<(I, S, C, L)>);

impl<I, S, C, L> Kind for Parts<I, S, C, L>
where
    I: Isa,
    S: Keys<I, L::Key> + Send + Sync + 'static,
    C: Counts<I> + Send + Sync + 'static,
    L: Leaf<I> + Send + Sync + 'static,
{
    type Isa = I;
    type Key = L::Key;
    type Keys = S;
    type Counts = C;
    type Leaf = L;
}

type VectorSet<I> = Parts<I, Sorted, Sums, Packed>;
type VectorMultiset<I> = Parts<I, Sorted, Sums, Counted>;
pub(super) type VectorMap<I> = Parts<I, Sorted, Sums, Records<Pair, InLanes, Values<48>>>;
/// A board's members by score.
pub(super) type Order<I> = Parts<I, Wide<16>, Sums, Records<Standing, InPairs, ()>>;

/// A tree of the fusion node `N`, which has up to `K` keys.
type Fusion<I, N, const K: usize, L> = Parts<I, N, LazySums<K>, L>;
type FusionSet<I, N, const K: usize> = Fusion<I, N, K, Keyed<N, Ones>>;
type FusionMultiset<I, N, const K: usize> = Fusion<I, N, K, Keyed<N, LazySums<K, Indirect>>>;
pub(super) type FusionMap<I, N, const K: usize> =
    Fusion<I, N, K, Records<Pair, InNode<N>, Values<K>>>;

/// k = 8 in one 64-bit word, with compression by multiplication.
type Node8<I> = FusionNode<I, u64, Multiply512>;

/// k = 16 in a 256-bit word, with compression by `pext`.
#[cfg(target_arch = "x86_64")]
type Node16<I> = FusionNode<I, crate::simd::Word256, crate::fusion::Pext>;

/// Something to do with an instruction set that is known only at run time.
pub(super) trait WithIsa {
    type Output;
    fn with_isa<I: Isa>(self, isa: I) -> Self::Output;
}

/// Likewise, with a fusion node.
pub(super) trait WithNode {
    type Output;
    fn with_node<I: Isa, N: Node<I>, const K: usize>(self, isa: I) -> Self::Output;
}

pub(super) trait Node<I>: Keys<I> + Clone + Send + Sync + 'static {}
impl<I, N: Keys<I> + Clone + Send + Sync + 'static> Node<I> for N {}

/// Likewise, with a kind of set.
pub(crate) trait WithKind {
    type Output;
    fn with<K: SetKind>(self, isa: K::Isa) -> Self::Output;
}

pub(super) fn with_isa<T: WithIsa>(backend: Backend, task: T) -> T::Output {
    match backend {
        #[cfg(target_arch = "x86_64")]
        Backend::Avx512(isa) => task.with_isa(isa),
        #[cfg(target_arch = "x86_64")]
        Backend::Avx2(isa) => task.with_isa(isa),
        #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
        Backend::Neon(isa) => task.with_isa(isa),
        Backend::Portable(isa) => task.with_isa(isa),
    }
}

pub(super) fn with_fusion_node<T: WithNode>(backend: Backend, task: T) -> T::Output {
    match backend {
        // The word has 256 bits on both, so one copy of the code serves them.
        #[cfg(target_arch = "x86_64")]
        Backend::Avx512(isa) => task.with_node::<_, Node16<_>, 16>(isa.avx2()),
        #[cfg(target_arch = "x86_64")]
        Backend::Avx2(isa) if isa.has_fast_bmi2() => task.with_node::<_, Node16<_>, 16>(isa),
        #[cfg(target_arch = "x86_64")]
        Backend::Avx2(_) => task.with_node::<_, Node8<_>, 8>(crate::simd::Portable),
        #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
        Backend::Neon(isa) => task.with_node::<_, Node8<_>, 8>(isa),
        Backend::Portable(isa) => task.with_node::<_, Node8<_>, 8>(isa),
    }
}

/// Runs `task` with the set of vector nodes for `backend`.
pub(crate) fn with_vector_kind<T: WithKind>(backend: Backend, multi: bool, task: T) -> T::Output {
    if multi {
        with_isa(backend, OnSet::<true, _>(task))
    } else {
        with_isa(backend, OnSet::<false, _>(task))
    }
}

/// Runs `task` with the set of fusion nodes for `backend`: a multiset if `MULTI`.
pub(crate) fn with_fusion_kind<const MULTI: bool, T: WithKind>(
    backend: Backend,
    task: T,
) -> T::Output {
    with_fusion_node(backend, OnSet::<MULTI, _>(task))
}

struct OnSet<const MULTI: bool, T>(T);

impl<const MULTI: bool, T: WithKind> WithIsa for OnSet<MULTI, T> {
    type Output = T::Output;

    fn with_isa<I: Isa>(self, isa: I) -> T::Output {
        if MULTI { self.0.with::<VectorMultiset<I>>(isa) } else { self.0.with::<VectorSet<I>>(isa) }
    }
}

impl<const MULTI: bool, T: WithKind> WithNode for OnSet<MULTI, T> {
    type Output = T::Output;

    fn with_node<I: Isa, N: Node<I>, const K: usize>(self, isa: I) -> T::Output {
        if MULTI {
            self.0.with::<FusionMultiset<I, N, K>>(isa)
        } else {
            self.0.with::<FusionSet<I, N, K>>(isa)
        }
    }
}
