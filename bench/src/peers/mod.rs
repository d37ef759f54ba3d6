//! The other libraries that fusionset is compared with.

pub mod maps;
pub mod sets;
