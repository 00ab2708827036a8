//! `new`, and constructors.
//!
//! A constructor that only copies its parameters to the fields is the paper's `new`. Any other becomes a
//! private method, called on an object whose fields are all `late`.

use std::rc::Rc;

use kafka_core::{Diagnostic, Field, Name, Span, text};

use super::calls::{Arg, Context, keywords, written};
use super::control::Gives;
use super::frame::{Captured, Private};
use super::generics::{Argument, Scope};
use super::members::{Construction, Member, Shape};
use super::parameters::Given;
use super::type_arguments::Patterns;
use super::types::Named;
use super::verdict::Why;
use super::{Checker, Want};
use crate::generated::TOP;
use crate::outside;
use crate::syntax::{self, ExprKind as Source, Function, Ident, Mark, Part};
use crate::typed::{Expr, ExprKind, Method, Signature, Statement, Type};

impl<'a> Checker<'a> {
    /// Decides how a class is constructed, and lays out its fields for that.
    pub(super) fn plan_construction(&mut self, shape: &mut Shape<'a>, source: &'a syntax::Class) {
        let parent = shape.parent.map(|parent| self.shape(parent));
        let inherited = parent.as_ref().map_or(Construction::Direct(Vec::new()), |p| p.construction.clone());
        let simple =
            matches!(inherited, Construction::Direct(_)) && source.fields.iter().all(|f| f.init.is_none());
        let (params, direct) = match &source.constructor {
            None => {
                let mut params = inherited.params().to_vec();
                params.extend(own_parameters(shape, parent.as_deref()));
                (params.clone(), simple.then_some(params))
            }
            Some(constructor) => {
                let types = self.signature(constructor);
                let params = constructor.params.iter().zip(types.params()).map(|(param, &t)| {
                    let mut field = Field::new(param.name.name, t);
                    field.span = param.ty.as_ref().map_or(param.name.span, |t| t.span);
                    field
                });
                let params: Vec<_> = params.collect();
                let simple = simple
                    && constructor.params.iter().all(|param| param.default.is_none())
                    && self.names.keywords.is_empty();
                let direct = simple.then(|| copies(constructor, &params, inherited.params())).flatten();
                (params, direct)
            }
        };
        let fields = direct.as_ref().and_then(|params| in_order(shape, params));
        match direct.zip(fields) {
            Some((params, fields)) => {
                for (param, field) in params.iter().zip(&fields) {
                    self.require(param.ty, field.ty, param.span, Why::Field(field.name, field.span));
                }
                (shape.fields, shape.construction) = (fields, Construction::Direct(params));
            }
            None => {
                let span = source.constructor.as_ref().map_or(source.name.span, |c| c.name.span);
                self.extension(
                    span,
                    "field initialisers, and constructors that do more than store their arguments,",
                );
                shape.fields.iter_mut().for_each(|field| field.late = true);
                shape.construction = Construction::General(params);
            }
        }
        if !self.scope.is_library && self.names.needs_top.contains(&source.name.name) {
            shape.fields.push(Field::new(TOP.into(), self.top_type()));
        }
    }

    /// `new C(e..) : C` if each argument is convertible to its field's type.
    pub(super) fn instantiate(
        &mut self,
        name: Ident,
        sources: &'a [syntax::Expr],
        context: &Context,
        span: Span,
    ) -> Expr {
        let (mut args, mut arguments) = (written(sources), Vec::new());
        if let Some((Named::Class(class), is_library)) =
            self.lookup(name.name, self.scope.is_library).filter(|_| self.scope.get(name.name).is_none())
        {
            arguments = self.class_arguments(class, is_library, &mut args, context);
        }
        let Some(shape) = self.class_at(name, &arguments).map(|class| self.shape(class)) else {
            return self.despite(sources, super::stand_in(span));
        };
        let object = self.construct(&shape, args, sources, span);
        if arguments.contains(&None) { object.seen_as(Type::Any) } else { object }
    }

    /// The type arguments of `new class(args)`.
    fn class_arguments(
        &mut self,
        class: &'a syntax::Class,
        is_library: bool,
        args: &mut [Arg<'a>],
        context: &Context,
    ) -> Vec<Argument> {
        if class.generics.is_empty() || (is_library && self.scope.is_untyped) {
            return vec![None; class.generics.len()];
        }
        let mut params: Vec<_> = match &class.constructor {
            Some(constructor) => {
                let given = Given::arrange(&constructor.params, args.len(), &keywords(args));
                given
                    .iter()
                    .flat_map(|given| given.pick(&constructor.params))
                    .map(|param| param.ty.as_ref())
                    .collect()
            }
            None => class
                .fields
                .iter()
                .filter(|field| field.init.is_none() && class.extends.is_none())
                .map(|field| field.ty.as_ref())
                .collect(),
        };
        params.resize(args.len(), None);
        let scope = Rc::new(Scope { is_library, ..Scope::default() });
        self.infer_arguments(
            &Patterns { generics: &class.generics, scope, params, result: Err(class) },
            args,
            context,
        )
    }

    /// The parameters that `args` are for, in a call of the constructor of `shape`.
    fn arrange(&self, shape: &Shape<'a>, args: &[Arg<'a>]) -> Option<Given> {
        let (params, keywords) = (shape.construction.params(), keywords(args));
        let written = self
            .line(shape.name)
            .find_map(|it| it.source?.constructor.as_ref())
            .filter(|it| it.params.len() == params.len());
        let implicit: Vec<_> =
            params.iter().map(|it| syntax::Param::new(Ident::new(it.name, it.span), None)).collect();
        let is_general = matches!(shape.construction, Construction::General(_));
        match written.filter(|_| is_general) {
            _ if keywords.is_empty() && args.len() == params.len() => Some(Given::default()),
            Some(constructor) => Given::arrange(&constructor.params, args.len(), &keywords),
            None => Given::arrange(&implicit, args.len(), &keywords).filter(Given::is_all),
        }
    }

    pub(super) fn construct(
        &mut self,
        shape: &Shape<'a>,
        args: Vec<Arg<'a>>,
        sources: &'a [syntax::Expr],
        span: Span,
    ) -> Expr {
        let (class, given) = (shape.name, self.arrange(shape, &args));
        let params = shape.construction.params();
        let declared = shape.source.map_or(Span::NONE, |source| source.name.span);
        let unfinished = shape.methods.iter().find(|member| member.is_abstract());
        let problem = match unfinished {
            _ if shape.interface || shape.source.is_none() => {
                Some(format!("{class} is only a type, and cannot be instantiated"))
            }
            Some(member) => Some(format!("{class} cannot be instantiated: its {} has no body", member.name)),
            None if self.discipline.access && self.source.marks.has(declared, Mark::Abstract) => {
                Some(format!("{class} is abstract, and cannot be instantiated"))
            }
            None => given.is_none().then(|| wrong_arguments(&format!("new {class}"), params, &args)),
        };
        if let Some(problem) = problem {
            let error = Diagnostic::new(span, problem).label(declared, format!("{class} is declared here"));
            let failure = self.error(error);
            return self.despite(sources, failure).seen_as(Type::Class(class));
        }
        let given = given.unwrap_or_default();
        let params: &[Field<Type>] = &given.pick(params).into_iter().copied().collect::<Vec<_>>();
        let args = self.constructor_arguments(params, args).into_iter().zip(params);
        let args: Vec<Expr> = args.map(|(e, param)| self.construction_argument(class, e, param.ty)).collect();
        let top = shape.field(TOP.into()).map(|field| (self.reach(Captured::Top, span), field.ty));
        let object = |args| Expr::new(ExprKind::New(class, args), Type::Class(class), span);
        if let Construction::General(_) = shape.construction {
            let (name, signature) = (
                Private::Constructor(class, given.clone()).name(),
                given.of(&shape.construction.signature(class)),
            );
            self.constructions.extend((!given.is_all()).then_some((class, given)));
            let call = ExprKind::PrivateCall(object(top.into_iter().collect()), name, signature, args);
            return self.constructed(class, Expr::new(call, Type::Class(class), span));
        }
        let stored = args.into_iter().zip(params).zip(&shape.fields);
        let stored =
            stored.map(|((e, param), f)| (if param.ty == f.ty { e } else { e.seen_as(param.ty) }, f.ty));
        self.constructed(class, object(stored.chain(top).collect()))
    }

    fn constructor_arguments(&mut self, params: &[Field<Type>], args: Vec<Arg<'a>>) -> Vec<Expr> {
        let why = |param: &Field<Type>| Why::Field(param.name, param.span);
        args.into_iter().zip(params).map(|(arg, param)| self.argument(arg, param.ty, why(param))).collect()
    }

    /// The constructor that `owner` declares, as a method of its descendant `shape`. It gives `this`.
    pub(super) fn constructor(&mut self, shape: &Shape<'a>, owner: &Shape<'a>, given: &Given) -> Method {
        let params = owner.construction.params();
        let written = owner.source.and_then(|source| source.constructor.as_ref());
        let parent = owner.parent.map(|parent| self.shape(parent));
        // A parameter of an implicit constructor is named after its field, and the parent's may have that name.
        let names = params.iter().enumerate().map(|(index, param)| match written {
            Some(constructor) => (constructor.params[index].name.name, param.span),
            None => (format!("{} {}", super::shorten(param.name.as_str()), index + 1).into(), param.span),
        });
        let names: Vec<(Name, Span)> = given.pick(&names.collect::<Vec<_>>()).into_iter().copied().collect();
        let params: &[Field<Type>] = &given.pick(params).into_iter().copied().collect::<Vec<_>>();
        self.frame().code_of = owner.name;
        let mut statements = if owner.name == shape.name { self.preset(shape.name) } else { Vec::new() };
        if let Some(constructor) = written {
            statements.extend(self.written_constructor(owner, constructor, given));
        } else {
            let args =
                names.iter().zip(params).map(|(&(x, span), p)| Expr::new(ExprKind::Var(x), p.ty, span));
            let mut args: Vec<Expr> = args.collect();
            let own = args.split_off(
                parent.as_ref().map_or(0, |parent| parent.construction.params().len().min(params.len())),
            );
            statements.extend(
                parent
                    .as_ref()
                    .map(|parent| Statement::Effect(self.call_constructor(parent, args, given, Span::NONE))),
            );
            for (param, value) in params[params.len() - own.len()..].iter().zip(own) {
                statements.push(Statement::Effect(self.write(
                    Ident::new(param.name, param.span),
                    Arg::Done(value),
                    Span::NONE,
                )));
            }
            let fields = owner.source.iter().flat_map(|source| &source.fields);
            let presets = self.frame().presets.clone();
            let fields = fields.filter(|f| f.init.is_some()).map(|f| f.name.name);
            self.frame().unset = Some(fields.filter(|f| !presets.contains(f)).collect());
            self.initialisers(owner, &mut statements);
        }
        self.frame().unset = None;
        let this = Expr::new(ExprKind::This, Type::Class(shape.name), Span::NONE);
        let signature = given.of(&owner.construction.signature(shape.name));
        Method::new(owner.name, names, signature, this.after(statements, Span::NONE))
    }

    fn written_constructor(
        &mut self,
        owner: &Shape<'a>,
        constructor: &'a Function,
        given: &Given,
    ) -> Vec<Statement> {
        let (mut assigned, mut calls_super) = (Vec::new(), false);
        constructor.parts(&mut |part| {
            part.walk(&mut |part| {
                if let Part::Expr(e) = part {
                    assigned.extend(field_assignment(e).map(|(f, _)| f));
                    calls_super |= matches!(*e.kind, Source::Super(None, _));
                }
            });
        });
        let mut line: Vec<_> = self.line(owner.name).collect();
        line.reverse();
        let presets = self.frame().presets.clone();
        let inherited = owner.parent.map(|parent| self.shape(parent)).filter(|_| calls_super);
        let declarations = line.iter().flat_map(|shape| shape.source).flat_map(|source| &source.fields);
        assigned.extend(declarations.filter(|field| field.init.is_some()).map(|field| field.name.name));
        // A field that nothing here sets starts as void if it can hold that, and is otherwise left unset.
        let is_set =
            |f: Name| assigned.contains(&f) || inherited.as_ref().is_some_and(|p| p.field(f).is_some());
        let (set, left): (Vec<&Field<Type>>, Vec<_>) = owner
            .fields
            .iter()
            .filter(|f| f.name != TOP && !presets.contains(&f.name))
            .partition(|field| is_set(field.name));
        self.frame().unset = Some(set.iter().map(|field| field.name).collect());
        let mut statements = Vec::new();
        for field in left.into_iter().filter(|field| {
            field.ty == Type::Any || (field.ty != Type::VOID && field.ty.alternatives().contains(&Type::VOID))
        }) {
            let void = Arg::Done(Expr::void(field.span));
            statements.push(Statement::Effect(self.write(
                Ident::new(field.name, field.span),
                void,
                field.span,
            )));
        }
        if !calls_super {
            line.iter().for_each(|shape| self.initialisers(shape, &mut statements));
        }
        let types = Signature::new(owner.construction.params().iter().map(|param| param.ty), Type::VOID);
        let member = Member { given: given.clone(), ..Member::signature(owner.name, given.of(&types)) };
        statements.push(Statement::Effect(self.body(&member, constructor, Gives::Nothing)));
        statements
    }

    /// Runs the initialisers of `owner`, other than of the fields that the object's own class presets.
    fn initialisers(&mut self, owner: &Shape<'a>, statements: &mut Vec<Statement>) {
        let presets = self.frame().presets.clone();
        let fields = owner.source.iter().flat_map(|source| &source.fields);
        fields
            .filter(|f| !presets.contains(&f.name.name))
            .for_each(|field| self.in_scope(&owner.scope, |this| this.initialise(field, statements)));
    }

    fn initialise(&mut self, field: &'a syntax::Field, statements: &mut Vec<Statement>) {
        let Some(init) = &field.init else { return };
        let outer = std::mem::replace(&mut self.frame().initialising, true);
        statements.push(Statement::Effect(self.write(
            field.name,
            Arg::Source(init),
            field.name.span.to(init.span),
        )));
        self.frame().initialising = outer;
    }

    /// `class` and then its ancestors.
    pub(super) fn line(&self, class: Name) -> impl Iterator<Item = Rc<Shape<'a>>> {
        std::iter::successors(Some(self.shape(class)), |shape| shape.parent.map(|parent| self.shape(parent)))
    }

    /// Sets each field that the line of `class` presets, to the value that the nearest class gives it.
    fn preset(&mut self, class: Name) -> Vec<Statement> {
        let fields = |shape: Rc<Shape<'a>>| {
            shape
                .source
                .into_iter()
                .flat_map(|source| &source.fields)
                .map(move |field| (shape.clone(), field))
        };
        let mut statements = Vec::new();
        for (owner, field) in self.line(class).flat_map(fields).filter(|it| it.1.preset).collect::<Vec<_>>() {
            if !self.frame().presets.contains(&field.name.name) {
                self.frame().presets.push(field.name.name);
                self.in_scope(&owner.scope, |this| this.initialise(field, &mut statements));
            }
        }
        statements
    }

    /// `super(e..)`: the parent's constructor, and then this class's initialisers.
    pub(super) fn super_constructor(&mut self, args: &'a [syntax::Expr], span: Span) -> Expr {
        if self.frames.len() > 1 || self.frame().unset.is_none() || self.frame().initialising {
            let failure = self
                .error(Diagnostic::new(span, "the parent's constructor can be called only in a constructor"));
            return self.despite(args, failure);
        }
        let owner = self.frame().code_of;
        let owner = self.shape(owner);
        let parent = owner.parent.map(|parent| self.shape(parent));
        let params = parent.as_ref().map_or(&[][..], |parent| parent.construction.params());
        let mut statements = Vec::new();
        let args = written(args);
        let given = parent
            .as_ref()
            .map_or(args.is_empty().then(Given::default), |parent| self.arrange(parent, &args));
        if given.is_none() {
            let problem = wrong_arguments("the parent's constructor", params, &args);
            statements.push(Statement::Effect(self.error(Diagnostic::new(span, problem))));
            self.frame().unset = Some(Vec::new());
        } else if let Some((parent, given)) = parent.as_ref().zip(given) {
            let args = self
                .constructor_arguments(&given.pick(params).into_iter().copied().collect::<Vec<_>>(), args);
            statements.push(Statement::Effect(self.call_constructor(parent, args, &given, span)));
            self.frame().unset.iter_mut().for_each(|unset| unset.retain(|&f| parent.field(f).is_none()));
        }
        self.initialisers(&owner, &mut statements);
        Expr::void(span).after(statements, span)
    }

    fn call_constructor(&mut self, parent: &Shape<'a>, args: Vec<Expr>, given: &Given, span: Span) -> Expr {
        let signature = given.of(&parent.construction.signature(self.frame().class));
        self.private_call(Private::Constructor(parent.name, given.clone()), signature, args, span)
    }

    /// Refuses a use of `this`, or of its one `field`, while a constructor has yet to set it. In a wide program, reading
    /// a field too early is stuck instead.
    pub(super) fn require_set(&mut self, field: Option<Name>, span: Span) {
        let unset =
            self.frame().unset.iter().flatten().copied().find(|&f| field.is_none_or(|field| field == f));
        if let Some(f) = unset.filter(|_| !self.names.is_wide && !self.scope.is_library) {
            let refusal = outside(
                span,
                "constructors that use `this` before every field is set",
                &format!("set {f} first"),
            );
            self.refuse(refusal.here(format!("{f} is not set yet")));
        }
    }

    /// The `failure` of a call that is wrong, after its arguments, which may have errors of their own.
    pub(super) fn despite(&mut self, args: &'a [syntax::Expr], failure: Expr) -> Expr {
        let (args, span) =
            (args.iter().map(|e| Statement::Effect(self.expr(e, Want::Effect))).collect(), failure.span);
        failure.after(args, span)
    }
}

fn wrong_arguments(callee: &str, params: &[Field<Type>], args: &[Arg<'_>]) -> String {
    let names: Vec<&str> = params.iter().take(10).map(|param| param.name.as_str()).collect();
    let names = if names.is_empty() || names.len() < params.len() {
        String::new()
    } else {
        format!(" ({})", names.join(", "))
    };
    let given = crate::generated::with_keywords(args.len().to_string().into(), &keywords(args));
    format!("{callee} takes {}{names}, not {given}", text::count(params.len(), "argument"))
}

/// The fields that a class adds to its parent's, without those that have an initialiser.
fn own_parameters(shape: &Shape<'_>, parent: Option<&Shape<'_>>) -> Vec<Field<Type>> {
    let own = shape.source.iter().flat_map(|source| &source.fields).filter(|field| field.init.is_none());
    let own = own.filter(|field| parent.is_none_or(|parent| parent.field(field.name.name).is_none()));
    own.filter_map(|field| shape.field(field.name.name).copied()).collect()
}

/// The fields in the order of `params`, if there is exactly one parameter for each.
fn in_order(shape: &Shape<'_>, params: &[Field<Type>]) -> Option<Vec<Field<Type>>> {
    let covered = shape.fields.iter().all(|field| params.iter().any(|param| param.name == field.name));
    let fields = params.iter().map(|param| shape.field(param.name).copied());
    (covered && params.len() == shape.fields.len()).then(|| fields.collect()).flatten()
}

/// The f and the e of `this.f = e`.
fn field_assignment(e: &syntax::Expr) -> Option<(Name, &syntax::Expr)> {
    let Source::Assign(place, value) = &*e.kind else { return None };
    let Source::Field(receiver, f) = &*place.kind else { return None };
    matches!(*receiver.kind, Source::This).then_some((f.name, value))
}

/// If all that `constructor` does is to pass each of its `params` once to a field, directly or through the
/// `inherited` constructor: the parameters, renamed after their fields. A statement without effect does not count.
fn copies(
    constructor: &Function,
    params: &[Field<Type>],
    inherited: &[Field<Type>],
) -> Option<Vec<Field<Type>>> {
    let mut stored = vec![None; params.len()];
    let mut store = |value: &syntax::Expr, f: Name, t: Option<Type>| {
        let Source::Var(x) = &*value.kind else { return None };
        let index = params.iter().position(|param| param.name == *x && t.is_none_or(|t| t == param.ty))?;
        let mut param = params[index];
        param.name = f;
        stored[index].replace(param).is_none().then_some(())
    };
    let mut pending: Vec<&syntax::Expr> = constructor.body.iter().collect();
    while let Some(e) = pending.pop() {
        match &*e.kind {
            Source::Block(statements) => pending.extend(statements),
            Source::Literal(_) | Source::This => {}
            Source::Var(x) if params.iter().any(|param| param.name == *x) => {}
            Source::Super(None, args) if args.len() == inherited.len() => {
                args.iter()
                    .zip(inherited)
                    .try_for_each(|(arg, param)| store(arg, param.name, Some(param.ty)))?;
            }
            _ => field_assignment(e).and_then(|(f, value)| store(value, f, None))?,
        }
    }
    stored.into_iter().collect()
}
