//! Creating the paper's predecessor trie, with the fusion nodes that suit the CPU.

use super::dispatch::{SetTreeVisitor, dispatch_fusion_set};
use crate::btree::SetTreeConfig;
use crate::paper::trie::{DynTrie, YFastTrie};
use crate::sys::memory::{Allocator, Boxed, OutOfMemory};
use crate::sys::simd::Backend;

/// Makes an empty trie for keys of `key_bits` bits, from 1 to 64.
pub(crate) fn new_trie(
    key_bits: u32,
    backend: Backend,
    allocator: Allocator,
) -> Result<Boxed<dyn DynTrie>, OutOfMemory> {
    dispatch_fusion_set::<false, _>(backend, NewTrie { key_bits, allocator })
}

struct NewTrie {
    key_bits: u32,
    allocator: Allocator,
}

impl SetTreeVisitor for NewTrie {
    type Output = Result<Boxed<dyn DynTrie>, OutOfMemory>;

    fn visit<C: SetTreeConfig>(self, isa: C::Isa) -> Self::Output {
        let boxed = Boxed::new(YFastTrie::<C>::new(isa, self.key_bits, self.allocator)?)?;
        #[allow(unsafe_code)]
        // SAFETY: the closure returns its argument.
        Ok(unsafe { boxed.unsize::<dyn DynTrie>(|trie| trie) })
    }
}
