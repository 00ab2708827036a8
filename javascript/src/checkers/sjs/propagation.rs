//! Propagation: the paper's rules i to xvi, applied until nothing changes.

use std::collections::VecDeque;

use indexmap::IndexMap;
use kafka_core::{Name, Span};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxBuildHasher;

use super::Filter;
use super::constraints::Constraint::{
    self, Attach, Below, Equal, Flow, Has, Marked, Needs, Receiver, Shaped,
};
use super::constraints::{Criterion, Link, Mark, Need, Object, Row, Shape, Site, X};
use super::waiting::Agenda;
use crate::checkers::inference::{MOST_CONSTRAINTS, Move, Tracer, too_many};
use crate::syntax::refusal::Refusal;
use crate::syntax::tree::Program;

/// What is known of a row variable.
#[derive(Default)]
pub(super) struct Bounds {
    /// Its upper bounds, as one row.
    pub needs: IndexMap<Name, Need, FxBuildHasher>,
    below: Vec<((X, Row), Link)>,
}

/// One end of an `X ≤ Y`.
pub(super) type Edge = (X, Move, Span);

/// What is known of a type variable.
pub(super) struct Node {
    pub span: Span,
    pub is_field: bool,
    pub below: Vec<Edge>,
    pub above: Vec<Edge>,
    equals: Vec<X>,
    rows: Option<Box<[Bounds; 5]>>,
    marks: Vec<(Mark, Site)>,
    pub receiver: Option<(X, Site)>,
    /// The objects and the fields in which it is stored.
    stores: Vec<(Site, X)>,
    /// The shapes that the code itself gives it.
    pub sites: Vec<(Shape, Site)>,
    /// If it stands for those with which it shares a shape, that shape.
    shape: Option<(Shape, Site)>,
}

/// Two shapes that have met, at a variable and a place.
pub(super) struct Clash(pub [(Shape, Site); 2], pub X, pub Span);

pub(crate) struct Solver<'p, 't> {
    pub(super) program: &'p Program,
    pub(super) nodes: Vec<Node>,
    pub(super) objects: Vec<Object>,
    pub(super) criteria: Vec<(X, Criterion, &'static str, Span)>,
    pub(super) clashes: Vec<Clash>,
    /// The errors of the constraints that have waited for a shape.
    pub(super) failures: Vec<Refusal>,
    pub(super) agenda: Agenda,
    /// The variables that share a shape, and those that are equal.
    pub(super) alike: UnionFind<usize>,
    pub(super) equal: UnionFind<usize>,
    queue: VecDeque<(&'static str, Span, Constraint)>,
    emitted: usize,
    filter: Filter,
    tracer: Tracer<'t>,
}

impl<'p, 't> Solver<'p, 't> {
    pub(super) fn new(program: &'p Program, filter: Filter, tracer: Tracer<'t>) -> Self {
        let (nodes, objects, criteria, clashes, failures, agenda, queue) = Default::default();
        let (alike, equal) = (UnionFind::new_empty(), UnionFind::new_empty());
        Self {
            program,
            nodes,
            objects,
            criteria,
            clashes,
            failures,
            agenda,
            alike,
            equal,
            queue,
            emitted: 0,
            filter,
            tracer,
        }
    }

    pub(super) fn fresh(&mut self, span: Span) -> X {
        let (below, above, equals, rows, marks, receiver, stores, sites, shape) = Default::default();
        self.nodes.push(Node {
            span,
            is_field: false,
            below,
            above,
            equals,
            rows,
            marks,
            receiver,
            stores,
            sites,
            shape,
        });
        self.alike.new_set();
        X(self.equal.new_set())
    }

    /// Adds a constraint that `rule` gives for the code at `span`.
    pub(super) fn emit(&mut self, rule: &'static str, span: Span, constraint: Constraint) {
        self.emitted += 1;
        if self.emitted <= MOST_CONSTRAINTS {
            self.queue.extend((self.filter)(rule, constraint).map(|constraint| (rule, span, constraint)));
        }
    }

    pub(super) fn mark(&self, x: X, mark: Mark) -> Option<Site> {
        self.nodes[x.0].marks.iter().find(|it| it.0 == mark).map(|it| it.1)
    }

    pub(super) fn shape(&self, x: X) -> Option<&(Shape, Site)> {
        self.nodes[self.alike.find(x.0)].shape.as_ref()
    }

    pub(super) fn needs(&self, x: X, row: Row) -> impl Iterator<Item = Need> {
        self.nodes[x.0].rows.iter().flat_map(move |rows| rows[row as usize].needs.values().copied())
    }

    fn bounds(&mut self, x: X, row: Row) -> &mut Bounds {
        &mut self.nodes[x.0].rows.get_or_insert_default()[row as usize]
    }

    pub(super) fn solve(&mut self) {
        while let Some((rule, span, constraint)) = self.queue.pop_front().or_else(|| self.refill()) {
            let text = self.tracer.is_on().then(|| self.spell(&constraint));
            if let (true, Some(text)) = (self.take(rule, span, constraint), text) {
                self.tracer.show(rule, span, text);
            }
        }
        self.failures.splice(..0, (self.emitted > MOST_CONSTRAINTS).then(too_many));
    }

    /// The first constraint that a waiting one gives.
    fn refill(&mut self) -> Option<(&'static str, Span, Constraint)> {
        while self.queue.is_empty() && self.wake() {}
        self.queue.pop_front()
    }

    /// Records a constraint and emits what follows from it, unless it is known. Says whether it was new.
    fn take(&mut self, rule: &'static str, span: Span, constraint: Constraint) -> bool {
        match constraint {
            Needs(x, row, need) => return self.need(x, row, need),
            Marked(x, mark, site) if self.mark(x, mark).is_none() => self.marked(x, mark, site),
            Equal(x, y) if self.equal.union(x.0, y.0) => {
                for (x, y) in [(x, y), (y, x)] {
                    self.nodes[y.0].equals.push(x);
                    self.flow(x, y, Move::Silent, span);
                    [Row::Mr, Row::Mw].into_iter().for_each(|row| self.pass((x, row), (y, row), Link::Plain));
                }
            }
            Marked(..) | Equal(..) => return false,
            Has(_) => {}
            Below(lower, upper, link) => {
                self.bounds(upper.0, upper.1).below.push((lower, link));
                self.pass(lower, upper, link);
            }
            Flow(x, y, how) => self.flow(x, y, how, span),
            Shaped(shape, site) => {
                self.nodes[site.x.0].sites.push((shape.clone(), site));
                self.give_shape(site.x, (shape, site), span);
            }
            Receiver(x, r, site) => return self.receive(x, r, site),
            Attach(base, field, value) => {
                self.nodes[value.0].stores.push((base, field));
                self.nodes[value.0].receiver.into_iter().for_each(|method| self.attach(base, field, method));
            }
            Constraint::Criterion(x, criterion) => self.criteria.push((x, criterion, rule, span)),
        }
        true
    }

    /// Rules i, ii, v, vi and xiv, for a field that is new in the upper bound of a row variable or is there again.
    fn need(&mut self, x: X, row: Row, need: Need) -> bool {
        let span = need.site.span;
        if let Some(&known) = self.bounds(x, row).needs.get(&need.name) {
            if !self.equal.equiv(known.field.0, need.field.0) {
                self.emit("xiv", span, Equal(known.field, need.field));
            }
            return false;
        }
        self.bounds(x, row).needs.insert(need.name, need);
        let (own, others): (_, Vec<X>) = match row {
            Row::W => (("i", Row::R), self.nodes[x.0].below.iter().map(|it| it.0).collect()),
            Row::R => (("i", Row::All), self.nodes[x.0].below.iter().map(|it| it.0).collect()),
            Row::Mw => (("ii", Row::Mr), self.nodes[x.0].equals.clone()),
            Row::Mr => (("ii", Row::All), self.nodes[x.0].equals.clone()),
            Row::All => return true,
        };
        self.emit(own.0, span, Needs(x, own.1, need));
        others.into_iter().for_each(|lower| self.hand_down((lower, row), Link::Plain, need));
        self.bounds(x, row)
            .below
            .clone()
            .into_iter()
            .for_each(|(lower, link)| self.hand_down(lower, link, need));
        true
    }

    /// Gives a row variable the upper bounds of one that is above it.
    fn pass(&mut self, lower: (X, Row), upper: (X, Row), link: Link) {
        Vec::from_iter(self.needs(upper.0, upper.1))
            .into_iter()
            .for_each(|need| self.hand_down(lower, link, need));
    }

    fn hand_down(&mut self, (x, row): (X, Row), link: Link, need: Need) {
        let (rule, need) = match link {
            Link::Plain => ("v", need),
            Link::Call(site) => ("v", Need { call: need.call.or(Some(site)), ..need }),
            Link::Parent(object) if self.objects[object].fields.contains(&need.name) => return,
            Link::Parent(object) => ("vi", Need { heir: need.heir.or(Some(object)), ..need }),
        };
        self.emit(rule, need.site.span, Needs(x, row, need));
    }

    /// `X ≤ Y`.
    fn flow(&mut self, x: X, y: X, how: Move, span: Span) {
        self.nodes[x.0].above.push((y, how, span));
        self.nodes[y.0].below.push((x, how, span));
        self.share_shape(x, y, span);
        [Row::R, Row::W].into_iter().for_each(|row| self.pass((x, row), (y, row), Link::Plain));
        [Mark::Proto, Mark::Concrete, Mark::Strip, Mark::Float]
            .into_iter()
            .for_each(|mark| self.spread(x, y, mark));
        self.spread_receiver(x, y);
    }

    /// Rules ix, x and xiii, for `X ≤ Y`.
    fn spread(&mut self, x: X, y: X, mark: Mark) {
        let (rule, from, to) = match mark {
            Mark::Proto => ("ix", y, x),
            Mark::Concrete => ("x", y, x),
            Mark::Strip | Mark::Float => ("xiii", x, y),
        };
        let Some(site) = self.mark(from, mark) else { return };
        self.emit(rule, site.span, Marked(to, mark, site));
        if mark == Mark::Proto {
            self.emit(rule, site.span, Equal(x, y));
        }
    }

    fn marked(&mut self, x: X, mark: Mark, site: Site) {
        self.nodes[x.0].marks.push((mark, site));
        match mark {
            Mark::Strip | Mark::Float => {
                self.nodes[x.0].above.clone().into_iter().for_each(|(y, ..)| self.spread(x, y, mark))
            }
            Mark::Proto | Mark::Concrete => {
                self.nodes[x.0].below.clone().into_iter().for_each(|(lower, ..)| self.spread(lower, x, mark));
                if let (Some(_), Some(call)) = (self.mark(x, Mark::Proto), self.mark(x, Mark::Concrete)) {
                    self.emit("xi", call.span, Below((x, Row::R), (x, Row::Mr), Link::Call(call)));
                    self.emit("xi", call.span, Below((x, Row::W), (x, Row::Mw), Link::Call(call)));
                }
            }
        }
    }

    /// A receiver goes with its method as far as a field.
    fn spread_receiver(&mut self, x: X, y: X) {
        if let Some((r, site)) = self.nodes[x.0].receiver.filter(|_| !self.nodes[y.0].is_field) {
            self.emit("recv", site.span, Receiver(y, r, site));
        }
    }

    fn receive(&mut self, x: X, r: X, site: Site) -> bool {
        if let Some((known, _)) = self.nodes[x.0].receiver {
            self.emit("recv", site.span, Equal(known, r));
            return false;
        }
        self.nodes[x.0].receiver = Some((r, site));
        self.nodes[x.0].above.clone().into_iter().for_each(|(y, ..)| self.spread_receiver(x, y));
        self.nodes[x.0]
            .stores
            .clone()
            .into_iter()
            .for_each(|(base, field)| self.attach(base, field, (r, site)));
        true
    }

    /// Rule xii.
    fn attach(&mut self, base: Site, field: X, (r, method): (X, Site)) {
        self.emit("xii", base.span, Marked(base.x, Mark::Proto, base));
        self.emit("xii", base.span, Below((base.x, Row::Mr), (r, Row::R), Link::Plain));
        self.emit("xii", base.span, Below((base.x, Row::Mw), (r, Row::W), Link::Plain));
        self.emit("xii", base.span, Marked(field, Mark::Strip, method));
    }

    /// Rules vii and viii. Two shapes that differ stay apart, so that one error does not cause others.
    fn share_shape(&mut self, x: X, y: X, span: Span) {
        let [a, b] = [x, y].map(|it| self.alike.find_mut(it.0));
        match [a, b].map(|it| self.nodes[it].shape.clone()) {
            _ if a == b => {}
            [Some(s), Some(t)] if !s.0.is_like(&t.0) => self.clashes.push(Clash([s, t], y, span)),
            shapes => {
                self.alike.union(a, b);
                let root = self.alike.find_mut(a);
                self.agenda.merge(root, a + b - root);
                self.nodes[root].shape = None;
                shapes.into_iter().flatten().for_each(|shape| self.give_shape(x, shape, span));
            }
        }
    }

    /// Rule xvi.
    fn give_shape(&mut self, x: X, new: (Shape, Site), span: Span) {
        let root = self.alike.find_mut(x.0);
        match self.nodes[root].shape.clone() {
            None => {
                self.nodes[root].shape = Some(new);
                self.agenda.shaped(root);
            }
            Some(known) if !known.0.is_like(&new.0) => self.clashes.push(Clash([known, new], x, span)),
            Some((known, _)) => {
                known.parts.iter().zip(&*new.0.parts).for_each(|(&a, &b)| self.emit("xvi", span, Equal(a, b)))
            }
        }
    }
}
