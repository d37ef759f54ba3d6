//! Compiles the peers that are written in C and C++.

fn main() {
    println!("cargo::rerun-if-changed=cpp/peers.cpp");
    let mut build = cc::Build::new();
    build.cpp(true).std("c++17").define("NDEBUG", None).warnings_into_errors(true);
    build.file("cpp/peers.cpp").compile("peers");
    for library in ["Judy", "absl_raw_logging_internal", "absl_throw_delegate"] {
        println!("cargo::rustc-link-lib={library}");
    }
}
