//! safeFTS and prodFTS, from *Understanding TypeScript* by Gavin Bierman, Martín Abadi and Mads Torgersen.
//!
//! They are one checker, and [`Rules`] says which of the unsound extensions of section 6 it has.

mod compatibility;
pub(crate) mod consistent;
mod expressions;
mod holes;
mod operators;
mod statements;

use kafka_core::{Diagnostic, Span};
use kafka_driver::Verdict;

pub(crate) use compatibility::Compatibility;
use holes::Hole;

use crate::environment::{Environment, Infer};
use crate::lower::Fragment;
use crate::refusal::{Refusals, Result, refuted};
use crate::tree::{Origin, Program};
use crate::types::{Ty, Types};

pub(crate) const fn fragment(name: &'static str) -> Fragment {
    Fragment { name, classes: false, types: true, qualifiers: false }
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

/// What is known of an accepted program, beside the types in its tree.
pub(crate) struct Typing {
    pub compatibility: Compatibility,
    /// Γ.
    pub variables: Vec<Option<Ty>>,
    /// Each place that relies on an extension, and which.
    pub holes: Vec<Diagnostic>,
}

struct Checker<'p> {
    program: &'p Program,
    rules: Rules,
    relation: Compatibility,
    environment: Environment,
    holes: Vec<Diagnostic>,
    refusals: Refusals,
}

pub(crate) fn check(program: &Program, rules: Rules) -> std::result::Result<Typing, Box<Verdict>> {
    let (relation, environment) = (Compatibility::new(program.types.clone()), Environment::new(program));
    let mut checker =
        Checker { program, rules, relation, environment, holes: vec![], refusals: <_>::default() };
    for &(name, own, inherited) in &program.refinements {
        let refines = checker.assignable("extends", own, inherited, name.span);
        checker.refusals.record(refines);
    }
    checker.block(&program.body, &mut statements::Returns::default());
    checker.holes.sort_by_key(Diagnostic::span);
    checker.holes.dedup();
    let Checker { relation: compatibility, environment, holes, refusals, .. } = checker;
    match refusals.verdict() {
        Some(verdict) => Err(Box::new(verdict)),
        None => Ok(Typing { compatibility, variables: environment.into_types(), holes }),
    }
}

impl<'p> Infer<'p> for Checker<'p> {
    fn parts(&mut self) -> (&'p Program, &mut Environment, &mut Types) {
        (self.program, &mut self.environment, &mut self.relation.types)
    }

    fn infer(&mut self, origin: &'p Origin) -> Result<Ty> {
        match origin {
            Origin::Function(function) => self.function(function, None),
            Origin::Declaration(declaration) => match (declaration.ty, &declaration.init) {
                (Some(ty), _) => Ok(ty),
                (None, Some(init)) => self.expr(init, None).map(|ty| self.relation.types.widen(ty)),
                (None, None) => Ok(Ty::ANY),
            },
        }
    }
}

impl Checker<'_> {
    fn show(&self, ty: Ty) -> String {
        self.relation.types.show(ty)
    }

    /// Whether `s ≦ t` by `rules`. The holes that this takes are put down to `span`.
    fn relies(&mut self, rules: Rules, s: Ty, t: Ty, span: Span) -> bool {
        let holds = self.relation.holds(rules, s, t);
        if holds && !self.environment.peeking {
            for (hole, how) in self.relation.holes(rules, s, t) {
                self.hole(hole, span, how);
            }
        }
        holds
    }

    fn hole(&mut self, hole: Hole, span: Span, how: String) {
        if !self.environment.peeking {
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
