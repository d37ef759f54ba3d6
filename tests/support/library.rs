//! Builds and installs the C libraries with CMake, as users do, and inspects the binaries.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::{env, fs};

use super::command::Run;
use super::files::{TempDir, in_checkout};

static BUILD_DIR: LazyLock<PathBuf> = LazyLock::new(|| {
    let build = in_checkout(env::var_os("FUSIONSET_BUILD_DIR").unwrap_or("build".into()));
    Command::new("cmake").arg("-S").arg(in_checkout("")).arg("-B").arg(&build).run();
    Command::new("cmake").arg("--build").arg(&build).run();
    build
});

/// The directory of the built libraries. The first call builds them.
pub fn library_dir() -> PathBuf {
    BUILD_DIR.join("lib")
}

/// Installs the package and then moves it, to test that the prefix is relocatable. Returns the new
/// prefix and its library directory.
pub fn install(temp_dir: &TempDir) -> (PathBuf, PathBuf) {
    install_with_options(temp_dir, &[])
}

pub fn install_with_options(temp_dir: &TempDir, options: &[&str]) -> (PathBuf, PathBuf) {
    let (original, prefix) = (temp_dir.join("original"), temp_dir.join("prefix"));
    let mut cmake = Command::new("cmake");
    cmake.arg("--install").arg(&*BUILD_DIR).args(options).arg("--prefix").arg(&original).run();
    fs::rename(original, &prefix).unwrap();

    let cache = fs::read_to_string(BUILD_DIR.join("CMakeCache.txt")).unwrap();
    let lib = cache.lines().find_map(|line| line.strip_prefix("CMAKE_INSTALL_LIBDIR:PATH="));
    let lib = prefix.join(lib.expect("GNUInstallDirs names the library directory"));
    (prefix, lib)
}

/// Whether `program` depends on the shared library by its SONAME.
pub fn needs_shared_library(program: &Path) -> bool {
    Command::new("readelf").arg("--dynamic").arg(program).run().contains("[libfusionset.so.0]")
}

/// The symbols of a file that `nm` lists under `options`.
pub fn symbols(file: &Path, options: &[&str]) -> BTreeSet<String> {
    let listing = Command::new("nm").args(options).arg(file).run();
    listing.lines().filter_map(|line| Some(line.rsplit_once(' ')?.1.to_owned())).collect()
}
