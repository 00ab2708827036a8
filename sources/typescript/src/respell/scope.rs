//! Which names the program binds, so that a global is known from a variable, and how each variable is used.

use std::collections::HashMap;

use kafka_core::{Diagnostic, Name};

use super::Result;
use crate::tree::Ident;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Variable,
    Constant,
    /// A `var` that is declared at the start of its function.
    Hoisted,
    /// A function that is declared inside another or in a block.
    Function,
    Class,
    Helper,
}

#[derive(Clone, Copy)]
pub(super) struct Binding {
    pub kind: Kind,
    /// How many scopes enclose its declaration.
    scope: usize,
    /// How many functions enclose its declaration.
    depth: usize,
    /// Whether the text has passed its declaration.
    pub ready: bool,
    pub used: bool,
    pub assigned: bool,
    /// Whether a function inside its scope mentions it.
    pub captured: bool,
}

#[derive(Default)]
pub(super) struct Scopes {
    bindings: HashMap<Name, Vec<Binding>>,
    scopes: Vec<Vec<Name>>,
    /// How many functions enclose the current place.
    pub depth: usize,
}

impl Scopes {
    pub fn enter(&mut self) {
        self.scopes.push(Vec::new());
    }

    pub fn leave(&mut self) {
        for name in self.scopes.pop().unwrap_or_default() {
            self.bindings.get_mut(&name).and_then(Vec::pop);
        }
    }

    pub fn get(&mut self, name: Name) -> Option<&mut Binding> {
        self.bindings.get_mut(&name)?.last_mut()
    }

    pub fn kind(&self, name: Name) -> Option<Kind> {
        Some(self.bindings.get(&name)?.last()?.kind)
    }

    /// Whether the innermost scope binds `name`.
    pub fn is_local(&self, name: Name) -> bool {
        self.bindings
            .get(&name)
            .and_then(|all| all.last())
            .is_some_and(|last| last.scope == self.scopes.len())
    }

    fn bind(&mut self, name: Name, kind: Kind, ready: bool) {
        let (scope, depth) = (self.scopes.len(), self.depth);
        let binding = Binding { kind, scope, depth, ready, used: false, assigned: false, captured: false };
        self.bindings.entry(name).or_default().push(binding);
        self.scopes.last_mut().into_iter().for_each(|scope| scope.push(name));
    }

    /// Binds a name that can be used at once. The checker reports it if it is a duplicate.
    pub fn assume(&mut self, name: Name, kind: Kind) {
        self.bind(name, kind, true);
    }

    /// Binds a name whose declaration comes further down in the innermost scope.
    pub fn announce(&mut self, name: Ident, kind: Kind) -> Result<()> {
        if self.is_local(name.name) {
            let error =
                Diagnostic::new(name.span, format!("`{}` is declared twice in this scope", name.name));
            return Err(error.help("assign to it, or choose another name"));
        }
        self.bind(name.name, kind, false);
        Ok(())
    }

    /// Notes that the text has passed the declaration of `name`.
    pub fn ready(&mut self, name: Name) {
        self.get(name).into_iter().for_each(|binding| binding.ready = true);
    }

    /// Notes a use of `name`, and gives its kind if the program binds it.
    pub fn mention(&mut self, name: Ident) -> Result<Option<Kind>> {
        let Some((binding, outer)) = self.bindings.get_mut(&name.name).and_then(|all| all.split_last_mut())
        else {
            return Ok(None);
        };
        binding.used = true;
        binding.captured |= binding.depth < self.depth;
        // The checker would read such a use as one of the outer variable. Any other it rejects itself.
        if !binding.ready
            && binding.depth == self.depth
            && binding.kind != Kind::Function
            && !outer.is_empty()
        {
            let error = Diagnostic::new(name.span, format!("`{}` is used before its declaration", name.name));
            return Err(
                error.help("a declaration hides the outer name in its whole block: rename one of the two")
            );
        }
        Ok(Some(binding.kind))
    }
}
