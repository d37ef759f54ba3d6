//! Compiles C and C++ programs, with warnings as errors.

use std::path::{Path, PathBuf};
use std::process::Command;

use super::command::Run;
use super::files::in_checkout;
use super::library::library_dir;

#[derive(Clone, Copy, Debug)]
pub enum Language {
    C99,
    /// C++ of the given standard, such as 17.
    Cpp(u8),
}

impl Language {
    /// The compiler command, without include paths or libraries.
    pub fn compiler(self) -> Command {
        let (cpp, standard) = match self {
            Self::C99 => (false, "c99".to_owned()),
            Self::Cpp(year) => (true, format!("c++{year}")),
        };
        let mut command = cc::Build::new()
            .target(env!("FUSIONSET_TARGET"))
            .host(env!("FUSIONSET_TARGET"))
            .cargo_metadata(false)
            .cpp(cpp)
            .opt_level(1)
            .debug(false)
            .get_compiler()
            .to_command();
        command.arg(format!("-std={standard}")).args(["-Wall", "-Wextra", "-pedantic", "-Werror"]);
        command
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Linkage {
    Shared,
    Static,
}

/// Compiles `sources` and links them with the library into `program`.
pub fn build_program(language: Language, sources: &[PathBuf], linkage: Linkage, program: &Path) {
    let lib = library_dir();
    let mut command = language.compiler();
    command.arg("-I").arg(in_checkout("include")).args(sources).arg("-o").arg(program);
    match linkage {
        Linkage::Shared => {
            // Set an RPATH rather than a RUNPATH, so that a copy of the library on LD_LIBRARY_PATH
            // is not loaded instead.
            let rpath = format!("-Wl,--disable-new-dtags,-rpath,{}", lib.display());
            command.arg("-L").arg(&lib).arg("-lfusionset").arg(rpath)
        }
        Linkage::Static => command.arg(lib.join("libfusionset.a")),
    };
    command.args(["-pthread", "-lm", "-ldl"]).run();
}
