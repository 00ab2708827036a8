//! The results of a lattice as a table.

use kafka_core::text::count;
use kafka_lattice::{Sheet, Spread};

use crate::console::{BOLD, Console, DIM};
use crate::failure::Result;
use crate::table::Table;

pub fn print(sheets: &[Sheet], console: &mut Console) -> Result<()> {
    let Some(first @ Sheet { units, plan, .. }) = sheets.first() else { return Ok(()) };
    let (run, interrupted) = (first.runs.len(), sheets.iter().any(|sheet| sheet.interrupted));
    let extent = match first.shard {
        _ if interrupted => format!("the {run} configurations that were done, which are no fair sample"),
        Some((index, shards)) => {
            format!("shard {index}/{shards}, with {run} of {} configurations", plan.configurations)
        }
        _ if first.is_whole() => format!("all {run} configurations"),
        _ => format!("{run} of 2^{} configurations, from seed {}", units.len(), plan.seed),
    };
    console.prose(format!("{}: {extent}", console.paint(BOLD, &first.file)))?;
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
    for sheet in sheets {
        let (summary, title) = (sheet.summary(), sheet.title.clone());
        let outcomes: Vec<usize> = summary.outcomes.iter().map(|&(_, count)| count).collect();
        let outcomes =
            outcomes[..3].iter().copied().chain([outcomes[3..].iter().sum()]).map(|n| n.to_string());
        let ratio = |spread| median_and_max(spread, |n| format!("{n:.2}×"));
        let number = |spread| median_and_max(spread, |n| n.to_string());
        let costs =
            [ratio(summary.steps), ratio(summary.time), number(summary.checks), number(summary.wrappers)];
        table.row([title.clone()].into_iter().chain(outcomes).chain(costs));
        let boundary = sheet.costliest.as_ref().map(|it| {
            let within = it.within.map(|steps| format!("the first {steps} steps of ")).unwrap_or_default();
            format!(
                "{}: {} steps, {} checks and {} wrappers, in {within}configuration {}",
                it.place, it.steps, it.checks, it.wrappers, it.configuration
            )
        });
        let has = |word| sheet.runs.iter().any(|run| run.outcome == word);
        let absent = match () {
            _ if sheet.runs.iter().any(|run| run.checks > 0) && !has("exhausted") => {
                "unknown: it is not profiled"
            }
            _ if has("exhausted") => "unknown: a run that ends at the limit of memory has no counts",
            _ if sheet.runs.iter().all(|run| run.outcome == "rejected") => "none: nothing ran",
            _ => "none: nothing is checked",
        };
        boundaries.row([title, boundary.unwrap_or_else(|| absent.to_owned())]);
    }
    console.write(table)?;
    let baseline = plan.baseline.as_deref().unwrap_or("the same semantics");
    let limit =
        plan.limit.map_or("at the end of its fuel".to_owned(), |limit| format!("at {limit}× of its steps"));
    console.prose(console.paint(DIM, format!(
            "Median / maximum over the configurations that are not rejected or stuck. 1× is the untyped run under {baseline}.\n\
             A run is stopped {limit}, and then counts as at least that slow (≥)."
        )))?;
    if interrupted {
        return Ok(());
    }
    console.line(format!("\n{}", console.paint(BOLD, "The costliest boundary")))?;
    console.write(boundaries)
}

fn median_and_max(spread: Option<Spread>, show: fn(f64) -> String) -> String {
    let part = |n, at_least| format!("{}{}", if at_least { "≥" } else { "" }, show(n));
    spread.map_or("-".to_owned(), |it| {
        format!("{} / {}", part(it.median, it.median_at_least), part(it.max, it.max_at_least))
    })
}
