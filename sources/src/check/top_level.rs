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
use crate::generated::{CALL, TOP, getter, setter};
use crate::syntax::{Function, Ident};
use crate::typed::{Class, Expr, ExprKind, Statement, Type};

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

    /// The class of the top-level object.
    pub(super) fn top_level(&mut self) -> Option<Class> {
        let shape = self.shapes.get(&TOP_NAME)?.clone();
        self.frames.push(Frame::new(Owner::Top, shape.name));
        let class = shape.class(shape.methods.iter().map(|member| self.member(&shape, member)).collect());
        self.frames.pop();
        Some(class)
    }

    /// Stores the one object that stands for a top-level function as a value, in a field of the same name.
    fn function_object(&mut self, function: &Function) -> Option<Expr> {
        let (Ident { name, span }, top) = (function.name, self.top_type());
        let signature = self.shape(*TOP_NAME).method(name, function.params.len())?.signature.clone();
        let ty = self.function_type(signature.clone());
        let mut shape = Shape::new(self.class_name(&format!("function {name}")));
        shape.fields.push(Field::new(*TOP_NAME, top));
        shape.supertypes.extend(ty.class());
        let mut call = shape.generated_method(&Member::signature(CALL.into(), signature));
        if let ExprKind::Call(receiver, method, ..) = &mut *call.body.kind {
            (*receiver, *method) = (Expr::new(ExprKind::Read(*TOP_NAME), top, Span::NONE), name);
        }
        self.generated.push(shape.class(vec![call]));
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
