//! The Python names of variables. A Python function is one scope, so no two of its variables share a name.

use std::collections::BTreeSet;

use kafka_core::{Name, Span, text};
use kafka_sources::syntax::{Expr, ExprKind, Part, Program};
use rustc_hash::{FxHashMap, FxHashSet};

use super::unspellable;
use crate::helpers::{self, HELPERS};
use crate::{Result, words};

/// The names that printed programs and their helpers rely on, besides keywords and [`words::FUNCTIONS`].
const RELIED_ON: &[&str] = &[
    "NotImplementedError",
    "TypeError",
    "ValueError",
    "bool",
    "int",
    "map",
    "self",
    "setattr",
    "super",
    "type",
    "typing",
];
/// The words of `typing` that a class may take but a variable may not.
const TYPING: &[&str] = &["Any", "Callable", "Protocol", "TypeAlias"];

#[derive(Clone, Copy)]
struct Variable {
    spelling: Name,
    /// The index of its frame.
    frame: usize,
    /// How many functions of the source tree are around it.
    functions: usize,
    /// Whether Python shares it between rounds of a loop that would each have their own.
    shared: bool,
    declared: bool,
}

/// A Python function, or the module.
#[derive(Default)]
struct Frame {
    spellings: Vec<Name>,
    globals: BTreeSet<Name>,
    nonlocals: BTreeSet<Name>,
    loops: usize,
}

#[derive(Default)]
pub struct Variables {
    scopes: FxHashMap<Name, Vec<Variable>>,
    /// The spellings in use, each with the last number that was put after it.
    taken: FxHashMap<Name, usize>,
    frame: Frame,
    outer: Vec<Frame>,

    assigned: FxHashSet<Name>,
    /// The spellings of the top-level functions.
    constants: FxHashSet<Name>,
    /// How many functions of the source tree are open.
    pub functions: usize,
}

/// `name` with whatever Python would reject or mangle taken out.
pub fn identifier_like(name: Name) -> String {
    let name = name.as_str();
    if text::is_identifier(name) && !name.starts_with("__") {
        return name.to_owned();
    }
    let words: Vec<&str> =
        name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|w| !w.is_empty()).collect();
    let mut stem = words.join("_");
    stem.truncate(64);
    if stem.starts_with(char::is_alphabetic) { stem } else { format!("x{stem}") }
}

fn is_reserved(name: Name) -> bool {
    [words::KEYWORDS, words::FUNCTIONS, RELIED_ON].iter().any(|words| words.contains(&name.as_str()))
        || HELPERS.iter().any(|helper| name == helper.name())
        || [helpers::LAMBDA, helpers::LOOP, helpers::OBJECT, helpers::STYLE]
            .iter()
            .any(|prefix| helpers::numbered(name, prefix))
}

impl Variables {
    pub fn of(program: &Program) -> Self {
        let mut variables = Self::default();
        program.walk(&mut |part| {
            if let Part::Expr(e) = part
                && let ExprKind::Assign(place, _) = &*e.kind
                && let ExprKind::Var(x) = *place.kind
            {
                variables.assigned.insert(x);
            }
        });
        variables
    }

    /// Whether the program assigns any variable of this name.
    pub fn is_assigned(&self, name: Name) -> bool {
        self.assigned.contains(&name)
    }

    /// A spelling like `name` that is free until the current frame ends.
    fn fresh(&mut self, name: Name, avoid: &[&str]) -> Name {
        let stem = Name::from(identifier_like(name));
        let (mut spelling, mut number) = (stem, self.taken.get(&stem).copied().unwrap_or(0));
        while self.taken.contains_key(&spelling)
            || is_reserved(spelling)
            || avoid.contains(&spelling.as_str())
        {
            number += 1;
            let short: String = stem.as_str().trim_start_matches('_').chars().take(48).collect();
            let short = if text::is_identifier(&short) { short } else { format!("x{short}") };
            spelling = if number == 1 { format!("{short}_") } else { format!("{short}_{number}") }.into();
        }
        self.taken.entry(stem).and_modify(|last| *last = number);
        self.taken.insert(spelling, 0);
        self.frame.spellings.push(spelling);
        spelling
    }

    pub fn type_name(&mut self, name: Name) -> Name {
        self.fresh(name, &[])
    }

    /// A variable of the printer's own, or a parameter that hides nothing.
    pub fn temporary(&mut self, name: Name) -> Name {
        self.fresh(name, TYPING)
    }

    /// The spelling of a name that the program does not define, which Python must not know either.
    pub fn unbound(name: Name) -> Name {
        format!("undefined_{}", identifier_like(name).trim_start_matches("undefined_")).into()
    }

    fn push(&mut self, name: Name, spelling: Name, declared: bool) -> Name {
        let (frame, shared) = (self.outer.len(), self.frame.loops > 0);
        let variable = Variable { spelling, frame, functions: self.functions, shared, declared };
        self.scopes.entry(name).or_default().push(variable);
        spelling
    }

    /// Brings a variable into scope, until [`Self::forget`].
    pub fn bind(&mut self, name: Name) -> Name {
        let spelling = self.temporary(name);
        self.push(name, spelling, true)
    }

    /// Like [`Self::bind`] for a top-level function.
    pub fn bind_function(&mut self, name: Name) -> Name {
        let spelling = self.bind(name);
        self.constants.insert(spelling);
        spelling
    }

    /// Like [`Self::bind`] for a parameter, which can hide its namesake in Python as well.
    pub fn bind_parameter(&mut self, name: Name) -> Name {
        match self.scopes.get(&name).and_then(|all| all.last()) {
            Some(hidden) if hidden.frame < self.outer.len() => self.push(name, hidden.spelling, true),
            _ => self.bind(name),
        }
    }

    /// Brings a variable into scope under a spelling from [`Self::temporary`].
    pub fn bind_as(&mut self, name: Name, spelling: Name) {
        self.push(name, spelling, true);
    }

    pub fn forget(&mut self, name: Name) {
        self.scopes.get_mut(&name).and_then(Vec::pop);
    }

    /// Reserves the variables of a block, which its function values see from the start.
    pub fn open_block(&mut self, statements: &[Expr]) {
        for name in declared(statements) {
            let spelling = self.temporary(name);
            self.push(name, spelling, false);
        }
    }

    pub fn close_block(&mut self, statements: &[Expr]) {
        declared(statements).for_each(|name| self.forget(name));
    }

    /// The spelling of the innermost variable of this name.
    pub fn innermost(&mut self, name: Name) -> Name {
        let innermost = self.scopes.get(&name).and_then(|all| all.last());
        innermost.map(|variable| variable.spelling).unwrap_or_else(|| self.temporary(name))
    }

    /// Notes that the declaration of the innermost variable of this name has run.
    pub fn declare(&mut self, name: Name) {
        self.scopes.get_mut(&name).and_then(|all| all.last_mut()).into_iter().for_each(|x| x.declared = true);
    }

    /// The spelling of a mention.
    pub fn mention(&mut self, name: Name, assigns: bool, span: Span) -> Result<Name> {
        let mut all = self.scopes.get(&name).into_iter().flatten().rev();
        let found = all.find(|x| x.declared || x.functions < self.functions);
        if assigns && found.is_none_or(|x| x.frame == 0 && self.constants.contains(&x.spelling)) {
            return Err(unspellable(span, &format!("an assignment to `{name}`, which is not a variable")));
        }
        let Some(&variable) = found else {
            return Ok(Self::unbound(name));
        };
        if variable.shared && variable.functions < self.functions {
            let what =
                "a function value that captures a variable of a loop with `break`, `continue` or `return`";
            return Err(unspellable(span, what).note("in Python all rounds of a loop share their variables"));
        }
        if assigns && variable.frame < self.outer.len() {
            let names = if variable.frame == 0 { &mut self.frame.globals } else { &mut self.frame.nonlocals };
            names.insert(variable.spelling);
        }
        Ok(variable.spelling)
    }

    pub fn open_loop(&mut self) {
        self.frame.loops += 1;
    }

    pub fn close_loop(&mut self) {
        self.frame.loops -= 1;
    }

    /// How many Python functions are open.
    pub fn frames(&self) -> usize {
        self.outer.len()
    }

    pub fn open_frame(&mut self) {
        self.outer.push(std::mem::take(&mut self.frame));
    }

    /// Ends a Python function, and gives its `global` and `nonlocal` lines, which may be empty.
    pub fn close_frame(&mut self) -> [String; 2] {
        let frame = std::mem::replace(&mut self.frame, self.outer.pop().unwrap_or_default());
        for spelling in &frame.spellings {
            self.taken.remove(spelling);
        }
        [("global", frame.globals), ("nonlocal", frame.nonlocals)].map(|(keyword, names)| {
            let names: Vec<&str> = names.into_iter().map(Name::as_str).collect();
            if names.is_empty() { String::new() } else { format!("{keyword} {}", names.join(", ")) }
        })
    }
}

fn declared(statements: &[Expr]) -> impl Iterator<Item = Name> {
    statements
        .iter()
        .filter_map(|e| if let ExprKind::Declare(x, _) = &*e.kind { Some(x.name.name) } else { None })
}
