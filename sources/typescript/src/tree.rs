//! TypeScript as it is written, before anything is respelled.
//!
//! The tree keeps what KafKa lacks (doubles, `var`, unions, optional members, `null` beside `undefined`), so
//! that a checker for another model of the language can start from it.

#![allow(missing_docs)]

use std::sync::Arc;

use kafka_core::{Deep, Name, Span};
pub use kafka_sources::syntax::Ident;

pub use crate::helpers::Helper;

/// A piece of syntax and its place.
#[derive(Clone, Debug)]
pub struct Node<K> {
    pub kind: Deep<K>,
    pub span: Span,
}

impl<K> Node<K> {
    pub(crate) fn new(start: usize, kind: K, end: usize) -> Self {
        Self { kind: Deep::new(kind), span: Span::new(start, end) }
    }
}

pub type Stmt = Node<StmtKind>;
pub type Expr = Node<ExprKind>;
pub type Type = Node<TypeKind>;

/// Statements and declarations. `export` leaves no trace.
#[derive(Clone, Debug)]
pub enum StmtKind {
    Empty,
    Expr(Expr),
    Variables(Binder, Vec<Variable>),
    Block(Vec<Stmt>),
    If(Expr, Stmt, Option<Stmt>),
    While(Expr, Stmt),
    DoWhile(Stmt, Expr),
    For {
        init: Option<Stmt>,
        test: Option<Expr>,
        step: Option<Expr>,
        body: Stmt,
    },
    ForOf(Binder, Ident, Expr, Stmt),
    ForIn(Binder, Ident, Expr, Stmt),
    Switch(Expr, Vec<Case>),
    Return(Option<Expr>),
    Throw(Expr),
    /// The block, the `catch` with its variable, and the `finally`.
    Try(Stmt, Option<(Option<Variable>, Stmt)>, Option<Stmt>),
    Enum(Ident, Vec<Member>),
    Break,
    Continue,
    Function(Ident, Function),
    /// `declare const x: T`.
    Ambient(Binder, Vec<Variable>),
    /// `declare function f(): T`.
    AmbientFunction(Ident, Function),
    Class(Class),
    Interface(Ident, Vec<Ident>, Vec<Member>, Header),
    Alias(Ident, Type, Vec<Generic>),
    /// The definition, to the letter, of a function that the printer writes.
    Helper(Helper),
}

/// The word that declares a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binder {
    Var,
    Let,
    Const,
}

/// `name: ty = init`.
#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Ident,
    /// Whether `!` follows the name.
    pub is_definite: bool,
    pub ty: Option<Type>,
    pub init: Option<Expr>,
}

impl Variable {
    /// `name = init`.
    pub(crate) fn new(name: Ident, init: Option<Expr>) -> Self {
        Self { name, is_definite: false, ty: None, init }
    }
}

/// `case test:`, or `default:` without a test. The span is the label's.
#[derive(Clone, Debug)]
pub struct Case {
    pub test: Option<Expr>,
    pub body: Vec<Stmt>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Class {
    pub name: Ident,
    pub is_abstract: bool,
    pub extends: Option<Ident>,
    pub implements: Vec<Ident>,
    pub members: Vec<Member>,
    pub header: Header,
}

/// The type parameters of a class or an interface, and those of its supertypes that have arguments.
#[derive(Clone, Debug, Default)]
pub struct Header {
    pub generics: Vec<Generic>,
    pub applied: Vec<Type>,
}

/// `name extends bound = default`.
#[derive(Clone, Debug)]
pub struct Generic {
    pub name: Ident,
    pub bound: Option<Type>,
    pub default: Option<Type>,
}

/// A member of a class, an interface, a type literal or an object literal.
#[derive(Clone, Debug)]
pub struct Member {
    /// `private`, `static`, `readonly`, `get` and so on.
    pub modifiers: Vec<Ident>,
    pub kind: MemberKind,
    pub span: Span,
}

/// A private name keeps its `#`, and a quoted or numeric one is its text.
#[derive(Clone, Debug)]
pub enum MemberKind {
    /// The shorthand `{ x }` has the initialiser `x`.
    Property { variable: Variable, optional: bool },
    /// A constructor is named `constructor`, and a construct signature `new`.
    Method { name: Ident, optional: bool, function: Function },
    /// `(x: T): U`.
    Call(Function),
    /// `...e`.
    Spread(Expr),
    /// `[name: key]: value`.
    Index { name: Ident, key: Type, value: Type },
}

/// Parameters, a result type and, unless it is a signature, a body.
#[derive(Clone, Debug)]
pub struct Function {
    pub generics: Vec<Generic>,
    pub params: Vec<Param>,
    pub result: Option<Type>,
    pub body: Option<Body>,
}

#[derive(Clone, Debug)]
pub enum Body {
    /// The span includes the braces.
    Block(Vec<Stmt>, Span),
    Expr(Expr),
}

/// A parameter, whose initialiser is its default. With a modifier it is a parameter property.
#[derive(Clone, Debug)]
pub struct Param {
    pub modifiers: Vec<Ident>,
    pub variable: Variable,
    pub optional: bool,
    /// Whether `...` stands before it.
    pub is_rest: bool,
    /// The pattern that stands for its name, written as an array or an object.
    pub pattern: Option<Expr>,
}

/// A numeric literal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Number {
    /// Its value in JavaScript.
    pub value: f64,
    /// Its exact value if it is whole, saturated.
    pub whole: Option<u128>,
}

/// Expressions. `undefined` is a name, as it is in JavaScript.
#[derive(Clone, Debug)]
pub enum ExprKind {
    Name(Name),
    This,
    Super,
    Null,
    Bool(bool),
    Number(Number),
    String(Arc<str>),
    /// The first text, then each substitution with the text after it.
    Template(Arc<str>, Vec<(Expr, Arc<str>)>),
    Array(Vec<Expr>),
    Object(Vec<Member>),
    Function(Option<Ident>, Function),
    Arrow(Function),
    Paren(Expr),
    Member(Expr, Ident),
    Index(Expr, Expr),
    /// The callee, its type arguments and its arguments.
    Call(Expr, Vec<Type>, Vec<Expr>),
    New(Expr, Vec<Type>, Vec<Expr>),
    Unary(Unary, Expr),
    /// `++` has the operator [`Binary::Add`], and `--` has [`Binary::Sub`].
    Step {
        op: Binary,
        prefix: bool,
        place: Expr,
    },
    Binary(Expr, Binary, Expr),
    /// `place = e`, or with an operator `place += e` and so on.
    Assign(Expr, Option<Binary>, Expr),
    Conditional(Expr, Expr, Expr),
    /// `e as T` or `<T>e`.
    As(Expr, Type),
    Satisfies(Expr, Type),
    NonNull(Expr),
    Comma(Vec<Expr>),
    /// `...e`, in an array or among arguments.
    Spread(Expr),
    /// The `e?.` of an optional chain.
    Optional(Expr),
    /// `a`, or `b` where that is `undefined`: the default in a pattern.
    Default(Expr, Expr),
}

impl Expr {
    /// The place inside any parentheses and assertions.
    pub fn target(&self) -> &Self {
        let mut expr = self;
        while let ExprKind::Paren(inner) | ExprKind::As(inner, _) | ExprKind::NonNull(inner) = &*expr.kind {
            expr = inner;
        }
        expr
    }

    /// The expression inside any parentheses.
    pub fn bare(&self) -> &Self {
        let mut expr = self;
        while let ExprKind::Paren(inner) = &*expr.kind {
            expr = inner;
        }
        expr
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Minus,
    Plus,
    Not,
    BitNot,
    Typeof,
    Void,
    Delete,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Coalesce,
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    LooseEq,
    LooseNe,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    Instanceof,
    In,
    Shl,
    Shr,
    UnsignedShr,
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Pow,
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    /// A name with its type arguments. `any`, `number`, `void`, `null`, `true` and `this` are names here.
    Named(Name, Vec<Type>),
    String(Arc<str>),
    Number(f64),
    Array(Type),
    Readonly(Type),
    /// StrongScript's `!T`.
    Concrete(Type),
    Tuple(Vec<Type>),
    Function(Vec<Param>, Type),
    Object(Vec<Member>),
    Union(Vec<Type>),
    Intersection(Vec<Type>),
    /// `T[K]`.
    Index(Type, Type),
    /// `x is T`.
    Predicate(Name, Type),
}
