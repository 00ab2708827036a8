//! safeFTS and prodFTS, from *Understanding TypeScript* by Gavin Bierman, Martín Abadi and Mads Torgersen.
//!
//! They are one checker, and [`Rules`] says which of the unsound extensions of section 6 it has.

mod compatibility;
pub(crate) mod consistent;
mod expressions;
mod holes;
mod operators;
mod statements;

pub(crate) use compatibility::Compatibility;
use holes::Hole;
use kafka_core::{Diagnostic, Span};
use kafka_driver::Verdict;

use super::{Checker, State, Typing};
use crate::syntax::fragment::{Construct, Fragment};
use crate::syntax::refusal::{Result, refuted};
use crate::syntax::tree::Program;
use crate::syntax::types::Ty;

pub(crate) const fn fragment(name: &'static str) -> Fragment {
    Fragment::typescript(name).with(&[Construct::Checked])
}

/// The extensions that are in force.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Rules {
    /// Section 6.1.
    pub downcasts: bool,
    /// Section 6.2.
    pub any: bool,
    /// Section 6.3, for properties.
    pub covariance: bool,
    /// Section 6.3, for parameters.
    pub bivariance: bool,
}

impl Rules {
    pub const SAFE: Self = Self { downcasts: false, any: false, covariance: false, bivariance: false };
    pub const PRODUCTION: Self = Self { downcasts: true, any: true, covariance: true, bivariance: true };
}

/// What is known of an accepted program.
pub(crate) struct Accepted {
    pub typing: Typing,
    pub compatibility: Compatibility,
    /// Γ.
    pub variables: Vec<Option<Ty>>,
    /// Each place that relies on an extension, and which.
    pub holes: Vec<Diagnostic>,
}

struct Fts<'p> {
    state: State<'p>,
    rules: Rules,
    relation: Compatibility,
    holes: Vec<Diagnostic>,
}

pub(crate) fn check(program: &Program, rules: Rules) -> std::result::Result<Accepted, Box<Verdict>> {
    let relation = Compatibility::new(program.types.clone());
    let mut checker = Fts { state: State::new(program), rules, relation, holes: Vec::new() };
    for &(name, own, inherited) in &program.refinements {
        let refines = checker.assignable("extends", own, inherited, name.span);
        checker.state.refusals.record(refines);
    }
    checker.block(&program.body, &mut statements::Returns::default());
    checker.holes.sort_by_key(Diagnostic::span);
    checker.holes.dedup();
    let Fts { state, relation: compatibility, holes, .. } = checker;
    let (typing, environment) = state.finish()?;
    Ok(Accepted { typing, compatibility, variables: environment.into_types(), holes })
}

impl Fts<'_> {
    fn show(&self, ty: Ty) -> String {
        self.relation.types.show(ty)
    }

    /// Whether `s ≦ t` by `rules`. The holes that this takes are put down to `span`.
    fn relies(&mut self, rules: Rules, s: Ty, t: Ty, span: Span) -> bool {
        let holds = self.relation.holds(rules, s, t);
        if holds && !self.state.environment.peeking {
            for (hole, how) in self.relation.holes(rules, s, t) {
                self.hole(hole, span, how);
            }
        }
        holds
    }

    fn hole(&mut self, hole: Hole, span: Span, how: String) {
        if !self.state.environment.peeking {
            self.holes.push(Diagnostic::new(span, format!("{hole}: {how}")));
        }
    }

    /// The premise `s ≦ t` of `rule`.
    fn assignable(&mut self, rule: &str, s: Ty, t: Ty, span: Span) -> Result<()> {
        if self.relies(self.rules, s, t, span) {
            return Ok(());
        }
        let claim = format!("[{rule}] `{}` is not assignable to `{}`", self.show(s), self.show(t));
        let error = refuted(span, claim, self.relation.derivation(self.rules, s, t));
        let through = self
            .relation
            .holds(Rules::PRODUCTION, s, t)
            .then(|| self.relation.holes(Rules::PRODUCTION, s, t));
        Err(match through.as_deref() {
            Some([(hole, _), ..]) if self.relation.types.widen(s) != s => error.help(format!(
                "assert the type of each `null` or `undefined` in it, as in `<T>null`; prod-fts needs no more, \
                 through {hole}"
            )),
            Some([(hole, _), ..]) => error.help(format!("prod-fts accepts this, through {hole}")),
            _ => error,
        }
        .into())
    }

    /// The premise of `rule` that lets a value of type `any` be used as `how` says: only prodFTS has it.
    fn unchecked(&mut self, rule: &str, span: Span, how: &str) -> Result<Ty> {
        if self.rules.any {
            self.hole(Hole::Any, span, format!("a value of type `any` {how}"));
            return Ok(Ty::ANY);
        }
        let error = Diagnostic::new(span, format!("[{rule}] a value of type `any` {how}, which is unsafe"));
        let error = error.note("`any` is also the type of `this`, of a parameter without an annotation, and of variables that depend on each other");
        Err(error.help(format!("prod-fts accepts this, through {}", Hole::Any)).into())
    }

    /// `bct`: the first of `types` to which all are assignable. prodFTS goes by subtyping, which lacks `any ≦ T`.
    fn best_common(&mut self, types: &[Ty], fallback: Option<Ty>, span: Span) -> Option<Ty> {
        let subtyping = Rules { any: false, ..self.rules };
        let candidates = || types.iter().copied().chain(fallback);
        let mut among =
            |rules| candidates().find(|&t| types.iter().all(|&s| self.relation.holds(rules, s, t)));
        let best = among(Rules::SAFE).or_else(|| among(subtyping))?;
        types.iter().all(|&s| self.relies(subtyping, s, best, span)).then_some(best)
    }
}
