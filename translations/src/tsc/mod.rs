//! TypeScript as it ships: `tsc --strict`, and then node. It differs from [`TypeScript`](crate::TypeScript) by the
//! departures below, and is unsound by design.

mod assignable;
mod node;

use kafka_core::{Base, Expr, Op, Program};
use kafka_sources::typed::{self as source, Type};
use kafka_sources::{Convertibility, Discipline};

use crate::departure::{Without, departs, departures};
use crate::erased::members::Members;
use crate::erased::{self, erases};
use crate::{Semantics, Translator};

departures! {
    STRICT: "strict", "`--strict` wants a type for each parameter, and a value for each variable and field";
    EXCESS: "excess-properties", "an object literal may have no excess property";
    READONLY: "readonly", "`readonly` is enforced";
    PRIVATE: "private", "private members are hidden, and make a class nominal";
    FUNCTION_FIELDS: "function-fields", "a field that holds a function is a method";
    ARITY: "arity", "a function may have fewer parameters than it is given arguments";
    PRIMITIVES: "primitive-as-object", "a primitive has every object type whose members it has";
    VOID_RESULTS: "void-results", "any result may stand for `void`";
    ANY_AT_DEPTH: "any-in-signature", "`any` matches every type, at any depth";
    COVARIANCE: "covariance", "arrays and fields are covariant";
    BIVARIANCE: "bivariance", "methods are bivariant";
    LAX_OPERANDS: "lax-operands", "operators and conditions take operands of more types";
    TOTAL_OPERATORS: "total-operators", "JavaScript converts operands, and what is missing is `undefined`";
    CONTEXTUAL: "contextual-typing", "a function's parameters take their types from its context";
    RESULTS: "inferred-results", "it infers the result types of functions";
    VARIABLES: "inferred-variables", "it infers the types of variables and fields";
    FIELDS: "public-fields", "every field is part of its class's type";
}

/// tsc's assignability and inference, with JavaScript's operators.
#[derive(Clone, Debug, Default)]
pub struct Tsc(Without);

impl Semantics for Tsc {
    fn name(&self) -> &'static str {
        "tsc"
    }

    erases!();
    departs!();

    fn discipline(&self) -> Option<Discipline> {
        let (mut it, has) = (Discipline::default(), |departure| self.0.has(departure));
        (it.erased, it.checker, it.strict) = (true, "tsc", has(STRICT));
        (it.infers_variables, it.infers_results, it.contextual) =
            (has(VARIABLES), has(RESULTS), has(CONTEXTUAL));
        (it.public_fields, it.access, it.readonly, it.exact_literals) =
            (has(FIELDS), has(PRIVATE), has(READONLY), has(EXCESS));
        (it.truthy, it.operator) = (has(LAX_OPERANDS), has(LAX_OPERANDS).then_some(operator as _));
        it.push_gives_length = has(TOTAL_OPERATORS);
        Some(it)
    }

    /// `[e]t = [e]`
    fn convert(&self, tr: &mut Translator<'_>, e: &source::Expr, _: Type) -> Expr {
        tr.expr(e)
    }

    fn expr(&self, tr: &mut Translator<'_>, e: &source::Expr) -> Expr {
        node::expr(tr, e, self.0.has(TOTAL_OPERATORS)).unwrap_or_else(|| erased::expr(tr, e))
    }

    fn condition(&self, tr: &mut Translator<'_>, e: &source::Expr) -> Expr {
        if !self.0.has(TOTAL_OPERATORS) && matches!(e.ty, Type::Any | Type::Base(Base::Bool)) {
            return tr.base(e, Base::Bool);
        }
        erased::condition(tr, e, |value| erased::not(erased::is_blank(&value)))
    }

    fn program(&self, tr: &mut Translator<'_>, core: Program) -> Program {
        let [any_arity, fields_are_methods, total] =
            [ARITY, FUNCTION_FIELDS, TOTAL_OPERATORS].map(|it| self.0.has(it));
        Members { any_arity, fields_are_methods, makes_fields: total, reads_void: total }
            .add(tr.program(), core)
    }
}

/// `+` with a string gives one, arithmetic on `any` a number, and two values of one type compare.
fn operator(op: &Op, operands: &[Type]) -> Option<Type> {
    let [int, bool, string, void] = [Base::Int, Base::Bool, Base::String, Base::Void].map(Type::Base);
    let is_numeric = operands.iter().all(|&t| t == int || t == Type::Any);
    match (op, operands) {
        (Op::Add, _) if operands.contains(&string) => Some(string),
        (Op::Not, _) => Some(bool),
        _ if operands.contains(&void) => None,
        (Op::Add, _) => operands.contains(&Type::Any).then_some(Type::Any),
        (Op::Neg, _) => Some(int),
        (Op::Sub | Op::Mul | Op::Div | Op::Rem | Op::FloorDiv | Op::Quotient, _) => is_numeric.then_some(int),
        (Op::Lt | Op::Le | Op::Gt | Op::Ge, [s, t]) => {
            (s == t || operands.contains(&Type::Any) || s.class().and(t.class()).is_some()).then_some(bool)
        }
        _ => None,
    }
}
