//! `kafka crosscheck`.

mod report;

use std::collections::HashSet;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser};
use kafka_core::Diagnostic;
use kafka_crosscheck::campaign::{Campaign, Programs, Role};
use kafka_crosscheck::findings::Findings;
use kafka_crosscheck::{Implementation, Limits, Oracle};
use kafka_driver::Bench;
use kafka_javascript::{erasure, random_program};
use kafka_litmus::suite;
use report::Report;

use crate::console::Console;
use crate::failure::{Answer, At, Failure, Result};
use crate::input::{Bounds, Reading};
use crate::interrupt;

/// Run programs on real TypeScript, Typed Racket, Python, mypy and Mono, and compare with our verdicts
#[derive(clap::Args)]
#[command(after_help = "Examples:
  kafka crosscheck                     the litmus suite: which semantics does each implementation have?
  kafka crosscheck program.ts --against tsc,deep    as it is written, and re-emitted for Racket
  kafka crosscheck --random 200 --seed 7 --against shallow --out findings

Exit status: 0 every disagreement is a known difference; 1 one is unexplained; 2 a tool is missing, or a
program could not be read or finished on one side only.")]
pub(crate) struct Args {
    /// The programs, or - for standard input [default: the litmus suite]
    #[arg(value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    files: Vec<PathBuf>,
    /// Run this many random programs on each implementation
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    random: Option<u32>,

    /// Re-emit even a file in the implementation's own language, and generate the random programs in the common syntax
    #[arg(long)]
    re_emit: bool,
    /// The seed of the random programs
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// These implementations, separated by commas [default: all]
    #[arg(long, value_name = "NAME", value_delimiter = ',', ignore_case = true, value_parser = names())]
    against: Vec<String>,
    /// Hold these semantics [default: the shipped one on a file as it is written and on random programs, else the paper's]
    #[arg(short, long, value_name = "NAME", value_delimiter = ',')]
    semantics: Vec<String>,
    /// The seconds that one program may run; a compiler gets a multiple of this for its batch
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: Duration,
    /// How many batches to run at once [default: one for each core, at most 4]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// The folder for the disagreements, in which no file is replaced [default: a new temporary one]
    #[arg(short, long, value_name = "FOLDER", value_hint = clap::ValueHint::DirPath)]
    out: Option<PathBuf>,
    /// Keep each disagreement as it is
    #[arg(long)]
    no_shrink: bool,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    bounds: Bounds,
    /// Print one JSON object for each program and implementation, and one for each litmus match
    #[arg(long)]
    json: bool,
}

/// The names for several implementations, and the other names for one.
const GROUPS: &[(&str, &[Implementation])] = &[
    ("node", &[Implementation::TypeScript, Implementation::JavaScript]),
    ("racket", &[Implementation::Deep, Implementation::Shallow, Implementation::Optional]),
    ("typescript", &[Implementation::TypeScript]),
    ("python3", &[Implementation::Python]),
    ("csharp", &[Implementation::Mono]),
];

fn names() -> PossibleValuesParser {
    let single = Implementation::ALL.iter().map(|real| PossibleValue::new(real.name()).help(real.title()));
    let groups = GROUPS.iter().map(|(name, members)| {
        let names: Vec<_> = members.iter().map(|member| member.name()).collect();
        PossibleValue::new(name).help(names.join(",")).hide(members.len() == 1)
    });
    PossibleValuesParser::new(single.chain(groups))
}

fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=1e6).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("give a number of seconds, from 0.001 to 1000000")
}

impl Args {
    pub fn run(self, bench: &Bench, console: &mut Console) -> Result {
        let mut limits = Limits::default();
        (limits.model, limits.time) = (self.bounds.options(&self.reading), self.timeout);
        let (programs, mut answer) = self.programs(bench, console)?;
        limits.model.stop = interrupt::catch();

        let (random, seed, jobs) = (self.random.unwrap_or(0) as usize, self.seed, self.jobs);
        let campaign = Campaign { programs, random, seed, jobs };
        let mut findings = Findings::new(self.out.as_deref(), !self.no_shrink)?;
        let mut report = Report::new(bench, self.json);
        let (oracles, mut told) = (self.oracles(bench, &limits, &campaign)?, HashSet::new());
        for oracles in oracles.chunk_by(|a, b| a.implementation() == b.implementation()) {
            if interrupt::came() {
                break;
            }
            let mut versions = Vec::new();
            let tools = oracles[0].implementation().versions(&limits);
            let usable = tools.iter().all(std::result::Result::is_ok);
            for tool in tools {
                match tool {
                    Ok(version) => versions.push(version),
                    Err(error) if told.insert(error.message.clone()) => {
                        answer = console.carry_on(Err(error.into()))?;
                    }
                    Err(_) => {}
                }
            }
            for oracle in oracles.iter().take_while(|_| !interrupt::came()) {
                report.begin(oracle, usable.then(|| versions.join(", ")));
                if usable {
                    let result = Self::hold(oracle, &campaign, &mut report, &mut findings, console);
                    answer = answer.max(console.carry_on(result)?);
                }
            }
        }
        for (_, document) in campaign.programs.iter().filter(|(role, _)| *role == Role::File) {
            if !oracles.iter().any(|oracle| oracle.takes(document)) {
                let error = Diagnostic::new(
                    kafka_core::Span::NONE,
                    "none of these implementations takes this language",
                );
                let error = error.help(
                    "core text runs only on mono, javascript takes only TypeScript, and python and mypy only Python",
                );
                answer = console.carry_on(Err(error).at(document))?;
            }
        }
        Ok(answer.max(report.finish(findings.folder(), console)?))
    }

    /// The litmus tests and then the files, and whether all of those could be read.
    fn programs(&self, bench: &Bench, console: &mut Console) -> Result<(Programs, Answer)> {
        let role = if self.files.is_empty() && self.random.is_none() { Role::Litmus } else { Role::Probe };
        let (mut programs, mut answer) = (Vec::new(), Answer::Yes);
        for test in suite().iter().filter(|test| test.in_paper || role == Role::Litmus) {
            programs.push((role, Arc::new(bench.open(test.file, test.text.as_bytes(), None)?)));
        }
        let tests = programs.len();
        for path in &self.files {
            let opened = self.reading.open(bench, path).and_then(|document| {
                // TypeScript that is outside KafKa may still be inside our JavaScript.
                if document.language().is_none_or(|language| language.name() != "typescript") {
                    document.load().at(&document)?;
                }
                programs.push((Role::File, Arc::new(document)));
                Ok(Answer::Yes)
            });
            answer = answer.max(console.carry_on(opened)?);
        }
        if role == Role::Probe && self.random.is_none() && programs.len() == tests {
            programs.clear();
        }
        Ok((programs, answer))
    }

    /// The chosen oracles that have something to run.
    fn oracles<'a>(&self, bench: &'a Bench, limits: &Limits, campaign: &Campaign) -> Result<Vec<Oracle<'a>>> {
        let models =
            self.semantics.iter().map(|name| Ok(bench.find(name)?.name())).collect::<Result<Vec<_>>>()?;
        let is_named = |real: &Implementation, name: &str| {
            let mut groups = GROUPS.iter().filter(|group| group.1.contains(real)).map(|group| group.0);
            name.eq_ignore_ascii_case(real.name()) || groups.any(|group| name.eq_ignore_ascii_case(group))
        };
        let mut oracles = Vec::new();
        for real in Implementation::ALL {
            if self.against.is_empty() || self.against.iter().any(|name| is_named(real, name)) {
                oracles.extend(match real {
                    Implementation::JavaScript => {
                        vec![Oracle::javascript(bench, limits, erasure(), random_program)]
                    }
                    _ => real.oracles(bench, limits)?,
                });
            }
        }
        if self.re_emit {
            oracles = oracles.into_iter().map(Oracle::re_emitting).collect();
        }
        if !models.is_empty() {
            let shipped: Vec<_> = oracles
                .iter()
                .filter(|it| it.implementation() != Implementation::Mypy)
                .filter_map(Oracle::shipped)
                .collect();
            oracles.extend(shipped);
            oracles
                .sort_by_key(|it| Implementation::ALL.iter().position(|&real| real == it.implementation()));
        } else if !self.re_emit && !self.reading.pure {
            oracles = oracles.into_iter().flat_map(Oracle::divided).collect();
        }
        oracles.retain(|oracle| models.is_empty() || models.contains(&oracle.model().name()));
        if oracles.is_empty() {
            return Err(Failure::new(
                "none of these implementations is modelled by the semantics given with -s",
            ));
        }
        oracles.retain(|oracle| campaign.concerns(oracle));
        if oracles.is_empty() && self.files.is_empty() {
            return Err(Failure::new(
                "the litmus suite is not written for this implementation: give a FILE or --random N",
            ));
        }
        Ok(oracles)
    }

    /// Runs every program for one oracle.
    fn hold(
        oracle: &Oracle<'_>,
        campaign: &Campaign,
        report: &mut Report<'_>,
        findings: &mut Findings,
        console: &mut Console,
    ) -> Result {
        let bar = console.progress(Some(campaign.size(oracle) as u64)).with_message(oracle.title());
        bar.enable_steady_tick(Duration::from_millis(250));
        for cases in campaign.rounds(oracle, &|| bar.inc(1)) {
            let cases = cases?;
            bar.set_message(format!("{}: shrinking", oracle.title()));
            let kept = findings.keep(oracle, &cases)?;
            bar.set_message(oracle.title());
            bar.suspend(|| {
                cases.iter().zip(kept).try_for_each(|(case, kept)| report.add(oracle, case, kept, console))
            })?;
            console.flush()?;
        }
        report.complete();
        Ok(Answer::Yes)
    }
}
