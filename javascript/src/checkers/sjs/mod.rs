//! SJS, from *Type Inference for Static Compilation of JavaScript* by Satish Chandra, Colin S. Gordon, Jean-Baptiste
//! Jeannin, Cole Schlesinger, Manu Sridharan, Frank Tip and Youngil Choi.
//!
//! Generation gives each expression a type variable and emits [`Constraint`]s. Propagation closes them under the paper's
//! rules, and ascription reads off the types or the errors. docs/sjs.md has the rules under the same names.

mod ascription;
mod constraints;
mod errors;
mod expressions;
mod forms;
mod library;
mod monitor;
mod propagation;
mod statements;
mod survey;
mod waiting;

pub(crate) use ascription::{Qualifier, Type};
pub(crate) use constraints::{Constraint, Criterion, Link, Row, X};
use kafka_driver::Verdict;
pub(crate) use monitor::Layouts;
pub(crate) use propagation::Solver;
use survey::Survey;

use super::inference::Tracer;
use crate::syntax::fragment::{Construct, Fragment};
use crate::syntax::refusal::Refusals;
use crate::syntax::tree::Program;

pub(crate) const FRAGMENT: Fragment = {
    use Construct::*;
    Fragment::new("sjs").with(&[Prototypes, This, BlockFunctions, Arrays, Indexes, In, ForIn, Prelude])
};

/// What stands between a rule and the constraint that it emits. A planted bug changes or drops some.
pub(crate) type Filter = fn(&'static str, Constraint) -> Option<Constraint>;

pub(crate) const UNFILTERED: Filter = |_, constraint| Some(constraint);

/// Constraint generation.
struct Generator<'p, 't> {
    program: &'p Program,
    survey: Survey,
    solver: Solver<'p, 't>,
    /// The prototype of each constructor that is declared.
    prototypes: rustc_hash::FxHashMap<crate::syntax::tree::Var, X>,
    /// The result of the innermost function, unless that is a constructor.
    result: Option<X>,
    refusals: Refusals,
}

/// The solved constraints of an accepted program, or else the verdict on it.
pub(crate) fn check<'p, 't>(
    program: &'p Program,
    filter: Filter,
    tracer: Tracer<'t>,
) -> Result<Solver<'p, 't>, Box<Verdict>> {
    let mut solver = Solver::new(program, filter, tracer);
    program.bindings.iter().for_each(|binding| _ = solver.fresh(binding.name.span));
    let survey = Survey::of(program);
    let mut generator = Generator {
        program,
        survey,
        solver,
        prototypes: Default::default(),
        result: None,
        refusals: Refusals::default(),
    };
    generator.block(&program.body);
    let Generator { mut solver, mut refusals, .. } = generator;
    if refusals.is_empty() {
        solver.solve();
        solver.report(&mut refusals);
    }
    refusals.verdict().map_or(Ok(solver), |verdict| Err(Box::new(verdict)))
}
