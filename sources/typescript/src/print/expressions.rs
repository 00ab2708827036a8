//! Source expressions written as expressions.

use std::borrow::Borrow;

use kafka_core::text::{Doc, quote};
use kafka_core::{Base, Literal, Op, Span, Style, grow};
use kafka_sources::front::build::statements;
use kafka_sources::syntax::{Expr, ExprKind, Field, Function, Ident, Type};

use super::statements::{Tail, is_expression, is_statement};
use super::{Missing, Printer};
use crate::helpers::{Meaning, console_style, has_specifier, string_style};

/// How tightly an expression binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Level {
    Assignment,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Prefix,
    Postfix,
}

const ASSIGNMENT: [Level; 3] = [Level::Assignment, Level::Postfix, Level::Assignment];

/// An operator that stands between its operands, with its level and those of its left and right operands.
#[deny(clippy::wildcard_enum_match_arm)]
fn infix(op: &Op) -> Option<(&'static str, [Level; 3])> {
    let comparison = [Level::Comparison, Level::Sum, Level::Sum];
    let (sum, product) =
        ([Level::Sum, Level::Sum, Level::Product], [Level::Product, Level::Product, Level::Prefix]);
    Some(match op {
        Op::Add => ("+", sum),
        Op::Sub => ("-", sum),
        Op::Mul => ("*", product),
        Op::Div => ("/", product),
        Op::Rem => ("%", product),
        Op::Lt => ("<", comparison),
        Op::Le => ("<=", comparison),
        Op::Gt => (">", comparison),
        Op::Ge => (">=", comparison),
        Op::Eq => ("===", comparison),
        Op::LooseEq => ("==", comparison),
        Op::Plus | Op::Concat | Op::Quotient | Op::FloorDiv | Op::Modulo | Op::IntEq => return None,
        Op::Neg | Op::Not | Op::Length | Op::Is(_) | Op::Expect(_) | Op::Show(_) | Op::Write => return None,
        Op::Born(_) | Op::Primitive(_) => kafka_sources::front::not_plain(),
        _ => kafka_core::no_other(),
    })
}

/// Whether evaluating `e` twice is the same as evaluating it once.
fn is_path(e: &Expr) -> bool {
    grow(|| match &*e.kind {
        ExprKind::Var(_) | ExprKind::This | ExprKind::Literal(_) => true,
        ExprKind::Field(object, _) => is_path(object),
        ExprKind::Index(array, index) => is_path(array) && is_path(index),
        ExprKind::Op(op, operands) => *op != Op::Write && operands.iter().all(is_path),
        _ => false,
    })
}

impl<'a> Printer<'a> {
    /// `e` where a `{` would open a block.
    pub(super) fn not_a_block(&mut self, e: &Expr) -> Doc<'a> {
        self.expr(e, if matches!(*e.kind, ExprKind::Object(..)) { Level::Postfix } else { Level::Assignment })
    }

    /// `e` as an argument.
    pub(super) fn operand(&mut self, e: &Expr) -> Doc<'a> {
        self.expr(e, Level::Assignment)
    }

    pub(super) fn expr(&mut self, e: &Expr, wanted: Level) -> Doc<'a> {
        let (level, doc) = grow(|| self.unbracketed(e));
        if level < wanted { doc.parens() } else { doc }
    }

    /// `e` before a comma, where `f(a < b, c > (d))` would be read as a call of `a` with two type arguments.
    fn before_comma(&mut self, e: &Expr) -> Doc<'a> {
        let outer = std::mem::take(&mut self.open_angle);
        let doc = self.operand(e);
        if std::mem::replace(&mut self.open_angle, outer) { doc.parens() } else { doc }
    }

    fn list(&mut self, es: &[impl Borrow<Expr>]) -> Doc<'a> {
        let Some((last, rest)) = es.split_last() else { return self.text("") };
        let mut docs: Vec<_> = rest.iter().map(|e| self.before_comma(e.borrow())).collect();
        let outer = self.open_angle;
        docs.push(self.operand(last.borrow()));
        self.open_angle = outer;
        self.layout.commas(docs)
    }

    fn call(&mut self, callee: Doc<'a>, args: &[Expr]) -> Doc<'a> {
        callee.append(self.list(args).parens())
    }

    fn helper_call(&mut self, meaning: &Meaning, args: &[Expr], span: Span) -> Doc<'a> {
        let helper = self.helper(meaning, span);
        self.call(helper, args)
    }

    fn between(
        &mut self,
        a: &Expr,
        symbol: &str,
        b: &Expr,
        [level, left, right]: [Level; 3],
    ) -> (Level, Doc<'a>) {
        (level, self.expr(a, left).append(format!(" {symbol} ")).append(self.expr(b, right)))
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn unbracketed(&mut self, e: &Expr) -> (Level, Doc<'a>) {
        use Level::{And, Assignment, Comparison, Or, Postfix, Prefix};
        let is_element = |m: &Ident| self.has_arrays && !self.names.is_declared(m.name);
        let doc = match &*e.kind {
            ExprKind::Var(name) => self.layout.text(self.names.variable(*name)),
            ExprKind::This => self.text("this"),
            ExprKind::Literal(literal) => match literal {
                Literal::Int(n) => return (Prefix, self.text(n.to_string())),
                Literal::Bool(_) | Literal::String(_) => self.text(literal.to_string()),
                Literal::Void => self.text("undefined"),
                Literal::Null | Literal::Float(_) => kafka_sources::front::not_plain(),
                _ => kafka_core::no_other(),
            },
            ExprKind::Field(object, f) => self.expr(object, Postfix) + "." + self.names.field(f.name),
            ExprKind::Assign(place, value) => return self.between(place, "=", value, ASSIGNMENT),
            ExprKind::Update(place, op, value) => return (Assignment, self.update(place, op, value, e.span)),
            ExprKind::Call(object, m, args) => match (m.name.as_str(), &args[..]) {
                ("get", [index]) if is_element(m) => self.element(object, index),
                ("set", [index, value]) if is_element(m) => {
                    return (Assignment, self.element(object, index) + " = " + self.operand(value));
                }
                _ => self.expr(object, Postfix) + "." + self.names.method(m.name) + self.list(args).parens(),
            },
            ExprKind::New(class, args) => {
                self.text("new ") + self.names.ty(class.name) + self.list(args).parens()
            }
            ExprKind::Super(m, args) => {
                let member = m.map(|m| format!(".{}", self.names.method(m.name)));
                self.call(self.text("super") + member, args)
            }
            ExprKind::Apply(function, args) => {
                // Without the parentheses it would be the call of a method.
                let is_member =
                    matches!(*function.kind, ExprKind::Field(..) | ExprKind::Length(_) | ExprKind::Block(_));
                let callee = self.expr(function, Postfix);
                self.call(if is_member { callee.parens() } else { callee }, args)
            }
            ExprKind::As(inner, ty) => {
                let level = if matches!(*inner.kind, ExprKind::As(..)) { Assignment } else { Prefix };
                return (Assignment, self.expr(inner, level) + " as " + self.ty(ty));
            }
            ExprKind::Ascribe(inner, ty) => self.ascription(inner, ty),
            ExprKind::Op(op, operands) => return self.operation(op, operands, e.span),
            ExprKind::And(a, b) => return self.between(a, "&&", b, [And, And, Comparison]),
            ExprKind::Or(a, b) => return self.between(a, "||", b, [Or, Or, And]),
            ExprKind::If(test, yes, no) => {
                let doc = self.expr(test, Or) + " ? " + self.expr(yes, Or) + " : ";
                let chained = |no: &Expr| if matches!(*no.kind, ExprKind::If(..)) { Assignment } else { Or };
                let no = no.as_ref().map_or(self.text("undefined"), |no| self.expr(no, chained(no)));
                return (Assignment, doc + no);
            }
            ExprKind::Function(function) => return (Assignment, self.arrow(function)),
            ExprKind::Object(fields, methods) => return (Assignment, self.object(fields, methods)),
            ExprKind::Array(elements) => self.list(elements).brackets(),
            ExprKind::Index(array, index) => self.element(array, index),
            ExprKind::Length(inner) if self.names.has_length => {
                self.helper_call(&Meaning::Length, std::slice::from_ref(inner), e.span)
            }
            ExprKind::Length(inner) => self.expr(inner, Postfix) + ".length",
            ExprKind::Print(args) => self.print(args, e.span),
            ExprKind::Block(parts) => match &parts[..] {
                [] => self.text("undefined"),
                [only] if !is_statement(only) => return grow(|| self.unbracketed(only)),
                [effects @ .., last] if is_expression(e) => self.sequence(effects, last),
                _ => self.block_value(e),
            },
            ExprKind::Declare(..) | ExprKind::While { .. } | ExprKind::ForEach(..) => self.block_value(e),
            ExprKind::Return(_) | ExprKind::Break | ExprKind::Continue => self.block_value(e),
            ExprKind::Is(..)
            | ExprKind::Throw(_)
            | ExprKind::Try(..)
            | ExprKind::Finally(..)
            | ExprKind::Keyword(..)
            | ExprKind::Specialise(..) => kafka_sources::front::not_plain(),
            _ => kafka_core::no_other(),
        };
        (Postfix, doc)
    }

    /// `(a, b, last)`. The compiler wants `void` before an operand that has no effect.
    fn sequence(&mut self, effects: &[Expr], last: &Expr) -> Doc<'a> {
        let effect = |e: &Expr| match *e.kind {
            ExprKind::Call(..) | ExprKind::Apply(..) | ExprKind::Assign(..) | ExprKind::Print(_) => {
                self.before_comma(e)
            }
            _ => self.text("void ") + self.expr(e, Level::Prefix),
        };
        let effects: Vec<_> = effects.iter().map(effect).collect();
        self.layout.tuple(effects.into_iter().chain([self.operand(last)]))
    }

    fn element(&mut self, array: &Expr, index: &Expr) -> Doc<'a> {
        // Without the parentheses a string would name a property.
        let named = matches!(*index.kind, ExprKind::Literal(Literal::String(_)) | ExprKind::Block(_));
        let (array, index) = (self.expr(array, Level::Postfix), self.operand(index));
        array.append(if named { index.parens() } else { index }.brackets())
    }

    fn ascription(&mut self, e: &Expr, ty: &Type) -> Doc<'a> {
        self.helper(&Meaning::Ascribe, e.span).append(self.ty(ty).angles()).append(self.operand(e).parens())
    }

    fn arrow(&mut self, function: &Function) -> Doc<'a> {
        let void = Expr::void(Span::NONE);
        let body = function.body.as_ref().unwrap_or(&void);
        let (params, body) = self.inside(&function.params, Missing::Inferred, |p| match statements(body) {
            [only] if is_expression(only) && !matches!(*only.kind, ExprKind::Block(_)) => p.not_a_block(only),
            _ => p.braced(body, Tail::Return),
        });
        params
            .append(self.annotation(function.result.as_ref(), Missing::Inferred))
            .append(" => ")
            .append(body)
    }

    fn object(&mut self, fields: &[Field], methods: &[Function]) -> Doc<'a> {
        if fields.is_empty() && methods.is_empty() {
            return self.text("{}");
        }
        let layout = self.layout;
        layout.braces(|| {
            let field = |field: &Field| {
                let value = match (&field.init, &field.ty) {
                    (Some(init), Some(ty)) => self.ascription(init, ty),
                    (Some(init), None) => self.operand(init),
                    (None, _) => self.text("undefined"),
                };
                layout.text(self.names.field(field.name.name)).append(": ").append(value)
            };
            let mut members: Vec<_> = fields.iter().map(field).collect();
            members.extend(methods.iter().map(|method| self.method(method, Missing::Inferred)));
            members
                .into_iter()
                .reduce(|a, b| a.append(",").append(layout.line()).append(b))
                .unwrap_or(layout.text(""))
        })
    }

    fn print(&mut self, args: &[Expr], span: Span) -> Doc<'a> {
        let logged = args.iter().map(|arg| match &*arg.kind {
            ExprKind::Op(Op::Show(style), operands) if **style == console_style() => operands.first(),
            ExprKind::Literal(Literal::String(_) | Literal::Int(_) | Literal::Bool(_)) => Some(arg),
            _ => None,
        });
        let is_format =
            |e: &Expr| matches!(&*e.kind, ExprKind::Literal(Literal::String(text)) if has_specifier(text));
        match logged
            .collect::<Option<Vec<_>>>()
            .filter(|args| !matches!(args[..], [first, _, ..] if is_format(first)))
        {
            Some(args) => self.text("console.log").append(self.list(&args).parens()),
            None => self.helper_call(&Meaning::Print, args, span),
        }
    }

    fn update(&mut self, place: &Expr, op: &Op, value: &Expr, span: Span) -> Doc<'a> {
        match infix(op) {
            Some((symbol, [Level::Sum | Level::Product, ..])) => {
                self.between(place, &format!("{symbol}="), value, ASSIGNMENT).1
            }
            _ if is_path(place) => {
                let result = self.operation(op, &[place.clone(), value.clone()], span).1;
                self.expr(place, Level::Postfix).append(" = ").append(result)
            }
            _ => self.refuse(
                span,
                "this update of a computed place",
                "put the object and the index in variables first",
            ),
        }
    }

    fn operation(&mut self, op: &Op, operands: &[Expr], span: Span) -> (Level, Doc<'a>) {
        let doc = match (op, operands) {
            (_, [a, b]) if let Some((symbol, levels)) = infix(op) => {
                let comparison = self.between(a, symbol, b, levels);
                self.open_angle |= *op == Op::Lt;
                return comparison;
            }
            (Op::Not, [a])
                if let ExprKind::Op(inner @ (Op::Eq | Op::LooseEq), operands) = &*a.kind
                    && let [a, b] = &operands[..] =>
            {
                let symbol = if *inner == Op::Eq { "!==" } else { "!=" };
                return self.between(a, symbol, b, [Level::Comparison, Level::Sum, Level::Sum]);
            }
            (Op::Not, [a]) => return (Level::Prefix, self.text("!").append(self.expr(a, Level::Prefix))),
            (Op::Neg, [a]) => return (Level::Prefix, self.text("-").append(self.expr(a, Level::Postfix))),
            (Op::Is(base), [a]) => {
                let tag = if *base == Base::Void { "undefined" } else { crate::DIALECT.base(*base) };
                let doc = self.text("typeof ").append(self.expr(a, Level::Prefix));
                return (Level::Comparison, doc.append(format!(" === \"{tag}\"")));
            }
            (Op::Quotient | Op::FloorDiv, [a, b]) => {
                let division = self.between(a, "/", b, [Level::Product, Level::Product, Level::Prefix]).1;
                self.text(if *op == Op::Quotient { "Math.trunc" } else { "Math.floor" })
                    .append(division.parens())
            }
            (Op::Show(style), _) if **style == string_style() => self.call(self.text("String"), operands),
            (Op::Show(style), _) if **style == Style::default() => {
                self.helper_call(&Meaning::Show, operands, span)
            }
            (Op::Show(style), _) => {
                let words = style.words().map(|word| quote(word, '"')).join(", ");
                self.helper(&Meaning::Show, span)
                    .append(self.list(operands).append(format!(", [{words}]")).parens())
            }
            _ => self.helper_call(&Meaning::Op(op.clone()), operands, span),
        };
        (Level::Postfix, doc)
    }
}
