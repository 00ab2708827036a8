//! Diagnostics as text, with the source lines that they point at.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use kafka_core::{Diagnostic, Span};
use kafka_driver::Document;

/// `diagnostic` under `heading`, in colours that the console strips where they are not wanted.
pub(crate) fn diagnostic(heading: &str, document: Option<&Document>, diagnostic: &Diagnostic) -> String {
    let labels: Vec<_> =
        diagnostic.labels.iter().filter_map(|label| Some((label.span.range()?, label))).collect();
    let title = match document {
        Some(document) if labels.is_empty() => format!("{}: {}", document.name(), diagnostic.message),
        _ => diagnostic.message.clone(),
    };
    let snippet = document.filter(|_| !labels.is_empty()).map(|document| {
        let text = document.text();
        let annotations = labels.iter().map(|(range, label)| {
            let kind = if std::ptr::eq(*label, &diagnostic.labels[0]) {
                AnnotationKind::Primary
            } else {
                AnnotationKind::Context
            };
            let range = text.floor_char_boundary(range.start)..text.ceil_char_boundary(range.end);
            kind.span(range).label((!label.text.is_empty()).then_some(label.text.as_str()))
        });
        Snippet::source(text)
            .path(if document.name() == "-" { "<stdin>" } else { document.name() })
            .annotations(annotations)
    });
    let notes = diagnostic.notes.iter().map(|note| Level::NOTE.message(note));
    let help = diagnostic.help.iter().map(|help| Level::HELP.message(help));
    let level = if heading == "note" { Level::NOTE } else { Level::ERROR.with_name(heading) };
    Renderer::styled().render(&[level.primary_title(title).elements(snippet).elements(notes.chain(help))])
}

/// "line 3: message", for a table.
pub(crate) fn one_line(document: &Document, diagnostic: &Diagnostic) -> String {
    format!("{}{}", line_prefix(document, diagnostic.span()), diagnostic.message)
}

fn line_prefix(document: &Document, span: Span) -> String {
    document.place(span).map(|place| format!("line {}: ", place.line)).unwrap_or_default()
}
