//! From the tree of TypeScript to ours: resolves names, desugars, and refuses what a fragment lacks.

mod classes;
mod comments;
mod expressions;
mod functions;
mod headings;
mod places;
mod scopes;
mod statements;
mod types;

use comments::Comments;
use kafka_core::{Name, Span};
use kafka_typescript::read::File;
use kafka_typescript::tree as ts;
use rustc_hash::{FxHashMap, FxHashSet};
use scopes::Scopes;

use crate::syntax::fragment::{Construct, Fragment};
use crate::syntax::refusal::{Refusal, Result};
use crate::syntax::tree::{Block, Ident, Program, ScopeId, Var};
use crate::syntax::types::{Ty, Types};
use crate::syntax::written::{Heading, Written, start};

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
    comments: Comments<'a>,
    /// The functions that escape from their blocks, as they do outside strict mode, and the names that nothing binds.
    escaping: FxHashSet<Name>,
    unbound: Vec<Ident>,
    written: Written,
    /// The overload declarations that wait for their implementation.
    overloads: Vec<(Ident, Heading)>,
}

/// The tree of the file that has this `text`, which is in strict mode if it says so or is a module.
pub(crate) fn program(text: &str, read: &File, fragment: Fragment) -> Result<Program> {
    let (file, module) = (&read.statements[..], read.is_module);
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
        comments: Comments::new(text, if fragment.has(Construct::Comments) { &read.comments } else { &[] }),
        escaping: FxHashSet::default(),
        unbound: Vec::new(),
        written: Written {
            comments: read.comments.clone(),
            exported: read.exported.iter().copied().map(start).collect(),
            ..Written::default()
        },
        overloads: Vec::new(),
    };
    respeller.declare_types(file)?;
    let scope = respeller.open_function_scope();
    let body = Block { scope, body: respeller.body(file)? };
    respeller.all_implemented()?;
    if let Some(name) = respeller.unbound.iter().find(|it| respeller.escaping.contains(&it.name)) {
        return respeller.refuse(
            "uses of a function outside the block that declares it",
            name.span,
            "declare it outside the block",
        );
    } else if let Some(span) = respeller.comments.stray() {
        return respeller.refuse(
            "type comments in such a place",
            span,
            "put it after a variable, a parameter or the parameters' `)`",
        );
    }
    let Respeller { scopes, types, refinements, strict, comments, written, .. } = respeller;
    let (bindings, scopes) = scopes.finish();
    Ok(Program {
        text: text.into(),
        body,
        bindings,
        scopes,
        types,
        refinements,
        strict,
        comments: comments.taken,
        written,
    })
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

    /// Refuses a `construct` that the fragment lacks.
    fn require(&self, construct: Construct, span: Span) -> Result<()> {
        let (constructs, instead) = construct.words();
        if self.fragment.has(construct) { Ok(()) } else { self.refuse(constructs, span, instead) }
    }

    fn refuse<T>(&self, constructs: &str, span: Span, instead: &str) -> Result<T> {
        Err(Refusal::Unsupported(self.fragment.refusal(constructs, span).help(instead)))
    }
}
