//! The reference interpreter.
//!
//! A [`Machine`] is a configuration `K e σ` whose term is kept split as `E[redex]`, so that a step never
//! searches or copies the term. `context` does the splitting, and `readback` puts the term together again.
//! `step` has the paper's rules, `extension` has ours, and `ledger` counts what they do. `provenance` follows
//! where values come from, which no rule reads.
//!
//! Every part is persistent: to go back in time, keep a clone.

mod context;
mod effect;
mod extension;
mod ledger;
mod provenance;
mod readback;
mod rule;
mod state;
mod step;

use std::sync::Arc;

use context::{Context, Focus};
use ledger::Ledger;
pub use provenance::Redex;
use provenance::Stored;
pub use readback::Term;
pub use rule::{Rule, Step};
use state::Gives;

use crate::{
    Abort, Answer, ClassTable, Counts, Heap, Outcome, Program, Rules, Run, Span, Stuck, Subtyping, Value,
};

/// A configuration `K e σ`.
#[derive(Clone, Debug)]
pub struct Machine {
    classes: ClassTable,
    context: Context,
    focus: Focus,
    heap: Heap,
    output: imbl::Vector<Arc<str>>,
    ledger: Ledger,
    stored: Stored,
    /// The number in the latest generated class's name.
    generated: usize,
    rules: Rules,
    subtyping: Subtyping,
}

/// Why a machine takes no step.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Halt {
    /// The term is this value.
    Value(Value),
    /// The term is stuck, in a way that soundness allows.
    Stuck(Box<Stuck>),
    /// The run cannot go on.
    Abort(Abort),
}

impl Machine {
    /// `K e ·`, under KafKa's rules.
    pub fn new(program: &Program) -> Self {
        Self::with_rules(program, Rules::default())
    }

    /// `K e ·`, under other `rules`.
    pub fn with_rules(program: &Program, rules: Rules) -> Self {
        let mut context = Context::default();
        let focus = context.enter(program.main.clone());
        Self {
            classes: program.classes.clone(),
            context,
            focus,
            heap: Heap::default(),
            output: imbl::Vector::new(),
            ledger: Ledger::default(),
            stored: Stored::new(),
            generated: 0,
            rules,
            subtyping: Subtyping::default(),
        }
    }

    /// K.
    pub fn classes(&self) -> &ClassTable {
        &self.classes
    }

    /// σ.
    pub fn heap(&self) -> &Heap {
        &self.heap
    }

    /// The work done so far.
    pub fn counts(&self) -> Counts {
        self.ledger.counts
    }

    /// What has been printed so far.
    pub fn output(&self) -> String {
        self.output.iter().map(|text| &**text).collect()
    }

    /// The source of the redex, or else of the call that led to it.
    pub fn span(&self) -> Span {
        match &self.focus {
            Focus::Redex(redex) => redex.expr.span().or(self.context.env.call),
            Focus::Done(_) => Span::NONE,
        }
    }

    /// Applies the one rule that fits. A machine whose term is a value or is stuck stays as it is.
    pub fn step(&mut self) -> Result<Step, Halt> {
        let (redex, before) = match &self.focus {
            Focus::Done(value) => return Err(Halt::Value(value.clone())),
            Focus::Redex(redex) => (redex.clone(), self.before()),
        };
        let (rule, gives) = self.reduce(&redex).or_else(|halt| self.fall_back(&redex, halt))?;
        let step = self.record(before, rule, &redex, &gives)?;
        self.focus = match gives {
            Gives::Value(value) => {
                let source = if self.context.has_sources { self.pass_on(&redex, &step) } else { Span::NONE };
                self.context.fill((value, source))
            }
            Gives::Expr(e) => self.context.enter(e),
            Gives::Body(body, env, _) => self.context.call(body, env),
        };
        Ok(step)
    }

    /// Steps until the machine halts, or until it has taken `fuel` steps in all and could take another.
    pub fn run(&mut self, fuel: Option<u64>) -> Result<Run, Abort> {
        self.run_with(fuel, |_, _| Ok(()))
    }

    /// As [`Machine::run`], calling `observe` after each step. An error from it ends the run.
    pub fn run_with<E: From<Abort>>(
        &mut self,
        fuel: Option<u64>,
        mut observe: impl FnMut(&Self, &Step) -> Result<(), E>,
    ) -> Result<Run, E> {
        let outcome = loop {
            let spent = fuel.is_some_and(|fuel| self.ledger.counts.steps >= fuel);
            match if spent { self.clone().step() } else { self.step() } {
                Ok(_) if spent => break Outcome::OutOfFuel,
                Ok(step) => observe(self, &step)?,
                Err(Halt::Value(value)) => break Outcome::Value(Answer::of(&value, &self.heap)),
                Err(Halt::Stuck(stuck)) => break Outcome::Stuck(stuck),
                Err(Halt::Abort(abort)) => return Err(abort.into()),
            }
        };
        Ok(Run {
            quirks: self.ledger.quirks.0.clone(),
            ..Run::new(outcome, self.ledger.counts, self.output())
        })
    }
}
