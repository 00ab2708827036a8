//! Expressions. None is broken over lines.

use kafka_core::text::Doc;
use kafka_core::{Base, Literal, Op, Span, grow};
use kafka_sources::front::build::acts;
use kafka_sources::syntax::{Expr, ExprKind, Function, Ident, Param};

use super::operators::{Binds, binds, equality, infix, looks_overloaded, quote, unwrapped};
use super::prepare::sole_value;
use super::statements::Goal;
use super::{Printer, base_name, unspellable};
use crate::Result;
use crate::helpers::{self, Meaning};

impl<'a> Printer<'a> {
    pub(super) fn value(&mut self, e: &Expr) -> Result<Doc<'a>> {
        self.expr(e, Binds::Test)
    }

    /// `e`, in parentheses unless it binds as tightly as `least`.
    fn expr(&mut self, e: &Expr, least: Binds) -> Result<Doc<'a>> {
        let e = unwrapped(e);
        grow(|| self.form(e)).map(|doc| if binds(e) < least { doc.parens() } else { doc })
    }

    fn values<'e>(&mut self, es: impl IntoIterator<Item = &'e Expr>) -> Result<Vec<Doc<'a>>> {
        es.into_iter().map(|e| self.value(e)).collect()
    }

    /// `(a, b)`.
    fn arguments<'e>(&mut self, es: impl IntoIterator<Item = &'e Expr>) -> Result<Doc<'a>> {
        Ok(self.layout.tuple(self.values(es)?))
    }

    /// The call of the helper with this `meaning`.
    fn helped<'e>(
        &mut self,
        meaning: &Meaning,
        es: impl IntoIterator<Item = &'e Expr>,
        span: Span,
    ) -> Result<Doc<'a>> {
        Ok(self.helper(meaning, span)? + self.arguments(es)?)
    }

    fn between(
        &mut self,
        (a, left): (&Expr, Binds),
        symbol: &str,
        (b, right): (&Expr, Binds),
    ) -> Result<Doc<'a>> {
        Ok(self.expr(a, left)? + format!(" {symbol} ") + self.expr(b, right)?)
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn form(&mut self, e: &Expr) -> Result<Doc<'a>> {
        let layout = self.layout;
        Ok(match &*e.kind {
            ExprKind::Var(x) => layout.text(self.variables.mention(*x, false, e.span)?.as_str()),
            ExprKind::This => layout.text("self"),
            ExprKind::Literal(literal) => layout.text(match literal {
                Literal::Int(n) => n.to_string(),
                Literal::Bool(b) => if *b { "True" } else { "False" }.to_owned(),
                Literal::String(text) => quote(text),
                Literal::Void => "None".to_owned(),
                Literal::Null | Literal::Float(_) => kafka_sources::front::not_plain(),
                _ => return Err(unspellable(e.span, "this literal")),
            }),
            ExprKind::Field(object, field) if field.name == "length" && *object.kind != ExprKind::This => {
                match self.census.declares(field.name) {
                    true => self.helped(&Meaning::LengthField, [object], e.span)?,
                    false => layout.text("len") + self.arguments([object])?,
                }
            }
            ExprKind::Field(..) | ExprKind::Index(..) => self.place(e)?,
            ExprKind::Assign(place, value) => self.assigned(place, value)?,
            ExprKind::Call(object, method, arguments) => {
                self.member(object, *method)? + self.arguments(arguments)?
            }
            ExprKind::New(class, arguments) => {
                layout.text(self.type_name(class.name)) + self.arguments(arguments)?
            }
            ExprKind::Apply(function, arguments) => {
                let is_field = matches!(*unwrapped(function).kind, ExprKind::Field(..));
                self.expr(function, if is_field { Binds::Nothing } else { Binds::Postfix })?
                    + self.arguments(arguments)?
            }
            ExprKind::Super(method, arguments) => {
                let class = self.class.filter(|_| self.variables.frames() > 1);
                let start = class
                    .map(|class| format!("{}, self", self.type_name(class.name.name)))
                    .unwrap_or_default();
                let method = method.map_or("__init__", |m| self.members.spell(m.name));
                layout.text(format!("super({start}).{method}")) + self.arguments(arguments)?
            }
            ExprKind::As(value, ty) => self.typing("cast") + layout.tuple([self.ty(ty)?, self.value(value)?]),
            ExprKind::Ascribe(value, ty) => {
                self.typing("assert_type") + layout.tuple([self.value(value)?, self.ty(ty)?])
            }
            ExprKind::Block(statements) => self.block(statements)?,
            ExprKind::Declare(..) => self.block(std::slice::from_ref(e))?,
            ExprKind::Op(op, operands) => self.operation(op, operands, e.span)?,
            ExprKind::And(a, b) => self.between((a, Binds::And), "and", (b, Binds::Not))?,
            ExprKind::Or(a, b) => self.between((a, Binds::Or), "or", (b, Binds::And))?,
            ExprKind::Print(values) => self.print(values, &[])?,
            ExprKind::If(test, then, otherwise) => {
                let first = self.between((then, Binds::Or), "if", (test, Binds::Or))?;
                first + " else " + self.value(otherwise.as_ref().unwrap_or(&Expr::void(e.span)))?
            }
            ExprKind::While { .. } | ExprKind::ForEach(..) => {
                self.apart(e.span, |this| this.statement(e, Goal::Effect))?
            }
            ExprKind::Function(function) => self.function_value(function)?,
            ExprKind::Array(elements) => layout.commas(self.values(elements)?).brackets(),
            ExprKind::Length(value) => layout.text("len") + self.arguments([value])?,
            ExprKind::Object(fields, methods) => {
                self.object_class(fields, methods, e.span)?
                    + self.arguments(fields.iter().flat_map(|field| &field.init))?
            }
            ExprKind::Return(_) | ExprKind::Break | ExprKind::Continue => {
                return Err(unspellable(e.span, "`return`, `break` or `continue` inside an expression"));
            }
            ExprKind::Update(..) => unreachable!("updates are spelled out in advance"),
            ExprKind::Is(..)
            | ExprKind::Throw(_)
            | ExprKind::Try(..)
            | ExprKind::Finally(..)
            | ExprKind::Keyword(..)
            | ExprKind::Specialise(..) => kafka_sources::front::not_plain(),
            _ => return Err(unspellable(e.span, "this expression")),
        })
    }

    fn member(&mut self, object: &Expr, member: Ident) -> Result<Doc<'a>> {
        Ok(self.expr(object, Binds::Postfix)? + "." + self.members.spell(member.name))
    }

    /// A variable that is assigned, or a field or an element.
    pub(super) fn place(&mut self, place: &Expr) -> Result<Doc<'a>> {
        match &*place.kind {
            ExprKind::Var(x) => Ok(self.layout.text(self.variables.mention(*x, true, place.span)?.as_str())),
            ExprKind::Field(object, field) => self.member(object, *field),
            ExprKind::Index(array, index) => {
                let is_text = matches!(*unwrapped(array).kind, ExprKind::Literal(_));
                let array = self.expr(array, if is_text { Binds::Nothing } else { Binds::Postfix })?;
                // A negative literal would count from the end.
                let is_signed = matches!(
                    *unwrapped(index).kind,
                    ExprKind::Literal(Literal::Int(..0)) | ExprKind::Op(Op::Neg, _)
                );
                Ok(array + if is_signed { "[0 + " } else { "[" } + self.value(index)? + "]")
            }
            _ => Err(unspellable(place.span, "an assignment to this")),
        }
    }

    /// An assignment that is used as a value, or whose place must be evaluated first.
    fn assigned(&mut self, place: &Expr, value: &Expr) -> Result<Doc<'a>> {
        match &*place.kind {
            ExprKind::Field(object, field) => {
                let name = kafka_sources::front::build::string(self.members.spell(field.name), field.span);
                self.helped(&Meaning::SetField, [object, &name, value], place.span)
            }
            ExprKind::Index(array, index) => {
                self.helped(&Meaning::SetItem, [array, index, value], place.span)
            }
            _ => Ok((self.place(place)? + " := " + self.value(value)?).parens()),
        }
    }

    fn block(&mut self, statements: &[Expr]) -> Result<Doc<'a>> {
        let Some(last) = statements.last() else { return Ok(self.layout.text("None")) };
        let mark = self.variables.open_block(statements);
        let part = |e: &Expr| match &*e.kind {
            ExprKind::Declare(x, value) => self.declared(x, value.as_ref()),
            _ => self.value(e),
        };
        let mut parts = statements.iter().map(part).collect::<Result<Vec<_>>>()?;
        parts.extend(matches!(*last.kind, ExprKind::Declare(..)).then(|| self.layout.text("None")));
        self.variables.scopes.leave(mark);
        Ok(self.layout.tuple(parts) + "[-1]")
    }

    /// A declaration inside an expression. Its annotation goes on a line before the statement.
    fn declared(&mut self, x: &Param, value: Option<&Expr>) -> Result<Doc<'a>> {
        let name = self.variables.upcoming();
        if value.is_none() || x.ty.is_some() {
            let line =
                if value.is_none() { self.unset(name, x)? } else { self.annotated(name, x.ty.as_ref())? };
            self.lines.push(line);
        }
        let doc = match value {
            Some(value) => (self.layout.text(format!("{name} := ")) + self.value(value)?).parens(),
            None => self.layout.text("None"),
        };
        self.variables.scopes.declare();
        Ok(doc)
    }

    fn function_value(&mut self, function: &Function) -> Result<Doc<'a>> {
        let Some(body) =
            function.body.as_ref().filter(|_| self.lambdas.contains(&std::ptr::from_ref(function)))
        else {
            let name = self.number(helpers::LAMBDA);
            return self.def(name, function, false).map(|()| self.layout.text(name.as_str()));
        };
        self.within(function, false, |this, params| {
            let body = this.value(sole_value(body))?;
            this.variables.close_frame();
            Ok(this.layout.text(if function.params.is_empty() { "lambda" } else { "lambda " })
                + params
                + ": "
                + body)
        })
    }

    /// `print` with these `options`. Python shows each value by itself, but only after the last is evaluated.
    fn print(&mut self, values: &[Expr], options: &[&'static str]) -> Result<Doc<'a>> {
        let last = values.iter().rposition(acts).unwrap_or(0);
        let mut arguments =
            self.values(values.iter().enumerate().map(|(index, value)| match &*value.kind {
                ExprKind::Op(Op::Show(style), shown) if index >= last && **style == crate::style() => {
                    shown.first().unwrap_or(value)
                }
                _ => value,
            }))?;
        arguments.extend(options.iter().map(|&option| self.layout.text(option)));
        Ok(self.layout.text("print") + self.layout.tuple(arguments))
    }

    fn operation(&mut self, op: &Op, operands: &[Expr], span: Span) -> Result<Doc<'a>> {
        let layout = self.layout;
        match (op, operands) {
            (Op::Write, [] | [_]) => self.print(operands, &["end=\"\""]),
            (Op::Write, _) => self.print(operands, &["sep=\"\"", "end=\"\""]),
            (Op::Eq, [a, b]) => self.comparison(a, ["==", "is"], b),
            (Op::Not, [e]) if let Some((a, b)) = equality(e) => self.comparison(a, ["!=", "is not"], b),
            (Op::Not, [e]) => Ok(layout.text("not ") + self.expr(e, Binds::Not)?),
            (Op::Neg, [e]) => Ok(layout.text("-") + self.expr(e, Binds::Signed)?),
            (Op::Is(Base::Void), [e]) => self.comparison(e, ["==", "is"], &Expr::void(span)),
            (Op::Is(base), [e]) => Ok(layout.text("type") + self.arguments([e])? + " is " + base_name(*base)),
            (Op::Show(style), [_]) if **style == crate::style() => {
                Ok(layout.text("str") + self.arguments(operands)?)
            }
            (Op::Show(style), [e]) => {
                let index = self.styles.iter().position(|known| known == &**style).unwrap_or_else(|| {
                    self.styles.push((**style).clone());
                    self.styles.len() - 1
                });
                let style = layout.text(format!("{}{}", helpers::STYLE, index + 1));
                Ok(self.helper(&Meaning::Show, span)? + layout.tuple([self.value(e)?, style]))
            }
            (_, [a, b]) if let Some((symbol, binds)) = infix(op) => {
                let (left, right) = match binds {
                    _ if looks_overloaded(a, op, b) => (Binds::Nothing, Binds::Nothing),
                    Binds::Sum => (Binds::Sum, Binds::Product),
                    Binds::Product => (Binds::Product, Binds::Signed),
                    _ => (Binds::Sum, Binds::Sum),
                };
                self.between((a, left), symbol, (b, right))
            }
            _ => self.helped(&Meaning::Op(op.clone()), operands, span),
        }
    }

    /// Python's `==` compares the contents of lists, so `is` is written where an operand is plainly an object.
    fn comparison(&mut self, a: &Expr, [equal, same]: [&str; 2], b: &Expr) -> Result<Doc<'a>> {
        use ExprKind::{Array, New, This};
        let is_object =
            |e: &Expr| matches!(*e.kind, This | New(..) | Array(_) | ExprKind::Literal(Literal::Void));
        let is_literal =
            |e: &Expr| matches!(*e.kind, ExprKind::Literal(Literal::Int(_) | Literal::String(_)));
        let symbol =
            if (is_object(a) || is_object(b)) && !is_literal(a) && !is_literal(b) { same } else { equal };
        self.between((a, Binds::Sum), symbol, (b, Binds::Sum))
    }
}
