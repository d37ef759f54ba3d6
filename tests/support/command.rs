//! Runs other programs, and finds out which tools are installed.

use std::env;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::Command;

pub trait Run {
    /// Runs the command, asserts that it succeeds, and returns its standard output.
    fn run(&mut self) -> String;
}

impl Run for Command {
    #[track_caller]
    fn run(&mut self) -> String {
        let output = match self.output() {
            Ok(output) => output,
            Err(error) => panic!("cannot start {self:?}: {error}"),
        };
        let stdout = String::from_utf8_lossy(&output.stdout);
        let stderr = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{self:?}\n{}\n{stdout}{stderr}", output.status);
        stdout.into_owned()
    }
}

/// A command whose environment turns off Cargo's release optimizations, so that any build of the
/// crate that it starts takes seconds rather than a minute.
pub fn unoptimized_command(program: &str) -> Command {
    let mut command = Command::new(program);
    command.envs([
        ("CARGO_PROFILE_RELEASE_OPT_LEVEL", "0"),
        ("CARGO_PROFILE_RELEASE_LTO", "off"),
        ("CARGO_PROFILE_RELEASE_CODEGEN_UNITS", "16"),
        ("CARGO_PROFILE_RELEASE_DEBUG", "false"),
    ]);
    command
}

/// Reports that something was not tested. Unlike `eprintln!`, this is shown even if the test
/// passes.
pub fn report_skipped(reason: &str) {
    io::stderr().write_all(format!("SKIPPED: {reason}\n").as_bytes()).unwrap();
}

pub fn find_on_path(tool: &str) -> Option<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    env::split_paths(&path).map(|directory| directory.join(tool)).find(|file| file.is_file())
}

/// Whether an optional tool is installed. A missing tool is reported as skipped, or fails the test
/// if the variable `CI` is set.
pub fn is_installed(tool: &str) -> bool {
    let found = find_on_path(tool).is_some();
    if !found {
        assert!(env::var_os("CI").is_none(), "CI must have {tool}");
        report_skipped(&format!("{tool} is not installed"));
    }
    found
}
