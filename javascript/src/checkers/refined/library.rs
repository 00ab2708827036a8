//! The types of the library's functions and of the methods of arrays, as annotations.

use kafka_smt::{Op, Term};

use super::annotations;
use super::calls::{Arg, Call};
use super::expressions::literal;
use super::problem::{Cause, Source};
use super::resolve::Scope;
use super::show;
use super::state::{Checker, Flow, Value};
use super::subtyping::Need;
use super::types::{Base, Mutability, Signature, Type};
use crate::syntax::library::Builtin;
use crate::syntax::refusal::Result;
use crate::syntax::tree::{Binary, Expr, ExprKind, Ident};

fn function(builtin: &Builtin) -> Option<&'static [&'static str]> {
    Some(match (builtin.owner, builtin.name) {
        ("console", "log") | ("", "Array") => &[],
        ("", "assert") => &["(top) => void"],
        ("", "assume") => &["(_: top) => {void | Prop _}"],
        ("", "crash") => &["() => never"],
        ("", "random") => &["() => number"],
        ("", "_pos") => &["() => posint"],
        ("", "isNaN") => &["(_: number + undefined) => {boolean | _ = undefined => Prop v}"],
        ("", "Number") => &["(top) => number"],
        ("", "String") => &["(top) => string"],
        ("", "Error") => &["() => top", "(string) => top"],
        ("Math", "abs") => &["(_: number) => {number | v = (if _ < 0 then -_ else _)}"],
        ("Math", "floor") => &["(_: number) => {number | v = _}"],
        ("Math", "max") => &["(_a: number, _b: number) => {number | v = (if _a < _b then _b else _a)}"],
        ("Math", "min") => &["(_a: number, _b: number) => {number | v = (if _a < _b then _a else _b)}"],
        _ => return None,
    })
}

pub(super) fn has(builtin: &Builtin) -> bool {
    function(builtin).is_some()
}

/// What a reference to an array knows and may do.
struct Access {
    has_length: bool,
    /// Whether the length stays while a callback runs.
    is_steady: bool,
    writes: bool,
    grows: bool,
}

/// The signatures of a method of `this`, whose elements are of type `T`. It has none for a reference that may not call it.
fn method(name: &str, access: &Access) -> Option<&'static [&'static str]> {
    Some(match name {
        "push" if access.grows => &["(T) => number"],
        "pop" if access.grows => &["() => T + undefined"],
        "reverse" if access.writes => &["() => top"],
        "push" | "pop" | "reverse" => &[],
        "slice" if access.has_length => &["(_a?: number, _b?: number) => {UArray<T> | len v <= len this}"],
        "slice" => &["(_a?: number, _b?: number) => UArray<T>"],
        "concat" if access.has_length => {
            &["(_: IArray<T>) => {UArray<T> | len v = len this + len _}", "(ROArray<T>) => UArray<T>"]
        }
        "concat" => &["(ROArray<T>) => UArray<T>"],
        "map" if access.is_steady => &[
            "<U>((T) => U) => {UArray<U> | len v = len this}",
            "<U>((T, idx<this>) => U) => {UArray<U> | len v = len this}",
        ],
        "map" => &["<U>((T) => U) => UArray<U>", "<U>((T, number) => U) => UArray<U>"],
        "filter" => &["((T) => top) => UArray<T>", "((T, number) => top) => UArray<T>"],
        "reduce" if access.is_steady => &["<U>((U, T) => U, U) => U", "<U>((U, T, idx<this>) => U, U) => U"],
        "reduce" => &["<U>((U, T) => U, U) => U", "<U>((U, T, number) => U, U) => U"],
        _ => return None,
    })
}

impl<'p> Checker<'p> {
    /// The signatures that `texts` spell. Their refinements make no qualifiers.
    fn spelt(&mut self, texts: &[&str], scope: &Scope) -> Result<Vec<Signature>> {
        let (known, mut all) = (self.problem.qualifiers.len(), Vec::new());
        for text in texts {
            if let annotations::Type::Function(signature) = annotations::library(text)? {
                all.extend(self.signatures(&signature, scope)?);
            }
        }
        self.problem.qualifiers.truncate(known);
        Ok(all)
    }

    pub fn library(
        &mut self,
        e: &'p Expr,
        builtin: &Builtin,
        args: &'p [Expr],
        context: Option<&Type>,
    ) -> Flow {
        let zero = Term::int(0);
        match (builtin.name, args) {
            ("log", _) => {
                return args.iter().try_for_each(|arg| self.effect(arg)).map(|()| Value::undefined());
            }
            ("Array", _) => return self.new_array(e, args, None, context),
            ("assert", [claim]) => {
                let goal = self.test(claim)?;
                self.require(&goal, claim.span, Cause::Conversion, |_| "this assertion may fail".into());
                return Ok(Value::undefined());
            }
            ("floor", [quotient]) if let ExprKind::Binary(a, Binary::Div, b) = &*quotient.kind => {
                let (v, [x, y]) = self.division(a, Binary::Div, b, e.span)?;
                let low = y.with(Op::Mul, &v.term);
                let range = Term::all([low.at_most(&x), x.less(&low.with(Op::Add, &y))]);
                self.assume(zero.less(&y).with(Op::Implies, &range), Source::Definition);
                return Ok(v);
            }
            ("assume", _) => self.trust(e.span, "this is assumed, and a run ends where it is false"),
            ("Number", _) => self.trust(e.span, "this number is taken for an integer"),
            _ => {}
        }
        let signatures = self.spelt(function(builtin).unwrap_or_default(), &Scope::default())?;
        let call = self.call_site(e, format!("`{}`", builtin.name), context)?;
        if builtin.owner == "Math" {
            return self.apply(&call, &signatures, args);
        }
        // The others only look at what they are given.
        let look =
            |e: &'p Expr| self.peek(e, None).map(|value| Arg { value, source: Some(e), literal: None });
        let args = args.iter().map(look).collect::<Flow<Vec<_>>>()?;
        self.apply_to(&call, &signatures, &args)
    }

    /// A call of a method of `array`, which `is_variable` if it is written as one.
    pub fn array_method(
        &mut self,
        call: &Call<'_, 'p>,
        array: &Value,
        is_variable: bool,
        name: Ident,
        args: &'p [Expr],
    ) -> Option<Flow> {
        let Some(&Base::Array(m, ref element)) = array.ty.sole() else { return None };
        let (has_length, is_mutable) =
            (self.has_length(m), !m.is_unique() && self.is_below(m, Mutability::Mutable));
        let grows = is_mutable || m == Mutability::Growing && is_variable || m.is_unique() && array.is_fresh;
        let access = Access {
            has_length,
            is_steady: has_length && !m.is_unique(),
            writes: self.writes_elements(m),
            grows,
        };
        let texts = method(name.name.as_str(), &access)?;
        let mut apply = |mut element: Type| {
            if texts.is_empty() {
                return self.dead(name.span, |_| {
                    format!("`{}` cannot be called on an array that is {}", name.name, show::mutability(m))
                });
            } else if name.name == "concat" {
                let joined = self.template(&element, &self.site(call.e.span, []));
                self.subtype(
                    &std::mem::replace(&mut element, joined.clone()),
                    &joined,
                    &Need::at(call.e.span, "`concat`"),
                )?;
            }
            let most = if name.name == "reduce" { 3 } else { 2 };
            let is_plain = |e| {
                let Some(function) = literal(e) else { return false };
                let params = self.written_params(function);
                params.len() <= most
                    && params.iter().all(|it| !it.optional)
                    && function.count.is_none_or(|var| !self.survey.counted.contains(&var))
            };
            if let ("map" | "filter" | "reduce", Some(callback)) =
                (name.name.as_str(), args.first().filter(|e| !is_plain(e)))
            {
                self.trust(
                    callback.span,
                    "this callback is taken to ignore the further arguments that JavaScript passes",
                );
            }
            let mut scope = Scope::default().with("this", array.term.clone(), None);
            scope.types.insert("T".into(), element);
            let signatures = self.spelt(texts, &scope)?;
            self.apply(call, &signatures, args)
        };
        Some(apply(element.clone()))
    }
}
