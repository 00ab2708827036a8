//! From text to tokens, with the line structure made explicit.

use std::cmp::Ordering;
use std::collections::VecDeque;
use std::ops::Range;

use kafka_core::{Diagnostic, Name, Span, text};
use kafka_sources::front::linking::{Renames, renamed};
use logos::Logos;

use super::screen::screen;
use super::token::{KEYWORDS, Spanned, Token};
use crate::tree::Quoted;
use crate::{Result, refusals as no};

#[derive(Logos)]
#[logos(skip r"[[\s\u{200b}\u{feff}]--\n]+")]
#[logos(skip r"\\[ \t]*\n")]
#[logos(skip(r"#[^\n]*", allow_greedy = true))]
enum Raw {
    #[regex(r"[\p{XID_Start}_]\p{XID_Continue}*")]
    Word,
    #[regex(r#"[rRuUfFbBtT]{0,2}["']"#)]
    Quote,
    #[regex("[0-9][0-9a-zA-Z_]*")]
    Number,
    #[regex(
        r"([0-9][0-9_]*\.[0-9_]*|\.[0-9]+)([eE][-+]?[0-9]+)?j?|[0-9][0-9_]*[eE][-+]?[0-9]+",
        priority = 20
    )]
    Fraction,
    #[regex(r"[-+*/%<>=@&|^~.,:;(){}\[\]]|[-+*/%<>=!:@&|^]=|(//|\*\*|<<|>>)=?|->|\.\.\.")]
    Symbol,
    #[token("→")]
    #[token("⟶")]
    Arrow,
    #[token("★")]
    #[token("⋆")]
    Star,
    #[token("\n")]
    Newline,
}

/// Reads one logical line at a time.
pub struct Lexer<'a> {
    text: &'a str,
    raw: logos::Lexer<'a, Raw>,
    /// The open blocks' indentation, measured with a tab as eight columns and as one, which must agree.
    indents: Vec<(usize, usize)>,
    ready: VecDeque<Spanned<'a>>,
    /// Whether the text is read as if it stood in parentheses.
    fragment: bool,
    done: bool,
    renames: Option<&'a Renames>,
}

impl<'a> Lexer<'a> {
    pub fn file(text: &'a str) -> Self {
        let (indents, ready) = (Vec::new(), VecDeque::new());
        Self { text, raw: Raw::lexer(text), indents, ready, fragment: false, done: false, renames: None }
    }

    pub fn fragment(text: &'a str, part: Range<usize>) -> Self {
        let mut lexer = Self { fragment: true, ..Self::file(&text[..part.end]) };
        lexer.raw.bump(part.start);
        lexer
    }

    pub fn renaming(self, renames: impl Into<Option<&'a Renames>>) -> Self {
        Self { renames: renames.into(), ..self }
    }

    /// Gives each name, and each `module.name`, the name that it has in the whole program.
    fn rename(&self, line: &mut Vec<Spanned<'a>>) {
        let is_import = matches!(line.first(), Some((_, Token::Fixed("import" | "from"), _)));
        let Some(renames) = self.renames.filter(|_| !is_import) else { return };
        let (old, mut at) = (std::mem::take(line), 0);
        while let Some(token) = old.get(at) {
            let part = |n: usize| match (&old.get(at + 2 * n)?.1, old.get((at + 2 * n).wrapping_sub(1))) {
                (Token::Name(name), before)
                    if matches!(before, Some((_, Token::Fixed("."), _))) == (n > 0) =>
                {
                    Some(*name)
                }
                _ => None,
            };
            let (new, parts) = renamed(renames, (0..).map_while(part))
                .map_or((token.1.clone(), 1), |it| (Token::Name(it.0), it.1));
            at += 2 * parts - 1;
            line.push((token.0, new, old[at - 1].2));
        }
    }

    /// The tokens up to a line break outside brackets, and the offset of the line on which they start.
    fn logical_line(&mut self) -> Result<(usize, Vec<Spanned<'a>>)> {
        let (mut margin, mut line) = (self.raw.span().end, Vec::new());
        let mut open: Vec<(&str, Span)> = Vec::new();
        while let Some(raw) = self.raw.next() {
            let (slice, range) = (self.raw.slice(), self.raw.span());
            let span = Span::from(range.clone());
            let token = match raw.map_err(|()| self.stray(range.start))? {
                Raw::Newline if line.is_empty() => {
                    margin = range.end;
                    continue;
                }
                Raw::Newline if open.is_empty() && !self.fragment => return Ok((margin, line)),
                Raw::Newline => continue,
                Raw::Word => match text::identifier(slice, span)? {
                    word if KEYWORDS.contains(&word.as_str()) => Token::Fixed(word.as_str()),
                    name => Token::Name(name),
                },
                Raw::Quote => Token::String(self.string()?),
                Raw::Number => Token::Int(number(slice, span)?),
                Raw::Fraction => {
                    Token::Float(slice.replace('_', "").parse().map_err(|_| no::COMPLEX.at(span))?)
                }
                Raw::Arrow => Token::Fixed("->"),
                Raw::Star => Token::Name(Name::new("Dyn")),
                Raw::Symbol => {
                    balance(&mut open, slice, span)?;
                    Token::Fixed(slice)
                }
            };
            line.push((range.start, token, self.raw.span().end));
        }
        self.done = true;
        match open.pop() {
            Some((bracket, span)) => Err(Diagnostic::new(span, format!("this `{bracket}` is never closed"))),
            None => Ok((margin, line)),
        }
    }

    fn stray(&self, offset: usize) -> Diagnostic {
        let error = text::stray(self.text, offset);
        match self.text.as_bytes().get(offset) {
            Some(b'!') => error.help("negation is written `not`"),
            Some(b'?') => error.help("like types are Thorn's; a conditional is written `a if test else b`"),
            Some(b'\\') => error.help("a backslash continues a line only at its very end"),
            _ => error,
        }
    }

    /// The rest of a string literal whose prefix and first quote have been read.
    fn string(&mut self) -> Result<Quoted> {
        let (opening, span) = (self.raw.slice().to_ascii_lowercase(), self.raw.span());
        let mark = if opening.ends_with('"') { "\"\"\"" } else { "'''" };
        let rest = self.raw.remainder().as_bytes();
        let triple = rest.starts_with(&mark.as_bytes()[..2]);
        let closing = &mark.as_bytes()[..if triple { 3 } else { 1 }];
        let mut at = closing.len() - 1;
        loop {
            match rest.get(at) {
                Some(b'\\') => at += 2,
                Some(_) if rest[at..].starts_with(closing) => break,
                Some(&byte) if triple || byte != b'\n' => at += 1,
                _ => return Err(Diagnostic::new(span.into(), "this string is never closed")),
            }
        }
        self.raw.bump(at + closing.len());
        let whole = Span::from(self.raw.span());
        if opening.contains('b') {
            return Err(no::BYTES.at(whole));
        } else if opening.contains('t') {
            return Err(no::TEMPLATE_STRINGS.at(whole));
        }
        let inside = span.end + closing.len() - 1..span.end + at;
        Ok(Quoted { inside, raw: opening.contains('r'), formatted: opening.contains('f'), triple })
    }

    /// Opens or closes blocks for a line whose first token is at `first`. The first line sets the margin.
    fn indent(&mut self, margin: usize, first: Range<usize>) -> Result<()> {
        let blanks = self.text[margin..first.start].chars().take_while(|&c| c != '\\');
        let width = blanks.fold((0, 0), |(wide, narrow), c| match c {
            '\t' => (wide / 8 * 8 + 8, narrow + 1),
            '\u{c}' => (0, 0),
            '\u{200b}' | '\u{feff}' => (wide, narrow),
            _ => (wide + 1, narrow + 1),
        });
        let mut closed = false;
        while let Some(&top) = self.indents.last() {
            let message = match width.0.cmp(&top.0) {
                order if order != width.1.cmp(&top.1) => "this line's indentation mixes tabs and spaces",
                Ordering::Equal => return Ok(()),
                Ordering::Greater if !closed => {
                    self.ready.push_back((first.start, Token::Indent, first.end));
                    break;
                }
                Ordering::Less if self.indents.len() > 1 => {
                    self.ready.push_back((first.start, Token::Dedent, first.start));
                    self.indents.pop();
                    closed = true;
                    continue;
                }
                _ => "this line's indentation matches no enclosing block",
            };
            return Err(Diagnostic::new(first.into(), message).help("indent it like the rest of its block"));
        }
        self.indents.push(width);
        Ok(())
    }

    fn fill(&mut self) -> Result<()> {
        let (margin, mut line) = self.logical_line()?;
        let size = self.text.len();
        if self.fragment {
            line.insert(0, (margin, Token::Fixed("("), margin));
            // It stands where the closing quote or brace is.
            line.push((size, Token::Fixed(")"), size + 1));
        }
        if let (Some(&(start, _, first_end)), Some(&(_, _, end))) = (line.first(), line.last()) {
            self.indent(margin, start..first_end)?;
            screen(&mut line)?;
            self.rename(&mut line);
            self.ready.extend(line);
            self.ready.push_back((end, Token::Newline, end));
        }
        if self.done {
            self.ready.extend(self.indents.iter().skip(1).map(|_| (size, Token::Dedent, size)));
        }
        Ok(())
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Result<Spanned<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.ready.is_empty()
            && !self.done
            && let Err(error) = self.fill()
        {
            self.done = true;
            return Some(Err(error));
        }
        self.ready.pop_front().map(Ok)
    }
}

/// Keeps track of the `open` brackets.
fn balance<'a>(open: &mut Vec<(&'a str, Span)>, symbol: &'a str, span: Span) -> Result<()> {
    match symbol {
        "(" | "[" | "{" => open.push((symbol, span)),
        ")" | "]" | "}" => match (open.pop(), symbol) {
            (Some(("(", _)), ")") | (Some(("[", _)), "]") | (Some(("{", _)), "}") => {}
            (Some((bracket, start)), _) => {
                let message = format!("this `{symbol}` does not match the `{bracket}` before it");
                return Err(Diagnostic::new(span, message).label(start, "opened here"));
            }
            (None, _) => return Err(Diagnostic::new(span, format!("this `{symbol}` closes nothing"))),
        },
        _ => {}
    }
    Ok(())
}

fn number(text: &str, span: Span) -> Result<u128> {
    let text = text.replace('_', "").to_ascii_lowercase();
    let (radix, digits) = match text.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0o", digits)) => (8, digits),
        Some(("0b", digits)) => (2, digits),
        _ => (10, text.as_str()),
    };
    if radix == 10 && digits.starts_with('0') && digits.parse().is_ok_and(|n: u128| n > 0) {
        Err(Diagnostic::new(span, "a decimal integer cannot start with 0"))
    } else if !digits.is_empty() && digits.chars().all(|c| c.is_digit(radix)) {
        Ok(u128::from_str_radix(digits, radix).unwrap_or(u128::MAX))
    } else if radix == 10 && digits.chars().all(|c| c.is_ascii_digit() || matches!(c, 'e' | 'j')) {
        Err(no::COMPLEX.at(span))
    } else {
        Err(Diagnostic::new(span, "this is neither a number nor a name"))
    }
}
