//! The rare cases of each instruction.

use kafka_core::{
    Abort, ExprKind, Limit, Literal, Op, Reason, StuckKind, Undefined, Value, delta, limits, type_of,
};

use super::{End, Machine, impossible};
use crate::code::{Action, Edge, Reg, THIS};
use crate::heap::{LARGEST_RECORD, NoRoom, roomy};
use crate::value::Word;

/// What came of an instruction that was not stuck.
pub(super) enum Progress {
    Done,
    /// It is now a common case.
    Ready,
}

pub(super) type Attempt = Result<Progress, End>;

impl Machine<'_> {
    /// Attempts the current instruction, whose steps have been charged.
    pub(super) fn slow(&mut self) -> Attempt {
        match self.code.instructions[self.pc as usize].action {
            Action::Cast { to, from, selector, guard, .. } => self.cast(to, from, selector, guard),
            Action::Throw { from } => self.throw(self.register(from)),
            Action::Tag { from, base, .. } if self.heap.is(self.register(from), base) => Ok(Progress::Ready),
            Action::Tag { from, base, .. } if matches!(self.redex(), Some(ExprKind::Cast(..))) => {
                let tag = type_of(&self.heap.value(self.register(from)), self);
                Err(self.failed_cast(from, Reason::WrongTag(tag, base.into())))
            }
            Action::Tag { from, .. } => self.operate(from),
            Action::New { class, .. } => self.reserve(self.classes[class].size).map(|()| Progress::Ready),
            Action::Read { slot, .. } => match self.redex() {
                Some(&ExprKind::Read(_, f)) if self.heap.words[self.slot(slot)] == Word::UNSET => {
                    Err(self.bad_value(Reason::Unset(f)))
                }
                _ => Ok(Progress::Ready),
            },
            Action::Call { receiver, first, selector, .. }
            | Action::TailCall { receiver, first, selector, .. } => {
                self.prepare_call(self.register(receiver), first, selector)
            }

            Action::Get { slot, index, .. } | Action::Set { slot, index, .. } => self.index(slot, index),
            Action::Push { slot, .. } => self.reserve_row(roomy(self.heap.elements(self.slot(slot)).len())),
            Action::Bulk { to, operands } => {
                let words = operands.read(|register| self.register(register));
                match self.heap.bulk(&words[..operands.count.into()], &self.classes) {
                    Ok(result) => self.give(to, result),
                    Err(NoRoom(words)) => self.reserve_row(words),
                }
            }
            Action::Pop { slot, .. } if self.heap.elements(self.slot(slot)).is_empty() => {
                Err(self.bad_value(Reason::Empty))
            }

            Action::Add { to, .. }
            | Action::Sub { to, .. }
            | Action::Mul { to, .. }
            | Action::Remainder { to, .. }
            | Action::Numeric { to, .. }
            | Action::Offset { to, .. }
            | Action::Operate { to, .. } => self.operate(to),
            Action::Born { a, selector, when, edge } => {
                if let Some(at) = self.register(a).as_object() {
                    let is_born = self.delta()? == Literal::Bool(true);
                    self.births.insert(self.heap.class(self.heap.innermost(at)), selector, is_born);
                }
                self.compare(when, edge)
            }
            Action::Compare { when, edge, .. }
            | Action::Equal { when, edge, .. }
            | Action::CompareTo { when, edge, .. }
            | Action::Same { when, edge, .. }
            | Action::Truth { when, edge, .. }
            | Action::Is { when, edge, .. } => self.compare(when, edge),

            Action::Branch { on, .. } if self.register(on).as_bool().is_none() => self.operate(on),
            Action::Impossible => Err(impossible("an expression is ill-formed")),
            Action::Halt => Err(self.answer()),
            _ => Ok(Progress::Ready),
        }
    }

    pub(super) fn redex(&self) -> Option<&ExprKind> {
        self.code.notes[self.pc as usize].redex.as_ref().map(|redex| redex.kind())
    }

    /// Ends the instruction with a result.
    pub(super) fn give(&mut self, to: Reg, result: Word) -> Attempt {
        self.stack[self.base + to as usize] = result;
        self.pc += 1;
        Ok(Progress::Done)
    }

    fn slot(&self, slot: u32) -> usize {
        self.register(THIS).place() + slot as usize
    }

    fn bad_value(&self, reason: Reason) -> End {
        self.stuck(StuckKind::BadValue, reason, None).into()
    }

    fn index(&self, slot: u32, index: Reg) -> Attempt {
        let length = self.heap.elements(self.slot(slot)).len();
        match self.heap.value(self.register(index)) {
            Value::Literal(Literal::Int(i)) if (0..length as i64).contains(&i) => Ok(Progress::Ready),
            Value::Literal(Literal::Int(i)) => Err(self.bad_value(Reason::OutOfRange(i, length))),
            Value::Literal(Literal::Float(_)) => Err(self.bad_value(Reason::FRACTIONAL_INDEX)),
            _ => Err(impossible("an index is not an integer")),
        }
    }

    pub(super) fn reserve_row(&mut self, size: usize) -> Attempt {
        if size > LARGEST_RECORD {
            return Err(Limit::Memory(self.memory.min(size.saturating_mul(size_of::<Word>()))).into());
        }
        self.reserve(size).map(|()| Progress::Ready)
    }

    fn operate(&mut self, to: Reg) -> Attempt {
        self.reserve(0)?;
        let result = match (self.delta()?, self.redex()) {
            (_, Some(ExprKind::Op(op, _))) if op.is("clock") => Word::count(self.counts().steps as usize),
            (Literal::String(text), Some(ExprKind::Op(Op::Write, _) | ExprKind::DynOp(Op::Write, _))) => {
                self.write(&text).map(|()| Word::VOID)?
            }
            (literal, _) => self.heap.build(literal),
        };
        self.give(to, result)
    }

    fn compare(&mut self, when: bool, edge: Edge) -> Attempt {
        if self.delta()? == Literal::Bool(when) {
            (self.pc, self.fuel) = (edge.to, self.fuel - i64::from(edge.steps));
        } else {
            self.pc += 1;
        }
        Ok(Progress::Done)
    }

    /// The core's own meaning of the operator.
    fn delta(&mut self) -> Result<Literal, End> {
        let (op, typed) = match self.redex() {
            Some(ExprKind::Op(op, _)) => (op, op.has_dynamic_form()),
            Some(ExprKind::DynOp(op, _)) => (op, false),
            _ => return Err(impossible("a condition is not a truth value")),
        };
        let values = self.operands();
        let result = delta(op, &values, self).map_err(|undefined| match undefined {
            Undefined::Exhausted(limit) => limit.into(),
            Undefined::Stuck(reason) if !(typed && matches!(reason, Reason::BadOperand(..))) => {
                self.stuck(reason.operator_kind(), reason, None).into()
            }
            _ => impossible("the operands of an operator do not fit"),
        })?;
        if self.fuel >= 0 {
            let (op, mut quirks) = (op.clone(), std::mem::take(&mut self.quirks));
            quirks.look(&op, &values, &result, self, (self.span(), self.output.len()));
            self.quirks = quirks;
        }
        Ok(result)
    }

    /// Prints, unless the step is only being tried because the fuel has run out.
    fn write(&mut self, text: &str) -> Result<(), End> {
        if self.output.len() + text.len() > limits::STRING_BYTES {
            return Err(Limit::Output.into());
        }
        if self.fuel >= 0 {
            self.output.push_str(text);
            self.heap.charge(text.len());
            (self.print)(text).continue_value().ok_or(End::Abort(Abort::Interrupted))?;
        }
        Ok(())
    }
}
