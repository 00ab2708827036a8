//! Expression typing, `Γ ⊢ e : T`, and with a context `Γ ⊢ e ↓ S : T`.

use indexmap::IndexSet;
use kafka_core::{Diagnostic, Span};

use super::holes::Hole;
use super::statements::Returns;
use super::{Fts, Rules};
use crate::checkers::Checker;
use crate::syntax::library::{self, Lookup};
use crate::syntax::refusal::{Refusal, Result, arity, refuted, reject};
use crate::syntax::tree::{Expr, ExprKind, Function, Ident};
use crate::syntax::types::{Member, Shape, Signature, Ty};

impl<'p> Fts<'p> {
    /// `Γ ⊢ e ↓ T : S` and `S ≦ T`, as premises of `rule`. The result is `S`.
    pub(super) fn against(&mut self, rule: &str, e: &'p Expr, t: Ty) -> Result<Ty> {
        let s = self.expr(e, Some(t))?;
        self.assignable(rule, s, t, e.span).map(|()| s)
    }

    pub(super) fn expression(&mut self, e: &'p Expr, context: Option<Ty>) -> Result<Ty> {
        match &*e.kind {
            ExprKind::Object(properties) => self.object(properties, context),
            ExprKind::Array(items) => self.array(items, context, e.span),
            ExprKind::Function(function) => {
                function.own.map(|own| self.type_of(own)).transpose()?;
                self.function(function, context)
            }

            ExprKind::Member(object, name) => {
                let s = self.expr(object, None)?;
                self.property(s, *name, e.span)
            }
            ExprKind::Index(object, key) => self.computed(object, key, e.span),
            ExprKind::Call(callee, args) => self.call(callee, args, e.span),
            ExprKind::Library(builtin, args) => self.arguments(
                &Signature { params: builtin.params_for(args.len()), result: builtin.result },
                args,
                e.span,
            ),
            ExprKind::Assign(place, value) => {
                let s = self.expr(place, None)?;
                self.against("I-Assign", value, s)
            }
            ExprKind::Assert(t, operand) => self.assert(*t, operand, e.span),

            ExprKind::Binary(left, op, right) => self.binary(left, *op, right, e.span),
            ExprKind::Conditional(test, then, otherwise) => {
                self.test(test)?;
                let branches = [self.expr(then, context)?, self.expr(otherwise, context)?];
                self.best_common(&branches, context, e.span)
                    .ok_or_else(|| self.uncommon("I-Cond", &branches, e.span))
            }
            _ => self.usual(e, None),
        }
    }

    /// I-ObLit, and C-ObLit with C-PA1 and C-PA2.
    fn object(&mut self, properties: &'p [(Ident, Expr)], context: Option<Ty>) -> Result<Ty> {
        let expected = context.and_then(|ty| self.relation.types.shape(ty)).unwrap_or_default();
        let (find, mut shape) = (expected.index(), Shape::default());
        for (Ident { name, .. }, value) in properties {
            let ty = self.expr(value, find(*name).map(|member| member.ty))?;
            shape.members.push(Member { name: *name, ty, method: false });
        }
        Ok(self.relation.types.object(shape))
    }

    /// I-Array and C-Array, which are ours. A literal has the elements that its context wants, if its own fit those.
    fn array(&mut self, items: &'p [Expr], context: Option<Ty>, span: Span) -> Result<Ty> {
        let wanted = context.and_then(|ty| self.relation.types.element(ty));
        let element = match wanted {
            Some(t) => {
                items.iter().try_for_each(|item| self.against("C-Array", item, t).map(drop)).map(|()| t)?
            }
            None => {
                let types =
                    items.iter().map(|item| self.expr(item, None)).collect::<Result<IndexSet<_>>>()?;
                let best = self.best_common(
                    &Vec::from_iter(types),
                    Some(if items.is_empty() { Ty::ANY } else { Ty::EMPTY }),
                    span,
                );
                self.relation.types.widen(best.unwrap_or(Ty::ANY))
            }
        };
        Ok(self.relation.types.array(element))
    }

    /// I-Func1 and I-Func2, and C-Func for a function that has no annotation at all.
    pub(super) fn function(&mut self, function: &'p Function, context: Option<Ty>) -> Result<Ty> {
        let bare = function.params.iter().all(|(_, ty)| ty.is_none()) && function.result.is_none();
        let context = context.and_then(|ty| self.relation.types.signature(ty));
        let context =
            context.filter(|c| bare && function.own.is_none() && c.params.len() == function.params.len());
        let (params, expected) = match context {
            Some(Signature { params, result }) => (params, Some(result)),
            None => (function.params.iter().map(|(_, ty)| ty.unwrap_or(Ty::ANY)).collect(), function.result),
        };
        function.this.iter().for_each(|&this| self.state.environment.bind(this, Ty::ANY));
        function.params.iter().zip(&params).for_each(|(&(var, _), &ty)| self.state.environment.bind(var, ty));
        let mut returns = Returns { expected, ..Returns::default() };
        if !self.state.environment.peeking {
            self.block(&function.body, &mut returns);
        } else if function.result.is_none() && function.returns_value {
            let mut values = Vec::new();
            function.body.returns(&mut values);
            values.into_iter().try_for_each(|value| self.returned(value, &mut returns))?;
        }
        let result = function.result.map_or_else(|| self.result(returns, function.span), Ok)?;
        let ty = self.relation.types.function(params, result);
        self.state.typing.set_function(function, ty);
        Ok(ty)
    }

    /// `return(R̄)`.
    fn result(&mut self, returns: Returns, span: Span) -> Result<Ty> {
        let types: Vec<Ty> = returns.types.into_iter().collect();
        match returns.failure {
            Some(refusal) => Err(refusal),
            None if types.is_empty() => Ok(Ty::VOID),
            None => match self.best_common(&types, None, span) {
                Some(best) => Ok(self.relation.types.widen(best)),
                None => Err(self.uncommon(
                    if returns.expected.is_some() { "C-Func" } else { "I-Func2" },
                    &types,
                    span,
                )),
            },
        }
    }

    fn uncommon(&self, rule: &str, types: &[Ty], span: Span) -> Refusal {
        let shown: Vec<String> = types.iter().take(5).map(|&ty| format!("`{}`", self.show(ty))).collect();
        let message = format!("[{rule}] {} have no best common type", kafka_core::text::list(&shown, "and"));
        let error = Diagnostic::new(span, message)
            .note("it is the one among them to which the others are assignable");
        error.help("annotate the result with a type that covers them").into()
    }

    /// I-Prop.
    fn property(&mut self, s: Ty, Ident { name, .. }: Ident, span: Span) -> Result<Ty> {
        match library::lookup(&self.relation.types, s, name.as_str()) {
            Lookup::Own(member) => Ok(member.ty),
            Lookup::Library(builtin) => Ok(builtin.member(&mut self.relation.types, s, false).ty),
            Lookup::Unmodelled => Err(Refusal::Unsupported(library::refusal(name.as_str(), span))),
            Lookup::Absent if self.relation.types.is(s, Ty::ANY) => {
                self.unchecked("I-Prop", span, &format!("is assumed to have a property `{name}`"))
            }
            Lookup::Absent => {
                let error = kafka_core::Diagnostic::new(
                    span,
                    format!("[I-Prop] `{}` has no property `{name}`", self.show(s)),
                );
                Err(self.relation.types.suggesting(error, s, name).into())
            }
        }
    }

    /// I-CompProp.
    fn computed(&mut self, object: &'p Expr, key: &'p Expr, span: Span) -> Result<Ty> {
        let (s, t) = (self.expr(object, None)?, self.expr(key, None)?);
        if self.relation.types.is(s, Ty::ANY) {
            self.unchecked("I-CompProp", span, "is indexed")?;
        } else {
            self.assignable("I-CompProp", s, Ty::EMPTY, object.span)?;
        }
        match self.relation.types.unfold(t) {
            Ty::NUMBER if let Some(element) = self.relation.types.element(s) => Ok(element),
            Ty::NUMBER if self.relation.types.is(s, Ty::ANY) => Ok(Ty::ANY),
            Ty::STRING => Ok(Ty::ANY),
            Ty::ANY => self.unchecked("I-CompProp", key.span, "is used as a key"),
            _ => reject(
                key.span,
                format!(
                    "[I-CompProp] a key must be a `string`, or a `number` for an array, not `{}`",
                    self.show(t)
                ),
            ),
        }
    }

    /// I-Call.
    fn call(&mut self, callee: &'p Expr, args: &'p [Expr], span: Span) -> Result<Ty> {
        let ty = self.expr(callee, None)?;
        let Some(mut signature) = self.relation.types.signature(ty) else {
            if !self.relation.types.is(ty, Ty::ANY) {
                return reject(callee.span, format!("[I-Call] `{}` has no call signature", self.show(ty)));
            }
            args.iter().try_for_each(|arg| self.expr(arg, None).map(drop))?;
            return self.unchecked("I-Call", span, "is called");
        };
        if let ExprKind::Member(object, name) = &*callee.kind
            && let Some(receiver) = self.state.typing.of(object)
            && let Lookup::Library(builtin) =
                library::lookup(&self.relation.types, receiver, name.name.as_str())
        {
            signature = builtin.signature(&mut self.relation.types, receiver, args.len());
        }
        self.arguments(&signature, args, span)
    }

    fn arguments(&mut self, signature: &Signature, args: &'p [Expr], span: Span) -> Result<Ty> {
        arity("I-Call", signature.params.len(), args.len(), span)?;
        args.iter()
            .zip(&signature.params)
            .try_for_each(|(arg, &s)| self.against("I-Call", arg, s).map(drop))?;
        Ok(signature.result)
    }

    /// I-Assert, and the downcast of section 6.1.
    fn assert(&mut self, t: Ty, operand: &'p Expr, span: Span) -> Result<Ty> {
        let s = self.expr(operand, None)?;
        let down = |this: &mut Self, rules| this.rules.downcasts && this.relies(rules, t, s, span);
        if self.relation.holds(Rules::SAFE, s, t) {
            return Ok(t);
        }
        if !down(self, Rules::SAFE) {
            if self.relies(self.rules, s, t, span) {
                return Ok(t);
            }
            if !down(self, self.rules) {
                return Err(self.no_assertion(s, t, span).into());
            }
        }
        self.hole(Hole::Downcast, span, format!("`{}` is asserted to be `{}`", self.show(s), self.show(t)));
        Ok(t)
    }

    fn no_assertion(&mut self, s: Ty, t: Ty, span: Span) -> Diagnostic {
        let nor = if self.rules.downcasts { ", nor the other way round" } else { "" };
        let claim = format!("[I-Assert] `{}` is not assignable to `{}`{nor}", self.show(s), self.show(t));
        let error = refuted(span, claim, self.relation.derivation(self.rules, s, t));
        match self.relation.holds(Rules::PRODUCTION, t, s) {
            true => error.help("prod-fts accepts this, as a downcast"),
            false => error,
        }
    }
}
