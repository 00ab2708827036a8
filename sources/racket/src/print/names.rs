//! Spellings for names. Racket has one namespace for forms, classes, variables and the members of the
//! current class, so a name changes where it would hide another.

use kafka_core::Name;
use kafka_sources::syntax::{ExprKind, Field, Function, Part, Program};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::lower::{builtin_type, operator};
use crate::{DIALECT, reader};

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

struct Binding {
    spelling: Name,
    /// How many functions enclose it.
    depth: usize,
    is_declared: bool,
}

#[derive(Default)]
pub struct Names {
    /// The names of classes and members, which a variable must not hide or be hidden by.
    shared: FxHashSet<Name>,
    /// Every name in the program, and every one made since.
    taken: FxHashSet<Name>,
    spellings: FxHashMap<(Space, Name), Name>,
    counts: FxHashMap<String, usize>,
    bindings: FxHashMap<Name, Vec<Binding>>,
    /// How many functions enclose the current place.
    pub depth: usize,
}

/// A name as a symbol, between bars if it needs them.
pub fn symbol(name: Name) -> String {
    if reader::is_plain(name) {
        name.to_string()
    } else {
        format!("|{}|", name.as_str().replace('|', r"|\||"))
    }
}

impl Names {
    pub fn new(program: &Program) -> Self {
        let mut names = Self::default();
        for class in &program.classes {
            names.shared.insert(class.name.name);
            names.declare_members(&class.fields, &class.methods);
        }
        program.walk(&mut |part| {
            let Part::Expr(e) = part else { return };
            match &*e.kind {
                ExprKind::Object(fields, methods) => names.declare_members(fields, methods),
                ExprKind::Var(name) => names.taken.extend([*name]),
                ExprKind::Declare(x, _) | ExprKind::ForEach(x, ..) => names.taken.extend([x.name.name]),
                ExprKind::Call(_, name, _) | ExprKind::Field(_, name) => names.taken.extend([name.name]),
                _ => {}
            }
        });
        let top_level =
            program.aliases.iter().map(|a| a.name).chain(program.functions.iter().map(|f| f.name));
        names.taken.extend(top_level.map(|name| name.name).chain(names.shared.iter().copied()));
        // Arrays get Racket's word for `push`, and whatever had that word gets the other.
        let (theirs, ours) = (Name::new(program.dialect.push), Name::new(DIALECT.push));
        names.spellings.extend([((Space::Member, theirs), ours), ((Space::Member, ours), theirs)]);
        if names.shared.contains(&theirs) || names.shared.contains(&ours) {
            names.shared.extend([theirs, ours]);
        }
        names
    }

    fn declare_members(&mut self, fields: &[Field], methods: &[Function]) {
        self.shared.extend(fields.iter().map(|field| field.name.name));
        self.shared.extend(methods.iter().map(|method| method.name.name));
    }

    pub fn fresh(&mut self, like: &str) -> Name {
        let stem: String =
            like.trim_start_matches("kafka:").chars().filter(|c| !c.is_control()).take(50).collect();
        let count = self.counts.entry(stem.clone()).or_default();
        loop {
            *count += 1;
            let name = Name::from(format!("{stem}-{count}"));
            if self.taken.insert(name) {
                return name;
            }
        }
    }

    fn spell(&mut self, space: Space, name: Name) -> Name {
        if let Some(&known) = self.spellings.get(&(space, name)) {
            return known;
        }
        let text = name.as_str();
        let is_reserved = RESERVED.split_whitespace().any(|word| word == text)
            || operator(text).is_some()
            || text.starts_with("kafka:")
            || text.contains(char::is_control)
            || space == Space::Variable && self.shared.contains(&name);
        let spelling = if is_reserved { self.fresh(text) } else { name };
        self.spellings.insert((space, name), spelling);
        spelling
    }

    pub fn member(&mut self, name: Name) -> Name {
        self.spell(Space::Member, name)
    }

    pub fn class(&mut self, name: Name) -> Name {
        self.spell(Space::Type, name)
    }

    /// The spelling of an interface or an alias, which must not hide a built-in type.
    pub fn type_name(&mut self, name: Name) -> Name {
        if builtin_type(name.as_str()).is_some() && !self.spellings.contains_key(&(Space::Type, name)) {
            let spelling = self.fresh(name.as_str());
            self.spellings.insert((Space::Type, name), spelling);
        }
        self.class(name)
    }

    /// A spelling for a new variable that hides no other.
    pub fn unhiding(&mut self, name: Name) -> Name {
        match self.bindings.get(&name) {
            Some(outer) if !outer.is_empty() => self.fresh(name.as_str()),
            _ => self.spell(Space::Variable, name),
        }
    }

    pub fn bind_as(&mut self, name: Name, spelling: Name, is_declared: bool) -> Name {
        self.bindings.entry(name).or_default().push(Binding { spelling, depth: self.depth, is_declared });
        spelling
    }

    /// Binds a parameter, which hides from the start whatever has its name.
    pub fn bind(&mut self, name: Name) -> Name {
        let spelling = self.spell(Space::Variable, name);
        self.bind_as(name, spelling, true)
    }

    /// Passes the declaration of a variable that its block has bound ahead.
    pub fn declare(&mut self, name: Name, spelling: Name) {
        let all = self.bindings.get_mut(&name).into_iter().flatten();
        all.rev().filter(|binding| binding.spelling == spelling).take(1).for_each(|it| it.is_declared = true);
    }

    pub fn unbind(&mut self, name: Name) {
        self.bindings.get_mut(&name).and_then(Vec::pop);
    }

    /// The variable that `name` means: the latest one declared, or in a function one that is still to come.
    pub fn variable(&mut self, name: Name) -> Name {
        let mut all = self.bindings.get(&name).into_iter().flatten();
        let meant = all.rfind(|binding| binding.is_declared || binding.depth < self.depth);
        meant.map(|binding| binding.spelling).unwrap_or_else(|| self.spell(Space::Variable, name))
    }
}
