//! Tests that a C project outside the checkout can use the library through `find_package`,
//! `FetchContent` and pkg-config.

use std::path::Path;
use std::process::Command;

use crate::support::*;

/// Builds and runs a program against each `fusionset::` target, with `BUILD_SHARED_LIBS` off and
/// on.
fn assert_all_targets_work(project: &Path, definition: &str) {
    let build = project.join("build");
    for (shared_libs, default) in [("OFF", Linkage::Static), ("ON", Linkage::Shared)] {
        unoptimized_command("cmake")
            .current_dir(project)
            .args(["-S", ".", "-B", "build", "-D", definition])
            .arg(format!("-DBUILD_SHARED_LIBS={shared_libs}"))
            .run();
        unoptimized_command("cmake").arg("--build").arg(&build).run();
        assert_consumer_works(&build.join("with_shared"), Linkage::Shared);
        assert_consumer_works(&build.join("with_static"), Linkage::Static);
        assert_consumer_works(&build.join("with_fusionset"), default);
        assert_consumer_works(&build.join("with_cxx"), default);
    }
}

#[test]
fn find_package_works_after_the_prefix_moves() {
    let project = copy_consumer_project();
    let (prefix, _) = install(&project);
    assert!(prefix.join("include/fusionset.hpp").is_file());
    assert_all_targets_work(&project, &format!("CMAKE_PREFIX_PATH={}", prefix.display()));
}

#[test]
fn fetch_content_works_from_a_git_url_and_below_a_cargo_workspace() {
    let project = copy_consumer_project();
    project.write("Cargo.toml", "[workspace]\n");
    assert_all_targets_work(&project, &format!("FUSIONSET_URL={}", git_url()));
}

#[test]
fn pkg_config_works_after_the_prefix_moves() {
    let project = copy_consumer_project();
    let (_, lib) = install(&project);
    let pkg_config = |options: &[&str]| {
        let mut command = Command::new("pkg-config");
        command.env("PKG_CONFIG_PATH", lib.join("pkgconfig")).args(options).arg("fusionset").run()
    };
    assert_eq!(pkg_config(&["--modversion"]).trim(), env!("CARGO_PKG_VERSION"));
    pkg_config(&["--atleast-version=0.1.0"]);

    let rpath = format!("-Wl,-rpath,{}", lib.display());
    for (linkage, flags, extra) in [
        (Linkage::Shared, pkg_config(&["--cflags", "--libs"]), rpath.as_str()),
        (Linkage::Static, pkg_config(&["--cflags", "--libs", "--static"]), "-static"),
    ] {
        Language::C99
            .compiler()
            .current_dir(&*project)
            .args(["main.c", "-o", "program", extra])
            .args(flags.split_whitespace())
            .run();
        assert_consumer_works(&project.join("program"), linkage);
    }
}

#[test]
fn vcpkg_port_has_the_version_of_the_crate() {
    let port: serde_json::Value =
        serde_json::from_str(&read("packaging/vcpkg/fusionset/vcpkg.json")).unwrap();
    assert_eq!(port["version"], env!("CARGO_PKG_VERSION"));
}
