//! Expressions.

use std::fmt;
use std::sync::Arc;

use super::{Signature, Type};
use crate::listed::listed;
use crate::{Address, Literal, Name, Op, Span, Value, grow};

/// An expression, with the place of the source text that it came from. Clones share it.
#[derive(Clone)]
pub struct Expr(Arc<Node>);

struct Node {
    kind: ExprKind,
    span: Span,
}

/// The forms of expression, the paper's first.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum ExprKind {
    /// `x`.
    Var(Name),
    /// `this`.
    This,
    /// An address, at run time only, or a literal.
    Value(Value),
    /// `this.f`, `a.f`.
    Read(Owner, Name),
    /// `this.f = e`, `a.f = e`.
    Write(Owner, Name, Expr),
    /// `new C(e, ..)`.
    New(Name, Vec<Expr>),
    /// `e; e`.
    Seq(Expr, Expr),
    /// `e.m:t->u(e, ..)`.
    Call(Expr, Name, Signature, Vec<Expr>),
    /// `e@m(e, ..)`.
    DynCall(Expr, Name, Vec<Expr>),
    /// `<t> e`, `<|t|> e`.
    Cast(Cast, Expr),

    /// `e#m(e, ..)`, on a receiver whose exact class is known: `this`, `new C(..)` or an address.
    PrivateCall(Expr, Name, Vec<Expr>),
    /// `this[get](e)` and so on.
    Elements(Owner, ElementOp, Vec<Expr>),
    /// `e + e`, `#neg(e)` and so on.
    Op(Op, Vec<Expr>),
    /// `e @+ e`, `@#neg(e)` and so on: from ★ to ★, checking tags.
    DynOp(Op, Vec<Expr>),
    /// `var x: t = e; e`.
    Let(Name, Type, Expr, Expr),
    /// `x = e`, where x is a local.
    Assign(Name, Expr),
    /// `if:t (e) { e } else { e }`.
    If(Type, Expr, Expr, Expr),
    /// `while (e) { e }`.
    While(Expr, Expr),
    /// `catch return: t { e }`.
    Catch(Exit, Type, Expr),
    /// `return e`: gives e to the nearest enclosing `catch` of that kind.
    Jump(Exit, Expr),
    /// `throw e`: gives e to the nearest `try` around it, in this method or a caller.
    Throw(Expr),
    /// `try:t { e } catch (x) { e }`.
    Try(Type, Expr, Name, Expr),
}

/// The object whose private state an expression uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    /// `this`.
    This,
    /// The address that was substituted for `this`.
    Address(Address),
}

listed! {
    /// The operations on an object's elements.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    #[non_exhaustive]
    pub enum ElementOp {
        /// `(int) -> t`.
        Get,
        /// `(int, t) -> void`.
        Set,
        /// `(t) -> void`.
        Push,
        /// `() -> t`.
        Pop,
        /// `() -> int`.
        Length,
    }
    /// Every operation.
    pub const ALL;
}

impl ElementOp {
    /// Its spelling.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Get => "get",
            Self::Set => "set",
            Self::Push => "push",
            Self::Pop => "pop",
            Self::Length => "length",
        }
    }

    /// Its signature on elements of type `t`, in any language of types that has the base types.
    pub fn signature<T: super::Ty + From<crate::Base>>(self, t: T) -> Signature<T> {
        let (int, void) = (crate::Base::Int.into(), crate::Base::Void.into());
        match self {
            Self::Get => Signature::new([int], t),
            Self::Set => Signature::new([int, t], void),
            Self::Push => Signature::new([t], void),
            Self::Pop => Signature::new([], t),
            Self::Length => Signature::new([], int),
        }
    }
}

/// The kinds of jump.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Exit {
    /// Out of a method.
    Return,
    /// Out of a loop.
    Break,
    /// Out of one round of a loop.
    Continue,
}

impl Exit {
    /// Its spelling.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Return => "return",
            Self::Break => "break",
            Self::Continue => "continue",
        }
    }
}

/// The head of a cast expression.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Cast {
    /// Which cast.
    pub kind: CastKind,
    /// The type cast to.
    pub target: Type,
    /// Why it is there, for blame. It has no spelling, and equality ignores it.
    pub origin: Origin,
    /// `<?t> e` gives a value that already has the type as it is, and that counts as no check.
    pub narrows: bool,
}

impl Cast {
    /// A cast of `kind` to `target`.
    pub fn new(kind: CastKind, target: Type, origin: Origin) -> Self {
        Self { kind, target, origin, narrows: false }
    }
}

impl PartialEq for Cast {
    fn eq(&self, other: &Self) -> bool {
        (self.kind, self.target, self.narrows) == (other.kind, other.target, other.narrows)
    }
}

/// The kinds of cast.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum CastKind {
    /// `<t> e`.
    Structural,
    /// `<|t|> e`.
    Behavioral,
    /// `<name: t> e`, whose meaning the [`Rules`](crate::Rules) of the run supply.
    Plugin(Name),
}

/// Why a cast is in a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Origin {
    /// It is written in core text, or checks what a value is already claimed to be.
    Check,
    /// It converts a source expression of this type.
    Conversion(Type),
    /// It guards an argument or the result of a method of a generated class.
    Guard(crate::PathStep),
    /// It is a contract, and this party answers for every failure of it, at any depth.
    Party(Name),
}

impl Expr {
    /// `kind`, standing for the source text at `span`.
    pub fn new(kind: ExprKind, span: Span) -> Self {
        Self(Arc::new(Node { kind, span }))
    }

    /// The void value.
    pub fn void() -> Self {
        ExprKind::Value(Value::VOID).into()
    }

    /// `cast` applied to this expression, at the same place.
    pub fn cast(self, cast: Cast) -> Self {
        let span = self.span();
        Self::new(ExprKind::Cast(cast, self), span)
    }

    /// The form of the expression.
    pub fn kind(&self) -> &ExprKind {
        &self.0.kind
    }

    /// The source text that it stands for.
    pub fn span(&self) -> Span {
        self.0.span
    }

    /// Whether this is the very same node as `other`, rather than an equal one.
    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Whether this is the literal `true`.
    pub fn is_true(&self) -> bool {
        matches!(self.kind(), ExprKind::Value(Value::Literal(Literal::Bool(true))))
    }

    /// The `index`th expression directly inside this one, in the order of the text.
    pub fn part(&self, index: usize) -> Option<&Self> {
        use ExprKind::*;
        match self.kind() {
            Var(_) | This | Value(_) | Read(..) => None,
            Write(.., e) | Cast(_, e) | Assign(_, e) | Catch(.., e) | Jump(_, e) | Throw(e) => {
                (index == 0).then_some(e)
            }
            Seq(a, b) | Let(.., a, b) | While(a, b) | Try(_, a, _, b) => [a, b].get(index).copied(),
            If(_, a, b, c) => [a, b, c].get(index).copied(),
            New(_, es) | Elements(.., es) | Op(_, es) | DynOp(_, es) => es.get(index),
            Call(e, .., es) | DynCall(e, _, es) | PrivateCall(e, _, es) => {
                index.checked_sub(1).map_or(Some(e), |index| es.get(index))
            }
        }
    }

    /// The expressions directly inside this one.
    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        (0..).map_while(|index| self.part(index))
    }

    /// The same form around `f` of each of its parts, which also gets the part's index.
    pub fn map(&self, mut f: impl FnMut(usize, &Self) -> Self) -> Self {
        use ExprKind::*;
        let mut index = 0;
        let mut next = |e: &Self| {
            index += 1;
            f(index - 1, e)
        };
        let kind = match self.kind() {
            Var(_) | This | Value(_) | Read(..) => return self.clone(),
            New(_, es) if es.is_empty() => return self.clone(),
            Write(a, field, e) => Write(*a, *field, next(e)),
            New(class, es) => New(*class, es.iter().map(next).collect()),
            Seq(a, b) => Seq(next(a), next(b)),
            Call(e, m, at, es) => Call(next(e), *m, at.clone(), es.iter().map(next).collect()),
            DynCall(e, m, es) => DynCall(next(e), *m, es.iter().map(next).collect()),
            Cast(cast, e) => Cast(*cast, next(e)),
            PrivateCall(e, m, es) => PrivateCall(next(e), *m, es.iter().map(next).collect()),
            Elements(a, op, es) => Elements(*a, *op, es.iter().map(next).collect()),
            Op(op, es) => Op(op.clone(), es.iter().map(next).collect()),
            DynOp(op, es) => DynOp(op.clone(), es.iter().map(next).collect()),
            Let(x, t, a, b) => Let(*x, *t, next(a), next(b)),
            Assign(x, e) => Assign(*x, next(e)),
            If(t, a, b, c) => If(*t, next(a), next(b), next(c)),
            While(a, b) => While(next(a), next(b)),
            Catch(exit, t, e) => Catch(*exit, *t, next(e)),
            Jump(exit, e) => Jump(*exit, next(e)),
            Throw(e) => Throw(next(e)),
            Try(t, a, x, b) => Try(*t, next(a), *x, next(b)),
        };
        Self::new(kind, self.span())
    }
}

impl From<ExprKind> for Expr {
    /// Generated code, which has no place in the text.
    fn from(kind: ExprKind) -> Self {
        Self::new(kind, Span::NONE)
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if !matches!(self.kind, ExprKind::Var(_) | ExprKind::This | ExprKind::Value(_) | ExprKind::Read(..)) {
            grow(|| self.kind = ExprKind::This);
        }
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        self.is(other) || grow(|| self.kind() == other.kind())
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
