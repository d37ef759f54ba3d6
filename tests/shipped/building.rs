//! Building and installing with CMake, on machines that are set up in other ways than ours.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::*;

const HOST: &str = env!("FUSIONSET_TARGET");

/// A clone in `source`, and wrappers in `bin`, which is first on PATH.
struct Machine(Scratch);

impl Machine {
    fn new() -> Self {
        let machine = Self(Scratch::new());
        machine.command("git").args(["clone", "-q", git_url(), "source"]).run();
        machine.wrap("cargo");
        machine
    }

    /// Puts a script before `tool` that logs each call.
    fn wrap(&self, tool: &str) -> PathBuf {
        let (real, log) = (on_path(tool).unwrap(), self.0.write(&format!("{tool}.log"), ""));
        self.0
            .script(&format!("bin/{tool}"), &format!("echo \"$@\" >>{log:?}\nexec {real:?} \"$@\""))
    }

    fn calls(&self, tool: &str) -> Vec<String> {
        read(self.0.join(format!("{tool}.log"))).lines().map(String::from).collect()
    }

    fn command(&self, program: &str) -> Command {
        let mut command = unoptimized(program);
        let path = format!("{}/bin:{}", self.0.display(), env::var("PATH").unwrap());
        command.current_dir(&*self.0).env("PATH", path);
        command
    }

    fn shell(&self, line: &str) -> String {
        self.command("sh").args(["-ec", line]).run()
    }
}

fn assert_has_sealed_library(lib: &Path) {
    let globals = symbols(&lib.join("libfusionset.a"), &["--extern-only", "--defined-only"]);
    assert_eq!(globals, symbols(&lib.join("libfusionset.so"), &["--dynamic", "--defined-only"]));
}

#[test]
fn the_cargo_on_path_runs_when_a_source_changes_and_never_to_install() {
    let machine = Machine::new();
    // A linker that cannot seal the library.
    let linker = if on_path("ld.gold").is_some() { "LDFLAGS=-fuse-ld=gold" } else { "" };
    machine.shell(&format!("CARGO_BUILD_TARGET={HOST} {linker} make -C source"));
    assert_eq!(machine.calls("cargo").len(), 1);

    machine.shell("PATH=/usr/bin:/bin make -C source install PREFIX=\"$PWD/prefix\"");
    machine.shell("DESTDIR=\"$PWD/staged\" make -C source/build install");
    assert_eq!(machine.calls("cargo").len(), 1);
    for prefix in ["prefix", "staged/usr/local"] {
        assert!(machine.0.join(prefix).join("include/fusionset.h").is_file());
    }

    machine.shell("sed -i 's/out of memory/a new message/' source/src/error.rs");
    machine.shell("make -C source install PREFIX=\"$PWD/prefix\"");
    machine.shell("for file in prefix/lib*/libfusionset.*; do grep -q 'a new message' $file; done");
    assert_has_sealed_library(&machine.0.join("source/build/lib"));

    machine.shell("DESTDIR=\"$PWD/staged\" cmake --install source/build --strip --prefix relative");
    assert_eq!(machine.shell("nm \"staged$PWD\"/relative/lib*/libfusionset.so"), "");
}

#[test]
fn clang_links_for_its_target_whatever_cargo_is_configured_for() {
    if is_installed("clang") {
        let machine = Machine::new();
        machine.0.write(".cargo/config.toml", "[build]\ntarget = \"wasm32-unknown-unknown\"\n");
        let (clang, target) = (machine.wrap("clang"), HOST.replace("-unknown", ""));
        let options = format!("-DCMAKE_C_COMPILER={clang:?} -DCMAKE_C_COMPILER_TARGET={target}");
        machine.shell(&format!("cmake -S source -B build -DCMAKE_SYSTEM_NAME=Linux {options}"));
        machine.shell("cmake --build build");

        let calls = machine.calls("clang");
        let link = calls.iter().find(|call| call.contains("-shared")).expect("Clang links");
        assert!(link.contains(&format!("--target={target}")), "{link}");
        assert_has_sealed_library(&machine.0.join("build/lib"));
    }
}

#[test]
fn install_strips_only_on_request() {
    let scratches = [Scratch::new(), Scratch::new()];
    let (_, plain) = install(&scratches[0]);
    let (_, stripped) = install_with(&scratches[1], &["--strip"]);
    assert_has_sealed_library(&stripped);
    let count = |lib: &Path, name| symbols(&lib.join(name), &[]).len();
    assert!(count(&plain, "libfusionset.so") > 0 && count(&stripped, "libfusionset.so") == 0);
    // An archive keeps the symbols that its relocations name.
    assert!(count(&stripped, "libfusionset.a") < count(&plain, "libfusionset.a"));
}
