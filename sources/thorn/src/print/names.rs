//! Spellings for names. A variable changes its name only where a member would hide it.

use std::cell::RefCell;

use kafka_core::text::{self, Namer};
use kafka_core::{Base, Name};
use kafka_sources::Dialect;
use kafka_sources::front::Census;
use kafka_sources::syntax::Program;
use rustc_hash::FxHashSet;

use crate::DIALECT;
use crate::read::lexer;
use crate::tree::TYPE_NAMES;

pub struct Names {
    census: Census,
    /// The members, as they are spelled.
    members: FxHashSet<Name>,
    /// The new names of variables, and the functions for foreign styles.
    namer: RefCell<Namer<Result<Name, usize>>>,
    dialect: &'static Dialect,
}

/// A name, in backquotes unless it is a plain identifier.
pub fn spell(name: Name) -> String {
    if lexer::is_special(name.as_str()) {
        text::quote(name.as_str(), '`')
    } else {
        text::spell(name, &[]).into()
    }
}

impl Names {
    pub fn new(program: &Program) -> Self {
        let (census, dialect) = (Census::of(program), program.dialect);
        let members: FxHashSet<Name> = census
            .fields
            .iter()
            .chain(&census.methods)
            .map(|&name| dialect.member_in(&DIALECT, name))
            .collect();
        let taken = census.types.iter().chain(&members).chain(&census.variables).copied();
        let mut namer = Namer::new(|stem, n| format!("{stem}{}", n + 1)).avoiding(taken);
        // A parameter hides its own class's members, but an object's members hide the parameters around it.
        let hidden = if census.has_objects { &census.variables } else { &census.locals };
        for &name in hidden.intersection(&members).collect::<std::collections::BTreeSet<_>>() {
            namer.of(Ok(name), |namer| namer.fresh(&format!("{}_", text::prefix(name.as_str(), 50))));
        }
        Self { census, members, namer: RefCell::new(namer), dialect }
    }

    fn is_taken(&self, name: Name) -> bool {
        [&self.census.types, &self.members, &self.census.variables].iter().any(|names| names.contains(&name))
    }

    pub fn member(&self, name: Name) -> String {
        spell(self.dialect.member_in(&DIALECT, name))
    }

    pub fn variable(&self, name: Name) -> String {
        spell(self.namer.borrow().given(&Ok(name)).unwrap_or(name))
    }

    pub fn is_assigned(&self, name: Name) -> bool {
        self.census.assigned.contains(&name)
    }

    /// What makes an object of a class: its name, after `new` if that could mean something else.
    pub fn maker(&self, class: Name) -> String {
        let is_clear = self.census.types.contains(&class)
            && !self.members.contains(&class)
            && !self.census.variables.contains(&class);
        format!("{}{}", if is_clear { "" } else { "new " }, spell(class))
    }

    /// A built-in function, after `kafka.` if the program hides it.
    pub fn builtin(&self, name: &str) -> String {
        format!("{}{name}", if self.is_taken(name.into()) { "kafka." } else { "" })
    }

    /// The function that shows values in the program's `index`th foreign style.
    pub fn style(&self, index: usize) -> Name {
        self.namer.borrow_mut().of(Err(index), |namer| namer.fresh(&format!("show{}", "_".repeat(index))))
    }

    /// A word for a base type that the program has not taken for a type of its own.
    pub fn base(&self, base: Base) -> Option<&'static str> {
        let words = TYPE_NAMES.iter().filter(|(_, known)| *known == base);
        words.map(|(word, _)| *word).find(|&word| !self.census.types.contains(&word.into()))
    }
}
