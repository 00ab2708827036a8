//! A program under several semantics: its verdicts, its translations, and the annotations that can be flipped.

use kafka_litmus::{Bench, Options, System};
use kafka_sources::syntax::{Part, TypeKind};
use serde::Serialize;

use super::code::{Code, Extent, Source};
use super::verdict::VerdictView;

const TRANSLATION_BYTES: usize = 128 << 10;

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
}

impl Analysis {
    pub fn new(bench: &Bench, source: &Source<'_>, systems: &[System], options: &Options) -> Self {
        let document = source.document;
        let column = |system: &System| Column {
            verdict: VerdictView::new(source, system, &bench.judge(document, system, options)),
            core: (bench.compile(document, system, options).ok().and_then(Result::ok))
                .map(|compiled| Code::new(source, &compiled.program.marked(), TRANSLATION_BYTES)),
        };
        let columns = systems.iter().map(column).collect();
        Self { any: document.words().any(), annotations: annotations(source), columns }
    }
}

fn annotations(source: &Source<'_>) -> Vec<Extent> {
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
