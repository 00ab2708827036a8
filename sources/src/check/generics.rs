//! Generic classes, functions and aliases. Each is checked again for every list of type arguments that it is given, so
//! an instance is an ordinary class or method, and costs nothing when it runs.

use std::rc::Rc;

use kafka_core::{Diagnostic, Name, Span, Ty, text};

use super::Checker;
use super::members::Member;
use super::types::Pending;
use super::verdict::Why;
use crate::syntax::{self, Generic, Ident, Part, TypeKind};
use crate::typed::{Signature, Type};
use crate::{Discipline, outside};

/// A type argument nests no deeper than this, and a program has no more instances.
const DEEPEST: usize = 12;
const MOST: usize = 5_000;

/// A type argument, unless nothing tells it. Every type that mentions such a one is ★.
pub(super) type Argument = Option<Type>;

/// What the type parameters around some code stand for.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Scope {
    pub types: Vec<(Name, Argument)>,
    pub is_library: bool,
    /// In the library: it serves untyped code, so all but the base types are ★.
    pub is_untyped: bool,
}

impl Scope {
    pub fn library() -> Self {
        Self { is_library: true, ..Self::default() }
    }

    pub fn get(&self, name: Name) -> Option<Argument> {
        self.types.iter().rfind(|it| it.0 == name).map(|it| it.1)
    }

    /// This scope with `generics` for the `arguments`. Those that are missing are unknown.
    pub fn with(self: &Rc<Self>, generics: &[Generic], arguments: &[Argument]) -> Rc<Self> {
        if generics.is_empty() {
            return self.clone();
        }
        let new =
            generics.iter().enumerate().map(|(at, it)| (it.name.name, arguments.get(at).copied().flatten()));
        Rc::new(Self { types: self.types.iter().copied().chain(new).collect(), ..**self })
    }

    pub fn arguments(&self) -> Vec<Argument> {
        self.types.iter().map(|it| it.1).collect()
    }

    /// Whether `t` mentions a parameter whose argument passes `test`.
    pub fn mentions(&self, t: &syntax::Type, test: impl Fn(Argument) -> bool) -> bool {
        let mut found = false;
        if self.types.iter().any(|it| test(it.1)) {
            Part::Type(t).walk(&mut |part| {
                found |= matches!(part, Part::Type(t) if matches!(*t.kind, TypeKind::Named(x) if self.get(x).is_some_and(&test)));
            });
        }
        found
    }
}

impl<'a> Checker<'a> {
    /// Runs `check` on code of `scope`. The library has a discipline of its own, which infers its variables.
    pub(super) fn in_scope<T>(&mut self, scope: &Rc<Scope>, check: impl FnOnce(&mut Self) -> T) -> T {
        let Discipline { erased, push_gives_length, .. } = self.chosen;
        let own = Discipline { erased, push_gives_length, infers_variables: true, ..Discipline::default() };
        let discipline =
            std::mem::replace(&mut self.discipline, if scope.is_library { own } else { self.chosen });
        let outer = std::mem::replace(&mut self.scope, scope.clone());
        let result = check(self);
        (self.scope, self.discipline) = (outer, discipline);
        result
    }

    pub(super) fn type_arguments(&mut self, types: &'a [syntax::Type]) -> Vec<Argument> {
        let is_unknown = |this: &Self, t: &syntax::Type| {
            this.scope.mentions(t, |it| it.is_none())
                || *t.kind == TypeKind::Named(super::inference::UNKNOWN.into())
        };
        types.iter().map(|t| (!is_unknown(self, t)).then(|| self.ty(t))).collect()
    }

    /// For a real language's checker, types of which nothing is known but the bounds of `generics`. A model has ★.
    pub(super) fn abstract_arguments(&mut self, generics: &'a [Generic]) -> Vec<Argument> {
        let mut arguments = Vec::new();
        for generic in generics.iter().filter(|_| !self.chosen.checker.is_empty()).collect::<Vec<_>>() {
            let scope = Rc::new(Scope::default()).with(generics, &arguments);
            let bound = generic.bound.as_ref().map(|bound| self.in_scope(&scope, |this| this.ty(bound)));
            let own =
                Member::signature(format!("is {}", generic.name.name).into(), Signature::new([], Type::VOID));
            arguments.push(Some(
                bound.unwrap_or_else(|| self.function_shape(generic.name.name.to_string(), vec![own])),
            ));
        }
        arguments
    }

    /// Whether `arguments` suit the `generics` of `name`, whose bounds they must convert to.
    pub(super) fn suits(
        &mut self,
        name: Ident,
        generics: &'a [Generic],
        arguments: &[Argument],
        scope: &Rc<Scope>,
    ) -> bool {
        let grows = arguments.iter().flatten().any(|t| self.types.depth_of(*t) > DEEPEST);
        self.types.specialised += 1;
        if grows || self.types.specialised > MOST {
            let advice = "a generic definition is copied for each of its type arguments, so it may use itself only at the same ones";
            self.refuse(outside(name.span.or(self.site_span()), "uses of polymorphic recursion", advice));
            return false;
        }
        if arguments.len() > generics.len() {
            let message = format!("{} takes {}", name.name, text::count(generics.len(), "type argument"));
            self.error(Diagnostic::new(name.span, message));
        }
        for (generic, &argument) in generics.iter().zip(arguments) {
            if let Some((bound, t)) = generic.bound.as_ref().zip(argument) {
                let upper = self.in_scope(scope, |this| this.ty(bound));
                // The copy is checked at t itself, so the paper's models ask only that t can be read as its bound can.
                let has = |m: &Member<'a>| {
                    m.name.as_str().ends_with('=')
                        || (t == Type::STRING && m.name == ".length")
                        || t.class().is_some_and(|it| self.shape(it).method(m.name, m.arity()).is_some())
                };
                if !(self.chosen.checker.is_empty()
                    && upper.class().is_some_and(|it| self.shape(it).methods.iter().all(has)))
                {
                    self.require(t, upper, name.span, Why::Variable(generic.name.name, bound.span));
                }
            }
        }
        true
    }

    fn spell_instance(&self, name: Name, arguments: &[Argument]) -> String {
        let words = self.source.dialect;
        let spelled: Vec<String> = arguments.iter().map(|it| it.unwrap_or(Type::Any).spell(words)).collect();
        if arguments.is_empty() {
            name.as_str().trim_start_matches('#').to_owned()
        } else {
            (words.generic)(name.as_str(), &spelled)
        }
    }

    /// The class that a generic one, or one of the library's, is at these `arguments`.
    pub(super) fn instance(
        &mut self,
        source: &'a syntax::Class,
        is_library: bool,
        arguments: &[Argument],
        span: Span,
    ) -> Option<Name> {
        let scope = Rc::new(Scope { is_library, ..Scope::default() }).with(&source.generics, arguments);
        let key = (std::ptr::from_ref(source), scope.arguments());
        if let Some(&name) = self.types.instances.get(&key) {
            return Some(name);
        }
        let name = self.class_name(&self.spell_instance(source.name.name, &key.1));
        self.types.nest(name, key.1.iter().flatten().copied());
        self.types.instances.insert(key, name);
        self.types.sources.insert(name, (source, scope.clone()));
        if is_library {
            self.names.add_class(source);
            self.slots.resize(self.names.bindings.len(), None);
        }
        self.suits(Ident::new(source.name.name, span), &source.generics, arguments, &scope).then_some(())?;
        self.types.pending.push(Pending::Class(name));
        self.settle();
        Some(name)
    }

    /// The method of `class` that its generic `member` is at these `arguments`.
    pub(super) fn specialise(
        &mut self,
        class: Name,
        member: &Member<'a>,
        arguments: &[Argument],
        span: Span,
    ) -> Member<'a> {
        let Some(function) = member.source().filter(|_| arguments.iter().any(Option::is_some)) else {
            return member.clone();
        };
        let key = (member.name, arguments.to_vec());
        let name = self
            .types
            .methods
            .get(&key)
            .copied()
            .unwrap_or_else(|| self.class_name(&self.spell_instance(member.name, arguments)));
        self.types.methods.insert(key, name);
        if let Some(known) = self.shape(class).method(name, member.arity()) {
            return known.clone();
        }
        let scope = member.scope.with(&function.generics, arguments);
        if !self.suits(Ident::new(member.name, span), &function.generics, arguments, &scope) {
            return member.clone();
        }
        let whole = self.in_scope(&scope, |this| this.signature(function));
        let instance =
            Member { name, signature: member.given.of(&whole), scope, is_generic: false, ..member.clone() };
        self.shapes.entry(class).and_modify(|shape| Rc::make_mut(shape).methods.push(instance.clone()));
        self.types.overridden.push((class, member.name, member.arity(), arguments.to_vec()));
        instance
    }

    /// Gives each class the instances that its supertypes have of a generic method.
    pub(super) fn specialise_overrides(&mut self) {
        for (class, m, arity, arguments) in self.types.overridden.clone() {
            let heirs: Vec<Name> =
                self.shapes.keys().copied().filter(|&it| it != class && self.descends(it, class)).collect();
            for heir in heirs {
                if let Some(member) = self.shape(heir).method(m, arity).filter(|member| member.is_generic) {
                    self.specialise(heir, member, &arguments, Span::NONE);
                }
            }
        }
    }

    /// Whether `class` is `ancestor`, or is declared to be one.
    pub(super) fn descends(&self, class: Name, ancestor: Name) -> bool {
        self.ancestors(class).contains(&ancestor)
    }

    /// `class` and all its declared supertypes.
    pub(super) fn ancestors(&self, class: Name) -> Vec<Name> {
        let (mut all, mut next) = (vec![class], 0);
        while let Some(&class) = all.get(next) {
            let new: Vec<Name> =
                self.shape(class).supertypes.iter().copied().filter(|it| !all.contains(it)).collect();
            all.extend(new);
            next += 1;
        }
        all
    }
}
