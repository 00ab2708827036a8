//! Faults in the rules for base values and control, and in the treatment of what is lowered.

use kafka_core::{Exit, Expr, ExprKind, Op, OpType, Reason, Type};
use kafka_sources::typed::{self as source, ExprKind as Source};
use kafka_translations::{Racket, Thorn, Transient, Translator, TypeScript};

use super::casts::{despite, guards, wrappers};
use super::plant;
use crate::Mutant;
use crate::properties::casts;
use crate::properties::relations::{erasure, transparency};
use crate::properties::soundness::source as soundness;
use crate::variant::Variant;

pub fn all() -> Vec<Mutant> {
    let mut all = rules();
    all.extend(lowering());
    all
}

fn rules() -> Vec<Mutant> {
    vec![
        plant(
            "operator-unchecked",
            "an operator on any does not check tags",
            soundness(),
            Variant::of(Racket).expr(|tr, e| match &*e.kind {
                Source::Op(op, operands) if matches!(op.ty(), OpType::Base(_)) => {
                    Some(ExprKind::Op(op.clone(), plain(tr, operands)).into())
                }
                _ => None,
            }),
        ),
        plant(
            "division-rounds",
            "a typed division that is not whole is rounded",
            erasure(),
            Variant::of(Racket).expr(|tr, e| match &*e.kind {
                Source::Op(Op::Div, operands) if e.ty != source::Type::Any => {
                    Some(ExprKind::Op(Op::Quotient, plain(tr, operands)).into())
                }
                _ => None,
            }),
        ),
        plant(
            "condition-unchecked",
            "a condition of type any is not checked",
            soundness(),
            Variant::of(Thorn).expr(|tr, e| match &*e.kind {
                Source::If(test, ..) => {
                    Some(tr.usual(e).map(|index, part| if index == 0 { tr.expr(test) } else { part.clone() }))
                }
                _ => None,
            }),
        ),
        plant(
            "local-unconverted",
            "a value is assigned to a local without a conversion",
            soundness(),
            Variant::of(Transient).expr(|tr, e| match &*e.kind {
                Source::Assign(x, value) => Some(ExprKind::Assign(*x, tr.expr(value)).into()),
                _ => None,
            }),
        ),
        plant(
            "return-unconverted",
            "an early return is not converted to the result type",
            soundness(),
            Variant::of(Racket).expr(|tr, e| match &*e.kind {
                Source::Jump(exit, value, _) => Some(ExprKind::Jump(*exit, tr.expr(value)).into()),
                _ => None,
            }),
        ),
        plant(
            "break-ignored",
            "`break` does not leave its loop",
            erasure(),
            Variant::of(Racket)
                .expr(|_, e| matches!(*e.kind, Source::Jump(Exit::Break, ..)).then(Expr::void)),
        ),
        plant(
            "wrapper-first-argument-only",
            "a wrapper casts only the first argument",
            soundness(),
            guards(|_, at, cast, e| if at.argument > Some(0) { e } else { e.cast(cast) }),
        ),
        plant(
            "wrapper-trusts-base-types",
            "a wrapper does not check the tag of a base value",
            soundness(),
            guards(|_, _, cast, e| if matches!(cast.target, Type::Base(_)) { e } else { e.cast(cast) }),
        ),
        plant(
            "wrapper-ignores-arity",
            "a behavioral cast takes a method of any arity",
            casts::source(),
            despite(|reason| matches!(reason, Reason::Lacks(missing, _) if missing.has_arity.is_some())),
        ),
    ]
}

fn lowering() -> Vec<Mutant> {
    vec![
        plant(
            "closure-result-unguarded",
            "a wrapper around a function does not cast its result",
            soundness(),
            guards(
                |_, at, cast, e| if at.method == "call" && at.argument.is_none() { e } else { e.cast(cast) },
            ),
        ),
        plant(
            "array-push-unguarded",
            "a wrapper around an array lets any element be pushed",
            soundness(),
            guards(
                |_, at, cast, e| if at.method == "push" && at.argument.is_some() { e } else { e.cast(cast) },
            ),
        ),
        plant(
            "array-elements-untyped",
            "the elements of a typed array are kept at any",
            soundness(),
            Variant::of(Racket).class(|class| class.elements = class.elements.and(Some(Type::Any))),
        ),
        plant(
            "accessors-hidden",
            "a wrapper for any has no accessors",
            transparency(),
            wrappers(|made, target| made.methods.retain(|m| target.is_some() || m.name != ".p")),
        ),
        plant(
            "super-is-virtual",
            "a call through `super` runs the override",
            erasure(),
            Variant::of(TypeScript).class(|class| {
                for private in &mut class.private {
                    let overridden = private.name.as_str().split_once('.').map(|(_, method)| method);
                    let own = class
                        .methods
                        .iter()
                        .find(|m| Some(m.name.as_str()) == overridden && m.arity() == private.arity());
                    own.into_iter().for_each(|own| private.body = own.body.clone());
                }
            }),
        )
        .in_semantics(Racket),
        plant(
            "constructor-skipped",
            "a constructor's body is not run",
            transparency(),
            Variant::of(Racket).class(|class| {
                let constructors = class.private.iter_mut().filter(|m| m.name.as_str().starts_with("new "));
                constructors.for_each(|constructor| constructor.body = ExprKind::This.into());
            }),
        ),
        plant(
            "top-level-variables-eager",
            "the fields for top-level variables are arguments of `new`",
            soundness(),
            Variant::of(Racket).class(|class| {
                class
                    .fields
                    .iter_mut()
                    .filter(|_| class.name == "top level")
                    .for_each(|field| field.late = false);
            }),
        ),
        plant(
            "object-literal-fields-untyped",
            "the fields of an object literal are kept at any",
            soundness(),
            Variant::of(Racket).class(|class| {
                let literal = class.name.as_str().starts_with("object ");
                class.fields.iter_mut().filter(|_| literal).for_each(|field| field.ty = Type::Any);
            }),
        ),
    ]
}

/// `[e]` for each e, without any conversion.
fn plain(tr: &mut Translator<'_>, es: &[source::Expr]) -> Vec<Expr> {
    es.iter().map(|e| tr.expr(e)).collect()
}
