//! Faulty translations and convertibility relations, in the paper's fragment.

use kafka_core::{Cast, CastKind, Expr, ExprKind, Origin, Owner, Type};
use kafka_sources::typed::{self as source, ExprKind as Source};
use kafka_sources::{Relations, SubtypeOrAny, WithLikeTypes};
use kafka_translations::{Guarded, Racket, Thorn, Transient, TypeScript};

use super::plant;
use crate::Mutant;
use crate::properties::relations::{erasure, transient_guarantee, transient_runs, transparency};
use crate::properties::soundness::{source as soundness, translation};
use crate::variant::{Variant, map_casts};

pub fn misprints() -> Vec<Mutant> {
    vec![
        plant(
            "misprint-body-unconverted",
            "Fig. 16: a method's body is not converted to its result type",
            soundness(),
            Variant::of(Racket).methods(|tr, m, core| core[0].body = tr.expr(&m.body)),
        ),
        plant(
            "misprint-typed-body",
            "Fig. 19: a body of class type is left inside an untyped method",
            soundness(),
            Variant::of(Transient)
                .methods(|tr, m, core| core[0].body = tr.convert(&m.body, m.signature.result())),
        ),
        plant(
            "misprint-like-result",
            "Fig. 15: the result of a call on a like receiver stays at any",
            soundness(),
            Variant::of(Thorn).expr(|tr, e| match &*e.kind {
                Source::Call(receiver, m, _, args) if matches!(receiver.ty, source::Type::Like(_)) => {
                    Some(ExprKind::DynCall(tr.expr(receiver), *m, tr.untyped(args)).into())
                }
                _ => None,
            }),
        ),
        plant(
            "misprint-backwards-test",
            "Figs. 16 and 19: a conversion tests subtyping backwards",
            soundness(),
            Variant::of(Racket).convert(|tr, e, t| {
                Some(if tr.is_subtype(t, e.ty) { tr.expr(e) } else { tr.cast(CastKind::Behavioral, e, t) })
            }),
        ),
    ]
}

pub fn all() -> Vec<Mutant> {
    vec![
        plant(
            "typescript-this-uncast",
            "TypeScript leaves `this` at its class",
            translation(),
            Variant::of(TypeScript).expr(|tr, e| matches!(*e.kind, Source::This).then(|| tr.usual(e))),
        ),
        plant(
            "thorn-missing-overload",
            "Thorn gives a typed method no untyped twin",
            transparency(),
            Variant::of(Thorn).methods(|_, _, core| core.truncate(1)),
        ),
        plant(
            "thorn-twin-unchecked",
            "Thorn's untyped twin does not check its argument",
            soundness(),
            Variant::of(Thorn).methods(|_, _, core| {
                let unchecked = |cast: Cast, e: Expr| if cast.target == Type::Any { e.cast(cast) } else { e };
                core.iter_mut().skip(1).for_each(|twin| twin.body = map_casts(&twin.body, &unchecked));
            }),
        ),
        plant(
            "thorn-source-subtyping",
            "Thorn drops the cast on an upcast that holds only through like types",
            soundness(),
            Variant::of(Thorn).convert(|tr, e, t| {
                (matches!(t, source::Type::Class(_)) && tr.is_subtype(e.ty, t)).then(|| tr.expr(e))
            }),
        ),
        plant(
            "racket-write-unconverted",
            "Typed Racket stores a value in a field without converting it",
            soundness(),
            Variant::of(Racket).expr(|tr, e| match &*e.kind {
                Source::Write(f, value) => Some(ExprKind::Write(Owner::This, *f, tr.expr(value)).into()),
                _ => None,
            }),
        ),
        plant(
            "racket-write-lost",
            "Typed Racket computes the value of a write and does not store it",
            erasure(),
            Variant::of(Racket).expr(|tr, e| match &*e.kind {
                Source::Write(_, value) => Some(tr.convert(value, e.ty)),
                _ => None,
            }),
        ),
        plant(
            "racket-bare-at-any",
            "Typed Racket lets an object into untyped code without a wrapper",
            transparency(),
            Variant::of(Racket)
                .convert(|tr, e, t| (t == source::Type::Any).then(|| tr.cast(CastKind::Structural, e, t))),
        ),
        plant(
            "racket-like-types",
            "Typed Racket accepts like types, which its translation does not know",
            soundness(),
            Variant::of(Racket).relation(&WithLikeTypes),
        ),
        plant(
            "transient-read-unchecked",
            "Transient does not check what it reads from a field",
            soundness(),
            Variant::of(Transient).expr(|tr, e| matches!(*e.kind, Source::Read(_)).then(|| tr.usual(e))),
        ),
        plant(
            "transient-wrong-check",
            "Transient also checks an argument against the result type",
            transient_runs(),
            Variant::of(Transient).methods(|_, m, core| {
                let check = Cast::new(CastKind::Structural, m.signature.result().erased(), Origin::Check);
                for &(x, _) in &m.params {
                    core[0].body =
                        ExprKind::Seq(Expr::from(ExprKind::Var(x)).cast(check), core[0].body.clone()).into();
                }
            }),
        ),
        plant(
            "transient-shallow-any",
            "Transient relates any to other types only at the top",
            transient_guarantee(),
            Variant::of(Transient).relation(&SubtypeOrAny),
        ),
        plant(
            "guarded-consistent-is-free",
            "guarded drops the cast between classes that are only consistent",
            soundness(),
            Variant::of(Guarded).convert(|tr, e, t| {
                let classes = e.ty.class().and(t.class()).is_some();
                (classes && Relations::new(tr.program()).consistent(e.ty, t).is_ok()).then(|| tr.expr(e))
            }),
        ),
    ]
}
