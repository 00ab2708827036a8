//! The end of a run, in the user's words and at the user's places.

use kafka_core::{
    Abort, Blame, Boundary, CastKind, Diagnostic, Limit, Run, Side, Span, Stuck, StuckKind, Ty, Type,
};

use crate::{Document, Outcome, Verdict};

impl Document {
    /// The verdict for a run of this document's program, or the reason why the run has none.
    pub fn explain(&self, run: Result<Run, Abort>) -> Result<Verdict, Diagnostic> {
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
                let verdict = Verdict::new(Outcome::Stuck(stuck.kind.to_string()), vec![self.stuck(&stuck)]);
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
        Ok(Verdict { counts: run.counts, output: run.output, caveats, quirks, ..verdict })
    }

    fn stuck(&self, stuck: &Stuck) -> Diagnostic {
        let noticed = stuck.span.or(stuck.call);
        let mut error = Diagnostic::new(noticed, stuck.reason.explain(self.words()));
        match &stuck.blame {
            Some(blame) if blame.crossing.party.is_some() => {
                let contract = if blame.crossing.span == noticed { Span::NONE } else { blame.crossing.span };
                error =
                    error.here("a contract fails here").label(contract, "the value got its contract here");
                error = error.note(self.accusation(blame));
            }
            Some(blame) if !blame.crossing.path.is_empty() => error = self.blame(error, blame),
            _ => {
                error = error.here(match stuck.kind {
                    StuckKind::Cast(_) if stuck.span == Span::NONE => {
                        "the object's own check of an argument or a result fails here"
                    }
                    StuckKind::Cast(_) => "this cast fails",
                    StuckKind::MissingMethod => "this call fails",
                    _ => "this fails",
                });
                if matches!(stuck.kind, StuckKind::Cast(_)) && !stuck.call.contains(noticed) {
                    error = error.label(stuck.call, "during this call");
                }
            }
        }
        if let Some((class, created)) = stuck.object.filter(|&(_, created)| created != noticed) {
            error = error.label(created, format!("the {class} was created here"));
        }
        match self.source() {
            Ok((_, checked)) => checked.with_public_fields(error, &stuck.reason.methods()),
            Err(_) => error,
        }
    }

    fn blame(&self, error: Diagnostic, blame: &Blame) -> Diagnostic {
        let path = |boundary: &Boundary| boundary.explain_path(self.words()).unwrap_or_default();
        let (boundary, crossing) = (&blame.boundary, &blame.crossing);
        let promise = format!("this {} made the promise about {}", self.conversion(boundary), path(boundary));
        let mut error = error.here("noticed here, by a wrapper").label(boundary.span, promise);
        if (crossing.span, crossing.to) != (boundary.span, boundary.to) {
            error =
                error.label(crossing.span, format!("and this {} handed it on", self.conversion(crossing)));
        }
        error.note(self.accusation(blame))
    }

    /// Who is blamed, where the semantics names a party as Racket does: a module, an import or `cast`.
    pub fn party(&self, blame: &Blame) -> Option<String> {
        let party = blame.crossing.party?;
        Some(if party == "" { self.name().to_owned() } else { party.to_string() })
    }

    /// One line that says which boundary is to blame, where in its type, and which side broke the promise.
    pub fn accusation(&self, blame: &Blame) -> String {
        if let Some(party) = self.party(blame) {
            return format!("blaming {party}");
        }
        let at = |boundary: &Boundary| {
            let file = self.other_file(boundary.span).map(|name| format!("{name}:")).unwrap_or_default();
            let place =
                self.place(boundary.span).map(|place| format!(" at {file}{place}")).unwrap_or_default();
            format!("the {}{place}", self.conversion(boundary))
        };
        let path =
            blame.boundary.explain_path(self.words()).map(|path| format!(", in {path}")).unwrap_or_default();
        let side = match blame.charges_untyped() {
            Some(true) => "the untyped side",
            Some(false) => "the typed side",
            None => "one side",
        };
        let same = (blame.crossing.span, blame.crossing.to) == (blame.boundary.span, blame.boundary.to);
        let deed = match (blame.side(), same) {
            (Side::Value, true) => "the value that was converted".to_owned(),
            (Side::Context, true) => "the code that used the converted value".to_owned(),
            (Side::Value, false) => format!("the value that went through {}", at(&blame.crossing)),
            (Side::Context, false) => format!("the code that used it after {}", at(&blame.crossing)),
        };
        format!("blame {}{path}; {side} broke the promise: {deed}", at(&blame.boundary))
    }

    fn conversion(&self, boundary: &Boundary) -> String {
        let spell = |t: Type| t.spell(self.words());
        match boundary.from {
            Some(from) if boundary.to == Type::Any => {
                format!("conversion of {} to {}", spell(from), spell(Type::Any))
            }
            Some(_) => format!("conversion to {}", spell(boundary.to)),
            None => format!("cast to {}", spell(boundary.to)),
        }
    }
}
