//! Reads, writes and calls, each with a static rule and a dynamic one.

use kafka_core::{Diagnostic, Span};

use super::{Safe, unbracketed};
use crate::checkers::Checker;
use crate::syntax::library::{self, Lookup};
use crate::syntax::refusal::{Refusal, Result, reject};
use crate::syntax::tree::{Expr, ExprKind, Ident, Runtime, Var};
use crate::syntax::types::{ELEMENTS, Member, Signature, Ty};

/// A member or an index, whose parts have been checked.
enum Access {
    Static(Member),
    /// The type of the object.
    Dynamic(Ty),
}

impl<'p> Safe<'p> {
    /// `rules` are the static and the dynamic rule. A library method is typed for `count` arguments.
    fn access(&mut self, place: &'p Expr, rules: [&str; 2], count: usize) -> Result<Access> {
        match &*place.kind {
            ExprKind::Member(object, name) => {
                let object = self.expr(object, None)?;
                if self.relation.types.is(object, Ty::ANY) {
                    return Ok(Access::Dynamic(object));
                }
                self.member(rules[0], object, *name, count, place.span).map(Access::Static)
            }
            ExprKind::Index(object, key) => {
                let (s, t) = (self.expr(object, None)?, self.expr(key, None)?);
                if let Some(element) = self.relation.types.shape(s).and_then(|shape| shape.member(ELEMENTS))
                    && self.relation.types.is(t, Ty::NUMBER)
                {
                    return Ok(Access::Static(element));
                }
                self.dynamic(rules[1], object, s)?;
                self.dynamic(rules[1], key, t).map(|_| Access::Dynamic(s))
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
                let Signature { params, result } = builtin.signature(&mut self.relation.types, ty, count);
                Ok(Member { name, ty: self.relation.types.function(params, result), method: true })
            }
            Lookup::Unmodelled => Err(Refusal::Unsupported(library::refusal(name.as_str(), span))),
            Lookup::Absent => {
                let error =
                    Diagnostic::new(span, format!("[{rule}] `{}` has no member `{name}`", self.show(ty)));
                Err(match ty {
                    Ty::OPAQUE => error
                        .note("`•{}` is the type of a class, and of `this` in a function that is no method"),
                    _ => self.relation.types.suggesting(error, ty, name),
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
    pub(super) fn read(&mut self, place: &'p Expr) -> Result<Ty> {
        match self.access(place, ["T-FLDRD", "T-DFLDRD"], 0)? {
            Access::Static(member) => Self::field("T-FLDRD", member, place.span),
            Access::Dynamic(object) => {
                self.compile(place, Runtime::Read(object));
                Ok(Ty::ANY)
            }
        }
    }

    /// T-VASSGN, T-SFASSGN and T-DFASSGN. As in TypeScript, the value keeps its own type.
    pub(super) fn assign(&mut self, e: &Expr, place: &'p Expr, value: &'p Expr) -> Result<Ty> {
        let (rule, to) = match &*place.kind {
            ExprKind::Member(..) | ExprKind::Index(..) => {
                match self.access(place, ["T-SFASSGN", "T-DFASSGN"], 0)? {
                    Access::Static(member) => ("T-SFASSGN", Self::field("T-SFASSGN", member, place.span)?),
                    Access::Dynamic(object) => {
                        let ty =
                            self.expr(value, None).and_then(|ty| self.dynamic("T-DFASSGN", value, ty))?;
                        self.compile(e, Runtime::Write { object, value: ty });
                        return Ok(ty);
                    }
                }
            }
            _ => ("T-VASSGN", self.expr(place, None)?),
        };
        let from = self.expr(value, Some(to))?;
        self.coerce(rule, value, from, to)?;
        Ok(if self.relation.types.is(from, Ty::ANY) { to } else { from })
    }

    /// T-SMCALL and T-DMCALL. A function is an object with one method, `call`.
    pub(super) fn call(&mut self, e: &Expr, callee: &'p Expr, args: &'p [Expr]) -> Result<Ty> {
        let ty = match &*callee.kind {
            ExprKind::Member(..) | ExprKind::Index(..) => {
                match self.access(callee, ["T-SMCALL", "T-DMCALL"], args.len())? {
                    Access::Static(member) => member.ty,
                    Access::Dynamic(object) => {
                        return self.dynamic_call(e, args, |types| Runtime::CallMethod(object, types));
                    }
                }
            }
            _ => self.expr(callee, None)?,
        };
        match self.relation.types.signature(ty) {
            Some(signature) => {
                self.arguments("T-SMCALL", &signature.params, args, e.span).map(|()| signature.result)
            }
            None if self.relation.types.is(ty, Ty::ANY) => self.dynamic_call(e, args, Runtime::CallFunction),
            None => {
                reject(unbracketed(callee).span, format!("[T-SMCALL] `{}` is not a function", self.show(ty)))
            }
        }
    }

    fn dynamic_call(
        &mut self,
        e: &Expr,
        args: &'p [Expr],
        call: impl FnOnce(Vec<Ty>) -> Runtime,
    ) -> Result<Ty> {
        let args = if self.state.environment.peeking { &[] } else { args };
        let types =
            args.iter().map(|arg| self.expr(arg, None).and_then(|ty| self.dynamic("T-DMCALL", arg, ty)));
        let call = call(types.collect::<Result<_>>()?);
        self.compile(e, call);
        Ok(Ty::ANY)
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
