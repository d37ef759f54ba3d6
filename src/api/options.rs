//! The choices that a set is made with.

use crate::raw::ContainerConfig;
use crate::sys::memory::Allocator;

/// Makes a [`Set`](crate::Set) or a [`Map`](crate::Map) of another kind than the default.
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
    /// A set without duplicates, with vector nodes.
    pub const fn new() -> Self {
        Self { multi: false, fusion: false }
    }

    /// Whether to keep duplicates. A key is stored once, with its number of copies.
    #[must_use]
    pub const fn multi(self, multi: bool) -> Self {
        Self { multi, ..self }
    }

    /// Whether to search with the paper's dynamic fusion nodes. They give the same answers as
    /// vector nodes, more slowly and in more memory.
    #[must_use]
    pub const fn fusion(self, fusion: bool) -> Self {
        Self { fusion, ..self }
    }

    /// What [`multi`](Self::multi) set.
    pub const fn is_multi(self) -> bool {
        self.multi
    }

    /// What [`fusion`](Self::fusion) set.
    pub const fn is_fusion(self) -> bool {
        self.fusion
    }

    pub(crate) fn config(self, allocator: Allocator) -> ContainerConfig {
        let Self { multi, fusion } = self;
        ContainerConfig { multi, fusion, ..ContainerConfig::new(allocator) }
    }
}
