//! The parts of a program that are typed or untyped as a whole.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::Path;

use kafka_core::{Span, grow};
use kafka_driver::Document;
use kafka_sources::syntax::{Function, Module, Part, Program, TypeKind};

/// What is typed or untyped as a whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Grain {
    /// Each class and interface, and the top level.
    Class,
    /// Each annotation.
    Annotation,
    /// Each file, and each of Racket's submodules.
    Module,
    /// Each top-level function, method and constructor; the fields of each class; and the rest of the top level.
    Function,
}

/// A unit's name, and the places of its annotations.
pub(crate) type Unit = (String, Vec<Span>);

const TOP: &str = "top level";

/// The units of the `program` in `document` that have an annotation to lose.
pub(crate) fn units(document: &Document, program: &Program, grain: Grain) -> Vec<Unit> {
    let (mut units, is_fine) = (Vec::new(), grain == Grain::Function);
    let of_function = |f: &Function| annotations(|mut visit| f.parts(&mut visit));
    for class in &program.classes {
        let name = class.name.name;
        let functions = class.constructor.iter().map(|f| (format!("new {name}"), f));
        let functions = functions.chain(class.methods.iter().map(|f| (format!("{name}.{}", f.name.name), f)));
        units.extend(functions.filter(|_| is_fine).map(|(name, f)| (name, of_function(f))));
        units.push((
            format!("{name}{}", if is_fine { "'s fields" } else { "" }),
            annotations(|mut visit| class.parts(&mut visit)),
        ));
    }
    units.extend(
        program.functions.iter().filter(|_| is_fine).map(|f| (f.name.name.to_string(), of_function(f))),
    );
    let main = annotations(|visit| visit(Part::Expr(&program.main)));
    units.push((TOP.to_owned(), program.functions.iter().flat_map(of_function).chain(main).collect()));
    // A front-end may use one annotation in several places, and it still belongs to one unit.
    let mut seen = HashSet::new();
    units.iter_mut().for_each(|(_, spans)| spans.retain(|&span| seen.insert(span)));
    units.retain(|(_, spans)| !spans.is_empty());
    let all = BTreeSet::from_iter(seen);
    match grain {
        Grain::Class | Grain::Function => units,
        Grain::Annotation => {
            let name = |span| {
                let file = document.other_file(span).map(|name| format!("{}:", file_name(name)));
                Some(format!(
                    "{} at {}{}",
                    document.excerpt(span)?,
                    file.unwrap_or_default(),
                    document.place(span)?
                ))
            };
            all.into_iter().map(|span| (name(span).unwrap_or_default(), vec![span])).collect()
        }
        Grain::Module => {
            let (mut modules, home) = (BTreeMap::<_, Vec<_>>::new(), Path::new(document.name()).parent());
            for span in all {
                let path = Path::new(document.file_of(span).unwrap_or(document).name());
                let file = home
                    .and_then(|home| path.strip_prefix(home).ok())
                    .map_or(file_name(path), |it| it.display().to_string());
                let inner = Module::at(&program.marks.modules, span)
                    .and_then(|it| it.name.as_str().strip_prefix("module "));
                let inner = inner.filter(|inner| !file.ends_with(inner)).map(|inner| format!(" ({inner})"));
                modules.entry(file + &inner.unwrap_or_default()).or_default().push(span);
            }
            modules.into_iter().collect()
        }
    }
}

fn file_name(path: impl AsRef<Path>) -> String {
    path.as_ref().file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// The places of the whole annotations among some `parts` that the user wrote and that are not ★ already.
fn annotations<'a>(parts: impl FnOnce(&mut dyn FnMut(Part<'a>))) -> Vec<Span> {
    fn add(part: Part<'_>, found: &mut Vec<Span>) {
        match part {
            Part::Type(t) => {
                found.extend((t.span != Span::NONE && *t.kind != TypeKind::Any).then_some(t.span))
            }
            Part::Expr(e) => grow(|| e.parts(&mut |inner| add(inner, found))),
        }
    }
    let mut found = Vec::new();
    parts(&mut |part| add(part, &mut found));
    found
}
