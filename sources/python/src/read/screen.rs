//! The constructs that a line's tokens give away, which the grammar therefore leaves out.

use kafka_core::{Diagnostic, Span};

use super::token::{Spanned, Token};
use crate::{Result, refusals as no};

/// Refuses what we do not model in one logical line, and makes a keyword of the `type` that starts an alias.
pub fn screen(line: &mut [Spanned<'_>]) -> Result<()> {
    use Token::{Fixed, Int, Name, String};
    match line {
        [(_, first @ Name(_), _), (_, Name(_), _), ..] if matches!(*first, Name(word) if word == "type") => {
            *first = Fixed("type");
        }
        [(start, Name(word), end), _, .., (_, Fixed(":"), _)] if *word == "match" => {
            return Err(no::MATCH_STATEMENTS.at(Span::new(*start, *end)));
        }
        [(start, Name(word), end), (_, Name(_) | Int(_) | String(_), _), ..] if *word == "print" => {
            return Err(no::PRINT_STATEMENTS.at(Span::new(*start, *end)));
        }
        [(start, Fixed("//"), end), ..] => {
            return Err(Diagnostic::new(Span::new(*start, *end), "a comment starts with `#`, not `//`"));
        }
        _ => {}
    }
    // A missing token counts as the start of a statement, and one that is no symbol as an operand.
    let (is_header, mut previous, mut depth) =
        (matches!(line.first(), Some((_, Fixed("def"), _))), ";", 0usize);
    for (start, token, end) in line {
        let symbol = if let Fixed(symbol) = token { *symbol } else { "" };
        let prefix = !matches!(previous, "" | ")" | "]" | "}" | "True" | "False" | "None" | "import" | "...");
        let refusal = match symbol {
            "async" | "await" => no::ASYNC,
            "yield" => no::GENERATORS,
            "**" if prefix => no::STARRED,
            "*" if prefix && (previous == "except" || (is_header && depth == 1)) => no::STARRED,
            "*" if previous == "lambda" => no::STARRED,
            "/" if previous == "," => no::POSITIONAL_ONLY_MARKERS,
            "@" | "@=" if !prefix => no::MATRIX_PRODUCTS,
            _ => {
                match symbol {
                    "(" | "[" | "{" => depth += 1,
                    ")" | "]" | "}" => depth = depth.saturating_sub(1),
                    _ => {}
                }
                previous = symbol;
                continue;
            }
        };
        return Err(refusal.at(Span::new(*start, *end)));
    }
    Ok(())
}
