//! The compiler's hook and the collector that a run uses.

use crate::classes::Classes;
use crate::code::{Instruction, Reg};
use crate::heap::Heap;
use crate::hooks::Hooks;
use crate::value::Word;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Parts {
    pub emitted: fn(&mut Instruction, &mut Reg),
    pub collect: fn(&mut Heap, &mut [Word], &Classes, usize, usize) -> bool,
    /// The words that may be allocated between two collections, however little is in use.
    pub nursery: usize,
}

impl Parts {
    pub fn of<H: Hooks>(nursery: usize) -> Self {
        Self { emitted: H::emitted, collect: Heap::collect::<H>, nursery }
    }
}

impl Default for Parts {
    /// Not inlined, so that the collector is compiled here, where speed is asked for.
    #[inline(never)]
    fn default() -> Self {
        Self::of::<()>(1 << 15)
    }
}
