//! Finding the method of a call, and fitting the instruction to it.

use kafka_core::{Limit, Missing, Reason, StuckKind, type_of};

use super::slow::{Attempt, Progress};
use super::{End, Machine, impossible};
use crate::code::{Action, Pc, Reg, Selector, UNTRIED};
use crate::compile::Compiler;
use crate::heap::roomy;
use crate::leaf::{Access, Leaf};
use crate::numbering::{ClassId, SelectorId};
use crate::value::Word;

/// A leaf that fails more often than this is a call again.
const MISSES: u32 = 32;

impl Machine<'_> {
    /// Finds the method, and makes room for its registers.
    pub(super) fn prepare_call(&mut self, receiver: Word, first: Reg, selector: SelectorId) -> Attempt {
        let class = receiver.as_object().map(|at| self.heap.class(at));
        let known = class.and_then(|class| self.calls.get(class, selector).copied());
        let Some((class, entry)) = class.zip(known.or_else(|| self.resolve(class?, selector))) else {
            let &Selector::Dynamic(m, arity) = &self.code.selectors[selector] else {
                return Err(impossible("the receiver of a call has no such method"));
            };
            let reason = match class {
                Some(class) => Reason::NoMethod(Missing::new(&self.classes[class].class, m, arity)),
                None => Reason::NotAnObject(type_of(&self.heap.value(receiver), self), m),
            };
            return Err(self.stuck(StuckKind::MissingMethod, reason, Some(receiver)).into());
        };
        self.fit(class, entry);
        self.frames.reserve(1);
        let needed = self.base + first as usize + self.code.widest;
        if needed > self.stack.len() {
            let length = needed + needed / 16 + 64;
            u32::try_from(length).map_err(|_| Limit::Memory(self.memory.min(length * size_of::<Word>())))?;
            // There is at most one frame, of three words, for each register.
            self.heap.charge((length - self.stack.len()) * 4 * size_of::<Word>());
            self.reserve(0)?;
            self.stack.resize(length, Word::VOID);
        }
        Ok(Progress::Ready)
    }

    /// Selects a method as the rules Call, DynCall and PrivateCall do, and compiles it on its first call.
    fn resolve(&mut self, id: ClassId, selector: SelectorId) -> Option<Pc> {
        let (class, classes) = (self.classes[id].class.clone(), &mut self.classes);
        let mut methods = class.methods.iter().chain(&class.private).enumerate();
        let (index, method) = methods.find(|&(index, own)| {
            let is =
                |m, arity, public| (own.name, own.arity(), index < class.methods.len()) == (m, arity, public);
            match self.code.selectors[selector] {
                Selector::Static(m, arity, ref at) => {
                    let fits = self.rules.dispatch();
                    is(m, arity, true) && fits(&mut classes.subtyping, &classes.table, &own.signature, at)
                }
                Selector::Dynamic(m, arity) => is(m, arity, true) && own.signature.is_untyped(),
                Selector::Private(m, arity) => is(m, arity, false),
                Selector::Cast(..) | Selector::Narrow(_) | Selector::Born(_) => false,
            }
        })?;
        let function = *self.functions.entry((id, index)).or_insert_with(|| {
            Compiler::new(&mut self.code, classes, &mut self.heap, self.silent_casts).method(id, method)
        });
        self.stack.resize(self.stack.len().max(self.base + self.code.widest), Word::VOID);
        self.calls.insert(id, selector, function);
        Some(function)
    }

    /// Makes the current call, if it has never run, one that is quick for a receiver of this `class`.
    fn fit(&mut self, class: ClassId, entry: Pc) {
        let (pc, arity) = (
            self.pc as usize,
            self.code.notes[self.pc as usize].redex.iter().flat_map(|e| e.parts()).count() - 1,
        );
        let Action::Call { to, receiver, args, first, selector, placed, class: UNTRIED, .. } =
            self.code.instructions[pc].action
        else {
            return;
        };
        let call = Action::Call { to, receiver, args, first, selector, placed, class, entry };
        let leaf = Leaf::of(&self.code, class, entry, arity).filter(|_| self.silent_casts);
        self.code.notes[pc].call = leaf.map(|_| Box::new((call, MISSES)));
        self.code.instructions[pc].action = leaf.map_or(call, |leaf| match (leaf.access, leaf.is_tested) {
            (Access::Read, false) => Action::Field { to, receiver, leaf },
            (Access::Get, false) => Action::Element { to, receiver, index: args[0], leaf },
            (Access::Length, _) => Action::Size { to, receiver, leaf },
            _ => Action::Leaf { to, receiver, args, leaf },
        });
    }

    /// Takes the current instruction, a leaf that did not serve, as the call that it stands for.
    pub(super) fn miss(&mut self) -> Result<(), End> {
        let (pc, action) = (self.pc as usize, self.code.instructions[self.pc as usize].action);
        if let Action::Leaf { receiver, leaf: Leaf { access: Access::Push, class, slot, .. }, .. } = action
            && let Some(at) = self.register(receiver).as_object().filter(|&at| self.heap.class(at) == class)
            && let size = roomy(self.heap.elements(at + slot as usize).len())
            && self.heap.is_full(at + slot as usize)
            && !self.heap.has_room(size)
        {
            return self.reserve_row(size).map(drop);
        }
        let Some(mut call) = self.code.notes[pc].call.take() else { return Ok(()) };
        self.code.instructions[pc].action = call.0;
        let ended = if self.fast::<true, 0>() { Ok(()) } else { self.settle() };
        if call.1 > 0 {
            call.1 -= 1;
            (self.code.instructions[pc].action, self.code.notes[pc].call) = (action, Some(call));
        }
        ended
    }
}
