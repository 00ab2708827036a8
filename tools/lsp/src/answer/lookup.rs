//! The type and the definition at a place.

use kafka_core::Span;
use kafka_driver::{Bench, System};
use kafka_sources::Entry;
use kafka_sources::syntax::{ExprKind, Part};
use serde_json::{Value, json};

use super::Places;
use crate::protocol::Position;

pub(super) fn hover(bench: &Bench, places: &Places<'_>, position: Position) -> Option<Value> {
    let (language, at) = (places.document.language()?.name(), places.offset(position));
    let checkers = bench.made_for(language);
    let (text, span) = if checkers.is_empty() { typed(places, at) } else { inferred(&checkers, places, at) }?;
    let contents = json!({ "kind": "markdown", "value": format!("```{language}\n{text}\n```") });
    Some(json!({ "contents": contents, "range": places.range(span)? }))
}

pub(super) fn definition(places: &Places<'_>, position: Position) -> Option<Value> {
    let at = places.offset(position);
    // A cursor between characters may stand just after the name.
    let before = places.document.text().floor_char_boundary(at.saturating_sub(1));
    places.location([at, before].into_iter().find_map(|at| entry(places, at)?.definition)?)
}

/// The smallest thing that has the character at `at`, unless that is blank.
fn entry(places: &Places<'_>, at: usize) -> Option<Entry> {
    let character = places.document.text()[at..].chars().next().filter(|c| !c.is_whitespace())?;
    let index = kafka_sources::index(&places.document.source().ok()?.0.program).ok()?;
    index.at(Span::new(at, at + character.len_utf8())).cloned()
}

/// The name or the expression at `at`, with its type. The one around a keyword or an annotation is not meant.
fn typed(places: &Places<'_>, at: usize) -> Option<(String, Span)> {
    let (document, Entry { span, ty, .. }, mut is_meant) = (places.document, entry(places, at)?, true);
    document.source().ok()?.0.program.walk(&mut |part| match part {
        Part::Type(t) if t.span.contains(Span::new(at, at + 1)) => is_meant &= t.span.contains(span),
        Part::Expr(e) if e.span == span => {
            is_meant &= !matches!(*e.kind, ExprKind::Block(_) | ExprKind::Declare(..))
        }
        _ => {}
    });
    let text = document.excerpt(span).filter(|_| is_meant)?;
    Some((if text == ty { ty } else { format!("{text}: {ty}") }, span))
}

/// In a language without annotations, what its `checkers` infer for the top-level variable of the name at `at`.
fn inferred(checkers: &[System], places: &Places<'_>, at: usize) -> Option<(String, Span)> {
    let document = places.document;
    let (text, is_letter) = (document.text(), |c: char| c.is_alphanumeric() || "_$".contains(c));
    let start = text[..at].trim_end_matches(is_letter).len();
    let end = text.len() - text[at..].trim_start_matches(is_letter).len();
    let is_member = text[..start].ends_with('.') || text[end..].starts_with(':');
    let lines = checkers.iter().filter_map(|system| {
        let System::Standalone(checker) = system else { return None };
        let types = checker.compile(document).ok()?.ok()?.types();
        let (name, ty) = types.into_iter().find(|(name, _)| !is_member && *name == text[start..end])?;
        Some(format!("{} {}, at the top level\n{name}: {ty}", document.comment(), checker.title()))
    });
    Some((lines.collect::<Vec<_>>().join("\n"), Span::new(start, end))).filter(|(text, _)| !text.is_empty())
}
