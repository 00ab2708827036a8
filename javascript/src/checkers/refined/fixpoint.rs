//! Liquid inference: the strongest conjunction of qualifiers for each unknown, and then the conditions that it leaves.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use kafka_smt::{Answer, Solver, Symbol, Term};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::Rules;
use super::logic::{self, PLACE, axioms};
use super::problem::{Condition, Problem};

/// Why the solver could not be asked.
pub(crate) type Asked<T> = Result<T, String>;

/// For each unknown, the instances that are left, over its places.
#[derive(Clone, PartialEq)]
pub(crate) struct Solution(pub Vec<Vec<Term>>);

impl Solution {
    /// The instances of the `unknown` that `application` applies, at its arguments.
    pub fn instances(&self, unknown: usize, application: &Term) -> Vec<Term> {
        match &self.0[unknown][..] {
            [first, ..] if first.is(false) => vec![first.clone()],
            all => all.iter().map(|instance| at_arguments(instance, application)).collect(),
        }
    }

    /// `formula` without unknowns.
    pub fn apply(&self, formula: &Term) -> Term {
        formula
            .rewrite(&mut |part| logic::unknown(part).map(|unknown| Term::all(self.instances(unknown, part))))
    }
}

/// `instance`, with the arguments of `application` in its places.
fn at_arguments(instance: &Term, application: &Term) -> Term {
    instance.rewrite(&mut |part: &Term| {
        logic::variable(part)
            .filter(|it| it.name == PLACE)
            .map(|it| application.args()[it.id as usize].clone())
    })
}

pub(crate) struct Prover<'s> {
    solver: &'s mut dyn Solver,
    rules: Rules,
    /// Whether some hypotheses contradict each other.
    absurd: FxHashMap<Vec<Term>, bool>,
}

impl<'s> Prover<'s> {
    pub fn new(solver: &'s mut dyn Solver, rules: Rules) -> Self {
        Self { solver, rules, absurd: FxHashMap::default() }
    }

    /// The query for a model of `hypotheses` in which `goal` is false.
    pub fn query(&self, hypotheses: &[Term], goal: &Term) -> Vec<Term> {
        let mut query = [hypotheses, &[goal.negated()]].concat();
        query.extend(axioms(&query, self.rules.null_tag));
        query
    }

    pub fn refute(&mut self, hypotheses: &[Term], goal: &Term) -> Asked<Answer> {
        let query = self.query(hypotheses, goal);
        kafka_smt::check(self.solver, &query)
    }

    /// `query` as the solver gets it, without products of unknowns.
    pub fn linear(&mut self, query: &[Term]) -> Asked<Vec<Term>> {
        kafka_smt::decide(self.solver, query).map(|it| it.1)
    }

    /// The `hypotheses` that share variables with `goal`, at any remove; or nothing if the others cannot hold.
    pub fn relevant(&mut self, hypotheses: &[Term], goal: &Term) -> Asked<Option<Vec<Term>>> {
        if hypotheses.iter().any(|it| it.is(false)) {
            return Ok(None);
        }
        let (mut groups, mut first) =
            (UnionFind::new(hypotheses.len() + 1), FxHashMap::<Symbol, usize>::default());
        for (at, formula) in [goal].into_iter().chain(hypotheses).enumerate() {
            let mut is_ground = true;
            formula.walk(&mut |part| {
                if let Some(x) = logic::variable(part) {
                    groups.union(at, *first.entry(x).or_insert(at));
                    is_ground = false;
                }
            });
            groups.union(at, if is_ground { 0 } else { at });
        }
        let mut parts = indexmap::IndexMap::<usize, Vec<Term>>::from([(groups.find(0), Vec::new())]);
        hypotheses
            .iter()
            .zip(1..)
            .for_each(|(formula, at)| parts.entry(groups.find(at)).or_default().push(formula.clone()));
        let mut parts = parts.into_values();
        let near = parts.next();
        for part in parts {
            let is_absurd = match self.absurd.get(&part) {
                Some(&known) => known,
                None => matches!(self.refute(&part, &Term::truth(false))?, Answer::Unsat),
            };
            if *self.absurd.entry(part).or_insert(is_absurd) {
                return Ok(None);
            }
        }
        Ok(near)
    }

    /// Whether `condition` can fail under `solution`.
    pub fn decide(&mut self, condition: &Condition, solution: &Solution) -> Asked<Answer> {
        let goal = solution.apply(&condition.goal);
        self.relevant(&hypotheses(condition, solution), &goal)?
            .map_or(Ok(Answer::Unsat), |near| self.refute(&near, &goal))
    }

    /// For each of the `goals`, whether it follows from `hypotheses`. A model drops all those that it falsifies at once.
    fn following(&mut self, hypotheses: &[Term], goals: &[Term]) -> Asked<Vec<bool>> {
        let mut follows = vec![true; goals.len()];
        let Some(near) =
            self.relevant(hypotheses, &Term::all(goals.iter().filter(|it| !it.is(false)).cloned()))?
        else {
            return Ok(follows);
        };
        loop {
            let left: Vec<usize> = (0..goals.len()).filter(|&at| follows[at]).collect();
            let all =
                Term::new(kafka_smt::Op::And, left.iter().map(|&at| goals[at].clone()).collect::<Vec<_>>());
            let falsified: Vec<usize> = match self.refute(&near, &all)? {
                Answer::Unsat => return Ok(follows),
                Answer::Sat(model) => {
                    left.iter().copied().filter(|&at| !model.satisfies(&goals[at])).collect()
                }
                _ => Vec::new(),
            };
            if falsified.is_empty() {
                left.into_iter().try_for_each(|at| {
                    self.refute(&near, &goals[at]).map(|it| follows[at] = matches!(it, Answer::Unsat))
                })?;
                return Ok(follows);
            }
            falsified.into_iter().for_each(|at| follows[at] = false);
        }
    }

    /// Starts from every instance, and drops those that some condition does not give, until none is dropped.
    pub fn solve(&mut self, problem: &Problem) -> Asked<Solution> {
        let mut solution =
            Solution(problem.unknowns.iter().map(|unknown| problem.instances(unknown)).collect());
        let (mut waiting, mut dependants) = (BTreeSet::new(), vec![BTreeSet::new(); problem.unknowns.len()]);
        for (at, condition) in
            problem.conditions.iter().enumerate().filter(|it| logic::unknown(&it.1.goal).is_some())
        {
            waiting.insert(at);
            for fact in &condition.facts {
                fact.formula.walk(&mut |part| {
                    logic::unknown(part).into_iter().for_each(|it| _ = dependants[it].insert(at))
                });
            }
        }
        while let Some(at) = (self.rules.next)(&mut waiting) {
            let condition = &problem.conditions[at];
            let Some(unknown) = logic::unknown(&condition.goal) else { continue };
            let goals: Vec<Term> =
                solution.0[unknown].iter().map(|it| at_arguments(it, &condition.goal)).collect();
            let mut follows = self.following(&hypotheses(condition, &solution), &goals)?.into_iter();
            solution.0[unknown].retain(|_| follows.next() == Some(true));
            if solution.0[unknown].len() < goals.len() {
                (self.rules.requeue)(&mut waiting, &dependants[unknown]);
            }
        }
        Ok(solution)
    }

    /// For each place and clone, the first condition that is invalid under `solution`; and the first that the solver
    /// gives up on. A program is accepted if there are none.
    pub fn unproved<'p>(
        &mut self,
        problem: &'p Problem,
        solution: &Solution,
    ) -> Asked<(Vec<&'p Condition>, Option<&'p Condition>)> {
        let (mut invalid, mut undecided) = (Vec::<&Condition>::new(), None);
        for condition in problem.conditions.iter().filter(|it| logic::unknown(&it.goal).is_none()) {
            if invalid.iter().all(|it| (it.span, it.clone) != (condition.span, condition.clone)) {
                match self.decide(condition, solution)? {
                    Answer::Unsat => {}
                    Answer::Sat(_) => invalid.push(condition),
                    _ => _ = undecided.get_or_insert(condition),
                }
            }
        }
        Ok((invalid, undecided))
    }
}

/// What `condition` assumes under `solution`, conjunct by conjunct.
pub(super) fn hypotheses(condition: &Condition, solution: &Solution) -> Vec<Term> {
    let mut all = IndexSet::<Term, rustc_hash::FxBuildHasher>::default();
    condition
        .facts
        .iter()
        .for_each(|fact| all.extend(solution.apply(&fact.formula).conjuncts().iter().cloned()));
    all.into_iter().collect()
}
