// Compiles the library's private layers into a benchmark, so that it can measure what the C API
// does not show.

#[path = "../../src/btree/mod.rs"]
mod btree;
#[path = "../../src/error.rs"]
mod error;
#[path = "../../src/key_type.rs"]
mod key_type;
#[path = "../../src/leaf/mod.rs"]
mod leaf;
#[path = "../../src/node/mod.rs"]
mod node;
#[path = "../../src/paper/mod.rs"]
mod paper;
#[path = "../../src/raw/mod.rs"]
mod raw;
#[path = "report.rs"]
mod report;
#[path = "../../src/stream/mod.rs"]
mod stream;
#[path = "../../src/sys/mod.rs"]
mod sys;
