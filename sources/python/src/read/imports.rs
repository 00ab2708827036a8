//! The files of a program, and what each takes from the others.

use std::ops::Range;

use kafka_core::{Deep, Diagnostic, Name, Span};
use kafka_sources::front::linking::{Import, Outline, Renames, link, original};
use kafka_sources::syntax::Ident;
use kafka_sources::{Files, Unit, Wanted};
use rustc_hash::FxHashSet;

use super::lexer::Lexer;
use super::token::Token;
use crate::Result;
use crate::tree::{Expr, ExprKind, Stmt, StmtKind};

/// A whole program.
#[derive(Default)]
pub struct Linked {
    /// The statements of each file stand where it is first imported.
    pub statements: Vec<Stmt>,
    /// Each file's part of the text, its name as a module, and its names.
    pub files: Vec<(Range<usize>, String, Renames)>,
    /// The places of the modules that are files; and each name that `from` takes from one.
    pub found: FxHashSet<Span>,
    pub copied: Vec<Ident>,
    /// The names that stand for those modules.
    pub modules: Vec<Name>,
    /// Where each file starts in the text, and its path from the main one's folder.
    paths: Vec<(usize, String)>,
}

impl Linked {
    /// The path of the file that has `span`.
    pub fn path(&self, span: Span) -> Option<&str> {
        self.paths
            .iter()
            .rfind(|it| span.range().is_some_and(|range| it.0 <= range.start))
            .map(|it| &it.1[..])
    }
}

struct Read {
    outline: Outline,
    statements: Vec<Stmt>,
    /// For each import: the index of its top-level statement, and the place of its module, unless it is only a package.
    places: Vec<(usize, Span)>,
}

impl AsRef<Outline> for Read {
    fn as_ref(&self) -> &Outline {
        &self.outline
    }
}

pub fn program(files: &mut Files<'_>) -> Result<Linked> {
    let mut units = files.load(&read)?;
    let paths = units.iter().map(|unit| (unit.range.start, format!("{}.py", unit.name))).collect();
    let (mut linked, mut bodies) = (Linked { paths, ..Linked::default() }, Vec::new());
    if let [only] = &mut units[..] {
        return Ok(Linked { statements: std::mem::take(&mut only.outline.statements), ..linked });
    }
    for (unit, renames) in units.iter().zip(link(&units)?) {
        let text = files.padded(unit);
        let body = super::parse(&text, Lexer::file(&text).renaming(&renames))?;
        let body = bodies.push_mut(body.into_iter().map(|statement| vec![statement]).collect::<Vec<_>>());
        let moved = |span: Span| {
            span.range().map_or(span, |it| Span::new(it.start + unit.range.start, it.end + unit.range.start))
        };
        let imports = unit
            .outline
            .places
            .iter()
            .zip(&unit.outline.outline.imports)
            .zip(&unit.found)
            .filter(|it| it.1.is_some());
        for ((place, import), from) in imports {
            linked.found.insert(moved(place.1));
            if let Import::All(prefix) = import {
                linked.modules.extend(prefix.split_once('.').map(|it| Name::new(it.0)));
            }
            if let (Import::Names(names, _), &Some(from)) = (import, from) {
                let is_there = |it: &&(Ident, Name)| {
                    renames.keys().any(|key| key.as_str().split('.').next() == Some(it.1.as_str()))
                        || units[from].outline.outline.mentions.contains(&it.0.name)
                        || units[from].name.ends_with("__init__")
                };
                if let Some((x, _)) = names.iter().find(|it| !is_there(it)) {
                    return Err(Diagnostic::new(
                        moved(x.span),
                        format!("{} has no `{}`", units[from].name, x.name),
                    ));
                }
                for (x, local) in names {
                    let (span, own) = (moved(x.span), renames.get(local));
                    let name = |name: &Name| Expr { kind: Deep::new(ExprKind::Name(*name)), span };
                    match own.zip(renames.get(&original(*local))) {
                        Some((own, theirs)) => body[place.0].push(Stmt {
                            kind: Deep::new(StmtKind::Assign(vec![name(own)], name(theirs))),
                            span,
                        }),
                        None => linked.copied.extend(own.map(|&own| Ident::new(own, span))),
                    }
                }
            }
        }
        linked.files.push((
            unit.range.clone(),
            unit.name.trim_end_matches("/__init__").replace('/', "."),
            renames,
        ));
    }
    splice(&units, units.len() - 1, &mut bodies, &mut linked.statements);
    Ok(linked)
}

fn splice(units: &[Unit<Read>], at: usize, bodies: &mut [Vec<Vec<Stmt>>], out: &mut Vec<Stmt>) {
    for (index, statement) in std::mem::take(&mut bodies[at]).into_iter().enumerate() {
        let imports = units[at].outline.places.iter().zip(&units[at].found).filter(|it| it.0.0 == index);
        imports
            .filter_map(|it| *it.1)
            .for_each(|other| kafka_core::grow(|| splice(units, other, bodies, out)));
        out.extend(statement);
    }
}

fn read(text: &str) -> Result<(Vec<Wanted>, Read)> {
    let (statements, mut wanted, mut places) =
        (super::parse(text, Lexer::file(text))?, Vec::new(), Vec::new());
    let mut outline = Outline::default();
    for (index, top) in statements.iter().enumerate() {
        // The packages around a module are run before it. A name from a package may be a module of it.
        let mut want = |module: &str, at: Span, is_whole: bool, import| {
            let (name, dots) =
                (module.trim_start_matches('.'), module.len() - module.trim_start_matches('.').len());
            let folder = if dots == 0 { "/".to_owned() } else { "../".repeat(dots - 1) + "./" };
            let stem = folder + &name.replace('.', "/");
            let paths = [format!("{stem}/__init__.py"), format!("{stem}.py")];
            let paths = paths.into_iter().take(if name.is_empty() { 1 } else { 2 }).collect();
            if !crate::respell::is_own_module(module) {
                wanted.push(Wanted { paths, span: at, is_optional: true });
                places.push((index, if is_whole { at } else { Span::NONE }));
                outline.imports.push(import);
            }
        };
        each(top, &mut |statement| match &*statement.kind {
            StmtKind::Import(modules) => {
                for (module, rename) in modules {
                    let name = module.name.as_str();
                    for package in name.match_indices('.').map(|it| &name[..it.0]) {
                        let import = rename
                            .map_or(Import::All(format!("{package}.")), |_| Import::Names(Vec::new(), true));
                        want(package, module.span, false, import);
                    }
                    want(
                        name,
                        module.span,
                        true,
                        Import::All(format!("{}.", rename.unwrap_or(*module).name)),
                    );
                }
            }
            StmtKind::From(module, names) if !crate::respell::is_own_module(module.name.as_str()) => {
                let (name, local) =
                    (module.name.as_str(), names.iter().map(|it| (it.0, it.1.unwrap_or(it.0).name)));
                let import = if names.is_empty() {
                    Import::All(String::new())
                } else {
                    Import::Names(local.clone().collect(), true)
                };
                want(name, module.span, true, import);
                for (inner, local) in local {
                    let whole = format!("{name}{}{}", if name.ends_with('.') { "" } else { "." }, inner.name);
                    want(&whole, module.span, true, Import::All(format!("{local}.")));
                }
            }
            StmtKind::Global(names) => outline.defines.extend(names.iter().map(|x| x.name)),
            _ => {}
        });
        top.walk(&mut |statement| {
            let class = if let StmtKind::Class(class) = &*statement.kind { Some(class.name) } else { None };
            outline.defines.extend(crate::respell::defined(statement).chain(class).map(|x| x.name));
        });
    }
    let mut previous = Token::Newline;
    for (_, token, _) in Lexer::file(text).flatten() {
        match &token {
            Token::Name(name) if !matches!(previous, Token::Fixed(".")) => _ = outline.mentions.insert(*name),
            // An f-string or a quoted annotation may mention any of its words.
            Token::String(quoted) => {
                let words = text[quoted.inside.clone()].split(|c: char| !c.is_alphanumeric() && c != '_');
                outline.mentions.extend(words.filter(|word| word.len() < 100).map(Name::from));
            }
            _ => {}
        }
        previous = token;
    }
    Ok((wanted, Read { outline, statements, places }))
}

/// Visits `statement` and those in it, at any depth.
fn each(statement: &Stmt, visit: &mut dyn FnMut(&Stmt)) {
    statement.walk(&mut |inner| {
        visit(inner);
        let body: &[Stmt] = match &*inner.kind {
            StmtKind::Def(def) => &def.body,
            StmtKind::Class(class) => &class.body,
            _ => &[],
        };
        body.iter().for_each(|statement| kafka_core::grow(|| each(statement, visit)));
    });
}
