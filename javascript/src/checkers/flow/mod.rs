//! FlowCore, from chapter 2 of Panagiotis Vekris's thesis, published as *Fast and Precise Type Checking for JavaScript*
//! by Avik Chaudhuri, Panagiotis Vekris, Sam Goldman, Marshall Roch and Gabriel Levi.
//!
//! Generation, `Γ ⊢ e : τ; ε; ψ ⊣ Γ′`, lays out the ways that a value can take. Propagation sends every literal along
//! them, and an error is a literal at a use that cannot take it. docs/flow.md has the rules under the same names.

mod annotations;
mod constraints;
mod environment;
mod errors;
mod expressions;
mod monitor;
mod predicates;
mod propagation;
mod show;
mod statements;

use constraints::{A, Phi};
pub(crate) use constraints::{Constraint, Lit};
pub(crate) use environment::Environment;
use environment::Refinement;
use kafka_driver::Verdict;
pub(crate) use monitor::Kinds;
pub(crate) use predicates::{Predicate, Test};
pub(crate) use propagation::Solver;
use rustc_hash::{FxHashMap, FxHashSet};

use super::inference::Tracer;
use crate::syntax::fragment::{Construct, Fragment};
use crate::syntax::refusal::{Refusal, Refusals, Result, reject};
use crate::syntax::tree::{Annotated, ExprKind, Program, ScopeId, StmtKind, Var};
use crate::syntax::visit::Part;

pub(crate) const FRAGMENT: Fragment = {
    use Construct::*;
    Fragment::new("flow").with(&[Comments, Arrows, Coalesce, Power])
};

/// The parts of the rules that a planted bug, or the thesis as printed, has otherwise.
#[derive(Clone, Copy)]
pub(crate) struct Rules {
    /// What stands between a rule and the constraint that it emits.
    pub filter: fn(&'static str, Constraint) -> Option<Constraint>,
    /// `erase Γ`.
    pub erase: fn(&Environment) -> Environment,
    /// Whether an `∧`, or else an `∨`, is an `∧` once it is negated or is not.
    pub is_conjunction: fn(bool, bool) -> bool,
    /// `check(l, P)`.
    pub check: fn(Lit, Predicate) -> bool,
}

impl Rules {
    pub const OURS: Self = Self {
        filter: |_, constraint| Some(constraint),
        erase: |_| Environment::default(),
        is_conjunction: |is_and, is_negated| is_and != is_negated,
        check: |literal, predicate| predicate.admits(literal),
    };
}

/// A part of an effect.
#[derive(Clone, Copy)]
enum Effect {
    Assigns(Var),
    Calls(Phi),
}

/// What generation keeps for the innermost function.
#[derive(Default)]
struct Body {
    environment: Environment,
    /// The effects of its expressions so far. That of one of them is a range of these.
    effects: Vec<Effect>,
    result: Option<A>,
    /// For each loop or `switch` around the code: the join of its `break`s, and for a loop that of its `continue`s.
    targets: Vec<(Environment, Option<Environment>)>,
}

/// Constraint generation.
struct Generator<'p, 't> {
    program: &'p Program,
    solver: Solver<'p, 't>,
    /// The variables that an inner function assigns. No other can be in the effect of a call.
    volatile: FxHashSet<Var>,
    /// The annotation of the result of each function that has one.
    results: FxHashMap<ScopeId, usize>,
    refinements: Vec<Refinement>,
    body: Body,
}

/// The closed constraints of a program, consistent or not, or else the verdict that it has none.
pub(crate) fn infer<'p, 't>(
    program: &'p Program,
    rules: Rules,
    tracer: Tracer<'t>,
) -> std::result::Result<Solver<'p, 't>, Box<Verdict>> {
    let (mut refusals, mut volatile, mut results) =
        (Refusals::default(), FxHashSet::default(), FxHashMap::default());
    Part::Block(&program.body).walk(&mut |part, around| {
        refusals.record(admit(part));
        if let (Part::Expr(e), Some(function)) = (part, around)
            && let ExprKind::Assign(place, _) = &*e.kind
            && let ExprKind::Var(var) = *place.kind
        {
            volatile.extend((!function.locals.contains(&var.0)).then_some(var));
        }
    });
    let mut solver = Solver::new(program, rules, tracer);
    for &(owner, span) in &program.comments {
        match (owner, refusals.record(solver.annotation(span))) {
            (Annotated::Variable(var), Some(ty)) => solver.annotate(var, ty),
            (Annotated::Result(scope), Some(ty)) => _ = results.insert(scope, ty),
            (_, None) => {}
        }
    }
    if let Some(verdict) = refusals.verdict() {
        return Err(Box::new(verdict));
    }
    let mut generator =
        Generator { program, solver, volatile, results, refinements: Vec::new(), body: Body::default() };
    generator.run(&program.body);
    generator.solver.solve();
    Ok(generator.solver)
}

/// Refuses what has no rule, even where it cannot run.
fn admit(part: Part<'_>) -> Result<()> {
    let refuse = |constructs: &str, span| Err(Refusal::Unsupported(FRAGMENT.refusal(constructs, span)));
    match part {
        Part::Expr(e) => match &*e.kind {
            ExprKind::Unbound(name) => reject(e.span, format!("[CG-Var] `{name}` is not declared")),
            ExprKind::Library(builtin, _) if builtin.owner != "Math" && builtin.name != "log" => {
                refuse(&format!("calls of `{}`", builtin.name), e.span)
            }
            _ => Ok(()),
        },
        Part::Stmt(statement) if let StmtKind::Switch(_, cases, _) = &*statement.kind => {
            let computed =
                cases.iter().flat_map(|case| &case.0).find(|test| predicates::constant(test).is_none());
            computed.map_or(Ok(()), |test| refuse("cases that are not constants", test.span))
        }
        _ => Ok(()),
    }
}
