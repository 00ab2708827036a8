//! Shrinking a disagreement.
//!
//! A known difference has a model of its own, so it is shrunk without the tools and then confirmed with them.
//! Anything else is shrunk against the tools, a batch of candidates at a time.

use kafka_core::Diagnostic;
use kafka_driver::{Document, Outcome, Verdict};
use kafka_semantics_tests::{Case, shrink};

use crate::differences::predict;
use crate::{Comparison, Difference, Finding, Oracle};

/// The most candidates for the model to try on one program.
const MODEL_TRIES: usize = 3000;

/// The most shrunk programs to confirm with one start of the tools.
const GUESSES: usize = 250;

/// The most starts of the tools on one program, and for all the programs of one call.
const STARTS: usize = 50;
const STARTS_IN_ALL: usize = 150;

/// The fuel that a candidate has beyond what the program itself used.
const SPARE_FUEL: u64 = 5000;

impl Oracle<'_> {
    /// For each disagreement, a smaller program with the same finding, if one is found. The error is
    /// that the tools do not work.
    pub fn shrink(
        &self,
        cases: &[(&Document, &Comparison)],
    ) -> Result<Vec<Option<(Document, Comparison)>>, Diagnostic> {
        let mut starts = STARTS_IN_ALL;
        let mut shrunk = Vec::new();
        for batch in cases.chunks(GUESSES) {
            let guesses: Vec<_> =
                batch.iter().map(|(document, case)| self.by_model(document, case)).collect();
            let mut confirmed =
                self.compare(&guesses.iter().flatten().collect::<Vec<_>>(), &|| ())?.into_iter();
            for (guess, (document, case)) in guesses.into_iter().zip(batch) {
                let guess = guess.and_then(|guess| Some((guess, confirmed.next()?.ok()?)));
                shrunk.push(match guess.filter(|(_, found)| is_like(found, case)) {
                    Some(guess) => Some(guess),
                    // A text of the user's own that shows a known difference is kept as it is.
                    None if case.as_written && case.finding != Finding::Unexplained => None,
                    None => self.by_tools(document, case, &mut starts)?,
                });
            }
        }
        Ok(shrunk)
    }

    /// This oracle, with little more fuel than `case` needed.
    fn hasty(&self, case: &Comparison) -> Self {
        let mut oracle = self.clone();
        oracle.limits.model.fuel = Some(case.model.counts.steps.saturating_add(SPARE_FUEL));
        oracle
    }

    fn reopen(&self, like: &Document, text: &str) -> Option<Document> {
        let language = like.language().map_or("kafka", |language| language.name());
        self.bench.open(like.name(), text.as_bytes(), Some(language)).ok()
    }

    fn by_model(&self, document: &Document, case: &Comparison) -> Option<Document> {
        let Finding::Known(causes) = &case.finding else { return None };
        let (oracle, language) = (self.hasty(case), document.language().filter(|_| !case.as_written)?);
        let open = |program: &_| self.reopen(document, &language.print(program).ok()?);
        let original = predict(&oracle, document, causes)?;
        let needs_all = |candidate: &Document| {
            let finished = |changes: &[Difference]| {
                predict(&oracle, candidate, changes).filter(|verdict| verdict.outcome != Outcome::OutOfFuel)
            };
            let all = finished(causes)?;
            for &cause in causes {
                let others: Vec<_> = causes.iter().copied().filter(|&other| other != cause).collect();
                let matters = match cause {
                    Difference::Doubles if is_large(&original) => is_large(&all),
                    _ if cause.is_of_base_values() => {
                        reason(&all).is_some() && reason(&all) == reason(&original)
                    }
                    _ => finished(&others)
                        .is_some_and(|less| (&less.outcome, &less.output) != (&all.outcome, &all.output)),
                };
                matters.then_some(())?;
            }
            Some(all.outcome.word() == original.outcome.word())
        };
        let program = &document.source().ok()?.0.program;
        open(&shrink(program, MODEL_TRIES, |program| open(program).and_then(|d| needs_all(&d)) == Some(true)))
    }

    fn by_tools(
        &self,
        document: &Document,
        case: &Comparison,
        starts: &mut usize,
    ) -> Result<Option<(Document, Comparison)>, Diagnostic> {
        let (oracle, width) =
            (self.hasty(case), if self.implementation.racket().is_some() { 10 } else { 25 });
        let mut best: Option<(Document, Comparison)> = None;
        let mut texts = self.candidates(document);
        let ends_alike = |candidate: &Document| {
            oracle.judge(candidate).is_ok_and(|model| model.outcome.word() == case.model.outcome.word())
        };
        for _ in 0..STARTS.min(*starts) {
            let candidates = texts.by_ref().filter_map(|text| self.reopen(document, &text));
            let batch: Vec<_> = candidates.filter(ends_alike).take(width).collect();
            if batch.is_empty() {
                break;
            }
            *starts -= 1;
            let found = oracle.compare(&batch.iter().collect::<Vec<_>>(), &|| ())?;
            let mut compared =
                batch.into_iter().zip(found).filter_map(|(document, found)| Some((document, found.ok()?)));
            if let Some(smaller) = compared.find(|(_, found)| is_like(found, case)) {
                texts = self.candidates(&best.insert(smaller).0);
            }
        }
        Ok(best)
    }

    /// The texts of smaller programs, the shortest first.
    fn candidates(&self, document: &Document) -> std::vec::IntoIter<String> {
        let mut texts: Vec<String> = match (document.source(), document.language()) {
            (Ok((parsed, _)), Some(language)) if !self.runs_as_written(document) => {
                let edited = parsed.program.edits().into_iter().take(MODEL_TRIES).map(|edit| {
                    let mut program = parsed.program.clone();
                    edit(&mut program);
                    program
                });
                let smaller = edited.filter(|program| program.size() < parsed.program.size());
                smaller.filter_map(|program| language.print(&program).ok()).collect()
            }
            _ => without_lines(document.text()).take(MODEL_TRIES).collect(),
        };
        texts.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        texts.dedup();
        texts.into_iter()
    }
}

fn is_like(found: &Comparison, case: &Comparison) -> bool {
    found.finding == case.finding
        && (found.finding != Finding::Unexplained || found.real.outcome.word() == case.real.outcome.word())
}

fn reason(verdict: &Verdict) -> Option<&str> {
    verdict.diagnostics.first().map(|reason| reason.message.as_str())
}

/// Whether a verdict shows a number with more digits than a double keeps.
fn is_large(verdict: &Verdict) -> bool {
    let shown = format!("{} {}", verdict.output, verdict.outcome);
    shown.split(|c: char| !c.is_ascii_digit()).any(|digits| digits.len() > 16)
}

/// `text` without a run of lines: halves, quarters and so on, and then every short run.
fn without_lines(text: &str) -> impl Iterator<Item = String> {
    let lines: Vec<&str> = text.split_inclusive('\n').collect();
    let count = lines.len();
    let long = std::iter::successors(Some(count / 2), |width| Some(width / 2)).take_while(|&width| width > 6);
    let runs = long.map(|width| (width, width)).chain((1..=6).rev().map(|width| (width, 1)));
    let cuts = runs
        .flat_map(move |(width, step)| (0..count).step_by(step).map(move |at| (at, count.min(at + width))));
    cuts.map(move |(from, to)| [&lines[..from], &lines[to..]].concat().concat())
}
