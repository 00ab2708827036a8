//! The common syntax: the front-end of `.source` files, which can spell the whole source tree.

mod actions;
mod imports;
mod lexer;
mod print;

use kafka_core::text::{self, Group};
use kafka_core::{Diagnostic, Op};

use crate::syntax::{ExprKind, Part, Program};
use crate::{Files, Language, Parsed};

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
        "Name static any as bool break class continue else extends false fn for if implements in int interface new print return string super this true type var void while",
    ),
    (
        "an expression",
        "new",
        "Name Int Float Reserved #null throw try String ( [ - ! # break continue false fn for if print return super this true var void while",
    ),
    ("a type", "?", "Name Reserved Int String true false [ any ( { bool int string void"),
    ("an operator", "*", "+ - / % < <= > >= == != && || as is << # = += -= *= /= %= [ ( ."),
    ("a name", "Name", "Reserved"),
    ("a string", "String", ""),
];

/// The program in `source`, which may define names that start with `#`.
pub(crate) fn library(source: &str) -> Result<Program, Diagnostic> {
    parse(lexer::tokens(source), source)
}

fn parse(tokens: Vec<Result<lexer::Spanned<'_>, Diagnostic>>, source: &str) -> Result<Program, Diagnostic> {
    grammar::ProgramParser::new().parse(tokens).map_err(|error| text::syntax_error(error, source, GROUPS))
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
        self.parse_files(&mut Files::new("", source, None))
    }

    fn parse_files(&self, files: &mut Files<'_>) -> Result<Parsed, Diagnostic> {
        let program = imports::program(files)?;
        let source = if files.text().is_empty() { &files.all[0].text } else { files.text() };
        let mut unknown = None;
        program.walk(&mut |part| match part {
            Part::Expr(e)
                if let ExprKind::Var(name) = *e.kind
                    && name.as_str().starts_with('#')
                    && !crate::check::is_intrinsic(name)
                    && !crate::library::COMMON.has(name) =>
            {
                let operator = name
                    .as_str()
                    .strip_prefix('#')
                    .filter(|_| source[e.span.range().unwrap_or_default()].starts_with('#'));
                unknown = unknown
                    .take()
                    .or(operator.and_then(|name| Op::named(name.into(), None, 0, e.span).err()));
            }
            _ => {}
        });
        unknown.map_or(Ok(Parsed::new(program, None)), Err)
    }

    fn print(&self, program: &Program) -> Result<String, Diagnostic> {
        crate::front::pitfalls::no_presets("the common syntax", program)?;
        if *program.dialect == crate::Dialect::COMMON {
            return Ok(program.to_string());
        }
        crate::front::plain("the common syntax", program).map(|program| program.to_string())
    }
}
