//! The casts that a translation inserts, at the expressions that they are put around.

use std::cmp::Reverse;
use std::collections::HashSet;

use kafka_core::{Base, Cast, CastKind, ExprKind, Origin, Span, Ty, Type};
use kafka_driver::{Bench, Document, Options, System};
use kafka_sources::generated::{is_scope, without_numbers};

use super::{Places, own_semantics};
use crate::protocol::Hint;

/// The semantics whose casts are shown: the one that was `clicked`, the first translation that was `chosen`, or the
/// file's own. Where that checks nothing, it is the behavioral one, which has a cast at each boundary and no other.
pub(super) fn semantics(
    bench: &Bench,
    document: &Document,
    clicked: Option<&str>,
    chosen: &[System],
) -> Option<System> {
    let language = document.language()?;
    if let Some(name) = clicked {
        return bench.find(name).ok();
    } else if !chosen.is_empty() && chosen.len() < bench.systems().len() {
        return chosen.iter().find(|system| system.semantics().is_some()).cloned();
    }
    let own = own_semantics(bench, document).filter(|own| own.name() != "typescript");
    own.or_else(|| bench.find("racket").ok()).filter(|_| bench.made_for(language.name()).is_empty())
}

pub(super) fn casts(bench: &Bench, places: &Places<'_>, system: &System, options: &Options) -> Vec<Hint> {
    let Ok(Ok(compiled)) = bench.compile(places.document, system, options) else { return Vec::new() };
    let (mut pending, mut seen, mut found) =
        (compiled.program.bodies().collect::<Vec<_>>(), HashSet::new(), Vec::new());
    while let Some(e) = pending.pop() {
        // A method is translated again for each class that inherits it.
        if let ExprKind::Cast(cast, _) = e.kind()
            && !is_noise(cast)
            && let Some(range) = places.range(e.span())
            && seen.insert((e.span(), cast.kind, cast.target))
        {
            let (label, tooltip) = describe(places.document, system, cast, e.span());
            found.push((Reverse(range.end), Hint { position: range.start, label, tooltip }));
        }
        pending.extend(e.parts());
    }
    found.sort_by_key(|(end, hint)| (hint.position, *end));
    found.into_iter().map(|(_, hint)| hint).collect()
}

/// Whether `cast` checks nothing and converts nothing, or concerns only what the lowering has made up.
fn is_noise(cast: &Cast) -> bool {
    let holds_definitions = |t: Type| matches!(t, Type::Class(class) if is_scope(class));
    let is_made_up = |t: Type| t == Type::Base(Base::Void) || holds_definitions(t);
    match cast.origin {
        Origin::Conversion(from) => is_made_up(from) || holds_definitions(cast.target),
        _ => cast.target == Type::Any || is_made_up(cast.target),
    }
}

/// The cast in the brackets of the core and the words of the file, and a sentence.
fn describe(document: &Document, system: &System, cast: &Cast, span: Span) -> (String, String) {
    let spell = |t: Type| without_numbers(&t.spell(document.words()));
    let target = spell(cast.target);
    let label = match cast.kind {
        CastKind::Behavioral => format!("<|{target}|>"),
        CastKind::Plugin(name) => format!("<{name}: {target}>"),
        _ => format!("<{target}>"),
    };
    let from = match cast.origin {
        Origin::Conversion(from) => format!(" from {}", spell(from)),
        _ => String::new(),
    };
    let operand = document.excerpt(span).unwrap_or_default();
    (label, format!("{} casts `{operand}`{from} to {target}", system.title()))
}
