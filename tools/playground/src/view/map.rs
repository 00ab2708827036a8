//! The lattice of a program as a map: the verdicts of its configurations, from the one on show outwards.
//!
//! Each configuration is judged as the text that the editor would hold, so going there gives the verdicts of the map.

use std::collections::{BTreeMap, BTreeSet};

use kafka_core::{Diagnostic, Span};
use kafka_driver::{Bench, Options, System};
use serde::Serialize;

use super::analysis::annotations;
use super::code::{Extent, Source, clip};

/// The search ends after this many configurations, or this much work. Work is counted in steps, since WebAssembly
/// has no clock, and so that the map is the same everywhere.
const MOST_POINTS: usize = 512;
const MOST_WORK: u64 = 60_000_000;
/// What reading, checking or translating one character costs, in steps.
const WORK_PER_CHARACTER: u64 = 20;
/// The picture has all combinations of this many annotations. It may add half as much work again.
const FEWEST_DRAWN: usize = 4;
const MOST_DRAWN: usize = 6;

/// A configuration: the annotations that are ★ in it.
type Stars = BTreeSet<usize>;

#[derive(Serialize)]
pub(crate) struct Map {
    /// The annotations, in the order of the text.
    annotations: Vec<Extent>,
    /// The names of the semantics.
    semantics: Vec<&'static str>,
    /// Each different row of verdicts, with one for each semantics.
    rows: Vec<Vec<Brief>>,
    /// The configurations that were judged.
    points: Vec<Point>,
    /// The annotations that matter most. Every combination of them is among the points.
    drawn: Vec<usize>,
}

#[derive(Serialize)]
struct Point {
    stars: Stars,
    row: usize,
}

#[derive(PartialEq, Serialize)]
struct Brief {
    outcome: &'static str,
    detail: Option<String>,
}

impl Map {
    /// The map of the editor's `text`, around the configuration in which the types at `stars` are ★.
    pub fn new(
        bench: &Bench,
        source: &Source<'_>,
        text: &str,
        stars: &[Extent],
        systems: &[System],
        options: &Options,
    ) -> Result<Self, Diagnostic> {
        let annotations = units(source, stars)?;
        let all = 0..annotations.len();
        let here: Stars = all.clone().filter(|&unit| stars.contains(&annotations[unit])).collect();
        // A map shows no reasons, so no failure is replayed to find them.
        let mut options = options.clone();
        options.replay = false;
        let mut survey = Survey {
            bench,
            source,
            systems,
            options,
            text: text.encode_utf16().collect(),
            annotations,
            rows: Vec::new(),
            points: BTreeMap::new(),
            work: 0,
        };
        // Here, both ends of the lattice, and then ring after ring around here.
        let rings = (1..=all.len()).flat_map(|distance| choices(all.len(), distance));
        survey.visit(here.clone());
        for stars in [Stars::new(), all.clone().collect()].into_iter().chain(rings.map(|it| &here ^ &it)) {
            if survey.points.len() >= MOST_POINTS || survey.work >= MOST_WORK {
                break;
            }
            survey.visit(stars);
        }
        let drawn = survey.draw(&here);
        Ok(Self {
            annotations: survey.annotations,
            semantics: systems.iter().map(System::name).collect(),
            rows: survey.rows,
            points: survey.points.into_iter().map(|(stars, row)| Point { stars, row }).collect(),
            drawn,
        })
    }
}

/// The annotations that flip as a whole: those at `stars`, and the largest of the others that hold none of them.
fn units(source: &Source<'_>, stars: &[Extent]) -> Result<Vec<Extent>, Diagnostic> {
    let mut found = annotations(source);
    if !stars.iter().all(|star| found.contains(star)) {
        let message = "the map cannot be made, since a ★ no longer stands where its type could";
        return Err(Diagnostic::new(Span::NONE, message));
    }
    found.retain(|at| stars.iter().all(|star| star == at || star[1] <= at[0] || at[1] <= star[0]));
    found.sort_by_key(|&[start, end]| (start, usize::MAX - end));
    found.dedup_by(|next, last| next[0] < last[1]);
    Ok(found)
}

/// Each way to choose `k` of the numbers below `n`, where `k` is at most `n`.
fn choices(n: usize, k: usize) -> impl Iterator<Item = Stars> {
    let next = move |chosen: &Vec<usize>| {
        let moved = (0..k).rfind(|&place| chosen[place] < n - k + place)?;
        Some(chosen[..moved].iter().copied().chain(chosen[moved] + 1..).take(k).collect())
    };
    std::iter::successors(Some((0..k).collect()), next).map(Stars::from_iter)
}

fn flipped(stars: &Stars, unit: usize) -> Stars {
    stars ^ &Stars::from([unit])
}

/// A map in the making.
struct Survey<'a> {
    bench: &'a Bench,
    source: &'a Source<'a>,
    systems: &'a [System],
    options: Options,
    text: Vec<u16>,
    annotations: Vec<Extent>,
    rows: Vec<Vec<Brief>>,
    points: BTreeMap<Stars, usize>,
    work: u64,
}

impl Survey<'_> {
    fn visit(&mut self, stars: Stars) {
        if self.points.contains_key(&stars) {
            return;
        }
        let document = self.source.document.with_text(&self.rewritten(&stars));
        let judge =
            |system| self.bench.judge_in_comparison(document.as_ref().ok()?, system, &self.options).ok();
        let verdicts: Vec<_> = self.systems.iter().map(judge).collect();
        self.work += WORK_PER_CHARACTER * (self.text.len() * (1 + verdicts.len())) as u64;
        // A run without a verdict has passed a limit, unless the text is no program.
        let unread = !document.is_ok_and(|document| document.load().is_ok());
        let lost = if unread { 0 } else { self.options.fuel.unwrap_or(MOST_WORK) };
        let mut row = Vec::new();
        for verdict in verdicts {
            self.work = self.work.saturating_add(verdict.as_ref().map_or(lost, |it| it.counts.steps));
            row.push(Brief {
                outcome: verdict.as_ref().map_or("stopped", |it| it.outcome.word()),
                detail: verdict.and_then(|it| Some(clip(it.outcome.detail()?, 120))),
            });
        }
        let known = self.rows.iter().position(|known| *known == row);
        self.points.insert(stars, known.unwrap_or(self.rows.len()));
        self.rows.extend(known.is_none().then_some(row));
    }

    fn rewritten(&self, stars: &Stars) -> String {
        let (mut text, mut done) = (Vec::new(), 0);
        for [start, end] in stars.iter().map(|&unit| self.annotations[unit]) {
            text.extend(self.text.get(done..start).unwrap_or_default());
            text.extend(self.source.document.words().any().encode_utf16());
            done = end;
        }
        text.extend(self.text.get(done..).unwrap_or_default());
        String::from_utf16_lossy(&text)
    }

    /// How far from `here` a flip of `unit` was first seen to change a verdict.
    fn matters_at(&self, unit: usize, here: &Stars) -> Option<usize> {
        let changes = |(stars, row): &(&Stars, &usize)| {
            self.points.get(&flipped(stars, unit)).is_some_and(|other| other != *row)
        };
        self.points.iter().filter(changes).map(|(stars, _)| stars.symmetric_difference(here).count()).min()
    }

    /// Chooses the annotations of the picture, and visits their combinations.
    fn draw(&mut self, here: &Stars) -> Vec<usize> {
        // The search goes in the order of the text, so there is nothing to know of the annotations after these.
        let seen =
            (0..self.annotations.len()).take_while(|&unit| self.points.contains_key(&flipped(here, unit)));
        let mut ranked: Vec<_> = seen.map(|unit| (self.matters_at(unit, here), unit)).collect();
        ranked.sort_by_key(|&(distance, _)| distance.unwrap_or(usize::MAX));
        let mattering = ranked.iter().filter(|(distance, _)| distance.is_some()).count();
        let (mut drawn, mut cube) = (Vec::new(), vec![here.clone()]);
        for (_, unit) in ranked.into_iter().take(mattering.clamp(FEWEST_DRAWN, MOST_DRAWN)) {
            for stars in cube.iter().map(|stars| flipped(stars, unit)).collect::<Vec<_>>() {
                if self.work >= MOST_WORK + MOST_WORK / 2 && !self.points.contains_key(&stars) {
                    return drawn;
                }
                self.visit(stars.clone());
                cube.push(stars);
            }
            drawn.push(unit);
        }
        drawn
    }
}
