//! Statements and expressions.

use kafka_core::text::{self, Doc};
use kafka_core::{Literal, Op, grow};
use kafka_sources::syntax::{Expr, ExprKind};

use super::{Printer, effects, statements};
use crate::STYLE;

/// How tightly a form binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Open,
    Or,
    And,
    Compare,
    Sum,
    Product,
    Cast,
    Unary,
    Postfix,
}

pub fn string(content: &str) -> String {
    text::quote(content, '"').replace('$', r"\$")
}

/// An operator that stands between its operands: its spelling, its level, and the levels of the two.
fn infix(op: &Op) -> Option<(String, [Level; 3])> {
    let products = [Level::Product, Level::Product, Level::Cast];
    Some(match (op, op.precedence()) {
        (Op::Quotient, _) => ("div".to_owned(), products),
        (Op::Modulo, _) => ("mod".to_owned(), products),
        (_, Some(0)) => (op.to_string(), [Level::Compare, Level::Sum, Level::Sum]),
        (_, Some(1)) => (op.to_string(), [Level::Sum, Level::Sum, Level::Product]),
        (_, Some(_)) => (op.to_string(), products),
        (_, None) => return None,
    })
}

/// The operator's own name after `kafka.`.
fn named(op: &Op) -> String {
    op.to_string().replace('#', "kafka.")
}

/// What `println` takes to print `values`, if each is a string that it would leave alone or make itself.
fn unshown(values: &[Expr]) -> Option<Vec<&Expr>> {
    let values = values.iter().map(|e| match &*e.kind {
        ExprKind::Op(Op::Show(style), operands) if *style == *STYLE => operands.first(),
        ExprKind::Op(Op::Show(_), _) | ExprKind::Literal(Literal::String(_)) => Some(e),
        _ => None,
    });
    values.collect()
}

impl<'a> Printer<'a> {
    pub(super) fn block<'e>(&self, statements: impl IntoIterator<Item = &'e Expr>) -> Doc<'a> {
        let mut statements = statements.into_iter().peekable();
        if statements.peek().is_none() {
            return self.layout.text("{}");
        }
        self.layout.braces(|| self.layout.lines(statements.map(|e| self.statement(e))))
    }

    pub(super) fn statement(&self, e: &Expr) -> Doc<'a> {
        match &*e.kind {
            ExprKind::Declare(param, init) => {
                let is_var = init.is_none() || self.names.is_assigned(param.name.name);
                let (word, sign) = if is_var { ("var ", " := ") } else { ("val ", " = ") };
                let init = init.as_ref().map(|init| self.layout.text(sign) + self.expr(init));
                self.layout.text(word) + self.param(param) + init + ";"
            }
            ExprKind::If(..) | ExprKind::While { .. } | ExprKind::ForEach(..) | ExprKind::Block(_) => {
                self.expr(e)
            }
            _ => self.expr(e) + ";",
        }
    }

    pub(super) fn expr(&self, e: &Expr) -> Doc<'a> {
        self.at(Level::Open, e)
    }

    fn at(&self, wanted: Level, e: &Expr) -> Doc<'a> {
        let (level, doc) = grow(|| self.form(e));
        if level < wanted { doc.parens() } else { doc }
    }

    fn args<'e>(&self, args: impl IntoIterator<Item = &'e Expr>) -> Doc<'a> {
        self.layout.tuple(args.into_iter().map(|arg| self.expr(arg)))
    }

    fn call<'e>(&self, name: String, args: impl IntoIterator<Item = &'e Expr>) -> (Level, Doc<'a>) {
        (Level::Postfix, self.layout.text(name) + self.args(args))
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn form(&self, e: &Expr) -> (Level, Doc<'a>) {
        use Level::{And, Cast, Compare, Open, Or, Postfix, Unary};
        let (layout, names) = (&self.layout, &self.names);
        let word = |word: &'static str| layout.text(word);
        let body = |e: &Expr| word(") ") + self.block(effects(e));
        match &*e.kind {
            ExprKind::Var(name) => (Postfix, layout.text(names.variable(*name))),
            ExprKind::This => (Postfix, word("this")),
            ExprKind::Literal(literal) => match literal {
                Literal::String(content) => (Postfix, layout.text(string(content))),
                Literal::Void => (Postfix, word("null")),
                Literal::Int(_) | Literal::Bool(_) => (Unary, layout.text(literal.to_string())),
                Literal::Null | Literal::Float(_) => kafka_sources::front::not_plain(),
                _ => kafka_core::no_other(),
            },
            ExprKind::Field(object, name) => {
                (Postfix, self.at(Postfix, object) + "." + names.member(name.name))
            }
            ExprKind::Call(object, name, args) => {
                (Postfix, self.at(Postfix, object) + "." + names.member(name.name) + self.args(args))
            }
            ExprKind::Apply(callee, args) => {
                let is_field = matches!(*callee.kind, ExprKind::Field(..));
                let callee = self.at(Postfix, callee);
                (Postfix, if is_field { callee.parens() } else { callee } + self.args(args))
            }
            ExprKind::New(class, args) => self.call(names.maker(class.name), args),
            ExprKind::Super(name, args) => self.call(
                name.map_or("super".to_owned(), |name| format!("super.{}", names.member(name.name))),
                args,
            ),
            ExprKind::Assign(place, value) => (Open, self.at(Or, place) + " := " + self.expr(value)),
            ExprKind::Update(place, op, value) if op.precedence() != Some(0) => {
                (Open, self.at(Or, place) + format!(" {}= ", named(op)) + self.expr(value))
            }
            ExprKind::Block(all) => (Postfix, self.block(all)),
            ExprKind::As(e, ty) => (Cast, self.at(Cast, e) + " as " + self.ty(ty)),
            ExprKind::Ascribe(e, ty) => (Postfix, (self.at(Or, e) + " : " + self.ty(ty)).parens()),
            ExprKind::Op(op, operands) => self.operation(op, operands),
            ExprKind::And(a, b) => (And, self.at(And, a) + " && " + self.at(Compare, b)),
            ExprKind::Or(a, b) => (Or, self.at(Or, a) + " || " + self.at(And, b)),
            ExprKind::Print(values) => match unshown(values) {
                Some(values) => self.call(names.builtin("println"), values),
                None => self.call("kafka.writeln".to_owned(), values),
            },
            ExprKind::If(test, then, otherwise) => {
                let (test, then) = (self.expr(test), word(") ") + self.block(statements(then)));
                let chained = |e: &Expr| matches!(*e.kind, ExprKind::If(..));
                let otherwise = otherwise.as_ref().map(|e| {
                    word(" else ") + if chained(e) { self.expr(e) } else { self.block(statements(e)) }
                });
                (Open, word("if (") + test + then + otherwise)
            }
            ExprKind::While { test, body: e, step } => match step {
                None => (Open, word("while (") + self.expr(test) + body(e)),
                Some(step) => (Open, word("for (; ") + self.expr(test) + "; " + self.expr(step) + body(e)),
            },
            ExprKind::ForEach(x, list, e) => {
                (Open, word("for (") + self.param(x) + " <- " + self.expr(list) + body(e))
            }
            ExprKind::Return(value) => (Open, word("return ") + self.expr(value)),
            ExprKind::Break => (Open, word("break")),
            ExprKind::Continue => (Open, word("continue")),
            ExprKind::Function(function) if function.body.is_some() => {
                (Open, self.function("fn ".to_owned(), function).0)
            }
            ExprKind::Function(_) => (Postfix, self.refuse(e.span, "a function without a body")),
            ExprKind::Array(elements) => {
                (Postfix, layout.commas(elements.iter().map(|e| self.expr(e))).brackets())
            }
            ExprKind::Index(list, index) => (Postfix, self.at(Postfix, list) + self.expr(index).brackets()),
            ExprKind::Length(list) => self.call(names.builtin("len"), [list]),
            ExprKind::Object(fields, methods) => {
                (Postfix, word("object ") + layout.members(self.members(fields, None, methods)))
            }
            ExprKind::Update(..) => (Postfix, self.refuse(e.span, "an update by a comparison")),
            ExprKind::Declare(..) => (Postfix, self.refuse(e.span, "a declaration inside an expression")),
            ExprKind::Is(..)
            | ExprKind::Throw(_)
            | ExprKind::Try(..)
            | ExprKind::Finally(..)
            | ExprKind::Keyword(..)
            | ExprKind::Specialise(..) => kafka_sources::front::not_plain(),
            _ => kafka_core::no_other(),
        }
    }

    fn operation(&self, op: &Op, operands: &[Expr]) -> (Level, Doc<'a>) {
        match (op, operands) {
            (_, [a, b]) if let Some((sign, [level, left, right])) = infix(op) => {
                (level, self.at(left, a) + format!(" {sign} ") + self.at(right, b))
            }
            (Op::Neg, [e]) => (Level::Unary, self.layout.text("-") + self.at(Level::Postfix, e)),
            (Op::Not, [e]) => match &*e.kind {
                ExprKind::Op(Op::Eq, both) if let [a, b] = &both[..] => {
                    (Level::Compare, self.at(Level::Sum, a) + " != " + self.at(Level::Sum, b))
                }
                _ => (Level::Unary, self.layout.text("!") + self.at(Level::Unary, e)),
            },
            (Op::Write, _) if let Some(values) = unshown(operands) => {
                self.call(self.names.builtin("print"), values)
            }
            (Op::Show(_), [e]) if matches!(*e.kind, ExprKind::Literal(Literal::String(_))) => self.form(e),
            (Op::Show(style), _) if *style == *STYLE => self.call(self.names.builtin("str"), operands),
            (Op::Show(style), _) => {
                let mut styles = self.styles.take();
                let index = styles.iter().position(|known| known == style).unwrap_or(styles.len());
                styles.extend((index == styles.len()).then(|| style.clone()));
                self.styles.replace(styles);
                self.call(self.names.style(index).to_string(), operands)
            }
            _ => self.call(named(op), operands),
        }
    }
}
