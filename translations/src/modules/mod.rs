//! Typed Racket as it ships. Types are erased, and each module enforces its own by its strength: Deep by contracts
//! at its boundary, Shallow by checks in its own code. The checker has found where values cross.

mod contracts;
mod deep;
mod shallow;

pub use deep::Deep;
use kafka_core::{Base, ElementOp, Expr, ExprKind, Literal, Method, Op, Span};
use kafka_sources::syntax::{Module, Strength};
use kafka_sources::typed::{self as source, ExprKind as Source, Kind, Type, Way};
use kafka_sources::{Discipline, Inconvertible, Relations};
pub use shallow::Shallow;

use crate::departure::Without;
use crate::erased::{self, any};
use crate::translator::{STRUCTURAL, check};
use crate::{Departure, Translator};

const CASTS: Departure =
    Departure::new("any-cast", "`cast` takes any two types, and can fail only when it runs");
const TOP: Departure =
    Departure::new("any-is-top", "`Any` is above every type, and must be cast before it is used");
const TRUTHY: Departure = Departure::new("truthiness", "every value but `#f` is true");
const INFERENCE: Departure = Departure::new("inference", "it infers the types of variables and results");
const MODULES: Departure = Departure {
    is_basic: true,
    ..Departure::new("modules", "each module has checks of its own, and untyped code has none")
};

fn discipline(without: &Without, strength: Strength) -> Option<Discipline> {
    let mut it = Discipline::default();
    (it.erased, it.checker, it.modules) = (true, "racket", Some(strength));
    (it.any_is_top, it.truthy) = (without.has(TOP), without.has(TRUTHY));
    [it.infers_variables, it.infers_results, it.contextual] = [without.has(INFERENCE); 3];
    it.operator = Some(erased::negation);
    without.has(MODULES).then_some(it)
}

fn has_modules(program: &source::Program) -> bool {
    !program.modules.is_empty()
}

/// Whether the code at `span` is Shallow. In a program without modules, all code is as `strength` says.
fn is_shallow(tr: &Translator<'_>, span: Span, strength: Strength) -> bool {
    let modules = &tr.program().modules;
    Some(Strength::Shallow)
        == if modules.is_empty() { Some(strength) } else { Module::at(modules, span).map(|it| it.strength) }
}

/// `<any> <t> e`. Every method is untyped, so that checks a tag or some names.
fn shaped(t: Type, e: Expr) -> Expr {
    if t.erased() == kafka_core::Type::Any { e } else { any(check(STRUCTURAL, t.erased(), e)) }
}

/// A crossing gets its contract, and Shallow code checks the shape of whatever it takes from elsewhere.
fn expr(tr: &mut Translator<'_>, e: &source::Expr, strength: Strength) -> Expr {
    let is_scope = |t: Type| t.class().is_some_and(|class| tr.program().kind(class) == Kind::Scope);
    match &*e.kind {
        Source::Cross(Way::Out, party, inner) => {
            contracts::apply(tr.program(), Way::Out, inner.ty, *party, tr.expr(inner), e.span)
        }
        Source::Cross(Way::In, party, inner) => {
            contracts::apply(tr.program(), Way::In, e.ty, *party, tr.expr(inner), e.span)
        }
        Source::Cross(Way::Flat, party, inner) => erased::bind("import", tr.expr(inner), |value| {
            ExprKind::Seq(contracts::apply(tr.program(), Way::In, e.ty, *party, value.clone(), e.span), value)
                .into()
        }),
        Source::Cross(_, _, inner) => shaped(e.ty, tr.expr(inner)),
        _ if !is_shallow(tr, e.span, strength) => erased::expr(tr, e),
        // A variable has been checked when it was set.
        Source::Call(receiver, m, ..) if is_scope(receiver.ty) && m.as_str().starts_with('.') => {
            erased::expr(tr, e)
        }
        Source::Call(..)
        | Source::PrivateCall(..)
        | Source::Read(_)
        | Source::Write(..)
        | Source::Elements(ElementOp::Get | ElementOp::Pop, ..) => shaped(e.ty, erased::expr(tr, e)),
        // A `send` is checked at the type that its context wants, which for printing is `Any`.
        Source::Op(op @ Op::Show(_), operands)
            if let [send] = &operands[..]
                && is_send(tr.program(), send) =>
        {
            any(Expr::new(ExprKind::Op(op.clone(), vec![erased::expr(tr, send)]), e.span))
        }
        _ => erased::expr(tr, e),
    }
}

fn is_send(program: &source::Program, e: &source::Expr) -> bool {
    let Source::Call(receiver, m, ..) = &*e.kind else { return false };
    let is_object = |class| matches!(program.kind(class), Kind::Class | Kind::Interface | Kind::Literal);
    let is_other = !matches!(*receiver.kind, Source::This) && !m.as_str().starts_with('.');
    has_modules(program) && is_other && receiver.ty.class().is_some_and(is_object)
}

fn condition(tr: &mut Translator<'_>, e: &source::Expr) -> Expr {
    if !has_modules(tr.program()) {
        return tr.base(e, Base::Bool);
    }
    erased::condition(tr, e, |_| erased::literal(Literal::Bool(true)))
}

/// A Shallow function checks its arguments. A constructor's are checked when their fields are read.
fn method(tr: &mut Translator<'_>, m: &source::Method, strength: Strength) -> Vec<Method> {
    let mut core = tr.usual_method(m);
    if is_shallow(tr, m.span, strength) {
        let params =
            m.params.iter().zip(m.signature.params()).filter(|(_, t)| t.erased() != kafka_core::Type::Any);
        let checks =
            params.map(|(&(x, span), t)| check(STRUCTURAL, t.erased(), Expr::new(ExprKind::Var(x), span)));
        core.body = checks.rev().fold(core.body, |rest, x| ExprKind::Seq(x, rest).into());
    }
    vec![core]
}

/// An untyped class says so, for the contracts that hide only typed methods.
fn class(tr: &mut Translator<'_>, class: &source::Class) -> Vec<kafka_core::Class> {
    let (mut core, modules) = (tr.usual_class(class), &tr.program().modules);
    let place = class.methods.iter().fold(class.span, |span, m| span.or(m.span));
    if Module::at(modules, place).is_some_and(|module| module.strength != Strength::Deep) {
        core.private.push(contracts::marker(contracts::UNTYPED));
    }
    vec![core]
}

/// Between modules, ★ is only what our checker could not infer, so it matches at any depth.
fn converts(
    relations: &mut Relations<'_>,
    s: Type,
    t: Type,
    model: &dyn kafka_sources::Convertibility,
) -> Result<(), Inconvertible> {
    if has_modules(relations.program()) {
        relations.consistent(s, t)
    } else {
        model.converts(relations, s, t)
    }
}

/// The methods that Deep and Shallow share, for a `Self(Without)` of this strength whose model has this relation.
macro_rules! modular {
    ($it:ident, $model:expr, { $($own:tt)* }) => {
        impl Semantics for $it {
            $($own)*

            crate::erased::erases!();

            fn discipline(&self) -> Option<kafka_sources::Discipline> {
                super::discipline(&self.0, Strength::$it)
            }

            fn condition(&self, tr: &mut Translator<'_>, e: &source::Expr) -> Expr {
                super::condition(tr, e)
            }

            fn method(&self, tr: &mut Translator<'_>, m: &source::Method) -> Vec<kafka_core::Method> {
                super::method(tr, m, Strength::$it)
            }

            fn class(&self, tr: &mut Translator<'_>, class: &source::Class) -> Vec<kafka_core::Class> {
                super::class(tr, class)
            }

            fn rules(&self) -> kafka_core::Rules {
                super::contracts::rules()
            }
        }

        impl Convertibility for $it {
            fn converts(&self, relations: &mut Relations<'_>, s: source::Type, t: source::Type) -> Result<(), Inconvertible> {
                super::converts(relations, s, t, &$model)
            }

            fn asserts(&self, relations: &mut Relations<'_>, s: source::Type, t: source::Type) -> Result<(), Inconvertible> {
                if self.0.has(CASTS) { Ok(()) } else { $model.asserts(relations, s, t) }
            }
        }
    };
}

use modular;
