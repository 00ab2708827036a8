//! `private`, `protected`, `readonly` and the other marks on a text, for a discipline that heeds them.

use kafka_core::{Diagnostic, Name, Span};
use rustc_hash::FxHashMap;

use super::Checker;
use super::frame::Owner;
use super::members::{Body, Member, Shape};
use crate::generated::getter;
use crate::syntax::{Ident, Mark};
use crate::typed::Restriction;

impl Checker<'_> {
    /// The class that declares the field `f` of `shape`, and the marks on it.
    fn field_marks(&self, shape: &Shape<'_>, f: Name) -> (Name, &[Mark]) {
        let span = shape.field(f).map_or(Span::NONE, |field| field.span);
        let owners =
            self.line(shape.name).filter(|owner| owner.field(f).is_some_and(|field| field.span == span));
        (owners.last().map_or(shape.name, |owner| owner.name), self.source.marks.at(span))
    }

    fn restriction(&self, shape: &Shape<'_>, body: Body<'_>) -> Option<Restriction> {
        let (owner, marks) = match body {
            _ if !self.discipline.access => return None,
            Body::Get(f) | Body::Set(f) => self.field_marks(shape, f),
            Body::Source(function, owner) => (owner, self.source.marks.at(function.name.span)),
            Body::Abstract | Body::Elements(_) | Body::Grow | Body::Mark => return None,
        };
        let private = marks.contains(&Mark::Private);
        (private || marks.contains(&Mark::Protected)).then_some(Restriction { owner, private })
    }

    /// Those of every class's members.
    pub(super) fn restrictions(&self) -> FxHashMap<(Name, Name), Restriction> {
        let of = |shape: &Shape<'_>, member: &Member<'_>| {
            Some(((shape.name, member.name), self.restriction(shape, member.body)?))
        };
        let classes = self.declared.iter().filter(|_| self.discipline.access);
        classes.flat_map(|shape| shape.methods.iter().filter_map(move |member| of(shape, member))).collect()
    }

    /// The class in whose text the code at `span` stands.
    fn lexical_class(&self, span: Span) -> Option<Name> {
        let within = |(place, mark): (Span, Mark)| {
            if let Mark::Within(class) = mark { place.contains(span).then_some(class) } else { None }
        };
        let own = self.frames.first().filter(|frame| frame.owner == Owner::Class).map(|frame| frame.code_of);
        own.or_else(|| self.source.marks.all().find_map(within))
    }

    /// Requires that the code at `span` may use a member of an object of `shape`.
    pub(super) fn require_access(
        &mut self,
        shape: &Shape<'_>,
        body: Body<'_>,
        through_super: bool,
        span: Span,
    ) {
        let Some(Restriction { owner, private }) = self.restriction(shape, body) else { return };
        let extends = |class: Name, ancestor: Name| self.line(class).any(|it| it.name == ancestor);
        let may = self.lexical_class(span).is_some_and(|here| match private {
            true => here == owner,
            false => extends(here, owner) && (through_super || extends(shape.name, here)),
        });
        if !may {
            let how = if private { "private to" } else { "protected in" };
            self.error(Diagnostic::new(span, format!("this member is {how} {owner}")));
        }
    }

    /// Requires that the field `f` of an object of `class` may be assigned here, with `is_own` through `this`.
    pub(super) fn require_writable(&mut self, class: Option<Name>, f: Ident, is_own: bool) {
        let Some(shape) = class.filter(|_| self.discipline.readonly).map(|class| self.shape(class)) else {
            return;
        };
        let is_constructing = is_own && self.frames.len() == 1 && self.frame().unset.is_some();
        let (owner, marks) = self.field_marks(&shape, f.name);
        if marks.contains(&Mark::Readonly) && !(is_constructing && self.lexical_class(f.span) == Some(owner))
        {
            self.error(Diagnostic::new(f.span, format!("{} is readonly", f.name)));
        }
    }

    /// Requires that an object literal with these `members` has none that the `wanted` type lacks.
    pub(super) fn require_exact(&mut self, wanted: &Shape<'_>, members: impl Iterator<Item = Ident>) {
        let has = |name: Name| {
            wanted.methods.iter().any(|member| member.name == name || member.name == getter(name))
        };
        for member in members.filter(|member| !wanted.methods.is_empty() && !has(member.name)) {
            let error =
                Diagnostic::new(member.span, format!("{} has no member {}", wanted.name, member.name));
            self.error(error.note("an object literal may have only the members that are wanted of it"));
        }
    }

    /// Reports what the front-end has marked as wrong, and each parameter that is left without a type.
    pub(super) fn marked_errors(&mut self) {
        for (span, mark) in self.source.marks.all() {
            let message = match mark {
                Mark::Invalid(checker, message) if checker == self.discipline.checker => message,
                Mark::Implicit
                    if self.discipline.strict
                        && !self.inference.contextual.contains(&span)
                        && self.source.marks.modules.is_empty() =>
                {
                    "this parameter has no annotation, and nothing else gives it a type"
                }
                _ => continue,
            };
            self.error(Diagnostic::new(span, message));
        }
    }
}
