//! Where a run leaves its path: exceptions, and the library's fallbacks.

use kafka_core::{Abort, ExprKind, Fallback, Name, Outcome, Reason, StuckKind, Value};

use super::slow::{Attempt, Progress};
use super::{End, Machine};
use crate::code::{Action, Reg};
use crate::compile::Compiler;
use crate::value::Word;

impl Machine<'_> {
    /// The nearest `try`: how many calls are still under way there, and the number of its handler.
    fn handler(&self) -> Option<(usize, u32)> {
        let callers =
            self.frames.iter().enumerate().skip(1).rev().map(|(depth, frame)| (depth, frame.pc - 1));
        let mut places = [(self.frames.len(), self.pc)].into_iter().chain(callers);
        places.find_map(|(depth, pc)| Some((depth, self.code.notes[pc as usize].handler?)))
    }

    pub(super) fn throw(&mut self, value: Word) -> Attempt {
        let Some((depth, handler)) = self.handler() else {
            return Err(self
                .stuck(StuckKind::Exception, Reason::uncaught(&self.heap.value(value), self), None)
                .into());
        };
        if let Some(frame) = self.frames.drain(depth..).next() {
            (self.base, self.call) = (frame.base as usize, frame.call);
        }
        let (pc, register) = self.code.handlers[handler as usize];
        (self.pc, self.stack[self.base + register as usize]) = (pc, value);
        Ok(Progress::Done)
    }

    /// The rule Fallback, for the instruction that has come to this `end`.
    #[cold]
    pub(super) fn fall_back(&mut self, end: End) -> Attempt {
        let (End::Outcome(Outcome::Stuck(stuck)), Some(redex)) =
            (&end, self.code.notes[self.pc as usize].redex.clone())
        else {
            return Err(end);
        };
        let (k, kind) = (&self.classes.table, redex.kind());
        let found = Fallback::of(k, kind, &self.operands(), self)
            .or_else(|| Fallback::exception(k, kind, stuck).filter(|_| self.handler().is_some()))
            .ok_or(end)?;
        let detour = *self.detours.entry((self.pc, found.method)).or_insert_with(|| {
            let variables: Vec<Name> = (0..found.operands.len()).map(|n| n.to_string().into()).collect();
            let e = found.instead_of(&redex, variables.iter().map(|&x| ExprKind::Var(x).into()).collect());
            Compiler::new(&mut self.code, &mut self.classes, &mut self.heap, self.silent_casts)
                .detour(self.pc, &variables, &e)
        });
        let first = self.base + self.code.notes[self.pc as usize].live as usize;
        self.stack.resize(self.stack.len().max(self.base + self.code.widest), Word::VOID);
        for (index, operand) in found.operands.into_iter().enumerate() {
            self.stack[first + index] = match operand {
                Value::Address(a) => Word::object(a.0),
                Value::Literal(literal) => self.heap.build(literal),
            };
        }
        self.pc = detour;
        if self.stop.is_requested() { Err(End::Abort(Abort::Interrupted)) } else { Ok(Progress::Done) }
    }

    /// The values of the parts of the current operator or call. A last operand that is in no register is a literal.
    pub(super) fn operands(&self) -> smallvec::SmallVec<[Value; 3]> {
        use Action::{
            Add, Born, Branch, Call, Compare, CompareTo, Equal, Is, Mul, Numeric, Offset, Operate, Remainder,
            Same, Sub, Tag, TailCall, Truth,
        };
        let Some(redex) = &self.code.notes[self.pc as usize].redex else { return Default::default() };
        let rest = redex.parts().count().saturating_sub(1) as Reg;
        let (first, others) = match self.code.instructions[self.pc as usize].action {
            Call { receiver, first, .. } | TailCall { receiver, first, .. } => {
                (receiver, first + 1..first + 1 + rest)
            }
            Operate { first, count: 1.., .. } => (first, first + 1..first + 1 + rest),
            Add { a, b, .. } | Sub { a, b, .. } | Mul { a, b, .. } | Numeric { a, b, .. } => (a, b..b + rest),
            Remainder { a, b, .. } | Compare { a, b, .. } | Equal { a, b, .. } => (a, b..b + 1),
            Offset { a, .. } | CompareTo { a, .. } | Same { a, .. } | Is { a, .. } | Born { a, .. } => {
                (a, 0..0)
            }
            Tag { from: a, .. } | Branch { on: a, .. } | Truth { on: a, .. } => (a, 0..0),
            _ => return Default::default(),
        };
        let literal = match redex.part(1 + others.len()).map(|last| last.kind()) {
            Some(ExprKind::Value(literal)) => Some(literal.clone()),
            _ => None,
        };
        [first]
            .into_iter()
            .chain(others)
            .map(|register| self.heap.value(self.register(register)))
            .chain(literal)
            .collect()
    }
}
