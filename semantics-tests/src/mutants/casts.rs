//! Faulty casts and dispatch.

use kafka_core::{
    BehavioralCast, Cast, CastContext, CastKind, CastRule, Class, Effect, Expr, Method, Origin, PathStep,
    Reason, Type, wrapper,
};
use kafka_translations::{Forgetful, Monotonic, Nominal, Racket, Thorn};

use super::plant;
use crate::Mutant;
use crate::properties::relations::transparency;
use crate::properties::{casts, instances, soundness};
use crate::variant::{Answer, Variant, map_casts};

pub fn misprints() -> Vec<Mutant> {
    vec![
        plant(
            "misprint-wrapper-argument",
            "Fig. 7: a wrapper casts an argument to the target's parameter type",
            soundness::source(),
            guards(|method, at, cast, e| {
                let target = at.argument.map_or(cast.target, |index| method.signature.params()[index]);
                e.cast(Cast::new(cast.kind, target, cast.origin))
            }),
        ),
        plant(
            "misprint-exact-dispatch",
            "Fig. 5: a static call needs the exact signature",
            soundness::source(),
            Variant::of(Racket).dispatch(|_, _, own, call| own == call),
        ),
    ]
}

pub fn all() -> Vec<Mutant> {
    vec![
        plant(
            "dispatch-first-overload",
            "a static call takes the first method of the name",
            soundness::core(),
            Variant::of(Thorn).dispatch(|_, _, _, _| true),
        ),
        plant(
            "dispatch-covariant",
            "a static call compares parameters covariantly",
            soundness::core(),
            Variant::of(Thorn).dispatch(|subtyping, k, own, call| {
                own.params().iter().zip(call.params()).all(|(&t1, &t)| subtyping.holds(k, t1, t))
                    && subtyping.holds(k, own.result(), call.result())
            }),
        ),
        plant(
            "structural-names-only",
            "a structural cast checks only method names",
            soundness::source(),
            Variant::of(Thorn).amend(CastKind::Structural, |cx, class, target, answer| {
                let has = |m: &Method| class.method(m.name, m.arity()).is_some();
                if wanted(cx, target).is_some_and(|k| k.methods.iter().all(has)) {
                    Ok(Effect::Keep)
                } else {
                    answer
                }
            }),
        ),
        plant(
            "structural-either-way",
            "a structural cast also lets a supertype through",
            soundness::source(),
            Variant::of(Thorn).amend(CastKind::Structural, |cx, class, target, answer| {
                if cx.subtyping.holds(cx.classes, target, Type::Class(class.name)) {
                    Ok(Effect::Keep)
                } else {
                    answer
                }
            }),
        ),
        plant(
            "wrapper-result-uncast",
            "a wrapper does not cast a result",
            soundness::source(),
            guards(|_, at, cast, e| if at.argument.is_none() { e } else { e.cast(cast) }),
        ),
        plant(
            "wrapper-names-unchecked",
            "a behavioral cast does not check for the target's method names",
            casts::wrappers(),
            despite(|reason| matches!(reason, Reason::Lacks(..))),
        ),
        plant(
            "wrapper-of-overloads",
            "a behavioral cast wraps a class that has overloads",
            casts::wrappers(),
            despite(|reason| matches!(reason, Reason::Overloaded(..))),
        ),
        plant(
            "wrapper-opaque",
            "a wrapper hides the methods that its target lacks",
            transparency(),
            wrappers(|made, target| {
                made.methods.retain(|m| target.is_none_or(|k| k.method(m.name, m.arity()).is_some()))
            }),
        ),
        plant(
            "wrapper-only-once",
            "a wrapper is never wrapped again",
            casts::source(),
            Variant::of(Racket).amend(CastKind::Behavioral, |_, class, _, answer| {
                answer.map(|effect| if class.generated.is_some() { Effect::Keep } else { effect })
            }),
        ),
        plant(
            "blame-never-flips",
            "a wrapper does not flip the polarity of blame on an argument",
            instances::racket_blame(),
            guards(|_, at, cast, e| {
                e.cast(Cast::new(
                    cast.kind,
                    cast.target,
                    Origin::Guard(PathStep::result(at.method, at.arity)),
                ))
            }),
        ),
    ]
}

pub fn plug_ins() -> Vec<Mutant> {
    let kind = |name: &str| CastKind::Plugin(name.into());
    vec![
        plant(
            "nominal-downcast-unchecked",
            "a nominal cast trusts any declared subclass to be the object's class",
            casts::source(),
            Variant::of(Nominal).amend(kind("nominal"), |cx, class, target, answer| {
                if wanted(cx, target).is_some_and(|k| k.supertypes.contains(&class.name)) {
                    Ok(Effect::Keep)
                } else {
                    answer
                }
            }),
        ),
        plant(
            "monotonic-narrows",
            "a monotonic cast leaves an object only the target's methods",
            casts::source(),
            Variant::of(Monotonic).amend(kind("monotonic"), |cx, _, target, mut answer| {
                if let (Ok(Effect::Become(made)), Some(k)) = (&mut answer, wanted(cx, target)) {
                    made.methods.retain(|m| k.method(m.name, m.arity()).is_some());
                }
                answer
            }),
        ),
        plant(
            "monotonic-takes-fields",
            "a monotonic cast gives an object the target's fields",
            casts::source(),
            Variant::of(Monotonic).amend(kind("monotonic"), |cx, _, target, mut answer| {
                if let (Ok(Effect::Become(made)), Some(k)) = (&mut answer, wanted(cx, target)) {
                    made.fields
                        .extend(k.fields.iter().filter(|f| made.field(f.name).is_none()).collect::<Vec<_>>());
                }
                answer
            }),
        ),
        plant(
            "forgetful-stale-class",
            "a forgetful cast unwraps an object but builds on the old wrapper's class",
            soundness::source(),
            Variant::of(Forgetful).amend(kind("forgetful"), |cx, class, target, answer| {
                match (answer?, BehavioralCast.apply(cx, class, target)?) {
                    (Effect::Rewrap(_), Effect::Wrap(stale)) => Ok(Effect::Rewrap(stale)),
                    (effect, _) => Ok(effect),
                }
            }),
        ),
    ]
}

pub fn wanted<'a>(cx: &CastContext<'a>, target: Type) -> Option<&'a Class> {
    if let Type::Class(name) = target { cx.classes.get(name).map(|class| &**class) } else { None }
}

/// Typed Racket, with a behavioral cast that wraps although it has this `reason` not to.
pub fn despite(reason: fn(&Reason) -> bool) -> Variant {
    Variant::of(Racket).amend(CastKind::Behavioral, move |cx, class, target, answer| match answer {
        Err(why) if reason(&why) => Ok(Effect::Wrap(wrapper(cx.kind, class, wanted(cx, target)))),
        answer => answer,
    })
}

/// Typed Racket, with `change` made to each wrapper for a target.
pub fn wrappers(change: impl Fn(&mut Class, Option<&Class>) + Send + Sync + 'static) -> Variant {
    Variant::of(Racket).amend(CastKind::Behavioral, move |cx, _, target, mut answer: Answer| {
        if let Ok(Effect::Wrap(made)) = &mut answer {
            change(made, wanted(cx, target));
        }
        answer
    })
}

/// Typed Racket, with what `change` gives for each cast in a wrapper's method, at its place in the signature.
pub fn guards(change: fn(&Method, PathStep, Cast, Expr) -> Expr) -> Variant {
    wrappers(move |made, _| {
        for method in &mut made.methods {
            method.body = map_casts(&method.body, &|cast, e| match cast.origin {
                Origin::Guard(at) => change(method, at, cast, e),
                _ => e.cast(cast),
            });
        }
    })
}
