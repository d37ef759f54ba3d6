//! Runs the Go and LuaJIT programs in `examples`.

use std::process::Command;

use crate::support::*;

/// Both programs insert 7, 2^53 and 2^53 + 1.
const EXPECTED: &str = "length 3\nrank 2\nselect 9007199254740993\npred 9007199254740992\n";

#[test]
fn go_program_runs() {
    if is_installed("go") {
        let temp_dir = TempDir::new();
        let (_, lib) = install(&temp_dir);
        let output = Command::new("go")
            .args(["run", "."])
            .current_dir(in_checkout("examples/go"))
            // Go's build cache ignores pkg-config's output, and would link against the prefix of an
            // earlier run. Changing this variable invalidates the cache.
            .env("CGO_LDFLAGS", format!("-L{}", lib.display()))
            .env("PKG_CONFIG_PATH", lib.join("pkgconfig"))
            .env("LD_LIBRARY_PATH", lib)
            .run();
        assert_eq!(output, EXPECTED);
    }
}

#[test]
fn luajit_program_runs() {
    if is_installed("luajit") {
        let output = Command::new("luajit")
            .arg(in_checkout("examples/luajit/main.lua"))
            .env("LD_LIBRARY_PATH", library_dir())
            .run();
        assert_eq!(output, EXPECTED);
    }
}
