//! The second pass: from the tree of TypeScript to the source tree. It infers no type.

mod ambient;
mod calls;
mod classes;
mod enums;
mod expressions;
mod functions;
mod library;
mod loops;
mod members;
mod operators;
mod overrides;
mod scope;
mod statements;
mod statics;
mod strict;
mod types;

use std::collections::{HashMap, HashSet};

use kafka_core::{Diagnostic, Literal, Name, Span};
use kafka_sources::Parsed;
use kafka_sources::differences::Differences;
use kafka_sources::front::{build, each_shape};
use kafka_sources::syntax::{Expr, ExprKind, Ident, Mark, Marks, Program};
use scope::{Kind, Scopes};

use crate::differences::{self, Voids};
use crate::read::File;
use crate::refusals as no;
use crate::tree::{self, MemberKind, StmtKind};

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
    /// Those of them that are type parameters somewhere.
    parameters: HashSet<Name>,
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
    /// The getters so far.
    getters: HashSet<Name>,
    /// Whether `this` has been met in the method being read.
    uses_this: bool,
    /// What a first reading has found, if the program is wide.
    wide: Option<Survey>,
    survey: Survey,
    enums: HashMap<Name, Vec<(Name, Literal)>>,
    /// The top-level functions that have a rest parameter, with the index and the place of that.
    rests: HashMap<Name, (usize, Span)>,
    /// The top-level functions whose result is `x is T`.
    predicates: HashSet<Name>,
    /// What stands for each `e?.` that has been tested.
    chained: HashMap<Span, Expr>,
    /// Whether the program uses `Math.random`; and whether it may declare a `push` of its own.
    draws: bool,
    has_push: bool,
}

#[derive(Default)]
struct Survey {
    has_null: bool,
    /// The enums whose members are types.
    tags: HashSet<Name>,
    /// For each member that is always there, its number of parameters if it is a method.
    members: HashMap<Name, Option<usize>>,
    optional: HashSet<Name>,
}

/// Respells the `file` that `text` spells.
pub(crate) fn program(text: &str, file: &File) -> Result<Parsed> {
    let (parsed, mut survey) = respell(text, file, None)?;
    if kafka_sources::is_wide(&parsed.program).is_none() {
        return Ok(parsed);
    }
    each_shape(&parsed.program, &mut |fields, methods| {
        survey.members.extend(
            fields
                .iter()
                .map(|f| (f.name.name, None))
                .chain(methods.iter().map(|m| (m.name.name, Some(m.params.len())))),
        );
    });
    respell(text, file, Some(survey)).map(|it| it.0)
}

fn respell(text: &str, file: &File, wide: Option<Survey>) -> Result<(Parsed, Survey)> {
    let has_push = text
        .match_indices("push")
        .any(|(at, _)| !text[..at].ends_with('.') && text[at + 4..].starts_with(['(', '<', ':']));
    let mut r = Respeller { notes: differences::new(), wide, has_push, ..Respeller::default() };
    r.invalid(file.defaults.get(1).copied(), "a file has only one default export");
    let file = match &file.statements[..] {
        [first, rest @ ..] if is_use_strict(first) => rest,
        all => all,
    };
    let mut interfaces = interfaces(file)?;
    let mut program = Program::new(Vec::new(), Expr::void(Span::NONE));
    let mut statements = Vec::new();

    for statement in file {
        r.note_function(statement);
        match &*statement.kind {
            StmtKind::Enum(name, members) => program.aliases.push(r.enumeration(*name, members)?),
            StmtKind::Class(class) => {
                r.types.insert(class.name.name);
                r.scopes.assume(class.name.name, Kind::Class);
                r.statics.insert(class.name.name, statics::Statics::of(class));
            }
            StmtKind::Interface(name, ..) | StmtKind::Alias(name, ..) => drop(r.types.insert(name.name)),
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
            StmtKind::Interface(name, ..) => match interfaces.remove(&name.name) {
                Some((_, members, header))
                    if matches!(
                        members[..],
                        [tree::Member { kind: MemberKind::Index { .. } | MemberKind::Call(_), .. }]
                    ) =>
                {
                    let ty = crate::read::actions::at(tree::TypeKind::Object(members), Span::NONE);
                    program.aliases.push(r.alias(*name, &ty, &header.generics)?);
                }
                Some((parents, members, header)) => {
                    program.classes.push(r.interface(*name, &parents, &members, &header)?)
                }
                None => {}
            },
            StmtKind::Alias(name, ty, generics) => program.aliases.push(r.alias(*name, ty, generics)?),
            StmtKind::Function(name, function) => program.functions.push(r.plain_function(*name, function)?),
            StmtKind::Helper(_)
            | StmtKind::Enum(..)
            | StmtKind::Ambient(..)
            | StmtKind::AmbientFunction(..) => {}
            StmtKind::Expr(e) if statements.last().is_some_and(|&last| std::ptr::eq(last, statement)) => {
                main.push(r.expr(e)?);
            }
            _ => r.statement(statement, &mut main)?,
        }
    }
    main.splice(..0, r.hoisted(vars)?);
    main.splice(
        ..0,
        r.draws.then(|| {
            build::declare(
                Ident::new(library::GENERATOR, Span::NONE),
                None,
                build::quote("new #Random()", [], Span::NONE),
            )
        }),
    );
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
    members::resolve_members(&mut program, r.wide.is_some())?;
    program.dialect = &crate::DIALECT;
    r.survey.has_null = r.voids.null;
    differences::survey(
        text,
        &program,
        &if r.wide.is_some() { Voids::default() } else { r.voids },
        &mut r.notes,
    );
    r.notes.at = if r.wide.is_some() { differences::when_wide } else { r.notes.at };
    let is_strongscript = r.marks.all().any(|(_, mark)| mark == Mark::Concrete);
    r.marks.has_concrete = true;
    program.marks = r.marks;
    let mut parsed = Parsed::new(program, Some(if is_strongscript { "strongscript" } else { "typescript" }));
    parsed.differences = r.notes;
    Ok((parsed, r.survey))
}

type Interface = (Vec<Ident>, Vec<tree::Member>, tree::Header);

/// The parents and the members of each interface, from all of its declarations.
fn interfaces(file: &[tree::Stmt]) -> Result<HashMap<Name, Interface>> {
    let mut found: HashMap<Name, Interface> = HashMap::new();
    for statement in file {
        if let StmtKind::Interface(name, parents, members, header) = &*statement.kind {
            let all = found.entry(name.name).or_default();
            all.0.extend(parents);
            all.2.applied.extend_from_slice(&header.applied);
            all.2.generics.clone_from(&header.generics);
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
