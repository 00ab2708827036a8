//! The functions of Racket that `library/` has, and those that take any number of arguments.

use std::mem::take;

use kafka_core::text::among;
use kafka_core::{Literal, Op, Span};
use kafka_sources::front::build::{
    after, branch, int, library, op, primitive, quote, quote_type, string, var,
};
use kafka_sources::syntax::{Expr, ExprKind, Ident, Param};

use super::scope::Global;
use super::{Respeller, exactly};
use crate::tree::{Datum, Kind};
use crate::{LIBRARY, Result, refusals as no};

/// The top-level variable that holds the state of `random`.
pub const GENERATOR: &str = "random state";

/// A longer list is made from an array, and so has one type for all its elements.
const SHORT: usize = 6;

/// Each predicate, and the type that it tests for.
const TESTS: &[(&str, &str)] = &[
    ("pair? cons?", "#Pair"),
    ("symbol?", "#Symbol"),
    ("char?", "#Char"),
    ("vector?", "any[]"),
    ("box?", "#Box"),
    ("hash?", "#Dict"),
    ("set?", "#Set"),
    ("procedure?", "#Function"),
    ("flonum? inexact-real?", "#float"),
    ("exn? exn:fail?", "#Exn"),
    ("exn:fail:contract?", "#Contract"),
    ("exn:fail:filesystem?", "#NoFile"),
    ("exn:fail:contract:divide-by-zero?", "#DivideByZero"),
];

/// Other names for the library's functions.
const ALIASES: &[(&str, &str)] = &[
    ("memv", "memq"),
    ("assv", "assq"),
    ("make-hasheq", "make-hash"),
    ("make-hasheqv", "make-hash"),
    ("make-immutable-hasheq", "make-immutable-hash"),
    ("make-immutable-hasheqv", "make-immutable-hash"),
    ("flsqrt", "sqrt"),
    ("->fl", "exact->inexact"),
    ("in-hash-keys", "hash-keys"),
    ("in-hash-values", "hash-values"),
];

/// What a first reading has found in a wide program.
#[derive(Clone, Copy, Default)]
pub struct Wide {
    pub has_floats: bool,
    pub has_ratios: bool,
}

impl Wide {
    pub fn survey<'d>(forms: impl Iterator<Item = &'d Datum>) -> Self {
        let floats = "exact->inexact ->fl sqrt flsqrt exp log sin cos tan atan pi random string->number current-inexact-milliseconds Float Flonum";
        let mut it = Self::default();
        forms.for_each(|form| {
            form.walk(&mut |datum| {
                let is = |names| datum.symbol().is_some_and(|name| among(name, names));
                it.has_ratios |= is("/ expt inexact->exact Exact-Rational");
                it.has_floats |= is(floats);
                it.note_number(datum);
            });
        });
        it
    }

    pub fn note_number(&mut self, datum: &Datum) {
        self.has_ratios |= matches!(datum.kind, Kind::Ratio(..));
        self.has_floats |= self.has_ratios || matches!(datum.literal(), Some(Literal::Float(_)));
    }

    /// The type of all its numbers.
    pub fn real(self) -> &'static str {
        if self.has_ratios {
            "#Real"
        } else if self.has_floats {
            "#Number"
        } else {
            "int"
        }
    }
}

fn call(name: &str, args: impl Into<Vec<Expr>>, span: Span) -> Expr {
    library(&format!("#%{name}"), args, span)
}

pub fn null(span: Span) -> Expr {
    ExprKind::Literal(Literal::Null).at(span)
}

/// `items` before `tail`, or else before the empty list.
pub fn listed(items: Vec<Expr>, tail: Option<Expr>, span: Span) -> Expr {
    if items.len() > SHORT && tail.is_none() {
        return library("#list", [ExprKind::Array(items).at(span)], span);
    }
    items.into_iter().rfold(tail.unwrap_or_else(|| null(span)), |rest, item| call("cons", [item, rest], span))
}

/// The steps of `cadr` and its kin, in the order in which they are taken.
fn steps(name: &str) -> Option<String> {
    let place = ["first", "second", "third", "fourth", "fifth"].iter().position(|it| *it == name);
    let letters =
        name.strip_prefix('c').and_then(|it| it.strip_suffix('r')).or((name == "rest").then_some("d"));
    let letters =
        letters.filter(|it| (1..=4).contains(&it.len()) && it.chars().all(|c| c == 'a' || c == 'd'));
    place.map(|n| "d".repeat(n) + "a").or(letters.map(|it| it.chars().rev().collect()))
}

/// How many arguments the function `name` takes as a value, if the library has it.
pub fn arity(name: &str) -> Option<usize> {
    let is_test =
        TESTS.iter().any(|it| among(name, it.0)) || among(name, "null? empty? not list string values");
    let own = LIBRARY
        .functions(name)
        .first()
        .map(|f| f.params.iter().filter(|param| param.default.is_none()).count());
    (is_test || steps(name).is_some())
        .then_some(1)
        .or(own.filter(|_| !name.starts_with('#') && name != "random"))
}

impl<'a> Respeller<'a> {
    /// The arguments of a call, those with keywords last.
    pub(super) fn operands(&mut self, args: &'a [Datum]) -> Result<Vec<Expr>> {
        let (mut all, mut named, mut args) = (Vec::new(), Vec::new(), args.iter());
        while let Some(arg) = args.next() {
            match arg.keyword().and_then(|word| Some((word, args.next()?))) {
                Some((word, value)) => named.push(
                    ExprKind::Keyword(Ident::new(format!("#:{word}"), arg.span), self.expr(value)?)
                        .at(value.span),
                ),
                None => all.push(self.expr(arg)?),
            }
        }
        Ok([all, named].concat())
    }

    /// A call of `name` that needs the library, or that a wide program has another way for.
    pub(super) fn library_call(
        &mut self,
        name: &str,
        given: &mut Vec<Expr>,
        span: Span,
    ) -> Result<Option<Expr>> {
        let (name, count) = (ALIASES.iter().find(|it| it.0 == name).map_or(name, |it| it.1), given.len());
        let (wide, only) =
            (self.wide.unwrap_or_default(), |args| exactly::<1>(args, name, span).map(|[e]| e));
        let folded = |args: Vec<Expr>, f: &str| args.into_iter().reduce(|a, b| library(f, [a, b], span));
        let is = |e: Expr, t: &str| ExprKind::Is(e, quote_type(t)).at(span);
        Ok(Some(match name {
            _ if let Some(steps) = steps(name) => steps.chars().fold(only(take(given))?, |e, step| {
                ExprKind::Field(library("#present", [e], span), Ident::new(format!("c{step}r"), span))
                    .at(span)
            }),
            _ if let Some((_, t)) = TESTS.iter().find(|it| among(name, it.0)) => is(only(take(given))?, t),
            "null?" | "empty?" => op(Op::Eq, [only(take(given))?, null(span)], span),
            "not" => op(Op::Not, [only(take(given))?], span),
            "list" => listed(take(given), None, span),
            "list*" if let Some(tail) = given.pop() => listed(take(given), Some(tail), span),
            "append" if count != 2 => take(given)
                .into_iter()
                .rev()
                .reduce(|b, a| call(name, [a, b], span))
                .unwrap_or_else(|| null(span)),
            "string" => call("list->string", [listed(take(given), None, span)], span),
            "set" | "mutable-set" => library("#set", [ExprKind::Array(take(given)).at(span)], span),
            "hash" | "hasheq" | "hasheqv" if count % 2 == 0 => {
                let mut held = Vec::new();
                let all: Vec<Expr> =
                    take(given).into_iter().map(|e| self.hold("entry", None, e, &mut held)).collect();
                let half =
                    |from| ExprKind::Array(all.iter().skip(from).step_by(2).cloned().collect()).at(span);
                after(held, library("#fixed_hash", [half(0), half(1)], span), span)
            }
            "values" if count == 1 => only(take(given))?,
            "values" if count > 1 => library("#tuple", take(given), span),
            "raise" => ExprKind::Throw(only(take(given))?).at(span),
            "random" | "random-seed" | "current-pseudo-random-generator" => {
                self.draws = true;
                call(name, [vec![var(Ident::new(GENERATOR, span))], take(given)].concat(), span)
            }
            "expt"
                if let [_, power] = &given[..]
                    && matches!(*power.kind, ExprKind::Literal(Literal::Int(0..))) =>
            {
                library("#natural_power", take(given), span)
            }
            _ if let Some(rest) = name
                .trim_start_matches("unsafe-")
                .strip_prefix("fl")
                .or(name.trim_start_matches("unsafe-").strip_prefix("fx"))
                && among(rest, "+ - * / < > = <= >= min max quotient modulo") =>
            {
                return self.apply(rest, take(given), span);
            }
            "~a" if !given.iter().any(|e| matches!(*e.kind, ExprKind::Keyword(..))) => return Ok(None),
            "number->string" if count != 1 => call(name, take(given), span),
            _ if self.wide.is_none() && among(name, "equal? eqv? eq? integer? number->string") => {
                return Ok(None);
            }
            "equal?" | "eqv?" | "eq?"
                if given
                    .iter()
                    .any(|e| matches!(*e.kind, ExprKind::Literal(Literal::Bool(_) | Literal::Null))) =>
            {
                return Ok(None);
            }
            "equal?" if count == 2 => primitive("equal_exactly", take(given), span),
            "void?" if self.wide.is_some() => op(Op::Eq, [only(take(given))?, Expr::void(span)], span),
            "number?" | "real?" | "rational?" if wide.has_floats => is(only(take(given))?, wide.real()),
            // A typed module needs these to narrow, and its types settle the rest.
            "list?" if self.typed() => is(only(take(given))?, "#Cell | void"),
            "integer?" if self.typed() || !wide.has_floats => return Ok(None),
            "/" if self.wide.is_some()
                && let Some(e) = folded(
                    [Vec::from_iter((count == 1).then(|| int(1, span))), take(given)].concat(),
                    "#over",
                ) =>
            {
                e
            }
            "*" if wide.has_floats
                && count > 1
                && let Some(e) = folded(take(given), "#product") =>
            {
                e
            }
            "min"
                if wide.has_floats
                    && let Some(e) = folded(take(given), "#smaller") =>
            {
                e
            }
            "max"
                if wide.has_floats
                    && let Some(e) = folded(take(given), "#larger") =>
            {
                e
            }
            _ if among(
                name,
                "build-path gcd lcm bitwise-and bitwise-ior bitwise-xor set-union vector-append",
            ) && let Some(e) = folded(take(given), &format!("#%{name}")) =>
            {
                e
            }
            _ if name.starts_with('#') || LIBRARY.functions(name).is_empty() => return Ok(None),
            _ => call(name, take(given), span),
        }))
    }

    /// The forms of the library that are more than calls.
    pub(super) fn library_form(
        &mut self,
        head: &str,
        form: &'a Datum,
        args: &'a [Datum],
    ) -> Result<Option<Expr>> {
        let (span, is_ours) = (form.span, form.form().is_some_and(|it| it.0.starts_with("#%")));
        Ok(Some(match (head, args) {
            ("collect" | "yield", [e]) if is_ours => library(&format!("#{head}"), [self.expr(e)?], span),
            _ if let Some(e) = self.input(head, args, span)? => e,
            ("break", []) if is_ours => ExprKind::Break.at(span),
            ("value", [e, at, count]) if is_ours => {
                let [at, count] = [at, count]
                    .map(|n| ExprKind::Literal(n.literal().cloned().unwrap_or(Literal::Void)).at(span));
                ExprKind::Index(library("#value", [self.expr(e)?, count], span), at).at(span)
            }
            ("try", [body, x, handler]) if is_ours => {
                self.notes.catches = Some("a failed check is an exception, which a handler may catch");
                let body = self.expr(body)?;
                self.scoped(|this| {
                    let x = Param::new(
                        this.bind(x.name("a value")?, usize::MAX),
                        (!this.typed()).then(kafka_sources::front::build::any),
                    );
                    Ok(ExprKind::Try(body, x, this.expr(handler)?).at(span))
                })?
            }
            ("instance?" | "part", _) if is_ours => self.struct_form(head, form, args)?,
            ("struct-copy", _) => self.struct_form(head, form, args)?,
            ("inst", [e, ..]) => self.expr(e)?,
            ("is-a?", [e, class])
                if let Some(name) = class.ident()
                    && let Some(Global::Class(..)) = self.global(name.name) =>
            {
                ExprKind::Is(
                    self.expr(e)?,
                    kafka_sources::front::build::named(self.class_name(name)?.name.as_str(), Span::NONE),
                )
                .at(span)
            }
            ("assert", [e, test @ ..]) if test.len() < 2 => {
                let (value, mut held) = (self.expr(e)?, Vec::new());
                let (x, fails) = (
                    Ident::new(self.names.fresh("asserted"), e.span),
                    library("#wrong", [string("the assertion failed", span)], span),
                );
                held.push(kafka_sources::front::build::declare(x, None, value));
                let holds = test.first().map_or(Ok(var(x)), |test| self.applied(test, vec![var(x)], span))?;
                after(held, branch(holds, var(x), Some(fails), span), span)
            }
            ("error" | "raise-user-error", [first, rest @ ..]) => {
                library("#error", [self.message(form, first, rest)?], span)
            }
            ("apply", [f, first @ .., all]) => {
                let (first, all) = (self.exprs(first)?, self.expr(all)?);
                self.spread(f, listed(first, Some(all), span), span)?
            }
            _ => return Ok(None),
        }))
    }

    /// The message of `(error first rest ...)`.
    fn message(&mut self, form: &Datum, first: &'a Datum, rest: &'a [Datum]) -> Result<Expr> {
        let (span, join) = (form.span, |a, b| op(Op::Concat, [a, b], form.span));
        match first.form() {
            Some(("quote", [who]))
                if let Some(who) = who.symbol()
                    && !rest.is_empty() =>
            {
                Ok(join(string(&format!("{who}: "), span), self.formatted("format", form, rest)?))
            }
            Some(("quote", [who])) if let Some(who) = who.symbol() => {
                Ok(string(&format!("error: {who}"), span))
            }
            _ => rest.iter().try_fold(
                op(Op::Expect(kafka_core::Base::String), [self.expr(first)?], span),
                |text, e| {
                    Ok(join(join(text, string(" ", span)), primitive("racket_print", [self.expr(e)?], span)))
                },
            ),
        }
    }

    /// `(apply f all)`, for a function that folds its arguments or takes a known number.
    fn spread(&mut self, f: &'a Datum, all: Expr, span: Span) -> Result<Expr> {
        let name = f.ident().filter(|it| !self.is_bound(it.name)).map_or("", |it| it.name.as_str());
        let [a, b] = ["the fold", "the element"].map(|x| var(Ident::new(x, span)));
        match name {
            "append" | "string-append" => Ok(call(&format!("{name}*"), [all], span)),
            "+" | "*" | "min" | "max" => {
                let step = self.apply(name, vec![a, b], span)?.unwrap_or_else(|| Expr::void(span));
                let unit = match name {
                    "+" => "0",
                    "*" => "1",
                    _ => "void",
                };
                Ok(quote(
                    &format!("#reduced(_0, fn (`the fold`, `the element`) {{ _1 }}, {unit})"),
                    [all, step],
                    span,
                ))
            }
            _ => {
                let count = match f
                    .ident()
                    .and_then(|it| self.global(it.name).filter(|_| self.scope.get(it.name).is_none()))
                {
                    Some(Global::Function(_, Some(count))) => *count,
                    Some(&Global::Variadic(name, 0)) => {
                        return Ok(ExprKind::Apply(var(Ident::new(name, f.span)), vec![all]).at(span));
                    }
                    Some(Global::Struct(it, role)) => it.arity(*role),
                    _ => return Err(no::APPLICATIONS.at(span)),
                };
                let (mut held, all) = (
                    Vec::new(),
                    library("#value", [library("#members", [all], span), int(count as i64, span)], span),
                );
                let all = self.hold("arguments", None, all, &mut held);
                let args =
                    (0..count).map(|n| ExprKind::Index(all.clone(), int(n as i64, span)).at(span)).collect();
                Ok(after(held, self.applied(f, args, span)?, span))
            }
        }
    }

    /// A call of `f` with arguments that are respelled already.
    fn applied(&mut self, f: &'a Datum, args: Vec<Expr>, span: Span) -> Result<Expr> {
        match f
            .ident()
            .filter(|it| self.scope.get(it.name).is_none())
            .map(|it| (it, self.global(it.name).cloned()))
        {
            Some((name, Some(Global::Struct(it, role)))) => self.struct_call(&it, role, args, name, span),
            Some((name, None)) if let Some(call) = self.apply(name.name.as_str(), args.clone(), span)? => {
                Ok(call)
            }
            _ => Ok(ExprKind::Apply(self.expr(f)?, args).at(span)),
        }
    }
}
