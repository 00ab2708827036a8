//! The tree of Python, before any of it is given a meaning.

use kafka_core::{Deep, Name, Op, Span, grow};
use kafka_sources::syntax::Ident;

pub struct Expr {
    pub kind: Deep<ExprKind>,
    pub span: Span,
}

pub enum ExprKind {
    Name(Name),
    /// The magnitude of an integer.
    Int(u128),
    Float(f64),
    Bool(bool),
    None,
    Ellipsis,
    /// Adjacent string literals.
    Strings(Vec<Quoted>),
    Paren(Expr),
    Tuple(Vec<Expr>),
    List(Vec<Expr>),
    Dict(Vec<(Expr, Expr)>),
    Set(Vec<Expr>),
    /// The element, or the key and the value; and the clauses. A generator expression has a `(`.
    Comprehension(char, Vec<Expr>, Vec<Clause>),
    /// `a:b:c`, in a subscript.
    Slice([Option<Expr>; 3]),
    Starred(Expr),
    Attribute(Expr, Ident),
    Subscript(Expr, Expr),
    Call(Expr, Vec<Argument>),
    Negative(Expr),
    Positive(Expr),
    Inverted(Expr),
    /// The operator as it is written, here and in an update.
    Binary(Expr, &'static str, Expr),
    Compare(Expr, Vec<(Comparison, Expr)>),
    Not(Expr),
    And(Expr, Expr),
    Or(Expr, Expr),
    /// The test, then the two values.
    Conditional(Expr, Expr, Expr),
    Lambda(Vec<Param>, Expr),
    /// `x := e`.
    Walrus(Ident, Expr),
}

pub enum Clause {
    For(Expr, Expr),
    If(Expr),
}

/// Those that have a flag are negated by it.
pub enum Comparison {
    Order(Op),
    Equal(bool),
    Same(bool),
    Member(bool),
}

/// A string literal, not yet decoded.
#[derive(Clone, Debug)]
pub struct Quoted {
    /// The bytes between the quotes.
    pub inside: std::ops::Range<usize>,
    pub raw: bool,
    pub formatted: bool,
    pub triple: bool,
}

pub struct Argument {
    pub keyword: Option<Ident>,
    pub value: Expr,
}

pub struct Param {
    pub name: Ident,
    pub annotation: Option<Expr>,
    pub default: Option<Expr>,
}

pub struct Stmt {
    pub kind: Deep<StmtKind>,
    pub span: Span,
}

pub enum StmtKind {
    Expr(Expr),
    /// `a = b = e`.
    Assign(Vec<Expr>, Expr),
    /// `a: t = e`.
    Annotate(Expr, Expr, Option<Expr>),
    Update(Expr, &'static str, Expr),
    /// `type T[P] = t`.
    Alias(Ident, Vec<Param>, Expr),
    Assert(Expr, Option<Expr>),
    Del(Expr),
    /// The body, the handlers, and what follows `else` and `finally`.
    Try(Vec<Stmt>, Vec<Handler>, Vec<Stmt>, Vec<Stmt>),
    With(Vec<(Expr, Option<Expr>)>, Vec<Stmt>),
    Return(Option<Expr>),
    Raise(Option<Expr>),
    Pass,
    Break,
    Continue,
    Global(Vec<Ident>),
    Nonlocal(Vec<Ident>),
    /// `import m as n`.
    Import(Vec<Renamed>),
    /// `from m import x as y`.
    From(Ident, Vec<Renamed>),
    /// An `elif` is an `if` alone in the `else`.
    If(Expr, Vec<Stmt>, Vec<Stmt>),
    /// A loop has a body, and what follows its `else`.
    While(Expr, Vec<Stmt>, Vec<Stmt>),
    For(Expr, Expr, Vec<Stmt>, Vec<Stmt>),
    Def(Def),
    Class(Class),
}

/// `except class as name:`.
pub struct Handler {
    pub class: Option<Expr>,
    pub name: Option<Expr>,
    pub body: Vec<Stmt>,
}

/// An imported name, and what follows its `as`.
pub type Renamed = (Ident, Option<Ident>);

pub struct Def {
    pub decorators: Vec<Expr>,
    pub name: Ident,
    pub generics: Vec<Param>,
    pub params: Vec<Param>,
    pub result: Option<Expr>,
    pub body: Vec<Stmt>,
}

pub struct Class {
    pub decorators: Vec<Expr>,
    pub name: Ident,
    pub generics: Vec<Param>,
    pub bases: Vec<Argument>,
    pub body: Vec<Stmt>,
}

impl Expr {
    pub fn new(start: usize, kind: ExprKind, end: usize) -> Self {
        Self { kind: Deep::new(kind), span: Span::new(start, end) }
    }

    /// The expression inside any parentheses.
    pub fn bare(&self) -> &Self {
        let mut e = self;
        while let ExprKind::Paren(inner) = &*e.kind {
            e = inner;
        }
        e
    }

    /// The name that this is.
    pub fn ident(&self) -> Option<Ident> {
        match *self.bare().kind {
            ExprKind::Name(name) => Some(Ident::new(name, self.bare().span)),
            _ => None,
        }
    }

    /// Calls `f` on this expression and those inside it, short of the bodies of lambdas and of strings.
    pub fn walk<'a>(&'a self, f: &mut impl FnMut(&'a Self)) {
        use ExprKind::*;
        f(self);
        let parts: Vec<&Self> = match &*self.kind {
            Name(_) | Int(_) | Float(_) | Bool(_) | None | Ellipsis | Strings(_) | Lambda(..) => return,
            Paren(e)
            | Attribute(e, _)
            | Negative(e)
            | Positive(e)
            | Inverted(e)
            | Not(e)
            | Starred(e)
            | Walrus(_, e) => vec![e],
            Tuple(es) | List(es) | Set(es) => es.iter().collect(),
            Dict(entries) => entries.iter().flat_map(|(key, value)| [key, value]).collect(),
            Comprehension(_, es, clauses) => {
                es.iter().chain(clauses.iter().map(|(Clause::For(_, e) | Clause::If(e))| e)).collect()
            }
            Slice(es) => es.iter().flatten().collect(),
            Subscript(a, b) | Binary(a, _, b) | And(a, b) | Or(a, b) => vec![a, b],
            Conditional(a, b, c) => vec![a, b, c],
            Call(e, arguments) => [e].into_iter().chain(arguments.iter().map(|a| &a.value)).collect(),
            Compare(e, rest) => [e].into_iter().chain(rest.iter().map(|(_, e)| e)).collect(),
        };
        grow(|| parts.into_iter().for_each(|part| part.walk(f)));
    }

    /// The places that this target assigns.
    pub fn places(&self) -> Vec<&Self> {
        match &*self.bare().kind {
            ExprKind::Tuple(parts) | ExprKind::List(parts) => {
                grow(|| parts.iter().flat_map(Self::places).collect())
            }
            ExprKind::Starred(inner) => inner.places(),
            _ => vec![self],
        }
    }

    /// The parts of a tuple, or else this alone.
    pub fn parts(&self) -> &[Self] {
        match &*self.bare().kind {
            ExprKind::Tuple(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }
}

impl Stmt {
    pub fn new(start: usize, kind: StmtKind, end: usize) -> Self {
        Self { kind: Deep::new(kind), span: Span::new(start, end) }
    }

    /// Whether this is `pass`, `...` or a docstring.
    pub fn is_filler(&self) -> bool {
        match &*self.kind {
            StmtKind::Expr(e) => match &*e.kind {
                ExprKind::Strings(parts) => parts.iter().all(|part| !part.formatted),
                kind => matches!(kind, ExprKind::Ellipsis),
            },
            kind => matches!(kind, StmtKind::Pass),
        }
    }

    /// Whether this is a jump.
    pub fn leaves(&self) -> bool {
        matches!(*self.kind, StmtKind::Return(_) | StmtKind::Raise(_) | StmtKind::Break | StmtKind::Continue)
    }

    /// The places that this statement itself assigns or annotates.
    pub fn targets(&self) -> impl Iterator<Item = &Expr> {
        let targets: Vec<&Expr> = match &*self.kind {
            StmtKind::Assign(targets, _) => targets.iter().collect(),
            StmtKind::Annotate(target, ..) | StmtKind::Update(target, ..) | StmtKind::For(target, ..) => {
                vec![target]
            }
            StmtKind::Try(_, handlers, ..) => handlers.iter().flat_map(|handler| &handler.name).collect(),
            StmtKind::With(items, _) => items.iter().flat_map(|item| &item.1).collect(),
            _ => Vec::new(),
        };
        targets.into_iter().flat_map(Expr::places)
    }

    /// The expression that this statement itself evaluates.
    pub fn value(&self) -> Option<&Expr> {
        use StmtKind::{Annotate, Assign, For, If, Return, Update, While};
        match &*self.kind {
            StmtKind::Expr(e)
            | Assign(_, e)
            | Update(.., e)
            | If(e, ..)
            | While(e, ..)
            | For(_, e, ..)
            | StmtKind::Assert(e, _) => Some(e),
            Annotate(.., e) | Return(e) => e.as_ref(),
            _ => None,
        }
    }

    /// Calls `f` on this statement and those nested in it, short of the bodies of functions and classes.
    pub fn walk<'a>(&'a self, f: &mut impl FnMut(&'a Self)) {
        f(self);
        let suites: Vec<&Vec<Self>> = match &*self.kind {
            StmtKind::If(_, a, b) | StmtKind::While(_, a, b) | StmtKind::For(_, _, a, b) => vec![a, b],
            StmtKind::Try(body, handlers, otherwise, last) => [body]
                .into_iter()
                .chain(handlers.iter().map(|it| &it.body))
                .chain([otherwise, last])
                .collect(),
            StmtKind::With(_, body) => vec![body],
            _ => return,
        };
        grow(|| suites.into_iter().flatten().for_each(|inner| inner.walk(f)));
    }
}
