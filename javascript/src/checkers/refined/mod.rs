//! Two-phase typing and Refined TypeScript, from chapters 3 and 4 of Panagiotis Vekris's thesis, *Precise Type Checking for
//! JavaScript*. The second extends the first, so they are one checker.
//!
//! One walk gives basic types, puts a dead cast wherever they fail, and makes the conditions. The [fixpoint] then infers the
//! unknown refinements, and the solver decides the rest.

mod annotations;
mod arrays;
mod calls;
mod classes;
mod constructors;
mod declarations;
pub mod elaboration;
mod expressions;
pub mod fixpoint;
mod functions;
mod generics;
mod hoisting;
mod library;
pub mod logic;
mod loops;
mod members;
pub mod monitor;
mod paths;
pub mod problem;
pub mod report;
mod resolve;
mod show;
mod state;
mod statements;
mod subtyping;
mod survey;
pub mod target;
mod templates;
pub mod types;

use std::collections::BTreeSet;
use std::rc::Rc;

use annotations::Annotations;
use elaboration::Elaboration;
use fixpoint::{Prover, Solution};
use kafka_core::{Diagnostic, Span};
use kafka_driver::Verdict;
use kafka_smt::{Solver, Term};
use problem::Problem;
use report::Report;
use resolve::Scope;
pub(crate) use state::Key;
use state::{Checker, live};
use survey::Survey;
use types::{Base, Signature};

use crate::syntax::fragment::{Construct, Fragment};
use crate::syntax::refusal::{Refusal, Result};
use crate::syntax::tree::{Program, Role};

/// A qualifier's sole parameter ranges over this many of the file's integers, the smallest, and of its strings.
const MOST_INTEGERS: usize = 40;
const MOST_STRINGS: usize = 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dialect {
    TwoPhase,
    Rsc,
}

impl Dialect {
    pub fn fragment(self) -> Fragment {
        use Construct::*;
        let both = [Annotations, Refinements, Arrows, BlockFunctions];
        match self {
            Self::TwoPhase => Fragment::new("two-phase").with(&both),
            Self::Rsc => Fragment::new("rsc")
                .with(&both)
                .with(&[This, Arrays, Indexes, Classes, Instanceof, Exceptions]),
        }
    }

    /// Refuses `constructs` that only rsc has.
    fn needs_rsc(self, constructs: &str, span: Span) -> Result<()> {
        if self == Self::Rsc {
            Ok(())
        } else {
            Err(Refusal::Unsupported(self.fragment().refusal(constructs, span).help("check it with -s rsc")))
        }
    }
}

/// The rules that a planted bug can replace.
#[derive(Clone, Copy)]
pub(crate) struct Rules {
    /// What the second arm of a test assumes.
    pub otherwise: fn(&Term) -> Term,
    /// Of a wanted signature and a function's own, the one whose parameters are passed and the one that takes them.
    pub parameters: fn([&Signature; 2]) -> [&Signature; 2],
    pub null_tag: &'static str,
    /// `arguments.length`, from the arities of the clone and of the function.
    pub count: fn(usize, usize) -> usize,
    /// That an index is below a length.
    pub is_within: fn(&Term, &Term) -> Term,
    /// Whether an assigned variable is shared, given whether it is captured.
    pub is_shared: fn(bool) -> bool,
    /// Whether a field is a term, given whether it is immutable.
    pub is_stable: fn(bool) -> bool,
    /// Whether elements may vary, given whether nothing can write them.
    pub is_covariant: fn(bool) -> bool,
    /// The worklist of the fixpoint.
    pub next: fn(&mut BTreeSet<usize>) -> Option<usize>,
    pub requeue: fn(&mut BTreeSet<usize>, &BTreeSet<usize>),
}

impl Rules {
    pub const OURS: Self = Self {
        otherwise: Term::negated,
        parameters: |both| both,
        null_tag: "object",
        count: |arity, _| arity,
        is_within: Term::less,
        is_shared: |is_captured| is_captured,
        is_stable: |is_immutable| is_immutable,
        is_covariant: |is_view| is_view,
        next: BTreeSet::pop_first,
        requeue: |waiting, dependants| waiting.extend(dependants),
    };
}

/// A program that has passed the first phase.
pub(crate) struct Checked {
    dialect: Dialect,
    pub rules: Rules,
    pub problem: Problem,
    pub elaboration: Elaboration,
    /// The spots at which the checker takes the program's word.
    pub notes: Vec<Diagnostic>,
}

/// The first phase, and the conditions of the second.
pub(crate) fn elaborate(program: &Program, dialect: Dialect, rules: Rules) -> Result<Checked> {
    let (mut annotations, survey) = (Annotations::read(program), Survey::of(program, dialect)?);
    annotations.as_mut().map_or(Ok(()), |annotations| declarations::add_aliases(program, annotations))?;
    let mut integers: Vec<i128> = survey.integers.union(&[0, 1].into()).copied().collect();
    integers.sort_by_key(|n| n.abs());
    let strings = survey.strings.iter().take(MOST_STRINGS).map(|text| logic::string(text.as_str()));
    let literals = integers.into_iter().take(MOST_INTEGERS).map(Term::int).chain(strings).collect();
    let problem = Problem { qualifiers: problem::qualifiers(), literals, ..Problem::default() };
    let (classes, retyped, constants, mentions, bounds, compared, env, frame, elaboration, notes) =
        Default::default();
    let mut checker = Checker {
        program,
        dialect,
        rules,
        survey,
        annotations: Rc::new(annotations?),
        classes,
        retyped,
        constants,
        mentions,
        bounds,
        compared,
        env,
        frame,
        is_dry: false,
        misfits: 0,
        work: 0,
        symbols: 0,
        problem,
        elaboration,
        notes,
    };
    checker.file()?;
    let Checker { problem, elaboration, notes, .. } = checker;
    Ok(Checked { dialect, rules, problem, elaboration, notes: notes.into_values().collect() })
}

impl Checker<'_> {
    fn file(&mut self) -> Result<()> {
        let (program, annotations) = (self.program, self.annotations.clone());
        let ambient = program.globals().into_iter().filter(|&var| program.binding(var).role == Role::Ambient);
        for var in ambient.chain(program.body.body.iter().filter_map(hoisting::declared)) {
            if matches!(program.binding(var).role, Role::Variable(_) | Role::Ambient)
                && !self.survey.assigned.contains(&var)
            {
                let symbol = self.symbol(program.name(var).as_str());
                self.constants.insert(program.name(var), (var, symbol));
            }
        }
        self.declare_types()?;
        for (params, formula) in annotations.qualifiers.iter().map(|it| &**it) {
            let scope = params
                .iter()
                .enumerate()
                .fold(Scope::default(), |scope, (at, x)| scope.with(x.name.as_str(), logic::place(at), None));
            let qualifier = self.predicate(formula, &scope)?;
            self.problem.qualifiers.insert(qualifier);
        }
        live(self.open(&program.body))?;
        let mut all = Vec::new();
        for var in program.globals() {
            match (self.classes.get(&program.name(var)), self.env.slots.get(&Key::Variable(var))) {
                (Some(class), _) if program.binding(var).role == Role::Class => {
                    all.extend(class.methods.iter().map(|it| {
                        (
                            format!("{}.{}", class.name.name, it.name.name),
                            Base::Function(it.heading.signatures.clone().into()).into(),
                        )
                    }))
                }
                (_, slot) => {
                    all.extend(slot.map(|slot| (program.name(var).to_string(), slot.value.ty.clone())))
                }
            }
        }
        self.elaboration.inferred.splice(..0, all);
        self.check_mentions().and_then(|()| self.spend())
    }
}

impl Checked {
    pub fn report<'a, 's>(
        &'a self,
        program: &'a Program,
        solution: &'a Solution,
        solver: &'s mut dyn Solver,
    ) -> Report<'a, 's> {
        Report { program, checked: self, solution, prover: Prover::new(solver, self.rules) }
    }

    /// The second phase: the solution, and the verdict unless that proves the program.
    pub fn verify(
        &self,
        program: &Program,
        solver: &mut dyn Solver,
    ) -> fixpoint::Asked<(Solution, Option<Verdict>)> {
        let solution = Prover::new(solver, self.rules).solve(&self.problem)?;
        let (errors, undecided) = self.report(program, &solution, solver).errors()?;
        let verdict = if errors.is_empty() {
            undecided.map(Verdict::unsupported)
        } else {
            Some(Verdict::rejected(errors))
        };
        Ok((solution, verdict))
    }
}
