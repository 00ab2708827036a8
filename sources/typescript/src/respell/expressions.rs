//! Expressions other than calls.

use std::sync::Arc;

use kafka_core::{Diagnostic, Literal, Name, Op, Span, grow};
use kafka_sources::front::build::{assign, declare, library, quote};
use kafka_sources::front::linking::unlinked;
use kafka_sources::syntax::{Expr, ExprKind, Ident};

use super::scope::Kind;
use super::{Respeller, Result, This};
use crate::helpers::string_style;
use crate::refusals as no;
use crate::tree::{self, Binary, ExprKind as Ts, Unary};

impl Respeller {
    pub(super) fn expr(&mut self, e: &tree::Expr) -> Result<Expr> {
        let e = e.bare();
        self.check_expr(e);
        grow(|| match self.chain(e)? {
            Some(chain) => Ok(chain),
            None => Ok(Expr::new(self.expr_kind(e)?, e.span)),
        })
    }

    pub(super) fn exprs(&mut self, es: &[tree::Expr]) -> Result<Vec<Expr>> {
        es.iter().map(|e| self.expr(e)).collect()
    }

    /// An expression whose value nobody uses.
    pub(super) fn effect(&mut self, e: &tree::Expr) -> Result<Expr> {
        grow(|| match &*e.bare().kind {
            Ts::Step { op, place, .. } => {
                Ok(Expr::new(self.update(place, *op, one(e.span), e.span)?, e.span))
            }
            Ts::Comma(parts) => {
                self.check_expr(e);
                let parts = parts.iter().map(|part| self.discarded(part)).collect::<Result<_>>()?;
                Ok(ExprKind::Block(parts).at(e.span))
            }
            _ => self.expr(e),
        })
    }

    /// An operand before a comma, where `void` only quietens the compiler.
    fn discarded(&mut self, e: &tree::Expr) -> Result<Expr> {
        self.effect(if let Ts::Unary(Unary::Void, inner) = &*e.kind { inner } else { e })
    }

    fn expr_kind(&mut self, e: &tree::Expr) -> Result<ExprKind> {
        let span = e.span;
        let node = |kind| Expr::new(kind, span);
        if let Some(kind) = self.of_enum(e)?.or_else(|| self.library_value(e)) {
            return Ok(kind);
        }
        Ok(match &*e.kind {
            Ts::Name(name) => self.name(Ident::new(*name, span))?,
            Ts::This if self.around.this == This::Dynamic => return Err(no::DYNAMIC_THIS.at(span)),
            Ts::This if self.around.this == This::Global => return Err(no::GLOBAL_THIS.at(span)),
            Ts::This => {
                self.uses_this = true;
                ExprKind::This
            }
            Ts::Super => return Err(no::SUPER_FIELDS.at(span)),
            Ts::Null => {
                self.voids.null = true;
                ExprKind::Literal(if self.wide.is_some() { Literal::Null } else { Literal::Void })
            }
            Ts::Bool(value) => ExprKind::Literal(Literal::Bool(*value)),
            Ts::Number(number) => self.number(false, *number, span),
            Ts::String(text) => string(text),
            Ts::Template(first, rest) => self.template(first, rest, span)?,
            Ts::Array(elements) => self.array(elements, span)?.kind.into_inner(),
            Ts::Object(members) => self.object(members, span)?,
            Ts::Function(name, function) => self.function_value(*name, function, span)?,
            Ts::Arrow(function) => {
                ExprKind::Function(self.function(Ident::new("", span), function, self.around.this)?)
            }
            Ts::NonNull(inner) if self.wide.is_some() => {
                library("#present", [self.expr(inner)?], span).kind.into_inner()
            }
            Ts::Optional(_) if let Some(object) = self.chained.get(&span) => object.clone().kind.into_inner(),
            Ts::Spread(_) | Ts::Optional(_) => return Err(no::SPREAD_ARGUMENTS.at(span)),
            Ts::Default(value, default) => {
                let holes = [self.expr(value)?, self.expr(default)?];
                let is_null = if self.wide.as_ref().is_some_and(|it| it.has_null) {
                    "if (`the part` == #null) { #unfaithful() };"
                } else {
                    ""
                };
                quote(&format!("var `the part` = _0; {is_null} #or_else(`the part`, _1)"), holes, span)
                    .kind
                    .into_inner()
            }
            Ts::As(inner, ty) if matches!(*ty.kind, tree::TypeKind::Named(name, _) if name == "const") => {
                self.expr(inner)?.kind.into_inner()
            }
            Ts::Paren(inner) | Ts::NonNull(inner) => self.expr(inner)?.kind.into_inner(),
            Ts::Member(object, member)
                if let Some(variable) = self.static_member(object, *member, false)? =>
            {
                variable
            }
            Ts::Member(object, member) => {
                ExprKind::Field(self.receiver(object, *member)?, self.member(*member))
            }
            // Only a wide program has tables.
            Ts::Index(object, key) if matches!(*key.kind, Ts::String(_) | Ts::Template(..)) => {
                ExprKind::Index(library("#present", [self.expr(object)?], span), self.expr(key)?)
            }
            Ts::Index(array, index) => ExprKind::Index(self.expr(array)?, self.expr(index)?),
            Ts::Call(callee, types, args) => self.call(callee, types, args, span)?,
            Ts::New(class, types, args) => self.instantiate(class, types, args, span)?,
            Ts::Unary(op, operand) => self.unary(*op, operand, span)?,
            Ts::Step { op, prefix: true, place } => self.update(place, *op, one(span), span)?,
            Ts::Step { op, prefix: false, place } => {
                let undo = if *op == Binary::Add { Op::Sub } else { Op::Add };
                ExprKind::Op(undo, vec![node(self.update(place, *op, one(span), span)?), one(span)])
            }
            Ts::Binary(a, op, b) => self.binary(a, *op, b, span)?,
            Ts::Assign(pattern, None, value) if matches!(*pattern.kind, Ts::Array(_) | Ts::Object(_)) => {
                self.scoped(|r| r.unpack(pattern, value))?
            }
            Ts::Assign(place, None, value) => {
                let (target, mut value) = (self.place(place)?, self.expr(value)?);
                if let Ts::As(_, ty) = &*place.bare().kind {
                    value = node(ExprKind::Ascribe(value, self.ty(ty)?));
                }
                ExprKind::Assign(target, value)
            }
            Ts::Assign(place, Some(op), value) => {
                let value = self.expr(value)?;
                self.update(place, *op, value, span)?
            }
            Ts::Conditional(test, yes, no) => {
                ExprKind::If(self.expr(test)?, self.expr(yes)?, Some(self.expr(no)?))
            }
            Ts::As(inner, ty) => ExprKind::As(self.expr(inner)?, self.ty(ty)?),
            Ts::Satisfies(..) => return Err(no::SATISFIES.at(span)),
            Ts::Comma(parts) => {
                let part =
                    |(i, part)| if i + 1 < parts.len() { self.discarded(part) } else { self.expr(part) };
                ExprKind::Block(parts.iter().enumerate().map(part).collect::<Result<_>>()?)
            }
        })
    }

    fn name(&mut self, name: Ident) -> Result<ExprKind> {
        match self.scopes.mention(name)? {
            Some(Kind::Class) => return Err(no::CLASS_VALUES.at(name.span)),
            Some(Kind::Enum) => return Err(no::ENUM_VALUES.at(name.span)),
            Some(_) if self.rest_of(name.name).is_some() => return Err(no::REST_VALUES.at(name.span)),
            None if name.name == crate::read::actions::HOLE => return Err(no::HOLES.at(name.span)),
            Some(Kind::Helper) => {
                return Err(Diagnostic::new(name.span, format!("`{}` can only be called", name.name)));
            }
            Some(_) => {}
            None if name.name == "undefined" => {
                self.voids.undefined = true;
                return Ok(ExprKind::Literal(Literal::Void));
            }
            None => no::value(name.name, None, name.span).map(|()| self.unbound.push(name))?,
        }
        Ok(ExprKind::Var(name.name))
    }

    /// A member's name in the tree. A private name belongs to its class.
    pub(super) fn member(&self, name: Ident) -> Ident {
        Ident::new(self.private.get(&name.name).copied().unwrap_or(unlinked(name.name)), name.span)
    }

    /// `pattern = value`.
    fn unpack(&mut self, pattern: &tree::Expr, value: &tree::Expr) -> Result<ExprKind> {
        let mut parts = Vec::new();
        crate::read::actions::parts(pattern, value.clone(), &mut parts)?;
        let each = |(is_new, place, value): (bool, tree::Expr, tree::Expr)| match *place.kind {
            Ts::Name(name) if is_new => {
                let value = self.expr(&value)?;
                self.scopes.assume(name, Kind::Constant);
                Ok(declare(Ident::new(name, place.span), None, value))
            }
            _ => Ok(assign(self.place(&place)?, self.expr(&value)?)),
        };
        parts.into_iter().map(each).collect::<Result<_>>().map(ExprKind::Block)
    }

    /// The name that `e` is, if the program does not bind it.
    pub(super) fn global(&self, e: &tree::Expr) -> Option<Name> {
        if let Ts::Name(name) = *e.kind { self.scopes.kind(name).is_none().then_some(name) } else { None }
    }

    /// The `object` of `object.member`.
    pub(super) fn receiver(&mut self, object: &tree::Expr, member: Ident) -> Result<Expr> {
        let span = object.span.to(member.span);
        if let Some(global) = self.global(object) {
            no::value(global, Some(member.name), span)?;
        }

        if member.name.as_str().starts_with('#') && !self.private.contains_key(&member.name) {
            let message = format!("`{}` can be used only inside a class that declares it", member.name);
            return Err(Diagnostic::new(member.span, message));
        }
        self.expr(object)
    }

    pub(super) fn place(&mut self, place: &tree::Expr) -> Result<Expr> {
        let place = place.target();
        match &*place.kind {
            Ts::Array(_) | Ts::Object(_) => return Err(no::DESTRUCTURING.at(place.span)),
            Ts::Member(object, member) => _ = self.static_member(object, *member, true)?,
            Ts::Name(name) => match self.scopes.get(*name) {
                Some(binding) if binding.kind == Kind::Constant => {
                    let error = Diagnostic::new(
                        place.span,
                        format!("`{name}` is a constant, and cannot be assigned"),
                    );
                    return Err(error.help("declare it with `let`"));
                }
                Some(binding) => binding.assigned = true,
                None => {}
            },
            _ => {}
        }
        let respelled = self.expr(place)?;
        match *respelled.kind {
            ExprKind::Var(_) | ExprKind::Field(..) | ExprKind::Index(..) => Ok(respelled),
            _ => Err(Diagnostic::new(place.span, "only a variable, a field or an element can be assigned")),
        }
    }

    fn template(
        &mut self,
        first: &Arc<str>,
        rest: &[(tree::Expr, Arc<str>)],
        span: Span,
    ) -> Result<ExprKind> {
        let text = |text: &Arc<str>| (!text.is_empty()).then(|| Expr::new(string(text), span));
        let mut parts = Vec::from_iter(text(first));
        for (value, after) in rest {
            parts.push(self.shown(value, string_style())?);
            parts.extend(text(after));
        }
        let joined = parts.into_iter().reduce(|a, b| ExprKind::Op(Op::Add, vec![a, b]).at(span));
        Ok(joined.map_or_else(|| string(first), |joined| joined.kind.into_inner()))
    }
}

fn one(span: Span) -> Expr {
    ExprKind::Literal(Literal::Int(1)).at(span)
}

pub(super) fn string(text: &Arc<str>) -> ExprKind {
    ExprKind::Literal(Literal::String(text.clone()))
}
