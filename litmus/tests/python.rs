//! Python programs from text to outcome, and programs of every language printed as Python.
#![cfg(test)]

use std::io::Write as _;
use std::path::Path;
use std::process::{Command, Stdio};

use kafka_litmus::{Bench, Document, Options, Verdict};
use kafka_python::Python;
use kafka_sources::Language;

/// A case of one of the files in `python/`.
struct Case {
    file: Document,
    output: &'static str,
    /// What follows `=> `.
    answer: &'static str,
}

fn open(name: &str, text: &str) -> Document {
    Bench::default().open(name, text.as_bytes(), None).unwrap()
}

fn cases(data: &'static str, extension: &str) -> Vec<Case> {
    let case = |case: &'static str| {
        let (name, rest) = case.split_once('\n').unwrap();
        let (rest, answer) = rest.rsplit_once("\n=> ").unwrap_or((rest, ""));
        let (text, output) = rest.split_once("\n---").unwrap_or((rest, ""));
        Case {
            file: open(&format!("{name}.{extension}"), text),
            output: output.trim(),
            answer: answer.trim(),
        }
    };
    data.split("\n=== ").skip(1).map(case).collect()
}

fn programs() -> Vec<Case> {
    cases(include_str!("python/programs.txt"), "py")
}

fn printing() -> Vec<Case> {
    cases(include_str!("python/printing.txt"), "source")
}

/// The programs in some folders, relative to this crate, whose names end in `suffix`.
fn files(folders: &[&str], suffix: &str) -> Vec<Document> {
    let entries =
        folders.iter().flat_map(|f| Path::new(env!("CARGO_MANIFEST_DIR")).join(f).read_dir().unwrap());
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.to_string_lossy().ends_with(suffix) && Bench::default().reads(path));
    paths.sort();
    assert!(!paths.is_empty());
    paths.iter().map(|path| open(&path.to_string_lossy(), &std::fs::read_to_string(path).unwrap())).collect()
}

/// The verdicts under the paper's four semantics, TypeScript's first.
fn verdicts(file: &Document) -> Vec<Verdict> {
    let (bench, mut options) = (Bench::default(), Options::default());
    options.fuel = Some(50_000);
    let judge = |system| bench.judge(file, system, &options);
    let verdicts: Result<_, _> = bench.paper().iter().map(judge).collect();
    verdicts.unwrap_or_else(|error| panic!("{}: {error}\n{}", file.name(), file.text()))
}

/// The outcomes and outputs. Racket's `C%` is the class that Python calls `C` or `C_`.
fn outcomes(file: &Document) -> Vec<(String, String)> {
    let outcome = |verdict: &Verdict| verdict.outcome.to_string().trim_end_matches(['%', '_']).to_owned();
    verdicts(file).into_iter().map(|verdict| (outcome(&verdict), verdict.output)).collect()
}

/// `file` as Python, or the reason why it cannot be.
fn printed(file: &Document) -> Result<Document, String> {
    let (parsed, _) = file.source().unwrap_or_else(|error| panic!("{}: {error}", file.name()));
    Ok(open(&format!("{}.py", file.name()), &Python.print(&parsed.program).map_err(|error| error.message)?))
}

/// Every program here, in any language, but for the bulk of the conformance set.
fn everything() -> Vec<Document> {
    let cases = programs().into_iter().chain(printing()).map(|case| case.file);
    cases.chain(files(&["../examples", "paper/python", "paper/racket", "conformance/named"], "")).collect()
}

#[test]
fn programs_have_their_outcomes_and_output() {
    let mut failures = Vec::new();
    for Case { file, output, answer } in programs() {
        let verdicts = verdicts(&file);
        let mut found: Vec<String> = verdicts.iter().map(|verdict| verdict.outcome.to_string()).collect();
        if found.iter().all(|outcome| *outcome == found[0]) {
            found.truncate(1);
        }
        if found.join(", ") != answer || verdicts[0].output.trim() != output {
            let reason = verdicts.iter().find_map(|verdict| verdict.diagnostics.first());
            failures.push(format!("{}: {found:?} {reason:?}\n{}", file.name(), verdicts[0].output));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn litmus_files_and_examples_meet_their_expectations() {
    let bench = Bench::default();
    for file in files(&["paper/python", "../examples"], ".py") {
        let expectations = bench.expectations(&file).unwrap();
        assert!(expectations.len() >= 4, "{}", file.name());
        for expectation in expectations {
            let verdict = bench.judge(&file, &expectation.system, &Options::default()).unwrap();
            assert!(expectation.is_met_by(&verdict), "{}: {verdict}", file.name());
        }
    }
}

#[test]
fn the_papers_fragment_keeps_its_steps_and_wrappers() {
    let mut compared = 0;
    // Python writes a field in a statement, and reads it again for the value.
    for file in files(&["conformance/named", "conformance/random"], ".source") {
        let Ok(python) = printed(&file) else { continue };
        let counts = |file| verdicts(file).iter().map(Verdict::to_string).collect::<Vec<_>>();
        if python.text().contains("_set_field")
            || python.text().matches(" = ").count() > copies(python.text())
        {
            assert_eq!(outcomes(&python), outcomes(&file), "{}", python.text());
        } else {
            assert_eq!(counts(&python), counts(&file), "{}", python.text());
            compared += 1;
        }
    }
    assert!(compared > 40, "{compared}");
}

/// How many lines of a printed program are like `self.f = f`.
fn copies(text: &str) -> usize {
    let sides = text.lines().filter_map(|line| line.trim().strip_prefix("self.")?.split_once(" = "));
    sides.filter(|(field, value)| field == value).count()
}

#[test]
fn a_printed_program_is_read_back_with_the_same_outcomes() {
    let directed = printing();
    for case in &directed {
        let found = printed(&case.file).map_or_else(|reason| reason, |python| outcomes(&python).remove(0).0);
        assert_eq!(found, case.answer, "{}", case.file.name());
    }
    for file in everything() {
        let is_refused = |reason: &str| directed.iter().any(|case| case.answer == reason);
        match printed(&file) {
            Ok(python) => {
                assert_eq!(outcomes(&python), outcomes(&file), "{}\n{}", file.name(), python.text())
            }
            Err(reason) => {
                assert!(
                    is_refused(&reason)
                        || reason.contains("computed class attribute")
                        || reason.contains("the library's"),
                    "{reason}"
                )
            }
        }
    }
}

#[test]
fn damaged_programs_give_errors_and_no_panic() {
    const PIECES: &[&str] = &[
        "", "", "\n", "\t", "  ", "(", ")", "[", "]", "{", "}", ":", ",", ".", "=", "-", "\"", "'''", "f\"{",
        "\\", "é", "→", "self", "lambda ", " if ", "return ", "class ", "def ", "global ", " := ", "1", "@",
        "#",
    ];
    let mut state = 1u64;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % bound
    };
    let (mut accepted, mut refused) = (0, 0);
    for case in programs() {
        for round in 0..60 {
            let mut text = case.file.text().to_owned();
            let start = text.floor_char_boundary(below(text.len()));
            let end = text.floor_char_boundary(if round % 4 == 0 { text.len() } else { start + below(4) });
            text.replace_range(start..end, PIECES[below(PIECES.len())]);
            match Python.parse(&text) {
                Ok(parsed) => {
                    accepted += 1;
                    let printed = Python.print(&parsed.program).unwrap_or_default();
                    assert_eq!(Python.parse(&printed).err(), None, "{text}\n{printed}");
                }
                Err(error) => {
                    refused += 1;
                    assert!(
                        error.span().range().is_some_and(|range| text.get(range).is_some()),
                        "{error}\n{text}"
                    );
                }
            }
        }
    }
    assert!(accepted > 100 && refused > 100, "{accepted} {refused}");
}

#[test]
#[ignore = "needs python3"]
fn well_behaved_programs_print_the_same_under_real_python() {
    let mut compared = 0;
    for file in everything() {
        let verdicts = verdicts(&file);
        if !verdicts.iter().all(|verdict| verdict.outcome.is_value()) {
            continue;
        }
        // The paper's annotations name classes that are not yet defined, and `Dyn`.
        let is_plain = file.name().ends_with(".py") && !file.text().contains("Dyn");
        let printed = printed(&file).ok();
        for python in printed.iter().chain(is_plain.then_some(&file)) {
            let mut command = Command::new("python3");
            command.env("PYTHONUTF8", "1").stdin(Stdio::piped()).stdout(Stdio::piped());
            let mut child = command.spawn().unwrap();
            child.stdin.take().unwrap().write_all(python.text().as_bytes()).unwrap();
            let run = child.wait_with_output().unwrap();
            assert!(run.status.success(), "{}", python.text());
            assert_eq!(String::from_utf8_lossy(&run.stdout), verdicts[0].output, "{}", python.text());
            compared += 1;
        }
    }
    assert!(compared > 40, "{compared}");
}
