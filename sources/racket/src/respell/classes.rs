//! Classes: their members, and the constructor that their clauses amount to.

use std::rc::Rc;

use kafka_core::{Diagnostic, Name, Span};
use kafka_sources::front::build::{any, assign, block, integer, own_field, var};
use kafka_sources::outside;
use kafka_sources::syntax::{Class, Expr, ExprKind, Field, Function, Ident, Mark, Param, Type, TypeKind};

use super::definitions::{Definition, Value};
use super::scope::Local;
use super::shape::{Clause, Fallback, Shape, is_plain_super, mentions, super_arguments};
use super::{Respeller, Use};
use crate::tree::Datum;
use crate::{Result, refusals as no};

impl<'a> Respeller<'a> {
    /// Runs `f` where the members of `shape` have their bare names.
    fn inside<T>(&mut self, shape: &Rc<Shape<'a>>, f: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = self.class.replace((shape.clone(), false));
        let result = self.scoped(|this| {
            let inherited = shape.inherited_fields.iter().chain(&shape.inherited_methods);
            for &name in shape.fields.keys().chain(shape.methods.keys()).chain(inherited) {
                this.scope.push(name, Local::Member(shape.span));
            }
            for init in shape.own_inits().iter().filter(|init| shape.fields.contains_key(&init.name.name)) {
                this.scope.set_integer(init.name.name, init.ty == Some(integer()));
            }
            for clause in &shape.clauses {
                if let Clause::Field(field) = clause {
                    this.scope.set_integer(field.name.name, this.defines_integer(field));
                }
            }
            f(this)
        });
        self.class = outer;
        result
    }

    pub(super) fn class_definition(&mut self, shape: &Rc<Shape<'a>>) -> Result<Class> {
        for init in shape.own_inits() {
            if let Some(Fallback { value, function: Some((name, earlier)) }) = &init.default {
                let is_member = |name: &Name| {
                    *name == "this"
                        || shape.methods.contains_key(name)
                        || shape.inherited_fields.contains(name)
                        || shape.inherited_methods.contains(name)
                        || (shape.fields.contains_key(name)
                            && !earlier.contains(name)
                            && *name != init.name.name)
                };
                if mentions(value).iter().any(is_member) {
                    return Err(no::LATE_DEFAULTS.at(value.span));
                }
                let has_code = shape.lineage().any(|class| class.clauses.iter().any(Clause::has_code));
                self.notes.note(
                    (has_code && !self.is_inert(value, 8)).then_some(value.span),
                    "a default is computed where its clause stands, and not before the class's other code",
                );
                let params = shape.own_inits().iter().filter(|init| earlier.contains(&init.name.name));
                let function = self.scoped(|this| {
                    let params =
                        params.map(|it| this.bind_param(Param::new(it.name, it.ty.clone()))).collect();
                    let body = this.expr_at(value, init.ty.as_ref())?;
                    Ok(Function::new(Ident::new(*name, value.span), params, init.ty.clone(), Some(body)))
                })?;
                self.program.functions.push(function);
            }
        }
        let mut class = Class::new(shape.name, Vec::new(), Vec::new());
        class.extends = shape.parent.as_ref().map(|parent| parent.name);
        class.implements =
            shape.interfaces.iter().map(|name| self.instance_name(name)).collect::<Result<_>>()?;
        self.inside(shape, |this| {
            class.methods = this.methods(shape)?;
            this.class = Some((shape.clone(), true));
            this.constructor(shape, &mut class)
        })?;
        Ok(class)
    }

    fn methods(&mut self, shape: &Shape<'a>) -> Result<Vec<Function>> {
        let mut methods = Vec::new();
        for clause in &shape.clauses {
            let (name, ty) = match clause {
                Clause::Method(method) => (method.name, method.ty),
                Clause::Abstract(name, ty) => (*name, *ty),
                _ => continue,
            };
            let ty = ty
                .map(|ty| self.written(ty))
                .transpose()?
                .or_else(|| shape.stated.as_ref()?.method(name.name));
            let name = Ident::new(shape.methods.get(&name.name).copied().unwrap_or(name.name), name.span);
            if let Clause::Method(method) = clause {
                let not_a_function =
                    || Diagnostic::new(name.span, "expected a `lambda` as this method's definition");
                methods.push(self.function(
                    name,
                    &method.lambda().ok_or_else(not_a_function)??,
                    ty.as_ref(),
                )?);
            } else if let Some(ty) = ty {
                methods.push(self.signature(name, &ty)?);
            }
        }
        // An imported method that keeps the parent's body still has the type that `require/typed` stated.
        let Some(stated) = shape.parent.as_ref().and_then(|parent| parent.stated.as_ref()) else {
            return Ok(methods);
        };
        for method in stated.methods.iter().filter(|method| !shape.methods.contains_key(&method.name.name)) {
            let types = method.params.iter().flat_map(|param| &param.ty).chain(&method.result);
            if types.into_iter().any(|ty: &Type| *ty.kind != TypeKind::Any) {
                let args = method.params.iter().map(|param| var(param.name)).collect();
                let mut method = method.clone();
                self.program.marks.put(method.name.span, Mark::Import(stated.party));
                method.body = Some(ExprKind::Super(Some(method.name), args).at(method.name.span));
                methods.push(method);
            }
        }
        Ok(methods)
    }

    /// Adds the fields to `class`, and a constructor unless `new` only fills them in order.
    fn constructor(&mut self, shape: &Shape<'a>, class: &mut Class) -> Result<()> {
        let field_name =
            |name: Ident| Ident::new(shape.fields.get(&name.name).copied().unwrap_or(name.name), name.span);
        let (mut params, mut body) = (Vec::new(), Vec::new());
        for init in &shape.inits[..shape.inherited_inits] {
            let name = self.names.fresh(init.name.name.as_str());
            self.scope.push(passed_on(init.name.name), Local::Variable(name));
            params.push(Param::new(Ident::new(name, init.name.span), init.ty.clone()));
        }
        (self.scope.function, self.scope.looping) = (Some(shape.span), None);
        let mut inits = shape.own_inits().iter();
        let last =
            shape.clauses.iter().rposition(|it| !matches!(it, Clause::Method(_) | Clause::Abstract(..)));
        // Whether the parent is given just its own arguments, and whether anything else needs a constructor.
        let (mut calls_parent, mut has_code, mut has_body) = (shape.parent.is_none(), false, false);
        let is_super =
            |part: &Datum| part.form().is_some_and(|(head, args)| super_arguments(head, args).is_some());
        let call = shape
            .clauses
            .iter()
            .position(|clause| matches!(clause, Clause::Statement(statement) if statement.any(&is_super)));
        self.notes.note(
            call.is_none().then_some(shape.name.span),
            "a class that never calls `super-new` cannot be instantiated",
        );
        // The source tree's initialisers run after the parent's constructor, which matters if that has code.
        let passes = call.is_some_and(|call| shape.clauses[call].has_code());
        let parent_acts = passes || shape.parent_shape().is_some_and(|parent| !parent.only_stores);
        for (index, clause) in shape.clauses.iter().enumerate() {
            let is_early = shape.parent.is_some() && call.is_some_and(|call| index < call);
            match clause {
                Clause::Init(name, is_field) => {
                    let ty = inits.next().and_then(|init| init.ty.clone());
                    let hidden = *is_field && self.names.renamed.contains(&name.name);
                    let param = match is_field {
                        true if hidden => Ident::new(self.names.fresh(name.name.as_str()), name.span),
                        true => *name,
                        false => self.bind_param(Param::new(*name, ty.clone())).name,
                    };
                    if *is_field {
                        class.fields.push(Field::new(field_name(*name), ty.clone()));
                        body.push(assign(own_field(field_name(*name)), var(param)));
                    }
                    has_body |= !is_field || shape.shares_fields || (is_early && parent_acts);
                    params.push(Param::new(param, ty));
                }
                Clause::Field(definition) => {
                    let mut field = self.field(shape, definition)?;
                    field.name = field_name(field.name);
                    has_body |= field.init.is_none();
                    if let Some(value) = field.init.take_if(|init| {
                        has_code
                            || reads_argument(shape, definition)
                            || (is_early && (parent_acts || !matches!(*init.kind, ExprKind::Literal(_))))
                    }) {
                        body.push(assign(own_field(field.name), value));
                        has_code = true;
                    }
                    class.fields.push(field);
                }
                Clause::Statement(statement) if is_plain_super(statement) => {
                    calls_parent = true;
                    if shape.parent.is_some() {
                        body.push(self.expr_for(statement, Use::Effect)?);
                    }
                }
                Clause::Statement(statement) if Some(index) == last => {
                    let last = self.returning(statement, Use::Effect)?;
                    let span = last.span;
                    match last.kind.into_inner() {
                        ExprKind::Block(statements) if body.is_empty() => body = statements,
                        kind => body.push(Expr::new(kind, span)),
                    }
                    has_code = true;
                }
                Clause::Statement(statement) => {
                    body.push(self.expr_for(statement, Use::Effect)?);
                    has_code = true;
                }
                Clause::Method(_) | Clause::Abstract(..) => {}
            }
        }
        if has_code || has_body || !calls_parent {
            class.constructor = Some(Function::new(shape.name, params, None, Some(block(body, shape.span))));
        }
        Ok(())
    }

    fn field(&mut self, shape: &Shape<'a>, definition: &Definition<'a>) -> Result<Field> {
        let (ty, init) = self.initial(definition)?;
        let mut field =
            Field::new(definition.name, ty.or_else(|| shape.stated.as_ref()?.value(definition.name.name)));
        field.init = init;
        Ok(field)
    }

    /// `(new (class object% ..))`, an object of a class of its own.
    pub(super) fn object_literal(&mut self, class: &'a Datum) -> Result<ExprKind> {
        let shape = Rc::new(self.shape(Ident::new("object", class.span), class, None)?);
        let refusal = || no::UNNAMED_CLASSES.at(class.span);
        if shape.parent.is_some() || !shape.interfaces.is_empty() {
            return Err(refusal());
        }
        let mut fields: Vec<Field> = Vec::new();
        for clause in &shape.clauses {
            match clause {
                Clause::Field(definition) => {
                    let mut field = self.field(&shape, definition)?;
                    field.name.name = shape.fields.get(&field.name.name).copied().unwrap_or(field.name.name);
                    field.init.as_ref().ok_or_else(refusal)?;
                    field.ty = field.ty.or_else(|| (!self.typed()).then(any));
                    fields.push(field);
                }
                Clause::Method(_) => {}
                Clause::Statement(statement) if is_plain_super(statement) => {}
                _ => return Err(refusal()),
            }
        }
        Ok(ExprKind::Object(fields, self.inside(&shape, |this| this.methods(&shape))?))
    }

    fn current(&self, class: Span) -> Option<&Shape<'a>> {
        self.class.as_ref().map(|(shape, _)| &**shape).filter(|shape| shape.span == class)
    }

    /// The field with this bare name in `class`, and whether it is the class's own.
    pub(super) fn member_field(&self, Ident { name, span }: Ident, class: Span) -> Result<(Expr, bool)> {
        let Some(shape) = self.current(class) else {
            return Err(no::OUTER_MEMBERS.at(span));
        };
        match shape.fields.get(&name) {
            Some(&own) => Ok((own_field(Ident::new(own, span)), true)),
            None if shape.inherited_fields.contains(&name) => Ok((own_field(Ident::new(name, span)), false)),
            None => Err(outside(span, "methods as values", &format!("write `(lambda (x) ({name} x))`"))),
        }
    }

    /// The method with this bare name in `class`.
    pub(super) fn member_method(&self, Ident { name, span }: Ident, class: Span) -> Option<Ident> {
        let shape = self.current(class)?;
        shape.methods.get(&name).or(shape.inherited_methods.get(&name)).map(|&name| Ident::new(name, span))
    }
}

/// The key, which no program can spell, under which a constructor's scope holds an argument for its parent.
pub fn passed_on(init: Name) -> Name {
    format!("{init}{}", " ".repeat(kafka_core::limits::NAME_BYTES)).into()
}

/// Whether a field's first value may depend on an argument of `new`.
fn reads_argument(shape: &Shape<'_>, field: &Definition<'_>) -> bool {
    let Value::Expr(value) = field.value else { return true };
    let mentioned = mentions(value);
    shape.own_inits().iter().any(|init| mentioned.contains(&init.name.name))
}
