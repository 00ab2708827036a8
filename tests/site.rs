//! `kafka site`, but for its module: a lecturer's folder as the gallery, tasks, and what may be overwritten.
//! `tools/playground/browser/site.test.js` tries the real thing.
#![allow(clippy::unwrap_used)]

mod support;

use std::fs;
use std::path::PathBuf;

use serde_json::{Value, json};
use support::Ran;

const PROGRAM: &str = "class A { m(x: A): A { x } }\nnew A()";

/// A temporary folder with these files, and an empty module.
struct Desk(tempfile::TempDir);

impl Desk {
    fn with(files: &[(&str, &str)]) -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        files
            .iter()
            .chain(&[("empty.wasm", "\0asm\x01\0\0\0")])
            .for_each(|(name, text)| desk.write(name, text));
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Builds `out` from `course`.
    fn site(&self) -> Ran {
        let [out, course, module] =
            ["out", "course", "empty.wasm"].map(|name| self.path(name).display().to_string());
        support::kafka(&["site", &out, "--gallery", &course, "--module", &module])
    }

    fn gallery(&self) -> Vec<Value> {
        let ran = self.site();
        assert_eq!(ran.status, 0, "{ran:?}");
        serde_json::from_str::<Value>(&self.read("out/catalog.json")).unwrap()["gallery"]
            .as_array()
            .unwrap()
            .clone()
    }
}

#[test]
fn folders_are_groups_in_the_order_of_their_numbers() {
    let names = ["week10/a.source", "week2/b10.source", "week2/b9.source", "week2/more/c.source", "z.source"];
    let desk = Desk::with(&[("course/notes.md", "no program"), ("course/.draft.source", "(")]);
    names.iter().for_each(|name| desk.write(&format!("course/{name}"), PROGRAM));
    let places: Vec<_> = desk.gallery().iter().map(|it| json!([it["group"], it["name"]])).collect();
    let expected = json!([
        ["course", "z.source"],
        ["week2", "b9.source"],
        ["week2", "b10.source"],
        ["week2 / more", "c.source"],
        ["week10", "a.source"]
    ]);
    assert_eq!(Value::from(places), expected);
}

#[test]
fn task_lines_become_tasks_and_leave_the_text() {
    let desk = Desk::with(&[
        ("course/1.py", "# Task 1: a sum.\r\n#\r\n# task predict: What: is it?\r\n1 + 1\r\n"),
        (
            "course/2.rkt",
            "#lang racket\n;; task flip: Mend it.\n;; want beh: value\n  ; want thorn: stuck subtype-cast\n1",
        ),
        ("course/3.ts", "// task predict: Well?\n// expect safe-ts: value\n\n1; // expect thorn: value 1"),
        ("course/4.js", "// We want racket: it is fun.\n// ask flip for help\nvar o = { a: 1 }; delete o.a;"),
        ("course/5.ts", "const ill: number = 'typed';"),
    ]);
    let found: Vec<_> = desk.gallery().iter().map(|it| json!([it["text"], it["task"]])).collect();
    let paper = ["typescript", "thorn", "racket", "transient"];
    let wanted = json!([
        { "semantics": "racket", "outcome": "value", "detail": null },
        { "semantics": "thorn", "outcome": "stuck", "detail": "subtype-cast" },
    ]);
    let expected = json!([
        ["# Task 1: a sum.\n1 + 1", { "kind": "predict", "prompt": "What: is it?", "semantics": paper }],
        ["#lang racket\n1", { "kind": "flip", "prompt": "Mend it.", "wanted": wanted }],
        ["1;", { "kind": "predict", "prompt": "Well?", "semantics": ["thorn", "safe-ts"] }],
        [desk.read("course/4.js"), null],
        [desk.read("course/5.ts"), null],
    ]);
    assert_eq!(Value::from(found), expected);
}

#[test]
fn every_bad_file_is_an_error_with_its_place() {
    let cases = [
        ("// tsak predict: Well?", "starts with `tsak`", "1:4"),
        ("// Task flip: Well?", "starts with `Task`", "1:4"),
        ("// task perdict: Well?", "unknown kind `perdict`", "1:4"),
        ("// task guess: Well?", "unknown kind `guess`", "1:4"),
        ("// task: Well?", "no kind", "1:4"),
        ("// task predict what happens: now", "no colon", "1:4"),
        ("// task predict:", "no prompt", "1:4"),
        ("// task predict: A\n// task predict: B", "only one task", "2:4"),
        ("class B {} // task predict: A", "a comment of its own", "1:15"),
        ("// task flip: A", "no `want` line", "1:4"),
        ("// want racket: value", "belongs to no `task flip`", "1:4"),
        ("// task predict: A\n// want racket: value", "belongs to no `task flip`", "2:4"),
        ("// task flip: A\n// wants racket: value", "starts with `wants`", "2:4"),
        ("// task flip: A\n// want raket: value", "`want` line names no semantics", "2:4"),
        ("// task flip: A\n// want racket value", "`want` line has no colon", "2:4"),
        ("// task flip: A\n// want racket: valeu", "unknown outcome `valeu`", "2:4"),
        ("// task flip: A\n// want racket: value steps=3", "has a count", "2:4"),
        (
            "// task flip: A\n// want racket: value\n// want beh: stuck",
            "second `want` line for racket",
            "3:4",
        ),
        ("// expect racket: valeu", "`expect` line has the unknown outcome", "1:4"),
        ("class }", "", "1:7"),
    ];
    let desk = Desk::with(&[("course/good.source", PROGRAM), ("course/large.source", &"\n".repeat(70_000))]);
    for (n, (head, ..)) in cases.iter().enumerate() {
        desk.write(&format!("course/{n}.source"), &format!("{head}\n{PROGRAM}"));
    }
    let ran = desk.site();
    let errors: Vec<_> = ran.err.split("\n\n").collect();
    assert!(ran.status == 2 && errors.len() == cases.len() + 1 && !desk.path("out").exists(), "{ran:?}");
    for (n, ((_, problem, place), error)) in cases.iter().zip(&errors).enumerate() {
        assert!(error.contains(problem) && error.contains(&format!("{n}.source:{place}")), "{n}: {error}");
    }
    assert!(errors[cases.len()].contains("large.source") && ran.err.contains("128 KiB"), "{ran:?}");
    let served =
        support::kafka(&["serve", "--port", "0", "--gallery", desk.path("course").to_str().unwrap()]);
    assert_eq!((served.status, served.err), (2, ran.err));
}

#[test]
fn a_gallery_needs_a_folder_with_a_program() {
    for (file, problem) in
        [("other", "no such folder"), ("course", "not a folder"), ("course/a.md", "no program")]
    {
        let ran = Desk::with(&[(file, "")]).site();
        assert!(ran.status == 2 && ran.err.contains(problem) && ran.err.contains("course"), "{ran:?}");
    }
}

#[test]
fn only_the_files_of_an_earlier_site_are_replaced() {
    let refused = |desk: &Desk, problem: &str, file: &str| {
        let ran = desk.site();
        assert!(ran.status == 2 && ran.err.contains(problem) && desk.read(file) == "mine", "{ran:?}");
    };
    let program = ("course/a.source", PROGRAM);
    refused(&Desk::with(&[program, ("out", "mine")]), "as a folder", "out");
    refused(&Desk::with(&[program, ("out/index.html", "mine")]), "not an earlier site", "out/index.html");

    let desk = Desk::with(&[program, ("out/.nojekyll", "mine")]);
    assert_eq!(desk.gallery().len(), 1);
    let before = desk.read("out/offline.js");
    // An earlier release had a file that this one lacks.
    fs::rename(desk.path("out/icon.svg"), desk.path("out/old.svg")).unwrap();
    desk.write("out/kafka-site.json", &desk.read("out/kafka-site.json").replace("icon.svg", "old.svg"));
    desk.write("out/CNAME", "mine");
    desk.write("course/b.source", PROGRAM);
    assert_eq!(desk.gallery().len(), 2);
    assert_ne!(desk.read("out/offline.js"), before);
    assert!(desk.read("out/CNAME") == "mine" && desk.read("out/.nojekyll") == "mine");
    assert!(desk.path("out/icon.svg").exists() && !desk.path("out/old.svg").exists());

    desk.write("out/base.css", "mine");
    refused(&desk, "base.css is not as the earlier site left it", "out/base.css");
}

#[test]
fn a_module_must_be_webassembly() {
    let desk = Desk::with(&[("course/a.source", PROGRAM)]);
    desk.write("empty.wasm", "<html>");
    let ran = desk.site();
    assert!(
        ran.status == 2 && ran.err.contains("no WebAssembly module") && !desk.path("out").exists(),
        "{ran:?}"
    );
}

#[test]
fn the_built_in_tasks_start_from_the_verdicts_that_they_state() {
    let ran = support::kafka(&["litmus", "tools/playground/tasks"]);
    assert_eq!(ran.status, 0, "{ran:?}");
}
