//! Ctrl-C and SIGTERM keep what a command has, and leave nothing behind.
#![cfg(unix)]
#![allow(clippy::unwrap_used)]

mod support;

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

/// What `kafka args` has printed when it gets `signal`, once `is_ready` says so of its process.
fn interrupted(folder: &Path, args: &str, signal: i32, is_ready: impl Fn(&str) -> bool) -> String {
    let mut command = support::command();
    command.args(args.split(' ')).current_dir(folder).env("PATH", "bin").env("TMPDIR", folder.join("tmp"));
    let child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let pid = child.id().to_string();
    let ready = (0..6000).any(|_| {
        std::thread::sleep(Duration::from_millis(20));
        is_ready(&pid)
    });
    Command::new("sh").args(["-c", &format!("kill -{signal} {pid}")]).status().unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(ready && output.status.signal() == Some(signal), "{args}: {}", output.status);
    String::from_utf8(output.stdout).unwrap()
}

fn ps(column: &str, pid: &str) -> String {
    String::from_utf8(Command::new("ps").args(["-o", column, "-p", pid]).output().unwrap().stdout).unwrap()
}

/// Whether a process has had a second of CPU, which takes it into its long work on any machine.
fn is_busy(pid: &str) -> bool {
    ps("time=", pid).split('.').next().unwrap().contains(|c| matches!(c, '1'..='9'))
}

#[test]
fn what_was_printed_or_found_is_kept() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.ts"), "console.log('first'); while (true) {}").unwrap();
    let classes: String = (0..14).map(|n| format!("class A{n} {{ m(x: int): int {{ x }} }}\n")).collect();
    let main = "var i: int = 0; while (i < 100000) { i = new A0().m(i) + 1 }";
    fs::write(folder.path().join("slow.source"), classes + main).unwrap();
    for (args, says) in [
        ("run a.ts --fuel unlimited", "first\n"),
        ("run a.ts --fuel unlimited --engine reference", "first\n"),
        ("run a.ts --fuel unlimited -s prod-fts", "first\n"),
        ("run a.ts --fuel unlimited --json", r#""output":"first\n""#),
        ("fuzz --seconds 600", "programs tried"),
        ("fuzz --seconds 600 --json", r#""interrupted":true"#),
        ("lattice slow.source -s typescript --sample 10000", "configurations that were done"),
    ] {
        let out = interrupted(folder.path(), args, 2, is_busy);
        assert!(out.contains(says), "{args}: {out}");
    }
}

#[test]
fn a_tool_on_a_relative_path_is_ended_and_its_folder_removed() {
    for signal in [2, 15] {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        ["bin", "tmp"].into_iter().for_each(|name| fs::create_dir(path(name)).unwrap());
        let script =
            format!("[ $1 = --version ] && exit\necho $$ > '{}'; exec /bin/sleep 600", path("pid").display());
        fs::write(path("bin/python3"), format!("#!/bin/sh\n{script}")).unwrap();
        fs::set_permissions(path("bin/python3"), fs::Permissions::from_mode(0o755)).unwrap();
        fs::write(path("a.py"), "print(1)").unwrap();
        let tool = || fs::read_to_string(path("pid")).unwrap_or_default();
        let out =
            interrupted(folder.path(), "crosscheck a.py --against python", signal, |_| !tool().is_empty());
        assert!(out.contains("not finished: interrupted"), "{out}");
        assert_eq!((ps("stat=", tool().trim()), path("tmp").read_dir().unwrap().count()), (String::new(), 0));
    }
}
