//! Filling a skeleton: constructors, methods, functions, literals that have code, and the main expression.

use kafka_core::{Base, Name, Signature};
use kafka_sources::syntax::{Class, Expr, ExprKind, Field, Function, Param, Program};
use kafka_sources::typed::Type;

use super::build::{self, assign, block, ident, node, own};
use super::{Builder, Scope, Variable};
use crate::generate::names::{FIELDS, FUNCTIONS, PARAMETERS, PUBLIC, rank};
use crate::generate::table::Compound;

/// The rank of code that should call nothing.
const LAST: usize = usize::MAX;

impl Builder<'_> {
    pub(super) fn fill(&mut self, program: &mut Program) {
        let parents: Vec<Name> =
            program.classes.iter().filter_map(|class| Some(class.extends?.name)).collect();
        for class in program.classes.iter_mut().filter(|class| !class.interface) {
            self.within(Scope { rank: LAST, ..Scope::default() }, |builder| builder.construction(class));
        }
        let mut main = Vec::new();
        if self.features.top_level {
            for &name in &FUNCTIONS[..1 + self.dice.below(FUNCTIONS.len())] {
                let (arity, result) = (self.dice.below(3), self.annotation_type());
                let signature = Signature::new((0..arity).map(|_| self.annotation_type()), result);
                self.functions.push((name, signature));
            }
            main.extend(self.declaration(1, false));
        }
        let globals = self.scope.clone();
        for (name, signature) in self.functions.clone() {
            let scope = Scope { rank: rank(name).unwrap_or(LAST), ..globals.clone() };
            program.functions.push(self.function(name, &signature, scope, 2));
        }
        for class in program.classes.iter_mut().filter(|class| !class.interface) {
            let (this, parent) = (class.name.name, class.extends.map(|parent| parent.name));
            for method in &mut class.methods {
                let (name, arity) = (method.name.name, method.params.len());
                let checked = self.skeleton.classes.get(this).and_then(|class| class.method(name, arity));
                let Some(checked) = checked else { continue };
                let scope = Scope {
                    this: Some(this),
                    fields: self.fields(this),
                    parent,
                    inherited: parents.contains(&this),
                    rank: rank(name).unwrap_or(LAST),
                    ..globals.clone()
                };
                let depth = self.dice.pick(if parent.is_some() { &[1, 1, 2] } else { &[0, 0, 1, 1, 1, 2] });
                method.body = Some(self.body(&checked.signature, scope, depth));
            }
        }
        self.main(&mut main);
        program.main = block(main);
    }

    fn main(&mut self, main: &mut Vec<Expr>) {
        if self.features.base {
            let count = self.dice.pick(&[0, 0, 1, 1, 1, 2, 3]);
            self.statements(count, if count == 1 { 2 } else { 1 }, main);
        } else if self.dice.chance(15) {
            main.push(self.action(2).0);
        }
        let public = |builder: &Self, t: Type| builder.methods(t).iter().any(|m| m.name == ".p");
        if self.features.accessors
            && let Some(t) = self.type_where(public)
        {
            main.push(node(ExprKind::Field(self.exactly(t, 1), ident(*PUBLIC))));
        }
        let depth = self.dice.pick(if main.is_empty() { &[2, 2, 3] } else { &[1, 1, 2] });
        main.push(self.action(depth).0);
    }

    pub(super) fn annotation_type(&mut self) -> Type {
        if self.dice.chance(25) { Type::Any } else { self.some_type() }
    }

    fn fields(&self, class: Name) -> Vec<(Name, Type)> {
        let fields = self.skeleton.classes.get(class).into_iter().flat_map(|class| &class.fields);
        fields.map(|field| (field.name, field.ty)).collect()
    }

    /// Decides what `new` takes. Its code instantiates only earlier classes, so it ends.
    fn construction(&mut self, class: &mut Class) {
        let (name, parent) = (class.name.name, class.extends.map(|parent| parent.name));
        let inherited = self.constructors.iter().find(|known| Some(known.0) == parent).map(|k| k.1.clone());
        let parents = parent.map(|parent| self.fields(parent)).unwrap_or_default();
        class.fields.retain(|field| parents.iter().all(|known| known.0 != field.name.name));
        let (types, mut unset) = (self.fields(name), Vec::new());
        for field in &mut class.fields {
            let t = types.iter().find(|known| known.0 == field.name.name).map_or(Type::Any, |known| known.1);
            if self.features.constructors && self.dice.chance(35) {
                field.init = Some(self.to(t, 1));
            } else {
                unset.push((field.name.name, t));
            }
        }
        let mut params: Vec<Type> =
            inherited.iter().flatten().copied().chain(unset.iter().map(|f| f.1)).collect();
        if self.features.constructors && !self.constructors.is_empty() && self.dice.chance(60) {
            params.truncate(self.dice.pick(&[1, 2, 3]));
            let signature = Signature::new(params.iter().copied(), Type::Base(Base::Void));
            self.bind(&signature);
            let mut body = Vec::new();
            body.extend(inherited.map(|types| node(ExprKind::Super(None, self.arguments(&types, 1)))));
            body.extend(unset.iter().map(|&(f, t)| assign(own(f), self.to(t, 0))));
            (self.scope.this, self.scope.fields, self.scope.inherited) = (Some(name), types, true);
            let count = self.dice.below(2);
            self.statements(count, 1, &mut body);
            let (name, params) = (ident(Name::new("constructor")), self.parameters(&signature));
            class.constructor = Some(Function::new(name, params, None, Some(block(body))));
        }
        self.constructors.push((name, params));
    }

    fn bind(&mut self, signature: &Signature<Type>) {
        for (&name, &ty) in PARAMETERS.iter().zip(signature.params()) {
            self.scope.variables.retain(|outer| outer.name != name);
            self.scope.variables.push(Variable { name, ty, assignable: self.features.base });
        }
    }

    fn parameters(&mut self, signature: &Signature<Type>) -> Vec<Param> {
        let params = PARAMETERS.iter().zip(signature.params());
        params.map(|(&x, &t)| Param::new(ident(x), Some(self.spell(t)))).collect()
    }

    fn function(&mut self, name: Name, signature: &Signature<Type>, scope: Scope, depth: i32) -> Function {
        let body = self.body(signature, scope, depth);
        Function::new(
            ident(name),
            self.parameters(signature),
            Some(self.spell(signature.result())),
            Some(body),
        )
    }

    fn body(&mut self, signature: &Signature<Type>, scope: Scope, depth: i32) -> Expr {
        let result = signature.result();
        self.within(Scope { result: Some(result), in_loop: false, ..scope }, |builder| {
            builder.bind(signature);
            let mut body = Vec::new();
            // A method that keeps its argument makes an alias, which a later call finds in the field.
            if let Some((f, t)) = builder.dice.choose(builder.scope.fields.iter().copied())
                && builder.dice.chance(35)
            {
                body.push(assign(own(f), builder.to(t, 0)));
            }
            let count = if depth > 0 { builder.dice.pick(&[0, 0, 0, 1, 1, 2]) } else { 0 };
            builder.statements(count.min(1 + usize::from(builder.features.base)), depth, &mut body);
            let last = builder.to(result, depth - count as i32);
            let returns = builder.features.control && builder.dice.chance(30);
            body.push(if returns { node(ExprKind::Return(last)) } else { last });
            block(body)
        })
    }

    /// A literal function, array or object for a place that wants a `t`, if t has such literals. A function is
    /// of that very type by itself, unless it is `inferred`; the others need the place to say so.
    pub(super) fn literal(&mut self, t: Type, inferred: bool, depth: i32) -> Option<Expr> {
        let methods = self.methods(t);
        Some(node(match self.compound(t) {
            Some(Compound::Function(_)) => {
                ExprKind::Function(self.closure(&methods.first()?.signature, inferred, depth))
            }
            Some(Compound::Array(_)) => {
                let element = self.skeleton.classes.get(t.class()?)?.elements?;
                let count = if depth < -1 { 0 } else { self.dice.pick(&[0, 1, 1, 2, 2, 2]) };
                ExprKind::Array((0..count).map(|_| self.to(element, depth - 1)).collect())
            }
            Some(Compound::Object(_)) => self.object(t, depth),
            None if matches!(t, Type::Class(name) if self.interfaces.contains(&name)) => {
                self.object(t, depth)
            }
            None => return None,
        }))
    }

    /// An `inferred` one has no annotations, so its parameters are ★ inside.
    fn closure(&mut self, signature: &Signature<Type>, inferred: bool, depth: i32) -> Function {
        let mut scope = Scope { parent: None, ..self.scope.clone() };
        scope.fields.retain(|field| field.0 == *PUBLIC);
        let untyped = Signature::untyped(signature.params().len());
        let mut function =
            self.function(Name::new(""), if inferred { &untyped } else { signature }, scope, depth - 1);
        if inferred {
            function.params.iter_mut().for_each(|param| param.ty = None);
            function.result = None;
        }
        function
    }

    fn object(&mut self, t: Type, depth: i32) -> ExprKind {
        let mut types = Vec::new();
        types
            .extend(self.methods(t).iter().find(|m| m.name == ".p").map(|m| (*PUBLIC, m.signature.result())));
        types.extend(self.dice.chance(30).then(|| (FIELDS[0], self.annotation_type())));
        let fields = types.iter().map(|&(f, t)| {
            let mut field = Field::new(ident(f), Some(self.spell(t)));
            field.init = Some(self.to(t, depth - 1));
            field
        });
        let fields = fields.collect();
        let scope = Scope { this: None, fields: types, parent: None, ..self.scope.clone() };
        let methods = self.methods(t).iter().filter_map(|m| {
            Some(self.function(
                m.name,
                &m.signature,
                Scope { rank: rank(m.name)?, ..scope.clone() },
                depth - 1,
            ))
        });
        ExprKind::Object(fields, methods.collect())
    }

    /// `new C(..)`, if C can be instantiated here.
    pub(super) fn instance(&mut self, class: Name, depth: i32) -> Option<Expr> {
        let params = self.constructors.iter().find(|known| known.0 == class)?.1.clone();
        Some(build::new(class, self.arguments(&params, depth)))
    }
}
