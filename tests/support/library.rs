//! The C libraries, built as users build them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::{env, fs};

use super::{Run, Scratch, in_checkout};

static BUILD_DIR: LazyLock<PathBuf> = LazyLock::new(|| {
    let build = in_checkout(env::var_os("FUSIONSET_BUILD_DIR").unwrap_or("build".into()));
    Command::new("cmake").arg("-S").arg(in_checkout("")).arg("-B").arg(&build).run();
    Command::new("cmake").arg("--build").arg(&build).run();
    build
});

pub fn library_dir() -> PathBuf {
    BUILD_DIR.join("lib")
}

/// Installs to one prefix and moves it to another. Returns that, and its library directory.
pub fn install(scratch: &Scratch) -> (PathBuf, PathBuf) {
    install_with(scratch, &[])
}

pub fn install_with(scratch: &Scratch, options: &[&str]) -> (PathBuf, PathBuf) {
    let (original, prefix) = (scratch.join("original"), scratch.join("prefix"));
    let mut cmake = Command::new("cmake");
    cmake.arg("--install").arg(&*BUILD_DIR).args(options).arg("--prefix").arg(&original).run();
    fs::rename(original, &prefix).unwrap();

    let cache = fs::read_to_string(BUILD_DIR.join("CMakeCache.txt")).unwrap();
    let lib = cache.lines().find_map(|line| line.strip_prefix("CMAKE_INSTALL_LIBDIR:PATH="));
    let lib = prefix.join(lib.expect("GNUInstallDirs names the library directory"));
    (prefix, lib)
}

/// Whether a program loads the shared library, which it must ask for by its SONAME.
pub fn needs_shared_library(program: &Path) -> bool {
    Command::new("readelf").arg("--dynamic").arg(program).run().contains("[libfusionset.so.0]")
}

/// The symbols of a file that `nm` lists under `options`.
pub fn symbols(file: &Path, options: &[&str]) -> BTreeSet<String> {
    let listing = Command::new("nm").args(options).arg(file).run();
    listing.lines().filter_map(|line| Some(line.rsplit_once(' ')?.1.to_owned())).collect()
}
