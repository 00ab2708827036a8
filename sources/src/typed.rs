//! A checked program: only classes and methods, with a type on every expression. The translations read this.

use kafka_core::{Base, Deep, ElementOp, Exit, Literal, Name, Op, Span, Ty, Union, Words, grow};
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
    /// A value of any one of some classes and base types.
    Union(Union<Self>),
    /// The one base value that has this text. At run time it is the base type.
    Exactly(Base, Name),
}

impl Type {
    pub(crate) const INT: Self = Self::Base(Base::Int);
    pub(crate) const BOOL: Self = Self::Base(Base::Bool);
    pub(crate) const STRING: Self = Self::Base(Base::String);
    pub(crate) const VOID: Self = Self::Base(Base::Void);

    /// The union of `types`. A like type counts as its class there.
    pub fn union(types: impl IntoIterator<Item = Self>) -> Self {
        let plain = |t: Self| if let Self::Like(_) | Self::Optional(_) = t { t.concrete() } else { t };
        let mut all: Vec<Self> = types.into_iter().flat_map(|t| t.alternatives().to_vec()).collect();
        if all.iter().all(|&t| t == all[0]) || all.contains(&Self::Top) && !all.contains(&Self::Any) {
            return all.iter().copied().find(|&t| t == Self::Top).or(all.pop()).unwrap_or(Self::Any);
        }
        if [true, false].iter().all(|&b| all.contains(&Self::exactly(&Literal::Bool(b)))) {
            all.push(Self::BOOL);
        }
        let is_covered = |t: &Self| matches!(*t, Self::Exactly(base, _) if all.contains(&Self::Base(base)));
        Union::of(all.iter().filter(|t| !is_covered(t)).map(|&t| plain(t)))
            .map_or_else(|only| only, Self::Union)
    }

    pub(crate) fn exactly(literal: &Literal) -> Self {
        if literal.base() == Base::Void {
            Self::VOID
        } else {
            Self::Exactly(literal.base(), literal.to_string().into())
        }
    }

    /// `int | float`.
    pub fn number() -> Self {
        static NUMBER: std::sync::LazyLock<Type> =
            std::sync::LazyLock::new(|| Type::union([Type::INT, Base::Float.into()]));
        *NUMBER
    }

    /// The members of a union, or else this type alone.
    pub fn alternatives(&self) -> &[Self] {
        if let Self::Union(union) = self { union.members() } else { std::slice::from_ref(self) }
    }

    /// The C of `C` and of `?C`.
    pub fn class(self) -> Option<Name> {
        match self {
            Self::Class(name) | Self::Like(name) => Some(name),
            Self::Any
            | Self::Base(_)
            | Self::Top
            | Self::Optional(_)
            | Self::Union(_)
            | Self::Exactly(..) => None,
        }
    }

    /// C for `?C`, and a base type for its like type and for one of its values.
    #[must_use]
    pub fn concrete(self) -> Self {
        match self {
            Self::Like(name) => Self::Class(name),
            Self::Optional(base) | Self::Exactly(base, _) => Self::Base(base),
            Self::Union(union) if union.members().iter().any(|t| matches!(t, Self::Exactly(..))) => {
                Self::union(union.members().iter().map(|t| t.concrete()))
            }
            Self::Any | Self::Class(_) | Self::Base(_) | Self::Top | Self::Union(_) => self,
        }
    }

    /// `t°`: ★ for `?C`, and t otherwise.
    pub fn erased(self) -> kafka_core::Type {
        match self {
            Self::Any | Self::Like(_) | Self::Top | Self::Optional(_) => kafka_core::Type::Any,
            Self::Class(name) => kafka_core::Type::Class(name),
            Self::Base(base) | Self::Exactly(base, _) => kafka_core::Type::Base(base),
            Self::Union(union) => kafka_core::Type::union(union.members().iter().map(|t| t.erased())),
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
            Self::Exactly(_, text) => text.to_string(),
            Self::Union(union) => union.spell(words),
            _ => self.erased().spell(words),
        }
    }

    fn members(self) -> Option<Vec<Self>> {
        matches!(self, Self::Union(_)).then(|| self.alternatives().to_vec())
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
    /// e converted to the type of the whole, which a test has shown it to have.
    Narrow(Expr),
    /// A throw of a value of any type, which is not converted.
    Throw(Expr),
    /// A body, and a handler with its local of type [`Type::Top`], both converted to the type of the whole.
    Try(Expr, Name, Expr),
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

    /// `self`, known to have type `ty`.
    pub(crate) fn narrowed(self, ty: Type) -> Self {
        let span = self.span;
        if self.ty == ty { self } else { Self::new(ExprKind::Narrow(self.widened()), ty, span) }
    }

    /// `self` without what a test has shown of it.
    pub(crate) fn widened(self) -> Self {
        if let ExprKind::Narrow(inner) = &*self.kind { inner.clone() } else { self }
    }

    /// Calls `f` on this expression and then on everything inside it.
    pub(crate) fn walk(&mut self, f: &mut impl FnMut(&mut Self)) {
        use ExprKind::*;
        f(self);
        let parts: Vec<&mut Self> = match &mut *self.kind {
            Var(_) | This | Read(_) | Literal(_) | Local(_) => return,
            Write(_, e)
            | As(e)
            | Assign(_, e)
            | Catch(_, e)
            | Jump(_, e, _)
            | Cross(.., e)
            | Narrow(e)
            | Throw(e) => vec![e],
            Call(e, .., es) | DynCall(e, _, es) | PrivateCall(e, .., es) => {
                es.iter_mut().chain([e]).collect()
            }
            New(_, args) => args.iter_mut().map(|arg| &mut arg.0).collect(),
            Block(statements, e) => statements
                .iter_mut()
                .map(|(Statement::Effect(e) | Statement::Declare(.., e))| e)
                .chain([e])
                .collect(),
            Op(_, es) | Elements(.., es) => es.iter_mut().collect(),
            If(a, b, c) => vec![a, b, c],
            While(a, b) | Try(a, _, b) => vec![a, b],
        };
        grow(|| parts.into_iter().for_each(|part| part.walk(f)));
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
            ExprKind::Jump(..) | ExprKind::Throw(_) => true,
            ExprKind::While(test, _) => matches!(*test.kind, ExprKind::Literal(Literal::Bool(true))),
            ExprKind::Block(_, last) => grow(|| last.diverges()),
            ExprKind::If(_, yes, no) => grow(|| yes.diverges() && no.diverges()),
            _ => false,
        }
    }
}
