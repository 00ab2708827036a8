//! Shorthands for source trees that have no place in a text.

use kafka_core::{Literal, Name, Span};
use kafka_sources::syntax::{Expr, ExprKind, Ident, Type, TypeKind};
use kafka_sources::typed;

pub fn ident(name: Name) -> Ident {
    Ident::new(name, Span::NONE)
}

pub fn node(kind: ExprKind) -> Expr {
    Expr::new(kind, Span::NONE)
}

pub fn int(n: i64) -> Expr {
    node(ExprKind::Literal(Literal::Int(n)))
}

pub fn var(x: Name) -> Expr {
    node(ExprKind::Var(x))
}

pub fn new(class: Name, args: Vec<Expr>) -> Expr {
    node(ExprKind::New(ident(class), args))
}

/// `this.f`.
pub fn own(f: Name) -> Expr {
    node(ExprKind::Field(node(ExprKind::This), ident(f)))
}

pub fn assign(place: Expr, value: Expr) -> Expr {
    node(ExprKind::Assign(place, value))
}

/// The statements in sequence. One that declares nothing stands for itself.
pub fn block(mut statements: Vec<Expr>) -> Expr {
    match statements.as_slice() {
        [only] if !matches!(*only.kind, ExprKind::Declare(..)) => statements.remove(0),
        _ => node(ExprKind::Block(statements)),
    }
}

#[deny(clippy::wildcard_enum_match_arm)]
pub fn ty(t: typed::Type) -> Type {
    annotation(match t {
        typed::Type::Class(name) => TypeKind::Named(name),
        typed::Type::Like(name) => TypeKind::Like(name),
        typed::Type::Base(base) | typed::Type::Exactly(base, _) => TypeKind::Base(base),
        typed::Type::Union(union) => TypeKind::Union(union.members().iter().copied().map(ty).collect()),
        typed::Type::Any | typed::Type::Top | typed::Type::Optional(_) => TypeKind::Any,
        _ => kafka_core::no_other(),
    })
}

pub fn annotation(kind: TypeKind) -> Type {
    Type::new(kind, Span::NONE)
}
