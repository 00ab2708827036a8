//! What it is for a smaller program to end as the original does.

use std::ops::ControlFlow;

use kafka_core::{Blame, Diagnostic, ExprKind, FileId, Literal, Span, Value};
use kafka_driver::{Bench, Compiled, Document, Options, Outcome, System, Verdict};
use kafka_sources::syntax::{self, Part};
use rustc_hash::FxHashSet;

use super::draft::{Change, Draft, Places};
use super::outline::Outline;
use super::tokens::{Kind, tokens};

/// A version gets twice the steps of the one before it, and these.
const SPARE_STEPS: u64 = 10_000;
/// The most steps that are taken again, slowly, to see what a run does.
const WATCHED_STEPS: u64 = 50_000;
/// An endless loop of at most this many tokens stays whole.
const SHORT_LAP: usize = 80;

pub(super) struct Goal<'a> {
    bench: &'a Bench,
    options: &'a Options,
    /// The failures come first, since they rule out most.
    endings: Vec<Ending<'a>>,
    /// Where all give values: what two of them differ in.
    difference: Option<Vec<Option<String>>>,
}

struct Ending<'a> {
    system: &'a System,
    /// Its place among the semantics that were asked for.
    index: usize,
    /// That of the latest version.
    verdict: Verdict,
    /// The places of the original's failure, the main one first.
    places: Vec<Place>,
    /// The constants of the program that the stuck redex has, if they are known.
    culprits: Option<Vec<Literal>>,
    /// For a run that never ends: the code that it ends up in.
    lap: Places,
    /// Its tokens, if they are few enough to stay. Nearly any cut there would give a loop that is endless for another reason.
    lap_tokens: Option<Vec<String>>,
}

enum Place {
    Marked(Places),
    /// In generated code or in an imported file, which do not change.
    Fixed(Span),
}

impl<'a> Goal<'a> {
    /// The endings of `document`, and its text with their places marked and without `expect` lines.
    pub fn new(
        bench: &'a Bench,
        document: &Document,
        systems: &'a [System],
        options: &'a Options,
    ) -> Result<(Self, Draft), Diagnostic> {
        let (mut draft, mut marks, mut endings) = (Draft::new(document.text()), 0, Vec::new());
        // Past the last bit, places share them, which only allows more.
        let mut mark = |spans: &[Span]| {
            marks += 1;
            let bit = 1 << (marks % Places::BITS);
            spans.iter().filter_map(|&span| in_main(span)).for_each(|range| draft.mark(range, bit));
            bit
        };
        for (index, system) in systems.iter().enumerate() {
            let verdict = bench.judge(document, system, options)?;
            if let (Outcome::Unsupported, [refusal, ..]) = (&verdict.outcome, &verdict.diagnostics[..]) {
                return Err(refusal.clone());
            }
            let place = |span| {
                if in_main(span).is_some() { Place::Marked(mark(&[span])) } else { Place::Fixed(span) }
            };
            let places = places(&verdict).into_iter().map(place).collect();
            let culprits = culprits(bench, document, system, &verdict, options);
            let lap = match verdict.outcome {
                Outcome::OutOfFuel => {
                    mark(&late_places(bench, document, system, verdict.counts.steps, options))
                }
                _ => 0,
            };
            endings.push(Ending { system, index, verdict, places, culprits, lap, lap_tokens: None });
        }
        for ending in endings.iter_mut().filter(|ending| ending.lap != 0) {
            ending.lap_tokens =
                Some(tokens_in(ending.lap, &draft, document)).filter(|it| it.len() <= SHORT_LAP);
        }
        endings.sort_by_key(|ending| (ending.verdict.outcome.is_value(), ending.lap != 0));
        let verdicts: Vec<&Verdict> = endings.iter().map(|ending| &ending.verdict).collect();
        let all_run = verdicts.iter().all(|verdict| verdict.outcome.is_value());
        let difference =
            all_run.then(|| difference(&verdicts).ok_or_else(|| nothing_to_keep(systems, &verdicts)));
        let goal = Self { bench, options, difference: difference.transpose()?, endings };
        let outline = Outline::new(document);
        let stale = bench.expectations(document).unwrap_or_default();
        let is_stale = |comment: &&std::ops::Range<usize>| {
            stale.iter().any(|line| Span::from((*comment).clone()).contains(line.span))
        };
        let lines: Change =
            outline.comments.iter().filter(is_stale).map(|it| outline.erase(it.clone())).collect();
        Ok((goal, draft.changed(&lines)))
    }

    /// Whether `document`, whose text is `draft`, ends as the original does. If so, it is the latest version.
    pub fn is_met_by(&mut self, document: &Document, draft: &Draft) -> bool {
        let found = self.endings.iter().map(|ending| ending.again(self, document, draft));
        let Some(found) = found.collect::<Option<Vec<_>>>() else { return false };
        let verdicts: Vec<&Verdict> = found.iter().map(|it| &it.0).collect();
        if self.difference.is_some() && self.difference != difference(&verdicts) {
            return false;
        }
        for (ending, (verdict, culprits)) in self.endings.iter_mut().zip(found) {
            (ending.verdict, ending.culprits) = (verdict, ending.culprits.take().or(culprits));
        }
        true
    }

    /// The verdicts on the latest version, in the order of the semantics.
    pub fn verdicts(mut self) -> Vec<Verdict> {
        self.endings.sort_by_key(|ending| ending.index);
        self.endings.into_iter().map(|ending| ending.verdict).collect()
    }
}

impl Ending<'_> {
    /// The verdict on `document` and its culprits, if it is this ending.
    fn again(
        &self,
        goal: &Goal<'_>,
        document: &Document,
        draft: &Draft,
    ) -> Option<(Verdict, Option<Vec<Literal>>)> {
        let (Goal { bench, options, .. }, before) = (goal, &self.verdict);
        if self.lap_tokens.as_ref().is_some_and(|kept| *kept != tokens_in(self.lap, draft, document)) {
            return None;
        }
        let mut hasty = (*options).clone();
        if self.lap == 0 {
            let enough = if before.ran() {
                before.counts.steps.saturating_mul(2).saturating_add(SPARE_STEPS)
            } else {
                0
            };
            hasty.fuel = Some(options.fuel.map_or(enough, |fuel| fuel.min(enough)));
        }
        let verdict = bench.judge(document, self.system, &hasty).ok()?;
        let is_alike = match &before.outcome {
            Outcome::Value(_) => verdict.outcome.is_value(),
            outcome => *outcome == verdict.outcome && gist(before) == gist(&verdict),
        };
        // A new caveat would be a new way in which the real language does something else.
        if !is_alike
            || verdict.caveats.len() > before.caveats.len()
            || !self.is_at_the_same_places(&verdict, draft)
        {
            return None;
        }
        if self.lap != 0 {
            let late = late_places(bench, document, self.system, verdict.counts.steps, options);
            let mut ranges = late.into_iter().filter_map(in_main);
            ranges.all(|range| draft.places(range) & self.lap != 0).then_some(())?;
        }
        let culprits = culprits(bench, document, self.system, &verdict, options);
        let is_other = culprits
            .as_ref()
            .zip(self.culprits.as_ref())
            .is_some_and(|(now, then)| !then.iter().all(|constant| now.contains(constant)));
        (!is_other).then_some((verdict, culprits))
    }

    /// The main place is the original's, each other is one of the original's, and the same side is blamed.
    fn is_at_the_same_places(&self, verdict: &Verdict, draft: &Draft) -> bool {
        let is_at = |span: Span, place: &Place| match place {
            Place::Marked(bit) => in_main(span).is_some_and(|range| draft.places(range) & bit != 0),
            Place::Fixed(fixed) => span == *fixed,
        };
        let blamed = |verdict: &Verdict| {
            let path =
                |it: &Blame| Vec::from_iter(it.boundary.path.iter().map(|step| step.argument.is_some()));
            verdict.blame.as_ref().map(|it| (it.side(), path(it), it.crossing.party))
        };
        let spans = places(verdict);
        blamed(verdict) == blamed(&self.verdict)
            && spans.first().zip(self.places.first()).is_none_or(|(&span, place)| is_at(span, place))
            && spans.iter().all(|&span| self.places.iter().any(|place| is_at(span, place)))
    }
}

fn in_main(span: Span) -> Option<std::ops::Range<usize>> {
    span.range().filter(|_| span.file() == Some(FileId::MAIN))
}

fn tokens_in(places: Places, draft: &Draft, document: &Document) -> Vec<String> {
    let code = tokens(&draft.text, document.comment()).filter(|it| it.0 != Kind::Comment).map(|it| it.1);
    code.filter(|range| draft.places(range.clone()) & places != 0)
        .map(|range| draft.text[range].to_owned())
        .collect()
}

/// The places that the reason for a failure points at, and those that it blames.
fn places(verdict: &Verdict) -> Vec<Span> {
    let labels = verdict.diagnostics.first().into_iter().flat_map(|reason| &reason.labels);
    let blamed = verdict.blame.iter().flat_map(|blame| [blame.boundary.span, blame.crossing.span]);
    labels.map(|label| label.span).chain(blamed).collect()
}

/// The words of the reason for a failure, without the numbers: an index or a line may change.
fn gist(verdict: &Verdict) -> Vec<&str> {
    let message = verdict.diagnostics.first().map_or("", |reason| &reason.message);
    message
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.bytes().all(|c| c.is_ascii_digit()))
        .collect()
}

/// The first line of output in which the runs differ, or else their values, unless those are the same too.
fn difference(verdicts: &[&Verdict]) -> Option<Vec<Option<String>>> {
    let mut outputs: Vec<_> = verdicts.iter().map(|verdict| verdict.output.split_inclusive('\n')).collect();
    let lines =
        std::iter::repeat_with(|| outputs.iter_mut().map(|it| it.next().map(str::to_owned)).collect());
    let values = verdicts.iter().map(|verdict| Some(verdict.outcome.to_string())).collect();
    let mut rows = lines.take_while(|row: &Vec<_>| row.iter().any(Option::is_some)).chain([values]);
    rows.find(|row| row.iter().any(|cell| *cell != row[0]))
}

fn nothing_to_keep(systems: &[System], verdicts: &[&Verdict]) -> Diagnostic {
    let names = kafka_core::text::list(&systems.iter().map(System::name).collect::<Vec<_>>(), "and");
    let outcome = verdicts.first().map(|verdict| verdict.outcome.to_string()).unwrap_or_default();
    let lack = if systems.len() > 1 { "no failure and no difference" } else { "no failure" };
    Diagnostic::new(Span::NONE, format!("there is {lack} to keep: it gives `{outcome}` under {names}"))
        .help("`kafka compare --all` shows under which semantics it ends otherwise")
}

/// The operands of the stuck redex that are written in the program, so that one bad value does not give way to
/// another at the same check. A computed value may change, or the whole computation would have to stay.
fn culprits(
    bench: &Bench,
    document: &Document,
    system: &System,
    verdict: &Verdict,
    options: &Options,
) -> Option<Vec<Literal>> {
    let is_short = matches!(verdict.outcome, Outcome::Stuck(_)) && verdict.counts.steps <= WATCHED_STEPS;
    let source = &document.source().ok().filter(|_| is_short && system.semantics().is_some())?.0.program;
    let mut machine = bench.compile(document, system, options).ok()?.ok()?.machine();
    machine.run(Some(WATCHED_STEPS)).ok()?;
    let (redex, mut found) = (machine.term_within(1).redex?, Vec::new());
    source.walk(&mut |part| {
        if let Part::Expr(e) = part
            && let syntax::ExprKind::Literal(constant) = &*e.kind
            && (matches!(constant, Literal::String(_)) || matches!(redex.kind(), ExprKind::Cast(..)))
            && !matches!(constant, Literal::Void | Literal::Null | Literal::Bool(_))
            && redex
                .parts()
                .any(|it| matches!(it.kind(), ExprKind::Value(Value::Literal(it)) if it == constant))
        {
            found.push(constant.clone());
        }
    });
    Some(found)
}

/// The places of the later half of the first `steps` of a run.
fn late_places(
    bench: &Bench,
    document: &Document,
    system: &System,
    steps: u64,
    options: &Options,
) -> Vec<Span> {
    let (mut options, mut taken, mut late) = (options.clone(), 0, FxHashSet::default());
    let steps = steps.min(WATCHED_STEPS);
    options.fuel = Some(steps);
    let mut note = |span: Span| {
        taken += 1;
        late.extend((taken > steps / 2).then_some(span));
        ControlFlow::Continue(())
    };
    if let System::Standalone(semantics) = system {
        if let Ok(Ok(program)) = semantics.compile(document) {
            _ = program.run(
                &options,
                &mut |_| ControlFlow::Continue(()),
                Some(&mut |event| note(event.span)),
            );
        }
    } else if let Ok(Ok(compiled)) = bench.compile(document, system, &options) {
        _ = Compiled::follow(&mut compiled.machine(), &options, &mut |_, step| note(step.span));
    }
    late.into_iter().collect()
}
