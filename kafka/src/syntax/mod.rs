//! The syntax of KafKa (Fig. 2), with our extension to base values. Equality ignores spans.

mod class;
mod expr;

use std::fmt;
use std::hash::Hash;

pub use class::{Class, ClassTable, Field, Generated, Method, Signature};
pub use expr::{Cast, CastKind, ElementOp, Exit, Expr, ExprKind, Origin, Owner};

use crate::{Base, Name, Words};

/// `K e`: classes followed by an expression.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Program {
    /// K.
    pub classes: ClassTable,
    /// e.
    pub main: Expr,
}

impl Program {
    /// The program `classes main`.
    pub fn new(classes: ClassTable, main: Expr) -> Self {
        Self { classes, main }
    }

    /// The body of every method, and then the main expression.
    #[doc(hidden)]
    pub fn bodies(&self) -> impl Iterator<Item = &Expr> {
        let methods = self.classes.iter().flat_map(|class| class.methods.iter().chain(&class.private));
        methods.map(|method| &method.body).chain([&self.main])
    }
}

/// `t ::= any | C`, and the base types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Type {
    /// ★.
    Any,
    /// A class.
    Class(Name),
    /// A base type.
    Base(Base),
}

/// A language of types over which classes, subtyping and its explanations are defined.
pub trait Ty: Copy + Eq + Hash {
    /// ★.
    const ANY: Self;

    /// The type in a message.
    fn spell(self, words: &dyn Words) -> String;
}

impl Ty for Type {
    const ANY: Self = Self::Any;

    fn spell(self, words: &dyn Words) -> String {
        match self {
            Self::Any => words.any().to_owned(),
            Self::Class(name) => name.to_string(),
            Self::Base(base) => words.base(base).to_owned(),
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&crate::print::ty(*self))
    }
}
