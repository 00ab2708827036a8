//! SafeTS, from *Safe & Efficient Gradual Typing for TypeScript* by Aseem Rastogi, Nikhil Swamy, Cédric Fournet,
//! Gavin Bierman and Panagiotis Vekris.
//!
//! The judgment `Γ ⊢ e : τ ↪ e′` both checks and compiles. The checker lists the calls of `RT` in a [`Plan`], which
//! puts them into the tree. [`Rt`] is what those calls do.

mod classes;
mod expressions;
mod functions;
mod instrument;
mod members;
mod operators;
mod runtime;
mod statements;
mod subtyping;
mod tags;

pub(crate) use instrument::Plan;
use kafka_core::{Diagnostic, Span};
use kafka_driver::Verdict;
pub(crate) use runtime::Rt;
use rustc_hash::FxHashMap;
pub(crate) use subtyping::Subtyping;

use super::{Checker, State};
use crate::syntax::fragment::Construct::{Checked, Classes, Instanceof, Qualifiers};
use crate::syntax::fragment::Fragment;
use crate::syntax::refusal::{Refusal, Result, refuted};
use crate::syntax::tree::{Expr, ExprKind, Node, Program, Runtime, Var};
use crate::syntax::types::Ty;

pub(crate) const FRAGMENT: Fragment =
    Fragment::typescript("safe-ts").with(&[Checked, Qualifiers, Classes, Instanceof]);

/// The ways to `die`, as they follow the word `stuck`.
pub(crate) const FAILED_CHECK: &str = "failed-check";
pub(crate) const FAILED_READ: &str = "failed-read";
pub(crate) const FAILED_WRITE: &str = "failed-write";
pub(crate) const FAILED_CALL: &str = "failed-call";
pub(crate) const DEATHS: [&str; 4] = [FAILED_CHECK, FAILED_READ, FAILED_WRITE, FAILED_CALL];

struct Safe<'p> {
    state: State<'p>,
    relation: Subtyping,
    /// The parameters of each class's constructor.
    constructors: FxHashMap<Var, Vec<Ty>>,
    coercions: FxHashMap<Node, Vec<(Runtime, Ty)>>,
    dynamic: FxHashMap<Node, Runtime>,
}

/// The calls of `RT` that `program` needs, if it is well-typed under `relation`.
pub(crate) fn check(program: &Program, relation: Subtyping) -> std::result::Result<Plan, Box<Verdict>> {
    let (constructors, coercions, dynamic) = Default::default();
    let mut checker = Safe { state: State::new(program), relation, constructors, coercions, dynamic };
    checker.signature();
    for &(name, own, inherited) in &program.refinements {
        let refines = checker.subtype("T-IFACE", own, inherited, name.span);
        checker.state.refusals.record(refines);
    }
    checker.block(&program.body, &mut { Ty::VOID });
    let Safe { state, relation, coercions, dynamic, .. } = checker;
    Ok(Plan { typing: state.finish()?.0, types: relation.types, coercions, dynamic })
}

fn unbracketed(e: &Expr) -> &Expr {
    if let ExprKind::Bracketed(inner) = &*e.kind { inner } else { e }
}

/// The type of a variable or a field that starts with a value of type `ty`.
fn widened(ty: Ty) -> Ty {
    if matches!(ty, Ty::VOID | Ty::NULL) { Ty::ANY } else { ty }
}

impl Safe<'_> {
    fn show(&self, ty: Ty) -> String {
        self.relation.types.show(ty)
    }

    /// The premise `s <: t ⇝ δ` of `rule`. The result is δ.
    fn subtype(&mut self, rule: &str, s: Ty, t: Ty, span: Span) -> Result<Option<Ty>> {
        if self.relation.holds(s, t) {
            return Ok(self.relation.loss(s, t));
        }
        let claim = format!("[{rule}] `{}` is not a subtype of `{}`", self.show(s), self.show(t));
        Err(refuted(span, claim, self.relation.derivation(s, t)).into())
    }

    /// `e`, of type `from`, at the type `to`, for `rule`: tagged with what subtyping loses, or checked if it is `any`.
    fn coerce(&mut self, rule: &str, e: &Expr, from: Ty, to: Ty) -> Result<()> {
        let call = match self.subtype(rule, from, to, unbracketed(e).span) {
            Ok(None) => return Ok(()),
            Ok(Some(loss)) => Runtime::ShallowTag(loss),
            Err(_) if self.relation.types.is(from, Ty::ANY) => Runtime::CheckAndTag { from, to },
            Err(refusal) => return Err(refusal),
        };
        if !self.state.environment.peeking {
            self.coercions.entry(unbracketed(e).node()).or_default().push((call, to));
        }
        Ok(())
    }

    /// Compiles `e` to `call`, which takes over its operands.
    fn compile(&mut self, e: &Expr, call: Runtime) {
        if !self.state.environment.peeking {
            self.dynamic.insert(e.node(), call);
        }
    }

    /// The premise of `rule` that the type `ty` of `e` is a dynamic one, which is to say not an erased one.
    fn dynamic(&self, rule: &str, e: &Expr, ty: Ty) -> Result<Ty> {
        if !self.relation.types.is_erased(ty) {
            return Ok(ty);
        }
        let message = format!("[{rule}] `{}` is erased, so it cannot be used dynamically", self.show(ty));
        Err(Diagnostic::new(unbracketed(e).span, message)
            .note("a value of an erased type may have no tag to check")
            .into())
    }

    /// The first of `types`, or else `fallback`, that is above them all.
    fn join(&mut self, rule: &str, types: &[Ty], fallback: Option<Ty>, span: Span) -> Result<Ty> {
        let mut candidates = types.iter().copied().chain(fallback);
        candidates.find(|&t| types.iter().all(|&s| self.relation.holds(s, t))).ok_or_else(|| {
            let shown: Vec<String> = types.iter().take(5).map(|&ty| format!("`{}`", self.show(ty))).collect();
            let message = format!("[{rule}] {} have no common type", kafka_core::text::list(&shown, "and"));
            Refusal::from(
                Diagnostic::new(span, message).help("annotate the result with a type that covers them"),
            )
        })
    }
}
