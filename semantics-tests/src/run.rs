//! A run of the fuzzer.
//!
//! A program depends only on the seed and its place in the run. Threads test fixed chunks of places, and the
//! chunks are added up in order, so the report is the same however many threads there are.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use kafka_core::Stop;
use rayon::prelude::*;

use crate::dice::seed_at;
use crate::{Dice, Flaw, Property, Subject, Tally};

const CHUNK: u64 = 16;
/// The most chunks that each thread gets between two reports of progress.
const MOST_CHUNKS: u64 = 64;

/// Which programs to try. The run ends at whichever limit comes first.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plan {
    /// The seed.
    pub seed: u64,
    /// The number of programs, over all shards.
    pub count: Option<u64>,
    /// The time to spend searching.
    pub time: Option<Duration>,
    /// `(i, n)`: of every n programs, try only the one at i, counting from 0.
    pub shard: (u64, u64),
    /// What ends the search early, as its time would.
    pub stop: Stop,
}

impl Plan {
    /// The first `count` programs of `seed`.
    pub fn count(seed: u64, count: u64) -> Self {
        Self { seed, count: Some(count), time: None, shard: (0, 1), stop: Stop::default() }
    }

    pub(crate) fn is_late(&self, start: Instant) -> bool {
        self.stop.is_requested() || self.time.is_some_and(|time| start.elapsed() >= time)
    }

    /// The place in the whole run of this shard's program `number`, unless the run has ended by then.
    fn place(&self, number: u64) -> Option<u64> {
        let place = number.checked_mul(self.shard.1.max(1))?.checked_add(self.shard.0)?;
        self.count.is_none_or(|count| place < count).then_some(place)
    }
}

/// What a run found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The programs generated, up to and including a counterexample.
    pub tried: u64,
    /// Those of them that tested nothing.
    pub discarded: u64,
    /// The time spent searching, without shrinking.
    pub elapsed: Duration,
    /// The programs for each property, the outcomes, the rules that fired and so on, by heading.
    pub counts: BTreeMap<String, BTreeMap<String, u64>>,
    /// The first counterexample, shrunk.
    pub counterexample: Option<Counterexample>,
}

impl Report {
    /// Whether it tested something and found nothing.
    pub fn passed(&self) -> bool {
        self.tried > self.discarded && self.counterexample.is_none()
    }
}

/// A program that refutes a property.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counterexample {
    /// The property's name.
    pub property: &'static str,
    /// The seed of a run of that property alone whose first program is this one, before shrinking.
    pub seed: u64,
    /// What goes wrong, in one line.
    pub reason: String,
    /// The program.
    pub text: String,
    /// The extension of its file.
    pub extension: &'static str,
}

#[derive(Default)]
struct Chunk {
    tried: u64,
    discarded: u64,
    tally: Tally,
    /// The index of a property, a seed, and the kind of flaw.
    failure: Option<(usize, u64, String)>,
}

/// Tests `properties` until one fails or `plan` is done, on rayon's current pool. Each program goes to one
/// property. `progress` hears how many have been tried.
pub fn fuzz(properties: &[Property], subject: &Subject, plan: &Plan, progress: &dyn Fn(u64)) -> Report {
    let (start, mut total) = (Instant::now(), Chunk::default());
    let weights: Vec<(usize, usize)> = properties.iter().map(|property| property.weight).zip(0..).collect();
    let (mut first, mut width, failed) = (0, 1, AtomicU64::new(u64::MAX));
    'run: while !properties.is_empty() {
        let end = first + width * rayon::current_num_threads() as u64;
        let test = |chunk: u64| {
            let wanted = chunk < failed.load(Ordering::Relaxed) && !plan.is_late(start);
            let done = wanted.then(|| test_chunk(chunk, properties, &weights, subject, plan))?;
            if done.failure.is_some() {
                failed.fetch_min(chunk, Ordering::Relaxed);
            }
            Some(done)
        };
        // Chunks are handed out in order, so that little is done beyond a failure or lost at the deadline.
        let mut chunks: Vec<_> = (first..end).par_bridge().map(|chunk| (chunk, test(chunk))).collect();
        chunks.sort_unstable_by_key(|chunk| chunk.0);
        for (_, chunk) in chunks {
            let Some(chunk) = chunk else { break 'run };
            (total.tried, total.discarded) = (total.tried + chunk.tried, total.discarded + chunk.discarded);
            total.tally.absorb(chunk.tally);
            total.failure = chunk.failure;
            if total.failure.is_some() || chunk.tried < CHUNK {
                break 'run;
            }
        }
        progress(total.tried);
        (first, width) = (end, MOST_CHUNKS.min(2 * width));
    }
    let (elapsed, counts) = (start.elapsed(), total.tally.counts());
    let counterexample = total.failure.map(|(index, seed, kind)| {
        let shrunk = properties[index].trial.shrink(seed, subject, &kind);
        let reason = match shrunk.verdict {
            Err(Flaw::Broken { detail, .. }) => format!("{kind}: {detail}"),
            _ => format!("{kind}, though not when the program was tried again"),
        };
        let (property, reason) = (properties[index].name(), reason.replace('\n', " "));
        Counterexample { property, seed, reason, text: shrunk.text, extension: shrunk.extension }
    });
    Report { tried: total.tried, discarded: total.discarded, elapsed, counts, counterexample }
}

fn test_chunk(
    chunk: u64,
    properties: &[Property],
    weights: &[(usize, usize)],
    subject: &Subject,
    plan: &Plan,
) -> Chunk {
    let mut done = Chunk::default();
    for place in (chunk * CHUNK..(chunk + 1) * CHUNK).map_while(|number| plan.place(number)) {
        let seed = seed_at(plan.seed, place);
        // Every property gets one of the first programs, and after that its share.
        let own = usize::try_from(place).ok().filter(|&place| place < properties.len());
        let index = own.unwrap_or_else(|| Dice::new(!seed).weighted(weights));
        done.tried += 1;
        done.tally.note("programs", properties[index].name());
        match properties[index].trial.run(seed, subject, &mut done.tally) {
            Ok(()) => {}
            Err(Flaw::Discard) => done.discarded += 1,
            Err(Flaw::Broken { kind, .. }) => {
                done.failure = Some((index, seed, kind));
                break;
            }
        }
    }
    done
}
