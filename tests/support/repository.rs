//! Snapshots the working tree as a git repository, so that tests that fetch the project from a URL
//! also get uncommitted changes.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::sync::LazyLock;

use super::command::Run;
use super::files::in_checkout;

pub fn git_url() -> &'static str {
    static URL: LazyLock<String> = LazyLock::new(|| {
        let copy = Path::new(env!("CARGO_TARGET_TMPDIR")).join("repository");
        if copy.exists() {
            fs::remove_dir_all(&copy).unwrap();
        }
        let list = ["ls-files", "-z", "--cached", "--others", "--exclude-standard"];
        let names = git(&in_checkout("")).args(list).run();
        for name in names.split('\0').filter(|name| in_checkout(name).is_file()) {
            fs::create_dir_all(copy.join(name).parent().unwrap()).unwrap();
            fs::copy(in_checkout(name), copy.join(name)).unwrap();
        }
        git(&copy).args(["init", "--initial-branch=main"]).run();
        git(&copy).args(["add", "."]).run();
        git(&copy).args(["-c", "commit.gpgsign=false", "commit", "--message=Snapshot"]).run();
        format!("file://{}", copy.display())
    });
    &URL
}

fn git(directory: &Path) -> Command {
    let mut command = Command::new("git");
    command.current_dir(directory);
    // Under a git hook, these would point at the real repository.
    for name in ["GIT_DIR", "GIT_INDEX_FILE", "GIT_WORK_TREE"] {
        command.env_remove(name);
    }
    // With a fixed author and date, the same files give the same commit, so Cargo need not rebuild
    // it.
    for role in ["AUTHOR", "COMMITTER"] {
        command.env(format!("GIT_{role}_NAME"), "Test");
        command.env(format!("GIT_{role}_EMAIL"), "test@example.invalid");
        command.env(format!("GIT_{role}_DATE"), "2000-01-01T00:00:00Z");
    }
    command
}
