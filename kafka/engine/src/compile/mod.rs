//! From an expression to instructions. `forms` has an arm for each form and `conditions` the tests; this file
//! keeps the books on registers, silent steps and jumps.

mod conditions;
mod forms;
mod inline;

use std::sync::Arc;

use kafka_core::{Cast, CastKind, Class, Exit, Expr, ExprKind, Name, Span, Type};

use crate::classes::Classes;
use crate::code::{Action, Code, Edge, Instruction, Note, Pc, Reg, THIS};
use crate::heap::Heap;
use crate::numbering::ClassId;

/// What becomes of an expression's value. A register is written only once the value is known, so it may be a
/// variable that the expression reads.
#[derive(Clone, Copy, PartialEq)]
enum Goal {
    Register(Reg),
    Discard,
    /// It is the method's result, after this many silent steps.
    Return(i32),
}

/// A place in the code that jumps lead to.
#[derive(Default)]
struct Label {
    /// Once it is placed: where, and the silent steps that the instruction there charges for what precedes it.
    place: Option<(Pc, i32)>,
    /// Until then, the jumps to it.
    jumps: Vec<Pc>,
}

pub(crate) struct Compiler<'a> {
    code: &'a mut Code,
    classes: &'a mut Classes,
    heap: &'a mut Heap,
    /// Whether structural casts to ★ may be silent.
    silent_casts: bool,
    this: Option<(ClassId, Arc<Class>)>,
    /// The names in scope, each with its register and the steps that it takes to read it.
    scope: Vec<(Name, Reg, i32)>,
    catches: Vec<(Exit, Goal, Label)>,
    handler: Option<u32>,
    /// The methods that are being inlined, and the place of the innermost of their calls that has one.
    inlined: Vec<Name>,
    site: Span,
    /// How many calls have been.
    copies: u32,
    /// The first free register, and the most that have been in use.
    free: Reg,
    registers: Reg,
    /// The silent steps that no instruction has charged yet.
    pending: i32,
}

impl<'a> Compiler<'a> {
    pub fn new(code: &'a mut Code, classes: &'a mut Classes, heap: &'a mut Heap, silent_casts: bool) -> Self {
        let (scope, catches, free) = (Vec::new(), Vec::new(), THIS + 1);
        Self {
            code,
            classes,
            heap,
            silent_casts,
            this: None,
            scope,
            catches,
            handler: None,
            inlined: Vec::new(),
            site: Span::NONE,
            copies: 0,
            free,
            registers: free,
            pending: 0,
        }
    }

    /// A method of `class`.
    pub fn method(mut self, class: ClassId, method: &kafka_core::Method) -> Pc {
        self.this = Some((class, self.classes[class].class.clone()));
        for index in 0..method.arity() {
            let register = self.fresh();
            self.scope.extend(method.params.get(index).map(|&(x, _)| (x, register, 0)));
        }
        self.body(&method.body)
    }

    /// The main expression.
    pub fn body(&mut self, e: &Expr) -> Pc {
        let entry = self.here();
        self.expr(e, Goal::Return(0));
        self.code.widest = self.code.widest.max(self.registers as usize);
        entry
    }

    /// Code that does `e` in place of the instruction at `pc`, and goes on where that would. Each of the `variables`
    /// is in a register after those that are live there.
    pub fn detour(mut self, pc: Pc, variables: &[Name], e: &Expr) -> Pc {
        let (note, entry) = (&self.code.notes[pc as usize], self.here());
        (self.free, self.handler, self.site) = (note.live, note.handler, note.site);
        for &x in variables {
            let register = self.fresh();
            self.scope.push((x, register, 0));
        }
        let from = self.fresh();
        self.expr(e, Goal::Register(from));
        use Action::{
            Add, Call, Compare, CompareTo, Mul, Numeric, Offset, Operate, Remainder, Sub, TailCall,
        };
        if let TailCall { owes, .. } = self.code.instructions[pc as usize].action {
            self.pending += i32::from(owes);
        }
        self.emit(match self.code.instructions[pc as usize].action {
            Call { to, .. } | Operate { to, .. } | Numeric { to, .. } | Offset { to, .. } => {
                Action::Move { to, from }
            }
            Add { to, .. } | Sub { to, .. } | Mul { to, .. } | Remainder { to, .. } => {
                Action::Move { to, from }
            }
            Compare { when, edge, .. } | CompareTo { when, edge, .. } => {
                Action::Branch { on: from, when, edge }
            }
            Action::Branch { when, edge, .. } => Action::Branch { on: from, when: !when, edge },
            TailCall { .. } => Action::Return { from },
            _ => Action::Impossible,
        });
        self.emit(Action::Jump { edge: Edge { to: pc + 1, steps: 0 } });
        self.code.widest = self.code.widest.max(self.registers as usize);
        entry
    }

    fn here(&self) -> Pc {
        self.code.instructions.len() as Pc
    }

    fn is_placed(&self, e: &Expr) -> bool {
        e.span().or(self.site) != Span::NONE
    }

    fn fresh(&mut self) -> Reg {
        self.free += 1;
        self.registers = self.registers.max(self.free);
        self.free - 1
    }

    /// An instruction that is no step of the calculus.
    fn emit(&mut self, action: Action) {
        self.push(action, None);
    }

    /// The instruction for the step that reduces `redex`.
    fn step(&mut self, redex: &Expr, action: Action) {
        self.pending += 1;
        self.push(action, Some(redex.clone()));
    }

    fn push(&mut self, action: Action, redex: Option<Expr>) {
        let in_wrapper = self.this.as_ref().is_some_and(|&(class, _)| self.classes[class].is_wrapper());
        let instruction = Instruction { steps: std::mem::take(&mut self.pending), pc: self.here(), action };
        self.code.push(
            instruction,
            Note {
                redex,
                live: self.free,
                in_wrapper,
                handler: self.handler,
                site: self.site,
                call: None,
                has_shortcut: false,
            },
        );
    }

    /// Points the jump that was just emitted at `label`. The pending steps happen whether or not it is taken.
    fn link(&mut self, label: &mut Label) {
        let jump = self.here() - 1;
        let (to, charged) = label.place.unwrap_or_default();
        self.aim(jump, to, self.pending - charged);
        label.jumps.extend(label.place.is_none().then_some(jump));
    }

    fn jump(&mut self, label: &mut Label) {
        self.emit(Action::Jump { edge: Edge::default() });
        self.link(label);
    }

    fn place(&mut self, label: &mut Label) {
        label.place = Some((self.here(), self.pending));
        for jump in std::mem::take(&mut label.jumps) {
            self.aim(jump, self.here(), -self.pending);
        }
    }

    fn aim(&mut self, jump: Pc, to: Pc, steps: i32) {
        if let Some(edge) = self.code.instructions[jump as usize].action.edge_mut() {
            *edge = Edge { to, steps: edge.steps + steps };
        }
    }

    fn variable(&self, x: Name) -> Option<(Reg, i32)> {
        self.scope.iter().rfind(|(name, ..)| *name == x).map(|&(_, register, steps)| (register, steps))
    }

    /// Whether the cast gives back every value that it accepts.
    fn preserves(&self, cast: &Cast) -> bool {
        !cast.target.admits_objects() || (self.silent_casts && cast.kind == CastKind::Structural)
    }

    fn is_silent(&self, cast: &Cast) -> bool {
        cast.target == Type::Any && self.preserves(cast)
    }
}

/// Whether evaluating `es` may assign to a variable. Past a few expressions the answer is yes, so that
/// compiling takes linear time.
fn may_assign(es: &[Expr]) -> bool {
    fn within(e: &Expr, budget: &mut u32) -> bool {
        *budget -= 1;
        *budget == 0 || matches!(e.kind(), ExprKind::Assign(..)) || e.parts().any(|part| within(part, budget))
    }
    let mut budget = 32;
    es.iter().any(|e| within(e, &mut budget))
}
