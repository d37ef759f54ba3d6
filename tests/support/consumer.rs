//! Helpers for `tests/consumer`, a small CMake project that uses the library as a user's would.

use std::path::Path;
use std::process::Command;

use super::command::Run;
use super::compiler::Linkage;
use super::files::{TempDir, read};
use super::library::needs_shared_library;

/// Copies the project to a new temporary directory.
pub fn copy_consumer_project() -> TempDir {
    let temp_dir = TempDir::new();
    for name in ["CMakeLists.txt", "main.c", "main.cpp"] {
        temp_dir.write(name, read(Path::new("tests/consumer").join(name)));
    }
    temp_dir
}

/// Asserts that a program built from the project has the given linkage and prints the right answer.
#[track_caller]
pub fn assert_consumer_works(program: &Path, linkage: Linkage) {
    assert_eq!(needs_shared_library(program), linkage == Linkage::Shared, "{program:?}");
    let output = Command::new(program).env_remove("LD_LIBRARY_PATH").run();
    assert_eq!(output, format!("fusionset {}: rank 2\n", env!("CARGO_PKG_VERSION")));
}
