//! The tests that refine a variable, and the literals that pass them.

use kafka_core::Name;

use super::Lit;
use crate::syntax::tree::{Binary, Expr, ExprKind, Literal, Unary, Var};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Test {
    Truthy,
    /// `typeof x === "t"`.
    Typeof(Name),
    /// `x == null`.
    Nullish,
    /// `x === c`.
    Is(Lit),
    /// `x.f === c`.
    Field(Name, Lit),
}

/// `P`, or else `¬P`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Predicate {
    pub test: Test,
    pub holds: bool,
}

impl Predicate {
    /// `check(l, P)`: whether some value of `literal` satisfies it. For a field's test it is no record with that field.
    pub fn admits(self, literal: Lit) -> bool {
        let is_nullish = matches!(literal, Lit::Null | Lit::Void);
        let is_wide = matches!(literal, Lit::Number | Lit::String | Lit::Boolean);
        match self.test {
            Test::Truthy => {
                is_wide
                    || self.holds
                        != (is_nullish || literal == Lit::Bool(false) || literal == Lit::Text("".into()))
            }
            Test::Typeof(name) => self.holds == (name == kind(literal)),
            Test::Nullish => self.holds == is_nullish,
            Test::Is(c) if self.holds => literal == c || literal == c.widened(),
            Test::Is(c) => literal != c || is_wide,
            Test::Field(f, _) => {
                !is_nullish
                    && (!self.holds || !matches!(literal, Lit::Record(_)) && (f == "length" || f == "name"))
            }
        }
    }
}

/// What `typeof` gives.
fn kind(literal: Lit) -> &'static str {
    match literal {
        Lit::Number => "number",
        Lit::String | Lit::Text(_) => "string",
        Lit::Boolean | Lit::Bool(_) => "boolean",
        Lit::Null | Lit::Record(_) => "object",
        Lit::Void => "undefined",
        Lit::Arrow(_) => "function",
    }
}

/// The literal of `e`, if it is a constant.
pub(super) fn constant(e: &Expr) -> Option<Lit> {
    Some(match &*e.kind {
        ExprKind::Literal(Literal::Undefined) => Lit::Void,
        ExprKind::Literal(Literal::Null) => Lit::Null,
        ExprKind::Literal(Literal::Bool(b)) => Lit::Bool(*b),
        ExprKind::Literal(Literal::Number(_)) => Lit::Number,
        ExprKind::Unary(Unary::Minus, n) if matches!(*n.kind, ExprKind::Literal(Literal::Number(_))) => {
            Lit::Number
        }
        ExprKind::Literal(Literal::String(text)) => Lit::Text((**text).into()),
        _ => return None,
    })
}

pub(super) fn is_null(e: &Expr) -> bool {
    matches!(constant(e), Some(Lit::Null | Lit::Void))
}

/// The variable that is tested and its test, if `subject` against the constant `other` is one, by `===` or loosely.
pub(super) fn against(subject: &Expr, other: &Expr, is_strict: bool) -> Option<(Var, Test)> {
    let variable = |e: &Expr| if let ExprKind::Var(var) = *e.kind { Some(var) } else { None };
    Some(match (&*subject.kind, constant(other)?, is_strict) {
        (&ExprKind::Var(x), c, true) => (x, Test::Is(c)),
        (&ExprKind::Var(x), Lit::Null | Lit::Void, false) => (x, Test::Nullish),
        (ExprKind::Unary(Unary::Typeof, x), Lit::Text(name), _) => (variable(x)?, Test::Typeof(name)),
        (ExprKind::Member(x, f), c @ (Lit::Number | Lit::Text(_) | Lit::Bool(_)), true) => {
            (variable(x)?, Test::Field(f.name, c))
        }
        _ => return None,
    })
}

/// If `e` is a test: its side that is no constant, the variable and the predicate.
pub(super) fn test(e: &Expr) -> Option<(&Expr, Var, Predicate)> {
    let ExprKind::Binary(a, op @ (Binary::Eq | Binary::Ne | Binary::LooseEq | Binary::LooseNe), b) = &*e.kind
    else {
        return None;
    };
    let (is_strict, holds) =
        (matches!(op, Binary::Eq | Binary::Ne), matches!(op, Binary::Eq | Binary::LooseEq));
    [(a, b), (b, a)].into_iter().find_map(|(subject, other)| {
        against(subject, other, is_strict).map(|(x, test)| (subject, x, Predicate { test, holds }))
    })
}

/// The variable whose field each of the `cases` of a `switch` on `subject` tests, if they all do.
pub(super) fn switched(subject: &Expr, cases: &[(Option<Expr>, usize)]) -> Option<Var> {
    let field =
        |case| against(subject, case, true).filter(|it| matches!(it.1, Test::Field(..))).map(|it| it.0);
    cases.iter().flat_map(|case| &case.0).map(field).collect::<Option<Vec<_>>>()?.pop()
}
