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

/// The keywords that the paper's language lacks, and that its programs may therefore use as names.
const SOFT: &[&str] =
    &["else", "extends", "fn", "for", "if", "implements", "in", "interface", "print", "type", "var", "while"];

fn tokens(source: &str) -> impl Iterator<Item = Result<(usize, Token<'_>, usize), Diagnostic>> {
    let (mut tokens, mut previous) = (text::tokens(source, KEYWORDS).peekable(), Token::Fixed(""));
    std::iter::from_fn(move || {
        let (start, token, end) = match tokens.next()? {
            Ok(token) => token,
            Err(error) => return Some(Err(error)),
        };
        let ends_name =
            matches!(tokens.peek(), Some(Ok((_, Token::Fixed(":" | ")" | "}" | "." | "," | ";" | "as"), _))));
        previous = match token {
            Token::Int(n) if n == 1 << 63 && previous == Token::Fixed("-") => Token::Fixed(LEAST),
            Token::Fixed(word) if ends_name && SOFT.contains(&word) => Token::Name(word.into()),
            token => token,
        };
        let fits = if let Token::Name(name) = previous {
            text::bounded(name.as_str(), Span::new(start, end)).map(drop)
        } else {
            Ok(())
        };
        Some(fits.map(|()| (start, previous.clone(), end)))
    })
}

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
        let program = grammar::ProgramParser::new().parse(tokens(source));
        Ok(Parsed::new(program.map_err(|error| text::syntax_error(error, source, GROUPS))?, None))
    }

    fn print(&self, program: &Program) -> Result<String, Diagnostic> {
        crate::front::pitfalls::no_presets("the common syntax", program).map(|()| program.to_string())
    }
}
