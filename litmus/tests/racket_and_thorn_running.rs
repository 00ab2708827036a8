//! What Racket and Thorn programs do, and that printing a program in either language keeps what it does.
#![cfg(test)]

use kafka_litmus::{Bench, Document, Options, Verdict};
use kafka_racket::Racket;
use kafka_sources::Language;
use kafka_thorn::Thorn;

/// The files of cases, each after the extension of its language. `racket/programs.txt` describes their form.
const OWN: [(&str, &str); 2] =
    [("rkt", include_str!("racket/programs.txt")), ("th", include_str!("thorn/programs.txt"))];
const FOREIGN: (&str, &str) = ("source", include_str!("racket/printing.txt"));

struct Case {
    title: &'static str,
    document: Document,
    output: Option<String>,
    twin: Option<&'static str>,
    outcomes: Vec<&'static str>,
}

fn open(extension: &str, text: &str) -> Document {
    Bench::default().open(&format!("case.{extension}"), text.as_bytes(), None).unwrap()
}

fn cases((extension, text): (&'static str, &'static str)) -> impl Iterator<Item = Case> {
    let split = |text: &'static str, mark| text.split_once(mark).map_or((text, None), |(a, b)| (a, Some(b)));
    text.split("\n=== ").skip(1).map(move |case| {
        let (title, rest) = case.split_once('\n').unwrap();
        let (rest, outcomes) = rest.trim_end().rsplit_once("\n=> ").unwrap();
        let (rest, twin) = split(rest, "\n--- twin\n");
        let (program, output) = split(rest, "\n---\n");
        let outcomes = outcomes.split(", ").cycle().take(4).collect();
        Case {
            title,
            document: open(extension, program),
            output: output.map(|it| format!("{it}\n")),
            twin,
            outcomes,
        }
    })
}

/// The verdicts of the paper's four semantics.
fn verdicts(document: &Document) -> Vec<Verdict> {
    let bench = Bench::default();
    let judge = |system| bench.judge(document, system, &Options::default());
    let verdicts = bench.paper().iter().map(judge).collect::<Result<_, _>>();
    verdicts.unwrap_or_else(|error| {
        panic!("{error} at {:?} in\n{}", document.place(error.span()), document.text())
    })
}

fn behaviour(document: &Document) -> Vec<(String, String)> {
    verdicts(document).into_iter().map(|verdict| (verdict.outcome.to_string(), verdict.output)).collect()
}

/// What is wrong with a case, if anything.
fn check(case: &Case) -> Option<String> {
    let found = verdicts(&case.document);
    let outcomes: Vec<String> = found.iter().map(|verdict| verdict.outcome.to_string()).collect();
    let counts = |verdicts: &[Verdict]| verdicts.iter().map(|verdict| verdict.counts).collect::<Vec<_>>();
    let is_right = outcomes == case.outcomes
        && found[0].output == case.output.as_deref().unwrap_or_default()
        && case.twin.is_none_or(|twin| counts(&verdicts(&open("source", twin))) == counts(&found));
    let reasons: Vec<String> =
        found.iter().flat_map(|it| it.diagnostics.first()).map(ToString::to_string).collect();
    (!is_right).then(|| {
        format!("{}: {outcomes:?} {:?}\n{reasons:#?}\n{}", case.title, counts(&found), found[0].output)
    })
}

#[test]
fn each_program_has_its_outcomes() {
    let failures: Vec<String> =
        OWN.into_iter().chain([FOREIGN]).flat_map(cases).filter_map(|case| check(&case)).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn a_printed_program_does_the_same() {
    let mut failures = Vec::new();

    for case in OWN.into_iter().chain([FOREIGN]).flat_map(cases) {
        let expected = behaviour(&case.document);
        for language in [&Racket as &dyn Language, &Thorn] {
            match language.print(&case.document.source().unwrap().0.program) {
                Err(error) => {
                    assert_eq!(error.message, "Racket cannot spell like types");
                    assert!(case.document.text().contains("like "), "{}", case.title);
                }
                Ok(text) => {
                    let found = behaviour(&open(language.extension(), &text));
                    failures.extend(
                        (found != expected)
                            .then(|| format!("{}:\n{text}{found:?}\n{expected:?}", case.title)),
                    );
                }
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}
