//! Source programs.
//!
//! The declarations come first, without bodies, and go through the real checker. The generator then asks the
//! real convertibility relations about that skeleton, so it suits any relation and knows the rules of none.

mod bodies;
pub(crate) mod build;
mod calls;
mod declarations;
mod expr;
mod statements;

use kafka_core::{Name, Signature};
use kafka_sources::syntax::{self, Program};
use kafka_sources::typed::{self, Type};
use kafka_sources::{Convertibility, Inconvertible, Relations};
use rustc_hash::FxHashMap;

use super::table::{Compound, table};
use super::{Config, Features};
use crate::Dice;

/// The relation that accepts every conversion.
pub(crate) struct Anything;

impl Convertibility for Anything {
    fn converts(&self, _: &mut Relations<'_>, _: Type, _: Type) -> Result<(), Inconvertible> {
        Ok(())
    }

    fn has_like_types(&self) -> bool {
        true
    }
}

pub(crate) fn program(dice: &mut Dice, config: &Config<'_>) -> Program {
    let mut features = Features::new(dice, config.pure);
    features.like = config.relations.iter().all(|relation| relation.has_like_types()) && dice.chance(80);
    features.supertypes |= config.supertypes && dice.chance(50);
    let count = dice.pick(&[2, 3, 3, 3, 4, 4, 5]);
    let table = table(dice, features, count);
    let mut program = declarations::skeleton(dice, features, &table);
    // A skeleton that the checker turns down goes out as it is, and is counted as a discard.
    let Ok(checked) = kafka_sources::check(&program) else { return program };
    let Ok(skeleton) = checked.accept(&Anything) else { return program };
    let compounds = declarations::take_compounds(&mut program, skeleton, table.compounds);
    let classes = program.classes.iter().map(|class| class.name.name);
    let mut types: Vec<Type> =
        classes.clone().chain(compounds.iter().map(|c| c.0)).map(Type::Class).collect();
    types.extend(classes.filter(|_| features.like).map(Type::Like));
    let mut builder = Builder {
        dice,
        features,
        config,
        skeleton,
        relations: Relations::new(skeleton),
        known: FxHashMap::default(),
        types,
        compounds,
        aliased: !program.aliases.is_empty(),
        interfaces: program.classes.iter().filter(|k| k.interface).map(|k| k.name.name).collect(),
        constructors: Vec::new(),
        functions: Vec::new(),
        scope: Scope::default(),
        locals: 0,
    };
    builder.fill(&mut program);
    program
}

struct Builder<'a> {
    dice: &'a mut Dice,
    features: Features,
    config: &'a Config<'a>,
    skeleton: &'a typed::Program,
    relations: Relations<'a>,
    known: FxHashMap<(Type, Type), bool>,
    /// Every type of objects that an annotation can spell.
    types: Vec<Type>,
    /// For each alias in order: the class that the checker made of it, its kind and its spelling.
    compounds: Vec<(Name, Compound, syntax::Type)>,
    aliased: bool,
    interfaces: Vec<Name>,
    /// What `new` takes, for each class that has been given its constructor.
    constructors: Vec<(Name, Vec<Type>)>,
    functions: Vec<(Name, Signature<Type>)>,
    scope: Scope,
    /// How many names of locals are used up.
    locals: usize,
}

/// What an expression may mention.
#[derive(Clone, Default)]
struct Scope {
    variables: Vec<Variable>,
    this: Option<Name>,
    fields: Vec<(Name, Type)>,
    /// The class that `super` refers to.
    parent: Option<Name>,
    /// Whether the code is checked again in a subclass, where `this` has another type.
    inherited: bool,
    /// See [`super::names::rank`].
    rank: usize,
    /// The type that `return` takes.
    result: Option<Type>,
    in_loop: bool,
}

#[derive(Clone, Copy)]
struct Variable {
    name: Name,
    ty: Type,
    /// False where an assignment would change its type, or keep a loop from ending.
    assignable: bool,
}

impl<'a> Builder<'a> {
    /// `s ⇒ t`, in every relation.
    fn converts(&mut self, s: Type, t: Type) -> bool {
        let Self { known, relations, config, .. } = self;
        let ask = || config.relations.iter().all(|relation| relation.converts(relations, s, t).is_ok());
        s == t || *known.entry((s, t)).or_insert_with(ask)
    }

    fn methods(&self, t: Type) -> &'a [typed::Method] {
        t.class().and_then(|name| self.skeleton.classes.get(name)).map_or(&[], |class| &class.methods)
    }

    /// Whether a value of type `s` would pass a check of the tag or the method names of `t`.
    fn resembles(&self, s: Type, t: Type) -> bool {
        let has = |wanted: &typed::Method| {
            self.methods(s).iter().any(|own| own.name == wanted.name && own.arity() == wanted.arity())
        };
        s == t || t == Type::Any || (s.class().and(t.class()).is_some() && self.methods(t).iter().all(has))
    }

    /// One of the types of objects that `suits`.
    fn type_where(&mut self, suits: impl Fn(&Self, Type) -> bool) -> Option<Type> {
        let (start, count) = (self.dice.below(self.types.len()), self.types.len());
        (start..start + count).map(|index| self.types[index % count]).find(|&t| suits(self, t))
    }

    /// Any type but ★.
    fn some_type(&mut self) -> Type {
        if self.features.base && self.dice.chance(30) {
            Type::Base(super::base::base(self.dice))
        } else {
            self.dice.pick(&self.types)
        }
    }

    fn compound(&self, t: Type) -> Option<&Compound> {
        self.compounds.iter().find(|known| t == Type::Class(known.0)).map(|known| &known.1)
    }

    fn spell(&mut self, t: Type) -> syntax::Type {
        match self.compounds.iter().position(|known| t == Type::Class(known.0)) {
            Some(index) if self.aliased => build::ty(Type::Class(super::names::ALIASES[index])),
            Some(index) => self.compounds[index].2.clone(),
            None => build::ty(t),
        }
    }

    /// Does `work` in `scope`.
    fn within<T>(&mut self, scope: Scope, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.scope, scope);
        let result = work(self);
        self.scope = outer;
        result
    }
}
