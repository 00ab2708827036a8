//! Blame: tracing a failure inside a wrapper back to a cast in the program.
//!
//! A wrapper remembers the cast that made it. A cast inside one of its methods extends that cast's path by an
//! argument or a result, and each argument flips the side that answers for the value.
//!
//! A wrapper casts an argument to the type that the *wrapped* method wants. Where the wrapped object is itself
//! a wrapper, that type was promised by an earlier cast. So blame names two casts, which often coincide: the
//! boundary whose type was violated, and the crossing at which the offending value was let through.

use crate::{Address, Cause, Heap, Origin, PathStep, Span, Type, Words};

/// A cast of the program, and a path into its target type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Boundary {
    /// The expression that is cast.
    pub span: Span,
    /// Its source type, where a translation recorded that.
    pub from: Option<Type>,
    /// The type that it is cast to.
    pub to: Type,
    /// The way from that type to the place in question, outermost first.
    pub path: Vec<PathStep>,
    /// Who answers for it, where the cast itself says.
    pub party: Option<crate::Name>,
}

impl Boundary {
    /// The cast to `to` at `span`, with an empty path.
    pub fn new(span: Span, origin: Origin, to: Type) -> Self {
        let from = if let Origin::Conversion(from) = origin { Some(from) } else { None };
        let party = if let Origin::Party(party) = origin { Some(party) } else { None };
        Self { span, from, to, path: Vec::new(), party }
    }

    /// "the result of n of the argument of m", or `None` for the value itself.
    pub fn explain_path(&self, words: &dyn Words) -> Option<String> {
        let steps: Vec<String> = self.path.iter().rev().take(5).map(|step| step.explain(words)).collect();
        let more = if self.path.len() > steps.len() { " of …" } else { "" };
        (!steps.is_empty()).then(|| steps.join(" of ") + more)
    }
}

/// The two parties to a cast.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// The code that supplied the value: positive blame.
    Value,
    /// The code that used it: negative blame.
    Context,
}

/// Who answers for a failed cast.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Blame {
    /// The cast whose type was violated.
    pub boundary: Boundary,
    /// The cast whose wrapper noticed. One of its two sides supplied the offending value.
    pub crossing: Boundary,
}

impl Blame {
    /// The blame for a violation of `boundary` that was noticed at `crossing`.
    pub fn new(boundary: Boundary, crossing: Boundary) -> Self {
        Self { boundary, crossing }
    }

    /// The blame for a failure of `cause`.
    pub fn of(cause: Cause, heap: &Heap) -> Option<Self> {
        let boundary = trace(cause, heap, |wrapper, step| promiser(wrapper, step, heap))?;
        Some(Self { boundary, crossing: trace(cause, heap, |wrapper, _| wrapper)? })
    }

    /// The side of the crossing that broke the promise.
    pub fn side(&self) -> Side {
        let flips = self.crossing.path.iter().filter(|step| step.argument.is_some()).count();
        if flips % 2 == 0 { Side::Value } else { Side::Context }
    }

    /// Where the crossing is between ★ and another type: whether the side charged is the untyped one.
    pub fn charges_untyped(&self) -> Option<bool> {
        match (self.crossing.from? == Type::Any, self.crossing.to == Type::Any) {
            (true, false) => Some(self.side() == Side::Value),
            (false, true) => Some(self.side() == Side::Context),
            _ => None,
        }
    }
}

/// Follows guards back to a cast of the program. `owner` picks the wrapper that a guard acts for.
fn trace(mut cause: Cause, heap: &Heap, owner: impl Fn(Address, PathStep) -> Address) -> Option<Boundary> {
    let mut path = Vec::new();
    // A chain is no longer than the heap, unless casts that update objects in place have tied it in a knot.
    while path.len() <= heap.len() {
        match cause {
            Cause::Guard(wrapper, step) => {
                path.push(step);
                cause = heap.get(owner(wrapper, step))?.cause?;
            }
            Cause::Site(span, origin, to) => {
                path.reverse();
                return Some(Boundary { path, ..Boundary::new(span, origin, to) });
            }
        }
    }
    None
}

/// The wrapper whose type a guard enforces: for an argument, the nearest one inside `wrapper` that gave the
/// method its signature, if there is one; otherwise `wrapper` itself.
fn promiser(wrapper: Address, step: PathStep, heap: &Heap) -> Address {
    let inside = std::iter::successors(Some(wrapper), |&outer| heap.get(outer)?.wraps).skip(1);
    let guards = |inner: &Address| {
        let object = heap.get(*inner).filter(|object| object.wraps.is_some());
        let method = object.and_then(|object| object.class.method(step.method, step.arity));
        method.is_some_and(|method| matches!(method.body.kind(), crate::ExprKind::Cast(..)))
    };
    inside.take_while(|_| step.argument.is_some()).find(guards).unwrap_or(wrapper)
}
