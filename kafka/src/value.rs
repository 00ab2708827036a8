//! Values: addresses, as in the paper, and our base values.

use std::fmt;
use std::sync::Arc;

use crate::listed::listed;
use crate::text;

listed! {
    /// A base type. Each is a subtype only of itself.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    #[non_exhaustive]
    pub enum Base {
        /// 64-bit integers.
        Int,
        /// `true` and `false`.
        Bool,
        /// Unicode text.
        String,
        /// The type of `void`, the one value that stands for `null`, `undefined` and `None`.
        Void,
    }
    /// Every base type.
    pub const ALL;
}

impl Base {
    /// The type's keyword.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Int => "int",
            Self::Bool => "bool",
            Self::String => "string",
            Self::Void => "void",
        }
    }
}

/// A base value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Literal {
    /// An integer.
    Int(i64),
    /// A truth value.
    Bool(bool),
    /// A string.
    String(Arc<str>),
    /// The void value.
    Void,
}

impl Literal {
    /// The value's tag.
    pub fn base(&self) -> Base {
        match self {
            Self::Int(_) => Base::Int,
            Self::Bool(_) => Base::Bool,
            Self::String(_) => Base::String,
            Self::Void => Base::Void,
        }
    }
}

impl fmt::Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(n) => write!(f, "{n}"),
            Self::Bool(b) => write!(f, "{b}"),
            Self::String(s) => f.write_str(&text::quote(s, '"')),
            Self::Void => f.write_str("void"),
        }
    }
}

/// A place in the heap. Objects are numbered from 0 in the order they are allocated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address(pub usize);

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a{}", self.0)
    }
}

/// What an expression reduces to: an object, or else a base value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    /// An object.
    Address(Address),
    /// A base value, which is never wrapped.
    Literal(Literal),
}

impl Value {
    /// The void value.
    pub const VOID: Self = Self::Literal(Literal::Void);
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Address(address) => address.fmt(f),
            Self::Literal(literal) => literal.fmt(f),
        }
    }
}
