//! Displays, comprehensions and subscripts.

use kafka_core::{Op, Span, grow, text};
use kafka_sources::front::build::{block, branch, declare, int, library, op, quote, var};
use kafka_sources::syntax::{Expr, ExprKind, Param};

use super::names::Binding;
use super::{Respeller, after};
use crate::tree::{self as py, Clause, ExprKind as Py};
use crate::{Result, refusals as no};

impl Respeller<'_> {
    /// `[a, *b]`.
    pub(super) fn list(&mut self, items: &[&py::Expr], span: Span) -> Result<Expr> {
        if !items.iter().any(|item| matches!(*item.kind, Py::Starred(_))) {
            return Ok(
                ExprKind::Array(items.iter().map(|item| self.expr(item)).collect::<Result<_>>()?).at(span)
            );
        }
        let parts = items.iter().map(|item| match &*item.kind {
            Py::Starred(all) => {
                Ok(quote("for (`each item` in _0) { #yield(`each item`) }", [self.expr(all)?], item.span))
            }
            _ => Ok(library("#yield", [self.expr(item)?], item.span)),
        });
        Ok(library("#collect", [block(parts.collect::<Result<_>>()?, span)], span))
    }

    pub(super) fn tuple(&mut self, items: &[py::Expr], span: Span) -> Result<Expr> {
        let list = self.list(&items.iter().collect::<Vec<_>>(), span)?;
        Ok(match list.kind.into_inner() {
            ExprKind::Array(items) if (1..=MOST_ITEMS).contains(&items.len()) => {
                library("#tuple", items, span)
            }
            other => library("#sequence", [other.at(span)], span),
        })
    }

    pub(super) fn dictionary(&mut self, entries: &[(py::Expr, py::Expr)], span: Span) -> Result<Expr> {
        let (keys, values): (Vec<_>, Vec<_>) = entries.iter().map(|(key, value)| (key, value)).unzip();
        Ok(library("#dict", [self.list(&keys, span)?, self.list(&values, span)?], span))
    }

    /// The loops of a comprehension, around what `each` makes of its element. Its variables are its own.
    pub(super) fn clauses(
        &mut self,
        clauses: &[Clause],
        element: &[py::Expr],
        each: &dyn Fn(Expr) -> Expr,
        span: Span,
    ) -> Result<Expr> {
        let Some((first, rest)) = clauses.split_first() else {
            return Ok(each(if let [only] = element {
                self.expr(only)?
            } else {
                self.tuple(element, span)?
            }));
        };
        let mark = self.bindings.mark();
        let whole = match first {
            Clause::If(test) => {
                branch(self.expr(test)?, grow(|| self.clauses(rest, element, each, span))?, None, span)
            }
            Clause::For(target, items) => {
                let (items, item, mut body) =
                    (self.iterable(items)?, self.temporary("element", target.span), Vec::new());
                for x in target.places().into_iter().filter_map(py::Expr::ident) {
                    let own = self.temporary(x.name.as_str(), x.span);
                    self.bindings.bind(x.name, Binding::Renamed(own.name));
                }
                self.store(target, var(item), target.span, &mut body)?;
                for statement in &mut body {
                    if let ExprKind::Assign(place, value) = &*statement.kind
                        && let ExprKind::Var(x) = *place.kind
                    {
                        *statement =
                            declare(kafka_sources::syntax::Ident::new(x, place.span), None, value.clone());
                    }
                }
                body.push(grow(|| self.clauses(rest, element, each, span))?);
                ExprKind::ForEach(Param::new(item, None), items, block(body, span)).at(span)
            }
        };
        self.bindings.leave(mark);
        Ok(whole)
    }

    pub(super) fn comprehension(
        &mut self,
        bracket: char,
        element: &[py::Expr],
        clauses: &[Clause],
        span: Span,
    ) -> Result<Expr> {
        let list = library(
            "#collect",
            [self.clauses(clauses, element, &|e| library("#yield", [e], span), span)?],
            span,
        );
        Ok(if bracket == '{' {
            library(if element.len() == 1 { "#set" } else { "#pairs" }, [list], span)
        } else {
            list
        })
    }

    /// What a loop runs over.
    pub(super) fn iterable(&mut self, items: &py::Expr) -> Result<Expr> {
        match self.class_named(items).filter(|class| self.classes.enumerations.contains(&class.name)) {
            Some(class) => Ok(var(super::decorated::members_of(class))),
            None => self.lazily(items),
        }
    }

    /// The start, the end and the step of a slice.
    pub(super) fn bounds(
        &mut self,
        [from, to, step]: &[Option<py::Expr>; 3],
        span: Span,
    ) -> Result<Vec<Expr>> {
        let given = [Some(from), Some(to), step.is_some().then_some(step)].into_iter().flatten();
        given.map(|part| part.as_ref().map_or(Ok(Expr::void(span)), |part| self.expr(part))).collect()
    }

    pub(super) fn subscript(&mut self, list: &py::Expr, index: &py::Expr, span: Span) -> Result<Expr> {
        let mut before = Vec::new();
        match &*index.kind {
            Py::Slice(bounds) => {
                Ok(library("#slice", [vec![self.expr(list)?], self.bounds(bounds, span)?].concat(), span))
            }
            // `(a, b)[-1]` is how Python spells a sequence.
            _ if list.parts().len() > 1 && from_end(index) == Some(1) => {
                Ok(block(list.parts().iter().map(|e| self.expr(e)).collect::<Result<_>>()?, span))
            }
            _ => self.element(list, index, span, &mut before).map(|element| after(before, element)),
        }
    }

    /// `list[index]`, once `before` has run. Unless the program is wide, only a negative literal counts from the end.
    pub(super) fn element(
        &mut self,
        list: &py::Expr,
        index: &py::Expr,
        span: Span,
        before: &mut Vec<Expr>,
    ) -> Result<Expr> {
        if self.class_named(list).is_some() {
            return Err(no::CLASS_VALUES.at(span));
        }
        let (mut list, mut position) = (self.expr(list)?, self.expr(index)?);
        if let Some(distance) = from_end(index).filter(|_| !self.is_wide) {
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
}

/// A longer tuple has a type that does not say how long it is.
pub const MOST_ITEMS: usize = 32;

/// The `n` of an index `-n`.
fn from_end(index: &py::Expr) -> Option<u128> {
    let Py::Negative(n) = &*index.bare().kind else { return None };
    if let Py::Int(n @ 1..) = *n.bare().kind { Some(n) } else { None }
}
