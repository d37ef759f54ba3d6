//! The options that a set or map is created with.

use crate::error::Error;
use crate::raw::{ContainerConfig, NodeKind};
use crate::sys::memory::Allocator;

/// Options for creating a set or map: whether a set is a multiset, and which type of node and tree
/// to use.
///
/// ```
/// let mut ties = fusionset::Options::new().multi(true).create()?;
/// ties.extend([7, 7, 9]);
/// assert_eq!((ties.count(7), ties.rank(9)), (2, 2));
/// # Ok::<(), fusionset::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    multi: bool,
    fusion: bool,
    worst_case: bool,
}

impl Options {
    /// Returns the default options: no duplicate keys, and vector nodes.
    pub const fn new() -> Self {
        Self { multi: false, fusion: false, worst_case: false }
    }

    /// Sets whether to create a multiset, which can hold several copies of a key. A key is stored
    /// once, with its number of copies. A map does not support this option.
    #[must_use]
    pub const fn multi(self, multi: bool) -> Self {
        Self { multi, ..self }
    }

    /// Sets whether to use Pătraşcu and Thorup's dynamic fusion nodes instead of the default vector
    /// nodes. They give the same answers, but are slower and use more memory.
    #[must_use]
    pub const fn fusion(self, fusion: bool) -> Self {
        Self { fusion, ..self }
    }

    /// Sets whether to create a plain set in the weight-balanced tree of Pătraşcu and Thorup's
    /// paper, which delivers its worst-case bound. An insert, removal, rank, select or search does
    /// a constant amount of work at each level of the tree, and rebuilds no node.
    ///
    /// It is for studying the paper. The default also takes O(log n) time in the worst case, gives
    /// the same answers, and is several times as fast and less than half the size.
    ///
    /// Methods on many keys or on a range handle the keys one at a time, so each costs O(log n)
    /// time, whatever their descriptions say. This option cannot be combined with another, a map
    /// does not support it, and such a set has no snapshots.
    #[must_use]
    pub const fn worst_case(self, worst_case: bool) -> Self {
        Self { worst_case, ..self }
    }

    /// Returns `true` if these options create a multiset.
    pub const fn is_multi(self) -> bool {
        self.multi
    }

    /// Returns `true` if these options select fusion nodes.
    pub const fn is_fusion(self) -> bool {
        self.fusion
    }

    /// Returns `true` if these options select the worst-case tree.
    pub const fn is_worst_case(self) -> bool {
        self.worst_case
    }

    /// Returns the options that make containers of `config`.
    pub(crate) fn of(config: ContainerConfig) -> Self {
        let ContainerConfig { multi, nodes, .. } = config;
        Self { multi, fusion: nodes == NodeKind::Fusion, worst_case: nodes == NodeKind::WorstCase }
    }

    /// Returns the configuration of an unlabelled raw container with these options, or
    /// [`Error::Argument`] if they conflict.
    pub(crate) fn config(self, allocator: Allocator) -> Result<ContainerConfig, Error> {
        let nodes = match self {
            Self { worst_case: false, fusion: false, .. } => NodeKind::Vector,
            Self { worst_case: false, fusion: true, .. } => NodeKind::Fusion,
            Self { worst_case: true, fusion: false, multi: false } => NodeKind::WorstCase,
            _ => return Err(Error::Argument),
        };
        Ok(ContainerConfig { multi: self.multi, nodes, ..ContainerConfig::new(allocator) })
    }
}
