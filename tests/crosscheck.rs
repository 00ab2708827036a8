//! `kafka crosscheck`, with shell scripts in the place of the tools.
#![cfg(unix)]
#![allow(clippy::unwrap_used)]

mod support;

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;
use support::Ran;
use tempfile::TempDir;

/// A `racket` that speaks the driver's protocol. It says `value A` of every program, unless the name of a
/// class tells it to misbehave.
const RACKET: &str = r#"
[ "$1" = --version ] && { echo "Welcome to Racket v0.1."; exit; }
shift 2
for file in $(echo "$@" | tr , ' '); do grep -q 'Poison' $file && { echo poisoned >&2; exit 1; }; done
for file in $(echo "$@" | tr , ' '); do
  echo start
  grep -q Endless $file && { sleep 600 & echo $! $$ > "$HOME/pids"; wait; }
  grep -q Crash $file && exit 1
  grep -q Liar $file && out='value Other' || out='value A'
  printf '{"out": "%s\\n", "err": "", "before": ""}\n' "$out"
done"#;

/// A folder for the programs, in which the only tool is a `racket` with this script.
struct Sandbox(TempDir);

impl Sandbox {
    fn new(racket: Option<&str>) -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        if let Some(script) = racket {
            fs::write(sandbox.path("racket"), format!("#!/bin/sh\nPATH=/usr/bin:/bin\n{script}\n")).unwrap();
            fs::set_permissions(sandbox.path("racket"), fs::Permissions::from_mode(0o755)).unwrap();
        }
        sandbox
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Cross-checks a program for each of `classes`, which declares that class and gives an A.
    fn check(&self, classes: &[&str], args: &[&str]) -> Ran {
        let files: Vec<_> = classes.iter().map(|class| format!("{class}.source")).collect();
        for (file, class) in files.iter().zip(classes) {
            let text =
                format!("class A {{}}\nclass {class} {{ m(x: A): A {{ x }} }}\nnew {class}().m(new A())");
            fs::write(self.path(file), text).unwrap();
        }
        let mut command = support::command();
        command.current_dir(self.0.path()).envs(["PATH", "HOME", "TMPDIR"].map(|name| (name, self.0.path())));
        let output = command.arg("crosscheck").args(files).args(args).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
    }
}

fn about(ran: &Ran, class: &str) -> Value {
    let file = format!("{class}.source");
    ran.json()
        .into_iter()
        .find(|line| line["file"] == *file)
        .unwrap_or_else(|| panic!("no {file} in {ran:?}"))
}

#[test]
fn a_missing_tool_is_never_agreement() {
    let ran = Sandbox::new(None).check(&["Good"], &[]);
    assert_eq!(ran.status, 2);
    for install in
        ["npm install -g typescript", "apt install nodejs", "apt install racket", "apt install mono-mcs"]
    {
        assert!(ran.err.contains(install), "{ran:?}");
    }
    assert!(ran.out.lines().skip(1).all(|row| row.ends_with("not run: a tool is missing")), "{ran:?}");
}

#[test]
fn a_tool_that_does_not_work_is_reported() {
    let version = r#"[ "$1" = --version ] && { echo v1; exit; }"#;
    let cases = [
        (format!("{version}\necho 'no typed/racket' >&2; exit 1"), "no typed/racket"),
        (format!("{version}\necho nonsense"), "`racket` failed"),
        ("exec sleep 600".to_owned(), "no answer within 2 s"),
    ];
    for (script, cause) in cases {
        let ran = Sandbox::new(Some(&script)).check(&["Good"], &["--against", "deep", "--timeout", "2"]);
        assert!(ran.status == 2 && ran.err.contains(cause) && !ran.out.contains("agrees"), "{ran:?}");
    }
}

#[test]
fn one_bad_program_does_not_lose_its_batch() {
    let sandbox = Sandbox::new(Some(RACKET));
    let classes = ["First", "Endless", "Second", "Crash", "Third", "Poison", "Last"];
    let ran = sandbox.check(&classes, &["--against", "deep", "--timeout", "2", "--no-shrink", "--json"]);
    let findings = classes.map(|class| about(&ran, class)["finding"].clone());
    assert_eq!(findings, ["agree", "undecided", "agree", "undecided", "agree", "unexplained", "agree"]);
    assert_eq!(ran.status, 2);
    for pid in fs::read_to_string(sandbox.path("pids")).unwrap().split_whitespace() {
        let state = Command::new("ps").args(["-o", "stat=", "-p", pid]).output().unwrap().stdout;
        assert!(state.is_empty() || state.starts_with(b"Z"), "process {pid} is still running");
    }
}

#[test]
fn an_unexplained_disagreement_is_shrunk_and_replaces_no_file() {
    let sandbox = Sandbox::new(Some(RACKET));
    fs::create_dir_all(sandbox.path("out/litmus")).unwrap();
    let mine: Vec<_> =
        (1..=4).map(|n| sandbox.path(&format!("out/litmus/deep-unexplained-{n}.source"))).collect();
    mine.iter().for_each(|path| fs::write(path, "mine").unwrap());
    let ran = sandbox.check(&["Liar"], &["--against", "deep", "--out", "out", "--json"]);
    assert_eq!(ran.status, 1, "{ran:?}");
    let saved = sandbox.path(about(&ran, "Liar")["saved"].as_str().unwrap());
    let text = fs::read_to_string(&saved).unwrap();
    assert!(text.contains("Deep Racket gives: value") && !text.contains("m("), "{text}");
    assert_eq!(support::kafka(&["litmus", saved.to_str().unwrap()]).status, 0);
    assert!(sandbox.path("out/real").join(saved.with_extension("rkt").file_name().unwrap()).exists());
    assert!(mine.iter().all(|path| fs::read_to_string(path).unwrap() == "mine"));
}

#[test]
fn bad_input_is_refused() {
    let sandbox = Sandbox::new(Some(RACKET));
    fs::write(sandbox.path("broken.source"), "class {").unwrap();
    fs::write(sandbox.path("core.kafka"), "class A {} new A()").unwrap();
    fs::write(sandbox.path("like.source"), "class A { f: ?A } 1").unwrap();
    let cases: &[(&[&str], &str)] = &[
        (&["absent.source"], "no such file"),
        (&["broken.source"], "broken.source:1"),
        (&["core.kafka"], "only on mono"),
        (&["like.source", "--no-shrink"], "like types"),
        (&["-s", "thorn"], "none of these implementations"),
        (&["--out", "core.kafka"], "not a folder"),
        (&["--timeout", "0"], "seconds"),
    ];
    for &(args, cause) in cases {
        let ran = sandbox.check(&[], &[args, &["--against", "deep"]].concat());
        assert!(ran.status == 2 && ran.err.contains(cause), "{args:?}: {ran:?}");
    }
}

#[test]
fn the_model_does_what_the_litmus_file_of_each_difference_says() {
    let ran = support::kafka(&["litmus", "tools/crosscheck/differences"]);
    assert_eq!(ran.status, 0, "{ran:?}");
}

#[test]
fn there_may_be_more_jobs_than_cores() {
    let jobs = std::thread::available_parallelism().unwrap().get() + 1;
    // No start of the tool goes on until all of them are there.
    let meet = format!(
        "touch \"$HOME/up.$$\"; until [ $(ls \"$HOME\"/up.* | wc -l) -ge {jobs} ]; do sleep 0.05; done"
    );
    let sandbox = Sandbox::new(Some(&RACKET.replace("shift 2", &format!("shift 2; {meet}"))));
    let classes: Vec<_> = (0..4 * jobs - 3).map(|n| format!("Good{n}")).collect();
    let classes: Vec<_> = classes.iter().map(String::as_str).collect();
    let ran =
        sandbox.check(&classes, &["--against", "deep", "--no-shrink", "--json", "--jobs", &jobs.to_string()]);
    assert!(classes.iter().all(|class| about(&ran, class)["finding"] == "agree"), "{ran:?}");
    let starts = fs::read_dir(sandbox.path(""))
        .unwrap()
        .filter(|it| it.as_ref().unwrap().file_name().to_str().unwrap().starts_with("up."));
    assert_eq!(starts.count(), jobs);
}
