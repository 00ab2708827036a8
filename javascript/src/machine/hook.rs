//! What a checker adds to a run.

use kafka_core::Span;

use super::{Machine, Result, Task};
use crate::syntax::tree::Runtime;
use crate::syntax::types::Ty;

/// The run-time library of a checker, which gives the meaning of the calls that the checker has put in the tree.
pub(crate) trait Hook {
    /// Replaces the operands of `call`, which are the latest values, with its own value.
    fn apply(&self, m: &mut Machine, call: &Runtime) -> Result;

    /// Finds the callee of a `call` that [selects](Runtime::selects) one.
    fn select(&self, m: &mut Machine, call: &Runtime) -> Result;

    /// Sees the result that it has [waited for](Machine::await_result).
    fn returned(&self, m: &mut Machine, ty: Ty, span: Span) -> Result;

    /// For a trace, what it has learnt of the types of values since the last step.
    fn changes(&self, m: &Machine) -> String;
}

impl<'a> Machine<'a, '_> {
    /// Shows the hook the result of the call that is about to be made, with `ty`.
    pub(crate) fn await_result(&mut self, ty: Ty) {
        self.tasks.push(Task::Returned(ty, self.span));
    }

    pub(super) fn hook(&self) -> &'a dyn Hook {
        self.audience.hook.expect("a tree with calls of a run-time library is run with that library")
    }
}
