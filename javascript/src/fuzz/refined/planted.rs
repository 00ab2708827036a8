//! Bugs in two-phase and rsc. Each replaces a rule, or changes what the first phase has made.

use kafka_smt::{Symbol, Term};

use crate::checkers::refined::elaboration::Mark;
use crate::checkers::refined::problem::{Cause, Fact, Source};
use crate::checkers::refined::types::Base;
use crate::checkers::refined::{Checked, Rules};
use crate::syntax::tree::{ExprKind, Program};
use crate::syntax::visit::Part;

#[derive(Clone, Copy)]
pub(super) struct Bug {
    pub rules: Rules,
    pub edit: fn(&mut Checked, &Program),
}

pub(super) const NONE: Bug = Bug { rules: Rules::OURS, edit: |_, _| () };

pub(super) fn rule(rules: Rules) -> Bug {
    Bug { rules, ..NONE }
}

pub(super) fn edit(edit: fn(&mut Checked, &Program)) -> Bug {
    Bug { edit, ..NONE }
}

pub(super) fn omit(checked: &mut Checked, cause: Cause) {
    checked.problem.conditions.retain(|it| it.cause != cause);
}

pub(super) fn first_clone_only(checked: &mut Checked, _: &Program) {
    checked
        .problem
        .conditions
        .retain(|it| it.clone == 0 || checked.elaboration.clones[it.clone - 1].index == 0);
}

pub(super) fn unchecked_return(checked: &mut Checked, program: &Program) {
    checked
        .problem
        .conditions
        .retain(|it| it.cause != Cause::Exit || !program.source(it.span).starts_with("return"));
}

pub(super) fn first_signature(checked: &mut Checked, program: &Program) {
    Part::Block(&program.body).walk(&mut |part, _| {
        let Part::Expr(e) = part else { return };
        let ExprKind::Call(_, args) = &*e.kind else { return };
        for ((_, node), marks) in &mut checked.elaboration.marks {
            marks.retain(|_| args.iter().all(|arg| arg.node() != *node));
            for mark in marks.iter_mut().filter(|it| *node == e.node() && matches!(it, Mark::Case(_))) {
                *mark = Mark::Case(vec![(vec![None; args.len()], 0)]);
            }
        }
    });
}

pub(super) fn dropped_member(checked: &mut Checked, _: &Program) {
    let tables = &mut checked.elaboration;
    for ((_, node), marks) in &mut tables.marks {
        let is_union =
            tables.claims.get(node).is_some_and(|all| all.iter().any(|claim| claim.ty.0.len() > 1));
        marks.retain(|mark| !is_union || !matches!(mark, Mark::Dead(..)));
    }
}

/// R-Dead as the thesis has it, where the cast of a function asks only that its result be `false`.
pub(super) fn printed_bot(checked: &mut Checked, program: &Program) {
    Part::Block(&program.body).walk(&mut |part, _| {
        let Part::Expr(e) = part else { return };
        let claim = checked.elaboration.claims.get(&e.node()).and_then(|all| all[0].ty.sole());
        let Some(Base::Function(signatures)) = claim else { return };
        let returns = Term::any(
            signatures[0].result.0.iter().map(|member| member.of(&Symbol::new("result", 0).into())),
        );
        for condition in
            checked.problem.conditions.iter_mut().filter(|it| (it.cause, it.span) == (Cause::Dead, e.span))
        {
            condition.facts.push_back(Fact { formula: returns.clone(), source: Source::Type });
        }
    });
}
