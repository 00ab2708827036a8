//! Words: a keyword, a modifier or a name, by their place.

use kafka_core::text::among;
use kafka_core::{Diagnostic, Name};

use super::{Context, Header, Holds, Place, Step};
use crate::read::lexer::{RESERVED, Token};
use crate::refusals as no;

const MODIFIERS: &str =
    "public private protected readonly static abstract override declare get set accessor async";

impl Context<'_> {
    pub(super) fn is_modifier(&self) -> bool {
        let named = !matches!(self.tokens.token(self.i + 1), Some(Token::Fixed(_) | Token::Update(_)));
        among(self.ahead(0), MODIFIERS)
            && self.tokens.same_line(self.i + 1)
            && (named || matches!(self.ahead(1), "[" | "{" | "*"))
    }

    pub(super) fn type_word(&mut self, name: Name) -> Step {
        match name.as_str() {
            "extends"
                if self.i < self.frame.generics.0 && matches!(self.tokens.text(self.i - 2), "<" | ",") =>
            {
                self.fixed("extends", Place::Operand)
            }
            "extends" => self.refuse(no::CONDITIONAL_TYPES),
            "is" if self.ended() => self.gate(no::PREDICATES).and_then(|()| self.fixed("is", Place::Operand)),
            _ if !self.tokens.type_operator(self.i) => {
                self.name(name, Place::Operator)?;
                // The member of an enum.
                if let (Some(Ok((_, Token::Name(name), end))), ".", Some(_)) =
                    (self.out.last_mut(), self.tokens.text(self.i + 1), self.renames)
                    && let Some(member) = self.tokens.lexemes.get(self.i + 2)
                {
                    self.i += 2;
                    (*name, *end) = (format!("{name}.{}", self.tokens.text(self.i)).into(), member.end);
                }
                Ok(())
            }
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
            "import" if statement && self.outer.is_empty() && self.renames.is_some() => self.import(),
            "import" => self.refuse(no::IMPORTS),
            "enum" => self.gate(no::ENUMS).and_then(|()| self.header(word, Header::Class)),
            "const" if self.ahead(1) == "enum" => self.gate(no::ENUMS),
            "try" | "catch" | "finally" => self.fixed(word, Place::Start),
            "with" => self.refuse(no::WITH),
            "debugger" => self.refuse(no::DEBUGGER),
            "yield" => self.refuse(no::GENERATORS),
            "await" => self.refuse(no::ASYNC),
            "async" if self.word_follows() || self.tokens.arrow(self.i + 1) => self.refuse(no::ASYNC),
            "namespace" | "module" if statement && self.word_follows() => {
                if !self.is_anonymous_namespace() {
                    return self.refuse(no::NAMESPACES);
                }
                self.i += 1;
                Ok(())
            }
            "global" if statement && self.ahead(1) == "{" && self.tokens.same_line(self.i + 1) => {
                self.refuse(no::AMBIENT)
            }
            "declare" if statement && self.word_follows() => match self.ahead(1) {
                "interface" | "type" => Ok(()),
                "var" | "let" | "const" | "function" if self.outer.is_empty() || self.is_generic => {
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
            "export" if statement && (self.outer.is_empty() || self.is_generic) => self.export(),
            "abstract" if statement && self.ahead(1) == "class" => self.fixed(word, Place::Start),
            "class" => self.header(word, Header::Class),
            "interface" if self.word_follows() => self.header(word, Header::Interface),
            "function" if self.place == Place::Operand => {
                self.header("value function", Header::Function(Place::Operator))
            }
            "function" => self.header(word, Header::Function(Place::Start)),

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
            "in" if self.frame.holds == Holds::LoopHeader && self.tokens.text(self.i - 3) == "for" => {
                self.fixed("for in", Place::Operand)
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
            _ if self.last == "type" && self.ahead(1) == "<" => {
                self.name(name, Place::Operator)?;
                self.i += 1;
                self.generics(no::GENERIC_ALIASES, Place::Operand)?;
                self.annotation(self.frame.angle_end - self.i + 1);
                Ok(())
            }
            _ if self.last == "type" && self.ahead(1) == "=" => {
                self.name(name, Place::Operator)?;
                self.annotation(2);
                Ok(())
            }
            _ => self.name(name, Place::Operator),
        }
    }

    /// Whether `extends` is followed by more than a name.
    fn has_computed_parent(&self) -> bool {
        let is_name = self.tokens.is_word(self.i + 1) && !among(self.ahead(1), RESERVED);
        among(self.ahead(1), "( null this class new")
            || (is_name
                && among(
                    self.ahead(2),
                    if self.renames.is_some() {
                        "( ["
                    } else if self.is_generic {
                        "( . ["
                    } else {
                        "( . [ <"
                    },
                ))
            || (is_name && self.ahead(2) == "." && self.linked().is_none())
    }

    fn header(&mut self, word: &'static str, header: Header) -> Step {
        self.frame.header = Some(header);
        self.fixed(word, Place::Operand)
    }
}
