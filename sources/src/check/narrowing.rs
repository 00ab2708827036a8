//! What a test tells about a variable of type [`Type::Top`].

use kafka_core::{Op, grow};
use rustc_hash::FxHashSet;

use super::Checker;
use super::names::Meaning;
use crate::syntax::{Expr, ExprKind, Part};
use crate::typed::Type;

#[derive(Default)]
pub(super) struct Narrowing {
    /// The tags that the tests around the code at hand have found.
    tags: Vec<(usize, Type)>,
    /// Where the type stands for a union, the variables that some test has mentioned. They are ★ from then on.
    tested: FxHashSet<usize>,
}

impl Checker<'_> {
    /// The type of the variable with this index here.
    pub(super) fn narrowed(&self, variable: usize) -> Type {
        let tag = self.narrowing.tags.iter().rfind(|tag| tag.0 == variable).map(|tag| tag.1);
        tag.unwrap_or(if self.narrowing.tested.contains(&variable) { Type::Any } else { Type::Top })
    }

    pub(super) fn note_test(&mut self, test: &Expr) {
        if self.discipline.infers_variables && !self.discipline.any_is_top {
            Part::Expr(test).walk(&mut |part| {
                if let Part::Expr(e) = part
                    && let Some(Meaning::Variable(index)) = self.names.meaning(e)
                {
                    self.narrowing.tested.insert(index);
                }
            });
        }
    }

    /// Runs `check` on code that runs only where `test` gave `answer`.
    pub(super) fn given<T>(&mut self, test: &Expr, answer: bool, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.narrowing.tags.len();
        if self.discipline.infers_variables {
            self.learn(test, answer);
        }
        let result = check(self);
        self.narrowing.tags.truncate(outer);
        result
    }

    fn learn(&mut self, test: &Expr, answer: bool) {
        grow(|| match (&*test.kind, answer) {
            (ExprKind::Op(Op::Not, operands), _) => operands.iter().for_each(|e| self.learn(e, !answer)),
            (ExprKind::And(a, b), true) | (ExprKind::Or(a, b), false) => {
                [a, b].into_iter().for_each(|e| self.learn(e, answer))
            }
            (ExprKind::Op(Op::Is(base), operands), true)
                if let Some(Meaning::Variable(index)) =
                    operands.first().and_then(|e| self.names.meaning(e))
                    && !self.names.bindings[index].assigned =>
            {
                self.narrowing.tags.push((index, Type::Base(*base)));
            }
            _ => {}
        });
    }
}
