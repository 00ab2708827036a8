//! Scopes, and the source tree's rule for which variable a name means.

use kafka_core::Name;
use rustc_hash::FxHashMap;

/// One meaning of a name.
pub struct Binding<T> {
    pub value: T,
    /// How many functions enclose it.
    pub depth: usize,
    /// The [`Scopes::mark`] just before it was bound.
    pub place: usize,
    /// Whether the text has passed its declaration.
    pub declared: bool,
}

/// The names in scope, each with a `T`.
pub struct Scopes<T> {
    /// The meanings of each name, innermost last, and all the names in the order of binding.
    bindings: FxHashMap<Name, Vec<Binding<T>>>,
    bound: Vec<Name>,
    /// The declarations still to come, the next one last.
    pending: Vec<(Name, T)>,
    /// How many functions enclose the current place.
    pub depth: usize,
}

impl<T> Default for Scopes<T> {
    fn default() -> Self {
        Self { bindings: FxHashMap::default(), bound: Vec::new(), pending: Vec::new(), depth: 0 }
    }
}

impl<T: Clone> Scopes<T> {
    /// The start of a scope, for [`Self::leave`].
    pub fn mark(&self) -> usize {
        self.bound.len()
    }

    /// Forgets what has been bound since `mark`.
    pub fn leave(&mut self, mark: usize) {
        for name in self.bound.drain(mark..) {
            self.bindings.get_mut(&name).and_then(Vec::pop);
        }
    }

    /// Binds a name that can be used at once.
    pub fn bind(&mut self, name: Name, value: T) -> &mut Binding<T> {
        let binding = Binding { value, depth: self.depth, place: self.bound.len(), declared: true };
        self.bound.push(name);
        self.bindings.entry(name).or_default().push_mut(binding)
    }

    /// Binds a variable that its block is going to declare. A block announces its last variable first, and then
    /// passes each declaration with [`Self::declare`].
    pub fn announce(&mut self, name: Name, value: T) {
        self.pending.push((name, value.clone()));
        self.bind(name, value).declared = false;
    }

    /// The variable whose declaration comes next.
    pub fn upcoming(&self) -> Option<&T> {
        self.pending.last().map(|(_, value)| value)
    }

    /// Passes that declaration.
    pub fn declare(&mut self) {
        if let Some((name, value)) = self.pending.pop() {
            self.bind(name, value);
        }
    }

    /// What `name` means in the source tree: the latest variable declared, or inside a function one still to come.
    pub fn find(&self, name: Name) -> Option<&Binding<T>> {
        self.all(name).iter().rfind(|binding| binding.declared || binding.depth < self.depth)
    }

    /// The meanings of `name`, innermost last.
    pub fn all(&self, name: Name) -> &[Binding<T>] {
        self.bindings.get(&name).map_or(&[], Vec::as_slice)
    }

    /// The innermost meaning of `name`, declared or not.
    pub fn innermost(&mut self, name: Name) -> Option<&mut Binding<T>> {
        self.bindings.get_mut(&name)?.last_mut()
    }
}
