//! The statements and expressions that tsc takes for slips.

use crate::respell::Respeller;
use crate::tree::{Binary, Expr, ExprKind, Stmt, StmtKind, Unary};

/// Whether the form of `e` says that it is no primitive.
fn is_fresh(e: &Expr) -> bool {
    matches!(
        *e.bare().kind,
        ExprKind::Object(_) | ExprKind::Array(_) | ExprKind::Function(..) | ExprKind::Arrow(_)
    )
}

/// Whether two literals have different values, and so types that do not overlap.
fn are_apart(a: &Expr, b: &Expr) -> bool {
    match (&*a.bare().kind, &*b.bare().kind) {
        (ExprKind::Number(a), ExprKind::Number(b)) => a != b,
        (ExprKind::String(a), ExprKind::String(b)) => a != b,
        (ExprKind::Bool(a), ExprKind::Bool(b)) => a != b,
        _ => false,
    }
}

impl Respeller {
    fn check_test(&mut self, e: &Expr) {
        let is_constant = match &*e.target().kind {
            ExprKind::Number(number) => !matches!(number.whole, Some(0 | 1)),
            ExprKind::Template(_, rest) => rest.is_empty(),
            ExprKind::Name(name) => *name == "undefined",
            ExprKind::String(_) | ExprKind::Null | ExprKind::Unary(Unary::Void, _) => true,
            _ => is_fresh(e.target()),
        };
        self.forbid(is_constant, e.span, "this kind of expression is always true, or always false");
    }

    fn check_comparison(&mut self, a: &Expr, b: &Expr) {
        self.forbid(
            is_fresh(a) || is_fresh(b) || are_apart(a, b),
            a.span.to(b.span),
            "these two can never be equal",
        );
    }

    pub(in crate::respell) fn check_statement(&mut self, statement: &Stmt) {
        match &*statement.kind {
            StmtKind::If(test, yes, _) => {
                self.check_test(test);
                self.forbid(
                    matches!(*yes.kind, StmtKind::Empty),
                    yes.span,
                    "the body of an `if` cannot be a lone `;`",
                );
            }
            StmtKind::While(test, _)
            | StmtKind::DoWhile(_, test)
            | StmtKind::For { test: Some(test), .. } => self.check_test(test),
            StmtKind::Switch(subject, cases) => {
                cases
                    .iter()
                    .flat_map(|case| &case.test)
                    .for_each(|test| self.check_comparison(subject, test));
            }
            _ => {}
        }
    }

    pub(in crate::respell) fn check_expr(&mut self, e: &Expr) {
        match &*e.bare().kind {
            ExprKind::Conditional(test, ..)
            | ExprKind::Unary(Unary::Not, test)
            | ExprKind::Binary(test, Binary::And | Binary::Or, _) => {
                self.check_test(test);
            }
            ExprKind::Binary(a, Binary::Eq | Binary::Ne | Binary::LooseEq | Binary::LooseNe, b) => {
                self.check_comparison(a, b)
            }
            ExprKind::Comma(parts) => {
                for part in parts.iter().rev().skip(1) {
                    use ExprKind::{Bool, Name, Null, Number, String};
                    let is_idle = is_fresh(part)
                        || matches!(*part.bare().kind, Name(_) | Null | Bool(_) | Number(_) | String(_));
                    self.forbid(is_idle, part.span, "this has no effect, and its value is not used");
                }
            }
            _ => {}
        }
    }
}
