//! Reads files in the checkout, and creates temporary directories outside it.

use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicU32, Ordering};
use std::{env, fs, process, thread};

use super::command::Run;

pub const NOTICES: &str = "THIRD-PARTY-NOTICES.txt";

pub fn in_checkout(path: impl AsRef<Path>) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Reads a text file. A relative path is relative to the root of the checkout.
pub fn read(path: impl AsRef<Path>) -> String {
    let path = in_checkout(path);
    fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// Lists the files in `directory` that have `extension`, sorted by name. Panics if there are none.
pub fn files_in(directory: &str, extension: &str) -> Vec<PathBuf> {
    let mut files: Vec<_> = fs::read_dir(in_checkout(directory))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|found| found == extension))
        .collect();
    assert!(!files.is_empty(), "{directory} has no .{extension} files");
    files.sort();
    files
}

/// A temporary directory outside the checkout. If the test fails, it is kept for inspection.
pub struct TempDir(PathBuf);

impl TempDir {
    pub fn new() -> Self {
        static SERIAL: AtomicU32 = AtomicU32::new(0);
        let serial = SERIAL.fetch_add(1, Ordering::Relaxed);
        let path = env::temp_dir().join(format!("fusionset-test-{}-{serial}", process::id()));
        fs::create_dir(&path).unwrap();
        Self(path)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, content).unwrap();
        path
    }

    /// Writes an executable shell script.
    pub fn script(&self, name: &str, body: &str) -> PathBuf {
        let path = self.join(name);
        // Let another process create the executable. If this process opened it for writing, a child
        // forked by another test could inherit the descriptor, and running the script would then
        // fail with "Text file busy".
        let text = self.write(&format!("{name}.txt"), format!("#!/bin/sh\n{body}\n"));
        Command::new("install").arg(text).arg(&path).run();
        path
    }
}

impl Deref for TempDir {
    type Target = Path;

    fn deref(&self) -> &Path {
        &self.0
    }
}

impl Drop for TempDir {
    fn drop(&mut self) {
        if !thread::panicking() {
            fs::remove_dir_all(&self.0).unwrap();
        }
    }
}
