//! Classes, and the arguments that make their objects.

use kafka_core::{Literal, Name};
use kafka_sources::front::build::statements;
use kafka_sources::syntax::{Class, Expr, ExprKind, Field, Function};

use super::Printer;
use super::expr::Use;
use super::sexp::{Sexp, colon, form, list, square};
use crate::Result;

/// The statements of a constructor, without the value that it ignores.
fn work(constructor: &Function) -> Vec<&Expr> {
    let all = constructor.body.iter().flat_map(statements);
    all.filter(|e| *e.kind != ExprKind::Literal(Literal::Void)).collect()
}

/// The constructor of `class`, unless it only copies its parameters to the fields, as `init-field` does.
fn constructor(class: &Class) -> Option<&Function> {
    let constructor = class.constructor.as_ref()?;
    let (work, params) = (work(constructor), &constructor.params);
    let copies = work.iter().zip(params).zip(&class.fields).all(|((statement, param), field)| {
        let ExprKind::Assign(place, value) = &*statement.kind else { return false };
        matches!(&*place.kind, ExprKind::Field(this, name) if *this.kind == ExprKind::This && *name == field.name)
            && *value.kind == ExprKind::Var(param.name.name)
            && (&param.ty, &None) == (&field.ty, &field.init)
    });
    let is_plain = copies && class.extends.is_none() && [work.len(), params.len()] == [class.fields.len(); 2];
    (!is_plain).then_some(constructor)
}

impl Printer<'_> {
    /// The fields of `class`, without those that only repeat an inherited one.
    fn own_fields<'c>(&self, class: &'c Class) -> Vec<&'c Field> {
        class
            .fields
            .iter()
            .filter(|field| field.init.is_some() || !self.classes.inherits(class, field))
            .collect()
    }

    pub(super) fn name_inits(&mut self, class: &Class) {
        let names = match constructor(class) {
            Some(constructor) => {
                constructor.params.iter().map(|param| self.names.unhiding(param.name.name)).collect()
            }
            None => self
                .own_fields(class)
                .iter()
                .filter(|f| f.init.is_none())
                .map(|f| self.names.member(f.name.name))
                .collect(),
        };
        self.inits.insert(class.name.name, names);
    }

    /// The arguments of `class` by name, and `true`; or by position if their number is wrong.
    pub(super) fn arguments(&mut self, class: Option<Name>, args: &[Expr]) -> Result<(bool, Vec<Sexp>)> {
        let first = class.and_then(|name| self.classes.get(name));
        let mut lineage = Vec::new();
        for class in
            first.into_iter().chain(first.into_iter().flat_map(|first| self.classes.ancestors(first)))
        {
            lineage.push(class);
            if class.constructor.is_some() {
                break;
            }
        }
        let names = lineage.iter().rev().filter_map(|class| self.inits.get(&class.name.name)).flatten();
        let names: Vec<Name> = names.copied().collect();
        let values = args.iter().map(|arg| self.as_stated(arg)).collect::<Result<Vec<_>>>()?;
        if names.len() != values.len() {
            return Ok((false, values));
        }
        Ok((true, names.into_iter().zip(values).map(|(name, value)| square([name.into(), value])).collect()))
    }

    fn field(&mut self, field: &Field) -> Result<Sexp> {
        let (name, ty) = (self.names.member(field.name.name), self.annotation(field.ty.as_ref())?);
        let value = field.init.as_ref().map_or(Ok("undefined".into()), |init| self.as_stated(init))?;
        Ok(form("field", [square([name.into()].into_iter().chain(colon(ty)).chain([value]))]))
    }

    fn methods(&mut self, methods: &[Function], overrides: impl Fn(Name) -> bool) -> Result<Vec<Sexp>> {
        let mut clauses = Vec::new();
        for method in methods {
            let name = self.names.member(method.name.name);
            if method.body.is_none() {
                clauses.push(form(":", [name.into(), self.method_type(method)?]));
                clauses.push(form("abstract", [name.into()]));
            } else {
                let head = if overrides(method.name.name) { "define/override" } else { "define/public" };
                clauses.push(self.function(head, Some(name), method)?);
            }
        }
        Ok(clauses)
    }

    pub(super) fn class(&mut self, class: &Class) -> Result<Sexp> {
        let fields = self.own_fields(class);
        self.fields = fields.iter().map(|field| field.name.name).collect();
        self.parent = class.extends.map(|parent| parent.name);
        self.names.scopes.depth += 1;
        let mut clauses = vec![self.parent.map_or("object%".into(), |parent| self.supertype(parent))];
        if !class.implements.is_empty() {
            clauses.push(list(class.implements.iter().map(|name| self.supertype(name.name))));
        }
        let constructor = constructor(class);
        if constructor.is_none() || class.extends.is_none() {
            clauses.push(form("super-new", []));
        }
        let params = constructor.iter().flat_map(|constructor| &constructor.params);
        let params: Vec<_> =
            params.zip(self.inits.get(&class.name.name).cloned().unwrap_or_default()).collect();
        for (param, name) in &params {
            clauses.push(form("init", [self.binder(*name, param.ty.as_ref())?]));
        }
        for field in fields {
            clauses.push(if constructor.is_none() && field.init.is_none() {
                let name = self.names.member(field.name.name);
                form("init-field", [self.binder(name, field.ty.as_ref())?])
            } else {
                self.field(field)?
            });
        }
        if let Some(constructor) = constructor {
            let mark = self.names.scopes.mark();
            params.iter().for_each(|(param, name)| _ = self.names.scopes.bind(param.name.name, *name));
            let work = work(constructor);
            let body = if work.is_empty() { Vec::new() } else { self.function_body(&work, Use::Effect)? };
            // A definition directly in a class would be a field.
            if work.iter().any(|e| matches!(*e.kind, ExprKind::Declare(..))) && body.len() > 1 {
                clauses.push(form("let", [list([])].into_iter().chain(body)));
            } else {
                clauses.extend(body);
            }
            self.names.scopes.leave(mark);
        }
        let ancestors: Vec<_> =
            self.classes.ancestors(class).take_while(|_| !class.methods.is_empty()).collect();
        let overrides =
            |name| ancestors.iter().flat_map(|it| &it.methods).any(|method| method.name.name == name);
        clauses.extend(self.methods(&class.methods, overrides)?);
        self.names.scopes.depth -= 1;
        (self.fields, self.parent) = Default::default();
        let head = if class.implements.is_empty() { "class" } else { "class*" };
        Ok(form("define", [self.names.class(class.name.name).into(), form(head, clauses)]))
    }

    pub(super) fn object(&mut self, fields: &[Field], methods: &[Function]) -> Result<Sexp> {
        let mut clauses = vec!["object%".into(), form("super-new", [])];
        for field in fields {
            clauses.push(self.field(field)?);
        }
        let outer = std::mem::replace(&mut self.fields, fields.iter().map(|field| field.name.name).collect());
        clauses.extend(self.methods(methods, |_| false)?);
        self.fields = outer;
        Ok(form("new", [form("class", clauses)]))
    }
}
