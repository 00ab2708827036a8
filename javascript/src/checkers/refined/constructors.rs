//! Classes as code: T-Class, T-Ctor and T-New.

use kafka_core::{Name, Span};
use kafka_smt::Term;

use super::classes::Class;
use super::functions::{Home, Pending};
use super::logic::{V, offset};
use super::problem::{Cause, Source};
use super::resolve::Scope;
use super::state::{Checker, Flow, Frame, Key, Value, live};
use super::subtyping::Need;
use super::types::{Base, Mutability, Signature, Substitution, Type};
use crate::syntax::refusal::{Result, reject};
use crate::syntax::tree::{self, Expr, ExprKind, Function, Ident, StmtKind, Var};
use crate::syntax::visit::Part;

impl<'p> Checker<'p> {
    /// Lets the program use `class`, and gives its methods.
    pub fn ready(&mut self, class: &'p tree::Class) -> Vec<Pending<'p>> {
        let value = Value::new(self.symbol(class.name.name.as_str()).into(), Base::Top);
        self.rebind(Key::Variable(class.var), value).is_shared = true;
        let methods = self.classes[&class.name.name].methods.iter().enumerate().zip(&class.methods);
        methods
            .map(|((at, it), function)| Pending {
                function,
                home: Home::Method(class.name.name, at),
                heading: it.heading.clone(),
            })
            .collect()
    }

    /// `this`, called `term`, if there is one in the function at `home`.
    pub fn receiver(&self, home: Home, term: Term) -> Option<Value> {
        if let Home::Method(class, _) = home {
            Some(Value::new(term, self.classes[&class].itself()))
        } else {
            None
        }
    }

    /// Bounds the mutability of `this` as a method of `class` asks, and gives the names of the class's parameters.
    pub fn enter_method(&mut self, class: Name, at: usize) -> Scope {
        let class = self.classes[&class].clone();
        self.bounds.insert(class.mutability, Base::Mutability(class.methods[at].receiver).into());
        class.scope.clone()
    }

    /// Checks the constructor of `class`, and that it keeps the promises of its supertypes.
    pub fn class(&mut self, class: &'p tree::Class) -> Result<()> {
        let own = self.classes[&class.name.name].clone();
        self.conform(class.name.name)?;
        self.bounds.insert(own.mutability, Base::Mutability(Mutability::ReadOnly).into());
        let frame = Frame { scope: own.scope.clone(), ..self.frame.clone() };
        let outer = std::mem::replace(&mut self.frame, frame);
        let checked = match &class.constructor {
            Some(function) => self.clones(function, Home::Variable(None), &own.constructors),
            None => self.aside(|it| it.implicit_constructor(&own)).map(drop),
        };
        self.frame = outer;
        checked
    }

    fn implicit_constructor(&mut self, class: &Class) -> Flow<()> {
        (self.frame.depth, self.frame.constructed) = (self.frame.depth + 1, Some((class.itself(), false)));
        let parent = self.parent(class).map(|parent| self.some(parent, class.name.span)).transpose()?;
        self.initialise(parent)?;
        self.finish_constructor(class.name.span)
    }

    fn parent(&self, class: &Class) -> Option<Base> {
        class
            .supertypes
            .first()
            .filter(|it| matches!(it, Base::Named(name, ..) if self.classes[name].is_class))
            .cloned()
    }

    /// T-Class: each member that a type shares with a supertype is a subtype of it, and asks no more of its receiver.
    pub fn conform(&mut self, name: Name) -> Result<()> {
        let class = self.classes[&name].clone();
        self.bounds.insert(class.mutability, Base::Mutability(Mutability::ReadOnly).into());
        let conform = |it: &mut Self| {
            let (this, span) = (Value::new(it.symbol("this").into(), class.itself()), class.name.span);
            it.know(&this);
            let (own, function) = (it.fields(&class.itself()), |all: Vec<Signature>| {
                Type::from(Base::Function(all.into())).at(&this.term)
            });
            if let Some(field) = own.iter().find(|field| it.method(&class.itself(), field.name).is_some()) {
                reject(span, format!("`{}` is both a field and a method of `{name}`", field.name))?;
            }
            for above in class.supertypes.iter().flat_map(|base| it.lineage(base)).collect::<Vec<_>>() {
                let by = format!("`{}`", above.class.name.name);
                let need = |member: Name| {
                    Need::at(span, &*by).about(format!("`{member}` of `{name}`"), Cause::Conversion)
                };
                let lacks = |member: Name, what: &str| {
                    reject(
                        span,
                        format!("`{name}` has no {what} `{member}` with the mutability that {by} gives it"),
                    )
                };
                for wanted in above.class.fields.iter().map(|field| above.instance.field(field)) {
                    match own
                        .iter()
                        .find(|field| field.name == wanted.name && field.mutability == wanted.mutability)
                    {
                        Some(field) => it.subtype(
                            &field.ty.at(&this.term),
                            &wanted.ty.at(&this.term),
                            &need(field.name),
                        )?,
                        None => lacks(wanted.name, "field")?,
                    }
                }
                for member in above.class.methods.iter().map(|method| method.name.name) {
                    match it.method(&class.itself(), member).zip(it.method(&above.base, member)) {
                        Some((own, wanted)) if it.is_below(wanted.0, own.0) => {
                            it.subtype(&function(own.1), &function(wanted.1), &need(member))?
                        }
                        _ => lacks(member, "method")?,
                    }
                }
            }
            Ok(())
        };
        self.aside(conform).map(drop)
    }

    /// That each immutable field equals the constant parameter which is all that `function` ever assigns to it.
    pub fn copied_fields(&self, class: &Class, function: &Function, signature: &Signature) -> Term {
        let assignment = |e: &'_ Expr| match &*e.kind {
            ExprKind::Assign(place, value)
                if let ExprKind::Member(object, name) = &*place.kind
                    && matches!(*object.kind, ExprKind::Var(var) if Some(var) == function.this) =>
            {
                Some((name.name, if let ExprKind::Var(var) = *value.kind { Some(var) } else { None }))
            }
            _ => None,
        };
        let (mut writes, mut returns) = (Vec::new(), Vec::new());
        function.body.returns(&mut returns);
        Part::Function(function).walk(&mut |part, _| {
            writes.extend(if let Part::Expr(e) = part { assignment(e).map(|it| it.0) } else { None })
        });
        let stable = self.stable_fields(&class.itself().with_mutability(Mutability::ReadOnly));
        let copy = |statement: &tree::Stmt| {
            let StmtKind::Expr(e) = &*statement.kind else { return None };
            let (field, var) = assignment(e)?;
            let at = function
                .params
                .iter()
                .position(|it| Some(it.0) == var && !self.survey.assigned.contains(&it.0))?;
            let is_sole = returns.is_empty()
                && writes.iter().filter(|&&it| it == field).count() == 1
                && stable.iter().any(|it| it.name == field);
            signature
                .params
                .get(at)
                .filter(|it| is_sole && !it.1.is_unique())
                .map(|it| offset(&V.into(), field).equals(&it.0.into()))
        };
        Term::all(function.body.body.iter().filter_map(copy))
    }

    fn constructed(&self) -> Option<std::rc::Rc<Class>> {
        let (Base::Named(name, ..), _) = self.frame.constructed.as_ref()? else { return None };
        self.classes.get(name).cloned()
    }

    /// At the start of a body, gives the fields their first values if it is the constructor of a class without a parent.
    pub fn start_constructor(&mut self) -> Flow<()> {
        if self.constructed().is_some_and(|class| self.parent(&class).is_none()) {
            self.initialise(None)
        } else {
            Ok(())
        }
    }

    /// Makes each field a local: with its value in the `parent`, or else as its initialiser or `undefined`.
    fn initialise(&mut self, parent: Option<Value>) -> Flow<()> {
        let Some(class) = self.constructed() else { return Ok(()) };
        self.frame.constructed = Some((class.itself(), true));
        let declared = self.program.body.body.iter().flat_map(|it| match &*it.kind {
            StmtKind::Class(tree) if tree.name.name == class.name.name => &tree.fields[..],
            _ => &[],
        });
        for field in self.fields(&class.itself()) {
            let value = match (declared.clone().find(|it| it.name.name == field.name), &parent) {
                (Some(tree::Field { init: Some(e), .. }), _) => self.expr(e, Some(&field.ty))?,
                (None, Some(parent)) if field.mutability == Some(Mutability::Immutable) => {
                    Value::new(offset(&parent.term, field.name), field.ty.at(&parent.term))
                }
                (None, Some(parent)) => self.some(field.ty.at(&parent.term), class.name.span)?,
                _ => Value::undefined(),
            };
            self.bind(Key::Field(field.name), &value).bound = Some(field.ty.erased());
        }
        Ok(())
    }

    /// An exit of a constructor checks the fields, the invariants and the result, for an object whose immutable fields are the locals.
    pub fn finish_constructor(&mut self, span: Span) -> Flow<()> {
        let Some(base) = self.constructed().map(|class| class.itself()) else { return Ok(()) };
        let (this, mut locals): (Term, _) = (self.symbol("this").into(), Vec::new());
        self.know(&Value::new(this.clone(), Base::Object(Mutability::ReadOnly, [].into())));
        self.assume(self.class_facts(&this, &base), Source::Type);
        if self.frame.constructed.as_ref().is_some_and(|it| !it.1) {
            return self.dead(span, |_| "the constructor ends before `super(..)`".into());
        }
        for field in self.fields(&base) {
            let value = self
                .env
                .slots
                .get(&Key::Field(field.name))
                .map_or_else(Value::undefined, |slot| slot.value.clone());
            if field.mutability == Some(Mutability::Immutable) {
                self.assume(offset(&this, field.name).equals(&value.term), Source::Definition);
            }
            locals.push((field, value));
        }
        for (field, value) in locals {
            let need = Need::at(span, "the class")
                .about(format!("at this exit, `this.{}`", field.name), Cause::Exit);
            live(self.convert(&value, &field.ty.at(&this), &need))?;
        }
        self.require(&self.invariants(&this, &base), span, Cause::Exit, |_| {
            "at this exit, the invariant of the class may not hold".into()
        });
        let result =
            Term::all(self.frame.result.iter().flat_map(|ty| ty.0.iter()).map(|member| member.of(&this)));
        self.require(&result, span, Cause::Exit, |_| {
            "at this exit, the object may not be what the constructor promises".into()
        });
        Ok(())
    }

    /// `super(..)` or `super.m(..)`, in a class with this parent and this `this`.
    pub fn call_super(
        &mut self,
        e: &'p Expr,
        (parent, this): (Var, Var),
        method: Option<Ident>,
        args: &'p [Expr],
    ) -> Flow {
        let (name, call) = (self.program.name(parent), self.call_site(e, "`super`".into(), None)?);
        if let Some(method) = method {
            let this = self.read(this, e)?;
            let base = this.ty.sole().and_then(|base| self.upcast(base, name)).unwrap_or(Base::Top);
            return self.send(&call, &this, &base, method, e.span, args);
        }
        let Some(base) =
            self.frame.constructed.as_ref().filter(|it| !it.1).and_then(|it| self.upcast(&it.0, name))
        else {
            return self
                .dead(e.span, |_| "`super(..)` may be called only once, by the constructor itself".into());
        };
        let parent = self.apply(&call, &self.constructors(&base), args)?;
        self.initialise(Some(parent)).map(|()| Value::undefined())
    }

    /// T-New. The mutability is `Unique` unless it is written, or the constructor's parameters mention it.
    pub fn construct(
        &mut self,
        e: &'p Expr,
        class: &'p Expr,
        args: &'p [Expr],
        context: Option<&Type>,
    ) -> Flow {
        let ExprKind::Var(var) = *class.kind else { unreachable!("it has been refused") };
        self.peek(class, None)?;
        let (mut call, class) = (
            self.call_site(e, format!("`new {}`", self.program.name(var)), context)?,
            self.classes[&self.program.name(var)].clone(),
        );
        let (m, mut signatures) = (class.mutability, self.constructors(&class.itself()));
        let is_mentioned = signatures.iter().any(|it| it.params.iter().any(|param| param.1.mentions(m)));
        let written = (class.has_mutability && !call.types.is_empty()).then(|| call.types.remove(0));
        let chosen = match written {
            Some(ty) if !matches!(ty.sole(), Some(Base::Mutability(_))) || ty.is_unique() && is_mentioned => {
                return self.dead(e.span, |_| {
                    format!(
                        "`{}` cannot be the mutability of this `{}`",
                        super::show::basic(&ty),
                        class.name.name
                    )
                });
            }
            None if is_mentioned => None,
            written => Some(written.unwrap_or(Base::Mutability(Mutability::Unique).into())),
        };
        let open = chosen.is_none().then(|| (m, Type::from(Base::Mutability(Mutability::ReadOnly))));
        let instance =
            Substitution { terms: Vec::new(), types: chosen.map(|ty| (m, ty)).into_iter().collect() };
        for signature in &mut signatures {
            *signature = instance.signature(&Signature {
                generics: open.iter().chain(&class.params).cloned().collect(),
                ..signature.clone()
            });
        }
        self.apply(&call, &signatures, args)
    }
}
