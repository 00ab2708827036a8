//! tsc's assignability, and JavaScript's calls.

use std::collections::{BTreeSet, HashSet};

use kafka_core::{Base, Class, Expr, ExprKind, Method, Name, Program, Signature, Span};
use kafka_driver::Document;
use kafka_sources::syntax::{self, PartMut, TypeKind};
use kafka_sources::typed::{self as source, Type};
use kafka_sources::{Convertibility, Inconvertible, Relations, SubtypeOrAny};

use super::Difference;
use crate::typed::Typed;

/// `s <: t`, or either is ★, with these rules of subtyping changed.
pub(super) struct Assignability<'a>(pub &'a [Difference]);

/// Whether two classes are related, as far as is known.
type Assumed<'a> = &'a mut dyn FnMut(Name, Name) -> bool;

impl Assignability<'_> {
    fn has(&self, change: Difference) -> bool {
        self.0.contains(&change)
    }

    fn types(&self, program: &source::Program, s: Type, t: Type, assumed: Assumed<'_>) -> bool {
        match (s, t) {
            _ if s == t => true,
            (Type::Any, _) | (_, Type::Any) => self.has(Difference::AnyInSignature),
            (Type::Class(c), Type::Class(d)) => assumed(c, d),
            (Type::Base(base), Type::Class(d)) if base != Base::Void => {
                self.has(Difference::PrimitiveAsObject)
                    && program.classes.get(d).is_some_and(|d| d.methods.is_empty())
            }
            _ => false,
        }
    }

    /// The premises of `c <: d`.
    fn classes(&self, program: &source::Program, (c, d): (Name, Name), assumed: Assumed<'_>) -> bool {
        let (Some(c), Some(d)) = (program.classes.get(c), program.classes.get(d)) else { return false };
        let mut related = |s, t| self.types(program, s, t, assumed);
        d.methods.iter().all(|wanted| {
            c.methods.iter().filter(|own| own.name == wanted.name).any(|own| {
                let (t, u) = (&own.signature, &wanted.signature);
                let mut params = t.params().iter().zip(u.params());
                (own.arity() == wanted.arity() || own.arity() < wanted.arity() && self.has(Difference::Arity))
                    && params.all(|(&t1, &u1)| {
                        related(u1, t1) || self.has(Difference::Bivariance) && related(t1, u1)
                    })
                    && related(t.result(), u.result())
            })
        })
    }

    /// The greatest relation. A bivariant premise is a choice, so one false pair does not end the search: every
    /// pair that is met is assumed, and those whose premises fail are struck out until none does.
    fn holds(&self, program: &source::Program, s: Type, t: Type) -> bool {
        let mut refuted = HashSet::new();
        loop {
            let (mut seen, mut pending, known) = (HashSet::new(), Vec::new(), refuted.len());
            let mut meet = |pair, refuted: &HashSet<_>, pending: &mut Vec<_>| {
                let open = !refuted.contains(&pair);
                pending.extend((open && seen.insert(pair)).then_some(pair));
                open
            };
            if !self.types(program, s, t, &mut |c, d| meet((c, d), &refuted, &mut pending)) {
                return false;
            }
            while let Some(pair) = pending.pop() {
                if !self.classes(program, pair, &mut |c, d| meet((c, d), &refuted, &mut pending)) {
                    refuted.insert(pair);
                }
            }
            if refuted.len() == known {
                return true;
            }
        }
    }
}

impl Convertibility for Assignability<'_> {
    fn converts(&self, relations: &mut Relations<'_>, s: Type, t: Type) -> Result<(), Inconvertible> {
        if s == Type::Any || t == Type::Any || self.holds(relations.program(), s, t) {
            Ok(())
        } else {
            Err(Inconvertible::Because("the first type is not assignable to the second".to_owned()))
        }
    }
}

/// Whether the program has no types as it is, and is accepted once every operand and condition is cast to ★.
pub(super) fn only_operands_are_wrong(document: &Document) -> bool {
    let Ok((parsed, checked)) = document.source() else { return false };
    if Typed::new(checked, &SubtypeOrAny).is_ok() {
        return false;
    }
    let forget = |e: &mut syntax::Expr| {
        let (span, any) = (e.span, syntax::Type::new(TypeKind::Any, e.span));
        let operand = std::mem::replace(e, syntax::Expr::void(span));
        *e = syntax::Expr::new(syntax::ExprKind::As(operand, any), span);
    };
    let mut program = parsed.program.clone();
    program.walk_mut(&mut |part| {
        use syntax::ExprKind::{And, If, Op, Or, Update, While};
        let PartMut::Expr(e) = part else { return };
        match &mut *e.kind {
            Op(_, operands) => operands.iter_mut().for_each(forget),
            And(left, right) | Or(left, right) => [left, right].into_iter().for_each(forget),
            If(operand, ..) | While { test: operand, .. } | Update(_, _, operand) => forget(operand),
            _ => {}
        }
    });
    kafka_sources::check(&program).is_ok_and(|checked| checked.accept(&SubtypeOrAny).is_ok())
}

/// An untyped program in which each method also takes every other number of arguments that it is called with.
/// It drops those that are too many, and has void for those that are missing.
pub(super) fn with_every_arity(program: &Program) -> Program {
    let bodies = program.classes.iter().flat_map(|class| class.methods.iter().chain(&class.private));
    let mut pending: Vec<_> = bodies.map(|m| &m.body).chain([&program.main]).collect();
    let mut calls = BTreeSet::new();
    while let Some(e) = pending.pop() {
        if let ExprKind::DynCall(_, m, args) = e.kind() {
            calls.insert((*m, args.len()));
        }
        pending.extend(e.parts());
    }
    let classes = program.classes.iter().map(|class| {
        let others = class.methods.iter().flat_map(|m| {
            let arities = calls.range((m.name, 0)..=(m.name, usize::MAX)).map(|call| call.1);
            arities.filter(|&arity| class.method(m.name, arity).is_none()).map(|arity| adapter(m, arity))
        });
        let mut adapted = Class::clone(class);
        adapted.methods.extend(others);
        adapted
    });
    Program::new(classes.collect(), program.main.clone())
}

fn adapter(m: &Method, arity: usize) -> Method {
    let params: Vec<_> = (0..arity).map(|index| (Name::from(format!("x{index}")), Span::NONE)).collect();
    let args =
        (0..m.arity()).map(|index| params.get(index).map_or_else(Expr::void, |x| ExprKind::Var(x.0).into()));
    let body = ExprKind::DynCall(ExprKind::This.into(), m.name, args.collect());
    Method::new(m.name, params, Signature::untyped(arity), body.into())
}
