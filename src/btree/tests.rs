//! Tests that need access to the tree's nodes.

use std::ops::Range;
use std::ptr;

use super::config::SetTreeConfig;
use super::count_mode::CountMode;
use super::store::{Inner, Link, NodeRef, OrphanedBytes};
use super::tree::Tree;
use crate::leaf::{Entry, Extent, LayoutHint, Leaf, Trend};
use crate::node::NodeCounts;
use crate::raw::{SetTreeVisitor, dispatch_fusion_set, dispatch_vector_set};
use crate::sys::memory::Allocator;
use crate::tests::{Rng, backends};

fn on_every_tree_type<T: SetTreeVisitor<Output = ()> + Copy>(test: T) {
    for backend in backends() {
        dispatch_vector_set(backend, false, test);
        dispatch_vector_set(backend, true, test);
        dispatch_fusion_set(backend, false, test);
        dispatch_fusion_set(backend, true, test);
    }
}

/// Returns the key at index `i`. The keys are so far apart that every type of leaf holds few of
/// them.
fn key(i: u64) -> u64 {
    i << 52
}

fn rising_tree<C: SetTreeConfig>(isa: C::Isa, len: u64) -> Tree<C> {
    let mut tree = Tree::new(isa, Allocator::SYSTEM);
    assert!((0..len).all(|i| tree.insert(key(i)) == Ok(true)));
    tree
}

#[test]
fn check_sees_each_kind_of_damage() {
    #[derive(Clone, Copy)]
    struct Test;
    impl SetTreeVisitor for Test {
        type Output = ();
        fn visit<C: SetTreeConfig>(self, isa: C::Isa) {
            fn second_leaf<C: SetTreeConfig>(tree: &mut Tree<C>) -> &mut Link<C> {
                let mut parent = tree.root.inner_mut(&mut tree.store);
                while parent.child(0).is_inner() {
                    parent = parent.child_mut(0).inner_mut(&mut tree.store);
                }
                parent.child_mut(1)
            }
            let damages: [fn(&mut Tree<C>); 10] = [
                |tree| tree.len += 1,
                |tree| {
                    tree.clear();
                    tree.len = 1;
                },
                |tree| tree.max_key_bound -= 1,
                |tree| tree.root = Link::default(),
                |tree| *second_leaf(tree) = Link::default(),
                // A node is allocated but not linked into the tree.
                |tree| {
                    let entries = [Default::default()];
                    let leaf = || Leaf::new(tree.isa, &entries, Extent::of(&entries), Trend::Mixed);
                    assert!(tree.store.new_leaf(leaf).is_ok());
                },
                // Two children's counts are wrong but the total is right. In the next case, only
                // the total is wrong.
                |tree| {
                    [(0, 1), (1, -1)].into_iter().for_each(|(i, delta)| {
                        tree.root.inner_mut(&mut tree.store).counts.add(tree.isa, i, delta)
                    })
                },
                |tree| {
                    tree.root.inner_mut(&mut tree.store).counts.add(
                        tree.isa,
                        Inner::<C>::FANOUT - 1,
                        1,
                    )
                },
                // A separator still lies between its two children, but is not the least key of the
                // right one.
                |tree| {
                    let root = tree.root.inner_mut(&mut tree.store);
                    root.set_least_key(tree.isa, 1, root.least_key(1) - 1);
                },
                // Two adjacent leaves are underfull, and every count is right.
                |tree| {
                    let isa = tree.isa;
                    let separator = second_leaf(tree).leaf().first(isa);
                    for key in [separator - 1, separator] {
                        while let Some(leaf) =
                            tree.leaf_for(isa, key).filter(|leaf| !leaf.is_underfull())
                        {
                            let last = leaf.last(isa);
                            tree.descend_to_key_counting(isa, CountMode::Bits64, last, -1)
                                .unwrap()
                                .remove(isa, LayoutHint::MIXED, Entry::one(last));
                        }
                    }
                },
            ];
            for (i, damage) in damages.into_iter().enumerate() {
                let mut tree = rising_tree::<C>(isa, 2000);
                assert!(tree.check());
                damage(&mut tree);
                assert!(!tree.check(), "damage {i}");
            }
        }
    }
    on_every_tree_type(Test);
}

/// For each inner node on the tree's right edge, returns the range of ranks in its second-to-last
/// child.
fn subtrees_beside_right_edge<C: SetTreeConfig>(tree: &Tree<C>) -> Vec<Range<u64>> {
    let (mut link, mut start, mut found) = (&tree.root, 0, Vec::new());
    while let NodeRef::Inner(inner) = link.get() {
        let i = inner.len() - 2;
        found.push(start + inner.counts.weight_before(i)..start + inner.counts.weight_through(i));
        (link, start) = (inner.child(i + 1), start + inner.counts.weight_through(i));
    }
    found
}

/// Each tree has just split an inner node on its right edge, and then loses about half of the keys
/// near that edge. Removing a subtree there leaves a node with a single child, above leaves that
/// could merge.
#[test]
fn remove_range_removes_a_whole_subtree_beside_a_sparse_right_edge() {
    #[derive(Clone, Copy)]
    struct Test;
    impl SetTreeVisitor for Test {
        type Output = ();
        fn visit<C: SetTreeConfig>(self, isa: C::Isa) {
            let mut probe = rising_tree::<C>(isa, 0);
            let just_split = (0..4000).filter(|&i| {
                let before = probe.nodes();
                probe.insert(key(i)).is_ok() && probe.nodes() >= before + 3
            });
            for last in just_split.take(4) {
                for seed in 0..20 {
                    let (mut tree, mut rng) = (rising_tree::<C>(isa, last + 1), Rng(seed));
                    for i in (last.saturating_sub(150)..last - 1).filter(|_| rng.below(2) == 0) {
                        tree.remove(key(i));
                    }
                    for _ in 0..5 {
                        let mut choices = subtrees_beside_right_edge(&tree);
                        rng.shuffle(&mut choices);
                        let Some(ranks) = choices.pop() else { break };
                        let [lo, hi] =
                            [ranks.start, ranks.end - 1].map(|rank| tree.select(rank).unwrap());
                        assert_eq!(tree.remove_range(lo, hi), Ok(ranks.end - ranks.start));
                        assert!(tree.check() && tree.rank(hi + 1) == ranks.start);
                    }
                }
            }
        }
    }
    on_every_tree_type(Test);
}

/// Pointing a snapshot's link at an equal copy would change no answer, but would race with readers.
#[test]
fn compaction_changes_no_link_of_a_snapshot() {
    #[derive(Clone, Copy)]
    struct Test;
    impl SetTreeVisitor for Test {
        type Output = ();
        fn visit<C: SetTreeConfig>(self, isa: C::Isa) {
            let leaves = |tree: &Tree<C>| {
                Vec::from_iter((0..4000).map(|i| tree.leaf_for(isa, key(i)).map(ptr::from_ref)))
            };
            let orphaned_bytes = OrphanedBytes::new(Allocator::SYSTEM, 0.into()).unwrap();
            let mut tree = rising_tree::<C>(isa, 4000);
            let old = tree.snapshot(&orphaned_bytes).unwrap();
            tree.remove_range(0, key(3700)).unwrap();
            let snapshot = tree.snapshot(&orphaned_bytes).unwrap();
            let (before, own_before) = (leaves(&snapshot), leaves(&tree));
            drop(old);
            (0..2000).for_each(|_| tree.reclaim());
            assert!(leaves(&tree) != own_before, "nothing was moved");
            assert!(leaves(&snapshot) == before && snapshot.check() && tree.check());
        }
    }
    on_every_tree_type(Test);
}
