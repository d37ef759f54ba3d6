//! What `fs_save` does to the things around a file, as the kernel and its tools see them.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::process::Command;

use crate::support::*;

/// `tests/programs/save.c`, in a directory that anyone may write, beside a file named `set`.
struct Saver(Scratch);

/// A user, and the groups that the user is in.
type Identity = (u32, &'static str);

impl Saver {
    fn build() -> Self {
        let scratch = Scratch::new();
        let source = in_checkout("tests/programs/save.c");
        build_program(Language::C99, &[source], Linkage::Static, &scratch.join("save"));
        for name in [".", "save"] {
            fs::set_permissions(scratch.join(name), Permissions::from_mode(0o777)).unwrap();
        }
        scratch.write("set", "old");
        Self(scratch)
    }

    /// Runs a line of shell in the directory.
    fn shell(&self, line: &str) -> String {
        Command::new("sh").args(["-ec", line]).current_dir(&*self.0).run()
    }

    fn shell_as(&self, (user, groups): Identity, line: &str) -> String {
        let first = groups.split(',').next().unwrap();
        self.shell(&format!(
            "setpriv --reuid {user} --regid {first} --groups {groups} sh -ec '{line}'"
        ))
    }

    fn command(&self) -> Command {
        let mut command = Command::new(self.0.join("save"));
        command.current_dir(&*self.0);
        command
    }

    fn errno(&self, arguments: &[&str]) -> Option<i32> {
        self.command().args(arguments).status().unwrap().code()
    }

    fn is_saved(&self) -> bool {
        fusionset::Set::load(self.0.join("set")).is_ok_and(|set| set.len() == 1000)
    }

    fn has_attributes(&self) -> bool {
        let probe =
            ": >probe; setfacl -m u:1:r probe && setfattr -n user.a probe && echo yes; rm probe";
        let found = is_installed("setfacl") && is_installed("setfattr");
        found && needs(self.shell(probe) == "yes\n", "a temporary directory with ACLs")
    }

    fn can_change_user(&self) -> bool {
        needs(fs::metadata(&*self.0).unwrap().uid() == 0, "root") && is_installed("setpriv")
    }
}

fn needs(is_met: bool, what: &str) -> bool {
    if !is_met {
        skip(&format!("a test of saving needs {what}"));
    }
    is_met
}

#[test]
fn acl_and_attributes_carry_over() {
    let saver = Saver::build();
    if saver.has_attributes() {
        saver.shell("setfattr -n user.note -v kept set; setfattr -n user.empty set");
        saver.shell("setfacl --set u::r,u:1234:rw,g::-,o::- set");
        let surroundings = || saver.shell("getfacl -n set; getfattr -d set; stat -c %a set");
        let before = surroundings();
        assert!(before.contains("user:1234:rw-") && before.contains("kept"), "{before}");
        saver.shell("./save set");
        assert!(saver.is_saved());
        assert_eq!(surroundings(), before);
    }
}

#[test]
fn only_a_new_file_takes_the_default_acl_of_its_directory() {
    let saver = Saver::build();
    if saver.has_attributes() {
        saver.shell("chmod 640 set; setfacl -d -m u:1234:rw .; ./save set; ./save new");
        assert_eq!(saver.shell("getfacl -cn set"), "user::rw-\ngroup::r--\nother::---\n\n");
        assert!(saver.shell("getfacl -cn new").contains("user:1234:rw-"));
    }
}

/// The file's group is 100 and the saver's is 200. An ACL may name group 300 and user 9.
#[test]
fn nobody_gains_access_when_the_group_cannot_be_kept() {
    const GROUPS: [&str; 8] =
        ["100", "200", "300", "400", "100,200", "100,300", "200,300", "100,200,300"];
    let saver = Saver::build();
    if !(saver.can_change_user() && saver.has_attributes()) {
        return;
    }
    let rights = || -> Vec<bool> {
        let everyone = GROUPS.map(|groups| (8, groups)).into_iter().chain([(9, "400")]);
        // Opening the file asks the kernel, which knows of ACLs. A shell's `test` may only guess.
        let probe = "(: <set) 2>&- && echo 1 || echo 0; (: >>set) 2>&- && echo 1 || echo 0";
        let answers: String = everyone.map(|who| saver.shell_as(who, probe)).collect();
        answers.lines().map(|answer| answer == "1").collect()
    };
    for (acl, after) in [
        ("g::r,o::-", "600"),
        ("g::rw,o::r", "644"),
        ("g::-,o::r", "600"),
        ("g::r,o::r", "644"),
        ("u:9:rw,g::r,o::-", "660"),
        ("g:300:-,g::r,o::r", "644"),
        ("g:300:rw,g::-,o::r", "660"),
        ("u:9:-,g::rw,m::r,o::rw", "644"),
    ] {
        chown(saver.0.join("set"), Some(7), Some(100)).unwrap();
        saver.shell(&format!("setfacl --set u::rw,{acl} set"));
        let before = rights();
        saver.shell_as((7, "200"), "./save set");
        assert_eq!(saver.shell("stat -c '%a %g' set"), format!("{after} 200\n"), "{acl}");
        assert!(rights().iter().zip(&before).all(|(now, before)| now <= before), "{acl}");
    }
}

#[test]
fn a_member_keeps_the_group_and_only_the_owner_the_special_bits() {
    let saver = Saver::build();
    if saver.can_change_user() {
        saver.shell("chown 7:100 set; chmod 6774 set");
        saver.shell_as((7, "200,100"), "./save set");
        assert_eq!(saver.shell("stat -c '%a %u %g' set"), "6774 7 100\n");
        saver.shell_as((8, "200,100"), "./save set");
        assert_eq!(saver.shell("stat -c '%a %u %g' set"), "774 8 100\n");
    }
}

/// As in a rootless container, where only the saver's own ids have names.
#[test]
fn nobody_gains_access_in_a_user_namespace() {
    let saver = Saver::build();
    let has_namespaces = || saver.shell("unshare -Ur echo yes || :") == "yes\n";
    if saver.can_change_user() && saver.has_attributes() && needs(has_namespaces(), "namespaces") {
        saver.shell("setfacl --set u::rw,u:9:r,g::rw,g:300:-,o::rw set; unshare -Ur ./save set");
        let narrowed = "user::rw-\ngroup::r--\nmask::rw-\nother::---\n\n";
        assert_eq!(saver.shell("getfacl -cn set"), narrowed);

        saver.shell("setfacl -b set; chgrp 100 set; chmod 640 set; chgrp 200 .; chmod g+s .");
        saver.shell("unshare -Ur ./save set");
        assert_eq!(saver.shell("stat -c '%a %g' set"), "600 200\n");
    }
}

#[test]
fn a_directory_need_not_be_readable() {
    let saver = Saver::build();
    if saver.can_change_user() {
        saver.shell("chmod 733 .");
        saver.shell_as((7, "200"), "./save set");
        assert!(saver.is_saved());
    }
}

#[test]
fn an_open_stream_is_refused() {
    let saver = Saver::build();
    let log = saver.0.write("log", "earlier\n");
    symlink("/dev/stdout", saver.0.join("link")).unwrap();
    for path in ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1", "link"] {
        let appending = File::options().append(true).open(&log).unwrap();
        let status = saver.command().arg(path).stdout(appending).status().unwrap();
        assert_eq!((status.code(), &*read(&log)), (Some(libc::EINVAL), "earlier\n"), "{path}");
    }
    assert!(saver.errno(&["/proc/self/cwd/set"]) == Some(0) && saver.is_saved());
}

#[test]
fn a_directory_that_fails_to_sync_is_an_error_unless_it_never_can() {
    let saver = Saver::build();
    let with = |error: i32| saver.errno(&["set", "sync", &error.to_string()]);
    for error in [libc::EIO, libc::ENOSPC, libc::EROFS, libc::EACCES] {
        assert_eq!(with(error), Some(error));
    }
    for error in [libc::EINVAL, libc::ENOTSUP, libc::ENOSYS] {
        assert_eq!(with(error), Some(0));
    }
    assert!(saver.is_saved());
}

#[test]
fn running_out_of_memory_is_an_error_and_leaves_no_temporary_file() {
    let saver = Saver::build();
    if saver.has_attributes() {
        saver.shell("setfattr -n user.note -v kept set; setfacl -m u:1234:rw set");
    }
    symlink("set", saver.0.join("link")).unwrap();
    for path in ["set", "link", "new", &format!("{}set", "./".repeat(1000))] {
        assert_eq!(saver.errno(&[path, "memory"]), Some(0), "{path}");
    }
    assert_eq!(saver.shell("ls -A"), "link\nnew\nsave\nset\n");
}
