//! The first pass: from text to the tree of TypeScript.

pub(crate) mod actions;
mod context;
mod lexer;
mod linking;
mod literals;
mod lookahead;

use kafka_core::text::{Group, syntax_error};
use kafka_core::{Diagnostic, Span};
use kafka_sources::front::linking::Renames;
use lalrpop_util::{ParseError, lalrpop_mod};
pub(crate) use lexer::RESERVED;
pub(crate) use linking::program;
pub use literals::in_radix;
use lookahead::Tokens;

use crate::tree::{Stmt, StmtKind};

lalrpop_mod!(
    #[allow(clippy::all, clippy::unwrap_used)]
    grammar,
    "/read/grammar.rs"
);

const GROUPS: &[Group] = &[
    (
        "a statement",
        "return",
        "; { abstract break class const continue declare do for function helper if interface let switch throw try enum type \
         var while ( [ < ` ! + - ~ ++ -- delete false name new null number string super this true typeof \
         void",
    ),
    (
        "an expression",
        "this",
        "( [ { < ` ! + - ~ ++ -- delete false function name new null number string super true typeof void",
    ),
    (
        "an operator",
        "instanceof",
        "( [ . ! ++ -- = update => ? ?? || && | ^ & == != === !== < <= > >= in \
         as satisfies << >> >>> + - * / % **",
    ),
    ("a type", "readonly", "( [ { | & - ! name number string"),
    ("a member", "modifier", "( [ ; , name number string private"),
    ("a name", "name", "private"),
];

/// What a file holds.
#[derive(Default)]
pub struct File {
    /// Its statements, without their `export`.
    pub statements: Vec<Stmt>,
    /// Whether it exports anything, and so is in strict mode.
    pub is_module: bool,
    /// The places of its default exports.
    pub defaults: Vec<Span>,
    /// The first token of each declaration that it exports.
    pub exported: Vec<Span>,
    /// The places of its comments between `/*` and `*/`.
    pub comments: Vec<Span>,
}

/// How much of the language is read.
#[derive(Clone, Copy)]
enum Extent<'a> {
    /// The constructs that every checker knows.
    Plain,
    /// Those, with generics and with namespaces as blocks.
    Generic,
    /// All of it, in a file whose names are these in the whole program.
    Whole(&'a Renames),
}

/// Reads a file that has only the constructs that every checker knows.
pub fn file(text: &str) -> Result<File, Diagnostic> {
    parse(text, Extent::Plain).map(|it| it.0)
}

/// The same with generics. A namespace whose name is never used is read as a block.
pub fn generic_file(text: &str) -> Result<File, Diagnostic> {
    parse(text, Extent::Generic).map(|it| it.0)
}

fn parse(text: &str, extent: Extent<'_>) -> Result<(File, context::Exports), Diagnostic> {
    let (lexemes, comments) = lexer::lex(text)?;
    let tokens = Tokens::new(lexemes);
    let (resolved, exports) = context::resolve(&tokens, extent);
    grammar::FileParser::new()
        .parse(resolved)
        .map(|mut statements| {
            for statement in statements.iter_mut().filter(|_| matches!(extent, Extent::Whole(_))) {
                if let StmtKind::AmbientFunction(name, function) = &*statement.kind
                    && !function.generics.is_empty()
                {
                    *statement = actions::at(actions::ambient(*name, function.clone()), statement.span);
                }
            }
            let (defaults, exported) =
                (exports.defaults.clone(), exports.declarations.iter().map(|it| it.0).collect());
            (File { statements, is_module: exports.any, defaults, exported, comments }, exports)
        })
        .map_err(|mut error| {
            let (found, expected) = match &mut error {
                ParseError::UnrecognizedToken { token: (start, _, end), expected } => {
                    (&text[*start..*end], expected)
                }
                ParseError::UnrecognizedEof { expected, .. } => ("", expected),
                _ => return syntax_error(error, text, GROUPS),
            };
            *expected = as_written(expected, found);
            let groups = if expected.iter().any(|t| t == "string") { GROUPS } else { PARAMETER_GROUPS };
            let error = syntax_error(error, text, groups);
            match tokens.unclosed.map(|i| tokens.span(i)).filter(|&open| open < error.span()) {
                Some(open) => error.label(open, "this bracket is never closed"),
                None => error,
            }
        })
}

/// The groups where no literal can stand, so that a modifier starts a parameter.
const PARAMETER_GROUPS: &[Group] = &[GROUPS[2], ("a parameter", "modifier", "name"), GROUPS[5]];

/// The expected terminals without the marks that `context` puts on them, and without those that only prolong
/// a type.
fn as_written(expected: &[String], found: &str) -> Vec<String> {
    let mut terminals: Vec<String> = Vec::new();
    for terminal in expected.iter().map(|terminal| terminal.trim_matches('"')) {
        let plain = terminal.rsplit(' ').next().unwrap_or(terminal);
        let prolongs = matches!(
            terminal,
            "type ["
                | "type |"
                | "type &"
                | "type <"
                | "generic <"
                | "optional ?"
                | "default ="
                | "pattern"
                | "..."
                | "is"
        );
        let redundant = plain == found && plain != terminal;
        if !prolongs && !redundant && !terminals.iter().any(|known| known == plain) {
            terminals.push(plain.to_owned());
        }
    }
    terminals
}

/// The name of a member that is written as a string or a number.
fn quoted_name(name: &str, span: Span) -> Result<crate::tree::Ident, Diagnostic> {
    if name.len() > kafka_core::limits::NAME_BYTES {
        return Err(Diagnostic::new(span, "this name is too long"));
    }
    Ok(crate::tree::Ident::new(name, span))
}
