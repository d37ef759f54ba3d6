//! Compiling C and C++, with every warning an error.

use std::path::{Path, PathBuf};
use std::process::Command;

use super::{Run, in_checkout, library_dir};

#[derive(Clone, Copy, Debug)]
pub enum Language {
    C99,
    Cpp(u8),
}

impl Language {
    /// The compiler, with no include path or library yet.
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
            // An RPATH, unlike a RUNPATH, wins over another copy on LD_LIBRARY_PATH.
            let rpath = format!("-Wl,--disable-new-dtags,-rpath,{}", lib.display());
            command.arg("-L").arg(&lib).arg("-lfusionset").arg(rpath)
        }
        Linkage::Static => command.arg(lib.join("libfusionset.a")),
    };
    command.args(["-pthread", "-lm", "-ldl"]).run();
}
