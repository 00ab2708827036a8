//! `check` with several files, and `compare --watch`.
#![allow(clippy::unwrap_used)]

mod support;

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use serde_json::{Value, json};
use support::kafka;

#[test]
fn check_goes_on_to_the_next_file_and_ends_as_the_worst() {
    let folder = tempfile::tempdir().unwrap();
    let [good, bad, missing] =
        ["good.ts", "bad.py", "missing.th"].map(|name| folder.path().join(name).display().to_string());
    fs::write(&good, "1").unwrap();
    fs::write(&bad, "x: int = 'a'").unwrap();
    let ran = kafka(&["check", &bad, &good]);
    assert_eq!(
        (ran.status, ran.out),
        (1, format!("{bad}\ntransient: rejected\n\n{good}\ntypescript: accepted\n"))
    );
    assert_eq!(kafka(&["check", &good]).out, "typescript: accepted\n");

    let ran = kafka(&["check", "--json", "-s", "thorn", &missing, &good, &bad]);
    let lines: Vec<_> =
        ran.json().iter().map(|line| json!([line["file"], line["semantics"], line["outcome"]])).collect();
    let expected = [[&missing, "thorn", "error"], [&good, "thorn", "accepted"], [&bad, "thorn", "rejected"]];
    assert_eq!((ran.status, json!(lines)), (2, json!(expected)));

    let ran = kafka(&["check", "--smt-lib", "-s", "rsc", &good, &good]);
    assert!(ran.status == 2 && ran.err.contains("one file"), "{ran:?}");
}

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = (self.0.kill(), self.0.wait());
    }
}

#[test]
fn watch_runs_again_after_each_kind_of_save() {
    let folder = tempfile::tempdir().unwrap();
    let [main, util, new] = ["main.py", "util.py", "new"].map(|name| folder.path().join(name));
    fs::write(&main, "1").unwrap();
    let mut command = support::command();
    command.args(["compare", "--watch", "--json", "-s", "transient", "--fuel", "unlimited"]).arg(&main);
    let mut watch = Running(command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap());
    let (output, (sender, lines)) = (BufReader::new(watch.0.stdout.take().unwrap()), mpsc::channel());
    std::thread::spawn(move || output.lines().try_for_each(|line| sender.send(line.unwrap())));
    let shows = |key: &str, value: &str| {
        let next =
            || serde_json::from_str::<Value>(&lines.recv_timeout(Duration::from_secs(60)).unwrap()).unwrap();
        while next()[key] != value {}
    };
    shows("value", "1");
    fs::write(&main, "2").unwrap();
    shows("value", "2");
    for value in ["3", "4"] {
        fs::write(&new, value).unwrap();
        fs::rename(&new, &main).unwrap();
        shows("value", value);
    }
    fs::remove_file(&main).unwrap();
    shows("outcome", "error");
    fs::write(&util, "def f():\n    return 5\n").unwrap();
    fs::write(&main, "from util import f\nf()").unwrap();
    shows("value", "5");
    fs::write(&util, "def f():\n    return 66\n").unwrap();
    shows("value", "66");
    fs::write(&main, "while True:\n    pass\n").unwrap();
    // The pause gives that run time to start. The test holds without it, but then shows less.
    std::thread::sleep(Duration::from_millis(500));
    fs::write(&main, "7").unwrap();
    shows("value", "7");
}

#[test]
fn watch_refuses_standard_input() {
    let ran = support::piped(&["compare", "--watch", "-"], "1");
    assert!(ran.status == 2 && ran.err.contains("--watch needs files"), "{ran:?}");
}
