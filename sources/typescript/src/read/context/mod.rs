//! Settles what one token of lookahead cannot, so that the grammar is LR(1).
//!
//! One pass with a stack of open brackets inserts the automatic semicolons, tells keywords from names, and
//! marks the symbols that have two readings: `arrow (`, `object {`, `value function`, `for in`, and `type <`
//! and its kin inside a type. A construct that no checker models is refused here, at its first token.

mod modules;
mod symbols;
mod words;

use kafka_core::text::among;
use kafka_core::{Diagnostic, Refusal};
use kafka_sources::front::linking::{Outline, Renames};

use super::Extent;
use super::lexer::Token;
use super::lookahead::Tokens;
use crate::refusals as no;

pub(super) type Spanned = Result<(usize, Token, usize), Diagnostic>;

/// What a pair of brackets holds.
#[derive(Clone, Copy, Default, PartialEq)]
enum Holds {
    #[default]
    Statements,
    Members,
    Properties,
    Parameters,
    LoopHeader,
    Other,
}

/// What the tokens so far leave room for.
#[derive(Clone, Copy, Default, PartialEq)]
enum Place {
    /// A statement, a member or a parameter starts.
    #[default]
    Start,
    /// An operand is wanted.
    Operand,
    /// An operand has ended.
    Operator,
    /// Something has ended that cannot be called or indexed, such as a type.
    Closed,
    /// A member has been named.
    Named,
}

/// A declaration whose `{` is still to come.
#[derive(Clone, Copy, PartialEq)]
enum Header {
    Class,
    Interface,
    /// With the place after its body.
    Function(Place),
}

/// An open bracket.
#[derive(Default)]
struct Frame {
    holds: Holds,
    /// The place after it closes.
    then: Place,
    /// Whether it is part of a type.
    is_type: bool,
    /// The token after the latest annotation.
    type_end: Option<usize>,
    /// The token after the latest `<T>` in an expression.
    angle_end: usize,
    /// The token after the latest type parameters, and the place there.
    generics: (usize, Place),
    /// How many `?` await their `:`.
    conditionals: usize,
    /// Whether a `case` awaits its `:`.
    case: bool,
    header: Option<Header>,
    /// Whether it holds the elements of an array.
    elements: bool,
    /// Whether it holds the types of a tuple.
    is_tuple: bool,
    /// In the header of a loop, the first token.
    first: &'static str,
}

struct Context<'a> {
    tokens: &'a Tokens,
    out: Vec<Spanned>,
    frame: Frame,
    outer: Vec<Frame>,
    place: Place,
    /// The last token if it was a keyword or a symbol.
    last: &'static str,
    i: usize,
    exports: Exports,
    /// The file's names in the whole program. Without them, only the constructs that every checker has are read.
    renames: Option<&'a Renames>,
    /// Whether generics and namespaces are read even so.
    is_generic: bool,
}

/// Whether a file exports anything, and each `default` before something other than an interface.
#[derive(Default)]
pub(super) struct Exports {
    pub any: bool,
    pub defaults: Vec<kafka_core::Span>,
    /// What it takes from other files; the names that it lists; and the token of each declaration that it exports.
    pub wanted: Vec<kafka_sources::Wanted>,
    pub outline: Outline,
    pub declarations: Vec<(kafka_core::Span, bool)>,
}

/// The tokens as the grammar reads them, up to the first refusal.
pub(super) fn resolve(tokens: &Tokens, extent: Extent<'_>) -> (Vec<Spanned>, Exports) {
    let (out, outer) = (Vec::new(), Vec::new());
    let mut context = Context {
        tokens,
        out,
        frame: Frame::default(),
        outer,
        place: Place::Start,
        last: "",
        i: 0,
        exports: Exports::default(),
        renames: if let Extent::Whole(renames) = extent { Some(renames) } else { None },
        is_generic: matches!(extent, Extent::Generic),
    };
    loop {
        context.semicolon();
        let Some(token) = tokens.token(context.i) else { break };
        if let Err(refusal) = context.step(token) {
            context.out.push(Err(refusal));
            break;
        }
        context.i += 1;
    }
    (context.out, context.exports)
}

type Step = Result<(), Diagnostic>;

impl Context<'_> {
    fn ahead(&self, n: usize) -> &'static str {
        self.tokens.text(self.i + n)
    }

    fn word_follows(&self) -> bool {
        self.tokens.is_word(self.i + 1) && self.tokens.same_line(self.i + 1)
    }

    fn in_annotation(&self) -> bool {
        self.frame.type_end.is_some_and(|end| self.i < end) || self.i < self.frame.angle_end
    }

    fn ended(&self) -> bool {
        matches!(self.place, Place::Operator | Place::Closed | Place::Named)
    }

    fn starts(&self, holds: Holds) -> bool {
        self.place == Place::Start && self.frame.holds == holds && !self.in_annotation()
    }

    fn refuse(&self, refusal: &'static Refusal) -> Step {
        Err(refusal.at(self.tokens.span(self.i)))
    }

    /// Refuses a construct, unless the whole language is being read.
    fn gate(&self, refusal: &'static Refusal) -> Step {
        if self.renames.is_some() { Ok(()) } else { self.refuse(refusal) }
    }

    /// The same for a construct of generics.
    fn gate_generic(&self, refusal: &'static Refusal) -> Step {
        if self.is_generic { Ok(()) } else { self.gate(refusal) }
    }

    /// Whether a namespace starts here that can be read as a block.
    fn is_anonymous_namespace(&self) -> bool {
        let is_use = |i: usize| self.tokens.text(i) == self.ahead(1) && self.tokens.text(i + 1) == ".";
        self.is_generic && self.ahead(2) == "{" && !(0..self.tokens.lexemes.len()).any(is_use)
    }

    /// Emits a mark before the token at hand.
    fn insert(&mut self, token: Token) {
        let start = self.tokens.lexemes[self.i].start;
        self.out.push(Ok((start, token, start)));
    }

    /// The `<` of type parameters, after which is the place `then`.
    fn generics(&mut self, refusal: &'static Refusal, then: Place) -> Step {
        self.gate_generic(refusal)?;
        self.frame.angle_end =
            self.tokens.after(self.i).ok_or_else(|| refusal.at(self.tokens.span(self.i)))?;
        self.frame.generics = (self.frame.angle_end, then);
        self.fixed("generic <", Place::Operand)
    }

    fn emit(&mut self, token: Token, place: Place) -> Step {
        let lexeme = &self.tokens.lexemes[self.i];
        self.last = if let Token::Fixed(text) = token { text } else { "" };
        self.place = place;
        self.out.push(Ok((lexeme.start, token, lexeme.end)));
        Ok(())
    }

    fn fixed(&mut self, text: &'static str, place: Place) -> Step {
        self.emit(Token::Fixed(text), place)
    }

    fn open(&mut self, text: &'static str, holds: Holds, then: Place) -> Step {
        let is_type = self.frame.is_type || self.in_annotation();
        let frame = Frame {
            holds,
            then,
            is_type,
            elements: text == "[" && !self.ended(),
            is_tuple: text == "type [",
            first: self.ahead(1),
            ..Frame::default()
        };
        self.outer.push(std::mem::replace(&mut self.frame, frame));
        self.fixed(
            text,
            if matches!(holds, Holds::Other | Holds::LoopHeader) { Place::Operand } else { Place::Start },
        )
    }

    /// Notes that a type starts `n` tokens ahead.
    fn annotation(&mut self, n: usize) {
        self.frame.type_end = Some(self.tokens.type_end(self.i + n));
    }

    /// Inserts a semicolon where a line or a block ends and the next token cannot continue it.
    fn semicolon(&mut self) {
        let text = self.ahead(0);
        if self.frame.generics.0 == self.i && self.i > 0 {
            self.place = self.frame.generics.1;
        }
        if self.frame.type_end == Some(self.i) && !matches!(self.last, ":" | "=" | "as" | "=>") {
            self.place = Place::Closed;
        }
        let separated = matches!(self.frame.holds, Holds::Statements | Holds::Members);
        if !separated || self.in_annotation() || (self.tokens.same_line(self.i) && text != "}") {
            return;
        }
        let members = self.frame.holds == Holds::Members;
        let continues = match (self.tokens.token(self.i), text) {
            _ if matches!(self.last, "return" | "break" | "continue") => text == ";",
            _ if !self.ended() => true,
            (_, "}" | "++" | "--" | "!" | "~" | "@") => false,
            (_, "{") => members || self.frame.header.is_some(),
            (_, "(" | "[" | "`" | "<" | "-" | "*") => self.place == Place::Operator,
            (_, "extends" | "implements") => self.frame.header.is_some(),
            (_, "in" | "instanceof") => !members,
            (token, _) => matches!(token, Some(Token::Fixed(_) | Token::Update(_))),
        };
        if !continues {
            let (start, end) = match self.tokens.lexemes.get(self.i) {
                Some(brace) if !brace.first => (brace.start, brace.end),
                _ => self.tokens.lexemes[..self.i].last().map_or((0, 0), |last| (last.end, last.end)),
            };
            self.out.push(Ok((start, Token::Fixed(";"), end)));
            (self.place, self.last, self.frame.header) = (Place::Start, ";", None);
        }
    }

    fn step(&mut self, token: &Token) -> Step {
        let member = self.starts(Holds::Members) || self.starts(Holds::Properties);
        let parameter = self.starts(Holds::Parameters);
        let in_type = self.frame.is_type || self.in_annotation();
        match *token {
            Token::Name(name) if (member || parameter) && self.is_modifier() => match name.as_str() {
                "async" => self.refuse(no::ASYNC),
                "declare" => self.refuse(no::AMBIENT),
                "static" if self.ahead(1) == "{" => self.refuse(no::STATIC_BLOCKS),
                _ => self.emit(Token::Modifier(name), Place::Start),
            },
            Token::Name(name)
                if member && self.word_follows() && among(name.as_str(), "function let const var") =>
            {
                let what = if name == "function" { "method" } else { "field" };
                Err(Diagnostic::new(
                    self.tokens.span(self.i),
                    format!("a {what} is declared without `{name}`"),
                ))
            }
            Token::Name(name)
                if member && self.frame.holds == Holds::Properties && among(self.ahead(1), ", } =") =>
            {
                self.name(name, Place::Named)
            }
            Token::Name(_) | Token::Private(_) | Token::String(_) | Token::Number(_) if member => {
                self.emit(token.clone(), Place::Named)
            }
            Token::Name(name) if parameter && name == "this" => self.refuse(no::THIS_PARAMETERS),
            Token::Name(_) if self.last == "." => self.emit(token.clone(), Place::Operator),
            Token::Name(name) if in_type => self.type_word(name),
            Token::Name(name) => self.word(name),
            Token::Fixed("*") if member || self.last.ends_with("function") => self.refuse(no::GENERATORS),
            Token::Fixed("<") if member || self.place == Place::Named => {
                self.generics(no::GENERIC_METHODS, Place::Named)
            }
            Token::Fixed("(") if member || self.place == Place::Named => {
                self.open("(", Holds::Parameters, Place::Closed)
            }
            Token::Fixed("[") if member => match self.ahead(2) {
                ":" => self.open("[", Holds::Other, Place::Closed),
                "in" => self.refuse(no::MAPPED_TYPES),
                _ => self.refuse(no::COMPUTED),
            },
            Token::Fixed(bracket @ ("{" | "["))
                if parameter || matches!(self.last, "let" | "const" | "var") =>
            {
                self.gate(no::DESTRUCTURING)?;
                if in_type {
                    return self.refuse(no::DESTRUCTURING);
                }
                self.insert(Token::Fixed("pattern"));
                self.place = Place::Operand;
                if bracket == "[" {
                    self.symbol(bracket)
                } else {
                    self.open("object {", Holds::Properties, Place::Operator)
                }
            }
            Token::Fixed("...") if in_type && !parameter => self.refuse(no::SPREADS),
            Token::Fixed("...") => self
                .gate(if parameter { no::REST_PARAMETERS } else { no::SPREADS })
                .and_then(|()| self.fixed("...", Place::Operand)),
            Token::Fixed(symbol) if in_type => self.type_symbol(symbol),
            Token::Fixed(symbol) => self.symbol(symbol),
            Token::Update(_) => self.emit(token.clone(), Place::Operand),
            Token::Helper(_) => self.emit(token.clone(), Place::Start),
            _ => self.emit(token.clone(), Place::Operator),
        }
    }
}
