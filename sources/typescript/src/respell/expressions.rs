//! Expressions other than calls.

use std::sync::Arc;

use kafka_core::{Base, Diagnostic, Literal, Name, Op, Span, grow, text};
use kafka_sources::syntax::{Expr, ExprKind, Ident};

use super::scope::Kind;
use super::{Respeller, Result, This};
use crate::differences::{DOUBLES, NEGATIVE_ZERO};
use crate::helpers::string_style;
use crate::refusals as no;
use crate::tree::{self, Binary, ExprKind as Ts, Number, Unary};

impl Respeller {
    pub(super) fn expr(&mut self, e: &tree::Expr) -> Result<Expr> {
        let e = e.bare();
        self.check_expr(e);
        grow(|| Ok(Expr::new(self.expr_kind(e)?, e.span)))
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
                self.void(span)
            }
            Ts::Bool(value) => ExprKind::Literal(Literal::Bool(*value)),
            Ts::Number(number) => self.integer(false, *number, span)?,
            Ts::String(text) => string(text),
            Ts::Template(first, rest) => self.template(first, rest, span)?,
            Ts::Array(elements) => ExprKind::Array(self.exprs(elements)?),
            Ts::Object(members) => self.object(members)?,
            Ts::Function(name, function) => self.function_value(*name, function, span)?,
            Ts::Arrow(function) => {
                ExprKind::Function(self.function(Ident::new("", span), function, self.around.this)?)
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
            Ts::Index(_, key) if matches!(*key.kind, Ts::String(_) | Ts::Template(..)) => {
                return Err(no::COMPUTED.at(key.span));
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
            Some(Kind::Helper) => {
                return Err(Diagnostic::new(name.span, format!("`{}` can only be called", name.name)));
            }
            Some(_) => {}
            None if name.name == "undefined" => {
                self.voids.undefined = true;
                return Ok(self.void(name.span));
            }
            None => no::value(name.name, None, name.span).map(|()| self.unbound.push(name))?,
        }
        Ok(ExprKind::Var(name.name))
    }

    /// `null` or `undefined`, which only a nullable type would admit.
    fn void(&mut self, span: Span) -> ExprKind {
        self.notes.risky.push((span, no::NULLABLE));
        ExprKind::Literal(Literal::Void)
    }

    fn integer(&mut self, negative: bool, number: Number, span: Span) -> Result<ExprKind> {
        let magnitude = number.whole.ok_or_else(|| no::FRACTIONS.at(span))?;
        self.notes.note((negative && magnitude == 0).then_some(span), NEGATIVE_ZERO);
        self.notes.note((magnitude > 1 << 53).then_some(span), DOUBLES);
        let integer = text::integer(negative, magnitude, span)
            .map_err(|error| no::LARGE_NUMBERS.saying(span, error.message));
        Ok(ExprKind::Literal(Literal::Int(integer?)))
    }

    /// A member's name in the tree. A private name belongs to its class.
    pub(super) fn member(&self, name: Ident) -> Ident {
        Ident::new(self.private.get(&name.name).copied().unwrap_or(name.name), name.span)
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

    fn place(&mut self, place: &tree::Expr) -> Result<Expr> {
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

    fn update(&mut self, place: &tree::Expr, op: Binary, value: Expr, span: Span) -> Result<ExprKind> {
        Ok(ExprKind::Update(self.place(place)?, operator(op, span)?, value))
    }

    fn unary(&mut self, op: Unary, operand: &tree::Expr, span: Span) -> Result<ExprKind> {
        let refusal = match (op, &*operand.kind) {
            (Unary::Minus, Ts::Number(number)) => return self.integer(true, *number, span),
            (Unary::Minus, _) => return Ok(ExprKind::Op(Op::Neg, vec![self.expr(operand)?])),
            (Unary::Not, _) => return Ok(ExprKind::Op(Op::Not, vec![self.expr(operand)?])),
            (Unary::Void, _) => return Ok(ExprKind::Block(vec![self.effect(operand)?, Expr::void(span)])),
            (Unary::Plus, _) => no::COERCIONS,
            (Unary::BitNot, _) => no::BITWISE,
            (Unary::Typeof, _) => no::TYPEOF,
            (Unary::Delete, _) => no::DELETE,
        };
        Err(refusal.at(span))
    }

    fn binary(&mut self, a: &tree::Expr, op: Binary, b: &tree::Expr, span: Span) -> Result<ExprKind> {
        let equality = matches!(op, Binary::Eq | Binary::Ne | Binary::LooseEq | Binary::LooseNe);
        for operand in [a, b].into_iter().filter(|_| matches!(op, Binary::Eq | Binary::Ne)) {
            let test = match &*operand.bare().kind {
                Ts::Null => 0,
                Ts::Name(name) if *name == "undefined" => 1,
                Ts::String(text) if &**text == "undefined" => 1,
                _ => continue,
            };
            self.voids.tests[test].get_or_insert(span);
        }
        let kind = match (op, (&*a.bare().kind, a), (&*b.bare().kind, b)) {
            (Binary::And, ..) => ExprKind::And(self.expr(a)?, self.expr(b)?),
            (Binary::Or, ..) => ExprKind::Or(self.expr(a)?, self.expr(b)?),
            (_, (Ts::Unary(Unary::Typeof, value), _), (_, tag))
            | (_, (_, tag), (Ts::Unary(Unary::Typeof, value), _))
                if equality =>
            {
                ExprKind::Op(tag_test(tag)?, vec![self.expr(value)?])
            }
            _ => ExprKind::Op(operator(op, span)?, vec![self.expr(a)?, self.expr(b)?]),
        };
        let negated = matches!(op, Binary::Ne | Binary::LooseNe);
        Ok(if negated { ExprKind::Op(Op::Not, vec![Expr::new(kind, span)]) } else { kind })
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

/// The operator that `op` is, or that it negates.
fn operator(op: Binary, span: Span) -> Result<Op> {
    let refusal = match op {
        Binary::Add => return Ok(Op::Add),
        Binary::Sub => return Ok(Op::Sub),
        Binary::Mul => return Ok(Op::Mul),
        Binary::Div => return Ok(Op::Div),
        Binary::Rem => return Ok(Op::Rem),
        Binary::Lt => return Ok(Op::Lt),
        Binary::Le => return Ok(Op::Le),
        Binary::Gt => return Ok(Op::Gt),
        Binary::Ge => return Ok(Op::Ge),
        Binary::Eq | Binary::Ne => return Ok(Op::Eq),
        Binary::LooseEq | Binary::LooseNe => return Ok(Op::LooseEq),
        Binary::And | Binary::Or => no::LOGICAL_ASSIGNMENTS,
        Binary::Coalesce => no::COALESCING,
        Binary::BitOr | Binary::BitXor | Binary::BitAnd | Binary::Shl | Binary::Shr | Binary::UnsignedShr => {
            no::BITWISE
        }
        Binary::Pow => no::POWERS,
        Binary::Instanceof => no::INSTANCEOF,
        Binary::In => no::IN,
    };
    Err(refusal.at(span))
}

/// The test that comparing a `typeof` with `tag` makes.
pub(super) fn tag_test(tag: &tree::Expr) -> Result<Op> {
    let word = if let Ts::String(word) = &*tag.bare().kind { &**word } else { "" };
    Ok(Op::Is(match word {
        "number" => Base::Int,
        "boolean" => Base::Bool,
        "string" => Base::String,
        "undefined" => Base::Void,
        _ => return Err(no::TYPEOF.at(tag.span)),
    }))
}

fn one(span: Span) -> Expr {
    ExprKind::Literal(Literal::Int(1)).at(span)
}

pub(super) fn string(text: &Arc<str>) -> ExprKind {
    ExprKind::Literal(Literal::String(text.clone()))
}
