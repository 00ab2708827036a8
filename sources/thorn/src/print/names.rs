//! Spellings for names. A variable changes its name only where a member would hide it.

use kafka_core::{Base, Name, text};
use kafka_sources::syntax::{ExprKind, Field, Function, Part, Program};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::DIALECT;
use crate::lexer;
use crate::lower::TYPE_NAMES;

#[derive(Default)]
pub struct Names {
    types: FxHashSet<Name>,
    members: FxHashSet<Name>,
    variables: FxHashSet<Name>,
    assigned: FxHashSet<Name>,
    renamed: FxHashMap<Name, Name>,
    /// The program's word for an array's `push`.
    push: &'static str,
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
        let mut names = Self { push: program.dialect.push, ..Self::default() };
        names.types.extend(program.aliases.iter().map(|alias| alias.name.name));
        let mut declared: Vec<Name> = program.functions.iter().map(|function| function.name.name).collect();
        program.functions.iter().for_each(|function| names.parameters(function));
        for class in &program.classes {
            names.types.insert(class.name.name);
            names.shape(&class.fields, &class.methods);
            class.constructor.iter().for_each(|constructor| names.parameters(constructor));
        }
        let mut has_objects = false;
        program.walk(&mut |part| match part {
            Part::Expr(e) => match &*e.kind {
                ExprKind::Declare(x, _) | ExprKind::ForEach(x, ..) => declared.push(x.name.name),
                ExprKind::Function(function) => names.parameters(function),
                ExprKind::Var(name) => names.variables.extend([*name]),
                ExprKind::Assign(place, _) | ExprKind::Update(place, ..) => {
                    names.assigned.extend(if let ExprKind::Var(name) = *place.kind {
                        Some(name)
                    } else {
                        None
                    });
                }
                ExprKind::Object(fields, methods) => {
                    names.shape(fields, methods);
                    has_objects = true;
                }
                _ => {}
            },
            Part::Type(_) => {}
        });
        names.variables.extend(&declared);
        // A parameter hides its own class's members, but an object's members hide the parameters around it.
        declared.extend(names.variables.iter().filter(|_| has_objects));
        declared.retain(|name| names.members.contains(name));
        declared.sort_unstable();
        declared.dedup();
        for name in declared {
            let spelling = names.unused(&format!("{}_", name.as_str().chars().take(50).collect::<String>()));
            names.variables.insert(spelling);
            names.renamed.insert(name, spelling);
        }
        names
    }

    fn parameters(&mut self, function: &Function) {
        self.variables.extend(function.params.iter().map(|param| param.name.name));
    }

    fn shape(&mut self, fields: &[Field], methods: &[Function]) {
        for name in fields.iter().map(|field| field.name).chain(methods.iter().map(|method| method.name)) {
            self.members.insert(self.respelled(name.name));
        }
        methods.iter().for_each(|method| self.parameters(method));
    }

    fn is_taken(&self, name: Name) -> bool {
        [&self.types, &self.members, &self.variables].iter().any(|names| names.contains(&name))
    }

    fn unused(&self, stem: &str) -> Name {
        let numbered = (2..).map(|n| format!("{stem}{n}").into());
        [stem.into()].into_iter().chain(numbered).find(|&name| !self.is_taken(name)).unwrap_or(stem.into())
    }

    /// Arrays get Thorn's word for `push`, and whatever had that word gets the other.
    fn respelled(&self, member: Name) -> Name {
        match member.as_str() {
            word if word == self.push => DIALECT.push.into(),
            word if word == DIALECT.push => self.push.into(),
            _ => member,
        }
    }

    pub fn member(&self, name: Name) -> String {
        spell(self.respelled(name))
    }

    pub fn variable(&self, name: Name) -> String {
        spell(self.renamed.get(&name).copied().unwrap_or(name))
    }

    pub fn is_assigned(&self, name: Name) -> bool {
        self.assigned.contains(&name)
    }

    /// What makes an object of a class: its name, after `new` if that could mean something else.
    pub fn maker(&self, class: Name) -> String {
        let is_clear =
            self.types.contains(&class) && !self.members.contains(&class) && !self.variables.contains(&class);
        format!("{}{}", if is_clear { "" } else { "new " }, spell(class))
    }

    /// A built-in function, after `kafka.` if the program hides it.
    pub fn builtin(&self, name: &str) -> String {
        format!("{}{name}", if self.is_taken(name.into()) { "kafka." } else { "" })
    }

    /// The function that shows values in the program's `index`th foreign style.
    pub fn style(&self, index: usize) -> Name {
        self.unused(&format!("show{}", "_".repeat(index)))
    }

    /// A word for a base type that the program has not taken for a type of its own.
    pub fn base(&self, base: Base) -> Option<&'static str> {
        let words = TYPE_NAMES.iter().filter(|(_, known)| *known == base);
        words.map(|(word, _)| *word).find(|&word| !self.types.contains(&word.into()))
    }
}
