//! Compiles the C and C++ peers, and the key file reader that the benchmark shares with the demo.

fn main() {
    println!("cargo::rerun-if-changed=cpp");
    let mut build = cc::Build::new();
    build.cpp(true).std("c++17").define("NDEBUG", None).warnings_into_errors(true);
    build.files(["cpp/set_peers.cpp", "cpp/map_peers.cpp"]).compile("peers");
    println!("cargo::rerun-if-changed=../examples");
    cc::Build::new().file("../examples/key_file.c").warnings_into_errors(true).compile("key_file");
    for library in ["Judy", "absl_raw_logging_internal", "absl_throw_delegate"] {
        println!("cargo::rustc-link-lib={library}");
    }
}
