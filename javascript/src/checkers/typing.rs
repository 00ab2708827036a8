//! The types that a checker gives to the parts of a tree.

use std::ptr::from_ref;

use rustc_hash::FxHashMap;

use crate::syntax::tree::{Expr, Function, Node};
use crate::syntax::types::Ty;

/// A side table of types, for one tree.
#[derive(Default)]
pub(crate) struct Typing {
    expressions: FxHashMap<Node, Ty>,
    functions: FxHashMap<*const Function, Ty>,
}

impl Typing {
    pub fn of(&self, e: &Expr) -> Option<Ty> {
        self.expressions.get(&e.node()).copied()
    }

    pub fn of_function(&self, function: &Function) -> Option<Ty> {
        self.functions.get(&from_ref(function)).copied()
    }

    pub(super) fn set(&mut self, e: &Expr, ty: Ty) {
        self.expressions.insert(e.node(), ty);
    }

    pub(super) fn set_function(&mut self, function: &Function, ty: Ty) {
        self.functions.insert(function, ty);
    }
}
