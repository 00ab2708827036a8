//! `kafka lattice`.

use std::path::PathBuf;
use std::sync::Arc;

use clap::ValueEnum;
use kafka_core::text::count;
use kafka_core::{Diagnostic, Span};
use kafka_driver::{Bench, Document, System};
use kafka_lattice::{Grain, Lattice, Metric, Report, Spread};
use kafka_translations::Semantics;

use crate::console::{BOLD, Console, DIM};
use crate::failure::{Answer, At, Failure, Result};
use crate::input::{Bounds, Reading, Selection};
use crate::interrupt;
use crate::table::Table;

/// The default of `--limit`.
const LIMIT: f64 = 100.0;

/// Run the partly typed versions of a program, and show what each semantics costs
#[derive(clap::Args)]
#[command(mut_arg("fuel", |arg| arg.help("The most steps for any run, or `unlimited` [default: see --limit]")))]
#[command(after_help = "Examples:
  kafka lattice program.py
  kafka lattice program.ts --per annotation --sample 200 --seed 7
  kafka lattice program.py --format csv > runs.csv
  kafka lattice program.py --format svg > overhead.svg")]
pub(crate) struct Args {
    /// A typed program, or - for standard input
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,
    /// What is typed or untyped as a whole
    #[arg(long, value_enum, default_value_t = Per::Class)]
    per: Per,
    /// Run a random sample of this size if there are more configurations
    #[arg(long, value_name = "N", default_value_t = 256, value_parser = clap::value_parser!(u32).range(2..=1 << 20))]
    sample: u32,
    /// The seed of the sample
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Measure against the untyped run under this semantics, or with `own` under each one itself
    #[arg(long, value_name = "NAME", default_value = "typescript")]
    baseline: String,
    /// Stop a run at this multiple of the untyped run's steps [default: 100, or none with --fuel]
    #[arg(long, value_name = "MULTIPLE", value_parser = multiple)]
    limit: Option<f64>,
    /// What to print
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// What the SVG plots
    #[arg(long, value_enum, default_value_t = Plotted::Steps)]
    metric: Plotted,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    bounds: Bounds,
}

#[derive(Clone, Copy, ValueEnum)]
enum Per {
    Class,
    Annotation,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Table,
    Csv,
    Json,
    Svg,
}

#[derive(Clone, Copy, ValueEnum)]
enum Plotted {
    Steps,
    Time,
}

fn multiple(text: &str) -> std::result::Result<f64, &'static str> {
    text.trim_end_matches(['x', '×'])
        .parse()
        .ok()
        .filter(|&n| n >= 1.0)
        .ok_or("give a number that is at least 1")
}

impl Args {
    pub fn run(self, bench: &Bench, console: &mut Console) -> Result {
        let document = self.reading.open(bench, &self.file)?;
        let mut systems = self.selection.systems(bench)?;
        systems.retain(|system| !self.selection.all || system.semantics().is_some());
        let semantics = systems.iter().map(translation).collect::<Result<Vec<_>>>()?;
        let baseline =
            (self.baseline != "own").then(|| translation(&bench.find(&self.baseline)?)).transpose()?;
        let grain = if let Per::Class = self.per { Grain::Class } else { Grain::Annotation };
        let mut lattice = Lattice::new(&document, grain).at(&document)?;
        if let Some(multiple) = self.limit.or((!self.bounds.has_fuel()).then_some(LIMIT)) {
            lattice = lattice.within(multiple);
        }

        let mut options = self.bounds.options(&self.reading);
        options.fuel = if self.bounds.has_fuel() { options.fuel } else { None };
        options.stop = interrupt::catch();
        let typed = systems.iter().map(|system| bench.compile(&document, system, &options).at(&document));
        let rejections: Vec<_> =
            typed.collect::<Result<Vec<_>>>()?.into_iter().map(|compiled| compiled.err()).collect();
        if let Some(errors) =
            rejections.into_iter().collect::<Option<Vec<_>>>().and_then(|all| all.into_iter().next())
        {
            console.diagnose("rejected", &document, &errors);
            return Ok(Answer::No);
        }
        if lattice.units().len() == 0 {
            let error = Diagnostic::new(Span::NONE, "the program has no annotation to take away");
            return Err(error.help("start from the typed version")).at(&document);
        }

        let configurations = lattice.configurations(self.sample as usize, self.seed);
        let bar = console.progress(Some((configurations.len() * semantics.len()) as u64));
        let report =
            lattice.measure(configurations, &semantics, baseline.as_deref(), &options, &|| bar.inc(1));
        bar.finish_and_clear();
        let report = report.at(&document)?;
        let metric = if let Plotted::Steps = self.metric { Metric::Steps } else { Metric::Time };
        match if self.json { Format::Json } else { self.format } {
            Format::Table => self.table(&document, &report, console)?,
            Format::Csv => console.write(report.csv().map_err(|error| Failure::new(error.to_string()))?)?,
            Format::Json => {
                report.json().at(&document)?.iter().try_for_each(|object| console.line(object))?
            }
            Format::Svg => {
                console.write(report.svg(metric).map_err(|error| Failure::new(error.to_string()))?)?
            }
        }
        for series in report.series.iter().filter(|series| !series.baseline.finished()) {
            let (name, outcome) = (series.semantics.name(), series.baseline.word());
            console.complain(&format!(
                "note: {name} has no overheads, because the untyped run's outcome is {outcome}"
            ));
        }
        if report.series.iter().flat_map(|series| &series.runs).any(|run| run.word() == "out-of-fuel") {
            let flag = if self.bounds.has_fuel() { "--fuel" } else { "--limit" };
            console
                .complain(&format!("note: some configurations ran out of fuel; give them more with {flag}"));
        }
        Ok(Answer::Yes)
    }

    fn table(&self, document: &Document, report: &Report<'_>, console: &mut Console) -> Result<()> {
        let (units, run) = (report.lattice.units().collect::<Vec<_>>(), report.configurations.len());
        let extent = match report.lattice.size() {
            _ if interrupt::came() => {
                format!("the {run} configurations that were done, which are no fair sample")
            }
            Some(size) if size == run => format!("all {run} configurations"),
            _ => format!("{run} of 2^{} configurations, from seed {}", units.len(), self.seed),
        };
        console.prose(format!("{}: {extent}", console.paint(BOLD, document.name())))?;
        let more = if units.len() > 12 { ", …" } else { "" };
        console.prose(format!(
            "{}: {}{more}\n",
            count(units.len(), "unit"),
            units[..units.len().min(12)].join(", ")
        ))?;

        let (mut table, mut boundaries) = (Table::with_numbers_in(1..9), Table::default());
        let heads =
            ["semantics", "value", "rejected", "stuck", "unfinished", "steps", "time", "checks", "wrappers"];
        table.row(heads.map(|head| console.paint(DIM, head)));
        for series in &report.series {
            let (summary, title) =
                (report.summary(series).at(document)?, series.semantics.title().to_owned());
            let outcomes: Vec<usize> = summary.outcomes.iter().map(|&(_, count)| count).collect();
            let outcomes =
                outcomes[..3].iter().copied().chain([outcomes[3..].iter().sum()]).map(|n| n.to_string());
            let ratio = |spread| median_and_max(spread, |n| format!("{n:.2}×"));
            let number = |spread| median_and_max(spread, |n| n.to_string());
            let costs =
                [ratio(summary.steps), ratio(summary.time), number(summary.checks), number(summary.wrappers)];
            table.row([title.clone()].into_iter().chain(outcomes).chain(costs));
            let boundary = summary.costliest.and_then(|worst| {
                let (line, text, cost) =
                    (document.line(worst.span)?, document.excerpt(worst.span)?, worst.counts);
                let cost =
                    format!("{} steps, {} checks and {} wrappers", cost.steps, cost.checks, cost.wrappers);
                Some(format!("{line}, `{text}`: {cost}, in configuration {}", worst.configuration))
            });
            boundaries.row([title, boundary.unwrap_or_else(|| "none: nothing is checked".to_owned())]);
        }
        console.write(table)?;
        let baseline = if self.baseline == "own" { "the same semantics" } else { &self.baseline };
        let limit = match self.limit {
            None if self.bounds.has_fuel() => "at the end of its fuel".to_owned(),
            limit => format!("at {}× of its steps", limit.unwrap_or(LIMIT)),
        };
        console.prose(console.paint(DIM, format!(
            "Median / maximum over the configurations that are not rejected or stuck. 1× is the untyped run under {baseline}.\n\
             A run is stopped {limit}, and then counts as at least that slow (≥)."
        )))?;
        if interrupt::came() {
            return Ok(());
        }
        console.line(format!("\n{}", console.paint(BOLD, "The costliest boundary")))?;
        console.write(boundaries)
    }
}

fn median_and_max(spread: Option<Spread>, show: fn(f64) -> String) -> String {
    let part = |n, at_least| format!("{}{}", if at_least { "≥" } else { "" }, show(n));
    spread.map_or("-".to_owned(), |it| {
        format!("{} / {}", part(it.median, it.median_at_least), part(it.max, it.max_at_least))
    })
}

fn translation(system: &System) -> Result<Arc<dyn Semantics>> {
    let semantics = system.semantics().cloned();
    semantics.ok_or_else(|| {
        Failure::new(format!("{} is not a translation to KafKa, so it has no lattice", system.name()))
    })
}
