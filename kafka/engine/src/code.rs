//! Instructions.
//!
//! A method's registers are `this`, its parameters, its locals and its intermediate values, in that order. A
//! callee's registers start at the last few of its caller's, so arguments are not copied.
//!
//! Many rules only rearrange the term: Seq, Get, EndVar and the like. Such a *silent* step has no instruction,
//! and is charged to the next one. An instruction that can be stuck always stands for the last of its steps.

#![allow(missing_docs)]

use kafka_core::{Base, CastKind, Expr, Name, PathStep, Signature, Span, Type};

use crate::leaf::Leaf;
use crate::numbering::{ClassId, Numbering, SelectorId};
use crate::numeric::Numeric;
use crate::value::Word;

/// The number of a register.
pub(crate) type Reg = u32;
/// The place of an instruction.
pub(crate) type Pc = u32;

/// The instruction that the main expression returns to. Its span is [`Span::NONE`].
pub(crate) const HALT: Pc = 0;
pub(crate) const THIS: Reg = 0;
/// The `class` of a call that has not yet run. No object has it.
pub(crate) const UNTRIED: ClassId = 0;
/// While no method has more registers than this, the loop needs no check of their numbers.
pub(crate) const WINDOW: usize = 256;

#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    pub steps: i32,
    /// Its own place.
    pub pc: Pc,
    pub action: Action,
}

/// A jump. The instruction that it reaches charges the silent steps before it in the text; `steps` is how many
/// more, or fewer, lie along the jump.
#[derive(Clone, Copy, Debug, Default)]
pub struct Edge {
    pub to: Pc,
    pub steps: i32,
}

/// What an instruction does. `to` is the register for its result, and `slot` a place within `this`. `placed`
/// says that the expression has a span; one that has none borrows that of the call under way.
#[derive(Clone, Copy, Debug)]
#[rustfmt::skip]
pub enum Action {
    Move { to: Reg, from: Reg },
    Load { to: Reg, halves: [u32; 2] },
    New { to: Reg, class: ClassId, size: u32, first: Reg, count: u32, placed: bool },
    Read { to: Reg, slot: u32 },
    Write { slot: u32, from: Reg },
    /// The callee's registers start at `first`. The call fills that with the receiver, and the next two from `args`.
    /// `class` is that of its first receiver, whose method starts at `entry`.
    Call { to: Reg, receiver: Reg, args: [Reg; 2], first: Reg, selector: SelectorId, placed: bool, class: ClassId, entry: Pc },
    /// What a call becomes whose first receiver has a [`Leaf`] for it: a read of a field, of an element or of the length, or
    /// any other. The last also serves where the value is tested.
    Field { to: Reg, receiver: Reg, leaf: Leaf },
    Element { to: Reg, receiver: Reg, index: Reg, leaf: Leaf },
    Size { to: Reg, receiver: Reg, leaf: Leaf },
    Leaf { to: Reg, receiver: Reg, args: [Reg; 2], leaf: Leaf },
    /// It `owes` the silent steps that follow the call, which are charged when the callee returns.
    TailCall { count: u16, receiver: Reg, first: Reg, selector: SelectorId, placed: bool, owes: u16 },
    Return { from: Reg },
    Throw { from: Reg },
    /// A cast to a class, a union or ★. `guard` is the number of its place in a generated method's signature, and
    /// `tags` has a bit for each base type that passes.
    Cast { to: Reg, from: Reg, selector: SelectorId, guard: u32, checks: bool, tags: u8 },
    /// A cast to a base type, which `checks` unless it narrows, or `#int` and the like, which do not.
    Tag { from: Reg, base: Base, checks: bool },

    Get { to: Reg, slot: u32, index: Reg },
    Set { slot: u32, index: Reg, from: Reg },
    Push { slot: u32, from: Reg },
    Pop { to: Reg, slot: u32 },
    Length { to: Reg, slot: u32 },

    /// The next five are for small integers, and leave all other operands to `op`.
    Add { to: Reg, a: Reg, b: Reg, op: Numeric },
    /// Adds or subtracts a literal.
    Offset { to: Reg, a: Reg, by: i32, op: Numeric },
    Sub { to: Reg, a: Reg, b: Reg, op: Numeric },
    Mul { to: Reg, a: Reg, b: Reg, op: Numeric },
    /// Any remainder, on operands for which all agree.
    Remainder { to: Reg, a: Reg, b: Reg, op: Numeric },
    /// With one operand, `b` is `a`.
    Numeric { to: Reg, a: Reg, b: Reg, op: Numeric },
    /// An operator on many elements.
    Bulk { to: Reg, operands: Operands },
    /// Any other operator.
    Operate { to: Reg, first: Reg, count: u32 },

    Jump { edge: Edge },
    /// Each of the following jumps if its test gives `when`. The first may be the step of `#not` or `#bool`.
    Branch { on: Reg, when: bool, edge: Edge },
    /// `orders` has a bit for each of less, equal and greater for which the comparison holds.
    Compare { a: Reg, b: Reg, orders: u8, when: bool, edge: Edge },
    CompareTo { a: Reg, b: i32, orders: u8, when: bool, edge: Edge },
    /// `==`, or else `#equal` or `#equal_exactly`, which go by `parts`.
    Equal { a: Reg, b: Reg, parts: bool, when: bool, edge: Edge },
    /// A language's test of truth, for the values on which all agree or that the language has a bit for in `falsy`:
    /// 1 for zero and void, and 2 for what is empty.
    Truth { on: Reg, falsy: u8, is_negated: bool, when: bool, edge: Edge },
    Born { a: Reg, selector: SelectorId, when: bool, edge: Edge },
    /// Equality with the literal whose word this is.
    Same { a: Reg, word: i32, when: bool, edge: Edge },
    Is { a: Reg, base: Base, when: bool, edge: Edge },

    /// What only an ill-typed program has.
    Impossible,
    Halt,
}

impl Action {
    pub fn load(to: Reg, word: Word) -> Self {
        Self::Load { to, halves: [word.0 as u32, (word.0 >> 32) as u32] }
    }

    pub fn edge_mut(&mut self) -> Option<&mut Edge> {
        match self {
            Self::Jump { edge }
            | Self::Branch { edge, .. }
            | Self::Compare { edge, .. }
            | Self::CompareTo { edge, .. }
            | Self::Equal { edge, .. }
            | Self::Truth { edge, .. }
            | Self::Born { edge, .. }
            | Self::Same { edge, .. }
            | Self::Is { edge, .. } => Some(edge),
            _ => None,
        }
    }
}

/// What the rare paths need to know about an instruction.
pub(crate) struct Note {
    /// The redex, for an instruction that has a step of its own.
    pub redex: Option<Expr>,
    /// The registers from this one on hold nothing that is needed.
    pub live: Reg,
    /// Whether it is in a wrapper's method.
    pub in_wrapper: bool,
    /// The nearest `try` around it in its method, as an index into the handlers.
    pub handler: Option<u32>,
    /// The place of the innermost inlined call around it that has one.
    pub site: Span,
    /// The call that a leaf stands for, and how often it may still fail before that is back for good.
    pub call: Option<Box<(Action, u32)>>,
    /// Whether it has fallen back on the library for the kinds of its operands.
    pub has_shortcut: bool,
}

/// What a call or a cast asks of a class.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Selector {
    Static(Name, usize, Signature),
    Dynamic(Name, usize),
    Private(Name, usize),
    Cast(CastKind, Type),
    /// Whether the class has a type; and whether it is one of some classes.
    Narrow(Type),
    Born(std::sync::Arc<[Name]>),
}

/// All that has been compiled.
pub(crate) struct Code {
    pub instructions: Vec<Instruction>,
    pub notes: Vec<Note>,
    pub selectors: Numbering<Selector>,
    pub guards: Numbering<PathStep>,
    /// Where each `catch (x)` starts, and the register of x.
    pub handlers: Vec<(Pc, Reg)>,
    /// The most registers that any method has, and at least [`WINDOW`].
    pub widest: usize,
    emitted: fn(&mut Instruction, &mut Reg),
}

impl Code {
    pub fn new(emitted: fn(&mut Instruction, &mut Reg)) -> Self {
        let (mut instructions, mut notes) = (Vec::with_capacity(32), Vec::with_capacity(32));
        instructions.push(Instruction { steps: 0, pc: HALT, action: Action::Halt });
        notes.push(Note {
            redex: None,
            live: 1,
            in_wrapper: false,
            handler: None,
            site: Span::NONE,
            call: None,
            has_shortcut: false,
        });
        Self {
            instructions,
            notes,
            selectors: Numbering::default(),
            guards: Numbering::default(),
            handlers: Vec::new(),
            widest: WINDOW,
            emitted,
        }
    }

    pub fn push(&mut self, mut instruction: Instruction, mut note: Note) {
        (self.emitted)(&mut instruction, &mut note.live);
        self.instructions.push(instruction);
        self.notes.push(note);
    }

    /// The place of the instruction's own expression.
    pub fn own_span(&self, pc: Pc) -> Span {
        self.notes[pc as usize].redex.as_ref().map_or(Span::NONE, Expr::span)
    }

    /// That, or else the place of the inlined call that it is in.
    pub fn span(&self, pc: Pc) -> Span {
        self.own_span(pc).or(self.notes[pc as usize].site)
    }

    pub fn footprint(&self) -> usize {
        self.instructions.len() * (size_of::<Instruction>() + size_of::<Note>())
    }
}

/// Up to five operands. Each is a register or, if its bit in `words` is set, a small word.
#[derive(Clone, Copy, Debug, Default)]
pub struct Operands {
    pub(crate) count: u8,
    pub(crate) words: u8,
    pub(crate) each: [Reg; 5],
}

impl Operands {
    #[inline(always)]
    pub(crate) fn read(&self, register: impl Fn(Reg) -> Word) -> [Word; 5] {
        std::array::from_fn(|at| match self.words >> at & 1 {
            0 => register(self.each[at]),
            _ => Word(i64::from(self.each[at] as i32) as u64),
        })
    }
}
