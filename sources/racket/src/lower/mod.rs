//! S-expressions to the source tree.
//!
//! Modules are flattened into one program, with a name of its own for each definition. In an untyped module
//! every expression is given the type ★, so that no mistake there is caught before the run.

mod bindings;
mod classes;
mod control;
mod expr;
mod imports;
mod loops;
mod modules;
mod objects;
mod output;
mod primitives;
mod refusals;
mod scope;
mod sequences;
mod shape;
mod types;

use std::rc::Rc;

use kafka_core::{Base, Literal, Name, Op, Span};
use kafka_sources::Parsed;
use kafka_sources::syntax::{Expr, ExprKind, Ident, Param, Program, Type, TypeKind};
use rustc_hash::FxHashMap;

use crate::reader::File;
use crate::{DIALECT, Result};
use modules::Module;
pub use primitives::{OPERATORS, operator};
use scope::{Names, Scope};
use shape::Shape;
pub use types::builtin_type;

struct Lowering<'a> {
    program: Program,
    /// For each alias, the index of the one that defines it.
    aliases: FxHashMap<Name, usize>,
    /// The top-level statements of all modules, in the order in which they run.
    statements: Vec<Expr>,
    modules: Vec<Module<'a>>,
    /// The module being lowered.
    module: usize,
    names: Names,
    scope: Scope,
    /// The class being lowered, and whether this is its constructor.
    class: Option<(Rc<Shape<'a>>, bool)>,
}

/// Whether anything takes an expression's value. `set!` needs a void after it only where something does.
#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    Value,
    Effect,
}

/// Lowers a file: its own module, then its `main` submodule, then the modules that nothing runs.
pub fn file(file: &File) -> Result<Parsed> {
    let (modules, semantics) = modules::tree(file)?;
    let mut program = Program::new(Vec::new(), Expr::void(Span::NONE));
    program.dialect = &DIALECT;
    let names = Names::survey(&file.forms);
    let (aliases, statements, scope) = Default::default();
    let mut lowering =
        Lowering { program, aliases, statements, modules, module: 0, names, scope, class: None };
    lowering.instantiate(0, Span::NONE)?;
    if let Some(&main) = lowering.modules[0].children.get(&"main".into()) {
        lowering.instantiate(main, Span::NONE)?;
    }
    let running = std::mem::take(&mut lowering.statements);
    for module in 0..lowering.modules.len() {
        lowering.instantiate(module, Span::NONE)?;
    }
    let mut statements = checked_only(lowering.statements);
    statements.extend(running);
    let span = statements.iter().fold(Span::NONE, |span, statement| span.to(statement.span));
    lowering.program.main = block(statements, span);
    Ok(Parsed::new(lowering.program, Some(semantics)))
}

/// Top-level `statements` in a form that declares their variables, is checked, and does nothing.
fn checked_only(statements: Vec<Expr>) -> Vec<Expr> {
    let (mut declarations, mut idle) = (Vec::new(), Vec::new());
    for statement in statements {
        let span = statement.span;
        match statement.kind.into_inner() {
            ExprKind::Declare(param, init) => {
                idle.extend(init.map(|init| assign(var(param.name), init)));
                declarations.push(Expr::new(ExprKind::Declare(param, None), span));
            }
            kind => idle.push(Expr::new(kind, span)),
        }
    }
    if !idle.is_empty() {
        declarations.push(branch(boolean(false, Span::NONE), block(idle, Span::NONE), None, Span::NONE));
    }
    declarations
}

impl Lowering<'_> {
    fn typed(&self) -> bool {
        self.modules[self.module].typed
    }

    /// `e` as the current module sees it: at ★ if the module is untyped.
    fn seen(&self, e: Expr) -> Expr {
        if self.typed() { e } else { dynamic(e) }
    }

    /// A statement as an expression whose value is void.
    fn statement(&self, e: Expr, used: Use) -> Expr {
        let span = e.span;
        if used == Use::Effect { e } else { block(vec![e, self.seen(Expr::void(span))], span) }
    }
}

fn any() -> Type {
    Type::new(TypeKind::Any, Span::NONE)
}

fn integer() -> Type {
    Type::new(TypeKind::Base(Base::Int), Span::NONE)
}

fn dynamic(e: Expr) -> Expr {
    let span = e.span;
    Expr::new(ExprKind::As(e, any()), span)
}

fn block(items: Vec<Expr>, span: Span) -> Expr {
    Expr::new(ExprKind::Block(items), span)
}

/// `last` after `first`, without a block if there is nothing to do first.
fn after(mut first: Vec<Expr>, last: Expr, span: Span) -> Expr {
    if first.is_empty() {
        return last;
    }
    first.push(last);
    block(first, span)
}

fn branch(test: Expr, then: Expr, otherwise: Option<Expr>, span: Span) -> Expr {
    Expr::new(ExprKind::If(test, then, otherwise), span)
}

fn var(name: Ident) -> Expr {
    Expr::new(ExprKind::Var(name.name), name.span)
}

fn declare(name: Ident, ty: Option<Type>, init: Expr) -> Expr {
    let span = name.span.to(init.span);
    Expr::new(ExprKind::Declare(Param::new(name, ty), Some(init)), span)
}

fn assign(place: Expr, value: Expr) -> Expr {
    let span = place.span.to(value.span);
    Expr::new(ExprKind::Assign(place, value), span)
}

fn own_field(name: Ident) -> Expr {
    Expr::new(ExprKind::Field(Expr::new(ExprKind::This, name.span), name), name.span)
}

fn op(op: Op, operands: impl Into<Vec<Expr>>, span: Span) -> Expr {
    Expr::new(ExprKind::Op(op, operands.into()), span)
}

fn int(n: i64, span: Span) -> Expr {
    Expr::new(ExprKind::Literal(Literal::Int(n)), span)
}

fn boolean(b: bool, span: Span) -> Expr {
    Expr::new(ExprKind::Literal(Literal::Bool(b)), span)
}

fn string(text: &str, span: Span) -> Expr {
    Expr::new(ExprKind::Literal(Literal::String(text.into())), span)
}
