//! Settles what one token of lookahead cannot, so that the grammar is LR(1).
//!
//! One pass with a stack of open brackets inserts the automatic semicolons, tells keywords from names, and marks
//! the symbols that have two readings: `arrow (`, `object {`, `value function`, `for in`, and `type <` and its kin
//! inside a type. A construct that no checker models is refused here, at its first token.

use kafka_core::{Diagnostic, Name, Span};

use super::lexer::{RESERVED, Token, among};
use super::lookahead::Tokens;
use crate::refusals::{self as no, Refusal};
use crate::tree::Binary;

pub(super) type Spanned = Result<(usize, Token, usize), Diagnostic>;

const MODIFIERS: &str =
    "public private protected readonly static abstract override declare get set accessor async";
const DECLARATIONS: &str =
    "class abstract function interface type const let var enum async namespace declare";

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
    /// How many `?` await their `:`.
    conditionals: usize,
    /// Whether a `case` awaits its `:`.
    case: bool,
    header: Option<Header>,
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
}

/// The tokens as the grammar reads them, up to the first refusal.
pub(super) fn resolve(tokens: &Tokens) -> Vec<Spanned> {
    let (out, outer) = (Vec::new(), Vec::new());
    let mut context =
        Context { tokens, out, frame: Frame::default(), outer, place: Place::Start, last: "", i: 0 };
    loop {
        context.semicolon();
        let Some(token) = tokens.token(context.i) else { return context.out };
        if let Err(refusal) = context.step(token) {
            context.out.push(Err(refusal));
            return context.out;
        }
        context.i += 1;
    }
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

    fn refuse(&self, refusal: Refusal) -> Step {
        Err(refusal.at(self.tokens.span(self.i)))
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
        let frame = Frame { holds, then, is_type, ..Frame::default() };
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
                "static" if self.ahead(1) == "{" => self.refuse(no::STATICS),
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
            Token::Name(_) | Token::Private(_) | Token::String(_) | Token::Number(_) if member => {
                self.emit(token.clone(), Place::Named)
            }
            Token::Name(name) if parameter && name == "this" => self.refuse(no::THIS_PARAMETERS),
            Token::Name(_) if self.last == "." => self.emit(token.clone(), Place::Operator),
            Token::Name(name) if in_type => self.type_word(name),
            Token::Name(name) => self.word(name),
            Token::Fixed("*") if member || self.last.ends_with("function") => self.refuse(no::GENERATORS),
            Token::Fixed("<") if member || self.place == Place::Named => self.refuse(no::GENERIC_METHODS),
            Token::Fixed("(") if member || self.place == Place::Named => {
                self.open("(", Holds::Parameters, Place::Closed)
            }
            Token::Fixed("[") if member => match self.ahead(2) {
                ":" => self.open("[", Holds::Other, Place::Closed),
                "in" => self.refuse(no::MAPPED_TYPES),
                _ => self.refuse(no::COMPUTED),
            },
            Token::Fixed("{" | "[") if parameter || matches!(self.last, "let" | "const" | "var") => {
                self.refuse(no::DESTRUCTURING)
            }
            Token::Fixed("...") => self.refuse(if parameter { no::REST_PARAMETERS } else { no::SPREADS }),
            Token::Fixed(symbol) if in_type => self.type_symbol(symbol),
            Token::Fixed(symbol) => self.symbol(symbol),
            Token::Update(_) => self.emit(token.clone(), Place::Operand),
            Token::Helper(_) => self.emit(token.clone(), Place::Start),
            _ => self.emit(token.clone(), Place::Operator),
        }
    }

    fn is_modifier(&self) -> bool {
        let named = !matches!(self.tokens.token(self.i + 1), Some(Token::Fixed(_) | Token::Update(_)));
        among(self.ahead(0), MODIFIERS)
            && self.tokens.same_line(self.i + 1)
            && (named || matches!(self.ahead(1), "[" | "{" | "*"))
    }

    fn type_word(&mut self, name: Name) -> Step {
        match name.as_str() {
            "extends" => self.refuse(no::CONDITIONAL_TYPES),
            "is" if self.ended() => self.refuse(no::PREDICATES),
            _ if !self.tokens.type_operator(self.i) => self.emit(Token::Name(name), Place::Operator),
            "readonly" => self.fixed("readonly", Place::Operand),
            "asserts" => self.refuse(no::PREDICATES),
            "new" => self.refuse(no::CONSTRUCT_SIGNATURES),
            _ => self.refuse(no::TYPE_OPERATORS),
        }
    }

    fn type_symbol(&mut self, symbol: &'static str) -> Step {
        match symbol {
            "(" if self.tokens.function_type(self.i) => {
                self.open("arrow (", Holds::Parameters, Place::Closed)
            }
            "(" => self.open("(", Holds::Other, Place::Closed),
            "[" => self.open("type [", Holds::Other, Place::Closed),
            "{" => self.open("{", Holds::Members, Place::Closed),
            "<" if !self.ended() => self.refuse(no::GENERIC_FUNCTIONS),
            "<" => self.fixed("type <", Place::Operand),
            ">" => self.fixed("type >", Place::Operand),
            "|" => self.fixed("type |", Place::Operand),
            "&" => self.fixed("type &", Place::Operand),
            "." => self.refuse(no::NAMESPACES),
            "`" => self.refuse(no::LITERAL_TYPES),
            _ => self.symbol(symbol),
        }
    }

    fn word(&mut self, name: Name) -> Step {
        let (word, statement) = (name.as_str(), self.starts(Holds::Statements));
        let after_type = self.frame.type_end == Some(self.i) && self.place == Place::Closed;
        match word {
            "import" => self.refuse(no::IMPORTS),
            "enum" => self.refuse(no::ENUMS),
            "const" if self.ahead(1) == "enum" => self.refuse(no::ENUMS),
            "try" => self.refuse(no::EXCEPTIONS),
            "with" => self.refuse(no::WITH),
            "debugger" => self.refuse(no::DEBUGGER),
            "yield" => self.refuse(no::GENERATORS),
            "await" => self.refuse(no::ASYNC),
            "async" if self.word_follows() || self.tokens.arrow(self.i + 1) => self.refuse(no::ASYNC),
            "namespace" | "module" if statement && self.word_follows() => self.refuse(no::NAMESPACES),
            "declare" if statement && self.word_follows() => self.refuse(no::AMBIENT),
            "break" | "continue" if self.word_follows() => self.refuse(no::LABELS),
            "is" if after_type => self.refuse(no::PREDICATES),
            "extends" if after_type => self.refuse(no::CONDITIONAL_TYPES),
            "class" if self.place == Place::Operand => self.refuse(no::CLASS_EXPRESSIONS),
            "export" if statement && self.outer.is_empty() => self.export(),
            "abstract" if statement && self.ahead(1) == "class" => self.fixed(word, Place::Start),
            "class" => self.header(word, Header::Class),
            "interface" if self.word_follows() => self.header(word, Header::Interface),
            "function" if self.place == Place::Operand => {
                self.header("value function", Header::Function(Place::Operator))
            }
            "function" => self.header(word, Header::Function(Place::Start)),
            "type" if statement && self.word_follows() && self.ahead(2) == "<" => {
                self.refuse(no::GENERIC_ALIASES)
            }
            "type" if statement && self.word_follows() => self.fixed(word, Place::Operand),
            "implements" if self.frame.header.is_some() => self.fixed(word, Place::Operand),
            "as" | "satisfies" if self.ended() => {
                self.annotation(1);
                self.fixed(word, Place::Operand)
            }
            "of" if self.frame.holds == Holds::LoopHeader && self.ended() => self.fixed(word, Place::Operand),
            "in" if self.frame.holds == Holds::LoopHeader => self.fixed("for in", Place::Operand),
            "case" | "default" => {
                self.frame.case = true;
                self.fixed(word, Place::Operand)
            }
            "else" | "do" => self.fixed(word, Place::Start),
            "this" | "super" | "null" | "true" | "false" => self.fixed(word, Place::Operator),
            _ if among(word, RESERVED) => self.fixed(word, Place::Operand),
            _ if statement && self.ahead(1) == ":" => self.refuse(no::LABELS),
            _ if self.last == "type" && self.ahead(1) == "=" => {
                self.emit(Token::Name(name), Place::Operator)?;
                self.annotation(2);
                Ok(())
            }
            _ => self.emit(Token::Name(name), Place::Operator),
        }
    }

    fn header(&mut self, word: &'static str, header: Header) -> Step {
        self.frame.header = Some(header);
        self.fixed(word, Place::Operand)
    }

    /// Drops `export`, which changes nothing in a program of one file.
    fn export(&mut self) -> Step {
        let list = self.i + if self.ahead(1) == "type" { 2 } else { 1 };
        match (self.ahead(1), self.tokens.after(list).filter(|_| self.tokens.text(list) == "{")) {
            (_, Some(after)) if self.tokens.text(after) == "from" => return self.refuse(no::REEXPORTS),
            (_, Some(after)) => self.i = after - 1,
            ("*" | "=", _) => return self.refuse(no::REEXPORTS),
            ("default", _) => {
                self.i += 1;
                if !among(self.ahead(1), DECLARATIONS) {
                    self.place = Place::Operand;
                }
            }
            (word, _) if among(word, DECLARATIONS) => {}
            _ => {
                return Err(Diagnostic::new(
                    self.tokens.span(self.i),
                    "expected a declaration after `export`",
                ));
            }
        }
        Ok(())
    }

    fn symbol(&mut self, symbol: &'static str) -> Step {
        let listed = matches!(self.frame.holds, Holds::Members | Holds::Properties | Holds::Parameters);
        match symbol {
            "@" => self.refuse(no::DECORATORS),
            "`" if self.place == Place::Operator => self.refuse(no::TAGGED_TEMPLATES),
            "?" if self.tokens.joined(self.i + 1, ".") => self.refuse(no::OPTIONAL_CHAINS),
            "(" => self.parenthesis(),
            "{" => self.brace(),
            "[" | "${" => self.open(symbol, Holds::Other, Place::Operator),
            ")" | "]" | "}" => {
                let then = self.frame.then;
                self.frame = self.outer.pop().unwrap_or_default();
                self.fixed(symbol, then)
            }
            "end `" => self.fixed(symbol, Place::Operator),
            ";" if self.frame.holds == Holds::LoopHeader => {
                self.frame.holds = Holds::Other;
                self.fixed(symbol, Place::Operand)
            }
            ";" if self.frame.holds != Holds::Other => {
                self.frame.header = None;
                self.fixed(symbol, Place::Start)
            }
            "," if listed && !self.in_annotation() => self.fixed(symbol, Place::Start),
            "?" | "!" if self.place == Place::Named => self.fixed(symbol, Place::Named),
            "?" if !matches!(self.ahead(1), ":" | "," | ")" | "=") => {
                self.frame.conditionals += 1;
                self.fixed(symbol, Place::Operand)
            }
            "!" if self.ended() => self.fixed(symbol, Place::Operator),
            "++" | "--" if self.ended() => self.fixed(symbol, Place::Operator),
            ":" => self.colon(),
            "<" => self.less(),
            ">" => self.greater(),
            _ => self.fixed(symbol, Place::Operand),
        }
    }

    fn parenthesis(&mut self) -> Step {
        match self.last {
            "if" | "while" | "switch" => self.open("(", Holds::Other, Place::Start),
            "for" => self.open("(", Holds::LoopHeader, Place::Start),
            _ if matches!(self.frame.header, Some(Header::Function(_))) => {
                self.open("(", Holds::Parameters, Place::Closed)
            }
            _ if !self.ended() && self.tokens.arrow(self.i) => {
                self.open("arrow (", Holds::Parameters, Place::Closed)
            }
            _ => self.open("(", Holds::Other, Place::Operator),
        }
    }

    fn brace(&mut self) -> Step {
        match self.frame.header.take() {
            Some(Header::Function(then)) => self.open("{", Holds::Statements, then),
            Some(header) => {
                self.open("{", Holds::Members, Place::Start)?;
                self.frame.is_type = header == Header::Interface;
                Ok(())
            }
            None if self.last == "=>" => self.open("{", Holds::Statements, Place::Closed),
            None if self.place == Place::Operand => self.open("object {", Holds::Properties, Place::Operator),
            None => self.open("{", Holds::Statements, Place::Start),
        }
    }

    fn colon(&mut self) -> Step {
        let property = self.frame.holds == Holds::Properties && self.place == Place::Named;
        // Only parameters close before a result type, even in the middle of a conditional.
        let result = self.last == ")" && self.place == Place::Closed && self.frame.type_end != Some(self.i);
        if !result && self.frame.conditionals > 0 {
            self.frame.conditionals -= 1;
        } else if !result && std::mem::take(&mut self.frame.case) {
            return self.fixed(":", Place::Start);
        } else if !property {
            self.annotation(1);
        }
        self.fixed(":", Place::Operand)
    }

    fn less(&mut self) -> Step {
        let after = self.tokens.after(self.i);
        match (self.frame.header, after) {
            (Some(Header::Class), _) => self.refuse(no::GENERIC_CLASSES),
            (Some(Header::Interface), _) => self.refuse(no::GENERIC_INTERFACES),
            (Some(Header::Function(_)), _) => self.refuse(no::GENERIC_FUNCTIONS),
            (_, Some(after)) if !self.ended() && self.tokens.arrow(after) => {
                self.refuse(no::GENERIC_FUNCTIONS)
            }
            _ if !self.ended() || after.is_some_and(|after| self.tokens.text(after) == "(") => {
                self.frame.angle_end = after.unwrap_or_else(|| self.tokens.type_end(self.i + 1));
                self.fixed("type <", Place::Operand)
            }
            _ => self.fixed("<", Place::Operand),
        }
    }

    /// Joins `>` with the `>` and `=` after it.
    fn greater(&mut self) -> Step {
        let start = self.tokens.span(self.i);
        let more = (1..3).take_while(|&n| self.tokens.joined(self.i + n, ">")).count();
        let equals = self.tokens.joined(self.i + more + 1, "=");
        self.i += more + usize::from(equals);
        let token = match (more, equals) {
            (0, false) => Token::Fixed(">"),
            (0, true) => Token::Fixed(">="),
            (1, false) => Token::Fixed(">>"),
            (1, true) => Token::Update(Binary::Shr),
            (_, false) => Token::Fixed(">>>"),
            (_, true) => Token::Update(Binary::UnsignedShr),
        };
        let range = Span::to(start, self.tokens.span(self.i)).range().unwrap_or_default();
        (self.place, self.last) = (Place::Operand, ">");
        self.out.push(Ok((range.start, token, range.end)));
        Ok(())
    }
}
