//! Judging a program while checking everything else that must hold of it.
#![allow(dead_code, clippy::unwrap_used)]

use kafka_core::{Abort, Checker, Program};
use kafka_litmus::{Bench, Document, Options, System, Verdict};
use kafka_sources::{Common, Language};

/// `text` in the common syntax.
pub fn open(text: &str) -> Document {
    Bench::default().open("test.source", text.as_bytes(), None).unwrap()
}

/// The verdict of `system`. On the way: the tree and its translation print and parse back, the translation is
/// well-typed, its text gives the same verdict, and its first steps preserve its type.
pub fn judge(document: &Document, system: &System) -> Verdict {
    let (bench, mut options) = (Bench::default(), Options::default());
    options.fuel = Some(20_000);
    let context = format!("under {}:\n{}", system.name(), document.text());
    let verdict = bench.judge(document, system, &options).unwrap_or_else(|error| panic!("{error} {context}"));
    let tree = &document.source().unwrap().0.program;
    assert_eq!(&Common.parse(&tree.to_string()).unwrap().program, tree, "{context}");
    let Ok(compiled) = bench.compile(document, system, &options).unwrap() else { return verdict };

    let text = compiled.program.to_string();
    assert_eq!(Program::parse(&text).as_ref(), Ok(&compiled.program), "{context}");
    let core = bench.open("test.kafka", text.as_bytes(), None).unwrap();
    let again = bench.judge(&core, &System::Core, &options).unwrap();
    let summary = |verdict: &Verdict| (verdict.to_string(), verdict.output.clone());
    assert_eq!(summary(&again), summary(&verdict), "{context}\n{text}\n{:?}", again.diagnostics);

    let mut checker = Checker::default();
    let t = checker.program(&compiled.program).unwrap();
    let preserved = compiled.machine().run_with(Some(150), |machine, _| {
        checker.configuration(machine, t).map_err(|error| Abort::Impossible(format!("{error} in\n{machine}")))
    });
    preserved.unwrap_or_else(|error| panic!("{error} {context}"));
    verdict
}
