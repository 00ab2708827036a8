//! Source expressions. Statements are expressions of type void.

use kafka_core::{Deep, Literal, Name, Op, Span};

use super::{Field, Function, Ident, Param, Type};

/// An expression and its place.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Expr {
    /// The expression.
    pub kind: Deep<ExprKind>,
    /// Its place.
    pub span: Span,
}

/// The forms of expression, the paper's first.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum ExprKind {
    /// `x`: a parameter, a local, a top-level variable or a top-level function.
    Var(Name),
    /// `this`. Inside a function value it is the enclosing method's.
    This,
    /// `e.f`. On anything but `this` it goes through an accessor. Arrays and strings have `length`.
    Field(Expr, Ident),
    /// `place = e`, where the place is a variable, a field or an index. Its value is the one assigned.
    Assign(Expr, Expr),
    /// `e.m(e, ..)`. In a program with function values it also calls the one in a field `m`.
    Call(Expr, Ident, Vec<Expr>),
    /// `new C(e, ..)`.
    New(Ident, Vec<Expr>),
    /// `e; ..; e`, with the value of the last, or void if it is empty. It is the scope of the variables it
    /// declares; a function value may mention one that is declared later.
    Block(Vec<Expr>),
    /// `e as t`.
    As(Expr, Type),

    /// `e: t`: like `as`, but never a downcast.
    Ascribe(Expr, Type),
    /// A base value.
    Literal(Literal),
    /// An operator and its operands.
    Op(Op, Vec<Expr>),
    /// `e && e`, on truth values.
    And(Expr, Expr),
    /// `e || e`, on truth values.
    Or(Expr, Expr),
    /// `print(e, ..)`: the values with spaces between them, then a newline. A front-end puts
    /// [`Op::Show`] around each to have it spelled in its own style.
    Print(Vec<Expr>),
    /// `var x: t = e`, directly in a block. Without an annotation, a variable that is never assigned again
    /// has its initialiser's type, and any other is ★. Without an initialiser, a ★ starts as void and reading
    /// any other before it is assigned is stuck.
    Declare(Param, Option<Expr>),
    /// `place += e` and so on, which evaluates the parts of the place once. Its value is the one assigned.
    Update(Expr, Op, Expr),
    /// `if (e) { e } else { e }`, with the value of the branch taken. A missing branch is void.
    If(Expr, Expr, Option<Expr>),
    /// `while (test) { body }`, with a `step` that runs after each round, even one cut short by `continue`.
    While {
        /// The condition.
        test: Expr,
        /// The body.
        body: Expr,
        /// The last part of a counting loop's header.
        step: Option<Expr>,
    },
    /// `for (x: t in array) { body }`.
    ForEach(Param, Expr, Expr),
    /// `return e`.
    Return(Expr),
    /// `break`.
    Break,
    /// `continue`.
    Continue,
    /// `fn (x: t, ..): t { e }`. Where a function type is wanted, that type supplies the missing parts of
    /// its signature; inside the body an unannotated parameter is ★ all the same.
    Function(Function),
    /// `e(e, ..)`: a call of a top-level function or of a function value.
    Apply(Expr, Vec<Expr>),
    /// `[e, ..]`. Its element type is the wanted one, else the one that all its elements have; failing both,
    /// the whole is ★. It has the methods `get`, `set`, `pop` and [`Dialect::push`](crate::Dialect::push).
    Array(Vec<Expr>),
    /// `e[e]`.
    Index(Expr, Expr),
    /// The length of an array or a string. Unlike `e.length`, it makes no field public.
    Length(Expr),
    /// `new { f = e  m(x: t): t { e } }`, an object of a class of its own. Every field has an initialiser.
    Object(Vec<Field>, Vec<Function>),
    /// `super.m(e, ..)`, or without a name the parent's constructor `super(e, ..)`.
    Super(Option<Ident>, Vec<Expr>),

    /// `e is t`: whether e has the tag, the class or the sort of t. It narrows a variable or a field.
    Is(Expr, Type),
    /// `throw e`.
    Throw(Expr),
    /// `try { e } catch (x) { e }`. Without an annotation, x may be any value.
    Try(Expr, Param, Expr),
    /// `try { e } finally { e }`, of type void.
    Finally(Expr, Expr),
    /// `x: e`, an argument that names its parameter.
    Keyword(Ident, Expr),
    /// A call or a `new`, with its type arguments.
    Specialise(Expr, Vec<Type>),
}

impl Expr {
    /// `kind` at `span`.
    pub fn new(kind: ExprKind, span: Span) -> Self {
        Self { kind: Deep::new(kind), span }
    }

    /// The void value.
    pub fn void(span: Span) -> Self {
        Self::new(ExprKind::Literal(Literal::Void), span)
    }

    /// The body of a function in a language of statements: it gives void unless it returns. `end` is the
    /// place where control would fall off. The checker drops a final `return` and what follows it, so
    /// `{ return e }` is exactly the paper's `{ e }`.
    pub fn statements(mut statements: Vec<Self>, span: Span, end: Span) -> Self {
        statements.push(Self::void(end));
        Self::new(ExprKind::Block(statements), span)
    }
}

impl ExprKind {
    /// This form at `span`.
    pub fn at(self, span: Span) -> Expr {
        Expr::new(self, span)
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}
