//! Faulty subtyping. Each bug distorts the question or the answer, and the real search does the work.

use kafka_core::{Class, ClassTable, Method, Name, Shape, Signature, Subtyping, Type, premises};
use rustc_hash::FxHashSet;

use crate::Mutant;
use crate::properties::subtyping::{self, Algorithm};

pub fn all() -> Vec<Mutant> {
    let faults: [(_, _, fn() -> Algorithm); _] = [
        ("subtyping-covariant", "parameters are compared covariantly", || seeing(parameters_as_results)),
        ("subtyping-any-is-top", "every type is a subtype of any", any_is_top),
        ("subtyping-inductive", "a cycle of premises counts as false", inductive),
        ("subtyping-first-overload", "only the first method of a name is tried", || seeing(first_overloads)),
        ("subtyping-ignores-arity", "a method matches one of any arity", || seeing(first_parameters)),
        ("subtyping-unsound-cache", "an answer is cached while it rests on an open assumption", hasty),
    ];
    faults.map(|(name, fault, start)| Mutant::new(name, fault, subtyping::core(start))).into()
}

/// The real search, in a table whose classes have the methods that `distort` gives them.
fn seeing(distort: fn(&Class) -> Vec<Method>) -> Algorithm {
    Box::new(move |k, s, t| {
        let k: ClassTable =
            k.iter().map(|class| Class::new(class.name, Vec::new(), distort(class))).collect();
        Subtyping::default().holds(&k, s, t)
    })
}

fn parameters_as_results(class: &Class) -> Vec<Method> {
    let split = |m: &Method| {
        let types = m.signature.params().iter().copied().chain([m.signature.result()]).enumerate();
        let name = |index| format!("{} {} {} {index}", m.name, m.arity(), m.signature.is_untyped()).into();
        types
            .map(|(index, t)| Method::new(name(index), Vec::new(), Signature::new([], t), m.body.clone()))
            .collect::<Vec<_>>()
    };
    class.methods.iter().flat_map(split).collect()
}

fn first_overloads(class: &Class) -> Vec<Method> {
    let mut seen = FxHashSet::default();
    class.methods.iter().filter(|m| seen.insert(m.name)).cloned().collect()
}

fn first_parameters(class: &Class) -> Vec<Method> {
    let first = |m: &Method| m.signature.params().first().copied().unwrap_or(Type::Any);
    class
        .methods
        .iter()
        .map(|m| m.with(Signature::new([first(m)], m.signature.result()), m.body.clone()))
        .collect()
}

fn any_is_top() -> Algorithm {
    let mut real =
        Subtyping::new(|s, t| if t == Type::Any { Shape::Holds } else { Subtyping::default().shape(s, t) });
    Box::new(move |k, s, t| real.holds(k, s, t))
}

fn inductive() -> Algorithm {
    let mut real = Subtyping::default();
    Box::new(move |k, s, t| real.holds(k, s, t) && !is_cyclic(k, s, t, &mut Vec::new()))
}

/// Whether the premises of `s <: t` lead back to one of the `open` goals.
fn is_cyclic(k: &ClassTable, s: Type, t: Type, open: &mut Vec<(Name, Name)>) -> bool {
    let Shape::Methods(c, d) = Subtyping::default().shape(s, t) else { return false };
    let mut cyclic = open.contains(&(c, d));
    if let Some((lower, upper)) = k.get(c).zip(k.get(d)) {
        open.push((c, d));
        premises(lower, upper, |premise| {
            cyclic = cyclic || premise.is_ok_and(|p| is_cyclic(k, p.lower, p.upper, open))
        });
        open.pop();
    }
    cyclic
}

/// A goal that fails only by way of an earlier question was cached as true while that one was assumed.
fn hasty() -> Algorithm {
    let (mut real, mut assumed) = (Subtyping::default(), FxHashSet::default());
    Box::new(move |k, s, t| {
        let Err(mismatch) = real.check(k, s, t) else { return true };
        let cached = mismatch.path.iter().any(|premise| assumed.contains(&(premise.lower, premise.upper)));
        assumed.extend((!cached && mismatch.missing.is_some()).then_some((s, t)));
        cached
    })
}
