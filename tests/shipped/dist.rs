//! Tests that the archive and the wheel from `make dist` work without Rust, and need only
//! glibc 2.17. `make check-old-glibc` runs them on that glibc.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::*;

const LICENCES: [&str; 3] = ["LICENSE-APACHE", "LICENSE-MIT", NOTICES];

/// Runs a shell command in `directory`, with only `tools` on PATH.
fn shell_with(tools: &[&str], directory: &Path, line: &str) -> String {
    let bin = TempDir::new();
    for tool in tools {
        bin.script(tool, &format!("exec {:?} \"$@\"", find_on_path(tool).unwrap()));
    }
    let mut shell = Command::new("/bin/sh");
    shell.env_clear().env("PATH", &*bin).current_dir(directory).args(["-ec", line]).run()
}

fn only_file(directory: &Path, extension: &str) -> PathBuf {
    let [file] = files_in(directory.to_str().unwrap(), extension).try_into().unwrap();
    file
}

/// Asserts that every symbol that a shared object must import has a version, and that none is newer
/// than glibc 2.17. Python's symbols have no versions.
fn assert_needs_only_old_glibc(file: &Path) {
    // A weak symbol, which may be missing, has a `w` in place of the `U`.
    let listing = Command::new("nm").arg("--dynamic").arg(file).run();
    let imports = Vec::from_iter(listing.lines().filter_map(|line| line.trim().strip_prefix("U ")));
    assert!(imports.iter().any(|name| name.starts_with("malloc@GLIBC_")), "{imports:?}");
    for import in imports.iter().filter(|name| !name.trim_start_matches('_').starts_with("Py")) {
        if let Some((_, version)) = import.split_once("@GLIBC_") {
            let version: Vec<u32> = version.split('.').map(|part| part.parse().unwrap()).collect();
            assert!(version <= vec![2, 17], "{file:?} needs {import}");
        } else {
            assert!(import.contains("@GCC_"), "{file:?} needs {import}");
        }
    }
}

fn assert_archive_works(archive: &Path) {
    let project = copy_consumer_project();
    project.write("prefix/.keep", "");
    let mut tar = Command::new("tar");
    tar.arg("-xf")
        .arg(archive)
        .args(["--strip-components=1", "-C"])
        .arg(project.join("prefix"))
        .run();
    for licence in LICENCES {
        assert_eq!(read(project.join("prefix/share/doc/fusionset").join(licence)), read(licence));
    }
    // The shared library is linked from the whole static one, so this covers the imports of both.
    let shared = project.join(shell_with(&[], &project, "printf %s prefix/lib*/libfusionset.so"));
    assert_needs_only_old_glibc(&shared);
    let exports = |file: &Path| symbols(file, &["--dynamic", "--defined-only"]);
    assert_eq!(exports(&shared), exports(&library_dir().join("libfusionset.so")));

    let tools = ["cmake", "make", "cc", "c++", "as", "ld", "ar", "nm", "uname"];
    let build = "cmake -S . -B build -DCMAKE_PREFIX_PATH=\"$PWD/prefix\"; cmake --build build";
    shell_with(&tools, &project, build);
    assert_eq!(shell_with(&tools, &project, "nm prefix/lib*/libfusionset.so"), "");
    assert_consumer_works(&project.join("build/with_shared"), Linkage::Shared);
    assert_consumer_works(&project.join("build/with_static"), Linkage::Static);
    assert_consumer_works(&project.join("build/with_cxx"), Linkage::Static);
}

fn assert_wheel_works(wheel: &Path) {
    let tools = in_checkout("build/venv/bin");
    let report = Command::new(tools.join("auditwheel")).arg("show").arg(wheel).run();
    let report = report.split_whitespace().collect::<Vec<_>>().join(" ");
    let (_, tag) = report.split_once("consistent with the following platform tag: \"").unwrap();
    let (tag, _) = tag.split_once('"').unwrap();
    assert!(tag.starts_with("manylinux") && wheel.to_str().unwrap().contains(tag), "{report}");
    assert!(tag.starts_with("manylinux_2_17_"), "{report}");

    let (home, python) = (TempDir::new(), tools.join("python"));
    shell_with(&[], &home, &format!("{python:?} -m pip install --no-index --target . {wheel:?}"));
    let program = "from fusionset import SortedSet; print(SortedSet([30, 10, 20]).rank(25))";
    assert_eq!(shell_with(&[], &home, &format!("{python:?} -S -c '{program}'")), "2\n");

    let licences = only_file(&home, "dist-info").join("licenses");
    for licence in LICENCES {
        assert_eq!(read(licences.join(licence)), read(licence));
    }

    let module = only_file(&home.join("fusionset"), "so");
    assert!(!needs_shared_library(&module));
    assert_needs_only_old_glibc(&module);
    assert!(symbols(&module, &["--dynamic", "--defined-only"]).iter().eq(["PyInit__native"]));
    assert!(!Command::new("readelf").arg("--dynamic").arg(module).run().contains("PATH)"));
}

#[test]
fn archive_and_wheel_work_without_rust() {
    // Wait for the shared build to finish, because two builds in one directory would collide.
    library_dir();
    let out = TempDir::new();
    let mut make = Command::new("make");
    make.current_dir(in_checkout("")).arg("dist").arg(format!("DIST={}", out.display())).run();
    assert_archive_works(&only_file(&out, "gz"));
    assert_wheel_works(&only_file(&out, "whl"));
}
