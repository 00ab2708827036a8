//! Classes, interfaces and object literals.

use std::collections::{HashMap, HashSet};

use kafka_core::text::among;
use kafka_core::{Base, Deep, Diagnostic, Literal, Name, Span};
use kafka_sources::front::build::{block, contains, library, nullable, var};
use kafka_sources::front::{Hierarchy, calls_super, default_constructors};
use kafka_sources::generated::{getter, setter};
use kafka_sources::syntax::{Class, Expr, ExprKind, Field, Function, Ident, Mark, PartMut, Type, TypeKind};

use super::strict::Holder;
use super::{Respeller, Result, This};
use crate::refusals as no;
use crate::tree::{self, Body, Member, MemberKind, Variable};

type Members = (Vec<Field>, Vec<Function>);

/// A member of one of the two kinds that KafKa has.
pub(super) enum Plain<'a> {
    Field(&'a Variable),
    Method(Ident, &'a tree::Function),
}

pub(super) fn has(member: &Member, modifier: &str) -> bool {
    member.modifiers.iter().any(|word| word.name == modifier)
}

pub(super) fn plain(member: &Member) -> Result<Plain<'_>> {
    let is_refused = |word: &&Ident| {
        word.name == "accessor" || (has(member, "static") && among(word.name.as_str(), "get set"))
    };
    if let Some(word) = member.modifiers.iter().find(is_refused) {
        return Err(no::ACCESSORS.at(word.span));
    }
    match &member.kind {
        MemberKind::Method { name, optional: true, .. } => Err(no::OPTIONAL_MEMBERS.at(name.span)),
        MemberKind::Property { variable, .. } => Ok(Plain::Field(variable)),
        MemberKind::Method { name, function, .. } => Ok(Plain::Method(*name, function)),
        MemberKind::Spread(_) => Err(no::SPREADS.at(member.span)),
        MemberKind::Call(_) => Err(no::CALL_SIGNATURES.at(member.span)),
        MemberKind::Index { .. } => Err(no::INDEX_SIGNATURES.at(member.span)),
    }
}

/// JavaScript keeps fields and methods under one set of names, where KafKa has two.
fn apart((fields, methods): Members) -> Result<Members> {
    let named: HashMap<Name, Ident> = fields.iter().map(|field| (field.name.name, field.name)).collect();
    match methods.iter().find_map(|method| Some((method.name, named.get(&method.name.name)?))) {
        Some((method, field)) => {
            let error =
                Diagnostic::new(method.span, format!("`{}` is both a field and a method", method.name));
            Err(error.label(field.span, "the field").help("rename one of the two"))
        }
        None => Ok((fields, methods)),
    }
}

impl Respeller {
    /// A class. Its static members go to the `functions` and to `main`.
    pub(super) fn class(
        &mut self,
        class: &tree::Class,
        functions: &mut Vec<Function>,
        main: &mut Vec<Expr>,
    ) -> Result<Class> {
        self.class = Some(class.name.name);
        let generics = self.generics(&class.header.generics)?;
        class.extends.into_iter().for_each(|parent| self.check_constructor(parent));
        for parent in class.extends.iter().chain(&class.implements).filter(|p| !self.types.contains(&p.name))
        {
            self.known_type(parent.name, parent.span)?;
            if crate::LIBRARY.class(parent.name).is_none() {
                no::value(parent.name, None, parent.span)?;
            }
        }
        let name = |member| match plain(member).ok()? {
            Plain::Field(&Variable { name, .. }) | Plain::Method(name, _) => Some(name.name),
        };
        for private in class.members.iter().filter_map(name).filter(|name| name.as_str().starts_with('#')) {
            let own = if self.all_private.insert(private) {
                private
            } else {
                format!("{private}${}", class.name.name).into()
            };
            self.private.entry(private).or_insert(own);
        }
        let (mut fields, mut methods, mut constructor) = (Vec::new(), Vec::new(), None);
        self.marks.put(if class.is_abstract { class.name.span } else { Span::NONE }, Mark::Abstract);
        for member in &class.members {
            self.mark_member(Holder::Class, member);
            self.check_override(class.name.name, member);
            if has(member, "static") {
                self.define_static(class.name.name, member, functions, main)?;
                continue;
            }
            match plain(member)? {
                Plain::Field(Variable { name, ty, init, .. }) => {
                    let mut field = self.field(member, *name, ty.as_ref())?;
                    self.voids.undefined |= init.is_none() && ty.is_none();
                    field.init =
                        self.inside(&[], This::Object, |r| init.as_ref().map(|e| r.expr(e)).transpose())?;
                    let is_void = |t: &Type| *t.kind == TypeKind::Base(Base::Void);
                    let starts_void = field
                        .ty
                        .as_ref()
                        .is_some_and(|t| matches!(&*t.kind, TypeKind::Union(all) if all.iter().any(is_void)));
                    field.init = field.init.or(starts_void.then(|| Expr::void(name.span)));
                    fields.push(field);
                }
                Plain::Method(name, function) if function.body.is_none() != has(member, "abstract") => {
                    return Err(match function.body {
                        None => no::OVERLOADS.at(name.span).note("a method without a body is `abstract`"),
                        Some(_) => Diagnostic::new(name.span, "an abstract method cannot have a body"),
                    });
                }
                Plain::Method(name, function) if name.name == "constructor" => {
                    self.forbid(
                        !function.generics.is_empty(),
                        name.span,
                        "a constructor has no type parameters",
                    );
                    if constructor.replace(self.constructor(name, function, &mut fields)?).is_some() {
                        return Err(Diagnostic::new(name.span, "a class has only one constructor"));
                    }
                }
                Plain::Method(name, function) => methods.push(self.method(member, name, function)?),
            }
        }
        self.private.clear();
        self.class = None;
        let (fields, methods) = apart((fields, methods))?;
        let mut out = Class::new(class.name, fields, methods);
        (out.generics, out.applied) = (generics, self.types_of(&class.header.applied)?);
        (out.extends, out.implements, out.constructor) =
            (class.extends, class.implements.clone(), constructor);
        self.check_fields(&out);
        Ok(out)
    }

    fn field(&mut self, member: &Member, name: Ident, ty: Option<&tree::Type>) -> Result<Field> {
        let mut field = Field::new(self.member(name), self.annotation(ty)?);
        if matches!(member.kind, MemberKind::Property { optional: true, .. }) {
            field.ty = Some(nullable(field.ty.unwrap_or(Type::new(TypeKind::Any, name.span))));
            self.marks.put(ty.map_or(name.span, |ty| ty.span), Mark::Optional);
            self.survey.optional.insert(name.name);
        }
        Ok(field)
    }

    /// A method, a getter, or a setter, which gives the value that is assigned as a field's does.
    fn method(&mut self, member: &Member, name: Ident, function: &tree::Function) -> Result<Function> {
        let (is_getter, is_setter) = (has(member, "get"), has(member, "set"));
        let mut own = function.clone();
        if is_setter {
            own.result = Some(tree::Type {
                kind: Deep::new(tree::TypeKind::Named("any".into(), Vec::new())),
                span: Span::NONE,
            });
            own.params
                .iter_mut()
                .filter(|_| self.getters.contains(&name.name))
                .for_each(|x| x.variable.ty = x.variable.ty.take().or(own.result.clone()));
        }
        let mut method = self.function(self.member(name), &own, This::Object)?;
        if is_getter || is_setter {
            self.check_accessor(is_getter, name, function, method.body.as_ref());
        }
        if is_getter {
            self.getters.insert(name.name);
            method.name.name = getter(method.name.name);
        } else if let (true, [x]) = (is_setter, &method.params[..]) {
            let (value, mut body) = (var(x.name), method.body.take());
            body.iter_mut().for_each(|body| gives(body, &value));
            (method.name.name, method.result) = (setter(method.name.name), x.ty.clone());
            method.body = body.map(|body| block(vec![body, value], name.span));
        }
        Ok(method)
    }

    /// A constructor. Each parameter property adds to `fields`, and is set first of all, or just after
    /// `super(..)`.
    fn constructor(
        &mut self,
        name: Ident,
        function: &tree::Function,
        fields: &mut Vec<Field>,
    ) -> Result<Function> {
        let (Some(Body::Block(statements, span)), None) = (&function.body, &function.result) else {
            return Err(Diagnostic::new(name.span, "a constructor has a body and no result type"));
        };
        let params = self.params(&function.params, true)?;
        let mut body = self.inside(&params, This::Object, |r| r.body(statements))?;
        let returns = |kind: &ExprKind| matches!(kind, ExprKind::Return(e) if *e.kind != ExprKind::Literal(Literal::Void));
        if let Some(statement) = body.iter().find(|e| contains(e, &returns)) {
            return Err(no::CONSTRUCTOR_RESULTS.at(statement.span));
        }
        for tree::Param { modifiers, variable, .. } in &function.params {
            self.modify(
                Holder::Constructor,
                variable.name,
                variable.ty.as_ref().map(|ty| ty.span),
                modifiers,
            );
        }
        let properties =
            params.iter().zip(&function.params).filter(|(_, written)| !written.modifiers.is_empty());
        let copies = properties.map(|(param, _)| {
            let name = Ident::new(kafka_sources::front::linking::unlinked(param.name.name), param.name.span);
            fields.push(Field::new(name, param.ty.clone()));
            let node = |kind| Expr::new(kind, param.name.span);
            let place = node(ExprKind::Field(node(ExprKind::This), name));
            node(ExprKind::Assign(place, node(ExprKind::Var(param.name.name))))
        });
        let at =
            body.iter().position(|e| matches!(*e.kind, ExprKind::Super(None, _))).map_or(0, |call| call + 1);
        let is_own = |kind: &ExprKind| matches!(kind, ExprKind::This | ExprKind::Super(Some(_), _));
        let (early, why) = (
            body[..at].iter().find(|e| contains(e, &is_own)).map(|e| e.span),
            "`this` cannot be used until `super(..)` has returned",
        );
        self.notes.note(early, why);
        self.marks.put(early.unwrap_or(Span::NONE), Mark::Invalid("tsc", why));
        body.splice(at..at, copies);
        Ok(Function::new(name, params, None, Some(ExprKind::Block(body).at(*span))))
    }

    pub(super) fn interface(
        &mut self,
        name: Ident,
        parents: &[Ident],
        members: &[Member],
        header: &tree::Header,
    ) -> Result<Class> {
        let generics = self.generics(&header.generics)?;
        parents.iter().try_for_each(|parent| self.known_type(parent.name, parent.span))?;
        let (fields, methods) = self.signatures(members)?;
        let mut out = Class::new(name, fields, methods);
        (out.interface, out.implements, out.generics, out.applied) =
            (true, parents.to_vec(), generics, self.types_of(&header.applied)?);
        Ok(out)
    }

    /// The members of an interface or a type literal.
    pub(super) fn signatures(&mut self, members: &[Member]) -> Result<Members> {
        let (mut fields, mut methods, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        for member in members {
            self.mark_member(Holder::Type, member);
            match plain(member)? {
                Plain::Field(Variable { init: Some(init), .. }) => {
                    return Err(Diagnostic::new(init.span, "a field of a type cannot have a value"));
                }
                Plain::Field(field) => {
                    self.invalid(field.ty.is_none().then_some(field.name.span), "this member has no type");
                    fields.push(self.field(member, field.name, field.ty.as_ref())?)
                }
                Plain::Method(name, _) if name.name == "new" => {
                    return Err(no::CONSTRUCT_SIGNATURES.at(member.span));
                }
                Plain::Method(name, _) if !seen.insert((name.name, has(member, "set"))) => {
                    return Err(no::OVERLOADS.at(name.span));
                }
                Plain::Method(name, function) => methods.push(self.method(member, name, function)?),
            }
        }
        apart((fields, methods))
    }

    /// An object literal. A property whose value is a `function` that uses `this` is a method.
    pub(super) fn object(&mut self, members: &[Member], span: Span) -> Result<ExprKind> {
        let is_spread = |member: &Member| matches!(member.kind, MemberKind::Spread(_));
        if members.iter().any(is_spread) {
            let part = |run: &[Member]| match &run[0].kind {
                MemberKind::Spread(e) => self.expr(e),
                _ => Ok(self.object(run, span)?.at(span)),
            };
            let parts = members
                .chunk_by(|a, b| !is_spread(a) && !is_spread(b))
                .map(part)
                .collect::<Result<Vec<_>>>()?;
            return Ok(library("#merged", parts, span).kind.into_inner());
        }
        let (mut fields, mut methods) = (Vec::new(), Vec::new());
        for member in members {
            self.mark_member(Holder::Literal, member);
            match plain(member)? {
                Plain::Method(name, function) if !member.modifiers.is_empty() => {
                    methods.push(self.method(member, name, function)?)
                }
                Plain::Method(name, function) => methods.push(self.own_method(name, function)?.0),
                Plain::Field(Variable { name, init, .. }) => {
                    let mut field = Field::new(self.member(*name), None);
                    field.init = match init.as_ref().map(|e| (&*e.kind, e.span)) {
                        Some((tree::ExprKind::Function(None, function), span)) => {
                            match self.own_method(*name, function)? {
                                (method, true) => {
                                    methods.push(method);
                                    continue;
                                }
                                (value, false) => Some(ExprKind::Function(value).at(span)),
                            }
                        }
                        _ => init.as_ref().map(|e| self.expr(e)).transpose()?.map(|e| self.as_tag(e, true)),
                    };
                    fields.push(field);
                }
            }
        }
        apart((fields, methods)).map(|(fields, methods)| ExprKind::Object(fields, methods))
    }

    /// A method of an object literal, and whether it uses `this`.
    fn own_method(&mut self, name: Ident, function: &tree::Function) -> Result<(Function, bool)> {
        let outer = std::mem::take(&mut self.uses_this);
        let method = self.function(name, function, This::Object)?;
        Ok((method, std::mem::replace(&mut self.uses_this, outer)))
    }
}

/// Makes `new` take what it takes in TypeScript, where a class without a constructor takes no argument for
/// its fields, and leaves out each constructor that only says what the source tree takes for granted.
pub(super) fn settle_constructors(classes: &mut [Class]) -> Result<()> {
    let hierarchy = Hierarchy::new(&*classes);
    classes.iter().try_for_each(check_super)?;
    let mut defaults = default_constructors(&hierarchy);
    for class in classes.iter_mut().filter(|class| class.constructor.is_none()) {
        class.constructor = defaults.remove(&class.name.name);
    }
    let hierarchy = Hierarchy::new(&*classes);
    let is_implicit = |class: &Class| {
        let written = class.constructor.as_ref();
        written.is_some_and(|written| *written == hierarchy.implicit(class, &written.params))
    };
    let implicit: Vec<bool> = classes.iter().map(is_implicit).collect();
    for (class, implicit) in classes.iter_mut().zip(implicit) {
        class.constructor.take_if(|_| implicit);
    }
    Ok(())
}

/// Makes each `return` of `e` give `value`.
fn gives(e: &mut Expr, value: &Expr) {
    match &mut *e.kind {
        ExprKind::Function(_) | ExprKind::Object(..) => {}
        ExprKind::Return(own) => *own = value.clone(),
        _ => e.parts_mut(&mut |part| {
            if let PartMut::Expr(e) = part {
                kafka_core::grow(|| gives(e, value))
            }
        }),
    }
}

fn check_super(class: &Class) -> Result<()> {
    match &class.constructor {
        Some(constructor) if class.extends.is_some() && !calls_super(constructor) => {
            let error = Diagnostic::new(constructor.name.span, "this constructor never calls `super`");
            Err(error
                .help("start it with `super(..)`, as JavaScript requires in a class that extends another"))
        }
        _ => Ok(()),
    }
}
