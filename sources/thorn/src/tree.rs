//! Thorn's own tree. Its names are not yet resolved: `C(x)` may make an object, call a method or call a function.

use kafka_core::{Base, Deep, Literal, Name, Op, Span};
use kafka_sources::syntax::{Ident, Param, Type, TypeKind};

/// A statement or an expression. Every statement has a value.
pub struct Node {
    pub kind: Deep<Kind>,
    pub span: Span,
}

pub enum Kind {
    Name(Name),
    This,
    Literal(Literal),
    /// A string with `$name` or `$(e)` in it, as its parts.
    Text(Vec<Node>),
    List(Vec<Node>),
    Block(Vec<Node>),
    Object(Vec<Member>),
    Member(Node, Ident),
    Call(Node, Vec<Node>),
    Index(Node, Node),
    New(Ident, Vec<Node>),
    Super(Option<Ident>, Vec<Node>),
    /// `kafka.name(e, ..)`.
    Builtin(Ident, Vec<Node>),
    Op(Op, Vec<Node>),
    And(Node, Node),
    Or(Node, Node),
    /// `e .. e`, with both ends.
    Range(Node, Node),
    Cast(Node, Type),
    Ascribe(Node, Type),
    /// `place := e`.
    Assign(Node, Node),
    /// `place = e`, which binds a name or else assigns.
    Bind(Node, Node),
    Update(Node, Op, Node),
    Lambda(Fun),
    If(Node, Node, Option<Node>),
    /// The test, the body and the step.
    While(Node, Node, Option<Node>),
    For(Param, Node, Node),
    Return(Option<Node>),
    Break,
    Continue,
    Variable(Variable),
    Fun(Fun),
    Class(Class),
    Alias(Ident, Type),
    /// `import kafka.show(word, ..) as name`.
    Show(Ident, Op),
}

/// A `var` or a `val`.
pub struct Variable {
    pub param: Param,
    pub mutable: bool,
    pub init: Option<Node>,
}

pub struct Fun {
    pub name: Ident,
    pub params: Vec<Param>,
    pub result: Option<Type>,
    pub body: Option<Body>,
}

pub enum Body {
    /// `= e`.
    Value(Node),
    /// `{ .. }`, whose last value is dropped if the result type is `Void`.
    Block(Vec<Node>, Span),
}

pub struct Class {
    pub name: Ident,
    pub interface: bool,
    pub header: Vec<Variable>,
    /// The parent, and the arguments of its constructor if they are written.
    pub extends: Option<(Ident, Option<Vec<Node>>)>,
    pub implements: Vec<Ident>,
    pub members: Vec<Member>,
}

pub enum Member {
    Field(Variable),
    Method(Fun),
    Constructor(Fun),
}

pub fn node(start: usize, kind: Kind, end: usize) -> Node {
    Node { kind: Deep::new(kind), span: Span::new(start, end) }
}

pub fn not(operand: Node) -> Node {
    let span = operand.span;
    Node { kind: Deep::new(Kind::Op(Op::Not, vec![operand])), span }
}

/// The words for the base types, the usual one of each first.
pub const TYPE_NAMES: &[(&str, Base)] = &[
    ("Int", Base::Int),
    ("int", Base::Int),
    ("Integer", Base::Int),
    ("Bool", Base::Bool),
    ("bool", Base::Bool),
    ("Boolean", Base::Bool),
    ("boolean", Base::Bool),
    ("String", Base::String),
    ("string", Base::String),
    ("Void", Base::Void),
    ("void", Base::Void),
    ("Unit", Base::Void),
];

/// The built-in type with this name.
pub fn builtin_type(name: &str) -> Option<TypeKind> {
    let base = TYPE_NAMES.iter().find(|(word, _)| *word == name).map(|(_, base)| TypeKind::Base(*base));
    base.or_else(|| {
        matches!(name, "List" | "list").then(|| TypeKind::Array(Type::new(TypeKind::Any, Span::NONE)))
    })
}
