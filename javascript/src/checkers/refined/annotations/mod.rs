//! refscript's annotations, `/*@ .. */`, as they are written. TypeScript's own types are read into the same tree.

mod parse;
mod typescript;

use std::collections::BTreeMap;
use std::rc::Rc;

use kafka_core::{Name, Span};
pub(super) use parse::library;
use rustc_hash::FxHashMap;
pub(super) use typescript::Translator;

use crate::syntax::refusal::{Result, reject};
use crate::syntax::tree::{Ident, Program};
use crate::syntax::written::start;

pub(super) enum Type {
    Named(Ident, Vec<Argument>),
    Union(Vec<Type>, Span),
    /// With the name of the value, if that is not `v`.
    Refined(Option<Name>, Box<Type>, Formula),
    /// With its mutability.
    Object(Option<Ident>, Vec<Field>, Span),
    Function(Box<Signature>),
}

/// A name alone is read as a type, whichever it stands for.
pub(super) enum Argument {
    Type(Type),
    Term(Formula),
}

pub(super) struct Field {
    pub name: Ident,
    pub mutability: Option<Ident>,
    pub ty: Type,
}

pub(super) struct Signature {
    /// Each with its bound.
    pub generics: Vec<(Ident, Option<Type>)>,
    pub params: Vec<Param>,
    pub result: Option<Type>,
    pub span: Span,
}

pub(super) struct Param {
    pub name: Option<Name>,
    pub is_optional: bool,
    pub ty: Type,
}

/// A predicate or a term. Resolving it tells which.
pub(super) struct Formula {
    pub head: Head,
    pub args: Vec<Formula>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(super) enum Head {
    Int(i128),
    String(Name),
    /// A variable, a function, an alias or an operator.
    Name(Name),
    Field(Ident),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keyword {
    Readonly,
    Local,
    Global,
}

/// A definition with its parameters.
pub(super) type Abstraction<T> = Rc<(Vec<Ident>, T)>;

pub(super) enum Annotation {
    Alias(Ident, Abstraction<Type>),
    Predicate(Ident, Abstraction<Formula>),
    Qualifier(Abstraction<Formula>),
    Option,
    /// Of a function or a variable.
    Binding(Option<Keyword>, Option<(Ident, Type)>),
    Field(Field),
    /// With the mutability of its receiver. A constructor is called `new`.
    Method(Ident, Option<Ident>, Signature),
    Invariant(Formula),
}

#[derive(Default)]
pub(super) struct Annotations {
    pub aliases: FxHashMap<Name, Abstraction<Type>>,
    pub predicates: FxHashMap<Name, Abstraction<Formula>>,
    pub qualifiers: Vec<Abstraction<Formula>>,
    /// The others with their places, by the start of the declaration that they belong to.
    pub attached: BTreeMap<usize, Vec<(Annotation, Span)>>,
}

impl Annotations {
    pub fn read(program: &Program) -> Result<Self> {
        let mut all = Self::default();
        for &span in program.written.comments.iter().filter(|&&it| program.source(it).starts_with("/*@")) {
            let repeated = match parse::annotation(&program.text, span)? {
                Annotation::Alias(name, it) => all.aliases.insert(name.name, it).map(|_| name),
                Annotation::Predicate(name, it) => all.predicates.insert(name.name, it).map(|_| name),
                Annotation::Qualifier(it) => {
                    all.qualifiers.push(it);
                    None
                }
                Annotation::Option => None,
                other => {
                    let Some(&owner) = program.written.starts.range(start(span)..).next() else {
                        return reject(span, "no declaration follows this annotation");
                    };
                    all.attached.entry(owner).or_default().push((other, span));
                    None
                }
            };
            if let Some(name) = repeated {
                return reject(name.span, format!("`{}` is defined twice", name.name));
            }
        }
        Ok(all)
    }

    pub fn of(&self, declaration: Span) -> &[(Annotation, Span)] {
        self.attached.get(&start(declaration)).map_or(&[], |all| all)
    }
}
