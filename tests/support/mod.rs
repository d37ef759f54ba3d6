//! Helpers for the tests in `tests/shipped`.

mod command;
mod compiler;
mod consumer;
mod files;
mod library;
mod markdown;
mod repository;

pub use command::{Run, find_on_path, is_installed, report_skipped, unoptimized_command};
pub use compiler::{Language, Linkage, build_program};
pub use consumer::{assert_consumer_works, copy_consumer_project};
pub use files::{NOTICES, TempDir, files_in, in_checkout, read};
pub use library::{install, install_with_options, library_dir, needs_shared_library, symbols};
pub use markdown::code_blocks_in_docs;
pub use repository::git_url;
