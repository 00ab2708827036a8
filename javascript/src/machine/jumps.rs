//! `break`, `continue`, `return` and exceptions, which drop tasks until one is theirs.

use kafka_core::Diagnostic;

use super::{
    EXCEPTION, Halt, Key, Machine, RANGE_ERROR, REFERENCE_ERROR, Result, Sort, TYPE_ERROR, Task, Value,
};

/// The errors that JavaScript throws, and the words for being stuck on them.
const ERRORS: [(&str, &str); 3] =
    [("TypeError", TYPE_ERROR), ("ReferenceError", REFERENCE_ERROR), ("RangeError", RANGE_ERROR)];

/// The key of an error's message, which is not enumerated.
pub(super) const MESSAGE: Key = Key::Written("message");

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Jump {
    Break,
    Continue,
    Return,
    Throw,
}

impl Machine<'_, '_> {
    /// Takes a `jump` with the latest value. An exception goes by way of [`Self::catch`].
    #[inline]
    pub(super) fn take(&mut self, jump: Jump) -> Result {
        if let (Jump::Return, Some(&Task::Frame(scope, _))) = (jump, self.tasks.last()) {
            self.tasks.pop();
            self.leave(scope);
            return Ok(());
        }
        match self.pop() {
            value if jump == Jump::Throw => return Err(Halt::Thrown(value)),
            value => self.jump(jump, value),
        }
        Ok(())
    }

    /// Drops the tasks that a `jump` skips, and gives its `value` to the one that it is for.
    pub(super) fn jump(&mut self, jump: Jump, value: Value) {
        while let Some(task) = self.tasks.pop() {
            match (task, jump) {
                (Task::Frame(scope, _), Jump::Return) => {
                    self.leave(scope);
                    return self.values.push(value);
                }
                (Task::Frame(scope, _) | Task::Leave(scope), _) => self.leave(scope),
                (Task::Turn(..) | Task::Next(..), Jump::Continue) => return self.tasks.push(task),
                (Task::Turn(..) | Task::Next(..) | Task::EndSwitch, Jump::Break) => return,
                (Task::Catch((var, block), height), Jump::Throw) => {
                    self.values.truncate(height);
                    self.enter(block);
                    return var.iter().for_each(|&var| self.bind(var, value.clone()));
                }
                (Task::Finally(block, height), _) => {
                    self.values.truncate(height);
                    self.values.push(value);
                    self.tasks.push(Task::Rejoin(jump, self.span));
                    return self.enter(block);
                }
                (Task::Rejoin(..), _) => drop(self.pop()),
                _ => {}
            }
        }
    }

    /// Throws to a `try` above the first `floor` tasks, if there is one and `halt` is an exception.
    #[cold]
    pub(super) fn catch(&mut self, halt: Halt, floor: usize) -> Result {
        let is_awaited =
            self.tasks[floor..].iter().rev().any(|task| matches!(task, Task::Catch(..) | Task::Finally(..)));
        let value = match halt {
            Halt::Thrown(value) if is_awaited => value,
            Halt::Stuck(kind, ref error)
                if is_awaited && let Some(&(name, _)) = ERRORS.iter().find(|it| it.1 == kind) =>
            {
                self.error(Sort::Error { name, is_made: false }, Some(error.message.as_str().into()))
            }
            _ => return Err(halt),
        };
        self.jump(Jump::Throw, value);
        Ok(())
    }

    pub(super) fn error(&mut self, sort: Sort<'static>, message: Option<std::rc::Rc<str>>) -> Value {
        let error = self.heap.allocate(sort, None, self.span);
        self.heap.define(error, &MESSAGE, Value::String(message.unwrap_or_default()));
        Value::Object(error)
    }

    /// How the run is stuck when nothing catches `value`.
    pub(super) fn uncaught(&self, value: &Value) -> (&'static str, Diagnostic) {
        let message = value.address().and_then(|address| self.heap.find(address, &MESSAGE));
        let (kind, what) = match (self.heap.sort(value), message) {
            (Some(Sort::Error { name, .. }), Some(Value::String(message))) => {
                let kind = ERRORS.iter().find(|it| it.0 == name).map_or(EXCEPTION, |it| it.1);
                (kind, format!("{name}: {message}"))
            }
            (Some(_), _) => (EXCEPTION, self.heap.a(value)),
            _ => (EXCEPTION, self.brief(value)),
        };
        (kind, Diagnostic::new(self.span, format!("nothing catches {what}")).here("it is thrown here"))
    }
}
