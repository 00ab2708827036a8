//! `<monotonic: t> a`: refines a's run-time signatures in place to their meet with t's.
//!
//! A place in a run-time signature holds a set of types and stands for their meet: a value there is cast to each.
//! Two types have a meet when one is a consistent subtype of the other.

use kafka_core::{
    CastContext, CastRule, Class, ClassTable, Effect, Expr, ExprKind, Method, PathStep, Reason, Shape,
    Signature, StructuralCast, Subtyping, Type,
};

use super::{Monotonic, behind_guard};
use crate::translator::check;

impl CastRule for Monotonic {
    fn apply(&self, cx: &mut CastContext<'_>, class: &Class, target: Type) -> Result<Effect, Reason> {
        // Guards are untyped, so this checks the names.
        StructuralCast.apply(cx, class, target)?;
        let Type::Class(target) = target else { return Ok(Effect::Keep) };
        let Some(target) = cx.classes.get(target) else { return Ok(Effect::Keep) };
        let mut meets = Meets { cx, declared: ClassTable::default(), class, target };
        let mut refined: Option<Class> = None;
        for (index, guard) in class.methods.iter().enumerate() {
            if let Some(body) = meets.refine(guard)? {
                refined.get_or_insert_with(|| class.clone()).methods[index].body = body;
            }
        }
        Ok(refined.map_or(Effect::Keep, Effect::Become))
    }
}

struct Meets<'a, 'k> {
    cx: &'a CastContext<'k>,
    /// The classes that have been compared so far, with their declared signatures.
    declared: ClassTable<Type, ()>,
    class: &'a Class,
    target: &'a Class,
}

impl Meets<'_, '_> {
    /// The body of `guard` with the casts that the target adds to it, if it adds any.
    fn refine(&mut self, guard: &Method) -> Result<Option<Expr>, Reason> {
        let (m, arity, kind) = (guard.name, guard.arity(), self.cx.kind);
        let (mut results, call) = peel(&guard.body);
        let (Some(own), Some(wanted), ExprKind::PrivateCall(_, _, args)) =
            (declared(self.class, guard), declared(self.target, guard), call.kind())
        else {
            return Ok(None);
        };
        results.push(own.result());
        let result = self.tightens(PathStep::result(m, arity), &results, wanted.result())?;
        let mut params = Vec::new();
        for (index, (arg, &u)) in args.iter().zip(wanted.params()).enumerate() {
            params.push(self.tightens(PathStep::argument(m, arity, index), &peel(arg).0, u)?);
        }
        if result.is_none() && params.iter().all(Option::is_none) {
            return Ok(None);
        }
        // A new cast goes under the old ones, which keep the types that the code around them needs.
        let tighten = |e: &Expr, t: Option<Type>| match (t, e.kind()) {
            (Some(t), ExprKind::Cast(..)) => {
                e.map(|_, inner| check(kind, t, Expr::from(inner.kind().clone())))
            }
            _ => e.clone(),
        };
        let call =
            call.map(|index, part| tighten(part, index.checked_sub(1).and_then(|index| *params.get(index)?)));
        Ok(Some(tighten(&under_casts(&guard.body, call), result)))
    }

    /// `u`, if the place `at`, whose types are `current`, needs a cast to it; an error if there is no meet.
    fn tightens(&mut self, at: PathStep, current: &[Type], u: Type) -> Result<Option<Type>, Reason> {
        if u == Type::Any || current.contains(&u) {
            return Ok(None);
        }
        current.iter().chain([&u]).for_each(|&t| self.declare(t));
        let (mut subtyping, mut consistency) = (Subtyping::default(), Subtyping::new(consistent));
        let k = &self.declared;
        if let Some(&t) =
            current.iter().find(|&&t| !consistency.holds(k, t, u) && !consistency.holds(k, u, t))
        {
            return Err(Reason::NoMeet(self.class.name, Type::Class(self.target.name), at, [t, u]));
        }
        // Where subtyping already gives what the target asks for, nothing changes.
        let given =
            |&t: &Type| subtyping.holds(k, t, u) || (at.argument.is_some() && subtyping.holds(k, u, t));
        Ok((!current.iter().any(given)).then_some(u))
    }

    /// Adds to `declared` the classes that `t` reaches.
    fn declare(&mut self, t: Type) {
        let mut pending = vec![t];
        while let Some(t) = pending.pop() {
            pending.extend(kafka_core::Ty::members(t).into_iter().flatten());
            if let Type::Class(name) = t
                && let (None, Some(class)) = (self.declared.get(name), self.cx.classes.get(name))
            {
                let methods = class
                    .methods
                    .iter()
                    .map(|m| m.with(declared(class, m).unwrap_or(&m.signature).clone(), ()));
                let methods: Vec<_> = methods.collect();
                pending.extend(
                    methods
                        .iter()
                        .flat_map(|m| m.signature.params().iter().copied().chain([m.signature.result()])),
                );
                self.declared.push(Class::new(name, Vec::new(), methods));
            }
        }
    }
}

/// The signature that `class` declares for the method of the same name and arity as `guard`.
fn declared<'a>(class: &'a Class, guard: &Method) -> Option<&'a Signature> {
    class.private_method(behind_guard(guard.name), guard.arity()).map(|typed| &typed.signature)
}

/// The targets of the casts around `e`, and what is under them.
fn peel(mut e: &Expr) -> (Vec<Type>, &Expr) {
    let mut types = Vec::new();
    while let ExprKind::Cast(cast, inner) = e.kind() {
        types.push(cast.target);
        e = inner;
    }
    (types, e)
}

/// The casts around `e`, around `core` instead.
fn under_casts(e: &Expr, core: Expr) -> Expr {
    match e.kind() {
        ExprKind::Cast(cast, inner) => {
            Expr::new(ExprKind::Cast(*cast, kafka_core::grow(|| under_casts(inner, core))), e.span())
        }
        _ => core,
    }
}

fn consistent(s: Type, t: Type) -> Shape {
    match (s, t) {
        (Type::Any, _) | (_, Type::Any) => Shape::Holds,
        (Type::Class(c), Type::Class(d)) => Shape::Methods(c, d),
        _ => Shape::Fails,
    }
}
