// The library's private layers, for the programs that measure what the C API does not show.

#[path = "../../src/engine/mod.rs"]
mod engine;
#[path = "../../src/fusion/mod.rs"]
mod fusion;
#[path = "../../src/key/mod.rs"]
mod key;
#[path = "../../src/leaf/mod.rs"]
mod leaf;
#[path = "../../src/memory/mod.rs"]
mod memory;
#[path = "../../src/node/mod.rs"]
mod node;
#[path = "report.rs"]
mod report;
#[path = "../../src/simd/mod.rs"]
mod simd;
#[path = "../../src/stream/mod.rs"]
mod stream;
#[path = "../../src/tree/mod.rs"]
mod tree;
#[path = "../../src/work.rs"]
mod work;
