//! A crate outside the checkout, whose programs are the Rust blocks of the README and the docs.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::*;

/// Shared by these tests, so that the dependencies are built once.
fn target_dir() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("users")
}

fn cargo(directory: &Path) -> Command {
    let mut command = unoptimized(env!("CARGO"));
    command.current_dir(directory).env("CARGO_TARGET_DIR", target_dir());
    command
}

/// `name` keeps the programs of one test apart from those of another.
fn assert_docs_run_against(name: &str, dependency: &str) {
    let project = Scratch::new();
    let package = format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n");
    project.write("Cargo.toml", format!("{package}[dependencies]\nfusionset = {{ {dependency} }}"));
    // The versions that are already downloaded.
    project.write("Cargo.lock", read("Cargo.lock"));

    let blocks = code_in_docs("rust");
    assert!(!blocks.is_empty(), "the docs have no Rust blocks");
    for block in &blocks {
        project.write(&format!("src/bin/{name}_{}.rs", block.name), &block.code);
    }
    cargo(&project).args(["build", "--release"]).run();
    for block in &blocks {
        let program = target_dir().join(format!("release/{name}_{}", block.name));
        Command::new(program).current_dir(&*project).run();
    }
}

#[test]
fn crate_builds_against_the_package() {
    let scratch = Scratch::new();
    let package = concat!("fusionset-", env!("CARGO_PKG_VERSION"));
    cargo(&in_checkout("")).args(["package", "--allow-dirty", "--no-verify"]).run();
    let archive = target_dir().join(format!("package/{package}.crate"));
    // Fresh times, or Cargo could take an earlier build for that of these files.
    Command::new("tar").arg("-xmzf").arg(archive).current_dir(&*scratch).run();
    assert_docs_run_against("from_package", &format!("path = {:?}", scratch.join(package)));
}

/// A path dependency below a workspace joins it, which it could not if it were one itself.
#[test]
fn crate_can_be_a_member_of_a_workspace() {
    let project = Scratch::new();
    Command::new("git").args(["clone", "-q", git_url(), "member"]).current_dir(&*project).run();
    project.write("Cargo.toml", "[workspace]\nmembers = [\"member\"]\nresolver = \"3\"\n");
    assert!(cargo(&project).args(["metadata", "--no-deps"]).run().contains("\"fusionset\""));
}

#[test]
fn crate_builds_against_a_git_url() {
    assert_docs_run_against("from_git", &format!("git = {:?}", git_url()));
}
