//! The library: the functions and classes of `library/`, and each language's table of names for them.
//!
//! A name that starts with `#` is out of the programs' way. A table may define one again, and its definition wins.
//! `.m` is a method or a field and an operator has its own spelling: each may be defined several times, for the sorts
//! that the annotations of its first parameters stand for. `wide +` is `+` for wide programs alone, and `#%f` is f whatever the program calls so.

use std::sync::OnceLock;

use kafka_core::{Name, Span};
use rustc_hash::FxHashMap;

use crate::syntax::{Alias, Class, Function, Program};

static SHARED: Table = Table::new(concat!(
    include_str!("../library/arrays.source"),
    include_str!("../library/containers.source"),
    include_str!("../library/numbers.source"),
    include_str!("../library/strings.source"),
));

pub(crate) static COMMON: Table = Table::new(include_str!("../library/table.source"));

/// Declarations in the common syntax, which are read when a program first asks for a name.
#[derive(Debug)]
pub struct Table {
    text: &'static str,
    read: OnceLock<(Program, FxHashMap<Name, Vec<usize>>)>,
}

impl Table {
    /// The table with this text.
    pub const fn new(text: &'static str) -> Self {
        Self { text, read: OnceLock::new() }
    }

    fn read(&self) -> &(Program, FxHashMap<Name, Vec<usize>>) {
        self.read.get_or_init(|| {
            let (program, mut index) = (declarations(self.text), FxHashMap::<_, Vec<_>>::default());
            program
                .functions
                .iter()
                .enumerate()
                .for_each(|(at, f)| index.entry(f.name.name).or_default().push(at));
            (program, index)
        })
    }

    /// The first answer of this table and the shared one. Most programs never need either to be read.
    fn find<T>(&'static self, name: &str, answer: impl Fn(&'static Self) -> Option<T>) -> Option<T> {
        let defines = |text: &str, at: usize| {
            let before = text[..at].trim_end_matches('`');
            ["fn ", "class ", "type ", "interface "].iter().any(|word| before.ends_with(word))
                && text[at + name.len()..].starts_with(['`', '(', '<', ' '])
        };
        let mentions = |table: &&'static Self| {
            table.read.get().is_some() || table.text.match_indices(name).any(|it| defines(table.text, it.0))
        };
        [self, &SHARED]
            .into_iter()
            .take(1 + usize::from(name.starts_with('#')))
            .filter(mentions)
            .find_map(answer)
    }

    /// The definitions of a function.
    pub fn functions(&'static self, name: &str) -> Vec<&'static Function> {
        let name = name.trim_start_matches("#%");
        let all = |table: &'static Self| {
            Some(table.read().1.get(&name.into())?.iter().map(|&at| &table.read().0.functions[at]).collect())
        };
        self.find(name, all).unwrap_or_default()
    }

    /// The methods and the accessors that it adds to base values and containers.
    pub(crate) fn members(&'static self) -> impl Iterator<Item = Name> {
        self.names().filter_map(|name| Some(name.strip_prefix('.')?.into()))
    }

    /// The names of its functions.
    pub fn names(&'static self) -> impl Iterator<Item = &'static str> {
        self.read().0.functions.iter().map(|function| function.name.name.as_str())
    }

    /// The class of this name.
    pub fn class(&'static self, name: Name) -> Option<&'static Class> {
        if let Some(arity) = name.as_str().strip_prefix("#Tuple").and_then(|arity| arity.parse().ok()) {
            return Some(tuple(arity));
        }
        self.find(name.as_str(), |table| table.read().0.classes.iter().find(|class| class.name.name == name))
    }

    /// The alias of this name.
    pub fn alias(&'static self, name: Name) -> Option<&'static Alias> {
        self.find(name.as_str(), |table| table.read().0.aliases.iter().find(|alias| alias.name.name == name))
    }

    /// Whether it has a function, a class or an alias of this name.
    pub fn has(&'static self, name: Name) -> bool {
        !self.functions(name.as_str()).is_empty() || self.class(name).is_some() || self.alias(name).is_some()
    }
}

fn declarations(text: &str) -> Program {
    let mut program = crate::common::library(&format!("{text}\nvoid")).unwrap_or_else(|error| {
        let line = text[..error.span().range().map_or(0, |range| range.start).min(text.len())].lines().last();
        unreachable!("the library's own text is valid, which a test checks: {} after {line:?}", error.message)
    });
    program.relocate(|_| Span::NONE);
    program
}

/// The class of tuples with `arity` items.
fn tuple(arity: usize) -> &'static Class {
    static TUPLES: std::sync::Mutex<Vec<&'static Class>> = std::sync::Mutex::new(Vec::new());
    let (mut known, name) = (TUPLES.lock().unwrap_or_else(|it| it.into_inner()), format!("#Tuple{arity}"));
    known.iter().copied().find(|class| class.name.name == name.as_str()).unwrap_or_else(|| {
        let each = |pattern: &str, between| (0..arity).map(|n| pattern.replace('N', &n.to_string())).collect::<Vec<_>>().join(between);
        let text = format!(
            "class {name}<{}> {{ {} `sort sequence`(): void {{}} `sort tuple`(): void {{}} `of {arity}`(): void {{}} `.length`(): int {{ {arity} }}
                get(i: int): {} {{ {} {{ #fail(\"range\", \"tuple index out of range\") }} }} }}",
            each("TN", ", "),
            each("`#N`: TN `item N`(): TN { this.`#N` }", " "),
            each("TN", " | "),
            each(&format!("if (i == N || i == N - {arity}) {{ this.`#N` }} else"), " "),
        );
        known.push_mut(&Box::leak(Box::new(declarations(&text))).classes[0])
    })
}
