//! Racket's own tree: S-expressions with their places.

use kafka_core::{Deep, Diagnostic, Literal, Name, Refusal, Span, grow};
use kafka_sources::syntax::Ident;

use crate::Result;

/// An S-expression.
#[derive(Clone, Debug)]
pub struct Datum {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Symbol(Name),
    /// `#:name`, without its prefix.
    Keyword(Name),
    Literal(Literal),
    Char(char),
    Ratio(i64, i64),
    List(Deep<Vec<Datum>>),
    /// `#(..)`.
    Vector(Deep<Vec<Datum>>),
    /// Data that we do not model. It is harmless in a `#;` comment.
    Foreign(&'static Refusal),
}

impl Datum {
    pub fn ident(&self) -> Option<Ident> {
        match self.kind {
            Kind::Symbol(name) => Some(Ident::new(name, self.span)),
            _ => None,
        }
    }

    pub fn symbol(&self) -> Option<&'static str> {
        self.ident().map(|ident| ident.name.as_str())
    }

    pub fn is(&self, symbol: &str) -> bool {
        self.symbol() == Some(symbol)
    }

    pub fn keyword(&self) -> Option<&'static str> {
        match self.kind {
            Kind::Keyword(name) => Some(name.as_str()),
            _ => None,
        }
    }

    pub fn literal(&self) -> Option<&Literal> {
        match &self.kind {
            Kind::Literal(literal) => Some(literal),
            _ => None,
        }
    }

    pub fn list(&self) -> Option<&[Self]> {
        match &self.kind {
            Kind::List(items) => Some(items),
            _ => None,
        }
    }

    /// The head and the rest of a list that starts with a symbol.
    pub fn form(&self) -> Option<(&'static str, &[Self])> {
        let (head, rest) = self.list()?.split_first()?;
        Some((head.symbol()?, rest))
    }

    /// The name that must stand here. `what` is its role, such as "a method".
    pub fn name(&self, what: &str) -> Result<Ident> {
        self.ident().ok_or_else(|| self.expected(&format!("the name of {what}")))
    }

    /// The items of the list that must stand here.
    pub fn items(&self, what: &str) -> Result<&[Self]> {
        self.list().ok_or_else(|| self.expected(what))
    }

    /// The error for finding this where `what` should be.
    pub fn expected(&self, what: &str) -> Diagnostic {
        let found = match &self.kind {
            Kind::Symbol(name) => format!("`{name}`"),
            Kind::Keyword(name) => format!("`#:{name}`"),
            Kind::Literal(Literal::Int(_)) => "a number".to_owned(),
            Kind::Literal(Literal::String(_)) => "a string".to_owned(),
            Kind::List(items) if items.is_empty() => "`()`".to_owned(),
            Kind::List(_) => self.form().map_or("a list".to_owned(), |(head, _)| format!("`({head} ..)`")),
            _ => "a constant".to_owned(),
        };
        Diagnostic::new(self.span, format!("expected {what}, found {found}"))
    }

    /// The error for a form that does not have this `shape`.
    pub fn malformed(&self, shape: &str) -> Diagnostic {
        let head = self.form().map_or("this form".to_owned(), |(head, _)| format!("this `{head}`"));
        Diagnostic::new(self.span, format!("expected {head} to have the shape `{shape}`"))
    }

    /// Whether the two are written alike, wherever they stand.
    pub fn is_like(&self, other: &Self) -> bool {
        match (&self.kind, &other.kind) {
            (Kind::List(a), Kind::List(b)) => grow(|| alike(a, b)),
            (Kind::Symbol(a), Kind::Symbol(b)) | (Kind::Keyword(a), Kind::Keyword(b)) => a == b,
            _ => self.literal().is_some_and(|literal| Some(literal) == other.literal()),
        }
    }

    /// Whether this datum or one inside it passes `test`.
    pub fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || grow(|| self.list().unwrap_or_default().iter().any(|item| item.any(test)))
    }

    /// Calls `f` on this datum and on every one inside it.
    pub fn walk<'a>(&'a self, f: &mut impl FnMut(&'a Self)) {
        f(self);
        grow(|| self.list().unwrap_or_default().iter().for_each(|item| item.walk(f)));
    }
}

/// Splits a leading `: type` from `items`.
pub fn annotation(items: &[Datum]) -> (Option<&Datum>, &[Datum]) {
    match items {
        [colon, ty, rest @ ..] if colon.is(":") => (Some(ty), rest),
        _ => (None, items),
    }
}

pub fn alike(a: &[Datum], b: &[Datum]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.is_like(b))
}

/// Splits `name`, `name : type` or `#{name : type}` from the start of a binding.
pub fn binder(parts: &[Datum]) -> Option<(&Datum, Option<&Datum>, &[Datum])> {
    let (first, rest) = parts.split_first()?;
    match (first.list(), annotation(rest)) {
        (Some([name, colon, ty]), _) if colon.is(":") => Some((name, Some(ty), rest)),
        (_, (ty, rest)) => Some((first, ty, rest)),
    }
}
