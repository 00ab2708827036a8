//! Function values and object literals. Each becomes a class, with a field for everything that it captures.

use std::rc::Rc;

use kafka_core::{Diagnostic, Field, Name, Span};

use super::frame::{Captured, Frame, Owner};
use super::members::{Body, Member, Shape};
use super::verdict::Why;
use super::{Checker, Want};
use crate::generated::{CALL, TOP, getter};
use crate::syntax::{self, Function};
use crate::typed::{Expr, ExprKind, Signature, Type};

impl<'a> Checker<'a> {
    pub(super) fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("code is checked inside a frame")
    }

    /// `what` as the current code sees it: directly in the frame that has it, else in a field of `this`.
    pub(super) fn reach(&mut self, what: Captured, span: Span) -> Expr {
        let node = |kind, ty| Expr::new(kind, ty, span);
        let (home, name, direct) = match what {
            Captured::Variable(index) => {
                let slot = self.slot(index);
                (slot.frame, self.names.bindings[index].param.name.name, slot.holder(span))
            }
            Captured::This => {
                let home = self.frames.iter().rposition(|frame| frame.owner != Owner::Function).unwrap_or(0);
                if matches!(self.frames[home].owner, Owner::Main | Owner::Top) {
                    return self.error(Diagnostic::new(span, "there is no `this` outside a class"));
                }
                self.require_set(None, span);
                (home, self.frames[home].class, node(ExprKind::This, Type::Class(self.frames[home].class)))
            }
            Captured::Top => {
                let kind = match self.frames[0].owner {
                    Owner::Main => ExprKind::Local(TOP.into()),
                    Owner::Top => ExprKind::This,
                    _ => ExprKind::Read(TOP.into()),
                };
                (0, TOP.into(), node(kind, self.top_type()))
            }
        };
        if home + 1 == self.frames.len() {
            return direct;
        }
        let class = self.frame().class;
        if let Some((_, field)) = self.frame().captures.iter().find(|(known, _)| *known == what) {
            return node(ExprKind::Read(field.name), field.ty);
        }
        let mut name = if what == Captured::This { "this".into() } else { name };
        if self.shape(class).field(name).is_some()
            || self.frame().captures.iter().any(|(_, f)| f.name == name)
        {
            name = self.temporary(name.as_str());
        }
        self.frame().captures.push((what, Field::new(name, direct.ty)));
        node(ExprKind::Read(name), direct.ty)
    }

    /// `fn (x: t1): t2 { e } : (t1) -> t2`. Messages call it after the variable that it is `bound` to.
    pub(super) fn function_value(
        &mut self,
        function: &'a Function,
        bound: Option<Name>,
        want: Want,
        span: Span,
    ) -> Expr {
        self.extension(span, "functions");
        let signature = self.signature_in(want, CALL.into(), function);
        let ty = self.function_type(signature.clone());
        let name = bound.map_or_else(|| self.spell_function(&signature), |name| name.to_string());
        let mut shape = Shape::new(self.class_name(&format!("function {name}")));
        shape.supertypes.extend(ty.class());
        shape.methods.push(Member { name: CALL.into(), signature, body: Body::Source(function, shape.name) });
        self.close(shape, Owner::Function, Vec::new(), span).seen_as(ty)
    }

    /// `new { f = e  m(x: t1): t2 { e } }`.
    pub(super) fn object(
        &mut self,
        fields: &'a [syntax::Field],
        methods: &'a [Function],
        want: Want,
        span: Span,
    ) -> Expr {
        let members = fields.iter().map(|field| field.name).chain(methods.iter().map(|method| method.name));
        let names: Vec<&str> = members.clone().map(|name| name.name.as_str()).collect();
        let mut shape = Shape::new(self.class_name(&format!("object {{{}}}", names.join(", "))));
        self.add_members(&mut shape, fields, methods);
        let wanted = want.ty().and_then(Type::class).map(|class| self.shape(class));
        if let (true, Some(wanted), Want::Type(..) | Want::Result(..)) =
            (self.discipline.exact_literals, &wanted, want)
        {
            self.require_exact(wanted, members);
        }
        shape.supertypes.extend(wanted.iter().filter(|wanted| wanted.interface).map(|wanted| wanted.name));
        let mut args = Vec::new();
        for (source, field) in fields.iter().zip(&mut shape.fields) {
            let hint = wanted.as_ref().and_then(|wanted| wanted.method(getter(field.name), 0));
            // An ascribed value is how a language without annotations in its literals spells one.
            let ascribed = source.init.as_ref().and_then(|init| match &*init.kind {
                syntax::ExprKind::Ascribe(_, t) => Some(self.ty(t)),
                _ => None,
            });
            let known = source
                .ty
                .as_ref()
                .map(|_| field.ty)
                .or(ascribed)
                .or(hint.map(|getter| getter.signature.result()))
                .or(self.untyped(want));
            let value = match (&source.init, known) {
                (Some(init), Some(t)) => self.convert(init, t, Why::Field(field.name, Span::NONE)).seen_as(t),
                (Some(init), None) => {
                    // A method of the wanted type says what a function in the field of its name is.
                    let method =
                        wanted.iter().flat_map(|wanted| &wanted.methods).find(|m| m.name == field.name);
                    let method = method.filter(|_| self.discipline.contextual).map(|m| m.signature.clone());
                    let want =
                        method.map_or(Want::Value, |signature| Want::Like(self.function_type(signature)));
                    self.value(init, want)
                }
                (None, _) => {
                    self.error(Diagnostic::new(source.name.span, format!("{} needs a value", field.name)))
                }
            };
            // A field that starts as void is meant to hold something else later.
            field.ty = known.unwrap_or(if value.ty == Type::VOID { Type::Any } else { value.ty });
            args.push((value, field.ty));
        }
        for member in &mut shape.methods {
            if let Some(function) = member.source() {
                member.signature = self.signature_in(want, member.name, function);
            }
        }
        self.add_accessors(&mut shape);
        self.close(shape, Owner::Literal, args, span)
    }

    /// A function's signature, with what it leaves out taken from the method `name` of the type that is wanted.
    fn signature_in(&mut self, want: Want, name: Name, function: &'a Function) -> Signature {
        if function.body.is_none() {
            self.error(Diagnostic::new(function.name.span, "this function needs a body"));
        }
        let own = self.signature(function);
        let wanted = want.ty().and_then(Type::class).map(|class| self.shape(class));
        if self.discipline.contextual {
            return wanted.and_then(|wanted| self.contextual(&wanted, name, function, &own)).unwrap_or(own);
        }
        let Some(wanted) = wanted.as_ref().and_then(|wanted| wanted.method(name, function.params.len()))
        else {
            return own;
        };
        let pick =
            |annotation: &Option<syntax::Type>, own, wanted| if annotation.is_some() { own } else { wanted };
        let params = function.params.iter().zip(own.params().iter().zip(wanted.signature.params()));
        let params = params.map(|(param, (&own, &wanted))| pick(&param.ty, own, wanted));
        Signature::new(params, pick(&function.result, own.result(), wanted.signature.result()))
    }

    /// Checks the methods of `shape`, and instantiates it with `args` and with whatever they capture.
    fn close(&mut self, shape: Shape<'a>, owner: Owner, mut args: Vec<(Expr, Type)>, span: Span) -> Expr {
        let (name, shape) = (shape.name, Rc::new(shape));
        self.shapes.insert(name, shape.clone());
        self.frames.push(Frame::new(owner, name));
        let mut class = shape.class(shape.methods.iter().map(|member| self.member(&shape, member)).collect());
        for (what, field) in self.frames.pop().map(|frame| frame.captures).unwrap_or_default() {
            self.spend(2, span);
            args.push((self.reach(what, span), field.ty));
            class.fields.push(field);
        }
        self.generated.push(class);
        Expr::new(ExprKind::New(name, args), Type::Class(name), span)
    }
}
