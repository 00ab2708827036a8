//! Short ways to make source expressions, and to take them apart.

use kafka_core::{Base, Literal, Op, Span, grow};

use crate::syntax::{Expr, ExprKind, Ident, Param, Part, PartMut, Program, Type, TypeKind};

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

/// The declarations and the expression that `text` spells in the common syntax, all at `span`. Each of its variables
/// `_0`, `_1` and so on stands for that one of the `holes`.
pub fn quoted(text: &str, holes: Vec<Expr>, span: Span) -> Program {
    /// A hole that is mentioned once is moved, so that nested quotations take linear time.
    fn fill(e: &mut Expr, holes: &mut [(Expr, usize)]) {
        match *e.kind {
            ExprKind::Var(x)
                if let Some((hole, left)) =
                    x.as_str().strip_prefix('_').and_then(|n| holes.get_mut(n.parse::<usize>().ok()?)) =>
            {
                *left -= 1;
                *e = if *left == 0 { std::mem::replace(hole, Expr::void(Span::NONE)) } else { hole.clone() };
            }
            _ => e.parts_mut(&mut |part| {
                if let PartMut::Expr(e) = part {
                    fill(e, holes)
                }
            }),
        }
    }
    let mut program = crate::common::library(text)
        .unwrap_or_else(|error| unreachable!("{}, in our own {text}", error.message));
    let mut holes: Vec<_> =
        holes.into_iter().enumerate().map(|(n, e)| (e, text.matches(&format!("_{n}")).count())).collect();
    program.relocate(|_| span);
    program.walk_mut(&mut |part| {
        if let PartMut::Type(t) = part {
            t.span = Span::NONE
        }
    });
    program.parts_mut(&mut |part| {
        if let PartMut::Expr(e) = part {
            fill(e, &mut holes)
        }
    });
    program
}

/// The same, for an expression alone.
pub fn quote(text: &str, holes: impl Into<Vec<Expr>>, span: Span) -> Expr {
    quoted(text, holes.into(), span).main
}

/// The type that `text` spells in the common syntax.
pub fn quote_type(text: &str) -> Type {
    quoted(&format!("type T = {text}; void"), Vec::new(), Span::NONE).aliases.remove(0).ty
}

/// A call of the library's function `name`.
pub fn library(name: &str, args: impl Into<Vec<Expr>>, span: Span) -> Expr {
    ExprKind::Apply(var(Ident::new(name, span)), args.into()).at(span)
}

/// The operator `#name`.
pub fn primitive(name: &str, operands: impl Into<Vec<Expr>>, span: Span) -> Expr {
    op(Op::called(name).expect("front-ends name only operators that exist"), operands, span)
}

pub fn method(receiver: Expr, name: &str, args: impl Into<Vec<Expr>>, span: Span) -> Expr {
    ExprKind::Call(receiver, Ident::new(name, span), args.into()).at(span)
}

pub fn named(name: &str, span: Span) -> Type {
    Type::new(TypeKind::Named(name.into()), span)
}

pub fn nullable(t: Type) -> Type {
    let span = t.span;
    Type::new(TypeKind::Union(vec![t, Type::new(TypeKind::Base(Base::Void), Span::NONE)]), span)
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
            || matches!(kind, ExprKind::Op(Op::Write, _) | ExprKind::Throw(_))
    })
}
