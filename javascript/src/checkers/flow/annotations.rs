//! Types in comments. One checks the values that pass, and hides none of them.

use kafka_core::{Diagnostic, Name, Span, grow};

use super::constraints::{A, Arrow, Cause, Constraint, Lit, Record, Use};
use super::propagation::Flaw;
use super::{FRAGMENT, Solver};
use crate::checkers::inference::Move;
use crate::syntax::refusal::{Refusal, Result, reject};
use crate::syntax::tree::{Role, Var};

/// A member of a union. Its parts are annotations, by their numbers.
#[derive(Clone)]
enum Member {
    Plain(Lit),
    Record(Vec<(Name, usize)>),
    Arrow(Vec<usize>, usize),
}

pub(super) struct Annotation {
    pub span: Span,
    members: Vec<Member>,
    /// If it has several records, the field whose constant tells them apart.
    tag: Option<Name>,
    /// `lit(T)`.
    ty: A,
}

/// Reads the text between two offsets.
struct Reader<'s, 'p, 't> {
    solver: &'s mut Solver<'p, 't>,
    at: usize,
    end: usize,
}

impl<'p> Reader<'_, 'p, '_> {
    /// The next token, which is empty at the end.
    fn peek(&self) -> (&'p str, Span) {
        let rest = self.solver.program.text[self.at..self.end].trim_start();
        let is_word = |c: char| c.is_alphanumeric() || "_$".contains(c);
        let length = match rest.chars().next() {
            Some(quote @ ('"' | '\'')) => rest[1..].find(quote).map_or(1, |close| close + 2),
            Some(c) if is_word(c) => rest.find(|c| !is_word(c)).unwrap_or(rest.len()),
            _ if rest.starts_with("=>") => 2,
            c => c.map_or(0, char::len_utf8),
        };
        (&rest[..length], Span::new(self.end - rest.len(), self.end - rest.len() + length))
    }

    fn next(&mut self) -> (&'p str, Span) {
        let (token, span) = self.peek();
        self.at = span.range().map_or(self.end, |range| range.end);
        (token, span)
    }

    fn takes(&mut self, token: &str) -> bool {
        self.peek().0 == token && self.next().0 == token
    }

    fn expect(&mut self, token: &str) -> Result<()> {
        if self.takes(token) { Ok(()) } else { self.unknown() }
    }

    fn unknown<T>(&self) -> Result<T> {
        let (token, span) = self.peek();
        let refusal = FRAGMENT.refusal(
            &if token.is_empty() {
                "unfinished types".into()
            } else {
                format!("types with `{token}` in this place")
            },
            span,
        );
        Err(Refusal::Unsupported(refusal.help("write `number`, `string`, `boolean`, `null`, `void`, a constant, `?T`, `T | T`, `{ f: T }` or `(T) => T`")))
    }

    fn annotation(&mut self) -> Result<usize> {
        let (start, members) = (self.peek().1, self.union()?);
        self.solver.define(members, start.to(Span::new(self.at, self.at)))
    }

    fn union(&mut self) -> Result<Vec<Member>> {
        self.takes("|");
        let mut members = grow(|| self.members())?;
        while self.takes("|") {
            members.extend(self.members()?);
        }
        Ok(members)
    }

    /// Types up to `close`, each perhaps after a name and a colon.
    fn listed(&mut self, close: &str) -> Result<Vec<(Option<Name>, usize)>> {
        let mut items = Vec::new();
        while !self.takes(close) {
            let (start, name) = (self.at, self.next().0);
            let name = self.takes(":").then(|| name.trim_matches(['"', '\'']).into());
            self.at = if name.is_some() { self.at } else { start };
            items.push(if name.is_none() && close == "}" {
                self.unknown()?
            } else {
                (name, self.annotation()?)
            });
            if !(self.takes(",") || self.takes(";") || self.peek().0 == close) {
                return self.unknown();
            }
        }
        Ok(items)
    }

    fn members(&mut self) -> Result<Vec<Member>> {
        let start = self.at;
        Ok(vec![Member::Plain(match self.next().0 {
            "number" => Lit::Number,
            "string" => Lit::String,
            "boolean" => Lit::Boolean,
            "null" => Lit::Null,
            "void" => Lit::Void,
            word @ ("true" | "false") => Lit::Bool(word == "true"),
            text if text.len() > 1 && text.starts_with(['"', '\'']) && !text.contains('\\') => {
                Lit::Text(text[1..text.len() - 1].into())
            }
            "?" => {
                return Ok([
                    grow(|| self.members())?,
                    vec![Member::Plain(Lit::Null), Member::Plain(Lit::Void)],
                ]
                .concat());
            }
            "{" => {
                return Ok(vec![Member::Record(
                    self.listed("}")?.into_iter().filter_map(|(name, ty)| Some((name?, ty))).collect(),
                )]);
            }
            "(" => match self.listed(")")?[..] {
                [(None, inner)] if self.peek().0 != "=>" => {
                    return Ok(self.solver.annotations[inner].members.clone());
                }
                ref params => {
                    let result = self.expect("=>").and_then(|()| self.annotation())?;
                    return Ok(vec![Member::Arrow(params.iter().map(|it| it.1).collect(), result)]);
                }
            },
            _ => {
                self.at = start;
                return self.unknown();
            }
        })])
    }
}

impl Solver<'_, '_> {
    /// The number of the annotation whose text is at `span`.
    pub(super) fn annotation(&mut self, span: Span) -> Result<usize> {
        let range = span.range().unwrap_or_default();
        let mut reader = Reader { solver: self, at: range.start, end: range.end };
        reader.annotation().and_then(|annotation| reader.expect("").map(|()| annotation))
    }

    /// A parameter also gets the annotation's own values, so that its function is checked even if it is never called.
    pub(super) fn annotate(&mut self, x: Var, annotation: usize) {
        self.is(A(x.0), annotation);
        if self.program.binding(x).role == Role::Parameter {
            self.supply(annotation, A(x.0));
        }
    }

    /// `α ≤ Is(T)`.
    pub(super) fn is(&mut self, ty: A, annotation: usize) {
        self.uses("Is", (ty, self.annotations[annotation].span), Use::Is(annotation));
    }

    /// `lit(T) ≤ α`.
    fn supply(&mut self, annotation: usize, to: A) {
        let Annotation { ty, span, .. } = self.annotations[annotation];
        self.flow("lit", (ty, span), to, Move::Silent);
    }

    /// The constant that a record of an annotation has in the field `tag`.
    fn constant(&self, fields: &[(Name, usize)], tag: Name) -> Option<Lit> {
        match self.annotations[fields.iter().find(|it| it.0 == tag)?.1].members[..] {
            [Member::Plain(c @ (Lit::Text(_) | Lit::Bool(_) | Lit::Null | Lit::Void))] => Some(c),
            _ => None,
        }
    }

    fn define(&mut self, members: Vec<Member>, span: Span) -> Result<usize> {
        let records: Vec<_> = members
            .iter()
            .filter_map(|it| if let Member::Record(fields) = it { Some(fields) } else { None })
            .collect();
        let tells = |&tag: &Name| {
            records.iter().filter_map(|it| self.constant(it, tag)).collect::<indexmap::IndexSet<_>>().len()
                == records.len()
        };
        let tag = records.get(1).and_then(|fields| fields.iter().map(|it| it.0).find(tells));
        if records.len() > 1 && tag.is_none() {
            return Err(Diagnostic::new(
                span,
                "[Is] the records of a union must share a field that has another constant in each",
            )
            .into());
        } else if members.iter().filter(|it| matches!(it, Member::Arrow(..))).count() > 1 {
            return reject(span, "[Is] a union has at most one function type");
        }
        let ty = self.fresh(span);
        for member in &members {
            let literal = self.own_literal(member, span);
            self.emit("lit", span, Constraint::Holds(literal, ty, Cause::Annotated));
        }
        self.annotations.push(Annotation { span, members, tag, ty });
        Ok(self.annotations.len() - 1)
    }

    /// `lit(T)`, for one member.
    fn own_literal(&mut self, member: &Member, span: Span) -> Lit {
        let mut checked = |annotation: usize, is_supplied: bool| {
            let ty = self.fresh(span);
            self.is(ty, annotation);
            is_supplied.then(|| self.supply(annotation, ty));
            ty
        };
        match member {
            Member::Plain(literal) => *literal,
            Member::Record(fields) => {
                let fields =
                    fields.iter().map(|&(name, annotation)| (name, checked(annotation, true))).collect();
                self.records.push(Record { fields, node: None });
                Lit::Record(self.records.len() - 1)
            }
            Member::Arrow(params, result) => {
                let (params, effect) =
                    (params.iter().map(|&annotation| checked(annotation, false)).collect(), self.effect());
                self.arrows.push(Arrow { params, effect, result: self.annotations[*result].ty, scope: None });
                Lit::Arrow(self.arrows.len() - 1)
            }
        }
    }

    /// `l ≤ Is(T)` for a `literal` of `ty`, or the choice of a member by the literal of a tag.
    pub(super) fn conform(&mut self, literal: Lit, ty: A, by: Use) {
        let (whole, ty, annotation, picked) = match by {
            Use::Picks(annotation, record, from) => (Lit::Record(record), from, annotation, Some(literal)),
            Use::Is(annotation) => (literal, ty, annotation, None),
            _ => return,
        };
        let Annotation { span, ref members, tag, .. } = self.annotations[annotation];
        if let (Lit::Record(record), Some(tag), None) = (whole, tag, picked)
            && let Some(&field) = self.records[record].fields.get(&tag)
        {
            return self.uses("Is", (field, span), Use::Picks(annotation, record, ty));
        }
        let fits = |member: &&Member| match (member, whole) {
            (&&Member::Plain(own), _) => own == whole || own == whole.widened(),
            (Member::Record(fields), Lit::Record(record)) => {
                tag.is_none_or(|tag| self.constant(fields, tag) == picked)
                    && fields.iter().all(|it| self.records[record].fields.contains_key(&it.0))
            }
            (Member::Arrow(..), Lit::Arrow(_)) => true,
            _ => false,
        };
        match (members.iter().find(fits).cloned(), whole) {
            (None, _) => self.flaws.push(Flaw(whole, ty, Use::Is(annotation), span)),
            (Some(Member::Record(fields)), Lit::Record(record)) => {
                fields
                    .into_iter()
                    .for_each(|(name, annotation)| self.is(self.records[record].fields[&name], annotation));
            }
            (Some(Member::Arrow(params, result)), Lit::Arrow(arrow)) => {
                for (at, param) in self.arrows[arrow].params.clone().into_iter().enumerate() {
                    match params.get(at) {
                        Some(&annotation) => self.supply(annotation, param),
                        None => self.emit("Is", span, Constraint::Holds(Lit::Void, param, Cause::Annotated)),
                    }
                }
                self.is(self.arrows[arrow].result, result);
            }
            _ => {}
        }
    }
}
