//! `match` and its kin. A pattern becomes tests of the parts of a variable, and a binding for each of its names.

use kafka_core::{Span, grow};
use kafka_sources::outside;

use super::{applied, fill, hidden, list, one, symbol};
use crate::Result;
use crate::tree::Datum;

#[derive(Default)]
struct Match {
    tests: Vec<Datum>,
    /// Each name with its value.
    bindings: Vec<[Datum; 2]>,
}

pub(super) fn step(head: &str, args: &[Datum], span: Span) -> Result<Option<Datum>> {
    let (at, subject) = (|text: &str, holes: &[&[Datum]]| fill(text, holes, span), hidden("subject", span));
    Ok(Some(match (head, args) {
        ("match", [e, _, ..]) if e.ident().is_none() => {
            at("(let ([_0 _1]) (match _0 _2))", &[one(&subject), one(e), &args[1..]])
        }
        ("match", [x, clauses @ ..]) if !clauses.is_empty() => {
            let arms = clauses.iter().map(|clause| arm(clause, x)).collect::<Result<Vec<_>>>()?;
            at("(cond _0 [else (no-match _1)])", &[&arms, one(x)])
        }
        ("match-lambda", [_, ..]) => at("(lambda (_0) (match _0 _1))", &[one(&subject), args]),
        ("match-let" | "match-let*", [clauses, body @ ..])
            if let Some(clauses) = clauses.list()
                && (clauses.len() == 1 || head == "match-let*") =>
        {
            clauses.iter().try_rfold(at("(let () _0)", &[body]), |inner, clause| match clause.list() {
                Some([pattern, e]) => {
                    Ok(fill("(match _0 [_1 _2])", &[one(e), one(pattern), &[inner]], clause.span))
                }
                _ => Err(clause.expected("`[pattern value]`")),
            })?
        }
        ("match-define", [pattern, e]) => {
            let mut found = Match::default();
            found.add(pattern, &subject)?;
            let parts: Vec<Datum> = found.bindings.iter().map(|it| at("(define _0)", &[it])).collect();
            at(
                "(begin (define _0 _1) (unless (and _2) (no-match _0)) _3)",
                &[one(&subject), one(e), &found.tests, &parts],
            )
        }
        _ => return Ok(None),
    }))
}

fn arm(clause: &Datum, subject: &Datum) -> Result<Datum> {
    let [pattern, body @ ..] = clause.items("`[pattern body ...]`")? else {
        return Err(clause.expected("`[pattern body ...]`"));
    };
    let (mut found, at) = (Match::default(), |text: &str, holes: &[&[Datum]]| fill(text, holes, clause.span));
    found.add(pattern, subject)?;
    let bindings: Vec<Datum> =
        found.bindings.into_iter().map(|binding| list(binding, pattern.span)).collect();
    let body = match body {
        [word, guard, body @ ..] if word.keyword() == Some("when") => {
            found.tests.push(at("(let (_0) _1)", &[&bindings, one(guard)]));
            body
        }
        _ => body,
    };
    Ok(at("[(and _0) (let (_1) _2)]", &[&found.tests, &bindings, body]))
}

impl Match {
    /// Adds what `pattern` asks of the value of `e`, which can be repeated.
    fn add(&mut self, pattern: &Datum, e: &Datum) -> Result<()> {
        let at = |text: &str, other: &[Datum]| fill(text, &[one(e), other], pattern.span);
        let refusal = |head: &str| {
            outside(pattern.span, &format!("such patterns of `{head}`"), "take the value apart with `cond`")
        };
        let is_name = |it: &Datum| it.ident().is_some();
        let test = match (pattern.form(), pattern.symbol()) {
            (_, Some("_")) => return Ok(()),
            (_, Some(dots @ ("..." | "___" | "."))) => return Err(refusal(dots)),
            (_, Some(_)) => match self.bindings.iter().find(|it| it[0].is_like(pattern)) {
                Some([_, first]) => at("(equal? _0 _1)", one(first)),
                None => {
                    self.bindings.push([pattern.clone(), e.clone()]);
                    return Ok(());
                }
            },
            (Some(("quote", [empty])), _) if empty.list().is_some_and(<[Datum]>::is_empty) => {
                at("(null? _0)", &[])
            }
            (Some(("list", [])), _) => at("(null? _0)", &[]),
            (Some(("quasiquote", [datum])), _) => return grow(|| self.add(&unquoted(datum), e)),
            (Some(("list", [rest, dots])), _) if dots.is("...") && is_name(rest) => {
                self.tests.push(at("(list? _0)", &[]));
                return self.add(rest, e);
            }
            (Some(("list-rest" | "list*", [rest])), _) => return grow(|| self.add(rest, e)),
            (Some((head @ ("cons" | "list" | "list-rest" | "list*"), [first, rest @ ..])), _) => {
                self.tests.push(at("(pair? _0)", &[]));
                let rest = list(
                    [symbol(if head == "cons" { "list*" } else { head }, pattern.span)]
                        .into_iter()
                        .chain(rest.iter().cloned()),
                    pattern.span,
                );
                return grow(|| {
                    self.add(first, &at("(car _0)", &[])).and_then(|()| self.add(&rest, &at("(cdr _0)", &[])))
                });
            }
            (Some(("vector", parts)), _) => {
                self.tests.extend([
                    at("(vector? _0)", &[]),
                    at(&format!("(= (vector-length _0) {})", parts.len()), &[]),
                ]);
                return self.each(parts, |n| at(&format!("(vector-ref _0 {n})"), &[]));
            }
            (Some(("?", [test, parts @ ..])), _) => {
                self.tests.push(applied(test, e));
                return self.each(parts, |_| e.clone());
            }
            (Some(("and", parts)), _) => return self.each(parts, |_| e.clone()),
            (Some((head @ ("or" | "not"), parts)), _) => {
                let alone = |part: &Datum| {
                    let mut own = Self::default();
                    grow(|| own.add(part, e))?;
                    if own.bindings.is_empty() { Ok(at("(and _1)", &own.tests)) } else { Err(refusal(head)) }
                };
                at(
                    if head == "or" { "(or _1)" } else { "(not (or _1))" },
                    &parts.iter().map(alone).collect::<Result<Vec<_>>>()?,
                )
            }
            (Some((head, parts)), _) if head != "quote" => {
                let name = symbol(head, pattern.span);
                self.tests.push(at(&format!("(instance? _1 _0 {})", parts.len()), one(&name)));
                return self.each(parts, |n| at(&format!("(part _1 _0 {n})"), one(&name)));
            }
            _ => at("(equal? _0 _1)", one(pattern)),
        };
        self.tests.push(test);
        Ok(())
    }

    fn each(&mut self, patterns: &[Datum], part: impl Fn(usize) -> Datum) -> Result<()> {
        grow(|| patterns.iter().enumerate().try_for_each(|(n, pattern)| self.add(pattern, &part(n))))
    }
}

/// The pattern that a quasiquoted one stands for.
fn unquoted(datum: &Datum) -> Datum {
    let whole =
        |head: &str, parts: Vec<Datum>| list([symbol(head, datum.span)].into_iter().chain(parts), datum.span);
    let each = |parts: &[Datum]| grow(|| parts.iter().filter(|it| !it.is(".")).map(unquoted).collect());
    match (datum.form(), datum.list()) {
        (Some(("unquote", [pattern])), _) => pattern.clone(),
        (Some(("unquote-splicing", _)), _) => datum.clone(),
        (_, Some(parts)) => {
            whole(if parts.iter().any(|it| it.is(".")) { "list*" } else { "list" }, each(parts))
        }
        _ if datum.is("...") => datum.clone(),
        _ => whole("quote", vec![datum.clone()]),
    }
}
