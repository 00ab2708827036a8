//! S-expressions to print, and their layout.

use kafka_core::text::{Doc, Layout, among};
use kafka_core::{Deep, Literal, Name, grow};

use super::names::symbol;

/// Indentation stops growing at this depth, which keeps the text linear in the size of the tree.
const DEEPEST_INDENT: usize = 24;

pub enum Sexp {
    Atom(String),
    List { square: bool, items: Deep<Vec<Sexp>> },
}

/// `(head rest ...)`.
pub fn form(head: &str, rest: impl IntoIterator<Item = Sexp>) -> Sexp {
    list([head.into()].into_iter().chain(rest))
}

pub fn list(items: impl IntoIterator<Item = Sexp>) -> Sexp {
    Sexp::List { square: false, items: Deep::new(items.into_iter().collect()) }
}

pub fn square(items: impl IntoIterator<Item = Sexp>) -> Sexp {
    Sexp::List { square: true, items: Deep::new(items.into_iter().collect()) }
}

/// `: type`, if there is one.
pub fn colon(ty: Option<Sexp>) -> impl Iterator<Item = Sexp> {
    ty.into_iter().flat_map(|ty| [":".into(), ty])
}

impl From<&str> for Sexp {
    fn from(text: &str) -> Self {
        Self::Atom(text.to_owned())
    }
}

impl From<Name> for Sexp {
    fn from(name: Name) -> Self {
        Self::Atom(symbol(name))
    }
}

impl From<&Literal> for Sexp {
    #[deny(clippy::wildcard_enum_match_arm)]
    fn from(literal: &Literal) -> Self {
        let escaped = |c: char| match c {
            '\n' | '\t' | '\r' | '"' | '\\' => c.escape_default().to_string(),
            _ if c.is_control() || c == char::REPLACEMENT_CHARACTER => format!("\\u{:04x}", u32::from(c)),
            _ => c.to_string(),
        };
        match literal {
            Literal::Int(n) => Self::Atom(n.to_string()),
            Literal::Bool(b) => if *b { "#t" } else { "#f" }.into(),
            Literal::String(text) => {
                Self::Atom(format!("\"{}\"", text.chars().map(escaped).collect::<String>()))
            }
            Literal::Void => form("void", []),
            Literal::Null | Literal::Float(_) => kafka_sources::front::not_plain(),
            _ => kafka_core::no_other(),
        }
    }
}

impl Sexp {
    fn word(&self) -> &str {
        if let Self::Atom(word) = self { word } else { "" }
    }

    /// Whether it is a list that starts with one of the `heads`, which have spaces between them.
    pub fn is_form_of(&self, heads: &str) -> bool {
        matches!(self, Self::List { items, .. } if items.first().is_some_and(|head| among(head.word(), heads)))
    }

    fn doc<'a>(&'a self, layout: &Layout<'a>, depth: usize) -> Doc<'a> {
        let (square, items) = match self {
            Self::Atom(text) => return layout.text(text.as_str()),
            Self::List { square, items } => (*square, items),
        };
        let head = items.first().map_or("", Self::word);
        // How many items stay on the first line when the list is broken.
        let mut kept = match head {
            "do" | "class*" => 3,
            "send" if items.get(1).is_some_and(|object| !object.word().is_empty()) => 3,
            "lambda" | "class" | "let" | "let/ec" | "if" | "when" | "for" | "set!" | "new" => 2,
            _ if head.starts_with("define") && !square => 2,
            _ => 1,
        };
        kept += if items.get(kept).is_some_and(|item| item.word() == ":") { 2 } else { 0 };
        let docs = grow(|| items.iter().map(|item| item.doc(layout, depth + 1)).collect::<Vec<_>>());
        let mut inside = layout.text("");
        for (index, doc) in docs.into_iter().enumerate() {
            inside = match index {
                0 => doc,
                _ if index < kept => inside.append(" ").append(doc),
                _ => {
                    let line = if head.starts_with("class") {
                        layout.lines(["", ""].map(|t| layout.text(t)))
                    } else {
                        layout.line()
                    };
                    inside.append(line.append(doc).nest(if depth < DEEPEST_INDENT { 2 } else { 0 }))
                }
            };
        }
        if square { inside.brackets() } else { inside.parens() }.group()
    }

    /// The text, ending in a newline.
    pub fn render(&self) -> String {
        let arena = pretty::Arena::new();
        format!("{}\n", self.doc(&Layout::new(&arena), 0).pretty(Layout::<()>::WIDTH))
    }
}
