//! What the tests of the shipped library share.

mod command;
mod compiler;
mod files;
mod library;
mod markdown;
mod repository;

pub use command::{Run, skip, unoptimized};
pub use compiler::{Language, Linkage, build_program};
pub use files::{Scratch, files_in, in_checkout, read};
pub use library::{install, library_dir, needs_shared_library};
pub use markdown::code_in_docs;
pub use repository::git_url;
