//! Faulty algorithms for subtyping.

use kafka_core::{ClassTable, Method, Name, Type};
use rustc_hash::FxHashMap;

use crate::Mutant;
use crate::properties::subtyping;

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    Covariant,
    AnyIsTop,
    Inductive,
    FirstOverload,
    AnyArity,
    HastyCache,
}

pub fn all() -> Vec<Mutant> {
    let faults = [
        ("subtyping-covariant", "parameters are compared covariantly", Fault::Covariant),
        ("subtyping-any-is-top", "every type is a subtype of any", Fault::AnyIsTop),
        ("subtyping-inductive", "a cycle of premises counts as false", Fault::Inductive),
        ("subtyping-first-overload", "only the first method of a name is tried", Fault::FirstOverload),
        ("subtyping-ignores-arity", "a method matches one of any arity", Fault::AnyArity),
        (
            "subtyping-unsound-cache",
            "an answer is cached while it rests on an open assumption",
            Fault::HastyCache,
        ),
    ];
    let plant = |(name, description, fault)| {
        let property = subtyping::core(move || {
            let mut search = Search { fault, assumed: Vec::new(), cache: FxHashMap::default() };
            Box::new(move |k, s, t| search.holds(k, s, t))
        });
        Mutant::new(name, description, property)
    };
    faults.map(plant).into()
}

/// A depth-first search, which is right but for its fault.
struct Search {
    fault: Fault,
    assumed: Vec<(Name, Name)>,
    cache: FxHashMap<(Name, Name), bool>,
}

impl Search {
    fn holds(&mut self, k: &ClassTable, s: Type, t: Type) -> bool {
        let pair = match (s, t) {
            (Type::Class(c), Type::Class(d)) if c != d => (c, d),
            _ => return s == t || (t == Type::Any && self.fault == Fault::AnyIsTop),
        };
        if self.assumed.contains(&pair) {
            return self.fault != Fault::Inductive;
        }
        if let Some(&answer) = self.cache.get(&pair) {
            return answer;
        }
        self.assumed.push(pair);
        let tries = if self.fault == Fault::FirstOverload { 1 } else { usize::MAX };
        let answer = k.get(pair.0).zip(k.get(pair.1)).is_some_and(|(c, d)| {
            d.methods.iter().all(|wanted| {
                c.methods
                    .iter()
                    .filter(|own| own.name == wanted.name)
                    .take(tries)
                    .any(|own| self.fits(k, own, wanted))
            })
        });
        self.assumed.pop();
        if self.assumed.is_empty() || self.fault == Fault::HastyCache {
            self.cache.insert(pair, answer);
        }
        answer
    }

    fn fits(&mut self, k: &ClassTable, own: &Method, wanted: &Method) -> bool {
        let (t, u) = (&own.signature, &wanted.signature);
        let (lower, upper) = if self.fault == Fault::Covariant { (t, u) } else { (u, t) };
        (own.arity() == wanted.arity() || self.fault == Fault::AnyArity)
            && lower.params().iter().zip(upper.params()).all(|(&s, &t)| self.holds(k, s, t))
            && self.holds(k, t.result(), u.result())
    }
}
