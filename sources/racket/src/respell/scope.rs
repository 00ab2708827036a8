//! What a name means at a place, and which name it gets in the source tree.

use std::rc::Rc;
use std::sync::Arc;

use kafka_core::text::{Namer, prefix};
use kafka_core::{Name, Span, Style};
use kafka_sources::front::Scopes;
use kafka_sources::front::build::{declare, var};
use kafka_sources::syntax::{Expr, ExprKind, Ident, Type};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Respeller;
use super::shape::{Shape, Stated};
use super::structs::{Role, Struct};
use crate::Result;
use crate::tree::Datum;

/// What a module binds a name to.
#[derive(Clone)]
pub enum Global<'a> {
    /// A variable, and whether its type is ★.
    Variable(Name, bool),
    /// A function, and its arity if it is untyped.
    Function(Name, Option<usize>),
    /// A function that gets the arguments after this many as a list.
    Variadic(Name, usize),
    /// A class, with the type that `require/typed` stated for it.
    Class(Rc<Shape<'a>>, Option<Rc<Stated>>),
    Struct(Rc<Struct>, Role),
    /// A function from `kafka:define-show`.
    Show(Arc<Style>),
}

/// What a name means inside a function or a class.
#[derive(Clone)]
pub enum Local {
    Variable(Name),
    /// A member of the class at this place.
    Member(Span),
    /// A name bound by `let/ec`, which leaves the function or the loop at this place.
    Escape(Escape, Span),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Escape {
    Return,
    Break,
    Continue,
}

/// The local names in scope.
#[derive(Default)]
pub struct Scope {
    /// The meaning of each name, and whether it is known to be an integer.
    locals: Scopes<(Local, bool)>,
    /// When each name was last bound or used, by a clock that ticks each time.
    touched: FxHashMap<Name, usize>,
    clock: usize,
    /// The innermost function.
    pub function: Option<Span>,
    /// The innermost loop inside that function.
    pub looping: Option<Span>,
    /// The accumulator of a `for/fold` and its variable, until the first sequences, which do not see it, are passed.
    pub accumulator: Option<(Name, Name)>,
}

impl Scope {
    pub fn get(&self, name: Name) -> Option<&Local> {
        Some(&self.locals.find(name)?.value.0)
    }

    pub fn is_integer(&self, name: Name) -> Option<bool> {
        Some(self.locals.find(name)?.value.1)
    }

    /// Records whether the innermost `name` is known to be an integer.
    pub fn set_integer(&mut self, name: Name, is_integer: bool) {
        self.locals.innermost(name).into_iter().for_each(|local| local.value.1 = is_integer);
    }

    pub fn push(&mut self, name: Name, local: Local) {
        self.locals.bind(name, (local, false));
    }

    pub fn touch(&mut self, name: Name) {
        self.clock += 1;
        self.touched.insert(name, self.clock);
    }

    pub fn now(&self) -> usize {
        self.clock
    }
}

/// Facts about the names of a whole file.
pub struct Names {
    namer: Namer,
    /// The fields that are named through an object other than `this`.
    pub reached: FxHashSet<Name>,
    /// The variables and fields that are assigned.
    pub assigned: FxHashSet<Name>,
    /// The tree's top-level names, each with the module that defines it.
    pub claimed: FxHashMap<Name, usize>,
    /// Top-level names that some module imports under another, and that a local must therefore not hide.
    pub renamed: FxHashSet<Name>,
    /// The top-level variables that are known to be integers.
    pub integers: FxHashSet<Name>,
    /// The variables that some definition binds to a vector literal, by their names in the tree.
    pub literals: FxHashSet<Name>,
    /// The fields of the classes seen so far.
    pub fields: FxHashSet<Name>,
}

impl Names {
    pub fn survey<'d>(forms: impl Iterator<Item = &'d Datum>) -> Self {
        let (mut written, [mut reached, mut assigned]) = (Vec::new(), <[FxHashSet<Name>; 2]>::default());
        let mut visit = |datum: &Datum| {
            written.extend(datum.ident().map(|ident| ident.name));
            let Some((head, [target, rest @ ..])) = datum.form() else { return };
            let head = head.trim_start_matches("#%");
            let target = target.ident().map(|ident| ident.name);
            if matches!(head, "get-field" | "set-field!") && !rest.first().is_some_and(|o| o.is("this")) {
                reached.extend(target);
            }
            if matches!(head, "set!" | "set-field!") {
                assigned.extend(target);
            }
        };
        forms.for_each(|form| form.walk(&mut visit));
        let namer = Namer::new(|stem, n| format!("{stem}.{}", n + 1)).avoiding(written);
        let (claimed, renamed, integers, literals, fields) = Default::default();
        Self { namer, reached, assigned, claimed, renamed, integers, literals, fields }
    }

    /// A name like `base` that the file does not use.
    pub fn fresh(&mut self, base: &str) -> Name {
        self.namer.fresh(prefix(base, 50))
    }
}

impl<'a> Respeller<'a> {
    /// Runs `f`, and forgets the locals that it binds.
    pub(super) fn scoped<T>(&mut self, f: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let scope = &self.scope;
        let (mark, function, looping) = (scope.locals.mark(), scope.function, scope.looping);
        let result = f(self);
        self.scope.locals.leave(mark);
        (self.scope.function, self.scope.looping) = (function, looping);
        result
    }

    /// Binds a variable for a block that began at the time `since`. The tree's block would capture the uses
    /// of its name since then, as in `(let ([x (+ x 1)]) ..)`, so such a variable gets another name.
    pub(super) fn bind(&mut self, ident: Ident, since: usize) -> Ident {
        let captures = self.scope.touched.get(&ident.name).is_some_and(|&time| time > since)
            || self.names.renamed.contains(&ident.name);
        let name = if captures { self.names.fresh(ident.name.as_str()) } else { ident.name };
        self.scope.touch(ident.name);
        self.scope.push(ident.name, Local::Variable(name));
        Ident::new(name, ident.span)
    }

    /// Declares a new variable with the value of `e`, in `block`.
    pub(super) fn hold(&mut self, role: &str, ty: Option<Type>, e: Expr, block: &mut Vec<Expr>) -> Expr {
        if ty.is_none() && matches!(*e.kind, ExprKind::Literal(_)) {
            return e;
        }
        let name = Ident::new(self.names.fresh(role), e.span);
        block.push(declare(name, ty, e));
        var(name)
    }

    /// The tree's name for a top-level definition of the current module.
    pub(super) fn claim(&mut self, ident: Ident) -> Ident {
        let mut name = ident.name;
        if self.names.claimed.contains_key(&name) {
            let module = self.modules[self.module].name;
            name = self.names.fresh(&if self.wide.is_some() {
                format!("{name} of {module}")
            } else {
                format!("{module}.{name}")
            });
        }
        self.names.claimed.insert(name, self.module);
        Ident::new(name, ident.span)
    }

    pub(super) fn global(&self, name: Name) -> Option<&Global<'a>> {
        self.visible().find_map(|module| module.bindings.values.get(&name))
    }

    pub(super) fn is_bound(&self, name: Name) -> bool {
        self.scope.get(name).is_some() || self.global(name).is_some()
    }

    /// `datum` as a use of one of Racket's own forms, unless the program has given the name another meaning.
    pub(super) fn builtin(&self, datum: &'a Datum) -> Option<(&'static str, &'a [Datum])> {
        datum
            .form()
            .filter(|(head, _)| !self.is_bound((*head).into()))
            .map(|(head, args)| (head.trim_start_matches("#%"), args))
    }
}
