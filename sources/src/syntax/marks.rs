//! What a text says beyond its tree. The paper's semantics ignore all of it, and so does equality.

use kafka_core::{Name, Span};
use rustc_hash::FxHashMap;

/// Modifiers and modules, for a [`Discipline`](crate::Discipline) that heeds them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Marks {
    at: FxHashMap<Span, Vec<Mark>>,
    /// The modules, if the language has typed and untyped ones. An inner one comes after the one around it.
    pub modules: Vec<Module>,
    /// Whether the language has [`Mark::Concrete`], so that a type without it can be an optional one.
    pub has_concrete: bool,
}

/// A fact about a name, a type or an expression. That of a field stands at its annotation, if it has one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mark {
    /// A member that only its class may use.
    Private,
    /// A member that only its class and the subclasses may use.
    Protected,
    /// A field that only its class's constructor may assign.
    Readonly,
    /// An array type whose elements cannot be changed through it.
    ReadonlyArray,
    /// A field that an object literal may leave out.
    Optional,
    /// A class that cannot be instantiated.
    Abstract,
    /// A variable or a field that is promised to have a value by the time that it is read.
    Definite,
    /// A variable that is declared ahead of the value that it was written with.
    Hoisted,
    /// Code outside the tree of this class that may use its private members.
    Within(Name),
    /// StrongScript's `!T`.
    Concrete,
    /// A parameter that the user left without an annotation.
    Implicit,
    /// An untyped value that is given a type by an import, with the party that answers for it.
    Import(Name),
    /// An accessor of the structure of this name, which has the contract that its instances go without.
    Accessor(Name),
    /// What the checker of this name rejects from the text alone, and why.
    Invalid(&'static str, &'static str),
}

/// A part of the text with a discipline of its own.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Module {
    /// What blame calls it. That is empty for the file's own.
    pub name: Name,
    /// Its text. A module that is written in several pieces has an entry for each.
    pub span: Span,
    /// How it enforces types.
    pub strength: Strength,
}

/// How a module enforces its types, after Typed Racket.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strength {
    /// It has none.
    Untyped,
    /// Not at all.
    Optional,
    /// By checking the shape of each value that its code takes.
    Shallow,
    /// By contracts at its boundary.
    Deep,
}

impl Module {
    /// The module `name`, at `span`.
    pub fn new(name: Name, span: Span, strength: Strength) -> Self {
        Self { name, span, strength }
    }

    /// The innermost of `modules` that has the text at `span`.
    pub fn at(modules: &[Self], span: Span) -> Option<&Self> {
        modules.iter().rfind(|module| span != Span::NONE && module.span.contains(span))
    }
}

impl Marks {
    /// Puts `mark` at `span`.
    pub fn put(&mut self, span: Span, mark: Mark) {
        if span != Span::NONE {
            self.at.entry(span).or_default().push(mark);
        }
    }

    /// Takes it away again.
    pub fn take(&mut self, span: Span, mark: Mark) {
        self.at.entry(span).or_default().retain(|it| *it != mark);
    }

    /// The marks at `span`.
    pub fn at(&self, span: Span) -> &[Mark] {
        self.at.get(&span).map_or(&[], Vec::as_slice)
    }

    /// Whether `mark` is at `span`.
    pub fn has(&self, span: Span, mark: Mark) -> bool {
        self.at(span).contains(&mark)
    }

    /// Every mark, in no order.
    pub fn all(&self) -> impl Iterator<Item = (Span, Mark)> {
        self.at.iter().flat_map(|(&span, marks)| marks.iter().map(move |&mark| (span, mark)))
    }

    pub(super) fn relocate(&mut self, moved: impl Fn(Span) -> Span) {
        self.at = self.at.drain().map(|(span, marks)| (moved(span), marks)).collect();
        self.modules.iter_mut().for_each(|module| module.span = moved(module.span));
    }
}

impl PartialEq for Marks {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
