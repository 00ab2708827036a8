//! Deep Typed Racket. It differs from [`Racket`](crate::Racket) by the departures below.

use kafka_core::{Expr, Program};
use kafka_sources::syntax::Strength;
use kafka_sources::typed::{self as source, ExprKind, Way};
use kafka_sources::{Convertibility, Inconvertible, Relations, SubtypeOrAny};

use super::{CASTS, INFERENCE, MODULES, TOP, TRUTHY, contracts, has_modules, modular};
use crate::departure::{Without, departs};
use crate::{Departure, Semantics, Translator};

const HIDDEN: Departure =
    Departure::new("hidden-method", "a contract hides the methods and the fields that its type lacks");
const OPAQUE: Departure =
    Departure::new("opaque-any", "a function or a vector that crosses as `Any` is opaque");
const STATIC: Departure =
    Departure::new("static-guard", "a contract guards by the static type, and not by the class");
const DEPARTURES: &[Departure] = &[CASTS, TRUTHY, HIDDEN, OPAQUE, INFERENCE, TOP, MODULES, STATIC];

/// A contract, made from the static type, at each import and each `cast`.
#[derive(Clone, Debug, Default)]
pub struct Deep(Without);

modular!(Deep, SubtypeOrAny, {
    fn name(&self) -> &'static str {
        "deep"
    }

    fn title(&self) -> &'static str {
        "Deep Racket"
    }

    departs!(STATIC);

    /// Without modules, each conversion that is no upcast is a boundary: `[e]t = <in: t> <out: s> [e]`.
    fn convert(&self, tr: &mut Translator<'_>, e: &source::Expr, t: source::Type) -> Expr {
        let (core, party, span) = (tr.expr(e), "the untyped side".into(), e.value_span());
        if has_modules(tr.program()) || tr.is_subtype(e.ty, t) {
            return core;
        }
        contracts::apply(
            tr.program(),
            Way::In,
            t,
            party,
            contracts::apply(tr.program(), Way::Out, e.ty, party, core, span),
            span,
        )
    }

    fn expr(&self, tr: &mut Translator<'_>, e: &source::Expr) -> Expr {
        match &*e.kind {
            ExprKind::Call(receiver, m, at, args) if !has_modules(tr.program()) => {
                let args = args.iter().zip(at.params()).map(|(arg, &t)| tr.convert(arg, t)).collect();
                Expr::new(kafka_core::ExprKind::DynCall(tr.expr(receiver), *m, args), e.span)
            }
            _ => super::expr(tr, e, Strength::Deep),
        }
    }

    fn program(&self, tr: &mut Translator<'_>, core: Program) -> Program {
        contracts::define(tr.program(), core, self.0.has(HIDDEN), self.0.has(OPAQUE))
    }
});
