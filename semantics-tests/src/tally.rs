//! What a run has seen.

use std::collections::BTreeMap;

use kafka_core::{Checker, Outcome, Rule, StuckKind, TypingRule};
use rustc_hash::FxHashMap;

/// Counts of rules, outcomes and whatever else shows that a run tested something.
#[derive(Default)]
pub struct Tally {
    notes: FxHashMap<(&'static str, &'static str), u64>,
    outcomes: FxHashMap<(&'static str, Ending), u64>,
    reductions: FxHashMap<Rule, u64>,
    typings: [u64; TypingRule::ALL.len()],
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Ending {
    Word(&'static str),
    Stuck(StuckKind),
}

impl Tally {
    /// Counts one more `key` under the heading `group`.
    pub fn note(&mut self, group: &'static str, key: &'static str) {
        self.add(group, key, 1);
    }

    pub(crate) fn add(&mut self, group: &'static str, key: &'static str, count: u64) {
        *self.notes.entry((group, key)).or_default() += count;
    }

    /// Counts an outcome under `semantics`, or without one a rejection.
    pub(crate) fn outcome(&mut self, semantics: &'static str, outcome: Option<&Outcome>) {
        let ending = match outcome {
            None => Ending::Word("rejected"),
            Some(Outcome::Value(_)) => Ending::Word("value"),
            Some(Outcome::Stuck(stuck)) => Ending::Stuck(stuck.kind),
            Some(_) => Ending::Word("out-of-fuel"),
        };
        *self.outcomes.entry((semantics, ending)).or_default() += 1;
    }

    pub(crate) fn reduction(&mut self, rule: Rule) {
        *self.reductions.entry(rule).or_default() += 1;
    }

    pub(crate) fn typings(&mut self, checker: &Checker) {
        self.typings.iter_mut().zip(checker.fired()).for_each(|(total, (_, fired))| *total += fired);
    }

    pub(crate) fn absorb(&mut self, other: Self) {
        other.notes.into_iter().for_each(|(key, count)| *self.notes.entry(key).or_default() += count);
        other.outcomes.into_iter().for_each(|(key, count)| *self.outcomes.entry(key).or_default() += count);
        other
            .reductions
            .into_iter()
            .for_each(|(key, count)| *self.reductions.entry(key).or_default() += count);
        self.typings.iter_mut().zip(other.typings).for_each(|(total, count)| *total += count);
    }

    /// Every count, by heading. Where any rule of the core fired, those that did not are there with 0.
    pub(crate) fn counts(&self) -> BTreeMap<String, BTreeMap<String, u64>> {
        let mut counts = BTreeMap::<String, BTreeMap<String, u64>>::new();
        let mut put =
            |group: &str, key: String, count| counts.entry(group.to_owned()).or_default().insert(key, count);
        for (&(group, key), &count) in &self.notes {
            put(group, key.to_owned(), count);
        }
        for (&(semantics, ending), &count) in &self.outcomes {
            let key = match ending {
                Ending::Word(word) => word.to_owned(),
                Ending::Stuck(kind) => format!("stuck {kind}"),
            };
            put(&format!("outcomes under {semantics}"), key, count);
        }
        for rule in Rule::ALL.iter().filter(|_| !self.reductions.is_empty()).chain(self.reductions.keys()) {
            put("reduction rules", rule.to_string(), self.reductions.get(rule).copied().unwrap_or(0));
        }
        for (rule, count) in
            TypingRule::ALL.iter().zip(self.typings).filter(|_| self.typings.iter().any(|&n| n > 0))
        {
            put("typing rules", format!("{rule:?}"), count);
        }
        counts
    }
}
