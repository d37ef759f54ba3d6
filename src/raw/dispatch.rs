//! Every type of tree that the library uses, and the choice among them at run time.
//!
//! The type depends on the container, its options, and for fusion nodes the CPU. A Rust closure
//! cannot be generic, so code that needs the chosen type implements one of the visitor traits here,
//! and a `dispatch_*` function calls it with that type.

use std::marker::PhantomData;

use crate::btree::{SetTreeConfig, TreeConfig};
use crate::leaf::{
    FusionKeyColumn, FusionLeaf, KeyValue, Leaf, MapLeaf, MultisetLeaf, PackedKeyColumn,
    ScoreKeyColumn, SetLeaf, Standing, ValueArray,
};
use crate::node::{NodeCounts, NodeKeys, UnitCounts, VectorCounts, VectorKeys, VectorKeys128};
use crate::paper::fusion::{FusionKeys, FusionNode, Indirect, LazySums, Multiply512};
use crate::sys::simd::Backend;

/// The [`TreeConfig`] with separators `S`, counts `C` and leaves `L`.
pub(crate) struct TreeOf<S, C, L>(PhantomData<(S, C, L)>);

impl<S, C, L> TreeConfig for TreeOf<S, C, L>
where
    S: NodeKeys<L::Key, Isa = L::Isa> + Send + Sync + 'static,
    C: NodeCounts + Send + Sync + 'static,
    L: Leaf + Send + Sync + 'static,
{
    type Isa = L::Isa;
    type Key = L::Key;
    type Keys = S;
    type Counts = C;
    type Leaf = L;
}

type VectorSet = TreeOf<VectorKeys, VectorCounts, SetLeaf>;
type VectorMultiset = TreeOf<VectorKeys, VectorCounts, MultisetLeaf>;
pub(super) type VectorMap =
    TreeOf<VectorKeys, VectorCounts, MapLeaf<KeyValue, PackedKeyColumn, ValueArray<48>>>;
/// The tree that orders a board's members by score.
pub(super) type ScoreTree =
    TreeOf<VectorKeys128<16>, VectorCounts, MapLeaf<Standing, ScoreKeyColumn, ()>>;

type IsaOf<N> = <N as NodeKeys>::Isa;

/// A tree of fusion nodes `N`, which have up to `K` keys.
type Fusion<N, const K: usize, L> = TreeOf<N, LazySums<IsaOf<N>, K>, L>;
pub(super) type FusionSet<N, const K: usize> = Fusion<N, K, FusionLeaf<N, UnitCounts>>;
type FusionMultiset<N, const K: usize> =
    Fusion<N, K, FusionLeaf<N, LazySums<IsaOf<N>, K, Indirect>>>;
pub(super) type FusionMap<N, const K: usize> =
    Fusion<N, K, MapLeaf<KeyValue, FusionKeyColumn<N>, ValueArray<K>>>;

/// k = 8 in one 64-bit word, with compression by multiplication.
type Node8<I> = FusionNode<I, u64, Multiply512>;

/// k = 16 in a 256-bit word, with compression by `pext`.
#[cfg(target_arch = "x86_64")]
type Node16<I> = FusionNode<I, crate::sys::simd::BitMatrix16, crate::paper::fusion::Pext>;

/// Code to run with a type of fusion node, of up to `K` keys, that is chosen at run time.
pub(crate) trait FusionNodeVisitor {
    type Output;
    fn visit_node<N: FusionKeys, const K: usize>(self, isa: N::Isa) -> Self::Output;
}

/// Code to run with a type of tree for a set or multiset that is chosen at run time.
pub(crate) trait SetTreeVisitor {
    type Output;
    fn visit<C: SetTreeConfig>(self, isa: C::Isa) -> Self::Output;
}

pub(crate) fn dispatch_fusion_node<T: FusionNodeVisitor>(
    backend: Backend,
    visitor: T,
) -> T::Output {
    match backend {
        // The matrix has 256 bits on both AVX2 and AVX-512, so one copy of the code serves both.
        #[cfg(target_arch = "x86_64")]
        Backend::Avx512(isa) => visitor.visit_node::<Node16<_>, 16>(isa.avx2()),
        #[cfg(target_arch = "x86_64")]
        Backend::Avx2(isa) if isa.has_fast_bmi2() => visitor.visit_node::<Node16<_>, 16>(isa),
        #[cfg(target_arch = "x86_64")]
        Backend::Avx2(_) => visitor.visit_node::<Node8<_>, 8>(crate::sys::simd::Portable),
        #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
        Backend::Neon(isa) => visitor.visit_node::<Node8<_>, 8>(isa),
        Backend::Portable(isa) => visitor.visit_node::<Node8<_>, 8>(isa),
    }
}

/// Calls `visitor` with the tree of vector nodes: a multiset's if `multi`.
pub(crate) fn dispatch_vector_set<T: SetTreeVisitor>(
    backend: Backend,
    multi: bool,
    visitor: T,
) -> T::Output {
    if multi {
        visitor.visit::<VectorMultiset>(backend)
    } else {
        visitor.visit::<VectorSet>(backend)
    }
}

/// Calls `visitor` with the tree of fusion nodes for `backend`: a multiset's if `multi`.
pub(crate) fn dispatch_fusion_set<T: SetTreeVisitor>(
    backend: Backend,
    multi: bool,
    visitor: T,
) -> T::Output {
    dispatch_fusion_node(backend, SetVisitorAdapter { multi, visitor })
}

/// Turns the chosen fusion node into a type of tree, for a [`SetTreeVisitor`].
struct SetVisitorAdapter<T> {
    multi: bool,
    visitor: T,
}

impl<T: SetTreeVisitor> FusionNodeVisitor for SetVisitorAdapter<T> {
    type Output = T::Output;

    fn visit_node<N: FusionKeys, const K: usize>(self, isa: N::Isa) -> T::Output {
        if self.multi {
            self.visitor.visit::<FusionMultiset<N, K>>(isa)
        } else {
            self.visitor.visit::<FusionSet<N, K>>(isa)
        }
    }
}

/// The paper's k on `backend`: the most keys in its fusion nodes.
#[cfg_attr(not(test), allow(dead_code))]
pub(crate) fn fusion_node_capacity(backend: Backend) -> usize {
    struct Capacity;
    impl FusionNodeVisitor for Capacity {
        type Output = usize;

        fn visit_node<N: FusionKeys, const K: usize>(self, _: N::Isa) -> usize {
            K
        }
    }
    dispatch_fusion_node(backend, Capacity)
}
