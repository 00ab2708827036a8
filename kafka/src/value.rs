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
        /// Doubles.
        Float,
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
            Self::Float => "float",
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
    /// A second value of type void, for JavaScript's `null` and Racket's empty list.
    Null,
    /// A double.
    Float(Float),
}

/// A double that equals another if their bits do.
#[derive(Clone, Copy, Debug)]
pub struct Float(pub f64);

impl PartialEq for Float {
    fn eq(&self, other: &Self) -> bool {
        self.0.to_bits() == other.0.to_bits()
    }
}

impl Eq for Float {}

impl std::hash::Hash for Float {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.0.to_bits().hash(state);
    }
}

impl Literal {
    /// The value's tag.
    pub fn base(&self) -> Base {
        match self {
            Self::Int(_) => Base::Int,
            Self::Bool(_) => Base::Bool,
            Self::String(_) => Base::String,
            Self::Void | Self::Null => Base::Void,
            Self::Float(_) => Base::Float,
        }
    }

    /// The double `x`. There is one NaN.
    pub fn float(x: f64) -> Self {
        Self::Float(Float(if x.is_nan() { f64::NAN } else { x }))
    }

    /// A number as the nearest double.
    pub fn as_float(&self) -> Option<f64> {
        match *self {
            Self::Int(n) => Some(n as f64),
            Self::Float(Float(x)) => Some(x),
            _ => None,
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
            Self::Null => f.write_str("#null"),
            Self::Float(Float(x)) => f.write_str(&format!("{x:?}").replace("inf", "1e999")),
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
