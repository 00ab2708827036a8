//! Environments, and the refinements that narrow them.

use std::ops::Range;

use imbl::ordmap::DiffItem;
use imbl::{OrdMap, OrdSet};
use kafka_core::{Span, grow};

use super::constraints::{A, Constraint, Havoc, Phi, Use};
use super::{Effect, Generator, Predicate};
use crate::checkers::inference::Move;
use crate::syntax::tree::Var;

/// Γ. It has the current type of each variable for which that is not the general one.
#[derive(Clone, Default)]
pub(crate) struct Environment {
    /// Those that no inner function assigns, and then the others.
    current: [OrdMap<Var, A>; 2],
    /// The `var`s whose first `void` may be current, and has not yet flowed to their general type. All else in a current
    /// type is there already.
    pub(super) unset: OrdSet<Var>,
    /// After a jump.
    pub(super) is_dead: bool,
}

impl Environment {
    pub(super) fn dead() -> Self {
        Self { is_dead: true, ..Self::default() }
    }

    /// The variables whose current types differ in the two, each with both.
    fn differences(&self, other: &Self) -> Vec<(Var, Option<A>, Option<A>)> {
        let items = self.current.iter().zip(&other.current).flat_map(|(a, b)| a.diff(b));
        let triple = |item| match item {
            DiffItem::Add(&x, &new) => (x, None, Some(new)),
            DiffItem::Update { old: (&x, &old), new: (_, &new) } => (x, Some(old), Some(new)),
            DiffItem::Remove(&x, &old) => (x, Some(old), None),
        };
        items.map(triple).collect()
    }
}

/// ψ: a refinement by its number, and whether it is negated. ∅ has none.
#[derive(Clone, Copy, Default)]
pub(super) struct Psi(Option<usize>, bool);

impl std::ops::Not for Psi {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0, !self.1)
    }
}

#[derive(Clone)]
pub(super) enum Refinement {
    /// `x ↦ P`.
    Of(Var, Predicate, Span),
    /// `ψ ∧ ψ`, or else `ψ ∨ ψ`.
    Both { is_and: bool, left: Psi, right: Psi },
    /// `ψ ∖ ε`, for the effect of the code at this place.
    Forget(Psi, Range<usize>, Span),
}

impl Generator<'_, '_> {
    pub(super) fn current(&self, x: Var) -> A {
        self.body.environment.current[usize::from(self.volatile.contains(&x))]
            .get(&x)
            .copied()
            .unwrap_or(A(x.0))
    }

    pub(super) fn set(&mut self, x: Var, ty: A) {
        self.body.environment.current[usize::from(self.volatile.contains(&x))].insert(x, ty);
    }

    /// Gives `x` a new current type that is above its last.
    fn renew(&mut self, rule: &'static str, x: Var, span: Span) -> A {
        let (old, new) = (self.current(x), self.solver.fresh(self.program.binding(x).name.span));
        self.solver.flow(rule, (old, span), new, Move::Silent);
        self.set(x, new);
        new
    }

    /// Renews each of `variables`, and each that a call may assign, unless it has its general type.
    pub(super) fn renew_all(&mut self, rule: &'static str, variables: &[Var], span: Span) -> Vec<(Var, A)> {
        let [steady, volatile] = &self.body.environment.current;
        let all = Vec::from_iter(
            variables.iter().filter(|x| steady.contains_key(*x)).chain(volatile.keys()).copied(),
        );
        all.into_iter().map(|x| (x, self.renew(rule, x, span))).collect()
    }

    /// `τ ≤ α` for each variable of the function.
    pub(super) fn publish(&mut self, rule: &'static str, span: Span) {
        for x in std::mem::take(&mut self.body.environment.unset) {
            self.solver.flow(rule, (self.current(x), span), A(x.0), Move::Silent);
        }
    }

    /// `widen Γ` and `φ ≤ Havoc(H)`, for a call.
    pub(super) fn widen(&mut self, effect: Phi, span: Span) {
        self.publish("CG-Call", span);
        let havoc = Havoc::new(
            self.renew_all("CG-Call", &[], span).into_iter().map(|(x, new)| (x, (A(x.0), new))).collect(),
        );
        if !havoc.is_empty() {
            self.solver.emit("CG-Call", span, Constraint::Havocs(effect, havoc));
        }
    }

    /// `Γ₁ ⊔ Γ₂`.
    pub(super) fn join(&mut self, mut one: Environment, other: Environment) -> Environment {
        if one.is_dead || other.is_dead {
            return if one.is_dead { other } else { one };
        }
        for (x, a, b) in one.differences(&other) {
            let (span, current) = (
                self.program.binding(x).name.span,
                &mut one.current[usize::from(self.volatile.contains(&x))],
            );
            match a.zip(b) {
                Some((a, b)) => current.insert(x, self.solver.join([a, b], span)),
                None => current.remove(&x),
            };
        }
        if !one.unset.ptr_eq(&other.unset) {
            one.unset = one.unset.union(other.unset);
        }
        one
    }

    /// Joins `other` into the current environment.
    pub(super) fn merge(&mut self, other: Environment) {
        let own = std::mem::take(&mut self.body.environment);
        self.body.environment = self.join(own, other);
    }

    pub(super) fn refinement(&mut self, refinement: Refinement) -> Psi {
        self.refinements.push(refinement);
        Psi(Some(self.refinements.len() - 1), false)
    }

    /// `ψ ∖ ε`, for the effects from the `first` on.
    pub(super) fn forget(&mut self, psi: Psi, first: usize, span: Span) -> Psi {
        let effect = first..self.body.effects.len();
        if psi.0.is_none() || effect.is_empty() {
            psi
        } else {
            self.refinement(Refinement::Forget(psi, effect, span))
        }
    }

    /// Goes on in `Γ :: ψ`, and gives `Γ :: ¬ψ`.
    pub(super) fn branch(&mut self, psi: Psi) -> Environment {
        let before = self.body.environment.clone();
        self.refine(!psi);
        let otherwise = std::mem::replace(&mut self.body.environment, before);
        self.refine(psi);
        otherwise
    }

    /// `Γ :: ψ`.
    fn refine(&mut self, Psi(number, is_negated): Psi) {
        let Some(number) = number.filter(|_| !self.body.environment.is_dead && !self.solver.is_full()) else {
            return;
        };
        let signed = |psi: Psi| if is_negated { !psi } else { psi };
        grow(|| match self.refinements[number].clone() {
            Refinement::Of(x, Predicate { test, holds }, span) => {
                let narrow = self.solver.fresh(self.program.binding(x).name.span);
                self.solver.uses(
                    "Refine",
                    (self.current(x), span),
                    Use::Pred(Predicate { test, holds: holds != is_negated }, narrow),
                );
                self.set(x, narrow);
            }
            Refinement::Both { is_and, left, right }
                if (self.solver.rules.is_conjunction)(is_and, is_negated) =>
            {
                self.refine(signed(left));
                self.refine(signed(right));
            }
            Refinement::Both { left, right, .. } => {
                let before = self.body.environment.clone();
                self.refine(signed(left));
                let first = std::mem::replace(&mut self.body.environment, before);
                self.refine(signed(right));
                self.merge(first);
            }
            Refinement::Forget(psi, effect, span) => {
                let before = self.body.environment.clone();
                self.refine(signed(psi));
                let changed = before.differences(&self.body.environment).into_iter();
                let havoc = changed
                    .map(|(x, old, _)| (x, (old.unwrap_or(A(x.0)), self.renew("Forget", x, span))))
                    .collect();
                let phi = self.solver.effect();
                effect.for_each(|part| self.cause("Forget", self.body.effects[part], phi, span));
                self.solver.emit("Forget", span, Constraint::Havocs(phi, Havoc::new(havoc)));
            }
        });
    }

    /// `ε ≤ φ`.
    pub(super) fn cause(&mut self, rule: &'static str, effect: Effect, phi: Phi, span: Span) {
        let constraint = match effect {
            Effect::Assigns(x) => Constraint::Assigns(x, phi),
            Effect::Calls(own) => Constraint::Causes(own, phi),
        };
        self.solver.emit(rule, span, constraint);
    }
}
