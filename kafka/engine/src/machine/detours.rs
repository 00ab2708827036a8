//! Where a run leaves its path: exceptions, and the library's fallbacks.

use kafka_core::{Abort, Expr, ExprKind, FAILURE, Fallback, Name, Outcome, Reason, StuckKind, Value};
use smallvec::{SmallVec, smallvec};

use super::slow::{Attempt, Progress};
use super::{End, Machine};
use crate::code::{Action, Pc};
use crate::compile::Compiler;
use crate::heap::immediate;
use crate::numbering::ClassId;
use crate::value::Word;

/// For each of the first two operands: its class and that of the object inside its wrappers, or else its tag.
pub(super) type Kinds = [(ClassId, ClassId); 2];

impl Machine<'_> {
    fn kinds(&self, operands: &[Word]) -> Kinds {
        let kind = |&word: &Word| match word.as_object() {
            Some(at) => (self.heap.class(at), self.heap.class(self.heap.innermost(at))),
            None => (0, self.heap.base(word) as ClassId),
        };
        [0, 1].map(|at| operands.get(at).map_or((0, 0), kind))
    }

    /// The rule Fallback, if the current instruction has needed it for operands of the same kinds.
    pub(super) fn shortcut(&mut self) -> Option<Attempt> {
        self.code.notes[self.pc as usize].has_shortcut.then_some(())?;
        let operands = self.operand_words();
        let detour = *self.shortcuts.get(&(self.pc, self.kinds(&operands)))?;
        Some(self.take(detour, &operands))
    }

    fn take(&mut self, detour: Pc, operands: &[Word]) -> Attempt {
        let first = self.base + self.code.notes[self.pc as usize].live as usize;
        self.stack.resize(self.stack.len().max(self.base + self.code.widest), Word::VOID);
        self.stack[first..][..operands.len()].copy_from_slice(operands);
        self.pc = detour;
        if self.stop.is_requested() { Err(End::Abort(Abort::Interrupted)) } else { Ok(Progress::Done) }
    }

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
        let is_by_kind = matches!(stuck.reason, Reason::NoMethod(_) | Reason::NotAnObject(..))
            || matches!(&stuck.reason, Reason::BadOperand(_, types) if types.len() <= 2);
        let found = Fallback::of(k, kind, &self.operands(), self)
            .or_else(|| Fallback::exception(k, kind, stuck).filter(|_| self.handler().is_some()))
            .ok_or(end)?;
        let detour = *self.detours.entry((self.pc, found.method)).or_insert_with(|| {
            let variables: Vec<Name> = (0..found.operands.len()).map(|n| n.to_string().into()).collect();
            let e = found.instead_of(&redex, variables.iter().map(|&x| ExprKind::Var(x).into()).collect());
            Compiler::new(&mut self.code, &mut self.classes, &mut self.heap, self.silent_casts)
                .detour(self.pc, &variables, &e)
        });
        let word = |operand| match operand {
            Value::Address(a) => Word::object(a.0),
            Value::Literal(literal) => self.heap.build(literal),
        };
        let operands: Vec<Word> = found.operands.into_iter().map(word).collect();
        if is_by_kind && found.method != FAILURE {
            self.shortcuts.insert((self.pc, self.kinds(&operands)), detour);
            self.code.notes[self.pc as usize].has_shortcut = true;
        }
        self.take(detour, &operands)
    }

    /// The values of the parts of the current operator or call.
    pub(super) fn operands(&self) -> SmallVec<[Value; 3]> {
        self.operand_words().into_iter().map(|word| self.heap.value(word)).collect()
    }

    fn operand_words(&self) -> SmallVec<[Word; 4]> {
        use Action::{
            Add, Born, Branch, Call, Compare, CompareTo, Equal, Is, Mul, Numeric, Offset, Operate, Remainder,
            Same, Sub, Tag, TailCall, Truth,
        };
        let (r, note) = (|register| self.register(register), &self.code.notes[self.pc as usize]);
        let (arity, last) = match note.redex.as_ref().map(Expr::kind) {
            Some(ExprKind::Op(_, args) | ExprKind::DynOp(_, args)) => (args.len(), args.last()),
            _ => (note.redex.iter().flat_map(Expr::parts).count(), None),
        };
        // A last operand that is in no register is a literal.
        let literal = || match last.map(Expr::kind) {
            Some(ExprKind::Value(Value::Literal(literal))) => immediate(literal).unwrap_or(Word::VOID),
            _ => Word::VOID,
        };
        let mut words: SmallVec<_> = match self.code.instructions[self.pc as usize].action {
            Call { receiver, args: [a, b], first, .. } => {
                [receiver, a, b].into_iter().chain(first + 3..).take(arity).map(r).collect()
            }
            TailCall { receiver, first, .. } => {
                [receiver].into_iter().chain(first + 1..).take(arity).map(r).collect()
            }
            Operate { first, count, .. } => (first..first + count).map(r).collect(),
            Add { a, b, .. } | Sub { a, b, .. } | Mul { a, b, .. } | Numeric { a, b, .. } => {
                smallvec![r(a), r(b)]
            }
            Remainder { a, b, .. } | Compare { a, b, .. } | Equal { a, b, .. } => smallvec![r(a), r(b)],
            Offset { a, .. } | CompareTo { a, .. } | Same { a, .. } | Is { a, .. } | Born { a, .. } => {
                smallvec![r(a), literal()]
            }
            Tag { from: a, .. } | Branch { on: a, .. } | Truth { on: a, .. } => smallvec![r(a)],
            _ => SmallVec::new(),
        };
        words.truncate(arity);
        words
    }
}
