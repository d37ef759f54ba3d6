//! What the tests of the shipped library share.

mod command;
mod compiler;
mod consumer;
mod files;
mod library;
mod markdown;
mod repository;

pub use command::{Run, is_installed, on_path, skip, unoptimized};
pub use compiler::{Language, Linkage, build_program};
pub use consumer::{assert_works, consumer};
pub use files::{Scratch, files_in, in_checkout, read};
pub use library::{install, install_with, library_dir, needs_shared_library, symbols};
pub use markdown::code_in_docs;
pub use repository::git_url;
