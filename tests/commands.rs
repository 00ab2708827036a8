//! `litmus`, `compare`, `run`, `check`, `translate` and `trace`, as a user meets them.
#![allow(clippy::unwrap_used)]

mod support;

use std::io::Read;
use std::process::Stdio;

use serde_json::json;
use support::{kafka, piped};

const L2: &str = "litmus/conformance/named/l2-wrong-signature.source";
const L3: &str = "litmus/conformance/named/l3-remembered-cast.source";
const DIVERGES: &str = "litmus/conformance/named/diverges.source";

#[test]
fn the_suite_and_every_litmus_file_meet_their_expectations() {
    let ran = kafka(&["litmus"]);
    assert_eq!(ran.status, 0, "{ran:?}");
    let rows: Vec<Vec<&str>> =
        ran.out.lines().skip(1).take(3).map(|row| row.split_whitespace().take(5).collect()).collect();
    assert_eq!(rows[0], ["L1", "runs", "stuck", "stuck", "stuck"]);
    assert_eq!(rows[1], ["L2", "runs", "stuck", "runs", "runs"]);
    assert_eq!(rows[2], ["L3", "runs", "stuck", "stuck", "runs"]);
    let ran = kafka(&["litmus", "litmus", "examples"]);
    assert_eq!(ran.status, 0, "{}", ran.err);
}

#[test]
fn exit_statuses() {
    for (args, status) in [
        (&["run", L3, "-s", "tra"][..], 0),
        (&["run", L3, "-s", "behavioral"], 1),
        (&["run", L3, "-s", "transient", "--fuel", "21"], 1),
        (&["run", L3, "-s", "transient", "--fuel", "22"], 0),
        (&["run", L3, "-s", "transient", "--fuel", "unlimited"], 0),
        (&["run", L3, "-s", "transient", "--fuel", "lots"], 2),
        (&["run", L3, "-s", "cobol"], 2),
        (&["run", L3], 2),
        (&["check", L3], 0),
        (&["check", "litmus/conformance/named/consistent-subtyping.source", "-s", "racket"], 1),
        (&["compare", L2, L3], 0),
        (&["compare", "nowhere.source", L3], 2),
        (&["litmus", "--show", "l3"], 0),
        (&["litmus", "--show", "l4"], 2),
        (&["completions", "zsh"], 0),
    ] {
        assert_eq!(kafka(args).status, status, "{args:?}");
    }
}

#[test]
fn json_is_one_object_for_each_file_and_semantics() {
    let ran = kafka(&["compare", L3, "-s", "racket,opt", "--json"]);
    let [racket, typescript] = &ran.json()[..] else { panic!("{ran:?}") };
    let keys = |object: &serde_json::Value, keys: &[&str]| {
        json!(keys.iter().map(|key| &object[key]).collect::<Vec<_>>())
    };
    assert_eq!(
        keys(racket, &["file", "semantics", "outcome", "stuck", "steps", "wrappers"]),
        json!([L3, "racket", "stuck", "behavioral-cast", 11, 4])
    );
    assert_eq!(
        keys(typescript, &["semantics", "outcome", "value", "output"]),
        json!(["typescript", "value", "C", ""])
    );
    assert_eq!(keys(&racket["blame"]["boundary"], &["to", "path"]), json!(["E", ["the argument of m"]]));
    assert_eq!(keys(&racket["blame"]["boundary"]["at"], &["line", "column"]), json!([12, 27]));
    let ran = piped(&["run", "-", "-s", "thorn", "--json"], "print(1); 42");
    assert_eq!(keys(&ran.json()[0], &["value", "output"]), json!(["42", "1\n"]));
    let rules: Vec<_> = kafka(&["trace", L2, "-s", "thorn", "--json"])
        .json()
        .iter()
        .map(|step| step["rule"].clone())
        .collect();
    assert_eq!(json!(rules), json!(["New", "New", "SubCast", "Call", null]));
}

#[test]
fn a_translation_runs_as_core_text() {
    let core = kafka(&["translate", L3, "-s", "racket"]).out;
    assert_eq!(
        piped(&["run", "--lang", "kafka", "-"], core).out,
        "stuck behavioral-cast steps=11 wrappers=4\n"
    );
}

#[test]
fn explanations() {
    let mut shown = String::new();
    for (args, input) in [
        (&["compare", L2, L3][..], ""),
        (&["run", L2, "-s", "thorn"], ""),
        (&["trace", L3, "-s", "racket"], ""),
        (&["trace", L3, "-s", "racket", "--wrappers"], ""),
        (&["trace", L2, "-s", "racket", "--at", "3"], ""),
        (
            &["check", "-"],
            "class Q { n(x: Q): Q { this } }\nclass A { m(x: A): A { this } }\nclass I { m(x: Q): I { this } }\nclass T { s(x: I): T { this } }\nnew T().s(new A()); new Tt()",
        ),
        (
            &["check", "-", "-s", "racket"],
            "class A { f: int }\nclass B {}\nprint(new A(1).f);\nvar a: A = new B(); a",
        ),
        (
            &["run", "-", "-s", "racket"],
            "fn twice(f: (int) -> int): int { f(f(1)) }\nvar shout: any = fn (x) { \"!\" };\ntwice(shout)",
        ),
        (&["run", "-", "-s", "transient"], "class 名 {}\n\t(new 名() as any).m(new 名())"),
    ] {
        let ran = piped(args, input);
        shown += &format!("$ kafka {}\n{input}\n{}{}\n", args.join(" "), ran.err, ran.out);
    }
    insta::assert_snapshot!(shown);
}

#[test]
fn expect_lines_are_never_passed_over() {
    for (line, status, says) in [
        ("// expect racket: value A steps=1 wrappers=0", 0, ""),
        ("//expect beh: value", 0, ""),
        ("// except for this line, all is well\n// expect racket: value", 0, ""),
        ("// expect racket: value B", 1, "gives `value A steps=1 wrappers=0`"),
        ("// expect racket: value steps=2", 1, "was expected"),
        ("// expect racket: stuck", 1, "was expected"),
        ("// expct racket: value", 2, "starts with `expct`"),
        ("// Expects racket: value", 2, "starts with `Expects`"),
        ("// expect raket: value", 2, "no semantics called `raket`"),
        ("// expect racket value", 2, "no colon"),
        ("// expect racket: valu", 2, "unknown outcome"),
        ("// expect racket: stuck behavioural-cast", 2, "unknown way"),
        ("// expect racket: value A step=1", 2, "unknown count"),
        ("// expect racket: value A steps=one", 2, "needs a number"),
        ("// expect racket: rejected A", 2, "after `rejected`"),
        ("// nothing to see", 2, "no `expect` line"),
    ] {
        let ran = piped(&["litmus", "-"], format!("{line}\nclass A {{}}\nnew A()"));
        assert!(ran.status == status && ran.err.contains(says), "{line}: {ran:?}");
    }
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let args = ["trace", DIVERGES, "-s", "racket", "--fuel", "unlimited"];
    let mut child =
        support::command().args(args).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr.as_slice()), (Some(0), &b""[..]));
}

#[test]
fn every_command_has_examples_in_its_help() {
    let help = kafka(&["--help"]).out;
    let commands =
        help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<&str> =
        commands.filter_map(|line| line.split_whitespace().next()).filter(|name| *name != "help").collect();
    assert!(commands.len() >= 7, "{help}");
    for name in commands {
        assert!(kafka(&[name, "--help"]).out.contains(&format!("  kafka {name}")), "{name}");
    }
}

#[test]
fn tables_and_help_fit_the_terminal_and_lose_no_word() {
    let l3 = "litmus/conformance/named/l3-remembered-cast.source";
    let all: [&[&str]; 6] = [
        &["litmus"],
        &["litmus", "--all"],
        &["compare", l3],
        &["fuzz", "--list"],
        &["--help"],
        &["crosscheck", "--help"],
    ];
    for args in all {
        let at = |columns: &str| {
            String::from_utf8(support::command().args(args).env("COLUMNS", columns).output().unwrap().stdout)
                .unwrap()
        };
        let (narrow, wide) = (at("60"), at("1000"));
        assert!(narrow.lines().all(|line| line.chars().count() <= 60) && narrow != wide, "{narrow}");
        assert!(wide.split(|c: char| !c.is_alphanumeric()).all(|word| narrow.contains(word)), "{narrow}");
    }
}
