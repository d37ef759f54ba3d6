//! Builds and runs the C and C++ test suites in `c-tests`.

use std::process::Command;

use crate::support::*;

/// The instruction sets of this architecture, widest first.
const ISAS: &[&str] = if cfg!(target_arch = "x86_64") {
    &["avx512", "avx2", "portable"]
} else if cfg!(target_arch = "aarch64") {
    &["neon", "portable"]
} else {
    &["portable"]
};

/// Reads the CPU's flags rather than asking the library, so that a library that wrongly falls back
/// to a narrower instruction set fails the test.
fn cpu_has(isa: &str) -> bool {
    let needs: &[&str] = match isa {
        "avx512" => &["avx512bw", "avx512dq", "avx512vl", "avx512vbmi", "avx512_vbmi2"],
        "avx2" => &["avx2", "bmi1", "bmi2"],
        _ => &[],
    };
    let cpu = read("/proc/cpuinfo");
    needs.iter().all(|need| cpu.split_whitespace().any(|flag| flag == *need))
}

fn run_c_suite(linkage: Linkage) {
    let temp_dir = TempDir::new();
    let suite = temp_dir.join("suite");
    build_program(Language::C99, &files_in("c-tests", "c"), linkage, &suite);
    assert_eq!(needs_shared_library(&suite), linkage == Linkage::Shared);

    for (index, cap) in ISAS.iter().enumerate() {
        let expected = ISAS[index..].iter().find(|isa| cpu_has(isa)).unwrap();
        if expected != cap {
            report_skipped(&format!(
                "this CPU lacks {cap}, so that run of the C suite uses {expected}"
            ));
        }
        let output = Command::new(&suite)
            .env("FUSIONSET_ISA", cap)
            .env("FUSIONSET_EXPECT_ISA", expected)
            .run();
        assert!(output.ends_with(" passed, 0 failed\n"), "{output}");
    }
}

fn run_cpp_suite(language: Language, linkage: Linkage) {
    let temp_dir = TempDir::new();
    let suite = temp_dir.join("suite");
    build_program(language, &files_in("c-tests/cpp", "cpp"), linkage, &suite);
    Command::new(suite).current_dir(&*temp_dir).run();
}

#[test]
fn c_suite_passes_on_the_shared_library() {
    run_c_suite(Linkage::Shared);
}

#[test]
fn c_suite_passes_on_the_static_library() {
    run_c_suite(Linkage::Static);
}

#[test]
fn cpp_suite_passes_as_cpp17() {
    run_cpp_suite(Language::Cpp(17), Linkage::Shared);
}

#[test]
fn cpp_suite_passes_as_cpp20() {
    run_cpp_suite(Language::Cpp(20), Linkage::Static);
}
