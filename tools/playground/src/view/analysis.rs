//! A program under several semantics: its verdicts, its translations, and the annotations that can be flipped.

use kafka_core::Diagnostic;
use kafka_driver::{Bench, Document, Options, System};
use kafka_sources::syntax::{Part, TypeKind};
use serde::Serialize;

use super::code::{Code, Extent, Source};
use super::verdict::VerdictView;

const TRANSLATION_BYTES: usize = 128 << 10;
const MOST_TYPES: usize = 200;

#[derive(Serialize)]
pub(crate) struct Analysis {
    /// The language's word for ★.
    any: &'static str,
    /// The types in the text, other than ★.
    annotations: Vec<Extent>,
    columns: Vec<Column>,
}

#[derive(Serialize)]
struct Column {
    verdict: VerdictView,
    /// The translation, if the semantics is one and accepts the program.
    core: Option<Code>,
    /// A line for each variable, if the semantics infers their types.
    types: Vec<String>,
}

impl Analysis {
    /// The error is that none of the `systems` can read the program.
    pub fn new(
        bench: &Bench,
        source: &Source<'_>,
        systems: &[System],
        options: &Options,
    ) -> Result<Self, Diagnostic> {
        let document = source.document;
        let judge = |system| bench.judge_in_comparison(document, system, options);
        let mut verdicts: Vec<_> = systems.iter().map(judge).collect();
        bench.contrast(
            document,
            options,
            systems.iter().zip(&mut verdicts).filter_map(|(system, it)| Some((system, it.as_mut().ok()?))),
        );
        if verdicts.iter().all(Result::is_err) {
            document.load()?;
        }
        let columns = systems.iter().zip(&verdicts).map(|(system, verdict)| Column {
            types: inferred(document, system),
            verdict: VerdictView::new(source, system, verdict),
            core: (bench.compile(document, system, options).ok().and_then(Result::ok))
                .map(|compiled| Code::new(source, &compiled.program.marked(), TRANSLATION_BYTES)),
        });
        Ok(Self { any: document.words().any(), annotations: annotations(source), columns: columns.collect() })
    }
}

fn inferred(document: &Document, system: &System) -> Vec<String> {
    let System::Standalone(semantics) = system else { return Vec::new() };
    let types = semantics.compile(document).ok().and_then(Result::ok).map(|program| program.types());
    types.iter().flatten().take(MOST_TYPES).map(|(name, ty)| format!("{name}: {ty}")).collect()
}

/// The types in the text other than ★, with those inside others.
pub(super) fn annotations(source: &Source<'_>) -> Vec<Extent> {
    let mut found = Vec::new();
    if let Ok((parsed, _)) = source.document.source() {
        parsed.program.walk(&mut |part| match part {
            Part::Type(t) if *t.kind != TypeKind::Any => found.extend(source.extent(t.span)),
            _ => {}
        });
    }
    found.sort_unstable();
    found.dedup();
    found
}
