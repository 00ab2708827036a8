//! The end of a run, in the user's words and at the user's places.

use kafka_core::text::{count, list};
use kafka_core::{
    Abort, CastKind, Diagnostic, Limit, Missing, Reason, Run, Span, Stuck, StuckKind, Ty, Type, a, needs,
};
use kafka_sources::generated::{FUNCTION, accessed, without_numbers};

use crate::follow::Scene;
use crate::{Document, Outcome, Verdict};

impl Document {
    /// The verdict for a run of this document's program, or the reason why the run has none.
    pub fn explain(&self, run: Result<Run, Abort>) -> Result<Verdict, Diagnostic> {
        self.explained(run, None)
    }

    /// The same, with the `scene` of its failure.
    pub(crate) fn explained(
        &self,
        run: Result<Run, Abort>,
        scene: Option<Scene>,
    ) -> Result<Verdict, Diagnostic> {
        let run = run.map_err(|abort| match abort {
            Abort::Exhausted(Limit::Memory(_)) => {
                Diagnostic::new(Span::NONE, abort.to_string()).help("raise it with --memory")
            }
            _ => Diagnostic::new(Span::NONE, abort.to_string()),
        })?;
        let caveats = self.caveats_on(&run)?;
        let verdict = match run.outcome {
            kafka_core::Outcome::Value(answer) => {
                Verdict::new(Outcome::Value(answer.to_string()), Vec::new())
            }
            kafka_core::Outcome::Stuck(stuck) => {
                let verdict = Verdict::new(
                    Outcome::Stuck(stuck.kind.to_string()),
                    vec![self.stuck(&stuck, scene.as_ref())],
                );
                // A cast that made no wrapper and ran in none is just a check that failed.
                let behavioral = stuck.kind == StuckKind::Cast(CastKind::Behavioral);
                Verdict {
                    blame: stuck.blame.filter(|blame| {
                        behavioral || blame.crossing.party.is_some() || !blame.crossing.path.is_empty()
                    }),
                    ..verdict
                }
            }
            _ => Verdict::out_of_fuel(run.counts),
        };
        let quirks = run.quirks.iter().map(|seen| seen.quirk).collect();
        Ok(Verdict { counts: run.counts, output: run.output, caveats, quirks, scene, ..verdict })
    }

    fn stuck(&self, stuck: &Stuck, scene: Option<&Scene>) -> Diagnostic {
        let (noticed, words) = (stuck.span.or(stuck.call), self.words());
        let mut error = Diagnostic::new(noticed, self.headline(stuck, scene));
        let culprit = scene.and_then(|scene| scene.culprit.as_ref());
        match &stuck.blame {
            Some(blame) if blame.crossing.party.is_some() => {
                let contract = if blame.crossing.span == noticed { Span::NONE } else { blame.crossing.span };
                error =
                    error.here("a contract fails here").label(contract, "the value got its contract here");
                error = error.note(self.accusation(blame));
            }
            Some(blame) if !blame.crossing.path.is_empty() => error = self.blamed(error, blame, culprit),
            _ => {
                error = error.here(match stuck.kind {
                    StuckKind::Cast(_) if self.language().is_none() => "this cast fails",
                    StuckKind::Cast(_) => "a check fails here",
                    _ => "this fails",
                });
                if matches!(stuck.kind, StuckKind::Cast(_)) && !stuck.call.contains(noticed) {
                    error = error.label(stuck.call, "during this call");
                }
            }
        }
        if let Some((class, created)) = stuck.object.filter(|&(_, created)| created != noticed) {
            let name = if class.as_str().starts_with(FUNCTION) { "function" } else { class.as_str() };
            error = error.label(created, format!("the {} was created here", without_numbers(name)));
        }
        for (span, target) in scene.iter().flat_map(|scene| &scene.refined) {
            error = error.label(
                *span,
                format!("the object was refined to {} here", without_numbers(&a(*target, words))),
            );
        }
        for (value, source) in scene.iter().flat_map(|scene| &scene.values) {
            if !noticed.contains(*source) && error.labels.iter().all(|label| label.span != *source) {
                error = error.label(*source, format!("{value} comes from here"));
            }
        }
        error.notes.extend(scene.and_then(|scene| self.stack(scene)));
        let Ok((parsed, checked)) = self.source() else { return error };
        match (&stuck.reason, scene) {
            (reason, _) if self.indexes(reason, stuck.span) => error,
            (
                Reason::NoMethod(Missing { method, has_arity: None, .. }) | Reason::NotAnObject(_, method),
                Some(scene),
            ) => parsed.program.dialect.suggest_member(error, *method, &scene.members.0, scene.members.1),
            (Reason::NoMethod(_), _) => error,
            _ => checked.with_public_fields(error, &stuck.reason.methods()),
        }
    }

    /// The reason, with the offending values in place of their types where those say more.
    fn headline(&self, stuck: &Stuck, scene: Option<&Scene>) -> String {
        let (words, plain) = (self.words(), || without_numbers(&stuck.reason.explain(self.words())));
        let values: Vec<&str> = scene.iter().flat_map(|scene| &scene.values).map(|value| &*value.0).collect();
        let Some(&value) = values.first() else {
            return if let Reason::Uncaught(_) = stuck.reason {
                stuck.reason.explain(words)
            } else {
                plain()
            };
        };
        let got = |wanted: Type, why: Option<String>| {
            let read =
                stuck.blame.as_ref().and_then(|blame| blame.crossing.path.last()).filter(|at| at.arity == 0);
            let start = match read.and_then(|at| accessed(at.method)) {
                Some(field) => format!("the field {field} holds"),
                None => "got".to_owned(),
            };
            let why = why.map(|why| format!(": {why}")).unwrap_or_default();
            format!(
                "{start} {value}, where {}",
                without_numbers(&format!("{} was promised{why}", a(wanted, words)))
            )
        };
        match &stuck.reason {
            Reason::BadOperand(_, operands)
                if (stuck.span == Span::NONE || values.len() < operands.len())
                    && let Some(call) = self.excerpt(stuck.span.or(stuck.call)) =>
            {
                format!("`{call}` cannot take {}", list(&values, "and"))
            }
            Reason::BadOperand(op, _) => format!("{}, but got {}", needs(op, words), list(&values, "and")),
            reason if self.indexes(reason, stuck.span) => format!("{value} cannot be indexed"),
            Reason::NotAnObject(_, method) => words.lacks(value, *method),
            Reason::WrongTag(_, wanted) => got(*wanted, None),
            _ if scene.is_some_and(|scene| scene.is_bare) => plain(),
            Reason::Lacks(missing, wanted) => got(*wanted, missing.lacking(&wanted.spell(words), words)),
            Reason::NotSubtype(mismatch) => got(mismatch.upper, mismatch.because(words)),
            _ => plain(),
        }
    }

    /// Whether `reason` is the lack of a method that stands for indexing, and that the text at `span` does not call.
    fn indexes(&self, reason: &Reason, span: Span) -> bool {
        let (Reason::NoMethod(Missing { method, .. }) | Reason::NotAnObject(_, method)) = reason else {
            return false;
        };

        let calls =
            |text: &str| text.split(|c: char| !c.is_alphanumeric() && c != '-').any(|word| *method == word);
        matches!(method.as_str(), "get" | "set") && self.text_at(span).is_some_and(|text| !calls(text))
    }

    /// A line for each of the user's calls that are under way.
    fn stack(&self, scene: &Scene) -> Option<String> {
        let lines = scene.stack.iter().map(|(call, times)| {
            let Some((function, site)) = call else {
                return format!("… {} …", count(*times, "more call"));
            };
            let times = if *times > 1 { format!(" ({times} times)") } else { String::new() };
            match self.line(*site).zip(self.excerpt(*site)) {
                Some((line, text)) => format!("in {function}, called at {line}: {text}{times}"),
                None => format!("in {function}{times}"),
            }
        });
        (!scene.stack.is_empty()).then(|| lines.collect::<Vec<_>>().join("\n"))
    }
}
