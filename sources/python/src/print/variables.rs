//! The Python names of variables. A Python function is one scope, so no two of its variables share a name.

use std::collections::BTreeSet;

use kafka_core::text::{self, Namer};
use kafka_core::{Name, Span};
use kafka_sources::front::Scopes;
use kafka_sources::front::build::declarations;
use kafka_sources::syntax::Expr;
use rustc_hash::FxHashSet;

use super::unspellable;
use crate::Result;
use crate::helpers::{self, HELPERS};

/// The names that printed programs and their helpers rely on, besides keywords and [`crate::helpers::FUNCTIONS`].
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
pub struct Variable {
    spelling: Name,
    /// The index of its frame.
    frame: usize,

    /// Whether Python shares it between rounds of a loop that would each have their own.
    shared: bool,
}

/// A Python function, or the module.
#[derive(Default)]
struct Frame {
    spellings: Vec<Name>,
    globals: BTreeSet<Name>,
    nonlocals: BTreeSet<Name>,
    loops: usize,
}

pub struct Variables {
    pub scopes: Scopes<Variable>,
    namer: Namer,
    frame: Frame,
    outer: Vec<Frame>,

    /// The spellings of the top-level functions.
    constants: FxHashSet<Name>,
}

/// `name` with whatever Python would reject or mangle taken out.
pub fn identifier_like(name: Name) -> String {
    let name = name.as_str();
    if text::is_identifier(name) && !name.starts_with("__") {
        return name.to_owned();
    }
    text::prefix(&text::ascii_stem(name), 64).to_owned()
}

fn is_reserved(name: Name) -> bool {
    [crate::read::token::KEYWORDS, crate::helpers::FUNCTIONS, RELIED_ON]
        .iter()
        .any(|words| words.contains(&name.as_str()))
        || HELPERS.iter().any(|helper| name == helper.name())
        || [helpers::LAMBDA, helpers::LOOP, helpers::OBJECT, helpers::STYLE]
            .iter()
            .any(|prefix| helpers::numbered(name, prefix))
}

impl Variables {
    pub fn new() -> Self {
        let namer = Namer::new(|stem, n| {
            let short = text::prefix(stem.trim_start_matches('_'), 48);
            let start = if text::is_identifier(short) { "" } else { "x" };
            if n == 1 { format!("{start}{short}_") } else { format!("{start}{short}_{n}") }
        });
        Self {
            scopes: Scopes::default(),
            namer,
            frame: Frame::default(),
            outer: Vec::new(),
            constants: FxHashSet::default(),
        }
    }

    fn variable(&self, spelling: Name) -> Variable {
        Variable { spelling, frame: self.outer.len(), shared: self.frame.loops > 0 }
    }

    /// A spelling like `name` that is free until the current frame ends.
    fn fresh(&mut self, name: Name, avoid: &[&str]) -> Name {
        let allowed = |name: Name| !is_reserved(name) && !avoid.contains(&name.as_str());
        let spelling = self.namer.fresh_if(&identifier_like(name), allowed);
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

    /// Brings a variable into scope.
    pub fn bind(&mut self, name: Name) -> Name {
        let spelling = self.temporary(name);
        self.bind_as(name, spelling);
        spelling
    }

    /// Like [`Self::bind`] for a top-level function.
    pub fn bind_function(&mut self, name: Name) -> Name {
        let spelling = self.bind(name);
        self.constants.insert(spelling);
        spelling
    }

    /// Like [`Self::bind`] for a parameter, which can hide its namesake in Python as well.
    pub fn bind_parameter(&mut self, name: Name) -> Name {
        let hidden =
            self.scopes.all(name).last().map(|hidden| hidden.value).filter(|x| x.frame < self.outer.len());
        let spelling = hidden.map_or_else(|| self.temporary(name), |hidden| hidden.spelling);
        self.bind_as(name, spelling);
        spelling
    }

    /// Brings a variable into scope under a spelling from [`Self::temporary`].
    pub fn bind_as(&mut self, name: Name, spelling: Name) {
        self.scopes.bind(name, self.variable(spelling));
    }

    /// Reserves the variables of a block, which its function values see from the start, and gives the mark of their scope.
    pub fn open_block(&mut self, statements: &[Expr]) -> usize {
        let mark = self.scopes.mark();
        let spelled: Vec<_> =
            declarations(statements).map(|(x, _)| (x.name.name, self.temporary(x.name.name))).collect();
        spelled
            .into_iter()
            .rev()
            .for_each(|(name, spelling)| self.scopes.announce(name, self.variable(spelling)));
        mark
    }

    /// The spelling of the variable whose declaration comes next.
    pub fn upcoming(&self) -> Name {
        self.scopes.upcoming().expect("a declaration is printed as a part of its block").spelling
    }

    /// The spelling of a mention.
    pub fn mention(&mut self, name: Name, assigns: bool, span: Span) -> Result<Name> {
        let found = self.scopes.find(name).map(|x| (x.value, x.depth < self.scopes.depth));
        if assigns && found.is_none_or(|(x, _)| x.frame == 0 && self.constants.contains(&x.spelling)) {
            return Err(unspellable(span, &format!("an assignment to `{name}`, which is not a variable")));
        }
        let Some((variable, captured)) = found else {
            return Ok(Self::unbound(name));
        };
        if variable.shared && captured {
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

    /// Ends a Python function, and gives its `global` and `nonlocal` lines.
    pub fn close_frame(&mut self) -> Vec<String> {
        let frame = std::mem::replace(&mut self.frame, self.outer.pop().unwrap_or_default());
        frame.spellings.iter().for_each(|&spelling| self.namer.release(spelling));
        let lines = [("global", frame.globals), ("nonlocal", frame.nonlocals)]
            .into_iter()
            .filter(|(_, names)| !names.is_empty());
        lines
            .map(|(word, names)| {
                format!("{word} {}", names.into_iter().map(Name::as_str).collect::<Vec<_>>().join(", "))
            })
            .collect()
    }
}
