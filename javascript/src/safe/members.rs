//! Reads, writes and calls, each with a static rule and a dynamic one. `e.f` on `any` is elaborated to `e["f"]`.

use kafka_core::{Diagnostic, Span};

use super::{Checker, type_of, typed};
use crate::library::{self, Lookup};
use crate::refusal::{Refusal, Result, reject};
use crate::tree::{Expr, ExprKind, Ident, Literal, Runtime, Var};
use crate::types::{Member, Ty};

/// A member or an index, with its parts compiled.
enum Access {
    Static(Expr, Ident, Member),
    /// The object and the key.
    Dynamic(Vec<Expr>),
}

impl<'p> Checker<'p> {
    /// `rules` are the static and the dynamic rule. A library method is typed for `count` arguments.
    fn access(&mut self, place: &'p Expr, rules: [&str; 2], count: usize) -> Result<Access> {
        match &*place.kind {
            ExprKind::Member(object, name) => {
                let object = self.expr(object, None)?;
                if self.is(type_of(&object), Ty::ANY) {
                    let key = ExprKind::Literal(Literal::String(name.name.as_str().into()));
                    return Ok(Access::Dynamic(vec![object, typed(key, Ty::STRING, name.span)]));
                }
                let member = self.member(rules[0], type_of(&object), *name, count, place.span)?;
                Ok(Access::Static(object, *name, member))
            }
            ExprKind::Index(object, key) => {
                let (object, key) = (self.expr(object, None)?, self.expr(key, None)?);
                Ok(Access::Dynamic(vec![self.dynamic(rules[1], object)?, self.dynamic(rules[1], key)?]))
            }
            _ => unreachable!("only a member or an index is accessed"),
        }
    }

    fn member(
        &mut self,
        rule: &str,
        ty: Ty,
        Ident { name, .. }: Ident,
        count: usize,
        span: Span,
    ) -> Result<Member> {
        match library::lookup(&self.relation.types, ty, name.as_str()) {
            Lookup::Own(member) => Ok(member),
            Lookup::Library(builtin) => {
                let ty = self.relation.types.function(builtin.params_for(count), builtin.result);
                Ok(Member { name, ty, method: true })
            }
            Lookup::Unmodelled => Err(Refusal::Unsupported(library::refusal(name.as_str(), span))),
            Lookup::Absent => {
                let error =
                    Diagnostic::new(span, format!("[{rule}] `{}` has no member `{name}`", self.show(ty)));
                Err(match ty {
                    Ty::OPAQUE => error
                        .note("`•{}` is the type of a class, and of `this` in a function that is no method"),
                    _ => error,
                }
                .into())
            }
        }
    }

    /// The premise of `rule` that `member` is a field.
    fn field(rule: &str, member: Member, span: Span) -> Result<Ty> {
        if !member.method {
            return Ok(member.ty);
        }
        let error = Diagnostic::new(
            span,
            format!("[{rule}] `{}` is a method, which can only be called", member.name),
        );
        Err(error
            .help(format!("declare a field that holds a function, as in `{}: () => ..`", member.name))
            .into())
    }

    /// T-FLDRD and T-DFLDRD.
    pub(super) fn read(&mut self, place: &'p Expr) -> Result<Expr> {
        Ok(match self.access(place, ["T-FLDRD", "T-DFLDRD"], 0)? {
            Access::Static(object, name, member) => {
                typed(ExprKind::Member(object, name), Self::field("T-FLDRD", member, place.span)?, place.span)
            }
            Access::Dynamic(operands) => {
                typed(ExprKind::Runtime(Runtime::Read(type_of(&operands[0])), operands), Ty::ANY, place.span)
            }
        })
    }

    /// T-VASSGN, T-SFASSGN and T-DFASSGN. As in TypeScript, the value keeps its own type.
    pub(super) fn assign(&mut self, place: &'p Expr, value: &'p Expr, span: Span) -> Result<Expr> {
        let (rule, place) = match &*place.kind {
            ExprKind::Member(..) | ExprKind::Index(..) => {
                match self.access(place, ["T-SFASSGN", "T-DFASSGN"], 0)? {
                    Access::Static(object, name, member) => {
                        let ty = Self::field("T-SFASSGN", member, place.span)?;
                        ("T-SFASSGN", typed(ExprKind::Member(object, name), ty, place.span))
                    }
                    Access::Dynamic(mut operands) => {
                        let value =
                            self.expr(value, None).and_then(|value| self.dynamic("T-DFASSGN", value))?;
                        let (object, ty) = (type_of(&operands[0]), type_of(&value));
                        operands.push(value);
                        return Ok(typed(
                            ExprKind::Runtime(Runtime::Write { object, value: ty }, operands),
                            ty,
                            span,
                        ));
                    }
                }
            }
            _ => ("T-VASSGN", self.expr(place, None)?),
        };
        let value = self.expr(value, Some(type_of(&place)))?;
        let ty = type_of(if self.is(type_of(&value), Ty::ANY) { &place } else { &value });
        let value = self.coerce(rule, value, type_of(&place))?;
        Ok(typed(ExprKind::Assign(place, value), ty, span))
    }

    /// T-SMCALL and T-DMCALL. A function is an object with one method, `call`.
    pub(super) fn call(&mut self, callee: &'p Expr, args: &'p [Expr], span: Span) -> Result<Expr> {
        let callee = match &*callee.kind {
            ExprKind::Member(..) | ExprKind::Index(..) => {
                match self.access(callee, ["T-SMCALL", "T-DMCALL"], args.len())? {
                    Access::Static(object, name, member) => {
                        typed(ExprKind::Member(object, name), member.ty, callee.span)
                    }
                    Access::Dynamic(operands) => {
                        let receiver = type_of(&operands[0]);
                        return self.dynamic_call(
                            operands,
                            args,
                            |types| Runtime::CallMethod(receiver, types),
                            span,
                        );
                    }
                }
            }
            _ => self.expr(callee, None)?,
        };
        match self.relation.types.signature(type_of(&callee)) {
            Some(signature) => {
                let args = self.arguments("T-SMCALL", &signature.params, args, span)?;
                Ok(typed(ExprKind::Call(callee, args), signature.result, span))
            }
            None if self.is(type_of(&callee), Ty::ANY) => {
                self.dynamic_call(vec![callee], args, Runtime::CallFunction, span)
            }
            None => {
                reject(callee.span, format!("[T-SMCALL] `{}` is not a function", self.show(type_of(&callee))))
            }
        }
    }

    fn dynamic_call(
        &mut self,
        mut operands: Vec<Expr>,
        args: &'p [Expr],
        function: impl FnOnce(Vec<Ty>) -> Runtime,
        span: Span,
    ) -> Result<Expr> {
        let mut types = Vec::new();
        for arg in if self.environment.peeking { &[] } else { args } {
            let arg = self.expr(arg, None).and_then(|arg| self.dynamic("T-DMCALL", arg))?;
            types.push(type_of(&arg));
            operands.push(arg);
        }
        Ok(typed(ExprKind::Runtime(function(types), operands), Ty::ANY, span))
    }

    /// The parameters and the result of a method of the class `parent`, or else of its constructor.
    pub(super) fn inherited(
        &mut self,
        parent: Var,
        method: Option<Ident>,
        span: Span,
    ) -> Result<(Vec<Ty>, Ty)> {
        let Some(name) = method else {
            return Ok((self.constructors.get(&parent).cloned().unwrap_or_default(), Ty::VOID));
        };
        let instance = self.instance(parent);
        let member = self.member("T-SMCALL", instance, name, 0, span)?;
        match self.relation.types.signature(member.ty).filter(|_| member.method) {
            Some(signature) => Ok((signature.params, signature.result)),
            None => {
                reject(span, format!("[T-SMCALL] `super` has only methods, and `{}` is a field", name.name))
            }
        }
    }
}
