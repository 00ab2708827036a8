//! What the grammar cannot see one token ahead: the semicolons that were left out, the `(` of a cast
//! `(T) e`, and the `<-` of a `for`.

use kafka_core::text::{Token, among};
use kafka_core::{Diagnostic, Name};
use rustc_hash::FxHashSet;

use crate::Result;
use crate::read::lexer::Spanned;
use crate::tree::builtin_type;

/// What an open bracket belongs to.
#[derive(Clone, Copy, PartialEq)]
enum Open {
    Braces,
    /// The head of an `if` or a loop, or a cast: no statement ends at its `)`.
    Head,
    /// The head of a `for`, before it has shown which kind it is.
    For,
    Other,
}

fn word<'a>(token: Option<&Spanned<'a>>) -> &'a str {
    match token {
        Some((_, Token::Fixed(word), _)) => word,
        Some((_, Token::Name(_), _)) => "name",
        Some(_) => "literal",
        None => "",
    }
}

const OPERANDS: &str = "name literal true false null this super new object kafka text(";
const WITH: &str =
    "var val def class interface type import if unless while until for return break continue fn !";
const ENDINGS: &str = "name literal true false null this dyn ) ] } return break continue";

/// The tokens as the grammar takes them, and then the lexer's fault.
pub fn punctuate<'a>(
    (tokens, fault): (Vec<Spanned<'a>>, Option<Diagnostic>),
    source: &str,
) -> impl Iterator<Item = Result<Spanned<'a>>> {
    let declared = tokens.windows(2).filter_map(|pair| match pair {
        [(_, Token::Fixed("class" | "interface" | "type"), _), (_, Token::Name(name), _)] => Some(*name),
        _ => None,
    });
    let types: FxHashSet<Name> = declared.collect();
    let (mut out, mut open) = (Vec::<Spanned<'a>>::with_capacity(tokens.len()), Vec::new());
    let (mut can_end, mut index) = (false, 0);
    while let Some((start, token, end)) = tokens.get(index) {
        let (here, next, before) = (word(tokens.get(index)), word(tokens.get(index + 1)), word(out.last()));
        let gap = out.last().map_or(0, |last| last.2).min(*start);
        let new_line = source[gap..*start].contains('\n');
        let starts = among(here, OPERANDS) || among(here, WITH);
        let separates = new_line && (starts || among(here, "( ["))
            || before == "}" && (starts || new_line && among(here, "{ -"));
        if can_end && separates && open.last().is_none_or(|&open| open == Open::Braces) {
            out.push((gap, Token::Fixed(";"), gap));
            can_end = false;
        }
        let (mut token, mut end, mut closed) = (token.clone(), *end, None);
        match here {
            "(" if before == "for" => open.push(Open::For),
            "(" if among(before, "if unless while until") => open.push(Open::Head),
            "(" if !(can_end && before != "return" || among(before, "fn new super"))
                && is_cast(&tokens[index + 1..], &types) =>
            {
                token = Token::Fixed("cast(");
                open.push(Open::Head);
            }
            "(" | "[" | "text(" => open.push(Open::Other),
            "{" => open.push(Open::Braces),
            ")" | "]" | "}" => closed = open.pop(),
            ";" if next == "else" => {
                index += 1;
                continue;
            }
            "<" | "in" | ";" | ":=" | "=" if open.last() == Some(&Open::For) => {
                open.pop();
                open.push(Open::Head);
                if here == "<" && next == "-" {
                    index += 1;
                    (token, end) = (Token::Fixed("in"), tokens[index].2);
                }
            }
            "kafka" => {
                index += 1;
                (token, end) = (Token::Fixed("kafka."), tokens.get(index).map_or(end, |dot| dot.2));
            }
            _ => {}
        }
        can_end = among(here, ENDINGS) && !matches!(closed, Some(Open::Head | Open::For));
        out.push((*start, token, end));
        index += 1;
    }
    out.into_iter().map(Ok).chain(fault.map(Err))
}

/// Whether the tokens after a `(` are a named type, a `)` and an operand.
fn is_cast(rest: &[Spanned<'_>], types: &FxHashSet<Name>) -> bool {
    let (length, is_type) = match rest.first() {
        Some((_, Token::Fixed("like" | "?"), _)) => (2, true),
        Some((_, Token::Fixed("dyn"), _)) => (1, true),
        Some((_, Token::Name(name), _)) => (1, types.contains(name) || builtin_type(name.as_str()).is_some()),
        _ => return false,
    };
    let next = word(rest.get(length + 1));
    word(rest.get(length)) == ")" && is_type && (among(next, OPERANDS) || among(next, "( ["))
}
