//! Checks that the third-party notices name everything that is linked into the libraries.

use std::collections::BTreeSet;
use std::process::Command;

use crate::support::*;

/// The components that the notices list under a title, such as `libc 0.2.191`. Asserts that each of
/// them is also named in the heading of a licence text.
fn listed_under(title: &str) -> BTreeSet<String> {
    let notices = read(NOTICES);
    let headings = notices.split(&"=".repeat(100)).skip(1).step_by(2).collect::<Vec<_>>().join(";");
    let headings = headings.replace('\n', " ");
    let with_text: BTreeSet<_> = headings.split(';').map(str::trim).collect();

    let section = notices.split("\n\n").find(|section| section.starts_with(title)).unwrap();
    let names = section.lines().skip(1).map(|line| line.split_once(':').unwrap().0.trim());
    names
        .inspect(|name| assert!(with_text.contains(name), "{name} has no licence text"))
        .map(String::from)
        .collect()
}

#[test]
fn notices_have_the_crates_of_the_lock_file() {
    let tree = Command::new(env!("CARGO"))
        .current_dir(in_checkout(""))
        .args(["tree", "--locked", "--target=all", "--edges=normal", "--prefix=none"])
        .args(["--features", "rustix/use-libc"])
        .run();
    // The first line is fusionset itself, and "(*)" marks a crate that was listed before.
    let crates = tree.lines().skip(1).map(|line| line.trim_end_matches(" (*)").replace(" v", " "));
    assert_eq!(listed_under("Crates"), crates.collect(), "run `make notices`");
}

#[test]
fn notices_have_the_crates_of_the_standard_library() {
    let temp_dir = TempDir::new();
    let mut rustc = Command::new("rustc");
    rustc.args(["--crate-type=staticlib", "-Cpanic=abort", "--out-dir"]).arg(&*temp_dir);
    rustc.arg(temp_dir.write("empty.rs", "")).run();
    let members = Command::new("ar").arg("t").arg(temp_dir.join("libempty.a")).run();
    // The `rustc_std_workspace_*` crates only re-export `core` and `alloc`.
    let linked: BTreeSet<_> = members
        .lines()
        .filter(|member| member.ends_with(".rcgu.o"))
        .filter_map(|member| member.split(['-', '.']).next())
        .filter(|&name| name != "empty" && !name.starts_with("rustc_std_workspace_"))
        .collect();
    assert!(linked.contains("core"), "{members}");

    let listed = Vec::from_iter(listed_under("The standard library")).join(" ").replace('-', "_");
    let listed: BTreeSet<_> = listed.split([' ', ',']).collect();
    let missing = &linked - &listed;
    assert!(missing.is_empty(), "the notices lack {missing:?}: run `make notices` with this Rust");
}

#[test]
fn notices_are_installed() {
    let temp_dir = TempDir::new();
    let (prefix, _) = install(&temp_dir);
    assert_eq!(read(prefix.join("share/doc/fusionset").join(NOTICES)), read(NOTICES));
}
