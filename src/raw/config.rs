//! What a container is created with.

use crate::key_type::KeyType;
use crate::sys::memory::Allocator;
use crate::sys::simd::Backend;

/// Everything about a container except its keys. A copy, and the result of a set operation, inherit
/// it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ContainerConfig {
    /// Whether it is a multiset.
    pub(crate) multi: bool,
    /// Whether it has fusion nodes rather than vector nodes.
    pub(crate) fusion: bool,
    /// The label.
    pub(crate) key_type: KeyType,
    pub(crate) backend: Backend,
    pub(crate) allocator: Allocator,
}

impl ContainerConfig {
    /// The configuration of a plain, unlabelled container with vector nodes.
    pub(crate) fn new(allocator: Allocator) -> Self {
        let (key_type, backend) = (KeyType::Unlabelled, Backend::chosen());
        Self { multi: false, fusion: false, key_type, backend, allocator }
    }
}
