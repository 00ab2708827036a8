//! What the page has to choose from: languages, semantics and programs.

use kafka_driver::{Bench, System};
use kafka_litmus::suite;
use serde_json::{Value, json};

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

pub(crate) fn catalog(bench: &Bench, examples: &[Example<'_>]) -> Value {
    let languages = bench.languages().iter().map(|language| language.name()).chain(["kafka"]);
    let semantics = bench.systems().iter().enumerate().map(|(index, system)| {
        let language = if let System::Standalone(semantics) = system { semantics.language() } else { None };
        json!({ "name": system.name(), "title": system.title(), "paper": index < bench.paper().len(), "language": language })
    });
    let tests = suite().iter().map(|test| {
        let group = if test.in_paper { "The paper's litmus tests" } else { "More litmus tests" };
        (group, test.name, Example::new(test.file, test.text))
    });
    let examples = examples.iter().map(|example| ("Examples", example.file, *example));
    let gallery = tests.chain(examples).filter_map(|(group, name, example)| {
        let language = bench.language(example.file, None).ok()?;
        let comment = language.as_ref().map_or("//", |language| language.comment());
        let language = language.map_or("kafka", |language| language.name());
        let text = without_answers(example.text, comment);
        Some(json!({ "group": group, "name": name, "language": language, "text": text }))
    });
    json!({
        "languages": languages.collect::<Value>(),
        "semantics": semantics.collect::<Value>(),
        "gallery": gallery.collect::<Value>(),
    })
}

/// `text` without its `expect` lines, which would give the verdicts away, and the empty comment before them.
fn without_answers(text: &str, comment: &str) -> String {
    let mut kept: Vec<&str> = Vec::new();
    let remark = |line: &str| {
        line.starts_with(comment).then(|| line.trim_start_matches(|c| comment.contains(c)).trim().to_owned())
    };
    for line in text.lines() {
        if remark(line).is_some_and(|remark| remark.starts_with("expect ")) {
            kept.pop_if(|last| remark(last).is_some_and(|remark| remark.is_empty()));
        } else {
            kept.push(line);
        }
    }
    kept.join("\n")
}
