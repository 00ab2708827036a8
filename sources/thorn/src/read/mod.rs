//! From text to the tree of Thorn.

mod layout;
pub mod lexer;

use kafka_core::text::{self, Group};

use crate::Result;
use crate::tree::Node;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::unwrap_used)]
    grammar,
    "/read/grammar.rs"
);

const GROUPS: &[Group] = &[
    (
        "an expression",
        "this",
        "name integer string true false null ( [ { ! - new super object kafka. cast( text( fn if unless while until \
         for return break continue var val def class interface type import ;",
    ),
    ("a type", "dyn", "name like ? ( [ {"),
    ("a field or a method", "def", "var val new name ;"),
    ("a parameter", "val", "var name integer string true false null ["),
    ("an operator", "*", "+ - / % div mod == != < <= > >= && || .. . ( [ as := = += -= *= /= %= kafka. else"),
    ("a name", "name", "integer string true false null ["),
];

/// The statements of a file.
pub fn file(text: &str) -> Result<Vec<Node>> {
    let tokens = layout::punctuate(lexer::tokens(text), text);
    grammar::FileParser::new().parse(tokens).map_err(|error| text::syntax_error(error, text, GROUPS))
}
