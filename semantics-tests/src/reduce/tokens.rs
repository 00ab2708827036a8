//! The words, strings, brackets and comments of any language, told from the mark that starts its comments.
//!
//! A mistake here only costs a cut, since every version is read by the real front-end.

use std::ops::Range;

/// What stands in for an expression or for a body, and so weighs less than any.
pub(super) const STAND_INS: [&str; 3] = ["0", "\"\"", "pass"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Word,
    String,
    Open,
    Close,
    /// `,` or `;`.
    Separator,
    Operator,
    Comment,
}

/// Whether a language whose comments start with `comment` is written in S-expressions.
pub(super) fn is_lisp(comment: &str) -> bool {
    comment.starts_with(';')
}

/// The measure that reduction brings down: the weight of the tokens, and then the length.
pub(super) fn size(text: &str, comment: &str) -> (usize, usize) {
    let weight = |(kind, range): (Kind, Range<usize>)| match &text[range] {
        word if STAND_INS.contains(&word) => 1,
        // A template outweighs the code in it.
        template if kind == Kind::String && template.contains(['{', '$']) => 2 * template.len(),
        _ => 2,
    };
    (tokens(text, comment).map(weight).sum(), text.len())
}

/// Whether `after` uses a name that it no longer imports. A front-end may know the name all the same, and the real
/// language does not.
pub(super) fn loses_import(before: &str, after: &str, comment: &str) -> bool {
    let words = |text| tokens(text, comment).filter(|it| it.0 == Kind::Word).map(move |it| &text[it.1]);
    let imported = |text| {
        let starts =
            |line: &&str| ["import ", "from "].iter().any(|word| line.trim_start().starts_with(word));
        str::lines(text)
            .filter(starts)
            .flat_map(words)
            .filter(|word| !["import", "from", "as"].contains(word))
    };
    let kept: Vec<&str> = imported(after).collect();
    imported(before).any(|name| !kept.contains(&name) && words(after).any(|word| word == name))
}

/// The tokens of `text`. A `#lang` line is none, so that nothing cuts it.
pub(super) fn tokens<'a>(text: &'a str, comment: &'a str) -> impl Iterator<Item = (Kind, Range<usize>)> + 'a {
    let mut end = 0;
    std::iter::from_fn(move || {
        let mut rest = text[end..].trim_start();
        if is_lisp(comment) && rest.starts_with("#lang") {
            rest = rest[line(rest)..].trim_start();
        }
        let start = text.len() - rest.len();
        let (kind, length) = token(rest, rest.chars().next()?, comment);
        end = start + length;
        Some((kind, start..end))
    })
}

fn line(text: &str) -> usize {
    text.find('\n').unwrap_or(text.len())
}

fn token(text: &str, first: char, comment: &str) -> (Kind, usize) {
    let lisp = is_lisp(comment);
    let run = |from: usize, goes_on: &dyn Fn(char) -> bool| {
        text[from..].find(|c| !goes_on(c)).map_or(text.len(), |length| from + length)
    };
    let until = |close: &str| text[2..].find(close).map_or(text.len(), |at| at + 2 + close.len());
    let is_letter = |c: char| c.is_alphanumeric() || c == '_' || c == '$';
    let is_in_symbol = |c: char| !c.is_whitespace() && !"()[]{}\";'`,".contains(c);
    match first {
        _ if text.starts_with(if lisp { ";" } else { comment }) => (Kind::Comment, line(text)),
        '/' if comment == "//" && text.starts_with("/*") => (Kind::Comment, until("*/")),
        '#' if lisp && text.starts_with("#|") => (Kind::Comment, until("|#")),
        '#' if lisp && text.starts_with("#;") => (Kind::Operator, 2),
        '#' if lisp && text.starts_with("#\\") => (Kind::Word, run(text.ceil_char_boundary(3), &is_letter)),
        '(' | '[' | '{' => (Kind::Open, 1),
        ')' | ']' | '}' => (Kind::Close, 1),
        '\'' | '`' | ',' if lisp => (Kind::Operator, 1),
        '"' | '\'' | '`' => (Kind::String, string(text, comment == "#")),
        _ if lisp => (Kind::Word, run(0, &is_in_symbol)),
        ',' | ';' => (Kind::Separator, 1),
        '0'..='9' => (Kind::Word, run(0, &|c| is_letter(c) || c == '.')),
        _ if is_letter(first) => (Kind::Word, run(0, &is_letter)),
        _ => (
            Kind::Operator,
            run(first.len_utf8(), &|c| "=&|".contains(c) || (c == '>' && "-=".contains(first))),
        ),
    }
}

/// The length of the string that starts `text`. A quote that nothing closes stands alone.
fn string(text: &str, has_triples: bool) -> usize {
    let is_triple = has_triples && (text.starts_with("\"\"\"") || text.starts_with("'''"));
    let quote = &text[..if is_triple { 3 } else { 1 }];
    let mut characters = text.char_indices().skip(quote.len());
    while let Some((at, c)) = characters.next() {
        match c {
            '\\' => _ = characters.next(),
            '\n' if quote == "'" => break,
            _ if text[at..].starts_with(quote) => return at + quote.len(),
            _ => {}
        }
    }
    1
}
