//! Checks the ABI that compiled programs rely on: the declarations, the exported symbols and the
//! SONAME.

use std::collections::BTreeSet;
use std::process::Command;

use crate::support::*;

fn exports() -> BTreeSet<String> {
    symbols(&library_dir().join("libfusionset.so"), &["--dynamic", "--defined-only"])
}

/// The header's constants, types and functions, each on one line. The version is left out.
fn declarations() -> BTreeSet<String> {
    let header = read("include/fusionset.h");
    let (_banner, code) = header.split_once("*/").unwrap();
    let mut declarations = BTreeSet::new();
    let mut pending = String::new();
    for line in code.lines().map(|line| line.split("//").next().unwrap().trim()) {
        if line.starts_with("#define") && line.split(' ').count() > 2 {
            declarations.insert(line.to_owned());
        } else if !(line.is_empty() || line.starts_with('#') || is_extern_c_line(line)) {
            pending = format!("{pending} {line}");
            if line.ends_with(';') && pending.contains('{') == pending.contains('}') {
                declarations.insert(std::mem::take(&mut pending).trim().to_owned());
            }
        }
    }
    declarations.retain(|line| !line.starts_with("#define FUSIONSET_VERSION_"));
    declarations
}

/// Whether a line opens or closes `extern "C"`.
fn is_extern_c_line(line: &str) -> bool {
    line == "extern \"C\" {" || line == "}"
}

fn function_name(declaration: &str) -> Option<&str> {
    let (start, _) = declaration.split_once('(').filter(|_| !declaration.starts_with("typedef"))?;
    start.rsplit([' ', '*']).next()
}

#[test]
fn header_matches_the_recorded_abi() {
    let record = read("tests/abi.txt");
    let recorded: BTreeSet<_> =
        record.lines().filter(|line| !line.starts_with("//")).map(String::from).collect();
    let declared = declarations();
    let broken: Vec<_> = recorded.difference(&declared).collect();
    assert!(broken.is_empty(), "programs rely on these, which are gone or changed: {broken:#?}");
    let new: Vec<_> = declared.difference(&recorded).collect();
    assert!(new.is_empty(), "add these to tests/abi.txt, to be kept for ever: {new:#?}");
}

#[test]
fn library_exports_the_functions_of_the_header_and_nothing_else() {
    let declared: BTreeSet<_> =
        declarations().iter().filter_map(|line| function_name(line)).map(String::from).collect();
    assert!(declared.iter().all(|name| name.starts_with("fs_")), "{declared:?}");
    assert_eq!(exports(), declared);
}

#[test]
fn static_library_defines_only_the_exported_functions() {
    let archive = library_dir().join("libfusionset.a");
    assert_eq!(symbols(&archive, &["--extern-only", "--defined-only"]), exports());
}

#[test]
fn library_has_its_soname() {
    let library = library_dir().join("libfusionset.so");
    let dynamic = Command::new("readelf").arg("--dynamic").arg(library).run();
    let soname = dynamic.lines().find(|line| line.contains("(SONAME)"));
    assert!(soname.is_some_and(|line| line.ends_with("[libfusionset.so.0]")), "{dynamic}");
}

#[test]
fn c_suite_calls_every_export() {
    let temp_dir = TempDir::new();
    let suite = temp_dir.join("suite");
    build_program(Language::C99, &files_in("c-tests", "c"), Linkage::Shared, &suite);
    let uncalled = &exports() - &symbols(&suite, &["--dynamic", "--undefined-only"]);
    assert!(uncalled.is_empty(), "c-tests never calls {uncalled:?}");
}
