//! `kafka classify`.

mod report;

use std::path::{Path, PathBuf};

use clap::builder::PossibleValuesParser;
use kafka_core::{Diagnostic, Span};
use kafka_driver::{Bench, System};
use kafka_semantics_tests::{Finding, Guarantee, Plan, Strictness, Subject, classify, order};

use super::fuzz::{Effort, catalogue, translation};
use super::translate::Format;
use crate::console::Console;
use crate::failure::{Answer, Failure, Result};
use crate::interrupt;

/// The programs for each guarantee of a translation and of another semantics, which may ask a solver about each, and
/// the random ones for the order.
const COUNT: u64 = 1000;
const STANDALONE_COUNT: u64 = 300;
const ORDER_COUNT: u64 = 3000;

/// Test which guarantees a semantics gives, and which semantics it is stricter or laxer than
#[derive(clap::Args)]
#[command(after_help = "Examples:
  kafka classify transient                         its report card, with a program against each guarantee that fails
  kafka classify thorn --save found && kafka litmus found
  kafka classify racket forgetful --guarantee blame
  kafka classify --all --format latex > table.tex

Each guarantee gets up to 1,000 random programs, or what --count or --seconds says.
One that holds has been tested, not proved.")]
pub(crate) struct Args {
    /// The semantics. Several give a table
    #[arg(value_name = "NAME", value_delimiter = ',', required_unless_present = "all")]
    names: Vec<String>,
    /// The table of every semantics
    #[arg(long, conflicts_with = "names")]
    all: bool,
    /// Test only these guarantees, separated by commas, and leave out the order unless --against is given
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = guarantees())]
    guarantee: Vec<String>,
    /// Compare strictness only with these semantics [default: every translation]
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    against: Vec<String>,
    /// Keep the random programs in the paper's calculus
    #[arg(long)]
    pure: bool,
    #[command(flatten)]
    effort: Effort,
    /// Also write each witness to a new file in this folder
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    save: Option<PathBuf>,
    /// Print one JSON object for each semantics and guarantee
    #[arg(long)]
    json: bool,
    /// What to print
    #[arg(long, value_enum, default_value_t, conflicts_with = "json")]
    format: Format,
}

fn guarantees() -> PossibleValuesParser {
    PossibleValuesParser::new(Guarantee::ALL.iter().map(|guarantee| guarantee.name()))
}

/// All that was found of one semantics.
struct Card {
    system: System,
    findings: Vec<Finding>,
    /// How it compares with other translations, and on how many programs, if that was tested.
    order: Option<(Vec<(System, Strictness)>, u64)>,
}

impl Args {
    pub fn run(self, bench: &Bench, console: &mut Console) -> Result {
        let systems = if self.all { bench.systems().to_vec() } else { named(bench, &self.names)? };
        if systems.iter().any(|system| matches!(system, System::Core)) {
            return Err(Failure::new(
                "the core has no source language, so the guarantees do not apply to it",
            ));
        }
        let others = self.others(bench)?;
        self.effort.start_threads()?;
        let (mut cards, plan) =
            (self.cards(bench, systems, console), self.effort.plan(Some(ORDER_COUNT), None));
        self.rank(&mut cards, &others, &plan, console);
        match (&cards[..], self.format) {
            _ if self.json => report::json(&cards, plan.seed, console)?,
            (_, Format::Latex) => console.write(report::latex(&cards))?,
            ([card], _) => report::card(card, console)?,
            _ => report::table(&cards, console)?,
        }
        self.save.iter().try_for_each(|folder| save(&cards, folder))?;
        Ok(Answer::Yes)
    }

    /// The translations to compare with.
    fn others(&self, bench: &Bench) -> Result<Vec<System>> {
        if self.against.is_empty() {
            let all =
                bench.systems().iter().filter(|it| it.semantics().is_some() && self.guarantee.is_empty());
            return Ok(all.cloned().collect());
        }
        let others = named(bench, &self.against)?;
        others.iter().try_for_each(|other| translation(other).map(drop))?;
        Ok(others)
    }

    fn cards(&self, bench: &Bench, systems: Vec<System>, console: &Console) -> Vec<Card> {
        let is_chosen = |it: &&Guarantee| {
            self.guarantee.is_empty() || self.guarantee.iter().any(|name| name == it.name())
        };
        let chosen: Vec<Guarantee> = Guarantee::ALL.iter().filter(is_chosen).copied().collect();
        let (bar, theorems) =
            (console.progress(Some((systems.len() * chosen.len()) as u64)), catalogue::properties());
        let card = |system: System| {
            let own = format!("{}-soundness", system.name());
            let theorem = theorems.iter().find(|theorem| theorem.name() == own);
            let count = if system.semantics().is_some() { COUNT } else { STANDALONE_COUNT };
            let plan = &self.effort.plan(Some(count), None);
            let findings = chosen.iter().map(|&guarantee| {
                bar.set_message(format!("{} {}", system.name(), guarantee.name()));
                bar.inc(1);
                classify(bench, &system, guarantee, theorem, self.pure, plan)
            });
            // A test that was cut short has no result.
            let findings = findings.take_while(|it| it.witness.is_some() || !interrupt::came()).collect();
            Card { system, findings, order: None }
        };
        systems.into_iter().map(card).filter(|card| !card.findings.is_empty()).collect()
    }

    /// Compares each of `cards` that is a translation with `others`.
    fn rank(&self, cards: &mut [Card], others: &[System], plan: &Plan, console: &Console) {
        let is_new = |it: &&System| others.iter().all(|other| other.name() != it.name());
        let all = others.iter().chain(cards.iter().map(|card| &card.system).filter(is_new));
        let mut subject = Subject::new(all.filter_map(System::semantics).cloned().collect());
        subject.pure = self.pure;
        let index = |card: &Card| subject.semantics.iter().position(|it| it.name() == card.system.name());
        let pairs = cards.iter().filter_map(index).flat_map(|a| (0..others.len()).map(move |b| (a, b)));
        let pairs: Vec<_> = pairs.filter(|(a, b)| a != b).collect();
        if pairs.is_empty() {
            return;
        }
        let bar = console.progress(None);
        bar.set_message("stricter or laxer");
        let found = order(&subject, &pairs, plan, &|tried| bar.set_position(tried));
        for card in cards.iter_mut().filter(|_| !interrupt::came() && found.tried > 0) {
            card.order = index(card).map(|a| {
                let ranked = others
                    .iter()
                    .enumerate()
                    .filter_map(|(b, it)| Some((it.clone(), *found.pairs.get(&(a, b))?)));
                (ranked.collect(), found.tried)
            });
        }
    }
}

/// The semantics of these `names`, each once.
pub(super) fn named(bench: &Bench, names: &[String]) -> Result<Vec<System>> {
    let mut systems: Vec<System> = Vec::new();
    for name in names {
        let system = bench.find(name)?;
        systems.extend(systems.iter().all(|known| known.name() != system.name()).then_some(system));
    }
    Ok(systems)
}

/// Writes the witnesses. A file that exists with another text is an error.
fn save(cards: &[Card], folder: &Path) -> Result<()> {
    let refuse =
        |path: &Path, why: String| Failure::about(&path.to_string_lossy(), Diagnostic::new(Span::NONE, why));
    std::fs::create_dir_all(folder)
        .map_err(|error| refuse(folder, format!("cannot make the folder: {error}")))?;
    for (card, finding) in cards.iter().flat_map(|card| card.findings.iter().map(move |it| (card, it))) {
        let Some(witness) = &finding.witness else { continue };
        for (suffix, text) in
            [("", &witness.text)].into_iter().chain(witness.precise.iter().map(|it| ("-precise", it)))
        {
            let name =
                format!("{}-{}{suffix}.{}", card.system.name(), finding.guarantee.name(), witness.extension);
            let path = folder.join(name);
            if path.is_file() && std::fs::read(&path).is_ok_and(|old| old == text.as_bytes()) {
                continue;
            }
            let written = std::fs::File::create_new(&path)
                .and_then(|mut file| std::io::Write::write_all(&mut file, text.as_bytes()));
            written.map_err(|error| refuse(&path, format!("cannot write the file: {error}")))?;
        }
    }
    Ok(())
}
