//! Tests the crate as a Cargo dependency of another project. That project's programs are the Rust
//! code blocks of the README and the docs.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::*;

/// Shared by these tests, so that the dependencies are built once.
fn target_dir() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("users")
}

fn cargo(directory: &Path) -> Command {
    let mut command = unoptimized_command(env!("CARGO"));
    command.current_dir(directory).env("CARGO_TARGET_DIR", target_dir());
    command
}

/// Builds and runs the docs' Rust blocks with fusionset as the given `dependency`. Each test passes
/// its own `name`, so that its programs do not collide with others in the shared target directory.
/// The project asks for the version of the first release, which every later one must satisfy.
fn assert_docs_run_against(name: &str, dependency: &str) {
    let project = TempDir::new();
    let package = format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n");
    let dependency = format!("fusionset = {{ version = \"0.1\", {dependency} }}");
    project.write("Cargo.toml", format!("{package}[dependencies]\n{dependency}"));
    // Reuse our lock file, so that Cargo picks versions that are already downloaded.
    project.write("Cargo.lock", read("Cargo.lock"));

    let blocks = code_blocks_in_docs("rust");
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
    let temp_dir = TempDir::new();
    let package = concat!("fusionset-", env!("CARGO_PKG_VERSION"));
    cargo(&in_checkout("")).args(["package", "--allow-dirty", "--no-verify"]).run();
    let archive = target_dir().join(format!("package/{package}.crate"));
    // `-m` gives the files new modification times. Otherwise Cargo could reuse a stale build.
    Command::new("tar").arg("-xmzf").arg(archive).current_dir(&*temp_dir).run();
    assert_docs_run_against("from_package", &format!("path = {:?}", temp_dir.join(package)));
}

/// The crate's own tests read the fixtures. `make check-crate` runs them from the package.
#[test]
fn package_has_the_fixtures_and_the_notices() {
    let listing = cargo(&in_checkout("")).args(["package", "--allow-dirty", "--list"]).run();
    let mut find = Command::new("find");
    find.current_dir(in_checkout("")).args(["tests/fixtures", NOTICES, "-type", "f"]);
    for file in find.run().lines() {
        assert!(listing.lines().any(|line| line == file), "the package lacks {file}");
    }
}

/// A path dependency inside a workspace's directory becomes a member of that workspace. That fails
/// if the dependency declares a workspace of its own.
#[test]
fn crate_can_be_a_member_of_a_workspace() {
    let project = TempDir::new();
    Command::new("git").args(["clone", "-q", git_url(), "member"]).current_dir(&*project).run();
    project.write("Cargo.toml", "[workspace]\nmembers = [\"member\"]\nresolver = \"3\"\n");
    assert!(cargo(&project).args(["metadata", "--no-deps"]).run().contains("\"fusionset\""));
}

#[test]
fn crate_builds_against_a_git_url() {
    assert_docs_run_against("from_git", &format!("git = {:?}", git_url()));
}
