//! The second pass: from the tree of TypeScript to the source tree. It infers no type.

mod ambient;
mod calls;
mod classes;
mod expressions;
mod functions;
mod loops;
mod members;
mod overrides;
mod scope;
mod statements;
mod statics;
mod strict;
mod types;

use std::collections::{HashMap, HashSet};

use kafka_core::{Diagnostic, Name, Span};
use kafka_sources::Parsed;
use kafka_sources::differences::Differences;
use kafka_sources::syntax::{Alias, Expr, ExprKind, Ident, Mark, Marks, Program};
use scope::{Kind, Scopes};

use crate::differences::{self, Voids};
use crate::read::File;
use crate::refusals as no;
use crate::tree::{self, StmtKind};

type Result<T> = std::result::Result<T, Diagnostic>;

/// What `this` is where it is written.
#[derive(Clone, Copy, Default, PartialEq)]
enum This {
    #[default]
    Global,
    /// The object of a method.
    Object,
    /// Whatever the caller of a plain function supplies.
    Dynamic,
}

/// What the statements around an expression mean for it.
#[derive(Clone, Copy, Default)]
struct Around {
    this: This,
    /// Whether a `break` would leave a `switch`.
    switch: bool,
    /// Whether a `return` would leave a `$block`.
    block: bool,
}

#[derive(Default)]
struct Respeller {
    scopes: Scopes,
    around: Around,
    /// The classes, interfaces and aliases of the file.
    types: HashSet<Name>,
    /// Each class's static members, and the class being read.
    statics: HashMap<Name, statics::Statics>,
    class: Option<Name>,
    /// The private names of the class being read, each with its name in the tree; and those of all classes so far.
    private: HashMap<Name, Name>,
    all_private: HashSet<Name>,
    /// The functions that blocks have declared, and the names that nothing binds.
    block_functions: HashSet<Name>,
    unbound: Vec<Ident>,
    voids: Voids,
    notes: Differences,
    marks: Marks,
    /// Whether `this` has been met in the method being read.
    uses_this: bool,
}

/// Respells the `file` that `text` spells.
pub(crate) fn program(text: &str, file: &File) -> Result<Parsed> {
    let mut r = Respeller { notes: differences::new(), ..Respeller::default() };
    r.invalid(file.defaults.get(1).copied(), "a file has only one default export");
    let file = match &file.statements[..] {
        [first, rest @ ..] if is_use_strict(first) => rest,
        all => all,
    };
    let mut interfaces = interfaces(file)?;
    let mut program = Program::new(Vec::new(), Expr::void(Span::NONE));
    let mut statements = Vec::new();

    for statement in file {
        match &*statement.kind {
            StmtKind::Class(class) => {
                r.types.insert(class.name.name);
                r.scopes.assume(class.name.name, Kind::Class);
                r.statics.insert(class.name.name, statics::Statics::of(class));
            }
            StmtKind::Interface(name, ..) | StmtKind::Alias(name, _) => drop(r.types.insert(name.name)),
            StmtKind::Function(name, _) => r.scopes.assume(name.name, Kind::Constant),
            StmtKind::Helper(helper) => r.scopes.assume(Name::new(helper.name), Kind::Helper),
            StmtKind::Empty | StmtKind::Ambient(..) | StmtKind::AmbientFunction(..) => {}
            _ => statements.push(statement),
        }
    }
    let (mut main, vars) = (r.ambient(file)?, r.announce_vars(&statements)?);
    r.announce(&statements)?;
    for statement in file {
        match &*statement.kind {
            StmtKind::Class(class) => {
                program.classes.push(r.class(class, &mut program.functions, &mut main)?)
            }
            StmtKind::Interface(name, ..) => {
                if let Some((parents, members)) = interfaces.remove(&name.name) {
                    program.classes.push(r.interface(*name, &parents, &members)?);
                }
            }
            StmtKind::Alias(name, ty) => program.aliases.push(Alias::new(*name, r.ty(ty)?)),
            StmtKind::Function(name, function) => program.functions.push(r.plain_function(*name, function)?),
            StmtKind::Helper(_) | StmtKind::Ambient(..) | StmtKind::AmbientFunction(..) => {}
            StmtKind::Expr(e) if statements.last().is_some_and(|&last| std::ptr::eq(last, statement)) => {
                main.push(r.expr(e)?);
            }
            _ => r.statement(statement, &mut main)?,
        }
    }
    main.splice(..0, r.hoisted(vars)?);
    if let Some(name) = r.unbound.iter().find(|name| r.block_functions.contains(&name.name)) {
        return Err(no::BLOCK_FUNCTIONS.at(name.span));
    }
    let span = statements
        .iter()
        .map(|statement| statement.span)
        .reduce(Span::to)
        .unwrap_or(Span::new(text.len(), text.len()));
    // The variables of a lone inner block must not become top-level ones.
    let inner_block = matches!(&main[..], [only] if matches!(*only.kind, ExprKind::Block(_)));
    program.main = if inner_block { ExprKind::Block(main).at(span) } else { sequence(main, span) };
    classes::settle_constructors(&mut program.classes)?;
    r.check_program(&program);
    overrides::settle(&mut program, &mut r.notes)?;
    members::resolve_members(&mut program)?;
    program.dialect = &crate::DIALECT;
    differences::survey(text, &program, &r.voids, &mut r.notes);
    let is_strongscript = r.marks.all().any(|(_, mark)| mark == Mark::Concrete);
    r.marks.has_concrete = true;
    program.marks = r.marks;
    let mut parsed = Parsed::new(program, Some(if is_strongscript { "strongscript" } else { "typescript" }));
    parsed.differences = r.notes;
    Ok(parsed)
}

type Interface = (Vec<Ident>, Vec<tree::Member>);

/// The parents and the members of each interface, from all of its declarations.
fn interfaces(file: &[tree::Stmt]) -> Result<HashMap<Name, Interface>> {
    let mut found: HashMap<Name, Interface> = HashMap::new();
    for statement in file {
        if let StmtKind::Interface(name, parents, members) = &*statement.kind {
            let all = found.entry(name.name).or_default();
            all.0.extend(parents);
            all.1.extend_from_slice(members);
        }
    }
    file.iter().try_for_each(|statement| match &*statement.kind {
        StmtKind::Class(class) if found.contains_key(&class.name.name) => Err(no::MERGED.at(class.name.span)),
        _ => Ok(()),
    })?;
    Ok(found)
}

fn is_use_strict(statement: &tree::Stmt) -> bool {
    let StmtKind::Expr(e) = &*statement.kind else { return false };
    matches!(&*e.kind, tree::ExprKind::String(text) if &**text == "use strict")
}

/// A block of the `parts`, or the only part if that declares nothing.
fn sequence(mut parts: Vec<Expr>, span: Span) -> Expr {
    let lone = parts.len() == 1;
    let only = parts.pop_if(|only| lone && !matches!(*only.kind, ExprKind::Declare(..)));
    only.unwrap_or_else(|| ExprKind::Block(parts).at(span))
}

impl Respeller {
    /// Runs `f` in a scope of its own.
    fn scoped<T>(&mut self, f: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = std::mem::replace(&mut self.scopes.mark, self.scopes.bindings.mark());
        let result = f(self);
        self.scopes.bindings.leave(std::mem::replace(&mut self.scopes.mark, outer));
        result
    }

    /// Runs `f` in other surroundings.
    fn within<T>(&mut self, around: Around, f: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = std::mem::replace(&mut self.around, around);
        let result = f(self);
        self.around = outer;
        result
    }
}
