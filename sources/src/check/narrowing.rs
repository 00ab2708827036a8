//! What the tests and the assignments on the way to some code tell about a variable or a field, beyond its type.
//!
//! As in TypeScript and mypy, a call is trusted not to undo that. Where it does, the narrowing cast fails.

use kafka_core::{Base, Literal, Name, Op, grow};
use rustc_hash::FxHashSet;

use super::Checker;
use super::inference::Key;
use super::names::Meaning;
use super::probes::Probe;
use crate::generated::getter;
use crate::syntax::{self, ExprKind as Source, Part};
use crate::typed::{Expr, Kind, Type};

/// A test is looked into no deeper than this.
const DEEPEST: usize = 12;

/// A variable by its index, or `this`; and some fields or elements in turn.
pub(super) type Path = (usize, Vec<Name>);
const THIS: usize = usize::MAX;

/// The step to the element whose index is in this variable.
fn element_at(variable: usize) -> Name {
    format!("[variable {variable}]").into()
}

/// What is known at one place.
#[derive(Clone, Default)]
pub(super) struct Facts {
    types: Vec<(Path, Type)>,
    /// No run gets here, by the types.
    pub is_dead: bool,
}

impl Facts {
    pub const DEAD: Self = Self { types: Vec::new(), is_dead: true };

    fn get(&self, path: &Path) -> Option<Type> {
        self.types.iter().rfind(|fact| fact.0 == *path).map(|fact| fact.1)
    }

    /// Keeps what holds both here and in `other`.
    pub fn meet(&mut self, other: Self) {
        if self.is_dead {
            *self = other;
        } else if !other.is_dead {
            self.types.retain_mut(|(path, t)| other.get(path).map(|it| *t = Type::union([*t, it])).is_some());
        }
    }
}

#[derive(Default)]
pub(super) struct Narrowing {
    pub facts: Facts,
    /// Where [`Type::Top`] stands for a union, the variables that some test has mentioned. They are ★ from then on.
    tested: FxHashSet<usize>,
}

impl<'a> Checker<'a> {
    /// The path that `e` is, its declared type, and the type of what it is a field of.
    fn path(&self, e: &syntax::Expr) -> Option<(Path, Type, Option<Type>)> {
        match (&*e.kind, self.names.meaning(e)) {
            (_, Some(Meaning::Variable(index))) => Some(((index, Vec::new()), self.slots[index]?.ty, None)),
            (Source::This, _) => {
                Some(((THIS, Vec::new()), Type::Class(self.frames[self.home_of_this()].class), None))
            }
            (Source::Assign(place, _), _) => self.path(place),
            (Source::Apply(callee, args), _) if *callee.kind == Source::Var("#present".into()) => {
                self.path(args.first()?)
            }
            (Source::Field(object, f), _) => {
                let (mut path, declared, _) = grow(|| self.path(object))?;
                let holder = self.narrowing.facts.get(&path).unwrap_or(declared);
                let types = holder
                    .alternatives()
                    .iter()
                    .map(|&t| self.field_type(t, f.name))
                    .collect::<Option<Vec<_>>>()?;
                path.1.push(f.name);
                Some((path, Type::union(types), Some(holder)))
            }
            (Source::Index(array, key), _) if !self.scope.is_library => {
                let (mut path, declared, _) = grow(|| self.path(array))?;
                let shape = self.shape(self.narrowing.facts.get(&path).unwrap_or(declared).class()?);
                path.1.push(match (&*key.kind, self.names.meaning(key)) {
                    (Source::Literal(literal), _) => format!("[{literal}]").into(),
                    (_, Some(Meaning::Variable(index))) => element_at(index),
                    _ => return None,
                });
                shape
                    .elements
                    .filter(|t| matches!(t, Type::Union(_)) && shape.items.is_none())
                    .map(|t| (path, t, None))
            }
            _ => None,
        }
    }

    fn field_type(&self, t: Type, f: Name) -> Option<Type> {
        let shape = self.shape(t.class()?);
        shape.field(f).map(|field| field.ty).or_else(|| Some(shape.method(getter(f), 0)?.signature.result()))
    }

    /// `value`, which is that of the variable or the field `e`, at the type that it is known to have.
    pub(super) fn narrowed(&self, e: &syntax::Expr, value: Expr) -> Expr {
        if self.narrowing.facts.types.is_empty() && value.ty != Type::Top {
            return value;
        }
        let Some((path, ..)) = self.path(e) else { return value };
        match self.narrowing.facts.get(&path) {
            Some(t) if self.is_same_class(t, value.ty) => value,
            Some(t) => value.narrowed(t),
            None if value.ty == Type::Top && self.narrowing.tested.contains(&path.0) => {
                value.seen_as(Type::Any)
            }
            None => value,
        }
    }

    /// Whether the union `t` only comes of two ways that meet, and says no more than the class `declared`.
    fn is_same_class(&self, t: Type, declared: Type) -> bool {
        declared.class().is_some() && t.alternatives().contains(&declared)
    }

    /// Notes that `place` now holds a `value`.
    pub(super) fn note_assignment(&mut self, place: &syntax::Expr, value: Type) {
        if let Some((path, declared, _)) = self.path(place) {
            self.note_value(path, declared, value);
        }
    }

    pub(super) fn note_value(&mut self, path: Path, declared: Type, value: Type) {
        // Two indices may be the same, so a change to one element is one to all.
        let is_element = |step: &Name| step.as_str().starts_with('[');
        let is_changed = |steps: &[Name]| {
            steps.len() >= path.1.len()
                && steps.iter().zip(&path.1).all(|(a, b)| a == b || is_element(a) && is_element(b))
        };
        let is_moved = |steps: &[Name]| steps.iter().any(|it| is_element(it) && *it == element_at(path.0));
        self.narrowing
            .facts
            .types
            .retain(|(known, _)| !(known.0 == path.0 && is_changed(&known.1) || is_moved(&known.1)));
        let fits = |member: &Type, t: &Type| match (member.class(), t.class()) {
            (Some(wide), Some(class)) => self.descends(class, wide),
            _ => member == t || *member == t.concrete(),
        };
        let objects =
            || declared.alternatives().iter().filter(|member| member.class().is_some()).copied().collect();
        let members = |t: &Type| match declared
            .alternatives()
            .iter()
            .filter(|member| fits(member, t))
            .copied()
            .collect::<Vec<_>>()
        {
            none if none.is_empty() && t.class().is_some() => objects(),
            none if none.is_empty() => vec![declared],
            some => some,
        };
        let t = match (declared, value.class()) {
            (Type::Union(_), _) => self.widen(Type::union(value.alternatives().iter().flat_map(members))),
            (Type::Class(_), Some(class))
                if self.discipline.infers_from_uses
                    && path.1.is_empty()
                    && self.shape(class).kind() == Kind::Class =>
            {
                value
            }
            _ => declared,
        };
        let is_within =
            t.alternatives().iter().all(|it| it.class().is_some() || declared.alternatives().contains(it));
        self.narrowing.facts.types.extend((t != declared && is_within).then_some((path, t)));
    }

    pub(super) fn note_test(&mut self, test: &syntax::Expr) {
        if self.discipline.infers_variables && !self.discipline.any_is_top && !self.scope.is_library {
            Part::Expr(test).walk(&mut |part| {
                if let Part::Expr(e) = part
                    && let Some(Meaning::Variable(index)) = self.names.meaning(e)
                {
                    self.narrowing.tested.insert(index);
                }
            });
        }
    }

    /// Runs `check` on code that runs only where `test` gave `answer`, and also gives what is known after it.
    pub(super) fn given(
        &mut self,
        test: &'a syntax::Expr,
        answer: bool,
        check: impl FnOnce(&mut Self) -> Expr,
    ) -> (Expr, Facts) {
        let outer = self.narrowing.facts.clone();
        self.assume(test, answer, 0);
        let e = check(self);
        let after = std::mem::replace(&mut self.narrowing.facts, outer);
        let facts = if e.diverges() { Facts::DEAD } else { after };
        (e, facts)
    }

    pub(super) fn assume(&mut self, test: &'a syntax::Expr, answer: bool, depth: usize) {
        let literal =
            |e: &'a syntax::Expr| if let Source::Literal(literal) = &*e.kind { Some(literal) } else { None };
        match (&*test.kind, answer) {
            _ if depth > DEEPEST => {}
            (Source::Literal(Literal::Bool(b)), _) => self.narrowing.facts.is_dead |= *b != answer,
            (Source::Op(Op::Not, operands), _) => {
                operands.iter().for_each(|e| self.assume(e, !answer, depth + 1))
            }
            (Source::And(a, b), true) | (Source::Or(a, b), false) => {
                [a, b].into_iter().for_each(|e| grow(|| self.assume(e, answer, depth)))
            }
            (Source::And(a, b), false) | (Source::Or(a, b), true) => {
                let before = self.narrowing.facts.clone();
                self.assume(a, answer, depth + 1);
                let first = std::mem::replace(&mut self.narrowing.facts, before);
                self.assume(a, !answer, depth + 1);
                self.assume(b, answer, depth + 1);
                self.narrowing.facts.meet(first);
            }
            // An optional chain.
            (Source::If(absent, none, Some(rest)), true) if literal(none) == Some(&Literal::Void) => {
                self.assume(absent, false, depth + 1);
                self.assume(rest, true, depth + 1);
            }
            (Source::Is(e, t), _) => self.assume_type(e, t, answer),
            (Source::Apply(callee, args), _)
                if let Some(Meaning::Function(index)) = self.names.meaning(callee) =>
            {
                let function = &self.source.functions[index];
                let scope = self.scope.with(&function.generics, &[]);
                if let Some((e, t)) = args
                    .first()
                    .zip(function.guard.as_ref().filter(|t| !scope.mentions(t, |it| it.is_none())))
                {
                    self.assume_type(e, t, answer);
                }
            }
            (Source::Op(Op::Is(base), operands), _) if let [e] = &operands[..] => {
                let t =
                    if self.scope.is_library { Type::Base(*base) } else { self.widen_int(Type::Base(*base)) };
                let probes: Vec<Probe> = t
                    .alternatives()
                    .iter()
                    .filter_map(|t| if let Type::Base(it) = t { Some(Probe::Base(*it)) } else { None })
                    .collect();
                self.restrict(e, &|this, own| this.side(own, &probes, t, answer));
            }
            (Source::Op(op, operands), _)
                if let [a, b] = &operands[..]
                    && (matches!(op, Op::Eq | Op::LooseEq) || op.is("equal")) =>
            {
                for (e, value) in [(a, b), (b, a)] {
                    let (probe, t) = match (literal(value), self.path(value)) {
                        (Some(it), _) if it.base() == Base::Void => (Probe::Base(Base::Void), Type::VOID),
                        (Some(it), _) if it.base() != Base::Float => {
                            (Probe::Exactly(it.clone()), Type::exactly(it))
                        }
                        (_, Some((_, t @ Type::Exactly(..), _)))
                            if let Some(it) = self.types.literals.get(&t) =>
                        {
                            (Probe::Exactly(it.clone()), t)
                        }
                        _ => continue,
                    };
                    // Only a type that lists its values is narrowed to one of them.
                    let side = |this: &Self, own: Type| match this.side(
                        own,
                        std::slice::from_ref(&probe),
                        t,
                        answer,
                    ) {
                        _ if matches!(own, Type::Any) || (own == Type::Top && t != Type::VOID) => vec![own],
                        types if answer && !own.alternatives().contains(&t) && !types.is_empty() => {
                            vec![this.widen(t.concrete())]
                        }
                        types => types,
                    };
                    self.restrict(e, &side);
                }
            }
            _ => self.restrict(test, &|this, own| this.truthy(own, answer)),
        }
    }

    fn assume_type(&mut self, e: &syntax::Expr, t: &'a syntax::Type, answer: bool) {
        let probes = self.probes(t, self.scope.is_library);
        // The library names a class in a test without needing one.
        let is_vague = self.scope.is_library && probes.iter().any(|probe| !matches!(probe, Probe::Base(_)));
        let target = if is_vague { Type::Any } else { self.ty(t) };
        if !probes.is_empty() {
            self.restrict(e, &|this, own| this.side(own, &probes, target, answer));
        }
    }

    /// The members of `own` on one side of a test. ★ is narrowed only where variables are inferred, and to a base type.
    fn side(&self, own: Type, probes: &[Probe], target: Type, answer: bool) -> Vec<Type> {
        let is_narrowed = self.discipline.infers_variables
            && (self.modules.is_empty() || self.scope.is_library)
            && target != Type::VOID;
        match (self.split(own, probes, Some(target)), answer) {
            _ if own == Type::Any && (!is_narrowed || target.erased().admits_objects()) => vec![own],
            ((types, _), true) | ((_, types), false) => types,
        }
    }

    /// The members of `t` whose values may count as `answer` in a condition.
    pub(super) fn truthy(&self, t: Type, answer: bool) -> Vec<Type> {
        let may = |member: &Type| match (*member, self.habits.truth) {
            (Type::Exactly(Base::Bool, word), _) => (word == "true") == answer,
            (Type::Any | Type::Top | Type::BOOL, _) => true,
            (_, Some("racket")) => answer,
            (Type::VOID, _) => !answer,
            (Type::Class(class), truth) => {
                answer || (truth == Some("python") && self.shape(class).sort() != "object")
            }
            _ => true,
        };
        t.alternatives().iter().copied().filter(may).collect()
    }

    /// Keeps the members of the type of `e` that `keep` gives, and those of what it is a field of that can have them.
    fn restrict(&mut self, e: &syntax::Expr, keep: &dyn Fn(&Self, Type) -> Vec<Type>) {
        let Some((path, declared, holder)) = self.path(e) else { return };
        let mut news = vec![(path.clone(), self.narrowing.facts.get(&path).unwrap_or(declared), Vec::new())];
        news[0].2 = keep(self, news[0].1);
        if let (Some(holder @ Type::Union(_)), Some((&f, outer))) = (holder, path.1.split_last()) {
            let can = |t: &Type| self.field_type(*t, f).is_some_and(|t| !keep(self, t).is_empty());
            news.push((
                (path.0, outer.to_vec()),
                holder,
                holder.alternatives().iter().copied().filter(can).collect(),
            ));
        }
        for (path, old, kept) in news {
            self.narrowing.facts.is_dead |=
                kept.is_empty() && matches!(declared, Type::Union(_) | Type::Exactly(..));
            let t = Type::union(kept.iter().copied());
            if t != old && (!kept.is_empty() || matches!(declared, Type::Union(_))) {
                self.narrowing.facts.types.retain(|fact| fact.0 != path);
                self.narrowing.facts.types.push((path, t));
            }
        }
    }

    /// What still holds in code that runs at some later time: the facts on variables that are never assigned.
    pub(super) fn lasting_facts(&self) -> Facts {
        let lasts = |(path, _): &&(Path, Type)| {
            path.1.is_empty() && self.names.bindings.get(path.0).is_some_and(|it| !it.assigned)
        };
        Facts { types: self.narrowing.facts.types.iter().filter(lasts).cloned().collect(), is_dead: false }
    }

    /// At the head of the loop with this `body`: drops the facts that an earlier pass has seen a round break.
    pub(super) fn enter_loop(&mut self, body: &syntax::Expr) -> Facts {
        let mut facts = std::mem::take(&mut self.narrowing.facts);
        facts.types.retain(|(path, _)| !self.was_inferred(Key::Broken(body, path.0)));
        self.narrowing.facts = facts.clone();
        facts
    }

    /// At the end of a round: notes the facts of the `head` that no longer hold.
    pub(super) fn end_round(&mut self, body: &syntax::Expr, head: &Facts) {
        let end = &self.narrowing.facts;
        let holds = |path, t: Type| {
            end.is_dead
                || end
                    .get(path)
                    .is_some_and(|it| it.alternatives().iter().all(|it| t.alternatives().contains(it)))
        };
        let broken: Vec<usize> =
            head.types.iter().filter(|(path, t)| !holds(path, *t)).map(|fact| fact.0.0).collect();
        broken.into_iter().for_each(|root| self.remember(Key::Broken(body, root), Type::Any));
    }
}
