//! Looking ahead in the tokens. Brackets are paired first, so that a look skips what they hold in one step.

use kafka_core::Span;
use kafka_core::text::among;

use super::lexer::{Lexeme, RESERVED, Token};

pub(super) struct Tokens {
    pub lexemes: Vec<Lexeme>,
    /// For an opening bracket, the index of its closing one; for a `<`, of a `>` that could close it.
    partners: Vec<Option<usize>>,
    /// The innermost bracket that is never closed.
    pub unclosed: Option<usize>,
}

impl Tokens {
    pub fn new(lexemes: Vec<Lexeme>) -> Self {
        let mut tokens = Self { partners: vec![None; lexemes.len()], lexemes, unclosed: None };
        let mut open: Vec<usize> = Vec::new();
        for i in 0..tokens.lexemes.len() {
            let text = tokens.text(i);
            let in_arguments = match tokens.lexemes[i].token {
                Token::Fixed(symbol) => {
                    among(symbol, "( [ { < > , . | & => =")
                        || (symbol == "!" && i > 0 && tokens.text(i - 1) == "<")
                }
                Token::Update(_) => false,
                _ => true,
            };
            while !in_arguments && open.pop_if(|&mut top| tokens.text(top) == "<").is_some() {}
            match (open.last().map_or("", |&top| tokens.text(top)), text) {
                (_, "(" | "[" | "{" | "${" | "<") => open.push(i),
                ("(", ")") | ("[", "]") | ("{" | "${", "}") | ("<", ">") => {
                    open.pop().into_iter().for_each(|top| tokens.partners[top] = Some(i));
                }
                _ => {}
            }
        }
        tokens.unclosed = open.into_iter().rfind(|&i| tokens.text(i) != "<");
        tokens
    }

    /// The spelling of a word or a symbol, and nothing for any other token.
    pub fn text(&self, i: usize) -> &'static str {
        match self.token(i) {
            Some(Token::Fixed(symbol)) => symbol,
            Some(Token::Name(name)) => name.as_str(),
            _ => "",
        }
    }

    pub fn token(&self, i: usize) -> Option<&Token> {
        self.lexemes.get(i).map(|lexeme| &lexeme.token)
    }

    pub fn span(&self, i: usize) -> Span {
        self.lexemes.get(i).map_or(Span::NONE, |lexeme| Span::new(lexeme.start, lexeme.end))
    }

    pub fn is_word(&self, i: usize) -> bool {
        matches!(self.token(i), Some(Token::Name(_)))
    }

    /// Whether the token is on the line of the one before it.
    pub fn same_line(&self, i: usize) -> bool {
        self.lexemes.get(i).is_some_and(|lexeme| !lexeme.first)
    }

    /// Whether the token is `symbol`, with no space before it.
    pub fn joined(&self, i: usize, symbol: &str) -> bool {
        self.text(i) == symbol && self.lexemes[i - 1].end == self.lexemes[i].start
    }

    /// The token after the bracket that closes the one at `i`.
    pub fn after(&self, i: usize) -> Option<usize> {
        self.partners.get(i).copied().flatten().map(|close| close + 1)
    }

    /// Whether the `(` at `i` opens the parameters of a function type.
    pub fn function_type(&self, i: usize) -> bool {
        let parameter = |end: usize| matches!(self.text(end), ":" | "," | "?" | "=");
        self.after(i).is_some_and(|after| self.text(after) == "=>")
            && match self.text(i + 1) {
                ")" | "..." => true,
                "{" | "[" => self
                    .after(i + 1)
                    .is_some_and(|end| parameter(end) || self.text(end) == ")" && self.text(i + 1) == "["),
                _ => self.is_word(i + 1) && (parameter(i + 2) || self.text(i + 2) == ")"),
            }
    }

    /// Whether there is a `(` at `i` that opens the parameters of an arrow function.
    pub fn arrow(&self, i: usize) -> bool {
        self.text(i) == "("
            && self.after(i).is_some_and(|after| match self.text(after) {
                ":" => matches!(self.text(self.type_end(after + 1)), "=>" | "is"),
                text => text == "=>",
            })
    }

    /// Whether the word at `i` is applied to the type after it.
    pub fn type_operator(&self, i: usize) -> bool {
        among(self.text(i), "readonly keyof typeof infer unique asserts new abstract")
            && self.same_line(i + 1)
            && (self.is_word(i + 1)
                || matches!(self.text(i + 1), "(" | "[" | "{")
                || self.text(i) == "new" && self.text(i + 1) == "<")
    }

    /// The token after the type that starts at `i`, or where it goes wrong.
    pub fn type_end(&self, mut i: usize) -> usize {
        let skip = |i: usize| self.after(i).unwrap_or(self.lexemes.len());
        'operand: loop {
            while matches!(self.text(i), "|" | "&" | "-" | "!") || self.type_operator(i) {
                i += 1;
            }
            i = match (self.token(i), self.text(i)) {
                (_, "(") if self.function_type(i) => {
                    i = skip(i) + 1;
                    continue;
                }
                (_, "(" | "[" | "{") => skip(i),
                (_, "<" | "`") => return i + 1,
                (_, word) if among(word, RESERVED) && !among(word, "void null true false this const") => {
                    return i;
                }
                (Some(Token::Name(_) | Token::String(_) | Token::Number(_)), _) => i + 1,
                _ => return i,
            };
            loop {
                i = match self.text(i) {
                    "." => i + 2,
                    "<<" if self.same_line(i) && self.is_word(i + 1) && self.text(i + 2) == ">" => {
                        return i + 1;
                    }
                    "[" if self.same_line(i) => skip(i),
                    "<" if self.same_line(i) && !among(self.text(i - 1), "any number string boolean ]") => {
                        let Some(after) = self.after(i) else {
                            i += 1;
                            continue 'operand;
                        };
                        after
                    }
                    "|" | "&" => continue 'operand,
                    "is" if self.same_line(i) && self.is_word(i - 1) => {
                        i += 1;
                        continue 'operand;
                    }
                    _ => return i,
                };
            }
        }
    }
}
