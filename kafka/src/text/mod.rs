//! What every parser and printer shares: identifiers, quoting, and syntax errors in words.

mod errors;
pub(crate) mod layout;
mod lexer;
mod namer;

use std::fmt::Write as _;

pub use errors::{Group, stray, syntax_error};
pub use layout::{Doc, Layout};
pub use lexer::{Token, tokens};
pub use namer::{Namer, ascii_stem, prefix};
use unicode_normalization::UnicodeNormalization;

use crate::{Diagnostic, Name, Span, limits};

/// The variable that stands for a part of a term that is left out.
pub(crate) const ELLIPSIS: &str = "…";

/// The name that an identifier spells in a language that takes names as they are, except that the ligature which a
/// PDF puts in "ﬁeld" stands for its letters.
pub fn verbatim(text: &str, span: Span) -> Result<Name, Diagnostic> {
    if text.is_ascii() { bounded(text, span) } else { bounded(&without_ligatures(text), span) }
}

/// `text` with each ligature spelled out.
pub fn without_ligatures(text: &str) -> String {
    let letters = |c| if matches!(c, 'ﬀ'..='ﬆ') { c.nfkc().collect() } else { c.to_string() };
    text.chars().map(letters).collect()
}

/// The name that an identifier spells by Python's rule, which is also ours: it is normalised (NFKC).
pub fn identifier(text: &str, span: Span) -> Result<Name, Diagnostic> {
    if text.is_ascii() { bounded(text, span) } else { bounded(&text.nfkc().collect::<String>(), span) }
}

/// The name `text`, if it is within the limit on names.
pub fn bounded(text: &str, span: Span) -> Result<Name, Diagnostic> {
    if text.len() > limits::NAME_BYTES {
        let message = format!("this name is longer than the limit of {} bytes", limits::NAME_BYTES);
        return Err(Diagnostic::new(span, message));
    }
    Ok(Name::new(text))
}

/// Whether `text` reads back as itself when written as a plain identifier.
pub fn is_identifier(text: &str) -> bool {
    let mut chars = text.chars();
    chars.next().is_some_and(|c| c == '_' || unicode_ident::is_xid_start(c))
        && chars.all(unicode_ident::is_xid_continue)
        && (text.is_ascii() || unicode_normalization::is_nfkc(text))
}

/// A name as the core and the common syntax spell it: in backquotes unless it is an identifier and not one
/// of `keywords`.
pub fn spell(name: Name, keywords: &[&str]) -> std::borrow::Cow<'static, str> {
    let text = name.as_str();
    if is_identifier(text) && !keywords.contains(&text) { text.into() } else { quote(text, '`').into() }
}

/// `text` between two `mark`s, with backslash escapes.
pub fn quote(text: &str, mark: char) -> String {
    let mut out = String::from(mark);
    for c in text.chars() {
        match c {
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            '\t' => out.push_str("\\t"),
            c if c == mark || c == '\\' => out.extend(['\\', c]),
            c if c.is_control() || c == char::REPLACEMENT_CHARACTER => {
                let _ = write!(out, "\\u{{{:x}}}", u32::from(c));
            }
            c => out.push(c),
        }
    }
    out.push(mark);
    out
}

/// The inverse of [`quote`], for the text between the marks.
fn unquote(text: &str, span: Span) -> Result<String, Diagnostic> {
    let unknown = || {
        Diagnostic::new(span, "this text has an unknown escape")
            .help(r#"the escapes are \n, \r, \t, \\, \", \` and \u{1F600}"#)
    };
    let mut out = String::new();
    let mut chars = text.chars();
    while let Some(c) = chars.next() {
        out.push(match (c, if c == '\\' { chars.next() } else { None }) {
            ('\\', Some('n')) => '\n',
            ('\\', Some('r')) => '\r',
            ('\\', Some('t')) => '\t',
            ('\\', Some(c @ ('\\' | '"' | '`'))) => c,
            ('\\', Some('u')) => {
                let braced = chars.as_str().strip_prefix('{').and_then(|rest| rest.split_once('}'));
                let (digits, rest) = braced.ok_or_else(unknown)?;
                chars = rest.chars();
                u32::from_str_radix(digits, 16).ok().and_then(char::from_u32).ok_or_else(unknown)?
            }
            ('\\', _) => return Err(unknown()),
            (c, _) => c,
        });
    }
    Ok(out)
}

/// The integer with this sign and magnitude, if it fits in 64 bits.
pub fn integer(negative: bool, magnitude: u128, span: Span) -> Result<i64, Diagnostic> {
    let signed = i128::try_from(magnitude).ok().map(|n| if negative { -n } else { n });
    signed
        .and_then(|n| i64::try_from(n).ok())
        .ok_or_else(|| Diagnostic::new(span, "this integer does not fit in 64 bits"))
}

/// Whether `word` is among the `words`, which are separated by spaces.
pub fn among(word: &str, words: &str) -> bool {
    !word.is_empty()
        && words.match_indices(word).any(|(at, _)| {
            let edge = |byte: Option<&u8>| byte.is_none_or(|&byte| byte == b' ');
            edge(words.as_bytes().get(at.wrapping_sub(1))) && edge(words.as_bytes().get(at + word.len()))
        })
}

/// "a, b or c", with `last` as the last conjunction.
pub fn list(items: &[impl AsRef<str>], last: &str) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((end, rest)) if !rest.is_empty() => format!("{} {last} {end}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// "1 argument" or "2 arguments".
pub fn count(n: usize, noun: &str) -> String {
    format!("{n} {noun}{}", if n == 1 { "" } else { "s" })
}

/// `text`, or its first `most` bytes and an ellipsis.
pub fn clipped(text: &str, most: usize) -> String {
    if text.len() <= most {
        text.to_owned()
    } else {
        format!("{}…", &text[..text.floor_char_boundary(most)])
    }
}
