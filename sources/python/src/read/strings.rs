//! The contents of string literals: escapes, and the expressions in f-strings.

use std::ops::Range;

use kafka_core::{Diagnostic, Span};

use crate::tree::Quoted;
use crate::{Result, refusals as no};

pub enum Piece {
    Text(String),
    /// An expression, whether `!r` follows it, and its format.
    Value(std::ops::Range<usize>, bool, Vec<Piece>),
}

/// The pieces of adjacent literals. No two texts are neighbours and none is empty.
pub fn pieces(text: &str, literals: &[Quoted]) -> Result<Vec<Piece>> {
    let mut pieces = Vec::new();
    for literal in literals {
        let (text, mut at) = (&text[..literal.inside.end], literal.inside.start);
        while let Some(c) = text[at..].chars().next() {
            let (decoded, size) = match c {
                '\\' if !literal.raw => escape(text, at)?,
                '{' | '}' if literal.formatted && text[at + 1..].starts_with(c) => (Some(c), 2),
                '{' if literal.formatted => {
                    let end = field(text, at, &mut pieces)?;
                    (None, end - at)
                }
                '}' if literal.formatted => {
                    let error = Diagnostic::new(Span::new(at, at + 1), "this `}` closes nothing");
                    return Err(error.help("write `}}` for a brace in an f-string"));
                }
                c => (Some(c), c.len_utf8()),
            };
            match (decoded, pieces.last_mut()) {
                (Some(c), Some(Piece::Text(last))) => last.push(c),
                (Some(c), _) => pieces.push(Piece::Text(c.into())),
                (None, _) => {}
            }
            at += size;
        }
    }
    Ok(pieces)
}

/// The character that the escape at `at` stands for, and its length. An unknown one keeps its backslash.
fn escape(text: &str, at: usize) -> Result<(Option<char>, usize)> {
    let (rest, span) = (&text[at + 1..], Span::new(at, at + 2));
    let code = |digits: Option<&str>, radix| {
        let digits = digits.filter(|digits| digits.chars().all(|c| c.is_digit(radix)));
        let c = digits.and_then(|digits| u32::from_str_radix(digits, radix).ok()).and_then(char::from_u32);
        c.map(Some).ok_or_else(|| Diagnostic::new(span, "this escape does not name a Unicode character"))
    };
    let hex = |count: usize| Ok((code(rest.get(1..=count), 16)?, count + 2));
    let c = match rest.chars().next() {
        Some('\n') => return Ok((None, 2)),
        Some('x') => return hex(2),
        Some('u') => return hex(4),
        Some('U') => return hex(8),
        Some('0'..='7') => {
            let count = rest.chars().take(3).take_while(|c| c.is_digit(8)).count();
            return Ok((code(rest.get(..count), 8)?, count + 1));
        }
        Some('N') => return Err(no::NAMED_ESCAPES.at(span)),
        Some(c @ ('\\' | '\'' | '"')) => c,
        Some('a') => '\u{7}',
        Some('b') => '\u{8}',
        Some('f') => '\u{c}',
        Some('n') => '\n',
        Some('r') => '\r',
        Some('t') => '\t',
        Some('v') => '\u{b}',
        _ => return Ok((Some('\\'), 1)),
    };
    Ok((Some(c), 2))
}

/// Adds the pieces of the field whose `{` is at `open`, and gives the place after its `}`.
fn field(text: &str, open: usize, all: &mut Vec<Piece>) -> Result<usize> {
    let inside = braces(text, open)?;
    let mut at = inside.end;
    let is_named = text[at..].starts_with('=');
    if is_named {
        at = text.len() - text[at + 1..].trim_start().len();
        all.push(Piece::Text(text[inside.start..at].to_owned()));
    }
    let conversion = ["!r", "!s"].into_iter().find(|it| text[at..].starts_with(it));
    at += conversion.map_or(0, str::len);
    let mut depth = 0;
    let length = text[at..].find(|c| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        depth < 0
    });
    let end = at
        + length
            .filter(|&n| n == 0 || text[at..].starts_with(':'))
            .ok_or_else(|| no::FORMAT_OPTIONS.at(Span::new(at, at + 1)))?;
    let format = pieces(
        text,
        &[Quoted { inside: (at + 1).min(end)..end, raw: false, formatted: true, triple: false }],
    )?;
    let is_repr = conversion.map_or(is_named && format.is_empty(), |it| it == "!r");
    all.push(Piece::Value(inside, is_repr, format));
    Ok(end + 1)
}

/// The bytes of the expression after the `{` at `open`.
fn braces(text: &str, open: usize) -> Result<Range<usize>> {
    let (bytes, mut depth, mut quote) = (text.as_bytes(), 0usize, None);
    for (at, &byte) in bytes.iter().enumerate().skip(open + 1) {
        let compares = || bytes.get(at + 1) == Some(&b'=') || b"=!<>".contains(&bytes[at - 1]);
        match byte {
            _ if quote == Some(byte) => quote = None,
            _ if quote.is_some() => {}
            b'"' | b'\'' => quote = Some(byte),
            b'(' | b'[' | b'{' => depth += 1,
            b'}' if depth == 0 && text[open + 1..at].trim().is_empty() => {
                return Err(Diagnostic::new(Span::new(open, at + 1), "expected an expression in the braces"));
            }
            b'}' if depth == 0 => return Ok(open + 1..at),
            b')' | b']' | b'}' => depth = depth.saturating_sub(1),
            b':' | b'!' | b'=' if depth == 0 && (byte == b':' || !compares()) => {
                return Ok(open + 1..at);
            }
            _ => {}
        }
    }
    Err(Diagnostic::new(Span::new(open, open + 1), "this `{` is never closed")
        .help("write `{{` for a brace, and use the other kind of quote for a string inside the braces"))
}
