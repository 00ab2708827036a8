//! Shallow Typed Racket. It differs from [`Transient`](crate::Transient) by the departures below.

use kafka_core::{Expr, ExprKind, Program};
use kafka_sources::syntax::Strength;
use kafka_sources::typed::{self as source, ExprKind as Source};
use kafka_sources::{Consistent, Convertibility, Inconvertible, Relations};

use super::{CASTS, INFERENCE, MODULES, TOP, TRUTHY, contracts, has_modules, modular, shaped};
use crate::departure::{Without, departs};
use crate::erased::any;
use crate::{Departure, Semantics, Translator};

const ARGUMENTS: Departure =
    Departure::new("checked-argument", "an argument is checked at the call, and not only in the callee");
const FIELDS: Departure =
    Departure::new("checked-field", "a field is checked when it is first set, and not only when it is read");
const DEPARTURES: &[Departure] = &[CASTS, TRUTHY, ARGUMENTS, FIELDS, INFERENCE, TOP, MODULES];

/// A check of the shape at each import, `cast`, parameter and use, in typed code alone.
#[derive(Clone, Debug, Default)]
pub struct Shallow(Without);

modular!(Shallow, Consistent, {
    fn name(&self) -> &'static str {
        "shallow"
    }

    fn title(&self) -> &'static str {
        "Shallow Racket"
    }

    departs!();

    /// Without modules, each conversion that is no upcast is a `cast`.
    fn convert(&self, tr: &mut Translator<'_>, e: &source::Expr, t: source::Type) -> Expr {
        if has_modules(tr.program()) || tr.is_subtype(e.ty, t) { tr.expr(e) } else { shaped(t, tr.expr(e)) }
    }

    /// That goes for arguments too, which Transient converts to ★.
    fn expr(&self, tr: &mut Translator<'_>, e: &source::Expr) -> Expr {
        let program = tr.program();
        let mut each = |args: &[source::Expr], at: &source::Signature| -> Vec<Expr> {
            let wanted = |&t| if self.0.has(ARGUMENTS) { t } else { source::Type::Any };
            args.iter().zip(at.params().iter().map(wanted)).map(|(arg, t)| tr.convert(arg, t)).collect()
        };
        match &*e.kind {
            Source::New(class, args) if !self.0.has(FIELDS) => any(Expr::new(
                ExprKind::New(*class, args.iter().map(|(arg, _)| tr.expr(arg)).collect()),
                e.span,
            )),
            Source::Call(receiver, m, at, args) if !has_modules(program) => {
                let args = each(args, at);
                shaped(e.ty, Expr::new(ExprKind::DynCall(tr.expr(receiver), *m, args), e.span))
            }
            _ => super::expr(tr, e, Strength::Shallow),
        }
    }

    fn program(&self, tr: &mut Translator<'_>, core: Program) -> Program {
        contracts::define(tr.program(), core, true, true)
    }
});
