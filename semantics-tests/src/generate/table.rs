//! Class tables of related types. Independent random classes are almost never subtypes, or even close, so
//! most classes here are variations on an earlier one.

use kafka_core::{Field, Name, Signature, Span};
use kafka_sources::typed::Type;

use super::names::{ALIASES, CLASSES, FIELDS, METHODS, PARAMETERS, PUBLIC};
use super::{Features, base, when};
use crate::Dice;

/// A class without its bodies. Its `supertypes` are classes whose every method it has, unchanged.
pub type Header = kafka_core::Class<Type, ()>;
pub type Member = kafka_core::Method<Type, ()>;

/// A type that is spelled by its structure. In a table it goes by an alias.
#[derive(Clone)]
pub enum Compound {
    Function(Signature<Type>),
    Array(Type),
    Object(Member),
}

/// The first class has no fields, and a field names only an earlier class, so every class has a finite value.
pub struct Table {
    pub classes: Vec<Header>,
    pub compounds: Vec<Compound>,
}

struct Planner<'d> {
    dice: &'d mut Dice,
    features: Features,
    /// How many classes the types may name.
    count: usize,
    /// The usual arity of each method name.
    arities: [usize; 3],
    table: Table,
}

/// A table of about `count` classes, and at most 8.
pub(super) fn table(dice: &mut Dice, features: Features, count: usize) -> Table {
    let mirrored = count >= 4 && dice.chance(25);
    let arities = [(); 3].map(|()| if features.base { dice.pick(&[0, 1, 1, 1, 2]) } else { 1 });
    let count = if mirrored { count / 2 + 1 } else { count };
    let table = Table { classes: Vec::new(), compounds: Vec::new() };
    let mut planner = Planner { dice, features, count, arities, table };
    planner.compounds();
    for index in 0..count {
        let class = planner.class(index);
        planner.table.classes.push(class);
    }
    if mirrored {
        planner.mirror();
    }
    planner.table
}

pub fn member(name: Name, signature: Signature<Type>) -> Member {
    let params = PARAMETERS.iter().take(signature.params().len()).map(|&x| (x, Span::NONE));
    Member::new(name, params.collect(), signature, ())
}

impl Planner<'_> {
    /// A type that names one of the first `classes` classes at most.
    fn ty(&mut self, classes: usize) -> Type {
        let (class, compounds) = (CLASSES[self.dice.below(classes)], self.table.compounds.len());
        let choices = [
            (30, Type::Any),
            (55, Type::Class(class)),
            (when(self.features.like, 20), Type::Like(class)),
            (when(self.features.base, 35), Type::Base(base::base(self.dice))),
            (when(compounds > 0, 35), Type::Class(ALIASES[self.dice.below(compounds)])),
        ];
        self.dice.weighted(&choices)
    }

    fn signature(&mut self, arity: usize) -> Signature<Type> {
        if self.dice.chance(12) {
            return Signature::untyped(arity);
        }
        let result = self.ty(self.count);
        Signature::new((0..arity).map(|_| self.ty(self.count)), result)
    }

    fn method(&mut self, index: usize) -> Member {
        member(METHODS[index], self.signature(self.arities[index]))
    }

    /// The same signature, except in one place: less precise, or another type altogether.
    fn vary(&mut self, signature: &Signature<Type>) -> Signature<Type> {
        let mut types: Vec<Type> = signature.params().iter().copied().chain([signature.result()]).collect();
        let place = self.dice.below(types.len());
        types[place] = match types[place] {
            Type::Class(class) if self.features.like && CLASSES.contains(&class) && self.dice.chance(30) => {
                Type::Like(class)
            }
            _ => self.ty(self.count),
        };
        let result = types.pop().unwrap_or(Type::Any);
        Signature::new(types, result)
    }

    fn compounds(&mut self) {
        let Features { closures, arrays, objects, .. } = self.features;
        while (closures || arrays || objects) && self.table.compounds.len() < ALIASES.len() {
            let kind =
                self.dice.weighted(&[(when(closures, 3), 0), (when(arrays, 3), 1), (when(objects, 1), 2)]);
            let compound = match (kind, self.table.compounds.last().cloned()) {
                (0, Some(Compound::Function(last))) => Compound::Function(self.vary(&last)),
                (0, _) => Compound::Function(self.signature(self.arities[2])),
                (1, _) => Compound::Array(self.ty(self.count)),
                _ => Compound::Object(self.method(0)),
            };
            self.table.compounds.push(compound);
            if self.dice.chance(50) {
                break;
            }
        }
    }

    fn class(&mut self, index: usize) -> Header {
        let mut class = Header::new(CLASSES[index], Vec::new(), Vec::new());
        if index == 0 {
            class.methods.extend(self.dice.chance(30).then(|| self.method(1)));
            return class;
        }
        let models = self.table.classes.iter().filter(|model| !model.methods.is_empty());
        match self.dice.choose(models).cloned().filter(|_| self.dice.chance(70)) {
            Some(model) => self.derive(&mut class, model),
            None => (0..self.dice.pick(&[1, 1, 2])).for_each(|_| self.widen(&mut class)),
        }
        let public = self.features.accessors && self.dice.chance(60);
        let name = if public { *PUBLIC } else { FIELDS[class.fields.len().min(1)] };
        let likely = public || self.features.constructors;
        if class.fields.len() < 2 && class.field(name).is_none() && self.dice.chance(25 + when(likely, 50)) {
            class.fields.push(Field::new(name, self.ty(index)));
        }
        class
    }

    /// Makes `class` a subtype, a supertype, a twin, a less precise copy or a near miss of `model`.
    fn derive(&mut self, class: &mut Header, model: Header) {
        let at = self.dice.below(model.methods.len());
        class.methods = model.methods;
        class.fields = model.fields;
        let subtypes = 20 + when(self.features.inheritance, 60);
        match self.dice.weighted(&[(subtypes, 0), (8, 1), (10, 2), (55, 3), (when(self.features.base, 4), 4)])
        {
            0 => {
                class.supertypes.push(model.name);
                if self.dice.chance(70) {
                    self.widen(class);
                }
                return;
            }
            1 => drop(class.methods.remove(at)),
            2 => rename(
                class,
                |name| if name == model.name { CLASSES[self.table.classes.len()] } else { name },
            ),
            3 => class.methods[at].signature = self.vary(&class.methods[at].signature),
            _ => {
                let other = (class.methods[at].arity() + 1) % PARAMETERS.len();
                class.methods[at] = member(class.methods[at].name, self.signature(other));
            }
        }
        class.fields.retain(|field| field.name == *PUBLIC);
    }

    /// Adds a method, unless the class has one of the name that comes up.
    fn widen(&mut self, class: &mut Header) {
        let index = self.dice.pick(&[0, 0, 0, 1, 1, 2]);
        if class.methods.iter().all(|method| method.name != METHODS[index]) {
            class.methods.push(self.method(index));
        }
    }

    /// Copies every class but the first, so that the copies refer to each other as the originals do, and then
    /// usually spoils one of them. Whether a copy is a subtype then hangs on a cycle of premises.
    fn mirror(&mut self) {
        let copies = (self.count - 1).min(CLASSES.len() - self.count);
        let twin = |name| match CLASSES[1..=copies].iter().position(|&known| known == name) {
            Some(index) => CLASSES[self.count + index],
            None => name,
        };
        for index in 1..=copies {
            let mut class = self.table.classes[index].clone();
            (class.name, class.supertypes) = (twin(class.name), Vec::new());
            rename(&mut class, twin);
            self.table.classes.push(class);
        }
        let spoilt = self.count + self.dice.below(copies);
        if let Some(mut method) = self.table.classes[spoilt].methods.pop() {
            if self.dice.chance(60) {
                method.signature = self.vary(&method.signature);
            }
            self.table.classes[spoilt].methods.extend(self.dice.chance(80).then_some(method));
        }
    }
}

fn rename(class: &mut Header, to: impl Fn(Name) -> Name) {
    for method in &mut class.methods {
        method.signature = method.signature.map(|t| match t {
            Type::Class(name) => Type::Class(to(name)),
            Type::Like(name) => Type::Like(to(name)),
            _ => t,
        });
    }
}
