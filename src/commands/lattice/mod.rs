//! `kafka lattice`.

mod table;

use kafka_driver::Verdict;
use kafka_lattice::Measured;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use kafka_core::{Diagnostic, Span};
use kafka_driver::{Bench, Benchmark, System};
use kafka_lattice::{Grain, Lattice, MOST_DRAWN, Metric, Sheet};

use crate::console::Console;
use crate::failure::{Answer, At, Failure, Result};
use crate::input::{Bounds, Reading, Selection, shard};
use crate::interrupt;

/// The default of `--limit`.
const LIMIT: f64 = 100.0;

/// Run the partly typed versions of a program, and show what each semantics costs
#[derive(clap::Args)]
#[command(mut_arg("fuel", |arg| arg.help("The most steps for any run, or `unlimited` [default: see --limit]")))]
#[command(after_help = "Examples:
  kafka lattice program.py
  kafka lattice program.ts --per annotation --sample 200 --seed 7
  kafka lattice program.py --format csv > runs.csv
  kafka lattice program.py --format svg > overhead.svg
  kafka lattice benchmark/ -s deep,shallow --format picture > lattice.svg
  kafka lattice benchmark/ --shard 2/8 --json > 2.json
  kafka lattice --merge *.json")]
pub(crate) struct Args {
    /// A typed program, a folder with typed/ and perhaps untyped/, both/ and base/, or - for standard input
    #[arg(value_hint = clap::ValueHint::AnyPath, required_unless_present = "merge")]
    file: Option<PathBuf>,
    /// What is typed or untyped as a whole [default: class, and module for a folder]
    #[arg(long, value_enum)]
    per: Option<Per>,
    /// Run only the Ith of every N configurations
    #[arg(long, value_name = "I/N", value_parser = shard)]
    shard: Option<(u64, u64)>,
    /// Run nothing, and print the results in the --json files of all the shards
    #[arg(long, value_name = "JSON", num_args = 1.., conflicts_with_all = ["file", "per", "shard", "sample", "seed", "baseline", "limit", "fuel"])]
    merge: Vec<PathBuf>,
    /// Run a random sample of this size if there are more configurations
    #[arg(long, value_name = "N", default_value_t = 256, value_parser = clap::value_parser!(u32).range(2..=1 << 20))]
    sample: u32,
    /// The seed of the sample
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Measure against the untyped run under this semantics, or with `own` under each one itself
    /// [default: typescript, or javascript for safe-ts]
    #[arg(long, value_name = "NAME")]
    baseline: Option<String>,
    /// Stop a run at this multiple of the untyped run's steps [default: 100, or none with --fuel]
    #[arg(long, value_name = "MULTIPLE", value_parser = multiple)]
    limit: Option<f64>,
    /// What to print
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// What the plot, the picture or gtp-plot's file shows [default: steps, and time for gtp]
    #[arg(long, value_enum)]
    metric: Option<Plotted>,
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
    Module,
    Function,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Table,
    Csv,
    Json,
    /// The overhead plot
    Svg,
    /// The lattice itself, as SVG
    Picture,
    /// The data format of gtp-plot
    Gtp,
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
        let format = if self.json { Format::Json } else { self.format };
        let sheets = match &self.file {
            Some(file) => match self.measure(file, format, bench, console)? {
                Ok(sheets) => sheets,
                Err(answer) => return Ok(answer),
            },
            None => merged(&self.merge, &self.selection.semantics)?,
        };
        fits(format, sheets[0].units.len(), sheets.len())?;
        let metric = match (self.metric, format) {
            (Some(Plotted::Time), _) | (None, Format::Gtp) => Metric::Time,
            _ => Metric::Steps,
        };
        let text = match format {
            Format::Table => table::print(&sheets, console).map(|()| Ok(String::new()))?,
            Format::Json => Ok(sheets.iter().map(|sheet| format!("{}\n", sheet.json())).collect()),
            Format::Csv => kafka_lattice::csv(&sheets).map_err(Into::into),
            Format::Svg => kafka_lattice::plot(&sheets, metric),
            Format::Picture => kafka_lattice::picture(&sheets, metric),
            Format::Gtp => kafka_lattice::gtp(&sheets[0], metric).map_err(Into::into),
        };
        console.write(text.map_err(|error| Failure::new(error.to_string()))?)?;
        for Sheet { semantics, baseline, .. } in sheets.iter().filter(|sheet| sheet.baseline != "value") {
            console.complain(&format!(
                "note: {semantics} has no overheads, because the untyped run's outcome is {baseline}"
            ));
        }
        if sheets.iter().flat_map(|sheet| &sheet.runs).any(|run| run.outcome == "out-of-fuel") {
            let flag =
                if self.bounds.has_fuel() || sheets[0].plan.limit.is_none() { "--fuel" } else { "--limit" };
            console
                .complain(&format!("note: some configurations ran out of fuel; give them more with {flag}"));
        }
        Ok(Answer::Yes)
    }

    /// The results, unless every semantics rejects the typed program.
    fn measure(
        &self,
        file: &Path,
        format: Format,
        bench: &Bench,
        console: &mut Console,
    ) -> Result<std::result::Result<Vec<Sheet>, Answer>> {
        let document = self.reading.open(bench, file)?;
        let benchmark =
            Benchmark::is_at(file).then(|| Benchmark::open(bench, file, None)).transpose().at(&document)?;
        let mut systems = self.selection.systems(bench)?;
        systems.retain(|system| !self.selection.all || system.semantics().is_some());
        let unchecked = interpreter(&systems[0]);
        let baseline = self.baseline.as_deref().or(unchecked).unwrap_or("typescript");
        let baseline = (baseline != "own").then(|| bench.find(baseline)).transpose()?;
        if let Some(other) = systems
            .iter()
            .chain(&baseline)
            .find(|it| interpreter(it) != unchecked || matches!(it, System::Core))
        {
            let message = format!(
                "{} and {} run on different interpreters, so their costs cannot be compared",
                systems[0].name(),
                other.name()
            );
            return Err(Failure::new(if let System::Core = other {
                "core text has no lattice".into()
            } else {
                message
            }));
        }
        let lattice = match (&benchmark, self.per) {
            (Some(benchmark), None | Some(Per::Module)) => Lattice::of_benchmark(benchmark, &document),
            (_, Some(Per::Module)) => Lattice::new(&document, Grain::Module),
            (_, Some(Per::Function)) => Lattice::new(&document, Grain::Function),
            (_, Some(Per::Annotation)) => Lattice::new(&document, Grain::Annotation),
            (_, Some(Per::Class) | None) => Lattice::new(&document, Grain::Class),
        };
        let (index, shards) = self.shard.map_or((0, 1), |it| (it.0 as usize, it.1 as usize));
        let mut lattice = lattice.at(&document)?.shard(index, shards);
        if let Some(multiple) = self.limit.or((!self.bounds.has_fuel()).then_some(LIMIT)) {
            lattice = lattice.within(multiple);
        }

        let mut options = self.bounds.options(&self.reading);
        options.fuel = if self.bounds.has_fuel() { options.fuel } else { None };
        options.stop = interrupt::catch();
        let refusal = |system: &System| match system {
            System::Standalone(semantics) => Ok(semantics.compile(&document)?.err()),
            _ => Ok(bench.compile(&document, system, &options)?.err().map(Verdict::rejected)),
        };
        let refusals =
            systems.iter().map(refusal).collect::<std::result::Result<Vec<_>, Diagnostic>>().at(&document)?;
        if let (true, Some(Some(first))) = (refusals.iter().all(Option::is_some), refusals.first()) {
            console.diagnose(first.outcome.word(), &document, &first.diagnostics);
            return Ok(Err((&first.outcome).into()));
        }
        if lattice.units().len() == 0 {
            let error = Diagnostic::new(Span::NONE, "the program has no annotation to take away");
            return Err(error.help("start from the typed version")).at(&document);
        }
        fits(format, lattice.units().len(), systems.len())?;

        let configurations = lattice.configurations(self.sample as usize, self.seed);
        let own = configurations.len().saturating_sub(index).div_ceil(shards);
        let bar = console.progress(Some((own * systems.len()) as u64));
        let report = lattice.measure_under(
            configurations,
            &systems,
            baseline.as_ref().map(Measured::runner),
            &options,
            &|| bar.inc(1),
        );
        bar.finish_and_clear();
        let mut sheets =
            report.and_then(|it| it.sheets(matches!(format, Format::Table | Format::Json))).at(&document)?;
        sheets.iter_mut().for_each(|sheet| sheet.plan.seed = self.seed);
        Ok(Ok(sheets))
    }
}

/// Fails if `format` cannot show this many `units` or `semantics`.
fn fits(format: Format, units: usize, semantics: usize) -> Result<()> {
    match format {
        Format::Picture if units > MOST_DRAWN => Err(Failure::new(format!(
            "a picture has room for {MOST_DRAWN} units, and there are {units}: choose larger ones with --per, or plot with --format svg"
        ))),
        Format::Gtp if semantics > 1 => {
            Err(Failure::new("a file for gtp-plot holds one semantics: choose it with -s"))
        }
        _ => Ok(()),
    }
}

/// The results in the JSON `files` of all the shards.
fn merged(files: &[PathBuf], wanted: &[String]) -> Result<Vec<Sheet>> {
    let mut all = Vec::new();
    for file in files {
        let name = file.to_string_lossy();
        let about = |message: String| Failure::about(&name, Diagnostic::new(Span::NONE, message));
        let bytes = std::fs::read(file).map_err(|error| about(format!("cannot read the file: {error}")))?;
        let text = kafka_sources::decode(&bytes).map_err(|error| about(error.message))?;
        for sheet in serde_json::Deserializer::from_str(&text).into_iter::<Sheet>() {
            let sheet = sheet.map_err(|error| {
                about(format!("this is not the output of `kafka lattice --json`: {error}"))
            })?;
            all.extend(
                (wanted.is_empty() || wanted.contains(&sheet.semantics)).then(|| (name.to_string(), sheet)),
            );
        }
    }
    match wanted.iter().find(|name| all.iter().all(|it| it.1.semantics != **name)) {
        Some(name) => Err(Failure::new(format!("no file has results under {name}"))),
        None => kafka_lattice::merge(&all).map_err(Failure::new),
    }
}

/// The semantics that runs the interpreter of `system` unchecked, unless that is KafKa's.
fn interpreter(system: &System) -> Option<&'static str> {
    if let System::Standalone(semantics) = system {
        semantics.unchecked().or(Some(semantics.name()))
    } else {
        None
    }
}
