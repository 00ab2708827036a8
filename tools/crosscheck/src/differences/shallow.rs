//! Shallow Racket's checks: Transient's, and a `cast` at each of the conversions that Transient puts off.

use kafka_core::{Cast, CastKind, Expr, ExprKind, Method, Origin, Signature};
use kafka_sources::Convertibility;
use kafka_sources::typed::{self as source, ExprKind as Source};
use kafka_translations::{Semantics, Transient, Translator};

use super::Difference;

/// Transient, with these rules changed.
pub(super) struct Eager<'a>(pub &'a [Difference]);

impl Semantics for Eager<'_> {
    fn name(&self) -> &'static str {
        "shallow"
    }

    fn convertibility(&self) -> &dyn Convertibility {
        Transient.convertibility()
    }

    fn stored(&self, t: source::Type) -> source::Type {
        Transient.stored(t)
    }

    fn convert(&self, tr: &mut Translator<'_>, e: &source::Expr, t: source::Type) -> Expr {
        Transient.convert(tr, e, t)
    }

    fn method(&self, tr: &mut Translator<'_>, m: &source::Method) -> Vec<Method> {
        Transient.method(tr, m)
    }

    /// ```text
    /// [new C(e..)] = new C([e]t..)                   instead of [e]★
    /// [e1.m(e2)] = <t2> [e1].m:any->any([e2]t1)      instead of [e2]★
    /// ```
    fn expr(&self, tr: &mut Translator<'_>, e: &source::Expr) -> Expr {
        let (fields, arguments) =
            (self.0.contains(&Difference::CheckedField), self.0.contains(&Difference::CheckedArgument));
        let convert = |tr: &mut Translator<'_>, args: &[source::Expr], at: &source::Signature| {
            args.iter().zip(at.params()).map(|(arg, &t)| tr.convert(arg, t)).collect()
        };
        let kind = match &*e.kind {
            Source::New(class, args) if fields => {
                ExprKind::New(*class, args.iter().map(|(arg, t)| tr.convert(arg, *t)).collect())
            }
            Source::Call(receiver, m, at, args) if arguments => {
                ExprKind::Call(tr.expr(receiver), *m, Signature::untyped(args.len()), convert(tr, args, at))
            }
            Source::PrivateCall(receiver, m, at, args) if arguments => {
                ExprKind::PrivateCall(tr.expr(receiver), *m, convert(tr, args, at))
            }
            _ => return Transient.expr(tr, e),
        };
        Expr::new(kind, e.span).cast(Cast::new(CastKind::Structural, e.ty.erased(), Origin::Check))
    }
}
