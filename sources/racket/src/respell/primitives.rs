//! Racket's functions on numbers, strings and vectors.

use kafka_core::text::among;
use kafka_core::{Base, Diagnostic, Op, Span};
use kafka_sources::front::build::{after, branch, int, op, string, var};
use kafka_sources::syntax::{Expr, ExprKind, Function, Ident, Param};

use super::control::{chain, not};
use super::{Respeller, exactly, output};
use crate::Result;
use crate::tree::Datum;

/// The functions that are exactly an operator, each operator's usual name first. Those that start with
/// `kafka:` spell what other languages have and Racket does not.
pub const OPERATORS: &[(&str, Op)] = &[
    ("+", Op::Plus),
    ("-", Op::Sub),
    ("*", Op::Mul),
    ("/", Op::Div),
    ("quotient", Op::Quotient),
    ("remainder", Op::Rem),
    ("modulo", Op::Modulo),
    ("string-append", Op::Concat),
    ("string-length", Op::Length),
    ("=", Op::IntEq),
    ("<", Op::Lt),
    ("<=", Op::Le),
    (">", Op::Gt),
    (">=", Op::Ge),
    ("string<?", Op::Lt),
    ("string<=?", Op::Le),
    ("string>?", Op::Gt),
    ("string>=?", Op::Ge),
    ("equal?", Op::Eq),
    ("eqv?", Op::Eq),
    ("eq?", Op::Eq),
    ("object=?", Op::Eq),
    ("boolean=?", Op::Eq),
    ("exact-integer?", Op::Is(Base::Int)),
    ("integer?", Op::Is(Base::Int)),
    ("number?", Op::Is(Base::Int)),
    ("real?", Op::Is(Base::Int)),
    ("boolean?", Op::Is(Base::Bool)),
    ("string?", Op::Is(Base::String)),
    ("void?", Op::Is(Base::Void)),
    ("kafka:+", Op::Add),
    ("kafka:floor-quotient", Op::FloorDiv),
    ("kafka:loose-equal?", Op::LooseEq),
    ("kafka:write", Op::Write),
];

/// The other functions that can be passed as values, with one parameter and with two.
const VALUES: [&str; 2] = [
    "add1 sub1 zero? positive? negative? even? odd? abs sqr identity number->string vector-length display displayln ~a",
    "min max string=? vector-ref",
];

/// Those that take any number of arguments.
const VARIADIC: &str =
    "+ - * / = < <= > >= min max list vector string string-append append values ~a gcd lcm";

pub fn operator(name: &str) -> Option<Op> {
    OPERATORS.iter().find(|(known, _)| *known == name).map(|(_, op)| op.clone())
}

/// The arguments of `name`, of which there must be one or more, combined from the left.
fn reduce(args: Vec<Expr>, name: &str, span: Span, f: impl FnMut(Expr, Expr) -> Expr) -> Result<Expr> {
    let none = || Diagnostic::new(span, format!("expected at least 1 argument for `{name}`, found 0"));
    args.into_iter().reduce(f).ok_or_else(none)
}

impl<'a> Respeller<'a> {
    pub(super) fn primitive(&mut self, head: &str, form: &'a Datum, args: &'a [Datum]) -> Result<Expr> {
        let span = form.span;
        let inner = args.first().and_then(|first| self.builtin(first));
        let e = match (head, args) {
            ("floor" | "exact-floor" | "truncate", [_])
                if let (Some(("/", operands @ [_, _])), None) = (inner, self.wide) =>
            {
                op(if head == "truncate" { Op::Quotient } else { Op::FloorDiv }, self.exprs(operands)?, span)
            }
            ("assert", [e, test])
                if let Some(Op::Is(base)) =
                    test.symbol().and_then(operator).filter(|_| self.wide.is_none()) =>
            {
                op(Op::Expect(base), [self.expr(e)?], span)
            }
            _ if let Some(e) = self.library_form(head, form, args)? => e,
            ("printf" | "format", _) => self.formatted(head, form, args)?,
            _ => {
                // Arguments come second, so that a refused form is named before anything inside it.
                let stand_ins = args.iter().map(|_| Expr::void(span)).collect();
                if self.apply(head, stand_ins, span).transpose().is_none() {
                    return Err(self.unknown(head, form));
                }
                let args = match args {
                    [f, rest @ ..]
                        if among(head, "map for-each andmap ormap foldl foldr")
                            && let Some(f) = f
                                .ident()
                                .filter(|f| among(f.name.as_str(), VARIADIC) && !self.is_bound(f.name))
                            && let Some(f) = self.function_of(f, rest.len()) =>
                    {
                        [vec![f?], self.operands(rest)?].concat()
                    }
                    _ => self.operands(args)?,
                };
                let stays_dynamic = self.wide.is_none()
                    && args.len() == 2
                    && matches!(head, "+" | "-" | "*" | "/" | "vector-ref");
                let e = self.apply(head, args, span)?.ok_or_else(|| self.unknown(head, form))?;
                return Ok(if stays_dynamic { e } else { self.seen(e) });
            }
        };
        Ok(self.seen(e))
    }

    /// A built-in function as a value, with its usual number of arguments.
    pub(super) fn primitive_value(&mut self, name: Ident) -> Option<Result<Expr>> {
        let word = name.name.as_str();
        let listed = || VALUES.iter().position(|names| names.split(' ').any(|known| known == word));
        let arity = operator(word)
            .and_then(|op| op.arity())
            .or_else(|| Some(listed()? + 1))
            .or_else(|| super::library::arity(word))?;
        self.notes.variadic |= among(word, VARIADIC);
        self.function_of(name, arity)
    }

    fn function_of(&mut self, name: Ident, arity: usize) -> Option<Result<Expr>> {
        let (word, span) = (name.name.as_str(), name.span);
        let params: Vec<Ident> = (0..arity)
            .map(|n| Ident::new(["x", "y", "z"].get(n).map_or(format!("x{n}"), |x| x.to_string()), span))
            .collect();
        let body = self.apply(word, params.iter().copied().map(var).collect(), span).transpose()?;
        let params = params.into_iter().map(|param| Param::new(param, None)).collect();
        let function = body.map(|body| ExprKind::Function(Function::new(name, params, None, Some(body))));
        Some(function.map(|function| self.seen(Expr::new(function, span))))
    }

    /// A call of the built-in function `name`, if there is one.
    pub(super) fn apply(&mut self, name: &str, mut args: Vec<Expr>, span: Span) -> Result<Option<Expr>> {
        if let Some(call) = self.library_call(name, &mut args, span)? {
            return Ok(Some(call));
        }
        let with = |operator: Op, e: Expr, n: i64| op(operator, [e, int(n, span)], span);
        let only = |args| exactly::<1>(args, name, span).map(|[e]| e);
        let mut held = Vec::new();
        let e = match name {
            _ if let Some(operator) = operator(name) => self.operation(operator, name, args, span)?,
            "add1" => with(Op::Plus, only(args)?, 1),
            "sub1" => with(Op::Sub, only(args)?, 1),
            "zero?" => with(Op::IntEq, only(args)?, 0),
            "positive?" => with(Op::Gt, only(args)?, 0),
            "negative?" => with(Op::Lt, only(args)?, 0),
            "even?" => with(Op::IntEq, with(Op::Rem, only(args)?, 2), 0),
            "odd?" => not(with(Op::IntEq, with(Op::Rem, only(args)?, 2), 0)),
            "identity" => only(args)?,
            // Adding nothing is what requires a number, or a string, under every semantics.
            "number->string" => output::displayed(with(Op::Plus, only(args)?, 0)),
            "string=?" => {
                let strings = args.into_iter().map(|e| op(Op::Concat, [e, string("", span)], span));
                self.comparison(&Op::Eq, name, strings.collect(), span)?
            }
            "sqr" => {
                let n = self.hold("n", None, only(args)?, &mut held);
                op(Op::Mul, [n.clone(), n], span)
            }
            "abs" => {
                let n = self.hold("n", None, only(args)?, &mut held);
                branch(with(Op::Lt, n.clone(), 0), op(Op::Neg, [n.clone()], span), Some(n), span)
            }
            "min" | "max" => reduce(args, name, span, |a, b| {
                let [a, b] = [a, b].map(|n| self.hold("n", None, n, &mut held));
                let order = if name == "min" { Op::Le } else { Op::Ge };
                branch(op(order, [a.clone(), b.clone()], span), a, Some(b), span)
            })?,
            "void" => {
                held.append(&mut args);
                Expr::void(span)
            }
            "vector" => ExprKind::Array(args).at(span),
            "vector-length" => ExprKind::Length(only(args)?).at(span),
            "vector-ref" => {
                let [vector, index] = exactly(args, name, span)?;
                ExprKind::Index(vector, index).at(span)
            }
            _ => return self.output(name, args, span),
        };
        Ok(Some(after(held, e, span)))
    }

    fn operation(&mut self, operator: Op, name: &str, mut args: Vec<Expr>, span: Span) -> Result<Expr> {
        match (&operator, args.len()) {
            (Op::Lt | Op::Le | Op::Gt | Op::Ge | Op::IntEq, _) => {
                return self.comparison(&operator, name, args, span);
            }
            (Op::Write, _) => return Ok(op(operator, args, span)),
            (Op::Sub, 1) => return Ok(op(Op::Neg, args, span)),
            (Op::Length | Op::Is(_), _) => return Ok(op(operator, exactly::<1>(args, name, span)?, span)),
            (Op::Plus, 0 | 1) => args.insert(0, int(0, span)),
            (Op::Mul, 0 | 1) | (Op::Div, 1) => args.insert(0, int(1, span)),
            (Op::Concat, 0 | 1) => args.insert(0, string("", span)),
            (Op::Plus | Op::Sub | Op::Mul | Op::Div | Op::Concat, _) => {}
            _ => return Ok(op(operator, exactly::<2>(args, name, span)?, span)),
        }
        reduce(args, name, span, |a, b| op(operator.clone(), [a, b], span))
    }

    /// `(< a b c)` evaluates all its operands, and then compares each with the next.
    fn comparison(&mut self, order: &Op, name: &str, args: Vec<Expr>, span: Span) -> Result<Expr> {
        if args.len() <= 2 {
            return Ok(op(order.clone(), exactly::<2>(args, name, span)?, span));
        }
        let mut held = Vec::new();
        let args: Vec<Expr> = args.into_iter().map(|e| self.hold("operand", None, e, &mut held)).collect();
        let tests = args.windows(2).map(|pair| op(order.clone(), pair, span)).collect();
        Ok(after(held, chain(true, tests, span), span))
    }
}
