//! Where values cross between modules of different strengths, as in Typed Racket.
//!
//! Each boundary has one party that can be at fault: the side that is not Deep.

use kafka_core::{Diagnostic, Name, Op, Span};

use super::Checker;
use super::calls::{Arg, Context};
use super::members::{Body, Member};
use super::verdict::Why;
use crate::Discipline;
use crate::generated::{NOMINAL, accessed, getter};
use crate::syntax::{self, Ident, Mark, Module, Part, Program, Strength};
use crate::typed::{Expr, ExprKind, Statement, Type, Way};

/// The modules of `source`, at the strengths that `discipline` gives them.
pub(super) fn strengths(source: &Program, discipline: Discipline) -> Vec<Module> {
    let Some(chosen) = discipline.modules else { return Vec::new() };
    let mut modules = source.marks.modules.clone();
    let has = |strength| source.marks.modules.iter().any(|module| module.strength == strength);
    let is_mixed =
        [Strength::Deep, Strength::Shallow, Strength::Optional].into_iter().filter(|&it| has(it)).count() > 1;
    for module in modules
        .iter_mut()
        .filter(|module| !is_mixed && matches!(module.strength, Strength::Deep | Strength::Shallow))
    {
        module.strength = chosen;
    }
    modules
}

/// How a top-level definition reaches the code at `used`, if it needs a contract: the way, and who answers for it.
pub(super) fn import(modules: &[Module], defined: Span, used: Span) -> Option<(Way, Name)> {
    let (from, to) = (Module::at(modules, defined)?, Module::at(modules, used)?);
    match (from.strength, to.strength) {
        (Strength::Deep, Strength::Deep) => None,
        (Strength::Deep, _) => Some((Way::Out, to.name)),
        (Strength::Shallow | Strength::Optional, Strength::Deep) => Some((Way::In, from.name)),
        (Strength::Optional, Strength::Shallow) => Some((Way::Flat, from.name)),
        _ => None,
    }
}

fn cross(way: Way, party: Name, e: Expr, t: Type) -> Expr {
    let span = e.span;
    Expr::new(ExprKind::Cross(way, party, e), t, span)
}

impl<'a> Checker<'a> {
    pub(super) fn strength(&self, span: Span) -> Option<Strength> {
        Module::at(&self.modules, span).map(|module| module.strength)
    }

    /// Whether ★ is [`Type::Top`] where the user means it at `span`.
    pub(super) fn is_top(&self, span: Span) -> bool {
        self.discipline.any_is_top && self.strength(span).is_some_and(|it| it != Strength::Untyped)
    }

    /// `e` at type `t`, held to that as the module at `into` holds what `party` gives it.
    fn admit(&self, into: Span, party: Name, e: Expr, t: Type) -> Expr {
        match self.strength(into) {
            Some(Strength::Deep) => cross(Way::In, party, e, t),
            Some(Strength::Shallow) => cross(Way::Shape, party, e, t),
            _ => e.seen_as(t),
        }
    }

    fn importer(&self, span: Span) -> Option<Name> {
        let party = |mark: &Mark| if let Mark::Import(party) = mark { Some(*party) } else { None };
        self.source.marks.at(span).iter().find_map(party).filter(|_| !self.modules.is_empty())
    }

    /// `e`, which is converted to `t`: with a check if that is an import or a `cast`.
    pub(super) fn checked_conversion(&self, e: Expr, t: Type, why: Why) -> Expr {
        let (span, s, cast) = (e.span, e.ty, "cast".into());
        match (self.importer(span), self.strength(span), why) {
            (None, Some(_), _) if t == Type::Any && matches!(*e.kind, ExprKind::This) => {
                self.own_receiver(None, e)
            }
            (Some(party), ..) if s == Type::Any && t != s => self.admit(span, party, e, t),
            (None, Some(Strength::Deep), Why::Assertion) if t != Type::Any => {
                self.admit(span, cast, cross(Way::Out, cast, e, s), t)
            }
            (None, Some(Strength::Shallow), Why::Assertion) if t != Type::Any => self.admit(span, cast, e, t),
            _ => e,
        }
    }

    /// Gives the top-level object a field for each import that needs a contract, so that it gets only one.
    pub(super) fn declare_imports(&mut self, statements: &mut Vec<Statement>) {
        for index in 0..self.names.imports.len() {
            self.add_global(contracted(index), Type::Any);
            statements.push(Statement::Effect(self.write_global(
                contracted(index),
                Type::Any,
                Expr::void(Span::NONE),
                Span::NONE,
            )));
        }
    }

    /// Whether the top-level definition at `defined` cannot be used as it is at `used`.
    pub(super) fn is_foreign(&self, defined: Span, used: Span) -> bool {
        import(&self.modules, defined, used).is_some() || self.lacks_type(defined, used)
    }

    fn lacks_type(&self, defined: Span, used: Span) -> bool {
        let is_typed = self.strength(used).is_some_and(|strength| strength != Strength::Untyped);
        is_typed && self.strength(defined) == Some(Strength::Untyped) && self.importer(used).is_none()
    }

    /// `value`, which is that of the top-level definition at `defined`, as the module that uses it has it.
    pub(super) fn imported(&mut self, value: Expr, defined: Span) -> Expr {
        let span = value.span;
        if self.lacks_type(defined, span) {
            let error = Diagnostic::new(span, "this comes from an untyped module, and has no type");
            return self.error(error.help("import it with `require/typed`"));
        }
        let Some((way, party)) = import(&self.modules, defined, span) else { return value };
        let Some(&index) = self.names.imports.get(&(defined, way, party)) else { return value };
        self.under_contract(index, way, party, value)
    }

    /// Checks a variable that has just got its `value`, for the typed modules that use it.
    pub(super) fn export(&mut self, defined: Span, value: &Expr, statements: &mut Vec<Statement>) {
        let Some(party) = Module::at(&self.modules, defined).map(|module| module.name) else { return };
        for way in [Way::In, Way::Flat] {
            if let Some(&index) = self.names.imports.get(&(defined, way, party)) {
                statements.push(Statement::Effect(self.under_contract(index, way, party, value.clone())));
            }
        }
    }

    fn under_contract(&mut self, index: usize, way: Way, party: Name, value: Expr) -> Expr {
        let (field, t, span) = (contracted(index), value.ty, value.span);
        let is_first = Expr::new(
            ExprKind::Op(Op::Is(kafka_core::Base::Void), vec![self.read_global(field, Type::Any, span)]),
            Type::BOOL,
            span,
        );
        let first = self.write_global(field, Type::Any, cross(way, party, value, t), span);
        Expr::new(ExprKind::If(is_first, first, self.read_global(field, Type::Any, span)), Type::Any, span)
            .seen_as(t)
    }

    /// The name of the module at `span`, if that is not Deep and one of `classes` is.
    fn outsider(&self, span: Span, mut classes: impl Iterator<Item = Name>) -> Option<Name> {
        let here = Module::at(&self.modules, span).filter(|module| module.strength != Strength::Deep)?;
        classes.any(|class| self.class_strength(class) == Some(Strength::Deep)).then_some(here.name)
    }

    /// The name of the module that has `class`, unless that is Deep.
    fn outsider_of(&self, class: Name) -> Option<Name> {
        Module::at(&self.modules, self.class_span(class))
            .filter(|it| it.strength != Strength::Deep)
            .map(|it| it.name)
    }

    fn class_span(&self, class: Name) -> Span {
        self.shape(class).source.map_or(Span::NONE, |source| source.name.span)
    }

    fn class_strength(&self, class: Name) -> Option<Strength> {
        self.strength(self.class_span(class))
    }

    /// The crossings between the field of a structure and the call of its accessor `m`, from the field outwards, and its type.
    pub(super) fn field_crossings(&self, m: Ident) -> Option<(Vec<(Way, Name)>, Type)> {
        let class = |mark: &Mark| if let Mark::Accessor(class) = mark { Some(*class) } else { None };
        let class =
            self.source.marks.at(m.span).iter().find_map(class).filter(|_| !self.modules.is_empty())?;
        let (home, t) = (
            self.class_span(class),
            self.shape(class).method(getter(accessed(m.name)?.into()), 0)?.signature.result(),
        );
        let view = self
            .importer(m.span)
            .filter(|_| self.strength(home) == Some(Strength::Deep))
            .map(|party| (Way::In, party));
        Some((view.into_iter().chain(import(&self.modules, home, m.span)).collect(), t))
    }

    /// The call of such an accessor, which reads the field or sets it to the one of the `args`.
    pub(super) fn access(
        &mut self,
        receiver: Expr,
        m: Ident,
        args: Vec<Arg<'a>>,
        (ways, t): (Vec<(Way, Name)>, Type),
        span: Span,
    ) -> Expr {
        let pass = |e: Expr, way, party| cross(way, party, e.seen_as(t), t);
        let inwards = |e: Expr| {
            let own = e.ty;
            ways.iter()
                .rfold(e, |e, &(way, party)| match way {
                    Way::In => pass(e, Way::Out, party),
                    Way::Out => pass(e, Way::In, party),
                    _ => e,
                })
                .seen_as(own)
        };
        let wanted = if receiver.ty == Type::Any { Type::Any } else { t };
        let args: Vec<_> = args
            .into_iter()
            .map(|arg| Arg::Done(inwards(self.argument(arg, wanted, Why::Argument(m.name, Span::NONE)))))
            .collect();
        let is_read = args.is_empty();
        let call = self.dispatch(receiver, m, args, &Context::default(), span);
        let own = call.ty;
        ways.iter().filter(|_| is_read).fold(call, |e, &(way, party)| pass(e, way, party)).seen_as(own)
    }

    /// An argument `e` of `new class`, for a parameter of type `t`.
    pub(super) fn construction_argument(&self, class: Name, e: Expr, t: Type) -> Expr {
        match self.outsider(e.span, self.line(class).map(|shape| shape.name)) {
            Some(party) => cross(Way::In, party, e, t),
            None if self.strength(e.span) == Some(Strength::Deep)
                && self.shape(class).method(NOMINAL.into(), 0).is_some()
                && let Some(party) = self.outsider_of(class) =>
            {
                let own = e.ty;
                cross(Way::Out, party, e, own)
            }
            None => e,
        }
    }

    /// The object that `new class` has made.
    pub(super) fn constructed(&self, class: Name, object: Expr) -> Expr {
        match self.outsider(object.span, [class].into_iter()) {
            Some(party) => cross(Way::Out, party, object, Type::Class(class)),
            None => object,
        }
    }

    /// A parameter of a Deep method that a class of another strength has inherited, if `value` is one.
    pub(super) fn inherited_parameter(&self, value: Expr) -> Option<Expr> {
        let ([frame], t) = (&self.frames[..], value.ty) else { return None };
        let party = self.outsider(self.class_span(frame.class), [frame.code_of].into_iter())?;
        Some(cross(Way::In, party, value, t))
    }

    /// `this`, on which inherited code calls a `member`, or any. If only that is Deep, the call passes the contract that the
    /// class was exported with.
    pub(super) fn own_receiver(&self, member: Option<&Member<'a>>, this: Expr) -> Expr {
        let Some(class) = this.ty.class() else { return this };
        let owner = if let Some(Body::Source(_, owner)) = member.map(|it| it.body) { owner } else { class };
        let mut party = None;
        if self.outsider(this.span, [owner].into_iter()).is_some() {
            self.source.walk(&mut |part| {
                if let Part::Expr(e) = part
                    && matches!(&*e.kind, syntax::ExprKind::New(made, _) if made.name == class)
                {
                    party = party.or(self.outsider(e.span, [class].into_iter()));
                }
            });
        }
        match party {
            Some(party) => cross(Way::Out, party, this, Type::Class(class)),
            None => this,
        }
    }

    /// The result of typed code's `call` on `this`, where a class of another module overrides the `member`.
    pub(super) fn overridden_result(&mut self, member: &Member<'a>, call: Expr) -> Expr {
        let (Some(frame), Body::Source(_, owner)) = (self.frames.first(), member.body) else { return call };
        let module = Module::at(&self.modules, self.class_span(owner));
        let module = module
            .filter(|module| owner != frame.code_of && Some(module.strength) != self.strength(call.span));
        match module.zip(self.shape(frame.code_of).method(member.name, member.arity())) {
            Some((module, promised)) => self.admit(call.span, module.name, call, promised.signature.result()),
            None => call,
        }
    }
}

fn contracted(index: usize) -> Name {
    format!("import #{}", index + 1).into()
}
