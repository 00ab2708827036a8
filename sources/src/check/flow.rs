//! Definite assignment: under a strict discipline, a variable is read only once it has a value, and a constructor
//! gives one to every field. A type that admits void is exempt.

use std::rc::Rc;

use kafka_core::{Diagnostic, Literal, Name, Span, grow};
use rustc_hash::FxHashSet;

use super::Checker;
use super::members::Shape;
use super::names::Meaning;
use crate::syntax::{Class, Expr, ExprKind, Function, Ident, Mark, Part};
use crate::typed::Type;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Variable(usize),
    Field(Name),
}

/// The places that may have no value, or `None` in code that cannot be reached.
type Unset = Option<FxHashSet<Place>>;

fn merge(into: &mut Unset, other: Unset) {
    other.into_iter().for_each(|other| into.get_or_insert_default().extend(other));
}

struct Flow<'c, 'a> {
    checker: &'c Checker<'a>,
    unset: Unset,
    /// What is unset at the `return`s of the function, and at the `break`s of the loop.
    returns: Unset,
    breaks: Unset,
    errors: Vec<Diagnostic>,
}

impl Checker<'_> {
    pub(super) fn definite_assignment(&mut self) {
        if self.discipline.strict {
            let mut flow =
                Flow { checker: self, unset: None, returns: None, breaks: None, errors: Vec::new() };
            self.source.classes.iter().for_each(|class| flow.class(class));
            self.source.functions.iter().for_each(|function| flow.function(function));
            flow.code(&self.source.main, FxHashSet::default());
            self.errors.extend(flow.errors);
        }
    }
}

impl Flow<'_, '_> {
    fn needs_value(&self, name: Span, t: Type) -> bool {
        t != Type::Any
            && !t.alternatives().contains(&Type::VOID)
            && !self.checker.source.marks.has(name, Mark::Definite)
    }

    fn class(&mut self, class: &Class) {
        class
            .fields
            .iter()
            .flat_map(|field| &field.init)
            .for_each(|e| drop(self.code(e, FxHashSet::default())));
        class.methods.iter().for_each(|method| self.function(method));
        let Some(body) = class.constructor.as_ref().and_then(|constructor| constructor.body.as_ref()) else {
            return;
        };
        let is_own = |shape: &&Rc<Shape<'_>>| shape.source.is_some_and(|it| std::ptr::eq(it, class));
        let Some(shape) = (if class.generics.is_empty() {
            self.checker.shapes.get(&class.name.name)
        } else {
            self.checker.declared.iter().find(is_own)
        })
        .cloned() else {
            return;
        };
        let is_wanting =
            |name: &Ident| shape.field(name.name).is_some_and(|field| self.needs_value(name.span, field.ty));
        let fields = class.fields.iter().filter(|field| field.init.is_none()).map(|field| field.name);
        let fields: Vec<Ident> = fields.filter(is_wanting).collect();
        let left = self.code(body, fields.iter().map(|f| Place::Field(f.name)).collect()).unwrap_or_default();
        let wrong = fields.iter().filter(|f| left.contains(&Place::Field(f.name)));
        self.errors.extend(wrong.map(|f| {
            Diagnostic::new(f.span, format!("the constructor may leave {} without a value", f.name))
        }));
    }

    fn function(&mut self, function: &Function) {
        function.body.iter().for_each(|body| drop(self.code(body, FxHashSet::default())));
    }

    /// What is unset at the end of a `body`.
    fn code(&mut self, body: &Expr, unset: FxHashSet<Place>) -> Unset {
        let outer = (self.unset.replace(unset), self.returns.take());
        self.expr(body);
        let mut left = std::mem::replace(&mut self.unset, outer.0);
        merge(&mut left, std::mem::replace(&mut self.returns, outer.1));
        left
    }

    fn place(&self, e: &Expr) -> Option<(Place, Name)> {
        match (&*e.kind, self.checker.names.meaning(e)) {
            (ExprKind::Var(x), Some(Meaning::Variable(index))) => Some((Place::Variable(index), *x)),
            (ExprKind::Field(object, f), _) if *object.kind == ExprKind::This => {
                Some((Place::Field(f.name), f.name))
            }
            _ => None,
        }
    }

    /// Follows `e`, which may not run, and gives what is unset after it.
    fn aside(&mut self, e: &Expr) -> Unset {
        let before = self.unset.clone();
        self.expr(e);
        std::mem::replace(&mut self.unset, before)
    }

    fn expr(&mut self, e: &Expr) {
        grow(|| match &*e.kind {
            _ if let Some((place, name)) = self.place(e) => {
                if self.unset.as_mut().is_some_and(|unset| unset.remove(&place)) {
                    self.errors.push(Diagnostic::new(
                        e.span,
                        format!("{name} may be used before it is given a value"),
                    ));
                }
            }
            ExprKind::Declare(param, None) => {
                let index = self.checker.names.binding(param);
                if self.checker.slots[index].is_some_and(|slot| self.needs_value(param.name.span, slot.ty)) {
                    self.unset.iter_mut().for_each(|unset| _ = unset.insert(Place::Variable(index)));
                }
            }
            ExprKind::Assign(place, value) if let Some((place, _)) = self.place(place) => {
                self.expr(value);
                self.unset.iter_mut().for_each(|unset| _ = unset.remove(&place));
            }
            ExprKind::If(test, yes, no) => {
                self.expr(test);
                let yes = self.aside(yes);
                no.iter().for_each(|no| self.expr(no));
                merge(&mut self.unset, yes);
            }
            ExprKind::And(a, b) | ExprKind::Or(a, b) => {
                self.expr(a);
                self.aside(b);
            }
            ExprKind::While { test, body, .. } | ExprKind::ForEach(_, test, body) => {
                self.expr(test);
                let outer = self.breaks.take();
                self.aside(body);
                self.unset.take_if(|_| *test.kind == ExprKind::Literal(Literal::Bool(true)));
                merge(&mut self.unset, std::mem::replace(&mut self.breaks, outer));
            }
            ExprKind::Return(value) => {
                self.expr(value);
                merge(&mut self.returns, self.unset.take());
            }
            ExprKind::Throw(value) => {
                self.expr(value);
                self.unset = None;
            }
            ExprKind::Try(body, _, handler) => {
                let body = self.aside(body);
                self.expr(handler);
                merge(&mut self.unset, body);
            }
            ExprKind::Break => merge(&mut self.breaks, self.unset.take()),
            ExprKind::Continue => self.unset = None,
            ExprKind::Function(function) => self.function(function),
            ExprKind::Object(fields, methods) => {
                fields.iter().flat_map(|field| &field.init).for_each(|init| self.expr(init));
                methods.iter().for_each(|method| self.function(method));
            }
            _ => e.parts(&mut |part| {
                if let Part::Expr(part) = part {
                    self.expr(part);
                }
            }),
        });
    }
}
