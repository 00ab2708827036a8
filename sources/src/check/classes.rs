//! The user's classes. Inheritance copies members down, and each copy is checked in the class that gets it.

use std::rc::Rc;

use kafka_core::{Diagnostic, Field, Name, Span, grow};
use rustc_hash::FxHashSet;

use super::Checker;
use super::frame::{Frame, Owner, Private};
use super::members::{Body, Construction, Member, Shape};
use super::types::Named;
use super::verdict::Why;
use crate::generated::TOP;
use crate::syntax::{self, Ident};
use crate::typed::{Class, Method, Type};

impl<'a> Checker<'a> {
    /// Finds every class's members. Class names are distinct.
    pub(super) fn declare_classes(&mut self) {
        let source = self.source;
        let classes = source.classes.iter().map(|class| (class.name, Named::Class(class)));
        let named = classes.chain(source.aliases.iter().map(|alias| (alias.name, Named::Alias(&alias.ty))));
        for (name, meaning) in named.clone() {
            if !self.types.is_declared(name.name) {
                self.types.named.insert(name.name, meaning);
            } else if self.errors.len() < super::verdict::MOST_ERRORS {
                let first = named.clone().find(|(first, _)| *first == name);
                self.twice("class", name, first.map_or(Span::NONE, |(first, _)| first.span));
            }
        }
        for alias in &source.aliases {
            self.named(alias.name);
        }
        let mut open = FxHashSet::default();
        for class in &source.classes {
            let shape = self.declare_class(class.name, &mut open);
            self.declared
                .extend(shape.filter(|shape| shape.source.is_some_and(|own| std::ptr::eq(own, class))));
        }
    }

    /// The members of the class `name`, after those of its supertypes. `open` has the classes that wait for it.
    fn declare_class(&mut self, name: Ident, open: &mut FxHashSet<Name>) -> Option<Rc<Shape<'a>>> {
        let class = self.named_class(name)?;
        let (None, Some(&Named::Class(source))) = (self.shapes.get(&class), self.types.named.get(&class))
        else {
            return self.shapes.get(&class).cloned();
        };
        if !open.insert(class) {
            self.error(Diagnostic::new(name.span, format!("{class} is declared to be its own supertype")));
            return None;
        }
        let mut shape = Shape { interface: source.interface, source: Some(source), ..Shape::new(class) };
        for (index, &name) in source.extends.iter().chain(&source.implements).enumerate() {
            let Some(supertype) = grow(|| self.declare_class(name, open)) else { continue };
            let is_parent = index == 0 && source.extends.is_some();
            if !(is_parent && self.source.dialect.inherits_in_paper) {
                self.extension(name.span, "declared supertypes");
            }
            let why = if is_parent { Why::Extends } else { Why::Implements };
            self.require(Type::Class(class), Type::Class(supertype.name), name.span, why);
            shape.supertypes.push(supertype.name);
            shape.parent = shape.parent.or(is_parent.then_some(supertype.name));
            if is_parent || source.interface {
                self.inherit(&mut shape, &supertype, name);
            }
        }
        self.add_members(&mut shape, &source.fields, &source.methods);
        self.add_accessors(&mut shape);
        self.plan_construction(&mut shape, source);
        let shape = Rc::new(shape);
        self.shapes.insert(class, shape.clone());
        Some(shape)
    }

    fn inherit(&mut self, shape: &mut Shape<'a>, from: &Shape<'a>, name: Ident) {
        if from.elements.is_some() {
            return self.refuse(crate::outside(
                name.span,
                "subclasses of arrays",
                "keep the array in a field",
            ));
        }
        if !self.spend(from.fields.len() + from.methods.len(), name.span) {
            return;
        }
        let fields =
            from.fields.iter().filter(|field| field.name != TOP && shape.field(field.name).is_none());
        let fields: Vec<Field<Type>> = fields.copied().collect();
        shape.fields.extend(fields);
        if shape.methods.is_empty() {
            shape.methods.clone_from(&from.methods);
        } else {
            from.methods.iter().for_each(|member| shape.put(member.clone()));
        }
    }

    /// `K ⊢ k ✓`: checks every body of a class, and those of the private methods that they call for.
    pub(super) fn class(&mut self, shape: &Shape<'a>) -> Class {
        self.frames.push(Frame::new(Owner::Class, shape.name));
        if let Construction::General(_) = shape.construction {
            self.frame().private.push(Private::Constructor(shape.name));
        }
        let mut class = shape.class(shape.methods.iter().map(|member| self.member(shape, member)).collect());
        while let Some(&private) = self.frame().private.get(class.private.len()) {
            let mut method = match private {
                Private::Constructor(owner) => self.constructor(shape, &self.shape(owner)),
                Private::Super(owner, name, arity) => {
                    let owner = self.shape(owner);
                    let member =
                        owner.method(name, arity).expect("a call through super has found the method");
                    self.member(shape, member)
                }
            };
            method.name = private.name();
            class.private.push(method);
        }
        self.frames.pop();
        class
    }

    /// One method of the class in the current frame.
    pub(super) fn member(&mut self, shape: &Shape<'a>, member: &Member<'a>) -> Method {
        match member.body {
            Body::Source(function @ syntax::Function { body: Some(_), .. }, owner) => {
                self.frame().code_of = owner;
                self.method(member.name, function, &member.signature)
            }
            _ => shape.generated_method(member),
        }
    }
}
