//! From the tree of TypeScript to ours: resolves names, desugars, and refuses what a fragment lacks.

mod classes;
mod expressions;
mod functions;
mod places;
mod scopes;
mod statements;
mod types;

use kafka_core::{Diagnostic, Name, Span};
use kafka_typescript::tree as ts;
use rustc_hash::{FxHashMap, FxHashSet};
use scopes::Scopes;

use crate::syntax::refusal::{Refusal, Result};
use crate::syntax::tree::{Block, Ident, Program, ScopeId, Var};
use crate::syntax::types::{Ty, Types};

/// The part of TypeScript that a semantics covers.
#[derive(Clone, Copy)]
pub(crate) struct Fragment {
    pub name: &'static str,
    pub classes: bool,
    /// Whether types are read at all.
    pub types: bool,
    /// Whether types tell methods from fields, and may be erased or nominal.
    pub qualifiers: bool,
}

impl Fragment {
    /// The refusal of `constructs`, named in the plural.
    pub fn refusal(&self, constructs: &str, span: Span) -> Diagnostic {
        kafka_core::Refusal::of(constructs, "")
            .saying(span, format!("{constructs} are outside {}", self.name))
    }
}

/// What the innermost function allows, and has been seen to do.
#[derive(Clone, Copy, Default)]
struct Context {
    in_function: bool,
    in_constructor: bool,
    in_loop: bool,
    in_switch: bool,
    strict: bool,
    returns_value: bool,
    /// The enclosing class and its parent, where `super` may be used.
    heritage: Option<(Var, Var)>,
}

struct Respeller<'a> {
    fragment: Fragment,
    scopes: Scopes,
    types: Types,
    declared: FxHashMap<Name, types::Declared<'a>>,
    refinements: Vec<(Ident, Ty, Ty)>,
    context: Context,
    strict: FxHashSet<ScopeId>,
    /// How many temporaries have been made.
    temporaries: usize,
    /// The statement whose value may be that of the program.
    last: Span,
}

/// The tree of `file`, which is in strict mode if it says so or is a `module`.
pub(crate) fn program(file: &[ts::Stmt], module: bool, fragment: Fragment) -> Result<Program> {
    let mut respeller = Respeller {
        fragment,
        scopes: Scopes::default(),
        types: Types::default(),
        declared: FxHashMap::default(),
        refinements: Vec::new(),
        context: Context { strict: module || is_strict(file), ..Context::default() },
        strict: FxHashSet::default(),
        temporaries: 0,
        last: file.iter().rfind(|s| matches!(*s.kind, ts::StmtKind::Expr(_))).map_or(Span::NONE, |s| s.span),
    };
    respeller.declare_types(file)?;
    let scope = respeller.open_function_scope();
    let body = Block { scope, body: respeller.body(file)? };
    let Respeller { scopes, types, refinements, strict, .. } = respeller;
    let (bindings, scopes) = scopes.finish();
    Ok(Program { body, bindings, scopes, types, refinements, strict })
}

/// Whether one of the strings that `body` starts with is `"use strict"`, written without escapes.
fn is_strict(body: &[ts::Stmt]) -> bool {
    let mut directives = body.iter().map_while(|statement| match &*statement.kind {
        ts::StmtKind::Expr(e) if let ts::ExprKind::String(text) = &*e.kind => {
            Some((text, e.span.range()?.len()))
        }
        _ => None,
    });
    directives.any(|(text, length)| &**text == "use strict" && length == text.len() + 2)
}

impl Respeller<'_> {
    fn open_function_scope(&mut self) -> ScopeId {
        let scope = self.scopes.enter(true);
        self.strict.extend(self.context.strict.then_some(scope));
        scope
    }

    fn refuse<T>(&self, constructs: &str, span: Span, instead: &str) -> Result<T> {
        Err(Refusal::Unsupported(self.fragment.refusal(constructs, span).help(instead)))
    }
}
