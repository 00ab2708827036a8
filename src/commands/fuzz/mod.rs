//! `kafka fuzz`.

pub(super) mod catalogue;
mod report;

use crate::input::shard;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::Duration;

use catalogue::{mutants, properties};
use kafka_core::{Diagnostic, Span};
use kafka_driver::{Bench, System};
use kafka_semantics_tests::{Plan, Property, Report, Subject, fuzz};
use kafka_translations::Semantics;
use report::{Hunt, Replay};

use crate::console::Console;
use crate::failure::{Answer, Failure, Result};
use crate::input::Selection;
use crate::interrupt;
use crate::table::Table;

const DEFAULT_COUNT: u64 = 20_000;
/// How long the hunt for a planted bug, or for a counterexample to a false claim, may take.
const MUTANT_TIME: Duration = Duration::from_secs(10);
const CLAIM_TIME: Duration = Duration::from_secs(30);

/// Test the calculus and its translations on random well-typed programs
#[derive(clap::Args)]
#[command(after_help = "Examples:
  kafka fuzz --seconds 10                          every property, under the paper's four semantics
  kafka fuzz --all --property soundness            one property, under every semantics
  kafka fuzz --count 1000000 --shard 2/8           the second eighth of a long run
  kafka fuzz --property thorn-implies-racket > found.source
  kafka fuzz --mutants                             how soon each planted bug is caught

The default is 20,000 programs; 10 seconds for a planted bug; 30 seconds for a false claim.
A counterexample makes the status 1, and all of standard output is then a file that runs.")]
pub(crate) struct Args {
    #[command(flatten)]
    effort: Effort,
    /// Test only these properties, separated by commas [default: all that should hold]
    #[arg(long, value_name = "NAME", value_delimiter = ',', group = "job")]
    property: Vec<String>,
    /// Hunt one planted bug
    #[arg(long, value_name = "NAME", group = "job", conflicts_with_all = ["semantics", "all"])]
    mutant: Option<String>,
    /// Hunt every planted bug; the status is 0 only if all are caught
    #[arg(long, group = "job", conflicts_with_all = ["semantics", "all", "pure"])]
    mutants: bool,
    /// Refute every claim that is known to be false; the status is 0 only if all are refuted
    #[arg(long, group = "job", conflicts_with_all = ["semantics", "all", "pure"])]
    claims: bool,
    /// List the properties, the false claims and the planted bugs
    #[arg(long, group = "job")]
    list: bool,
    /// Try only the Ith of every N programs, with I from 1 to N
    #[arg(long, value_name = "I/N", value_parser = shard)]
    shard: Option<(u64, u64)>,
    #[command(flatten)]
    selection: Selection,
    /// Generate only programs of the paper's calculus
    #[arg(long)]
    pure: bool,
    /// Print the report as one JSON object, or one for each bug or claim
    #[arg(long)]
    json: bool,
}

/// How much to search.
#[derive(clap::Args)]
pub(super) struct Effort {
    /// The seed, which fixes the programs whatever the number of threads
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Stop after this many random programs
    #[arg(long, value_name = "N", value_parser = count)]
    count: Option<u64>,
    /// Stop after this many seconds
    #[arg(long, value_name = "N", value_parser = seconds, conflicts_with = "count")]
    seconds: Option<Duration>,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

impl Effort {
    /// The plan that was asked for, or else one with these limits.
    pub fn plan(&self, count: Option<u64>, time: Option<Duration>) -> Plan {
        let mut plan = Plan::count(self.seed, 0);
        let asked = self.count.is_some() || self.seconds.is_some();
        (plan.count, plan.time) = if asked { (self.count, self.seconds) } else { (count, time) };
        plan.stop = interrupt::catch();
        plan
    }

    /// Starts the threads, if their number was given.
    pub fn start_threads(&self) -> Result<()> {
        let Some(threads) = self.threads else { return Ok(()) };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.get()).build_global();
        pool.map_err(|error| Failure::new(format!("cannot start {threads} threads: {error}")))
    }
}

fn count(text: &str) -> std::result::Result<u64, &'static str> {
    text.replace([',', '_'], "").parse().map_err(|_| "give a whole number of programs")
}

pub(super) fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("give a number of seconds")
}

/// The translation that `system` is.
pub(super) fn translation(system: &System) -> Result<Arc<dyn Semantics>> {
    let message = || format!("{} is not a translation of source programs to KafKa", system.name());
    system.semantics().cloned().ok_or_else(|| Failure::new(message()))
}

fn find<T>(mut all: Vec<T>, name_of: fn(&T) -> &'static str, name: &str, what: &str) -> Result<T> {
    let found = all.iter().position(|item| name_of(item).eq_ignore_ascii_case(name.trim()));
    found.map(|index| all.swap_remove(index)).ok_or_else(|| {
        let names: Vec<&str> = all.iter().map(name_of).collect();
        let error = Diagnostic::new(Span::NONE, format!("there is no {what} called `{name}`"));
        error
            .note(format!("there are {}", names.join(", ")))
            .help("`kafka fuzz --list` describes them")
            .into()
    })
}

impl Args {
    pub fn run(self, bench: &Bench, console: &mut Console) -> Result {
        if self.list {
            return list(console, self.json);
        }
        self.effort.start_threads()?;
        let subject = self.subject(bench)?;
        if self.mutants || self.claims {
            return self.hunt_all(&subject, console);
        }
        let mutant = self
            .mutant
            .as_deref()
            .map(|name| find(mutants(), |m| m.name(), name, "planted bug"))
            .transpose()?;
        let chosen = self.property.iter().map(|name| find(properties(), Property::name, name, "property"));
        let mut chosen = chosen.collect::<Result<Vec<_>>>()?;
        if chosen.is_empty() {
            chosen.extend(properties().into_iter().filter(Property::holds));
        }
        let plan = match &mutant {
            Some(_) => self.plan(None, Some(MUTANT_TIME)),
            None if chosen.iter().any(|property| !property.holds()) => self.plan(None, Some(CLAIM_TIME)),
            None => self.plan(Some(DEFAULT_COUNT), None),
        };
        let bar = console.progress(plan.count.map(|count| count.div_ceil(plan.shard.1)));
        let progress = |tried| bar.set_position(tried);
        let report = match &mutant {
            Some(mutant) => mutant.hunt(self.pure, &plan, &progress),
            None => fuzz(&chosen, &subject, &plan, &progress),
        };
        drop(bar);
        let replay = self.replay(mutant.map(|mutant| mutant.name()), &subject);
        report::one(&report, &plan, &replay, self.json, console)?;
        if report.tried == report.discarded {
            console.complain("error: the run tested nothing");
        }
        Ok(report.passed().into())
    }

    fn subject(&self, bench: &Bench) -> Result<Subject> {
        let mut systems = self.selection.systems(bench)?;
        systems.retain(|system| !self.selection.all || system.semantics().is_some());
        let mut subject = Subject::new(systems.iter().map(translation).collect::<Result<_>>()?);
        subject.languages =
            bench.languages().iter().filter(|it| bench.made_for(it.name()).is_empty()).cloned().collect();
        subject.pure = self.pure;
        Ok(subject)
    }

    fn plan(&self, count: Option<u64>, time: Option<Duration>) -> Plan {
        let mut plan = self.effort.plan(count, time);
        plan.shard = self.shard.unwrap_or(plan.shard);
        plan
    }

    fn replay(&self, mutant: Option<&'static str>, subject: &Subject) -> Replay {
        let names: Vec<&str> = subject.semantics.iter().map(|semantics| semantics.name()).collect();
        Replay { mutant, pure: self.pure, semantics: self.selection.is_given().then(|| names.join(",")) }
    }

    /// `--mutants` and `--claims`.
    fn hunt_all(&self, subject: &Subject, console: &mut Console) -> Result {
        type Search<'a> = Box<dyn Fn(&Plan) -> Report + 'a>;
        let plan = self.plan(None, Some(if self.mutants { MUTANT_TIME } else { CLAIM_TIME }));
        let bugs = mutants().into_iter().filter(|_| self.mutants).map(|mutant| {
            let (name, property) = (mutant.name(), mutant.property().name());
            (name, property, Box::new(move |plan: &Plan| mutant.hunt(false, plan, &|_| ())) as Search<'_>)
        });
        let claims = properties().into_iter().filter(|claim| self.claims && !claim.holds()).map(|claim| {
            let name = claim.name();
            (
                name,
                name,
                Box::new(move |plan: &Plan| fuzz(std::slice::from_ref(&claim), subject, plan, &|_| ()))
                    as Search<'_>,
            )
        });
        let searches: Vec<_> = bugs.chain(claims).collect();
        let bar = console.progress(Some(searches.len() as u64));
        let hunts = bar.wrap_iter(searches.into_iter()).map(|(name, property, search)| {
            bar.set_message(name);
            Hunt {
                name,
                property,
                report: search(&plan),
                replay: self.replay(self.mutants.then_some(name), subject),
            }
        });
        // A hunt that was cut short has no result.
        let is_over = |hunt: &Hunt| hunt.report.counterexample.is_some() || !interrupt::came();
        let hunts: Vec<Hunt> = hunts.take_while(is_over).collect();
        drop(bar);
        report::hunts(&hunts, &plan, self.mutants, self.json, console)?;
        Ok(hunts.iter().all(|hunt| hunt.report.counterexample.is_some()).into())
    }
}

fn list(console: &mut Console, json: bool) -> Result {
    let claims =
        |holds| properties().iter().filter(|p| p.holds() == holds).map(|p| (p.name(), p.claim())).collect();
    let groups: [(&str, &str, Vec<_>); 3] = [
        ("property", "Properties (--property NAME)", claims(true)),
        ("claim", "\nClaims that are false (--property NAME, --claims)", claims(false)),
        (
            "mutant",
            "\nPlanted bugs (--mutant NAME, --mutants)",
            mutants().iter().map(|m| (m.name(), m.fault())).collect(),
        ),
    ];
    for (kind, heading, rows) in groups {
        if json {
            let object =
                |(name, text)| serde_json::json!({ "kind": kind, "name": name, "description": text });
            rows.into_iter().try_for_each(|row| console.line(object(row)))?;
            continue;
        }
        let mut table = Table::default();
        rows.into_iter().for_each(|(name, text)| table.row([format!("  {name}"), text.to_owned()]));
        console.line(console.paint(crate::console::BOLD, heading))?;
        console.write(table)?;
    }
    Ok(Answer::Yes)
}
