//! What the semantics share that erase types as TypeScript's does, and then act as a real language.

pub(crate) mod members;

use kafka_core::{Base, Expr, ExprKind, Literal, Op, OpType, Span, Type, Value};
use kafka_sources::typed::{self as source, ExprKind as Source};

use crate::translator::{STRUCTURAL, check};
use crate::{Semantics, Translator, TypeScript};

pub(crate) const BOOL: Type = Type::Base(Base::Bool);

/// `[e]` as in TypeScript, except that `not` takes whatever a condition does.
pub(crate) fn expr(tr: &mut Translator<'_>, e: &source::Expr) -> Expr {
    match &*e.kind {
        Source::Op(Op::Not, operands) if let [operand] = &operands[..] => any(not(tr.condition(operand))),
        _ => TypeScript.expr(tr, e),
    }
}

/// `not` gives a bool, whatever its operand.
pub(crate) fn negation(op: &Op, _: &[source::Type]) -> Option<source::Type> {
    (*op == Op::Not).then_some(Base::Bool.into())
}

/// `[e]` as a test, where `is_true` says which values other than the two truth values count as true.
pub(crate) fn condition(
    tr: &mut Translator<'_>,
    e: &source::Expr,
    is_true: impl FnOnce(Expr) -> Expr,
) -> Expr {
    if surely(e) == Some(Base::Bool) {
        return tr.base(e, Base::Bool);
    }
    bind("test", tr.expr(e), |v| {
        when(BOOL, is(Base::Bool, &v), op(Op::Expect(Base::Bool), [v.clone()]), is_true(v))
    })
}

/// The tag of e's value, if its form tells. Its type does not, where nothing is checked.
pub(crate) fn surely(e: &source::Expr) -> Option<Base> {
    match &*e.kind {
        Source::Literal(literal) => Some(literal.base()),
        Source::Op(Op::Add, operands) => {
            let tags: Vec<_> = operands
                .iter()
                .map(|it| if let Source::Op(Op::Add, _) = *it.kind { None } else { surely(it) })
                .collect();
            tags[0].filter(|_| tags[0] == tags[1])
        }
        Source::Op(op, _) => match op.ty() {
            OpType::Base([(_, result), ..]) => Some(*result),
            OpType::Among(signature) => (signature.result() == BOOL).then_some(Base::Bool),
            OpType::Total(result) | OpType::FromAny(result) => Some(result),
            _ => None,
        },
        _ => None,
    }
}

/// `var name: any = e; body`.
pub(crate) fn bind(name: &str, e: Expr, body: impl FnOnce(Expr) -> Expr) -> Expr {
    let (name, span) = (name.into(), e.span());
    Expr::new(ExprKind::Let(name, Type::Any, e, body(ExprKind::Var(name).into())), span)
}

pub(crate) fn when(t: Type, test: Expr, yes: Expr, no: Expr) -> Expr {
    ExprKind::If(t, test, yes, no).into()
}

pub(crate) fn or(a: Expr, b: Expr) -> Expr {
    when(BOOL, a, literal(Literal::Bool(true)), b)
}

pub(crate) fn not(e: Expr) -> Expr {
    op(Op::Not, [e])
}

pub(crate) fn is(base: Base, e: &Expr) -> Expr {
    op(Op::Is(base), [e.clone()])
}

/// Whether `e` is 0, the empty string or void.
pub(crate) fn is_blank(e: &Expr) -> Expr {
    let equals = |blank| op(Op::Eq, [e.clone(), literal(blank)]);
    or(equals(Literal::Int(0)), or(equals(Literal::String("".into())), is(Base::Void, e)))
}

pub(crate) fn op<const N: usize>(op: Op, operands: [Expr; N]) -> Expr {
    ExprKind::Op(op, operands.into()).into()
}

/// The dynamic form of `op`, for the operation at `span`.
pub(crate) fn dynamic<const N: usize>(op: Op, operands: [Expr; N], span: Span) -> Expr {
    Expr::new(ExprKind::DynOp(op, operands.into()), span)
}

pub(crate) fn literal(literal: Literal) -> Expr {
    ExprKind::Value(Value::Literal(literal)).into()
}

pub(crate) fn any(e: Expr) -> Expr {
    check(STRUCTURAL, Type::Any, e)
}

/// The methods of `Semantics` for one that erases every type, and is its own relation.
macro_rules! erases {
    () => {
        fn ty(&self, _: source::Type) -> kafka_core::Type {
            kafka_core::Type::Any
        }

        fn convertibility(&self) -> &dyn Convertibility {
            self
        }
    };
}

pub(crate) use erases;
