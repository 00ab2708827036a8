//! The premises of typing that can fail.

use crate::text::count;
use crate::{Address, CoreWords, Diagnostic, Exit, Mismatch, Missing, Name, Op, Signature, Span, Type, a};

/// A false premise, and its place.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{kind}")]
#[non_exhaustive]
pub struct TypeError {
    /// The premise.
    pub kind: TypeErrorKind,
    /// Its place.
    pub span: Span,
}

/// A false premise. Its `Display` is its documentation.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum TypeErrorKind {
    #[error("class {0} is declared twice")]
    DuplicateClass(Name),
    #[error("{0} declares {1} twice: a name may have one field, one typed method and one untyped method")]
    DuplicateMember(Name, Name),
    #[error("parameter {0} is declared twice")]
    DuplicateParameter(Name),
    #[error("unknown class {0}")]
    UnknownClass(Name),
    #[error("unknown variable {0}")]
    UnknownVariable(Name),
    #[error("{0} is a parameter, and only a local can be assigned")]
    AssignedParameter(Name),
    #[error("there is no `this` outside a method")]
    NoThis,
    #[error("{0} is not in the heap")]
    Dangling(Address),
    #[error("{0} has no field {1}")]
    NoField(Name, Name),
    #[error("{0} has no elements")]
    NoElements(Name),
    #[error("{0} takes {n}, not {2}", n = count(*.1, "argument"))]
    Arity(Name, usize, usize),
    #[error("{}", .0.explain(&CoreWords))]
    NoMethod(Missing),
    #[error("{0} has no {1} that can be called at {at}", at = crate::print::signature(.2))]
    NoSignature(Name, Name, Signature),
    #[error("a static call needs a receiver of a class type, not {}", a(*.0, &CoreWords))]
    NotAClass(Type),
    #[error("a private call needs `this` or `new` as its receiver, and a private {0} in that class")]
    NotPrivate(Name),
    #[error("{}", .0.explain(&CoreWords))]
    NotSubtype(Mismatch),
    #[error("{}", crate::bad_operands(.0, .1, &CoreWords))]
    BadOperands(Op, Vec<Type>),
    #[error("{0} has no dynamic form")]
    NotDynamic(Op),
    #[error("`{0}` has no enclosing `catch {0}`")]
    Uncaught(&'static str),
}

impl TypeErrorKind {
    pub(super) fn at(self, span: Span) -> Box<TypeError> {
        Box::new(TypeError { kind: self, span })
    }

    pub(super) fn uncaught(exit: Exit) -> Self {
        Self::Uncaught(exit.keyword())
    }
}

impl From<TypeError> for Diagnostic {
    fn from(error: TypeError) -> Self {
        Self::new(error.span, error.to_string())
    }
}
