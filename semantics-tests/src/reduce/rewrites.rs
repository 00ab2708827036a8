//! The changes that need the source tree, whose places say which text is which expression.
//!
//! They go by names and ignore scopes: a change that is wrong is not kept.

use std::ops::Range;

use kafka_core::{FileId, Name, Span};
use kafka_driver::Document;
use kafka_sources::syntax::{Expr, ExprKind, Function, Param, Part, Program};

use super::draft::{Change, Piece};
use super::outline::{Outline, Sort};
use super::tokens::STAND_INS;

/// The text at `span`, if that is in the main file.
fn written(span: Span, outline: &Outline<'_>) -> Option<Range<usize>> {
    let is_text = |range: &Range<usize>| outline.text.get(range.clone()).is_some_and(|text| !text.is_empty());
    span.range().filter(|range| span.file() == Some(FileId::MAIN) && is_text(range))
}

fn program(document: &Document) -> Option<&Program> {
    Some(&document.source().ok()?.0.program)
}

/// Every expression in `parts`, each before those inside it.
fn expressions<'a>(parts: impl IntoIterator<Item = Part<'a>>) -> Vec<&'a Expr> {
    let (mut pending, mut found) = (Vec::from_iter(parts), Vec::new());
    while let Some(part) = pending.pop() {
        if let Part::Expr(e) = part {
            found.push(e);
            e.parts(&mut |inner| pending.push(inner));
        }
    }
    found
}

fn all_expressions(document: &Document) -> Vec<&Expr> {
    let mut parts = Vec::new();
    program(document).into_iter().for_each(|program| program.parts(&mut |part| parts.push(part)));
    expressions(parts)
}

/// The name that `e` calls, and its arguments.
fn call(e: &Expr) -> Option<(Name, &[Expr])> {
    match &*e.kind {
        ExprKind::Call(_, name, args) | ExprKind::New(name, args) | ExprKind::Super(Some(name), args) => {
            Some((name.name, args))
        }
        ExprKind::Apply(callee, args) if let ExprKind::Var(name) = *callee.kind => Some((name, args)),
        _ => None,
    }
}

/// Removes a parameter of a constructor, or a field that `new` fills, with its argument in every `new`.
pub(super) fn fields(outline: &Outline<'_>, document: &Document) -> Vec<Change> {
    let (all, mut changes) = (all_expressions(document), Vec::new());
    for class in program(document).iter().flat_map(|program| &program.classes) {
        let filled: Vec<Span> = match &class.constructor {
            Some(constructor) => constructor.params.iter().map(|x| x.name.span).collect(),
            None => class.fields.iter().filter(|f| f.init.is_none()).map(|f| f.name.span).collect(),
        };
        for (index, &span) in filled.iter().enumerate().rev() {
            let news = all.iter().filter_map(|e| call(e)).filter(|it| it.0 == class.name.name);
            let spans = news.filter_map(|it| Some(it.1.get(index)?.span)).chain([span]);
            let member = |span: Span| {
                // `[x : t]` and `[x e]` go as a whole.
                let is_in_pair = |it: &(usize, usize)| {
                    let before = outline.lists[it.0].members[0].start.checked_sub(1);
                    outline.lisp && before.is_some_and(|at| outline.word(at) == "[")
                };
                outline.around(&written(span, outline)?).find(|it| !is_in_pair(it))
            };
            changes.push(outline.without(spans.filter_map(member)));
        }
    }
    changes
}

/// Replaces an expression by one inside it.
pub(super) fn parts(outline: &Outline<'_>, document: &Document) -> Vec<Change> {
    const MOST: usize = 12;
    let mut changes = Vec::new();
    for e in all_expressions(document).into_iter().filter(|e| !matches!(*e.kind, ExprKind::Block(_))) {
        let Some(whole) = written(e.span, outline).map(|range| outline.widened(range)) else { continue };
        let inside = expressions([Part::Expr(e)]).into_iter().filter_map(|part| written(part.span, outline));
        for inner in inside.filter(|inner| inner.len() < whole.len()).take(MOST) {
            changes.push(Change::put(whole.clone(), outline.moved(inner, whole.start)));
        }
    }
    changes
}

/// Replaces an expression by a constant. The user's own constants stay.
pub(super) fn constants(outline: &Outline<'_>, document: &Document) -> Vec<Change> {
    let open = all_expressions(document).into_iter().filter(|e| !matches!(*e.kind, ExprKind::Literal(_)));
    let put = |range: Range<usize>| {
        STAND_INS[..2].iter().map(move |it| Change::put(range.clone(), [Piece::New(it)]))
    };
    open.filter_map(|e| written(e.span, outline)).flat_map(put).collect()
}

/// Replaces the uses of a variable by its first value, and removes its declaration.
pub(super) fn variables(outline: &Outline<'_>, document: &Document) -> Vec<Change> {
    let (all, mut changes) = (all_expressions(document), Vec::new());
    for e in &all {
        let (name, value) = match &*e.kind {
            ExprKind::Declare(x, Some(value)) => (x.name.name, value),
            ExprKind::Assign(place, value) if let ExprKind::Var(x) = *place.kind => (x, value),
            _ => continue,
        };
        let Some(value) = written(value.span, outline) else { continue };
        let is_use = |it: &&&Expr| *it.kind == ExprKind::Var(name) && !e.span.contains(it.span);
        let uses = all.iter().filter(is_use).filter_map(|it| written(it.span, outline));
        let put: Change =
            uses.map(|at| Change::put(at.clone(), outline.moved(value.clone(), at.start))).collect();
        changes.extend(removals(outline, value.clone(), name).map(|removal| removal.and(put.clone())));
    }
    changes
}

/// Replaces the one call of a function or a method by its body, with the arguments for the parameters, and removes it.
pub(super) fn functions(outline: &Outline<'_>, document: &Document) -> Vec<Change> {
    let (all, Some(program)) = (all_expressions(document), program(document)) else { return Vec::new() };
    let inlined = |function: &Function| {
        let name = function.name.name;
        let mut calls = all.iter().filter_map(|e| Some((e, call(e).filter(|it| it.0 == name)?.1)));
        let (site, args) = calls.next().filter(|_| calls.next().is_none())?;
        let argument =
            |(x, e): (&Param, &Expr)| Some((x.name.name, vec![Piece::Old(written(e.span, outline)?)]));
        let bindings: Vec<_> = function.params.iter().zip(args).filter_map(argument).collect();
        let put = instead(outline, written(site.span, outline)?, function.body.as_ref()?, &bindings)?;
        let removals = removals(outline, written(function.name.span, outline)?, name);
        Some(removals.map(move |removal| removal.and(put.clone())))
    };
    let methods = program.classes.iter().flat_map(|class| &class.methods);
    methods.chain(&program.functions).filter_map(inlined).flatten().collect()
}

/// Replaces a loop over a collection by its body, for the first element.
pub(super) fn loops(outline: &Outline<'_>, document: &Document) -> Vec<Change> {
    let unrolled = |e: &Expr| {
        let ExprKind::ForEach(x, collection, body) = &*e.kind else { return None };
        let first = match &*collection.kind {
            ExprKind::Array(elements) => vec![Piece::Old(written(elements.first()?.span, outline)?)],
            _ => vec![Piece::Old(written(collection.span, outline)?), Piece::New("[0]")],
        };
        let (list, index) = outline.around(&written(e.span, outline)?).next()?;
        instead(outline, outline.bare(&outline.lists[list].members[index]), body, &[(x.name.name, first)])
    };
    all_expressions(document).into_iter().filter_map(unrolled).collect()
}

/// Replaces `site` by the statements of `body`, with each of `bindings` for its variable.
fn instead(
    outline: &Outline<'_>,
    site: Range<usize>,
    body: &Expr,
    bindings: &[(Name, Vec<Piece>)],
) -> Option<Change> {
    let statements = if let ExprKind::Block(all) = &*body.kind { all } else { std::slice::from_ref(body) };
    let spans = statements.iter().filter(|e| **e != Expr::void(e.span)).map(|e| match &*e.kind {
        ExprKind::Return(value) => value.span,
        _ => e.span,
    });
    let mut text = written(spans.reduce(Span::to)?, outline)?;
    // A statement that ended with its block now needs the separator that it had inside.
    if outline.text[..site.end].ends_with('}') && outline.text[text.end..].starts_with(';') {
        text.end += 1;
    }
    let bound = |e: &Expr| {
        let (_, value) = bindings.iter().find(|it| *e.kind == ExprKind::Var(it.0))?;
        Some((written(e.span, outline)?, &value[..]))
    };
    let mut uses: Vec<_> = expressions([Part::Expr(body)]).into_iter().filter_map(bound).collect();
    uses.sort_by_key(|it| it.0.start);
    let pieces = outline.moved(text, site.start).into_iter().flat_map(|piece| substituted(piece, &uses));
    Some(Change::put(site, pieces))
}

/// `piece`, with the second of each of `uses` for the first.
fn substituted(piece: Piece, uses: &[(Range<usize>, &[Piece])]) -> Vec<Piece> {
    let Piece::Old(mut rest) = piece else { return vec![piece] };
    let mut pieces = Vec::new();
    for (at, argument) in uses {
        if rest.start <= at.start && at.end <= rest.end {
            pieces.push(Piece::Old(rest.start..at.start));
            pieces.extend_from_slice(argument);
            rest.start = at.end;
        }
    }
    pieces.push(Piece::Old(rest));
    pieces
}

/// The ways to remove the definition of `name` that has `part`, with a `(: name t)` before it.
fn removals(outline: &Outline<'_>, part: Range<usize>, name: Name) -> impl Iterator<Item = Change> {
    let around = outline.around(&part).filter(|it| outline.lisp || outline.lists[it.0].sort != Sort::Items);
    around.take(if outline.lisp { 3 } else { 1 }).map(move |(list, index)| {
        let before = index.checked_sub(1).map(|before| outline.lists[list].members[before].clone());
        let is_typed =
            before.is_some_and(|run| run.skip(1).take(2).map(|at| outline.word(at)).eq([":", name.as_str()]));
        outline.without_row(list, index - usize::from(is_typed)..index + 1)
    })
}
