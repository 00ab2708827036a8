//! In JavaScript a member is known by its name alone. In the source tree, fields and methods are apart, and so are
//! methods of different arities.

use kafka_core::Name;
use kafka_sources::differences::Differences;
use kafka_sources::front::build::{contains, own_field, var};
use kafka_sources::front::{Census, Hierarchy, each_shape, pitfalls};
use kafka_sources::syntax::{Class, Expr, ExprKind, Field, Function, Part, PartMut, Program};
use rustc_hash::FxHashSet;

use super::Result;
use crate::refusals as no;

pub(super) fn settle(program: &mut Program, notes: &mut Differences) -> Result<()> {
    arrows_as_methods(program);
    if let Some(member) = pitfalls::field_beside_method(&program.classes) {
        return Err(no::FIELD_OVERRIDES.at(member.span));
    }
    let mut forwarders = Vec::new();
    for (class, method, inherited) in pitfalls::reshaped_overrides(&program.classes) {
        if method.params.len() < inherited.params.len() && method.body.is_some() {
            forwarders.push((class, forwarder(method, inherited)));
        } else {
            notes.note(
                method.name.span,
                "this method replaces its parent's, although that has fewer parameters",
            );
        }
    }
    forwarders.into_iter().for_each(|(class, method)| program.classes[class].methods.push(method));
    let hierarchy = Hierarchy::new(&program.classes);
    for class in &program.classes {
        let is_set = |f: &Field| {
            let body = class.constructor.iter().flat_map(|constructor| &constructor.body);
            body.into_iter().any(|e| {
                contains(e, &|kind| matches!(kind, ExprKind::Assign(place, _) if *place == own_field(f.name)))
            })
        };
        let is_written = |f: &&Field| {
            let mut bodies = class.methods.iter().flat_map(|method| &method.body);
            bodies.any(|e| {
                contains(e, &|kind| matches!(kind, ExprKind::Assign(place, _) if *place == own_field(f.name)))
            })
        };
        let private = class.fields.iter().filter(|f| f.name.name.as_str().starts_with('#')).find(is_written);
        notes.note(
            private.filter(|_| class.extends.is_some() && is_late(&hierarchy, class)).map(|f| f.name.span),
            "this field cannot be assigned until the parent's constructor has ended",
        );
        let again =
            class.fields.iter().find(|f| f.init.is_none() && hierarchy.inherits(class, f) && !is_set(f));
        notes.note(
            again.map(|f| f.name.span),
            "from ES2022 on, declaring an inherited field again makes it `undefined`",
        );
    }
    Ok(())
}

/// The `inherited` method as a call of its override, which has fewer parameters.
fn forwarder(method: &Function, inherited: &Function) -> Function {
    let span = method.name.span;
    let args = inherited.params.iter().take(method.params.len()).map(|param| var(param.name)).collect();
    let call = ExprKind::Call(ExprKind::This.at(span), method.name, args).at(span);
    Function::new(method.name, inherited.params.clone(), inherited.result.clone(), Some(call))
}

/// Where a name is a method's somewhere and is only ever called, makes a method of each field of that name that
/// starts as a function. An object literal's must not use `this`, and no parent's constructor may see a class's.
fn arrows_as_methods(program: &mut Program) {
    let mut names = FxHashSet::default();
    each_shape(program, &mut |_, methods| names.extend(methods.iter().map(|method| method.name.name)));
    if Census::of(program).fields.is_disjoint(&names) {
        return;
    }
    program.walk(&mut |part| match part {
        Part::Expr(e) if let ExprKind::Field(_, f) = &*e.kind => drop(names.remove(&f.name)),
        _ => {}
    });
    let hierarchy = Hierarchy::new(&program.classes);

    let overridden: FxHashSet<(Name, Name)> = (program.classes.iter())
        .flat_map(|class| class.methods.iter().map(move |method| (class, method.name.name)))
        .flat_map(|(class, name)| {
            hierarchy.rivals(class, name).map(move |ancestor| (ancestor.name.name, name))
        })
        .collect();
    let late: Vec<bool> = program.classes.iter().map(|class| is_late(&hierarchy, class)).collect();
    for (class, _) in program.classes.iter_mut().zip(late).filter(|(_, late)| !late) {
        let owner = class.name.name;
        promote(&mut class.fields, &mut class.methods, |name, _| {
            names.contains(&name) && !overridden.contains(&(owner, name))
        });
    }
    program.walk_mut(&mut |part| {
        if let PartMut::Expr(e) = part
            && let ExprKind::Object(fields, methods) = &mut *e.kind
        {
            promote(fields, methods, |name, function| names.contains(&name) && !mentions_this(function));
        }
    });
}

fn promote(fields: &mut Vec<Field>, methods: &mut Vec<Function>, wanted: impl Fn(Name, &Function) -> bool) {
    fields.retain(|field| match field.init.as_ref().map(|init| &*init.kind) {
        Some(ExprKind::Function(function)) if field.ty.is_none() && wanted(field.name.name, function) => {
            methods.push(Function::new(
                field.name,
                function.params.clone(),
                function.result.clone(),
                function.body.clone(),
            ));
            false
        }
        _ => true,
    });
}

fn mentions_this(function: &Function) -> bool {
    let mut found = false;
    function.parts(&mut |part| {
        part.walk(&mut |part| found |= matches!(part, Part::Expr(e) if *e.kind == ExprKind::This))
    });
    found
}

/// Whether `code` may call a method of `this`, or pass it on: whether it does more with it than use its fields.
fn exposes_this(code: &Expr) -> bool {
    let mut uses = 0;
    Part::Expr(code).walk(&mut |part| match part {
        Part::Expr(e) if matches!(*e.kind, ExprKind::This | ExprKind::Super(Some(_), _)) => uses += 1,
        Part::Expr(e) if matches!(&*e.kind, ExprKind::Field(object, _) if *object.kind == ExprKind::This) => {
            uses -= 1
        }
        _ => {}
    });
    uses > 0
}

/// Whether a method may run on an instance before the initialisers of `class` are done.
fn is_late(hierarchy: &Hierarchy<'_>, class: &Class) -> bool {
    let constructors = hierarchy.ancestors(class).flat_map(|it| &it.constructor).flat_map(|it| &it.body);
    let initialisers =
        hierarchy.ancestors(class).chain([class]).flat_map(|it| &it.fields).flat_map(|it| &it.init);
    initialisers.filter(|e| !matches!(*e.kind, ExprKind::Function(_))).chain(constructors).any(exposes_this)
}
