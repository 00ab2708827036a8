//! The globals of JavaScript that `library/table.source` has, and spreads.

use kafka_core::text::among;
use kafka_core::{Literal, Op, Span};
use kafka_sources::front::build::{acts, after, block, declare, library, method, op, quote, quote_type, var};
use kafka_sources::syntax::{Expr, ExprKind, Ident, Mark};

use super::{Respeller, Result};
use crate::helpers::console_style;
use crate::tree::{self, ExprKind as Ts, MemberKind, StmtKind};
use crate::{LIBRARY, refusals as no};

/// The top-level variable that holds the state of `Math.random`.
pub const GENERATOR: &str = "random state";

pub fn has_spread(es: &[tree::Expr]) -> bool {
    es.iter().any(|e| matches!(*e.kind, Ts::Spread(_)))
}

impl Respeller {
    /// `Math.floor` or `parseInt`, if `e` starts with a name that the program does not bind.
    pub(super) fn library_name(&self, e: &tree::Expr) -> Option<String> {
        match &*e.kind {
            Ts::Member(object, member) if matches!(&*object.kind, Ts::Name(_)) || member.name == "write" => {
                Some(format!("{}.{}", self.library_name(object)?, member.name))
            }
            Ts::Member(object, member) if member.name == "stdout" => {
                Some(format!("{}.stdout", self.global(object)?))
            }
            _ => self.global(e).map(|name| name.to_string()),
        }
    }

    /// A constant of the library, or a function of one argument as a value.
    pub(super) fn library_value(&mut self, e: &tree::Expr) -> Option<ExprKind> {
        use std::f64::consts;
        let name = self.library_name(e)?;
        Some(ExprKind::Literal(match &name[..] {
            "Math.PI" => Literal::float(consts::PI),
            "Math.E" => Literal::float(consts::E),
            "Math.SQRT2" => Literal::float(consts::SQRT_2),
            "Math.LN2" => Literal::float(consts::LN_2),
            "Infinity" | "Number.POSITIVE_INFINITY" => Literal::float(f64::INFINITY),
            "Number.NEGATIVE_INFINITY" => Literal::float(f64::NEG_INFINITY),
            "NaN" | "Number.NaN" => Literal::float(f64::NAN),
            "Number.EPSILON" => Literal::float(f64::EPSILON),
            "Number.MAX_VALUE" => Literal::float(f64::MAX),
            "Number.MAX_SAFE_INTEGER" => Literal::Int((1 << 53) - 1),
            "Number.MIN_SAFE_INTEGER" => Literal::Int(1 - (1 << 53)),
            _ if !among(&name, "Math.random Set")
                && matches!(LIBRARY.functions(&name)[..], [only] if only.params.len() == 1) =>
            {
                return Some(
                    quote(&format!("fn (`the argument`) {{ `{name}`(`the argument`) }}"), [], e.span)
                        .kind
                        .into_inner(),
                );
            }
            _ => return None,
        }))
    }

    /// An array of `elements`, which may have spreads.
    pub(super) fn array(&mut self, elements: &[tree::Expr], span: Span) -> Result<Expr> {
        if !has_spread(elements) {
            return Ok(ExprKind::Array(self.exprs(elements)?).at(span));
        }
        let each = |e: &tree::Expr| match &*e.kind {
            Ts::Spread(all) => {
                Ok(quote("for (`each element` in _0) { #yield(`each element`) }", [self.expr(all)?], e.span))
            }
            _ => Ok(library("#yield", [self.expr(e)?], e.span)),
        };
        Ok(library("#collect", [block(elements.iter().map(each).collect::<Result<_>>()?, span)], span))
    }

    /// The call of a global function of the library, or `new` on one.
    pub(super) fn library_call(
        &mut self,
        callee: &tree::Expr,
        args: &[tree::Expr],
        span: Span,
    ) -> Result<Option<Expr>> {
        let Some(name) = self.library_name(callee) else { return Ok(None) };
        let call = |name: &str, args| ExprKind::Apply(var(Ident::new(name, callee.span)), args).at(span);
        Ok(Some(match (&name[..], args) {
            ("console.log", _) if has_spread(args) => {
                let shown = op(Op::Show(console_style().into()), [var(Ident::new("each value", span))], span);
                quote(
                    "#write(#join(#map(_0, fn (`each value`) { _1 }), \" \"), \"\\n\")",
                    [self.array(args, span)?, shown],
                    span,
                )
            }
            ("process.stdout.write", [e]) => op(Op::Write, [call("String", vec![self.expr(e)?])], span),
            ("Array.isArray", [e]) => ExprKind::Is(self.expr(e)?, quote_type("any[]")).at(span),
            ("Array.from", [shape, rest @ ..])
                if let Ts::Object(members) = &*shape.kind
                    && let [tree::Member { kind: MemberKind::Property { variable, .. }, .. }] =
                        &members[..]
                    && let (Some(length), "length", 0 | 1) =
                        (&variable.init, variable.name.name.as_str(), rest.len()) =>
            {
                let (length, each) = (self.expr(length)?, self.exprs(rest)?);
                if each.is_empty() {
                    call("#filled", vec![length, Expr::void(span)])
                } else {
                    call("#made", [vec![length], each].concat())
                }
            }
            ("Array.from", [all, f]) => {
                method(call(&name, vec![self.expr(all)?]), "map", [self.expr(f)?], span)
            }
            ("Array", [length]) if !matches!(*length.kind, Ts::String(_) | Ts::Spread(_)) => {
                self.notes
                    .note(span, "such an array has empty slots, which print so and which its methods skip");
                quote("#filled(_0, void as any)", [self.expr(length)?], span)
            }
            ("Math.min" | "Math.max", _) if args.len() != 2 || has_spread(args) => {
                call(&name, vec![self.array(args, span)?])
            }
            ("Math.random", []) => {
                self.draws = true;
                call(&name, vec![var(Ident::new(GENERATOR, span))])
            }
            _ if LIBRARY.functions(&name).is_empty() => return Ok(None),
            _ => call(&name, self.exprs(args)?),
        }))
    }

    /// The methods of an array that are not called as the library has them.
    pub(super) fn array_call(
        &mut self,
        object: &tree::Expr,
        m: Ident,
        args: &[tree::Expr],
        span: Span,
    ) -> Result<Option<Expr>> {
        Ok(match (m.name.as_str(), &*object.bare().kind, args) {
            ("fill", Ts::Call(class, types, length) | Ts::New(class, types, length), [x])
                if length.len() == 1 && self.global(class).is_some_and(|it| it == "Array") =>
            {
                let holes = [self.expr(&length[0])?, self.expr(x)?];
                Some(match types.is_empty() {
                    true => quote("#filled(_0, _1 as any)", holes, span),
                    false => {
                        ExprKind::Specialise(library("#filled", holes, span), self.types_of(types)?).at(span)
                    }
                })
            }
            (name, _, [f, rest @ ..])
                if let Ts::Arrow(function) | Ts::Function(None, function) = &*f.kind
                    && kafka_core::text::among(
                        name,
                        "map flatMap filter forEach some every find findIndex findLast reduce",
                    )
                    && function.params.len() == 3 + usize::from(name == "reduce") =>
            {
                // The last parameter is the array itself.
                let (whole, mut f) = (Ident::new("the array", object.span), self.expr(f)?);
                if let ExprKind::Function(f) = &mut *f.kind
                    && let Some(last) = f.params.pop()
                {
                    self.marks.take(last.name.span, Mark::Implicit);
                    let first = ExprKind::Declare(last, Some(var(whole))).at(object.span);
                    f.body = f.body.take().map(|body| after(vec![first], body, span));
                }
                let call = ExprKind::Call(var(whole), m, [vec![f], self.exprs(rest)?].concat()).at(span);
                Some(after(vec![declare(whole, None, self.expr(object)?)], call, span))
            }
            ("filter", _, [f]) if matches!(*f.kind, Ts::Name(it) if self.predicates.contains(&it)) => {
                let holes = [self.expr(object)?, self.expr(f)?];
                Some(quote(
                    "#collect(for (`each element` in _0) { if (_1(`each element`)) { #yield(`each element`) } })",
                    holes,
                    span,
                ))
            }
            ("filter", _, [f])
                if let Ts::Arrow(function) = &*f.kind
                    && let Some(t) = predicted(function) =>
            {
                let (all, each) = (
                    method(self.expr(object)?, "filter", [self.expr(f)?], m.span),
                    var(Ident::new("each element", f.span)),
                );
                let holes = [all, ExprKind::As(each, self.ty(t)?).at(f.span)];
                Some(quote("#collect(for (`each element` in _0) { #yield(_1) })", holes, span))
            }
            ("push", ..) if has_spread(args) || (args.len() > 1 && !self.has_push) => {
                Some(method(self.expr(object)?, "push all", [self.array(args, span)?], m.span))
            }
            _ => None,
        })
    }

    /// `console.log` shows no argument until it has them all, and a later one may change an array.
    pub(super) fn log(&mut self, args: &[tree::Expr], span: Span) -> Result<ExprKind> {
        let (mut shown, mut before) = (
            args.iter().map(|arg| self.shown(arg, console_style())).collect::<Result<Vec<_>>>()?,
            Vec::new(),
        );
        let last = shown.iter().rposition(|e| acts(e) && (self.wide.is_some() || mutates(e))).unwrap_or(0);
        let is_exposed = |e: &Expr| matches!(&*e.kind, ExprKind::Op(_, it) if self.wide.is_some() || matches!(*it[0].kind, ExprKind::Var(_) | ExprKind::Field(..) | ExprKind::Index(..)));
        for (index, e) in
            shown.iter().take(last).any(is_exposed).then_some(&mut shown).into_iter().flatten().enumerate()
        {
            if let ExprKind::Op(_, operands) = &mut *e.kind {
                let x = Ident::new(format!("argument {index}"), e.span);
                before.push(declare(x, None, std::mem::replace(&mut operands[0], var(x))));
            }
        }
        Ok(kafka_sources::front::build::after(before, ExprKind::Print(shown).at(span), span)
            .kind
            .into_inner())
    }

    /// Notes whether the function that a top-level `statement` declares is a predicate, or has a rest parameter.
    pub(super) fn note_function(&mut self, statement: &tree::Stmt) {
        let (name, function) = match &*statement.kind {
            StmtKind::Function(name, function) => (name, function),
            StmtKind::Variables(tree::Binder::Const, all)
                if let [tree::Variable { name, ty: None, init: Some(e), .. }] = &all[..]
                    && let Ts::Arrow(function) = &*e.kind =>
            {
                (name, function)
            }
            _ => return,
        };
        self.predicates.extend(predicted(function).map(|_| name.name));
        let rest = function.params.last().filter(|param| param.is_rest);
        self.rests.extend(rest.map(|rest| (name.name, (function.params.len() - 1, rest.variable.name.span))));
    }

    /// The call of such a function, which gets its last arguments as an array.
    pub(super) fn rest_call(
        &mut self,
        callee: &tree::Expr,
        args: &[tree::Expr],
        span: Span,
    ) -> Result<Option<Expr>> {
        let Ts::Name(name) = *callee.kind else { return Ok(None) };
        let Some(at) = self.rest_of(name) else { return Ok(None) };
        let (first, rest) = args.split_at_checked(at).ok_or_else(|| no::REST_VALUES.at(span))?;
        self.scopes.mention(Ident::new(name, callee.span))?;
        let args = [self.exprs(first)?, vec![self.array(rest, span)?]].concat();
        Ok(Some(ExprKind::Apply(ExprKind::Var(name).at(callee.span), args).at(span)))
    }

    pub(super) fn rest_of(&self, name: kafka_core::Name) -> Option<usize> {
        self.rests.get(&name).filter(|_| self.scopes.bindings.all(name).len() == 1).map(|it| it.0)
    }
}

/// Whether `e` itself changes an array or an object.
fn mutates(e: &Expr) -> bool {
    kafka_sources::front::build::contains(e, &|kind| match kind {
        ExprKind::Call(_, m, _) => among(m.name.as_str(), "push pop"),
        ExprKind::Assign(place, _) | ExprKind::Update(place, ..) => !matches!(*place.kind, ExprKind::Var(_)),
        _ => false,
    })
}

/// The T of a result `x is T`.
fn predicted(function: &tree::Function) -> Option<&tree::Type> {
    if let tree::TypeKind::Predicate(_, t) = &*function.result.as_ref()?.kind { Some(t) } else { None }
}
