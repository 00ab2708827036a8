//! The tokens of the common syntax. Those of later forms are told from names by their neighbours, so that no word is
//! taken from a program that had it.

use kafka_core::text::{self, Token};
use kafka_core::{Diagnostic, Op, Span};

use super::KEYWORDS;

/// The magnitude of the least integer, which is a token only after a minus sign.
const LEAST: &str = "9223372036854775808";

/// The keywords that the paper's language lacks, and that its programs may therefore use as names.
const SOFT: &[&str] =
    &["else", "extends", "fn", "for", "if", "implements", "in", "interface", "print", "type", "var", "while"];

/// No list of type arguments has more tokens.
const LONGEST_ARGUMENTS: usize = 200;

pub(super) type Spanned<'a> = (usize, Token<'a>, usize);

pub(super) fn tokens(source: &str) -> Vec<Result<Spanned<'_>, Diagnostic>> {
    let (mut all, mut error) = (Vec::<Spanned<'_>>::new(), None);
    for token in text::tokens(source, KEYWORDS) {
        match token {
            Ok((start, Token::Name(name), end))
                if let Err(long) = text::bounded(name.as_str(), Span::new(start, end)) =>
            {
                error = Some(long);
            }
            Ok((_, Token::Name(name), end))
                if matches!(all.last(), Some((_, Token::Fixed("#"), _))) && is_reserved(name.as_str()) =>
            {
                all.last_mut()
                    .into_iter()
                    .for_each(|last| (last.1, last.2) = (Token::Reserved(format!("#{name}").into()), end));
            }
            Ok(token) => all.push(token),
            Err(stray) => error = Some(stray),
        }
        if error.is_some() {
            break;
        }
    }
    for at in 0..all.len() {
        let token =
            |offset: isize| all.get(at.wrapping_add_signed(offset)).map_or(&Token::Fixed(""), |it| &it.1);
        let is =
            |offset, words: &str| matches!(token(offset), Token::Fixed(word) if text::among(word, words));
        let starts = |words| !matches!(token(1), Token::Fixed(_)) || is(1, words);
        let ends = !matches!(token(-1), Token::Fixed(_)) || is(-1, ") ] >> this true false void bool");
        let is_spaced = is(1, "( [") && all[at + 1].0 > all[at].2;
        let word = match *token(0) {
            Token::Int(n) if n == 1 << 63 && is(-1, "-") => LEAST,
            Token::Fixed(word) if is(1, ": ) } . , ; as") && SOFT.contains(&word) => {
                all[at].1 = Token::Name(word.into());
                continue;
            }
            Token::Fixed("<") if let Some(end) = closing(&all, at) => {
                all[end].1 = Token::Fixed(">>");
                "<<"
            }
            Token::Name(name) => match name.as_str() {
                _ if source[all[at].0..].starts_with('`') => continue,
                "try" if is(1, "{") && !is(-1, "class interface extends implements : -> , ? as") => "try",
                "catch" if is(-1, "}") && is(1, "(") && follows_try(&all, at) => "catch",
                "static"
                    if matches!(token(1), Token::Name(_))
                        && is(2, ": = ( <")
                        && (is(-1, "{ } ;") || ends || is(-1, "int string any"))
                        && !is(-1, ".")
                        && !source[all[at].2..all[at + 1].0].contains('\n') =>
                {
                    "static"
                }
                "finally" if is(-1, "}") && is(1, "{") => "finally",
                "throw"
                    if (starts("new this # true false void") || is_spaced)
                        && !is(-1, ": -> ? as . class") =>
                {
                    "throw"
                }
                "is" if ends && (starts("int bool string void any true false {") || is_spaced) => "is",
                _ => continue,
            },
            _ => continue,
        };
        all[at].1 = Token::Fixed(word);
    }
    all.into_iter().map(Ok).chain(error.map(Err)).collect()
}

/// Whether `#name` is a name of the library's, and no operator.
pub(super) fn is_reserved(name: &str) -> bool {
    name == "float" || (name != "size" && Op::called(name).is_none())
}

/// Whether the block that ends before `at` is that of a `try`.
fn follows_try(all: &[Spanned<'_>], at: usize) -> bool {
    let mut depth = 0;
    let start = all[..at].iter().rposition(|it| {
        depth += i32::from(it.1 == Token::Fixed("}")) - i32::from(it.1 == Token::Fixed("{"));
        depth == 0
    });
    start.is_some_and(|start| start > 0 && all[start - 1].1 == Token::Fixed("try"))
}

/// The `>` of the type arguments that the `<` at `at` starts, if it touches a name and only types follow. After a name
/// in lower case, a `(` must come next.
fn closing(all: &[Spanned<'_>], at: usize) -> Option<usize> {
    let (_, Token::Name(name) | Token::Reserved(name), _) =
        all[..at].last().filter(|name| name.2 == all[at].0)?
    else {
        return None;
    };
    let mut depth = 0;
    for (end, (_, token, _)) in all.iter().enumerate().skip(at).take(LONGEST_ARGUMENTS) {
        match token {
            Token::Fixed("<") => depth += 1,
            Token::Fixed(">") if depth > 1 => depth -= 1,
            Token::Fixed(">") => {
                let is_called = matches!(all.get(end + 1), Some((_, Token::Fixed("("), _)));
                return (is_called || name.as_str().trim_start_matches('#').starts_with(char::is_uppercase))
                    .then_some(end);
            }
            Token::Fixed(word)
                if !text::among(word, ", ( ) [ ] { } -> | : ? any int bool string void true false") =>
            {
                return None;
            }
            _ => {}
        }
    }
    None
}
