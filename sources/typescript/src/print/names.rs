//! Spellings for names. A name keeps its own unless TypeScript cannot spell it, or would confuse it with
//! another.

use std::collections::HashSet;

use kafka_core::Name;
use kafka_core::text::{self, Namer, among};
use kafka_sources::front::{Hierarchy, Scopes, each_shape};
use kafka_sources::syntax::{Field, Function, Program};

use crate::helpers::Meaning;
use crate::read::RESERVED;
use crate::refusals as no;

/// The words that mean something in some place, and the globals that printed programs rely on.
const SPECIAL: &str = "implements interface package private protected public static abstract async declare \
    namespace module type as satisfies of is keyof infer unique asserts readonly any number boolean string \
    undefined never unknown object symbol bigint NaN Infinity eval arguments require exports globalThis \
    console Math String Array ReadonlyArray Object TypeError";

/// The longest stem of a new spelling, in characters, which leaves it within the limit on names.
const STEM: usize = 60;

/// Which of the things with one name is meant.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Sense {
    Type,
    /// A variable that hides this many others.
    Variable(usize),
    Member,
    /// A field whose object also has a method of that name.
    Field,
}

/// The spelling of `name` in this `sense`, which is one that is `allowed`.
fn spell(
    namer: &mut Namer<(Name, Sense)>,
    name: Name,
    sense: Sense,
    allowed: impl Fn(&str) -> bool,
) -> &'static str {
    let spelling = namer.of((name, sense), |namer| {
        let spelled = |text: &str| text::is_identifier(&text.replace('$', "_"));
        let mut stem = name.to_string();
        if !spelled(&stem) {
            stem = text::prefix(&stem, STEM).replace(|c: char| !spelled(&format!("_{c}")), "_");
        }
        if !spelled(&stem) {
            stem = format!("_{}", stem.replace(|c: char| !c.is_ascii(), "_"));
        }
        namer.fresh_if(&stem, |name| allowed(name.as_str()))
    });
    spelling.as_str()
}

pub(super) struct Names {
    /// Classes and variables, which share their names in JavaScript.
    values: Namer<(Name, Sense)>,
    members: Namer<(Name, Sense)>,
    declared: HashSet<Name>,
    /// The names that one object has both for a field and for a method.
    clashes: HashSet<Name>,
    /// Whether `#f` is a private name already, and so can stay one.
    keeps_private: bool,
    /// How many others each variable hides.
    pub scopes: Scopes<usize>,
    /// Whether the program declares a field `length`.
    pub has_length: bool,
}

impl Names {
    pub fn new(program: &Program) -> Self {
        let mut clashes = HashSet::new();
        let (mut all_fields, mut all_methods) = (HashSet::new(), HashSet::new());
        let mut clash = |fields: &[Field], methods: &[Function]| {
            let methods: HashSet<Name> = methods.iter().map(|method| method.name.name).collect();
            clashes.extend(fields.iter().map(|field| field.name.name).filter(|name| methods.contains(name)));
        };
        each_shape(program, &mut |fields, methods| {
            all_fields.extend(fields.iter().map(|field| field.name.name));
            all_methods.extend(methods.iter().map(|method| method.name.name));
            clash(fields, methods);
        });
        if !all_fields.is_disjoint(&all_methods) {
            let hierarchy = Hierarchy::new(&program.classes);
            for class in &program.classes {
                for ancestor in hierarchy.ancestors(class) {
                    clash(&class.fields, &ancestor.methods);
                    clash(&ancestor.fields, &class.methods);
                }
            }
        }
        let namer = || Namer::new(|stem, n| format!("{}_{}", text::prefix(stem, STEM), n + 1));
        let mut names = Self {
            values: namer().avoiding(RESERVED.split(' ').chain(SPECIAL.split(' '))),
            members: namer(),
            declared: &all_fields | &all_methods,
            clashes,
            keeps_private: *program.dialect == *crate::DIALECT,
            scopes: Scopes::default(),
            has_length: all_fields.contains(&Name::new("length")),
        };
        names.members.of((program.dialect.push.into(), Sense::Member), |namer| namer.fresh("push"));
        for class in &program.classes {
            names.ty(class.name.name);
        }
        names
    }

    /// Whether some class, interface or object has a member of this name.
    pub fn is_declared(&self, member: Name) -> bool {
        self.declared.contains(&member)
    }

    pub fn ty(&mut self, name: Name) -> &'static str {
        spell(&mut self.values, name, Sense::Type, is_free)
    }

    pub fn field(&mut self, name: Name) -> &'static str {
        self.member(name, if self.clashes.contains(&name) { Sense::Field } else { Sense::Member })
    }

    pub fn method(&mut self, name: Name) -> &'static str {
        self.member(name, Sense::Member)
    }

    fn member(&mut self, name: Name, sense: Sense) -> &'static str {
        if self.keeps_private && name.as_str().starts_with('#') {
            return name.as_str();
        }
        // A member that nobody declares must not be taken for a built-in one.
        let missing = !self.declared.contains(&name);
        spell(&mut self.members, name, sense, |text| {
            let built_in = text == "toString" || no::method(Name::new(text), kafka_core::Span::NONE).is_err();
            !(among(text, "constructor new __proto__") || (missing && built_in))
        })
    }

    /// Binds a parameter or a top-level function, which hides every other of its name from the start.
    pub fn parameter(&mut self, name: Name) -> &'static str {
        self.scopes.bind(name, 0);
        self.variable(name)
    }

    /// Binds the variables that a block is going to declare, and gives the mark of their scope. In JavaScript each
    /// hides an outer one from the start of the block, so it gets a spelling of its own.
    pub fn announce(&mut self, names: impl DoubleEndedIterator<Item = Name>) -> usize {
        let mark = self.scopes.mark();
        names.rev().for_each(|name| self.scopes.announce(name, self.scopes.all(name).len()));
        mark
    }

    /// Passes the declaration of `name`, which is the next.
    pub fn declare(&mut self, name: Name) -> &'static str {
        self.scopes.declare();
        self.variable(name)
    }

    pub fn variable(&mut self, name: Name) -> &'static str {
        let hides = self.scopes.find(name).map_or(0, |binding| binding.value);
        spell(&mut self.values, name, Sense::Variable(hides), is_free)
    }
}

fn is_free(text: &str) -> bool {
    Meaning::of(text).is_none()
}
