//! How often an implementation agrees with its model, and which semantics it is most like.

use std::collections::BTreeMap;

use kafka_driver::{Bench, Document, Options, Outcome, System};
use kafka_litmus::suite;
use serde_json::{Map, Value, json};

use crate::campaign::{Case, Role};
use crate::{Comparison, Difference, Finding, Implementation, Oracle};

/// The name of a program that has no spelling for an implementation.
pub const SKIPPED: &str = "skipped";

/// The results of one oracle.
pub struct Score {
    pub implementation: Implementation,
    pub model: System,
    pub title: String,
    /// The versions of its tools, if they are there.
    pub tools: Option<String>,
    pub complete: bool,
    /// How many of its programs ran as they are written. We emitted the others.
    pub as_written: usize,
    pub findings: BTreeMap<&'static str, usize>,
    pub causes: BTreeMap<Difference, usize>,
    /// Its outcomes on the paper's tests.
    pub paper: Vec<Outcome>,
    /// The litmus tests that it ran, and on how many of them it is like each of the paper's semantics.
    pub tests: usize,
    pub alike: Vec<usize>,
}

impl Score {
    pub fn new(oracle: &Oracle<'_>, tools: Option<String>) -> Self {
        let (implementation, model, title) = (oracle.implementation, oracle.model.clone(), oracle.title());
        let (findings, causes, paper, tests, complete, as_written) = Default::default();
        let alike = vec![0; oracle.bench.paper().len()];
        Self {
            implementation,
            model,
            title,
            tools,
            complete,
            as_written,
            findings,
            causes,
            paper,
            tests,
            alike,
        }
    }

    /// Adds `case`, and says whether it counts: a probe that agrees does not.
    pub fn add(&mut self, bench: &Bench, case: &Case) -> bool {
        let finding = case.result.as_ref().ok().map(|comparison| &comparison.finding);
        if let (Role::Litmus | Role::Probe, Ok(comparison)) = (case.role, &case.result) {
            self.identify(bench, &case.document, comparison);
        }
        if case.role == Role::Probe && finding == Some(&Finding::Agree) {
            return false;
        }
        *self.findings.entry(finding.map_or(SKIPPED, Finding::name)).or_default() += 1;
        self.as_written += usize::from(case.result.as_ref().is_ok_and(|comparison| comparison.as_written));
        if let Some(Finding::Known(causes)) = finding {
            causes.iter().for_each(|&cause| *self.causes.entry(cause).or_default() += 1);
        }
        true
    }

    /// Holds the real outcome of a litmus test against each of the paper's semantics.
    fn identify(&mut self, bench: &Bench, test: &Document, Comparison { real, .. }: &Comparison) {
        if suite().iter().any(|known| known.in_paper && known.file == test.name()) {
            self.paper.push(real.outcome.clone());
        }
        self.tests += 1;
        for (system, alike) in bench.paper().iter().zip(&mut self.alike) {
            *alike += usize::from(
                bench.judge(test, system, &Options::default()).is_ok_and(|ours| real.resembles(&ours)),
            );
        }
    }

    /// The semantics that it is most like.
    pub fn matches<'a>(&self, bench: &'a Bench) -> impl Iterator<Item = &'a System> {
        let best = self.alike.iter().max().filter(|_| self.tests > 0);
        bench
            .paper()
            .iter()
            .zip(&self.alike)
            .filter(move |(_, alike)| Some(*alike) == best)
            .map(|(system, _)| system)
    }

    pub fn summary(&self, bench: &Bench) -> Value {
        let alike =
            bench.paper().iter().zip(&self.alike).map(|(system, n)| (system.name().to_owned(), json!(n)));
        json!({
            "against": self.implementation.name(),
            "semantics": self.model.name(),
            "tools": self.tools,
            "complete": self.complete,
            "findings": self.findings,
            "as_written": self.as_written,
            "litmus": { "tests": self.tests, "alike": alike.collect::<Map<_, _>>() },
            "matches": self.matches(bench).map(System::name).collect::<Vec<_>>(),
        })
    }
}
