//! What `kafka fuzz` prints.

use kafka_core::text::count;
use kafka_semantics_tests::{Counterexample, Plan, Report};
use serde_json::{Value, json};

use crate::console::{BAD, BOLD, Console, DIM, GOOD};
use crate::failure::Result;
use crate::table::{Table, width};

/// The options that a run needs, beside a seed and a property, to meet the same program.
pub struct Replay {
    pub mutant: Option<&'static str>,
    pub semantics: Option<String>,
    pub pure: bool,
}

impl Replay {
    fn command(&self, found: &Counterexample) -> String {
        // A researcher's own `main` has the semantics that the run used, under whatever name it is installed.
        let program = std::env::args_os().next().map(std::path::PathBuf::from);
        let program = program.as_deref().and_then(|path| path.file_stem()?.to_str()).unwrap_or("kafka");
        let job = self
            .mutant
            .map_or_else(|| format!("--property {}", found.property), |name| format!("--mutant {name}"));
        let semantics = self.semantics.as_ref().map(|names| format!(" -s {names}")).unwrap_or_default();
        let pure = if self.pure { " --pure" } else { "" };
        format!("{program} fuzz {job}{semantics}{pure} --seed {} --count 1", found.seed)
    }

    /// The counterexample as a file that runs.
    fn file(&self, found: &Counterexample) -> String {
        let Counterexample { property, extension, reason, text, .. } = found;
        format!(
            "// counterexample.{extension} refutes {property}: {reason}\n// Replay: {}\n{text}",
            self.command(found)
        )
    }
}

/// The search for one planted bug, or for a counterexample to one false claim.
pub struct Hunt {
    pub name: &'static str,
    pub property: &'static str,
    pub report: Report,
    pub replay: Replay,
}

fn object(report: &Report, plan: &Plan, replay: &Replay) -> Value {
    let counterexample = report.counterexample.as_ref().map(|found| {
        json!({
            "property": found.property,
            "reason": found.reason,
            "extension": found.extension,
            "lines": found.text.lines().count(),
            "program": replay.file(found),
            "replay": replay.command(found),
        })
    });
    let mut object = json!({
        "seed": plan.seed,
        "shard": format!("{}/{}", plan.shard.0 + 1, plan.shard.1),
        "passed": report.passed(),
    "interrupted": plan.stop.is_requested(),
        "tried": report.tried,
        "discarded": report.discarded,
        "seconds": report.elapsed.as_secs_f64(),
        "counts": report.counts,
        "counterexample": counterexample,
    });
    replay.mutant.into_iter().for_each(|name| object["mutant"] = name.into());
    object
}

/// The report of one run. With a counterexample, that is all of standard output.
pub fn one(report: &Report, plan: &Plan, replay: &Replay, json: bool, console: &mut Console) -> Result<()> {
    if json {
        return console.line(object(report, plan, replay));
    }
    let (seconds, threads) = (report.elapsed.as_secs_f64(), count(rayon::current_num_threads(), "thread"));
    let summary = format!(
        "seed {}: {} tried, {} discarded, in {seconds:.2} s on {threads} ({:.0} a second)",
        plan.seed,
        count(report.tried as usize, "program"),
        report.discarded,
        report.tried as f64 / seconds.max(1e-6),
    );
    if let Some(found) = &report.counterexample {
        console.complain(&format!("{summary}\n{BAD}found a counterexample to {}{BAD:#}\n", found.property));
        return console.write(replay.file(found));
    }
    for (heading, counts) in &report.counts {
        console.line(console.paint(BOLD, heading))?;
        let mut line = String::new();
        for item in counts.iter().map(|(key, count)| format!("{key} {count}")) {
            if !line.is_empty() && line.len() + item.len() + 3 > width().unwrap_or(usize::MAX).min(103) {
                console.line(std::mem::take(&mut line))?;
            }
            line += &format!("{}{item}", if line.is_empty() { "  " } else { "   " });
        }
        console.line(line)?;
    }
    console.prose(format!("{}{summary}", if report.counts.is_empty() { "" } else { "\n" }))?;
    match (report.passed(), replay.mutant) {
        (false, _) => Ok(()),
        (true, None) => console.line(console.paint(GOOD, "no counterexample")),
        (true, Some(name)) => {
            console.line(console.paint(BAD, format!("no counterexample: {name} was not caught")))
        }
    }
}

/// The table of planted `bugs`, or else of false claims.
pub fn hunts(hunts: &[Hunt], plan: &Plan, bugs: bool, json: bool, console: &mut Console) -> Result<()> {
    if json {
        return hunts.iter().try_for_each(|hunt| {
            let mut object = object(&hunt.report, plan, &hunt.replay);
            object["property"] = hunt.property.into();
            console.line(object)
        });
    }
    let (what, fate) = if bugs { ("planted bug", "caught") } else { ("false claim", "refuted") };
    let mut table = Table::with_numbers_in([1, 2, 3]);
    table.row(
        [what, "seconds", "programs", "lines", if bugs { "caught by" } else { "" }]
            .map(|head| console.paint(DIM, head)),
    );
    for Hunt { name, property, report, .. } in hunts {
        let (lines, verdict) = match &report.counterexample {
            Some(found) => {
                (found.text.lines().count().to_string(), if bugs { property } else { "" }.to_owned())
            }
            None => ("-".to_owned(), console.paint(BAD, format!("NOT {}", fate.to_uppercase()))),
        };
        let seconds = format!("{:.3}", report.elapsed.as_secs_f64());
        table.row([(*name).to_owned(), seconds, report.tried.to_string(), lines, verdict]);
    }
    let found = hunts.iter().filter(|hunt| hunt.report.counterexample.is_some()).count();
    console.line(format!("{table}\nseed {}: {found} of {} {fate}", plan.seed, count(hunts.len(), what)))
}
