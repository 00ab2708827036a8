//! The forms that are only short for others. As in Racket, `#%car` is the library's `car` whatever the program binds.

mod loops;
mod patterns;

use kafka_core::{Deep, Name, Span, grow};
use rustc_hash::FxHashSet;

use crate::tree::{Datum, Kind, annotation};
use crate::{Result, refusals as no};

/// Expands a file's `forms`.
pub fn forms(forms: &mut [Datum]) -> Result<()> {
    let (mut own, is_likely) = (FxHashSet::default(), |name: &str| name.contains("match") || name == "time");
    let mut note = |form: &Datum| {
        if let Some(("define", [first, ..])) = form.form() {
            own.extend(first.list().and_then(<[Datum]>::first).unwrap_or(first).symbol());
        }
        // No form of Racket's is a value, or has a type.
        if let Some((head, rest)) = form.form().filter(|it| it.0 != "quote") {
            own.extend(
                rest.iter()
                    .filter_map(Datum::symbol)
                    .filter(|it| is_likely(it))
                    .chain(annotation(rest).0.map(|_| head).filter(|it| is_likely(it))),
            );
        }
    };
    forms.iter().for_each(|form| form.walk(&mut note));
    forms.iter_mut().try_for_each(|form| expand(form, &own))
}

/// `own` has the names that the file defines.
fn expand(form: &mut Datum, own: &FxHashSet<&str>) -> Result<()> {
    while let Some((head, args)) = form.form().filter(|it| !own.contains(it.0))
        && let Some(new) = step(head.trim_start_matches("#%"), args, form.span)?
    {
        *form = new;
    }
    let is_data = matches!(form.form(), Some(("quote" | ":" | "define-type", _)));
    match &mut form.kind {
        Kind::List(items) if !is_data => grow(|| items.iter_mut().try_for_each(|item| expand(item, own))),
        _ => Ok(()),
    }
}

fn list(items: impl IntoIterator<Item = Datum>, span: Span) -> Datum {
    Datum { kind: Kind::List(Deep::new(items.into_iter().collect())), span }
}

fn symbol(name: impl Into<Name>, span: Span) -> Datum {
    Datum { kind: Kind::Symbol(name.into()), span }
}

/// A name that only the form at `span` has.
fn hidden(role: &str, span: Span) -> Datum {
    symbol(format!("{role} {:?}", span.range().unwrap_or_default()), span)
}

/// The form that `text` spells at `span`, with the data of each of the `holes` for its `_0`, `_1` and so on. Its heads
/// are the library's.
fn fill(text: &str, holes: &[&[Datum]], span: Span) -> Datum {
    fn each(form: &Datum, holes: &[&[Datum]], span: Span) -> Vec<Datum> {
        let hole =
            |form: &Datum| holes.get(form.symbol()?.strip_prefix('_')?.parse::<usize>().ok()?).copied();
        let Some(items) = form.list() else {
            return hole(form).map_or_else(|| vec![Datum { span, ..form.clone() }], <[Datum]>::to_vec);
        };
        let mut parts: Vec<Datum> = items.iter().flat_map(|item| each(item, holes, span)).collect();
        if let Some((head, _)) = form.form().filter(|it| {
            !it.0.starts_with('_') && !matches!(it.0, "define" | "begin" | "quote" | "lambda" | "else")
        }) {
            parts[0] = symbol(format!("#%{head}"), span);
        }
        vec![list(parts, span)]
    }
    each(&crate::read::file(text).expect("our own forms are valid").forms[0], holes, span).remove(0)
}

fn one(datum: &Datum) -> &[Datum] {
    std::slice::from_ref(datum)
}

fn step(head: &str, args: &[Datum], span: Span) -> Result<Option<Datum>> {
    let at = |text: &str, holes: &[&[Datum]]| fill(text, holes, span);
    Ok(Some(match (head, args) {
        ("quasiquote", [datum]) => quasiquoted(datum)?,
        ("define", [first, body @ ..])
            if let Some([inner, params @ ..]) = first.list()
                && inner.list().is_some() =>
        {
            at("(define _0 (lambda (_1) _2))", &[one(inner), params, body])
        }
        ("define-values", [names, e]) => {
            let (whole, parts) = values(names)?;
            let parts: Vec<Datum> = parts.iter().map(|part| at("(define _0)", &[part])).collect();
            at("(begin (define _0 _1) _2)", &[one(&whole), one(e), &parts])
        }
        ("let-values" | "let*-values", [clauses, body @ ..]) if let Some(clauses) = clauses.list() => {
            let (mut wholes, mut all) = (Vec::new(), Vec::new());
            for clause in clauses {
                let Some([names, e]) = clause.list() else {
                    return Err(clause.expected("`[(name ...) value]`"));
                };
                let (whole, parts) = values(names)?;
                if head == "let-values" { &mut wholes } else { &mut all }
                    .push(list([whole, e.clone()], clause.span));
                all.extend(parts.into_iter().map(|part| list(part, clause.span)));
            }
            at("(let* (_0 _1) _2)", &[&wholes, &all, body])
        }
        ("with-handlers" | "with-handlers*", [clauses, body @ ..]) if let Some(clauses) = clauses.list() => {
            let raised = hidden("raised", span);
            let arm = |clause: &Datum| match clause.list() {
                Some([test, handler]) => {
                    Ok(list([applied(test, &raised), applied(handler, &raised)], clause.span))
                }
                _ => Err(clause.expected("`[predicate handler]`")),
            };
            let arms = clauses.iter().map(arm).collect::<Result<Vec<_>>>()?;
            at("(try (let () _0) _1 (cond _2 [else (raise _1)]))", &[body, one(&raised), &arms])
        }
        // A typed module learns from these that x is an integer.
        (
            "exact-nonnegative-integer?" | "exact-positive-integer?" | "natural?" | "fixnum?" | "index?",
            [x],
        ) if x.ident().is_some() => {
            let (least, most) = match head {
                "fixnum?" => (-1i64 << 60, (1i64 << 60) - 1),
                "index?" => (0, (1 << 58) - 1),
                _ => (i64::from(head == "exact-positive-integer?"), i64::MAX),
            };
            at(&format!("(and (exact-integer? _0) (>= _0 {least}) (<= _0 {most}))"), &[args])
        }
        ("time", [_, ..]) => at(
            "(let* ([_0 (current-milliseconds)] [_1 (let () _2)]) (print-time _0) _1)",
            &[&[hidden("start", span)], &[hidden("timed", span)], args],
        ),
        ("parameterize", [clauses, body @ ..])
            if let Some([clause]) = clauses.list()
                && let Some(("current-pseudo-random-generator", new @ [_])) = clause.form() =>
        {
            let text = "(let ([_0 (P)] [_1 _2]) (P _1) (let ([_1 (try (let () _3) _1 (begin (P _0) (raise _1)))]) (P _0) _1))";
            at(
                &text.replace('P', "current-pseudo-random-generator"),
                &[&[hidden("outer", span)], &[hidden("inner", span)], new, body],
            )
        }
        ("define", [name, value])
            if name.ident().is_some()
                && let Some(forms) = unnested(name, value) =>
        {
            at("(begin _0)", &[&forms])
        }
        ("cond", clauses) if let Some(at) = clauses.iter().position(passes_on) => {
            let (value, parts) = (hidden("tested", clauses[at].span), clauses[at].list().unwrap_or_default());
            let result = parts.get(2).map_or(value.clone(), |receiver| applied(receiver, &value));
            let holes: [&[Datum]; 5] =
                [&clauses[..at], one(&value), &parts[..1], &[result], &clauses[at + 1..]];
            fill("(cond _0 [else (let ([_1 _2]) (if _1 _3 (cond _4)))])", &holes, span)
        }
        _ if head.contains("match") => return patterns::step(head, args, span),
        _ if head.starts_with("for") => return loops::step(head, args, span),
        _ => return Ok(None),
    }))
}

/// `(define name (let () definition ... (class ..)))` as definitions in a row, since a class stands only at the top level.
fn unnested(name: &Datum, value: &Datum) -> Option<Vec<Datum>> {
    fn rename(form: &mut Datum, names: &[&str], owner: &str) {
        let is_data = matches!(form.form(), Some(("quote", _)));
        match &mut form.kind {
            Kind::Symbol(x) if names.contains(&x.as_str()) => *x = format!("{x} of {owner}").into(),
            Kind::List(items) if !is_data => {
                grow(|| items.iter_mut().for_each(|item| rename(item, names, owner)))
            }
            _ => {}
        }
    }
    let ("let", [none, first @ .., class]) = value.form()? else { return None };
    (none.list()?.is_empty() && matches!(class.form()?.0, "class" | "class*")).then_some(())?;
    let defined = |form: &Datum| match form.form()? {
        ("define" | ":", [x, ..]) => x.list().and_then(<[Datum]>::first).unwrap_or(x).symbol(),
        _ => None,
    };
    let names: Vec<&str> = first.iter().map(defined).collect::<Option<_>>()?;
    let mut forms = [first, one(class)].concat();
    forms.iter_mut().for_each(|form| rename(form, &names, name.symbol().unwrap_or_default()));
    let class = forms.pop()?;
    forms.push(fill("(define _0 _1)", &[one(name), &[class]], value.span));
    Some(forms)
}

/// Whether a clause is `[test]` or `[test => function]`.
fn passes_on(clause: &Datum) -> bool {
    matches!(clause.list(), Some([test]) if !test.is("else"))
        || matches!(clause.list(), Some([_, arrow, _]) if arrow.is("=>"))
}

/// `(function argument)`. A `lambda` becomes a `let`, which needs no annotation.
fn applied(function: &Datum, argument: &Datum) -> Datum {
    match function.form() {
        Some(("lambda" | "λ", [params, body @ ..])) if let Some([x]) = params.list() => fill(
            "(let ([_0 _1]) _2)",
            &[x.list().unwrap_or(one(x)), one(argument), annotation(body).1],
            function.span,
        ),
        _ => list([function.clone(), argument.clone()], function.span),
    }
}

/// A variable for some values, and the parts of a binding for each of their `names`.
fn values(names: &Datum) -> Result<(Datum, Vec<Vec<Datum>>)> {
    let (whole, all) = (hidden("values", names.span), names.items("a list of names")?);
    let part = |(at, name): (usize, &Datum)| {
        let value = if all.len() == 1 {
            whole.clone()
        } else {
            fill(&format!("(value _0 {at} {})", all.len()), &[one(&whole)], name.span)
        };
        [name.list().unwrap_or(one(name)), &[value]].concat()
    };
    Ok((whole.clone(), all.iter().enumerate().map(part).collect()))
}

fn quasiquoted(datum: &Datum) -> Result<Datum> {
    let at = |text: &str, holes: &[&[Datum]]| fill(text, holes, datum.span);
    let is_live = |it: &Datum| it.is("unquote") || it.is("unquote-splicing");
    grow(|| match (datum.form(), datum.list()) {
        (Some(("unquote", [e])), _) => Ok(e.clone()),
        (Some(("quasiquote" | "unquote" | "unquote-splicing", _)), _) => {
            Err(no::NESTED_QUOTES.at(datum.span))
        }
        (_, Some(items)) if datum.any(&is_live) => {
            let (items, tail) = match items {
                [first @ .., dot, tail] if dot.is(".") => (first, quasiquoted(tail)?),
                _ => (items, at("'()", &[])),
            };
            items.iter().try_rfold(tail, |rest, item| match item.form() {
                Some(("unquote-splicing", all)) => Ok(at("(append _0 _1)", &[all, &[rest]])),
                _ => Ok(at("(cons _0 _1)", &[&[quasiquoted(item)?], &[rest]])),
            })
        }
        _ => Ok(at("'_0", &[one(datum)])),
    })
}
