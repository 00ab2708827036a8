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
    let (mut before, mut previous, mut depth) = (";", ";", 0usize);
    for (start, token, end) in line {
        let symbol = if let Fixed(symbol) = token { *symbol } else { "" };
        let prefix = !matches!(previous, "" | ")" | "]" | "}" | "True" | "False" | "None" | "import");
        let refusal = match symbol {
            "try" | "except" | "finally" => no::EXCEPTIONS,
            "assert" => no::ASSERT_STATEMENTS,
            "with" => no::WITH,
            "async" | "await" => no::ASYNC,
            "yield" => no::GENERATORS,
            "del" => no::DEL_STATEMENTS,
            "for" if depth > 0 => no::COMPREHENSIONS,
            "[" if matches!(before, "def" | "class" | "type") => no::GENERICS,
            "*" | "**"
                if prefix
                    && matches!(
                        previous,
                        "(" | "[" | "{" | "," | "=" | ";" | ":" | "lambda" | "for" | "in" | "return"
                    ) =>
            {
                no::STARRED
            }
            "/" if previous == "," => no::POSITIONAL_ONLY_MARKERS,
            "**" | "**=" => no::POWERS,
            "&" | "&=" | "|=" | "^" | "^=" | "~" | "<<" | "<<=" | ">>" | ">>=" => no::BITS,
            "|" if previous == "|" => no::BITS,
            "@" | "@=" if !prefix => no::MATRIX_PRODUCTS,
            _ => {
                match symbol {
                    "(" | "[" | "{" => depth += 1,
                    ")" | "]" | "}" => depth = depth.saturating_sub(1),
                    _ => {}
                }
                (before, previous) = (previous, symbol);
                continue;
            }
        };
        return Err(refusal.at(Span::new(*start, *end)));
    }
    Ok(())
}
