//! The common syntax: the front-end of `.source` files, which can spell the whole source tree.

mod actions;
mod print;

use kafka_core::text::{self, Group, Token};
use kafka_core::{Diagnostic, Span};

use crate::syntax::Program;
use crate::{Language, Parsed};

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::unwrap_used, missing_docs)]
    grammar,
    "/common/grammar.rs"
);

/// The words that a class or a variable can be called only in backquotes. A member may be called any of them.
const KEYWORDS: &[&str] = &[
    "any",
    "as",
    "bool",
    "break",
    "class",
    "continue",
    "else",
    "extends",
    "false",
    "fn",
    "for",
    "if",
    "implements",
    "in",
    "int",
    "interface",
    "new",
    "print",
    "return",
    "string",
    "super",
    "this",
    "true",
    "type",
    "var",
    "void",
    "while",
];

const GROUPS: &[Group] = &[
    (
        "a field or a method",
        "in any",
        "Name any as bool break class continue else extends false fn for if implements in int interface new print return string super this true type var void while",
    ),
    (
        "an expression",
        "new",
        "Name Int String ( [ - ! # break continue false fn for if print return super this true var void while",
    ),
    ("a type", "?", "Name any ( { bool int string void"),
    ("an operator", "*", "+ - / % < <= > >= == != && || as # = += -= *= /= %= [ ( ."),
    ("a name", "Name", ""),
    ("a string", "String", ""),
];

/// The magnitude of the least integer, which is a token only after a minus sign.
const LEAST: &str = "9223372036854775808";

/// The common syntax. It has no semantics of its own.
#[derive(Clone, Copy, Debug)]
pub struct Common;

impl Language for Common {
    fn name(&self) -> &'static str {
        "source"
    }

    fn extension(&self) -> &'static str {
        "source"
    }

    fn comment(&self) -> &'static str {
        "//"
    }

    fn parse(&self, source: &str) -> Result<Parsed, Diagnostic> {
        let mut negative = false;
        let tokens = text::tokens(source, KEYWORDS).map(|token| {
            let (start, token, end) = token?;
            if let Token::Name(name) = token {
                text::bounded(name.as_str(), Span::new(start, end))?;
            }
            let least =
                std::mem::replace(&mut negative, token == Token::Fixed("-")) && token == Token::Int(1 << 63);
            Ok((start, if least { Token::Fixed(LEAST) } else { token }, end))
        });
        let program = grammar::ProgramParser::new().parse(tokens);
        Ok(Parsed::new(program.map_err(|error| text::syntax_error(error, source, GROUPS))?, None))
    }

    fn print(&self, program: &Program) -> Result<String, Diagnostic> {
        Ok(program.to_string())
    }
}
