//! Structural subtyping (Fig. 3), and every relation that is defined like it.
//!
//! ```text
//!             for every m(u1): u2 of D there is an m(t1): t2 in C with u1 <: t1 and t2 <: u2
//!  ------     ------------------------------------------------------------------------------
//!  t <: t                                       C <: D
//! ```
//!
//! The relation is the greatest that obeys these rules. Since ★ is related only to itself, a typed method can
//! match only a typed one and an untyped only an untyped, so there is never a choice to undo: `C <: D` holds
//! exactly when no premise that it reaches is false. A search visits each pair of classes once. `unions` has our
//! rules for those, which do make choices.

mod mismatch;
mod unions;

pub use mismatch::{Mismatch, Missing};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Class, ClassTable, Name, PathStep, Signature, Ty, Type};

/// What relating two types comes down to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// They are related outright.
    Holds,
    /// They are not related.
    Fails,
    /// They are related if the methods of these two classes are.
    Methods(Name, Name),
}

/// A premise of the rule for `C <: D`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Premise<T = Type> {
    /// C.
    pub sub: Name,
    /// D.
    pub sup: Name,
    /// The method, and the place in its signature.
    pub at: PathStep,
    /// The type that must be the smaller: D's for a parameter, C's for the result.
    pub lower: T,
    /// The type that must be the larger.
    pub upper: T,
}

/// The premises of `c <: d` in the order of d's methods, with an error for each that c lacks.
pub fn premises<T: Ty, E>(
    c: &Class<T, E>,
    d: &Class<T, E>,
    mut each: impl FnMut(Result<Premise<T>, Missing>),
) {
    for wanted in &d.methods {
        let (m, arity, u) = (wanted.name, wanted.arity(), &wanted.signature);
        let found = c.overloads(m, arity).min_by_key(|own| own.signature.is_untyped() != u.is_untyped());
        let Some(t) = found.map(|own| &own.signature) else {
            each(Err(Missing::new(c, m, arity)));
            continue;
        };
        let mut premise = |at, lower, upper| each(Ok(Premise { sub: c.name, sup: d.name, at, lower, upper }));
        for (index, (&u1, &t1)) in u.params().iter().zip(t.params()).enumerate() {
            premise(PathStep::argument(m, arity, index), u1, t1);
        }
        premise(PathStep::result(m, arity), t.result(), u.result());
    }
}

/// A relation between types, with a cache of its finished answers.
///
/// Use one with a single class table. The table may grow, which changes no answer. A clone starts empty.
#[derive(Debug)]
pub struct Subtyping<T = Type> {
    shape: fn(T, T) -> Shape,
    known: FxHashMap<(Name, Name), bool>,
}

/// The pairs of classes whose premises are being tried.
type Assumed = FxHashSet<(Name, Name)>;

/// A pair of classes that a search has reached, and the premise of an earlier pair that led to it.
struct Goal<T> {
    pair: (Name, Name),
    via: Option<(usize, Premise<T>)>,
}

impl Default for Subtyping {
    /// KafKa's subtyping.
    fn default() -> Self {
        Self::new(|s, t| match (s, t) {
            (Type::Class(c), Type::Class(d)) => Shape::Methods(c, d),
            _ => Shape::Fails,
        })
    }
}

impl<T> Clone for Subtyping<T> {
    fn clone(&self) -> Self {
        Self { shape: self.shape, known: FxHashMap::default() }
    }
}

impl<T: Ty> Subtyping<T> {
    /// The greatest reflexive relation in which `shape` decides each pair of different types.
    pub fn new(shape: fn(T, T) -> Shape) -> Self {
        Self { shape, known: FxHashMap::default() }
    }

    /// What relating `s` to `t` comes down to.
    pub fn shape(&self, s: T, t: T) -> Shape {
        match if s == t { Shape::Holds } else { (self.shape)(s, t) } {
            Shape::Methods(c, d) if c == d => Shape::Holds,
            shape => shape,
        }
    }

    /// `K ⊢ s <: t`.
    pub fn holds<E>(&mut self, k: &ClassTable<T, E>, s: T, t: T) -> bool {
        match self.shape(s, t) {
            Shape::Holds => true,
            Shape::Fails => self.unions(k, s, t, &Assumed::default(), &mut |_| false),
            Shape::Methods(c, d) => match self.known.get(&(c, d)) {
                Some(&answer) => answer,
                None => self.search(k, (s, t), (c, d), true, &Assumed::default()).is_ok(),
            },
        }
    }

    /// `K ⊢ s <: t`, or the shortest chain of premises down to one that is false.
    pub fn check<E>(&mut self, k: &ClassTable<T, E>, s: T, t: T) -> Result<(), Mismatch<T>> {
        match self.shape(s, t) {
            _ if self.holds(k, s, t) => Ok(()),
            Shape::Methods(c, d) => self.search(k, (s, t), (c, d), false, &Assumed::default()),
            _ => Err(Mismatch { lower: s, upper: t, path: Vec::new(), missing: None }),
        }
    }

    /// Whether a method of signature `own` may be called at signature `call`.
    pub fn signature<E>(&mut self, k: &ClassTable<T, E>, own: &Signature<T>, call: &Signature<T>) -> bool {
        own.params().len() == call.params().len()
            && call.params().iter().zip(own.params()).all(|(&t, &t1)| self.holds(k, t, t1))
            && self.holds(k, own.result(), call.result())
    }

    /// Visits the pairs that `root` reaches, breadth first. With `hasty` it stops at a pair known to be false,
    /// which is enough for the answer but not for the explanation.
    fn search<E>(
        &mut self,
        k: &ClassTable<T, E>,
        (lower, upper): (T, T),
        root: (Name, Name),
        hasty: bool,
        outer: &Assumed,
    ) -> Result<(), Mismatch<T>> {
        let mut goals = vec![Goal { pair: root, via: None }];
        let mut assumed = outer.clone();
        let mut next = 0;
        while let Some(&Goal { pair: (c, d), .. }) = goals.get(next) {
            let mut failure = None;
            match (k.get(c), k.get(d)) {
                (Some(c), Some(d)) => premises(c, d, |premise| match premise {
                    _ if failure.is_some() => {}
                    Err(missing) => failure = Some((None, Some(missing))),
                    Ok(premise) => match self.shape(premise.lower, premise.upper) {
                        Shape::Holds => {}
                        Shape::Fails => {
                            assumed.insert(root);
                            let mut later = Vec::new();
                            if !self.unions(k, premise.lower, premise.upper, &assumed, &mut |pair| {
                                later.push(pair);
                                true
                            }) {
                                failure = Some((Some(premise), None));
                            }
                            later.retain(|&pair| assumed.insert(pair));
                            goals.extend(
                                later.into_iter().map(|pair| Goal { pair, via: Some((next, premise)) }),
                            );
                        }
                        Shape::Methods(c, d) => match self.known.get(&(c, d)) {
                            Some(true) => {}
                            Some(false) if hasty => failure = Some((Some(premise), None)),
                            _ if (c, d) == root || !assumed.insert((c, d)) => {}
                            _ => goals.push(Goal { pair: (c, d), via: Some((next, premise)) }),
                        },
                    },
                }),
                _ => failure = Some((None, None)),
            }
            if let Some((last, missing)) = failure {
                // The other assumptions were never discharged, so only this chain is a finished answer.
                let chain = std::iter::successors(Some(&goals[next]), |goal| Some(&goals[goal.via?.0]));
                self.known.extend(chain.clone().map(|goal| (goal.pair, false)));
                let mut path: Vec<_> = last.into_iter().chain(chain.filter_map(|g| Some(g.via?.1))).collect();
                path.reverse();
                return Err(Mismatch { lower, upper, path, missing });
            }
            next += 1;
        }
        self.known.extend(goals.iter().filter(|_| outer.is_empty()).map(|goal| (goal.pair, true)));
        Ok(())
    }
}
