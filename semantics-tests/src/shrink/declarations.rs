//! Edits that remove a declaration of a source program, together with what would be left dangling.

use kafka_core::Name;
use kafka_sources::syntax::{Class, Expr, ExprKind, Function, PartMut, Program, Type, TypeKind};

use super::Edit;
use crate::generate::source::build::annotation;

pub(super) fn edits(program: &Program) -> Vec<Edit<Program>> {
    let mut edits: Vec<Edit<Program>> = Vec::new();
    for (index, alias) in program.aliases.iter().cloned().enumerate() {
        edits.push(Box::new(move |p| {
            p.aliases.remove(index);
            // One that is recursive would be expanded without end.
            let (name, mut ty) = (alias.name.name, alias.ty.clone());
            PartMut::Type(&mut ty).walk_mut(&mut replacing(name, &annotation(TypeKind::Any)));
            replace_type(p, name, &ty);
        }));
    }
    for index in 0..program.functions.len() {
        edits.push(Box::new(move |p| drop(p.functions.remove(index))));
    }
    for (index, class) in program.classes.iter().enumerate().rev() {
        edits.push(Box::new(move |p| {
            let name = remove_class(p, index);
            replace_type(p, name, &annotation(TypeKind::Any));
        }));
        for other in program.classes.iter().map(|other| other.name.name).filter(|&n| n != class.name.name) {
            edits.push(Box::new(move |p| merge(p, index, other)));
        }
        members(index, class, &mut edits);
    }
    let functions = program.classes.iter().flat_map(|class| &class.methods).chain(&program.functions);
    let mut signatures: Vec<(Name, usize)> = functions.map(|f| (f.name.name, f.params.len())).collect();
    signatures.sort_unstable();
    signatures.dedup();
    for (name, arity) in signatures {
        edits.push(Box::new(move |p| {
            p.classes.iter_mut().for_each(|class| class.methods.retain(|m| m.name.name != name));
        }));
        // A method keeps one parameter, so that a program of the paper's calculus stays one.
        for index in (0..arity).filter(|_| arity > 1) {
            edits.push(Box::new(move |p| remove_parameter(p, name, arity, index)));
        }
    }
    edits
}

fn members(at: usize, class: &Class, edits: &mut Vec<Edit<Program>>) {
    for index in 0..class.methods.len() {
        edits.push(Box::new(move |p| drop(p.classes[at].methods.remove(index))));
    }
    for index in 0..class.fields.len() {
        edits.push(Box::new(move |p| drop(p.classes[at].fields.remove(index))));
        edits.push(Box::new(move |p| {
            let after = p.classes[at].fields[index + 1..].iter().filter(|field| field.init.is_none()).count();
            p.classes[at].fields.remove(index);
            arguments(p, at, |args| {
                args.len().checked_sub(after + 1).into_iter().for_each(|i| drop(args.remove(i)))
            });
        }));
    }
    for index in 0..class.constructor.as_ref().map_or(0, |constructor| constructor.params.len()) {
        edits.push(Box::new(move |p| {
            p.classes[at]
                .constructor
                .iter_mut()
                .for_each(|constructor| drop(constructor.params.remove(index)));
            arguments(p, at, |args| drop((index < args.len()).then(|| args.remove(index))));
        }));
    }
    edits.push(Box::new(move |p| p.classes[at].constructor = None));
    edits.push(Box::new(move |p| p.classes[at].implements.clear()));
    edits.push(Box::new(move |p| p.classes[at].extends = None));
    edits.push(Box::new(move |p| {
        (p.classes[at].constructor, p.classes[at].extends) = (None, None);
        p.classes[at].fields.clear();
        arguments(p, at, Vec::clear);
    }));
}

/// Changes the arguments of every `new` of the class at `index`.
fn arguments(program: &mut Program, index: usize, change: impl Fn(&mut Vec<Expr>)) {
    let class = program.classes[index].name;
    program.walk_mut(&mut |part| {
        if let PartMut::Expr(e) = part
            && let ExprKind::New(name, args) = &mut *e.kind
            && *name == class
        {
            change(args);
        }
    });
}

fn remove_class(program: &mut Program, index: usize) -> Name {
    let name = program.classes.remove(index).name;
    for class in &mut program.classes {
        class.extends.take_if(|parent| *parent == name);
        class.implements.retain(|supertype| *supertype != name);
    }
    name.name
}

fn replace_type(program: &mut Program, name: Name, by: &Type) {
    program.walk_mut(&mut replacing(name, by));
}

fn replacing(name: Name, by: &Type) -> impl FnMut(PartMut<'_>) {
    move |part| match part {
        PartMut::Type(t) if matches!(*t.kind, TypeKind::Named(n) | TypeKind::Like(n) if n == name) => {
            *t = by.clone()
        }
        _ => {}
    }
}

/// Removes the class at `index`, and has `other` stand in for it.
fn merge(program: &mut Program, index: usize, other: Name) {
    let name = remove_class(program, index);
    let plain =
        program.classes.iter().any(|k| k.name.name == other && k.fields.is_empty() && k.extends.is_none());
    program.walk_mut(&mut |part| match part {
        PartMut::Type(t) => match &mut *t.kind {
            TypeKind::Named(n) | TypeKind::Like(n) if *n == name => *n = other,
            _ => {}
        },
        PartMut::Expr(e) => match &mut *e.kind {
            ExprKind::New(class, args) if class.name == name => {
                class.name = other;
                args.retain(|_| !plain);
            }
            _ => {}
        },
    });
}

/// Removes a parameter from every method or function of this name and arity, and from every call.
fn remove_parameter(program: &mut Program, name: Name, arity: usize, index: usize) {
    let trim = |f: &mut Function| {
        drop((f.name.name == name && f.params.len() == arity).then(|| f.params.remove(index)))
    };
    program
        .classes
        .iter_mut()
        .flat_map(|class| &mut class.methods)
        .chain(&mut program.functions)
        .for_each(trim);
    program.walk_mut(&mut |part| match part {
        PartMut::Expr(e) => match &mut *e.kind {
            ExprKind::Call(_, m, args) | ExprKind::Super(Some(m), args)
                if m.name == name && args.len() == arity =>
            {
                args.remove(index);
            }
            ExprKind::Apply(f, args) if *f.kind == ExprKind::Var(name) && args.len() == arity => {
                drop(args.remove(index))
            }
            ExprKind::Object(_, methods) => methods.iter_mut().for_each(trim),
            _ => {}
        },
        PartMut::Type(t) => {
            if let TypeKind::Object(_, methods) = &mut *t.kind {
                methods.iter_mut().for_each(trim);
            }
        }
    });
}
