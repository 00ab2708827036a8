//! The verdicts on a program, as a code lens for each and as diagnostics.

use kafka_core::{Diagnostic, text};
use kafka_driver::{Bench, Options, Outcome, System, Verdict};
use serde_json::{Value, json};

use super::{Places, own_semantics};
use crate::protocol::{EXPLAIN, Range, Report, Severity, diagnostic};

const MOST_MESSAGES: usize = 100;
const MESSAGE_BYTES: usize = 2000;
const TITLE_BYTES: usize = 60;

pub(super) struct Verdicts<'a> {
    bench: &'a Bench,
    places: &'a Places<'a>,
    options: &'a Options,
    rows: Vec<(System, State)>,
    /// Why no semantics can read the program.
    unread: Option<Diagnostic>,
}

enum State {
    /// Well-typed, and yet to be run.
    Accepted,
    Judged(Box<Verdict>),
    /// Past a limit, and so without a verdict.
    Stopped(Diagnostic),
}

/// A message, with all the semantics that have it.
struct Message<'a> {
    diagnostic: &'a Diagnostic,
    /// How they end, or nothing for a note.
    outcome: Option<&'a Outcome>,
    systems: Vec<&'a System>,
}

impl<'a> Verdicts<'a> {
    /// The static verdicts under the `chosen` semantics, or else under those of `kafka compare` and the file's own.
    pub fn check(bench: &'a Bench, places: &'a Places<'a>, chosen: &[System], options: &'a Options) -> Self {
        let document = places.document;
        let mut systems = match document.language() {
            None => vec![System::Core],
            Some(_) if !chosen.is_empty() => chosen.to_vec(),
            Some(_) => bench.defaults(document),
        };
        let own = own_semantics(bench, document).filter(|_| chosen.is_empty());
        systems.extend(own.filter(|own| systems.iter().all(|system| system.name() != own.name())));
        let mut unrun = options.clone();
        unrun.fuel = Some(0);
        let mut rows = Vec::new();
        for system in systems {
            let state = match bench.judge_in_comparison(document, &system, &unrun) {
                Ok(verdict) if verdict.ran() => State::Accepted,
                judged => judged.into(),
            };
            rows.push((system, state));
        }
        let mut errors = rows.iter().map(|(_, state)| state.error());
        let unread =
            errors.clone().all(|error| error.is_some()).then(|| errors.next()).flatten().flatten().cloned();
        Self { bench, places, options, rows, unread }
    }

    /// Runs the program under one more semantics, if there is one left.
    pub fn run_next(&mut self) -> bool {
        let next = self.rows.iter_mut().find(|(_, state)| matches!(state, State::Accepted));
        let Some((system, state)) = next else { return false };
        *state = self.bench.judge_in_comparison(self.places.document, system, self.options).into();
        true
    }

    /// Adds what the language as it ships would say instead.
    pub fn contrast(&mut self) {
        let judged = self.rows.iter_mut().filter_map(|(system, state)| match state {
            State::Judged(verdict) => Some((&*system, &mut **verdict)),
            _ => None,
        });
        self.bench.contrast(self.places.document, self.options, judged);
    }

    pub fn report(&self) -> Report {
        if let Some(error) = &self.unread {
            return Report { diagnostics: self.diagnostics(error, Severity::Error, ""), lenses: Vec::new() };
        }
        let messages = self.messages();
        let diagnostics = messages.iter().flat_map(|message| {
            let (severity, heading) = self.heading(message);
            self.diagnostics(message.diagnostic, severity, &heading)
        });
        let lenses = self.rows.iter().map(|(system, state)| self.lens(system, state));
        Report { diagnostics: diagnostics.collect(), lenses: lenses.collect() }
    }

    /// All lenses share one line, so the title has only the head of the reason: the party at fault, or the place.
    fn lens(&self, system: &System, state: &State) -> Value {
        let (outcome, reason) = match state {
            State::Accepted => ("accepted, but not run to its end".to_owned(), None),
            State::Stopped(error) => ("stopped".to_owned(), Some(error.message.clone())),
            State::Judged(verdict) => (verdict.outcome.to_string(), self.places.document.reason(verdict)),
        };
        let (mut title, mut full) =
            (format!("{}: {}", system.title(), clip(&outcome)), format!("{}: {outcome}", system.title()));
        if let Some(reason) = reason {
            title += &format!(" ({})", clip(reason.split(": ").next().unwrap_or_default()));
            full += &format!("; {reason}");
        }
        full.truncate(full.floor_char_boundary(MESSAGE_BYTES));
        let arguments = [self.places.uri, system.name(), &full];
        let command = json!({ "title": title, "tooltip": full, "command": EXPLAIN, "arguments": arguments });
        json!({ "range": Range::default(), "command": command })
    }

    /// The reasons and the notes, each once. That a semantics does not cover the program is said only by its lens,
    /// unless none does.
    fn messages(&self) -> Vec<Message<'_>> {
        let judged = self.rows.iter().filter_map(|(system, state)| match state {
            State::Judged(verdict) => Some((system, verdict)),
            _ => None,
        });
        let is_covered =
            judged.clone().filter(|it| it.1.outcome == Outcome::Unsupported).count() < self.rows.len();
        let mut messages = Vec::<Message<'_>>::new();
        for (system, verdict) in judged {
            let has_reasons = match verdict.outcome {
                Outcome::Unsupported => !is_covered,
                Outcome::OutOfFuel => false,
                _ => true,
            };
            let reasons = verdict.diagnostics.iter().filter(|_| has_reasons).take(MOST_MESSAGES);
            let notes = verdict.caveats.iter().map(|caveat| &caveat.note).take(MOST_MESSAGES);
            let notes = notes.chain(verdict.contrast.iter().map(|it| &it.note)).chain(&verdict.witness);
            for (diagnostic, outcome) in
                reasons.map(|it| (it, Some(&verdict.outcome))).chain(notes.map(|it| (it, None)))
            {
                match messages.iter_mut().find(|it| {
                    it.diagnostic == diagnostic && it.outcome.map(Outcome::word) == outcome.map(Outcome::word)
                }) {
                    Some(message) => message.systems.push(system),
                    None => messages.push(Message { diagnostic, outcome, systems: vec![system] }),
                }
            }
        }
        messages
    }

    /// A static error is an error if the file's own semantics or every one has it, and else a warning, as is a run
    /// that is stuck.
    fn heading(&self, Message { outcome, systems, .. }: &Message<'_>) -> (Severity, String) {
        let titles = text::list(&systems.iter().map(|system| system.title()).collect::<Vec<_>>(), "and");
        let own = own_semantics(self.bench, self.places.document).filter(|own| own.semantics().is_some());
        let matters = own.is_none_or(|own| systems.iter().any(|system| system.name() == own.name()));
        match outcome {
            None => (Severity::Information, String::new()),
            Some(Outcome::Stuck(_)) => (Severity::Warning, format!("stuck under {titles}: ")),
            Some(_) if systems.len() == self.rows.len() => (Severity::Error, String::new()),
            Some(outcome) => (
                if matters { Severity::Error } else { Severity::Warning },
                format!("{} by {titles}: ", outcome.word()),
            ),
        }
    }

    /// One at the main place of `error`, and one at each other, since few editors mark the related places. What has no
    /// place in the buffer is put at its start.
    fn diagnostics(&self, error: &Diagnostic, severity: Severity, heading: &str) -> Vec<Value> {
        let (places, span) = (self.places, error.span());
        let elsewhere = places.document.other_file(span).and_then(|_| places.document.line(span));
        let elsewhere = elsewhere.map(|line| format!("{line}: ")).unwrap_or_default();
        let mut lines = vec![format!("{heading}{elsewhere}{}", error.message)];
        lines.extend(
            error.labels.iter().take(1).map(|label| label.text.clone()).filter(|text| !text.is_empty()),
        );
        lines.extend(error.notes.iter().map(|note| format!("note: {note}")));
        lines.extend(error.help.iter().map(|help| format!("help: {help}")));
        let range =
            places.range(span).or_else(|| error.labels.iter().find_map(|label| places.range(label.span)));
        let mut main = diagnostic(range.unwrap_or_default(), severity, &lines.join("\n"));
        let others = error.labels.iter().skip(usize::from(places.range(span).is_some()));
        let related = others.clone().filter_map(|label| {
            let message = if label.text.is_empty() { &error.message } else { &label.text };
            Some(json!({ "location": places.location(label.span)?, "message": message }))
        });
        main["relatedInformation"] = related.collect();
        let marks = others.filter(|label| !label.text.is_empty()).filter_map(|label| {
            Some(diagnostic(
                places.range(label.span)?,
                Severity::Information,
                &format!("{heading}{}", label.text),
            ))
        });
        [main].into_iter().chain(marks).collect()
    }
}

fn clip(text: &str) -> String {
    text::clipped(text, TITLE_BYTES.min(text.find('\n').unwrap_or(usize::MAX)))
}

impl State {
    fn error(&self) -> Option<&Diagnostic> {
        if let Self::Stopped(error) = self { Some(error) } else { None }
    }
}

impl From<Result<Verdict, Diagnostic>> for State {
    fn from(judged: Result<Verdict, Diagnostic>) -> Self {
        judged.map_or_else(Self::Stopped, |verdict| Self::Judged(Box::new(verdict)))
    }
}
