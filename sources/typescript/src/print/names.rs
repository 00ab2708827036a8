//! Spellings for names. A name keeps its own unless TypeScript cannot spell it, or would confuse it with
//! another.

use std::collections::{HashMap, HashSet};

use kafka_core::{Name, text};
use kafka_sources::syntax::{Field, Function, Program};

use crate::constructors::Hierarchy;
use crate::helpers::Meaning;
use crate::library;
use crate::parse::{RESERVED, among};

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

/// Hands out distinct spellings.
#[derive(Default)]
struct Spellings {
    given: HashMap<(Name, Sense), Name>,
    taken: HashSet<Name>,
    /// The last number that was put after each stem.
    numbers: HashMap<String, usize>,
}

impl Spellings {
    fn spell(&mut self, name: Name, sense: Sense, allowed: impl Fn(&str) -> bool) -> &'static str {
        let spelling = self.given.entry((name, sense)).or_insert_with(|| {
            let spelled = |text: &str| text::is_identifier(&text.replace('$', "_"));
            let mut candidate = name;
            let mut stem = name.as_str().chars().take(STEM).collect::<String>();
            if !spelled(name.as_str()) {
                stem = stem.replace(|c: char| !spelled(&format!("_{c}")), "_");
                if !spelled(&stem) {
                    stem = format!("_{}", stem.replace(|c: char| !c.is_ascii(), "_"));
                }
                candidate = Name::new(&stem);
            }
            while !allowed(candidate.as_str()) || !self.taken.insert(candidate) {
                let number = self.numbers.entry(stem.clone()).or_insert(1);
                *number += 1;
                candidate = Name::from(format!("{stem}_{number}"));
            }
            candidate
        });
        spelling.as_str()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Binding {
    hides: usize,
    /// How many functions enclose it.
    depth: usize,
    declared: bool,
}

#[derive(Default)]
pub(super) struct Names {
    /// Classes and variables, which share their names in JavaScript.
    values: Spellings,
    members: Spellings,
    declared: HashSet<Name>,
    /// The names that one object has both for a field and for a method.
    clashes: HashSet<Name>,
    /// Whether `#f` is a private name already, and so can stay one.
    keeps_private: bool,
    bindings: HashMap<Name, Vec<Binding>>,
    /// How many functions enclose the current place.
    pub depth: usize,
    /// Whether the program declares a field `length`.
    pub has_length: bool,
}

impl Names {
    pub fn new(program: &Program) -> Self {
        let mut names = Self { keeps_private: *program.dialect == *crate::DIALECT, ..Self::default() };
        let (mut all_fields, mut all_methods) = (HashSet::new(), HashSet::new());
        let mut clash = |fields: &[Field], methods: &[Function]| {
            let methods: HashSet<Name> = methods.iter().map(|method| method.name.name).collect();
            names
                .clashes
                .extend(fields.iter().map(|field| field.name.name).filter(|name| methods.contains(name)));
        };
        library::each_shape(program, &mut |fields, methods| {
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
        names.has_length = all_fields.contains(&Name::new("length"));
        names.declared = &all_fields | &all_methods;
        let push = Name::new("push");
        names.members.given.insert((Name::new(program.dialect.push), Sense::Member), push);
        names.members.taken.insert(push);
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
        self.values.spell(name, Sense::Type, is_free)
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
        self.members.spell(name, sense, |text| {
            let built_in =
                text == "toString" || library::method(Name::new(text), kafka_core::Span::NONE).is_err();
            !(among(text, "constructor new __proto__") || (missing && built_in))
        })
    }

    /// Binds a parameter or a top-level function, which hides every other of its name from the start.
    pub fn parameter(&mut self, name: Name) -> &'static str {
        self.bindings.entry(name).or_default().push(Binding { hides: 0, depth: self.depth, declared: true });
        self.variable(name)
    }

    /// Binds the variables that a block is going to declare, of which a function sees the first of each name.
    /// In JavaScript each hides an outer one from the start of the block, so it gets a spelling of its own.
    pub fn announce(&mut self, names: impl DoubleEndedIterator<Item = Name>) -> Vec<Binding> {
        let announce = |name| {
            let all = self.bindings.entry(name).or_default();
            let binding = Binding { hides: all.len(), depth: self.depth, declared: false };
            all.push(binding);
            binding
        };
        names.rev().map(announce).collect()
    }

    /// Binds `name` again at its declaration. It is the last of the `pending` variables.
    pub fn declare(&mut self, name: Name, pending: &mut Vec<Binding>) -> &'static str {
        let binding = pending.pop().map(|binding| Binding { declared: true, ..binding });
        self.bindings.entry(name).or_default().extend(binding);
        self.variable(name)
    }

    /// Ends the scope of a variable that was announced and declared.
    pub fn retire(&mut self, name: Name) {
        self.unbind(name);
        self.unbind(name);
    }

    pub fn unbind(&mut self, name: Name) {
        self.bindings.get_mut(&name).and_then(Vec::pop);
    }

    /// The variable that `name` means here: the latest one declared, or inside a function one still to come.
    pub fn variable(&mut self, name: Name) -> &'static str {
        let all = self.bindings.get(&name).map_or(&[][..], Vec::as_slice);
        let meant = all.iter().rfind(|binding| binding.declared || binding.depth < self.depth);
        self.values.spell(name, Sense::Variable(meant.map_or(0, |binding| binding.hides)), is_free)
    }
}

fn is_free(text: &str) -> bool {
    !among(text, RESERVED) && !among(text, SPECIAL) && Meaning::of(text).is_none()
}
