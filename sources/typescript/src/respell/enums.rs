//! An enum is the union of its members' values, and a member is its value.

use kafka_core::{Literal, Name, Op, Span};
use kafka_sources::front::build::{block, branch, declare, named, op, string, var};
use kafka_sources::syntax::{Alias, Expr, ExprKind, Ident, Type, TypeKind};

use super::scope::Kind;
use super::{Respeller, Result};
use crate::refusals as no;
use crate::tree::{self, ExprKind as Ts, Member, MemberKind};

impl Respeller {
    pub(super) fn enumeration(&mut self, name: Ident, members: &[Member]) -> Result<Alias> {
        let mut values: Vec<(Name, Literal)> = Vec::new();
        for member in members {
            let MemberKind::Property { variable, .. } = &member.kind else {
                return Err(no::COMPUTED_ENUMS.at(member.span));
            };
            let written = variable.init.as_ref().map(|e| self.expr(e)).transpose()?;
            let value = match (written.map(|e| e.kind.into_inner()), values.last()) {
                (Some(ExprKind::Literal(value @ (Literal::Int(_) | Literal::String(_)))), _) => value,
                (None, Some((_, Literal::Int(n)))) => Literal::Int(n.saturating_add(1)),
                (None, None) => Literal::Int(0),
                _ => return Err(no::COMPUTED_ENUMS.at(member.span)),
            };
            values.push((variable.name.name, value));
        }
        let types = values.iter().map(|it| Type::new(TypeKind::Literal(it.1.clone()), Span::NONE)).collect();
        self.types.insert(name.name);
        self.scopes.assume(name.name, Kind::Enum);
        self.enums.insert(name.name, values);
        Ok(Alias::new(name, Type::new(TypeKind::Union(types), Span::NONE)))
    }

    fn members_of(&self, e: &tree::Expr) -> Option<(Name, &[(Name, Literal)])> {
        let Ts::Name(name) = *e.kind else { return None };
        self.enums
            .get(&name)
            .filter(|_| self.scopes.kind(name) == Some(Kind::Enum))
            .map(|all| (name, &all[..]))
    }

    /// The type `E.x`.
    pub(super) fn member_type(&mut self, name: Name) -> Option<TypeKind> {
        let (whole, member) = name.as_str().rsplit_once('.')?;
        let value = self.enums.get(&whole.into())?.iter().find(|it| it.0 == member)?.1.clone();
        self.survey.tags.insert(whole.into());
        Some(TypeKind::Literal(value))
    }

    /// `E.x` at the type E, `E[n]`, and `Object.values(E)` where those are strings.
    pub(super) fn of_enum(&mut self, e: &tree::Expr) -> Result<Option<ExprKind>> {
        let (span, typed) = (e.span, |name: Name, value: &Literal| {
            ExprKind::Ascribe(ExprKind::Literal(value.clone()).at(e.span), named(name.as_str(), Span::NONE))
        });
        Ok(match &*e.kind {
            Ts::Member(object, x) if let Some((name, all)) = self.members_of(object) => Some(
                all.iter()
                    .find(|it| it.0 == x.name)
                    .map_or(ExprKind::Var(format!("{name}.{}", x.name).into()), |it| typed(name, &it.1)),
            ),
            Ts::Index(object, key)
                if let Some((_, all)) = self.members_of(object)
                    && all.iter().all(|it| matches!(it.1, Literal::Int(_))) =>
            {
                let x = Ident::new("enum", key.span);
                let missing = kafka_sources::front::build::quote("#unfaithful(); \"undefined\"", [], span);
                let names = all.iter().fold(missing, |rest, (name, value)| {
                    branch(
                        op(Op::Eq, [var(x), ExprKind::Literal(value.clone()).at(span)], span),
                        string(name.as_str(), span),
                        Some(rest),
                        span,
                    )
                });
                Some(block(vec![declare(x, None, self.expr(key)?), names], span).kind.into_inner())
            }
            Ts::Call(callee, _, args)
                if let [object] = &args[..]
                    && let Some((name, all)) = self.members_of(object)
                    && self.library_name(callee).as_deref() == Some("Object.values")
                    && all.iter().all(|it| matches!(it.1, Literal::String(_))) =>
            {
                Some(ExprKind::Array(all.iter().map(|it| typed(name, &it.1).at(span)).collect()))
            }
            _ => None,
        })
    }

    /// `e`, without the type that it has as a member of an enum. In an object that goes only where it may be a tag.
    pub(super) fn as_tag(&self, e: Expr, is_field: bool) -> Expr {
        let is_tag = |name: &Name| {
            self.enums.contains_key(name)
                && (!is_field || self.wide.as_ref().is_some_and(|it| it.tags.contains(name)))
        };
        match &*e.kind {
            ExprKind::Ascribe(value, t) if matches!(&*t.kind, TypeKind::Named(name) if is_tag(name)) => {
                value.clone()
            }
            _ => e,
        }
    }
}
