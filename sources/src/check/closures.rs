//! Function values and object literals. Each becomes a class, with a field for everything that it captures.

use std::rc::Rc;

use kafka_core::{ABSENT, Diagnostic, Field, Literal, Name, Span};

use super::calls::Arg;
use super::frame::{Captured, Frame, Owner};
use super::members::{Member, Shape};
use super::verdict::Why;
use super::{Checker, Want};
use crate::generated::{CALL, FUNCTION, TOP, accessed, getter};
use crate::syntax::{self, Function, Mark};
use crate::typed::{Expr, ExprKind, Signature, Statement, Type};

impl<'a> Checker<'a> {
    pub(super) fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("code is checked inside a frame")
    }

    pub(super) fn home_of_this(&self) -> usize {
        self.frames.iter().rposition(|frame| frame.owner != Owner::Function).unwrap_or(0)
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
                let home = self.home_of_this();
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
        // What a literal captures is no part of it when it is shown.
        if self.frame().owner == Owner::Literal
            || self.shape(class).field(name).is_some()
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
        let scope = self.scope.with(&function.generics, &[]);
        let mut signature = self.in_scope(&scope, |this| this.signature_in(want, CALL.into(), function));
        let hint = self.inference.hints.remove(&std::ptr::from_ref(function));
        let is_open = hint.as_ref().is_some_and(|hint| hint.1.is_none()) && function.result.is_none();
        if let Some((params, result)) = hint {
            let own = function.params.iter().zip(signature.params()).enumerate();
            let params = own.map(|(at, (param, &own))| {
                params.get(at).copied().filter(|_| param.ty.is_none()).unwrap_or(own)
            });
            signature = Signature::new(
                params,
                result.filter(|_| function.result.is_none()).unwrap_or(signature.result()),
            );
            self.inference.hinted.insert(function, is_open);
            self.inference
                .contextual
                .extend(function.params.iter().map(|param| param.name.span).filter(|&it| it != Span::NONE));
        }
        let signatures = |shape: &Shape<'a>| {
            shape.methods.iter().map(|m| Member::signature(m.name, m.signature.clone())).collect()
        };
        let spelling = self.spell_function(&signature);
        let mut shape = Shape::new(self.class_name(&format!(
            "{FUNCTION}{}",
            bound.map_or_else(|| spelling.clone(), |name| name.to_string())
        )));
        shape.methods =
            self.in_scope(&scope, |this| this.variants(CALL.into(), function, &signature, shape.name));
        shape.methods.truncate(if is_open { 1 } else { usize::MAX });
        let stated = (!is_open).then(|| self.function_shape(spelling, signatures(&shape)));
        shape.supertypes.extend(stated.and_then(Type::class));
        let object = self.close(shape, Owner::Function, Vec::new(), span);
        let ty = stated.unwrap_or_else(|| {
            let (at, inferred) = (
                self.generated.len() - 1,
                self.generated.last().map_or(signature, |class| class.methods[0].signature.clone()),
            );
            let ty = self.function_type(inferred);
            self.generated[at].supertypes.extend(ty.class());
            ty
        });
        object.seen_as(ty)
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
        let tags: Vec<Member<'a>> = fields.iter().filter_map(|field| self.tag(field)).collect();
        let has = |name: Name| {
            tags.iter().any(|tag| tag.name == name)
                || names.iter().any(|&own| name == own || accessed(name) == Some(own))
        };
        let is_optional = |shape: &Shape<'a>, f: &str| {
            shape.field(f.into()).is_some_and(|it| self.source.marks.has(it.span, Mark::Optional))
        };
        let fits = |shape: &Shape<'a>| {
            shape
                .methods
                .iter()
                .all(|m| has(m.name) || accessed(m.name).is_some_and(|f| is_optional(shape, f)))
        };
        let is_exact =
            |shape: &Shape<'a>| fits(shape) && names.iter().all(|&own| shape.field(own.into()).is_some());
        let wanted = self
            .wanted(want, is_exact)
            .or_else(|| self.wanted(want, |shape| fits(shape) || shape.sort() == "table"));
        // JavaScript's `{}` is meant to get any keys, and so is an object whose keys no field could have.
        let is_open = names.is_empty()
            || names.iter().any(|name| name.contains(' ') || name.starts_with(char::is_numeric));
        let is_open =
            is_open && wanted.is_none() && self.has_doubles && self.names.is_wide && methods.is_empty();
        let table =
            self.habits.library.filter(|_| is_open).and_then(|library| library.class("#Table".into()));
        if let Some(table) = table.and_then(|source| self.instance(source, true, &[], span)) {
            return self.table(&self.shape(table), fields, span).seen_as(Type::Any);
        }
        let absent = wanted
            .iter()
            .flat_map(|it| it.fields.iter().filter(|f| !has(f.name) && is_optional(it, f.name.as_str())));
        let absent: Vec<Field<Type>> = absent.copied().collect();
        let want = wanted.as_ref().map_or(want, |wanted| want.of(Type::Class(wanted.name)));
        if let Some(table) = wanted.as_ref().filter(|shape| shape.sort() == "table" && methods.is_empty()) {
            return self.table(table, fields, span);
        }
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
            field.ty = known.unwrap_or(if value.ty == Type::VOID { Type::Any } else { self.widen(value.ty) });
            args.push((value, field.ty));
        }
        for field in absent {
            let mut own = Field::new(format!("{ABSENT}{}", field.name).into(), field.ty);
            own.span = Span::new(u32::MAX as usize - 1, 0);
            shape.fields.push(own);
            args.push((Expr::void(span), field.ty));
        }
        for member in &mut shape.methods {
            if let Some(function) = member.source() {
                let whole = self.in_scope(&self.scope.with(&function.generics, &[]), |this| {
                    this.signature_in(want, function.name.name, function)
                });
                member.signature = member.given.of(&whole);
            }
        }
        let is_plain = self.names.is_wide && methods.is_empty() && wanted.is_none();
        self.finish_literal(shape, is_plain, tags, args, span)
    }

    /// Plain literals that have the same fields have one type.
    fn finish_literal(
        &mut self,
        mut shape: Shape<'a>,
        is_plain: bool,
        tags: Vec<Member<'a>>,
        args: Vec<(Expr, Type)>,
        span: Span,
    ) -> Expr {
        let ty = is_plain.then(|| self.literal_type(Shape { methods: Vec::new(), ..shape.clone() }));
        shape.supertypes.extend(ty.and_then(Type::class));
        tags.into_iter().for_each(|tag| shape.put(tag));
        self.add_accessors(&mut shape);
        let object = self.close(shape, Owner::Literal, args, span);
        ty.into_iter().fold(object, Expr::seen_as)
    }

    /// JavaScript's `{ ...a, ...b }`, with the fields that the types of the parts have.
    pub(super) fn merged(&mut self, parts: &'a [syntax::Expr], want: Want, span: Span) -> Expr {
        let wanted = self.wanted(want, |_| true).filter(|shape| shape.interface);
        let (mut statements, mut fields) = (Vec::new(), Vec::<(Name, Expr)>::new());
        for part in parts {
            let e = self.value(part, Want::Value);
            let (object, shape) =
                (self.share(e.clone(), "part", &mut statements), e.ty.class().map(|class| self.shape(class)));
            let Some(shape) = shape.filter(|it| {
                it.sort() == "object"
                    && it.fields.iter().all(|f| !self.source.marks.has(f.span, Mark::Optional))
            }) else {
                self.refuse(crate::outside(
                    part.span,
                    "spreads of an object whose fields its type does not settle",
                    "annotate the object, or name each field",
                ));
                continue;
            };
            for f in shape.fields.iter().map(|f| f.name).filter(|f| !f.as_str().contains([' ', '#'])) {
                let value = self.call(
                    object.clone(),
                    syntax::Ident::new(getter(f), part.span),
                    Vec::new(),
                    part.span,
                );
                match fields.iter_mut().find(|it| it.0 == f) {
                    Some(earlier) => earlier.1 = value,
                    None => fields.push((f, value)),
                }
            }
        }
        let names: Vec<&str> = fields.iter().map(|it| it.0.as_str()).collect();
        let (mut shape, mut args, mut tags) = (
            Shape::new(self.class_name(&format!("object {{{}}}", names.join(", ")))),
            Vec::new(),
            Vec::new(),
        );
        for (f, value) in fields {
            let t = wanted.as_ref().and_then(|it| it.field(f)).map_or(value.ty, |it| it.ty);
            // A literal among the parts was checked without the type that is wanted.
            let is_listed = t
                .alternatives()
                .iter()
                .any(|it| matches!(it, Type::Exactly(..)) && it.concrete() == value.ty);
            tags.extend(matches!(t, Type::Exactly(..)).then(|| Member::mark(f, t)));
            shape.fields.push(Field::new(f, t));
            args.push((
                if is_listed {
                    value.narrowed(t)
                } else {
                    self.converted(value, t, Why::Field(f, Span::NONE)).seen_as(t)
                },
                t,
            ));
        }
        shape.supertypes.extend(wanted.iter().map(|it| it.name));
        self.finish_literal(shape, wanted.is_none(), tags, args, span).after(statements, span)
    }

    /// The mark of a field whose value is a literal that some type of the program has for it.
    fn tag(&self, field: &syntax::Field) -> Option<Member<'a>> {
        let syntax::ExprKind::Literal(literal) = &*field.init.as_ref()?.kind else { return None };
        self.names
            .tags
            .contains(&(field.name.name, literal.clone()))
            .then(|| Member::mark(field.name.name, Type::exactly(literal)))
    }

    /// An object literal where a table of any keys is wanted.
    fn table(&mut self, table: &Shape<'a>, fields: &'a [syntax::Field], span: Span) -> Expr {
        let (new, mut statements) = (self.construct(table, Vec::new(), &[], span), Vec::new());
        let object = self.share(new, "table", &mut statements);
        for (name, init) in fields.iter().filter_map(|field| Some((field.name, field.init.as_ref()?))) {
            let key = Arg::Done(Expr::literal(Literal::String(name.name.as_str().into()), name.span));
            statements.push(Statement::Effect(self.index(
                object.clone(),
                vec![key, Arg::Source(init)],
                init.span,
            )));
        }
        object.after(statements, span)
    }

    /// A function's signature, with what it leaves out taken from the method `name` of the type that is wanted.
    fn signature_in(&mut self, want: Want, name: Name, function: &'a Function) -> Signature {
        if function.body.is_none() {
            self.error(Diagnostic::new(function.name.span, "this function needs a body"));
        }
        let own = self.signature(function);
        let wanted = self.wanted(want, |shape| shape.methods.iter().any(|member| member.name == name));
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
