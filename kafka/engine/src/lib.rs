//! A fast engine for the KafKa calculus. It gives the same [`Run`] as the reference interpreter,
//! [`kafka_core::Machine`], at every fuel and under any [`Rules`], and it reclaims memory.
//!
//! ```
//! use std::ops::ControlFlow;
//!
//! use kafka_core::{Machine, Program, Rules};
//! use kafka_engine::Engine;
//!
//! let program = Program::parse("class A { m(x: A): A { x } }  (<|any|> new A())@m(<|any|> new A())")?;
//! let engine = Engine::default().fuel(Some(100));
//! let run = engine.run(&program, &Rules::default(), &mut |_| ControlFlow::Continue(()))?;
//! assert_eq!(run, Machine::new(&program).run(Some(100))?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! On its first call, a method is compiled (`compile`) to instructions on registers (`code`), each of which
//! knows how many reduction steps it stands for. `machine` runs them over a collected `heap`. `classes`
//! remembers what each call and each cast does on each class.

mod blame;
mod classes;
mod code;
mod collapse;
mod compile;
mod heap;
#[doc(hidden)]
pub mod hooks;
mod leaf;
mod machine;
mod numbering;
mod numeric;
mod parts;
mod survey;
mod value;

use std::ops::ControlFlow;

#[doc(hidden)]
pub use collapse::essential_layers;
use kafka_core::{Abort, Counts, Program, Rules, Run, Span, Stop};
use machine::Machine;
use parts::Parts;

/// The settings of a run. By default nothing is bounded or collapsed.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Engine {
    fuel: Option<u64>,
    memory: Option<usize>,
    merge: Option<collapse::Merge>,
    stop: Stop,
    parts: Parts,
}

impl Engine {
    /// Bounds the steps.
    pub fn fuel(self, fuel: Option<u64>) -> Self {
        Self { fuel, ..self }
    }

    /// Bounds the memory, in bytes: the objects in use, the room to copy them, the stack and the output.
    pub fn memory(self, bytes: usize) -> Self {
        Self { memory: Some(bytes), ..self }
    }

    /// Whether to hold each chain of wrappers in space bounded by the program's types. The outcome, the output
    /// and the blame stay the same, and the counts may fall.
    ///
    /// It acts on programs in which every cast to a class or to ★ is KafKa's behavioral cast. Others run as
    /// they do without it.
    pub fn collapse(self, collapse: bool) -> Self {
        Self { merge: collapse.then_some(essential_layers), ..self }
    }

    /// Collapses chains by another rule than [`essential_layers`], so that a test can plant a faulty one.
    #[doc(hidden)]
    pub fn merging(self, merge: collapse::Merge) -> Self {
        Self { merge: Some(merge), ..self }
    }

    /// Ends a run with [`Abort::Interrupted`] once `stop` is requested.
    pub fn stop(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }

    /// Collects whenever the heap has doubled, however small it is, and calls the hooks of `H`.
    #[doc(hidden)]
    pub fn tested<H: hooks::Hooks>(self) -> Self {
        Self { parts: Parts::of::<H>(0), ..self }
    }

    /// Runs `program`, giving `print` each piece of output as it appears.
    pub fn run(
        &self,
        program: &Program,
        rules: &Rules,
        print: &mut dyn FnMut(&str) -> ControlFlow<()>,
    ) -> Result<Run, Abort> {
        Machine::new(self, program, rules, print, false).run()
    }

    /// Runs `program` several times more slowly, and also gives the cost of the casts at each place in the
    /// source, most steps first. A place is charged for its own casts, and for all that is done inside the
    /// wrappers that descend from them.
    pub fn profile(&self, program: &Program, rules: &Rules) -> Result<(Run, Vec<(Span, Counts)>), Abort> {
        Machine::new(self, program, rules, &mut |_| ControlFlow::Continue(()), true).profile()
    }
}
