//! Tells the crate and its tests about the target, and generates the C header on request.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let target = env::var("TARGET").expect("Cargo sets TARGET");
    println!("cargo::rustc-env=FUSIONSET_TARGET={target}");

    // `cfg(sanitize)` is unstable, but build scripts are shown its value.
    println!("cargo::rustc-check-cfg=cfg(asan)");
    if env::var("CARGO_CFG_SANITIZE").is_ok_and(|list| list.contains("address")) {
        println!("cargo::rustc-cfg=asan");
    }

    #[cfg(feature = "header")]
    generate_header();
}

#[cfg(feature = "header")]
fn generate_header() {
    println!("cargo::rerun-if-changed=src/ffi");
    println!("cargo::rerun-if-changed=cbindgen.toml");
    let out_dir = env::var("OUT_DIR").expect("Cargo sets OUT_DIR");
    let config = cbindgen::Config::from_file("cbindgen.toml").expect("cbindgen.toml is valid");
    let mut bytes = Vec::new();
    cbindgen::Builder::new()
        .with_config(config)
        .with_src("src/ffi/mod.rs")
        .generate()
        .expect("cbindgen understands src/ffi")
        .write(&mut bytes);
    // cbindgen names a type for each `MutPtr<T>`, where C should see a plain pointer.
    let mut header = String::from_utf8(bytes).expect("the header is UTF-8");
    for handle in ["fs_set", "fs_map", "fs_board"] {
        header = header.replace(&format!("MutPtr_{handle} "), &format!("struct {handle} *"));
    }
    std::fs::write(format!("{out_dir}/fusionset.h"), header).expect("OUT_DIR is writable");
}
