//! Typing and compiling expressions, `Γ ⊢ e : τ ↪ e′`.

use kafka_core::{Span, grow};

use super::{Checker, type_of, typed};
use crate::environment::Infer;
use crate::refusal::{Result, arity, reject};
use crate::tree::{Expr, ExprKind, Literal, Role, Runtime};
use crate::types::Ty;

impl<'p> Checker<'p> {
    /// `context` stands in for TypeScript's inference, which gives SafeTS the types of fields and parameters.
    pub(super) fn expr(&mut self, e: &'p Expr, context: Option<Ty>) -> Result<Expr> {
        grow(|| self.rule(e, context))
    }

    /// `e` at the type `to`, as a premise of `rule`.
    pub(super) fn against(&mut self, rule: &str, e: &'p Expr, to: Ty) -> Result<Expr> {
        let e = self.expr(e, Some(to))?;
        self.coerce(rule, e, to)
    }

    pub(super) fn arguments(
        &mut self,
        rule: &str,
        params: &[Ty],
        args: &'p [Expr],
        span: Span,
    ) -> Result<Vec<Expr>> {
        if self.environment.peeking {
            return Ok(Vec::new());
        }
        arity(rule, params.len(), args.len(), span)?;
        args.iter().zip(params).map(|(arg, &ty)| self.against(rule, arg, ty)).collect()
    }

    fn rule(&mut self, e: &'p Expr, context: Option<Ty>) -> Result<Expr> {
        let span = e.span;
        let (kind, ty) = match &*e.kind {
            ExprKind::Literal(literal) => {
                let ty = match literal {
                    Literal::Undefined => Ty::VOID,
                    Literal::Null => Ty::NULL,
                    Literal::Bool(_) => Ty::BOOLEAN,
                    Literal::Number(_) => Ty::NUMBER,
                    Literal::String(_) => Ty::STRING,
                };
                (ExprKind::Literal(literal.clone()), ty)
            }
            ExprKind::Var(var) if self.program.binding(*var).role == Role::Class => {
                (ExprKind::Var(*var), Ty::OPAQUE)
            }
            ExprKind::Var(var) => (ExprKind::Var(*var), self.type_of(*var)?),
            ExprKind::Unbound(name) => return reject(span, format!("[T-ENV] `{name}` is not declared")),
            ExprKind::Object(properties) => return self.object(properties, context, span),
            ExprKind::Function(function) => {
                let ty = match function.own {
                    Some(own) => self.type_of(own)?,
                    None => self.function_type(function, Ty::OPAQUE, context)?,
                };
                (ExprKind::Function(self.function(function, Ty::OPAQUE, ty)), ty)
            }
            ExprKind::Bracketed(inner) => return self.expr(inner, context),
            ExprKind::Member(..) | ExprKind::Index(..) => return self.read(e),
            ExprKind::Assign(place, value) => return self.assign(place, value, span),
            ExprKind::Call(callee, args) => return self.call(callee, args, span),
            // The library is trusted with a value of any type, and tags none.
            ExprKind::Library(builtin, args) if builtin.params == [Ty::ANY] => {
                arity("T-SMCALL", builtin.params_for(args.len()).len(), args.len(), span)?;
                let args = args.iter().map(|arg| self.expr(arg, None)).collect::<Result<_>>()?;
                (ExprKind::Library(builtin, args), builtin.result)
            }
            ExprKind::Library(builtin, args) => {
                let args = self.arguments("T-SMCALL", &builtin.params_for(args.len()), args, span)?;
                (ExprKind::Library(builtin, args), builtin.result)
            }
            ExprKind::New(class, args) => {
                let params = self.constructors.get(class).cloned().unwrap_or_default();
                (ExprKind::New(*class, self.arguments("T-NEW", &params, args, span)?), self.instance(*class))
            }
            &ExprKind::Super { class, parent, this, method, ref args } => {
                let (params, result) = self.inherited(parent, method, span)?;
                let args = self.arguments("T-SMCALL", &params, args, span)?;
                (ExprKind::Super { class, parent, this, method, args }, result)
            }
            ExprKind::Assert(to, operand) => return self.cast(*to, operand, span),
            ExprKind::Unary(op, operand) => return self.unary(*op, operand, span),
            ExprKind::Binary(left, op, right) => return self.binary(left, *op, right, context, span),
            ExprKind::Conditional(test, then, otherwise) => {
                let test = self.test(test)?;
                let (then, otherwise) = (self.expr(then, context)?, self.expr(otherwise, context)?);
                let ([then, otherwise], ty) = self.either("T-IF", [then, otherwise], context, span)?;
                (ExprKind::Conditional(test, then, otherwise), ty)
            }
            ExprKind::Sequence(var, first, second) => {
                let first = self.expr(first, None)?;
                var.iter().for_each(|&var| self.environment.bind(var, type_of(&first)));
                let second = self.expr(second, context)?;
                let ty = type_of(&second);
                (ExprKind::Sequence(*var, first, second), ty)
            }
            ExprKind::Runtime(..) => unreachable!("a source program has no calls of RT"),
        };
        Ok(typed(kind, ty, span))
    }

    /// Two expressions, either of which may give the value, at a type above both.
    pub(super) fn either(
        &mut self,
        rule: &str,
        [a, b]: [Expr; 2],
        context: Option<Ty>,
        span: Span,
    ) -> Result<([Expr; 2], Ty)> {
        let ty = self.join(rule, &[type_of(&a), type_of(&b)], context, span)?;
        Ok(([self.coerce(rule, a, ty)?, self.coerce(rule, b, ty)?], ty))
    }

    /// T-TAG. An upcast cannot fail, so it only tags.
    fn cast(&mut self, to: Ty, operand: &'p Expr, span: Span) -> Result<Expr> {
        let operand = self.expr(operand, Some(to))?;
        let from = type_of(&operand);
        let kind = match self.relation.holds(from, to) {
            true => ExprKind::Assert(to, self.coerce("T-TAG", operand, to)?),
            false => {
                ExprKind::Runtime(Runtime::CheckAndTag { from, to }, vec![self.dynamic("T-TAG", operand)?])
            }
        };
        Ok(typed(kind, to, span))
    }
}
