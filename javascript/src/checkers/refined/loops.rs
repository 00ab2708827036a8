//! T-While: each local that a loop assigns gets a template, which its values must meet on entry and on the back edge.

use std::collections::BTreeSet;

use kafka_core::Span;
use kafka_smt::Term;

use super::elaboration::Phi;
use super::problem::{Cause, Source};
use super::state::{Checker, Env, Flow, Key, Value, live};
use super::subtyping::Need;
use super::types::{Base, Member, Mutability, Substitution, Type};
use crate::syntax::refusal::reject;
use crate::syntax::tree::{ExprKind, Loop};
use crate::syntax::visit::Part;

/// A basic type that still grows after this many rounds never stops.
pub(super) const MOST_ROUNDS: usize = 12;

impl<'p> Checker<'p> {
    pub fn repeat(&mut self, repeat: &'p Loop, span: Span) -> Flow<()> {
        let keys = self.assigned_in(repeat);
        let entry = self.env.clone();
        let mut types = vec![Type::default(); keys.len()];
        let mut incoming = Some(entry.clone());
        for round in 0.. {
            let mut is_stable = round > 0;
            for (key, ty) in keys.iter().zip(&mut types) {
                let Some(slot) = incoming.as_ref().map(|env| &env.slots[key]) else { break };
                let own = slot.value.ty.erased();
                let own = if slot.bound.is_some() || matches!(key, Key::Field(_)) {
                    own
                } else {
                    own.settled(Mutability::Immutable)
                };
                if !self.fits(&own, ty)? {
                    (*ty, is_stable) = (self.join_types(ty, &own)?, false);
                }
            }
            if is_stable || keys.is_empty() {
                break;
            } else if round == MOST_ROUNDS {
                reject(span, "the type of a variable keeps growing in this loop")?;
            }
            incoming = self.dry(|it| it.turn(repeat, &keys, &types, span))?.0.flatten();
        }
        self.turn(repeat, &keys, &types, span).map(drop)
    }

    /// The locals from outside `repeat` that it assigns.
    fn assigned_in(&self, repeat: &'p Loop) -> Vec<Key> {
        let mut keys = BTreeSet::new();
        for part in repeat.test.iter().chain(&repeat.step).map(Part::Expr).chain([Part::Block(&repeat.body)])
        {
            part.walk(&mut |part, _| match part {
                Part::Expr(e) if let ExprKind::Assign(place, _) = &*e.kind => keys.extend(self.key(place)),
                _ => {}
            });
        }
        keys.into_iter().filter(|key| self.env.slots.get(key).is_some_and(|slot| !slot.is_shared)).collect()
    }

    /// Checks the loop with these basic `types` for the `keys`, and goes on from its exit. It gives the end of a turn.
    fn turn(&mut self, repeat: &'p Loop, keys: &[Key], types: &[Type], span: Span) -> Flow<Option<Env>> {
        let entry = self.env.clone();
        for (&key, ty) in keys.iter().zip(types) {
            let z = Value::new(self.symbol(self.name(key)).into(), ty.clone());
            self.rebind(key, z);
        }
        let invariants: Vec<Value> = keys.iter().map(|&key| self.invariant(key, span)).collect();
        self.meet(&entry, keys, &invariants, span, Cause::Conversion)?;
        let mut phis = Vec::new();
        for (&key, z) in keys.iter().zip(&invariants) {
            self.know(z);
            self.env.slots[&key].value = z.clone();
            phis.push(Phi {
                key,
                version: self.env.slots[&key].version,
                sources: vec![entry.slots[&key].version],
            });
            if !self.is_dry {
                self.elaboration.inferred.push((
                    format!("{} in the loop at line {}", self.name(key), self.program.line(span)),
                    z.ty.clone(),
                ));
            }
        }
        let (test, source) = match &repeat.test {
            Some(e) => (self.test(e)?, Source::Test(e.span)),
            None => (Term::truth(true), Source::Case),
        };
        self.frame.jumps.push(Default::default());
        let end = self.branch(test.clone(), source, |it| it.block(&repeat.body).map(|()| None));
        let [breaks, continues] =
            self.frame.jumps.pop().unwrap_or_default().map(|envs| envs.into_iter().map(|env| (env, None)));
        let ends = end?.into_iter().chain(continues).collect();
        let back = self.aside(|it| {
            it.join(
                ends,
                repeat.step.as_ref().map_or(Span::NONE, |step| super::elaboration::head(step.span)),
            )?;
            repeat.step.iter().try_for_each(|step| it.effect(step)).map(|()| it.env.clone())
        })?;
        if let Some(back) = &back {
            self.meet(back, keys, &invariants, span, Cause::BackEdge)?;
            phis.iter_mut().for_each(|phi| phi.sources.push(back.slots[&phi.key].version));
        }
        phis.into_iter().for_each(|phi| self.record(super::elaboration::head(span), phi));
        let exit = self.branch(test.negated(), source, |_| Ok(None))?;
        self.join(exit.into_iter().chain(breaks).collect(), span).map(|_| back)
    }

    /// The version of `key` at the head of the loop, with a template beside what its annotation says.
    fn invariant(&mut self, key: Key, span: Span) -> Value {
        let (slot, site) = (self.env.slots[&key].clone(), self.site(span, []));
        let bound = self.held(key, &slot.bound.unwrap_or_default());
        let member = |base: &Base| {
            let own = bound.of_kind(base.kind()).cloned();
            let own = own.unwrap_or_else(|| Member {
                base: self.inner_template(base, &site),
                refinement: Term::truth(true),
            });
            Member {
                refinement: Term::all([
                    own.refinement,
                    self.unknown(&own.base, &site, Some(&slot.value.term)),
                ]),
                base: own.base,
            }
        };
        Value::new(slot.value.term.clone(), slot.value.ty.bases().map(member).collect::<Type>())
    }

    /// Checks the values that come in by `env` against the `invariants`, with all of them substituted at once.
    fn meet(&mut self, env: &Env, keys: &[Key], invariants: &[Value], span: Span, cause: Cause) -> Flow<()> {
        let terms = keys.iter().zip(invariants).filter_map(|(key, z)| {
            Some((super::logic::variable(&z.term)?, env.slots[key].value.term.clone()))
        });
        let incoming = Substitution { terms: terms.collect(), types: Vec::new() };
        let outer = std::mem::replace(&mut self.env, env.clone());
        let result = keys.iter().zip(invariants).try_for_each(|(key, z)| {
            let need = Need::at(span, "the loop").about(format!("`{}`", self.name(*key)), cause);
            live(self.convert(&env.slots[key].value, &incoming.ty(&z.ty), &need)).map(drop)
        });
        self.env = outer;
        Ok(result?)
    }
}
