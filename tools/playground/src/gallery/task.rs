//! Task lines: `// task predict: PROMPT`, or `// task flip: PROMPT` with `// want racket: value`.

use kafka_core::{Diagnostic, Span};
use kafka_driver::{Bench, Document};
use serde::Serialize;

const KINDS: [&str; 2] = ["predict", "flip"];
const TASK_FORM: &str = "write `task predict: PROMPT` or `task flip: PROMPT`";
const WANT_FORM: &str = "write `want SEMANTICS: OUTCOME`, as in `want racket: value`";

/// What the page asks a student to do with a program, and then checks.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(super) enum Task {
    /// To say what each of these semantics does.
    Predict { prompt: String, semantics: Vec<&'static str> },
    /// To flip annotations until the verdicts are these.
    Flip { prompt: String, wanted: Vec<Wanted> },
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Wanted {
    semantics: &'static str,
    outcome: String,
    detail: Option<String>,
}

/// A comment, from its first word to the end of its line.
struct Comment<'a> {
    text: &'a str,
    span: Span,
    /// What stands before it on its line.
    before: &'a str,
}

/// The task of a file, and where the words of its lines start. A line that is meant as one and is not well-formed is
/// an error.
pub(super) fn read(bench: &Bench, document: &Document) -> Result<(Option<Task>, Vec<usize>), Diagnostic> {
    let comments = comments(document);
    let tasks: Vec<_> = comments.iter().filter(|comment| comment.is_task()).collect();
    let wants: Vec<_> = comments.iter().filter(|comment| comment.is_want(bench, !tasks.is_empty())).collect();
    let lines = tasks.iter().chain(&wants);
    if let Some(line) = lines.clone().find(|line| !line.before.trim().is_empty()) {
        return Err(Diagnostic::new(line.span, "a `task` or `want` line must be a comment of its own"));
    }
    let task = match tasks[..] {
        [] => None,
        [line] => Some(line.task(bench, document, &wants)?),
        [first, second, ..] => {
            let error = Diagnostic::new(second.span, "a program has only one task");
            return Err(error
                .label(first.span, "this is the first")
                .help("give each task a file of its own"));
        }
    };
    if let Some(want) = wants.first().filter(|_| !matches!(task, Some(Task::Flip { .. }))) {
        let error = Diagnostic::new(want.span, "this `want` line belongs to no `task flip` line");
        return Err(error.help("write `task flip: PROMPT` above it"));
    }
    Ok((task, lines.filter_map(|line| Some(line.span.range()?.start)).collect()))
}

fn comments(document: &Document) -> Vec<Comment<'_>> {
    let (mut found, mut start, marker) = (Vec::new(), 0, document.comment());
    for line in document.text().split('\n') {
        if let Some(at) = line.find(marker) {
            let rest = line[at..].trim_start_matches(|c| marker.contains(c)).trim_start();
            let (text, from) = (rest.trim_end(), start + line.len() - rest.len());
            found.push(Comment { text, span: Span::new(from, from + text.len()), before: &line[..at] });
        }
        start += line.len() + 1;
    }
    found
}

fn is_near(word: &str, right: &str) -> bool {
    strsim::damerau_levenshtein(&word.to_lowercase(), right) <= 1 + right.len() / 6
}

impl Comment<'_> {
    /// Its first two words, and whether a colon comes before any third.
    fn head(&self) -> ([&str; 2], bool) {
        let mut words = self.text.split(|c: char| c.is_whitespace() || c == ':').filter(|it| !it.is_empty());
        let colon = self.text.split_once(':').is_some_and(|(head, _)| head.split_whitespace().count() <= 2);
        ([(); 2].map(|()| words.next().unwrap_or_default()), colon)
    }

    fn is_task(&self) -> bool {
        let ([first, second], colon) = self.head();
        let names_kind = KINDS.iter().any(|kind| is_near(second, kind));
        (is_near(first, "task") && names_kind && (colon || first == "task"))
            || (first == "task" && colon && self.before.is_empty() && !second.starts_with(char::is_numeric))
    }

    fn is_want(&self, bench: &Bench, has_task: bool) -> bool {
        let ([first, second], colon) = self.head();
        let names_semantics = bench.find(second).is_ok();
        (is_near(first, "want") && names_semantics && (colon || has_task))
            || (first == "want" && colon && has_task)
    }

    fn task(&self, bench: &Bench, document: &Document, wants: &[&Self]) -> Result<Task, Diagnostic> {
        let wrong =
            |problem: &str| Diagnostic::new(self.span, format!("this `task` line {problem}")).help(TASK_FORM);
        let ([first, ..], colon) = self.head();
        if first != "task" {
            return Err(wrong(&format!("starts with `{first}`")));
        }
        let (head, prompt) = self
            .text
            .split_once(':')
            .filter(|_| colon)
            .ok_or_else(|| wrong("has no colon after its kind"))?;
        let prompt = prompt.trim().to_owned();
        match head[first.len()..].trim() {
            "" => Err(wrong("has no kind before its colon")),
            kind if !KINDS.contains(&kind) => Err(wrong(&format!("has the unknown kind `{kind}`"))),
            _ if prompt.is_empty() => Err(wrong("has no prompt")),
            _ if document.language().is_none() => {
                Err(wrong("is in core text, which has one semantics and nothing to flip")
                    .help("use a source program"))
            }
            "predict" => {
                let expected: Vec<_> =
                    bench.expectations(document)?.into_iter().map(|it| it.system).collect();
                let asked = if expected.is_empty() { bench.defaults(document) } else { expected };
                let names = bench.systems().iter().map(|system| system.name());
                let semantics = names.filter(|name| asked.iter().any(|it| it.name() == *name)).collect();
                Ok(Task::Predict { prompt, semantics })
            }
            _ if wants.is_empty() => Err(wrong("has no `want` line to go with it").help(WANT_FORM)),
            _ => {
                let mut wanted = Vec::<Wanted>::new();
                for line in wants {
                    let want = line.wanted(bench, document)?;
                    if let Some(earlier) = wanted.iter().position(|it| it.semantics == want.semantics) {
                        let message = format!("this is a second `want` line for {}", want.semantics);
                        return Err(
                            Diagnostic::new(line.span, message).label(wants[earlier].span, "the first")
                        );
                    }
                    wanted.push(want);
                }
                Ok(Task::Flip { prompt, wanted })
            }
        }
    }

    /// After its first word, a `want` line is an `expect` line without counts.
    fn wanted(&self, bench: &Bench, document: &Document) -> Result<Wanted, Diagnostic> {
        let wrong =
            |problem: &str| Diagnostic::new(self.span, format!("this `want` line {problem}")).help(WANT_FORM);
        let ([first, ..], _) = self.head();
        let rest = self.text.strip_prefix("want").filter(|_| first == "want");
        let rest = rest.ok_or_else(|| wrong(&format!("starts with `{first}`")))?;
        let line = document.with_text(&format!("{} expect{rest}", document.comment()))?;
        let expectation = bench.expectations(&line).map_err(|error| {
            let ours = wrong(error.message.trim_start_matches("this `expect` line "));
            error.help.filter(|help| !help.contains("`expect")).into_iter().fold(ours, Diagnostic::help)
        })?;
        let expectation = expectation.first().ok_or_else(|| wrong("is empty"))?;
        let text = &expectation.text;
        if !text.ends_with('"') && [" steps=", " wrappers="].iter().any(|count| text.contains(count)) {
            return Err(wrong("has a count, but a task checks only the outcome"));
        }
        let semantics = expectation.system.name();
        if !bench.systems().iter().any(|system| system.name() == semantics) {
            return Err(wrong(&format!("names {semantics}, which runs only core text")));
        }
        let (outcome, detail) = text.split_once(char::is_whitespace).unzip();
        let (outcome, detail) = (outcome.unwrap_or(text).to_owned(), detail.map(|it| it.trim().to_owned()));
        Ok(Wanted { semantics, outcome, detail })
    }
}
