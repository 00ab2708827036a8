//! The table of classes and interfaces, and what it says about their instances.

use std::rc::Rc;

use kafka_core::Name;
use kafka_smt::{Symbol, Term};

use super::functions::Heading;
use super::logic::{self, THIS, offset, substitute};
use super::resolve::Scope;
use super::state::Checker;
use super::types::{Base, Field, Mutability, Signature, Substitution, Type};
use crate::syntax::tree::Ident;

#[derive(Clone)]
pub(super) struct Class {
    pub name: Ident,
    pub is_class: bool,
    /// The mutability of the reference, and whether that is written as the first parameter.
    pub mutability: Symbol,
    pub has_mutability: bool,
    pub params: Vec<(Symbol, Type)>,
    /// The names of its parameters.
    pub scope: Scope,
    /// What it extends, and then what it implements.
    pub supertypes: Vec<Base>,
    pub fields: Vec<Field>,
    pub methods: Vec<Method>,
    /// A formula over `this`.
    pub invariant: Term,
    /// Generic in the mutability and the parameters. There are none if they are inherited.
    pub constructors: Vec<Signature>,
}

#[derive(Clone)]
pub(super) struct Method {
    pub name: Ident,
    pub receiver: Mutability,
    pub heading: Heading,
}

impl Class {
    /// The type of `this`.
    pub fn itself(&self) -> Base {
        let args = self.params.iter().map(|(a, bound)| super::resolve::parameter(*a, bound)).collect();
        Base::Named(self.name.name, Mutability::Variable(self.mutability), args)
    }

    /// The types of its own members, each with whether it can always be written.
    fn member_types(&self) -> impl Iterator<Item = (Type, bool)> {
        let methods = self
            .methods
            .iter()
            .map(|it| (Base::Function(it.heading.signatures.clone().into()).into(), false));
        self.fields
            .iter()
            .map(|it| (it.ty.clone(), it.mutability == Some(Mutability::Mutable)))
            .chain(methods)
    }
}

/// A type that an instance has, with what its class's parameters stand for.
pub(super) struct Ancestor {
    pub base: Base,
    pub class: Rc<Class>,
    pub instance: Substitution,
}

impl Checker<'_> {
    /// `base` and its supertypes, the nearest first.
    pub fn lineage(&self, base: &Base) -> Vec<Ancestor> {
        let (mut all, mut waiting) = (Vec::<Ancestor>::new(), vec![base.clone()]);
        while let Some(base) = waiting.pop() {
            let Base::Named(name, m, args) = &base else { continue };
            if all.iter().all(|it| it.class.name.name != *name) {
                let class = self.classes[name].clone();
                let types = class
                    .params
                    .iter()
                    .map(|it| it.0)
                    .zip(args.iter().cloned())
                    .chain([(class.mutability, Base::Mutability(*m).into())]);
                let instance = Substitution { terms: Vec::new(), types: types.collect() };
                waiting.extend(class.supertypes.iter().rev().map(|it| instance.base(it)));
                all.push(Ancestor { base, class, instance });
            }
        }
        all
    }

    /// Those of them that give `base` its members. A class takes none from an interface.
    fn providers(&self, base: &Base) -> Vec<Ancestor> {
        let mut all = self.lineage(base);
        let is_class = all.first().is_some_and(|it| it.class.is_class);
        all.retain(|it| it.class.is_class == is_class);
        all
    }

    pub fn upcast(&self, base: &Base, name: Name) -> Option<Base> {
        self.lineage(base).into_iter().find(|it| it.class.name.name == name).map(|it| it.base)
    }

    pub fn fields(&self, base: &Base) -> Vec<Field> {
        let mut all = if let Base::Object(_, fields) = base { fields.to_vec() } else { Vec::new() };
        for Ancestor { class, instance, .. } in self.providers(base) {
            let new: Vec<Field> = class
                .fields
                .iter()
                .filter(|new| all.iter().all(|it| it.name != new.name))
                .map(|it| instance.field(it))
                .collect();
            all.extend(new);
        }
        all
    }

    /// The fields that are immutable through such a reference.
    pub fn stable_fields(&self, base: &Base) -> Vec<Field> {
        let mut all = self.fields(base);
        all.retain(|field| field.mutability.or(base.mutability()).is_some_and(|m| self.is_immutable(m)));
        all
    }

    /// What the method asks of its receiver, and its signatures.
    pub fn method(&self, base: &Base, name: Name) -> Option<(Mutability, Vec<Signature>)> {
        self.providers(base).into_iter().find_map(|Ancestor { class, instance, .. }| {
            let method = class.methods.iter().find(|it| it.name.name == name)?;
            Some((
                instance.mutability(method.receiver),
                method.heading.signatures.iter().map(|it| instance.signature(it)).collect(),
            ))
        })
    }

    /// The signatures of `new`, as the nearest class that has a constructor gives them.
    pub fn constructors(&self, base: &Base) -> Vec<Signature> {
        let Some(nearest) = self.providers(base).into_iter().find(|it| !it.class.constructors.is_empty())
        else {
            return vec![Signature { generics: Vec::new(), params: Vec::new(), result: base.clone().into() }];
        };
        let inherit = |own: &Signature| {
            let signature = nearest.instance.signature(&Signature { generics: Vec::new(), ..own.clone() });
            if nearest.base == *base {
                signature
            } else {
                Signature { result: base.clone().into(), ..signature }
            }
        };
        nearest.class.constructors.iter().map(inherit).collect()
    }

    /// Whether a value needs only its fields to be of `base`.
    pub fn is_structural(&self, base: &Base) -> bool {
        !matches!(base, Base::Array(..))
            && self.lineage(base).iter().all(|it| !it.class.is_class && it.class.methods.is_empty())
    }

    /// That `x` is an instance of each class of `base`.
    pub fn class_facts(&self, x: &Term, base: &Base) -> Term {
        Term::all(
            self.lineage(base)
                .iter()
                .filter(|it| it.class.is_class)
                .map(|it| logic::is(x, it.class.name.name)),
        )
    }

    pub fn invariants(&self, x: &Term, base: &Base) -> Term {
        Term::all(self.lineage(base).iter().map(|it| substitute(&it.class.invariant, &[(THIS, x.clone())])))
    }

    pub fn object_facts(&self, x: &Term, base: &Base, is_deep: bool) -> Term {
        let fields = if is_deep { self.stable_fields(base) } else { Vec::new() };
        let fields = fields.iter().map(|field| self.facts(&offset(x, field.name), &field.ty.at(x), false));
        Term::all([self.class_facts(x, base), self.invariants(x, base)].into_iter().chain(fields))
    }

    /// Whether a method of an instance of `base`, or of a subtype, may keep a reference that depends on its receiver's.
    pub fn may_leak(&self, base: &Base) -> bool {
        let Base::Named(name, ..) = base else { return false };
        let leaks = |Ancestor { class, .. }: &Ancestor| {
            let in_supertype = |it: &Base| matches!(it, Base::Named(_, _, args) if args.iter().any(|arg| arg.mentions(class.mutability)));
            self.survey.leaking.contains(&class.name.name)
                || class.member_types().any(|it| it.0.mentions(class.mutability))
                || class.supertypes.iter().any(in_supertype)
        };
        let families = self.classes.values().map(|class| self.lineage(&class.itself()));
        families
            .filter(|family| family.iter().any(|it| it.class.name.name == *name))
            .any(|family| family.iter().any(leaks))
    }

    /// Whether the members of `class` only give out what its parameter `a` stands for.
    pub fn is_covariant(&self, class: &Class, a: Symbol) -> bool {
        self.varies(class, a, &mut Vec::new())
    }

    fn varies(&self, class: &Class, a: Symbol, assumed: &mut Vec<Symbol>) -> bool {
        if assumed.contains(&a) {
            return true;
        }
        assumed.push(a);
        let mut types =
            class.member_types().chain(class.supertypes.iter().map(|it| (it.clone().into(), false)));
        types.all(
            |(ty, is_written)| {
                if is_written { !ty.mentions(a) } else { self.is_positive(&ty, a, true, class, assumed) }
            },
        )
    }

    /// Whether `a` occurs in `ty` only where a value is given out, if `ty` itself is at such a place by its `sign`.
    fn is_positive(
        &self,
        ty: &Type,
        a: Symbol,
        sign: bool,
        owner: &Class,
        assumed: &mut Vec<Symbol>,
    ) -> bool {
        let is_view = |m: Mutability| {
            m == Mutability::ReadOnly
                || m == Mutability::Immutable
                || m == Mutability::Variable(owner.mutability)
        };
        ty.bases().all(|base| {
            let is_own = *base == Base::Variable(a) || base.mutability() == Some(Mutability::Variable(a));
            let mut part = |ty: &Type, is_covariant: bool, sign: bool| {
                !ty.mentions(a) || is_covariant && self.is_positive(ty, a, sign, owner, assumed)
            };
            (sign || !is_own)
                && match base {
                    Base::Function(all) => all.iter().all(|it| {
                        it.generics.iter().all(|it| !it.1.mentions(a))
                            && it.params.iter().all(|it| part(&it.1, true, !sign))
                            && part(&it.result, true, sign)
                    }),
                    Base::Array(m, element) => part(element, is_view(*m), sign),
                    Base::Object(m, fields) => {
                        fields.iter().all(|it| part(&it.ty, is_view(it.mutability.unwrap_or(*m)), sign))
                    }
                    Base::Named(name, m, args) => {
                        let class = &self.classes[name];
                        args.iter().all(|arg| part(arg, is_view(*m), sign))
                            && (!is_own || self.varies(class, class.mutability, assumed))
                            && class
                                .params
                                .iter()
                                .zip(args.iter())
                                .all(|(param, arg)| !arg.mentions(a) || self.varies(class, param.0, assumed))
                    }
                    _ => true,
                }
        })
    }
}
