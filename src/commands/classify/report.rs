//! What `classify` prints.

use kafka_core::text::list;
use kafka_driver::System;
use kafka_playground::export::paper::{self, Cell, Matrix};
use kafka_semantics_tests::{Finding, Guarantee, Strictness};
use serde_json::json;

use super::Card;
use crate::console::{BAD, BOLD, Console, DIM, GOOD};
use crate::failure::Result;
use crate::table::Table;

/// Each relation, with its key in JSON and its words.
const RELATIONS: [(Strictness, &str, &str); 4] = [
    (Strictness::Stricter, "stricter_than", "stricter than"),
    (Strictness::Laxer, "laxer_than", "laxer than"),
    (Strictness::Same, "as_strict_as", "as strict as"),
    (Strictness::Incomparable, "incomparable_with", "incomparable with"),
];

impl Card {
    fn related(&self, relation: Strictness, name: fn(&System) -> &'static str) -> Option<Vec<&'static str>> {
        Some(self.order.as_ref()?.0.iter().filter(|it| it.1 == relation).map(|it| name(&it.0)).collect())
    }
}

/// The programs that were tried, or the reason why the guarantee fails or does not apply.
fn evidence(finding: &Finding) -> String {
    let Finding { tried, tested, .. } = finding;
    match (&finding.witness, finding.guarantee) {
        (Some(witness), _) => witness.reason.clone(),
        _ if *tested > 0 => {
            format!("no counterexample in {tried} programs, of which {tested} met its premise")
        }
        (None, Guarantee::Blame) => format!("in {tried} programs, no failure was charged to a side"),
        _ => format!("none of {tried} programs met its premise"),
    }
}

fn word(holds: Option<bool>, [yes, no, neither]: [&str; 3], console: &Console) -> String {
    match holds {
        Some(true) => console.paint(GOOD, yes),
        Some(false) => console.paint(BAD, no),
        None => console.paint(DIM, neither),
    }
}

pub(super) fn card(card: &Card, console: &mut Console) -> Result<()> {
    let mut table = Table::default();
    for finding in &card.findings {
        let verdict = word(finding.holds, ["holds", "fails", "does not apply"], console);
        let detail =
            if finding.witness.is_some() { "a witness is below".to_owned() } else { evidence(finding) };
        table.row([finding.guarantee.name().to_owned(), verdict, detail]);
    }
    console.line(console.paint(BOLD, card.system.title()))?;
    console.write(table)?;
    if let Some((_, tried)) = card.order {
        let mut table = Table::default();
        for (relation, _, words) in RELATIONS {
            let names = card.related(relation, System::name).filter(|names| !names.is_empty());
            names.into_iter().for_each(|names| table.row([words.to_owned(), list(&names, "and")]));
        }
        console.write(format!("\n{table}"))?;
        console.prose(console.paint(DIM, order_note(tried)))?;
    }
    for finding in &card.findings {
        let Some(witness) = &finding.witness else { continue };
        let (name, claim) = (finding.guarantee.name(), finding.guarantee.claim());
        console.prose(format!(
            "\n{} says that {claim}. This .{} file refutes it:",
            console.paint(BOLD, name),
            witness.extension
        ))?;
        witness.text.lines().try_for_each(|line| console.line(format!("    {line}")))?;
    }
    Ok(())
}

fn order_note(tried: u64) -> String {
    format!(
        "From {tried} programs. `kafka distinguish A B --extended` prints one that runs under A and is stuck under B."
    )
}

pub(super) fn table(cards: &[Card], console: &mut Console) -> Result<()> {
    let mut table = Table::default();
    let heads = cards.iter().take(1).flat_map(|card| &card.findings).map(|it| it.guarantee.name());
    table.row(["semantics"].into_iter().chain(heads).map(|head| console.paint(DIM, head)));
    for card in cards {
        let cells = card.findings.iter().map(|finding| word(finding.holds, ["yes", "no", "-"], console));
        table.row([card.system.name().to_owned()].into_iter().chain(cells));
    }
    console.write(table)?;
    console.prose(console.paint(
        DIM,
        format!("{} `kafka classify NAME` prints the witnesses.", legend(cards, ["yes", "no", "-"])),
    ))?;
    let Some((_, tried)) = cards.iter().find_map(|card| card.order.as_ref()) else { return Ok(()) };
    let mut table = Table::default();
    table.row(["semantics"].into_iter().chain(RELATIONS.map(|it| it.2)).map(|head| console.paint(DIM, head)));
    for card in cards.iter().filter(|card| card.order.is_some()) {
        let cells = RELATIONS.map(|it| card.related(it.0, System::name).unwrap_or_default().join(" "));
        table.row([card.system.name().to_owned()].into_iter().chain(cells));
    }
    console.write(format!("\n{table}"))?;
    console.prose(console.paint(DIM, order_note(*tried)))
}

fn legend(cards: &[Card], [yes, no, neither]: [&str; 3]) -> String {
    let held = cards.iter().flat_map(|card| &card.findings).filter(|finding| finding.holds == Some(true));
    let tried = held
        .map(|it| it.tried)
        .min()
        .map(|least| format!(" in at least {least} programs"))
        .unwrap_or_default();
    format!("{yes}: no counterexample{tried}; {no}: refuted; {neither}: no program met the premise.")
}

pub(super) fn json(cards: &[Card], seed: u64, console: &mut Console) -> Result<()> {
    for card in cards {
        for finding in &card.findings {
            let witness = finding.witness.as_ref();
            let mut object = json!({
                "semantics": card.system.name(), "guarantee": finding.guarantee.name(), "holds": finding.holds,
                "tried": finding.tried, "tested": finding.tested, "seed": seed, "reason": evidence(finding),
                "witness": witness.map(|it| &it.text), "extension": witness.map(|it| it.extension),
                "precise": witness.and_then(|it| it.precise.as_ref()),
            });
            for (relation, key, _) in RELATIONS {
                object[key] = json!(card.related(relation, System::name));
            }
            console.line(object)?;
        }
    }
    Ok(())
}

/// The guarantees and the order as tables and, for one semantics, its witnesses.
pub(super) fn latex(cards: &[Card]) -> String {
    let title = |card: &Card| card.system.title().to_owned();
    let findings = || cards.iter().take(1).flat_map(|card| &card.findings);
    let cells = |card: &Card| card.findings.iter().map(|finding| Cell::Holds(finding.holds)).collect();
    let mut tables = vec![Matrix {
        title: "Guarantees".to_owned(),
        heads: findings().map(|finding| finding.guarantee.name().replace('-', " ")).collect(),
        rows: cards.iter().map(|card| (title(card), cells(card))).collect(),
        legend: legend(cards, ["✓", "✗", "--"]),
    }];
    let ranked: Vec<_> = cards.iter().filter_map(|card| Some((card, card.order.as_ref()?))).collect();
    if let Some((_, (_, tried))) = ranked.first() {
        let mut heads: Vec<String> =
            ranked.iter().map(|it| title(it.0)).filter(|_| ranked.len() > 1).collect();
        for (other, _) in ranked.iter().flat_map(|it| &it.1.0) {
            heads.extend(heads.iter().all(|head| head != other.title()).then(|| other.title().to_owned()));
        }
        let cell = |others: &[(System, Strictness)], head: &String| match others
            .iter()
            .find(|it| it.0.title() == head)
        {
            Some((_, Strictness::Stricter)) => "S",
            Some((_, Strictness::Laxer)) => "L",
            Some((_, Strictness::Same)) => "=",
            Some((_, Strictness::Incomparable)) => "I",
            None => "",
        };
        let row = |others| heads.iter().map(|head| Cell::Text(cell(others, head).to_owned())).collect();
        let rows = ranked.iter().map(|(card, order)| (title(card), row(&order.0))).collect();
        let legend = format!(
            "In {tried} programs, the row was stricter than the column (S), laxer (L), as strict (=) or incomparable (I)."
        );
        tables.push(Matrix { title: "Which runs more".to_owned(), heads, rows, legend });
    }
    let witnesses = findings().filter(|_| cards.len() == 1).filter_map(|finding| {
        let witness = finding.witness.as_ref()?;
        Some((format!("Against {}", finding.guarantee.name()), witness.reason.clone(), witness.text.clone()))
    });
    paper::tables(&tables, &witnesses.collect::<Vec<_>>())
}
