//! Typing and compiling expressions, `Γ ⊢ e : τ ↪ e′`.

use indexmap::IndexSet;
use kafka_core::Span;

use super::{Safe, widened};
use crate::checkers::Checker;
use crate::syntax::refusal::{Result, arity};
use crate::syntax::tree::{Expr, ExprKind, Role, Runtime};
use crate::syntax::types::Ty;

impl<'p> Safe<'p> {
    /// `e` at the type `to`, as a premise of `rule`.
    pub(super) fn against(&mut self, rule: &str, e: &'p Expr, to: Ty) -> Result<()> {
        let from = self.expr(e, Some(to))?;
        self.coerce(rule, e, from, to)
    }

    pub(super) fn arguments(
        &mut self,
        rule: &str,
        params: &[Ty],
        args: &'p [Expr],
        span: Span,
    ) -> Result<()> {
        if self.state.environment.peeking {
            return Ok(());
        }
        arity(rule, params.len(), args.len(), span)?;
        args.iter().zip(params).try_for_each(|(arg, &ty)| self.against(rule, arg, ty))
    }

    /// `context` stands in for TypeScript's inference, which gives SafeTS the types of fields and parameters.
    pub(super) fn expression(&mut self, e: &'p Expr, context: Option<Ty>) -> Result<Ty> {
        let span = e.span;
        match &*e.kind {
            ExprKind::Var(var) if self.state.program.binding(*var).role == Role::Class => Ok(Ty::OPAQUE),
            ExprKind::Object(properties) => self.object(properties, context),
            ExprKind::Function(function) => {
                let ty = match function.own {
                    Some(own) => self.type_of(own)?,
                    None => self.function_type(function, Ty::OPAQUE, context)?,
                };
                self.function(function, Ty::OPAQUE, ty);
                Ok(ty)
            }
            ExprKind::Member(..) | ExprKind::Index(..) => self.read(e),
            ExprKind::Assign(place, value) => self.assign(e, place, value),
            ExprKind::Call(callee, args) => self.call(e, callee, args),
            // The library is trusted with a value of any type, and tags none.
            ExprKind::Library(builtin, args) if builtin.params == [Ty::ANY] => {
                arity("T-SMCALL", builtin.params_for(args.len()).len(), args.len(), span)?;
                args.iter().try_for_each(|arg| self.expr(arg, None).map(drop)).map(|()| builtin.result)
            }
            ExprKind::Library(builtin, args) => self
                .arguments("T-SMCALL", &builtin.params_for(args.len()), args, span)
                .map(|()| builtin.result),
            ExprKind::New(class, args) if let ExprKind::Var(class) = *class.kind => {
                let params = self.constructors.get(&class).cloned().unwrap_or_default();
                self.arguments("T-NEW", &params, args, span).map(|()| self.instance(class))
            }
            ExprKind::Array(items) => self.array(items, context, span),
            ExprKind::Super { parent, method, args, .. } => {
                let (params, result) = self.inherited(*parent, *method, span)?;
                self.arguments("T-SMCALL", &params, args, span).map(|()| result)
            }
            ExprKind::Assert(to, operand) => self.cast(e, *to, operand).map(|()| *to),
            ExprKind::Binary(left, op, right) => self.binary(left, *op, right, context, span),
            ExprKind::Conditional(test, then, otherwise) => {
                self.test(test)?;
                let branches =
                    [(then, self.expr(then, context)?), (otherwise, self.expr(otherwise, context)?)];
                self.either("T-IF", branches, context, span)
            }
            _ => self.usual(e, context),
        }
    }

    /// T-ARRAY, which is ours. The elements have the type that is wanted of them, or else one above them all.
    fn array(&mut self, items: &'p [Expr], context: Option<Ty>, span: Span) -> Result<Ty> {
        let wanted = context.and_then(|ty| self.relation.types.element(ty));
        let types = items.iter().map(|item| self.expr(item, wanted)).collect::<Result<Vec<_>>>()?;
        let distinct = Vec::from_iter(types.iter().copied().collect::<IndexSet<_>>());
        let element =
            wanted.map_or_else(|| self.join("T-ARRAY", &distinct, Some(Ty::ANY), span).map(widened), Ok)?;
        items.iter().zip(types).try_for_each(|(item, from)| self.coerce("T-ARRAY", item, from, element))?;
        Ok(self.relation.types.array(element))
    }

    /// A type above those of two expressions, either of which may give the value.
    pub(super) fn either(
        &mut self,
        rule: &str,
        both: [(&Expr, Ty); 2],
        context: Option<Ty>,
        span: Span,
    ) -> Result<Ty> {
        let to = self.join(rule, &both.map(|(_, ty)| ty), context, span)?;
        both.into_iter().try_for_each(|(e, from)| self.coerce(rule, e, from, to)).map(|()| to)
    }

    /// T-TAG. An upcast cannot fail, so it only tags.
    fn cast(&mut self, e: &Expr, to: Ty, operand: &'p Expr) -> Result<()> {
        let from = self.expr(operand, Some(to))?;
        if self.relation.holds(from, to) {
            return self.coerce("T-TAG", operand, from, to);
        }
        self.dynamic("T-TAG", operand, from).map(|_| self.compile(e, Runtime::CheckAndTag { from, to }))
    }
}
