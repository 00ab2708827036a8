//! Definitions, functions and their annotations, as they are written.

use kafka_core::{Diagnostic, Name, Span};
use kafka_sources::syntax::Ident;
use rustc_hash::FxHashMap;

use crate::tree::{Datum, alike, annotation, binder};
use crate::{Result, refusals as no};

/// A type as written: one datum, or the several of `(: f : A -> B)`.
pub type Written<'a> = &'a [Datum];

/// The parts of a function as written.
#[derive(Clone, Copy)]
pub struct Lambda<'a> {
    pub params: &'a [Datum],
    pub result: Option<&'a Datum>,
    pub body: &'a [Datum],
    pub span: Span,
}

pub enum Value<'a> {
    /// From `(define (name ..) ..)`.
    Function(Lambda<'a>),
    Expr(&'a Datum),
}

/// A `define`, or one binding of a `let`.
pub struct Definition<'a> {
    pub name: Ident,
    pub ty: Option<Written<'a>>,
    pub value: Value<'a>,
}

/// A form in a body: a definition, or else an expression.
pub type Item<'a> = std::result::Result<Definition<'a>, &'a Datum>;

/// The `(: name type)` forms of a body or a class.
#[derive(Default)]
pub struct Annotations<'a>(FxHashMap<Name, (Span, Written<'a>)>);

impl<'a> Annotations<'a> {
    pub fn add(&mut self, form: &'a Datum, args: &'a [Datum]) -> Result<()> {
        let (name, ty) = match args {
            [name, colon, ty @ ..] if colon.is(":") && !ty.is_empty() => (name, ty),
            [name, ty @ ..] if !ty.is_empty() => (name, ty),
            _ => return Err(form.malformed("(: name type)")),
        };
        let Ident { name, span } = name.name("a definition")?;
        match self.0.insert(name, (span, ty)) {
            None => Ok(()),
            Some((_, first)) if alike(first, ty) => Ok(()),
            Some(_) => Err(Diagnostic::new(span, format!("`{name}` is given a type twice"))),
        }
    }

    pub fn take(&mut self, name: Ident) -> Option<Written<'a>> {
        self.0.remove(&name.name).map(|(_, ty)| ty)
    }

    /// Fails if an annotation has found no definition.
    pub fn finish(self) -> Result<()> {
        let Some((name, (span, _))) = self.0.into_iter().min_by_key(|(_, (span, _))| *span) else {
            return Ok(());
        };
        Err(Diagnostic::new(span, format!("`{name}` is given a type here, but no definition")))
    }
}

impl<'a> Lambda<'a> {
    /// The function with these parameters and then `rest`, a body that may start with `: type`.
    pub fn new(form: &Datum, params: &'a [Datum], rest: &'a [Datum]) -> Result<Self> {
        match annotation(rest) {
            (_, []) => Err(Diagnostic::new(form.span, "expected an expression as the body of this function")),
            (result, body) => Ok(Self { params, result, body, span: form.span }),
        }
    }

    /// Reads `(lambda (param ...) body ...)`, or gives `None` for another form.
    pub fn read(form: &'a Datum) -> Option<Result<Self>> {
        let ("lambda" | "λ" | "lambda:" | "λ:", args) = form.form()? else { return None };
        Some(match args {
            [first, ..] if first.keyword().is_some() => Err(no::GENERICS.at(first.span)),
            [first, ..] if first.ident().is_some() => Err(no::PARAMETERS.at(first.span)),
            [first, rest @ ..] => {
                first.items("a list of parameters").and_then(|params| Self::new(form, params, rest))
            }
            [] => Err(form.malformed("(lambda (parameter ...) body ...)")),
        })
    }
}

impl<'a> Definition<'a> {
    /// Reads a `define` or one of its kin in a class, whose parts are `args`.
    pub fn read(form: &'a Datum, args: &'a [Datum]) -> Result<Self> {
        let Some((first, rest)) = args.split_first() else {
            return Err(form.malformed("(define name value)"));
        };
        match first.list() {
            None if first.keyword().is_some() => Err(no::GENERICS.at(first.span)),
            None => Self::binding(args).ok_or_else(|| form.malformed("(define name value)")),
            Some([_, colon, _])
                if colon.is(":")
                    && let Some(binding) = Self::binding(args) =>
            {
                Ok(binding)
            }
            Some([name, params @ ..]) => {
                let value = Value::Function(Lambda::new(form, params, rest)?);
                Ok(Self { name: name.name("a function")?, ty: None, value })
            }
            Some([]) => Err(first.expected("`(name parameter ...)`")),
        }
    }

    /// `name value` or `name : type value`.
    pub fn binding(parts: &'a [Datum]) -> Option<Self> {
        let (name, ty, [value]) = binder(parts)? else { return None };
        Some(Self { name: name.ident()?, ty: ty.map(std::slice::from_ref), value: Value::Expr(value) })
    }

    /// The function that this defines, in either spelling.
    pub fn lambda(&self) -> Option<Result<Lambda<'a>>> {
        match self.value {
            Value::Function(lambda) => Some(Ok(lambda)),
            Value::Expr(e) => Lambda::read(e),
        }
    }
}
