//! Expressions. `return`, `break` and `continue` are calls of names that `let/ec` binds.

use std::borrow::Borrow;

use kafka_core::{Literal, Op, Span, grow};
use kafka_sources::front::build::statements;
use kafka_sources::syntax::{Expr, ExprKind, Param};

use super::sexp::{Sexp, colon, form, list, square};
use super::{Printer, unspellable};
use crate::respell::OPERATORS;
pub use crate::respell::Use;
use crate::{DISPLAY, Result};

/// The forms of ours that always give void.
const VOID_FORMS: &str = "display displayln newline kafka:print set! set-field! vector-set! for do void";

/// For each way to leave the innermost function or loop, if there is one, whether it is used.
#[derive(Clone, Copy, Default)]
pub struct Exits {
    returns: Option<bool>,
    breaks: Option<bool>,
    continues: Option<bool>,
}

fn declared(e: &Expr) -> Option<(&Param, Option<&Expr>)> {
    if let ExprKind::Declare(param, init) = &*e.kind { Some((param, init.as_ref())) } else { None }
}

fn negated(e: &Expr) -> Option<&Expr> {
    if let ExprKind::Op(Op::Not, operands) = &*e.kind { operands.first() } else { None }
}

fn escaping(is_used: Option<bool>, name: &str, body: Vec<Sexp>) -> Vec<Sexp> {
    if is_used == Some(true) { vec![form("let/ec", [name.into()].into_iter().chain(body))] } else { body }
}

fn leave(exit: &mut Option<bool>, name: &str, value: Sexp, span: Span) -> Result<Sexp> {
    *exit.as_mut().ok_or_else(|| unspellable(span, &format!("a `{name}` with nothing to leave")))? = true;
    Ok(form(name, [value]))
}

fn operator(op: &Op, span: Span) -> Result<&'static str> {
    let found = OPERATORS.iter().find(|(_, known)| known == op);
    found.map(|(name, _)| *name).ok_or_else(|| unspellable(span, &format!("`{op}` here")))
}

/// What `display` takes to print `e`, which is a string.
fn displayed(e: &Expr) -> Option<&Expr> {
    match &*e.kind {
        ExprKind::Op(Op::Show(style), operands) if *style == *DISPLAY => operands.first(),
        ExprKind::Op(Op::Show(_), _) | ExprKind::Literal(Literal::String(_)) => Some(e),
        _ => None,
    }
}

impl Printer<'_> {
    /// Binds the variables that `statements` declare.
    pub(super) fn announce(&mut self, statements: &[impl Borrow<Expr>]) {
        self.names.announce(statements.iter().filter_map(|e| declared(e.borrow())).map(|(x, _)| x.name.name));
    }

    /// Statements whose variables have been announced.
    pub(super) fn declared(
        &mut self,
        statements: &[impl Borrow<Expr>],
        used: Use,
        is_top: bool,
    ) -> Result<Vec<Sexp>> {
        let mut forms = Vec::new();
        for (index, e) in statements.iter().map(Borrow::borrow).enumerate() {
            let Some((param, init)) = declared(e) else {
                let is_last = index + 1 == statements.len();
                let printed = self.expr_for(e, if is_last { used } else { Use::Effect })?;
                // Racket prints the value of each expression of a module, and of each in a `begin` there.
                let is_spliced = is_top && is_last && printed.is_form_of("begin");
                let printed = if is_spliced { form("let", [list([]), printed]) } else { printed };
                let is_quiet = is_last || !is_top || printed.is_form_of(VOID_FORMS);
                forms.push(if is_quiet { printed } else { form("void", [printed]) });
                continue;
            };
            let name = self.names.scopes.upcoming().copied().unwrap_or(param.name.name);
            forms.push(match init.map(|init| &*init.kind) {
                Some(ExprKind::Function(function)) if param.ty.is_none() && !is_top => {
                    grow(|| self.function("define", Some(name), function))?
                }
                _ => {
                    let value = match init {
                        Some(init) if param.ty.is_some() => self.as_stated(init)?,
                        Some(init) => self.expr(init)?,
                        None => "undefined".into(),
                    };
                    let ty = colon(self.annotation(param.ty.as_ref())?);
                    form("define", [name.into()].into_iter().chain(ty).chain([value]))
                }
            });
            self.names.scopes.declare();
        }
        if !is_top && statements.last().is_none_or(|last| declared(last.borrow()).is_some()) {
            forms.push(form("void", []));
        }
        Ok(forms)
    }

    fn body(&mut self, statements: &[impl Borrow<Expr>], used: Use) -> Result<Vec<Sexp>> {
        let statements = match statements {
            [rest @ .., last]
                if used == Use::Effect && *last.borrow().kind == ExprKind::Literal(Literal::Void) =>
            {
                rest
            }
            all => all,
        };
        let mark = self.names.scopes.mark();
        self.announce(statements);
        let forms = self.declared(statements, used, false);
        self.names.scopes.leave(mark);
        forms
    }

    pub(super) fn function_body(&mut self, statements: &[&Expr], used: Use) -> Result<Vec<Sexp>> {
        let outer = std::mem::replace(&mut self.exits, Exits { returns: Some(false), ..Exits::default() });
        let body = self.body(statements, used)?;
        Ok(escaping(std::mem::replace(&mut self.exits, outer).returns, "return", body))
    }

    fn expr(&mut self, e: &Expr) -> Result<Sexp> {
        self.expr_for(e, Use::Value)
    }

    /// `(head first ... e ...)`.
    fn call<'e>(
        &mut self,
        head: &str,
        first: Option<Sexp>,
        es: impl IntoIterator<Item = &'e Expr>,
    ) -> Result<Sexp> {
        let rest = es.into_iter().map(|e| self.expr(e)).collect::<Result<Vec<_>>>()?;
        Ok(form(head, first.into_iter().chain(rest)))
    }

    /// An expression whose type is stated. A bare `lambda` there would take its parameters' types from it.
    pub(super) fn as_stated(&mut self, e: &Expr) -> Result<Sexp> {
        let is_open = matches!(&*e.kind, ExprKind::Function(f) if f.result.is_none() || f.params.iter().any(|param| param.ty.is_none()));
        self.expr(e).map(|e| if is_open { form("begin", [e]) } else { e })
    }

    fn expr_for(&mut self, e: &Expr, used: Use) -> Result<Sexp> {
        grow(|| self.form(e, used))
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn form(&mut self, e: &Expr, used: Use) -> Result<Sexp> {
        Ok(match &*e.kind {
            ExprKind::Var(name) => self.names.variable(*name).into(),
            ExprKind::This => "this".into(),
            ExprKind::Literal(literal) => literal.into(),
            ExprKind::Field(_, name) if self.is_bare(e) => self.names.member(name.name).into(),
            ExprKind::Field(object, name) => {
                form("get-field", [self.names.member(name.name).into(), self.expr(object)?])
            }
            ExprKind::Assign(place, value) => self.assignment(place, None, value, used)?,
            ExprKind::Update(place, op, value) => {
                self.assignment(place, Some(operator(op, e.span)?), value, used)?
            }
            ExprKind::Call(object, name, args) => {
                let first = [self.expr(object)?, self.names.member(name.name).into()];
                let args = args.iter().map(|arg| self.expr(arg)).collect::<Result<Vec<_>>>()?;
                form("send", first.into_iter().chain(args))
            }
            ExprKind::New(class, args) => {
                let (by_name, args) = self.arguments(Some(class.name), args)?;
                form(
                    if by_name { "new" } else { "make-object" },
                    [self.supertype(class.name)].into_iter().chain(args),
                )
            }
            ExprKind::Super(name, args) => {
                if let Some(name) = name {
                    let name = self.names.member(name.name);
                    return self.call("super", Some(name.into()), args);
                }
                let (by_name, args) = self.arguments(self.parent, args)?;
                form(if by_name { "super-new" } else { "super-make-object" }, args)
            }

            ExprKind::Block(all) => {
                let mut body = self.body(all, used)?;
                match (body.len(), all.iter().any(|e| declared(e).is_some())) {
                    (_, true) => form("let", [list([])].into_iter().chain(body)),
                    (1, _) if !all.iter().any(|e| matches!(*e.kind, ExprKind::Function(_))) => body.remove(0),
                    _ => form("begin", body),
                }
            }
            ExprKind::As(e, ty) => form("cast", [self.expr(e)?, self.ty(ty)?]),
            ExprKind::Ascribe(e, ty) => form("ann", [self.as_stated(e)?, self.ty(ty)?]),
            ExprKind::Op(op, operands) => self.operation(op, operands, e.span)?,
            ExprKind::And(a, b) => self.call("and", None, [a, b])?,
            ExprKind::Or(a, b) => self.call("or", None, [a, b])?,
            ExprKind::Print(values) => match &values[..] {
                [] => form("newline", []),
                [only] if let Some(value) = displayed(only) => self.call("displayln", None, [value])?,
                _ => self.call("kafka:print", None, values)?,
            },
            ExprKind::If(test, then, None) => form("when", self.clause(test, then, used)?),
            ExprKind::If(test, then, Some(otherwise)) if !matches!(*otherwise.kind, ExprKind::If(..)) => {
                form("if", [self.expr(test)?, self.expr_for(then, used)?, self.expr_for(otherwise, used)?])
            }
            ExprKind::If(..) => self.cond(e, used)?,
            ExprKind::While { test, body, step } => {
                let exit = list([match negated(test) {
                    Some(stop) if negated(stop).is_none() => self.expr(stop)?,
                    _ => self.call("not", None, [test])?,
                }]);
                self.repetition("do", vec![list([]), exit], body, step.as_ref())?
            }
            ExprKind::ForEach(param, vector, body) => {
                let (ty, vector) =
                    (self.annotation(param.ty.as_ref())?, self.call("in-vector", None, [vector])?);
                let mark = self.names.scopes.mark();
                let clause = square(
                    [self.names.bind(param.name.name).into()].into_iter().chain(colon(ty)).chain([vector]),
                );
                let repetition = self.repetition("for", vec![list([clause])], body, None)?;
                self.names.scopes.leave(mark);
                repetition
            }
            ExprKind::Return(value) => {
                let value = self.expr(value)?;
                leave(&mut self.exits.returns, "return", value, e.span)?
            }
            ExprKind::Break => leave(&mut self.exits.breaks, "break", form("void", []), e.span)?,
            ExprKind::Continue => leave(&mut self.exits.continues, "continue", form("void", []), e.span)?,
            ExprKind::Function(function) => self.function("lambda", None, function)?,
            ExprKind::Apply(callee, args) => {
                list([callee].into_iter().chain(args).map(|e| self.expr(e)).collect::<Result<Vec<_>>>()?)
            }
            ExprKind::Array(elements) => self.call("vector", None, elements)?,
            ExprKind::Index(vector, index) => self.call("vector-ref", None, [vector, index])?,
            ExprKind::Length(vector) => self.call("vector-length", None, [vector])?,
            ExprKind::Object(fields, methods) => self.object(fields, methods)?,
            ExprKind::Declare(..) => return Err(unspellable(e.span, "a declaration outside a block")),
            ExprKind::Is(..)
            | ExprKind::Throw(_)
            | ExprKind::Try(..)
            | ExprKind::Finally(..)
            | ExprKind::Keyword(..)
            | ExprKind::Specialise(..) => kafka_sources::front::not_plain(),
            _ => kafka_core::no_other(),
        })
    }

    /// Whether `place` is written as a bare name.
    fn is_bare(&self, place: &Expr) -> bool {
        match &*place.kind {
            ExprKind::Field(object, name) => {
                *object.kind == ExprKind::This && self.fields.contains(&name.name)
            }
            kind => matches!(kind, ExprKind::Var(_)),
        }
    }

    /// Racket's assignments give void, so one whose value is taken is followed by a read, or is ours.
    fn assignment(&mut self, place: &Expr, op: Option<&str>, value: &Expr, used: Use) -> Result<Sexp> {
        Ok(match (&*place.kind, op) {
            _ if self.is_bare(place) => {
                let value = match op {
                    Some(op) => self.call(op, None, [place, value])?,
                    None => self.expr(value)?,
                };
                let set = form("set!", [self.expr(place)?, value]);
                if used == Use::Effect { set } else { form("begin", [set, self.expr(place)?]) }
            }
            (_, Some(op)) => form("kafka:update!", [self.expr(place)?, op.into(), self.expr(value)?]),
            (ExprKind::Field(object, name), _) if used == Use::Effect => {
                let name = self.names.member(name.name);
                self.call("set-field!", Some(name.into()), [object, value])?
            }
            (ExprKind::Index(vector, index), _) if used == Use::Effect => {
                self.call("vector-set!", None, [vector, index, value])?
            }
            _ => self.call("kafka:set!", None, [place, value])?,
        })
    }

    fn operation(&mut self, op: &Op, operands: &[Expr], span: Span) -> Result<Sexp> {
        match (op, operands) {
            (Op::Neg, _) => self.call("-", None, operands),
            (Op::Not, _) => self.call("not", None, operands),
            (Op::FloorDiv, _) => Ok(form("floor", [self.call("/", None, operands)?])),
            (Op::Expect(base), [e]) => {
                Ok(form("assert", [self.expr(e)?, operator(&Op::Is(*base), span)?.into()]))
            }
            (Op::Write, [only]) if let Some(value) = displayed(only) => self.call("display", None, [value]),
            (Op::Show(_), [e]) if matches!(*e.kind, ExprKind::Literal(Literal::String(_))) => self.expr(e),
            (Op::Show(style), _) if *style == *DISPLAY => self.call("~a", None, operands),
            (Op::Show(style), _) => {
                let known = self.styles.iter().find(|(known, _)| known == style).map(|(_, name)| *name);
                let name = known.unwrap_or_else(|| self.names.fresh("show"));
                self.styles.extend(known.is_none().then(|| (style.clone(), name)));
                self.call(name.as_str(), None, operands)
            }
            _ => self.call(operator(op, span)?, None, operands),
        }
    }

    fn clause(&mut self, test: &Expr, body: &Expr, used: Use) -> Result<Vec<Sexp>> {
        Ok([self.expr(test)?].into_iter().chain(self.body(statements(body), used)?).collect())
    }

    fn cond(&mut self, e: &Expr, used: Use) -> Result<Sexp> {
        let (mut clauses, mut rest) = (Vec::new(), Some(e));
        while let Some(e) = rest.take() {
            clauses.push(square(match &*e.kind {
                ExprKind::If(test, then, otherwise) => {
                    rest = otherwise.as_ref();
                    self.clause(test, then, used)?
                }
                _ => ["else".into()].into_iter().chain(self.body(statements(e), used)?).collect(),
            }));
        }
        Ok(form("cond", clauses))
    }

    fn repetition(
        &mut self,
        head: &str,
        mut parts: Vec<Sexp>,
        body: &Expr,
        step: Option<&Expr>,
    ) -> Result<Sexp> {
        let outer = self.exits;
        (self.exits.breaks, self.exits.continues) = (Some(false), Some(false));
        let round = match step {
            Some(_) => vec![self.expr_for(body, Use::Effect)?],
            None => self.body(statements(body), Use::Effect)?,
        };
        parts.extend(escaping(self.exits.continues, "continue", round));
        parts.extend(step.map(|step| self.expr_for(step, Use::Effect)).transpose()?);
        let mut repetition = escaping(self.exits.breaks, "break", vec![form(head, parts)]);
        (self.exits.breaks, self.exits.continues) = (outer.breaks, outer.continues);
        Ok(repetition.remove(0))
    }
}
