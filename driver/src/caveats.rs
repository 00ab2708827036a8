//! The notes on a verdict that say where the file's own language would do something else.

use kafka_core::{Diagnostic, Run, Span};
use kafka_sources::differences::Point;

use crate::{Caveat, Document, System, Verdict};

impl Document {
    /// The verdict of `system`, which has found these `errors`. The error is the refusal of a construct that they
    /// give away.
    pub fn rejection(&self, system: &System, errors: Vec<Diagnostic>) -> Result<Verdict, Diagnostic> {
        let (Ok((_, checked)), Some(semantics)) = (self.source(), system.semantics()) else {
            return Ok(Verdict::rejected(errors));
        };
        let checked = checked.by(semantics.discipline())?;
        let points = errors.iter().map(|error| (error.span(), checked.static_point(error.span()), 0));
        // A real checker knows for itself which conversions hold.
        let is_model = semantics.departures().is_empty();
        let caveats = self.caveats(points.filter(|it| is_model || !matches!(it.1, Point::Conversion)))?;
        Ok(Verdict { caveats, ..Verdict::rejected(errors) })
    }

    /// A note for each `reveal_type`, with the type that `system` gives its operand.
    pub fn revealed(&self, system: &System) -> Vec<Diagnostic> {
        let checked = self.source().ok().map(|it| it.1).filter(|checked| checked.revealed().next().is_some());
        let checked =
            checked.zip(system.semantics()).and_then(|(checked, it)| checked.by(it.discipline()).ok());
        let mut notes: Vec<_> = checked.iter().flat_map(|checked| checked.revealed()).collect();
        notes.sort_by_key(Diagnostic::span);
        notes.dedup();
        notes
    }

    /// The caveats that hold of any run.
    pub fn standing_caveats(&self) -> Vec<Caveat> {
        let Ok((parsed, _)) = self.source() else { return Vec::new() };
        let notes =
            parsed.differences.always.iter().map(|&(span, does)| parsed.differences.caveat(span, does));
        notes.map(|note| Caveat { note, printed: 0 }).collect()
    }

    /// The one that holds under `system` alone, if that stands for the language as it ships.
    pub fn shipped_caveat(&self, system: &System) -> Option<Caveat> {
        let notes = &self.source().ok()?.0.differences;
        let (span, does) = notes.unshipped.filter(|_| notes.shipped == Some(system.name()))?;
        Some(Caveat { note: notes.caveat(span, does), printed: 0 })
    }

    pub(crate) fn caveats_on(&self, run: &Run) -> Result<Vec<Caveat>, Diagnostic> {
        let quirks = run.quirks.iter().map(|seen| (seen.span, Point::Quirk(seen.quirk), seen.printed));
        let end = match (&run.outcome, self.source()) {
            (kafka_core::Outcome::Stuck(stuck), Ok((_, checked))) => {
                Some((stuck.span.or(stuck.call), checked.point(&stuck.reason), run.output.len()))
            }
            _ => None,
        };
        let caught = match (&run.outcome, self.source()) {
            (kafka_core::Outcome::Stuck(stuck), Ok((parsed, _)))
                if matches!(stuck.kind, kafka_core::StuckKind::Cast(_)) =>
            {
                parsed.differences.catches.map(|does| Caveat {
                    note: parsed.differences.caveat(stuck.span, does),
                    printed: run.output.len(),
                })
            }
            _ => None,
        };
        Ok([self.standing_caveats(), self.caveats(quirks.chain(end))?, Vec::from_iter(caught)].concat())
    }

    fn caveats(&self, points: impl Iterator<Item = (Span, Point, usize)>) -> Result<Vec<Caveat>, Diagnostic> {
        let (Ok((parsed, _)), mut caveats) = (self.source(), Vec::<Caveat>::new()) else {
            return Ok(Vec::new());
        };
        for (span, point, printed) in points {
            let note = parsed.differences.about(span, &point)?;
            let note = note.filter(|note| caveats.iter().all(|known| known.note.message != note.message));
            caveats.extend(note.map(|note| Caveat { note, printed }));
        }
        Ok(caveats)
    }
}
