//! The user's classes. Inheritance copies members down, and each copy is checked in the class that gets it.

use std::rc::Rc;

use kafka_core::{Diagnostic, Field, Name, Span, grow};
use rustc_hash::FxHashSet;

use super::Checker;
use super::frame::{Frame, Owner, Private};
use super::generics::Argument;
use super::members::{Body, Construction, Member, Shape};
use super::parameters::Given;
use super::types::Named;
use super::verdict::Why;
use crate::generated::TOP;
use crate::syntax::{self, Ident, TypeKind};
use crate::typed::{Class, Method, Type};

impl<'a> Checker<'a> {
    /// Finds every class's members. Class names are distinct.
    pub(super) fn declare_classes(&mut self) {
        let source = self.source;
        let classes = source.classes.iter().map(|class| (class.name, Named::Class(class)));
        let named = classes.chain(source.aliases.iter().map(|alias| (alias.name, Named::Alias(alias))));
        for (name, meaning) in named.clone() {
            if !self.types.is_declared(name.name) {
                self.types.named.insert(name.name, meaning);
            } else if self.errors.len() < super::verdict::MOST_ERRORS {
                let first = named.clone().find(|(first, _)| *first == name);
                self.twice("class", name, first.map_or(Span::NONE, |(first, _)| first.span));
            }
        }
        self.types.reading += 1;
        for alias in &source.aliases {
            self.named(alias.name);
        }
        let mut open = FxHashSet::default();
        for class in source.classes.iter().filter(|class| class.generics.is_empty()) {
            let shape = self
                .named_class(class.name)
                .and_then(|name| self.declare_class(name, class.name.span, &mut open));
            let shape = shape.filter(|shape| shape.source.is_some_and(|own| std::ptr::eq(own, class)));
            self.declared.extend(shape);
        }
        self.types.reading -= 1;
        self.settle();
    }

    /// The class that `name` stands for after `new` or `extends`, at these type `arguments` if it is generic.
    pub(super) fn class_at(&mut self, name: Ident, arguments: &[Argument]) -> Option<Name> {
        match self.lookup(name.name, self.scope.is_library) {
            Some((Named::Class(class), is_library)) if is_library || !class.generics.is_empty() => {
                self.instance(class, is_library, arguments, name.span)
            }
            _ => self.named_class(name),
        }
    }

    /// The members of `class`, after those of its supertypes. `open` has the classes that wait for it.
    pub(super) fn declare_class(
        &mut self,
        class: Name,
        span: Span,
        open: &mut FxHashSet<Name>,
    ) -> Option<Rc<Shape<'a>>> {
        let (source, scope) =
            match (self.shapes.get(&class), self.types.sources.get(&class), self.types.named.get(&class)) {
                (None, Some(instance), _) => instance.clone(),
                (None, _, Some(&Named::Class(source))) => (source, Rc::default()),
                (shape, ..) => return shape.cloned(),
            };
        if !open.insert(class) {
            self.error(Diagnostic::new(span, format!("{class} is declared to be its own supertype")));
            return None;
        }
        let shape = Rc::new(self.in_scope(&scope, |this| this.members_of(class, source, open)));
        self.shapes.insert(class, shape.clone());
        self.declared.extend(self.types.sources.contains_key(&class).then(|| shape.clone()));
        Some(shape)
    }

    fn members_of(
        &mut self,
        class: Name,
        source: &'a syntax::Class,
        open: &mut FxHashSet<Name>,
    ) -> Shape<'a> {
        let mut shape = Shape {
            scope: self.scope.clone(),
            interface: source.interface,
            source: Some(source),
            ..Shape::new(class)
        };
        for (index, &name) in source.extends.iter().chain(&source.implements).enumerate() {
            let applied = source.applied.iter().find_map(|t| match &*t.kind {
                TypeKind::Applied(own, types) if *own == name.name => Some(&types[..]),
                _ => None,
            });
            let arguments = self.type_arguments(applied.unwrap_or_default());
            let supertype = self
                .class_at(name, &arguments)
                .and_then(|it| grow(|| self.declare_class(it, name.span, open)));
            let Some(supertype) = supertype else { continue };
            let is_parent = index == 0 && source.extends.is_some();
            if !(is_parent && self.source.dialect.inherits_in_paper) {
                self.extension(name.span, "declared supertypes");
            }
            let why = if is_parent { Why::Extends } else { Why::Implements };
            if !arguments.contains(&None) {
                self.require(Type::Class(class), Type::Class(supertype.name), name.span, why);
            }
            shape.supertypes.push(supertype.name);
            shape.parent = shape.parent.or(is_parent.then_some(supertype.name));
            if is_parent || source.interface {
                self.inherit(&mut shape, &supertype, name);
            }
        }
        self.add_members(&mut shape, &source.fields, &source.methods);
        self.add_accessors(&mut shape);
        self.plan_construction(&mut shape, source);
        shape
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

    /// The user's classes, the instances of the generic ones, and the top-level object. Checking one may ask for more
    /// classes, methods and fallbacks, so this goes round until none does.
    pub(super) fn bodies(&mut self) -> Vec<Class> {
        let (mut done, mut top, mut unused) =
            (Vec::<(Class, Vec<Private>)>::new(), None, self.source.classes.iter());
        let mut functions = self.source.functions.iter();
        let start = |name: Name| (Class::new(name, Vec::new(), Vec::new()), Vec::new());
        self.narrowing.facts = Default::default();
        while self.refusal.is_none() {
            let mut is_growing = false;
            for at in 0.. {
                let Some(name) = self.declared.get(at).map(|shape| shape.name) else { break };
                done.extend((at == done.len()).then(|| start(name)));
                is_growing |= self.class(Owner::Class, &mut done[at]);
            }
            if self.shapes.contains_key(&TOP.into()) {
                is_growing |= self.class(Owner::Top, top.get_or_insert_with(|| start(TOP.into())));
            }
            let (before, classes) = (self.types.overridden.len(), self.declared.len());
            self.specialise_overrides();
            if is_growing
                || self.add_fallbacks()
                || before < self.types.overridden.len()
                || done.len() < classes
            {
                continue;
            }
            // What is generic and unused is still checked once.
            let is_used =
                |class: &syntax::Class| self.types.instances.keys().any(|it| std::ptr::eq(it.0, class));
            if let Some(class) = unused.find(|class| !class.generics.is_empty() && !is_used(class)) {
                let arguments = self.abstract_arguments(&class.generics);
                self.instance(class, false, &arguments, class.name.span);
            } else if let Some(f) = functions.find(|f| {
                !f.generics.is_empty() && self.types.overridden.iter().all(|it| it.1 != f.name.name)
            }) {
                let (arguments, top) = (self.abstract_arguments(&f.generics), self.shape(TOP.into()));
                top.method(f.name.name, f.params.len())
                    .map(|member| self.specialise(top.name, member, &arguments, f.name.span));
            } else {
                break;
            }
        }
        done.into_iter().chain(top).map(|it| it.0).collect()
    }

    /// `K ⊢ k ✓`: checks the bodies that a class still lacks, and those of the `private` methods that they call for.
    /// Says whether there were any.
    fn class(&mut self, owner: Owner, (class, private): &mut (Class, Vec<Private>)) -> bool {
        let (shape, before) = (&self.shape(class.name), class.methods.len() + class.private.len());
        self.frames.push(Frame { private: std::mem::take(private), ..Frame::new(owner, shape.name) });
        if let Construction::General(_) = shape.construction {
            let given = [Given::default()]
                .into_iter()
                .chain(self.constructions.iter().filter(|it| it.0 == shape.name).map(|it| it.1.clone()));
            given
                .collect::<Vec<_>>()
                .into_iter()
                .for_each(|given| self.need(Private::Constructor(shape.name, given)));
        }
        let new: Vec<Method> =
            shape.methods[class.methods.len()..].iter().map(|member| self.member(shape, member)).collect();
        let mut whole = shape.class(std::mem::take(&mut class.methods).into_iter().chain(new).collect());
        whole.private = std::mem::take(&mut class.private);
        *class = whole;
        while let Some(private) = self.frame().private.get(class.private.len()).cloned() {
            let mut method = match private.clone() {
                Private::Constructor(owner, given) => {
                    let owner = self.shape(owner);
                    self.in_scope(&owner.scope, |this| this.constructor(shape, &owner, &given))
                }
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
        *private = self.frames.pop().map(|frame| frame.private).unwrap_or_default();
        class.methods.len() + class.private.len() > before
    }

    /// One method of the class in the current frame.
    pub(super) fn member(&mut self, shape: &Shape<'a>, member: &Member<'a>) -> Method {
        match member.body {
            Body::Source(function @ syntax::Function { body: Some(_), .. }, owner) => {
                self.frame().code_of = owner;
                let scope = member.scope.with(if member.is_generic { &function.generics } else { &[] }, &[]);
                let is_open = self.inference.hinted.get(&std::ptr::from_ref(function)) == Some(&true);
                self.in_scope(&scope, |this| this.method(member, function, is_open))
            }
            _ => shape.generated_method(member),
        }
    }
}
