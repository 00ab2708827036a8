//! A run in the terms of the source: its lines, its variables, and the values that cross, are checked or are wrapped.

use kafka_core::text::{clipped, quote};
use kafka_driver::{Compiled, Document, Moment, Verdict};
use serde_json::{Map, json};

use super::Args;
use crate::console::{BAD, BOLD, Console, DIM, NOTABLE};
use crate::failure::{At, Result};

/// The most bytes shown of a line, and the most calls that indent it.
const LINE_BYTES: usize = 100;
const DEPTH: usize = 12;

/// What has been shown so far.
#[derive(Default)]
struct Shown {
    /// The variables of each call under way.
    variables: Vec<Vec<(String, String)>>,
    /// The pieces of output.
    printed: usize,
}

impl Args {
    pub(super) fn moments(
        &self,
        document: &Document,
        compiled: &Compiled,
        console: &mut Console,
    ) -> Result<Verdict> {
        let mut shown = Shown::default();
        if !self.json {
            console.line(console.paint(DIM, " step  line"))?;
        }
        let verdict = compiled.narrate(document, &self.streaming(), &mut |moment| {
            console.during_run(|console| {
                let pieces = moment.machine().printed();
                let new = std::mem::replace(&mut shown.printed, pieces.len())..pieces.len();
                let printed: String = new.map(|index| &*pieces[index]).collect();
                match self.json {
                    true => console.line(object(document, moment, &printed)),
                    false => shown.row(document, moment, &printed, console),
                }
            })
        });
        console.resume()?;
        if !self.json {
            console.line("")?;
        }
        verdict.at(document)
    }
}

fn object(document: &Document, moment: &Moment<'_>, printed: &str) -> serde_json::Value {
    let variables: Map<_, _> =
        moment.variables().into_iter().map(|(name, value)| (name, value.into())).collect();
    json!({
        "step": moment.number(),
        "at": document.place_json(moment.machine().span()),
        "depth": moment.depth(),
        "function": moment.stack().next().map(|call| call.0),
        "event": moment.happening().map(|it| json!({ "kind": it.kind, "text": it.text, "fails": it.fails })),
        "variables": variables,
        "printed": printed,
    })
}

impl Shown {
    /// The output since the last row, the variables that have changed, and then what happens next.
    fn row(
        &mut self,
        document: &Document,
        moment: &Moment<'_>,
        printed: &str,
        console: &mut Console,
    ) -> Result<()> {
        let (span, depth, variables) = (moment.machine().span(), moment.depth(), moment.variables());
        let (indent, mut remarks) = ("│ ".repeat(depth.min(DEPTH)), Vec::new());
        remarks.extend((!printed.is_empty()).then(|| format!("prints {}", quote(printed, '"'))));
        let is_entry = depth >= self.variables.len() && depth > 0;
        let function = moment.stack().next().filter(|_| is_entry).map(|call| format!("in {}", call.0));
        let known = self.variables.get(depth).or(self.variables.first());
        let changed = variables.iter().filter(|it| known.is_none_or(|known| !known.contains(it)));
        let changed = changed.map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ");
        remarks.extend(
            function.into_iter().chain((!changed.is_empty()).then_some(changed)).reduce(|a, b| a + ": " + &b),
        );
        self.variables.resize(depth, Vec::new());
        self.variables.push(variables);
        for remark in remarks {
            console.line(format!("{:13}{}", "", console.paint(DIM, format!("{indent}{remark}"))))?;
        }
        let happening = moment.happening().map(|it| {
            let (sign, style) = match it.kind {
                _ if it.fails => ("✗", BAD),
                "wrapper" => ("◆", NOTABLE),
                _ => ("·", NOTABLE),
            };
            console.paint(style, format!("  {sign} {}", it.text))
        });
        let line = document.line_text(span).filter(|_| moment.is_new_line || happening.is_none());
        let line = line.map(|text| {
            let file = document.other_file(span).map(|name| console.paint(DIM, format!("  ({name})")));
            console.paint(BOLD, clipped(text.trim(), LINE_BYTES)) + &file.unwrap_or_default()
        });
        let line_number = document.place(span).map(|place| place.line.to_string()).unwrap_or_default();
        let mut margin = format!(
            "{:>5}  {line_number:>4}",
            moment.number().map(|step| step.to_string()).unwrap_or_default()
        );
        let end = (line.is_none() && happening.is_none()).then(|| "the end".to_owned());
        for text in line.into_iter().chain(happening).chain(end) {
            console.line(format!(
                "{:11}  {}{text}",
                std::mem::take(&mut margin),
                console.paint(DIM, &indent)
            ))?;
        }
        Ok(())
    }
}
