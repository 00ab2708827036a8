//! Runs the built command as a user would.
#![allow(dead_code, clippy::unwrap_used)]

use std::io::Write;
use std::process::{Command, Stdio};

/// What a command did.
#[derive(Debug)]
pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Ran {
    /// Standard output, as one JSON value on each line.
    pub fn json(&self) -> Vec<serde_json::Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

/// The command, in the project's root folder.
pub fn command() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_kafka"));
    command.current_dir(env!("CARGO_MANIFEST_DIR")).env_remove("CLICOLOR_FORCE").env_remove("COLUMNS");
    command
}

/// Runs `kafka args`.
pub fn kafka(args: &[&str]) -> Ran {
    piped(args, "")
}

/// Runs `kafka args` with `input` on standard input.
pub fn piped(args: &[&str], input: impl AsRef<[u8]>) -> Ran {
    let mut child = command()
        .args(args)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref().to_vec());
    // A command that refuses its input may stop reading it.
    let writer = std::thread::spawn(move || drop(stdin.write_all(&input)));
    let output = child.wait_with_output().unwrap();
    writer.join().unwrap();
    let (out, err) = (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap());
    assert!(!err.contains("panicked"), "kafka {args:?} panicked: {err}");
    Ran {
        status: output.status.code().unwrap_or_else(|| panic!("kafka {args:?} was killed: {err}")),
        out,
        err,
    }
}

/// For each case of a text: its title, its program, the line after the arrow, and the rest.
pub fn cases(text: &str) -> impl Iterator<Item = [&str; 4]> {
    text.split_once("=== ").unwrap().1.split_inclusive("\n=== ").map(|case| {
        let case = case.strip_suffix("=== ").unwrap_or(case);
        let (before, after) = case.split_once("--> ").unwrap();
        let ((title, program), (word, rest)) =
            (before.split_once('\n').unwrap(), after.split_once('\n').unwrap());
        [title, program, word, rest]
    })
}

/// The lines of `crosscheck` for these cases, each saved in a file that ends in `extension`.
pub fn as_written(extension: &str, args: &[&str], cases: &[[&str; 4]]) -> Vec<serde_json::Value> {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().to_str().unwrap();
    let files: Vec<_> = (0..cases.len()).map(|n| format!("{out}/{n}.{extension}")).collect();
    files.iter().zip(cases).for_each(|(file, case)| std::fs::write(file, case[1]).unwrap());
    let mut args = [&["crosscheck", "--json", "--no-shrink", "--timeout", "60", "--out", out], args].concat();
    args.extend(files.iter().map(String::as_str));
    let lines: Vec<_> = kafka(&args).json().into_iter().filter(|it| it["as_written"] == true).collect();
    assert_eq!(lines.len(), cases.len());
    lines
}
