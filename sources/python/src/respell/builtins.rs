//! Calls of built-in functions, and of the helpers of a printed program.

use std::sync::Arc;

use kafka_core::{Diagnostic, Literal, Op, Span, text};
use kafka_sources::front::build::{acts, int, op, string};
use kafka_sources::outside;
use kafka_sources::syntax::{Expr, ExprKind, Ident, TypeKind};

use super::exprs::positional;
use super::{Respeller, after};
use crate::helpers::{Helper, Meaning, method_name};
use crate::tree::{self as py, Argument, Comparison};
use crate::{Result, refusals as no};

impl Respeller<'_> {
    /// The call of `word`, written at `at`, unless that is no function of Python's.
    pub(super) fn builtin(
        &mut self,
        word: &str,
        at: Span,
        arguments: &[Argument],
        span: Span,
    ) -> Result<Option<ExprKind>> {
        if word == "print" {
            return Ok(Some(self.print(arguments, span)?.kind.into_inner()));
        } else if let Some(refusal) = no::construct(word) {
            return Err(refusal.at(at));
        } else if let Some(instead) = no::missing_function(word) {
            return Err(outside(at, &format!("built-in functions such as `{word}`"), instead));
        } else if word == "super" {
            return Err(no::SUPER_VALUES.at(span));
        } else if !crate::helpers::FUNCTIONS.contains(&word) {
            return Ok(None);
        }
        let mut before = Vec::new();
        let kind = match (word, positional(arguments)?.as_slice()) {
            ("cast", [ty, e]) => {
                let ty = self.ty(ty)?;
                ExprKind::As(self.expr(e)?, ty)
            }
            ("assert_type", [e, ty]) => ExprKind::Ascribe(self.expr(e)?, self.ty(ty)?),
            ("len", [e]) => ExprKind::Length(self.expr(e)?),
            ("str", []) => ExprKind::Literal(Literal::String("".into())),
            ("str", [e]) => self.expr(e).map(|e| self.shown(e))?.kind.into_inner(),
            ("list", []) => ExprKind::Array(Vec::new()),
            ("list", _) => return Err(no::LIST_CONVERSIONS.at(span)),
            ("isinstance", [e, types]) => self.has_type(e, types.parts(), span)?.kind.into_inner(),
            ("abs", [e]) => {
                let n = self.expr(e)?;
                let n = self.once(n, &mut before);
                let negative = op(Op::Lt, [n.clone(), int(0, span)], span);
                ExprKind::If(negative, op(Op::Neg, [n.clone()], span), Some(n))
            }
            ("min" | "max", [_]) => return Err(no::LIST_EXTREMES.at(span)),
            ("min" | "max", [_, ..]) => {
                let values = self.arguments(arguments)?;
                let values: Vec<Expr> = values.into_iter().map(|e| self.once(e, &mut before)).collect();
                let better = if word == "min" { Op::Lt } else { Op::Gt };
                let best = values.into_iter().reduce(|best, next| {
                    let best = self.once(best, &mut before);
                    let test = op(better.clone(), [next.clone(), best.clone()], span);
                    ExprKind::If(test, next, Some(best)).at(span)
                });
                best.map_or(ExprKind::Literal(Literal::Void), |best| best.kind.into_inner())
            }
            ("len" | "str" | "abs", _) => return Err(takes(word, 1, span)),
            _ => return Err(takes(word, 2, span)),
        };
        Ok(Some(after(before, Expr::new(kind, span)).kind.into_inner()))
    }

    fn print(&mut self, arguments: &[Argument], span: Span) -> Result<Expr> {
        let (mut values, mut separator, mut end) = (Vec::new(), None, None);
        for Argument { keyword, value } in arguments {
            match keyword.map(|keyword| keyword.name.as_str()) {
                None => values.push(self.expr(value)?),
                Some("sep") if let Some(text) = self.string(value) => separator = Some(text),
                Some("end") if let Some(text) = self.string(value) => end = Some(text),
                Some(_) => return Err(no::PRINT_OPTIONS.at(value.span)),
            }
        }
        // Python shows no argument until it has them all, and a later one may change a list.
        let (mut before, last) = (Vec::new(), values.iter().rposition(acts).unwrap_or(0));
        let exposed = values[..last]
            .iter()
            .any(|e| matches!(*e.kind, ExprKind::Var(_) | ExprKind::Field(..) | ExprKind::Index(..)));
        if exposed {
            values = values.into_iter().map(|e| self.once(e, &mut before)).collect();
        }
        let values = values.into_iter().map(|e| self.shown(e));
        if separator.is_none() && end.is_none() {
            return Ok(after(before, ExprKind::Print(values.collect()).at(span)));
        }
        let separator = string(separator.as_deref().unwrap_or(" "), span);
        let mut pieces: Vec<Expr> = values.flat_map(|value| [separator.clone(), value]).skip(1).collect();
        pieces.push(string(end.as_deref().unwrap_or("\n"), span));
        pieces.retain(|piece| *piece != string("", span));
        Ok(after(before, ExprKind::Op(Op::Write, pieces).at(span)))
    }

    /// Whether `e` has one of some base types.
    fn has_type(&mut self, e: &py::Expr, types: &[py::Expr], span: Span) -> Result<Expr> {
        let (mut value, mut before, mut test) = (self.expr(e)?, Vec::new(), None);
        if types.len() > 1 {
            value = self.once(value, &mut before);
        }
        for (ty, value) in types.iter().zip(std::iter::repeat_n(value, types.len())) {
            let TypeKind::Base(base) = *self.ty(ty)?.kind else { return Err(no::REFLECTION.at(ty.span)) };
            let next = op(Op::Is(base), [value], span);
            test = Some(match test {
                Some(test) => ExprKind::Or(test, next).at(span),
                None => next,
            });
        }
        test.map_or_else(|| Err(no::TUPLES.at(span)), |test| Ok(after(before, test)))
    }

    /// `type(e) is int` and the like.
    pub(super) fn type_comparison(
        &mut self,
        left: &py::Expr,
        comparison: &Comparison,
        ty: &py::Expr,
    ) -> Result<Option<Expr>> {
        let py::ExprKind::Call(function, arguments) = &*left.bare().kind else { return Ok(None) };
        let ([argument], Some("type"), Some(_)) = (arguments.as_slice(), self.word(function), self.word(ty))
        else {
            return Ok(None);
        };
        let span = left.span.to(ty.span);
        let test = self.has_type(&argument.value, std::slice::from_ref(ty), span)?;
        match comparison {
            Comparison::Holds(Op::Eq) => Ok(Some(test)),
            Comparison::Differs => Ok(Some(op(Op::Not, [test], span))),
            _ => Err(no::REFLECTION.at(span)),
        }
    }

    pub(super) fn helper_call(
        &mut self,
        helper: &Helper,
        arguments: &[&py::Expr],
        span: Span,
    ) -> Result<ExprKind> {
        let place = |kind| Expr::new(kind, span);
        Ok(match (&helper.meaning, arguments) {
            (Meaning::Op(op), _) if op.arity() == Some(arguments.len()) => {
                ExprKind::Op(op.clone(), arguments.iter().map(|e| self.expr(e)).collect::<Result<_>>()?)
            }
            (Meaning::Show, [e, style])
                if let Some(style) = style.ident().and_then(|x| self.styles.get(&x.name)) =>
            {
                ExprKind::Op(Op::Show(Arc::new(style.clone())), vec![self.expr(e)?])
            }
            (Meaning::SetField, [object, name, value]) if let Some(field) = self.string(name) => {
                let field = method_name(Ident::new(text::identifier(&field, name.span)?, name.span));
                ExprKind::Assign(place(ExprKind::Field(self.expr(object)?, field)), self.expr(value)?)
            }
            (Meaning::SetItem, [list, index, value]) => ExprKind::Assign(
                place(ExprKind::Index(self.expr(list)?, self.expr(index)?)),
                self.expr(value)?,
            ),
            (Meaning::LengthField, [e]) => ExprKind::Field(self.expr(e)?, Ident::new("length", span)),
            _ => {
                return Err(Diagnostic::new(
                    span,
                    format!("`{}` cannot take these arguments", helper.name()),
                ));
            }
        })
    }
}

fn takes(function: &str, count: usize, span: Span) -> Diagnostic {
    Diagnostic::new(span, format!("`{function}` takes {}", text::count(count, "argument")))
}
