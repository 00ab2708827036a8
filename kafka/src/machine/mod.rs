//! The reference interpreter.
//!
//! A [`Machine`] is a configuration `K e σ` whose term is kept split as `E[redex]`, so that a step never
//! searches or copies the term. `context` does the splitting, `step` has the rules, and `readback` puts the
//! term together again. Every part is persistent: to go back in time, keep a clone.

mod context;
mod readback;
mod rule;
mod step;

use std::sync::Arc;

pub use readback::Term;
pub use rule::{Rule, Step};

use crate::{
    Abort, Answer, ClassTable, Counts, Heap, Outcome, Program, Rules, Run, Span, Stuck, Subtyping, Value,
};
use context::{Context, Focus};

/// A configuration `K e σ`.
#[derive(Clone, Debug)]
pub struct Machine {
    classes: ClassTable,
    context: Context,
    focus: Focus,
    heap: Heap,
    output: imbl::Vector<Arc<str>>,
    counts: Counts,
    /// The bytes of all strings built, the bytes printed, and the number in the latest generated class's name.
    built: usize,
    printed: usize,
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
            counts: Counts::default(),
            built: 0,
            printed: 0,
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
        self.counts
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

    /// An estimate of the memory that this configuration holds, in bytes, counting garbage.
    pub fn footprint(&self) -> usize {
        let generated = self.generated.saturating_mul(1024);
        self.heap.len() * 256 + self.context.depth() * 96 + generated + self.built + self.printed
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
            let spent = fuel.is_some_and(|fuel| self.counts.steps >= fuel);
            match if spent { self.clone().step() } else { self.step() } {
                Ok(_) if spent => break Outcome::OutOfFuel,
                Ok(step) => observe(self, &step)?,
                Err(Halt::Value(value)) => break Outcome::Value(Answer::of(&value, &self.heap)),
                Err(Halt::Stuck(stuck)) => break Outcome::Stuck(stuck),
                Err(Halt::Abort(abort)) => return Err(abort.into()),
            }
        };
        Ok(Run::new(outcome, self.counts, self.output()))
    }
}
