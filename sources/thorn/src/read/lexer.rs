//! Tokens. A word is a keyword only where it can be one, and Thorn's other keywords and symbols are refused.

use std::ops::Range;

use kafka_core::text::{self, Token, among};
use kafka_core::{Diagnostic, Span};
use logos::Logos;
use rustc_hash::FxHashSet;

use crate::{Result, refusals as no};

/// A token between its offsets.
pub type Spanned<'a> = (usize, Token<'a>, usize);

const KEYWORDS: &str = "as break class continue def div dyn else extends false fn for fun if implements \
    import in interface kafka like mod new null object return super this true type \
    unless until val var while";

/// Whether a word may be taken for anything but a name.
pub fn is_special(word: &str) -> bool {
    among(word, KEYWORDS) || no::token(word).is_some()
}

#[derive(Logos)]
#[logos(skip r"[\s\u{200b}\u{feff}]+")]
#[logos(skip(r"(#|//)[^\n]*", allow_greedy = true))]
#[logos(skip r"/\*([^*]|\*+[^*/])*\*+/")]
enum Raw {
    #[regex(r"[\p{XID_Start}_]\p{XID_Continue}*\??")]
    Word,
    #[regex(r"`([^`\\\n]|\\[^\n])*`")]
    Quoted,
    #[regex(r#""([^"\\\n]|\\[^\n])*"|'([^'\\\n]|\\[^\n])*'"#)]
    String,
    #[regex("[0-9]+")]
    Int,
    #[regex(r"[0-9]+\.[0-9]+")]
    Fraction,
    #[token("/*")]
    OpenComment,
    #[regex(r"[-+*/%<>=!?.,:;(){}\[\]★⋆→]|[-+*/%<>=!:]=|->|&&|\|\||\.\.")]
    #[regex(r"[|~@]|\.\.\.|=>|<<<|<->|<--|%\[|\{:|:\}|::=?|@=|\+\+|--")]
    Symbol,
}

/// The tokens of `source` up to its first fault, and that fault.
pub fn tokens(source: &str) -> (Vec<Spanned<'_>>, Option<Diagnostic>) {
    let mut tokens = Vec::new();
    let mut fault = scan(source, 0..source.len(), &mut tokens).err();
    if let Some((index, refusal)) = keywords(&mut tokens, source) {
        tokens.truncate(index);
        fault = Some(refusal);
    }
    (tokens, fault)
}

fn scan<'a>(source: &'a str, range: Range<usize>, tokens: &mut Vec<Spanned<'a>>) -> Result<()> {
    for (raw, inner) in Raw::lexer(&source[range.clone()]).spanned() {
        let (start, end) = (range.start + inner.start, range.start + inner.end);
        let (slice, span) = (source.get(start..end).unwrap_or_default(), Span::new(start, end));
        let unclosed = || Diagnostic::new(Span::new(start, start + 2), "expected `*/` to close this comment");
        let token = match raw
            .map_err(|()| if slice.starts_with("/*") { unclosed() } else { text::stray(source, start) })?
        {
            Raw::Word => Token::Name(text::verbatim(slice, span)?),
            Raw::Quoted => text::tokens(slice, &[])
                .next()
                .and_then(Result::ok)
                .map(|(_, name, _)| name)
                .ok_or_else(|| Diagnostic::new(span, "this name is too long, or has an unknown escape"))?,
            Raw::String => {
                string(source, start, end, tokens)?;
                continue;
            }
            Raw::Int => Token::Int(slice.parse().unwrap_or(u128::MAX)),
            Raw::Fraction => return Err(no::FRACTIONS.at(span)),
            Raw::OpenComment => return Err(unclosed()),
            Raw::Symbol => Token::Fixed(match slice {
                "★" | "⋆" => "dyn",
                "→" => "->",
                _ => slice,
            }),
        };
        tokens.push((start, token, end));
    }
    Ok(())
}

/// A string. One with `$name` or `$(e)` in it gives `text(`, its parts with commas between them, and `)`.
fn string<'a>(source: &'a str, start: usize, end: usize, tokens: &mut Vec<Spanned<'a>>) -> Result<()> {
    let (mut plain, mut at, mut has_holes) = (String::new(), start + 1, false);
    while let Some(c) = source[at..end - 1].chars().next() {
        let rest = &source[at + c.len_utf8()..end - 1];
        let hole = if c == '$' { hole(rest, at)? } else { 0 };
        if hole > 0 {
            tokens.extend((!has_holes).then_some((start, Token::Fixed("text("), start + 1)));
            tokens.push((at, Token::String(std::mem::take(&mut plain).into()), at));
            tokens.push((at, Token::Fixed(","), at + 1));
            scan(source, at + 1..at + 1 + hole, tokens)?;
            (at, has_holes) = (at + 1 + hole, true);
            tokens.push((at, Token::Fixed(","), at));
        } else if c == '\\' {
            let (escaped, length) = escape(rest).ok_or_else(|| {
                Diagnostic::new(Span::new(at, at + 1), "this escape is unknown")
                    .help(r#"the escapes are \n, \r, \t, \\, \", \', \$ and \u{1F600}"#)
            })?;
            plain.push(escaped);
            at += 1 + length;
        } else {
            plain.push(c);
            at += c.len_utf8();
        }
    }
    tokens.push((if has_holes { at } else { start }, Token::String(plain.into()), end));
    tokens.extend(has_holes.then_some((at, Token::Fixed(")"), end)));
    Ok(())
}

/// The length of the name or the parenthesised expression that `rest` starts with, after a `$` at `dollar`.
fn hole(rest: &str, dollar: usize) -> Result<usize> {
    if !rest.starts_with('(') {
        let is_name = rest.starts_with(|c: char| c.is_alphabetic() || c == '_');
        return Ok(if is_name {
            rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len())
        } else {
            0
        });
    }
    let mut depth = 0;
    let closes = |c: char| {
        depth += i64::from(c == '(') - i64::from(c == ')');
        depth == 0
    };
    rest.find(closes).map(|last| last + 1).ok_or_else(|| {
        Diagnostic::new(Span::new(dollar, dollar + 2), "expected `)` to close this `$(` inside its string")
            .help("a string inside it takes the other kind of quotes")
    })
}

/// The character of the escape that `rest` starts with, after a backslash, and the escape's length.
fn escape(rest: &str) -> Option<(char, usize)> {
    if let Some(braced) = rest.strip_prefix("u{") {
        let digits = braced.split_once('}')?.0;
        return Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, digits.len() + 3));
    }
    let index = "nrt\\\"'$".find(rest.chars().next()?)?;
    Some(("\n\r\t\\\"'$".chars().nth(index)?, 1))
}

/// The spelling of a symbol or of a word that is not in backquotes.
fn spelling<'a>((start, token, _): &Spanned<'a>, source: &str) -> &'a str {
    match token {
        Token::Fixed(symbol) => symbol,
        Token::Name(name) if !source[*start..].starts_with('`') => name.as_str(),
        _ => "",
    }
}

/// Turns words into keywords, and finds the first token to refuse.
fn keywords(tokens: &mut [Spanned<'_>], source: &str) -> Option<(usize, Diagnostic)> {
    let words: Vec<&str> = tokens.iter().map(|token| spelling(token, source)).collect();
    let around =
        |i: usize| (i.checked_sub(1).map_or("", |i| words[i]), words.get(i + 1).copied().unwrap_or(""));
    let is_member = |i: usize| matches!(around(i).0, "." | "def" | "fun");
    let declares = |&i: &usize| {
        is_member(i)
            || matches!(
                around(i),
                ("var" | "val" | "class", _) | (_, ":" | "=") | ("(" | ",", "," | ")" | "<" | "in")
            )
    };
    let is_name = |i: usize| matches!(tokens.get(i), Some((_, Token::Name(_), _)));
    let declared: FxHashSet<&str> =
        (0..words.len()).filter(|&i| is_name(i)).filter(declares).map(|i| words[i]).collect();
    let named: Vec<bool> = (1..=words.len()).map(is_name).collect();
    for (i, (start, token, end)) in tokens.iter_mut().enumerate() {
        let (word, next) = (words[i], around(i).1);
        let is_keyword = match word {
            "interface" | "type" => named[i],
            "like" => named[i] || !declared.contains(word),
            "object" => next == "{",
            "kafka" => next == ".",
            "import" => next == "kafka",
            _ => among(word, KEYWORDS),
        };
        if is_keyword && !is_member(i) {
            *token = Token::Fixed(if word == "fun" { "def" } else { word });
        } else if let Some(refusal) = no::token(word)
            && !declared.contains(word)
        {
            return Some((i, refusal.at(Span::new(*start, *end))));
        }
    }
    None
}
