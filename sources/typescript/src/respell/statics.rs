//! What belongs to a class and not to its objects. A static member is a top-level function or variable called `C.m`, which is set where its class stands.

use kafka_core::text::among;
use kafka_core::{Name, Span};
use kafka_sources::front::build::contains;
use kafka_sources::syntax::{Expr, ExprKind, Function, Ident, Mark, Param};

use super::classes::{Plain, has, plain};
use super::scope::Kind;
use super::{Respeller, Result, This};
use crate::refusals as no;
use crate::tree::{self, Member, MemberKind};

/// What other code needs to know of a class before that is respelled.
pub(super) struct Statics {
    parent: Option<Name>,
    members: Vec<Member>,
    /// Its constructor, and the names of all its members.
    constructor: Option<Member>,
    names: Vec<Name>,
    /// Its name, where it is declared.
    place: Span,
}

impl Statics {
    pub fn of(class: &tree::Class) -> Self {
        let members = class.members.iter().filter(|member| has(member, "static")).cloned().collect();
        let constructor = class
            .members
            .iter()
            .find(|member| name_of(member).is_some_and(|it| it.name == "constructor"))
            .cloned();
        let properties = class.members.iter().flat_map(|member| match &member.kind {
            MemberKind::Method { function, .. } => &function.params[..],
            _ => &[],
        });
        let properties =
            properties.filter(|param| !param.modifiers.is_empty()).map(|param| param.variable.name);
        let names = class.members.iter().filter_map(name_of).chain(properties).map(|it| it.name).collect();
        Self {
            constructor,
            names,
            parent: class.extends.map(|parent| parent.name),
            members,
            place: class.name.span,
        }
    }
}

fn name_of(member: &Member) -> Option<Ident> {
    match &member.kind {
        MemberKind::Property { variable, .. } => Some(variable.name),
        MemberKind::Method { name, .. } => Some(*name),
        MemberKind::Call(_) | MemberKind::Spread(_) | MemberKind::Index { .. } => None,
    }
}

fn qualified(class: Name, member: Ident) -> Ident {
    Ident::new(format!("{class}.{}", member.name), member.span)
}

impl Respeller {
    /// The classes from `class` upwards.
    fn line(&self, class: Name) -> impl Iterator<Item = Name> {
        std::iter::successors(Some(class), |class| self.statics.get(class)?.parent).take(self.statics.len())
    }

    /// Whether the code at hand may use a `member` of `owner`.
    fn may_use(&self, owner: Name, member: &Member) -> bool {
        let is_heir = || self.class.is_some_and(|here| self.line(here).any(|it| it == owner));
        (!has(member, "private") || self.class == Some(owner)) && (!has(member, "protected") || is_heir())
    }

    /// Marks `new class` or `extends class`, if the constructor is not to be used here.
    pub(super) fn check_constructor(&mut self, class: Ident) {
        let own = |owner| Some((owner, self.statics.get(&owner)?.constructor.as_ref()?));
        let is_closed =
            self.line(class.name).find_map(own).is_some_and(|(owner, it)| !self.may_use(owner, it));
        self.forbid(is_closed, class.span, "the constructor of this class is not public");
    }

    /// Marks a `member` of `class` that says `override`, if no ancestor has its name.
    pub(super) fn check_override(&mut self, class: Name, member: &Member) {
        let Some(name) = name_of(member).filter(|_| has(member, "override")) else { return };
        let is_new = !self
            .line(class)
            .skip(1)
            .any(|it| self.statics.get(&it).is_some_and(|it| it.names.contains(&name.name)));
        self.forbid(is_new, name.span, "this overrides nothing");
    }

    /// The variable or the function that `object.member` is, if the object is a class.
    pub(super) fn static_member(
        &mut self,
        object: &tree::Expr,
        member: Ident,
        is_assigned: bool,
    ) -> Result<Option<ExprKind>> {
        let tree::ExprKind::Name(class) = *object.bare().kind else { return Ok(None) };
        if self.scopes.kind(class) != Some(Kind::Class) {
            return Ok(None);
        }
        let span = object.span.to(member.span);
        let own = |owner| {
            Some((owner, self.statics.get(&owner)?.members.iter().find(|it| name_of(it) == Some(member))?))
        };
        let Some((owner, found)) = self.line(class).find_map(own) else {
            let is_built_in = among(
                member.name.as_str(),
                "apply bind call constructor hasOwnProperty length name prototype toString valueOf",
            );
            return if is_built_in {
                Err(no::CLASS_VALUES.at(span))
            } else {
                Ok(Some(ExprKind::Var(qualified(class, member).name)))
            };
        };
        if is_assigned && (owner != class || matches!(found.kind, MemberKind::Method { .. })) {
            return Err(no::REPLACED_STATICS.at(span));
        }
        let is_hidden = member.name.as_str().starts_with('#');
        let is_open =
            self.may_use(owner, found) && (!is_hidden || (class == owner && self.class == Some(owner)));
        let is_early = self.scopes.bindings.depth == 0 && span < self.statics[&class].place;
        self.forbid(is_assigned && has(found, "readonly"), span, "this member is readonly");
        self.forbid(!is_open, span, "this member is not public");
        self.forbid(is_early, span, "this class is used before its declaration");
        self.notes.note(is_early.then_some(span), crate::differences::EARLY_CLASS);
        Ok(Some(ExprKind::Var(qualified(owner, member).name)))
    }

    /// Adds a static `member` of `class` to the `functions` or to `main`.
    pub(super) fn define_static(
        &mut self,
        class: Name,
        member: &Member,
        functions: &mut Vec<Function>,
        main: &mut Vec<Expr>,
    ) -> Result<()> {
        self.marks.put(member.span, Mark::Within(class));
        let code = match plain(member)? {
            Plain::Method(name, function) => {
                functions.push(self.plain_function(qualified(class, name), function)?);
                functions.last().and_then(|function| function.body.as_ref())
            }
            Plain::Field(field) => {
                let param = Param::new(qualified(class, field.name), self.annotation(field.ty.as_ref())?);
                let init =
                    self.inside(&[], This::Dynamic, |r| field.init.as_ref().map(|e| r.expr(e)).transpose())?;
                self.forbid(init.is_none() && param.ty.is_none(), field.name.span, "this field has no type");
                self.marks.put(field.name.span, Mark::Definite);
                self.voids.undefined |= init.is_none();
                main.push(ExprKind::Declare(param, init).at(member.span));
                main.last()
            }
        };
        match code.filter(|code| contains(code, &|kind| matches!(kind, ExprKind::Super(..)))) {
            Some(code) => Err(no::CLASS_VALUES.at(code.span)),
            None => Ok(()),
        }
    }
}
