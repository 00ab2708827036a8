//! Annotations. A function type, an array type or a type literal becomes a class named as the user spells it.

use kafka_core::{Base, Diagnostic, Name, Span, Ty, grow, limits};
use rustc_hash::FxHashMap;

use super::Checker;
use super::inference::{Key, TOP_TYPE};
use super::members::{Member, Shape};
use crate::generated::CALL;
use crate::outside;
use crate::syntax::{self, Function, Ident, Mark, TypeKind};
use crate::typed::{Signature, Type};

#[derive(Clone, Copy)]
pub(super) enum Named<'a> {
    Class(&'a syntax::Class),
    Alias(&'a syntax::Type),
    Resolving,
    Resolved(Type),
}

#[derive(Default)]
pub(super) struct Types<'a> {
    pub named: FxHashMap<Name, Named<'a>>,
    /// The generated classes, by what tells them apart.
    structural: FxHashMap<Vec<(Name, Signature)>, Name>,
    pub arrays: FxHashMap<(Type, bool), Name>,
    pub cells: FxHashMap<(Name, Type), Name>,
}

impl Types<'_> {
    pub fn is_declared(&self, name: Name) -> bool {
        self.named.contains_key(&name)
    }
}

impl<'a> Checker<'a> {
    /// An annotation's type. A missing one means ★.
    pub(super) fn annotation(&mut self, t: Option<&'a syntax::Type>) -> Type {
        t.map_or(Type::Any, |t| self.ty(t))
    }

    /// `K ⊢ t ✓`.
    pub(super) fn ty(&mut self, t: &'a syntax::Type) -> Type {
        let marks = &self.source.marks;
        let is_optional =
            self.discipline.optional_types && marks.has_concrete && !marks.has(t.span, Mark::Concrete);
        match self.written_type(t) {
            Type::Class(class) if is_optional && !self.is_alias(t) => Type::Like(class),
            Type::Base(base) if is_optional && !self.is_alias(t) && base != Base::Void => {
                Type::Optional(base)
            }
            other if marks.has(t.span, Mark::Concrete) => other.concrete(),
            other => other,
        }
    }

    fn is_alias(&self, t: &syntax::Type) -> bool {
        matches!(*t.kind, TypeKind::Named(name) if !matches!(self.types.named.get(&name), Some(Named::Class(_))))
    }

    fn written_type(&mut self, t: &'a syntax::Type) -> Type {
        match &*t.kind {
            TypeKind::Any if self.is_top(t.span) => Type::Top,
            TypeKind::Any => Type::Any,
            TypeKind::Named(name) if *name == TOP_TYPE => Type::Top,
            TypeKind::Named(name) => self.named(Ident::new(*name, t.span)),
            TypeKind::Like(name) => {
                self.like = Some(self.like.map_or(t.span, |first| first.min(t.span)));
                self.named_class(Ident::new(*name, t.span)).map_or(Type::Any, Type::Like)
            }
            TypeKind::Base(base) => {
                self.extension(t.span, "base types");
                Type::Base(*base)
            }
            TypeKind::Function(params, result) => {
                self.extension(t.span, "function types");
                let params: Vec<Type> = params.iter().map(|param| grow(|| self.ty(param))).collect();
                let result = grow(|| self.ty(result));
                self.function_type(Signature::new(params, result))
            }
            TypeKind::Array(element) => {
                self.extension(t.span, "arrays");
                let element = grow(|| self.ty(element));
                let is_readonly =
                    self.discipline.readonly && self.source.marks.has(t.span, Mark::ReadonlyArray);
                Type::Class(self.array_class(element, is_readonly))
            }
            TypeKind::Object(fields, methods) => grow(|| self.type_literal(fields, methods)),
        }
    }

    /// The class or the alias called `name`.
    pub(super) fn named(&mut self, name: Ident) -> Type {
        let t = self.resolve(name);
        if self.index.is_some() {
            self.note(
                name.span,
                t,
                self.source.type_names().find(|known| *known == name).map(|known| known.span),
            );
        }
        t
    }

    fn resolve(&mut self, name: Ident) -> Type {
        match self.types.named.get(&name.name).copied() {
            Some(Named::Class(_)) => Type::Class(name.name),
            Some(Named::Resolved(t)) => t,
            Some(Named::Alias(definition)) => {
                self.types.named.insert(name.name, Named::Resolving);
                let t = grow(|| self.ty(definition));
                self.types.named.insert(name.name, Named::Resolved(t));
                t
            }
            Some(Named::Resolving) => {
                self.refuse(outside(name.span, "recursive type aliases", "declare an interface or a class"));
                Type::Any
            }
            None => self.unknown("class", name.name, name.span, self.source.type_names().map(|t| t.name)).ty,
        }
    }

    /// The same, where only a class will do.
    pub(super) fn named_class(&mut self, name: Ident) -> Option<Name> {
        let class = self.named(name).class();
        if class.is_none() && self.types.is_declared(name.name) {
            self.error(Diagnostic::new(name.span, format!("{} is not a class", name.name)));
        }
        class
    }

    /// The signature that a function's annotations spell.
    pub(super) fn signature(&mut self, function: &'a Function) -> Signature {
        if let Some(excess) = function.params.get(limits::SOURCE_MEMBERS) {
            let message = format!("this is past the limit of {} parameters", limits::SOURCE_MEMBERS);
            self.refuse(Diagnostic::new(excess.name.span, message));
        }
        for (index, param) in function.params.iter().enumerate().take(limits::SOURCE_MEMBERS) {
            if let Some(first) = function.params[..index].iter().find(|other| other.name == param.name) {
                self.twice("parameter", param.name, first.name.span);
            }
        }
        let params: Vec<Type> = function.params.iter().map(|param| self.parameter(param)).collect();
        Signature::new(params, self.written_or_inferred(function.result.as_ref(), Key::Result(function)))
    }

    fn parameter(&mut self, param: &'a syntax::Param) -> Type {
        let is_top = self.is_top(param.name.span) && self.source.marks.has(param.name.span, Mark::Implicit);
        if param.ty.is_none() && is_top { Type::Top } else { self.annotation(param.ty.as_ref()) }
    }

    /// The class with the one method `call`.
    pub(super) fn function_type(&mut self, signature: Signature) -> Type {
        let spelling = self.spell_function(&signature);
        let mut shape = Shape::new(spelling.into());
        shape.methods.push(Member::signature(CALL.into(), signature));
        self.structural(shape)
    }

    pub(super) fn spell_function(&self, signature: &Signature) -> String {
        let words = self.source.dialect;
        let params: Vec<String> = signature.params().iter().map(|t| t.spell(words)).collect();
        (words.function)(&params, &signature.result().spell(words))
    }

    fn type_literal(&mut self, fields: &'a [syntax::Field], methods: &'a [Function]) -> Type {
        let mut shape = Shape::new(Name::new(""));
        self.add_members(&mut shape, fields, methods);
        let fields = shape.fields.iter().map(|f| format!("{}: {}", f.name, f.ty.spell(self.source.dialect)));
        let methods =
            shape.methods.iter().map(|m| format!("{}: {}", m.name, self.spell_function(&m.signature)));
        let members: Vec<String> = fields.chain(methods).collect();
        shape.name =
            if members.is_empty() { "{}".into() } else { format!("{{ {} }}", members.join("; ")).into() };
        self.add_accessors(&mut shape);
        self.structural(shape)
    }

    /// The one interface that has the methods of `shape`, whose name is only a suggestion.
    fn structural(&mut self, mut shape: Shape<'a>) -> Type {
        let mut key: Vec<_> = shape.methods.iter().map(|m| (m.name, m.signature.clone())).collect();
        let readonly = shape
            .fields
            .iter()
            .filter(|f| self.discipline.readonly && self.source.marks.has(f.span, Mark::Readonly));
        key.extend(readonly.map(|f| (f.name, Signature::new([], Type::Top))));
        if let Some(&name) = self.types.structural.get(&key) {
            return Type::Class(name);
        }
        (shape.name, shape.interface) = (self.class_name(shape.name.as_str()), true);
        self.types.structural.insert(key, shape.name);
        Type::Class(self.generate(shape))
    }

    pub(super) fn twice(&mut self, what: &str, name: Ident, first: Span) {
        let error = Diagnostic::new(name.span, format!("{what} {} is declared twice", name.name));
        self.error(error.label(first, "first declared here"));
    }
}
