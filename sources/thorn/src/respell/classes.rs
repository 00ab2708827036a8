//! Classes, interfaces and objects.

use kafka_core::{Diagnostic, Name, Span};
use kafka_sources::front::build::{assign, own_field};
use kafka_sources::syntax::{self, Expr, ExprKind, Field, Function, Param, Part};
use rustc_hash::FxHashMap;

use super::Respeller;
use crate::tree::{Class, Member, Node, Variable};
use crate::{Result, refusals as no};

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// A field, and whether it may be assigned.
    Field(bool),
    Method,
}

/// The names that the code of a class or an object may use without `this`.
#[derive(Clone, Default)]
pub struct Members {
    pub roles: FxHashMap<Name, Role>,
    parent: Option<Name>,
    /// How many locals were in scope around it.
    pub depth: usize,
}

impl Members {
    pub fn of(class: &Class) -> Self {
        let mut members = Self::listed(&class.members);
        members
            .roles
            .extend(class.header.iter().map(|field| (field.param.name.name, Role::Field(field.mutable))));
        members.parent = class.extends.as_ref().map(|(parent, _)| parent.name);
        members
    }

    fn listed(members: &[Member]) -> Self {
        let role = |member: &Member| match member {
            Member::Field(field) => Some((field.param.name.name, Role::Field(field.mutable))),
            Member::Method(method) => Some((method.name.name, Role::Method)),
            Member::Constructor(_) => None,
        };
        Self { roles: members.iter().filter_map(role).collect(), ..Self::default() }
    }
}

fn uses_this(e: &Expr) -> bool {
    let mut found = false;
    Part::Expr(e)
        .walk(&mut |part| found |= matches!(part, Part::Expr(e) if matches!(*e.kind, ExprKind::This)));
    found
}

impl Respeller {
    /// The role of a name in the current class or in an ancestor.
    pub(super) fn member(&self, name: Name) -> Option<Role> {
        self.current.roles.get(&name).copied().or_else(|| self.inherited(name))
    }

    fn inherited(&self, name: Name) -> Option<Role> {
        self.members.get(&name)?;
        let parent = |members: &Members| self.classes.get(&members.parent?);
        let ancestors = std::iter::successors(parent(&self.current), |members| parent(members));
        ancestors.take(self.classes.len()).find_map(|members| members.roles.get(&name).copied())
    }

    fn inside<T>(&mut self, members: Members, f: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.current, Members { depth: self.locals.mark(), ..members });
        let result = f(self);
        self.current = outer;
        result
    }

    fn field(&mut self, Variable { param, init, .. }: Variable) -> Result<Field> {
        let mut field = Field::new(param.name, param.ty);
        field.init = self.optional(init)?;
        Ok(field)
    }

    pub(super) fn class(&mut self, class: Class) -> Result<syntax::Class> {
        self.inside(Members::of(&class), |this| {
            let Class { name, interface, header, extends, implements, members } = class;
            let header: Vec<Param> = header.into_iter().map(|field| field.param).collect();
            let fields = header.iter().map(|param| Field::new(param.name, param.ty.clone())).collect();
            let mut class = syntax::Class::new(name, fields, Vec::new());
            (class.interface, class.implements) = (interface, implements);
            class.extends = extends.as_ref().map(|(parent, _)| *parent);
            for member in members {
                match member {
                    Member::Field(field) => class.fields.push(this.field(field)?),
                    Member::Method(method) => class.methods.push(this.function(method)?),
                    Member::Constructor(second) if class.constructor.is_some() => {
                        return Err(no::SEVERAL_CONSTRUCTORS.at(second.name.span));
                    }
                    Member::Constructor(fun) if fun.name.name != name.name && fun.name.name != "new" => {
                        let message = format!("expected the constructor's name to be `{}`", name.name);
                        return Err(Diagnostic::new(fun.name.span, message));
                    }
                    Member::Constructor(fun) => {
                        this.in_constructor = true;
                        class.constructor = Some(this.function(fun)?);
                        this.in_constructor = false;
                    }
                }
            }
            let call = extends.and_then(|(parent, args)| Some((parent.span, args?)));
            this.constructor(&mut class, header, call)?;
            Ok(class)
        })
    }

    /// Writes out the constructor where the header calls the parent's, or a field's first value needs another.
    fn constructor(
        &mut self,
        class: &mut syntax::Class,
        header: Vec<Param>,
        call: Option<(Span, Vec<Node>)>,
    ) -> Result<()> {
        let (span, mut body) = (class.name.span, Vec::new());
        let params = class.constructor.as_ref().map_or(&header, |constructor| &constructor.params);
        if let Some((span, args)) = call {
            let args = self.scoped(|this| {
                params.iter().for_each(|param| this.bind(param.name, true));
                this.exprs(args)
            })?;
            body.push(ExprKind::Super(None, args).at(span));
        }
        let is_dependent =
            class.extends.is_none() && class.fields.iter().flat_map(|field| &field.init).any(uses_this);
        match &mut class.constructor {
            Some(_) if body.is_empty() => {}
            Some(constructor) => {
                match constructor.body.take().map(|old| (old.span, old.kind.into_inner())) {
                    Some((_, ExprKind::Block(statements))) => body.extend(statements),
                    other => body.extend(other.map(|(span, kind)| Expr::new(kind, span))),
                }
                constructor.body = Some(ExprKind::Block(body).at(span));
            }
            None if body.is_empty() && !is_dependent => {}
            None => {
                let (mut params, mut passed_on) = (Vec::new(), Vec::new());
                for field in &mut class.fields {
                    if field.init.is_none() && matches!(self.inherited(field.name.name), Some(Role::Field(_)))
                    {
                        params.push(Param::new(field.name, field.ty.clone()));
                        passed_on.push(field.name);
                        continue;
                    }
                    let value = field.init.take().unwrap_or_else(|| {
                        params.push(Param::new(field.name, field.ty.clone()));
                        ExprKind::Var(field.name.name).at(field.name.span)
                    });
                    body.push(assign(own_field(field.name), value));
                }
                class.fields.retain(|field| !passed_on.contains(&field.name));
                class.constructor =
                    Some(Function::new(class.name, params, None, Some(ExprKind::Block(body).at(span))));
            }
        }
        Ok(())
    }

    /// `object { .. }`. The first values of its fields are computed outside it.
    pub(super) fn object(&mut self, members: Vec<Member>) -> Result<ExprKind> {
        let (names, mut fields, mut methods) = (Members::listed(&members), Vec::new(), Vec::new());

        for member in members {
            match member {
                Member::Field(Variable { param, init: None, .. }) => {
                    return Err(Diagnostic::new(
                        param.name.span,
                        "expected a first value for this object's field",
                    ));
                }
                Member::Field(field) => fields.push(self.field(field)?),
                Member::Method(method) => methods.push(super::with_body(method)?),
                Member::Constructor(fun) => {
                    return Err(Diagnostic::new(fun.name.span, "only a class can have a constructor"));
                }
            }
        }
        let methods =
            self.inside(names, |this| methods.into_iter().map(|m| this.function(m)).collect::<Result<_>>())?;
        Ok(ExprKind::Object(fields, methods))
    }
}
