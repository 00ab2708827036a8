//! Calls and fields.

use kafka_core::{Diagnostic, Literal, Name, Op, Span, Words, a};

use super::fallbacks::Use;
use super::frame::{Captured, Owner, Private};
use super::generics::Argument;
use super::inference::Key;
use super::intrinsics::is_intrinsic;
use super::members::{Body, Member};
use super::names::Meaning;
use super::probes::Probe;
use super::type_arguments::Patterns;
use super::verdict::Why;
use super::{Checker, Want};
use crate::differences::{Phase, Point};
use crate::generated::{CALL, TOP, accessed, getter, setter, with_keywords};
use crate::outside;
use crate::syntax::{self, ExprKind as Source, Ident};
use crate::typed::{Expr, ExprKind, Signature, Type};

/// An argument: the user's, or one that lowering has already checked.
#[derive(Clone)]
pub(super) enum Arg<'a> {
    Source(&'a syntax::Expr),
    Done(Expr),
}

impl<'a> Arg<'a> {
    /// The user's expression, without its keyword.
    pub fn source(&self) -> Option<&'a syntax::Expr> {
        let Self::Source(e) = self else { return None };
        Some(if let Source::Keyword(_, inner) = &*e.kind { inner } else { e })
    }
}

/// What a call's surroundings say of its type arguments.
#[derive(Default)]
pub(super) struct Context {
    pub want: Want,
    pub explicit: Vec<Argument>,
}

pub(super) fn keywords(args: &[Arg<'_>]) -> Vec<Name> {
    args.iter()
        .filter_map(|arg| {
            if let Arg::Source(e) = arg
                && let Source::Keyword(x, _) = &*e.kind
            {
                Some(x.name)
            } else {
                None
            }
        })
        .collect()
}

pub(super) fn written(args: &[syntax::Expr]) -> Vec<Arg<'_>> {
    args.iter().map(Arg::Source).collect()
}

impl<'a> Checker<'a> {
    pub(super) fn argument(&mut self, arg: Arg<'a>, t: Type, why: Why) -> Expr {
        match arg {
            Arg::Source(e) => self.convert(e, t, why),
            Arg::Done(e) => self.converted(e, t, why),
        }
    }

    /// `e.m(e') : ★` if `e : ★`, whatever the type of e'.
    ///
    /// `e.m(e') : t2` if `e : C` or `e : ?C`, C has `m(t1): t2`, and e' is convertible to t1.
    pub(super) fn call(&mut self, receiver: Expr, m: Ident, args: Vec<Arg<'a>>, span: Span) -> Expr {
        self.send(receiver, m, args, &Context::default(), span)
    }

    pub(super) fn send(
        &mut self,
        receiver: Expr,
        m: Ident,
        args: Vec<Arg<'a>>,
        context: &Context,
        span: Span,
    ) -> Expr {
        match self.field_crossings(m) {
            Some(crossings) => self.access(receiver, m, args, crossings, span),
            None => self.dispatch(receiver, m, args, context, span),
        }
    }

    pub(super) fn dispatch(
        &mut self,
        receiver: Expr,
        m: Ident,
        mut args: Vec<Arg<'a>>,
        context: &Context,
        span: Span,
    ) -> Expr {
        let (plain, m) = (m, Ident::new(with_keywords(m.name, &keywords(&args)), m.span));
        if matches!(receiver.ty.concrete(), Type::Union(_)) && !Self::is_number(receiver.ty) {
            return self.union_call(receiver, m, args, span);
        }
        let shape = receiver.ty.class().map(|class| self.shape(class));
        if let Some(shape) = &shape
            && let Some(member) = shape.method(m.name, args.len())
        {
            self.note_member(m.span, shape, member);
            self.require_access(shape, member.body, false, m.span);
            let member = &if member.is_generic {
                self.generic_call(shape.name, member, &mut args, context, m.span)
            } else {
                member.clone()
            };
            let (args, at) = (self.arguments(member, args), &member.signature);
            let is_own = matches!(*receiver.kind, ExprKind::This);
            let receiver = if is_own { self.own_receiver(Some(member), receiver) } else { receiver };
            let call = Expr::new(ExprKind::Call(receiver, member.name, at.clone(), args), at.result(), span);
            return if is_own { self.overridden_result(member, call) } else { call };
        }
        if receiver.ty == Type::Any {
            self.may_fall_back(Use::Call(m.name, args.len()));
        } else if let Some(call) = self.library_method(&receiver, plain, &args, context, span) {
            return call;
        }
        let words = self.source.dialect;
        let missing = shape.map(|shape| shape.missing(m.name, args.len()));
        let problem = match missing {
            Some(missing) => Some(missing.explain(words)),
            None => (receiver.ty != Type::Any).then(|| words.lacks(&a(receiver.ty, words), m.name)),
        };
        if let Some(problem) = problem {
            self.points.push((m.span, Point::Member(self.sort(receiver.ty), m.name, missing, Phase::Check)));
            let this_is = format!("this is {}", a(receiver.ty, words));
            let hidden = receiver.ty == self.top_type() || receiver.span == m.span;
            let error = Diagnostic::new(m.span, problem)
                .label(if hidden { Span::NONE } else { receiver.span }, this_is);
            self.error(self.suggest_member(error, receiver.ty, m.name));
        }
        let args =
            args.into_iter().map(|arg| self.argument(arg, Type::Any, Why::Argument(m.name, Span::NONE)));
        Expr::new(ExprKind::DynCall(receiver, m.name, args.collect()), Type::Any, span)
    }

    /// The call of the library's method or field `m`, if that has one for the `receiver`.
    pub(super) fn library_method(
        &mut self,
        receiver: &Expr,
        m: Ident,
        args: &[Arg<'a>],
        context: &Context,
        span: Span,
    ) -> Option<Expr> {
        let shape = receiver.ty.class().map(|class| self.shape(class));
        if let (Some("table"), Some(f)) = (shape.map(|shape| shape.sort()), accessed(m.name)) {
            let key = Arg::Done(Expr::literal(Literal::String(f.into()), m.span));
            return Some(self.index(receiver.clone(), [&[key], args].concat(), span));
        }
        let (definitions, args) =
            (self.member_definitions(m.name), [&[Arg::Done(receiver.clone())], args].concat());
        if let Some(chosen) = self.overload(&definitions, &[receiver.ty], &args) {
            return Some(self.template(m, chosen, args, context, span));
        }
        let is_for = |f: &&'static syntax::Function| {
            let probes = f.params[0].ty.as_ref().map(|t| self.probes(t, true)).unwrap_or_default();
            probes.iter().all(|probe| probe.sort() != "object")
                && self.split(receiver.ty, &probes, None).1.is_empty()
        };
        definitions.iter().any(is_for).then(|| self.unknown_form(m, &args[1..]))
    }

    /// The instance of a generic `member` of `class` that suits `args`.
    fn generic_call(
        &mut self,
        class: Name,
        member: &Member<'a>,
        args: &mut [Arg<'a>],
        context: &Context,
        span: Span,
    ) -> Member<'a> {
        let Some(function) = member.source() else { return member.clone() };
        let params = member.given.pick(&function.params).into_iter().map(|param| param.ty.as_ref()).collect();
        let patterns = Patterns {
            generics: &function.generics,
            scope: member.scope.clone(),
            params,
            result: Ok(function.result.as_ref()),
        };
        let arguments = self.infer_arguments(&patterns, args, context);
        // The class of an object literal or of a type literal is finished, so it has only the untyped instance.
        let is_open =
            self.shape(class).source.is_some() && !self.types.knots.contains_key(&class) || class == TOP;
        if is_open { self.specialise(class, member, &arguments, span) } else { member.clone() }
    }

    pub(super) fn invocation(&mut self, e: &'a syntax::Expr, context: &Context) -> Expr {
        match &*e.kind {
            Source::Call(receiver, m, args) => self.method_call(receiver, *m, args, context, e.span),
            Source::New(class, args) => self.instantiate(*class, args, context, e.span),
            Source::Apply(callee, args) => self.apply(callee, args, context, e.span),
            _ => self.expr(e, context.want),
        }
    }

    fn arguments(&mut self, member: &Member<'a>, args: Vec<Arg<'a>>) -> Vec<Expr> {
        let annotation =
            |index: usize| Some(member.given.pick(&member.source()?.params).get(index)?.ty.as_ref()?.span);
        let why = |index| Why::Argument(member.name, annotation(index).unwrap_or(Span::NONE));
        let args = args.into_iter().zip(member.signature.params()).enumerate();
        args.map(|(index, (arg, &t))| self.argument(arg, t, why(index))).collect()
    }

    /// `e.m(e..)`, which calls the function in a field `m` where there is no such method.
    fn method_call(
        &mut self,
        receiver: &'a syntax::Expr,
        m: Ident,
        args: &'a [syntax::Expr],
        context: &Context,
        span: Span,
    ) -> Expr {
        let m = if self.scope.is_library && m.name == "push" {
            Ident::new(self.source.dialect.push, m.span)
        } else {
            m
        };
        let is_field = |checker: &Self, class: Name| {
            let shape = checker.shape(class);
            shape.field(m.name).is_some() && shape.methods.iter().all(|member| member.name != m.name)
        };
        let (at, class) = (receiver.span.to(m.span), self.frame().class);
        let function = if self.names.has_functions && self.is_own(receiver) && is_field(self, class) {
            self.read(m, at)
        } else {
            self.infer_from_push(receiver, m, args);
            let receiver = self.value(receiver, Want::Value);
            let public =
                !self.scope.is_library && self.names.has_functions && self.names.public.contains_key(&m.name);
            let no_method = !self.names.methods.contains(&m.name) && !self.is_array_method(m.name);
            let no_method = no_method && (!self.names.is_wide || self.member_definitions(m.name).is_empty());
            let some_class = receiver.ty.alternatives().iter().find_map(|t| t.class());
            if public
                && !no_method
                && receiver.ty == Type::Any
                && self.names.is_wide
                && self.names.function_fields.contains(&m.name)
            {
                return self.field_or_method(receiver, m, args, span);
            } else if !(public && some_class.map_or(no_method, |class| is_field(self, class))) {
                let m = self.own_name(&receiver, m);
                return self.send(receiver, m, written(args), context, span);
            }
            self.call(receiver, Ident::new(getter(m.name), m.span), Vec::new(), at)
        };
        self.call(function, Ident::new(CALL, at), written(args), span)
    }

    /// The core's `get` is indexing, which need not be what the language's own method of that name does.
    fn own_name(&self, receiver: &Expr, m: Ident) -> Ident {
        let (own, class) = (
            Ident::new(format!("own {}", m.name), m.span),
            receiver.ty.alternatives().iter().find_map(|t| t.class()),
        );
        let is_taken =
            self.names.is_wide && !self.scope.is_library && !self.member_definitions(own.name).is_empty();
        let is_plain = class
            .map(|class| self.shape(class))
            .is_some_and(|it| !it.scope.is_library && it.elements.is_none());
        if is_taken && !is_plain { own } else { m }
    }

    /// `e.m(e..)` on ★, where some objects have a function in a field m and others a method.
    fn field_or_method(&mut self, receiver: Expr, m: Ident, args: &'a [syntax::Expr], span: Span) -> Expr {
        let mut statements = Vec::new();
        let (object, mut shared) = (self.share(receiver, "object", &mut statements), Vec::new());
        for arg in args {
            let e = self.convert(arg, Type::Any, Why::Argument(m.name, Span::NONE)).seen_as(Type::Any);
            shared.push(Arg::Done(self.share(e, "argument", &mut statements)));
        }
        let has_field = self.passing(vec![Probe::Has(vec![(getter(m.name), 0)])], object.clone(), span);
        let function = self.call(object.clone(), Ident::new(getter(m.name), m.span), Vec::new(), span);
        let (held, own) =
            (self.call(function, Ident::new(CALL, span), shared.clone(), span), self.own_name(&object, m));
        Expr::new(ExprKind::If(has_field, held, self.call(object, own, shared, span)), Type::Any, span)
            .after(statements, span)
    }

    /// `f(e..)`: a top-level function is a method of the top-level object, and any other has a method `call`.
    fn apply(
        &mut self,
        callee: &'a syntax::Expr,
        args: &'a [syntax::Expr],
        context: &Context,
        span: Span,
    ) -> Expr {
        let (receiver, m) = match self.names.meaning(callee) {
            None if let Source::Var(name) = *callee.kind
                && is_intrinsic(name) =>
            {
                return self.intrinsic(name, args, context.want, span);
            }
            None if let Source::Var(name) = *callee.kind
                && !self.definitions(name.as_str()).is_empty() =>
            {
                return self.library_call(Ident::new(name, callee.span), written(args), context, span);
            }
            Some(Meaning::Function(index))
                if !self.is_foreign(self.source.functions[index].name.span, callee.span) =>
            {
                (self.reach(Captured::Top, callee.span), self.source.functions[index].name.name)
            }
            _ => {
                // The arguments say what the parameters of a function value are that is called at once.
                if let (Source::Function(function), true) = (&*callee.kind, self.discipline.contextual) {
                    self.inference.contextual.extend(function.params.iter().map(|param| param.name.span));
                }
                (self.value(callee, Want::Value), CALL.into())
            }
        };
        self.send(receiver, Ident::new(m, callee.span), written(args), context, span)
    }

    /// `super.m(e..)` calls a private copy of the parent's m.
    pub(super) fn super_call(&mut self, m: Ident, args: &'a [syntax::Expr], span: Span) -> Expr {
        if self.frames.len() > 1 {
            self.refuse(outside(span, "uses of super inside a function value", "call it from a method"));
        }
        let (owner, m) =
            (self.frame().code_of, Ident::new(with_keywords(m.name, &keywords(&written(args))), m.span));
        let parent = self.shape(owner).parent.map(|parent| self.shape(parent));
        let problem = match parent.as_ref().map(|parent| (parent, parent.method(m.name, args.len()))) {
            Some((parent, Some(member @ &Member { body: Body::Source(_, declarer), .. })))
                if !member.is_abstract() =>
            {
                self.require_set(None, span);
                self.note_member(m.span, parent, member);
                self.require_access(parent, member.body, true, m.span);
                let (private, args) =
                    (Private::Super(declarer, m.name, args.len()), self.arguments(member, written(args)));
                return self.private_call(private, member.signature.clone(), args, span);
            }
            Some((parent, Some(_))) => format!("{}'s {} has no body", parent.name, m.name),
            Some((parent, None)) => parent.missing(m.name, args.len()).explain(self.source.dialect),
            None => "there is no parent class here for super to refer to".to_owned(),
        };
        let failure = self.error(Diagnostic::new(span, problem));
        self.despite(args, failure)
    }

    /// `this#m(args)`, asking the current class for a copy of m.
    pub(super) fn private_call(
        &mut self,
        m: Private,
        signature: Signature,
        args: Vec<Expr>,
        span: Span,
    ) -> Expr {
        self.need(m.clone());
        let (this, ty) =
            (Expr::new(ExprKind::This, Type::Class(self.frame().class), span), signature.result());
        Expr::new(ExprKind::PrivateCall(this, m.name(), signature, args), ty, span)
    }

    pub(super) fn need(&mut self, m: Private) {
        let frame = self.frame();
        frame.private.extend((!frame.private.contains(&m)).then_some(m));
    }

    /// Whether `receiver.f` is a field at hand, and no property.
    fn is_own_field(&mut self, receiver: &syntax::Expr, f: Name) -> bool {
        let class = self.frame().class;
        self.is_own(receiver) && self.shape(class).method(getter(f), 0).is_none_or(|it| it.source().is_none())
    }

    /// Whether `receiver` is the object whose method is running, so that its fields are at hand.
    pub(super) fn is_own(&mut self, receiver: &syntax::Expr) -> bool {
        matches!(*receiver.kind, Source::This) && matches!(self.frame().owner, Owner::Class | Owner::Literal)
    }

    /// `e.f`, which goes through an accessor unless e is `this`.
    pub(super) fn field(&mut self, receiver: &'a syntax::Expr, f: Ident, span: Span) -> Expr {
        if self.is_own_field(receiver, f.name) {
            return self.read(f, span);
        }
        self.extension(f.span, "public fields");
        let receiver = self.value(receiver, Want::Value);
        if f.name == "length" {
            return self.length(receiver, f.span, span);
        }
        self.call(receiver, Ident::new(getter(f.name), f.span), Vec::new(), span)
    }

    /// `this.f : t` if the enclosing class has `f: t`.
    pub(super) fn read(&mut self, f: Ident, span: Span) -> Expr {
        self.require_set(Some(f.name), span);
        self.own_field(f).map_or_else(|failure| failure, |(t, _)| Expr::new(ExprKind::Read(f.name), t, span))
    }

    /// `this.f = e : t` if the enclosing class has `f: t`, and e is convertible to t.
    pub(super) fn write(&mut self, f: Ident, value: Arg<'a>, span: Span) -> Expr {
        let found = self.own_field(f);
        let (t, declared) = found.as_ref().map_or((Type::Any, Span::NONE), |found| *found);
        // A function that goes straight into a field only keeps `this` for later, so a constructor may make one.
        let keeps = matches!(value, Arg::Source(e) if matches!(*e.kind, Source::Function(_)));
        let unset = self.frame().unset.take_if(|_| keeps);
        let is_first = self.inference.open.contains(&declared) && !self.is_inferred(Key::Field(declared));
        let value = match value {
            Arg::Source(e) if is_first && (unset.is_some() || self.frame().unset.is_some()) => {
                let value = self.value(e, Want::Value);
                self.infer_place(Key::Field(declared), value.ty, declared);
                value
            }
            _ => self.argument(value, t, Why::Field(f.name, declared)),
        };
        if keeps {
            self.frame().unset = unset;
        }
        self.frame().unset.iter_mut().for_each(|unset| unset.retain(|&other| other != f.name));
        found.map_or_else(|failure| failure, |_| Expr::new(ExprKind::Write(f.name, value), t, span))
    }

    /// The type of a field of `this` and the place of that, or else the stand-in for an error.
    fn own_field(&mut self, f: Ident) -> Result<(Type, Span), Expr> {
        let class = self.frame().class;
        let shape = self.shape(class);
        self.note_field(f.span, &shape, f.name);
        if let Some(field) = shape.field(f.name).filter(|field| field.name != TOP) {
            self.require_access(&shape, Body::Get(f.name), true, f.span);
            return Ok((field.ty, field.span));
        }
        let mut error = Diagnostic::new(f.span, format!("{class} has no field {}", f.name));
        if shape.methods.iter().any(|member| member.name == f.name) {
            error =
                error.help(format!("{} is a method: call it, or wrap the call in a function value", f.name));
        }
        let error =
            if error.help.is_some() { error } else { self.suggest_member(error, Type::Class(class), f.name) };
        Err(self.error(error))
    }

    /// `error`, with the member of a `t` that the missing `m` was meant to be.
    fn suggest_member(&self, error: Diagnostic, t: Type, m: Name) -> Diagnostic {
        let shape = t.class().map(|class| self.shape(class));
        let own = shape
            .iter()
            .flat_map(|it| it.fields.iter().map(|f| f.name).chain(it.methods.iter().map(|m| m.name)));
        let is_users = shape.as_ref().is_some_and(|it| it.sort() == "object");
        self.source.dialect.suggest_member(error, m, &own.collect::<Vec<_>>(), is_users)
    }

    /// `place = e`, or with an operator `place = op(place, e)`, evaluating the parts of the place once.
    pub(super) fn assign(
        &mut self,
        place: &'a syntax::Expr,
        op: Option<&Op>,
        e: &'a syntax::Expr,
        span: Span,
    ) -> Expr {
        let value = |checker: &mut Self, old: &mut dyn FnMut(&mut Self) -> Expr| match op {
            None => Arg::Source(e),
            Some(op) => {
                let old = old(checker);
                let operands = vec![checker.narrowed(place, old), checker.value(e, Want::Value)];
                Arg::Done(checker.update(op, operands, span))
            }
        };
        let mut statements = Vec::new();
        let mut part = |checker: &mut Self, e: &'a syntax::Expr, role| {
            let e = checker.value(e, Want::Value);
            if op.is_some() { checker.share(e, role, &mut statements) } else { e }
        };
        let result = match &*place.kind {
            Source::Var(x) => {
                let value = value(self, &mut |checker| checker.variable(place, *x));
                self.assign_variable(place, *x, value, span)
            }
            Source::Field(receiver, f) if self.is_own_field(receiver, f.name) => {
                let class = self.frame().class;
                self.require_writable(Some(class), *f, true);
                let value = value(self, &mut |checker| checker.read(*f, place.span));
                self.write(*f, value, span)
            }
            Source::Field(receiver, f) => {
                self.extension(f.span, "public fields");
                let (object, get) = (part(self, receiver, "object"), Ident::new(getter(f.name), f.span));
                self.require_writable(object.ty.class(), *f, false);
                let value =
                    value(self, &mut |checker| checker.call(object.clone(), get, Vec::new(), place.span));
                self.call(object, Ident::new(setter(f.name), f.span), vec![value], span)
            }
            Source::Index(array, index) => {
                self.extension(place.span, "arrays");
                let (array, index) = (part(self, array, "array"), part(self, index, "index"));
                let value = value(self, &mut |checker| {
                    checker.index(array.clone(), vec![Arg::Done(index.clone())], place.span)
                });
                self.index(array, vec![Arg::Done(index), value], span)
            }
            _ => self
                .error(Diagnostic::new(place.span, "only a variable, a field or an element can be assigned")),
        };
        let value = match &*result.kind {
            ExprKind::Assign(_, value) | ExprKind::Write(_, value) => value.ty,
            ExprKind::Call(.., args) => args.last().map_or(Type::Any, |value| value.ty),
            _ => Type::Any,
        };
        self.note_assignment(place, value);
        result.after(statements, span)
    }
}
