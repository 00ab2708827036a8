//! SafeTS, from *Safe & Efficient Gradual Typing for TypeScript* by Aseem Rastogi, Nikhil Swamy, Cédric Fournet,
//! Gavin Bierman and Panagiotis Vekris.
//!
//! The judgment `Γ ⊢ e : τ ↪ e′` both checks and compiles, so the checker builds a second tree with calls of `RT`
//! in it. [`Tags`] is what those calls do.

mod classes;
mod expressions;
mod functions;
mod members;
mod operators;
mod statements;
mod subtyping;
mod tags;

use kafka_core::{Diagnostic, Span};
use kafka_driver::Verdict;
use rustc_hash::FxHashMap;

pub(crate) use subtyping::Subtyping;
pub(crate) use tags::{Death, Tags};

use crate::environment::{Environment, Infer};
use crate::lower::Fragment;
use crate::refusal::{Refusal, Refusals, Result, refuted};
use crate::tree::{Expr, ExprKind, Origin, Program, Runtime, Var};
use crate::types::{Ty, Types};

pub(crate) const FRAGMENT: Fragment =
    Fragment { name: "safe-ts", classes: true, types: true, qualifiers: true };

/// The ways to `die`, as they follow the word `stuck`.
pub(crate) const FAILED_CHECK: &str = "failed-check";
pub(crate) const FAILED_READ: &str = "failed-read";
pub(crate) const FAILED_WRITE: &str = "failed-write";
pub(crate) const FAILED_CALL: &str = "failed-call";
pub(crate) const DEATHS: [&str; 4] = [FAILED_CHECK, FAILED_READ, FAILED_WRITE, FAILED_CALL];

/// A bug to plant, for the fuzzer to find.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fault {
    UntaggedWidth,
    LossyMethods,
    CheckedUpcasts,
    UncheckedWrites,
    UncheckedArguments,
    ForgetfulTags,
    DefiningChecks,
}

struct Checker<'p> {
    program: &'p Program,
    relation: Subtyping,
    environment: Environment,
    /// The parameters of each class's constructor.
    constructors: FxHashMap<Var, Vec<Ty>>,
    refusals: Refusals,
}

/// The instrumented program.
pub(crate) fn compile(program: Program, fault: Option<Fault>) -> std::result::Result<Program, Box<Verdict>> {
    let (relation, environment) = (Subtyping::new(program.types.clone(), fault), Environment::new(&program));
    let mut checker = Checker {
        program: &program,
        relation,
        environment,
        constructors: <_>::default(),
        refusals: <_>::default(),
    };
    checker.signature();
    for &(name, own, inherited) in &program.refinements {
        let refines = checker.subtype("T-IFACE", own, inherited, name.span);
        checker.refusals.record(refines);
    }
    let body = checker.block(&program.body, Ty::VOID);
    let Checker { relation, refusals, .. } = checker;
    match refusals.verdict() {
        Some(verdict) => Err(Box::new(verdict)),
        None => Ok(Program { body, types: relation.types, ..program }),
    }
}

/// A compiled expression of type `ty`.
fn typed(kind: ExprKind, ty: Ty, span: Span) -> Expr {
    let e = Expr::new(kind, span);
    e.ty.set(Some(ty));
    e
}

fn type_of(compiled: &Expr) -> Ty {
    compiled.ty.get().unwrap_or(Ty::ANY)
}

impl<'p> Infer<'p> for Checker<'p> {
    fn parts(&mut self) -> (&'p Program, &mut Environment, &mut Types) {
        (self.program, &mut self.environment, &mut self.relation.types)
    }

    fn infer(&mut self, origin: &'p Origin) -> Result<Ty> {
        match origin {
            Origin::Function(function) => self.function_type(function, Ty::OPAQUE, None),
            Origin::Declaration(declaration) => match (declaration.ty, &declaration.init) {
                (Some(ty), _) => Ok(ty),
                (None, Some(init)) => self.expr(init, None).map(|e| widened(type_of(&e))),
                (None, None) => Ok(Ty::ANY),
            },
        }
    }
}

/// The type of a variable or a field that starts with a value of type `ty`.
fn widened(ty: Ty) -> Ty {
    if matches!(ty, Ty::VOID | Ty::NULL) { Ty::ANY } else { ty }
}

impl Checker<'_> {
    fn show(&self, ty: Ty) -> String {
        self.relation.types.show(ty)
    }

    fn is(&self, ty: Ty, leaf: Ty) -> bool {
        self.relation.types.unfold(ty) == leaf
    }

    /// The premise `s <: t ⇝ δ` of `rule`. The result is δ.
    fn subtype(&mut self, rule: &str, s: Ty, t: Ty, span: Span) -> Result<Option<Ty>> {
        if self.relation.holds(s, t) {
            return Ok(self.relation.loss(s, t));
        }
        let claim = format!("[{rule}] `{}` is not a subtype of `{}`", self.show(s), self.show(t));
        Err(refuted(span, claim, self.relation.derivation(s, t)).into())
    }

    /// `e` at the type `to`, for `rule`: tagged with what subtyping loses, or checked if it has the type `any`.
    fn coerce(&mut self, rule: &str, e: Expr, to: Ty) -> Result<Expr> {
        let (from, span) = (type_of(&e), e.span);
        let call = match self.subtype(rule, from, to, span) {
            Ok(None) => return Ok(e),
            Ok(Some(_)) if self.relation.fault == Some(Fault::CheckedUpcasts) => {
                Runtime::CheckAndTag { from, to }
            }
            Ok(Some(loss)) => Runtime::ShallowTag(loss),
            Err(_) if self.is(from, Ty::ANY) => Runtime::CheckAndTag { from, to },
            Err(refusal) => return Err(refusal),
        };
        Ok(typed(ExprKind::Runtime(call, vec![e]), to, span))
    }

    /// The premise of `rule` that `e` has a dynamic type `t`, which is to say not an erased one.
    fn dynamic(&self, rule: &str, e: Expr) -> Result<Expr> {
        if !self.relation.types.is_erased(type_of(&e)) {
            return Ok(e);
        }
        let message =
            format!("[{rule}] `{}` is erased, so it cannot be used dynamically", self.show(type_of(&e)));
        Err(Diagnostic::new(e.span, message)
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
