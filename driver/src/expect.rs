//! `expect` lines: `// expect racket: stuck behavioral-cast steps=11 wrappers=4`.

use kafka_core::{Diagnostic, Span, StuckKind, text};

use crate::{Bench, Document, Outcome, System, Verdict};

const FORM: &str = "write `expect SEMANTICS: OUTCOME`, then optionally its word, `steps=N` and `wrappers=N`";

/// What a litmus file says that one semantics does.
#[derive(Clone)]
#[non_exhaustive]
pub struct Expectation {
    /// The semantics.
    pub system: System,
    /// The line, from the word `expect`.
    pub span: Span,
    /// The line after its colon.
    pub text: String,
    word: &'static str,
    detail: Option<String>,
    steps: Option<u64>,
    wrappers: Option<u64>,
}

impl Expectation {
    /// Whether `verdict` has everything that the line states.
    pub fn is_met_by(&self, verdict: &Verdict) -> bool {
        self.word == verdict.outcome.word()
            && self.detail.as_deref().is_none_or(|detail| Some(detail) == verdict.outcome.detail())
            && self.steps.is_none_or(|steps| steps == verdict.counts.steps)
            && self.wrappers.is_none_or(|wrappers| wrappers == verdict.counts.wrappers)
    }
}

impl Bench {
    /// The expectations in a file's comments. A line that is meant as one and is not well-formed is an error.
    pub fn expectations(&self, document: &Document) -> Result<Vec<Expectation>, Diagnostic> {
        let (mut found, mut start, marker) = (Vec::new(), 0, document.comment());
        for line in document.text().split('\n') {
            let end = start + line.len();
            start = end + 1;
            let comments = line
                .match_indices(marker)
                .map(|(at, _)| line[at..].trim_start_matches(|c| marker.contains(c)).trim_start());
            match comments.take(16).find(|comment| self.is_meant(comment)) {
                Some(comment) => found.push(self.expectation(comment, Span::new(end - comment.len(), end))?),
                None if line
                    .find("expect")
                    .is_some_and(|at| self.states_outcome(&line[at + "expect".len()..])) =>
                {
                    let message =
                        format!("an `expect` line must be a comment of its own that starts with {marker}");
                    return Err(Diagnostic::new(Span::new(end - line.len(), end), message));
                }
                None => {}
            }
        }
        Ok(found)
    }

    /// Whether a comment looks like an attempt at an expectation.
    fn is_meant(&self, comment: &str) -> bool {
        let (first, rest) = split_word(comment);
        let distance = strsim::damerau_levenshtein(&first.to_lowercase(), "expect");
        let names_semantics = self.find(split_word(rest).0).is_ok();
        first == "expect"
            || (distance <= 2 && names_semantics && (distance <= 1 || rest.contains(':')))
            || (distance <= 3 && self.states_outcome(rest))
    }

    /// Whether `text` starts with a semantics and an outcome.
    fn states_outcome(&self, text: &str) -> bool {
        let (name, rest) = split_word(text);
        self.find(name).is_ok() && Outcome::WORDS.contains(&split_word(rest).0)
    }

    fn expectation(&self, comment: &str, span: Span) -> Result<Expectation, Diagnostic> {
        let wrong =
            |problem: String| Diagnostic::new(span, format!("this `expect` line {problem}")).help(FORM);
        let (first, rest) = split_word(comment);
        if first != "expect" {
            return Err(wrong(format!("starts with `{first}`")));
        }
        let (name, stated) =
            rest.split_once(':').ok_or_else(|| wrong("has no colon after the semantics".into()))?;
        let system = self.find(name).map_err(|error| {
            wrong(format!("names no semantics: {}", error.message)).help(error.help.unwrap_or_default())
        })?;
        let (mut rest, mut steps, mut wrappers) = (stated.trim(), None, None);
        while let Some((front, last)) = rest.rsplit_once(char::is_whitespace).filter(|_| !rest.ends_with('"'))
            && let Some((key, number)) = last.split_once('=').filter(|(key, _)| !key.is_empty())
        {
            let count = match key {
                "steps" => &mut steps,
                "wrappers" => &mut wrappers,
                _ => return Err(wrong(format!("has the unknown count `{key}`"))),
            };
            let number =
                number.parse().map_err(|_| wrong(format!("has `{number}` where {key} needs a number")))?;
            if count.replace(number).is_some() {
                return Err(wrong(format!("gives {key} twice")));
            }
            rest = front.trim_end();
        }
        let (word, detail) =
            rest.split_once(char::is_whitespace).map_or((rest, None), |(w, d)| (w, Some(d.trim())));
        let word = *Outcome::WORDS.iter().find(|known| **known == word).ok_or_else(|| {
            wrong(format!("has the unknown outcome `{word}`"))
                .help(format!("write {}", text::list(Outcome::WORDS, "or")))
        })?;
        match (word, detail) {
            ("value", _) | (_, None) => {}
            ("stuck", Some(kind)) => {
                let kinds = self.stuck_kinds();
                if !kinds.iter().any(|known| known == kind) {
                    let help = format!("write {}", text::list(&kinds, "or"));
                    return Err(wrong(format!("has the unknown way to be stuck `{kind}`")).help(help));
                }
            }
            (_, Some(extra)) => return Err(wrong(format!("has `{extra}` after `{word}`"))),
        }
        Ok(Expectation {
            system,
            span,
            text: stated.trim().to_owned(),
            word,
            detail: detail.map(str::to_owned),
            steps,
            wrappers,
        })
    }

    fn stuck_kinds(&self) -> Vec<String> {
        let rules = self.rules();
        let others = [StuckKind::MissingMethod, StuckKind::BadOperand, StuckKind::BadValue];
        let mut kinds: Vec<_> =
            rules.kinds().map(StuckKind::Cast).chain(others).map(|kind| kind.to_string()).collect();
        for system in self.systems() {
            if let System::Standalone(semantics) = system {
                let new =
                    semantics.stuck_kinds().iter().filter(|kind| !kinds.iter().any(|known| known == *kind));
                kinds.extend(new.map(|kind| kind.to_string()).collect::<Vec<_>>());
            }
        }
        kinds
    }
}

/// The first word of `text`, and what follows it.
fn split_word(text: &str) -> (&str, &str) {
    let is_gap = |c: char| c.is_whitespace() || c == ':';
    let text = text.trim_start_matches(is_gap);
    text.split_at(text.find(is_gap).unwrap_or(text.len()))
}
