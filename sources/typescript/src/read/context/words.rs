//! Words: a keyword, a modifier or a name, by their place.

use kafka_core::text::among;
use kafka_core::{Diagnostic, Name};

use super::{Context, Header, Holds, Place, Step};
use crate::read::lexer::{RESERVED, Token};
use crate::refusals as no;

const MODIFIERS: &str =
    "public private protected readonly static abstract override declare get set accessor async";
const DECLARATIONS: &str =
    "class abstract function interface type const let var enum async namespace module import declare";

impl Context<'_> {
    pub(super) fn is_modifier(&self) -> bool {
        let named = !matches!(self.tokens.token(self.i + 1), Some(Token::Fixed(_) | Token::Update(_)));
        among(self.ahead(0), MODIFIERS)
            && self.tokens.same_line(self.i + 1)
            && (named || matches!(self.ahead(1), "[" | "{" | "*"))
    }

    pub(super) fn type_word(&mut self, name: Name) -> Step {
        match name.as_str() {
            "extends" => self.refuse(no::CONDITIONAL_TYPES),
            "is" if self.ended() => self.refuse(no::PREDICATES),
            _ if !self.tokens.type_operator(self.i) => self.emit(Token::Name(name), Place::Operator),
            "readonly" => self.fixed("readonly", Place::Operand),
            "asserts" => self.refuse(no::PREDICATES),
            "new" | "abstract" => self.refuse(no::CONSTRUCT_SIGNATURES),
            _ => self.refuse(no::TYPE_OPERATORS),
        }
    }

    pub(super) fn word(&mut self, name: Name) -> Step {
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
            "global" if statement && self.ahead(1) == "{" && self.tokens.same_line(self.i + 1) => {
                self.refuse(no::AMBIENT)
            }
            "declare" if statement && self.word_follows() => match self.ahead(1) {
                "interface" | "type" => Ok(()),
                "var" | "let" | "const" | "function" if self.outer.is_empty() => {
                    self.fixed(word, Place::Start)
                }
                _ => self.refuse(no::AMBIENT),
            },
            "break" | "continue" if self.word_follows() => self.refuse(no::LABELS),
            "is" if after_type => self.refuse(no::PREDICATES),
            "extends" if after_type => self.refuse(no::CONDITIONAL_TYPES),
            "extends" if self.frame.header == Some(Header::Class) && self.has_computed_parent() => self
                .refuse(match self.ahead(2) {
                    "." if self.tokens.is_word(self.i + 1) => no::NAMESPACES,
                    "<" => no::TYPE_ARGUMENTS,
                    _ => no::COMPUTED_PARENTS,
                }),
            "let"
                if among(self.last, "var function class")
                    || !(self.tokens.is_word(self.i + 1) || among(self.ahead(1), "[ {")) =>
            {
                self.refuse(no::LET_NAMES)
            }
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
            "of" if self.frame.holds == Holds::LoopHeader && after_type => {
                let message = "the variable of a `for`-`of` loop cannot be annotated";
                Err(Diagnostic::new(self.tokens.span(self.i), message).help("annotate the array instead"))
            }
            "of" | "in"
                if self.frame.holds == Holds::LoopHeader
                    && self.ended()
                    && !among(self.frame.first, "var let const") =>
            {
                self.refuse(match (word, self.frame.first) {
                    ("in", _) => no::FOR_IN,
                    (_, "[" | "{") => no::DESTRUCTURING,
                    _ => no::OUTER_ELEMENTS,
                })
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

    /// Whether `extends` is followed by more than a name.
    fn has_computed_parent(&self) -> bool {
        let is_name = self.tokens.is_word(self.i + 1) && !among(self.ahead(1), RESERVED);
        among(self.ahead(1), "( null this class new") || (is_name && among(self.ahead(2), "( . [ <"))
    }

    fn header(&mut self, word: &'static str, header: Header) -> Step {
        self.frame.header = Some(header);
        self.fixed(word, Place::Operand)
    }

    /// Whether the statement that starts at `i` is just a name.
    fn names_only(&self, i: usize) -> bool {
        let ends = match self.tokens.token(i + 1) {
            Some(Token::Fixed(symbol)) => *symbol == ";",
            _ => !self.tokens.same_line(i + 1),
        };
        self.tokens.is_word(i) && !among(self.tokens.text(i), RESERVED) && ends
    }

    /// Drops `export`, which changes nothing in a program of one file.
    fn export(&mut self) -> Step {
        self.exports.any = true;
        if self.ahead(1) == "default" && self.ahead(2) != "interface" {
            self.exports.defaults.push(self.tokens.span(self.i + 1));
        }
        let list = self.i + if self.ahead(1) == "type" { 2 } else { 1 };
        match (self.ahead(1), self.tokens.after(list).filter(|_| self.tokens.text(list) == "{")) {
            (_, Some(after)) if self.tokens.text(after) == "from" => return self.refuse(no::REEXPORTS),
            (_, Some(after)) => self.i = after - 1,
            ("*" | "=" | "as", _) => return self.refuse(no::REEXPORTS),
            ("default", _)
                if among(self.ahead(2), "class function")
                    && among(self.ahead(3), "( { < extends implements") =>
            {
                return self.refuse(no::ANONYMOUS_DEFAULTS);
            }
            ("default", _) if self.names_only(self.i + 2) => self.i += 2,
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
}
