//! A checker's standard for going wrong, and a run that is held to it.

use std::ops::ControlFlow;

use kafka_core::Diagnostic;
use kafka_driver::{Options, Verdict};

use crate::machine::{self, Act, Audience, Heap, Monitor, Value};
use crate::syntax::tree::{Expr, Program};

/// Why a run is judged no further.
pub(crate) enum Fault {
    /// It has done something that the checker makes no promise about.
    Excused,
    /// It goes wrong, as the rest of a sentence about the code says.
    Wrong(String),
}

pub(crate) type Ruling = Result<(), Fault>;

/// Rules that a run goes wrong unless something `holds`.
pub(crate) fn demand(holds: bool, otherwise: impl FnOnce() -> String) -> Ruling {
    if holds { Ok(()) } else { Err(Fault::Wrong(otherwise())) }
}

/// What a checker promises that no run does.
pub(crate) trait Standard<'p> {
    /// Judges what `e` is about to do.
    fn judge(&mut self, e: &'p Expr, act: Act<'_>, heap: &Heap<'p>) -> Ruling;

    /// Judges the value of `e`.
    fn accept(&mut self, _e: &'p Expr, _value: &Value, _heap: &Heap<'p>) -> Ruling {
        Ok(())
    }
}

/// How a run that is held to a standard ends.
pub(crate) enum Ending {
    Excused,
    Wrong(Diagnostic),
    /// It does not go wrong, as far as it gets: to its verdict, or else to a limit.
    Blameless(Option<Box<Verdict>>),
}

struct Judge<'s, 'p> {
    standard: &'s mut dyn Standard<'p>,
    fault: Option<(&'p Expr, Fault)>,
}

impl<'p> Judge<'_, 'p> {
    fn record(&mut self, e: &'p Expr, ruling: Ruling) -> ControlFlow<()> {
        self.fault = ruling.err().map(|fault| (e, fault));
        if self.fault.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

impl<'p> Monitor<'p> for Judge<'_, 'p> {
    fn before(&mut self, e: &'p Expr, act: Act<'_>, heap: &Heap<'p>) -> ControlFlow<()> {
        let ruling = self.standard.judge(e, act, heap);
        self.record(e, ruling)
    }

    fn after(&mut self, e: &'p Expr, value: &Value, heap: &Heap<'p>) -> ControlFlow<()> {
        let ruling = self.standard.accept(e, value, heap);
        self.record(e, ruling)
    }
}

/// Runs `program`, which need not be accepted, and holds it to a `standard`.
pub(crate) fn hold<'p>(program: &'p Program, options: &Options, standard: &mut dyn Standard<'p>) -> Ending {
    let mut judge = Judge { standard, fault: None };
    let audience = Audience {
        print: &mut |_| ControlFlow::Continue(()),
        trace: None,
        monitor: Some(&mut judge),
        hook: None,
    };
    let verdict = machine::run(program, options, audience);
    match judge.fault {
        None => Ending::Blameless(verdict.ok().map(Box::new)),
        Some((_, Fault::Excused)) => Ending::Excused,
        Some((e, Fault::Wrong(how))) => {
            Ending::Wrong(Diagnostic::new(e.span, format!("`{}` {how}", program.excerpt(e.span))))
        }
    }
}
