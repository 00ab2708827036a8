//! What the grammar's actions build.

use kafka_core::{Diagnostic, Literal, Op, Span};

use crate::front::build::{declarations, statements};
use crate::syntax::{
    Alias, Class, Expr, ExprKind, Field, Function, Ident, Param, PartMut, Program, Type, TypeKind,
};

pub(super) enum Item {
    /// With its static members.
    Class(Box<Class>, Vec<Member>),
    Alias(Alias),
    Function(Function),
}

pub(super) enum Member {
    Field(Field),
    Method(Function),
}

pub(super) fn program(items: Vec<Item>, main: Expr) -> Program {
    let (mut program, mut first) = (Program::new(Vec::new(), main), Vec::new());
    for item in items {
        match item {
            Item::Class(class, statics) => {
                let ((fields, methods), own) = (split(statics), |x: Ident| {
                    Ident::new(format!("{}.{}", class.name.name, x.name), x.span)
                });
                first.extend(
                    fields
                        .into_iter()
                        .map(|f| ExprKind::Declare(Param::new(own(f.name), f.ty), f.init).at(f.name.span)),
                );
                program.functions.extend(methods.into_iter().map(|m| Function { name: own(m.name), ..m }));
                program.classes.push(*class);
            }
            Item::Alias(alias) => program.aliases.push(alias),
            Item::Function(function) => program.functions.push(function),
        }
    }
    if !first.is_empty() {
        program.main = ExprKind::Block([&first, statements(&program.main)].concat()).at(program.main.span);
    }
    reach_statics(&mut program);
    program
}

/// A static member is a top-level variable or function called `C.m`.
pub(super) fn reach_statics(program: &mut Program) {
    let names = declarations(statements(&program.main))
        .map(|it| it.0.name)
        .chain(program.functions.iter().map(|f| f.name));
    let known: Vec<_> = names
        .filter_map(|x| Some((x.name.as_str().rsplit_once('.').filter(|it| !it.0.is_empty())?, x.name)))
        .collect();
    if known.is_empty() {
        return;
    }
    program.walk_mut(&mut |part| {
        if let PartMut::Expr(e) = part
            && let ExprKind::Field(class, m) | ExprKind::Call(class, m, _) = &*e.kind
            && let ExprKind::Var(name) = *class.kind
            && let Some(&(_, x)) = known.iter().find(|it| it.0 == (name.as_str(), m.name.as_str()))
        {
            let member = ExprKind::Var(x).at(class.span.to(m.span));
            *e.kind = match &mut *e.kind {
                ExprKind::Call(_, _, args) => ExprKind::Apply(member, std::mem::take(args)),
                _ => ExprKind::Var(x),
            };
        }
    });
}

pub(super) fn split(members: Vec<Member>) -> (Vec<Field>, Vec<Function>) {
    let (mut fields, mut methods) = (Vec::new(), Vec::new());
    for member in members {
        match member {
            Member::Field(field) => fields.push(field),
            Member::Method(method) => methods.push(method),
        }
    }
    (fields, methods)
}

/// A method called `constructor` that has no result type is the constructor.
pub(super) fn class(name: Ident, members: Vec<Member>) -> Result<Class, Diagnostic> {
    let (fields, methods) = split(members);
    let (mut constructors, methods): (Vec<_>, _) = methods
        .into_iter()
        .partition(|m| m.name.name == "constructor" && m.result.is_none() && m.body.is_some());
    if let Some(second) = constructors.get(1) {
        return Err(Diagnostic::new(second.name.span, format!("{} has two constructors", name.name)));
    }
    Ok(Class { constructor: constructors.pop(), ..Class::new(name, fields, methods) })
}

/// `class` with its supertypes, each with its type arguments if it has any.
pub(super) fn inheriting(
    mut class: Class,
    extends: Option<Supertype>,
    implements: Option<Vec<Supertype>>,
) -> Box<Class> {
    let mut name = |(name, arguments): Supertype| {
        class
            .applied
            .extend(arguments.map(|types| Type::new(TypeKind::Applied(name.name, types), name.span)));
        name
    };
    (class.extends, class.implements) =
        (extends.map(&mut name), implements.into_iter().flatten().map(name).collect());
    Box::new(class)
}

type Supertype = (Ident, Option<Vec<Type>>);

/// The statements, which arrive last first. One without a `;` after it is no block.
pub(super) fn sequence((mut statements, closed): (Vec<Expr>, bool), span: Span) -> Expr {
    statements.reverse();
    match statements.pop() {
        Some(only) if statements.is_empty() && !closed && !matches!(*only.kind, ExprKind::Declare(..)) => {
            only
        }
        last => ExprKind::Block(statements.into_iter().chain(last).collect()).at(span),
    }
}

/// The operator that the grammar has recognised, in `a + b` or `a += b`.
pub(super) fn operator(symbol: &str) -> Op {
    Op::infix(symbol).expect("the grammar lists only infix operators")
}

/// `-e`, which is a literal if e is.
pub(super) fn negate(e: Expr) -> ExprKind {
    match *e.kind {
        ExprKind::Literal(Literal::Int(n @ 0..)) => ExprKind::Literal(Literal::Int(-n)),
        ExprKind::Literal(Literal::Float(x)) if x.0.is_sign_positive() => {
            ExprKind::Literal(Literal::float(-x.0))
        }
        _ => ExprKind::Op(Op::Neg, vec![e]),
    }
}

/// `(t)`.
pub(super) fn parenthesised(mut types: Vec<Type>, span: Span) -> Result<Type, Diagnostic> {
    let only = types.pop().filter(|_| types.is_empty());
    only.ok_or_else(|| Diagnostic::new(span, "expected `->` and a result type after these parameter types"))
}
