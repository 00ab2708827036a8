//! Tokens.

use kafka_core::Name;

use crate::tree::Quoted;

pub const KEYWORDS: &[&str] = &[
    "False", "None", "True", "and", "as", "assert", "async", "await", "break", "class", "continue", "def",
    "del", "elif", "else", "except", "finally", "for", "from", "global", "if", "import", "in", "is",
    "lambda", "nonlocal", "not", "or", "pass", "raise", "return", "try", "while", "with", "yield",
];

#[derive(Clone, Debug)]
pub enum Token<'a> {
    /// A keyword or a symbol, in its ASCII spelling.
    Fixed(&'a str),
    Name(Name),
    Int(u128),
    Float(f64),
    String(Quoted),
    Newline,
    Indent,
    Dedent,
}

pub type Spanned<'a> = (usize, Token<'a>, usize);
