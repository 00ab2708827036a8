//! What only the `mypy` semantics heeds: the errors that the text alone shows.

use kafka_core::{Name, Span, grow};
use kafka_sources::front::build::{contains, own_field};
use kafka_sources::front::pitfalls;
use kafka_sources::syntax::{Class, Expr, ExprKind, Function, Mark, Program};
use rustc_hash::FxHashMap;

use crate::tree::{Def, Stmt, StmtKind};

type Errors = Vec<(Span, &'static str)>;

/// Marks them in the `program` that `module` was respelled as.
pub(super) fn mark(text: &str, module: &[Stmt], program: &mut Program) {
    let is_annotated = |f: &Function| f.result.is_some() || f.params.iter().any(|param| param.ty.is_some());
    let reshaped = pitfalls::reshaped_overrides(&program.classes).into_iter().filter(|it| is_annotated(it.1));
    let mut errors: Errors = reshaped
        .map(|it| (it.1.name.span, "this has other parameters than the method that it overrides"))
        .collect();
    scope(text, None, module, &mut errors);
    program.classes.iter().for_each(|class| empty_attributes(class, &is_annotated, &mut errors));
    errors.into_iter().for_each(|(span, why)| program.marks.put(span, Mark::Invalid("mypy", why)));
}

/// An attribute that starts as `[]` needs an annotation, unless the same method says what it holds.
fn empty_attributes(class: &Class, is_annotated: &dyn Fn(&Function) -> bool, errors: &mut Errors) {
    for body in class.constructor.iter().filter(|it| is_annotated(it)).flat_map(|it| &it.body) {
        for field in class.fields.iter().filter(|field| field.ty.is_none() && field.init.is_none()) {
            let (place, is_empty) =
                (own_field(field.name), |e: &Expr| *e.kind == ExprKind::Array(Vec::new()));
            let starts = |kind: &ExprKind| matches!(kind, ExprKind::Assign(it, value) if *it == place && is_empty(value));
            let fills = |kind: &ExprKind| match kind {
                ExprKind::Assign(it, value) => *it == place && !is_empty(value),
                ExprKind::Call(it, ..) => *it == place,
                _ => false,
            };
            let is_open = contains(body, &starts) && !contains(body, &fills);
            errors.extend(is_open.then_some((
                field.name.span,
                "this needs an annotation, since nothing says what its elements are",
            )));
        }
    }
}

/// A name is declared by its first binding. Only a `def` inside another statement may repeat an earlier one.
fn scope(text: &str, owner: Option<&Def>, body: &[Stmt], errors: &mut Errors) {
    let is_annotated =
        |def: &Def| def.result.is_some() || def.params.iter().any(|param| param.annotation.is_some());
    let is_checked = owner.is_none_or(is_annotated);
    let params = owner.iter().flat_map(|def| &def.params);
    let mut seen: FxHashMap<Name, Option<&Def>> = params.map(|param| (param.name.name, None)).collect();
    let header = |def: &Def| {
        let types = def.params.iter().map(|param| &param.annotation).chain([&def.result]);
        let names = def.params.iter().filter(|_| is_annotated(def)).map(|param| param.name.name.as_str());
        types
            .map(|t| t.as_ref().and_then(|t| text.get(t.span.range()?)).unwrap_or("Any"))
            .chain(names)
            .collect::<Vec<_>>()
    };
    for outer in body {
        outer.walk(&mut |statement| {
            let (mut again, mut is_checked) = (Vec::new(), is_checked);
            match &*statement.kind {
                StmtKind::Def(def) => {
                    grow(|| scope(text, Some(def), &def.body, errors));
                    is_checked |= !std::ptr::eq(outer, statement);
                    let is_variant = |first: &Option<&Def>| {
                        !std::ptr::eq(outer, statement) && first.is_none_or(|it| header(it) == header(def))
                    };
                    again.extend(
                        seen.get(&def.name.name)
                            .filter(|first| !is_variant(first) && def.decorators.is_empty())
                            .map(|_| def.name.span),
                    );
                    seen.entry(def.name.name).or_insert(Some(def));
                }
                StmtKind::Class(class) => grow(|| scope(text, None, &class.body, errors)),
                kind => {
                    for name in statement.targets().filter_map(|target| target.ident()) {
                        let is_known = seen.contains_key(&name.name);
                        again.extend(
                            (is_known && matches!(kind, StmtKind::Annotate(..))).then_some(name.span),
                        );
                        seen.entry(name.name).or_insert(None);
                    }
                }
            }
            errors.extend(
                again.into_iter().filter(|_| is_checked).map(|span| (span, "this name is already defined")),
            );
        });
    }
}
