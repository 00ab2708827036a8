//! Calls of the library. Its functions are templates: a parameter has the type of its argument, unless its annotation
//! is a type without parameters, and a missing result type is that of the body. So typed code gets a typed copy, which
//! needs no check, and untyped code an untyped one. Each copy is a private method of one class.

use std::rc::Rc;

use kafka_core::{Diagnostic, FALLBACK, Literal, Name, Span, Ty, a, text};
use rustc_hash::FxHashMap;

use super::calls::{Arg, Context, keywords};
use super::frame::{Frame, Owner};
use super::generics::Scope;
use super::members::{Body, Member};
use super::parameters::Given;
use super::type_arguments::Patterns;
use super::unchecked::Rigour;
use super::verdict::Why;
use super::{Checker, Want};
use crate::generated::getter;
use crate::outside;
use crate::syntax::{self, Function, Ident};
use crate::typed::{Expr, ExprKind, Method, Signature, Type};

/// The call in the program's own text that the library's code at hand serves.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub name: Ident,
    pub is_checked: bool,
}

#[derive(Clone, Copy)]
struct Instance {
    name: Name,
    /// It is unknown while the body that is to give it is being checked.
    result: Option<Type>,
    diverges: bool,
}

type Key = (*const Function, Given, Vec<Type>, Rc<Scope>, bool);

#[derive(Default)]
pub(super) struct Templates {
    instances: FxHashMap<Key, Instance>,
    pub methods: Vec<Method>,
    pub site: Option<Site>,
}

impl<'a> Checker<'a> {
    /// The library's definitions of `name` that this program may use.
    pub(super) fn definitions(&self, name: &str) -> Vec<&'static Function> {
        let Some(table) = self.habits.library else { return Vec::new() };
        let is_wide = self.names.is_wide || (self.has_doubles && self.chosen.operator.is_some());
        [table.functions(name), if is_wide { table.functions(&format!("wide {name}")) } else { Vec::new() }]
            .concat()
    }

    /// Those of a method, or of the field that a getter reads.
    pub(super) fn member_definitions(&self, m: Name) -> Vec<&'static Function> {
        let plain = m.as_str().split('(').next().unwrap_or_default();
        self.definitions(&if plain.starts_with('.') {
            format!(".{plain}")
        } else {
            getter(plain.into()).to_string()
        })
    }

    pub(super) fn site_span(&self) -> Span {
        self.templates.site.map_or(Span::NONE, |site| site.name.span)
    }

    /// The first of `functions` that takes `args`, whose first have the sorts of these `types`.
    pub(super) fn overload(
        &mut self,
        functions: &[&'static Function],
        types: &[Type],
        args: &[Arg<'a>],
    ) -> Option<(&'static Function, Given)> {
        functions.iter().find_map(|&function| {
            let given = Given::arrange(&function.params, args.len(), &keywords(args))?;
            let mut sorts =
                function.params.iter().zip(types).filter_map(|(param, &t)| Some((param.ty.as_ref()?, t)));
            let admits = |(annotation, t): (_, Type)| {
                let probes = self.probes(annotation, true);
                (t == Type::Any && probes.iter().any(|it| self.can_pass(it)))
                    || probes.is_empty()
                    || self.split(t, &probes, None).1.is_empty()
            };
            sorts.all(admits).then_some((function, given))
        })
    }

    /// `name(args)`, for a function of the library.
    pub(super) fn library_call(
        &mut self,
        name: Ident,
        args: Vec<Arg<'a>>,
        context: &Context,
        span: Span,
    ) -> Expr {
        match self.overload(&self.definitions(name.name.as_str()), &[], &args) {
            Some(chosen) => self.template(name, chosen, args, context, span),
            None => self.unknown_form(name, &args),
        }
    }

    /// The library has `name`, but not with these arguments.
    pub(super) fn unknown_form(&mut self, name: Ident, args: &[Arg<'a>]) -> Expr {
        let called = crate::generated::with_keywords(
            name.name.as_str().trim_start_matches(['#', '%', '.']).into(),
            &keywords(args),
        );
        let what = format!("calls of `{called}` with {}", text::count(args.len(), "argument"));
        self.refuse(outside(
            name.span.or(self.site_span()),
            &what,
            "the library has it only with other arguments",
        ));
        super::stand_in(name.span)
    }

    /// A call of the copy of a library `function` that suits `args`.
    pub(super) fn template(
        &mut self,
        name: Ident,
        (function, given): (&'static Function, Given),
        mut args: Vec<Arg<'a>>,
        context: &Context,
        span: Span,
    ) -> Expr {
        let (params, library) = (given.pick(&function.params), Rc::new(Scope::library()));
        let annotations = params.iter().map(|param| param.ty.as_ref()).collect();
        let patterns = Patterns {
            generics: &function.generics,
            scope: library.clone(),
            params: annotations,
            result: Ok(function.result.as_ref()),
        };
        let arguments = self.infer_arguments(&patterns, &mut args, context);
        let (open, mut scope) =
            (library.with(&function.generics, &[]), library.with(&function.generics, &arguments));
        let mut done = Vec::new();
        for (arg, annotation) in args.into_iter().zip(patterns.params) {
            let t = annotation
                .filter(|t| !open.mentions(t, |_| true))
                .map(|t| self.in_scope(&library, |this| this.ty(t)));
            let e = match arg {
                // Racket's `#f` stands for no value, and has a type of its own.
                Arg::Source(e)
                    if t.is_none()
                        && self.habits.truth == Some("racket")
                        && *e.kind == syntax::ExprKind::Literal(Literal::Bool(false)) =>
                {
                    let no = self.falsity();
                    self.value(e, Want::Like(no))
                }
                Arg::Source(e) => self.value(e, t.map_or(Want::Value, Want::Like)),
                Arg::Done(e) => e,
            };
            // A value that a test has narrowed, and that is only looked at, may have changed since.
            done.push(match t.filter(|t| t.class().is_none() && e.ty != Type::Any) {
                Some(Type::Any) => e.widened(),
                Some(Type::INT) if self.has_doubles && e.ty == Type::number() => e.narrowed(Type::INT),
                Some(t)
                    if e.ty.concrete().alternatives().iter().all(|own| t.alternatives().contains(own)) =>
                {
                    e
                }
                Some(t) => self.converted(e, t, Why::Argument(name.name, Span::NONE)).seen_as(t),
                None => e,
            });
        }
        let is_untyped = self.scope.is_untyped
            || self.is_untyped_code()
            || self.untyped(context.want).is_some() && self.habits.truth == Some("racket");
        if is_untyped || done.first().is_some_and(|e| e.ty == Type::Any) {
            scope = Rc::new(Scope { is_untyped: true, ..(*scope).clone() });
        }
        let site = self.templates.site.unwrap_or(Site { name, is_checked: self.is_checked(span) });
        let types: Vec<Type> = done.iter().map(|e| e.ty).collect();
        let instance = self.copy((function, given, types.clone(), scope, site.is_checked), function, site);
        let (result, library) = (instance.result.unwrap_or(Type::Any), Name::from(FALLBACK));
        let receiver = Expr::new(ExprKind::New(library, Vec::new()), Type::Class(library), span);
        let call = Expr::new(
            ExprKind::PrivateCall(receiver, instance.name, Signature::new(types, result), done),
            result,
            span,
        );
        if instance.diverges { Expr::new(ExprKind::Throw(call), Type::VOID, span) } else { call }
    }

    fn copy(&mut self, key: Key, function: &'static Function, site: Site) -> Instance {
        if let Some(known) = self.templates.instances.get_mut(&key) {
            known.result.get_or_insert(Type::Any);
            return *known;
        }
        let (_, given, types, scope, _) = &key;
        let spelled: Vec<String> = types.iter().map(|t| t.spell(self.source.dialect)).collect();
        let name = self.class_name(&format!(
            "{} of {}",
            function.name.name.as_str().trim_start_matches(['#', '%', '.']),
            spelled.join(", ")
        ));
        if !self.suits(site.name, &[], &[], scope) {
            return Instance { name, result: None, diverges: false };
        }
        let bindings = self.names.add_function(function);
        self.slots.resize(self.names.bindings.len(), None);
        let outer = (
            self.slots[bindings.clone()].to_vec(),
            std::mem::replace(&mut self.frames, vec![Frame::new(Owner::Class, FALLBACK.into())]),
            std::mem::take(&mut self.narrowing),
            self.templates.site.replace(site),
            std::mem::replace(&mut self.rigour, Rigour::Full),
        );
        let result = self.in_scope(scope, |this| function.result.as_ref().map(|t| this.ty(t)));
        self.templates.instances.insert(key.clone(), Instance { name, result, diverges: false });
        let signature = Signature::new(types.iter().copied(), result.unwrap_or(Type::Any));
        let member =
            Member { given: given.clone(), ..Member::new(name, signature, Body::Source(function, name)) };
        let mut method = self.in_scope(scope, |this| this.method(&member, function, result.is_none()));
        // A recursive call has taken the result for ★.
        if let (None, Some(t)) = (result, self.templates.instances[&key].result) {
            (method.signature, method.body) =
                (Signature::new(types.iter().copied(), t), method.body.seen_as(t));
        }
        let instance =
            Instance { name, result: Some(method.signature.result()), diverges: method.body.diverges() };
        self.templates.methods.push(method);
        self.templates.instances.insert(key, instance);
        self.slots[bindings].copy_from_slice(&outer.0);
        (self.frames, self.narrowing, self.templates.site, self.rigour) =
            (outer.1, outer.2, outer.3, outer.4);
        instance
    }

    /// An `error` in the library's code, as one of the call that it serves.
    pub(super) fn at_site(&self, error: Diagnostic) -> Diagnostic {
        let Some(Site { name, .. }) = self.templates.site else { return error };
        let called = name.name.as_str().trim_start_matches(['#', '%', '.']);
        Diagnostic::new(name.span, format!("`{called}` cannot take these values: {}", error.message))
    }

    /// "a Point has no m", for a receiver that no definition of m takes.
    pub(super) fn lacks(&self, t: Type, m: Name) -> String {
        kafka_core::Words::lacks(self.source.dialect, &a(t, self.source.dialect), m)
    }
}
