//! Parameters and bodies, of functions and methods alike.

use kafka_core::{Base, Diagnostic, Span};
use kafka_sources::front::build::{after, declare, nullable, quote, var};
use kafka_sources::syntax::{Expr, ExprKind, Function, Ident, Mark, Param, Type, TypeKind};

use super::scope::Kind;
use super::{Around, Respeller, Result, This, sequence};
use crate::refusals as no;
use crate::tree::{self, Body};

impl Respeller {
    /// The parameters, which may be parameter `properties` only in a constructor.
    pub(super) fn params(&mut self, params: &[tree::Param], properties: bool) -> Result<Vec<Param>> {
        let mut all = Vec::new();
        for tree::Param { modifiers, variable, optional, is_rest, pattern } in params {
            self.check_name(variable.name);
            if let Some(modifier) = modifiers.first().filter(|_| !properties) {
                let message = format!("only a constructor's parameter can be `{}`", modifier.name);
                return Err(Diagnostic::new(modifier.span, message));
            }
            if *is_rest && self.rests.values().all(|it| it.1 != variable.name.span) {
                return Err(no::REST_VALUES.at(variable.name.span));
            }
            let (span, mut param) =
                (variable.name.span, Param::new(variable.name, self.annotation(variable.ty.as_ref())?));
            self.marks.put(
                if variable.ty.is_none()
                    && variable.init.is_none()
                    && pattern.as_ref().is_none_or(binds_bare_name)
                {
                    span
                } else {
                    Span::NONE
                },
                Mark::Implicit,
            );
            param.default = variable
                .init
                .as_ref()
                .map(|e| self.inside(&all, self.around.this, |r| r.expr(e)))
                .transpose()?;
            self.forbid(
                *optional && variable.init.is_some(),
                span,
                "a parameter with a default needs no `?`",
            );
            self.forbid(
                pattern.is_some() && !modifiers.is_empty(),
                span,
                "a pattern cannot be a parameter property",
            );
            if *optional {
                (param.ty, param.default) = (param.ty.map(nullable), Some(Expr::void(span)));
            }
            all.push(param);
        }
        Ok(all)
    }

    /// A function that is written with the word `function`, and so has no `this` that we can model.
    pub(super) fn plain_function(&mut self, name: Ident, function: &tree::Function) -> Result<Function> {
        if function.body.is_none() {
            return Err(no::OVERLOADS.at(name.span));
        }
        self.function(name, function, This::Dynamic)
    }

    /// A function expression. Its name, if it has one, is bound in its body.
    pub(super) fn function_value(
        &mut self,
        name: Option<Ident>,
        f: &tree::Function,
        span: Span,
    ) -> Result<ExprKind> {
        let Some(name) = name else {
            return Ok(ExprKind::Function(self.plain_function(Ident::new("", span), f)?));
        };
        self.scoped(|r| {
            r.scopes.assume(name.name, Kind::Constant);
            let value = ExprKind::Function(r.plain_function(name, f)?);
            if !r.scopes.get(name.name).is_some_and(|binding| binding.used) {
                return Ok(value);
            }
            let declare = ExprKind::Declare(Param::new(name, None), Some(Expr::new(value, span)));
            Ok(ExprKind::Block(vec![Expr::new(declare, span), ExprKind::Var(name.name).at(span)]))
        })
    }

    pub(super) fn function(
        &mut self,
        name: Ident,
        function: &tree::Function,
        this: This,
    ) -> Result<Function> {
        let generics = self.generics(&function.generics)?;
        let params = self.within(Around { this, ..self.around }, |r| r.params(&function.params, false))?;
        let result = self.annotation(function.result.as_ref())?;
        let body = self.inside(&params, this, |r| match &function.body {
            None => Ok(None),
            Some(Body::Expr(e)) => r.expr(e).map(Some),
            Some(Body::Block(statements, span)) => Ok(Some(value_of(r.body(statements)?, *span))),
        })?;
        let mut respelled = Function::new(name, params, result, body);
        stand_in_for_undefined(&mut respelled, function);
        respelled.generics = generics;
        if let Some(tree::TypeKind::Predicate(x, ty)) = function.result.as_ref().map(|ty| &*ty.kind) {
            let is_first = respelled.params.first().is_some_and(|first| first.name.name == *x);
            respelled.guard =
                Some(if is_first { self.ty(ty)? } else { return Err(no::LATER_PREDICATES.at(ty.span)) });
        }
        self.check_result(&respelled, this);
        Ok(respelled)
    }

    /// Runs `f` inside a function with these parameters.
    pub(super) fn inside<T>(
        &mut self,
        params: &[Param],
        this: This,
        f: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.scopes.bindings.depth += 1;
        let result = self.scoped(|r| {
            params.iter().for_each(|param| r.scopes.assume(param.name.name, Kind::Variable));
            r.within(Around { this, ..Around::default() }, f)
        });
        self.scopes.bindings.depth -= 1;
        result
    }

    /// The statements of a function, in the scope of its parameters.
    pub(super) fn body<'a>(
        &mut self,
        statements: impl IntoIterator<Item = &'a tree::Stmt>,
    ) -> Result<Vec<Expr>> {
        let statements: Vec<_> = statements.into_iter().collect();
        let vars = self.announce_vars(&statements)?;
        let parts = self.statements(&statements)?;
        Ok([self.hoisted(vars)?, parts].into_iter().flatten().collect())
    }
}

/// A default stands in for `undefined` as for a missing argument: `x: T = e` is `x?: T`, and then a variable.
fn stand_in_for_undefined(function: &mut Function, written: &tree::Function) {
    let Some(body) = function.body.take() else { return };
    let is_void = |t: &Type| *t.kind == TypeKind::Base(Base::Void);
    let mut first = Vec::new();
    for (x, _) in function.params.iter_mut().zip(&written.params).filter(|it| it.1.variable.init.is_some()) {
        let (name, given) = (x.name, Ident::new(format!("{} as given", x.name.name), x.name.span));
        let holes = [var(given)].into_iter().chain(x.default.replace(Expr::void(name.span)));
        let ty =
            x.ty.clone().filter(|t| !matches!(&*t.kind, TypeKind::Union(all) if all.iter().any(is_void)));
        first.push(declare(
            name,
            ty,
            quote("if (_0 == void) { _1 } else { _0 }", holes.collect::<Vec<_>>(), name.span),
        ));
        (x.name, x.ty) = (given, x.ty.take().map(nullable));
    }
    let span = body.span;
    function.body = Some(if first.is_empty() { body } else { after(first, body, span) });
}

/// Whether a pattern has a part without a default, which would give it a type.
fn binds_bare_name(pattern: &tree::Expr) -> bool {
    match &*pattern.kind {
        tree::ExprKind::Array(parts) => parts.iter().any(binds_bare_name),
        tree::ExprKind::Object(members) => members.iter().any(|member| match &member.kind {
            tree::MemberKind::Property { variable, .. } => variable.init.as_ref().is_none_or(binds_bare_name),
            _ => true,
        }),
        kind => !matches!(kind, tree::ExprKind::Assign(..)),
    }
}

/// The value of a function's statements. A final `return e` is just `e`, as in the paper.
fn value_of(mut parts: Vec<Expr>, span: Span) -> Expr {
    match parts.pop_if(|last| matches!(*last.kind, ExprKind::Return(_))).map(|last| last.kind.into_inner()) {
        Some(ExprKind::Return(value)) => {
            parts.push(value);
            sequence(parts, span)
        }
        _ => Expr::statements(parts, span, span.range().map_or(span, |all| Span::new(all.end - 1, all.end))),
    }
}
