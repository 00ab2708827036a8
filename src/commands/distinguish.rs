//! `kafka distinguish`.

use std::collections::BTreeMap;

use kafka_driver::{Bench, Options, System};
use kafka_semantics_tests::{Distinctions, Subject, distinguish};
use kafka_sources::syntax::Program;
use serde_json::json;

use super::fuzz::{Effort, translation};
use crate::console::{BOLD, Console, DIM};
use crate::failure::{Answer, Failure, Result};
use crate::table::Table;

const DEFAULT_COUNT: u64 = 100_000;

/// Search for a small program that gives a value under one semantics and is stuck under another
#[derive(clap::Args)]
#[command(after_help = "Examples:
  kafka distinguish thorn racket > found.source && kafka litmus found.source
  kafka distinguish racket transient --seconds 60
  kafka distinguish --all

The search lists the programs that cross a few boundaries, and then tries up to 100,000 random ones.")]
pub(crate) struct Args {
    /// The semantics under which the program gives a value
    #[arg(value_name = "A", required_unless_present = "all")]
    runs: Option<String>,
    /// The semantics under which it is stuck
    #[arg(value_name = "B", required_unless_present = "all")]
    stuck: Option<String>,
    /// Search for every ordered pair of semantics, and print the matrix
    #[arg(long, conflicts_with_all = ["runs", "stuck"])]
    all: bool,
    /// Also try programs with base values, functions, arrays and the rest of the extension
    #[arg(long)]
    extended: bool,
    #[command(flatten)]
    effort: Effort,
    /// Print one JSON object for each pair
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self, bench: &Bench, console: &mut Console) -> Result {
        let named = self.runs.iter().chain(&self.stuck).map(|name| translation(&bench.find(name)?));
        let mut subject = Subject::new(if self.all {
            bench.translations().cloned().collect()
        } else {
            named.collect::<Result<_>>()?
        });
        subject.pure = !self.extended;
        let names: Vec<&str> = subject.semantics.iter().map(|semantics| semantics.name()).collect();
        let pairs = (0..names.len()).flat_map(|a| (0..names.len()).map(move |b| (a, b)));
        let pairs: Vec<_> = pairs.filter(|&(a, b)| if self.all { a != b } else { a < b }).collect();
        self.effort.start_threads()?;
        let (plan, bar) = (self.effort.plan(Some(DEFAULT_COUNT), None), console.progress(None));
        let found = distinguish(&subject, &pairs, &plan, &|tried| bar.set_position(tried));
        drop(bar);
        for &(a, b) in pairs.iter().filter(|_| self.json || !self.all) {
            let file = found
                .tests
                .get(&(a, b))
                .map(|test| litmus_file(bench, test, names[a], names[b]))
                .transpose()?;
            let Distinctions { enumerated, random, .. } = found;
            match file {
                _ if self.json => console.line(json!({
                    "value": names[a], "stuck": names[b], "witness": file, "seed": plan.seed,
                    "tried": enumerated + random, "enumerated": enumerated, "random": random,
                }))?,
                Some(file) => console.write(file)?,
                None => console.complain(&format!(
                    "found no program that gives a value under {} and is stuck under {}\n{}",
                    names[a],
                    names[b],
                    extent(&found, plan.seed)
                )),
            }
        }
        if self.all && !self.json {
            matrix(&names, &found, console)?;
            console.prose(extent(&found, plan.seed))?;
        }
        Ok(Answer::from(self.all || !found.tests.is_empty()))
    }
}

/// How far the search looked.
fn extent(found: &Distinctions, seed: u64) -> String {
    let Distinctions { enumerated, random, .. } = found;
    let complete = found
        .boundaries
        .map(|most| format!(" (every crossing of up to {most} boundaries)"))
        .unwrap_or_default();
    format!(
        "tried {} programs: {enumerated} in order{complete}, and {random} at random from seed {seed}",
        enumerated + random
    )
}

/// The test with an `expect` line for the pair and for the paper's four, from running the very text.
fn litmus_file(bench: &Bench, test: &Program, runs: &str, stuck: &str) -> Result<String> {
    let document = bench.open("found.source", test.to_string().as_bytes(), None)?;
    let in_paper = |system: &System| bench.paper().iter().any(|known| known.name() == system.name());
    let mut file = format!("// Gives a value under {runs}, and is stuck under {stuck}.\n");
    for system in
        bench.systems().iter().filter(|system| in_paper(system) || [runs, stuck].contains(&system.name()))
    {
        let verdict = bench
            .judge(&document, system, &Options::default())
            .map_err(|error| Failure::at(&document, &error))?;
        file += &format!("// expect {}: {verdict}\n", system.name());
    }
    Ok(format!("{file}\n{test}"))
}

/// The matrix, whose cells give the number of a test, and then those tests.
fn matrix(names: &[&str], found: &Distinctions, console: &mut Console) -> Result<()> {
    let (mut table, mut numbers, mut tests) =
        (Table::with_numbers_in(1..=names.len()), BTreeMap::new(), Vec::new());
    table.row(["value \\ stuck"].iter().chain(names).map(|head| console.paint(DIM, head)));
    for (a, name) in names.iter().enumerate() {
        let cells = (0..names.len()).map(|b| match found.tests.get(&(a, b)) {
            None => if a == b { "" } else { "none" }.to_owned(),
            Some(test) => {
                let number = numbers.entry(test.to_string()).or_insert_with(|| {
                    tests.push(test);
                    tests.len()
                });
                format!("#{number}")
            }
        });
        table.row([(*name).to_owned()].into_iter().chain(cells));
    }
    console.line(table)?;
    for (number, test) in (1..).zip(tests) {
        console.line(format!("{}\n{test}", console.paint(BOLD, format!("#{number}"))))?;
    }
    Ok(())
}
