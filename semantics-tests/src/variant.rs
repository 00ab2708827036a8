//! A semantics that differs from another in one place.

use std::sync::Arc;

use kafka_core::{
    CastContext, CastKind, CastRule, Class, Dispatch, Effect, Expr, Method, Reason, Rules, Signature, Type,
};
use kafka_sources::{Convertibility, typed as source};
use kafka_translations::{Semantics, Translator};

/// A case that gives `None` is left to the real rule.
type Convert = fn(&mut Translator<'_>, &source::Expr, source::Type) -> Option<Expr>;
type Translate = fn(&mut Translator<'_>, &source::Expr) -> Option<Expr>;
/// These change what the real rule gave.
type Methods = fn(&mut Translator<'_>, &source::Method, &mut Vec<Method>);
pub type Answer = Result<Effect, Reason>;
type Amend = dyn Fn(&mut CastContext<'_>, &Class, Type, Answer) -> Answer + Send + Sync;

pub struct Variant {
    real: Arc<dyn Semantics>,
    relation: Option<&'static dyn Convertibility>,
    convert: Convert,
    expr: Translate,
    methods: Methods,
    class: fn(&mut Class),
    rules: Rules,
}

impl Variant {
    pub fn of(real: impl Semantics + 'static) -> Self {
        Self {
            rules: real.rules(),
            real: Arc::new(real),
            relation: None,
            convert: |_, _, _| None,
            expr: |_, _| None,
            methods: |_, _, _| (),
            class: |_| (),
        }
    }

    pub fn relation(self, relation: &'static dyn Convertibility) -> Self {
        Self { relation: Some(relation), ..self }
    }

    pub fn convert(self, convert: Convert) -> Self {
        Self { convert, ..self }
    }

    pub fn expr(self, expr: Translate) -> Self {
        Self { expr, ..self }
    }

    pub fn methods(self, methods: Methods) -> Self {
        Self { methods, ..self }
    }

    pub fn class(self, class: fn(&mut Class)) -> Self {
        Self { class, ..self }
    }

    pub fn dispatch(self, dispatch: Dispatch) -> Self {
        Self { rules: self.rules.with_dispatch(dispatch), ..self }
    }

    pub fn cast(self, kind: CastKind, rule: impl CastRule + 'static) -> Self {
        Self { rules: self.rules.with_cast(kind, rule), ..self }
    }

    /// With `amend` applied to each answer of the cast of `kind`.
    pub fn amend(
        self,
        kind: CastKind,
        amend: impl Fn(&mut CastContext<'_>, &Class, Type, Answer) -> Answer + Send + Sync + 'static,
    ) -> Self {
        let real = self.rules.clone();
        self.cast(kind, Amended { real, amend: Box::new(amend) })
    }
}

struct Amended {
    real: Rules,
    amend: Box<Amend>,
}

impl CastRule for Amended {
    fn apply(&self, cx: &mut CastContext<'_>, class: &Class, target: Type) -> Answer {
        let answer = self.real.cast(cx.kind).map_or(Ok(Effect::Keep), |real| real.apply(cx, class, target));
        (self.amend)(cx, class, target, answer)
    }
}

impl Semantics for Variant {
    fn name(&self) -> &'static str {
        self.real.name()
    }

    fn convertibility(&self) -> &dyn Convertibility {
        self.relation.unwrap_or(self.real.convertibility())
    }

    fn discipline(&self) -> Option<kafka_sources::Discipline> {
        self.real.discipline()
    }

    fn condition(&self, tr: &mut Translator<'_>, e: &source::Expr) -> Expr {
        self.real.condition(tr, e)
    }

    fn program(&self, tr: &mut Translator<'_>, core: kafka_core::Program) -> kafka_core::Program {
        self.real.program(tr, core)
    }

    fn convert(&self, tr: &mut Translator<'_>, e: &source::Expr, t: source::Type) -> Expr {
        (self.convert)(tr, e, t).unwrap_or_else(|| self.real.convert(tr, e, t))
    }

    fn expr(&self, tr: &mut Translator<'_>, e: &source::Expr) -> Expr {
        (self.expr)(tr, e).unwrap_or_else(|| self.real.expr(tr, e))
    }

    fn ty(&self, t: source::Type) -> Type {
        self.real.ty(t)
    }

    fn stored(&self, t: source::Type) -> source::Type {
        self.real.stored(t)
    }

    fn method(&self, tr: &mut Translator<'_>, m: &source::Method) -> Vec<Method> {
        let mut methods = self.real.method(tr, m);
        (self.methods)(tr, m, &mut methods);
        methods
    }

    fn signatures(&self, signature: &source::Signature) -> Vec<Signature> {
        self.real.signatures(signature)
    }

    fn class(&self, tr: &mut Translator<'_>, class: &source::Class) -> Vec<Class> {
        let mut classes = self.real.class(tr, class);
        classes.iter_mut().for_each(self.class);
        classes
    }

    fn rules(&self) -> Rules {
        self.rules.clone()
    }
}

/// `e` with each cast replaced by what `change` makes of it and of the expression inside it.
pub fn map_casts(e: &Expr, change: &dyn Fn(kafka_core::Cast, Expr) -> Expr) -> Expr {
    let e = kafka_core::grow(|| e.map(|_, part| map_casts(part, change)));
    if let kafka_core::ExprKind::Cast(cast, inner) = e.kind() { change(*cast, inner.clone()) } else { e }
}
