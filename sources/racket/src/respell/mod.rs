//! S-expressions to the source tree.
//!
//! Modules are flattened into one program, with a name of its own for each definition. In an untyped module
//! every expression is given the type ★, so that no mistake there is caught before the run.

mod bindings;
mod classes;
mod control;
mod declarations;
mod definitions;
mod expr;
mod imports;
mod input;
mod library;
mod loops;
mod modules;
mod objects;
mod output;
mod primitives;

mod results;
mod scope;
mod sequences;
mod shape;
mod structs;
mod types;

use std::rc::Rc;

use kafka_core::{Diagnostic, Name, Span, text};
use kafka_sources::differences::Differences;
use kafka_sources::front::Data;
use kafka_sources::front::build::{any, assign, block, boolean, branch, declare, quote, var};
use kafka_sources::syntax::{Expr, ExprKind, Ident, Program, Strength, Type};
use kafka_sources::{Files, Parsed};
use library::Wide;
use modules::Module;
pub use primitives::{OPERATORS, operator};
use rustc_hash::FxHashMap;
use scope::{Names, Scope};
use shape::Shape;
pub use types::builtin_type;

use crate::read::File;
use crate::{DIALECT, Result, differences};

struct Respeller<'a> {
    program: Program,
    /// For each alias, the index of the one that defines it.
    aliases: FxHashMap<Name, usize>,
    /// The top-level statements of all modules, in the order in which they run.
    statements: Vec<Expr>,
    modules: Vec<Module<'a>>,
    /// The module being respelled.
    module: usize,
    names: Names,
    scope: Scope,
    /// The class being respelled, and whether this is its constructor.
    class: Option<(Rc<Shape<'a>>, bool)>,
    /// The first vector literal, and the first `vector-set!`.
    vectors: [Option<Span>; 2],
    notes: Differences,
    wide: Option<Wide>,
    files: &'a [File],
    /// The type variables in scope, each with whether it only stands for ★; and the type that a predicate tests for.
    variables: Vec<(Name, bool)>,
    guard: Option<Type>,
    /// The dots before the rest parameters that we read.
    rests: Vec<Span>,
    /// Whether the program uses `random`; and a symbol as a type.
    draws: bool,
    has_singletons: bool,
    /// Its data files, and a place where it opens one.
    data: &'a Data,
    opens: Option<Span>,
}

/// Whether anything takes an expression's value. `set!` needs a void after it only where something does.
#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    Value,
    Effect,
}

/// Respells the `files` of a program, whose main one comes first.
pub fn program(texts: &Files<'_>, files: &[File]) -> Result<Parsed> {
    let (parsed, opens) = respell(texts.text(), files, None, &Data::default())?;
    if kafka_sources::is_wide(&parsed.program).is_none() {
        return Ok(parsed);
    }
    let wide = Wide::survey(files.iter().flat_map(|file| &file.forms));
    let data = Data::of(texts, &parsed.program, opens)?;
    Ok(respell(texts.text(), files, Some(input::widen(wide, &data)), &data)?.0)
}

/// The main file's own module, then its `main` submodule, then the modules that nothing runs.
fn respell(text: &str, files: &[File], wide: Option<Wide>, data: &Data) -> Result<(Parsed, Option<Span>)> {
    let mut notes = differences::new();
    notes.at = if wide.is_some() { differences::when_wide } else { notes.at };
    let mut program = Program::new(Vec::new(), Expr::void(Span::NONE));
    let (modules, semantics) = modules::tree(files, &mut program.marks)?;
    notes.shipped = Some(if semantics == "transient" { "shallow" } else { "deep" });
    program.dialect = &DIALECT;
    let names = Names::survey(files.iter().flat_map(|file| &file.forms));
    let (aliases, statements, scope, vectors) = Default::default();
    let mut respeller = Respeller {
        program,
        aliases,
        statements,
        modules,
        module: 0,
        names,
        scope,
        class: None,
        vectors,
        notes,
        wide,
        files,
        variables: Vec::new(),
        guard: None,
        rests: Vec::new(),
        draws: false,
        has_singletons: false,
        data,
        opens: None,
    };
    respeller.instantiate(0, Span::NONE)?;
    if let Some(&main) = respeller.modules[0].children.get(&"main".into()) {
        respeller.instantiate(main, Span::NONE)?;
    }
    let running = std::mem::take(&mut respeller.statements);
    let mut statements = respeller.printing(running);
    let generator =
        || declare(Ident::new(library::GENERATOR, Span::NONE), None, quote("new #Chance()", [], Span::NONE));
    statements.splice(..0, respeller.draws.then(generator));
    for module in 0..respeller.modules.len() {
        respeller.instantiate(module, Span::NONE)?;
    }
    // The last statement stays last, since it is the result.
    let result = statements.pop_if(|last| !matches!(*last.kind, ExprKind::Declare(..)));
    let idle = checked_only(respeller.statements);
    statements.extend(idle.into_iter().chain(result));
    let span = statements.iter().fold(Span::NONE, |span, statement| span.to(statement.span));
    respeller.program.main = block(statements, span);
    let [literal, write] = respeller.vectors;
    respeller
        .notes
        .note(literal.and(write), "a vector literal is immutable, so this is an error if it is given one");
    differences::survey(text, &respeller.program, &mut respeller.notes);
    let mut parsed = Parsed::new(respeller.program, Some(semantics));
    parsed.differences = respeller.notes;
    Ok((parsed, respeller.opens))
}

/// Top-level `statements` in a form that declares their variables, is checked, and does nothing.
fn checked_only(statements: Vec<Expr>) -> Vec<Expr> {
    let (mut declarations, mut idle) = (Vec::new(), Vec::new());
    for statement in statements {
        let span = statement.span;
        match statement.kind.into_inner() {
            ExprKind::Declare(param, init) => {
                idle.extend(init.map(|init| assign(var(param.name), init)));
                declarations.push(ExprKind::Declare(param, None).at(span));
            }
            kind => idle.push(Expr::new(kind, span)),
        }
    }
    if !idle.is_empty() {
        declarations.push(branch(boolean(false, Span::NONE), block(idle, Span::NONE), None, Span::NONE));
    }
    declarations
}

impl Respeller<'_> {
    fn typed(&self) -> bool {
        self.modules[self.module].strength != Some(Strength::Untyped)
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

fn dynamic(e: Expr) -> Expr {
    let span = e.span;
    ExprKind::As(e, any()).at(span)
}

/// The arguments of a function that takes `N`.
fn exactly<const N: usize>(args: Vec<Expr>, name: &str, span: Span) -> Result<[Expr; N]> {
    args.try_into().map_err(|args: Vec<Expr>| {
        Diagnostic::new(
            span,
            format!("expected {} for `{name}`, found {}", text::count(N, "argument"), args.len()),
        )
    })
}
