//! The convertibility relations `s ⇒ t`, which are all that the paper's type systems differ in.

use kafka_core::{Mismatch, Shape, Subtyping};

use crate::typed::{Program, Type};

/// When a value of one type may be used at another.
pub trait Convertibility: Send + Sync {
    /// `s ⇒ t`, for two different types.
    fn converts(&self, relations: &mut Relations<'_>, s: Type, t: Type) -> Result<(), Inconvertible>;

    /// Whether the class `child` may extend `parent`. An override may differ from what it replaces by ★, so that
    /// typed and untyped classes can extend each other. Using one as the other is still up to `converts`.
    fn inherits(
        &self,
        relations: &mut Relations<'_>,
        child: Type,
        parent: Type,
    ) -> Result<(), Inconvertible> {
        relations.consistent(child, parent)
    }

    /// Whether `e as t` may stand for an `e : s`. It may go up or down.
    fn asserts(&self, relations: &mut Relations<'_>, s: Type, t: Type) -> Result<(), Inconvertible> {
        self.converts(relations, s, t).or_else(|why| self.converts(relations, t, s).map_err(|_| why))
    }

    /// Whether the language has like types.
    fn has_like_types(&self) -> bool {
        false
    }
}

/// Why one type is not convertible to another.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Inconvertible {
    /// A premise of a structural relation is false.
    Mismatch(Mismatch<Type>),
    /// Another reason, in words.
    Because(String),
}

/// The structural relations among a program's classes, each with its cache.
#[derive(Debug)]
pub struct Relations<'a> {
    program: &'a Program,
    subtyping: Subtyping<Type>,
    consistency: Subtyping<Type>,
}

impl<'a> Relations<'a> {
    /// The relations in `program`.
    pub fn new(program: &'a Program) -> Self {
        let consistent = |s, t| if s == Type::Any || t == Type::Any { Shape::Holds } else { subtype(s, t) };
        Self { program, subtyping: Subtyping::new(subtype), consistency: Subtyping::new(consistent) }
    }

    /// The program.
    pub fn program(&self) -> &'a Program {
        self.program
    }

    /// `s <: t`.
    pub fn is_subtype(&mut self, s: Type, t: Type) -> bool {
        self.subtyping.holds(&self.program.classes, s, t)
    }

    /// `s <: t`, or why not.
    pub fn subtype(&mut self, s: Type, t: Type) -> Result<(), Inconvertible> {
        self.subtyping.check(&self.program.classes, s, t).map_err(Inconvertible::Mismatch)
    }

    /// `s ≲ t`, or why not: as subtyping, except that ★ is related to every type, both ways and at any depth.
    pub fn consistent(&mut self, s: Type, t: Type) -> Result<(), Inconvertible> {
        self.consistency.check(&self.program.classes, s, t).map_err(Inconvertible::Mismatch)
    }
}

/// The core's subtyping, with `C <: ?D` and `?C <: ?D` for `C <: D`, and the types of other disciplines.
fn subtype(s: Type, t: Type) -> Shape {
    match (s, t) {
        (Type::Class(c), Type::Class(d) | Type::Like(d)) | (Type::Like(c), Type::Like(d)) => {
            Shape::Methods(c, d)
        }
        (_, Type::Top) => Shape::Holds,
        (Type::Base(a) | Type::Exactly(a, _), Type::Optional(b)) | (Type::Exactly(a, _), Type::Base(b))
            if a == b =>
        {
            Shape::Holds
        }
        _ => Shape::Fails,
    }
}

/// TypeScript's and Typed Racket's: `s <: t`, or either is ★.
#[derive(Clone, Copy, Debug)]
pub struct SubtypeOrAny;

impl Convertibility for SubtypeOrAny {
    fn converts(&self, relations: &mut Relations<'_>, s: Type, t: Type) -> Result<(), Inconvertible> {
        if s == Type::Any || t == Type::Any { Ok(()) } else { relations.subtype(s, t) }
    }
}

/// Thorn's: the same, or s is `?C` and `C <: t`.
#[derive(Clone, Copy, Debug)]
pub struct WithLikeTypes;

impl Convertibility for WithLikeTypes {
    fn converts(&self, relations: &mut Relations<'_>, s: Type, t: Type) -> Result<(), Inconvertible> {
        SubtypeOrAny.converts(relations, if let Type::Like(c) = s { Type::Class(c) } else { s }, t)
    }

    fn has_like_types(&self) -> bool {
        true
    }
}

/// Transient's: consistent subtyping, `s ≲ t`.
#[derive(Clone, Copy, Debug)]
pub struct Consistent;

impl Convertibility for Consistent {
    fn converts(&self, relations: &mut Relations<'_>, s: Type, t: Type) -> Result<(), Inconvertible> {
        relations.consistent(s, t)
    }
}
