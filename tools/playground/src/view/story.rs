//! A run as the source sees it: a row for each line that is reached, and for each crossing, check and wrapper.

use std::ops::{ControlFlow, RangeInclusive};

use kafka_core::Machine;
use kafka_driver::{Compiled, Moment, Options};
use serde::Serialize;

use super::code::{Extent, Source, clip};
use super::trace::OUTPUT_BYTES;

const MOST_VARIABLES: usize = 24;
const MOST_CALLS: usize = 12;
const LINE_BYTES: usize = 160;

/// Some of the rows of a run.
#[derive(Serialize)]
pub(crate) struct Story {
    /// Whether the program is far enough from its translation for the page to open on this view.
    preferred: bool,
    rows: Vec<Row>,
}

#[derive(Serialize)]
struct Row {
    /// The steps of the core so far; and those of the rows before and after, and of the next line of this call or a caller.
    step: u64,
    previous: Option<u64>,
    next: Option<u64>,
    over: Option<u64>,
    at: Option<Extent>,
    /// The number of the line, and its text if the run has just come to it.
    line: Option<usize>,
    text: Option<String>,
    /// The file of that line, unless it is the program's own.
    file: Option<String>,
    event: Option<Event>,
    variables: Vec<(String, String)>,
    /// How many of the user's calls are under way, and the innermost: the function, and the line of its call.
    depth: usize,
    stack: Vec<(String, Option<String>)>,
    output: String,
}

#[derive(Serialize)]
struct Event {
    kind: &'static str,
    text: String,
    fails: bool,
}

/// The place of a row in the run: its step, its depth, and whether it starts a line.
pub(super) struct Stop(pub u64, usize, bool);

impl Stop {
    pub fn of(moment: &Moment<'_>) -> Self {
        Self(moment.machine().counts().steps, moment.depth(), moment.is_new_line)
    }
}

impl Story {
    /// Of the run that has these `stops`, those at the `wanted` places in that list.
    pub(super) fn new(
        source: &Source<'_>,
        compiled: &Compiled,
        options: &Options,
        stops: &[Stop],
        wanted: &[RangeInclusive<usize>],
    ) -> Self {
        let (mut rows, mut indices) =
            (Vec::new(), 0..=wanted.iter().map(|range| *range.end()).max().unwrap_or(0));
        _ = compiled.narrate(source.document, options, &mut |moment| {
            let Some(index) = indices.next() else { return ControlFlow::Break(()) };
            if wanted.iter().any(|range| range.contains(&index)) {
                rows.push(Row::new(
                    source,
                    moment,
                    &stops[..index],
                    stops.get(index + 1..).unwrap_or_default(),
                ));
            }
            ControlFlow::Continue(())
        });
        Self { preferred: source.document.is_everyday(), rows }
    }
}

impl Row {
    fn new(source: &Source<'_>, moment: &Moment<'_>, before: &[Stop], after: &[Stop]) -> Self {
        let (document, machine, depth) = (source.document, moment.machine(), moment.depth());
        let event = moment.happening().map(|it| Event { kind: it.kind, text: it.text, fails: it.fails });
        let text = document.line_text(machine.span()).filter(|_| moment.is_new_line || event.is_none());
        let over = after.iter().find(|stop| stop.1 < depth || (stop.1 == depth && stop.2)).or(after.last());
        Self {
            step: machine.counts().steps,
            previous: before.last().map(|stop| stop.0),
            next: after.first().map(|stop| stop.0),
            over: over.map(|stop| stop.0),
            at: source.extent(machine.span()),
            line: document.place(machine.span()).map(|place| place.line),
            text: text.map(|text| clip(text.trim(), LINE_BYTES)),
            file: document.other_file(machine.span()).map(str::to_owned),
            event,
            variables: moment.variables().into_iter().take(MOST_VARIABLES).collect(),
            depth,
            stack: moment.stack().take(MOST_CALLS).map(|(name, site)| (name, document.line(site))).collect(),
            output: end_of_output(machine),
        }
    }
}

fn end_of_output(machine: &Machine) -> String {
    let mut output = String::new();
    for piece in machine.printed().iter().rev() {
        let start = piece.ceil_char_boundary((piece.len() + output.len()).saturating_sub(OUTPUT_BYTES));
        output.insert_str(0, &piece[start..]);
        if start > 0 {
            return format!("…{output}");
        }
    }
    output
}
