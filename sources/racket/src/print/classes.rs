//! Classes, and the arguments that make their objects.

use kafka_core::{Literal, Name};
use kafka_sources::syntax::{Class, Expr, ExprKind, Field, Function};
use rustc_hash::FxHashMap;

use super::expr::{Use, statements};
use super::sexp::{Sexp, colon, form, list, square};
use super::{Printer, cannot_spell};
use crate::Result;

/// The classes in an order in which Racket can define them.
pub fn parents_first<'a>(
    classes: &[&'a Class],
    by_name: &FxHashMap<Name, &'a Class>,
) -> Result<Vec<&'a Class>> {
    // For each class, the index of the first class whose ancestors it was found among.
    let (mut order, mut found) = (Vec::new(), FxHashMap::default());
    for (index, &class) in classes.iter().enumerate() {
        let start = order.len();
        for class in std::iter::successors(Some(class), |class| by_name.get(&class.extends?.name).copied()) {
            match found.insert(std::ptr::from_ref(class), index) {
                None => order.push(class),
                Some(earlier) if earlier < index => break,
                Some(_) => return Err(cannot_spell(class.name.span, "a class that inherits from itself")),
            }
        }
        order[start..].reverse();
    }
    Ok(order)
}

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

impl<'a> Printer<'a> {
    fn ancestors(&self, class: &Class) -> Vec<&'a Class> {
        let parent = |class: &Class| self.classes.get(&class.extends?.name).copied();
        std::iter::successors(parent(class), |class| parent(class)).take(self.classes.len()).collect()
    }

    /// The fields of `class`, without those that only repeat an inherited one.
    fn own_fields<'c>(&self, class: &'c Class) -> Vec<&'c Field> {
        let ancestors = if class.fields.is_empty() { Vec::new() } else { self.ancestors(class) };
        let is_new =
            |field: &Field| ancestors.iter().flat_map(|it| &it.fields).all(|it| it.name != field.name);
        class.fields.iter().filter(|field| field.init.is_some() || is_new(field)).collect()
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
        let find = |name: Option<Name>| self.classes.get(&name?).copied();
        let parent =
            |class: &&Class| find(class.extends.filter(|_| class.constructor.is_none()).map(|it| it.name));
        let lineage: Vec<&Class> =
            std::iter::successors(find(class), parent).take(self.classes.len()).collect();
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
        self.names.depth += 1;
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
            for (param, name) in &params {
                self.names.bind_as(param.name.name, *name, true);
            }
            let work = work(constructor);
            let body = if work.is_empty() { Vec::new() } else { self.function_body(&work, Use::Effect)? };
            // A definition directly in a class would be a field.
            if work.iter().any(|e| matches!(*e.kind, ExprKind::Declare(..))) && body.len() > 1 {
                clauses.push(form("let", [list([])].into_iter().chain(body)));
            } else {
                clauses.extend(body);
            }
            params.iter().for_each(|(param, _)| self.names.unbind(param.name.name));
        }
        let ancestors = if class.methods.is_empty() { Vec::new() } else { self.ancestors(class) };
        let overrides =
            |name| ancestors.iter().flat_map(|it| &it.methods).any(|method| method.name.name == name);
        clauses.extend(self.methods(&class.methods, overrides)?);
        self.names.depth -= 1;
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
