//! Faults in the treatment of unions, floats and exceptions.

use kafka_core::{Base, CastKind, ExprKind, Op};
use kafka_sources::typed::{ExprKind as Source, Type};
use kafka_translations::{Racket, Thorn};

use super::plant;
use crate::Mutant;
use crate::properties::wide::{erasure, soundness, typed_is_free};
use crate::variant::Variant;

pub fn all() -> Vec<Mutant> {
    vec![
        plant(
            "union-unchecked",
            "a value becomes one of a union without a cast",
            soundness(),
            Variant::of(Racket).convert(|tr, e, t| matches!(t, Type::Union(_)).then(|| tr.expr(e))),
        ),
        plant(
            "union-member-cast",
            "a member becomes one of its union by a cast",
            typed_is_free(),
            Variant::of(Thorn).convert(|tr, e, t| {
                (t != e.ty && matches!(t, Type::Union(_))).then(|| tr.cast(CastKind::Structural, e, t))
            }),
        ),
        plant(
            "narrowing-dropped",
            "a tested value keeps the type of its union",
            soundness(),
            Variant::of(Thorn)
                .expr(|tr, e| if let Source::Narrow(inner) = &*e.kind { Some(tr.expr(inner)) } else { None }),
        ),
        plant(
            "narrowing-wraps",
            "a tested value is cast as if it came from untyped code",
            typed_is_free(),
            Variant::of(Racket).expr(|tr, e| {
                if let Source::Narrow(inner) = &*e.kind {
                    Some(tr.cast(CastKind::Behavioral, inner, e.ty))
                } else {
                    None
                }
            }),
        ),
        plant(
            "int-is-float",
            "a test for a float looks for an int",
            erasure(),
            Variant::of(Racket).expr(|tr, e| match &*e.kind {
                Source::Op(Op::Is(Base::Float), operands) => {
                    Some(ExprKind::Op(Op::Is(Base::Int), vec![tr.expr(&operands[0])]).into())
                }
                _ => None,
            }),
        ),
        plant(
            "handler-dropped",
            "`try` catches nothing",
            erasure(),
            Variant::of(Racket)
                .expr(|tr, e| if let Source::Try(body, ..) = &*e.kind { Some(tr.expr(body)) } else { None }),
        ),
    ]
}
