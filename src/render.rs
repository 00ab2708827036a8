//! Diagnostics as text, with the source lines that they point at.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use kafka_core::{Diagnostic, Span};
use kafka_driver::Document;

/// `diagnostic` under `heading`, in colours that the console strips where they are not wanted.
pub(crate) fn diagnostic(heading: &str, document: Option<&Document>, diagnostic: &Diagnostic) -> String {
    let file_of = |span| document?.file_of(span);
    let mut files: Vec<&Document> = Vec::new();
    for file in diagnostic.labels.iter().filter_map(|label| file_of(label.span)) {
        files.extend(files.iter().all(|known| !std::ptr::eq(*known, file)).then_some(file));
    }
    let title = match document {
        Some(document) if files.is_empty() => format!("{}: {}", document.name(), diagnostic.message),
        _ => diagnostic.message.clone(),
    };
    let snippet = files.into_iter().map(|file| {
        let labels = diagnostic
            .labels
            .iter()
            .enumerate()
            .filter(|it| file_of(it.1.span).is_some_and(|own| std::ptr::eq(own, file)));
        let annotations = labels.filter_map(|(index, label)| {
            let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
            let (range, text) = (label.span.range()?, file.text());
            let range = text.floor_char_boundary(range.start)..text.ceil_char_boundary(range.end);
            Some(kind.span(range).label((!label.text.is_empty()).then_some(label.text.as_str())))
        });
        Snippet::source(file.text())
            .path(if file.name() == "-" { "<stdin>" } else { file.name() })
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
    document.line(span).map(|line| format!("{line}: ")).unwrap_or_default()
}
