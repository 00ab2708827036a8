//! Expressions.

use std::fmt::Write as _;

use kafka_core::{Base, Literal, Op, Span, grow};
use kafka_sources::syntax::{Expr, ExprKind, Function, Ident, Param};

use super::prepare::sole_value;
use super::statements::{Goal, misplaced_jump};
use super::{Printer, base_name, unspellable};
use crate::effects::acts;
use crate::helpers::{self, Meaning};
use crate::{Result, words};

/// How tightly an expression binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Binds {
    Test,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Signed,
    Postfix,
    /// Tighter than anything, to force parentheses.
    Nothing,
}

/// The symbol of an operator that Python writes between its operands.
pub fn infix(op: &Op) -> Option<(&'static str, Binds)> {
    Some(match op {
        Op::Add => ("+", Binds::Sum),
        Op::Sub => ("-", Binds::Sum),
        Op::Mul => ("*", Binds::Product),
        Op::FloorDiv => ("//", Binds::Product),
        Op::Modulo => ("%", Binds::Product),
        Op::Lt => ("<", Binds::Comparison),
        Op::Le => ("<=", Binds::Comparison),
        Op::Gt => (">", Binds::Comparison),
        Op::Ge => (">=", Binds::Comparison),
        Op::Eq => ("==", Binds::Comparison),
        _ => return None,
    })
}

/// Whether the parser would take `a op b` for an operation on lists or strings, and refuse it.
pub fn looks_overloaded(a: &Expr, op: &Op, b: &Expr) -> bool {
    [a, b].into_iter().any(|e| match *unwrapped(e).kind {
        ExprKind::Array(_) => matches!(op, Op::Add | Op::Mul),
        ExprKind::Literal(Literal::String(_)) => matches!(op, Op::Mul | Op::Modulo),
        _ => false,
    })
}

/// `e` without the blocks that hold nothing else.
fn unwrapped(mut e: &Expr) -> &Expr {
    while let ExprKind::Block(statements) = &*e.kind
        && let [only] = statements.as_slice()
        && !matches!(*only.kind, ExprKind::Declare(..))
    {
        e = only;
    }
    e
}

/// The operands, if `e` is an equality.
fn equality(e: &Expr) -> Option<(&Expr, &Expr)> {
    let ExprKind::Op(Op::Eq, operands) = &*e.kind else { return None };
    if let [a, b] = operands.as_slice() { Some((a, b)) } else { None }
}

fn binds(e: &Expr) -> Binds {
    match &*e.kind {
        ExprKind::If(..) | ExprKind::Function(_) => Binds::Test,
        ExprKind::Or(..) => Binds::Or,
        ExprKind::And(..) => Binds::And,
        ExprKind::Op(Op::Not, _) => Binds::Not,
        ExprKind::Op(Op::Is(_), _) => Binds::Comparison,
        ExprKind::Op(Op::Neg, _) | ExprKind::Literal(Literal::Int(_)) => Binds::Signed,
        ExprKind::Op(op, _) => infix(op).map_or(Binds::Postfix, |(_, binds)| binds),
        _ => Binds::Postfix,
    }
}

/// A string literal.
pub fn quote(text: &str) -> String {
    let mut out = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' | '\n' | '\r' | '\t' => out.extend(c.escape_default()),
            c if c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{feff}' | '\u{fffd}') => {
                let _ = write!(out, "\\u{:04x}", u32::from(c));
            }
            c => out.push(c),
        }
    }
    out + "\""
}

impl Printer<'_> {
    pub(super) fn text(&mut self, e: &Expr) -> Result<String> {
        let mut text = String::new();
        self.expr(e, Binds::Test, &mut text)?;
        Ok(text)
    }

    /// Appends `e`, in parentheses unless it binds as tightly as `least`.
    pub(super) fn expr(&mut self, e: &Expr, least: Binds, out: &mut String) -> Result<()> {
        let e = unwrapped(e);
        let (open, close) = if binds(e) < least { ("(", ")") } else { ("", "") };
        out.push_str(open);
        grow(|| self.form(e, out))?;
        out.push_str(close);
        Ok(())
    }

    /// Appends `open`, the expressions with commas between them, and `close`.
    fn list<'e>(
        &mut self,
        open: &str,
        es: impl IntoIterator<Item = &'e Expr>,
        close: &str,
        out: &mut String,
    ) -> Result<()> {
        out.push_str(open);
        for (index, e) in es.into_iter().enumerate() {
            out.push_str(if index > 0 { ", " } else { "" });
            self.expr(e, Binds::Test, out)?;
        }
        out.push_str(close);
        Ok(())
    }

    fn call<'e>(
        &mut self,
        function: &str,
        arguments: impl IntoIterator<Item = &'e Expr>,
        out: &mut String,
    ) -> Result<()> {
        out.push_str(function);
        self.list("(", arguments, ")", out)
    }

    fn between(
        &mut self,
        (a, left): (&Expr, Binds),
        symbol: &str,
        (b, right): (&Expr, Binds),
        out: &mut String,
    ) -> Result<()> {
        self.expr(a, left, out)?;
        out.extend([" ", symbol, " "]);
        self.expr(b, right, out)
    }

    fn form(&mut self, e: &Expr, out: &mut String) -> Result<()> {
        match &*e.kind {
            ExprKind::Var(x) => out.push_str(self.variables.mention(*x, false, e.span)?.as_str()),
            ExprKind::This => out.push_str("self"),
            ExprKind::Literal(Literal::Bool(b)) => out.push_str(if *b { "True" } else { "False" }),
            ExprKind::Literal(Literal::String(text)) => out.push_str(&quote(text)),
            ExprKind::Literal(Literal::Void) => out.push_str("None"),
            ExprKind::Literal(literal) => out.push_str(&literal.to_string()),
            ExprKind::Field(object, field) if field.name == "length" && *object.kind != ExprKind::This => {
                let may_be_field = self.members.declares(field.name);
                let length = if may_be_field { self.helper(&Meaning::LengthField, e.span)? } else { "len" };
                self.call(length, [object], out)?;
            }
            ExprKind::Field(..) | ExprKind::Index(..) => self.place(e, out)?,
            ExprKind::Assign(place, value) => self.assigned(place, value, out)?,
            ExprKind::Call(object, method, arguments) => {
                self.member(object, *method, out)?;
                self.call("", arguments, out)?;
            }
            ExprKind::New(class, arguments) => {
                let class = self.type_name(class.name);
                self.call(class.as_str(), arguments, out)?;
            }
            ExprKind::Apply(function, arguments) => {
                let is_field = matches!(*unwrapped(function).kind, ExprKind::Field(..));
                self.expr(function, if is_field { Binds::Nothing } else { Binds::Postfix }, out)?;
                self.call("", arguments, out)?;
            }
            ExprKind::Super(method, arguments) => {
                match self.class.filter(|_| self.variables.frames() > 1) {
                    Some(class) => {
                        out.push_str(&format!("super({}, self).", self.type_name(class.name.name)))
                    }
                    None => out.push_str("super()."),
                }
                self.call(method.map_or("__init__", |m| self.members.spell(m.name)), arguments, out)?;
            }
            ExprKind::As(value, ty) => {
                let open = format!("{}({}, ", self.typing("cast"), self.ty(ty)?);
                self.list(&open, [value], ")", out)?;
            }
            ExprKind::Ascribe(value, ty) => {
                let (open, close) = (self.typing("assert_type") + "(", format!(", {})", self.ty(ty)?));
                self.list(&open, [value], &close, out)?;
            }
            ExprKind::Block(statements) => self.block(statements, out)?,
            ExprKind::Declare(x, value) => self.declared(x, value.as_ref(), out)?,
            ExprKind::Op(op, operands) => self.operation(op, operands, e.span, out)?,
            ExprKind::And(a, b) => self.between((a, Binds::And), "and", (b, Binds::Not), out)?,
            ExprKind::Or(a, b) => self.between((a, Binds::Or), "or", (b, Binds::And), out)?,
            ExprKind::Print(values) => self.print(values, ")", out)?,
            ExprKind::If(test, then, otherwise) => {
                self.between((then, Binds::Or), "if", (test, Binds::Or), out)?;
                out.push_str(" else ");
                self.expr(otherwise.as_ref().unwrap_or(&Expr::void(e.span)), Binds::Test, out)?;
            }
            ExprKind::While { .. } | ExprKind::ForEach(..) => {
                out.push_str(&self.apart(e.span, |this| this.statement(e, Goal::Effect))?);
            }
            ExprKind::Function(function) => self.function_value(function, out)?,
            ExprKind::Array(elements) => self.list("[", elements, "]", out)?,
            ExprKind::Length(value) => self.call("len", [value], out)?,
            ExprKind::Object(fields, methods) => {
                let class = self.object_class(fields, methods, e.span)?;
                self.call(class.as_str(), fields.iter().flat_map(|field| &field.init), out)?;
            }
            ExprKind::Return(_) | ExprKind::Break | ExprKind::Continue => return Err(misplaced_jump(e.span)),
            _ => return Err(unspellable(e.span, "this expression")),
        }
        Ok(())
    }

    fn member(&mut self, object: &Expr, member: Ident, out: &mut String) -> Result<()> {
        self.expr(object, Binds::Postfix, out)?;
        out.extend([".", self.members.spell(member.name)]);
        Ok(())
    }

    /// A variable that is assigned, or a field or an element.
    pub(super) fn place(&mut self, place: &Expr, out: &mut String) -> Result<()> {
        match &*place.kind {
            ExprKind::Var(x) => out.push_str(self.variables.mention(*x, true, place.span)?.as_str()),
            ExprKind::Field(object, field) => self.member(object, *field, out)?,
            ExprKind::Index(array, index) => {
                let is_text = matches!(*unwrapped(array).kind, ExprKind::Literal(_));
                self.expr(array, if is_text { Binds::Nothing } else { Binds::Postfix }, out)?;
                // A negative literal would count from the end.
                let is_signed = matches!(
                    *unwrapped(index).kind,
                    ExprKind::Literal(Literal::Int(..0)) | ExprKind::Op(Op::Neg, _)
                );
                self.list(if is_signed { "[0 + " } else { "[" }, [index], "]", out)?;
            }
            _ => return Err(unspellable(place.span, "an assignment to this")),
        }
        Ok(())
    }

    /// An assignment that is used as a value, or whose place must be evaluated first.
    fn assigned(&mut self, place: &Expr, value: &Expr, out: &mut String) -> Result<()> {
        match &*place.kind {
            ExprKind::Field(object, field) => {
                let name = ExprKind::Literal(Literal::String(self.members.spell(field.name).into()));
                let helper = self.helper(&Meaning::SetField, place.span)?;
                self.call(helper, [object, &Expr::new(name, field.span), value], out)
            }
            ExprKind::Index(array, index) => {
                let helper = self.helper(&Meaning::SetItem, place.span)?;
                self.call(helper, [array, index, value], out)
            }
            _ => {
                out.push('(');
                self.place(place, out)?;
                self.list(" := ", [value], ")", out)
            }
        }
    }

    fn block(&mut self, statements: &[Expr], out: &mut String) -> Result<()> {
        self.variables.open_block(statements);
        match statements.last().map(|last| (&*last.kind, Expr::void(last.span))) {
            None => out.push_str("None"),
            Some((ExprKind::Declare(..), void)) => {
                self.list("(", statements.iter().chain([&void]), ")[-1]", out)?
            }
            Some(_) => self.list("(", statements, ")[-1]", out)?,
        }
        self.variables.close_block(statements);
        Ok(())
    }

    /// A declaration inside an expression. Its annotation goes on a line before the statement.
    fn declared(&mut self, x: &Param, value: Option<&Expr>, out: &mut String) -> Result<()> {
        let name = self.variables.innermost(x.name.name);
        if value.is_none() || x.ty.is_some() {
            let line =
                if value.is_none() { self.unset(name, x)? } else { self.annotated(name, x.ty.as_ref())? };
            self.line(line);
        }
        match value {
            Some(value) => self.list(&format!("({name} := "), [value], ")", out)?,
            None => out.push_str("None"),
        }
        self.variables.declare(x.name.name);
        Ok(())
    }

    fn function_value(&mut self, function: &Function, out: &mut String) -> Result<()> {
        let Some(body) =
            function.body.as_ref().filter(|_| self.lambdas.contains(&std::ptr::from_ref(function)))
        else {
            let name = self.number(helpers::LAMBDA);
            out.push_str(name.as_str());
            return self.def(name, function, false);
        };
        self.within(function, false, |this, params| {
            out.extend(["lambda", if params.is_empty() { "" } else { " " }, params, ": "]);
            this.expr(sole_value(body), Binds::Test, out)?;
            this.variables.close_frame();
            Ok(())
        })
    }

    /// `print(values` and `close`. Python shows each value by itself, but only after the last is evaluated.
    fn print(&mut self, values: &[Expr], close: &str, out: &mut String) -> Result<()> {
        let last = values.iter().rposition(acts).unwrap_or(0);
        let values = values.iter().enumerate().map(|(index, value)| match &*value.kind {
            ExprKind::Op(Op::Show(style), shown) if index >= last && **style == words::style() => {
                shown.first().unwrap_or(value)
            }
            _ => value,
        });
        self.list("print(", values, close, out)
    }

    fn operation(&mut self, op: &Op, operands: &[Expr], span: Span, out: &mut String) -> Result<()> {
        match (op, operands) {
            (Op::Write, []) => self.print(operands, "end=\"\")", out),
            (Op::Write, [_]) => self.print(operands, ", end=\"\")", out),
            (Op::Write, _) => self.print(operands, ", sep=\"\", end=\"\")", out),
            (Op::Eq, [a, b]) => self.comparison(a, ["==", "is"], b, out),
            (Op::Not, [e]) if let Some((a, b)) = equality(e) => self.comparison(a, ["!=", "is not"], b, out),
            (Op::Not, [e]) => {
                out.push_str("not ");
                self.expr(e, Binds::Not, out)
            }

            (Op::Neg, [e]) => {
                out.push('-');
                self.expr(e, Binds::Signed, out)
            }
            (Op::Is(Base::Void), [e]) => self.comparison(e, ["==", "is"], &Expr::void(span), out),
            (Op::Is(base), [e]) => self.list("type(", [e], &format!(") is {}", base_name(*base)), out),
            (Op::Show(style), [_]) if **style == words::style() => self.call("str", operands, out),
            (Op::Show(style), [_]) => {
                let index = self.styles.iter().position(|known| known == &**style).unwrap_or_else(|| {
                    self.styles.push((**style).clone());
                    self.styles.len() - 1
                });
                out.push_str(self.helper(&Meaning::Show, span)?);
                self.list("(", operands, &format!(", {}{})", helpers::STYLE, index + 1), out)
            }
            (_, [a, b]) if let Some((symbol, binds)) = infix(op) => {
                let (left, right) = match binds {
                    _ if looks_overloaded(a, op, b) => (Binds::Nothing, Binds::Nothing),
                    Binds::Sum => (Binds::Sum, Binds::Product),
                    Binds::Product => (Binds::Product, Binds::Signed),
                    _ => (Binds::Sum, Binds::Sum),
                };
                self.between((a, left), symbol, (b, right), out)
            }
            _ => {
                let helper = self.helper(&Meaning::Op(op.clone()), span)?;
                self.call(helper, operands, out)
            }
        }
    }

    /// Python's `==` compares the contents of lists, so `is` is written where an operand is plainly an object.
    fn comparison(&mut self, a: &Expr, [equal, same]: [&str; 2], b: &Expr, out: &mut String) -> Result<()> {
        let is_object = |e: &Expr| {
            use ExprKind::{Array, New, This};
            matches!(*e.kind, This | New(..) | Array(_) | ExprKind::Literal(Literal::Void))
        };
        let is_literal =
            |e: &Expr| matches!(*e.kind, ExprKind::Literal(Literal::Int(_) | Literal::String(_)));
        let symbol =
            if (is_object(a) || is_object(b)) && !is_literal(a) && !is_literal(b) { same } else { equal };
        self.between((a, Binds::Sum), symbol, (b, Binds::Sum), out)
    }
}
