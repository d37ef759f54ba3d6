//! Checks that linking the static library changes nothing else in a program.

use std::process::Command;

use crate::support::*;

#[test]
fn program_keeps_the_math_functions_of_its_c_library() {
    let temp_dir = TempDir::new();
    let program = temp_dir.join("program");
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
    let temp_dir = TempDir::new();
    let mut rustc = Command::new("rustc");
    rustc.args(["--edition=2024", "--crate-type=staticlib", "--out-dir"]).arg(&*temp_dir);
    rustc.arg(in_checkout("tests/programs/neighbour.rs")).run();

    let (ours, theirs) = (library_dir().join("libfusionset.a"), temp_dir.join("libneighbour.a"));
    for libraries in [[&ours, &theirs], [&theirs, &ours]] {
        let mut cc = Language::C99.compiler();
        cc.arg("-I").arg(in_checkout("include")).arg(in_checkout("tests/programs/neighbour.c"));
        cc.args(libraries).args(["-pthread", "-lm", "-ldl"]).current_dir(&*temp_dir).run();
        assert_eq!(Command::new(temp_dir.join("a.out")).run(), "inserted 1, caught 1\n");
    }
}

#[test]
fn shared_library_that_embeds_the_archive_exports_no_rust_symbols() {
    let temp_dir = TempDir::new();
    let mut cc = Language::C99.compiler();
    cc.args(["-shared", "-fPIC", "-fvisibility=hidden", "-I"]).arg(in_checkout("include"));
    cc.arg(in_checkout("tests/consumer/main.c")).arg(library_dir().join("libfusionset.a"));
    cc.current_dir(&*temp_dir).run();
    let exports = symbols(&temp_dir.join("a.out"), &["--dynamic", "--defined-only"]);
    assert!(exports.contains("fs_rank"));
    assert!(exports.iter().all(|name| name.starts_with("fs_")), "{exports:?}");
}

#[test]
fn program_keeps_a_non_executable_stack() {
    let temp_dir = TempDir::new();
    let program = temp_dir.join("program");
    build_program(
        Language::C99,
        &[in_checkout("tests/consumer/main.c")],
        Linkage::Static,
        &program,
    );
    let segments = Command::new("readelf").args(["--segments", "--wide"]).arg(program).run();
    assert!(segments.lines().any(|line| line.contains("GNU_STACK") && line.contains(" RW ")));
}
