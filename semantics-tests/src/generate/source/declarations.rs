//! The skeleton of a program: its classes and interfaces without their bodies.

use kafka_core::Name;
use kafka_sources::syntax::{self, Alias, Class, ExprKind, Field, Function, Param, Program, TypeKind};
use kafka_sources::typed::{self, Type};

use super::build::{self, annotation, ident, node};
use crate::Dice;
use crate::generate::Features;
use crate::generate::names::{ALIASES, PARAMETERS, PUBLIC};
use crate::generate::table::{Compound, Header, Member, Table};

pub(super) fn skeleton(dice: &mut Dice, features: Features, table: &Table) -> Program {
    let aliased = !table.compounds.is_empty() && dice.chance(25);
    let mut speller = Speller { compounds: Vec::new(), omits: dice.chance(25) };
    let mut aliases = Vec::new();
    for (compound, &name) in table.compounds.iter().zip(&*ALIASES) {
        let t = speller.compound(compound);
        aliases.extend(aliased.then(|| Alias::new(ident(name), t.clone())));
        speller.compounds.push(if aliased { build::ty(Type::Class(name)) } else { t });
    }
    let mut classes: Vec<Class> = Vec::new();
    for header in &table.classes {
        let interface = features.objects && !classes.is_empty() && dice.chance(35);
        classes.push(speller.class(header, interface));
        let model = table.classes.iter().position(|model| header.supertypes.contains(&model.name));
        if let (Some(model), [earlier @ .., class]) = (model, classes.as_mut_slice()) {
            relate(dice, features, class, &earlier[model]);
        }
    }
    // The main expression makes the public field public, as the finished one will. The last class is only a
    // way to learn what the checker calls each compound type.
    let unknown = node(ExprKind::As(build::int(0), annotation(TypeKind::Any)));
    let main = if features.accessors { node(ExprKind::Field(unknown, ident(*PUBLIC))) } else { unknown };
    if !speller.compounds.is_empty() {
        let fields =
            speller.compounds.into_iter().zip(&*ALIASES).map(|(t, &f)| Field::new(ident(f), Some(t)));
        classes.push(Class::new(ident(Name::new("compounds")), fields.collect(), Vec::new()));
    }
    let mut program = Program::new(classes, main);
    program.aliases = aliases;
    program
}

/// Removes the skeleton's last class, and gives each compound type with its class and its spelling.
pub(super) fn take_compounds(
    program: &mut Program,
    checked: &typed::Program,
    compounds: Vec<Compound>,
) -> Vec<(Name, Compound, syntax::Type)> {
    let Some(last) = program.classes.pop_if(|_| !compounds.is_empty()) else { return Vec::new() };
    let types = checked.classes.get(last.name.name).into_iter().flat_map(|class| &class.fields);
    let all = types.zip(compounds).zip(last.fields);
    all.filter_map(|((checked, compound), field)| Some((checked.ty.class()?, compound, field.ty?))).collect()
}

/// Declares that `class` extends or implements `model`, whose members it has copies of.
fn relate(dice: &mut Dice, features: Features, class: &mut Class, model: &Class) {
    if features.inheritance && !class.interface && !model.interface {
        class.extends = Some(model.name);
        // A model that is itself a subclass has given up some of its own copies, which stay here as overrides.
        class.fields.retain(|field| !model.fields.contains(field));
        class.methods.retain(|method| !model.methods.contains(method) || dice.chance(50));
    } else if features.supertypes && (model.interface || !class.interface) {
        class.implements.push(model.name);
    }
}

struct Speller {
    compounds: Vec<syntax::Type>,
    /// Whether a missing annotation stands for ★.
    omits: bool,
}

impl Speller {
    fn ty(&self, t: Type) -> syntax::Type {
        let alias = ALIASES.iter().position(|&alias| t == Type::Class(alias));
        alias.map_or_else(|| build::ty(t), |index| self.compounds[index].clone())
    }

    fn annotation(&self, t: Type) -> Option<syntax::Type> {
        (t != Type::Any || !self.omits).then(|| self.ty(t))
    }

    fn compound(&self, compound: &Compound) -> syntax::Type {
        annotation(match compound {
            Compound::Function(at) => {
                TypeKind::Function(at.params().iter().map(|&t| self.ty(t)).collect(), self.ty(at.result()))
            }
            Compound::Array(element) => TypeKind::Array(self.ty(*element)),
            Compound::Object(method) => TypeKind::Object(Vec::new(), vec![self.method(method)]),
        })
    }

    fn method(&self, method: &Member) -> Function {
        let params = PARAMETERS.iter().zip(method.signature.params());
        let params = params.map(|(&x, &t)| Param::new(ident(x), self.annotation(t))).collect();
        Function::new(ident(method.name), params, self.annotation(method.signature.result()), None)
    }

    fn class(&self, header: &Header, interface: bool) -> Class {
        let fields = header.fields.iter().filter(|field| !interface || field.name == *PUBLIC);
        let fields = fields.map(|field| Field::new(ident(field.name), self.annotation(field.ty))).collect();
        let methods = header.methods.iter().map(|method| self.method(method)).collect();
        let mut class = Class::new(ident(header.name), fields, methods);
        class.interface = interface;
        class
    }
}
