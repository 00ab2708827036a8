//! Why the constraints have no solution. An error is at the use, and its notes follow the value from where it was made.

use indexmap::IndexMap;
use kafka_core::text::list;
use kafka_core::{Diagnostic, Name, Span};
use rustc_hash::FxBuildHasher;

use super::constraints::{Criterion, Head, Mark, Need, Object, Row, Shape, Site, X};
use super::propagation::{Clash, Edge};
use super::{FRAGMENT, Solver};
use crate::checkers::inference::{Move, with_path};
use crate::syntax::library::{self, Builtin};
use crate::syntax::refusal::{Refusal, Refusals};

/// The variables that one reaches, the nearest first, each with the edge by which it was reached.
type Reach = IndexMap<X, Option<Edge>, FxBuildHasher>;

impl Solver<'_, '_> {
    /// Records the errors. Two shapes that clash hide the others, which they may have caused.
    pub(super) fn report(&self, refusals: &mut Refusals) {
        let mut places = Vec::new();
        let mut record = |refusal: Refusal| {
            let (Refusal::Rejected(error) | Refusal::Unsupported(error)) = &refusal;
            if !places.contains(&error.span()) {
                places.push(error.span());
                refusals.record::<()>(Err(refusal));
            }
        };
        let failures = self.failures.iter().cloned();
        if failures.len() + self.clashes.len() > 0 {
            return failures
                .chain(self.clashes.iter().map(|clash| self.clash(clash)))
                .take(Refusals::MOST)
                .for_each(record);
        }
        let unmet = self.objects.iter().enumerate().flat_map(|(number, object)| {
            let rows: &[Row] = if object.parent.is_some() { &[Row::W] } else { &[Row::R, Row::Mr] };
            let needs = rows
                .iter()
                .flat_map(|&row| self.needs(object.x, row))
                .filter(|need| !object.fields.contains(&need.name));
            needs.map(move |need| {
                (&self.objects[need.heir.filter(|_| object.parent.is_none()).unwrap_or(number)], need)
            })
        });
        let criteria = self
            .criteria
            .iter()
            .filter_map(|&(x, criterion, rule, span)| self.criterion(x, criterion, rule, span));
        let errors = unmet.map(|(object, need)| self.unmet(object, need)).chain(criteria);
        errors.take(4 * Refusals::MOST).for_each(|error| record(error.into()));
    }

    /// The variables that `x` flows to, or else from.
    fn reach(&self, x: X, is_forward: bool) -> Reach {
        let (mut found, mut next) = (Reach::from_iter([(x, None)]), 0);
        while let Some((&here, _)) = found.get_index(next) {
            let node = &self.nodes[here.0];
            for &(there, how, span) in if is_forward { &node.above } else { &node.below } {
                found.entry(there).or_insert(Some((here, how, span)));
            }
            next += 1;
        }
        found
    }

    /// `error`, with the moves that take a value from one variable to another.
    fn along(&self, error: Diagnostic, from: X, to: X) -> Diagnostic {
        let reach = self.reach(to, false);
        let edges = std::iter::successors(reach.get(&from).copied().flatten(), |edge| reach[&edge.0]);
        with_path(
            error,
            self.program,
            "it",
            &edges.map(|(_, how, span)| (how, span)).collect::<Vec<(Move, Span)>>(),
        )
    }

    /// The shapes that the code gives the variables that `x` flows to, or else from.
    fn sites(&self, x: X, is_forward: bool) -> impl Iterator<Item = &(Shape, Site)> {
        self.reach(x, is_forward).into_keys().flat_map(|x| &self.nodes[x.0].sites)
    }

    fn at(&self, span: Span) -> String {
        format!("`{}` at line {}", self.program.excerpt(span), self.program.line(span))
    }

    /// `error`, with the reason why `x` has `shape`: a value that reaches it, or else the `site`.
    pub(super) fn with_origin(&self, error: Diagnostic, x: X, shape: &Shape, site: Site) -> Diagnostic {
        let site = self.sites(x, false).find(|it| it.1.makes && it.0.is_like(shape)).map_or(site, |it| it.1);
        let (at, what) = (self.at(site.span), shape.words());
        let note = match (site.makes, shape.head) {
            (true, Head::Void) => format!("{at} gives {what}"),
            (true, _) => format!("{at} is {what}"),
            (false, _) => format!("{at} needs {what}"),
        };
        self.along(error.note(note), site.x, x)
    }

    /// Two kinds meet. It is told as a value that reaches a use, if there is such a pair.
    fn clash(&self, &Clash(ref both, x, span): &Clash) -> Refusal {
        let is_party = |shape: &Shape| both.iter().any(|it| it.0.is_like(shape));
        let mut values = self.sites(x, false).filter(|it| it.1.makes && is_party(&it.0)).take(20);
        let misuse = |value: &(Shape, Site)| {
            self.sites(value.1.x, true).find(|it| it.1.uses && is_party(&it.0) && !it.0.is_like(&value.0))
        };
        let Some(((own, made), (wanted, used))) = values.find_map(|value| Some((value, misuse(value)?)))
        else {
            let message = format!(
                "[vii] `{}` brings together {} and {}",
                self.program.excerpt(span),
                both[0].0.words(),
                both[1].0.words()
            );
            let error = both
                .iter()
                .fold(Diagnostic::new(span, message), |error, it| self.with_origin(error, x, &it.0, it.1));
            return error.help("a variable, a field or a parameter has one type in the whole program").into();
        };
        let owner = [(Head::Number, "Number"), (Head::String, "String"), (Head::Array, "Array")]
            .into_iter()
            .find(|it| it.0 == own.head);
        let is_known = |(name, (_, owner)): &(Name, (Head, &str))| {
            Builtin::method(owner, name.as_str()).is_some() || library::is_unmodelled(owner, name.as_str())
        };
        if let Some((name, _)) = used.name.zip(owner).filter(is_known) {
            return Refusal::Unsupported(
                FRAGMENT.refusal(&format!("uses of `{name}` on {}", own.words()), used.span),
            );
        }
        let message = format!(
            "[vii] `{}` needs {}, and gets {}",
            self.program.excerpt(used.span),
            wanted.words(),
            own.words()
        );
        self.with_origin(Diagnostic::new(used.span, message), used.x, own, *made).into()
    }

    /// Whether one of the ancestors of `object` has the field `name`.
    fn inherits(&self, object: &Object, name: Name) -> bool {
        let parent = |object: &&Object| {
            self.objects.iter().find(|it| object.parent.is_some_and(|p| self.equal.equiv(p.0, it.x.0)))
        };
        std::iter::successors(Some(object), parent)
            .take(self.objects.len())
            .any(|it| it.fields.contains(&name))
    }

    fn layout(&self, object: &Object) -> String {
        let names: Vec<String> = object.fields.iter().take(12).map(|name| format!("`{name}`")).collect();
        let more = if object.fields.len() > names.len() { ", among others" } else { "" };
        let fields = if names.is_empty() {
            "no fields".into()
        } else {
            format!("the fields {}{more}", list(&names, "and"))
        };
        format!("made at line {}, with {fields}", self.program.line(object.span))
    }

    /// An `object` lacks a field that is needed of it.
    fn unmet(&self, object: &Object, Need { name, site, is_write, call, .. }: Need) -> Diagnostic {
        let made = format!("the object is {}", self.layout(object));
        let (verb, lack) = (
            if is_write { "write" } else { "read" },
            if self.inherits(object, name) { "only inherits" } else { "lacks" },
        );
        if site.makes {
            return self.inexact(object, site);
        } else if let Some(call) = call {
            let method = call.name.map_or("a method".into(), |name| format!("`{name}`"));
            let message = format!(
                "[S-ProtoConc] {method} is called on an abstract object: its methods {verb} `{name}`, which it {lack}"
            );
            let error = self.along(Diagnostic::new(call.span, message).note(made), object.x, call.x);
            return error.note(format!(
                "the method at line {} {verb}s `{}`",
                self.program.line(site.span),
                self.program.excerpt(site.span)
            ));
        }
        let rule = if is_write { "C-AttrUpd" } else { "C-Attr" };
        let message =
            format!("[{rule}] `{}` {verb}s a field that the object {lack}", self.program.excerpt(site.span));
        let error = self.along(Diagnostic::new(site.span, message).note(made), object.x, site.x);
        if is_write {
            error
                .help(format!("a layout is fixed when its object is made, so give it its own `{name}` there"))
        } else {
            error
        }
    }

    /// What makes the variable at `site` prototypal.
    fn role(site: Site) -> String {
        site.name.map_or("be a prototype".into(), |name| format!("get the method `{name}`"))
    }

    /// An `object` and the literal at `other` have different layouts, where one exact type is needed.
    fn inexact(&self, object: &Object, other: Site) -> Diagnostic {
        let mut marks = self.reach(object.x, true).into_keys().filter_map(|x| self.mark(x, Mark::Proto));
        let site = marks.find(|site| site.uses).unwrap_or(Site::used(object.x, object.span));
        let message = format!(
            "[ix] to {}, `{}` needs an exact layout, and it may have two",
            Self::role(site),
            self.program.excerpt(site.span)
        );
        let both = [object].into_iter().chain(self.objects.iter().find(|it| it.x == other.x));
        both.zip(["one", "another"]).fold(Diagnostic::new(site.span, message), |error, (it, word)| {
            self.along(error.note(format!("{word} object is {}", self.layout(it))), it.x, site.x)
        })
    }

    fn criterion(&self, x: X, criterion: Criterion, rule: &str, span: Span) -> Option<Diagnostic> {
        let error = |span, rest: &str| {
            Diagnostic::new(span, format!("[{rule}] `{}` {rest}", self.program.excerpt(span)))
        };
        Some(match criterion {
            Criterion::NotMethod => {
                let method = self.mark(x, Mark::Strip).or(self.nodes[x.0].receiver.map(|it| it.1))?;
                let error = error(span, "is a method, which can only be called on its object");
                self.along(
                    error.note(format!(
                        "the function at line {} mentions `this`",
                        self.program.line(method.span)
                    )),
                    method.x,
                    x,
                )
            }
            Criterion::NotProto => {
                let site = self.mark(x, Mark::Proto)?;
                let error = Diagnostic::new(
                    site.span,
                    format!(
                        "[{rule}] the `this` of a method has no exact layout, so it cannot {}",
                        Self::role(site)
                    ),
                );
                self.along(
                    error.note(format!("the method starts at line {}", self.program.line(span))),
                    x,
                    site.x,
                )
            }
            Criterion::IsInt => {
                let float = self.mark(x, Mark::Float)?;
                self.along(
                    error(span, "must be an int, and may be a float")
                        .note(format!("{} is a float", self.at(float.span))),
                    float.x,
                    x,
                )
            }
            Criterion::Nullable => {
                let (shape, site) = self
                    .shape(x)
                    .filter(|it| matches!(it.0.head, Head::Number | Head::Boolean | Head::Void))?;
                match self.sites(x, true).find(|it| it.1.uses) {
                    Some((_, used)) => {
                        let error = error(used.span, &format!("needs {}, and may get `null`", shape.words()));
                        self.along(
                            error.note(format!("`null` is written at line {}", self.program.line(span))),
                            x,
                            used.x,
                        )
                    }
                    None => self.with_origin(
                        error(span, &format!("cannot stand for {}", shape.words())),
                        x,
                        shape,
                        *site,
                    ),
                }
            }
            Criterion::Summand => {
                let (shape, site) =
                    self.shape(x).filter(|it| !matches!(it.0.head, Head::Number | Head::String))?;
                self.with_origin(
                    error(span, &format!("is {}, and `+` needs a number or a string", shape.words())),
                    x,
                    shape,
                    *site,
                )
            }
        })
    }
}
