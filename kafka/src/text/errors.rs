//! Syntax errors in words.

use lalrpop_util::ParseError;

use super::list;
use crate::{Diagnostic, Span};

/// A phrase that stands for several terminals in a list of what was expected: the phrase, the terminals whose
/// presence calls for it, and the further terminals that it covers, each list separated by spaces.
pub type Group = (&'static str, &'static str, &'static str);

/// Puts a parser's error into words. `groups` are tried in order; any other terminal is quoted as it is.
pub fn syntax_error<T>(error: ParseError<usize, T, Diagnostic>, text: &str, groups: &[Group]) -> Diagnostic {
    let found = |start: usize, end: usize| match text.get(start..end).map(str::trim) {
        None | Some("") if start >= text.trim_end().len() => "the end of the file".to_owned(),
        None | Some("") => "the end of the line".to_owned(),
        Some(token) if token.chars().count() > 40 || token.contains('\n') => "this".to_owned(),
        Some(token) => format!("`{token}`"),
    };
    let (start, end, found, expected) = match error {
        ParseError::User { error } => return error,
        ParseError::InvalidToken { location } => return stray(text, location),
        ParseError::UnrecognizedEof { location, expected } => {
            (location, location, "the end of the file".to_owned(), expected)
        }
        ParseError::UnrecognizedToken { token: (start, _, end), expected } => {
            (start, end, found(start, end), expected)
        }
        ParseError::ExtraToken { token: (start, _, end) } => (start, end, found(start, end), Vec::new()),
    };
    Diagnostic::new(Span::new(start, end), format!("expected {}, found {found}", in_words(&expected, groups)))
}

fn in_words(expected: &[String], groups: &[Group]) -> String {
    let mut terminals: Vec<&str> = expected.iter().map(|terminal| terminal.trim_matches('"')).collect();
    let mut phrases = Vec::new();
    for (phrase, sign, covers) in groups {
        if sign.split(' ').all(|sign| terminals.contains(&sign)) {
            terminals.retain(|t| !sign.split(' ').chain(covers.split(' ')).any(|covered| covered == *t));
            if !phrases.iter().any(|known| known == phrase) {
                phrases.push((*phrase).to_owned());
            }
        }
    }
    let mut words: Vec<String> = terminals.iter().map(|terminal| format!("`{terminal}`")).collect();
    words.extend(phrases);
    if words.is_empty() { "the end of the file".to_owned() } else { list(&words, "or") }
}

/// The error for a character at `offset` that begins no token. It names those that come along in a paste.
pub fn stray(text: &str, offset: usize) -> Diagnostic {
    let Some(c) = text.get(offset..).and_then(|rest| rest.chars().next()) else {
        return Diagnostic::new(Span::new(offset, offset), "the file ends in the middle of a token");
    };
    let span = Span::new(offset, offset + c.len_utf8());
    let (what, help) = match c {
        '"' | '\'' | '`' => {
            return Diagnostic::new(span, format!("this {c} opens a text that is not closed"));
        }
        char::REPLACEMENT_CHARACTER => {
            return Diagnostic::new(span, "this character is not valid UTF-8").help("save the file as UTF-8");
        }
        '“' | '”' | '„' | '«' | '»' => ("a curly quote", "write a straight `\"`"),
        '‘' | '’' | '‚' | '′' => ("a curly quote", "write a straight quote"),
        '‐' | '‑' | '‒' | '–' | '—' | '−' => ("a typographic dash", "write `-`"),
        '…' => ("an ellipsis", "write out what it stands for"),
        '→' | '⟶' | '⇒' => ("an arrow", "write the language's own arrow, `->` or `=>`"),
        '★' | '⋆' | '∗' => ("a star", "write the language's own dynamic type, or `*` to multiply"),
        '×' | '·' => ("a multiplication sign", "write `*`"),
        '≤' => ("a comparison sign", "write `<=`"),
        '≥' => ("a comparison sign", "write `>=`"),
        '≠' => ("a comparison sign", "write `!=`"),
        '⟨' | '⟩' | '‹' | '›' => ("an angle bracket", "write `<` or `>`"),
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => {
            ("an invisible character", "delete it")
        }
        c if c.is_whitespace() => ("a special space", "write an ordinary space"),
        c if c.is_control() => ("a control character", "delete it, and check that this is a text file"),
        c => return Diagnostic::new(span, format!("`{c}` (U+{:04X}) has no meaning here", u32::from(c))),
    };
    Diagnostic::new(span, format!("{what} (U+{:04X}) cannot stand here", u32::from(c))).help(help)
}
