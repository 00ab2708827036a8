//! What stands at each place of a program, for an editor.

use kafka_core::{Name, Span};
use rustc_hash::FxHashMap;

use super::Checker;
use super::members::{Body, Member, Shape};
use super::names::Meaning;
use crate::syntax;
use crate::typed::Type;

/// The types and the definitions in a program, as [`index`](crate::index) finds them.
#[derive(Clone, Debug, Default)]
pub struct Index {
    /// An expression comes after its parts.
    entries: Vec<Entry>,
    /// The name of each field, by the place that the field is known by.
    pub(super) fields: FxHashMap<Span, Span>,
}

/// An expression, a name or an annotation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// All of its text.
    pub span: Span,
    /// Its type, or the signature of a method, in the words of the program's language.
    pub ty: String,
    /// For a name, the same name in its declaration.
    pub definition: Option<Span>,
}

impl Index {
    /// The smallest thing that covers `span`.
    pub fn at(&self, span: Span) -> Option<&Entry> {
        let around = self.entries.iter().filter(|entry| entry.span.contains(span));
        around.min_by_key(|entry| entry.span.range().map(|range| range.len()))
    }
}

impl<'a> Checker<'a> {
    /// Notes that what stands at `span` has type `t`.
    pub(super) fn note(&mut self, span: Span, t: Type, definition: Option<Span>) {
        self.enter(span, definition, |checker| kafka_core::Ty::spell(t, checker.source.dialect));
    }

    pub(super) fn note_expression(&mut self, e: &syntax::Expr, t: Type) {
        let meaning = self.index.as_ref().and_then(|_| self.names.meaning(e));
        let definition = meaning.map(|meaning| match meaning {
            Meaning::Variable(index) => self.names.bindings[index].param.name.span,
            Meaning::Function(index) => self.source.functions[index].name.span,
        });
        self.note(e.span, t, definition);
    }

    pub(super) fn note_field(&mut self, span: Span, shape: &Shape<'a>, f: Name) {
        if let Some(index) = &self.index
            && let Some(field) = shape.field(f)
            && let Some(&definition) = index.fields.get(&field.span)
        {
            self.note(span, field.ty, Some(definition));
        }
    }

    pub(super) fn note_member(&mut self, span: Span, shape: &Shape<'a>, member: &Member<'a>) {
        if let Body::Get(f) | Body::Set(f) = member.body {
            self.note_field(span, shape, f);
        } else if let Some(method) = member.source() {
            self.enter(span, Some(method.name.span), |checker| checker.spell_function(&member.signature));
        }
    }

    /// An inherited method is checked again in each subclass, which notes nothing.
    fn enter(&mut self, span: Span, definition: Option<Span>, spell: impl FnOnce(&Self) -> String) {
        if self.index.is_some() && self.frames.first().is_none_or(|frame| frame.class == frame.code_of) {
            let entry = (span != Span::NONE).then(|| Entry { span, ty: spell(self), definition });
            self.index.get_or_insert_default().entries.extend(entry);
        }
    }
}
