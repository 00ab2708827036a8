//! Expressions.

use crate::syntax::fragment::Construct;
use kafka_core::{Name, Span, grow};
use kafka_typescript::tree::{self as ts, MemberKind};

use super::Respeller;
use super::classes::distinct;
use super::headings::COUNT;
use crate::syntax::library::{self, Builtin};
use crate::syntax::refusal::{Refusal, Result, reject};
use crate::syntax::tree::{Binary, Expr, ExprKind, Form, Ident, Literal, PROTO, Role, Unary};

impl Respeller<'_> {
    pub(super) fn expr(&mut self, e: &ts::Expr) -> Result<Expr> {
        self.named(e, Name::new(""))
    }

    /// An expression whose value is not used.
    pub(super) fn effect(&mut self, e: &ts::Expr) -> Result<Expr> {
        match &*e.kind {
            ts::ExprKind::Step { op, place, .. } => {
                Ok(Expr::new(self.step(place, *op, true, e.span)?, e.span))
            }
            _ => self.expr(e),
        }
    }

    /// `e`, where an anonymous function takes `name`.
    pub(super) fn named(&mut self, e: &ts::Expr, name: Name) -> Result<Expr> {
        let kind = grow(|| self.kind(e, name))?;
        let mut inner = e;
        while let ts::ExprKind::Paren(next) | ts::ExprKind::NonNull(next) = &*inner.kind
            && self.is_refined()
        {
            inner = next;
        }
        match &*inner.kind {
            ts::ExprKind::Call(_, types, _) | ts::ExprKind::New(_, types, _) => {
                self.keep_arguments(e.span, types)
            }
            ts::ExprKind::As(_, ty) => self.keep_arguments(e.span, std::slice::from_ref(ty)),
            _ => {}
        }
        Ok(Expr::new(kind, e.span))
    }

    fn all(&mut self, args: &[ts::Expr]) -> Result<Vec<Expr>> {
        args.iter().map(|arg| self.expr(arg)).collect()
    }

    fn kind(&mut self, e: &ts::Expr, name: Name) -> Result<ExprKind> {
        use ts::ExprKind as E;
        let span = e.span;
        Ok(match &*e.kind {
            E::Name(name) => self.variable(*name, span)?,
            E::This => {
                self.require(Construct::This, span).and_then(|()| self.variable(Name::new("this"), span))?
            }
            E::Null => ExprKind::Literal(Literal::Null),
            E::Bool(b) => ExprKind::Literal(Literal::Bool(*b)),
            E::Number(n) => ExprKind::Literal(Literal::Number(n.value)),
            E::String(text) => ExprKind::Literal(Literal::String((**text).into())),
            E::Template(head, parts) => self.template(head, parts, span)?,
            E::Object(members) => self.object(members)?,
            E::Function(own, function) => {
                let name = own.map_or(name, |own| own.name);
                ExprKind::Function(self.function(function, Form::Plain, name, *own, span)?)
            }
            E::Arrow(function) => {
                ExprKind::Function(self.function(function, Form::Arrow, name, None, span)?)
            }
            E::Paren(inner) if matches!(*inner.kind, E::Object(_) | E::Function(..) | E::Arrow(_)) => {
                ExprKind::Bracketed(self.named(inner, name)?)
            }
            E::Paren(inner) => self.named(inner, name)?.kind.into_inner(),
            E::NonNull(inner) => self
                .require(Construct::Annotations, span)
                .and_then(|()| self.named(inner, name))?
                .kind
                .into_inner(),
            E::Member(object, property)
                if (self.global(object), property.name.as_str()) == (Some("arguments"), "length")
                    && let Some(count) = self.scopes.find(COUNT.into()) =>
            {
                ExprKind::Var(count)
            }
            E::Member(object, property) => match self.global(object) {
                Some(owner) => match library::constant(owner, property.name.as_str()) {
                    Some(n) => ExprKind::Literal(Literal::Number(n)),
                    None if Builtin::function(owner, property.name.as_str()).is_some() => {
                        return self.refuse(
                            "library functions as values",
                            span,
                            "call it in an arrow function",
                        );
                    }
                    None => return unmodelled(&format!("{owner}.{}", property.name), span),
                },
                None => ExprKind::Member(self.expr(object)?, *property),
            },
            E::Index(object, key) => {
                self.require(Construct::Indexes, span)?;
                ExprKind::Index(self.expr(object)?, self.expr(key)?)
            }
            E::Call(_, arguments, _) | E::New(_, arguments, _)
                if !arguments.is_empty() && !self.is_refined() =>
            {
                return self.refuse("type arguments", arguments[0].span, "leave them out");
            }
            E::Call(callee, _, args) => self.call(callee, args)?,
            E::New(class, _, args) => match self.native(class) {
                Some(builtin) => ExprKind::Library(builtin, self.all(args)?),
                None => ExprKind::New(self.constructed(class)?, self.all(args)?),
            },
            E::Unary(op, operand) => {
                let op = match op {
                    ts::Unary::Minus => Unary::Minus,
                    ts::Unary::Plus => Unary::Plus,
                    ts::Unary::Not => Unary::Not,
                    ts::Unary::BitNot => Unary::BitNot,
                    ts::Unary::Typeof => Unary::Typeof,
                    ts::Unary::Void => Unary::Void,
                    ts::Unary::Delete => {
                        return self.refuse("`delete` expressions", span, "assign `undefined`");
                    }
                };
                ExprKind::Unary(op, self.expr(operand)?)
            }
            E::Binary(left, Binary::Instanceof, right) => {
                self.require(Construct::Instanceof, span)?;
                let native = self
                    .native(right)
                    .map(|it| Ok(Expr::new(ExprKind::Literal(Literal::Native(it)), right.span)));
                ExprKind::Binary(
                    self.expr(left)?,
                    Binary::Instanceof,
                    native.unwrap_or_else(|| self.constructed(right))?,
                )
            }
            E::Binary(left, op, right) => {
                self.operator(*op, span)?;
                ExprKind::Binary(self.expr(left)?, *op, self.expr(right)?)
            }
            E::Step { op, prefix, place } => self.step(place, *op, *prefix, span)?,
            E::Assign(place, op, value) => self.assign(place, *op, value, span)?,
            E::Conditional(test, a, b) => {
                ExprKind::Conditional(self.expr(test)?, self.expr(a)?, self.expr(b)?)
            }
            E::As(operand, ty) => ExprKind::Assert(self.ty(ty)?, self.named(operand.bare(), name)?),
            E::Comma(parts) => {
                let join = |a, b| Expr::new(ExprKind::Sequence(None, a, b), span);
                let joined = self.all(parts)?.into_iter().reduce(join);
                joined.map_or(ExprKind::Literal(Literal::Undefined), |e| e.kind.into_inner())
            }
            E::Array(items) => {
                ExprKind::Array(self.require(Construct::Arrays, span).and_then(|()| self.all(items))?)
            }
            E::Spread(_) | E::Optional(_) | E::Default(..) => unreachable!("the reader refuses them"),
            E::Satisfies(..) => return self.refuse("`satisfies` checks", span, "annotate a variable"),
            E::Super => return self.refuse("uses of `super` other than calls", span, "write `this.f`"),
        })
    }

    fn variable(&mut self, name: Name, span: Span) -> Result<ExprKind> {
        Ok(match (self.scopes.find(name), library::constant("", name.as_str())) {
            (Some(var), _)
                if name == "arguments"
                    && self.scopes.find("this".into()).is_some_and(|this| this.0 > var.0) =>
            {
                return unmodelled("arguments", span);
            }
            (Some(var), _) => {
                self.scopes
                    .mentioned
                    .extend((self.scopes.bindings[var.0].role == Role::Function).then_some(var));
                ExprKind::Var(var)
            }
            (_, Some(n)) => ExprKind::Literal(Literal::Number(n)),
            _ if name == "undefined" => ExprKind::Literal(Literal::Undefined),
            // SJS rejects it as it does any name that nothing binds.
            _ if name == "this" && self.fragment.has(Construct::Prelude) => ExprKind::Unbound(name),
            _ if name == "this" => {
                return self.refuse("uses of `this` at the top level", span, "name an object");
            }
            _ if self.prelude(name).is_some() => {
                return self.refuse("library functions as values", span, "call it in a function");
            }
            _ if library::is_global(name.as_str()) => return unmodelled(name.as_str(), span),
            _ => {
                self.unbound.push(Ident::new(name, span));
                ExprKind::Unbound(name)
            }
        })
    }

    /// The global of the library that `e` names.
    fn global(&self, e: &ts::Expr) -> Option<&'static str> {
        let ts::ExprKind::Name(name) = *e.kind else { return None };
        Some(name.as_str())
            .filter(|text| self.scopes.find(name).is_none() && library::is_unmodelled("", text))
    }

    /// The constructor of the library that `e` names.
    fn native(&self, e: &ts::Expr) -> Option<&'static Builtin> {
        let name = self.global(e.bare())?;
        let needs = match name {
            "Array" if self.is_refined() => Construct::Arrays,
            "Array" => Construct::Prototypes,
            _ => Construct::Exceptions,
        };
        Builtin::constructor(name).filter(|_| self.fragment.has(needs))
    }

    fn prelude(&self, name: Name) -> Option<&'static Builtin> {
        let sjs = Builtin::prelude(name.as_str()).filter(|_| self.fragment.has(Construct::Prelude));
        let refscript = Builtin::refscript(name.as_str()).filter(|_| self.is_refined());
        sjs.or(refscript).filter(|_| self.scopes.find(name).is_none())
    }

    /// Refuses an operator that the fragment lacks.
    pub(super) fn operator(&self, op: Binary, span: Span) -> Result<()> {
        match op {
            Binary::In => self.require(Construct::In, span),
            Binary::Coalesce => self.require(Construct::Coalesce, span),
            Binary::Pow => self.require(Construct::Power, span),
            _ => Ok(()),
        }
    }

    /// What follows `new` or `instanceof`.
    fn constructed(&mut self, class: &ts::Expr) -> Result<Expr> {
        match *class.bare().kind {
            _ if self.fragment.has(Construct::Prototypes) => self.expr(class),
            _ if !self.fragment.has(Construct::Classes) => {
                self.refuse("classes and `new`", class.span, "write an object literal")
            }
            ts::ExprKind::Name(name) => {
                Ok(Expr::new(ExprKind::Var(self.class_named(Ident::new(name, class.span))?), class.span))
            }
            _ => self.refuse("computed constructors", class.span, "name a class"),
        }
    }

    fn call(&mut self, callee: &ts::Expr, args: &[ts::Expr]) -> Result<ExprKind> {
        let builtin = match &*callee.kind {
            ts::ExprKind::Super => return self.call_super(None, args, callee.span),
            ts::ExprKind::Member(object, name) if matches!(*object.kind, ts::ExprKind::Super) => {
                return self.call_super(Some(*name), args, callee.span);
            }
            ts::ExprKind::Member(object, name) => {
                self.global(object).and_then(|owner| Builtin::function(owner, name.name.as_str()))
            }
            &ts::ExprKind::Name(name) => self
                .global(callee)
                .and_then(|name| Builtin::function("", name))
                .or(self.native(callee))
                .or(self.prelude(name)),
            _ => None,
        };
        Ok(match builtin {
            Some(builtin) => ExprKind::Library(builtin, self.all(args)?),
            None => ExprKind::Call(self.expr(callee)?, self.all(args)?),
        })
    }

    fn call_super(&mut self, method: Option<Ident>, args: &[ts::Expr], span: Span) -> Result<ExprKind> {
        match (self.context.heritage, self.scopes.find(Name::new("this"))) {
            (Some(_), _) if method.is_none() && !self.context.in_constructor => {
                reject(span, "`super(..)` can be called only in a constructor")
            }
            (Some((class, parent)), Some(this)) => {
                Ok(ExprKind::Super { class, parent, this, method, args: self.all(args)? })
            }
            _ => reject(span, "`super` is outside the members of a subclass"),
        }
    }

    fn template(
        &mut self,
        head: &str,
        parts: &[(ts::Expr, std::sync::Arc<str>)],
        span: Span,
    ) -> Result<ExprKind> {
        self.require(Construct::Templates, span)?;
        let text = |text: &str| Expr::new(ExprKind::Literal(Literal::String(text.into())), span);
        let plus = |a, b| Expr::new(ExprKind::Binary(a, Binary::Add, b), span);
        let mut out = text(head);
        for (index, (part, after)) in parts.iter().enumerate() {
            let part = Expr::new(ExprKind::Unary(Unary::Text, self.expr(part)?), part.span);
            out = if index == 0 && head.is_empty() { part } else { plus(out, part) };
            out = if after.is_empty() { out } else { plus(out, text(after)) };
        }
        Ok(out.kind.into_inner())
    }

    fn object(&mut self, members: &[ts::Member]) -> Result<ExprKind> {
        let (mut properties, heritage) = (Vec::new(), self.context.heritage);
        for member in members {
            self.plain_member(member, true)?;
            match &member.kind {
                MemberKind::Property { variable: ts::Variable { name, init: Some(value), .. }, .. }
                    if name.name == PROTO =>
                {
                    match value.span == name.span {
                        true => return unmodelled(PROTO, name.span),
                        false => properties.push((*name, self.expr(value)?)),
                    }
                }
                MemberKind::Property { variable: ts::Variable { name, init: Some(value), .. }, .. } => {
                    properties.push((*name, self.named(value, name.name)?));
                }
                MemberKind::Method { name, function, .. } => {
                    self.context.heritage = None;
                    let method = self.function(function, Form::Method, name.name, None, member.span)?;
                    self.context.heritage = heritage;
                    properties.push((*name, Expr::new(ExprKind::Function(method), member.span)));
                }
                _ => return reject(member.span, "this property has no value"),
            }
        }
        distinct(properties.iter().map(|(name, _)| *name)).map(|()| ExprKind::Object(properties))
    }
}

fn unmodelled<T>(name: &str, span: Span) -> Result<T> {
    Err(Refusal::Unsupported(library::refusal(name, span)))
}
