//! Running a program while a property looks at each state.

use crate::checkers::standard::{Ending, Standard, hold};
use std::ops::ControlFlow;

use kafka_driver::{Options, Outcome, Verdict};
use kafka_semantics_tests::{Check, Flaw, Tally};

use crate::checkers::safe::DEATHS;
use crate::machine::{self, Audience, Heap, Hook, Monitor, TYPE_ERROR, Value};
use crate::semantics::Semantics;
use crate::syntax::tree::{Binary, Expr, ExprKind, Program};
use crate::syntax::types::Ty;

const FUEL: u64 = 400;
const MEMORY: usize = 16 << 20;

/// The tree of `text`, if it lies in the fragment of `semantics`.
pub(super) fn read(semantics: Semantics, text: &str) -> Result<Program, Flaw> {
    semantics.read(text).ok().and_then(Result::ok).ok_or(Flaw::Discard)
}

/// The verdict of a run in which `look` finds no flaw. It sees each expression with its value and the heap.
pub(super) fn watch<'p>(
    program: &'p Program,
    hook: Option<&dyn Hook>,
    look: impl FnMut(&'p Expr, &Value, &Heap<'p>) -> Check,
) -> Result<Verdict, Flaw> {
    let mut watcher = Watcher { look, found: Ok(()) };
    let audience = Audience {
        print: &mut |_| ControlFlow::Continue(()),
        trace: None,
        monitor: Some(&mut watcher),
        hook: hook.map(|hook| hook as _),
    };
    let verdict = machine::run(program, &bounds(), audience);
    watcher.found.and(verdict.map_err(|_| Flaw::Discard))
}

/// The claim that `program` does not go wrong by a `standard`. How it ends is counted in a `group`.
pub(super) fn stays_right<'p>(
    program: &'p Program,
    standard: &mut dyn Standard<'p>,
    tally: &mut Tally,
    group: &'static str,
) -> Check {
    let word = match hold(program, &bounds(), standard) {
        Ending::Wrong(error) => return Err(Flaw::broken("the run goes wrong", error.message)),
        Ending::Excused => "excused",
        // A monitor judges before JavaScript throws, so it has missed this.
        Ending::Blameless(Some(verdict)) if verdict.outcome == Outcome::Stuck(TYPE_ERROR.into()) => {
            return Err(Flaw::broken("the run throws", &verdict.diagnostics[0].message));
        }
        Ending::Blameless(verdict) => verdict.ok_or(Flaw::Discard)?.outcome.word(),
    };
    tally.note(group, word);
    Ok(())
}

/// The bounds on the run of a generated program.
pub(super) fn bounds() -> Options {
    let mut options = Options::default();
    (options.fuel, options.memory) = (Some(FUEL), MEMORY);
    options
}

struct Watcher<F> {
    look: F,
    found: Check,
}

impl<'p, F: FnMut(&'p Expr, &Value, &Heap<'p>) -> Check> Monitor<'p> for Watcher<F> {
    fn after(&mut self, e: &'p Expr, value: &Value, heap: &Heap<'p>) -> ControlFlow<()> {
        self.found = (self.look)(e, value, heap);
        if self.found.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}

/// Whether `e` is a sum of type `string` whose value is a number, since each string in it was undefined or null.
pub(super) fn adds_undefined_strings(e: &Expr, ty: Option<Ty>, value: &Value) -> bool {
    matches!((&*e.kind, value), (ExprKind::Binary(_, Binary::Add, _), Value::Number(_)))
        && ty == Some(Ty::STRING)
}

/// Whether evaluating `e` may have changed what the heap holds.
pub(super) fn writes(e: &Expr) -> bool {
    !matches!(*e.kind, ExprKind::Literal(_) | ExprKind::Var(_) | ExprKind::Member(..) | ExprKind::Binary(..))
}

pub(super) fn note(tally: &mut Tally, group: &'static str, outcome: &Outcome) {
    let death = DEATHS.into_iter().find(|&kind| *outcome == Outcome::Stuck(kind.into()));
    tally.note(group, death.unwrap_or(outcome.word()));
}

/// The source of `e`, for a report.
pub(super) fn excerpt<'a>(text: &'a str, e: &Expr) -> &'a str {
    text[e.span.range().unwrap_or_default()].lines().next().unwrap_or_default()
}
