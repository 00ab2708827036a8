//! Rewrites a program into the forms that the printer spells, and finds the function values that are lambdas.

use std::ptr;
use std::sync::Arc;

use kafka_core::{Literal, Op, grow};
use kafka_sources::front::build::acts;
use kafka_sources::syntax::{
    Class, Expr, ExprKind, Field, Function, Ident, Param, Part, PartMut, Program, TypeKind,
};
use rustc_hash::FxHashSet;

/// `program` without type literals and updates, and with every printed value shown in some style.
pub fn prepare(mut program: Program) -> Program {
    name_type_literals(&mut program);
    program.walk_mut(&mut |part| {
        let PartMut::Expr(e) = part else { return };
        match &mut *e.kind {
            ExprKind::Print(values) | ExprKind::Op(Op::Write, values) => values.iter_mut().for_each(show),
            ExprKind::Update(place, op, value) => *e = update(take(place), op.clone(), take(value)),
            _ => {}
        }
    });
    program
}

fn take(e: &mut Expr) -> Expr {
    std::mem::replace(e, Expr::void(e.span))
}

fn show(e: &mut Expr) {
    if !matches!(
        *e.kind,
        ExprKind::Op(Op::Show(_), _) | ExprKind::Literal(Literal::String(_) | Literal::Int(_))
    ) {
        let span = e.span;
        *e = ExprKind::Op(Op::Show(Arc::default()), vec![take(e)]).at(span);
    }
}

/// `place = place op value`, with the parts of the place in variables if evaluating them twice would show.
fn update(mut place: Expr, op: Op, value: Expr) -> Expr {
    let (span, mut statements) = (place.span.to(value.span), Vec::new());
    if acts(&place) {
        let mut names = ["the target", "the index"].into_iter();
        place.parts_mut(&mut |part| {
            let (PartMut::Expr(e), Some(name)) = (part, names.next()) else { return };
            let part = std::mem::replace(e, ExprKind::Var(name.into()).at(e.span));
            let x = Param::new(Ident::new(name, span), None);
            statements.push(ExprKind::Declare(x, Some(part)).at(span));
        });
    }
    let result = ExprKind::Op(op, vec![place.clone(), value]).at(span);
    statements.push(ExprKind::Assign(place, result).at(span));
    ExprKind::Block(statements).at(span)
}

/// Makes an interface of each type literal.
fn name_type_literals(program: &mut Program) {
    let interface = |name: Ident, fields: &mut Vec<Field>, methods: &mut Vec<Function>| {
        let mut class = Class::new(name, std::mem::take(fields), std::mem::take(methods));
        class.interface = true;
        class
    };
    program.name_type_literals(true);
    program.aliases.retain_mut(|alias| {
        let TypeKind::Object(fields, methods) = &mut *alias.ty.kind else { return true };
        program.classes.push(interface(alias.name, fields, methods));
        false
    });
}

/// What a function's body gives, if that is all it does.
pub fn sole_value(mut body: &Expr) -> &Expr {
    loop {
        body = match &*body.kind {
            ExprKind::Return(e) => e,
            ExprKind::Block(statements) => match statements.as_slice() {
                [e] => e,
                [e, ..] if matches!(*e.kind, ExprKind::Return(_)) && statements.len() == 2 => {
                    match *statements[1].kind {
                        ExprKind::Literal(_) => e,
                        _ => return body,
                    }
                }
                _ => return body,
            },
            _ => return body,
        };
    }
}

/// The function values without annotations, whose bodies need no statement and bind no variable.
pub fn lambdas(program: &Program) -> FxHashSet<*const Function> {
    fn is_plain(e: &Expr, found: &mut FxHashSet<*const Function>) -> bool {
        use ExprKind::{Assign, Break, Continue, Declare, ForEach, Object, Return, While};
        if let ExprKind::Function(function) = &*e.kind {
            let plain = function.body.as_ref().is_some_and(|body| grow(|| is_plain(sole_value(body), found)))
                && function.result.is_none()
                && function.params.iter().all(|param| param.ty.is_none());
            found.extend(plain.then_some(ptr::from_ref(function)));
            return plain;
        }
        let mut plain = !matches!(
            *e.kind,
            Assign(..) | Declare(..) | While { .. } | ForEach(..) | Return(_) | Break | Continue | Object(..)
        );
        e.parts(&mut |part| {
            if let Part::Expr(e) = part {
                plain &= grow(|| is_plain(e, found));
            }
        });
        plain
    }
    let mut found = FxHashSet::default();
    program.parts(&mut |part| {
        if let Part::Expr(e) = part {
            is_plain(e, &mut found);
        }
    });
    found
}
