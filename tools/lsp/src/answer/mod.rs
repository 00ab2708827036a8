//! The work of a worker: from one question to its findings.

mod actions;
mod hints;
mod lookup;
mod places;
mod report;

use std::io::{self, Read, Write};
use std::path::Path;

use kafka_core::Diagnostic;
use kafka_driver::{Bench, Document, Options, System};
use places::Places;
use report::Verdicts;
use serde_json::Value;

use crate::protocol::{Ask, Buffer, Finding, Question, Range, Report, Severity, diagnostic};

/// Answers the question of the server on `input`. Programs are judged under `systems`, or under the usual ones if
/// there are none. Each finding is written as soon as it is known, since the process may be ended before the next.
pub fn answer(
    bench: &Bench,
    systems: &[System],
    options: &Options,
    input: impl Read,
    mut output: impl Write,
) -> io::Result<()> {
    let Question { buffer, ask } = serde_json::from_reader(input)?;
    let mut tell = |finding: Finding| {
        writeln!(output, "{}", serde_json::to_string(&finding)?).and_then(|()| output.flush())
    };
    let document = match (open(bench, &buffer), &ask) {
        (Ok(document), _) => document,
        (Err(error), Ask::Analysis(_)) => {
            let diagnostics = vec![diagnostic(Range::default(), Severity::Error, &error.message)];
            return tell(Finding::Report(Report { diagnostics, lenses: Vec::new() }));
        }
        (Err(_), _) => return tell(Finding::Result(Value::Null)),
    };
    let places = Places::new(&buffer, &document);
    let result = match ask {
        Ask::Hover(position) => lookup::hover(bench, &places, position),
        Ask::Definition(position) => lookup::definition(&places, position),
        Ask::Actions(range) => Some(actions::to_any(&places, range).into()),
        Ask::Analysis(casts) => {
            let mut verdicts = Verdicts::check(bench, &places, systems, options);
            tell(Finding::Report(verdicts.report()))?;
            let hinted = hints::semantics(bench, &document, casts.as_deref(), systems);
            tell(Finding::Hints(
                hinted.map(|it| hints::casts(bench, &places, &it, options)).unwrap_or_default(),
            ))?;
            while verdicts.run_next() {
                tell(Finding::Report(verdicts.report()))?;
            }
            verdicts.contrast();
            return tell(Finding::Report(verdicts.report()));
        }
    };
    tell(Finding::Result(result.into()))
}

/// The program in `buffer`. Its extension says its language, or else the editor does.
fn open(bench: &Bench, buffer: &Buffer) -> Result<Document, Diagnostic> {
    let path = places::path_of(&buffer.uri);
    let name = path.as_ref().map_or(buffer.uri.as_str().into(), |path| path.to_string_lossy());
    let told = Some(buffer.language_id.as_str());
    let lang = told.filter(|_| !bench.reads(Path::new(&*name)) && bench.language(&name, told).is_ok());
    // To an editor `\r\r\n` is two line ends, though in a file it is taken for one.
    let document = bench.open(&name, buffer.text.replace("\r\n", "\n").as_bytes(), lang)?;
    Ok(at_home(document, &buffer.uri))
}

/// `document`, which may import the files on disk beside `uri`.
fn at_home(document: Document, uri: &str) -> Document {
    match places::path_of(uri).as_ref().and_then(|path| path.parent().zip(path.file_name())) {
        Some((folder, file)) => document.below(folder, Path::new(file)),
        None => document,
    }
}

/// The semantics of the file's own language, if it has one.
fn own_semantics(bench: &Bench, document: &Document) -> Option<System> {
    let stated = document.source().ok().and_then(|(parsed, _)| parsed.semantics);
    bench.find(stated.or_else(|| document.language()?.semantics())?).ok()
}
