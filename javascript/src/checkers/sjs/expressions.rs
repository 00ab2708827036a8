//! Generation for expressions.

use kafka_core::{Diagnostic, Span, grow};

use super::constraints::{Constraint, Criterion, Head, Site, X};
use super::forms::{Base, Operand};
use super::survey::prototype_of;
use super::waiting::Waiting;
use super::{FRAGMENT, Generator, library};
use crate::checkers::inference::Move;
use crate::syntax::library::Builtin;
use crate::syntax::refusal::{Refusal, Result, reject};
use crate::syntax::tree::{Binary, Expr, ExprKind, Family, Ident, Literal, PROTO, Unary};

impl<'p> Generator<'p, '_> {
    pub(super) fn expr(&mut self, e: &'p Expr) -> Result<Operand> {
        grow(|| Ok((self.rule(e)?, e.span)))
    }

    fn all(&mut self, es: &'p [Expr]) -> Result<Vec<Operand>> {
        es.iter().map(|e| self.expr(e)).collect()
    }

    fn rule(&mut self, e: &'p Expr) -> Result<X> {
        let span = e.span;
        Ok(match &*e.kind {
            ExprKind::Literal(literal) => self.literal(literal, span),
            ExprKind::Var(var) => X(var.0),
            ExprKind::Unbound(name) if *name == "this" => {
                return reject(span, "[C-This] `this` is outside any function");
            }
            ExprKind::Unbound(name) => return reject(span, format!("[C-Var] `{name}` is not declared")),
            ExprKind::Object(properties) => self.object(properties, span)?,
            ExprKind::Array(items) => self.listed(Head::Array, items, span)?,
            ExprKind::Function(function) => self.function(function, None),
            ExprKind::Bracketed(inner) => self.expr(inner)?.0,
            ExprKind::Member(_, name) if name.name == "prototype" => self.named_prototype(e)?,
            ExprKind::Member(object, name) => self.member(object, *name, None, span)?,
            ExprKind::Index(object, key) => self.index(object, key, false, span)?,
            ExprKind::Call(callee, args) => match &*callee.kind {
                ExprKind::Member(object, name) if name.name != "prototype" => {
                    self.member(object, *name, Some(args), callee.span)?
                }
                _ => {
                    let ((x, at), args, result) =
                        (self.expr(callee)?, self.all(args)?, self.solver.fresh(span));
                    self.solver.apply("C-FunApp", Head::Code, Site::used(x, at), &args, &[result]);
                    self.solver.emit("C-FunApp", at, Constraint::Criterion(x, Criterion::NotMethod));
                    result
                }
            },
            ExprKind::New(callee, args) => {
                let ((x, at), args, parts) = (
                    self.expr(callee)?,
                    self.all(args)?,
                    [span, callee.span].map(|it| self.solver.fresh(it)),
                );
                self.solver.apply("C-New", Head::Constructor, Site::used(x, at), &args, &parts);
                parts[0]
            }
            ExprKind::Library(builtin, args) => self.library(builtin, args, span)?,
            ExprKind::Assign(place, value) => self.update(e, place, value)?,
            ExprKind::Unary(op, operand) => self.unary(*op, operand, span)?,
            ExprKind::Binary(left, op, right) => self.binary(left, *op, right, span)?,
            ExprKind::Conditional(test, then, otherwise) => {
                self.expr(test).and_then(|_| self.either([then, otherwise], span))?
            }
            ExprKind::Sequence(var, first, second) => {
                let held = self.expr(first)?;
                var.iter().for_each(|&var| self.assign("C-VarUpd", var, held));
                self.expr(second)?.0
            }
            ExprKind::Super { .. } | ExprKind::Assert(..) | ExprKind::Runtime(..) => {
                unreachable!("the fragment lacks it")
            }
        })
    }

    fn literal(&mut self, literal: &Literal, span: Span) -> X {
        let written = self.program.source(span).trim_start_matches(['(', ' ']);
        let has_point = written.trim_start_matches(|c: char| c.is_ascii_digit()).starts_with('.');
        let base = match *literal {
            Literal::Number(n) if f64::from(n as i32) == n && !has_point => Base::Int,
            Literal::Number(_) => Base::Float,
            Literal::String(_) => Base::String,
            Literal::Bool(_) => Base::Boolean,
            Literal::Undefined | Literal::Native(_) => return self.solver.fresh(span),
            Literal::Null => {
                let x = self.solver.fresh(span);
                self.solver.emit("C-Null", span, Constraint::Criterion(x, Criterion::Nullable));
                return x;
            }
        };
        self.solver.value("C-Int", base, span)
    }

    /// An array or a map of these `items`.
    fn listed(&mut self, head: Head, items: impl IntoIterator<Item = &'p Expr>, span: Span) -> Result<X> {
        let (rule, x) = (if head == Head::Map { "C-Map" } else { "C-Array" }, self.solver.fresh(span));
        let element = self.solver.container(rule, head, Site::made(x, span));
        items.into_iter().try_for_each(|item| {
            self.expr(item).map(|item| self.solver.flows(rule, item, element, Move::Listed))
        })?;
        Ok(x)
    }

    /// C-ObjLit, or a map if the keys are quoted. What `{}` is depends on its uses.
    fn object(&mut self, properties: &'p [(Ident, Expr)], span: Span) -> Result<X> {
        let (quoted, bare): (Vec<_>, Vec<_>) = properties.iter().partition(|it| self.program.is_quoted(it.0));
        match (&quoted[..], &bare[..]) {
            ([first, ..], [other, ..]) => {
                let error = Diagnostic::new(
                    first.0.span.max(other.0.span),
                    "[C-ObjLit] this literal has both quoted and bare keys",
                );
                return Err(error.note("quoted keys make a map, and bare ones an object").into());
            }
            _ if let Some((name, _)) = quoted.iter().find(|it| it.0.name == PROTO) => {
                return Err(Refusal::Unsupported(FRAGMENT.refusal("maps with a prototype", name.span)));
            }
            ([_, ..], _) => return self.listed(Head::Map, properties.iter().map(|it| &it.1), span),
            _ => {}
        }
        let x = self.solver.fresh(span);
        let (mut parent, mut names, mut values) = (None, Vec::new(), Vec::new());
        for (name, value) in properties {
            match self.expr(value)? {
                value if name.name == PROTO => parent = Some(value),
                value => {
                    names.push(name.name);
                    values.push(value);
                }
            }
        }
        if properties.is_empty() {
            self.solver.wait(Waiting::Empty((x, span)));
            return Ok(x);
        }
        for ((field, &name), value) in
            self.solver.object((x, span), &names, parent).into_iter().zip(&names).zip(values)
        {
            self.solver.store("C-ObjLit", Site::made(x, span).of(name), field, value);
        }
        Ok(x)
    }

    /// `C.prototype`.
    fn named_prototype(&mut self, e: &Expr) -> Result<X> {
        match prototype_of(e).filter(|var| self.survey.declared.contains_key(var)) {
            Some(var) => Ok(self.prototype(var)),
            None => reject(
                e.span,
                "[C-Ctor] only a declared function whose name starts with a capital has a `prototype`",
            ),
        }
    }

    /// C-Attr, or C-MethApp if there are `args`. A name of the library waits for the shape of its object.
    fn member(&mut self, object: &'p Expr, name: Ident, args: Option<&'p [Expr]>, span: Span) -> Result<X> {
        let (object, args) = ((self.expr(object)?.0, span), args.map(|args| self.all(args)).transpose()?);
        let result = if args.is_some() { self.solver.fresh(span) } else { self.solver.field(span) };
        match args {
            _ if library::is_member(name.name) => {
                self.solver.wait(Waiting::Member { object, name: name.name, args, result })
            }
            Some(args) => self.solver.send(object, name.name, &args, result),
            None => self.solver.read(object.0, name.name, (result, span)),
        }
        Ok(result)
    }

    fn index(&mut self, object: &'p Expr, key: &'p Expr, is_write: bool, span: Span) -> Result<X> {
        let (object, key, result) = ((self.expr(object)?.0, span), self.expr(key)?, self.solver.fresh(span));
        self.solver.wait(Waiting::Index { object, key, result, is_write });
        Ok(result)
    }

    /// The assignment `e`.
    fn update(&mut self, e: &Expr, place: &'p Expr, value: &'p Expr) -> Result<X> {
        let is_prototype =
            |e: &Expr| matches!(*e.kind, ExprKind::Member(_, name) if name.name == "prototype");
        let value = self.expr(value)?;
        match &*place.kind {
            ExprKind::Var(var) => self.assign("C-VarUpd", *var, value),
            ExprKind::Index(object, key) => {
                let element = self.index(object, key, true, place.span)?;
                self.solver.flows("C-Index", value, element, Move::Listed);
            }
            ExprKind::Member(object, _)
                if (is_prototype(place) || is_prototype(object))
                    && !self.survey.blocks.contains_key(&e.node()) =>
            {
                let error = Diagnostic::new(
                    place.span,
                    "[C-Ctor] a prototype is set and filled only straight after its constructor is declared",
                );
                return Err(error
                    .note("otherwise an instance could be made before its prototype is whole")
                    .into());
            }
            ExprKind::Member(..) if is_prototype(place) => {
                let prototype = self.named_prototype(place)?;
                self.solver.flows("C-Ctor", value, prototype, Move::Stored("prototype".into()));
            }
            ExprKind::Member(object, name) => {
                let object = self.expr(object)?.0;
                self.solver.write((object, place.span), name.name, value);
            }
            _ => _ = self.expr(place)?,
        }
        Ok(value.0)
    }

    fn library(&mut self, builtin: &Builtin, args: &'p [Expr], span: Span) -> Result<X> {
        match (builtin.name, args) {
            ("Array", [length]) => {
                let length = self.expr(length)?;
                self.solver.expect("C-Array", length, Base::Int);
                self.listed(Head::Array, [], span)
            }
            ("Array", _) => self.listed(Head::Array, args, span),
            _ => {
                let refusal =
                    || Refusal::Unsupported(FRAGMENT.refusal(&format!("calls of `{}`", builtin.name), span));
                let (signature, args) = (library::function(builtin).ok_or_else(refusal)?, self.all(args)?);
                let result = self.solver.fresh(span);
                self.solver.call_library(signature, None, &args, (result, span)).map(|()| result)
            }
        }
    }

    /// A variable that is above both of these.
    fn either(&mut self, both: [&'p Expr; 2], span: Span) -> Result<X> {
        let y = self.solver.fresh(span);
        both.into_iter()
            .try_for_each(|e| self.expr(e).map(|x| self.solver.flows("C-Op", x, y, Move::Silent)))?;
        Ok(y)
    }

    fn unary(&mut self, op: Unary, operand: &'p Expr, span: Span) -> Result<X> {
        let (operand, y) = (self.expr(operand)?, self.solver.fresh(span));
        match op {
            Unary::Minus | Unary::Plus => self.solver.arithmetic((y, span), &[operand]),
            Unary::BitNot => {
                self.solver.expect("C-Op", operand, Base::Float);
                self.solver.based("C-Op", Base::Int, Site::made(y, span));
            }
            Unary::Not => _ = self.solver.based("C-Op", Base::Boolean, Site::made(y, span)),
            Unary::Typeof | Unary::Text => _ = self.solver.based("C-Op", Base::String, Site::made(y, span)),
            Unary::Void => {}
        }
        Ok(y)
    }

    fn binary(&mut self, left: &'p Expr, op: Binary, right: &'p Expr, span: Span) -> Result<X> {
        if op == Binary::Or {
            return self.either([left, right], span);
        }
        let (a, b, y) = (self.expr(left)?, self.expr(right)?, self.solver.fresh(span));
        let (operands, result) = match (op, Family::of(op)) {
            (_, Family::Plus) => {
                self.solver.wait(Waiting::Plus(a, b, (y, span)));
                return Ok(y);
            }
            (Binary::Sub | Binary::Mul | Binary::Rem, _) => {
                self.solver.arithmetic((y, span), &[a, b]);
                return Ok(y);
            }
            (_, Family::Equality) => {
                self.solver.wait(Waiting::Compare(a, b));
                (None, Base::Boolean)
            }
            (_, Family::Inspection) => {
                self.solver.expect("C-Op", a, Base::String);
                self.solver.container("C-Op", Head::Map, Site::used(b.0, b.1));
                (None, Base::Boolean)
            }
            (_, Family::Choice) => (Some(Base::Boolean), Base::Boolean),
            (_, Family::Order) => (Some(Base::Float), Base::Boolean),
            (Binary::Div, _) => (Some(Base::Float), Base::Float),
            (_, Family::Arithmetic) => (Some(Base::Float), Base::Int),
        };
        operands.into_iter().for_each(|base| {
            [a, b].into_iter().for_each(|operand| self.solver.expect("C-Op", operand, base))
        });
        Ok(self.solver.based("C-Op", result, Site::made(y, span)))
    }
}
