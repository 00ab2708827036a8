//! The `for` forms that collect or search, the folds of several values, and the clauses over a hash.

use kafka_core::Span;

use super::{fill, hidden, list, one, symbol};
use crate::tree::{Datum, annotation, binder};
use crate::{Result, refusals as no};

pub(super) fn step(head: &str, args: &[Datum], span: Span) -> Result<Option<Datum>> {
    let (at, (ty, rest)) = (|text: &str, holes: &[&[Datum]]| fill(text, holes, span), annotation(args));
    let (word, kind) = head.trim_end_matches(':').split_once('/').unwrap_or((head, ""));
    let ("for" | "for*", [first, body @ ..]) = (word, rest) else { return Ok(None) };
    let clauses = if kind == "fold" { body.first() } else { Some(first) };
    if let Some(clauses) = clauses.filter(|_| word == "for")
        && let Some(split) = split_hashes(clauses)
    {
        let each = args.iter().map(|it| if std::ptr::eq(it, clauses) { split.clone() } else { it.clone() });
        return Ok(Some(list([symbol(format!("#%{head}"), span)].into_iter().chain(each), span)));
    }
    let (ty, body) = (ty.or(annotation(body).0), annotation(body).1);
    let (done, value) = (hidden("done", span), hidden("value", span));
    let collected = |each: &str| format!("(collect ({word} _0 (let ([_3 (let () _1)]) {each})))");
    let search = |test: &str, pick: &str| {
        let each =
            format!("(unless _2 (let ([_3 (let () _1)]) (yield _3) (when {test} (set! _2 #t) (break))))");
        format!("(let ([_2 #f]) ({pick} (collect ({word} _0 {each}))))")
    };
    let text = match kind {
        "list" => format!("(vector->list (collect ({word} _0 (yield (let () _1)))))"),
        "set" => format!("(list->set ({word}/list _0 _1))"),
        "hash" => format!(
            "(make-immutable-hash (vector->list {}))",
            collected("(yield (cons (value _3 0 2) (value _3 1 2)))")
        ),
        "last" => format!("(last-or-false {})", collected("(yield _3)")),
        "first" => search("#t", "last-or-false"),
        "or" => search("_3", "last-or-false"),
        "and" => search("(not _3)", "last-or-true"),
        "fold" => return fold(head, first, body, span),
        _ => return Ok(None),
    };
    let whole = at(&text, &[one(first), body, one(&done), one(&value)]);
    Ok(Some(ty.map_or(whole.clone(), |ty| at("(ann _0 _1)", &[one(&whole), one(ty)]))))
}

/// The `clauses` with one for the keys and one for the values in place of `[(k v) h]`, if they have such a one.
fn split_hashes(clauses: &Datum) -> Option<Datum> {
    let split = |clause: &Datum| {
        let [names, sequence] = clause.list()? else { return None };
        let hash = if let Some(("in-hash", [hash])) = sequence.form() { hash } else { sequence };
        let [key, value] = names.list().filter(|_| hash.ident().is_some())? else { return None };
        let each =
            |name: &Datum, text| fill(text, &[name.list().unwrap_or(one(name)), one(hash)], clause.span);
        Some(vec![each(key, "[_0 (hash-keys _1)]"), each(value, "[_0 (hash-values _1)]")])
    };
    let all = clauses.list().filter(|all| all.iter().any(|it| split(it).is_some()))?;
    Some(list(all.iter().flat_map(|it| split(it).unwrap_or_else(|| vec![it.clone()])), clauses.span))
}

/// A fold of several accumulators, or with `#:result`, as one of their values.
fn fold(head: &str, accumulators: &Datum, rest: &[Datum], span: Span) -> Result<Option<Datum>> {
    let (all, result) = match (accumulators.list(), rest) {
        (Some([all @ .., word, result]), [_, _, ..]) if word.keyword() == Some("result") => {
            (all, Some(result))
        }
        (Some(all @ [_, _, ..]), [_, _, ..]) => (all, None),
        _ => return Ok(None),
    };
    let (mut names, mut types, mut firsts) = (Vec::new(), Vec::new(), Vec::new());
    for accumulator in all {
        let Some((name, ty, [first])) = accumulator.list().and_then(binder) else {
            return Err(accumulator.expected("`[name value]`"));
        };
        let tests = rest[0].list().unwrap_or_default().iter().skip_while(|clause| clause.keyword().is_none());
        if tests.into_iter().any(|clause| clause.any(&|it| it.is_like(name))) {
            return Err(no::ACCUMULATORS.at(accumulator.span));
        }
        names.push(name.clone());
        types.extend(ty.cloned());
        firsts.push(first.clone());
    }
    let typed = if types.len() == names.len() { ": (Values _5)" } else { "" };
    let whole = format!("({head} ([_0 {typed} (values _1)]) _2 (let-values ([(_3) _0]) _4))");
    let whole = if result.is_some() { format!("(let-values ([(_3) {whole}]) _6)") } else { whole };
    Ok(Some(fill(
        &whole,
        &[&[hidden("state", span)], &firsts, &rest[..1], &names, &rest[1..], &types, result.map_or(&[], one)],
        span,
    )))
}
