//! Source expressions written as statements.

use kafka_core::text::Doc;
use kafka_core::{Literal, Name, Span, grow};
use kafka_sources::front::build::{declarations, statements};
use kafka_sources::syntax::{Expr, ExprKind, Ident, Param};

use super::{Missing, Printer};
use crate::helpers::Meaning;

/// What becomes of a statement's value.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tail {
    Discard,
    /// It is the program's result.
    Result,
    /// The function returns it.
    Return,
    /// A `$block` returns it, from its last statement alone.
    Yield,
}

/// The jumps that can be written here. None can leave a `$block`.
#[derive(Clone, Copy)]
pub(super) struct Exits {
    function: bool,
    round: bool,
}

impl Exits {
    pub const ALL: Self = Self { function: true, round: true };
}

/// Whether TypeScript has `e` only as a statement.
pub(super) fn is_statement(e: &Expr) -> bool {
    use ExprKind::{Break, Continue, Declare, ForEach, Return, While};
    matches!(*e.kind, Declare(..) | While { .. } | ForEach(..) | Return(_) | Break | Continue)
}

/// Whether `e` reads well as an expression: its branches and parts, to a small depth, hold no statement.
pub(super) fn is_expression(e: &Expr) -> bool {
    fn within(depth: usize, e: &Expr) -> bool {
        match &*e.kind {
            ExprKind::Block(parts) => depth > 0 && parts.iter().all(|part| within(depth - 1, part)),
            ExprKind::If(_, yes, no) => {
                depth > 0 && [yes].into_iter().chain(no).all(|e| within(depth - 1, e))
            }
            _ => !is_statement(e),
        }
    }
    within(16, e)
}

fn is_void(e: &Expr) -> bool {
    *e.kind == ExprKind::Literal(Literal::Void)
}

impl<'a> Printer<'a> {
    pub(super) fn with_exits(&mut self, exits: Exits, f: impl FnOnce(&mut Self) -> Doc<'a>) -> Doc<'a> {
        let outer = std::mem::replace(&mut self.exits, exits);
        let doc = f(self);
        self.exits = outer;
        doc
    }

    /// Binds the variables that a block declares.
    pub(super) fn announce(&mut self, parts: &[Expr]) -> usize {
        self.names.announce(declarations(parts).map(|(x, _)| x.name.name))
    }

    /// The statements of a block whose variables are announced. Their scope ends with it.
    pub(super) fn announced(&mut self, parts: &[Expr], mark: usize, tail: Tail) -> Vec<Doc<'a>> {
        let (mut lines, open_angle) = (Vec::new(), self.open_angle);
        for (i, part) in parts.iter().enumerate() {
            let tail = if i + 1 == parts.len() { tail } else { Tail::Discard };
            match &*part.kind {
                ExprKind::Declare(x, init) => lines.push(self.declaration(x, init.as_ref())),
                _ if is_void(part) && (tail != Tail::Result || parts.len() == 1) => {}
                _ => lines.push(grow(|| self.statement(part, tail))),
            }
        }
        self.open_angle = open_angle;
        self.names.scopes.leave(mark);
        lines
    }

    /// `e` as statements in braces, on one line if it is short.
    pub(super) fn braced(&mut self, e: &Expr, tail: Tail) -> Doc<'a> {
        self.braced_after(self.text(""), e, tail)
    }

    /// `e` as statements in braces, always on lines of their own.
    fn branch(&mut self, e: &Expr, tail: Tail) -> Doc<'a> {
        let never_fits = self.layout.lines([self.text(""), self.text("")]);
        self.braced_after(self.text("").flat_alt(never_fits), e, tail)
    }

    fn braced_after(&mut self, start: Doc<'a>, e: &Expr, tail: Tail) -> Doc<'a> {
        if statements(e).iter().all(is_void) {
            return self.text("{}");
        }
        let (layout, mark) = (self.layout, self.announce(statements(e)));
        layout.braces(|| start.append(layout.lines(self.announced(statements(e), mark, tail))))
    }

    /// `e`, which has statements, where an expression is wanted.
    pub(super) fn block_value(&mut self, e: &Expr) -> Doc<'a> {
        let body = self.with_exits(Exits { function: false, round: false }, |p| p.braced(e, Tail::Yield));
        self.helper(&Meaning::Block, e.span).append(self.text("() => ").append(body).parens())
    }

    fn binder(&self, name: Name) -> &'static str {
        if self.assigned.contains(&name) { "let" } else { "const" }
    }

    fn declaration(&mut self, x: &Param, init: Option<&Expr>) -> Doc<'a> {
        let binder = if init.is_some() { self.binder(x.name.name) } else { "let" };
        let ty =
            self.annotation(x.ty.as_ref(), if init.is_some() { Missing::Inferred } else { Missing::Any });
        let init = init.map(|init| self.text(" = ").append(self.operand(init)));
        let name = self.names.declare(x.name.name);
        self.text(format!("{binder} {name}")).append(ty).append(init).append(";")
    }

    fn statement(&mut self, e: &Expr, tail: Tail) -> Doc<'a> {
        match &*e.kind {
            ExprKind::While { test, body, step } => {
                let test = self.operand(test);
                let header = match step {
                    None => self.text("while ").append(test.parens()),
                    Some(step) => {
                        self.text("for (; ").append(test).append("; ").append(self.operand(step)).append(")")
                    }
                };
                header.append(" ").append(self.loop_body(body))
            }
            ExprKind::ForEach(x, array, body) => self.for_of(x, array, body),
            ExprKind::Return(value) if self.exits.function => self.returning(value),
            ExprKind::Break if self.exits.round => self.text("break;"),
            ExprKind::Continue if self.exits.round => self.text("continue;"),
            ExprKind::Return(_) | ExprKind::Break | ExprKind::Continue => {
                let what = "`return`, `break` or `continue` inside an expression";
                self.refuse(e.span, what, "make it a statement of its own")
            }
            _ if tail == Tail::Yield => self.returning(e),
            ExprKind::If(..) if tail == Tail::Return && is_expression(e) => self.returning(e),
            ExprKind::If(test, yes, no) => {
                let doc = self
                    .text("if ")
                    .append(self.operand(test).parens())
                    .append(" ")
                    .append(self.branch(yes, tail));
                match no {
                    Some(no)
                        if matches!(*no.kind, ExprKind::If(..))
                            && (tail != Tail::Return || !is_expression(no)) =>
                    {
                        doc.append(" else ").append(grow(|| self.statement(no, tail)))
                    }
                    Some(no) => doc.append(" else ").append(self.branch(no, tail)),
                    None => doc,
                }
            }
            ExprKind::Block(_) => self.braced(e, tail),
            ExprKind::Print(_) => self.operand(e).append(";"),
            _ if tail == Tail::Return => self.returning(e),
            _ => self.not_a_block(e).append(";"),
        }
    }

    fn returning(&mut self, value: &Expr) -> Doc<'a> {
        if is_void(value) {
            self.text("return;")
        } else {
            self.text("return ").append(self.operand(value)).append(";")
        }
    }

    fn loop_body(&mut self, body: &Expr) -> Doc<'a> {
        self.with_exits(Exits { round: true, ..self.exits }, |p| p.branch(body, Tail::Discard))
    }

    /// The variable of `for`-`of` cannot be annotated, so an annotated one is declared in the body.
    fn for_of(&mut self, x: &Param, array: &Expr, body: &Expr) -> Doc<'a> {
        let array = self.operand(array);
        let element = if x.ty.is_some() { Name::from(format!("{}\u{0}", x.name.name)) } else { x.name.name };
        let mark = self.names.announce([element].into_iter());
        let header = format!("for ({} {} of ", self.binder(element), self.names.declare(element));
        let body = match x.ty {
            None => self.loop_body(body),
            Some(_) => {
                let Ident { span, .. } = x.name;
                let declare = ExprKind::Declare(x.clone(), Some(ExprKind::Var(element).at(span))).at(span);
                self.loop_body(&ExprKind::Block([&[declare], statements(body)].concat()).at(Span::NONE))
            }
        };
        self.names.scopes.leave(mark);
        self.text(header).append(array).append(") ").append(body)
    }
}
