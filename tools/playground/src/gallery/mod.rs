//! The programs that the page offers: the built-in ones, or those of a lecturer's `folder`. One may carry a `task`.

mod folder;
mod task;

use kafka_core::Diagnostic;
use kafka_driver::{Bench, Document};
use kafka_litmus::suite;
use serde::Serialize;
use task::Task;

const TASKS: [Example<'_>; 2] = [
    Example { file: "unread-reply.ts", text: include_str!("../../tasks/unread-reply.ts") },
    Example { file: "rough-scale.ts", text: include_str!("../../tasks/rough-scale.ts") },
];

/// The program that the page opens on. The lesson asks a class to predict the paper's other two.
const START: &str = "L2";

/// A program for the gallery.
#[derive(Clone, Copy, Debug)]
pub struct Example<'a> {
    file: &'a str,
    text: &'a str,
}

impl<'a> Example<'a> {
    /// The program `text`, whose language is told by the extension of `file`.
    pub fn new(file: &'a str, text: &'a str) -> Self {
        Self { file, text }
    }
}

/// The programs that the page offers, in groups.
#[derive(Clone, Debug)]
pub struct Gallery {
    pub(crate) entries: Vec<Entry>,
    /// The entry that the page opens on.
    pub(crate) start: usize,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Entry {
    group: String,
    name: String,
    language: &'static str,
    text: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    task: Option<Task>,
}

impl Gallery {
    /// The litmus suite, those `examples` whose language is on the `bench`, and a task of each kind.
    pub fn built_in(bench: &Bench, examples: &[Example<'_>]) -> Result<Self, Diagnostic> {
        let tests = suite().iter().map(|test| {
            let group = if test.in_paper { "The paper's litmus tests" } else { "More litmus tests" };
            (group, test.name, Example::new(test.file, test.text))
        });
        let examples = examples.iter().map(|example| ("Examples", example.file, *example));
        let all = tests.chain(examples).chain(TASKS.map(|task| ("Tasks", task.file, task)));
        let entries = all.filter_map(|(group, name, example)| {
            let document = bench.open(example.file, example.text.as_bytes(), None).ok()?;
            Some(Entry::new(bench, group, name, &document))
        });
        let entries = entries.collect::<Result<Vec<_>, _>>()?;
        Ok(Self { start: entries.iter().position(|entry| entry.name == START).unwrap_or(0), entries })
    }
}

impl Entry {
    fn new(bench: &Bench, group: &str, name: &str, document: &Document) -> Result<Self, Diagnostic> {
        let (task, mut hidden) = task::read(bench, document)?;
        // An example may have `expect` lines for semantics that are not on this bench.
        let is_comment = |at: &usize| {
            let before = document.text()[..*at].trim_end_matches([' ', '\t']);
            before.ends_with(|c| document.comment().contains(c))
        };
        hidden.extend(document.text().match_indices("expect ").map(|(at, _)| at).filter(is_comment));
        Ok(Self {
            group: group.to_owned(),
            name: name.to_owned(),
            language: document.language().map_or("kafka", |language| language.name()),
            text: without_comments(document, &hidden),
            task,
        })
    }
}

/// The text without the comments whose words start at the offsets `hidden`, and the empty comments before them.
fn without_comments(document: &Document, hidden: &[usize]) -> String {
    let is_filler = |c: char| c.is_whitespace() || document.comment().contains(c);
    let (mut kept, mut start) = (Vec::<&str>::new(), 0);
    for line in document.text().split_inclusive('\n') {
        let here = start..start + line.len();
        match hidden.iter().find(|at| here.contains(at)).map(|at| line[..at - start].trim_end()) {
            None => kept.push(line.trim_end_matches(['\r', '\n'])),
            Some(before) if before.chars().all(is_filler) => {
                kept.pop_if(|last| last.contains(document.comment()) && last.chars().all(is_filler));
            }
            Some(code) => kept.push(code.trim_end_matches(|c| document.comment().contains(c)).trim_end()),
        }
        start = here.end;
    }
    kept.join("\n").trim_start_matches('\n').to_owned()
}
