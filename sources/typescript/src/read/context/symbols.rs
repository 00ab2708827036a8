//! Symbols: the brackets, and those with two readings.

use kafka_core::Span;

use super::{Context, Header, Holds, Place, Step};
use crate::read::lexer::Token;
use crate::refusals as no;
use crate::tree::Binary;

impl Context<'_> {
    pub(super) fn type_symbol(&mut self, symbol: &'static str) -> Step {
        match symbol {
            "(" if self.tokens.function_type(self.i) => {
                self.open("arrow (", Holds::Parameters, Place::Closed)
            }
            "(" => self.open("(", Holds::Other, Place::Closed),
            "[" if !self.ended() => {
                self.gate(no::TUPLES).and_then(|()| self.open("type [", Holds::Other, Place::Closed))
            }
            ":" | "?" if self.frame.holds == Holds::Other && self.frame.is_tuple => {
                self.refuse(no::TUPLE_LABELS)
            }
            "!" if !self.ended() => self.fixed("type !", Place::Operand),
            "<<" => self.refuse(no::GENERIC_FUNCTIONS),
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

    pub(super) fn symbol(&mut self, symbol: &'static str) -> Step {
        let listed = matches!(self.frame.holds, Holds::Members | Holds::Properties | Holds::Parameters);
        match symbol {
            "@" => self.refuse(no::DECORATORS),
            "`" if self.place == Place::Operator => self.refuse(no::TAGGED_TEMPLATES),
            "?" if self.tokens.joined(self.i + 1, ".") => {
                self.gate(no::OPTIONAL_CHAINS)?;
                self.fixed("optional ?", Place::Operator)?;
                self.i += usize::from(matches!(self.ahead(2), "(" | "["));
                Ok(())
            }
            "." if self.last == "new" => self.refuse(no::NEW_TARGET),
            "," if self.frame.elements && matches!(self.last, "[" | ",") => {
                self.gate(no::HOLES)?;
                self.insert(Token::Name(crate::read::actions::HOLE.into()));
                self.fixed(symbol, Place::Operand)
            }
            "=" if self.frame.holds == Holds::Properties && self.place == Place::Named => {
                self.gate(no::DESTRUCTURING).and_then(|()| self.fixed("default =", Place::Operand))
            }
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
            "if" | "while" | "switch" | "catch" => self.open("(", Holds::Other, Place::Start),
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
            (Some(Header::Class | Header::Interface), Some(after))
                if !matches!(self.tokens.text(self.i - 2), "class" | "interface") =>
            {
                self.frame.angle_end = after;
                self.gate_generic(no::TYPE_ARGUMENTS).and_then(|()| self.fixed("type <", Place::Operand))
            }
            (Some(Header::Class), _) => self.generics(no::GENERIC_CLASSES, Place::Operand),
            (Some(Header::Interface), _) => self.generics(no::GENERIC_INTERFACES, Place::Operand),
            (Some(Header::Function(_)), _) => self.generics(no::GENERIC_FUNCTIONS, Place::Operand),
            (_, Some(after)) if !self.ended() && self.tokens.arrow(after) => {
                self.generics(no::GENERIC_FUNCTIONS, Place::Operand)
            }
            _ if !self.ended()
                && self.tokens.is_word(self.i + 1)
                && matches!(self.ahead(2), "=" | "extends") =>
            {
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
