//! Where a file's language, as it ships, gives another verdict than the paper's model of it, and why.

use std::sync::Arc;

use kafka_core::{Diagnostic, Span, text};
use kafka_translations::{Departure, Semantics};

use crate::{Bench, Contrast, Document, Options, Outcome, System, Verdict};

/// The fuel of a run that the user did not ask for.
const FUEL: u64 = 1_000_000;

impl Bench {
    /// Gives a [`Contrast`] to each verdict of the paper's semantics that is not the shipped language's, if the
    /// verdict of the file's own model is not either. With no fuel, only the static verdicts are compared.
    /// It also gives its [witness](Verdict::witness) to each rejection by a checker that has a monitor.
    pub fn contrast<'a>(
        &self,
        document: &Document,
        options: &Options,
        verdicts: impl IntoIterator<Item = (&'a System, &'a mut Verdict)>,
    ) {
        let in_paper = |name: &str| self.paper().iter().any(|system| system.name() == name);
        let (verdicts, others): (Vec<_>, Vec<_>) = verdicts.into_iter().partition(|it| in_paper(it.0.name()));
        for (system, verdict) in others {
            if let (System::Standalone(checker), Outcome::Rejected, 1..) =
                (system, &verdict.outcome, options.fuel.unwrap_or(FUEL))
            {
                let fuel = Some(options.fuel.unwrap_or(FUEL).min(FUEL));
                verdict.witness = checker.witness(document, &Options { fuel, ..options.clone() });
            }
        }
        if verdicts.is_empty() {
            return;
        }
        let Ok((parsed, _)) = document.source() else { return };
        let find = |name: Option<&str>| self.find(name?).ok()?.semantics().cloned();
        let own = find(parsed.semantics.filter(|own| in_paper(own) && !options.pure));
        let shipped = find(parsed.differences.shipped.filter(|_| !parsed.differences.is_dialect));
        let (Some(own), Some(shipped)) = (own, shipped) else { return };
        let known = verdicts.iter().find(|it| it.0.name() == own.name()).map(|it| it.1.clone());
        let stuck = known.iter().filter(|it| matches!(it.outcome, Outcome::Stuck(_)));
        let fuel = stuck.fold(FUEL, |fuel, it| fuel.saturating_add(it.counts.steps.saturating_mul(4)));
        let options = Options {
            fuel: Some(options.fuel.map_or(fuel, |most| most.min(fuel))),
            reference: false,
            ..options.clone()
        };
        let judge =
            |it: &Arc<dyn Semantics>| self.judge(document, &System::Translation(it.clone()), &options).ok();
        let (Some(model), Some(real)) = (known.or_else(|| judge(&own)), judge(&shipped)) else { return };
        if !differ(&model, &real) {
            return;
        }
        let place = |verdict: &Verdict| verdict.diagnostics.first().map_or(Span::NONE, Diagnostic::span);
        let is_alike = |other: Verdict| match (model.ran(), real.ran()) {
            (false, _) => other.ran(),
            (_, false) => !other.ran() && other.diagnostics.iter().any(|error| error.span() == place(&real)),
            _ => !differ(&other, &real) && other.outcome.word() == real.outcome.word(),
        };
        let mut causes = needed(&shipped, &|it| judge(it).is_some_and(is_alike));
        // What cannot be taken away concerns the run alone.
        causes.retain(|&cause| (model.ran() && real.ran()) || shipped.without(cause).is_some());
        let at = if model.ran() { place(&real).or(place(&model)) } else { place(&model) };
        let note = Diagnostic::new(at, sentence(&*shipped, &model, &real, &causes));
        let contrast = Contrast { semantics: shipped.name(), rejects: !real.ran(), causes, note };
        for (_, verdict) in verdicts.into_iter().filter(|it| differ(it.1, &real)) {
            verdict.contrast = Some(contrast.clone());
        }
    }
}

/// Whether two verdicts are known to differ. All ways of being stuck count as one.
fn differ(a: &Verdict, b: &Verdict) -> bool {
    match (&a.outcome, &b.outcome) {
        _ if !a.ran() || !b.ran() => a.ran() != b.ran(),
        (Outcome::OutOfFuel, _) | (_, Outcome::OutOfFuel) => {
            !a.output.starts_with(&b.output) && !b.output.starts_with(&a.output)
        }
        (Outcome::Stuck(_), Outcome::Stuck(_)) => a.output != b.output,
        (ours, theirs) => ours != theirs || a.output != b.output,
    }
}

/// The departures of `semantics` that it cannot do without, for `holds` to hold of it. One that cannot be taken away
/// counts only if there is no other.
pub fn needed(semantics: &Arc<dyn Semantics>, holds: &dyn Fn(&Arc<dyn Semantics>) -> bool) -> Vec<Departure> {
    let (optional, inherent): (Vec<_>, Vec<_>) =
        semantics.departures().into_iter().partition(|&departure| semantics.without(departure).is_some());
    let (mut least, mut pending, mut needed) = (semantics.clone(), vec![&optional[..]], Vec::new());
    // The more general ones come last, and are taken away first, as many at a time as can be.
    while let Some(some) = pending.pop() {
        match some.iter().try_fold(least.clone(), |less, &departure| less.without(departure)).filter(holds) {
            Some(less) => least = less,
            None if some.len() > 1 => pending.extend(<[_; 2]>::from(some.split_at(some.len() / 2))),
            None => needed.splice(..0, some.iter().copied()).for_each(drop),
        }
    }
    let has_particular = needed.iter().any(|departure| !departure.is_basic);
    needed.retain(|departure| !(has_particular && departure.is_basic));
    if needed.is_empty() { inherent } else { needed }
}

fn sentence(shipped: &dyn Semantics, model: &Verdict, real: &Verdict, causes: &[Departure]) -> String {
    let title = shipped.title();
    let claim = match &real.outcome {
        _ if !model.ran() => format!("{title} accepts this"),
        Outcome::Rejected => format!("{title} rejects this"),
        Outcome::Stuck(_) if model.outcome.word() != "stuck" || !real.output.starts_with(&model.output) => {
            format!("under {title} this is stuck")
        }
        _ if model.outcome.word() == "stuck" => format!("under {title} this goes on"),
        _ => format!("under {title} this has another result"),
    };
    let causes: Vec<_> = causes.iter().map(|departure| departure.cause).collect();
    let cause = match real.diagnostics.first() {
        Some(error) if causes.is_empty() => error.message.clone(),
        None if causes.is_empty() => "it follows the language's own rules".to_owned(),
        _ => text::list(&causes, "and"),
    };
    format!("{claim}, since {cause}: try -s {}", shipped.name())
}
