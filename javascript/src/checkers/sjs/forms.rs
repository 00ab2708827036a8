//! The groups of constraints that several rules emit.

use kafka_core::{Name, Span};

use super::Solver;
use super::constraints::Constraint::{self, Attach, Below, Flow, Has, Marked, Needs, Shaped};
use super::constraints::{Criterion, Head, Link, Mark, Need, Object, Row, Shape, Site, X};
use crate::checkers::inference::Move;

/// The variable of an expression, and its place.
pub(super) type Operand = (X, Span);

/// A type without parts.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Base {
    Int,
    Float,
    String,
    Boolean,
    Void,
}

impl Base {
    pub fn head(self) -> Head {
        match self {
            Self::Int | Self::Float => Head::Number,
            Self::String => Head::String,
            Self::Boolean => Head::Boolean,
            Self::Void => Head::Void,
        }
    }
}

impl Solver<'_, '_> {
    pub(super) fn shaped(&mut self, rule: &'static str, shape: impl Into<Shape>, site: Site) -> X {
        self.emit(rule, site.span, Shaped(shape.into(), site));
        site.x
    }

    /// Makes the variable of `site` one of the type `base`.
    pub(super) fn based(&mut self, rule: &'static str, base: Base, site: Site) -> X {
        self.shaped(rule, base.head(), site);
        match base {
            Base::Int => self.emit(rule, site.span, Constraint::Criterion(site.x, Criterion::IsInt)),
            Base::Float => self.emit(rule, site.span, Marked(site.x, Mark::Float, site)),
            _ => {}
        }
        site.x
    }

    /// A value of the type `base`.
    pub(super) fn value(&mut self, rule: &'static str, base: Base, span: Span) -> X {
        let x = self.fresh(span);
        self.based(rule, base, Site::made(x, span))
    }

    pub(super) fn flows(&mut self, rule: &'static str, (x, span): Operand, y: X, how: Move) {
        self.emit(rule, span, Flow(x, y, how));
    }

    /// `X ≤ base`.
    pub(super) fn expect(&mut self, rule: &'static str, operand: Operand, base: Base) {
        let wanted = self.fresh(operand.1);
        self.based(rule, base, Site::used(wanted, operand.1));
        self.flows(rule, operand, wanted, Move::Silent);
    }

    /// `Y : number`, with each of the `operands` below it.
    pub(super) fn arithmetic(&mut self, (y, span): Operand, operands: &[Operand]) {
        self.shaped("C-Op", Head::Number, Site { uses: true, ..Site::made(y, span) });
        operands.iter().for_each(|&operand| self.flows("C-Op", operand, y, Move::Silent));
    }

    /// The variable of the elements of the array or the map at `site`.
    pub(super) fn container(&mut self, rule: &'static str, head: Head, site: Site) -> X {
        let element = self.fresh(site.span);
        self.shaped(rule, Shape::new(head, [element]), site);
        element
    }

    pub(super) fn field(&mut self, span: Span) -> X {
        let field = self.fresh(span);
        self.nodes[field.0].is_field = true;
        field
    }

    /// `Xˢ <: ⟨name: field⟩`, for the variable of `site`.
    pub(super) fn require(&mut self, rule: &'static str, site: Site, row: Row, name: Name, field: X) {
        let need = Need { name, field, site: site.of(name), is_write: row == Row::W, call: None, heir: None };
        self.emit(rule, site.span, Needs(site.x, row, need));
    }

    /// C-Attr, for the `field` that is the value of the read at `span`.
    pub(super) fn read(&mut self, object: X, name: Name, (field, span): Operand) {
        self.shaped("C-Attr", Head::Object, Site::used(object, span).of(name));
        self.require("C-Attr", Site::used(object, span), Row::R, name, field);
        self.emit("C-Attr", span, Constraint::Criterion(field, Criterion::NotMethod));
    }

    /// C-AttrUpd, for the place at `span`.
    pub(super) fn write(&mut self, (object, span): Operand, name: Name, value: Operand) {
        let (field, site) = (self.field(span), Site::used(object, span).of(name));
        self.shaped("C-AttrUpd", Head::Object, site);
        self.require("C-AttrUpd", site, Row::W, name, field);
        self.store("C-AttrUpd", site, field, value);
    }

    pub(super) fn store(&mut self, rule: &'static str, base: Site, field: X, value: Operand) {
        self.flows(rule, value, field, base.name.map_or(Move::Silent, Move::Stored));
        self.emit(rule, base.span, Attach(base, field, value.0));
    }

    /// Gives `callee` a shape with a parameter above each of the `args`, and then the other `parts`.
    pub(super) fn apply(
        &mut self,
        rule: &'static str,
        head: Head,
        callee: Site,
        args: &[Operand],
        parts: &[X],
    ) {
        let params: Vec<X> = args.iter().map(|arg| self.fresh(arg.1)).collect();
        self.shaped(rule, Shape::new(head, params.iter().chain(parts).copied()), callee);
        args.iter().zip(params).for_each(|(&arg, param)| self.flows(rule, arg, param, Move::Passed));
    }

    /// C-MethApp, for the callee at `span`.
    pub(super) fn send(&mut self, (object, span): Operand, name: Name, args: &[Operand], result: X) {
        let (field, site) = (self.field(span), Site::used(object, span).of(name));
        self.shaped("C-MethApp", Head::Object, site);
        self.require("C-MethApp", site, Row::R, name, field);
        self.apply("C-MethApp", Head::Code, Site::used(field, span), args, &[result]);
        self.emit("C-MethApp", span, Marked(object, Mark::Concrete, site));
    }

    /// C-ObjEmp.
    pub(super) fn empty(&mut self, (x, span): Operand) -> X {
        self.prototypal("C-ObjEmp", Object { x, span, fields: Default::default(), parent: None });
        x
    }

    fn prototypal(&mut self, rule: &'static str, object: Object) {
        let site = Site::made(object.x, object.span);
        self.shaped(rule, Head::Object, site);
        self.emit(rule, site.span, Marked(site.x, Mark::Proto, site));
        self.emit(rule, site.span, Has(self.objects.len()));
        self.objects.push(object);
    }

    /// `object(X, ā: F̄, P)`, where `P` is a new empty object unless a `parent` is given. The result is `F̄`.
    pub(super) fn object(&mut self, (x, span): Operand, names: &[Name], parent: Option<Operand>) -> Vec<X> {
        const RULE: &str = "C-ObjLit";
        let (p, at) = parent.unwrap_or_else(|| {
            let empty = self.fresh(span);
            (self.empty((empty, span)), span)
        });
        let link = Link::Parent(self.objects.len());
        self.prototypal(RULE, Object { x, span, fields: names.iter().copied().collect(), parent: Some(p) });
        self.shaped(RULE, Head::Object, Site::used(p, at));
        self.emit(RULE, at, Marked(p, Mark::Proto, Site::used(p, at)));
        self.emit(RULE, span, Below((p, Row::R), (x, Row::R), link));
        [Row::R, Row::Mr, Row::Mw]
            .into_iter()
            .for_each(|row| self.emit(RULE, span, Below((x, row), (p, row), Link::Plain)));
        let own = |&name| {
            let field = self.field(span);
            self.require(RULE, Site::made(x, span), Row::W, name, field);
            field
        };
        names.iter().map(own).collect()
    }
}
