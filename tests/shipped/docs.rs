//! Compiles and runs every C and C++ block in the README and the docs, so each must be a whole
//! program. `cargo_users.rs` runs the Rust blocks.

use std::process::Command;

use crate::support::*;

fn run_blocks(tag: &str, language: Language) {
    let blocks = code_blocks_in_docs(tag);
    assert!(!blocks.is_empty(), "the docs have no {tag} blocks");
    for block in blocks {
        let temp_dir = TempDir::new();
        let source = temp_dir.write(&format!("{}.{tag}", block.name), block.code);
        let program = temp_dir.join(block.name);
        build_program(language, &[source], Linkage::Shared, &program);
        Command::new(program).current_dir(&*temp_dir).run();
    }
}

#[test]
fn c_blocks_run() {
    run_blocks("c", Language::C99);
}

#[test]
fn cpp_blocks_run() {
    run_blocks("cpp", Language::Cpp(17));
}
