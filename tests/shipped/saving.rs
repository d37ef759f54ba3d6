//! Tests how `fs_save` treats a file's owner, permissions, ACL and extended attributes, and how it
//! handles system errors. The results are read with the system's own tools.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::process::Command;

use crate::support::*;

/// A world-writable directory that holds `save`, built from `tests/programs/save.c`, and a file
/// named `set` for it to replace.
struct Saver(TempDir);

/// A user id, and the comma-separated ids of the user's groups.
type Identity = (u32, &'static str);

impl Saver {
    fn build() -> Self {
        let temp_dir = TempDir::new();
        let source = in_checkout("tests/programs/save.c");
        build_program(Language::C99, &[source], Linkage::Static, &temp_dir.join("save"));
        for name in [".", "save"] {
            fs::set_permissions(temp_dir.join(name), Permissions::from_mode(0o777)).unwrap();
        }
        temp_dir.write("set", "old");
        Self(temp_dir)
    }

    /// Runs a shell command in the directory.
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

    /// Runs `save`, which exits with 0 or with the `errno` of its failure.
    fn errno(&self, arguments: &[&str]) -> Option<i32> {
        self.command().args(arguments).status().unwrap().code()
    }

    fn is_saved(&self) -> bool {
        fusionset::Set::load(self.0.join("set")).is_ok_and(|set| set.len() == 1000)
    }

    fn supports_acls_and_attributes(&self) -> bool {
        let probe =
            ": >probe; setfacl -m u:1:r probe && setfattr -n user.a probe && echo yes; rm probe";
        let found = is_installed("setfacl") && is_installed("setfattr");
        found && require(self.shell(probe) == "yes\n", "a temporary directory with ACLs")
    }

    fn can_change_user(&self) -> bool {
        require(fs::metadata(&*self.0).unwrap().uid() == 0, "root") && is_installed("setpriv")
    }
}

/// Returns `is_met`. If it is false, reports the test as skipped for lack of `what`.
fn require(is_met: bool, what: &str) -> bool {
    if !is_met {
        report_skipped(&format!("a test of saving needs {what}"));
    }
    is_met
}

#[test]
fn acl_and_attributes_carry_over() {
    let saver = Saver::build();
    if saver.supports_acls_and_attributes() {
        saver.shell("setfattr -n user.note -v kept set; setfattr -n user.empty set");
        saver.shell("setfacl --set u::r,u:1234:rw,g::-,o::- set");
        let metadata = || saver.shell("getfacl -n set; getfattr -d set; stat -c %a set");
        let before = metadata();
        assert!(before.contains("user:1234:rw-") && before.contains("kept"), "{before}");
        saver.shell("./save set");
        assert!(saver.is_saved());
        assert_eq!(metadata(), before);
    }
}

#[test]
fn only_a_new_file_takes_the_default_acl_of_its_directory() {
    let saver = Saver::build();
    if saver.supports_acls_and_attributes() {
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
    if !(saver.can_change_user() && saver.supports_acls_and_attributes()) {
        return;
    }
    let rights = || -> Vec<bool> {
        let everyone = GROUPS.map(|groups| (8, groups)).into_iter().chain([(9, "400")]);
        // Really open the file, so that the kernel applies the ACL. A shell's `test` may look only
        // at the mode bits.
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
fn a_group_member_keeps_the_group_but_only_the_owner_keeps_setuid_and_setgid() {
    let saver = Saver::build();
    if saver.can_change_user() {
        saver.shell("chown 7:100 set; chmod 6774 set");
        saver.shell_as((7, "200,100"), "./save set");
        assert_eq!(saver.shell("stat -c '%a %u %g' set"), "6774 7 100\n");
        saver.shell_as((8, "200,100"), "./save set");
        assert_eq!(saver.shell("stat -c '%a %u %g' set"), "774 8 100\n");
    }
}

/// The saver may give the new file away, but may not change it or remove it afterwards.
#[test]
fn the_capability_to_change_owners_is_enough_to_keep_everything() {
    const SAVE: &str = "setpriv --reuid 8 --regid 200 --clear-groups --inh-caps +chown \
                        --ambient-caps +chown ./save set";
    let saver = Saver::build();
    if !(saver.can_change_user() && saver.supports_acls_and_attributes()) {
        return;
    }
    saver.shell("chown 7:100 set; chmod 666 set");
    for setup in [":", "setfattr -n user.note -v kept set; setfacl -m u:1234:r set"] {
        saver.shell(&format!("echo old >set; {setup}"));
        let metadata = || saver.shell("getfacl -n set; getfattr -d set; stat -c %a set");
        let before = metadata();
        saver.shell(SAVE);
        assert!(saver.is_saved());
        assert_eq!(metadata(), before);
    }

    saver.shell(&format!("setfacl -b set; chmod 4666 set; {SAVE}"));
    assert_eq!(saver.shell("stat -c '%a %u %g' set"), "666 7 100\n");
    let in_sticky_directory = saver.shell(&format!("chmod +t .; {SAVE} || echo $?; ls -A"));
    assert_eq!(in_sticky_directory, format!("{}\nsave\nset\n", libc::EPERM));
}

/// The new file is created with the mode 0600.
#[test]
fn a_refusal_to_set_the_mode_is_an_error_only_if_somebody_would_gain_access() {
    let saver = Saver::build();
    for (mode, error, result) in [
        ("600", libc::EPERM, 0),
        ("4755", libc::EPERM, 0),
        ("644", libc::ENOTSUP, 0),
        ("444", libc::EPERM, libc::EPERM),
        ("644", libc::EIO, libc::EIO),
    ] {
        saver.shell(&format!("rm -f set; echo old >set; chmod {mode} set"));
        assert_eq!(saver.errno(&["set", "chmod", &error.to_string()]), Some(result), "{mode}");
        assert_eq!(saver.is_saved(), result == 0, "{mode}");
        let after = if result == 0 { "600" } else { mode };
        assert_eq!(saver.shell("stat -c %a set; ls -A"), format!("{after}\nsave\nset\n"));
    }
}

/// This imitates a rootless container, in which only the saving user's own ids are mapped.
#[test]
fn nobody_gains_access_in_a_user_namespace() {
    let saver = Saver::build();
    let has_namespaces = || saver.shell("unshare -Ur echo yes || :") == "yes\n";
    if saver.can_change_user()
        && saver.supports_acls_and_attributes()
        && require(has_namespaces(), "namespaces")
    {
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
fn a_failed_directory_sync_is_an_error_unless_it_is_unsupported() {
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
    if saver.supports_acls_and_attributes() {
        saver.shell("setfattr -n user.note -v kept set; setfacl -m u:1234:rw set");
    }
    symlink("set", saver.0.join("link")).unwrap();
    for path in ["set", "link", "new", &format!("{}set", "./".repeat(1000))] {
        assert_eq!(saver.errno(&[path, "memory"]), Some(0), "{path}");
    }
    assert_eq!(saver.shell("ls -A"), "link\nnew\nsave\nset\n");
}
