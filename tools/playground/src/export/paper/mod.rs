//! Whole LaTeX documents in the paper's own notation. They need only packages that every LaTeX has, and define no
//! command, so a body can be copied into a paper as it is.

mod notation;
mod rules;
mod table;

use kafka_driver::{Document, System, Verdict};
use notation::notation;
pub use rules::derivation;
pub use table::{Cell, Matrix, tables};

use super::latex::{self, Style, heading};
use crate::Trace;

const STYLE: Style = Style { code: notation, rule };

/// The core program or the configuration `text`, of `document` under `system`.
pub fn listing(document: &Document, system: &System, text: &str) -> String {
    whole(&(heading(document, system.title()) + &latex::listing(text, notation)))
}

/// Every step of `trace`, a run of `document`, with its rule filled in.
pub fn trace(document: &Document, trace: &Trace) -> String {
    whole(&(heading(document, trace.verdict.title) + &latex::steps(trace, STYLE)))
}

/// A table for each program with a row for each of its verdicts, after one table of them all if there are several.
pub fn comparison(programs: &[(Document, Vec<(System, Verdict)>)]) -> String {
    let row = |(document, verdicts): &(Document, Vec<(System, Verdict)>)| {
        (
            document.name().to_owned(),
            verdicts.iter().map(|it| (it.0.title(), Cell::from(&it.1.outcome))).collect(),
        )
    };
    let all = Matrix::of_outcomes("Outcomes", programs.iter().map(row).collect());
    whole(
        &(if programs.len() > 1 { all.tex() } else { String::new() } + &latex::verdicts(programs, notation)),
    )
}

/// A reduction rule with these `premises`, of which one may have `failed`.
fn rule(premises: &[String], failed: Option<&str>, redex: &str, gives: Option<&str>) -> String {
    let code = |text: &str| format!("\\mbox{{{}}}", notation(&crate::view::clip(text, 100)));
    let all = premises.iter().map(|it| code(it)).chain(failed.map(|it| rules::marked(&code(it))));
    let is_wide =
        premises.iter().map(|it| it.chars().count() + 4).sum::<usize>() + failed.map_or(0, str::len) > 76;
    let rows: Vec<Vec<String>> = if is_wide { all.map(|it| vec![it]).collect() } else { vec![all.collect()] };
    let after = gives.map_or(r"\nrightarrow".to_owned(), |gives| format!("\\rightarrow {}", code(gives)));
    let rule = rules::inference(&rows, &format!("{} {after}", code(redex)));
    format!(
        "\\par\\smallskip{{\\footnotesize\\centering{}\\par}}\\vspace{{-1ex}}",
        fitted(&format!("${rule}$"))
    )
}

/// `tex` in a box, which is scaled down if it is wider than the line.
fn fitted(tex: &str) -> String {
    format!("\\resizebox{{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}}{{!}}{{{tex}}}")
}

fn whole(body: &str) -> String {
    latex::whole("amsmath,amssymb,array,color,graphicx,longtable", body)
}
