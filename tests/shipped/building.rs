//! Tests building and installing with CMake under unusual toolchain settings.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::*;

const HOST: &str = env!("FUSIONSET_TARGET");

/// A temporary directory with a clone of the project in `source`, and wrapper scripts in `bin`,
/// which is first on PATH.
struct BuildEnvironment(TempDir);

impl BuildEnvironment {
    fn new() -> Self {
        let environment = Self(TempDir::new());
        environment.command("git").args(["clone", "-q", git_url(), "source"]).run();
        environment.log_calls_of("cargo");
        environment
    }

    /// Shadows `tool` with a script that logs its arguments and then runs it.
    fn log_calls_of(&self, tool: &str) -> PathBuf {
        let (real, log) = (find_on_path(tool).unwrap(), self.0.write(&format!("{tool}.log"), ""));
        self.0
            .script(&format!("bin/{tool}"), &format!("echo \"$@\" >>{log:?}\nexec {real:?} \"$@\""))
    }

    fn calls(&self, tool: &str) -> Vec<String> {
        read(self.0.join(format!("{tool}.log"))).lines().map(String::from).collect()
    }

    fn command(&self, program: &str) -> Command {
        let mut command = unoptimized_command(program);
        let path = format!("{}/bin:{}", self.0.display(), env::var("PATH").unwrap());
        command.current_dir(&*self.0).env("PATH", path);
        command
    }

    fn shell(&self, line: &str) -> String {
        self.command("sh").args(["-ec", line]).run()
    }
}

fn assert_archive_defines_only_the_api(lib: &Path) {
    let globals = symbols(&lib.join("libfusionset.a"), &["--extern-only", "--defined-only"]);
    assert_eq!(globals, symbols(&lib.join("libfusionset.so"), &["--dynamic", "--defined-only"]));
}

#[test]
fn the_cargo_on_path_runs_when_a_source_changes_and_never_to_install() {
    let environment = BuildEnvironment::new();
    // gold cannot do the partial link that hides Rust's symbols in the static library. The build
    // must hide them anyway.
    let linker = if find_on_path("ld.gold").is_some() { "LDFLAGS=-fuse-ld=gold" } else { "" };
    environment.shell(&format!("CARGO_BUILD_TARGET={HOST} {linker} make -C source"));
    assert_eq!(environment.calls("cargo").len(), 1);

    environment.shell("PATH=/usr/bin:/bin make -C source install PREFIX=\"$PWD/prefix\"");
    environment.shell("DESTDIR=\"$PWD/staged\" make -C source/build install");
    assert_eq!(environment.calls("cargo").len(), 1);
    for prefix in ["prefix", "staged/usr/local"] {
        assert!(environment.0.join(prefix).join("include/fusionset.h").is_file());
    }

    environment
        .shell("find source/src -name '*.rs' | xargs sed -i 's/out of memory/a new message/'");
    environment.shell("make -C source install PREFIX=\"$PWD/prefix\"");
    environment
        .shell("for file in prefix/lib*/libfusionset.*; do grep -q 'a new message' $file; done");
    assert_archive_defines_only_the_api(&environment.0.join("source/build/lib"));

    environment
        .shell("DESTDIR=\"$PWD/staged\" cmake --install source/build --strip --prefix relative");
    assert_eq!(environment.shell("nm \"staged$PWD\"/relative/lib*/libfusionset.so"), "");
}

#[test]
fn clang_links_for_its_target_whatever_cargo_is_configured_for() {
    if is_installed("clang") {
        let environment = BuildEnvironment::new();
        environment.0.write(".cargo/config.toml", "[build]\ntarget = \"wasm32-unknown-unknown\"\n");
        let (clang, target) = (environment.log_calls_of("clang"), HOST.replace("-unknown", ""));
        let options = format!("-DCMAKE_C_COMPILER={clang:?} -DCMAKE_C_COMPILER_TARGET={target}");
        environment.shell(&format!("cmake -S source -B build -DCMAKE_SYSTEM_NAME=Linux {options}"));
        environment.shell("cmake --build build");

        let calls = environment.calls("clang");
        let link = calls.iter().find(|call| call.contains("-shared")).expect("Clang links");
        assert!(link.contains(&format!("--target={target}")), "{link}");
        assert_archive_defines_only_the_api(&environment.0.join("build/lib"));
    }
}

#[test]
fn install_strips_only_on_request() {
    let temp_dirs = [TempDir::new(), TempDir::new()];
    let (_, plain) = install(&temp_dirs[0]);
    let (_, stripped) = install_with_options(&temp_dirs[1], &["--strip"]);
    assert_archive_defines_only_the_api(&stripped);
    let count = |lib: &Path, name| symbols(&lib.join(name), &[]).len();
    assert!(count(&plain, "libfusionset.so") > 0 && count(&stripped, "libfusionset.so") == 0);
    // Stripping an archive keeps the symbols that its relocations refer to.
    assert!(count(&stripped, "libfusionset.a") < count(&plain, "libfusionset.a"));
}
