//! The constraints that wait for a shape. When nothing else can be done, the one of the lowest rank takes its default.

use std::collections::BTreeSet;

use kafka_core::{Diagnostic, Name};
use rustc_hash::{FxHashMap, FxHashSet};

use super::constraints::{Constraint, Criterion, Head, Site, X};
use super::forms::{Base, Operand};
use super::{Solver, library};
use crate::syntax::refusal::Result;

/// The place of an `object` is that of the whole access.
#[derive(Clone)]
pub(super) enum Waiting {
    Index {
        object: Operand,
        key: Operand,
        result: X,
        is_write: bool,
    },
    /// `{}`.
    Empty(Operand),
    /// A read or a call of a name that the library has.
    Member {
        object: Operand,
        name: Name,
        args: Option<Vec<Operand>>,
        result: X,
    },
    Plus(Operand, Operand, Operand),
    Compare(Operand, Operand),
}

/// The waiting constraints. Its variables are those that stand for all with their shape.
#[derive(Default)]
pub(super) struct Agenda {
    /// Each with its rank, until it has fired.
    all: Vec<Option<(Waiting, Option<u8>)>>,
    watchers: FxHashMap<usize, Vec<usize>>,
    /// Those that share their shape with a `{}`.
    empties: FxHashSet<usize>,
    /// The constraints that something has changed for.
    stirred: BTreeSet<usize>,
    ranked: BTreeSet<(u8, usize)>,
}

impl Agenda {
    /// `root` now stands for `other` too.
    pub fn merge(&mut self, root: usize, other: usize) {
        let [mut long, mut short] = [root, other].map(|it| self.watchers.remove(&it).unwrap_or_default());
        match [root, other].map(|it| self.empties.contains(&it)) {
            [true, false] => self.stirred.extend(&short),
            [false, true] => {
                self.stirred.extend(&long);
                self.empties.insert(root);
            }
            _ => {}
        }
        if long.len() < short.len() {
            std::mem::swap(&mut long, &mut short);
        }
        long.append(&mut short);
        self.watchers.extend((!long.is_empty()).then_some((root, long)));
    }

    pub fn shaped(&mut self, root: usize) {
        self.stirred.extend(self.watchers.remove(&root).unwrap_or_default());
    }
}

impl Solver<'_, '_> {
    /// Generation calls this before anything is solved.
    pub(super) fn wait(&mut self, waiting: Waiting) {
        let watched = match waiting {
            Waiting::Empty(x) => {
                self.agenda.empties.insert(x.0.0);
                vec![x]
            }
            Waiting::Member { object, .. } => vec![object],
            Waiting::Index { object: a, key: b, .. } | Waiting::Compare(a, b) => vec![a, b],
            Waiting::Plus(a, b, y) => {
                [a, b].into_iter().for_each(|(x, span)| {
                    self.emit("C-Op", span, Constraint::Criterion(x, Criterion::Summand))
                });
                vec![a, b, y]
            }
        };
        let number = self.agenda.all.len();
        watched.into_iter().for_each(|(x, _)| self.agenda.watchers.entry(x.0).or_default().push(number));
        self.agenda.stirred.insert(number);
        self.agenda.all.push(Some((waiting, None)));
    }

    fn head(&self, (x, _): Operand) -> Option<Head> {
        self.shape(x).map(|it| it.0.head)
    }

    fn is_like_empty(&self, (x, _): Operand) -> bool {
        self.agenda.empties.contains(&self.alike.find(x.0))
    }

    /// Fires all that can fire, or if nothing has changed applies one default. Says whether there was anything to do.
    pub(super) fn wake(&mut self) -> bool {
        if self.agenda.stirred.is_empty() {
            let Some((_, number)) = self.agenda.ranked.pop_first() else { return false };
            if let Some((waiting, _)) = self.agenda.all[number].clone() {
                self.default(number, waiting);
            }
            return true;
        }
        for number in std::mem::take(&mut self.agenda.stirred) {
            let Some((waiting, rank)) = self.agenda.all[number].take() else { continue };
            rank.into_iter().for_each(|rank| _ = self.agenda.ranked.remove(&(rank, number)));
            match self.fire(&waiting) {
                Ok(true) => {}
                Ok(false) => {
                    let rank = self.rank(&waiting);
                    self.agenda.ranked.extend(rank.map(|rank| (rank, number)));
                    self.agenda.all[number] = Some((waiting, rank));
                }
                Err(failure) => self.failures.push(failure),
            }
        }
        true
    }

    fn rank(&self, waiting: &Waiting) -> Option<u8> {
        Some(match *waiting {
            Waiting::Index { object, key, .. } if self.head(key).is_some() || self.is_like_empty(object) => 1,
            Waiting::Empty(_) => 2,
            Waiting::Member { .. } => 3,
            Waiting::Plus(..) => 4,
            Waiting::Index { .. } => 5,
            Waiting::Compare(..) => return None,
        })
    }

    /// Gives the shape that makes a constraint fire.
    fn default(&mut self, number: usize, waiting: Waiting) {
        const RULE: &str = "default";
        let used = |(x, span): Operand| Site::used(x, span);
        match waiting {
            Waiting::Index { object, key, .. } => {
                let is_map = self.head(key) == Some(Head::String) || self.is_like_empty(object);
                self.container(RULE, if is_map { Head::Map } else { Head::Array }, used(object));
            }
            Waiting::Empty((x, span)) => _ = self.shaped(RULE, Head::Object, Site::made(x, span)),
            Waiting::Member { object, name, .. } => {
                _ = self.shaped(RULE, Head::Object, used(object).of(name))
            }
            Waiting::Plus(a, _, y) if self.head(y) == Some(Head::String) && self.head(a).is_none() => {
                self.shaped(RULE, Head::String, used(a));
            }
            Waiting::Plus(a, b, y) => {
                self.agenda.all[number] = None;
                self.arithmetic(y, &[a, b]);
            }
            Waiting::Compare(..) => {}
        }
    }

    /// Emits what a constraint stands for, and says whether its shapes were known enough.
    fn fire(&mut self, waiting: &Waiting) -> Result<bool> {
        match *waiting {
            Waiting::Empty(x) => match self.head(x) {
                None => return Ok(false),
                Some(Head::Map) => {}
                Some(_) => _ = self.empty(x),
            },
            Waiting::Index { object, key, result, is_write } => {
                return self.index(object, key, result, is_write);
            }
            Waiting::Member { object, name, ref args, result } => {
                return self.member(object, name, args.as_deref(), result);
            }
            Waiting::Plus(a, b, y) => match [a, b, y].map(|it| self.head(it)) {
                [Some(Head::String), ..] | [_, Some(Head::String), _] => {
                    _ = self.shaped("C-Op", Head::String, Site::made(y.0, y.1))
                }
                [.., Some(Head::Number)] | [Some(Head::Number), Some(Head::Number), _] => {
                    self.arithmetic(y, &[a, b])
                }
                [Some(Head::Number), _, Some(Head::String)] => {
                    _ = self.shaped("C-Op", Head::String, Site::used(b.0, b.1))
                }
                [_, Some(Head::Number), Some(Head::String)] => {
                    _ = self.shaped("C-Op", Head::String, Site::used(a.0, a.1))
                }
                _ => return Ok(false),
            },
            Waiting::Compare(a, b) => {
                let base = |it| {
                    self.head(it).filter(|head| matches!(head, Head::Number | Head::String | Head::Boolean))
                };
                let Some((head, (x, span))) = base(a).zip(Some(b)).or(base(b).zip(Some(a))) else {
                    return Ok(false);
                };
                self.shaped("C-Op", head, Site::used(x, span));
            }
        }
        Ok(true)
    }

    fn index(&mut self, object: Operand, key: Operand, result: X, is_write: bool) -> Result<bool> {
        const RULE: &str = "C-Index";
        let Some((shape, site)) = self.shape(object.0).cloned() else { return Ok(false) };
        match shape.head {
            Head::Array | Head::Map => self.emit(RULE, object.1, Constraint::Equal(shape.parts[0], result)),
            Head::String if !is_write => _ = self.based(RULE, Base::String, Site::made(result, object.1)),
            _ => {
                let verb = if is_write { "writes to" } else { "indexes" };
                let error = Diagnostic::new(
                    object.1,
                    format!("[{RULE}] `{}` {verb} {}", self.program.excerpt(object.1), shape.words()),
                );
                let error = self.with_origin(error, object.0, &shape, site);
                return Err(error
                    .help("only an array or a map, whose keys are quoted, has elements that can be computed")
                    .into());
            }
        }
        self.expect(RULE, key, if shape.head == Head::Map { Base::String } else { Base::Int });
        Ok(true)
    }

    fn member(&mut self, object: Operand, name: Name, args: Option<&[Operand]>, result: X) -> Result<bool> {
        let Some((shape, _)) = self.shape(object.0).cloned() else { return Ok(false) };
        match (library::member(shape.head, name.as_str()), args) {
            (Some(signature), _) if signature.params.is_some() == args.is_some() => {
                let array = shape.parts.first().map(|&element| (object.0, element));
                self.call_library(signature, array, args.unwrap_or_default(), (result, object.1))?;
            }
            (Some(_), _) => {
                let rule = if args.is_some() {
                    "is no method"
                } else {
                    "is a method of the library, which can only be called"
                };
                return Err(Diagnostic::new(
                    object.1,
                    format!("[C-Lib] `{name}` of {} {rule}", shape.words()),
                )
                .into());
            }
            (None, Some(args)) => self.send(object, name, args, result),
            (None, None) => self.read(object.0, name, (result, object.1)),
        }
        Ok(true)
    }
}
