//! The static library changes nothing else in the program that it is linked into.

use std::process::Command;

use crate::support::*;

#[test]
fn program_keeps_the_mathematics_of_its_c_library() {
    let scratch = Scratch::new();
    let program = scratch.join("program");
    build_program(
        Language::C99,
        &[in_checkout("tests/programs/libm.c")],
        Linkage::Static,
        &program,
    );
    assert_eq!(Command::new(program).run(), "sqrt: EDOM\nfmod: EDOM\n");
}

#[test]
fn links_beside_another_rust_library_in_either_order() {
    let scratch = Scratch::new();
    let mut rustc = Command::new("rustc");
    rustc.args(["--edition=2024", "--crate-type=staticlib", "--out-dir"]).arg(&*scratch);
    rustc.arg(in_checkout("tests/programs/neighbour.rs")).run();

    let (ours, theirs) = (library_dir().join("libfusionset.a"), scratch.join("libneighbour.a"));
    for libraries in [[&ours, &theirs], [&theirs, &ours]] {
        let mut cc = Language::C99.compiler();
        cc.arg("-I").arg(in_checkout("include")).arg(in_checkout("tests/programs/neighbour.c"));
        cc.args(libraries).args(["-pthread", "-lm", "-ldl"]).current_dir(&*scratch).run();
        assert_eq!(Command::new(scratch.join("a.out")).run(), "inserted 1, caught 1\n");
    }
}

#[test]
fn plugin_exports_nothing_of_rusts() {
    let scratch = Scratch::new();
    let mut cc = Language::C99.compiler();
    cc.args(["-shared", "-fPIC", "-fvisibility=hidden", "-I"]).arg(in_checkout("include"));
    cc.arg(in_checkout("tests/consumer/main.c")).arg(library_dir().join("libfusionset.a"));
    cc.current_dir(&*scratch).run();
    let exports = symbols(&scratch.join("a.out"), &["--dynamic", "--defined-only"]);
    assert!(exports.contains("fs_rank"));
    assert!(exports.iter().all(|name| name.starts_with("fs_")), "{exports:?}");
}

#[test]
fn program_keeps_a_stack_that_cannot_be_executed() {
    let scratch = Scratch::new();
    let program = scratch.join("program");
    build_program(
        Language::C99,
        &[in_checkout("tests/consumer/main.c")],
        Linkage::Static,
        &program,
    );
    let segments = Command::new("readelf").args(["--segments", "--wide"]).arg(program).run();
    assert!(segments.lines().any(|line| line.contains("GNU_STACK") && line.contains(" RW ")));
}
