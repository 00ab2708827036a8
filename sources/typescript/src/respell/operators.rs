//! Operators, tests of a type, and optional chains.

use kafka_core::{Base, Literal, Op, Span, text};
use kafka_sources::front::build::{
    acts, after, block, branch, declare, int, library, op, quote, quote_type, var,
};
use kafka_sources::syntax::{Expr, ExprKind, Ident, Type, TypeKind};

use super::scope::Kind;
use super::{Respeller, Result};
use crate::differences::NEGATIVE_ZERO;
use crate::refusals as no;
use crate::tree::{self, Binary, ExprKind as Ts, Number, Unary};

/// Whether `e` is a variable or a field of one, so that it can be repeated, and narrowed.
pub fn is_path(e: &Expr) -> bool {
    std::iter::successors(Some(e), |e| {
        if let ExprKind::Field(object, _) = &*e.kind { Some(object) } else { None }
    })
    .last()
    .is_some_and(|root| matches!(*root.kind, ExprKind::Var(_) | ExprKind::This))
}

/// A way to mention `e` several times, after what this adds to `before`.
pub fn repeatable(e: Expr, before: &mut Vec<Expr>) -> Expr {
    if is_path(&e) {
        return e;
    }
    let x = Ident::new(format!("value {}", e.span.range().map_or(0, |range| range.end)), e.span);
    before.push(declare(x, None, e));
    var(x)
}

impl Respeller {
    pub(super) fn number(&mut self, negative: bool, number: Number, span: Span) -> ExprKind {
        let is_double = |n: u128| self.wide.is_some() && (n > 1 << 53 || (n == 0 && negative));
        let Some((n, Ok(integer))) =
            number.whole.filter(|&n| !is_double(n)).map(|n| (n, text::integer(negative, n, span)))
        else {
            return ExprKind::Literal(Literal::float(if negative { -number.value } else { number.value }));
        };
        self.notes.note((negative && n == 0).then_some(span), NEGATIVE_ZERO);
        self.notes.note((n > 1 << 53).then_some(span), crate::differences::DOUBLES);
        ExprKind::Literal(Literal::Int(integer))
    }

    pub(super) fn update(
        &mut self,
        place: &tree::Expr,
        operator: Binary,
        value: Expr,
        span: Span,
    ) -> Result<ExprKind> {
        match (self.place(place)?, core(operator)) {
            (place, Some(op)) => Ok(ExprKind::Update(place, op, value)),
            (place, None) if acts(&place) => Err(no::COMPOUND.at(span)),
            (place, None) => Ok(ExprKind::Assign(place.clone(), applied(place, operator, value, span))),
        }
    }

    pub(super) fn unary(&mut self, operator: Unary, operand: &tree::Expr, span: Span) -> Result<ExprKind> {
        let e = match (operator, &*operand.bare().kind) {
            (Unary::Minus, _) if let Ts::Number(number) = *operand.kind => {
                return Ok(self.number(true, number, span));
            }
            (Unary::Minus, _) => op(Op::Neg, [self.expr(operand)?], span),
            (Unary::Not, _) => op(Op::Not, [self.expr(operand)?], span),
            (Unary::Void, _) => block(vec![self.effect(operand)?, Expr::void(span)], span),
            (Unary::Plus, _) => library("Number", [self.expr(operand)?], span),
            (Unary::BitNot, _) => library("#js_xor", [self.expr(operand)?, int(-1, span)], span),
            (Unary::Typeof, _) => library("#typeof", [self.expr(operand)?], span),
            (Unary::Delete, Ts::Index(object, key)) => {
                library("#delete", [self.expr(object)?, self.expr(key)?], span)
            }
            (Unary::Delete, Ts::Member(object, key)) => library(
                "#delete",
                [self.expr(object)?, kafka_sources::front::build::string(key.name.as_str(), key.span)],
                span,
            ),
            (Unary::Delete, _) => {
                return Err(kafka_core::Diagnostic::new(span, "only a property can be deleted"));
            }
        };
        Ok(e.kind.into_inner())
    }

    pub(super) fn binary(
        &mut self,
        a: &tree::Expr,
        operator: Binary,
        b: &tree::Expr,
        span: Span,
    ) -> Result<ExprKind> {
        let equality = matches!(operator, Binary::Eq | Binary::Ne | Binary::LooseEq | Binary::LooseNe);
        for operand in [a, b].into_iter().filter(|_| matches!(operator, Binary::Eq | Binary::Ne)) {
            let test = match &*operand.bare().kind {
                Ts::Null => 0,
                Ts::Name(name) if *name == "undefined" => 1,
                Ts::String(text) if &**text == "undefined" => 1,
                _ => continue,
            };
            self.voids.tests[test].get_or_insert(span);
        }
        let e = match (operator, (&*a.bare().kind, a), (&*b.bare().kind, b)) {
            (_, (Ts::Unary(Unary::Typeof, value), _), (_, tag))
            | (_, (_, tag), (Ts::Unary(Unary::Typeof, value), _))
                if equality =>
            {
                self.expr(value).and_then(|value| self.tag_test(value, tag, span))?
            }
            (Binary::Instanceof, ..) => ExprKind::Is(self.expr(a)?, self.tested_class(b)?).at(span),
            (Binary::In, ..) => self.has_key(a, b, span)?,
            _ => {
                let [a, b] =
                    [self.expr(a)?, self.expr(b)?].map(|e| if equality { self.as_tag(e, false) } else { e });
                applied(a, operator, b, span)
            }
        };
        Ok(if matches!(operator, Binary::Ne | Binary::LooseNe) {
            ExprKind::Op(Op::Not, vec![e])
        } else {
            e.kind.into_inner()
        })
    }

    /// `typeof value === tag`.
    pub(super) fn tag_test(&mut self, value: Expr, tag: &tree::Expr, span: Span) -> Result<Expr> {
        let has_null = self.wide.as_ref().is_some_and(|it| it.has_null);
        let base = match if let Ts::String(word) = &*tag.bare().kind { &**word } else { "" } {
            "number" => Base::Int,
            "boolean" => Base::Bool,
            "string" => Base::String,
            "undefined" if has_null => return Ok(op(Op::Eq, [value, Expr::void(span)], span)),
            "undefined" => Base::Void,
            "function" => return Ok(ExprKind::Is(value, quote_type("#Function")).at(span)),
            "object" if is_path(&value) => {
                return Ok(quote(
                    &format!(
                        "_0 is {{}} && !(_0 is #Function){}",
                        if has_null { " || _0 == #null" } else { "" }
                    ),
                    [value],
                    span,
                ));
            }
            _ => return Ok(op(Op::Eq, [library("#typeof", [value], span), self.expr(tag)?], span)),
        };
        Ok(op(Op::Is(base), [value], span))
    }

    fn tested_class(&mut self, class: &tree::Expr) -> Result<Type> {
        let Ts::Name(name) = *class.kind else { return Err(no::INSTANCEOF.at(class.span)) };
        Ok(match (self.scopes.kind(name), name.as_str()) {
            (None, "Array") => quote_type("any[]"),
            (None, "Object") => quote_type("{}"),
            (None, "Function") => quote_type("#Function"),
            (None, "Map") => quote_type("#Dict"),
            (None, "Set") => quote_type("#Set"),
            (None, _) if crate::LIBRARY.class(name).is_some() => Type::new(TypeKind::Named(name), Span::NONE),
            (Some(Kind::Class), _) => Type::new(TypeKind::Named(name), Span::NONE),
            _ => return Err(no::INSTANCEOF.at(class.span)),
        })
    }

    /// `key in object`. A member that is declared and never optional is tested by the object's class, which narrows it.
    fn has_key(&mut self, key: &tree::Expr, object: &tree::Expr, span: Span) -> Result<Expr> {
        let name = if let Ts::String(name) = &*key.kind { Some(kafka_core::Name::new(name)) } else { None };
        let member = name
            .zip(self.wide.as_ref())
            .filter(|(name, it)| !it.optional.contains(name) && text::is_identifier(name.as_str()));
        let member = member.and_then(|(name, it)| {
            let params =
                it.members.get(&name)?.map(|arity| (0..arity).map(|n| format!("x{n},")).collect::<String>());
            Some(params.map_or(format!("`{name}`: any"), |params| format!("`{name}`({params})")))
        });
        let (key, object, mut before) = (self.expr(key)?, self.expr(object)?, Vec::new());
        let Some(member) = member else { return Ok(library("#in", [key, object], span)) };
        let object = repeatable(object, &mut before);
        Ok(after(
            before,
            quote(&format!("_0 is {{ {member} }} || _0 is #Table && #in(_1, _0)"), [object, key], span),
            span,
        ))
    }

    /// `a?.b.c` is `a == null ? undefined : a.b.c`, if `e` is such a chain.
    pub(super) fn chain(&mut self, e: &tree::Expr) -> Result<Option<Expr>> {
        fn inner<'e>(e: &&'e tree::Expr) -> Option<&'e tree::Expr> {
            match &*e.kind {
                Ts::Member(e, _) | Ts::Index(e, _) | Ts::Call(e, ..) | Ts::NonNull(e) | Ts::Optional(e) => {
                    Some(e)
                }
                _ => None,
            }
        }
        let is_open =
            |e: &&tree::Expr| matches!(*e.kind, Ts::Optional(_)) && !self.chained.contains_key(&e.span);
        let Some(mark) = std::iter::successors(Some(e), inner).take(200).filter(is_open).last() else {
            return Ok(None);
        };
        let (object, mut before) = (self.expr(inner(&mark).unwrap_or(mark))?, Vec::new());
        let object = repeatable(object, &mut before);
        self.chained.insert(mark.span, library("#present", [object.clone()], object.span));
        let test = op(Op::Is(Base::Void), [object], mark.span);
        let whole = branch(test, Expr::void(e.span), Some(self.expr(e)?), e.span);
        self.chained.remove(&mark.span);
        Ok(Some(after(before, whole, e.span)))
    }
}

/// The core's operator that `op` is, or that it negates.
fn core(op: Binary) -> Option<Op> {
    Some(match op {
        Binary::Add => Op::Add,
        Binary::Sub => Op::Sub,
        Binary::Mul => Op::Mul,
        Binary::Div => Op::Div,
        Binary::Rem => Op::Rem,
        Binary::Lt => Op::Lt,
        Binary::Le => Op::Le,
        Binary::Gt => Op::Gt,
        Binary::Ge => Op::Ge,
        Binary::Eq | Binary::Ne => Op::Eq,
        Binary::LooseEq | Binary::LooseNe => Op::LooseEq,
        _ => return None,
    })
}

fn applied(a: Expr, operator: Binary, b: Expr, span: Span) -> Expr {
    let name = match operator {
        _ if let Some(own) = core(operator) => return op(own, [a, b], span),
        Binary::And => return ExprKind::And(a, b).at(span),
        Binary::Or => return ExprKind::Or(a, b).at(span),
        Binary::Coalesce => "#or_else",
        Binary::BitOr => "#js_or",
        Binary::BitXor => "#js_xor",
        Binary::BitAnd => "#js_and",
        Binary::Shl => "#left",
        Binary::Shr => "#right",
        Binary::UnsignedShr => "#unsigned",
        _ => "Math.pow",
    };
    library(name, [a, b], span)
}
