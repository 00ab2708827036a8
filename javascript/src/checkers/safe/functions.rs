//! Functions and object literals, with the inference that the core leaves to TypeScript.

use indexmap::IndexSet;

use super::{Safe, widened};
use crate::checkers::Checker;
use crate::syntax::refusal::Result;
use crate::syntax::tree::{Expr, ExprKind, Form, Function, Ident};
use crate::syntax::types::{Member, Shape, Signature, Ty};

/// How often the results of methods that call each other are inferred again, before the rest are left as `any`.
pub(super) const ROUNDS: usize = 8;

impl<'p> Safe<'p> {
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
        function.this.iter().for_each(|&var| self.state.environment.bind(var, this));
        function.params.iter().zip(params).for_each(|(&(var, _), &ty)| self.state.environment.bind(var, ty));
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
                types.insert(checker.expr(value, None)?);
            }
            let result = checker.join("T-M", &Vec::from_iter(types), None, function.span);
            result.map(|ty| if ty == Ty::NULL { Ty::ANY } else { ty })
        };
        let result = stated.map_or_else(|| self.peek(inferred), Ok);
        if stated.is_none() {
            self.state.environment.forget(function.locals.clone());
        }
        Ok(self.relation.types.function(params, result?))
    }

    /// The type of a method, unless inference makes no more of it than `provisional`.
    pub(super) fn refined(&mut self, method: &'p Function, this: Ty, provisional: Ty) -> Option<Ty> {
        self.function_type(method, this, None).ok().filter(|&ty| ty != provisional)
    }

    /// T-M: compiles `function` at the type `ty`.
    pub(super) fn function(&mut self, function: &'p Function, this: Ty, ty: Ty) {
        self.state.typing.set_function(function, ty);
        if let Some(Signature { params, mut result }) = self.relation.types.signature(ty)
            && !self.state.environment.peeking
        {
            self.enter(function, this, &params);
            self.block(&function.body, &mut result);
        }
    }

    /// T-REC and T-F. In its methods, `this` has the type of the whole object.
    pub(super) fn object(&mut self, properties: &'p [(Ident, Expr)], context: Option<Ty>) -> Result<Ty> {
        let expected = context.and_then(|ty| self.relation.types.shape(ty)).unwrap_or_default();
        let (find, mut shape) = (expected.index(), Shape::default());
        let (mut methods, mut unstated) = (Vec::new(), Vec::new());
        for (index, (name, value)) in properties.iter().enumerate() {
            let wanted = find(name.name).map(|member| member.ty);
            let (ty, method) = match &*value.kind {
                ExprKind::Function(method) if method.form == Form::Method => {
                    let (ty, stated) = self.provisional(method, wanted);
                    unstated.extend((!stated).then_some((index, &**method)));
                    methods.push((index, value, &**method));
                    (ty, true)
                }
                _ => (self.field_definition(value, wanted)?, false),
            };
            shape.members.push(Member { name: name.name, ty, method });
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
        for (index, value, method) in methods {
            self.state.typing.set(value, shape.members[index].ty);
            self.function(method, this, shape.members[index].ty);
        }
        Ok(this)
    }

    /// T-F: a field has the type that is `wanted` of it, if its value can be given that.
    fn field_definition(&mut self, value: &'p Expr, wanted: Option<Ty>) -> Result<Ty> {
        let own = self.expr(value, wanted)?;
        let ty = wanted
            .filter(|&ty| self.relation.types.is(own, Ty::ANY) || self.relation.holds(own, ty))
            .unwrap_or(widened(own));
        self.coerce("T-F", value, own, ty).map(|()| ty)
    }
}
