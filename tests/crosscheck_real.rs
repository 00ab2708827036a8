//! `kafka crosscheck`, with the real tools.
#![allow(clippy::unwrap_used)]

mod support;

use std::fs;
use std::path::Path;

use kafka_crosscheck::{Difference, Implementation};
use kafka_driver::Bench;
use serde_json::{Value, json};

/// The lines for the programs and those for the implementations, of a run in which nothing is unexplained.
fn check(args: &[&str]) -> (Vec<Value>, Vec<Value>) {
    let out = tempfile::tempdir().unwrap();
    let common = ["crosscheck", "--json", "--timeout", "120", "--out", out.path().to_str().unwrap()];
    let ran = support::kafka(&[&common, args].concat());
    let lines = ran.json();
    let bad: Vec<_> = lines
        .iter()
        .filter(|line| line["finding"] == "unexplained" || line["finding"] == "undecided")
        .collect();
    assert!(ran.status == 0 && bad.is_empty(), "{}{bad:#?}", ran.err);
    lines.into_iter().partition(|line| line["file"].is_string())
}

fn examples() -> Vec<String> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples")).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path()).filter(|path| Bench::default().reads(path));
    paths.map(|path| path.to_str().unwrap().to_owned()).collect()
}

/// A file in `folder` for each program.
fn write<'a>(folder: &Path, programs: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let write = |(n, text)| {
        let path = folder.join(format!("{n}.source"));
        fs::write(&path, text).unwrap();
        path.to_str().unwrap().to_owned()
    };
    programs.into_iter().enumerate().map(write).collect()
}

fn check_files(files: &[String], args: &[&str]) -> Vec<Value> {
    check(&[&files.iter().map(String::as_str).collect::<Vec<_>>(), args].concat()).0
}

fn count(programs: &[Value], finding: &str) -> usize {
    programs.iter().filter(|line| line["finding"] == finding).count()
}

#[test]
#[ignore = "needs racket, tsc, node, mcs and mono"]
fn each_implementation_matches_its_model_on_the_litmus_suite() {
    let (_, implementations) = check(&["--no-shrink"]);
    assert_eq!(implementations.len(), 8);
    for line in implementations {
        assert_eq!(line["matches"], json!([line["semantics"]]), "{line}");
    }
}

#[test]
#[ignore = "needs racket, tsc and node"]
fn each_difference_is_real() {
    for real in [Implementation::TypeScript, Implementation::Deep, Implementation::Shallow] {
        let known = Difference::of(real);
        let files: Vec<_> = known
            .iter()
            .map(|known| format!("tools/crosscheck/differences/{}.source", known.name()))
            .collect();
        let programs = check_files(&files, &["--against", real.name(), "--no-shrink"]);
        assert_eq!(programs.len(), known.len());
        for ((line, known), file) in programs.iter().zip(known).zip(files) {
            let text = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(file)).unwrap();
            assert_eq!(line["causes"], json!([known.name()]), "{line}");
            assert!(
                text.contains(&format!("gives: {}\n", line["real"]["outcome"].as_str().unwrap())),
                "{line}"
            );
        }
    }
}

#[test]
#[ignore = "needs mcs and mono"]
fn a_program_may_print_what_separates_a_batch() {
    let folder = tempfile::tempdir().unwrap();
    let files = write(folder.path(), ["1", r#"print("value 0"); print("----"); 2"#, "3"]);
    assert_eq!(count(&check_files(&files, &["--against", "mono", "-s", "thorn"]), "agree"), 3);
}

#[test]
#[ignore = "needs racket, tsc and node"]
fn the_examples_run_on_the_real_languages() {
    let programs = check_files(&examples(), &["--no-shrink", "--against", "tsc,racket"]);
    assert!(count(&programs, "agree") > 40);
}

#[test]
#[ignore = "needs racket, tsc and node"]
fn random_programs_leave_nothing_unexplained() {
    for (against, programs) in [("tsc", 120), ("javascript", 60), ("deep", 20), ("shallow", 20)] {
        let (lines, _) = check(&["--against", against, "--re-emit", "--random", &programs.to_string()]);
        assert_eq!(count(&lines, "agree") + count(&lines, "known-difference"), programs);
    }
}

#[test]
#[ignore = "needs racket, tsc and node"]
fn the_real_checkers_decide_and_awkward_programs_are_spelled() {
    let wide = "class Top {} class A { m(x: A): A { x } }";
    let cases = [
        (format!("{wide} new A().m(new Top())"), "agree"),
        (format!("{wide} (new Top(): A)"), "agree"),
        (format!("{wide} class B implements A {{}} 1"), "agree"),
        ("class `if` { send: int  toString(let: int): string { \"\\u{1}é\\\"\\n\" } } print(new `if`(1)); new `if`(2).toString(3)".to_owned(), "agree"),
        ("class A { m(x) { x } } (new A() as any).toString()".to_owned(), "agree"),
        ("var x = 1; if (true) { var x = 2; print(x) }; var a = [x, -7 % 2]; print(a, \"----\"); a[1]".to_owned(), "agree"),
        ("while (true) { 1 }".to_owned(), "endless"),
        ("new { }".to_owned(), "agree"),
        ("class Top {} class A { m(): int { 1 } } class B { m(): Top { this } } (new A() as any as B).m()".to_owned(), "agree"),
    ];
    let folder = tempfile::tempdir().unwrap();
    let files = write(folder.path(), cases.iter().map(|case| case.0.as_str()));
    let args = ["crosscheck", "--json", "--no-shrink", "--against", "tsc,deep,shallow", "--timeout", "5"];
    let ran = support::kafka(&[&args[..], &files.iter().map(String::as_str).collect::<Vec<_>>()].concat());
    let lines: Vec<_> = ran.json().into_iter().filter(|line| line["file"].is_string()).collect();
    assert_eq!(lines.len(), 3 * cases.len(), "{ran:?}");
    for (line, (text, finding)) in lines.iter().zip(cases.iter().cycle()) {
        assert_eq!(line["finding"], *finding, "{text}: {line}");
    }
}

/// The line for a file with this `name` and `text`, and the exit status.
fn written(name: &str, text: &str, args: &[&str]) -> (Value, i32) {
    let folder = tempfile::tempdir().unwrap();
    let (out, file) = (folder.path().to_str().unwrap(), folder.path().join(name));
    fs::write(&file, text).unwrap();
    let common =
        ["crosscheck", file.to_str().unwrap(), "--json", "--no-shrink", "--timeout", "60", "--out", out];
    let ran = support::kafka(&[&common, args].concat());
    (ran.json().into_iter().find(|line| line["file"] == common[1]).unwrap(), ran.status)
}

#[test]
#[ignore = "needs racket, python3, tsc and node"]
fn a_file_runs_as_it_is_written() {
    let twice = "def twice(x: int):\n    return x + x\n";
    for (name, text, against, finding, causes) in [
        ("a.ts", "let n = 1; n = 'one';", "tsc", "agree", json!([])),
        ("a.ts", "function f(x) { return x; } console.log(f(1));", "tsc", "agree", json!([])),
        ("a.ts", "let n: number = null;", "tsc", "agree", json!([])),
        ("a.ts", "(1 as any).m();", "tsc", "agree", json!([])),
        ("a.py", &format!("{twice}print(twice(2))"), "python", "agree", json!([])),
        ("a.py", &format!("{twice}print(twice('a'))"), "python", "known-difference", json!(["erased"])),
        ("a.py", "x: Dyn = 1", "python", "known-difference", json!(["evaluated-annotations"])),
        ("a.rkt", "#lang racket\n(+ 1 2)", "deep", "agree", json!([])),
        ("a.rkt", "#lang typed/racket\n(define x : Any 1)\n(+ x 1)", "deep", "agree", json!([])),
    ] {
        let (line, status) = written(name, text, &["--against", against]);
        assert_eq!(
            (&line["finding"], &line["causes"], &line["as_written"]),
            (&json!(finding), &causes, &json!(true)),
            "{line}"
        );
        assert_eq!(status, i32::from(finding == "unexplained"));
    }
    assert_eq!(written("a.ts", "1", &["--against", "tsc", "--re-emit"]).0["as_written"], false);
    assert_eq!(written("a.ts", "1", &["--against", "deep"]).0["as_written"], false);
}

#[test]
#[ignore = "needs racket, python3, tsc and node"]
fn native_programs_all_agree() {
    for (against, programs) in
        [("tsc", 100), ("javascript", 100), ("python", 300), ("mypy", 100), ("deep", 40), ("shallow", 4)]
    {
        let (lines, _) = check(&["--against", against, "--random", &programs.to_string()]);
        assert_eq!(count(&lines, "agree"), programs);
    }
}

#[test]
#[ignore = "needs tsc and node"]
fn node_runs_a_script_in_sloppy_mode_and_loses_no_output_to_the_next_program() {
    let folder = tempfile::tempdir().unwrap();
    let programs = [
        ("package.json", r#"{ "type": "module" }"#),
        ("sloppy.ts", "console.log((function (): any { return typeof this; })());"),
        (
            "long.ts",
            "for (var i = 0; i < 4000; i++) console.log('a line that has fifty characters, with its ending');",
        ),
        ("endless.ts", "while (true) {}"),
    ];
    programs.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    let mut command = support::command();
    command.current_dir(folder.path()).env("TMPDIR", folder.path());
    command.args(["crosscheck", "--json", "--against", "javascript", "--timeout", "5"]);
    let out = String::from_utf8(command.args(programs[1..].iter().map(|it| it.0)).output().unwrap().stdout)
        .unwrap();
    let findings: Vec<_> =
        out.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()["finding"].clone()).collect();
    assert_eq!(findings[..3], ["agree", "agree", "endless"], "{out:.500}");
}
