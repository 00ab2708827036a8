//! Calls and `new`, with the functions that need no library.

use kafka_core::text::among;
use kafka_core::{Diagnostic, Literal, Op, Span, Style};
use kafka_sources::syntax::{Expr, ExprKind, Ident, Type, TypeKind};

use super::expressions::string;
use super::scope::Kind;
use super::{Around, Respeller, Result};
use crate::helpers::{Meaning, string_style};
use crate::refusals as no;
use crate::tree::{self, Binary, Body, ExprKind as Ts, StmtKind};

impl Respeller {
    pub(super) fn call(
        &mut self,
        callee: &tree::Expr,
        types: &[tree::Type],
        args: &[tree::Expr],
        span: Span,
    ) -> Result<ExprKind> {
        let kind = match &*callee.kind {
            Ts::Name(name) if self.scopes.kind(*name) == Some(Kind::Helper) => {
                let meaning = Meaning::of(name.as_str());
                let kind = meaning.map(|meaning| self.helper(meaning, types, args)).transpose()?.flatten();
                return kind
                    .ok_or_else(|| Diagnostic::new(span, format!("`{name}` does not take these arguments")));
            }
            Ts::Name(name) if self.scopes.kind(*name) == Some(Kind::Class) => {
                let error = Diagnostic::new(span, format!("the class `{name}` cannot be called"));
                return Err(error.help(format!("write `new {name}(..)`")));
            }
            Ts::Name(_) if self.global(callee).is_some_and(|name| name == "String") && args.len() == 1 => {
                self.shown(&args[0], string_style())?.kind.into_inner()
            }
            Ts::Member(object, method)
                if let Some(kind) = self.plain_call(object, *method, args, span)? =>
            {
                kind
            }
            _ if let Some(call) = self.library_call(callee, args, span)? => call.kind.into_inner(),
            _ if let Some(call) = self.rest_call(callee, args, span)? => call.kind.into_inner(),
            Ts::Super => ExprKind::Super(None, self.exprs(args)?),
            Ts::Member(object, method)
                if let Some(function) = self.static_member(object, *method, false)? =>
            {
                ExprKind::Apply(function.at(callee.span), self.exprs(args)?)
            }
            Ts::Member(object, method) if matches!(*object.kind, Ts::Super) => {
                ExprKind::Super(Some(*method), self.exprs(args)?)
            }
            Ts::Member(object, method)
                if let Some(call) = self.array_call(object, *method, args, span)? =>
            {
                call.kind.into_inner()
            }
            Ts::Member(object, method) => {
                ExprKind::Call(self.receiver(object, *method)?, self.member(*method), self.exprs(args)?)
            }
            _ => ExprKind::Apply(self.expr(callee)?, self.exprs(args)?),
        };
        self.specialised(kind, types, span)
    }

    fn specialised(&mut self, call: ExprKind, types: &[tree::Type], span: Span) -> Result<ExprKind> {
        Ok(if types.is_empty() { call } else { ExprKind::Specialise(call.at(span), self.types_of(types)?) })
    }

    /// A call of a global's method that needs none of the library.
    fn plain_call(
        &mut self,
        object: &tree::Expr,
        method: Ident,
        args: &[tree::Expr],
        span: Span,
    ) -> Result<Option<ExprKind>> {
        let global = self.global(object).map_or("", |name| name.as_str());
        Ok(Some(match (global, method.name.as_str(), args) {
            _ if super::library::has_spread(args) => return Ok(None),
            ("console", "log", [format, _, ..]) if is_format(format) => {
                return Err(no::FORMATS.at(format.span));
            }
            ("console", "log", _) => self.log(args, span)?,
            ("Math", rounding @ ("floor" | "trunc"), [arg])
                if let Ts::Binary(a, Binary::Div, b) = &*arg.bare().kind =>
            {
                let op = if rounding == "floor" { Op::FloorDiv } else { Op::Quotient };
                ExprKind::Op(op, vec![self.expr(a)?, self.expr(b)?])
            }
            _ if self.wide.is_some() => return Ok(None),
            ("Math", "abs", [arg]) => {
                let pair = [
                    ("x'", self.expr(arg)?),
                    ("y'", ExprKind::Op(Op::Neg, vec![variable("x'", arg.span)]).at(arg.span)),
                ];
                extreme(Op::Gt, pair, arg.span)
            }
            ("Math", end @ ("min" | "max"), [first, rest @ ..]) if !rest.is_empty() => {
                let mut best = self.expr(first)?;
                for arg in rest {
                    let (op, span) = (if end == "min" { Op::Lt } else { Op::Gt }, best.span.to(arg.span));
                    best = Expr::new(extreme(op, [("x'", best), ("y'", self.expr(arg)?)], span), span);
                }
                best.kind.into_inner()
            }
            _ => return Ok(None),
        }))
    }

    /// `e` as a string. Only a literal `null` can be told from `undefined`.
    pub(super) fn shown(&mut self, e: &tree::Expr, style: Style) -> Result<Expr> {
        let kind = match &*e.bare().kind {
            Ts::Null => string(&"null".into()),
            Ts::String(text) => string(text),
            _ if self.wide.is_some() && style == string_style() => {
                kafka_sources::front::build::library("String", [self.expr(e)?], e.span).kind.into_inner()
            }
            _ => ExprKind::Op(Op::Show(style.into()), vec![self.expr(e)?]),
        };
        Ok(Expr::new(kind, e.span))
    }

    pub(super) fn instantiate(
        &mut self,
        class: &tree::Expr,
        types: &[tree::Type],
        args: &[tree::Expr],
        span: Span,
    ) -> Result<ExprKind> {
        let Ts::Name(name) = *class.kind else {
            self.expr(class)?;
            return Err(no::CLASS_VALUES.at(class.span));
        };
        self.check_constructor(Ident::new(name, class.span));
        match (self.scopes.kind(name), types) {
            (None, [] | [_]) if name == "Array" && args.is_empty() => {
                let Some(element) = self.annotation(types.first())? else {
                    return Ok(ExprKind::Array(Vec::new()));
                };
                let empty = ExprKind::Array(Vec::new()).at(span);
                return Ok(ExprKind::Ascribe(empty, Type::new(TypeKind::Array(element), Span::NONE)));
            }
            (None, _)
                if among(name.as_str(), "Array Map Set")
                    && let Some(call) = self.library_call(class, args, span)? =>
            {
                return self.specialised(
                    call.kind.into_inner(),
                    if name == "Array" { &[] } else { types },
                    span,
                );
            }
            (None, _) if crate::LIBRARY.class(name).is_some() => {}
            (None, _) => no::value(name, None, class.span)?,
            (Some(Kind::Class), _) => {}
            (Some(_), _) => return Err(no::CONSTRUCTOR_FUNCTIONS.at(class.span)),
        }
        let new = ExprKind::New(Ident::new(name, class.span), self.exprs(args)?);
        self.specialised(new, types, span)
    }

    /// The construct that a call of a helper stands for, if it has the right arguments.
    fn helper(
        &mut self,
        meaning: &Meaning,
        types: &[tree::Type],
        args: &[tree::Expr],
    ) -> Result<Option<ExprKind>> {
        Ok(Some(match (meaning, types, args) {
            (Meaning::Op(op), [], _) if op.arity().is_none_or(|arity| arity == args.len()) => {
                ExprKind::Op(op.clone(), self.exprs(args)?)
            }
            (Meaning::Print, [], _) => ExprKind::Print(self.exprs(args)?),
            (Meaning::Show, [], [e]) => ExprKind::Op(Op::Show(Default::default()), vec![self.expr(e)?]),
            (Meaning::Show, [], [e, words]) if let Some(style) = style(words) => {
                ExprKind::Op(Op::Show(style.into()), vec![self.expr(e)?])
            }
            (Meaning::Length, [], [e]) => ExprKind::Length(self.expr(e)?),
            (Meaning::Ascribe, [ty], [e]) => ExprKind::Ascribe(self.expr(e)?, self.ty(ty)?),
            (Meaning::Block, [], [e])
                if let Ts::Arrow(tree::Function {
                    params,
                    result: None,
                    body: Some(Body::Block(body, _)),
                    ..
                }) = &*e.kind
                    && params.is_empty() =>
            {
                self.block_value(body)?
            }
            _ => return Ok(None),
        }))
    }

    /// The statements of a `$block`, whose final `return` gives its value.
    fn block_value(&mut self, body: &[tree::Stmt]) -> Result<ExprKind> {
        let mut body: Vec<_> = body.iter().collect();
        let last = body.pop_if(|last| matches!(*last.kind, StmtKind::Return(Some(_))));
        self.within(Around { block: true, ..self.around }, |r| {
            r.scoped(|r| {
                let mut parts = r.body(body)?;
                parts.push(match last.map(|last| &*last.kind) {
                    Some(StmtKind::Return(Some(value))) => r.expr(value)?,
                    _ => Expr::void(Span::NONE),
                });
                Ok(ExprKind::Block(parts))
            })
        })
    }
}

fn variable(name: &str, span: Span) -> Expr {
    ExprKind::Var(name.into()).at(span)
}

/// `x op y ? x : y`, where each of two numbers is evaluated once and bound to its name. Subtracting zero
/// keeps out strings, which compare too.
fn extreme(op: Op, pair: [(&str, Expr); 2], span: Span) -> ExprKind {
    let node = |kind| Expr::new(kind, span);
    let [x, y] = pair.each_ref().map(|(name, _)| variable(name, span));
    let [first, second] = pair.map(|(name, value)| {
        let number = ExprKind::Op(Op::Sub, vec![value, node(ExprKind::Literal(Literal::Int(0)))]);
        super::loops::declare(name.into(), number, span)
    });
    let test = node(ExprKind::Op(op, vec![x.clone(), y.clone()]));
    ExprKind::Block(vec![first, second, node(ExprKind::If(test, x, Some(y)))])
}

fn is_format(e: &tree::Expr) -> bool {
    matches!(&*e.kind, Ts::String(text) | Ts::Template(text, _) if crate::helpers::has_specifier(text))
}

/// The style that an array of seven strings spells.
fn style(words: &tree::Expr) -> Option<Style> {
    let Ts::Array(words) = &*words.kind else { return None };
    let words =
        words.iter().map(|word| if let Ts::String(word) = &*word.kind { Some(&**word) } else { None });
    Some(Style::new(words.collect::<Option<Vec<_>>>()?.try_into().ok()?))
}
