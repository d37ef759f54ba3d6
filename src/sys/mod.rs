//! What the library needs from the machine: memory, vector instructions and files.

pub(crate) mod file;
pub(crate) mod memory;
pub(crate) mod simd;
pub(crate) mod work;
