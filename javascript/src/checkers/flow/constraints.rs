//! Types, uses and constraints. Every type here is a variable: a literal or a join has one that it flows to.

use std::rc::Rc;

use indexmap::IndexMap;
use kafka_core::{Name, Span};

use super::Predicate;
use crate::checkers::inference::Move;
use crate::syntax::tree::{Binary, Node, ScopeId, Var};

/// A type variable α. The first ones are the general types of the program's bindings, in their order.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct A(pub usize);

/// An effect variable φ.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Phi(pub usize);

/// A type literal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Lit {
    Number,
    String,
    Text(Name),
    Boolean,
    Bool(bool),
    Null,
    Void,
    /// The one of this number. There is one for each place in the source.
    Arrow(usize),
    Record(usize),
}

impl Lit {
    /// The literal that has all the constants of its kind.
    pub fn widened(self) -> Self {
        match self {
            Self::Text(_) => Self::String,
            Self::Bool(_) => Self::Boolean,
            _ => self,
        }
    }
}

pub(crate) struct Arrow {
    pub params: Vec<A>,
    pub effect: Phi,
    pub result: A,
    /// That of its body, unless it stands for an annotation.
    pub scope: Option<ScopeId>,
}

pub(crate) struct Record {
    pub fields: IndexMap<Name, A>,
    /// Its literal, unless it stands for an annotation.
    pub node: Option<Node>,
}

/// What an operator takes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Only {
    Numbers,
    NumbersOrStrings,
    Primitives,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Use {
    Into(A, Move),
    Call(Rc<[(A, Span)]>, Phi, A),
    Get(Name, A),
    Set(Name, A),
    Pred(Predicate, A),
    /// For CP-P-Field: a literal of a field that passes sends the record of this number from one variable to the other.
    Admits(Predicate, usize, A, A),
    Probe,
    Only(Only),
    Left(Binary, A, A),
    Right(Binary, Lit, A),
    /// The annotation of this number.
    Is(usize),
    /// A literal of a field picks the member of that annotation for the record of this number, which is in this variable.
    Picks(usize, usize, A),
}

/// How a literal has come to a variable.
#[derive(Clone, Copy)]
pub(crate) enum Cause {
    From(A, Move),
    Written,
    /// The `void` of this variable before its declaration has run.
    Hoisted(Var),
    /// That of an argument which is left out, and of a function that gives no result.
    Omitted,
    Unreturned,
    Annotated,
}

/// `Havoc(H)`: the type that each variable gets back, and the variable that gets it.
pub(crate) type Havoc = Rc<rustc_hash::FxHashMap<Var, (A, A)>>;

#[derive(Clone)]
pub(crate) enum Constraint {
    /// `l ≤ α`.
    Holds(Lit, A, Cause),
    /// `α ≤ u`.
    Uses(A, Use),
    /// `x ≤ φ`.
    Assigns(Var, Phi),
    /// `φ ≤ φ′`.
    Causes(Phi, Phi),
    /// `φ ≤ Havoc(H)`.
    Havocs(Phi, Havoc),
}
