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
    Bool(bool),
    None,
    Ellipsis,
    /// Adjacent string literals.
    Strings(Vec<Quoted>),
    Paren(Expr),
    Tuple(Vec<Expr>),
    List(Vec<Expr>),
    Dict(Vec<(Expr, Expr)>),
    Attribute(Expr, Ident),
    Subscript(Expr, Expr),
    Call(Expr, Vec<Argument>),
    Negative(Expr),
    Positive(Expr),
    Binary(Expr, Op, Expr),
    /// `a | b`.
    Bar(Expr, Expr),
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

pub enum Comparison {
    Holds(Op),
    /// `!=` or `is not`.
    Differs,
    /// `in` or `not in`.
    Member,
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
    Update(Expr, Op, Expr),
    /// `type T = t`.
    Alias(Ident, Expr),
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
    While(Expr, Vec<Stmt>),
    For(Expr, Expr, Vec<Stmt>),
    Def(Def),
    Class(Class),
}

/// An imported name, and what follows its `as`.
pub type Renamed = (Ident, Option<Ident>);

pub struct Def {
    pub decorators: Vec<Expr>,
    pub name: Ident,
    pub params: Vec<Param>,
    pub result: Option<Expr>,
    pub body: Vec<Stmt>,
}

pub struct Class {
    pub decorators: Vec<Expr>,
    pub name: Ident,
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

    /// Adds the variables that `:=` binds here, short of the bodies of lambdas.
    pub fn walruses(&self, found: &mut Vec<Ident>) {
        use ExprKind::*;
        let mut visit = |e: &Self| grow(|| e.walruses(found));
        match &*self.kind {
            Name(_) | Int(_) | Bool(_) | None | Ellipsis | Strings(_) | Dict(_) | Lambda(..) => {}
            Paren(e) | Attribute(e, _) | Negative(e) | Positive(e) | Not(e) => visit(e),
            Tuple(es) | List(es) => es.iter().for_each(visit),
            Subscript(a, b) | Binary(a, _, b) | Bar(a, b) | And(a, b) | Or(a, b) => {
                [a, b].into_iter().for_each(visit)
            }
            Conditional(a, b, c) => [a, b, c].into_iter().for_each(visit),
            Call(e, arguments) => [e].into_iter().chain(arguments.iter().map(|a| &a.value)).for_each(visit),
            Compare(e, rest) => [e].into_iter().chain(rest.iter().map(|(_, e)| e)).for_each(visit),
            Walrus(x, e) => {
                visit(e);
                found.push(*x);
            }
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

    /// The places that this statement itself assigns or annotates.
    pub fn targets(&self) -> impl Iterator<Item = &Expr> {
        let targets = match &*self.kind {
            StmtKind::Assign(targets, _) => targets.as_slice(),
            StmtKind::Annotate(target, ..) | StmtKind::Update(target, ..) | StmtKind::For(target, ..) => {
                std::slice::from_ref(target)
            }
            _ => &[],
        };
        targets.iter().flat_map(Expr::parts)
    }

    /// The expression that this statement itself evaluates.
    pub fn value(&self) -> Option<&Expr> {
        use StmtKind::{Annotate, Assign, For, If, Return, Update, While};
        match &*self.kind {
            StmtKind::Expr(e) | Assign(_, e) | Update(.., e) | If(e, ..) | While(e, _) | For(_, e, _) => {
                Some(e)
            }
            Annotate(.., e) | Return(e) => e.as_ref(),
            _ => None,
        }
    }

    /// Calls `f` on this statement and those nested in it, short of the bodies of functions and classes.
    pub fn walk<'a>(&'a self, f: &mut impl FnMut(&'a Self)) {
        f(self);
        let (first, second): (&[Self], &[Self]) = match &*self.kind {
            StmtKind::If(_, then, otherwise) => (then, otherwise),
            StmtKind::While(_, body) | StmtKind::For(_, _, body) => (body, &[]),
            _ => return,
        };
        grow(|| first.iter().chain(second).for_each(|inner| inner.walk(f)));
    }
}
