//! Checks that the headers compile on their own and in unusual builds, and that the C header is up
//! to date.

use std::os::unix::process::ExitStatusExt;
use std::process::Command;

use crate::support::*;

#[test]
fn header_compiles_as_c99_and_cpp11() {
    let temp_dir = TempDir::new();
    for (language, name) in [(Language::C99, "twice.c"), (Language::Cpp(11), "twice.cpp")] {
        let source = temp_dir.write(name, "#include <fusionset.h>\n".repeat(2));
        language
            .compiler()
            .arg("-fsyntax-only")
            .arg("-I")
            .arg(in_checkout("include"))
            .arg(source)
            .run();
    }
}

#[test]
fn cpp_header_says_in_one_error_that_it_needs_cpp17() {
    let temp_dir = TempDir::new();
    let source = temp_dir.write("old.cpp", "#include <fusionset.hpp>\n");
    for year in [11, 14] {
        let mut compiler = Language::Cpp(year).compiler();
        compiler.arg("-fsyntax-only").arg("-I").arg(in_checkout("include")).arg(&source);
        let stderr = String::from_utf8(compiler.output().unwrap().stderr).unwrap();
        let errors: Vec<_> = stderr.lines().filter(|line| line.contains("error:")).collect();
        assert!(matches!(errors[..], [only] if only.contains("needs C++17")), "{stderr}");
    }
}

#[test]
fn cpp_header_works_after_min_and_max_macros_and_without_exceptions() {
    let temp_dir = TempDir::new();
    let program = temp_dir.join("no_exceptions");
    Language::Cpp(17)
        .compiler()
        .args(["-O0", "-fno-exceptions", "-fno-rtti", "-Wshadow", "-I"])
        .arg(in_checkout("include"))
        .arg(in_checkout("tests/programs/no_exceptions.cpp"))
        .arg(library_dir().join("libfusionset.a"))
        .args(["-pthread", "-lm", "-ldl", "-o"])
        .arg(&program)
        .run();
    Command::new(&program).run();
    for (error, message) in [
        ("key", "fusionset: the key type cannot hold this value exactly\n"),
        ("file", "fusionset: missing: No such file or directory\n"),
    ] {
        let output = Command::new(&program).arg(error).current_dir(&*temp_dir).output().unwrap();
        assert_eq!(output.status.signal(), Some(libc::SIGABRT), "{error}");
        assert_eq!(String::from_utf8(output.stderr).unwrap(), message);
    }
}

#[cfg(feature = "header")]
#[test]
fn header_is_what_cbindgen_generates() {
    let generated = read(concat!(env!("OUT_DIR"), "/fusionset.h"));
    assert!(read("include/fusionset.h") == generated, "the header is stale: run `make header`");
}
