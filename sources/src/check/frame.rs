//! What the checker knows of the code around an expression.

use kafka_core::{Exit, Field, Name};

use super::intrinsics::Collection;
use super::narrowing::Facts;
use super::parameters::Given;
use super::verdict::Why;
use crate::typed::Type;

/// A class whose code is being checked.
pub(super) struct Frame {
    pub owner: Owner,
    pub class: Name,
    /// The class that declares the code: `class`, or the ancestor that it was copied from.
    pub code_of: Name,
    pub targets: Targets,
    /// In a constructor, the fields that may not be set yet.
    pub unset: Option<Vec<Name>>,
    /// Whether this is a field's initialiser; and the fields that are set before any constructor runs.
    pub initialising: bool,
    pub presets: Vec<Name>,
    /// The private methods that the code calls.
    pub private: Vec<Private>,
    pub captures: Vec<(Captured, Field<Type>)>,
    pub collections: Vec<Collection>,
    /// In a named function, whether that has an annotation.
    pub is_annotated: Option<bool>,
}

/// Whose code a frame is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Owner {
    Main,
    /// The top-level functions'.
    Top,
    Class,
    Function,
    Literal,
}

/// What code can use of its surroundings.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Captured {
    /// A variable's value, or its cell.
    Variable(usize),
    This,
    /// The top-level object.
    Top,
}

impl Frame {
    pub fn new(owner: Owner, class: Name) -> Self {
        let (targets, initialising, presets, private, captures, collections, is_annotated) =
            Default::default();
        Self {
            owner,
            class,
            code_of: class,
            targets,
            unset: None,
            initialising,
            presets,
            private,
            captures,
            collections,
            is_annotated,
        }
    }
}

/// What the jumps in one function's body can reach, and which of that they do.
#[derive(Default)]
pub(super) struct Targets {
    /// The result type, outside the main expression. Without a `Why`, the value is dropped.
    pub result: Option<(Type, Option<Why>)>,
    pub returned: bool,
    /// Whether the result type is yet to be inferred from what is returned.
    pub is_open: bool,
    pub loops: Vec<Loop>,
}

/// The jumps out of a loop's body, and what is known at those that leave it and at those that go round.
pub(super) struct Loop {
    pub exits: Vec<Exit>,
    pub broken: Facts,
    pub continued: Facts,
}

/// A private method that a class needs a copy of.
#[derive(Clone, PartialEq)]
pub(super) enum Private {
    /// The constructor of this class or ancestor.
    Constructor(Name, Given),
    /// The method of this name and arity that this ancestor has.
    Super(Name, Name, usize),
}

impl Private {
    pub fn name(&self) -> Name {
        match self {
            Self::Constructor(class, given) => {
                format!("new {}{given}", super::shorten(class.as_str())).into()
            }
            Self::Super(class, method, _) => super::shorten(&format!("{class}.{method}")).into(),
        }
    }
}
