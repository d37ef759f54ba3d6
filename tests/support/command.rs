//! Running other programs.

use std::env;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::Command;

pub trait Run {
    /// The standard output of a command that must succeed.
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

/// A command under which release builds of the crate take seconds rather than a minute.
pub fn unoptimized(program: &str) -> Command {
    let mut command = Command::new(program);
    command.envs([
        ("CARGO_PROFILE_RELEASE_OPT_LEVEL", "0"),
        ("CARGO_PROFILE_RELEASE_LTO", "off"),
        ("CARGO_PROFILE_RELEASE_CODEGEN_UNITS", "16"),
        ("CARGO_PROFILE_RELEASE_DEBUG", "false"),
    ]);
    command
}

/// Says that something went untested. Unlike `eprintln!`, this shows when the test passes.
pub fn skip(reason: &str) {
    io::stderr().write_all(format!("SKIPPED: {reason}\n").as_bytes()).unwrap();
}

pub fn on_path(tool: &str) -> Option<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    env::split_paths(&path).map(|directory| directory.join(tool)).find(|file| file.is_file())
}

/// Whether a tool that only some tests need is there. Its absence is noted, and in CI an error.
pub fn is_installed(tool: &str) -> bool {
    let found = on_path(tool).is_some();
    if !found {
        assert!(env::var_os("CI").is_none(), "CI must have {tool}");
        skip(&format!("{tool} is not installed"));
    }
    found
}
