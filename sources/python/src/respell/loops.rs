//! `for` over lists and over `range`.

use kafka_core::{Base, Diagnostic, Literal, Op, Span};
use kafka_sources::front::build::{int, op, var};
use kafka_sources::syntax::{Expr, ExprKind, Param, Type, TypeKind};

use super::{Respeller, after};
use crate::tree::{self as py, Stmt};
use crate::{Result, refusals as no};

impl Respeller<'_> {
    pub(super) fn loop_body(&mut self, first: Vec<Expr>, body: &[Stmt], span: Span) -> Result<Expr> {
        self.scope.loops += 1;
        let body = self.suite(first, body, span)?;
        self.scope.loops -= 1;
        Ok(body)
    }

    /// The loop has a variable of its own and copies it to `target`, which Python lets outlive the loop.
    pub(super) fn for_loop(
        &mut self,
        target: &py::Expr,
        items: &py::Expr,
        body: &[Stmt],
        span: Span,
    ) -> Result<Expr> {
        if let py::ExprKind::Call(function, arguments) = &*items.bare().kind
            && self.word(function) == Some("range")
        {
            let arguments = self.arguments(arguments)?;
            return self.count(target, arguments, body, span);
        }
        if let py::ExprKind::Strings(_) = *items.bare().kind {
            return Err(no::STRING_LOOPS.at(items.span));
        }
        let (items, element) = (self.expr(items)?, self.temporary("element", target.span));
        let copy = self.store(target, var(element), target.span)?;
        let body = self.loop_body(vec![copy], body, span)?;
        Ok(ExprKind::ForEach(Param::new(element, None), items, body).at(span))
    }

    /// `for target in range(arguments)`.
    fn count(
        &mut self,
        target: &py::Expr,
        mut arguments: Vec<Expr>,
        body: &[Stmt],
        span: Span,
    ) -> Result<Expr> {
        if arguments.len() == 1 {
            arguments.insert(0, int(0, span));
        }
        if arguments.len() == 2 {
            arguments.push(int(1, span));
        }
        let Ok([start, stop, step]) = <[Expr; 3]>::try_from(arguments) else {
            return Err(Diagnostic::new(span, "`range` takes one, two or three arguments"));
        };
        let mut before = Vec::new();
        let counter = self.integer("counter", start, &mut before);
        let [stop, step] = [("limit", stop), ("stride", step)].map(|(role, e)| match *e.kind {
            ExprKind::Literal(Literal::Int(_)) => e,
            _ => self.integer(role, e, &mut before),
        });
        let short = |comparison| op(comparison, [counter.clone(), stop.clone()], span);
        let test = match *step.kind {
            ExprKind::Literal(Literal::Int(0)) => {
                return Err(Diagnostic::new(step.span, "the step of a `range` cannot be zero"));
            }
            ExprKind::Literal(Literal::Int(n)) => short(if n > 0 { Op::Lt } else { Op::Gt }),
            _ => {
                // Dividing by the step gets stuck where it is zero, as Python raises an error there.
                before.push(op(Op::FloorDiv, [int(0, span), step.clone()], step.span));
                let rising = op(Op::Gt, [step.clone(), int(0, span)], span);
                ExprKind::If(rising, short(Op::Lt), Some(short(Op::Gt))).at(span)
            }
        };
        let copy = self.store(target, counter.clone(), target.span)?;
        let body = self.loop_body(vec![copy], body, span)?;
        let step = Some(ExprKind::Update(counter, Op::Add, step).at(span));
        Ok(after(before, ExprKind::While { test, body, step }.at(span)))
    }

    /// A new variable of type int that starts as `e`.
    fn integer(&mut self, role: &str, e: Expr, before: &mut Vec<Expr>) -> Expr {
        let (x, ty) = (self.temporary(role, e.span), Type::new(TypeKind::Base(Base::Int), Span::NONE));
        before.push(ExprKind::Declare(Param::new(x, Some(ty)), Some(e)).at(x.span));
        var(x)
    }
}
