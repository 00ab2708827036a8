//! Where in its block each function and class is checked: just after the last declaration that it mentions.
//!
//! Any use before that is an error, so a body never assumes a fact that a hoisted call could precede.

use std::collections::BTreeMap;

use kafka_core::Name;
use rustc_hash::FxHashMap;

use super::state::Checker;
use crate::syntax::tree::{Block, ExprKind, Stmt, StmtKind, Var};
use crate::syntax::visit::Part;
use crate::syntax::written::start;

pub(super) fn declared(statement: &Stmt) -> Option<Var> {
    match &*statement.kind {
        StmtKind::Declare(declaration) => Some(declaration.var),
        StmtKind::Function(var, _) => Some(*var),
        StmtKind::Class(class) => Some(class.var),
        _ => None,
    }
}

/// The functions and the classes of `block`, by the number of its statements that come before they are ready.
pub(super) fn groups<'p>(checker: &Checker<'p>, block: &'p Block) -> BTreeMap<usize, Vec<&'p Stmt>> {
    let is_hoisted =
        |at: &usize| matches!(*block.body[*at].kind, StmtKind::Function(..) | StmtKind::Class(_));
    let places = block
        .body
        .iter()
        .enumerate()
        .filter_map(|(at, it)| declared(it).map(|var| (checker.program.name(var), (var, at))));
    let places: FxHashMap<Name, (Var, usize)> = places.collect();
    let mut users = vec![Vec::new(); block.body.len()];
    for at in (0..block.body.len()).filter(is_hoisted) {
        mentions(checker, &block.body[at], &places).into_iter().for_each(|used| users[used].push(at));
    }
    // From the last declaration back, each passes its point to whatever mentions it and has none yet.
    let mut points = vec![0; block.body.len()];
    for at in
        (0..block.body.len()).rev().filter(|&at| !matches!(*block.body[at].kind, StmtKind::Function(..)))
    {
        let mut waiting = vec![at];
        while let Some(next) = waiting.pop() {
            if points[next] == 0 {
                points[next] = at + 1;
                waiting.extend(&users[next]);
            }
        }
    }
    let mut groups: BTreeMap<usize, Vec<&Stmt>> = BTreeMap::new();
    (0..block.body.len())
        .filter(is_hoisted)
        .for_each(|at| groups.entry(points[at]).or_default().push(&block.body[at]));
    groups
}

/// The statements that declare what `statement` mentions: in its code, in its annotations, or as a class with results to infer.
fn mentions(checker: &Checker<'_>, statement: &Stmt, places: &FxHashMap<Name, (Var, usize)>) -> Vec<usize> {
    let (program, mut found) = (checker.program, Vec::new());
    let mut note =
        |var: Var| found.extend(places.get(&program.name(var)).filter(|it| it.0 == var).map(|it| it.1));
    let mut bound = Vec::new();
    Part::Stmt(statement).walk(&mut |part, _| match part {
        Part::Expr(e) if let ExprKind::Var(var) = *e.kind => note(var),
        Part::Stmt(it) if let StmtKind::Class(class) = &*it.kind => {
            class.parent.into_iter().for_each(&mut note)
        }
        Part::Function(function) => {
            bound.extend(program.bindings[function.locals.clone()].iter().map(|it| it.name.name))
        }
        _ => {}
    });
    let first =
        program.written.headings.get(&statement.span).map_or(statement.span, |headings| headings[0].span);
    let inside =
        checker.annotations.attached.range(start(first)..statement.span.range().unwrap_or_default().end);
    let mut annotated: Vec<Name> = Vec::new();
    for (_, span) in inside.flat_map(|it| it.1) {
        // A word before a colon is being named, and one after a dot is a field.
        let text = program.source(*span);
        let named = text.split(':').filter_map(|part| words(part.trim_end()).next_back());
        let fields = text.split('.').skip(1).filter_map(|part| words(part).next());
        let others: Vec<Name> = named.chain(fields).collect();
        annotated.extend(words(text).filter(|word| !others.contains(word)));
    }
    let is_variable =
        |name: &&Name| **name != "v" && !bound.contains(name) && !checker.classes.contains_key(name);
    let is_inferred = |name: &Name| {
        checker.classes.get(name).is_some_and(|class| class.methods.iter().any(|it| it.heading.is_open()))
    };
    let types =
        annotated.iter().copied().chain(words(program.source(first.to(statement.span)))).filter(is_inferred);
    found.extend(
        annotated
            .iter()
            .filter(is_variable)
            .copied()
            .chain(types)
            .filter_map(|name| Some(places.get(&name)?.1)),
    );
    found
}

fn words(text: &str) -> impl DoubleEndedIterator<Item = Name> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '$').map(Name::new)
}
