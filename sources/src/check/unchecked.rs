//! Code that a discipline does not check. Its values are ★, and what is wrong with it fails when it runs.

use kafka_core::{Diagnostic, Span};

use super::Checker;
use crate::generated::FAILURE;
use crate::syntax::{Function, Strength};
use crate::typed::{Expr, ExprKind, Type};
use crate::{Discipline, Unchecked};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rigour {
    /// It has no errors, and every expression is ★.
    Dynamic,
    Full,
}

impl Rigour {
    pub fn of(discipline: Discipline) -> Self {
        if discipline.unchecked == Unchecked::Everything { Self::Dynamic } else { Self::Full }
    }
}

impl Checker<'_> {
    /// Whether an error at `span` counts.
    pub(super) fn is_checked(&self, span: Span) -> bool {
        if let Some(site) = self.templates.site {
            return site.is_checked;
        }
        let is_inherited =
            self.discipline.erased && self.frames.first().is_some_and(|it| it.class != it.code_of);
        self.rigour == Rigour::Full && !is_inherited && self.strength(span) != Some(Strength::Untyped)
    }

    /// Whether this is a wide Python program's code that has no annotation around it. Its containers are ★, since it may
    /// put anything in them.
    pub(super) fn is_untyped_code(&self) -> bool {
        let is_bare = self
            .frames
            .iter()
            .rev()
            .find_map(|frame| frame.is_annotated)
            .map_or(!self.names.has_annotations, |it| !it);
        self.habits.is_python && self.names.is_wide && !self.discipline.infers_variables && is_bare
    }

    /// Runs `check` on the body of `function`.
    pub(super) fn within<T>(&mut self, function: &Function, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.rigour;
        let is_given = self.inference.contextual.contains(&function.name.span);
        let is_annotated =
            is_given || function.result.is_some() || function.params.iter().any(|param| param.ty.is_some());
        if function.name.name != "" || is_given {
            self.frame().is_annotated = Some(is_annotated);
            if self.discipline.unchecked == Unchecked::Unannotated {
                self.rigour = if is_annotated { Rigour::Full } else { Rigour::Dynamic };
            }
        }
        if self.scope.is_library {
            self.rigour = Rigour::Full;
        }
        let result = check(self);
        self.rigour = outer;
        result
    }
}

/// An expression of type ★ that is stuck with the words of `error`.
pub(super) fn failure(error: &Diagnostic) -> Expr {
    let (span, method) = (error.span(), format!("{FAILURE}{}", super::shorten(&error.message)));
    Expr::new(ExprKind::DynCall(super::stand_in(span), method.into(), Vec::new()), Type::Any, span)
}
