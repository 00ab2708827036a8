//! Classes.

use crate::syntax::fragment::Construct;
use std::rc::Rc;

use kafka_core::{Diagnostic, Span};
use kafka_typescript::tree::{self as ts, MemberKind};
use rustc_hash::FxHashMap;

use super::{Context, Respeller};
use crate::syntax::library;
use crate::syntax::refusal::{Refusal, Result, reject};
use crate::syntax::tree::{
    Class, Expr, ExprKind, Field, Form, Function, Ident, PROTO, Role, Stmt, StmtKind, Var,
};
use crate::syntax::types::{ELEMENTS, Ty};

impl Respeller<'_> {
    pub(super) fn class(&mut self, class: &ts::Class) -> Result<Class> {
        let (name, var) = (class.name, self.scopes.declared(class.name));
        if class.is_abstract {
            return self.refuse(
                "abstract classes",
                name.span,
                "declare an interface, or give each method a body",
            );
        }
        let parent = class.extends.map(|parent| self.class_named(parent)).transpose()?;
        let implements =
            class.implements.iter().map(|&name| Ok((name, self.type_named(name)?))).collect::<Result<_>>()?;
        let context = Context {
            strict: true,
            in_constructor: false,
            heritage: parent.map(|parent| (var, parent)),
            ..self.context
        };
        let outer = std::mem::replace(&mut self.context, context);
        let instance = (self.open_function_scope(), self.declare_this(name.span)?);
        let mut fields = Vec::new();
        for member in &class.members {
            self.plain_member(member, false)?;
            if let MemberKind::Property { variable, .. } = &member.kind {
                let init = variable.init.as_ref().map(|e| self.named(e, variable.name.name)).transpose()?;
                fields.push(Field { name: variable.name, ty: self.annotation(variable.ty.as_ref())?, init });
            }
        }
        self.scopes.leave();
        let mut out =
            Class { name, var, parent, implements, instance, fields, constructor: None, methods: vec![] };
        let mut names: Vec<Ident> = Vec::new();
        for member in &class.members {
            match &member.kind {
                MemberKind::Method { name, function, .. }
                    if self.is_overload(
                        if name.name == "constructor" { class.name } else { *name },
                        function,
                        member.span,
                    ) => {}
                MemberKind::Method { name, function, .. } if name.name == "constructor" => {
                    self.constructor(function, member.span, &mut out)?;
                    names.push(*name);
                }
                MemberKind::Method { name, function, .. } => {
                    out.methods.push(self.function(function, Form::Method, name.name, None, member.span)?);
                    names.push(*name);
                }
                MemberKind::Call(_) => return reject(member.span, "a class cannot have a call signature"),
                _ => {}
            }
        }
        self.context = outer;
        distinct(out.fields.iter().map(|field| field.name).chain(names)).map(|()| out)
    }

    /// The class that `extends`, `new` or `instanceof` names.
    pub(super) fn class_named(&self, name: Ident) -> Result<Var> {
        match self.scopes.find(name.name) {
            Some(var) if self.scopes.bindings[var.0].role == Role::Class => Ok(var),
            Some(_) => {
                let constructs = "functions and variables used as constructors";
                self.refuse(constructs, name.span, "name a class, or call a function that returns an object")
            }
            None if library::is_global(name.name.as_str()) => {
                Err(Refusal::Unsupported(library::refusal(name.name.as_str(), name.span)))
            }
            None => reject(name.span, format!("there is no class called `{}`", name.name)),
        }
    }

    /// Gives `class` its constructor, with a field and an assignment for each parameter property.
    fn constructor(&mut self, source: &ts::Function, span: Span, class: &mut Class) -> Result<()> {
        let mut function: Function =
            self.open_function(source, Form::Constructor, class.name.name, None, span)?;
        if function.returns_value {
            return self.refuse("constructors that return a value", span, "write a function that returns it");
        }
        let calls_super = |statement: &Stmt| matches!(&*statement.kind, StmtKind::Expr(e) if matches!(*e.kind, ExprKind::Super { method: None, .. }));
        let start = match function.body.body.iter().position(calls_super) {
            Some(call) => call + 1,
            None if class.parent.is_none() => 0,
            None => {
                return reject(span, "the constructor of a subclass must have the statement `super(..);`");
            }
        };
        let (mut fields, mut assignments) = (Vec::new(), Vec::new());
        for (param, &(var, ty)) in source.params.iter().zip(&function.params) {
            let (name, span) = (param.variable.name, param.variable.name.span);
            if let (false, Some(this)) = (param.modifiers.is_empty(), function.this) {
                let at = |kind| Expr::new(kind, span);
                let place = at(ExprKind::Member(at(ExprKind::Var(this)), name));
                let assignment = at(ExprKind::Assign(place, at(ExprKind::Var(var))));
                assignments.push(Stmt::new(StmtKind::Expr(assignment), span));
                fields.push(Field { name, ty: ty.or(Some(Ty::ANY)), init: None });
            }
        }
        function.body.body.splice(start..start, assignments);
        class.fields.splice(..0, fields);
        class.constructor = Some(Rc::new(function));
        Ok(())
    }

    /// Refuses a member that is more than a named field or method. Access and `readonly` are not enforced.
    pub(super) fn plain_member(&self, member: &ts::Member, is_literal: bool) -> Result<()> {
        for modifier in &member.modifiers {
            let (constructs, instead) = match modifier.name.as_str() {
                "static" => ("static members", "declare a top-level function or variable"),
                "get" | "set" | "accessor" => ("getters and setters", "declare a method"),
                _ => {
                    self.require(Construct::Annotations, modifier.span)?;
                    continue;
                }
            };
            return self.refuse(constructs, modifier.span, instead);
        }
        let (name, optional) = match &member.kind {
            MemberKind::Property { variable, optional } => (variable.name, *optional),
            MemberKind::Method { name, optional, .. } => (*name, *optional),
            MemberKind::Index { .. } => return self.refuse("index signatures", member.span, "write `any`"),
            MemberKind::Spread(_) => unreachable!("the reader refuses it"),
            MemberKind::Call(_) => return Ok(()),
        };
        match name.name.as_str() {
            _ if optional => {
                self.refuse("optional members", name.span, "require it, and set it to `undefined`")
            }
            PROTO if is_literal && matches!(member.kind, MemberKind::Property { .. }) => {
                self.require(Construct::Prototypes, name.span)
            }
            PROTO => Err(Refusal::Unsupported(library::refusal("__proto__", name.span))),
            ELEMENTS => self.refuse("index signatures", name.span, "rename it"),
            text if text.starts_with('#') => self.refuse("private names", name.span, "leave out the `#`"),
            _ => Ok(()),
        }
    }
}

/// No two members have one name.
pub(super) fn distinct(names: impl IntoIterator<Item = Ident>) -> Result<()> {
    let mut seen = FxHashMap::default();
    for name in names {
        if let Some(other) = seen.insert(name.name, name.span) {
            let error =
                Diagnostic::new(name.span.max(other), format!("there are two members `{}`", name.name));
            return Err(error.label(name.span.min(other), "the first").into());
        }
    }
    Ok(())
}
