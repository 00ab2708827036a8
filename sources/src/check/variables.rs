//! Variables. One that a closure shares with its surroundings, or that starts unset, lives in a cell: an
//! object with one late field.

use kafka_core::{Diagnostic, Field, Name, Span};

use super::calls::Arg;
use super::frame::Captured;
use super::inference::Key;
use super::members::{Member, Shape};
use super::names::{Binding, Meaning};
use super::verdict::Why;
use super::{Checker, Want};
use crate::generated::{CELL, getter, setter};
use crate::syntax::{self, ExprKind as Source, Ident, Param};
use crate::typed::{Expr, ExprKind, Statement, Type};

/// Where a variable lives, and under what name.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub name: Name,
    pub ty: Type,
    pub home: Home,
    /// The index of the frame that declares it.
    pub frame: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Home {
    Parameter,
    Local,
    /// In a local that holds a cell of this class.
    Cell(Name),
    /// In a field of the top-level object.
    Global,
}

impl Slot {
    /// The parameter or the local that holds the variable or its cell.
    pub fn holder(&self, span: Span) -> Expr {
        match self.home {
            Home::Parameter => Expr::new(ExprKind::Var(self.name), self.ty, span),
            Home::Cell(class) => Expr::new(ExprKind::Local(self.name), Type::Class(class), span),
            Home::Local | Home::Global => Expr::new(ExprKind::Local(self.name), self.ty, span),
        }
    }
}

impl<'a> Checker<'a> {
    /// `x : t` if Γ has `x: t`.
    pub(super) fn variable(&mut self, e: &syntax::Expr, x: Name) -> Expr {
        let (index, slot) = match self.names.meaning(e) {
            Some(Meaning::Variable(index)) => (index, self.slot(index)),
            Some(Meaning::Function(index)) => {
                let function = self.read_global(x, self.function_value_type(x), e.span);
                return self.imported(function, self.source.functions[index].name.span);
            }
            None => return self.unknown_variable(x, e.span),
        };
        let value = match slot.home {
            Home::Global => self.read_global(slot.name, slot.ty, e.span),
            Home::Parameter | Home::Local => self.reach(Captured::Variable(index), e.span),
            Home::Cell(_) => {
                let cell = self.reach(Captured::Variable(index), e.span);
                self.call(cell, Ident::new(getter(x), e.span), Vec::new(), e.span)
            }
        };
        self.imported(value, self.names.bindings[index].param.name.span)
    }

    /// `x = e : t` if Γ has `x: t`, and e is convertible to t.
    pub(super) fn assign_variable(
        &mut self,
        place: &syntax::Expr,
        x: Name,
        value: Arg<'a>,
        span: Span,
    ) -> Expr {
        match self.names.meaning(place) {
            Some(Meaning::Variable(index)) => {
                let t = self.slot(index).ty;
                self.note_expression(place, t);
                let Binding { param, init, .. } = self.names.bindings[index];
                let is_empty = matches!(value, Arg::Source(e) if self.starts_empty(index, Some(e)));
                let value = self.argument(value, t, why(param));
                let is_open = param.ty.is_none()
                    && (init.is_none() || self.inference.empty.contains(&index))
                    && !self.names.bindings[index].is_given;
                let is_hoisted = self.discipline.infers_variables
                    && self.source.marks.has(param.name.span, syntax::Mark::Hoisted);
                if is_open && !is_empty && (self.discipline.infers_from_uses || is_hoisted) {
                    self.infer_place(Key::Variable(param), value.ty, span);
                }
                self.store(index, value, span)
            }
            Some(Meaning::Function(_)) => {
                let error = Diagnostic::new(place.span, format!("{x} is a function, and cannot be assigned"));
                self.error(error.help("declare a variable that holds a function value"))
            }
            None => self.unknown_variable(x, place.span),
        }
    }

    fn store(&mut self, index: usize, value: Expr, span: Span) -> Expr {
        let (slot, x) = (self.slot(index), self.names.bindings[index].param.name.name);
        match slot.home {
            Home::Global => self.write_global(slot.name, slot.ty, value, span),
            Home::Parameter | Home::Local => Expr::new(ExprKind::Assign(slot.name, value), slot.ty, span),
            Home::Cell(_) => {
                let cell = self.reach(Captured::Variable(index), span);
                self.call(cell, Ident::new(setter(x), span), vec![Arg::Done(value)], span)
            }
        }
    }

    fn unknown_variable(&mut self, x: Name, span: Span) -> Expr {
        if !self.definitions(x.as_str()).is_empty() {
            self.refuse(crate::outside(
                span,
                "the library's functions as values",
                "wrap the call in a function of your own",
            ));
        } else if self.types.is_declared(x) {
            return self
                .error(Diagnostic::new(span, format!("{x} is a class, not a value")).help("instantiate it"));
        }
        let variables = self.names.bindings.iter().take(1000).map(|binding| binding.param.name.name);
        let known: Vec<Name> =
            variables.chain(self.source.functions.iter().take(1000).map(|f| f.name.name)).collect();

        self.unknown("variable", x, span, known.iter().map(|name| name.as_str()))
    }

    /// Where a variable lives. Only a top-level one can be mentioned before that is decided.
    pub(super) fn slot(&mut self, index: usize) -> Slot {
        self.slots[index].unwrap_or_else(|| {
            let t = self.declared_type(index);
            self.place_global(index, t)
        })
    }

    /// A variable's type, as far as that is known without checking its initialiser.
    fn declared_type(&mut self, index: usize) -> Type {
        let binding = &self.names.bindings[index];
        match (&binding.param.ty, binding.init.filter(|_| !binding.assigned).map(|init| &*init.kind)) {
            (Some(t), _) => self.ty(t),
            (None, Some(Source::Function(function))) => {
                let signature = self.signature(function);
                self.function_type(signature)
            }
            (None, _) => self.written_or_inferred(None, Key::Variable(binding.param)),
        }
    }

    /// At the start of a block: the cell for a variable that a function mentions before its declaration.
    pub(super) fn hoist(&mut self, param: &Param, statements: &mut Vec<Statement>) {
        let index = self.names.binding(param);
        if self.names.bindings[index].early && !self.names.bindings[index].global {
            let t = self.declared_type(index);
            self.open_cell(index, t, statements);
        }
    }

    /// `var x: t = e`. Without t, a variable that is never assigned has the type of e.
    pub(super) fn declare(
        &mut self,
        param: &'a Param,
        init: Option<&'a syntax::Expr>,
        statements: &mut Vec<Statement>,
    ) {
        let index = self.names.binding(param);
        self.extension(param.name.span, "local variables");
        let is_empty = self.starts_empty(index, init);
        let binding = &self.names.bindings[index];
        let placed = if binding.global { self.slots[index].is_some() } else { binding.early };
        let is_stated = param.ty.is_some() || init.is_none() || is_empty;
        let (infers, assigned) = (self.discipline.infers_variables && !is_stated, binding.assigned);
        let known = match (placed, is_stated || (assigned && !infers)) {
            (true, _) => Some(self.slot(index).ty),
            (false, true) => Some(self.written_or_inferred(param.ty.as_ref(), Key::Variable(param))),
            (false, false) => None,
        };
        let want = known.filter(|_| !infers).map_or(Want::Value, |t| Want::Type(t, why(param)));
        let value = match init.map(|init| (init, &*init.kind)) {
            Some((init, Source::Function(f))) => {
                Some(self.function_value(f, Some(param.name.name), want, init.span))
            }
            Some((init, _)) => Some(self.value(init, want)),
            None => known
                .is_some_and(|t| {
                    t == Type::Any || (t != Type::VOID && t.alternatives().contains(&Type::VOID))
                })
                .then(|| Expr::void(param.name.span)),
        };
        let own = value.as_ref().map(|value| value.ty).filter(|&t| !(assigned && t == Type::VOID));
        if infers && placed {
            self.infer(Key::Variable(param), own.unwrap_or(Type::Any), param.name.span);
        }

        let t = known
            .or(own.map(|t| if assigned && !self.scope.is_library { self.widen(t) } else { t }))
            .unwrap_or(Type::Any);
        let first = value.as_ref().map_or(t, |value| value.ty);
        self.bind(param, t, value, statements);
        self.note_value((index, Vec::new()), t, if matches!(t, Type::Union(_)) { first } else { t });
    }

    /// Declares a variable of type `t`, with a first value unless it is to start unset.
    pub(super) fn bind(
        &mut self,
        param: &Param,
        mut t: Type,
        value: Option<Expr>,
        statements: &mut Vec<Statement>,
    ) {
        let index = self.names.binding(param);
        let binding = &self.names.bindings[index];
        if binding.global {
            t = self.slots[index].unwrap_or_else(|| self.place_global(index, t)).ty;
        } else if !binding.early && (value.is_none() || (binding.captured && binding.assigned)) {
            self.open_cell(index, t, statements);
        } else if !binding.early {
            self.slots[index] =
                Some(Slot { name: param.name.name, ty: t, home: Home::Local, frame: self.frames.len() - 1 });
        }
        self.note(param.name.span, t, Some(param.name.span));
        let Some(value) = value else { return };
        let (value, span) = (self.converted(value, t, why(param)), param.name.span);
        statements.push(match self.slot(index).home {
            Home::Local => Statement::Declare(param.name.name, t, value),
            _ => Statement::Effect(self.store(index, value, span)),
        });
        if self.slot(index).home == Home::Global && !self.modules.is_empty() {
            let value =
                self.read_global(self.slots[index].map_or(param.name.name, |slot| slot.name), t, span);
            self.export(span, &value, statements);
        }
    }

    /// Declares a parameter that arrives at type `t`. One that is assigned, or that is ★ to the body although
    /// the signature says more, moves to a local.
    pub(super) fn bind_parameter(
        &mut self,
        param: &Param,
        t: Type,
        is_typed: bool,
        statements: &mut Vec<Statement>,
    ) {
        let index = self.names.binding(param);
        let slot = Slot { name: param.name.name, ty: t, home: Home::Parameter, frame: self.frames.len() - 1 };
        let inside = if param.ty.is_some() || is_typed { t } else { Type::Any };
        self.slots[index] = Some(slot);
        self.note(param.name.span, inside, Some(param.name.span));
        let checked = self.inherited_parameter(slot.holder(param.name.span));
        if self.names.bindings[index].assigned || inside != t || checked.is_some() {
            self.bind(param, inside, checked.or(Some(slot.holder(param.name.span))), statements);
        }
    }

    fn open_cell(&mut self, index: usize, t: Type, statements: &mut Vec<Statement>) {
        let Ident { name: x, span } = self.names.bindings[index].param.name;
        let class = self.types.cells.get(&(x, t)).copied().unwrap_or_else(|| {
            let mut shape = Shape::new(self.class_name(&format!("{CELL}{x}")));
            shape.add_late_field(x, t);
            self.generate(shape)
        });
        self.types.cells.insert((x, t), class);
        let name = self.temporary(x.as_str());
        self.slots[index] = Some(Slot { name, ty: t, home: Home::Cell(class), frame: self.frames.len() - 1 });
        let cell = Expr::new(ExprKind::New(class, Vec::new()), Type::Class(class), span);
        statements.push(Statement::Declare(name, cell.ty, cell));
    }

    /// An expression for the value of `e` that can be repeated, by way of a new local if need be.
    pub(super) fn share(&mut self, e: Expr, role: &str, statements: &mut Vec<Statement>) -> Expr {
        if matches!(*e.kind, ExprKind::Var(_) | ExprKind::This | ExprKind::Literal(_)) {
            return e;
        }
        let name = self.temporary(role);
        let local = Expr::new(ExprKind::Local(name), e.ty, e.span);
        statements.push(Statement::Declare(name, e.ty, e));
        local
    }
}

impl Shape<'_> {
    /// Adds `late f: t` and its accessors.
    pub fn add_late_field(&mut self, f: Name, t: Type) {
        let mut field = Field::new(f, t);
        field.late = true;
        self.fields.push(field);
        self.methods.extend(Member::accessors(f, t));
    }
}

fn why(param: &Param) -> Why {
    Why::Variable(param.name.name, param.ty.as_ref().map_or(Span::NONE, |t| t.span))
}
