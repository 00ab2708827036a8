//! `for` over lists and over `range`.

use kafka_core::{Base, Diagnostic, Literal, Op, Span};
use kafka_sources::front::build::{boolean, branch, declare, int, library, op, quote_type, var};
use kafka_sources::syntax::{Expr, ExprKind, Param, Type, TypeKind};

use super::{Respeller, after};
use crate::Result;
use crate::tree::{self as py, Stmt, StmtKind};

impl Respeller<'_> {
    /// A `while` or a `for`, and what follows its `else`.
    pub(super) fn repetition(
        &mut self,
        statement: &Stmt,
        otherwise: &[Stmt],
        out: &mut Vec<Expr>,
    ) -> Result<()> {
        let head = self.first_line(statement.span);
        let flag = (!otherwise.is_empty()).then(|| self.temporary("is unbroken", head));
        out.extend(flag.map(|flag| declare(flag, Some(quote_type("bool")), boolean(true, head))));
        self.scope.loops.push(flag);
        match &*statement.kind {
            StmtKind::While(test, body, _) => out.push(
                ExprKind::While {
                    test: self.expr(test)?,
                    body: self.suite(Vec::new(), body, head)?,
                    step: None,
                }
                .at(head),
            ),
            StmtKind::For(target, items, body, _) => out.push(self.for_loop(target, items, body, head)?),
            _ => {}
        }
        self.scope.loops.pop();
        let mut breaks = false;
        statement.walk(&mut |inner| breaks |= flag.is_some() && matches!(*inner.kind, StmtKind::Break));
        if let Some(flag) = flag {
            let rest = self.suite(Vec::new(), otherwise, head)?;
            out.push(if breaks { branch(var(flag), rest, None, head) } else { rest });
        }
        Ok(())
    }

    /// The loop has a variable of its own and copies it to `target`, which Python lets outlive the loop.
    fn for_loop(&mut self, target: &py::Expr, items: &py::Expr, body: &[Stmt], span: Span) -> Result<Expr> {
        if let py::ExprKind::Call(function, arguments) = &*items.bare().kind
            && self.word(function) == Some("range")
        {
            let arguments = self.arguments(arguments)?;
            return self.count(target, arguments, body, span);
        }
        // These two need no list of their own.
        if let (py::ExprKind::Call(function, arguments), true) = (&*items.bare().kind, self.is_wide)
            && let [py::Argument { keyword: None, value }] = &arguments[..]
        {
            match (self.word(function), target.parts(), &*value.kind) {
                (Some("enumerate"), [index, item], _)
                    if !matches!(
                        (&*index.kind, &*item.kind),
                        (py::ExprKind::Starred(_), _) | (_, py::ExprKind::Starred(_))
                    ) =>
                {
                    let (all, element) = (
                        library("#items", [self.iterable(value)?], value.span),
                        self.temporary("element", item.span),
                    );
                    let (mut before, mut copy) = (Vec::new(), Vec::new());
                    let counter = self.integer("counter", int(-1, span), &mut before);
                    copy.push(ExprKind::Update(counter.clone(), Op::Add, int(1, span)).at(span));
                    self.store(index, counter, index.span, &mut copy)?;
                    self.store(item, var(element), item.span, &mut copy)?;
                    let body = self.suite(copy, body, span)?;
                    return Ok(after(
                        before,
                        ExprKind::ForEach(Param::new(element, None), all, body).at(span),
                    ));
                }
                (Some("reversed"), _, py::ExprKind::Call(range, end))
                    if self.word(range) == Some("range") && end.len() == 1 =>
                {
                    let end = library("#present", self.arguments(end)?, value.span);
                    return self.count(
                        target,
                        vec![op(Op::Sub, [end, int(1, span)], value.span), int(-1, span), int(-1, span)],
                        body,
                        span,
                    );
                }
                _ => {}
            }
        }
        let (items, element, mut copy) =
            (self.iterable(items)?, self.temporary("element", target.span), Vec::new());
        self.store(target, var(element), target.span, &mut copy)?;
        let body = self.suite(copy, body, span)?;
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
        let mut copy = Vec::new();
        self.store(target, counter.clone(), target.span, &mut copy)?;
        let body = self.suite(copy, body, span)?;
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
