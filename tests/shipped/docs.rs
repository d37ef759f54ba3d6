//! Every C and C++ block in the README and the docs is a whole program that runs. The Rust blocks
//! are run by `cargo_users`.

use std::process::Command;

use crate::support::*;

fn run_blocks(tag: &str, language: Language) {
    let blocks = code_in_docs(tag);
    assert!(!blocks.is_empty(), "the docs have no {tag} blocks");
    for block in blocks {
        let scratch = Scratch::new();
        let source = scratch.write(&format!("{}.{tag}", block.name), block.code);
        let program = scratch.join(block.name);
        build_program(language, &[source], Linkage::Shared, &program);
        Command::new(program).current_dir(&*scratch).run();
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
