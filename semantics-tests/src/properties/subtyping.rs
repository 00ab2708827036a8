//! Subtyping is a preorder, is stable as the class table grows, and is the paper's relation.

use kafka_core::{
    CastKind, ClassTable, CoreWords, Method, Name, Program, Shape, Subtyping, Ty, Type, wrapper,
};
use kafka_sources::{Relations, WithLikeTypes, typed};

use super::{checked, require, well_typed};
use crate::generate::source::Anything;
use crate::generate::{self};
use crate::{Check, Config, Dice, Flaw, Property, Subject};

/// An algorithm for `K ⊢ s <: t`, with whatever it remembers between questions.
pub(crate) type Algorithm = Box<dyn FnMut(&ClassTable, Type, Type) -> bool>;

pub(crate) fn reference() -> Algorithm {
    let mut subtyping = Subtyping::default();
    Box::new(move |k, s, t| subtyping.holds(k, s, t))
}

pub(crate) fn core(start: impl Fn() -> Algorithm + Send + Sync + 'static) -> Property {
    let claim =
        "subtyping is reflexive, transitive, stable as the table grows, and equal to the paper's rule";
    let generate = |dice: &mut Dice, subject: &Subject| generate::core::types(dice, subject.pure);
    Property::new("subtyping", claim, generate, move |program: &Program, _, tally| {
        well_typed(program)?;
        let k = &program.classes;
        let types: Vec<Type> = k.iter().map(|class| Type::Class(class.name)).chain([Type::Any]).collect();
        let mut algorithm = start();
        let before: Vec<bool> = pairs(&types).map(|(s, t)| algorithm(k, s, t)).collect();
        for ((s, t), &answer) in pairs(&types).zip(&before) {
            require(s != t || answer, "subtyping is not reflexive", || s.to_string())?;
            agrees("<:", s, t, answer, naive(k, classes_only, &mut Vec::new(), s, t))?;
            tally.note("pairs of types", if answer && s != t { "proper subtypes" } else { "others" });
        }
        for ((s, t), u) in pairs(&types).flat_map(|pair| types.iter().map(move |&u| (pair, u))) {
            let transitive = !algorithm(k, s, t) || !algorithm(k, t, u) || algorithm(k, s, u);
            require(transitive, "subtyping is not transitive", || format!("{s} <: {t} <: {u}"))?;
        }
        // The table grows as it does in a run. The questions come in the other order, also to a fresh cache.
        let (grown, mut fresh) = (with_wrappers(k), start());
        pairs(&types).zip(before).collect::<Vec<_>>().into_iter().rev().try_for_each(|((s, t), answer)| {
            let stable = algorithm(&grown, s, t) == answer && fresh(&grown, s, t) == answer;
            require(stable, "an answer changes as the table grows", || format!("{s} <: {t}"))
        })
    })
}

pub(crate) fn source() -> Property {
    let claim = "subtyping with like types, and consistent subtyping, are equal to their naive definitions";
    let generate = |dice: &mut Dice, subject: &Subject| {
        generate::source::program(dice, &Config { pure: subject.pure, ..Config::new([&WithLikeTypes as _]) })
    };
    Property::new("source-subtyping", claim, generate, |program, _, _| {
        use typed::Type::{Any, Class, Like};
        let checked = checked(program)?;
        let typed = checked.accept(&Anything).map_err(|_| Flaw::Discard)?;
        let (k, mut relations) = (&typed.classes, Relations::new(typed));
        let names = program.classes.iter().map(|class| class.name.name);
        let types: Vec<_> = names.flat_map(|name| [Class(name), Like(name)]).chain([Any]).collect();
        let consistent = |s, t| if s == Any || t == Any { Shape::Holds } else { with_like_types(s, t) };
        pairs(&types).try_for_each(|(s, t)| {
            agrees("<:", s, t, relations.is_subtype(s, t), naive(k, with_like_types, &mut Vec::new(), s, t))?;
            agrees("≲", s, t, relations.consistent(s, t).is_ok(), naive(k, consistent, &mut Vec::new(), s, t))
        })
    })
}

fn pairs<T: Copy>(types: &[T]) -> impl Iterator<Item = (T, T)> {
    types.iter().flat_map(|&s| types.iter().map(move |&t| (s, t)))
}

fn agrees<T: Ty>(relation: &str, s: T, t: T, answer: bool, rule: bool) -> Check {
    require(answer == rule, "the algorithm differs from the rule", || {
        format!("by the rule, {} {relation} {} is {rule}", s.spell(&CoreWords), t.spell(&CoreWords))
    })
}

fn with_wrappers(k: &ClassTable) -> ClassTable {
    let mut grown = k.clone();
    for class in k.iter() {
        let mut made = wrapper(CastKind::Behavioral, class, None);
        made.name = format!("wrapped {}", class.name).into();
        grown.push(made);
    }
    grown
}

fn classes_only(s: Type, t: Type) -> Shape {
    if let (Type::Class(c), Type::Class(d)) = (s, t) { Shape::Methods(c, d) } else { Shape::Fails }
}

fn with_like_types(s: typed::Type, t: typed::Type) -> Shape {
    match (s, t) {
        (typed::Type::Like(_), typed::Type::Class(_)) => Shape::Fails,
        _ => s.class().zip(t.class()).map_or(Shape::Fails, |(c, d)| Shape::Methods(c, d)),
    }
}

/// Fig. 3 as printed: `M K ⊢ s <: t`, with each branch under its own assumptions M and nothing remembered.
fn naive<T: Ty, E>(
    k: &ClassTable<T, E>,
    shape: fn(T, T) -> Shape,
    assumed: &mut Vec<(Name, Name)>,
    s: T,
    t: T,
) -> bool {
    let (c, d) = match shape(s, t) {
        _ if s == t => return true,
        Shape::Methods(c, d) => (c, d),
        other => return other == Shape::Holds,
    };
    if assumed.contains(&(c, d)) {
        return true;
    }
    assumed.push((c, d));
    let mut matches = |own: &Method<T, E>, wanted: &Method<T, E>| {
        let (t, u) = (&own.signature, &wanted.signature);
        (own.name, own.arity()) == (wanted.name, wanted.arity())
            && u.params().iter().zip(t.params()).all(|(&u1, &t1)| naive(k, shape, assumed, u1, t1))
            && naive(k, shape, assumed, t.result(), u.result())
    };
    let classes = k.get(c).zip(k.get(d));
    let holds =
        classes.is_some_and(|(c, d)| d.methods.iter().all(|m| c.methods.iter().any(|own| matches(own, m))));
    assumed.pop();
    holds
}
