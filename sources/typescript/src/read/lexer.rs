//! Splits the text into words, literals and symbols. What each means in its place is for `context` to say.

use std::sync::Arc;

use kafka_core::{Diagnostic, Name, Span, text};
use logos::Logos;

use super::literals;
use crate::refusals as no;
use crate::tree::{Binary, Helper, Number};

/// The words that cannot name a variable.
pub(crate) const RESERVED: &str = "await break case catch class const continue debugger default delete do \
    else enum export extends false finally for function if import in instanceof let new null return super \
    switch this throw true try typeof var void while with yield";

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Token {
    /// A symbol or, once its place is known, a keyword.
    Fixed(&'static str),
    Name(Name),
    /// `#name`.
    Private(Name),
    Modifier(Name),
    Number(Number),
    String(Arc<str>),
    /// `+=` and so on.
    Update(Binary),
    Helper(Helper),
}

pub(super) struct Lexeme {
    pub token: Token,
    pub start: usize,
    pub end: usize,
    /// Whether it is the first on its line.
    pub first: bool,
}

#[derive(Logos)]
#[logos(skip r"[\s\u{200b}\u{feff}]+")]
#[logos(skip(r"//[^\n\u{2028}\u{2029}]*", allow_greedy = true))]
enum Raw {
    #[token("/*")]
    Comment,
    #[regex(r"#?[\p{XID_Start}_$][\p{XID_Continue}$]*")]
    Word,
    #[regex(r"([0-9][0-9_]*(\.[0-9_]*)?|\.[0-9][0-9_]*)([eE][-+]?[0-9][0-9_]*)?n?")]
    #[regex(r"0[xXoObB][0-9a-fA-F_]+n?")]
    Number,
    #[regex(r#"["']"#)]
    Quote,
    // `>` stands alone, since it may close type arguments.
    #[regex(r"[-+*/%<>=!?@.,:;(){}\[\]&|^~`]|<=|[=!]==?|=>|\+\+|--|\*\*|<<|&&|\|\||\?\?|\.\.\.")]
    Symbol,
    #[token("+=", |_| Binary::Add)]
    #[token("-=", |_| Binary::Sub)]
    #[token("*=", |_| Binary::Mul)]
    #[token("/=", |_| Binary::Div)]
    #[token("%=", |_| Binary::Rem)]
    #[token("**=", |_| Binary::Pow)]
    #[token("<<=", |_| Binary::Shl)]
    #[token("&=", |_| Binary::BitAnd)]
    #[token("|=", |_| Binary::BitOr)]
    #[token("^=", |_| Binary::BitXor)]
    #[token("&&=", |_| Binary::And)]
    #[token("||=", |_| Binary::Or)]
    #[token("??=", |_| Binary::Coalesce)]
    Update(Binary),
    #[regex("[★⋆]")]
    Star,
    #[regex("[→⇒]")]
    Arrow,
}

struct Lexer<'a> {
    raw: logos::Lexer<'a, Raw>,
    out: Vec<Lexeme>,
    /// For each open brace, where its template starts if it is a `${`.
    braces: Vec<Option<usize>>,
    /// Whether an operand has just ended, so that `/` divides.
    operand: bool,
    comments: Vec<Span>,
}

/// The tokens, and the places of the comments between `/*` and `*/`.
pub(super) fn lex(text: &str) -> Result<(Vec<Lexeme>, Vec<Span>), Diagnostic> {
    let mut lexer = Lexer {
        raw: Raw::lexer(text),
        out: Vec::new(),
        braces: Vec::new(),
        operand: false,
        comments: Vec::new(),
    };
    while let Some(raw) = lexer.raw.next() {
        let start = lexer.raw.span().start;
        let escape =
            || text[start..].starts_with("\\u").then(|| no::ESCAPED_NAMES.at(Span::new(start, start + 2)));
        lexer.token(raw.map_err(|()| escape().unwrap_or_else(|| text::stray(text, start)))?)?;
    }
    Ok((lexer.out, lexer.comments))
}

impl Lexer<'_> {
    fn token(&mut self, raw: Raw) -> Result<(), Diagnostic> {
        let (slice, start, span) = (self.raw.slice(), self.raw.span().start, Span::from(self.raw.span()));
        let token = match raw {
            Raw::Comment => {
                let unclosed =
                    || Diagnostic::new(span, "this comment is not closed").help("end it with `*/`");
                self.raw.bump(self.raw.remainder().find("*/").ok_or_else(unclosed)? + 2);
                self.comments.push(self.raw.span().into());
                return Ok(());
            }
            Raw::Word if slice.starts_with('#') => Token::Private(text::verbatim(slice, span)?),
            Raw::Word => match Helper::defined_at(&self.raw.source()[start..]) {
                Some(helper) => {
                    self.raw.bump(helper.definition.len() - slice.len());
                    Token::Helper(helper)
                }
                None => Token::Name(text::verbatim(slice, span)?),
            },
            Raw::Number => Token::Number(literals::number(slice, span)?),
            Raw::Quote => {
                let string = self.string(start, slice)?;
                self.raw.bump(1);
                Token::String(string)
            }
            Raw::Symbol | Raw::Update(_)
                if slice.starts_with('/') && !self.operand && self.closes_regex() =>
            {
                return Err(no::REGEXES.at(span));
            }
            Raw::Symbol => Token::Fixed(Name::new(slice).as_str()),
            Raw::Update(op) => Token::Update(op),
            Raw::Star => Token::Name(Name::new("any")),
            Raw::Arrow => Token::Fixed("=>"),
        };
        let template = match token {
            Token::Fixed("`") => Some(start),
            Token::Fixed("}") => self.braces.pop().flatten(),
            Token::Fixed("{") => {
                self.braces.push(None);
                None
            }
            _ => None,
        };
        self.push(start, token);
        template.map_or(Ok(()), |opening| self.template(opening))
    }

    fn closes_regex(&self) -> bool {
        self.raw.remainder().chars().find(|c| matches!(c, '/' | '\n')) == Some('/')
    }

    /// Reads up to the closing `mark` of the text that opens at `opening`.
    fn string(&mut self, opening: usize, mark: &str) -> Result<Arc<str>, Diagnostic> {
        let (source, at) = (self.raw.source(), self.raw.span().end);
        let (string, length) =
            literals::string(source, at, mark)?.ok_or_else(|| text::stray(source, opening))?;
        self.raw.bump(length);
        Ok(string)
    }

    /// Reads a template's next text, and the `${` or the backquote after it.
    fn template(&mut self, opening: usize) -> Result<(), Diagnostic> {
        let start = self.raw.span().end;
        let string = self.string(opening, "`")?;
        self.push(start, Token::String(string));
        let (start, ends) = (self.raw.span().end, self.raw.remainder().starts_with('`'));
        self.raw.bump(if ends { 1 } else { 2 });
        self.push(start, Token::Fixed(if ends { "end `" } else { "${" }));
        if !ends {
            self.braces.push(Some(opening));
        }
        Ok(())
    }

    fn push(&mut self, start: usize, token: Token) {
        let last = self.out.last();
        self.operand = match &token {
            Token::Fixed("!" | "++" | "--") => self.operand,
            Token::Fixed(symbol) => matches!(*symbol, ")" | "]" | "}" | "end `"),
            Token::Name(name) => {
                last.is_some_and(|last| last.token == Token::Fixed("."))
                    || !matches!(name.as_str(), "return" | "case" | "typeof" | "else" | "void")
            }
            Token::Update(_) | Token::Helper(_) => false,
            _ => true,
        };
        let first = self.raw.source()[last.map_or(0, |last| last.end)..start]
            .contains(['\n', '\u{2028}', '\u{2029}']);
        self.out.push(Lexeme { token, start, end: self.raw.span().end, first });
    }
}
