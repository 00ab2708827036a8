//! What only all the classes together show: what `new` takes, and when class attributes are in place.

use kafka_core::{Name, SORT};
use kafka_sources::differences::Differences;
use kafka_sources::front::build::{contains, statements};
use kafka_sources::front::{Census, Hierarchy, calls_super, pitfalls};
use kafka_sources::generated::getter;
use kafka_sources::syntax::{Class, Expr, ExprKind, Field, Function, Ident, Part, Program};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Result, refusals as no};

/// The classes that are `initialised` have an `__init__` in the text.
pub fn settle(program: &mut Program, initialised: &FxHashSet<Name>, notes: &mut Differences) -> Result<()> {
    if let Some(member) = pitfalls::field_beside_method(&program.classes) {
        return Err(no::FIELD_OVERRIDES.at(member.span));
    }
    let (mut called, mut made) = (FxHashSet::default(), FxHashMap::default());
    program.walk(&mut |part| match part {
        Part::Expr(e) if let ExprKind::Call(_, m, _) = &*e.kind => _ = called.insert(m.name),
        Part::Expr(e) if let ExprKind::New(class, args) = &*e.kind => {
            _ = made.insert(class.name, (args.len(), e.span))
        }
        _ => {}
    });
    let fields = program.classes.iter().flat_map(|class| &class.fields);
    let mut shared =
        fields.filter(|f| f.init.as_ref().is_some_and(|init| matches!(*init.kind, ExprKind::Var(_))));
    if let Some(field) = shared.find(|field| called.contains(&field.name.name)) {
        return Err(no::CLASS_FUNCTIONS.at(field.name.span));
    }
    bare_annotations(program, initialised, &made, notes);
    presets(&mut program.classes);
    Ok(())
}

/// Gives every class each attribute that only untyped functions make, by assigning it through another object than `self`.
pub fn adopt(program: &mut Program, notes: &mut Differences) {
    let (census, mut made) = (Census::of(program), Vec::<Ident>::new());
    let functions = program.classes.iter().flat_map(|class| class.methods.iter().chain(&class.constructor));
    let is_untyped = |f: &&Function| f.result.is_none() && f.params.iter().all(|param| param.ty.is_none());
    for body in functions.chain(&program.functions).filter(is_untyped).flat_map(|f| &f.body) {
        Part::Expr(body).walk(&mut |part| {
            if let Part::Expr(e) = part
                && let ExprKind::Assign(place, _) = &*e.kind
                && let ExprKind::Field(_, f) = &*place.kind
                && !(census.declares(f.name) || census.declares(getter(f.name)) || made.contains(f))
            {
                made.push(*f);
            }
        });
    }
    let is_open = |class: &&mut Class| {
        !class.interface
            && class.extends.is_none()
            && !class.methods.iter().any(|m| m.name.name.as_str().starts_with(SORT))
    };
    for class in program.classes.iter_mut().filter(is_open) {
        for &f in &made {
            class.fields.push_mut(Field::new(f, None)).init = Some(Expr::void(f.span));
            notes.void = Some(crate::differences::UNSET);
        }
    }
}

/// A class with annotations and no `__init__` takes an argument for each if the program gives them, as the paper's
/// `new` does, and otherwise only what its parent takes.
fn bare_annotations(
    program: &mut Program,
    initialised: &FxHashSet<Name>,
    made: &FxHashMap<Name, (usize, kafka_core::Span)>,
    notes: &mut Differences,
) {
    for index in 0..program.classes.len() {
        let class = &program.classes[index];
        if class.interface
            || initialised.contains(&class.name.name)
            || class.fields.iter().all(|f| f.init.is_some())
        {
            continue;
        }
        let hierarchy = Hierarchy::new(&program.classes);
        let implicit = hierarchy.implicit(class, &[]).params.len();
        let takes = |other: &Class| {
            other.name == class.name
                || (other.constructor.is_none() && hierarchy.ancestors(other).any(|k| k.name == class.name))
        };
        let given = program
            .classes
            .iter()
            .filter(|other| takes(other))
            .filter_map(|other| made.get(&other.name.name));
        match given.max() {
            Some(&(count, span)) if count >= implicit && !hierarchy.copied(class).is_empty() => {
                notes.note(span, "a class without `__init__` takes no argument for its annotated attributes");
            }
            None if program.classes.iter().all(|other| other.extends != Some(class.name)) => {}
            _ => program.classes[index].constructor = hierarchy.passing_on(class),
        }
    }
}

/// Marks the class attributes of each family in which a constructor could see that they come first.
fn presets(classes: &mut [Class]) {
    let hierarchy = Hierarchy::new(&*classes);
    let runs_code =
        |class: &Class| class.constructor.is_some() || class.fields.iter().any(|f| f.init.is_none());
    let calls_late = |class: &Class| {
        let constructor = class.constructor.as_ref().filter(|constructor| calls_super(constructor));
        let first = constructor.and_then(|constructor| statements(constructor.body.as_ref()?).first());
        let is_call = |kind: &ExprKind| matches!(kind, ExprKind::Super(None, _));
        first.is_some_and(|first| !is_call(&first.kind) || contains(first, &|kind| *kind == ExprKind::This))
    };
    let root =
        |class: &Class| hierarchy.ancestors(class).last().map_or(class.name.name, |root| root.name.name);
    let sees = |class: &&Class| {
        calls_late(class)
            || (class.fields.iter().any(|f| f.init.is_some()) && hierarchy.ancestors(class).any(runs_code))
    };
    let families: FxHashSet<Name> = classes.iter().filter(sees).map(root).collect();
    let marked: Vec<bool> =
        classes.iter().map(|class| !families.is_empty() && families.contains(&root(class))).collect();
    for (class, _) in classes.iter_mut().zip(marked).filter(|(_, marked)| *marked) {
        class.fields.iter_mut().for_each(|field| field.preset = field.init.is_some());
    }
}
