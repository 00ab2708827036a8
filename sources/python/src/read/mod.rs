//! From text to the tree of Python.

mod imports;
mod lexer;
mod screen;
pub mod strings;
pub mod token;

use std::ops::Range;

pub use imports::{Linked, program};
use kafka_core::text::{Group, syntax_error};
use kafka_core::{Diagnostic, Span};
use kafka_sources::front::linking::Renames;
use lalrpop_util::{ParseError, lalrpop_mod};
use lexer::Lexer;
use token::Token;

use crate::Result;
use crate::tree::{Expr, Stmt, StmtKind};

lalrpop_mod!(
    #[allow(clippy::all, clippy::unwrap_used)]
    grammar,
    "/read/grammar.rs"
);

const GROUPS: &[Group] = &[
    (
        "a statement",
        "pass",
        "name integer float string ( [ { - + ~ * ... None True False not lambda assert del try with except finally return raise break continue global \
         nonlocal import from type if while for def class @ dedent elif else",
    ),
    ("an expression", "integer", "name float string ( [ { - + ~ * ... None True False not lambda"),
    ("an operator", "//", "+ - * ** / % | & ^ << >> for < <= > >= == != in is not and or if ( [ . := string"),
    ("an assignment", "+=", "= : -= *= /= //= %= **= &= |= ^= <<= >>= ,"),
    ("a name", "name", ""),
    ("an indented block", "indent", ""),
    ("the end of the line", "newline", ";"),
];

/// The expression in a part of the file: a quoted annotation, or the braces of an f-string.
pub fn fragment(text: &str, part: Range<usize>, renames: Option<&Renames>) -> Result<Expr> {
    let mut statements = parse(text, Lexer::fragment(text, part.clone()).renaming(renames))?;
    match statements.pop().map(|statement| statement.kind.into_inner()) {
        Some(StmtKind::Expr(e)) => Ok(e),
        _ => Err(Diagnostic::new(part.into(), "expected an expression")),
    }
}

fn parse(text: &str, lexer: Lexer<'_>) -> Result<Vec<Stmt>> {
    grammar::ModuleParser::new().parse(lexer).map_err(|error| match error {
        ParseError::UnrecognizedToken { token: (start, Token::Indent, end), .. } => {
            Diagnostic::new(Span::new(start, end), "this line is indented, but no block starts here")
                .help("line it up with the statement before it, or end that one with `:`")
        }
        ParseError::UnrecognizedToken { token: (start, Token::Dedent, _), expected } => {
            let end = start + text[start..].find(char::is_whitespace).unwrap_or(text.len() - start);
            let token = (start, Token::Dedent, end);
            syntax_error(ParseError::UnrecognizedToken { token, expected }, text, GROUPS)
        }
        error => syntax_error(error, text, GROUPS),
    })
}
