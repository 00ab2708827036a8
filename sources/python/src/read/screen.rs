//! The constructs that a line's tokens give away, which the grammar therefore leaves out.

use kafka_core::{Diagnostic, Span};
use kafka_sources::outside;

use super::lexer::{Spanned, Token};
use crate::{Result, words};

/// Refuses what we do not model in one logical line, and makes a keyword of the `type` that starts an alias.
pub fn screen(line: &mut [Spanned<'_>]) -> Result<()> {
    use Token::{Fixed, Int, Name, String};
    match line {
        [(_, first @ Name(_), _), (_, Name(_), _), ..] if matches!(*first, Name(word) if word == "type") => {
            *first = Fixed("type");
        }
        [(start, Name(word), end), _, .., (_, Fixed(":"), _)] if *word == "match" => {
            return Err(outside(Span::new(*start, *end), "`match` statements", "use `if` and `elif`"));
        }
        [(start, Name(word), end), (_, Name(_) | Int(_) | String(_), _), ..] if *word == "print" => {
            return Err(outside(Span::new(*start, *end), "Python 2's print statements", "write `print(x)`"));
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
        let (what, instead) = match symbol {
            "try" | "except" | "finally" => words::EXCEPTIONS,
            "assert" => ("`assert` statements", "print the condition, or test it with `if`"),
            "with" => ("`with` statements", "call the methods that set up and clean up yourself"),
            "async" | "await" => ("`async` and `await`", "use an ordinary function"),
            "yield" => ("generators", "build a list and return it"),
            "del" => ("`del` statements", "use `pop()` to shorten a list"),
            "for" if depth > 0 => ("comprehensions", "write a `for` loop that appends to a list"),
            "[" if matches!(before, "def" | "class" | "type") => words::GENERICS,
            "*" | "**" if prefix && matches!(previous, "(" | "[" | "{" | "," | "=" | ";" | "lambda") => {
                ("starred parameters and arguments", "name each one, or pass a list")
            }
            "/" if previous == "," => ("positional-only markers", "delete it: every argument is positional"),
            "**" | "**=" => ("powers", "multiply, in a loop if need be"),
            "&" | "&=" | "|=" | "^" | "^=" | "~" | "<<" | "<<=" | ">>" | ">>=" => words::BITS,
            "|" if previous == "|" => words::BITS,
            "@" | "@=" if !prefix => ("matrix products", "write a loop"),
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
        return Err(outside(Span::new(*start, *end), what, instead));
    }
    Ok(())
}
