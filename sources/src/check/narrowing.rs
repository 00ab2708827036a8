//! What a test or an assignment tells about a variable, beyond its type.

use kafka_core::{Op, grow};
use rustc_hash::FxHashSet;

use super::Checker;
use super::names::Meaning;
use crate::syntax::{Expr, ExprKind, Part};
use crate::typed::{Kind, Type};

#[derive(Default)]
pub(super) struct Narrowing {
    /// The tags that the tests around the code at hand have found.
    tags: Vec<(usize, Type)>,
    /// Where the type stands for a union, the variables that some test has mentioned. They are ★ from then on.
    tested: FxHashSet<usize>,
    /// For each assignment in the blocks around it: the variable, its frame, and the class of its value if that holds still.
    pub assigned: Vec<(usize, usize, Option<Type>)>,
}

impl Checker<'_> {
    /// The type here of the variable with this index, which is declared a `t`.
    pub(super) fn narrowed(&self, variable: usize, t: Type) -> Type {
        let tag = self.narrowing.tags.iter().rfind(|tag| tag.0 == variable).map(|tag| tag.1);
        let assigned =
            self.narrowing.assigned.iter().rfind(|it| (it.0, it.1) == (variable, self.frames.len()));
        match t {
            Type::Top => tag.unwrap_or(if self.narrowing.tested.contains(&variable) { Type::Any } else { t }),
            Type::Any => tag.filter(|&tag| tag != Type::VOID && self.modules.is_empty()).unwrap_or(t),
            _ => assigned.and_then(|it| it.2).unwrap_or(t),
        }
    }

    pub(super) fn note_assignment(&mut self, variable: usize, value: Type) {
        if self.discipline.infers_from_uses {
            let class =
                value.class().filter(|&class| self.shape(class).kind() == Kind::Class).map(Type::Class);
            self.narrowing.assigned.iter_mut().filter(|it| it.0 == variable).for_each(|it| it.2 = None);
            self.narrowing.assigned.push((variable, self.frames.len(), class));
        }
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
