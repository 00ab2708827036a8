//! The tokens of core text, which the common source syntax shares.

use std::sync::Arc;

use logos::Logos;

use super::{identifier, stray, unquote};
use crate::{Diagnostic, Name, Span};

/// A token.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Token<'a> {
    /// A keyword or a symbol, in its ASCII spelling.
    Fixed(&'a str),
    /// An identifier, or any name in backquotes.
    Name(Name),
    /// In the common syntax, a name of the library's, with its `#`.
    Reserved(Name),
    /// The magnitude of an integer.
    Int(u128),
    /// The magnitude of a double.
    Float(f64),
    /// A string.
    String(Arc<str>),
}

impl Token<'_> {
    /// A keyword or a symbol as a name. Any other token gives the empty name.
    pub fn name(&self) -> Name {
        Name::new(if let Self::Fixed(text) = self { text } else { "" })
    }
}

#[derive(Logos)]
#[logos(skip r"[\s\u{200b}\u{feff}]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
enum Raw {
    #[regex(r"[\p{XID_Start}_]\p{XID_Continue}*")]
    Word,
    #[regex(r"`([^`\\\n]|\\[^\n])*`")]
    Quoted,
    #[regex(r#""([^"\\\n]|\\[^\n])*""#)]
    String,
    #[regex("[0-9]+")]
    Int,
    #[regex(r"[0-9]+(\.[0-9]+|(\.[0-9]+)?e[-+]?[0-9]+)")]
    Fraction,
    #[regex(r"[-+*/%<>=!?@#.,:;(){}\[\]|]|[-+*/%<>=!]=|->|=>|<\||\|>|&&|\|\||@[-+*/%<>]|@[<>]=")]
    Symbol,
    #[regex("[★⋆→⇒◀▶]")]
    Alias,
}

/// Splits `text` into tokens with their offsets. A keyword is an ordinary name where only a member's name
/// can stand, after `.`, `@` or `#`. A name in backquotes has no limit here, since translations lengthen names.
pub fn tokens<'a>(
    text: &'a str,
    keywords: &'static [&'static str],
) -> impl Iterator<Item = Result<(usize, Token<'a>, usize), Diagnostic>> {
    let (mut member, mut lexer) = (false, Raw::lexer(text));
    std::iter::from_fn(move || {
        let raw = lexer.next()?;
        // These are tokens, so that they take no word from programs.
        let is_word = |rest: &str| !rest.starts_with(|c: char| c.is_alphanumeric() || c == '_' || c == '(');
        let word = ["try", "null"]
            .into_iter()
            .find(|word| lexer.slice() == "#" && lexer.remainder().strip_prefix(word).is_some_and(is_word));
        lexer.bump(word.map_or(0, str::len));
        Some((raw, lexer.span()))
    })
    .map(move |(raw, range)| {
        let (slice, span) = (text.get(range.clone()).unwrap_or_default(), Span::from(range.clone()));
        let inside = || unquote(&slice[1..slice.len() - 1], span);
        let token = match raw.map_err(|()| stray(text, range.start))? {
            Raw::Word => match identifier(slice, span)? {
                name if !member && keywords.contains(&name.as_str()) => Token::Fixed(name.as_str()),
                name => Token::Name(name),
            },
            Raw::Quoted => Token::Name(inside()?.into()),
            Raw::String => Token::String(inside()?.into()),
            Raw::Int => Token::Int(slice.parse().unwrap_or(u128::MAX)),
            Raw::Fraction => Token::Float(slice.parse().unwrap_or(f64::NAN)),
            Raw::Symbol => Token::Fixed(slice),
            Raw::Alias => Token::Fixed(match slice {
                "→" => "->",
                "⇒" => "=>",
                "◀" => "<|",
                "▶" => "|>",
                _ => "any",
            }),
        };
        member = matches!(token, Token::Fixed("." | "@" | "#"));
        Ok((range.start, token, range.end))
    })
}
