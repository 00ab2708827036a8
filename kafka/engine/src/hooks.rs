//! Where a test can plant a bug in the compiler or the collector. By default a hook changes nothing.

pub use crate::code::{Action, Edge, Instruction};
pub use crate::numeric::Numeric;
pub use crate::value::Word;

/// Where the collector found a word.
#[derive(Clone, Copy, PartialEq)]
pub enum Slot {
    /// In the register at this distance from the top of the stack.
    Root(usize),
    /// In an object or a record, at this distance from its end.
    Part(usize),
}

pub trait Hooks {
    /// Sees each instruction as it is emitted, and how many registers are needed at it.
    fn emitted(_: &mut Instruction, _live: &mut u32) {}

    /// The word that the collector follows.
    #[inline(always)]
    fn traced(word: Word, _: Slot) -> Word {
        word
    }

    /// Whether an object with these parts leaves its new address behind.
    #[inline(always)]
    fn forwards(_: &[Word]) -> bool {
        true
    }
}

impl Hooks for () {}
