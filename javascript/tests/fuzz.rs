//! The theorems hold on generated programs, and the false claims and the planted bugs do not.
#![allow(clippy::unwrap_used)]

use kafka_driver::{Bench, Options};
use kafka_semantics_tests::{Counterexample, Plan, Subject, fuzz};

/// A counterexample is short, and is a program that runs.
fn check(name: &str, found: Option<Counterexample>) {
    let text = found.unwrap_or_else(|| panic!("{name} was not refuted")).text;
    assert!(text.lines().count() <= 14, "{name}:\n{text}");
    let bench = Bench::default();
    let document = bench.open("found.ts", text.as_bytes(), None).unwrap();
    let verdict = bench.judge(&document, &kafka_javascript::erasure(), &Options::default()).unwrap();
    assert!(verdict.ran(), "{name}:\n{text}");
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
