//! Tests of a process that has no memory left, for what a custom allocator cannot see. `saving.rs`
//! has the same for files.

use std::process::Command;

use crate::support::*;

#[test]
fn a_trie_of_any_branch_survives_it() {
    let temp_dir = TempDir::new();
    let (source, program) = (in_checkout("tests/programs/trie.c"), temp_dir.join("trie"));
    build_program(Language::C99, &[source], Linkage::Static, &program);
    for branch in ["0", "1", "2", "3"] {
        assert!(Command::new(&program).arg(branch).status().unwrap().success(), "branch {branch}");
    }
}

#[test]
fn reading_the_counts_of_a_set_allocates_nothing() {
    let temp_dir = TempDir::new();
    let (source, program) = (in_checkout("tests/programs/scan.c"), temp_dir.join("scan"));
    build_program(Language::C99, &[source], Linkage::Static, &program);
    assert!(Command::new(&program).status().unwrap().success());
}
