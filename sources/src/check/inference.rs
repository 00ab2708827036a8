//! Missing annotations, for a discipline that infers them.
//!
//! A pass notes the type that each of them should have, and the next one takes that as if it were written. The
//! passes end when they agree.

use std::borrow::Cow;
use std::rc::Rc;
use std::sync::{Arc, Mutex};

use kafka_core::{Diagnostic, Exit, Name, Span, grow};
use rustc_hash::{FxHashMap, FxHashSet};

use super::generics::{Argument, Scope};
use super::members::{Body, Shape};
use super::names::{Binding, Meaning};
use super::{Checked, Checker, Want};
use crate::generated::{CALL, accessed, getter};
use crate::syntax::{self, Field, Function, Ident, Param, TypeKind};
use crate::typed::{Expr, ExprKind, Kind, Signature, Statement, Type};
use crate::{Dialect, Discipline};

/// A type that is still unknown after this many passes is ★, and so is any part of one past this size.
const PASSES: usize = 12;
const PARTS: usize = 200;

/// The name of [`Type::Top`] in an inferred annotation. No language can spell it.
pub(super) const TOP_TYPE: &str = "`top`";
/// The same, for a type argument that nothing tells.
pub(super) const UNKNOWN: &str = "`unknown`";

/// A declaration: a field by its place, and anything else by its address.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Field(Span),
    Variable(*const Param),
    Result(*const Function),
    /// What a `#collect` yields.
    Elements(*const syntax::Expr),
    /// That a round of the loop with this body breaks a fact on this variable.
    Broken(*const syntax::Expr, usize),
}

/// The types for each declaration in each scope.
pub(super) type Inferred = FxHashMap<(Key, Vec<Argument>), syntax::Type>;

pub(super) struct Inference<'a> {
    known: &'a Inferred,
    pub found: Inferred,
    /// The fields without an annotation.
    pub open: FxHashSet<Span>,
    /// The parameters, and the results of the functions, that have taken their types from the context.
    pub contextual: FxHashSet<Span>,
    /// The variables without an annotation that checked code has given an empty array.
    pub empty: FxHashSet<usize>,
    /// For a function value that a generic call is about to check: the types of its parameters, and of its result.
    pub hints: FxHashMap<*const Function, (Vec<Type>, Option<Type>)>,
    /// The function values that have taken such types, and whether the result is left to their bodies.
    pub hinted: FxHashMap<*const Function, bool>,
}

impl<'a> Inference<'a> {
    pub fn new(known: &'a Inferred) -> Self {
        let (open, contextual, empty, hints, hinted) = Default::default();
        let found = known
            .iter()
            .filter(|it| matches!(it.0.0, Key::Broken(..)))
            .map(|it| (it.0.clone(), it.1.clone()))
            .collect();
        Self { known, found, open, contextual, empty, hints, hinted }
    }
}

impl Checked {
    /// The same program, checked by `discipline`. The error is a refusal.
    pub fn by(&self, discipline: Option<Discipline>) -> Result<Cow<'_, Self>, Diagnostic> {
        let applies = |it: &Discipline| it.modules.is_none() || !self.source.marks.modules.is_empty();
        let Some(discipline) = discipline.filter(applies) else { return Ok(Cow::Borrowed(self)) };
        passes(&self.source, discipline).map(Cow::Owned)
    }

    /// The same program without its language's habits, for a back end that has none of the library.
    #[doc(hidden)]
    pub fn plain(&self, back_end: &str) -> Result<Self, Diagnostic> {
        static DIALECTS: Mutex<Vec<&Dialect>> = Mutex::new(Vec::new());
        let (mut source, mut known) = (
            crate::front::plain(back_end, &self.source)?,
            DIALECTS.lock().unwrap_or_else(|it| it.into_inner()),
        );
        let plain = Dialect { habits: crate::Habits::NONE, ..*source.dialect };
        source.dialect = known
            .iter()
            .copied()
            .find(|it| **it == plain)
            .unwrap_or_else(|| known.push_mut(Box::leak(Box::new(plain))));
        super::check(&source)
    }
}

pub(super) fn passes(source: &Arc<syntax::Program>, discipline: Discipline) -> Result<Checked, Diagnostic> {
    let (mut known, mut passes) = (Inferred::default(), 0);
    loop {
        let (checked, found, _) = super::pass(source, discipline, &known, None)?;
        passes += 1;
        if found == known || passes == PASSES {
            return Ok(checked);
        }
        known = found;
    }
}

impl<'a> Checker<'a> {
    /// The type that is `written`, or else the one that was inferred, or else ★.
    pub(super) fn written_or_inferred(&mut self, written: Option<&'a syntax::Type>, key: Key) -> Type {
        let known = self.inference.known;
        match (written, known.is_empty()) {
            (None, false) => {
                let inferred = known.get(&(key, self.scope.arguments()));
                self.in_scope(
                    &Rc::new(Scope { is_library: self.scope.is_library, ..Scope::default() }),
                    |this| this.annotation(inferred),
                )
            }
            _ => self.annotation(written),
        }
    }

    /// Whether an earlier pass has noted `key`; and whether this one has.
    pub(super) fn was_inferred(&self, key: Key) -> bool {
        self.inference.known.contains_key(&(key, self.scope.arguments()))
    }

    pub(super) fn is_inferred(&self, key: Key) -> bool {
        self.inference.found.contains_key(&(key, self.scope.arguments()))
    }

    /// Notes `t` for the next pass.
    pub(super) fn remember(&mut self, key: Key, t: Type) {
        let annotation = self.annotation_for(t, &mut PARTS.clone());
        self.inference.found.insert((key, self.scope.arguments()), annotation);
    }

    /// Notes `t` for a declaration at `span`, unless it has a type already.
    pub(super) fn infer(&mut self, key: Key, t: Type, span: Span) {
        if self.is_checked(span) && !self.is_inferred(key) && !self.scope.is_library {
            self.remember(key, self.widen(t));
        }
    }

    /// The same for a place that can be assigned. One that starts as void is meant to hold something else later.
    pub(super) fn infer_place(&mut self, key: Key, t: Type, span: Span) {
        self.infer(key, if t == Type::VOID { Type::Any } else { t }, span);
    }

    /// Notes the type of all that `body` may give.
    pub(super) fn infer_result(&mut self, function: &Function, body: &Expr) {
        let mut types = Vec::new();
        results(body, true, &mut types);
        let t = if types.is_empty() { Type::VOID } else { self.join(&types) };
        self.infer(Key::Result(function), t, function.name.span);
    }

    /// The signature of `function`, with what it leaves out of its `own` taken from the member `name` of `wanted`.
    pub(super) fn contextual(
        &mut self,
        wanted: &Shape<'a>,
        name: Name,
        function: &Function,
        own: &Signature,
    ) -> Option<Signature> {
        let held = wanted.method(getter(name), 0).and_then(|field| field.signature.result().class());
        let (held, arity) = (held.map(|class| self.shape(class)), function.params.len());
        let mut members = held.as_ref().map_or(&wanted.methods, |held| &held.methods).iter();
        let name = if held.is_some() { CALL.into() } else { name };
        let wanted = &members.find(|member| member.name == name && member.arity() >= arity)?.signature;
        let takes_result = function.result.is_none() && !matches!(wanted.result(), Type::Any | Type::VOID);
        let places = function.params.iter().map(|param| param.name.span);
        self.inference.contextual.extend(places.chain(takes_result.then_some(function.name.span)));
        let params = function.params.iter().zip(own.params().iter().zip(wanted.params()));
        let params = params.map(|(param, (&own, &wanted))| if param.ty.is_some() { own } else { wanted });
        Some(Signature::new(params, if takes_result { wanted.result() } else { own.result() }))
    }

    /// Whether `value` is an empty array for the variable with this index, whose uses are to give it a type.
    pub(super) fn starts_empty(&mut self, index: usize, value: Option<&syntax::Expr>) -> bool {
        let Binding { param, is_given, .. } = self.names.bindings[index];
        let is_empty = self.discipline.infers_from_uses
            && value.is_some_and(|e| matches!(&*e.kind, syntax::ExprKind::Array(all) if all.is_empty()));
        self.inference.empty.extend(
            (is_empty && param.ty.is_none() && !is_given && self.is_checked(param.name.span))
                .then_some(index),
        );
        is_empty
    }

    /// Reports those that got none.
    pub(super) fn require_elements(&mut self) {
        for param in self.inference.empty.iter().map(|&index| self.names.bindings[index].param) {
            if !self.inference.found.keys().any(|it| it.0 == Key::Variable(param)) {
                self.errors.push(Diagnostic::new(
                    param.name.span,
                    "this needs an annotation, since nothing says what its elements are",
                ));
            }
        }
    }

    /// Notes the type of a variable that starts as an empty array, if this call pushes its first element.
    pub(super) fn infer_from_push(&mut self, array: &syntax::Expr, m: Ident, args: &'a [syntax::Expr]) {
        let (Some(Meaning::Variable(index)), [element]) = (self.names.meaning(array), args) else { return };
        let param = self.names.bindings[index].param;
        let is_open = self.inference.empty.contains(&index) && !self.is_inferred(Key::Variable(param));
        if is_open && m.name == self.source.dialect.push {
            let element = self.value(element, Want::Value).ty;
            let class = self.array_class(self.widen(element), false);
            self.infer(Key::Variable(param), Type::Class(class), array.span);
        }
    }

    /// Generated classes may have other names in the next pass, so a type is kept as the user would write it.
    fn annotation_for(&self, t: Type, budget: &mut usize) -> syntax::Type {
        *budget = budget.saturating_sub(1);
        let name = |name| Ident::new(name, Span::NONE);
        let kind = match t {
            Type::Base(base) | Type::Optional(base) => TypeKind::Base(base),
            Type::Exactly(..) if let Some(literal) = self.types.literals.get(&t) => {
                TypeKind::Literal(literal.clone())
            }
            Type::Union(union) => {
                TypeKind::Union(union.members().iter().map(|&t| self.annotation_for(t, budget)).collect())
            }
            Type::Top => TypeKind::Named(TOP_TYPE.into()),
            Type::Class(class) | Type::Like(class) if *budget > 0 => {
                let (shape, mut part) = (self.shape(class), |t| self.annotation_for(t, budget));
                match (shape.kind(), shape.elements, &shape.methods[..]) {
                    _ if let Some(source) = shape.source.filter(|source| !source.generics.is_empty()) => {
                        let unknown = || syntax::Type::new(TypeKind::Named(UNKNOWN.into()), Span::NONE);
                        TypeKind::Applied(
                            source.name.name,
                            shape.scope.types.iter().map(|it| it.1.map_or_else(unknown, &mut part)).collect(),
                        )
                    }
                    _ if let Some(source) = shape.source => TypeKind::Named(source.name.name),
                    _ if let Some(&knot) = self.types.knots.get(&class) => return knot.clone(),
                    _ if let Some(items) = &shape.items => {
                        TypeKind::Row(items.iter().map(|&t| part(t)).collect())
                    }
                    (_, Some(element), _) => TypeKind::Array(part(element)),
                    (Kind::Function, _, [call]) => {
                        let params = call.signature.params().iter().map(|&t| part(t)).collect();
                        TypeKind::Function(params, part(call.signature.result()))
                    }
                    (_, _, methods) => {
                        let fields =
                            shape.fields.iter().map(|f| Field::new(name(f.name), Some(part(f.ty)))).collect();
                        let methods = methods
                            .iter()
                            .filter(|m| accessed(m.name).is_none() && !matches!(m.body, Body::Mark))
                            .map(|m| {
                                let param = |(n, &t): (usize, &Type)| {
                                    Param::new(name(format!("x{n}").into()), Some(part(t)))
                                };
                                let params = (1..).zip(m.signature.params()).map(param).collect();
                                Function::new(name(m.name), params, Some(part(m.signature.result())), None)
                            });
                        TypeKind::Object(fields, methods.collect())
                    }
                }
            }
            _ => TypeKind::Any,
        };
        syntax::Type::new(kind, Span::NONE)
    }
}

/// Adds the types of what the `return`s among the statements of `e` give, and with `is_last` of what `e` does.
pub(super) fn results(e: &Expr, is_last: bool, types: &mut Vec<Type>) {
    grow(|| match &*e.kind {
        ExprKind::Jump(exit, value, _) => results(value, *exit == Exit::Return, types),
        ExprKind::Catch(exit, body) => {
            results(body, is_last && *exit == Exit::Return, types);
            types.extend((is_last && *exit != Exit::Return).then_some(e.ty));
        }
        ExprKind::Throw(inner) => results(inner, false, types),
        ExprKind::If(_, yes, no) | ExprKind::Try(yes, _, no) => {
            [yes, no].into_iter().for_each(|branch| results(branch, is_last, types))
        }
        ExprKind::Block(statements, last) => {
            for Statement::Effect(e) | Statement::Declare(.., e) in statements {
                results(e, false, types);
            }
            results(last, is_last, types);
        }
        kind => {
            if let ExprKind::While(_, body) = kind {
                results(body, false, types);
            }
            types.extend((is_last && !e.diverges()).then_some(e.ty));
        }
    });
}
