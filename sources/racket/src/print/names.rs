//! Spellings for names. Racket has one namespace for forms, classes, variables and the members of the
//! current class, so a name changes where it would hide another.

use kafka_core::Name;
use kafka_core::text::{Namer, among, prefix};
use kafka_sources::front::{Census, Scopes};
use kafka_sources::syntax::Program;
use rustc_hash::FxHashSet;

use crate::respell::{builtin_type, operator};
use crate::{DIALECT, read};

/// The words that printed programs use or that the reader takes for its own, besides the operators.
const RESERVED: &str = ". ... : :: -> => else this undefined object% quote begin let let/ec lambda λ lambda: λ: \
    define define: define-type define-type-alias define/public class class* field init init-field init-rest augment \
    abstract super super-new super-make-object new make-object send get-field set-field! set! if cond when and or \
    not do for in-vector cast ann assert floor void vector vector-ref vector-set! vector-length display displayln \
    newline ~a break continue return module module* module+ require require/typed provide Object Class Instance";

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Space {
    Member,
    Type,
    Variable,
}

pub struct Names {
    /// The names of classes and members, which a variable must not hide or be hidden by.
    shared: FxHashSet<Name>,
    namer: Namer<(Space, Name)>,
    /// The spelling of each variable.
    pub scopes: Scopes<Name>,
}

/// A name as a symbol, between bars if it needs them.
pub fn symbol(name: Name) -> String {
    if read::is_plain(name) { name.to_string() } else { format!("|{}|", name.as_str().replace('|', r"|\||")) }
}

impl Names {
    pub fn new(program: &Program) -> Self {
        let Census { types, fields, methods, selected, variables, .. } = Census::of(program);
        let classes = program.classes.iter().map(|class| class.name.name);
        let mut shared: FxHashSet<Name> = classes.chain(fields).chain(methods).collect();
        let taken = shared.iter().copied().chain(types).chain(selected).chain(variables);
        let mut namer = Namer::new(|stem, n| format!("{stem}-{n}")).avoiding(taken);
        let pushes = [program.dialect.push, DIALECT.push].map(Name::new);
        let spellings =
            pushes.map(|push| namer.of((Space::Member, push), |_| program.dialect.member_in(&DIALECT, push)));
        if pushes.iter().any(|push| shared.contains(push)) {
            shared.extend(spellings);
        }
        Self { shared, namer, scopes: Scopes::default() }
    }

    pub fn fresh(&mut self, like: &str) -> Name {
        self.namer.other_than(&stem(like))
    }

    fn spell(&mut self, space: Space, name: Name, hides: bool) -> Name {
        self.namer.of((space, name), |namer| {
            let text = name.as_str();
            let is_reserved = among(text, RESERVED) || operator(text).is_some() || text.starts_with("kafka:");
            if hides || is_reserved || text.contains(char::is_control) {
                namer.other_than(&stem(text))
            } else {
                name
            }
        })
    }

    pub fn member(&mut self, name: Name) -> Name {
        self.spell(Space::Member, name, false)
    }

    pub fn class(&mut self, name: Name) -> Name {
        self.spell(Space::Type, name, false)
    }

    /// The spelling of an interface or an alias, which must not hide a built-in type.
    pub fn type_name(&mut self, name: Name) -> Name {
        self.spell(Space::Type, name, builtin_type(name.as_str()).is_some())
    }

    fn plain(&mut self, variable: Name) -> Name {
        self.spell(Space::Variable, variable, self.shared.contains(&variable))
    }

    /// A spelling for a new variable that hides no other.
    pub fn unhiding(&mut self, name: Name) -> Name {
        if self.scopes.all(name).is_empty() { self.plain(name) } else { self.fresh(name.as_str()) }
    }

    /// Binds the variables of a block. A definition in Racket hides an outer one from the start of its body, so it
    /// gets another name.
    pub fn announce(&mut self, names: impl Iterator<Item = Name>) {
        let mut seen = FxHashSet::default();
        let spell =
            |name| (name, if seen.insert(name) { self.unhiding(name) } else { self.fresh(name.as_str()) });
        let spelled: Vec<_> = names.map(spell).collect();
        spelled.into_iter().rev().for_each(|(name, spelling)| self.scopes.announce(name, spelling));
    }

    /// Binds a parameter, which hides from the start whatever has its name.
    pub fn bind(&mut self, name: Name) -> Name {
        let spelling = self.plain(name);
        self.scopes.bind(name, spelling).value
    }

    pub fn variable(&mut self, name: Name) -> Name {
        self.scopes.find(name).map(|binding| binding.value).unwrap_or_else(|| self.plain(name))
    }
}

fn stem(like: &str) -> String {
    prefix(&like.trim_start_matches("kafka:").replace(char::is_control, ""), 50).to_owned()
}
