//! A run, step by step. A long one is cut into pages, and only some of them are recorded.

use std::collections::HashMap;
use std::ops::{ControlFlow, RangeInclusive};

use kafka_core::{Checker, Class, Halt, Machine, Rule, Step};
use kafka_driver::{Compiled, Document, Options, System};
use serde::Serialize;

use super::code::{Code, Extent, Source, clip};
use super::heap::{self, ObjectView};
use super::inference::{Inference, Redex};
use super::story::{Stop, Story};
use super::verdict::VerdictView;

/// The configurations on a page.
const PAGE: u64 = 50;
/// The pages that an export has from the start of a run. It also has the last two.
const EXPORTED_PAGES: u64 = 40;
/// The rows of the source's view on each side of a step, and those that an export has from the start of a run.
const NEARBY_ROWS: usize = 60;
const EXPORTED_ROWS: usize = 2000;
/// The most classes of the program, and the most generated before a page starts, that are shown.
const MOST_CLASSES: usize = 200;
const RECENT_CLASSES: usize = 12;
const CLASS_BYTES: usize = 4000;
/// The first so many wrapping steps are listed whichever pages are recorded.
const LISTED_WRAPPERS: usize = 200;
/// How much a frame shows of the end of the output.
pub(super) const OUTPUT_BYTES: usize = 400;

/// The configurations of a run, ready to be shown.
#[derive(Serialize)]
pub struct Trace {
    pub(crate) verdict: VerdictView,
    /// The type of the program, which every term of the run has.
    #[serde(rename = "type")]
    ty: Option<String>,
    pub(crate) steps: u64,
    /// Steps that generated a class: the first ones, those of the pages, and the nearest on each side of a page.
    wrapped: Vec<u64>,
    /// The program's own classes, and how many it has.
    classes: Vec<String>,
    declared: usize,
    pub(crate) pages: Vec<Page>,
    /// The same run in the terms of the source, unless the program is core text.
    story: Option<Story>,
}

#[derive(Serialize)]
pub(crate) struct Page {
    pub frames: Vec<Frame>,
    /// Each state of an object that a frame draws.
    objects: Vec<ObjectView>,
    /// The classes that were generated on this page and shortly before it.
    pub generated: Vec<GeneratedClass>,
}

#[derive(Serialize)]
pub(crate) struct GeneratedClass {
    /// Its place among the generated classes, from 1.
    pub number: usize,
    cast: String,
    from: String,
    pub text: String,
}

/// A configuration `K e σ`, and the rule that applies to it.
#[derive(Serialize)]
pub(crate) struct Frame {
    /// The steps taken so far.
    pub step: u64,
    pub term: Code,
    source: Option<Extent>,
    pub inference: Option<Inference>,
    /// The objects to draw, as places in the page's list, and the number of all objects.
    heap: Vec<usize>,
    allocated: usize,
    /// The addresses in the redex, and the one that the step before allocated or changed.
    active: Vec<usize>,
    changed: Option<usize>,
    /// Whether that step allocated it.
    allocates: bool,
    /// The number of classes generated so far, and whether the step before added the last of them.
    pub generated: usize,
    grew: bool,
    output: String,
}

/// Where a page starts: the configuration, the step that led to it, and the end of the output so far.
#[derive(Clone)]
struct Bookmark {
    machine: Machine,
    last: Option<Step>,
    output: String,
}

impl Trace {
    /// Runs `compiled`, the program of `document` under `system`. Of a long run it keeps the start and the end.
    pub fn record(document: &Document, system: &System, compiled: &Compiled, options: &Options) -> Self {
        let rows =
            |stops: &[Stop]| vec![0..=EXPORTED_ROWS, stops.len().saturating_sub(NEARBY_ROWS)..=stops.len()];
        Self::new(&Source::new(document), system, compiled, options, (|page| page < EXPORTED_PAGES, 2), rows)
    }

    /// The page that holds `step`, and the last one.
    pub(crate) fn around(
        step: u64,
        source: &Source<'_>,
        system: &System,
        compiled: &Compiled,
        options: &Options,
    ) -> Self {
        let rows = |stops: &[Stop]| {
            let at = stops.partition_point(|stop| stop.0 < step);
            vec![at.saturating_sub(NEARBY_ROWS)..=at + NEARBY_ROWS]
        };
        Self::new(source, system, compiled, options, (|page| page == step / PAGE, 1), rows)
    }

    /// How many of the run's configurations were not kept.
    pub fn omitted(&self) -> u64 {
        self.steps + 1 - self.pages.iter().map(|page| page.frames.len() as u64).sum::<u64>()
    }

    /// Keeps the pages that are `wanted` and the `last` few, and these `rows` of the source's view.
    fn new(
        source: &Source<'_>,
        system: &System,
        compiled: &Compiled,
        options: &Options,
        (wanted, last): (impl Fn(u64) -> bool, usize),
        rows: impl FnOnce(&[Stop]) -> Vec<RangeInclusive<usize>>,
    ) -> Self {
        let mut machine = compiled.machine();
        let mut bookmarks = vec![Bookmark { machine: machine.clone(), last: None, output: String::new() }];
        let (mut wrapped, mut output) = (Vec::new(), String::new());
        _ = Compiled::follow(&mut machine, options, &mut |machine, step| {
            let steps = machine.counts().steps;
            wrapped.extend(step.class.as_ref().map(|_| steps));
            append(&mut output, step);
            if steps % PAGE == 0 {
                let stale = bookmarks.len().checked_sub(last);
                if let Some(index) =
                    stale.filter(|&index| !wanted(bookmarks[index].machine.counts().steps / PAGE))
                {
                    bookmarks.remove(index);
                }
                bookmarks.push(Bookmark {
                    machine: machine.clone(),
                    last: Some(step.clone()),
                    output: output.clone(),
                });
            }
            ControlFlow::Continue(())
        });
        let (steps, classes) = (machine.counts().steps, &compiled.program.classes);
        let starts: Vec<u64> = bookmarks.iter().map(|bookmark| bookmark.machine.counts().steps).collect();
        let mut stops = Vec::new();
        let verdict = compiled.narrate(source.document, options, &mut |moment| {
            stops.push(Stop::of(moment));
            ControlFlow::Continue(())
        });
        Self {
            story: source
                .document
                .language()
                .map(|_| Story::new(source, compiled, options, &stops, &rows(&stops))),
            verdict: VerdictView::new(source, system, &verdict),
            ty: Checker::default().program(&compiled.program).ok().map(|t| t.to_string()),
            steps,
            wrapped: near(&wrapped, &starts),
            classes: classes.iter().take(MOST_CLASSES).map(|class| text_of(class)).collect(),
            declared: classes.len(),
            pages: bookmarks
                .into_iter()
                .map(|bookmark| Page::new(source, compiled, bookmark, steps))
                .collect(),
        }
    }
}

/// The first of `wrapped`, and those from which a jump on a page at one of `starts` may pick.
fn near(wrapped: &[u64], starts: &[u64]) -> Vec<u64> {
    let around = starts.iter().flat_map(|&start| {
        let [from, to] = [start, start + PAGE].map(|edge| wrapped.partition_point(|&step| step < edge));
        &wrapped[from.saturating_sub(1)..wrapped.len().min(to + 1)]
    });
    let mut near: Vec<u64> = wrapped.iter().take(LISTED_WRAPPERS).chain(around).copied().collect();
    near.sort_unstable();
    near.dedup();
    near
}

/// Whether `step`, which led to `machine`, made a new object rather than changing one in place.
fn allocates(step: &Step, machine: &Machine) -> bool {
    let wraps = step.object.and_then(|a| machine.heap().get(a)?.wraps).is_some();
    step.rule == Rule::New || (step.class.is_some() && wraps)
}

fn text_of(class: &Class) -> String {
    clip(&class.to_string(), CLASS_BYTES)
}

/// Adds what `step` printed to the end of the `output`.
fn append(output: &mut String, step: &Step) {
    output.extend(step.printed.as_deref());
    if let Some(excess @ 1..) = output.len().checked_sub(OUTPUT_BYTES) {
        output.replace_range(..output.ceil_char_boundary(excess), "…");
    }
}

impl Page {
    /// The page that starts at `at`, in a run of `steps` steps.
    fn new(source: &Source<'_>, compiled: &Compiled, mut at: Bookmark, steps: u64) -> Self {
        let (start, declared) = (at.machine.counts().steps, compiled.program.classes.len());
        let known = (at.machine.classes().len() - declared).saturating_sub(RECENT_CLASSES);
        let (mut frames, mut objects, mut places) = (Vec::new(), Vec::new(), HashMap::new());
        for step in start..=steps.min(start + PAGE - 1) {
            let before = at.machine.clone();
            let redex = Redex::of(&before, &compiled.rules, source.document.words());
            let taken = at.machine.step();
            let inference = redex.and_then(|redex| match &taken {
                Ok(taken) => Some(redex.reduced(taken, &at.machine)),
                Err(Halt::Stuck(stuck)) => Some(redex.stuck(stuck)),
                Err(_) => None,
            });
            let term = before.term_within(0);
            let mut active = heap::mentioned(term.redex.as_ref().unwrap_or(&term.expr));
            active.truncate(8);
            let changed = at.last.as_ref().and_then(|last| last.object);
            let drawn = heap::chosen(&before, &[changed.as_slice(), &active].concat()).into_iter();
            let drawn = drawn.filter_map(|a| Some(ObjectView::new(a, before.heap().get(a)?)));
            let heap = drawn.map(|object| {
                *places.entry(object).or_insert_with_key(|object: &ObjectView| {
                    objects.push(object.clone());
                    objects.len() - 1
                })
            });
            frames.push(Frame {
                step,
                term: Code::of_term(source, &before),
                source: source.extent(before.span()),
                inference,
                heap: heap.collect(),
                allocated: before.heap().len(),
                active: active.iter().map(|a| a.0).collect(),
                changed: changed.map(|a| a.0),
                allocates: at.last.as_ref().is_some_and(|last| allocates(last, &before)),
                generated: before.classes().len() - declared,
                grew: at.last.as_ref().is_some_and(|last| last.class.is_some()),
                output: at.output.clone(),
            });
            at.last = taken.ok();
            at.last.iter().for_each(|last| append(&mut at.output, last));
        }
        let generated = at.machine.classes().iter().skip(declared).zip(1..).skip(known);
        let generated = generated.filter_map(|(class, number)| {
            let made = class.generated?;
            Some(GeneratedClass {
                number,
                cast: heap::cast_of(made),
                from: made.from.to_string(),
                text: text_of(class),
            })
        });
        Self { frames, objects, generated: generated.collect() }
    }
}
