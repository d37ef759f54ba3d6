//! The options that a set or map is created with.

use crate::raw::ContainerConfig;
use crate::sys::memory::Allocator;

/// Options for creating a set or map: whether a set is a multiset, and which type of node to use.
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
}

impl Options {
    /// Returns the default options: no duplicate keys, and vector nodes.
    pub const fn new() -> Self {
        Self { multi: false, fusion: false }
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

    /// Returns `true` if these options create a multiset.
    pub const fn is_multi(self) -> bool {
        self.multi
    }

    /// Returns `true` if these options select fusion nodes.
    pub const fn is_fusion(self) -> bool {
        self.fusion
    }

    /// Returns the configuration of an unlabelled raw container with these options.
    pub(crate) fn config(self, allocator: Allocator) -> ContainerConfig {
        let Self { multi, fusion } = self;
        ContainerConfig { multi, fusion, ..ContainerConfig::new(allocator) }
    }
}
