//! TypeScript's types as they are written, for the checkers that read them beside the annotations in comments.

use std::collections::BTreeSet;

use kafka_core::Span;
use kafka_typescript::tree as ts;
use rustc_hash::FxHashMap;

use super::tree::Var;

#[derive(Default)]
pub(crate) struct Written {
    /// The comments between `/*` and `*/`.
    pub comments: Vec<Span>,
    /// Where each declaration and each member starts, and each exported one.
    pub starts: BTreeSet<usize>,
    pub exported: BTreeSet<usize>,
    /// The headings of each function, with its own last. An ambient one is found by the place of its name.
    pub headings: FxHashMap<Span, Vec<Heading>>,
    /// The statement and the type of each variable.
    pub variables: FxHashMap<Var, (Span, Option<ts::Type>)>,
    /// The type of each cast, and the type arguments of each call and each `new`.
    pub arguments: FxHashMap<Span, Vec<ts::Type>>,
    /// The classes, the interfaces and the aliases.
    pub types: Vec<ts::Stmt>,
}

/// A function without its body, and the declaration that it is in.
#[derive(Clone)]
pub(crate) struct Heading {
    pub function: ts::Function,
    pub span: Span,
}

impl Heading {
    pub fn new(ts::Function { generics, params, result, .. }: &ts::Function, span: Span) -> Self {
        let (generics, params, result) = (generics.clone(), params.clone(), result.clone());
        Self { function: ts::Function { generics, params, result, body: None }, span }
    }
}

/// The offset at which `span` starts.
pub(crate) fn start(span: Span) -> usize {
    span.range().unwrap_or_default().start
}
