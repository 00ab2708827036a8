//! Edits that replace one expression or annotation of a source program.

use kafka_core::{Literal, Name};
use kafka_sources::syntax::{Expr, ExprKind, Function, Part, PartMut, Program, Type, TypeKind};

use super::Edit;
use crate::generate::source::build::{annotation, block, int, new, node, var};

pub(super) fn edits(program: &Program) -> Vec<Edit<Program>> {
    let (mut edits, mut index) = (Vec::<Edit<Program>>::new(), 0);
    let functions: Vec<&Function> =
        program.classes.iter().flat_map(|k| &k.methods).chain(&program.functions).collect();
    // The code that fails may not need the method around it.
    for body in functions.iter().filter_map(|function| function.body.clone()) {
        edits.push(Box::new(move |p| p.main = body.clone()));
    }
    let leaves = leaves(program, &functions);
    program.walk(&mut |part| {
        match part {
            Part::Expr(e) => {
                let replacements = leaves.iter().cloned().chain(inner(e)).chain(reduced(e, &functions));
                edits.extend(replacements.map(|by| put_expression(index, by)));
            }
            Part::Type(t) => {
                let mut simpler = vec![annotation(TypeKind::Any)];
                if let TypeKind::Like(name) = *t.kind {
                    simpler.push(annotation(TypeKind::Named(name)));
                }
                Part::Type(t).parts(&mut |part| simpler.extend(as_type(part).cloned()));
                edits.extend(simpler.iter().map(|by| put_type(index, by.clone())));
                edits.extend(simpler.into_iter().map(|by| put_everywhere(t.clone(), by)));
            }
        }
        index += 1;
    });
    edits
}

fn as_type(part: Part<'_>) -> Option<&Type> {
    if let Part::Type(t) = part { Some(t) } else { None }
}

/// The smallest expressions that might fit anywhere. A program without base values is offered none.
fn leaves(program: &Program, functions: &[&Function]) -> Vec<Expr> {
    let mut names: Vec<Name> =
        functions.iter().flat_map(|f| &f.params).map(|param| param.name.name).collect();
    names.sort_unstable();
    names.dedup();
    let mut leaves: Vec<Expr> = names.into_iter().map(var).chain([node(ExprKind::This)]).collect();
    let plain = program.classes.iter().filter(|k| !k.interface && k.fields.iter().all(|f| f.init.is_some()));
    leaves.extend(plain.map(|class| new(class.name.name, Vec::new())));
    if kafka_sources::check(program).is_ok_and(|checked| checked.beyond_paper().is_some()) {
        let literals = [Literal::Bool(true), Literal::String("".into()), Literal::Void];
        leaves.extend([int(0)].into_iter().chain(literals.map(|literal| node(ExprKind::Literal(literal)))));
    }
    leaves
}

/// The expressions one and two levels inside `e`.
fn inner(e: &Expr) -> Vec<Expr> {
    let mut found = Vec::new();
    e.parts(&mut |part| {
        if let Part::Expr(child) = part {
            found.push(child.clone());
            child.parts(&mut |part| {
                found.extend(if let Part::Expr(e) = part { Some(e.clone()) } else { None })
            });
        }
    });
    found.retain(|e| !matches!(*e.kind, ExprKind::Declare(..)));
    found
}

/// `e` with an item left out, or with a step of its evaluation done.
fn reduced(e: &Expr, functions: &[&Function]) -> Vec<Expr> {
    let called = |name: Name, receiver: Option<&Expr>, args: &[Expr]| -> Vec<Expr> {
        let named = functions.iter().filter(|function| function.name.name == name);
        named.flat_map(|function| inlined(function, receiver, args)).collect()
    };
    match &*e.kind {
        ExprKind::Block(statements) => {
            let shorter = without_one(statements).filter(|rest| !rest.is_empty());
            shorter
                .chain((0..statements.len()).filter_map(|index| flattened(statements, index)))
                .map(block)
                .collect()
        }
        ExprKind::Array(items) => without_one(items).map(|rest| node(ExprKind::Array(rest))).collect(),
        ExprKind::Print(items) => without_one(items).map(|rest| node(ExprKind::Print(rest))).collect(),
        ExprKind::Object(fields, methods) => {
            let fewer_fields = without_one(fields).map(|rest| ExprKind::Object(rest, methods.clone()));
            fewer_fields
                .chain(without_one(methods).map(|rest| ExprKind::Object(fields.clone(), rest)))
                .map(node)
                .collect()
        }
        ExprKind::If(test, yes, Some(_)) => vec![node(ExprKind::If(test.clone(), yes.clone(), None))],
        ExprKind::Ascribe(e, t) => vec![node(ExprKind::As(e.clone(), t.clone()))],
        ExprKind::Call(receiver, m, args) => called(m.name, Some(receiver), args),
        ExprKind::Apply(callee, args) => match &*callee.kind {
            ExprKind::Var(name) => called(*name, None, args),
            ExprKind::Function(function) => inlined(function, None, args),
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}

fn without_one<T: Clone>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    (0..items.len()).map(|index| [&items[..index], &items[index + 1..]].concat())
}

/// The statements with the one at `index` dissolved: a block into its own, and a variable into its uses.
fn flattened(statements: &[Expr], index: usize) -> Option<Vec<Expr>> {
    let (before, mut after) = (&statements[..index], statements[index + 1..].to_vec());
    match &*statements[index].kind {
        ExprKind::Block(inner) => Some([before, inner, &after].concat()),
        ExprKind::Declare(x, Some(value)) => {
            let uses = [(ExprKind::Var(x.name.name), converted(value, x.ty.as_ref()))];
            after.iter_mut().for_each(|e| substitute(e, &uses));
            let kept = if after.is_empty() { vec![uses[0].1.clone()] } else { after };
            Some([before, &kept].concat())
        }
        _ => None,
    }
}

/// The body of `function` in the place of a call, with the conversions that the call made and without them.
fn inlined(function: &Function, receiver: Option<&Expr>, args: &[Expr]) -> Vec<Expr> {
    let versions = [true, false].into_iter().filter_map(|typed| {
        let mut body = function.body.clone()?;
        let params = function.params.iter().zip(args);
        let params =
            params.map(|(x, e)| (ExprKind::Var(x.name.name), converted(e, x.ty.as_ref().filter(|_| typed))));
        substitute(
            &mut body,
            &params.chain(receiver.map(|e| (ExprKind::This, e.clone()))).collect::<Vec<_>>(),
        );
        Some(converted(&body, function.result.as_ref().filter(|_| typed)))
    });
    versions.collect()
}

fn converted(e: &Expr, t: Option<&Type>) -> Expr {
    t.map_or_else(|| e.clone(), |t| node(ExprKind::As(e.clone(), t.clone())))
}

fn substitute(e: &mut Expr, uses: &[(ExprKind, Expr)]) {
    match uses.iter().find(|(leaf, _)| *leaf == *e.kind) {
        Some((_, by)) => *e = by.clone(),
        None => e.parts_mut(&mut |part| {
            if let PartMut::Expr(inner) = part {
                kafka_core::grow(|| substitute(inner, uses));
            }
        }),
    }
}

/// Calls `change` on the part that a walk reaches at `index`.
pub(crate) fn at_part(program: &mut Program, index: usize, mut change: impl FnMut(PartMut<'_>)) {
    let mut reached = 0;
    program.walk_mut(&mut |part| {
        if reached == index {
            change(part);
        }
        reached += 1;
    });
}

fn put_expression(index: usize, by: Expr) -> Edit<Program> {
    Box::new(move |program| {
        at_part(program, index, |part| {
            if let PartMut::Expr(e) = part {
                *e = by.clone();
            }
        });
    })
}

pub(crate) fn put_type(index: usize, by: Type) -> Edit<Program> {
    Box::new(move |program| {
        at_part(program, index, |part| {
            if let PartMut::Type(t) = part {
                *t = by.clone();
            }
        });
    })
}

fn put_everywhere(old: Type, by: Type) -> Edit<Program> {
    Box::new(move |program| {
        program.walk_mut(&mut |part| match part {
            PartMut::Type(t) if *t == old => *t = by.clone(),
            _ => {}
        });
    })
}
