//! Casts that allocate, update or fail.

use kafka_core::{Cast, CastKind, ExprKind, Origin, Reason, Span, StuckKind, Type, type_of};

use super::slow::Attempt;
use super::{End, Machine, impossible};
use crate::blame::{self, LABEL_WORDS};
use crate::classes::{Plan, Refusal, WRAPPER_WORDS};
use crate::code::{Reg, Selector, THIS};
use crate::collapse::Merger;
use crate::numbering::{ClassId, SelectorId};
use crate::value::Word;

impl Machine<'_> {
    pub(super) fn cast(&mut self, to: Reg, from: Reg, mut selector: SelectorId, guard: u32) -> Attempt {
        self.reserve(LABEL_WORDS + WRAPPER_WORDS + 2)?;
        let Some(&ExprKind::Cast(Cast { kind, target, narrows, .. }, _)) = self.redex() else {
            return Err(impossible("an instruction has no cast"));
        };
        let (value, checks) = (self.register(from), target != Type::Any);
        let Some(at) = value.as_object().filter(|_| target.admits_objects()) else {
            let tag = type_of(&self.heap.value(value), self);
            if !matches!(tag, Type::Base(base) if target.admits(base)) {
                return Err(self.failed_cast(from, Reason::WrongTag(tag, target)));
            }
            self.checks += u64::from(checks && !narrows);
            return self.give(to, value);
        };
        if narrows {
            let (class, classes) = (self.heap.class(at), &mut self.classes);
            let own = Type::Class(classes[class].class.name);
            if classes.subtyping.holds(&classes.table, own, target) {
                self.casts.insert(class, selector, Plan::Keep);
                return self.give(to, value);
            }
            selector = self.code.selectors.number(Selector::Cast(kind, target));
        }
        let result = match self.plan(at, selector) {
            Ok(Plan::Keep) => value,
            Ok(Plan::Wrap(class)) => {
                let wrapper = self.wrap(class, at, guard);
                self.collapse(wrapper)?
            }
            Ok(Plan::Rewrap(class, _)) => self.wrap(class, self.heap.inner(at).unwrap_or(at), guard),
            Ok(Plan::Become(class)) => {
                let label = self.label(guard);
                self.heap.words[at + self.classes[class].size - 1] = label;
                self.heap.set_class(at, class);
                value
            }
            Err(Refusal::Stuck(reason)) => return Err(self.failed_cast(from, reason)),
            Err(Refusal::Impossible(why)) => return Err(impossible(why)),
        };
        self.checks += u64::from(checks);
        self.give(to, result)
    }

    /// What the cast does to the object at `at`.
    #[inline]
    fn plan(&mut self, at: usize, selector: SelectorId) -> Result<Plan, Refusal> {
        let class = self.heap.class(at);
        let inner = || self.heap.inner(at).map_or(class, |inner| self.heap.class(inner));
        match self.casts.get(class, selector) {
            Some(&Plan::Rewrap(_, wrapped)) if wrapped != inner() => self.make_plan(class, inner(), selector),
            Some(&plan) => Ok(plan),
            None => self.make_plan(class, inner(), selector),
        }
    }

    #[cold]
    fn make_plan(&mut self, class: ClassId, inner: ClassId, selector: SelectorId) -> Result<Plan, Refusal> {
        let Selector::Cast(kind, target) = self.code.selectors[selector] else {
            return Err(Refusal::Impossible("an instruction has no cast"));
        };
        let before = self.classes.footprint;
        let plan = self.classes.plan(self.rules, (selector, kind, target), class, inner)?;
        self.heap.charge(self.classes.footprint - before);
        self.casts.insert(class, selector, plan);
        Ok(plan)
    }

    fn wrap(&mut self, class: ClassId, inner: usize, guard: u32) -> Word {
        let label = self.label(guard);
        self.wrappers += 1;
        self.heap.wrap(class, self.classes[class].size, inner, label)
    }

    /// The label of the current cast, if that is one of the program and not a guard.
    pub(super) fn site(&self) -> Option<Word> {
        let is_guard =
            matches!(self.redex(), Some(ExprKind::Cast(cast, _)) if matches!(cast.origin, Origin::Guard(_)));
        let placed = if self.code.span(self.pc) == Span::NONE { self.call } else { self.pc };
        (!is_guard || self.register(THIS).as_object().is_none()).then(|| blame::site(self.pc, placed))
    }

    /// The label of the current cast.
    fn label(&mut self, guard: u32) -> Word {
        self.site().unwrap_or_else(|| {
            let parts = self.labels().guard(guard, self.register(THIS).place());
            self.heap.force(LABEL_WORDS);
            self.heap.record(LABEL_WORDS, &parts)
        })
    }

    /// The current cast is stuck on the value in `from`.
    #[cold]
    pub(super) fn failed_cast(&mut self, from: Reg, reason: Reason) -> End {
        let Some(&ExprKind::Cast(cast, _)) = self.redex() else {
            return impossible("an instruction has no cast");
        };
        let mut stuck = self.stuck(StuckKind::Cast(cast.kind), reason, Some(self.register(from)));
        if cast.kind != CastKind::Structural {
            let guard = if let Origin::Guard(at) = cast.origin { self.code.guards.number(at) } else { 0 };
            let label = self.label(guard);
            match self.labels().blame(label, self.memory) {
                Ok(blame) => stuck.blame = blame,
                Err(limit) => return limit.into(),
            }
        }
        stuck.into()
    }

    /// The chain without the layers that cannot matter, if chains are being collapsed.
    #[inline]
    fn collapse(&mut self, wrapper: Word) -> Result<Word, End> {
        let Some(mut merger) = self.merger.take() else { return Ok(wrapper) };
        let merged = self.merge(&mut merger, wrapper.place());
        self.merger = Some(merger);
        merged.map(Word::object).ok_or_else(|| impossible("a chain of wrappers cannot be rebuilt"))
    }

    /// Other references may share the chain, so the layers outside the first that is dropped are made anew.
    fn merge(&mut self, merger: &mut Merger, outermost: usize) -> Option<usize> {
        merger.layers.clear();
        merger.casts.clear();
        for layer in self.heap.layers(outermost) {
            merger.layers.push(layer);
            merger.casts.push(self.classes[self.heap.class(layer)].made_by?);
        }
        merger.layers.reverse();
        merger.casts.reverse();
        let mut chain = self.heap.innermost(outermost);
        for &index in merger.kept(&self.code.selectors).iter() {
            let layer = *merger.layers.get(index)?;
            chain = if self.heap.inner(layer) == Some(chain) {
                layer
            } else {
                let Ok(Plan::Wrap(class)) = self.plan(chain, merger.casts[index]) else { return None };
                let label = self.labels().of(layer);
                self.heap.wrap(class, self.classes[class].size, chain, label).place()
            };
        }
        Some(chain)
    }
}
