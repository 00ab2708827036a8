//! The languages as they ship.
//!
//! Each case in `shipped/` ends with `-->`, the first word of its outcome, the departures for which the paper's model
//! says otherwise, and whom it is `blaming`. Then comes its output.
#![allow(clippy::unwrap_used)]

mod support;

use serde_json::json;
use support::{cases, piped};

const LANGUAGES: [(&str, &str, &str); 4] = [
    ("ts", "tsc", include_str!("shipped/tsc.txt")),
    ("py", "mypy", include_str!("shipped/mypy.txt")),
    ("rkt", "deep", include_str!("shipped/deep.txt")),
    ("rkt", "shallow", include_str!("shipped/shallow.txt")),
];

#[test]
fn each_program_has_its_verdict_and_the_model_names_the_cause() {
    let mut failures = Vec::new();
    for (language, semantics, text) in LANGUAGES {
        for [title, program, answer, output] in cases(text) {
            let run = |args: &[&str]| {
                piped(&[&["run", "-", "--lang", language, "--json"], args].concat(), program).json().remove(0)
            };
            let (shipped, model) = (run(&["-s", semantics]), run(&[]));
            let (answer, party) = answer.split_once(" blaming ").unwrap_or((answer, ""));
            let causes =
                model["shipped"]["causes"].as_array().into_iter().flatten().map(|it| it.as_str().unwrap());
            let found =
                format!("{} {}", shipped["outcome"].as_str().unwrap(), causes.collect::<Vec<_>>().join("+"));
            let blames = shipped["blame"]["party"].as_str().unwrap_or_default().starts_with(party);
            if found.trim() != answer
                || shipped["output"] != output
                || !blames
                || !shipped["caveats"].is_null()
            {
                failures.push(format!("{title}: {found}: {shipped}"));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn run_check_and_compare_say_in_one_line_what_the_language_does() {
    let line = "note: line 28: tsc accepts this, since methods are bivariant: try -s tsc\n";
    for command in ["run", "check", "compare"] {
        let ran = support::kafka(&[command, "examples/bivariant-handler.ts"]);
        assert_eq!((ran.out + &ran.err).matches(line).count(), 1, "{command}");
        let object = support::kafka(&[command, "examples/bivariant-handler.ts", "--json"]).json().remove(0);
        assert_eq!(
            (&object["shipped"]["semantics"], &object["shipped"]["accepts"]),
            (&json!("tsc"), &json!(true))
        );
    }
    let ran = piped(&["check", "-", "--lang", "ts"], "let n = 1; n = 'one';");
    assert!(ran.status == 0 && ran.out.contains("tsc rejects this, since it infers the types"), "{ran:?}");
    // `check` runs nothing, and so knows nothing of a difference in the run.
    assert!(!support::kafka(&["check", "examples/hidden-method.rkt"]).out.contains("try -s"));
}

#[test]
#[ignore = "needs racket, mypy, python3, tsc and node"]
fn the_real_tools_agree_on_each_program() {
    for (language, against, text) in LANGUAGES {
        let cases: Vec<_> = cases(text).collect();
        for (line, [title, ..]) in
            support::as_written(language, &["--against", against], &cases).iter().zip(&cases)
        {
            assert_eq!(
                (&line["semantics"], &line["finding"]),
                (&json!(against), &json!("agree")),
                "{title}: {line}"
            );
        }
    }
}
