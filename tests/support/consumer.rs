//! The user's project in `tests/consumer`.

use std::path::Path;
use std::process::Command;

use super::{Linkage, Run, Scratch, needs_shared_library, read};

/// A copy of it.
pub fn consumer() -> Scratch {
    let scratch = Scratch::new();
    for name in ["CMakeLists.txt", "main.c", "main.cpp"] {
        scratch.write(name, read(Path::new("tests/consumer").join(name)));
    }
    scratch
}

/// Runs one of its programs.
#[track_caller]
pub fn assert_works(program: &Path, linkage: Linkage) {
    assert_eq!(needs_shared_library(program), linkage == Linkage::Shared, "{program:?}");
    let output = Command::new(program).env_remove("LD_LIBRARY_PATH").run();
    assert_eq!(output, format!("fusionset {}: rank 2\n", env!("CARGO_PKG_VERSION")));
}
