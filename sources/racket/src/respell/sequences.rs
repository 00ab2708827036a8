//! What a `for` clause runs over: a range, a vector, or an integer that stands for a range.

use kafka_core::{Base, Literal, Op, Span};
use kafka_sources::front::build::{
    after, assign, block, branch, contains, int, integer, library, op, quote_type,
};
use kafka_sources::syntax::{Expr, ExprKind, TypeKind};

use super::control::chain;
use super::definitions::{Definition, Value};
use super::scope::Global;
use super::{Respeller, builtin_type};
use crate::Result;
use crate::tree::Datum;

/// The functions that give an integer whatever their arguments.
const ARITHMETIC: &str =
    "+ - * / quotient remainder modulo add1 sub1 abs min max sqr vector-length string-length";

pub enum Sequence {
    /// The counter of a range.
    Range(Expr),
    /// The current element of a loop that counts.
    Element(Expr),
    /// A vector that the loop is to go through by itself.
    Vector(Expr),
}

/// The parts of a counting loop.
#[derive(Default)]
pub struct Counting {
    setup: Vec<Expr>,
    tests: Vec<Expr>,
    steps: Vec<Expr>,
}

impl Counting {
    pub fn around(self, body: Expr, span: Span) -> Expr {
        let (test, step) = (chain(true, self.tests, span), Some(block(self.steps, span)));
        after(self.setup, ExprKind::While { test, body, step }.at(span), span)
    }
}

impl<'a> Respeller<'a> {
    /// Whether the text alone shows that `e` is an integer.
    fn is_integer(&self, e: &'a Datum) -> bool {
        let is_global = |name| matches!(self.global(name), Some(Global::Variable(it, _)) if self.names.integers.contains(it));
        match (e.ident(), self.builtin(e)) {
            (Some(it), _) => self.scope.is_integer(it.name).unwrap_or_else(|| is_global(it.name)),
            (_, Some((head, _))) => ARITHMETIC.split(' ').any(|known| known == head),
            _ => matches!(e.literal(), Some(Literal::Int(_))),
        }
    }

    pub(super) fn defines_integer(&self, definition: &Definition<'a>) -> bool {
        match (definition.ty, &definition.value) {
            (Some([ty]), _) => ty.symbol().and_then(builtin_type) == Some(TypeKind::Base(Base::Int)),
            (None, Value::Expr(e)) => {
                !self.names.assigned.contains(&definition.name.name) && self.is_integer(e)
            }
            _ => false,
        }
    }

    /// Adds a sequence to `counting`, unless it is a vector and the loop's only one.
    pub(super) fn sequence(
        &mut self,
        sequence: &'a Datum,
        is_alone: bool,
        counting: &mut Counting,
    ) -> Result<Sequence> {
        let span = sequence.span;
        let (from, to, by) = match self.builtin(sequence) {
            Some(("in-range", [to])) => (None, Some(to), None),
            Some(("in-range", [from, to, by @ ..])) if by.len() < 2 => (Some(from), Some(to), by.first()),
            Some(("in-range", _)) => return Err(sequence.malformed("(in-range start end step)")),
            Some(("in-naturals", from @ ([] | [_]))) => (from.first(), None, None),
            Some(("in-vector", [vector])) => return self.elements(vector, is_alone, counting),
            Some(("in-list" | "in-string" | "in-set", [all])) => {
                return self
                    .expr(all)
                    .map(|all| self.through(library("#items", [all], span), is_alone, counting));
            }
            Some(("in-value", [e])) => {
                return self
                    .expr(e)
                    .map(|e| self.through(ExprKind::Array(vec![e]).at(span), is_alone, counting));
            }
            _ if self.wide.is_some() => {
                return self
                    .expr(sequence)
                    .map(|all| self.through(library("#items", [all], span), is_alone, counting));
            }
            _ if self.is_integer(sequence) => (None, Some(sequence), None),
            _ if self.typed() => return self.elements(sequence, is_alone, counting),
            _ => return self.either(sequence, counting),
        };
        let from = from.map_or(Ok(int(0, span)), |from| self.expr(from))?;
        let to = to.map(|to| self.expr(to)).transpose()?;
        let by = match by.map(|by| (by, by.literal())) {
            None => int(1, span),
            Some((_, Some(&Literal::Int(n)))) => int(n, span),
            Some((by, _)) => self.expr(by)?,
        };
        Ok(Sequence::Range(self.count(from, to, by, counting)))
    }

    fn elements(&mut self, vector: &'a Datum, is_alone: bool, counting: &mut Counting) -> Result<Sequence> {
        self.expr(vector).map(|vector| self.through(vector, is_alone, counting))
    }

    fn through(&mut self, vector: Expr, is_alone: bool, counting: &mut Counting) -> Sequence {
        let (span, vector) = (vector.span, if self.wide.is_some() { self.seen(vector) } else { vector });
        if is_alone {
            return Sequence::Vector(vector);
        }
        let vector = self.hold("elements", None, vector, &mut counting.setup);
        let length = ExprKind::Length(vector.clone()).at(span);
        let index = self.count(int(0, span), Some(length), int(1, span), counting);
        Sequence::Element(ExprKind::Index(vector, index).at(span))
    }

    /// A sequence of type ★, which turns out at run time to be an integer or a vector.
    fn either(&mut self, sequence: &'a Datum, counting: &mut Counting) -> Result<Sequence> {
        let (span, sequence) = (sequence.span, self.expr(sequence)?);
        let sequence = self.hold("sequence", None, sequence, &mut counting.setup);
        let is_range = op(Op::Is(Base::Int), [sequence.clone()], span);
        let pick = |range, vector| branch(is_range.clone(), range, Some(Expr::new(vector, span)), span);
        let length = pick(sequence.clone(), ExprKind::Length(sequence.clone()));
        let index = self.count(int(0, span), Some(length), int(1, span), counting);
        Ok(Sequence::Element(pick(index.clone(), ExprKind::Index(sequence, index))))
    }

    /// Adds a range to `counting`, and gives its counter.
    pub(super) fn count(&mut self, from: Expr, to: Option<Expr>, by: Expr, counting: &mut Counting) -> Expr {
        let span = from.span;
        let is_float = |e: &Expr| contains(e, &|kind| matches!(kind, ExprKind::Literal(Literal::Float(_))));
        let ty = if is_float(&from) || is_float(&by) { quote_type("#Number") } else { integer() };
        let counter = self.hold("counter", Some(ty), from, &mut counting.setup);
        let to = to.map(|to| self.hold("end", None, to, &mut counting.setup));
        let by = self.hold("step", None, by, &mut counting.setup);
        counting.tests.extend(to.map(|to| {
            let before = |order| op(order, [counter.clone(), to.clone()], to.span);
            match *by.kind {
                ExprKind::Literal(Literal::Int(n)) => before(if n < 0 { Op::Gt } else { Op::Lt }),
                _ => branch(
                    op(Op::Lt, [by.clone(), int(0, span)], span),
                    before(Op::Gt),
                    Some(before(Op::Lt)),
                    span,
                ),
            }
        }));
        counting.steps.push(assign(counter.clone(), op(Op::Plus, [counter.clone(), by], span)));
        counter
    }
}
