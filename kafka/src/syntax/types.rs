//! Types, signatures, and places in them.

use std::hash::Hash;

use smallvec::SmallVec;

use super::Union;
use crate::{Base, Name, Words};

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
    /// A value of any one of some classes and base types.
    Union(Union<Self>),
}

impl Type {
    /// The union of `types`.
    pub fn union(types: impl IntoIterator<Item = Self>) -> Self {
        Union::of(types).map_or_else(|only| only, Self::Union)
    }

    /// The members of a union, or else this type alone.
    pub fn alternatives(&self) -> &[Self] {
        if let Self::Union(union) = self { union.members() } else { std::slice::from_ref(self) }
    }

    /// Whether the base values with this tag have this type.
    pub fn admits(self, base: Base) -> bool {
        self == Self::Any || self.alternatives().contains(&base.into())
    }

    /// Whether an object can have this type.
    pub fn admits_objects(self) -> bool {
        self.alternatives().iter().any(|t| !matches!(t, Self::Base(_)))
    }
}

/// A language of types over which classes, subtyping and its explanations are defined.
pub trait Ty: Copy + Eq + Hash {
    /// ★.
    const ANY: Self;

    /// The type in a message.
    fn spell(self, words: &dyn Words) -> String;

    /// The members of a union.
    fn members(self) -> Option<Vec<Self>> {
        None
    }
}

impl Ty for Type {
    const ANY: Self = Self::Any;

    fn spell(self, words: &dyn Words) -> String {
        match self {
            Self::Any => words.any().to_owned(),
            Self::Class(name) => name.to_string(),
            Self::Base(base) => words.base(base).to_owned(),
            Self::Union(union) => union.spell(words),
        }
    }

    fn members(self) -> Option<Vec<Self>> {
        matches!(self, Self::Union(_)).then(|| self.alternatives().to_vec())
    }
}

impl From<Base> for Type {
    fn from(base: Base) -> Self {
        Self::Base(base)
    }
}

/// "a Q", "an A", or just "any".
pub fn a<T: Ty>(t: T, words: &dyn Words) -> String {
    let name = t.spell(words);
    if t == T::ANY || name == words.base(Base::Void) {
        return name;
    }
    let mut letters = name.chars();
    let (first, second) = (letters.next().unwrap_or(' '), letters.next());
    let spelled_out = !second.is_some_and(char::is_lowercase);
    let vowels = if spelled_out { "AEFHILMNORSX" } else { "AEIOU" };
    let sounds_like_you = ["Uni", "Use"].iter().any(|start| name.starts_with(start));
    let an = vowels.contains(first.to_ascii_uppercase()) && !sounds_like_you;
    format!("{} {name}", if an { "an" } else { "a" })
}

/// `(t, ..) -> t`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Signature<T = Type> {
    params: SmallVec<[T; 2]>,
    result: T,
}

impl<T: Ty> Signature<T> {
    /// The signature with these parameter types and this result type.
    pub fn new(params: impl IntoIterator<Item = T>, result: T) -> Self {
        Self { params: params.into_iter().collect(), result }
    }

    /// `(★, ..) -> ★`.
    pub fn untyped(arity: usize) -> Self {
        Self::new(std::iter::repeat_n(T::ANY, arity), T::ANY)
    }

    /// The parameter types.
    pub fn params(&self) -> &[T] {
        &self.params
    }

    /// The result type.
    pub fn result(&self) -> T {
        self.result
    }

    /// Whether every type in it is ★.
    pub fn is_untyped(&self) -> bool {
        self.result == T::ANY && self.params.iter().all(|&t| t == T::ANY)
    }

    /// The signature with `f` applied to each type.
    pub fn map<U: Ty>(&self, f: impl Fn(T) -> U) -> Signature<U> {
        Signature::new(self.params.iter().map(|&t| f(t)), f(self.result))
    }
}

/// One step into a type: an argument or the result of a method.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct PathStep {
    /// The method's name.
    pub method: Name,
    /// The method's arity.
    pub arity: usize,
    /// The index of the argument, or `None` for the result.
    pub argument: Option<usize>,
}

impl PathStep {
    /// The argument of `method` at `index`.
    pub fn argument(method: Name, arity: usize, index: usize) -> Self {
        Self { method, arity, argument: Some(index) }
    }

    /// The result of `method`.
    pub fn result(method: Name, arity: usize) -> Self {
        Self { method, arity, argument: None }
    }

    /// "the argument of m".
    pub fn explain(&self, words: &dyn Words) -> String {
        let method = words.member(self.method);
        match self.argument {
            _ if let Some(own) = words.position(*self) => own,
            None => format!("the result of {method}"),
            Some(_) if self.arity == 1 => format!("the argument of {method}"),
            Some(index) => format!("argument {} of {method}", index + 1),
        }
    }
}
