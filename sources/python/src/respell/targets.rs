//! Assignments, with their unpacking, and deletions.

use kafka_core::{Diagnostic, Span, grow};
use kafka_sources::front::build::{int, library, quote};
use kafka_sources::syntax::{Expr, ExprKind};

use super::exprs::binary;
use super::order::order_matters;
use super::{Respeller, after};
use crate::tree::{self as py, ExprKind as Py};
use crate::{Result, refusals as no};

impl Respeller<'_> {
    /// `a = b = value`, or `a, b = c, d`.
    pub(super) fn assignment(
        &mut self,
        targets: &[py::Expr],
        value: &py::Expr,
        span: Span,
        out: &mut Vec<Expr>,
    ) -> Result<()> {
        let is_plain = |parts: &[py::Expr]| parts.iter().all(|part| !matches!(*part.kind, Py::Starred(_)));
        let (targets, values) = match (targets, value.parts()) {
            ([targets], values)
                if values.len() > 1
                    && targets.parts().len() == values.len()
                    && is_plain(targets.parts())
                    && is_plain(values) =>
            {
                let values: Result<Vec<Expr>> = values.iter().map(|value| self.held(value, out)).collect();
                (targets.parts(), values?)
            }
            ([holder], _)
                if let Py::Attribute(object, m) = &*value.kind
                    && self.is_method(m.name)
                    && self.word(value).is_none()
                    && self.class_named(object).is_none() =>
            {
                let object = self.expr(object)?;
                (targets, vec![self.bound_method(object, *m, holder.ident(), value.span)?])
            }
            ([_], _) => (targets, vec![self.expr(value)?]),
            _ => (targets, vec![self.held(value, out)?; targets.len()]),
        };
        targets.iter().zip(values).try_for_each(|(target, value)| self.store(target, value, span, out))
    }

    /// A value that assignments to come cannot change.
    fn held(&mut self, value: &py::Expr, out: &mut Vec<Expr>) -> Result<Expr> {
        let value = self.expr(value)?;
        Ok(if let ExprKind::Literal(_) = *value.kind { value } else { self.saved(value, out) })
    }

    /// `target = value`, which evaluates `value` first.
    pub(super) fn store(
        &mut self,
        target: &py::Expr,
        mut value: Expr,
        span: Span,
        out: &mut Vec<Expr>,
    ) -> Result<()> {
        match &*target.bare().kind {
            Py::Tuple(parts) | Py::List(parts) => {
                return grow(|| self.unpack(parts, value, target.span, out));
            }
            Py::Subscript(list, index) if let Py::Slice(bounds) = &*index.kind => {
                return self.splice(list, bounds, value, span, out);
            }
            _ => {}
        }
        let (mut first, mut before) = (Vec::new(), Vec::new());
        let place = self.place(target, &mut before)?;
        // A display stays in place, where it takes its type from the target.
        let is_display = matches!(&*value.kind, ExprKind::Apply(f, _) if matches!(*f.kind, ExprKind::Var(f) if f == "#dict" || f == "#tuple"));
        if !matches!(*value.kind, ExprKind::Array(_) | ExprKind::Function(_))
            && (!before.is_empty()
                || (!is_display && order_matters(&place, &value, |x| self.volatile.contains(&x))))
        {
            value = self.once(value, &mut first);
        }
        first.append(&mut before);
        out.push(after(first, ExprKind::Assign(place, value).at(span)));
        Ok(())
    }

    fn unpack(&mut self, parts: &[py::Expr], value: Expr, span: Span, out: &mut Vec<Expr>) -> Result<()> {
        let (star, count) =
            (parts.iter().position(|part| matches!(*part.kind, Py::Starred(_))), parts.len() as i64);
        let all = if star.is_some() {
            library("#items", [value], span)
        } else {
            library("#unpack", [value, int(count, span)], span)
        };
        let all = self.saved(all, out);
        for (at, part) in (0..).zip(parts) {
            let index = if star.is_some_and(|star| at > star as i64) { at - count } else { at };
            match &*part.kind {
                Py::Starred(rest) => self.store(
                    rest,
                    quote(&format!("#slice(_0, {at}, #size(_0) - {})", count - at - 1), [all.clone()], span),
                    span,
                    out,
                )?,
                _ => {
                    self.store(part, ExprKind::Index(all.clone(), int(index, span)).at(part.span), span, out)?
                }
            }
        }
        Ok(())
    }

    fn splice(
        &mut self,
        list: &py::Expr,
        bounds: &[Option<py::Expr>; 3],
        value: Expr,
        span: Span,
        out: &mut Vec<Expr>,
    ) -> Result<()> {
        if bounds[2].is_some() {
            return Err(no::STEPPED_SLICES.at(span));
        }
        let value = self.once(value, out);
        out.push(library(
            "#splice",
            [vec![self.expr(list)?], self.bounds(bounds, span)?, vec![value]].concat(),
            span,
        ));
        Ok(())
    }

    /// `target += value` and the like.
    pub(super) fn update(
        &mut self,
        target: &py::Expr,
        symbol: &str,
        value: &py::Expr,
        span: Span,
    ) -> Result<Expr> {
        let mut before = Vec::new();
        let (mut place, value) = (self.place(target, &mut before)?, self.expr(value)?);
        let update = match binary(symbol) {
            Ok(op) => ExprKind::Update(place, op, value),
            Err(function) => {
                match &mut *place.kind {
                    ExprKind::Field(object, _) => *object = self.once(object.clone(), &mut before),
                    ExprKind::Index(list, index) => {
                        [*list, *index] = [&*list, &*index].map(|part| self.once(part.clone(), &mut before))
                    }
                    _ => {}
                }
                ExprKind::Assign(place.clone(), library(function, [place, value], span))
            }
        };
        Ok(after(before, update.at(span)))
    }

    pub(super) fn delete(&mut self, target: &py::Expr, out: &mut Vec<Expr>) -> Result<()> {
        let Py::Subscript(list, index) = &*target.bare().kind else {
            return Err(no::DELETIONS.at(target.span));
        };
        if let Py::Slice(bounds) = &*index.kind {
            return self.splice(list, bounds, ExprKind::Array(Vec::new()).at(target.span), target.span, out);
        }
        out.push(library("#delete", [self.expr(list)?, self.expr(index)?], target.span));
        Ok(())
    }

    /// What can be assigned, once `before` has run.
    fn place(&mut self, target: &py::Expr, before: &mut Vec<Expr>) -> Result<Expr> {
        match &*target.bare().kind {
            _ if self.is_this(target) => Err(no::ASSIGNED_SELF.at(target.span)),
            Py::Attribute(class, member) if let Some(class) = self.class_named(class) => {
                Ok(self.through_class(class, *member, true)?.0)
            }
            Py::Name(_) | Py::Attribute(..) => self.expr(target),
            Py::Subscript(list, index) => self.element(list, index, target.span, before),
            _ => Err(Diagnostic::new(target.span, "only a variable, a field or an element can be assigned")),
        }
    }
}
