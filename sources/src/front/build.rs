//! Short ways to make source expressions, and to take them apart.

use kafka_core::{Base, Literal, Op, Span, grow};

use crate::syntax::{Expr, ExprKind, Ident, Param, Part, Type, TypeKind};

pub fn any() -> Type {
    Type::new(TypeKind::Any, Span::NONE)
}

pub fn integer() -> Type {
    Type::new(TypeKind::Base(Base::Int), Span::NONE)
}

pub fn block(items: Vec<Expr>, span: Span) -> Expr {
    ExprKind::Block(items).at(span)
}

/// `last` after `first`, without a block if there is nothing to do first.
pub fn after(mut first: Vec<Expr>, last: Expr, span: Span) -> Expr {
    if first.is_empty() {
        return last;
    }
    first.push(last);
    block(first, span)
}

pub fn branch(test: Expr, then: Expr, otherwise: Option<Expr>, span: Span) -> Expr {
    ExprKind::If(test, then, otherwise).at(span)
}

pub fn var(name: Ident) -> Expr {
    ExprKind::Var(name.name).at(name.span)
}

pub fn declare(name: Ident, ty: Option<Type>, init: Expr) -> Expr {
    let span = name.span.to(init.span);
    ExprKind::Declare(Param::new(name, ty), Some(init)).at(span)
}

pub fn assign(place: Expr, value: Expr) -> Expr {
    let span = place.span.to(value.span);
    ExprKind::Assign(place, value).at(span)
}

pub fn own_field(name: Ident) -> Expr {
    ExprKind::Field(ExprKind::This.at(name.span), name).at(name.span)
}

pub fn op(op: Op, operands: impl Into<Vec<Expr>>, span: Span) -> Expr {
    ExprKind::Op(op, operands.into()).at(span)
}

pub fn int(n: i64, span: Span) -> Expr {
    ExprKind::Literal(Literal::Int(n)).at(span)
}

pub fn boolean(b: bool, span: Span) -> Expr {
    ExprKind::Literal(Literal::Bool(b)).at(span)
}

pub fn string(text: &str, span: Span) -> Expr {
    ExprKind::Literal(Literal::String(text.into())).at(span)
}

/// The statements of a block, or else `e` alone.
pub fn statements(e: &Expr) -> &[Expr] {
    if let ExprKind::Block(statements) = &*e.kind { statements } else { std::slice::from_ref(e) }
}

/// The variables that a block declares.
pub fn declarations(statements: &[Expr]) -> impl DoubleEndedIterator<Item = (&Param, Option<&Expr>)> {
    statements.iter().filter_map(|statement| match &*statement.kind {
        ExprKind::Declare(param, init) => Some((param, init.as_ref())),
        _ => None,
    })
}

/// Whether `e` or a part of it satisfies `test`, leaving out the bodies of function values.
pub fn contains(e: &Expr, test: &impl Fn(&ExprKind) -> bool) -> bool {
    let mut found = test(&e.kind);
    if !matches!(*e.kind, ExprKind::Function(_)) {
        e.parts(&mut |part| {
            found = found || matches!(part, Part::Expr(e) if grow(|| contains(e, test)));
        });
    }
    found
}

/// Whether evaluating `e` may change something or print.
pub fn acts(e: &Expr) -> bool {
    use ExprKind::{Apply, Assign, Call, New, Print, Super, Update};
    contains(e, &|kind| {
        matches!(kind, Call(..) | Apply(..) | New(..) | Super(..) | Assign(..) | Update(..) | Print(_))
            || matches!(kind, ExprKind::Op(Op::Write, _))
    })
}
