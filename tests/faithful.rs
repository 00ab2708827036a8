//! A program does what its language does, or is refused by name, or has a note that the model differs.
//!
//! Each case in `faithful/` ends with `--> prints` and the real language's output, or else with `--> refused`,
//! `error`, `rejected` or `note`, and some words of our message.
#![allow(clippy::unwrap_used)]

mod support;

use support::{cases, piped};

const LANGUAGES: [(&str, &str, &str); 3] = [
    ("py", "python", include_str!("faithful/python.txt")),
    ("ts", "tsc", include_str!("faithful/typescript.txt")),
    ("rkt", "deep", include_str!("faithful/racket.txt")),
];

#[test]
fn each_program_has_its_answer() {
    let mut failures = Vec::new();
    for (language, _, text) in LANGUAGES {
        for [title, program, word, rest] in cases(text) {
            let ran = piped(&["run", "-", "--lang", language, "--json"], program);
            let [verdict] = &ran.json()[..] else { panic!("{title}: {ran:?}") };
            let says =
                |key: &str| verdict[key][0]["message"].as_str().is_some_and(|it| it.contains(rest.trim()));
            let is_right = match word {
                "prints" => ran.status == 0 && verdict["output"] == rest && verdict["caveats"][0].is_null(),
                "refused" => ran.status == 2 && verdict["outcome"] == "unsupported" && says("diagnostics"),
                "error" => ran.status == 2 && verdict["outcome"] == word && says("diagnostics"),
                "rejected" => ran.status == 1 && verdict["outcome"] == word && says("diagnostics"),
                _ => says("caveats"),
            };
            failures.extend((!is_right).then(|| format!("{language}, {title}: {verdict}")));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
#[ignore = "needs racket, python3, tsc and node"]
fn the_real_languages_print_the_same_and_differ_at_each_note() {
    for ((language, against, text), model) in LANGUAGES.into_iter().zip(["transient", "typescript", "racket"])
    {
        let cases: Vec<_> = cases(text).filter(|case| matches!(case[2], "prints" | "note")).collect();
        let lines = support::as_written(language, &["--against", against, "-s", model], &cases);
        for (line, [title, _, word, _]) in lines.iter().zip(cases) {
            assert_eq!(
                line["finding"],
                if word == "prints" { "agree" } else { "known-difference" },
                "{title}: {line}"
            );
        }
    }
}
