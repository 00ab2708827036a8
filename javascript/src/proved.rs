//! Programs that a refinement checker has proved, and the choice of its solver.

use kafka_core::{Diagnostic, Name, Span};
use kafka_driver::{Event, Observer, Options, Outcome, Runnable, Verdict};
use kafka_smt::{Embedded, External, Solver};

use crate::checkers::inference::Signatures;
use crate::checkers::refined::fixpoint::{Asked, Solution};
use crate::checkers::refined::{self, Checked, Dialect, Rules};
use crate::machine::{self, Audience, EXCEPTION};
use crate::syntax::tree::Program;

/// How a run ends at a `throw`, which nothing can catch.
pub(crate) const THROWN: &str = "thrown";

/// The outer error is the solver's.
type Judged<T> = Result<Result<T, Verdict>, Diagnostic>;

fn with_solver<T>(
    command: Option<Name>,
    ask: impl FnOnce(&mut dyn Solver) -> Asked<T>,
) -> Result<T, Diagnostic> {
    let asked = match command {
        Some(command) => External::start(command.as_str()).and_then(|mut solver| ask(&mut solver)),
        None => ask(&mut Embedded),
    };
    asked.map_err(|reason| match command {
        Some(command) => Diagnostic::new(Span::NONE, format!("the solver `{command}` fails: {reason}"))
            .help("--solver takes a command that reads SMT-LIB from its standard input, such as `z3`; without it, none is needed"),
        None => Diagnostic::new(Span::NONE, format!("the solver fails: {reason}")),
    })
}

pub(crate) fn prove(program: Program, dialect: Dialect, solver: Option<Name>) -> Judged<Box<dyn Runnable>> {
    let checked = match refined::elaborate(&program, dialect, Rules::OURS) {
        Ok(checked) => checked,
        Err(refusal) => return Ok(Err(refusal.into())),
    };
    let (solution, verdict) = with_solver(solver, |solver| checked.verify(&program, solver))?;
    Ok(match verdict {
        Some(verdict) => Err(verdict),
        None => Ok(Box::new(Proved { program, checked, solution })),
    })
}

/// The conditions of `program` as SMT-LIB, valid or not.
pub(crate) fn conditions(program: &Program, dialect: Dialect, solver: Option<Name>) -> Judged<String> {
    match refined::elaborate(program, dialect, Rules::OURS) {
        Ok(checked) => with_solver(solver, |solver| {
            checked.report(program, &checked.verify(program, solver)?.0, solver).script()
        })
        .map(Ok),
        Err(refusal) => Ok(Err(refusal.into())),
    }
}

struct Proved {
    program: Program,
    checked: Checked,
    solution: Solution,
}

impl Runnable for Proved {
    fn remarks(&self) -> Vec<Diagnostic> {
        self.checked.notes.clone()
    }

    fn types(&self) -> Signatures {
        self.checked.report(&self.program, &self.solution, &mut Embedded).types()
    }

    fn text(&self) -> String {
        self.checked.text(&self.program, false)
    }

    fn run(
        &self,
        options: &Options,
        print: Observer<'_, str>,
        trace: Option<Observer<'_, Event>>,
    ) -> Result<Verdict, Diagnostic> {
        let trace = trace.map(|trace| trace as Observer<'_, Event>);
        let mut verdict =
            machine::run(&self.program, options, Audience { print, trace, monitor: None, hook: None })?;
        if verdict.outcome == Outcome::Stuck(EXCEPTION.into()) {
            verdict.outcome = Outcome::Stuck(THROWN.into());
        }
        Ok(verdict)
    }
}
