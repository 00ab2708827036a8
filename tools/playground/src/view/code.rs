//! Text with marked places. Spans count bytes, and the page counts UTF-16 units.

use std::ops::Range;

pub(crate) use kafka_core::text::clipped as clip;
use kafka_core::{Expr, ExprKind, Literal, Machine, Mark, Marked, Span, Value};
use kafka_driver::Document;
use serde::Serialize;

/// The start and the end of a piece of text, in UTF-16 units.
pub(crate) type Extent = [usize; 2];

/// The most bytes shown of a term, and of a string in it.
const TERM_BYTES: usize = 800;
const STRING_BYTES: usize = 60;

/// `value`, without the end of a long string.
pub(crate) fn shorten(value: &Value) -> Value {
    match value {
        Value::Literal(Literal::String(text)) => {
            Value::Literal(Literal::String(clip(text, STRING_BYTES).into()))
        }
        _ => value.clone(),
    }
}

/// For each character beyond ASCII, the byte after it, and by how much bytes then outnumber units.
struct Units(Vec<(usize, usize)>);

impl Units {
    fn new(text: &str) -> Self {
        let wide = text.char_indices().filter(|(_, c)| !c.is_ascii()).scan(0, |surplus, (start, c)| {
            *surplus += c.len_utf8() - c.len_utf16();
            Some((start + c.len_utf8(), *surplus))
        });
        Self(wide.collect())
    }

    fn extent(&self, bytes: &Range<usize>) -> Extent {
        [bytes.start, bytes.end].map(|byte| {
            let before = &self.0[..self.0.partition_point(|&(end, _)| end <= byte)];
            byte - before.last().map_or(0, |&(_, surplus)| surplus)
        })
    }
}

/// A document, and the way from its spans to places in the editor.
pub(crate) struct Source<'a> {
    pub document: &'a Document,
    units: Units,
    /// The units that decoding took off the front: a byte-order mark or a shebang.
    skipped: usize,
}

impl<'a> Source<'a> {
    pub fn new(document: &'a Document) -> Self {
        Self::typed_as(document, document.text())
    }

    /// `document`, which was decoded from the editor's text `typed`.
    pub fn typed_as(document: &'a Document, typed: &str) -> Self {
        let front = typed.trim_end_matches('\u{1a}').strip_suffix(document.text()).unwrap_or_default();
        Self { document, units: Units::new(document.text()), skipped: front.encode_utf16().count() }
    }

    /// Where `span` is, unless it is generated code.
    pub fn extent(&self, span: Span) -> Option<Extent> {
        let range = span.range().filter(|_| self.document.other_file(span).is_none())?;
        Some(self.units.extent(&range).map(|unit| unit + self.skipped))
    }
}

/// Core text.
#[derive(Serialize)]
pub(crate) struct Code {
    pub text: String,
    /// The brackets of its casts, in the order of the text.
    casts: Vec<CastMark>,
    redex: Option<Extent>,
    #[serde(skip)]
    pub redex_bytes: Option<Range<usize>>,
}

#[derive(Serialize)]
struct CastMark {
    at: Extent,
    /// The source that the cast stands for.
    source: Option<Extent>,
}

impl Code {
    /// At most `most` bytes of `marked`.
    pub fn new(source: &Source<'_>, marked: &Marked, most: usize) -> Self {
        let (text, end) = (clip(&marked.text, most), marked.text.floor_char_boundary(most));
        let (units, mut casts, mut redex_bytes) = (Units::new(&text), Vec::new(), None);
        for (range, mark) in &marked.marks {
            match mark {
                Mark::Cast(_, span) if range.end <= end => {
                    casts.push(CastMark { at: units.extent(range), source: source.extent(*span) });
                }
                Mark::Redex if range.start < end => redex_bytes = Some(range.start..range.end.min(end)),
                _ => {}
            }
        }
        Self { text, casts, redex: redex_bytes.as_ref().map(|range| units.extent(range)), redex_bytes }
    }

    /// As much of the machine's term around its redex as is readable.
    pub fn of_term(source: &Source<'_>, machine: &Machine) -> Self {
        let mut levels = 16;
        loop {
            let mut term = machine.term_within(levels);
            let whole = term.whole;
            term.expr = abridge(&term.expr, &mut term.redex);
            let mut marked = term.marked();
            if marked.text.len() > TERM_BYTES && levels > 0 {
                levels /= 2;
                continue;
            }
            if !whole {
                const BEFORE: &str = "… ";
                marked.text = format!("{BEFORE}{} …", marked.text);
                for (range, _) in &mut marked.marks {
                    *range = range.start + BEFORE.len()..range.end + BEFORE.len();
                }
            }
            return Self::new(source, &marked, TERM_BYTES + 8);
        }
    }
}

/// `e` with its strings shortened. `redex` follows its node into the result.
fn abridge(e: &Expr, redex: &mut Option<Expr>) -> Expr {
    let short = match e.kind() {
        ExprKind::Value(value) => Expr::new(ExprKind::Value(shorten(value)), e.span()),
        _ => kafka_core::grow(|| e.map(|_, part| abridge(part, redex))),
    };
    if let Some(redex) = redex.as_mut().filter(|redex| redex.is(e)) {
        *redex = short.clone();
    }
    short
}

/// `e` on one short line.
pub(crate) fn brief(e: &Expr) -> String {
    // The printer quotes an ellipsis, as it would any odd name, unless the term has a redex.
    clip(&abridge(e, &mut None).to_string().replace("`…`", "…"), 160)
}
