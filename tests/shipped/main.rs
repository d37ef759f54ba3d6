//! Tests of what users receive: the libraries that CMake builds, the headers, the packages, the
//! examples and the code in the docs. The tests form one program, so that the libraries are built
//! only once.
//!
//! CMake builds into `build`, or into `FUSIONSET_BUILD_DIR` if that is set. The tests read ELF
//! files with binutils, so they run on Linux only.

#![cfg(target_os = "linux")]

#[path = "../support/mod.rs"]
mod support;

mod abi;
mod bindings;
mod building;
mod cargo_users;
mod cmake_users;
mod demo;
mod dist;
mod docs;
mod examples;
mod headers;
mod linking;
mod notices;
mod out_of_memory;
mod saving;
mod suites;
