//! Top-level names across files. Each file is read again with the names that they have in the whole program: their
//! own, or `x in util` where another file means something else by x.

use kafka_core::{Diagnostic, Name, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Unit;
use crate::syntax::Ident;

/// What stands between a name and its file. No program has it.
const IN: &str = " in\u{a0}";

/// The top-level names of one file.
#[derive(Default)]
pub struct Outline {
    pub defines: Vec<Name>,
    /// Each name that others may import, and the file's own for it. Without a list, they may import all.
    pub exports: Option<Vec<(Name, Name)>>,
    /// Every name in it that follows no dot.
    pub mentions: FxHashSet<Name>,
    /// What it takes from each file that it wants.
    pub imports: Vec<Import>,
}

#[derive(Clone)]
pub enum Import {
    /// These exports, under these names. With `true`, only those that are there, and the file may assign them.
    Names(Vec<(Ident, Name)>, bool),
    /// All, each with this text before it.
    All(String),
}

/// For a file: what each name stands for, and each `module.name`.
pub type Renames = FxHashMap<Name, Name>;

/// A name without its file, as a member or a keyword has it.
pub fn unlinked(name: Name) -> Name {
    name.as_str().split_once(IN).map_or(name, |it| it.0.into())
}

/// The key under which a file that assigns a variable which it has imported finds the other file's.
pub fn original(name: Name) -> Name {
    format!("{name}{IN}").into()
}

pub fn link<T: AsRef<Outline>>(units: &[Unit<T>]) -> Result<Vec<Renames>, Diagnostic> {
    let mut tables: Vec<FxHashMap<Name, (usize, Name)>> = Vec::new();
    for (at, unit) in units.iter().enumerate() {
        let own = unit.outline.as_ref();
        let mut table: FxHashMap<_, _> = own.defines.iter().map(|&x| (x, (at, x))).collect();
        for (import, from) in own.imports.iter().zip(&unit.found).filter_map(|it| Some((it.0, (*it.1)?))) {
            let mut exports: FxHashMap<_, _> = match &units[from].outline.as_ref().exports {
                Some(list) => list.iter().filter_map(|it| Some((it.0, *tables[from].get(&it.1)?))).collect(),
                None => tables[from].clone(),
            };
            exports.retain(|x, _| !x.as_str().ends_with(IN));
            match import {
                Import::All(prefix) => {
                    let prefixed = exports.iter().map(|(x, &it)| (Name::from(format!("{prefix}{x}")), it));
                    table.extend(prefixed.filter(|it| !own.defines.contains(&it.0)));
                }
                Import::Names(names, may_lack) => {
                    for (x, local) in names {
                        let span = x.span.range().map_or(x.span, |it| {
                            Span::new(it.start + unit.range.start, it.end + unit.range.start)
                        });
                        let found = exports.get(&x.name).filter(|_| !own.defines.contains(local));
                        table.extend(found.map(|&it| (*local, it)));
                        // The name may be that of a module.
                        let inner = |(key, &it): (&Name, _)| {
                            Some((
                                format!(
                                    "{local}.{}",
                                    key.as_str().strip_prefix(x.name.as_str())?.strip_prefix('.')?
                                )
                                .into(),
                                it,
                            ))
                        };
                        table.extend(exports.iter().filter(|_| found.is_none()).filter_map(inner));
                        let hidden = exports.get(&x.name).filter(|_| own.defines.contains(local));
                        table.extend(hidden.map(|&it| (original(*local), it)));
                        if hidden.is_some() && !may_lack {
                            return Err(crate::outside(
                                span,
                                "names that a file both imports and defines",
                                "import it under another name",
                            ));
                        } else if found.is_none() && !may_lack {
                            let message = format!("{} does not export `{}`", units[from].name, x.name);
                            return Err(Diagnostic::new(span, message));
                        }
                    }
                }
            }
        }
        tables.push(table);
    }
    let name = |(at, x): (usize, Name)| {
        let agrees = |(unit, table): (&Unit<T>, &FxHashMap<_, _>)| match table.get(&x) {
            Some(&meaning) => meaning == (at, x) || at + 1 == units.len(),
            None => !unit.outline.as_ref().mentions.contains(&x),
        };
        if units.iter().zip(&tables).all(agrees) { x } else { format!("{x}{IN}{}", units[at].name).into() }
    };
    Ok(tables.iter().map(|table| table.iter().map(|(&x, &meaning)| (x, name(meaning))).collect()).collect())
}

/// The longest of `a`, `a.b`, `a.b.c` that `renames` has, where `parts` gives a, b and c. Also the number of its parts.
pub fn renamed(renames: &Renames, parts: impl Iterator<Item = Name>) -> Option<(Name, usize)> {
    let (mut path, mut found) = (String::new(), None);
    for (index, part) in parts.take(if renames.is_empty() { 0 } else { 8 }).enumerate() {
        path = if index == 0 { part.to_string() } else { format!("{path}.{part}") };
        found = renames.get(&path.as_str().into()).map(|&name| (name, index + 1)).or(found);
    }
    found
}

impl AsRef<Self> for Outline {
    fn as_ref(&self) -> &Self {
        self
    }
}
