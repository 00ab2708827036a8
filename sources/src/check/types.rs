//! Annotations. A function type, an array type or a type literal becomes a class named as the user spells it.

use std::rc::Rc;

use kafka_core::{Base, Diagnostic, Literal, Name, Span, Ty, grow, limits};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Checker;
use super::generics::{Argument, Scope};
use super::inference::{Key, TOP_TYPE};
use super::members::{Body, Member, Shape};
use crate::generated::CALL;
use crate::outside;
use crate::syntax::{self, Function, Ident, Mark, TypeKind};
use crate::typed::{Signature, Type};

#[derive(Clone, Copy)]
pub(super) enum Named<'a> {
    Class(&'a syntax::Class),
    Alias(&'a syntax::Alias),
}

/// A class that has a name, and whose members are still to be found.
pub(super) enum Pending<'a> {
    /// An instance of a generic class.
    Class(Name),
    /// A type inside a recursive alias.
    Knot(Name, &'a syntax::Type, Rc<Scope>),
}

#[derive(Default)]
pub(super) struct Types<'a> {
    pub named: FxHashMap<Name, Named<'a>>,
    /// The aliases that have been resolved, and those that are being.
    aliases: FxHashMap<(*const syntax::Alias, Vec<Argument>), Type>,
    pub open: Vec<Name>,
    /// The generated classes, by what tells them apart.
    structural: FxHashMap<Vec<(Name, Signature)>, Name>,
    pub arrays: FxHashMap<(Type, bool), Name>,
    pub rows: FxHashMap<Vec<Type>, Name>,
    pub cells: FxHashMap<(Name, Type), Name>,
    pub knots: FxHashMap<Name, &'a syntax::Type>,
    pub literals: FxHashMap<Type, Literal>,
    /// The instances of generic classes, and what each is an instance of.
    pub instances: FxHashMap<(*const syntax::Class, Vec<Argument>), Name>,
    pub sources: FxHashMap<Name, (&'a syntax::Class, Rc<Scope>)>,
    /// The names of the instances of generic methods; and each with its class, its method and its arity.
    pub methods: FxHashMap<(Name, Vec<Argument>), Name>,
    pub overridden: Vec<(Name, Name, usize, Vec<Argument>)>,
    pub specialised: usize,
    depths: FxHashMap<Name, usize>,
    pub pending: Vec<Pending<'a>>,
    /// How many declarations and annotations are being read. The pending classes wait for them.
    pub reading: usize,
}

impl Types<'_> {
    pub fn is_declared(&self, name: Name) -> bool {
        self.named.contains_key(&name)
    }

    /// How deeply the generated classes in `t` nest.
    pub fn depth_of(&self, t: Type) -> usize {
        t.alternatives().iter().filter_map(|t| self.depths.get(&t.class()?).copied()).max().unwrap_or(0)
    }

    pub fn nest(&mut self, class: Name, parts: impl IntoIterator<Item = Type>) {
        let depth = parts.into_iter().map(|t| self.depth_of(t)).max().unwrap_or(0);
        self.depths.insert(class, depth + 1);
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
        self.types.reading += 1;
        let written = grow(|| self.written_type(t));
        self.types.reading -= 1;
        self.settle();
        match written {
            _ if self.scope.is_library => written,
            Type::Base(Base::Int) if self.has_doubles => Type::number(),
            Type::Class(class) if is_optional && !self.is_alias(t) => Type::Like(class),
            Type::Base(base) if is_optional && !self.is_alias(t) && base != Base::Void => {
                Type::Optional(base)
            }
            other if marks.has(t.span, Mark::Concrete) => other.concrete(),
            other => other,
        }
    }

    /// Finds the members of the pending classes, unless they have to wait.
    pub(super) fn settle(&mut self) {
        while self.types.reading == 0
            && let Some(pending) = self.types.pending.pop()
        {
            self.types.reading += 1;
            match pending {
                Pending::Class(name) => drop(self.declare_class(name, Span::NONE, &mut Default::default())),
                Pending::Knot(name, t, scope) => self.tie(name, t, &scope),
            }
            self.types.reading -= 1;
        }
    }

    /// Makes the class `name` a copy of the one that `t` is.
    fn tie(&mut self, name: Name, t: &'a syntax::Type, scope: &Rc<Scope>) {
        let class = self.in_scope(scope, |this| this.written_type(t)).class();
        let shape = class.and_then(|class| self.declare_class(class, t.span, &mut Default::default()));
        let shape = shape.map_or_else(|| Shape::new(name), |shape| Shape::clone(&shape));
        self.generate(Shape {
            name,
            interface: shape.elements.is_none(),
            supertypes: class.into_iter().collect(),
            ..shape
        });
    }

    /// Whether `t` mentions an alias that is being resolved.
    fn is_recursive(&self, t: &syntax::Type, seen: &mut FxHashSet<Name>) -> bool {
        let mut found = false;
        syntax::Part::Type(t).walk(&mut |part| {
            if let syntax::Part::Type(t) = part
                && let TypeKind::Named(name) | TypeKind::Applied(name, _) = *t.kind
                && let Some((Named::Alias(alias), _)) =
                    self.lookup(name, self.scope.is_library).filter(|_| !found && seen.insert(name))
                && !self.types.aliases.contains_key(&(std::ptr::from_ref(alias), Vec::new()))
            {
                found = self.types.open.contains(&name) || grow(|| self.is_recursive(&alias.ty, seen));
            }
        });
        found
    }

    /// What `name` is declared as, and whether that is in the library.
    pub(super) fn lookup(&self, name: Name, in_library: bool) -> Option<(Named<'a>, bool)> {
        let own = self.types.named.get(&name).filter(|_| !in_library).map(|&named| (named, false));
        own.or_else(|| {
            let table = self.habits.library?;
            table
                .class(name)
                .map(Named::Class)
                .or_else(|| table.alias(name).map(Named::Alias))
                .map(|named| (named, true))
        })
    }

    fn is_alias(&self, t: &syntax::Type) -> bool {
        matches!(*t.kind, TypeKind::Named(name) if !matches!(self.types.named.get(&name), Some(Named::Class(_))))
    }

    fn written_type(&mut self, t: &'a syntax::Type) -> Type {
        let is_class = |name| matches!(self.lookup(name, self.scope.is_library), Some((Named::Class(_), _)));
        let is_built = match &*t.kind {
            TypeKind::Function(..) | TypeKind::Array(_) | TypeKind::Object(..) | TypeKind::Row(_) => true,
            TypeKind::Applied(name, _) => is_class(*name),
            _ => false,
        };
        match &*t.kind {
            _ if is_built && (self.scope.is_untyped || self.scope.mentions(t, |it| it.is_none())) => {
                Type::Any
            }
            _ if is_built
                && let Some(&alias) = self.types.open.last()
                && self.is_recursive(t, &mut FxHashSet::default()) =>
            {
                let name = self.class_name(&format!("{alias}'s own"));
                self.types.knots.insert(name, t);
                self.types.pending.push(Pending::Knot(name, t, self.scope.clone()));
                Type::Class(name)
            }
            TypeKind::Named(name) if let Some(argument) = self.scope.get(*name) => {
                argument.unwrap_or(Type::Any)
            }
            TypeKind::Named(name) if *name == "#Value" => self.any_value(),
            TypeKind::Named(name) if *name == "#Function" || *name == "#Never" => Type::Any,
            TypeKind::Applied(name, types) => {
                self.extension(t.span, "generic types");
                let arguments = self.type_arguments(types);
                self.resolve(Ident::new(*name, t.span), &arguments)
            }
            TypeKind::Union(members) => {
                self.extension(t.span, "unions");
                Type::union(members.iter().map(|member| self.ty(member)).collect::<Vec<_>>())
            }
            TypeKind::Literal(literal) => {
                self.extension(t.span, "base types");
                self.types.literals.insert(Type::exactly(literal), literal.clone());
                Type::exactly(literal)
            }
            TypeKind::Row(items) => {
                self.extension(t.span, "arrays");
                let items = items.iter().map(|item| self.ty(item)).collect();
                Type::Class(self.row_class(items))
            }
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
        let t = self.resolve(name, &[]);
        if self.index.is_some() {
            self.note(
                name.span,
                t,
                self.source.type_names().find(|known| *known == name).map(|known| known.span),
            );
        }
        t
    }

    /// A generic class without its `arguments` is ★.
    fn resolve(&mut self, name: Ident, arguments: &[Argument]) -> Type {
        match self.lookup(name.name, self.scope.is_library) {
            Some((Named::Class(class), false)) if class.generics.is_empty() && arguments.is_empty() => {
                Type::Class(name.name)
            }
            Some((Named::Class(class), _))
                if arguments.len() < class.generics.len() || arguments.contains(&None) =>
            {
                Type::Any
            }
            Some((Named::Class(class), is_library)) => {
                self.instance(class, is_library, arguments, name.span).map_or(Type::Any, Type::Class)
            }
            Some((Named::Alias(alias), is_library)) => {
                let scope = Rc::new(Scope {
                    is_library,
                    is_untyped: is_library && self.scope.is_untyped,
                    ..Scope::default()
                });
                let scope = scope.with(&alias.generics, arguments);
                let key = (
                    std::ptr::from_ref(alias),
                    [scope.arguments(), vec![None; usize::from(scope.is_untyped)]].concat(),
                );
                if let Some(&t) = self.types.aliases.get(&key) {
                    return t;
                } else if self.types.open.contains(&name.name) {
                    self.refuse(outside(
                        name.span,
                        "aliases that stand for themselves",
                        "put the mention inside an array, a function or an object",
                    ));
                    return Type::Any;
                } else if !arguments.is_empty() && !self.suits(name, &alias.generics, arguments, &scope) {
                    return Type::Any;
                }
                self.types.open.push(name.name);
                self.types.reading += 1;
                let t = self.in_scope(&scope, |this| this.ty(&alias.ty));
                self.types.reading -= 1;
                self.types.open.pop();
                self.types.aliases.insert(key, t);
                self.settle();
                t
            }
            None => {
                let own =
                    self.source.type_names().map(|t| t.name.as_str()).chain(self.source.dialect.type_words());

                self.unknown("type", name.name, name.span, own).ty
            }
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
        self.function_shape(spelling, vec![Member::signature(CALL.into(), signature)])
    }

    pub(super) fn function_shape(&mut self, spelling: String, methods: Vec<Member<'a>>) -> Type {
        self.structural(Shape { methods, ..Shape::new(spelling.into()) })
    }

    pub(super) fn spell_function(&self, signature: &Signature) -> String {
        let words = self.source.dialect;
        let params: Vec<String> = signature.params().iter().map(|t| t.spell(words)).collect();
        (words.function)(&params, &signature.result().spell(words))
    }

    pub(super) fn type_literal(&mut self, fields: &'a [syntax::Field], methods: &'a [Function]) -> Type {
        let mut shape = Shape::new(Name::new(""));
        self.add_members(&mut shape, fields, methods);
        self.literal_type(shape)
    }

    /// The interface that has the fields and the methods of `shape`.
    pub(super) fn literal_type(&mut self, mut shape: Shape<'a>) -> Type {
        let fields = shape.fields.iter().map(|f| format!("{}: {}", f.name, f.ty.spell(self.source.dialect)));
        let methods = shape
            .methods
            .iter()
            .filter(|m| !matches!(m.body, Body::Mark))
            .map(|m| format!("{}: {}", m.name, self.spell_function(&m.signature)));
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
        self.types
            .nest(shape.name, key.iter().flat_map(|it| it.1.params().iter().copied().chain([it.1.result()])));
        self.types.structural.insert(key, shape.name);
        Type::Class(self.generate(shape))
    }

    pub(super) fn twice(&mut self, what: &str, name: Ident, first: Span) {
        let error = Diagnostic::new(name.span, format!("{what} {} is declared twice", name.name));
        self.error(error.label(first, "first declared here"));
    }
}
