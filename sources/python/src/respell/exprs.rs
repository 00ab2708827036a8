//! Expressions.

use std::sync::Arc;

use kafka_core::{Diagnostic, Literal, Op, Span, grow, text};
use kafka_sources::front::build::{int, op, string, var};
use kafka_sources::outside;
use kafka_sources::syntax::{Expr, ExprKind, Function, Ident};

use super::names::Binding;
use super::{Respeller, after};
use crate::read::strings::{Piece, pieces};
use crate::tree::{self as py, Argument, Comparison, ExprKind as Py};
use crate::{Result, helpers, refusals as no};

impl Respeller<'_> {
    pub(super) fn expr(&mut self, e: &py::Expr) -> Result<Expr> {
        grow(|| Ok(Expr::new(self.form(e.bare())?, e.span)))
    }

    fn exprs(&mut self, es: &[py::Expr]) -> Result<Vec<Expr>> {
        es.iter().map(|e| self.expr(e)).collect()
    }

    fn form(&mut self, e: &py::Expr) -> Result<ExprKind> {
        let span = e.span;
        Ok(match &*e.kind {
            Py::Name(name) => self.mention(e, *name)?,
            Py::Int(n) => ExprKind::Literal(Literal::Int(text::integer(false, *n, span)?)),
            Py::Negative(n) if let Py::Int(n) = *n.bare().kind => {
                ExprKind::Literal(Literal::Int(text::integer(true, n, span)?))
            }
            Py::Bool(b) => ExprKind::Literal(Literal::Bool(*b)),
            Py::None => ExprKind::Literal(Literal::Void),
            Py::Strings(literals) => self.strings(literals, span)?.kind.into_inner(),
            Py::Paren(inner) => self.expr(inner)?.kind.into_inner(),
            Py::List(elements) => ExprKind::Array(self.exprs(elements)?),
            Py::Attribute(_, name) if name.name == "__class__" => return Err(no::REFLECTION.at(name.span)),
            Py::Attribute(object, _) if self.is_class(object) => return Err(no::CLASS_ATTRIBUTES.at(span)),
            Py::Attribute(_, name)
                if self.methods.contains(&name.name) && !self.attributes.contains(&name.name) =>
            {
                return Err(no::METHOD_VALUES.at(span));
            }
            Py::Attribute(object, name) => ExprKind::Field(self.expr(object)?, self.member(*name)),
            // `(a, b)[-1]` is how Python spells a sequence.
            Py::Subscript(tuple, index) if tuple.parts().len() > 1 && from_end(index) == Some(1) => {
                ExprKind::Block(self.exprs(tuple.parts())?)
            }
            Py::Subscript(list, index) => {
                let mut before = Vec::new();
                let element = self.element(list, index, span, &mut before)?;
                after(before, element).kind.into_inner()
            }
            Py::Call(function, arguments) => self.call(function, arguments, span)?,
            Py::Negative(n) => ExprKind::Op(Op::Neg, vec![self.expr(n)?]),
            Py::Positive(n) => ExprKind::Op(Op::Plus, vec![int(0, span), self.expr(n)?]),
            Py::Binary(a, op, b) => {
                arithmetic_only(a, op, b, span)?;
                let operands = vec![self.expr(a)?, self.expr(b)?];
                self.divisions.extend((*op == Op::Div).then_some(span));
                ExprKind::Op(op.clone(), operands)
            }
            Py::Compare(first, rest) => self.comparisons(first, rest)?.kind.into_inner(),
            Py::Not(e) => ExprKind::Op(Op::Not, vec![self.expr(e)?]),
            Py::And(a, b) => ExprKind::And(self.expr(a)?, self.expr(b)?),
            Py::Or(a, b) => ExprKind::Or(self.expr(a)?, self.expr(b)?),
            Py::Conditional(test, a, b) => ExprKind::If(self.expr(test)?, self.expr(a)?, Some(self.expr(b)?)),
            Py::Lambda(params, body) => {
                let params = self.params(params)?;
                let outer = self.enter(None, &params, &[])?;
                let body = vec![self.expr(body)?];
                ExprKind::Function(Function::new(
                    Ident::new("", span),
                    params,
                    None,
                    Some(self.leave(outer, body)),
                ))
            }
            Py::Walrus(x, value) => {
                self.declare(*x);
                self.volatile.insert(x.name);
                ExprKind::Assign(var(*x), self.expr(value)?)
            }
            Py::Bar(..) => return Err(no::BITS.at(span)),
            Py::Tuple(_) => return Err(no::TUPLES.at(span)),
            Py::Dict(_) => return Err(no::DICTS.at(span)),
            Py::Ellipsis => return Err(no::ELLIPSES.at(span)),
        })
    }

    /// The text of `e`, if it is a plain string.
    pub(super) fn string(&self, e: &py::Expr) -> Option<String> {
        let Py::Strings(literals) = &*e.bare().kind else { return None };
        match pieces(self.text, literals).ok()?.as_slice() {
            [] => Some(String::new()),
            [Piece::Text(text)] => Some(text.clone()),
            _ => None,
        }
    }

    fn strings(&mut self, literals: &[py::Quoted], span: Span) -> Result<Expr> {
        let mut whole = None;
        for piece in pieces(self.text, literals)? {
            let piece = match piece {
                Piece::Text(text) => string(&text, span),
                Piece::Value(e) => self.expr(e.bare()).map(|e| self.shown(e))?,
            };
            whole = Some(match whole {
                Some(whole) => op(Op::Add, [whole, piece], span),
                None => piece,
            });
        }
        Ok(whole.unwrap_or_else(|| string("", span)))
    }

    /// `list[index]`, once `before` has run. Only a negative literal counts from the end.
    pub(super) fn element(
        &mut self,
        list: &py::Expr,
        index: &py::Expr,
        span: Span,
        before: &mut Vec<Expr>,
    ) -> Result<Expr> {
        if let Py::Strings(_) = *list.kind {
            return Err(no::INDICES_INTO_STRINGS.at(span));
        }
        let (mut list, mut position) = (self.expr(list)?, self.expr(index)?);
        if let Some(distance) = from_end(index) {
            if !matches!(&*list.kind, ExprKind::Field(object, _) if *object.kind == ExprKind::This) {
                list = self.once(list, before);
            }
            let length = ExprKind::Length(list.clone()).at(list.span);
            position = op(
                Op::Sub,
                [length, int(text::integer(false, distance, index.span)?, index.span)],
                index.span,
            );
        }
        Ok(ExprKind::Index(list, position).at(span))
    }

    /// `a < b < c`, which is `a < b and b < c` with `b` evaluated once.
    fn comparisons(&mut self, first: &py::Expr, rest: &[(Comparison, py::Expr)]) -> Result<Expr> {
        if let [(comparison, ty)] = rest
            && let Some(test) = self.type_comparison(first, comparison, ty)?
        {
            return Ok(test);
        }
        let (mut left, mut links) = (self.expr(first)?, Vec::new());
        for (index, (comparison, right)) in rest.iter().enumerate() {
            let (mut right, mut before) = (self.expr(right)?, Vec::new());
            let span = left.span.to(right.span);
            let mut next = Expr::void(span);
            if index + 1 < rest.len() {
                left = self.once(left, &mut before);
                right = self.once(right, &mut before);
                next = right.clone();
            }
            let operands = [std::mem::replace(&mut left, next), right];
            let test = match comparison {
                Comparison::Holds(relation) => op(relation.clone(), operands, span),
                Comparison::Differs => op(Op::Not, [op(Op::Eq, operands, span)], span),
                Comparison::Member => return Err(no::MEMBERSHIP.at(span)),
            };
            links.push((before, test));
        }
        let chain = links.into_iter().rev().fold(None, |rest: Option<Expr>, (before, test)| {
            let span = rest.as_ref().map_or(test.span, |rest| test.span.to(rest.span));
            let both = match rest {
                Some(rest) => ExprKind::And(test, rest).at(span),
                None => test,
            };
            Some(after(before, both))
        });
        Ok(chain.unwrap_or(left))
    }

    pub(super) fn arguments(&mut self, arguments: &[Argument]) -> Result<Vec<Expr>> {
        positional(arguments)?.into_iter().map(|argument| self.expr(argument)).collect()
    }

    fn call(&mut self, function: &py::Expr, arguments: &[Argument], span: Span) -> Result<ExprKind> {
        if let Some(word) = self.word(function)
            && let Some(call) = self.builtin(word, function.span, arguments, span)?
        {
            return Ok(call);
        }
        if let Py::Attribute(object, method) = &*function.kind {
            return self.method_call(object, *method, arguments, span);
        }
        if let Some(name) = function.ident() {
            if !helpers::numbered(name.name, helpers::LAMBDA)
                && let Some(inlined) = self.scope.inlined.remove(&name.name)
            {
                return with_values(inlined, self.arguments(arguments)?, span);
            }
            match self.binding(name.name) {
                Some(Binding::Class | Binding::Alias) => {
                    return Ok(ExprKind::New(name, self.arguments(arguments)?));
                }
                Some(Binding::Helper(helper)) => {
                    return self.helper_call(helper, &positional(arguments)?, span);
                }
                _ => {}
            }
        }
        Ok(ExprKind::Apply(self.expr(function)?, self.arguments(arguments)?))
    }

    fn method_call(
        &mut self,
        object: &py::Expr,
        method: Ident,
        arguments: &[Argument],
        span: Span,
    ) -> Result<ExprKind> {
        if let Some(arguments) = self.super_arguments(object, arguments)? {
            let name = (method.name != "__init__").then(|| self.member(method));
            if name.is_none() && arguments.is_empty() && self.classes.parent.is_none() {
                return Ok(ExprKind::Literal(Literal::Void));
            }
            return Ok(ExprKind::Super(name, self.arguments(arguments)?));
        }
        if self.is_class(object) {
            return Err(no::CLASS_ATTRIBUTES.at(span));
        }
        if !self.methods.contains(&method.name) && !self.attributes.contains(&method.name) {
            if let Some(instead) = no::missing_method(method.name.as_str()) {
                let what = format!("methods of lists and strings such as `{}`", method.name);
                return Err(outside(method.span, &what, instead));
            } else if method.name == "pop" && !arguments.is_empty() {
                return Err(no::INDEXED_POPS.at(span));
            }
        }
        Ok(ExprKind::Call(self.expr(object)?, self.member(method), self.arguments(arguments)?))
    }

    /// The arguments proper of `super().m(..)`, `super(C, self).m(..)` or `Parent.m(self, ..)`.
    fn super_arguments<'e>(
        &self,
        object: &py::Expr,
        arguments: &'e [Argument],
    ) -> Result<Option<&'e [Argument]>> {
        let names = |e: &py::Expr, class: Option<_>| class.is_some() && e.ident().map(|x| x.name) == class;
        match (&*object.bare().kind, arguments) {
            (Py::Call(function, own), _) if self.word(function) == Some("super") => match own.as_slice() {
                [] => Ok(Some(arguments)),
                [class, this] if names(&class.value, self.classes.current) && self.is_this(&this.value) => {
                    Ok(Some(arguments))
                }
                _ => Err(Diagnostic::new(object.span, "`super` can only start from this class and object")
                    .help("write `super()`")),
            },
            (_, [this, rest @ ..]) if names(object, self.classes.parent) && self.is_this(&this.value) => {
                Ok(self.is_class(object).then_some(rest))
            }
            _ => Ok(None),
        }
    }

    /// `str(e)`. A quotient is a float.
    pub(super) fn shown(&mut self, e: Expr) -> Expr {
        let (span, style) = (e.span, Op::Show(Arc::new(crate::style())));
        match *e.kind {
            ExprKind::Literal(Literal::String(_)) | ExprKind::Op(Op::Show(_), _) => e,
            ExprKind::Op(Op::Div, _)
                if let Some(own) = self.divisions.iter().rposition(|&it| span.contains(it)) =>
            {
                self.divisions.remove(own);
                op(Op::Add, [op(style, [e], span), string(".0", span)], span)
            }
            _ => op(style, [e], span),
        }
    }

    pub(super) fn is_class(&self, e: &py::Expr) -> bool {
        matches!(e.ident().and_then(|x| self.binding(x.name)), Some(Binding::Class))
    }
}

/// A numbered loop or object of a printed program, at its call. The `values` are those of the fields.
fn with_values(mut inlined: Expr, values: Vec<Expr>, span: Span) -> Result<ExprKind> {
    let fields =
        if let ExprKind::Object(fields, _) = &mut *inlined.kind { fields.as_mut_slice() } else { &mut [] };
    if fields.len() != values.len() {
        return Err(Diagnostic::new(
            span,
            format!("this call needs {}", text::count(fields.len(), "argument")),
        ));
    }
    fields.iter_mut().zip(values).for_each(|(field, value)| field.init = Some(value));
    Ok(inlined.kind.into_inner())
}

pub fn positional(arguments: &[Argument]) -> Result<Vec<&py::Expr>> {
    match arguments.iter().find_map(|argument| argument.keyword) {
        Some(keyword) => Err(no::KEYWORD_ARGUMENTS.at(keyword.span)),
        None => Ok(arguments.iter().map(|argument| &argument.value).collect()),
    }
}

/// The `n` of an index `-n`.
fn from_end(index: &py::Expr) -> Option<u128> {
    let Py::Negative(n) = &*index.bare().kind else { return None };
    if let Py::Int(n @ 1..) = *n.bare().kind { Some(n) } else { None }
}

/// Refuses the other meanings that Python gives to an arithmetic operator, where a literal gives them away.
pub fn arithmetic_only(a: &py::Expr, op: &Op, b: &py::Expr, span: Span) -> Result<()> {
    match (&*a.kind, op, &*b.kind) {
        (Py::Strings(_), Op::Modulo, _) => Err(no::PERCENT_FORMATS.at(span)),
        (Py::Strings(_) | Py::List(_), Op::Mul, _) | (_, Op::Mul, Py::Strings(_) | Py::List(_)) => {
            Err(no::REPETITION.at(span))
        }
        (Py::List(_), Op::Add, _) | (_, Op::Add, Py::List(_)) => Err(no::JOINED_LISTS.at(span)),
        _ => Ok(()),
    }
}
