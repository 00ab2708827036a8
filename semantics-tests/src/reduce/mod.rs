//! Cutting a user's own program down to what its ending needs.
//!
//! The shrinkers of the fuzzer edit trees, whose print is not what anybody wrote. This edits the text, in any language:
//! `outline` finds its brackets, statements and lists, `cuts` removes some of those, and `rewrites` makes the changes that
//! need the source tree. A change is kept if the text is smaller and `ending` finds that it still ends as it did.

mod cuts;
mod draft;
mod ending;
mod outline;
mod rewrites;
mod tokens;

use std::hash::{DefaultHasher, Hash, Hasher};
use std::time::{Duration, Instant};

use draft::{Change, Draft};
use ending::Goal;
use kafka_core::Diagnostic;
use kafka_driver::{Bench, Document, Options, System, Verdict};
use outline::Outline;
use rustc_hash::FxHashSet;

/// What is left of a program.
#[non_exhaustive]
pub struct Reduction {
    /// The smaller program. It has no `expect` lines.
    pub document: Document,
    /// Its verdict under each of the semantics.
    pub verdicts: Vec<Verdict>,
    /// The versions that were tried.
    pub tried: u64,
    /// Whether no change is left to try. Otherwise the time ran out, or a stop was requested.
    pub finished: bool,
}

/// The changes of one sort to the outline of a document, the boldest first.
type Pass = fn(&Outline<'_>, &Document) -> Vec<Change>;

/// A stage is tried only when those before it change nothing more, since the later ones cost more and remove less.
const STAGES: &[&[Pass]] = &[
    &[cuts::comments, cuts::statements, cuts::mentions],
    &[cuts::items, cuts::positions, rewrites::fields, cuts::wrappers, rewrites::parts],
    &[
        rewrites::functions,
        rewrites::variables,
        rewrites::loops,
        rewrites::constants,
        cuts::phrases,
        cuts::gaps,
    ],
];

/// The smallest version found of `document` that ends under each of `systems` as it does now: with the same failure at
/// the same places, or else with a value. If all give values, they still differ in the same way. The files that it imports
/// stay as they are. `progress` hears the number of versions tried and the text so far.
///
/// The error is that there is no verdict, or nothing to keep.
pub fn reduce(
    bench: &Bench,
    document: &Document,
    systems: &[System],
    options: &Options,
    time: Option<Duration>,
    progress: &dyn Fn(u64, &str),
) -> Result<Reduction, Diagnostic> {
    let deadline = time.and_then(|time| Instant::now().checked_add(time));
    let (goal, draft) = Goal::new(bench, document, systems, options)?;
    let is_late = &|| options.stop.is_requested() || deadline.is_some_and(|end| Instant::now() >= end);
    let (document, seen) = (document.with_text(&draft.text)?, FxHashSet::default());
    let mut search = Search { goal, draft, document, seen, is_late, progress };
    let mut stage = 0;
    while let Some(passes) = STAGES.get(stage).filter(|_| !is_late()) {
        let changed = passes.iter().filter(|&&pass| search.sweep(pass)).count() > 0;
        stage = if changed { 0 } else { stage + 1 };
    }
    let Search { goal, document, seen, .. } = search;
    Ok(Reduction { document, verdicts: goal.verdicts(), tried: seen.len() as u64, finished: !is_late() })
}

struct Search<'a> {
    goal: Goal<'a>,
    /// The smallest version so far.
    draft: Draft,
    document: Document,
    /// The hashes of the versions that have been tried.
    seen: FxHashSet<u64>,
    is_late: &'a dyn Fn() -> bool,
    progress: &'a dyn Fn(u64, &str),
}

impl Search<'_> {
    /// Tries each change of `pass`, and says whether any was kept. After one that is, it goes on from the same place in
    /// the new list.
    fn sweep(&mut self, pass: Pass) -> bool {
        let (mut next, mut changed) = (0, false);
        loop {
            let changes = pass(&Outline::new(&self.document), &self.document);
            let size = tokens::size(&self.draft.text, self.document.comment());
            let (is_late, mut rest) = (self.is_late, changes.iter().skip(next));
            match rest.by_ref().take_while(|_| !is_late()).position(|change| self.attempt(change, size)) {
                Some(index) => (next, changed) = (next + index, true),
                None => return changed,
            }
        }
    }

    fn attempt(&mut self, change: &Change, size: (usize, usize)) -> bool {
        let (draft, mut hasher) = (self.draft.changed(change), DefaultHasher::new());
        draft.hash(&mut hasher);
        if tokens::size(&draft.text, self.document.comment()) >= size || !self.seen.insert(hasher.finish()) {
            return false;
        }
        if tokens::loses_import(&self.draft.text, &draft.text, self.document.comment()) {
            return false;
        }
        (self.progress)(self.seen.len() as u64, &self.draft.text);
        let document = self.document.with_text(&draft.text).ok().filter(|it| it.text() == draft.text);
        let kept = document.filter(|document| self.goal.is_met_by(document, &draft));
        kept.map(|document| (self.draft, self.document) = (draft, document)).is_some()
    }
}
