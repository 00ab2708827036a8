//! Top-level functions and variables: the methods and the late fields of one object, which the main
//! expression creates and hands to every object that needs it.

use std::rc::Rc;
use std::sync::LazyLock;

use kafka_core::{Diagnostic, Field, Name, Span};

use super::calls::Arg;
use super::frame::{Captured, Frame, Owner};
use super::members::{Member, Shape};
use super::variables::{Home, Slot};
use super::{Checker, Want};
use crate::generated::{CALL, FUNCTION, TOP, getter, setter};
use crate::syntax::{Function, Ident};
use crate::typed::{Expr, ExprKind, Statement, Type};

static TOP_NAME: LazyLock<Name> = LazyLock::new(|| TOP.into());

impl<'a> Checker<'a> {
    pub(super) fn top_type(&self) -> Type {
        Type::Class(*TOP_NAME)
    }

    /// Finds the signatures of the top-level functions, if the program needs the top-level object at all.
    pub(super) fn declare_functions(&mut self) {
        let functions = &self.source.functions;
        if functions.is_empty() && !self.names.bindings.iter().any(|binding| binding.global) {
            return;
        }
        if let Some(class) = self.source.classes.iter().find(|class| class.name.name == TOP) {
            self.refuse(Diagnostic::new(class.name.span, format!("the name `{TOP}` is reserved")));
        }
        let mut first = rustc_hash::FxHashMap::default();
        for function in functions {
            self.extension(function.name.span, "functions");
            if let Some(first) = first.insert(function.name.name, function.name.span) {
                self.twice("function", function.name, first);
            }
            if function.body.is_none() {
                self.error(Diagnostic::new(function.name.span, "this function needs a body"));
            }
        }
        let mut shape = Shape::new(*TOP_NAME);
        self.add_members(&mut shape, &[], functions);
        self.shapes.insert(shape.name, Rc::new(shape));
    }

    /// The main expression, which mentions no `this`.
    pub(super) fn main(&mut self) -> Expr {
        let (source, mut statements) = (self.source, Vec::new());
        self.frames.push(Frame::new(Owner::Main, *TOP_NAME));
        if self.shapes.contains_key(&TOP_NAME) {
            let top = Expr::new(ExprKind::New(*TOP_NAME, Vec::new()), self.top_type(), Span::NONE);
            statements.push(Statement::Declare(*TOP_NAME, top.ty, top));
            self.declare_imports(&mut statements);
        }
        for (index, function) in source.functions.iter().enumerate() {
            if self.names.function_values.contains(&index) {
                statements.extend(self.function_object(function).map(Statement::Effect));
            }
        }
        let main = self.expr(&source.main, Want::Value);
        self.frames.pop();
        main.after(statements, source.main.span)
    }

    /// Stores the one object that stands for a top-level function as a value, in a field of the same name.
    fn function_object(&mut self, function: &'a Function) -> Option<Expr> {
        let (Ident { name, span }, top) = (function.name, self.top_type());
        let functions = self.shape(*TOP_NAME);
        let whole = &functions.method(name, function.params.len())?.signature;
        let (mut variants, mut shape) = (
            self.variants(CALL.into(), function, whole, name),
            Shape::new(self.class_name(&format!("{FUNCTION}{name}"))),
        );
        let own = |it: &Member<'a>| {
            functions
                .methods
                .iter()
                .find(|own| own.given == it.given && own.source().is_some_and(|f| std::ptr::eq(f, function)))
        };
        variants.retain(|it| own(it).is_some());
        shape.methods = variants.iter().map(|it| Member::signature(it.name, it.signature.clone())).collect();
        let ty = self.function_shape(self.spell_function(whole), shape.methods.clone());
        shape.fields.push(Field::new(*TOP_NAME, top));
        shape.supertypes.extend(ty.class());
        let mut calls: Vec<_> = shape.methods.iter().map(|member| shape.generated_method(member)).collect();
        for (call, own) in calls.iter_mut().zip(variants.iter().filter_map(own)) {
            if let ExprKind::Call(receiver, method, ..) = &mut *call.body.kind {
                (*receiver, *method) = (Expr::new(ExprKind::Read(*TOP_NAME), top, Span::NONE), own.name);
            }
        }
        self.generated.push(shape.class(calls));
        self.shapes.insert(shape.name, Rc::new(shape.clone()));
        self.add_global(name, ty);
        let object = ExprKind::New(shape.name, vec![(self.reach(Captured::Top, span), top)]);
        Some(self.write_global(name, ty, Expr::new(object, Type::Class(shape.name), span).seen_as(ty), span))
    }

    /// The type of the top-level function `name` as a value.
    pub(super) fn function_value_type(&self, name: Name) -> Type {
        self.shape(*TOP_NAME).field(name).map_or(Type::Any, |field| field.ty)
    }

    /// Gives a top-level variable its field.
    pub(super) fn place_global(&mut self, index: usize, ty: Type) -> Slot {
        let mut name = self.names.bindings[index].param.name.name;
        if self.shape(*TOP_NAME).field(name).is_some() {
            name = self.temporary(name.as_str());
        }
        self.add_global(name, ty);
        *self.slots[index].insert(Slot { name, ty, home: Home::Global, frame: 0 })
    }

    pub(super) fn add_global(&mut self, name: Name, ty: Type) {
        self.spend(8, Span::NONE);
        self.shapes.entry(*TOP_NAME).and_modify(|shape| Rc::make_mut(shape).add_late_field(name, ty));
    }

    pub(super) fn read_global(&mut self, name: Name, ty: Type, span: Span) -> Expr {
        if self.frame().owner == Owner::Top {
            return Expr::new(ExprKind::Read(name), ty, span);
        }
        let top = self.reach(Captured::Top, span);
        self.call(top, Ident::new(getter(name), span), Vec::new(), span)
    }

    pub(super) fn write_global(&mut self, name: Name, ty: Type, value: Expr, span: Span) -> Expr {
        if self.frame().owner == Owner::Top {
            return Expr::new(ExprKind::Write(name, value), ty, span);
        }
        let top = self.reach(Captured::Top, span);
        self.call(top, Ident::new(setter(name), span), vec![Arg::Done(value)], span)
    }
}
