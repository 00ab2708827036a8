//! Expressions: constants, variables, calls, and the choice among Racket's forms.

use kafka_core::{Diagnostic, Op, Span, grow};
use kafka_sources::front::build::{boolean, int, library, op, string, var};
use kafka_sources::syntax::{Expr, ExprKind, Ident, Type, TypeKind};

use super::definitions::Lambda;
use super::library::{listed, null};
use super::scope::{Global, Local};
use super::{Respeller, Use, dynamic, primitives};
use crate::tree::{Datum, Kind, annotation};
use crate::{Result, refusals as no};

impl<'a> Respeller<'a> {
    pub(super) fn expr(&mut self, e: &'a Datum) -> Result<Expr> {
        self.expr_for(e, Use::Value)
    }

    pub(super) fn exprs(&mut self, es: &'a [Datum]) -> Result<Vec<Expr>> {
        es.iter().map(|e| self.expr(e)).collect()
    }

    /// An expression whose type is stated. That gives types to a `lambda`'s parameters, and to the elements
    /// of a vector that a loop fills.
    pub(super) fn expr_at(&mut self, e: &'a Datum, ty: Option<&Type>) -> Result<Expr> {
        let (Some(ty), Some((head, args))) = (ty, self.builtin(e)) else { return self.expr(e) };
        let arity = if let TypeKind::Function(params, _) = &*self.unaliased(ty).kind {
            Some(params.len())
        } else {
            None
        };
        grow(|| match (Lambda::read(e), head) {
            (Some(Ok(lambda)), _) if arity == Some(lambda.params.len()) => {
                self.closure(Ident::new("", e.span), &lambda, Some(ty))
            }
            (_, "make-vector" | "build-vector" | "for/vector" | "for*/vector") => {
                self.filled(head, e, args, Some(ty))
            }
            _ => self.expr(e),
        })
    }

    pub(super) fn expr_for(&mut self, e: &'a Datum, used: Use) -> Result<Expr> {
        grow(|| match &e.kind {
            Kind::Symbol(name) => self.variable(Ident::new(*name, e.span)),
            Kind::List(items) => match (self.builtin(e), items.split_first()) {
                (Some((head, args)), _) if head != "this" => self.form(head, e, args, used),
                (_, Some((callee, args))) => self.application(callee, args, e.span),
                _ => Err(e.expected("an expression")),
            },
            _ => self.constant(e),
        })
    }

    /// Quoted or self-quoting data.
    pub(super) fn constant(&mut self, e: &Datum) -> Result<Expr> {
        let kind = match &e.kind {
            Kind::Literal(literal) => ExprKind::Literal(literal.clone()),
            Kind::Vector(items) => {
                self.vectors[0] = self.vectors[0].or((!items.is_empty()).then_some(e.span));
                ExprKind::Array(grow(|| items.iter().map(|item| self.constant(item)).collect::<Result<_>>())?)
            }
            Kind::Symbol(name) => {
                ExprKind::New(Ident::new("#Symbol", e.span), vec![string(name.as_str(), e.span)])
            }
            Kind::Char(c) => ExprKind::New(Ident::new("#Char", e.span), vec![string(&c.to_string(), e.span)]),
            Kind::Ratio(top, bottom) => {
                library("#ratio", [int(*top, e.span), int(*bottom, e.span)], e.span).kind.into_inner()
            }
            Kind::List(items) => {
                let (items, tail) = match &items[..] {
                    [first @ .., dot, tail] if dot.is(".") => (first, Some(grow(|| self.constant(tail))?)),
                    all => (all, None),
                };
                listed(
                    grow(|| items.iter().map(|item| self.constant(item)).collect::<Result<_>>())?,
                    tail,
                    e.span,
                )
                .kind
                .into_inner()
            }
            Kind::Keyword(_) => return Err(no::KEYWORD_ARGUMENTS.at(e.span)),
            Kind::Foreign(refusal) => return Err(refusal.at(e.span)),
        };
        Ok(self.seen(Expr::new(kind, e.span)))
    }

    pub(super) fn variable(&mut self, ident: Ident) -> Result<Expr> {
        let span = ident.span;
        if self.is_bound(ident.name) {
            if let (None, Some(Global::Struct(it, role))) =
                (self.scope.get(ident.name), self.global(ident.name).cloned())
            {
                return self.struct_value(&it, role, ident);
            }
            let (place, is_dynamic) = self.place(ident)?;
            return Ok(if is_dynamic { place } else { self.seen(place) });
        }
        match ident.name.as_str() {
            "this" => Ok(self.seen(ExprKind::This.at(span))),
            word @ ("true" | "false") => Ok(self.seen(boolean(word == "true", span))),
            "null" | "empty" => Ok(self.seen(null(span))),
            "pi" => {
                Ok(self.seen(ExprKind::Literal(kafka_core::Literal::float(std::f64::consts::PI)).at(span)))
            }
            _ => match self.primitive_value(ident) {
                Some(function) => function,
                None => self.place(ident).map(|(place, _)| place),
            },
        }
    }

    /// The variable or field that a name stands for, and whether its type is ★ for an untyped module too.
    fn place(&mut self, ident: Ident) -> Result<(Expr, bool)> {
        let Ident { name, span } = ident;
        self.scope.touch(name);
        let variable = |name, is_dynamic| Ok((var(Ident::new(name, span)), is_dynamic));
        match (self.scope.get(name), self.global(name)) {
            (Some(&Local::Variable(name)), _) => variable(name, true),
            (Some(&Local::Member(class)), _) => self.member_field(ident, class),
            (Some(Local::Escape(..)), _) => Err(no::CONTINUATIONS.at(span)),
            (_, Some(&Global::Variable(name, is_dynamic))) => variable(name, is_dynamic),
            (_, Some(&Global::Function(name, _))) => variable(name, false),
            (_, Some(Global::Variadic(..))) => Err(no::PARAMETERS.at(span)),
            (_, Some(Global::Class(..) | Global::Struct(..) | Global::Show(_))) => {
                Err(no::CLASS_VALUES.at(span))
            }
            (None, None) => match no::known(name.as_str(), span) {
                Some(refusal) => Err(refusal),
                None => self
                    .not_foreign(ident)
                    .and_then(|()| no::library(ident))
                    .and_then(|()| variable(name, true)),
            },
        }
    }

    fn application(&mut self, callee: &'a Datum, args: &'a [Datum], span: Span) -> Result<Expr> {
        let mut function = None;
        if let Some(ident) = callee.ident() {
            self.scope.touch(ident.name);
            match (self.scope.get(ident.name).cloned(), self.global(ident.name).cloned()) {
                (Some(Local::Escape(escape, owner)), _) => return self.escape(escape, owner, args, span),
                (Some(Local::Member(class)), _) if let Some(method) = self.member_method(ident, class) => {
                    let this = self.seen(ExprKind::This.at(ident.span));
                    return Ok(ExprKind::Call(this, method, self.operands(args)?).at(span));
                }
                (None, Some(Global::Struct(it, role))) => {
                    return self.exprs(args).and_then(|args| self.struct_call(&it, role, args, ident, span));
                }
                (None, Some(Global::Variadic(name, fixed))) if fixed <= args.len() => {
                    let (mut first, rest) = (self.exprs(&args[..fixed])?, self.exprs(&args[fixed..])?);
                    first.push(self.seen(listed(rest, None, span)));
                    return Ok(ExprKind::Apply(var(Ident::new(name, ident.span)), first).at(span));
                }
                (None, Some(Global::Show(style))) => {
                    let shown = op(
                        Op::Show(style),
                        super::exactly::<1>(self.exprs(args)?, ident.name.as_str(), span)?,
                        span,
                    );
                    return Ok(self.seen(shown));
                }
                // All of an untyped function's types are ★ already, so this call crosses no boundary.
                (None, Some(Global::Function(name, arity))) if arity == Some(args.len()) => {
                    function = Some(var(Ident::new(name, ident.span)));
                }
                _ => {}
            }
        }
        let function = function.map_or_else(|| self.expr(callee), Ok)?;
        Ok(ExprKind::Apply(function, self.operands(args)?).at(span))
    }

    fn form(&mut self, head: &'static str, form: &'a Datum, args: &'a [Datum], used: Use) -> Result<Expr> {
        let span = form.span;
        if let Some(lambda) = Lambda::read(form) {
            return self.closure(Ident::new("", span), &lambda?, None);
        }
        match (head, args) {
            ("quote", [datum]) => self.constant(datum),
            ("begin", _) => self.body(args, span, used),
            ("let" | "let:" | "let*" | "letrec" | "letrec*", _) => self.let_form(head, form, args, used),
            ("if" | "when" | "unless" | "cond" | "case" | "and" | "or" | "not" | "begin0", _) => {
                self.control(head, form, args, used)
            }
            ("do" | "for" | "for:" | "for*" | "let/ec", _) => {
                let repetition = self.repetition(head, form, args)?;
                Ok(if used == Use::Value { self.seen(repetition) } else { repetition })
            }
            ("for/sum" | "for*/sum" | "for/product" | "for*/product" | "for/fold" | "for*/fold", _) => {
                self.fold(head, form, args)
            }
            ("make-vector" | "build-vector" | "for/vector" | "for*/vector", _) => {
                self.filled(head, form, args, None)
            }
            ("set!" | "set-field!" | "vector-set!", _) => {
                let (place, value) = self.assignment(head, form, args)?;
                Ok(self.statement(ExprKind::Assign(place, value).at(span), used))
            }
            ("kafka:set!", [place, value]) => {
                Ok(ExprKind::Assign(self.expr(place)?, self.expr(value)?).at(span))
            }
            ("kafka:update!", [place, name, value])
                if let Some(op) = name.symbol().and_then(primitives::operator) =>
            {
                Ok(ExprKind::Update(self.expr(place)?, op, self.expr(value)?).at(span))
            }
            ("cast", [e, ty]) => Ok(ExprKind::As(self.expr(e)?, self.ty(ty)?).at(span)),
            ("ann", [e, rest @ ..]) if let (Some(ty), []) | (None, [ty]) = annotation(rest) => {
                let ty = self.ty(ty)?;
                Ok(ExprKind::Ascribe(self.expr_at(e, Some(&ty))?, ty).at(span))
            }
            ("cast" | "ann", _) => Err(form.malformed(&format!("({head} value type)"))),
            ("dynamic-send", [object, name, args @ ..]) if let Some(("quote", [name])) = name.form() => {
                let object = dynamic(self.expr(object)?);
                Ok(ExprKind::Call(object, name.name("a method")?, self.exprs(args)?).at(span))
            }
            (
                "new" | "make-object" | "instantiate" | "send" | "send*" | "send+" | "get-field" | "super"
                | "super-new" | "super-make-object" | "super-instantiate",
                _,
            ) => self.object_form(head, form, args),
            _ => self.primitive(head, form, args),
        }
    }

    /// The place and the value of `set!`, `set-field!` or `vector-set!`.
    fn assignment(&mut self, head: &str, form: &Datum, args: &'a [Datum]) -> Result<(Expr, Expr)> {
        let (place, value) = match (head, args) {
            ("set!", [name, value]) => {
                let name = name.name("a variable")?;
                if let (None, Some(Global::Variable(own, _))) =
                    (self.scope.get(name.name), self.global(name.name))
                    && self.names.claimed.get(own).is_some_and(|&module| module != self.module)
                {
                    let error = Diagnostic::new(
                        name.span,
                        format!("`{}` belongs to another module, and only that can set it", name.name),
                    );
                    return Err(error.help("give that module a function that sets it"));
                }
                (self.place(name)?.0, value)
            }
            ("set!", _) => return Err(form.malformed("(set! name value)")),
            ("set-field!", [name, object, value]) => {
                (self.field_of(name, object, name.span.to(object.span))?, value)
            }
            ("set-field!", _) => return Err(form.malformed("(set-field! field object value)")),
            (_, [vector, index, value]) => {
                self.vectors[1].get_or_insert(form.span);
                let global = vector
                    .ident()
                    .filter(|x| self.scope.get(x.name).is_none())
                    .and_then(|x| self.global(x.name));
                if is_vector_literal(vector)
                    || matches!(global, Some(Global::Variable(name, _)) if self.names.literals.contains(name))
                {
                    return Err(no::IMMUTABLE.at(form.span));
                }
                let place = ExprKind::Index(self.expr(vector)?, self.expr(index)?);
                (Expr::new(place, vector.span.to(index.span)), value)
            }
            _ => return Err(form.malformed("(vector-set! vector index value)")),
        };
        Ok((place, self.expr(value)?))
    }

    /// The error for a form whose head means nothing here.
    pub(super) fn unknown(&self, head: &str, form: &Datum) -> Diagnostic {
        let span = form.list().and_then(<[Datum]>::first).map_or(form.span, |head| head.span);
        self.not_foreign(Ident::new(head, span)).err().unwrap_or_else(|| no::form(head, span))
    }
}

pub fn is_vector_literal(e: &Datum) -> bool {
    let quoted = if let Some(("quote", [datum])) = e.form() { datum } else { e };
    matches!(quoted.kind, Kind::Vector(_))
}
