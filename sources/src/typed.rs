//! A checked program: only classes and methods, with a type on every expression. The translations read this.

use kafka_core::{Base, Deep, ElementOp, Exit, Literal, Name, Op, Span, Ty, Words, grow};
use rustc_hash::FxHashMap;

use crate::Dialect;
use crate::syntax::Module;

/// A checked class.
pub type Class = kafka_core::Class<Type, Expr>;
/// A checked method. Its body is convertible to its result type.
pub type Method = kafka_core::Method<Type, Expr>;
/// The signature of a checked method.
pub type Signature = kafka_core::Signature<Type>;

/// A checked program, in which functions, arrays, inheritance and accessors have become plain classes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Program {
    /// The user's classes, then the generated ones.
    pub classes: kafka_core::ClassTable<Type, Expr>,
    /// The main expression.
    pub main: Expr,
    /// The words of the language it was written in.
    pub dialect: &'static Dialect,
    /// The modules, at the strengths that they run with, if the discipline heeds them.
    pub modules: Vec<Module>,
    pub(crate) kinds: FxHashMap<Name, Kind>,
    pub(crate) restrictions: FxHashMap<(Name, Name), Restriction>,
}

impl Program {
    /// What `class` was in the source.
    pub fn kind(&self, class: Name) -> Kind {
        self.kinds.get(&class).copied().unwrap_or(Kind::Literal)
    }

    /// Who may use a method or an accessor of `class`, if not everybody and the discipline heeds that.
    pub fn restriction(&self, class: Name, member: Name) -> Option<Restriction> {
        self.restrictions.get(&(class, member)).copied()
    }
}

/// What a checked class stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A class of the user's.
    Class,
    /// An interface of the user's.
    Interface,
    /// A function or its type.
    Function,
    /// An array type.
    Array,
    /// An object literal or a type literal.
    Literal,
    /// The top-level definitions, or a variable. The program never has such an object as a value.
    Scope,
}

/// A member that is not public.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Restriction {
    /// The class that declares it.
    pub owner: Name,
    /// Whether it is closed to subclasses too.
    pub private: bool,
}

/// `t ::= any | C | ?C`, and the base types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Type {
    /// ★.
    Any,
    /// A class.
    Class(Name),
    /// Thorn's like type.
    Like(Name),
    /// A base type.
    Base(Base),
    /// Under some disciplines: a supertype of every type, whose values cannot be used until they are cast or tested.
    Top,
    /// Under some disciplines: the like type of a base type.
    Optional(Base),
}

impl Type {
    pub(crate) const INT: Self = Self::Base(Base::Int);
    pub(crate) const BOOL: Self = Self::Base(Base::Bool);
    pub(crate) const STRING: Self = Self::Base(Base::String);
    pub(crate) const VOID: Self = Self::Base(Base::Void);

    /// The C of `C` and of `?C`.
    pub fn class(self) -> Option<Name> {
        match self {
            Self::Class(name) | Self::Like(name) => Some(name),
            Self::Any | Self::Base(_) | Self::Top | Self::Optional(_) => None,
        }
    }

    /// C for `?C`, and likewise for a base type.
    #[must_use]
    pub fn concrete(self) -> Self {
        match self {
            Self::Like(name) => Self::Class(name),
            Self::Optional(base) => Self::Base(base),
            Self::Any | Self::Class(_) | Self::Base(_) | Self::Top => self,
        }
    }

    /// `t°`: ★ for `?C`, and t otherwise.
    pub fn erased(self) -> kafka_core::Type {
        match self {
            Self::Any | Self::Like(_) | Self::Top | Self::Optional(_) => kafka_core::Type::Any,
            Self::Class(name) => kafka_core::Type::Class(name),
            Self::Base(base) => kafka_core::Type::Base(base),
        }
    }
}

impl From<Base> for Type {
    fn from(base: Base) -> Self {
        Self::Base(base)
    }
}

impl Ty for Type {
    const ANY: Self = Self::Any;

    fn spell(self, words: &dyn Words) -> String {
        match self {
            Self::Like(name) => format!("?{name}"),
            Self::Optional(base) => format!("?{}", words.base(base)),
            Self::Top => words.top().to_owned(),
            _ => self.erased().spell(words),
        }
    }
}

/// An expression with its type and its place.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Expr {
    /// The expression.
    pub kind: Deep<ExprKind>,
    /// Its source type. One that never gives a value has the type that was wanted of it.
    pub ty: Type,
    /// Its place.
    pub span: Span,
}

/// The forms of checked expression, the paper's first. "Converted to t" means that the checker has required the
/// part's type to be convertible to t, and that the translation decides what that costs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum ExprKind {
    /// A parameter.
    Var(Name),
    /// `this`.
    This,
    /// `this.f`.
    Read(Name),
    /// `this.f = e`, with e converted to the type of the whole.
    Write(Name, Expr),
    /// `e.m(e, ..)` on a receiver of a class or a like type, with arguments converted to this signature.
    Call(Expr, Name, Signature, Vec<Expr>),
    /// `e.m(e, ..)` on a receiver of type ★.
    DynCall(Expr, Name, Vec<Expr>),
    /// `new C(e, ..)`, with each argument converted to the field type beside it.
    New(Name, Vec<(Expr, Type)>),
    /// `e; ..; e`: the statements, and the expression that gives the value.
    Block(Vec<Statement>, Expr),
    /// `e as t`, with e converted to the type of the whole.
    As(Expr),

    /// A base value.
    Literal(Literal),
    /// An operator. If it has signatures, its operands fit one, or some are ★ and so is the whole.
    Op(Op, Vec<Expr>),
    /// A local.
    Local(Name),
    /// `x = e`, with e converted to the type of the whole.
    Assign(Name, Expr),
    /// A condition of type bool or ★, and two branches converted to the type of the whole.
    If(Expr, Expr, Expr),
    /// A condition of type bool or ★, and a body of any type.
    While(Expr, Expr),
    /// The target of jumps, around a body converted to the type of the whole.
    Catch(Exit, Expr),
    /// A jump with a value converted to this type.
    Jump(Exit, Expr, Type),
    /// A call of a private method on `this` or `new C(..)`, with arguments converted to this signature.
    PrivateCall(Expr, Name, Signature, Vec<Expr>),
    /// An operation on the elements of `this`, which have this type, with arguments that fit it exactly.
    Elements(ElementOp, Type, Vec<Expr>),
    /// Under a discipline with modules: a value that crosses a boundary, and the party that answers for a failure.
    Cross(Way, Name, Expr),
}

/// How a value crosses a boundary between modules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Way {
    /// It leaves typed code, and is protected at the type that it has.
    Out,
    /// It enters typed code, and is held to the type of the whole.
    In,
    /// It enters typed code, and must have the shape of that type.
    Shape,
    /// It must pass what the contract for that type checks at once, and is not wrapped.
    Flat,
}

/// A part of a block before the last.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Statement {
    /// An expression whose value is dropped.
    Effect(Expr),
    /// `var x: t = e`, with e converted to t.
    Declare(Name, Type, Expr),
}

impl Expr {
    pub(crate) fn new(kind: ExprKind, ty: Type, span: Span) -> Self {
        Self { kind: Deep::new(kind), ty, span }
    }

    pub(crate) fn literal(literal: Literal, span: Span) -> Self {
        let ty = Type::Base(literal.base());
        Self::new(ExprKind::Literal(literal), ty, span)
    }

    pub(crate) fn void(span: Span) -> Self {
        Self::literal(Literal::Void, span)
    }

    /// This expression after `statements`.
    pub(crate) fn after(self, statements: Vec<Statement>, span: Span) -> Self {
        let ty = self.ty;
        if statements.is_empty() { self } else { Self::new(ExprKind::Block(statements, self), ty, span) }
    }

    /// `self as ty`.
    pub(crate) fn seen_as(self, ty: Type) -> Self {
        let span = self.value_span();
        if self.ty == ty { self } else { Self::new(ExprKind::As(self), ty, span) }
    }

    /// The place of the part that gives the value: in a block, the last.
    pub fn value_span(&self) -> Span {
        match &*self.kind {
            ExprKind::Block(_, last) => grow(|| last.value_span()).or(self.span),
            _ => self.span,
        }
    }

    /// Whether its form shows that it never gives a value. The core gives such an expression every type.
    pub(crate) fn diverges(&self) -> bool {
        match &*self.kind {
            ExprKind::Jump(..) => true,
            ExprKind::While(test, _) => matches!(*test.kind, ExprKind::Literal(Literal::Bool(true))),
            ExprKind::Block(_, last) => grow(|| last.diverges()),
            ExprKind::If(_, yes, no) => grow(|| yes.diverges() && no.diverges()),
            _ => false,
        }
    }
}
