//! Which names the program binds, so that a global is known from a variable, and how each variable is used.

use kafka_core::{Diagnostic, Name};
use kafka_sources::front;

use super::Result;
use crate::tree::Ident;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Variable,
    Constant,
    /// A `var` that `let` can replace, unless it is used before its declaration.
    Var,
    /// A `var` that is declared at the start of its function.
    Hoisted,
    /// A function that is declared inside another or in a block.
    Function,
    Class,
    Enum,
    Helper,
}

#[derive(Clone, Copy)]
pub(super) struct Binding {
    pub kind: Kind,
    /// Whether the text has passed its declaration.
    pub ready: bool,
    pub used: bool,
    pub assigned: bool,
    /// Whether a function inside its scope mentions it.
    pub captured: bool,
}

#[derive(Default)]
pub(super) struct Scopes {
    pub bindings: front::Scopes<Binding>,
    /// The start of the innermost scope.
    pub mark: usize,
}

impl Scopes {
    pub fn get(&mut self, name: Name) -> Option<&mut Binding> {
        Some(&mut self.bindings.innermost(name)?.value)
    }

    pub fn kind(&self, name: Name) -> Option<Kind> {
        Some(self.bindings.find(name)?.value.kind)
    }

    /// Whether the innermost scope binds `name`.
    pub fn is_local(&self, name: Name) -> bool {
        self.bindings.find(name).is_some_and(|binding| binding.place >= self.mark)
    }

    fn bind(&mut self, name: Name, kind: Kind, ready: bool) {
        self.bindings.bind(name, Binding { kind, ready, used: false, assigned: false, captured: false });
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
        let (hides, here) = (self.bindings.all(name.name).len() > 1, self.bindings.depth);
        let Some(front::Binding { value: binding, depth, .. }) = self.bindings.innermost(name.name) else {
            return Ok(None);
        };
        binding.used = true;
        binding.captured |= *depth < here;
        if name.name == "arguments" && *depth < here {
            crate::refusals::value(name.name, None, name.span)?;
        }
        if binding.kind == Kind::Var && !binding.ready && *depth == here {
            binding.kind = Kind::Hoisted;
        }
        // The checker would read such a use as one of the outer variable. Any other it rejects itself.
        if !binding.ready
            && *depth == here
            && !matches!(binding.kind, Kind::Function | Kind::Hoisted)
            && hides
        {
            let error = Diagnostic::new(name.span, format!("`{}` is used before its declaration", name.name));
            return Err(
                error.help("a declaration hides the outer name in its whole block: rename one of the two")
            );
        }
        Ok(Some(binding.kind))
    }
}
