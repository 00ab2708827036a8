//! The action that turns an annotation into ★.

use kafka_core::Span;
use kafka_driver::Document;
use kafka_sources::syntax::{Part, TypeKind};
use serde_json::{Value, json};

use super::Places;
use crate::protocol::Range;

const MOST_ACTIONS: usize = 8;

/// An action for each annotation that touches `range`, the shortest first.
pub(super) fn to_any(places: &Places<'_>, range: Range) -> Vec<Value> {
    let (document, mut found) = (places.document, Vec::new());
    let Ok((parsed, _)) = document.source() else { return Vec::new() };
    let (from, to) = (places.offset(range.start), places.offset(range.end));
    parsed.program.walk(&mut |part| match part {
        Part::Type(t) if *t.kind != TypeKind::Any && places.range(t.span).is_some() => {
            found.extend(t.span.range().filter(|bytes| bytes.start <= to && from <= bytes.end));
        }
        _ => {}
    });
    found.sort_by_key(|bytes| (bytes.len(), bytes.start));
    found.dedup();
    let (text, any) = (document.text(), document.words().any());
    let actions = found.into_iter().take(MOST_ACTIONS).filter_map(|bytes| {
        // Not every place of a type has room for ★.
        let edited = document.with_text(&format!("{}{any}{}", &text[..bytes.start], &text[bytes.end..]));
        super::at_home(edited.ok()?, places.uri).load().ok()?;
        let edit = |(span, text)| Some(json!({ "range": places.range(span)?, "newText": text }));
        let edits = import(document).into_iter().chain([(Span::from(bytes.clone()), any)]).map(edit);
        Some(json!({
            "title": format!("Turn `{}` into `{any}` (★)", document.excerpt(bytes.into())?),
            "kind": "refactor.rewrite",
            "edit": { "changes": { places.uri: edits.collect::<Option<Value>>()? } },
        }))
    });
    actions.collect()
}

/// What Python needs before it can say `Any`, unless the file has that: a line before its first statement that is
/// neither the docstring nor an import from `__future__`.
fn import(document: &Document) -> Option<(Span, &'static str)> {
    let text = document.language().filter(|it| it.name() == "python").map(|_| document.text())?;
    let imports_any = text.split("from typing import ").skip(1).any(|rest| {
        let names = rest.split(if rest.starts_with('(') { ')' } else { '\n' }).next().unwrap_or_default();
        names.split(',').any(|name| ["Any", "*"].contains(&name.trim_matches([' ', '\n', '('])))
    });
    let starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1));
    let mut statements = starts.filter(|&at| {
        let (before, line) = text.split_at(at);
        line.starts_with(|c: char| c.is_alphabetic() || "_@".contains(c))
            && !["from __future__", "r\"", "r'"].iter().any(|start| line.starts_with(start))
            && ["\"\"\"", "'''"].iter().all(|quotes| before.matches(quotes).count() % 2 == 0)
    });
    statements.next().filter(|_| !imports_any).map(|at| (Span::new(at, at), "from typing import Any\n"))
}
