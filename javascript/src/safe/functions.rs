//! Functions and object literals, with the inference that the core leaves to TypeScript.

use std::cell::Cell;
use std::rc::Rc;

use indexmap::IndexSet;
use kafka_core::Span;

use super::{Checker, type_of, typed, widened};
use crate::environment::Infer;
use crate::refusal::Result;
use crate::tree::{Block, Expr, ExprKind, Form, Function, Ident};
use crate::types::{Member, Shape, Signature, Ty};

/// How often the results of methods that call each other are inferred again, before the rest are left as `any`.
pub(super) const ROUNDS: usize = 8;

impl<'p> Checker<'p> {
    /// The types of the parameters, from their annotations or from `context`, and of the result if it is stated.
    fn stated(&self, function: &Function, context: Option<Ty>) -> (Vec<Ty>, Option<Ty>) {
        let context = context.and_then(|ty| self.relation.types.signature(ty));
        let expected = |index| context.as_ref().and_then(|signature| signature.params.get(index).copied());
        let params =
            function.params.iter().enumerate().map(|(i, (_, ty))| ty.or(expected(i)).unwrap_or(Ty::ANY));
        let nothing = (!function.returns_value).then_some(Ty::VOID);
        (params.collect(), function.result.or(context.as_ref().map(|signature| signature.result)).or(nothing))
    }

    fn enter(&mut self, function: &Function, this: Ty, params: &[Ty]) {
        function.this.iter().for_each(|&var| self.environment.bind(var, this));
        function.params.iter().zip(params).for_each(|(&(var, _), &ty)| self.environment.bind(var, ty));
    }

    /// The type of `function`, with `any` for a result that is not stated, and whether it is stated.
    pub(super) fn provisional(&mut self, function: &Function, context: Option<Ty>) -> (Ty, bool) {
        let (params, result) = self.stated(function, context);
        (self.relation.types.function(params, result.unwrap_or(Ty::ANY)), result.is_some())
    }

    /// The type of `function`. A result that is not stated is the join of what it returns.
    pub(super) fn function_type(
        &mut self,
        function: &'p Function,
        this: Ty,
        context: Option<Ty>,
    ) -> Result<Ty> {
        let (params, stated) = self.stated(function, context);
        let inferred = |checker: &mut Self| {
            let (mut values, mut types) = (Vec::new(), IndexSet::new());
            function.body.returns(&mut values);
            checker.enter(function, this, &params);
            for value in values.into_iter().flatten() {
                types.insert(type_of(&checker.expr(value, None)?));
            }
            let result = checker.join("T-M", &Vec::from_iter(types), None, function.span);
            result.map(|ty| if ty == Ty::NULL { Ty::ANY } else { ty })
        };
        let result = stated.map_or_else(|| self.peek(inferred), Ok);
        if stated.is_none() {
            self.environment.forget(function.locals.clone());
        }
        Ok(self.relation.types.function(params, result?))
    }

    /// The type of a method, unless inference makes no more of it than `provisional`.
    pub(super) fn refined(&mut self, method: &'p Function, this: Ty, provisional: Ty) -> Option<Ty> {
        self.function_type(method, this, None).ok().filter(|&ty| ty != provisional)
    }

    /// T-M: compiles `function` at the type `ty`.
    pub(super) fn function(&mut self, function: &'p Function, this: Ty, ty: Ty) -> Rc<Function> {
        let body = match self.relation.types.signature(ty).filter(|_| !self.environment.peeking) {
            Some(Signature { params, result }) => {
                self.enter(function, this, &params);
                self.block(&function.body, result)
            }
            None => Block { scope: function.body.scope, body: Vec::new() },
        };
        let (params, locals, ty) = (function.params.clone(), function.locals.clone(), Cell::new(Some(ty)));
        Rc::new(Function { body, params, locals, ty, ..*function })
    }

    /// T-REC and T-F. In its methods, `this` has the type of the whole object.
    pub(super) fn object(
        &mut self,
        properties: &'p [(Ident, Expr)],
        context: Option<Ty>,
        span: Span,
    ) -> Result<Expr> {
        let expected = context.and_then(|ty| self.relation.types.shape(ty)).unwrap_or_default();
        let (find, mut shape) = (expected.index(), Shape::default());
        let (mut parts, mut unstated) = (Vec::new(), Vec::new());
        for (index, (name, value)) in properties.iter().enumerate() {
            let wanted = find(name.name).map(|member| member.ty);
            let (ty, part) = match &*value.kind {
                ExprKind::Function(method) if method.form == Form::Method => {
                    let (ty, stated) = self.provisional(method, wanted);
                    unstated.extend((!stated).then_some((index, &**method)));
                    (ty, Err(&**method))
                }
                _ => self.field_definition(value, wanted).map(|(value, ty)| (ty, Ok(value)))?,
            };
            shape.members.push(Member { name: name.name, ty, method: part.is_err() });
            parts.push(part);
        }
        for _ in 0..ROUNDS {
            let (this, before) = (self.relation.types.object(shape.clone()), unstated.len());
            unstated.retain(|&(index, method)| {
                let member = &mut shape.members[index];
                self.refined(method, this, member.ty).map(|ty| member.ty = ty).is_none()
            });
            if unstated.len() == before {
                break;
            }
        }
        let this = self.relation.types.object(shape.clone());
        let compiled =
            properties.iter().zip(parts).zip(shape.members).map(|(((name, value), part), member)| {
                let method = |method| {
                    typed(ExprKind::Function(self.function(method, this, member.ty)), member.ty, value.span)
                };
                (*name, part.unwrap_or_else(method))
            });
        Ok(typed(ExprKind::Object(compiled.collect()), this, span))
    }

    /// T-F: a field has the type that is `wanted` of it, if its value can be given that.
    fn field_definition(&mut self, value: &'p Expr, wanted: Option<Ty>) -> Result<(Expr, Ty)> {
        let value = self.expr(value, wanted)?;
        let own = type_of(&value);
        let ty = wanted
            .filter(|&ty| self.is(own, Ty::ANY) || self.relation.holds(own, ty))
            .unwrap_or(widened(own));
        Ok((self.coerce("T-F", value, ty)?, ty))
    }
}
