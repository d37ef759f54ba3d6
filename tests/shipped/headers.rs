//! Checks that the headers compile on their own, and that the C header is up to date.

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

#[cfg(feature = "header")]
#[test]
fn header_is_what_cbindgen_generates() {
    let generated = read(concat!(env!("OUT_DIR"), "/fusionset.h"));
    assert!(read("include/fusionset.h") == generated, "the header is stale: run `make header`");
}
