//! The C header on its own.

use crate::support::*;

#[test]
fn header_compiles_as_c99_and_cpp11() {
    let scratch = Scratch::new();
    for (language, name) in [(Language::C99, "twice.c"), (Language::Cpp(11), "twice.cpp")] {
        let source = scratch.write(name, "#include <fusionset.h>\n".repeat(2));
        language
            .compiler()
            .arg("-fsyntax-only")
            .arg("-I")
            .arg(in_checkout("include"))
            .arg(source)
            .run();
    }
}

#[cfg(feature = "header")]
#[test]
fn header_is_what_cbindgen_generates() {
    let generated = read(concat!(env!("OUT_DIR"), "/fusionset.h"));
    assert!(read("include/fusionset.h") == generated, "the header is stale: run `make header`");
}
