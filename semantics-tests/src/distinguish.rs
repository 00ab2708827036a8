//! The search for litmus tests: programs that give a value under one semantics and are stuck under another.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Instant;

use kafka_sources::syntax::Program;
use kafka_translations::Semantics;
use rayon::prelude::*;

use crate::dice::seed_at;
use crate::generate::{self, crossings};
use crate::properties::{FUEL, is_stuck, is_value, outcome};
use crate::{Case, Config, Dice, Plan, Subject, shrink};

const BATCH: usize = 500;
/// The most boundaries that an enumerated program crosses.
const LONGEST: usize = 4;
/// The random programs to try even when every pair has a test, in case one shrinks to less.
const LEAST_RANDOM: u64 = 3000;
/// How many finds of each kind are shrunk for a pair, and the budget for each.
const FINDS: usize = 6;
const BUDGET: usize = 5000;

/// What a search found, and how far it looked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Distinctions {
    /// For each pair that has one, the smallest test found.
    pub tests: BTreeMap<(usize, usize), Program>,
    /// The programs that were listed in order.
    pub enumerated: u64,
    /// Up to how many boundaries that list is complete, if it is for any number.
    pub boundaries: Option<usize>,
    /// The programs that were drawn at random.
    pub random: u64,
}

/// Searches, for each `(a, b)` of `pairs`, for a program that gives a value under the subject's semantics at
/// index a and is stuck under the one at b. It first lists the programs that send an object over a few
/// boundaries, shortest first, and then draws as many random ones as `plan` says. It stops early once every pair
/// has a test. In a pure subject a test stays in the paper's calculus, apart from `implements`.
///
/// # Panics
/// If an index is out of range.
pub fn distinguish(
    subject: &Subject,
    pairs: &[(usize, usize)],
    plan: &Plan,
    progress: &dyn Fn(u64),
) -> Distinctions {
    let (search, mut found) = search(subject, pairs, plan, progress);
    let all = pairs.par_iter().zip(&search.kept).zip(&search.finds);
    let smallest = all.filter_map(|((&(a, b), listed), drawn)| {
        let (runs, stuck) = (&*subject.semantics[a], &*subject.semantics[b]);
        let keep = |program: &Program| tells(program, runs, stuck) && (!subject.pure || is_pure(program));
        let shrunk = listed.par_iter().chain(drawn).map(|program| shrink(program, BUDGET, keep));
        Some(((a, b), shrunk.collect::<Vec<_>>().into_iter().min_by_key(Case::size)?))
    });
    found.tests = smallest.collect();
    found
}

/// How one semantics compares with another, on the programs that both accept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strictness {
    /// It is stuck on a program that runs under the other, and no program was found for the converse.
    Stricter,
    /// The converse.
    Laxer,
    /// No program was found for either.
    Same,
    /// Each is stuck on a program that runs under the other.
    Incomparable,
}

/// How some pairs of semantics compare.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Order {
    /// For each pair of indices, how the first compares with the second.
    pub pairs: BTreeMap<(usize, usize), Strictness>,
    /// The programs that were tried.
    pub tried: u64,
}

/// Searches as [`distinguish`] does, in both directions for each of `pairs`, and shrinks nothing.
pub fn order(subject: &Subject, pairs: &[(usize, usize)], plan: &Plan, progress: &dyn Fn(u64)) -> Order {
    let both: BTreeSet<_> = pairs.iter().flat_map(|&(a, b)| [(a, b), (b, a)]).collect();
    let both = Vec::from_iter(both);
    let (search, found) = search(subject, &both, plan, progress);
    let is_found = |pair| {
        both.binary_search(&pair).is_ok_and(|at| !search.finds[at].is_empty() || !search.kept[at].is_empty())
    };
    let strictness = |(a, b)| match (is_found((b, a)), is_found((a, b))) {
        (true, false) => Strictness::Stricter,
        (false, true) => Strictness::Laxer,
        (false, false) => Strictness::Same,
        (true, true) => Strictness::Incomparable,
    };
    let pairs = pairs.iter().map(|&pair| (pair, strictness(pair))).collect();
    Order { pairs, tried: found.enumerated + found.random }
}

/// The finds for each of `pairs`, and how far the search has looked.
fn search<'a>(
    subject: &'a Subject,
    pairs: &'a [(usize, usize)],
    plan: &Plan,
    progress: &dyn Fn(u64),
) -> (Search<'a>, Distinctions) {
    let start = Instant::now();
    let mut search = Search { subject, pairs, finds: vec![Vec::new(); pairs.len()], kept: Vec::new() };
    let mut found = Distinctions { tests: BTreeMap::new(), enumerated: 0, boundaries: None, random: 0 };
    'listing: for length in 0..=LONGEST {
        let mut programs = crossings::all(0, length).chain(crossings::all(1, length)).peekable();
        while programs.peek().is_some() {
            if plan.is_late(start) {
                break 'listing;
            }
            let batch: Vec<Program> = programs.by_ref().take(BATCH).collect();
            found.enumerated += batch.len() as u64;
            search.examine(batch.into_par_iter());
            progress(found.enumerated);
        }
        found.boundaries = Some(length);
        if search.finds.iter().all(|finds| !finds.is_empty()) {
            break;
        }
    }
    search.kept = std::mem::replace(&mut search.finds, vec![Vec::new(); pairs.len()]);
    let count = plan.count.unwrap_or(u64::MAX);
    while found.random < count
        && !plan.is_late(start)
        && (found.random < LEAST_RANDOM || !search.is_complete())
    {
        let end = count.min(found.random + BATCH as u64);
        search.examine(
            (found.random..end).into_par_iter().map(|index| draw(seed_at(plan.seed, index), subject)),
        );
        found.random = end;
        progress(found.enumerated + found.random);
    }
    (search, found)
}

struct Search<'a> {
    subject: &'a Subject,
    pairs: &'a [(usize, usize)],
    /// For each pair, its smallest finds in this phase, and in the one before.
    finds: Vec<Vec<Program>>,
    kept: Vec<Vec<Program>>,
}

impl Search<'_> {
    fn is_complete(&self) -> bool {
        self.finds.iter().zip(&self.kept).all(|(finds, kept)| !finds.is_empty() || !kept.is_empty())
    }

    fn examine(&mut self, programs: impl ParallelIterator<Item = Program>) {
        let judged = programs.filter_map(|program| {
            let checked = kafka_sources::check(&program).ok()?;
            let runs =
                self.subject.semantics.iter().map(|each| outcome(&**each, &checked, FUEL).ok().flatten());
            let ends: Vec<_> =
                runs.map(|run| run.map_or((false, false), |run| (is_value(&run), is_stuck(&run)))).collect();
            self.pairs.iter().any(|&(a, b)| ends[a].0 && ends[b].1).then(|| (program.size(), program, ends))
        });
        for (size, program, ends) in judged.collect::<Vec<_>>() {
            for (_, finds) in
                self.pairs.iter().zip(&mut self.finds).filter(|((a, b), _)| ends[*a].0 && ends[*b].1)
            {
                if finds.get(FINDS - 1).is_none_or(|largest| size < largest.size()) {
                    finds.insert(finds.partition_point(|find| find.size() <= size), program.clone());
                    finds.truncate(FINDS);
                }
            }
        }
    }
}

/// A program for two of the semantics, or one that crosses boundaries with a method that takes objects apart.
fn draw(seed: u64, subject: &Subject) -> Program {
    let dice = &mut Dice::new(seed);
    if dice.chance(25) {
        let length = dice.below(LONGEST + 1);
        return crossings::random(dice, 2, length);
    }
    let two = [(); 2].map(|()| dice.choose(&subject.semantics));
    let relations = two.into_iter().flatten().map(|semantics| semantics.convertibility());
    generate::source::program(
        dice,
        &Config { pure: subject.pure, supertypes: true, ..Config::new(relations) },
    )
}

fn tells(program: &Program, a: &dyn Semantics, b: &dyn Semantics) -> bool {
    kafka_sources::check(program).is_ok_and(|checked| {
        let run = |semantics| outcome(semantics, &checked, FUEL).ok().flatten();
        run(b).is_some_and(|run| is_stuck(&run)) && run(a).is_some_and(|run| is_value(&run))
    })
}

fn is_pure(program: &Program) -> bool {
    let mut program = program.clone();
    program.classes.iter_mut().for_each(|class| class.implements.clear());
    kafka_sources::check(&program).is_ok_and(|checked| checked.beyond_paper().is_none())
}
