//! The theorems hold on generated programs, and the false claims and the planted bugs do not.
#![allow(clippy::unwrap_used)]

use kafka_driver::{Bench, Options, Outcome};
use kafka_semantics_tests::{Counterexample, Plan, Subject, fuzz};

/// A counterexample is short, and is a program that runs or that rsc rejects.
fn check(name: &str, found: Option<Counterexample>) {
    let text = found.unwrap_or_else(|| panic!("{name} was not refuted")).text;
    assert!(text.lines().count() <= 14, "{name}:\n{text}");
    let bench = kafka_javascript::install(Bench::default());
    let document = bench.open("found.ts", text.as_bytes(), None).unwrap();
    let is_refined = name.starts_with("two-phase") || name.starts_with("rsc");
    let system = if is_refined { bench.find("rsc").unwrap() } else { kafka_javascript::erasure() };
    let verdict = bench.judge(&document, &system, &Options::default()).unwrap();
    assert!(verdict.ran() || is_refined && verdict.outcome == Outcome::Rejected, "{name}:\n{text}");
}

#[test]
fn true_claims_hold_and_false_ones_are_refuted() {
    for property in kafka_javascript::properties() {
        let (name, holds) = (property.name(), property.holds());
        let plan = Plan::count(1, if holds { 60 } else { 2_000 });
        let report = fuzz(&[property], &Subject::default(), &plan, &|_| ());
        if holds {
            assert!(report.passed() && report.discarded == 0, "{name}: {report:?}");
        } else {
            check(name, report.counterexample);
        }
    }
}

#[test]
fn every_planted_bug_is_caught() {
    for mutant in kafka_javascript::mutants() {
        check(mutant.name(), mutant.hunt(false, &Plan::count(1, 2_000), &|_| ()).counterexample);
    }
}
