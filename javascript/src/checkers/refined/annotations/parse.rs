//! The grammar of an annotation. It reads characters, since `>` and `[` mean different things in types and in formulas.

use std::rc::Rc;

use kafka_core::text::{among, verbatim};
use kafka_core::{Diagnostic, Name, Span, grow};

use super::{Annotation, Argument, Field, Formula, Head, Keyword, Param, Signature, Type};
use crate::checkers::refined::survey::outside;
use crate::syntax::refusal::Result;
use crate::syntax::tree::Ident;

/// The most that one annotation may nest, with each operator of a chain counted.
const DEEPEST: usize = 500;

/// The binary operators from the loosest on. Of two that start alike, the longer is first.
const LEVELS: [&str; 7] = ["<=>", "=>", "||", "&&", "== = ~~ != /= <= < >= >", "+ -", "*"];
const COMPARISON: usize = 4;

pub(super) fn annotation(text: &str, comment: Span) -> Result<Annotation> {
    let range = comment.range().unwrap_or_default();
    let mut parser =
        Parser { text: &text[..range.end - "*/".len()], at: range.start + "/*@".len(), depth: 0 };
    let annotation = parser.annotation()?;
    parser.eat(";");
    if parser.rest().is_empty() { Ok(annotation) } else { parser.expected("the end of the annotation") }
}

/// A type of the library.
pub(in crate::checkers::refined) fn library(text: &str) -> Result<Type> {
    Parser { text, at: 0, depth: 0 }.ty()
}

#[derive(Clone, Copy)]
struct Parser<'a> {
    text: &'a str,
    at: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn rest(&self) -> &'a str {
        self.text[self.at..].trim_start()
    }

    fn here(&self) -> usize {
        self.text.len() - self.rest().len()
    }

    fn take(&mut self, length: usize) -> Span {
        let start = self.here();
        self.at = start + length;
        Span::new(start, self.at)
    }

    /// The next name or number.
    fn word(&self) -> &'a str {
        self.rest().split(|c: char| !c.is_alphanumeric() && c != '_' && c != '$').next().unwrap_or_default()
    }

    fn sees(&self, token: &str) -> bool {
        let longer =
            ["<=>", "=>", "||", "::"].iter().any(|it| it.len() > token.len() && self.rest().starts_with(it));
        if token.starts_with(char::is_alphabetic) {
            self.word() == token
        } else {
            self.rest().starts_with(token) && !longer
        }
    }

    fn eat(&mut self, token: &str) -> bool {
        self.sees(token).then(|| self.take(token.len())).is_some()
    }

    fn expect(&mut self, token: &str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { self.expected(&format!("`{token}`")) }
    }

    fn expected<T>(&self, what: &str) -> Result<T> {
        let length = self.word().len().max(self.rest().chars().next().map_or(0, char::len_utf8));
        let found = if length == 0 { "its end".into() } else { format!("`{}`", &self.rest()[..length]) };
        let span = Span::new(self.here(), self.here() + length.max(1));
        Err(Diagnostic::new(span, format!("expected {what} in this annotation, found {found}")).into())
    }

    /// What `read` gives. If it gives nothing, it has read nothing.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        read(&mut ahead).inspect(|_| *self = ahead)
    }

    fn deeper(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > DEEPEST {
            outside("annotations that nest so deeply", self.take(1), "name a part with an alias")
        } else {
            Ok(())
        }
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let depth = self.depth;
        self.deeper().and_then(|()| grow(|| read(self))).inspect(|_| self.depth = depth)
    }

    fn name(&mut self) -> Result<Ident> {
        let word = self.word();
        if word.is_empty() || word.starts_with(char::is_numeric) {
            return self.expected("a name");
        }
        let span = self.take(word.len());
        Ok(Ident::new(verbatim(word, span)?, span))
    }

    /// A name, if `token` follows it.
    fn name_before(&mut self, token: &str) -> Option<Ident> {
        self.attempt(|p| p.name().ok().filter(|_| p.eat(token)))
    }

    /// Items up to and with `close`.
    fn list<T>(&mut self, close: &str, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(item(self)?);
            if !self.eat(",") && !self.eat(";") && !self.sees(close) {
                return self.expected(&format!("`,` or `{close}`"));
            }
        }
        Ok(items)
    }

    /// A list between `<` and `>` or between `[` and `]`, if there is one.
    fn angled<T>(&mut self, item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let brackets = [("<", ">"), ("[", "]")].into_iter().find(|it| self.eat(it.0));
        brackets.map_or(Ok(Vec::new()), |it| self.list(it.1, item))
    }

    fn annotation(&mut self) -> Result<Annotation> {
        let receiver = self.eat("@").then(|| self.name()).transpose()?;
        if self.sees("(") || { *self }.name_before(":").is_some() {
            return self.field().map(Annotation::Field);
        } else if let Some(name) = self.name_before("::") {
            return Ok(Annotation::Binding(None, Some((name, self.ty()?))));
        }
        let first = self.name()?;
        let keyword = match first.name.as_str() {
            "inv" if receiver.is_none() && { *self }.signature(":").is_err() => {
                return self.formula().map(Annotation::Invariant);
            }
            _ if self.sees("(") || self.sees("<") => {
                return Ok(Annotation::Method(first, receiver, self.signature(":")?));
            }
            "type" => {
                let (name, params) = (self.name()?, self.angled(Self::name)?);
                return self
                    .expect("=")
                    .and_then(|()| Ok(Annotation::Alias(name, Rc::new((params, self.ty()?)))));
            }
            "predicate" => {
                let name = self.name()?;
                let params = match self.eat("(") {
                    true => self.list(")", Self::name)?,
                    false => std::iter::from_fn(|| self.name().ok()).collect(),
                };
                return self
                    .expect("=")
                    .and_then(|()| Ok(Annotation::Predicate(name, Rc::new((params, self.formula()?)))));
            }
            "qualif" => {
                self.name().and_then(|_| self.expect("("))?;
                let params = self.list(")", |p| {
                    p.name().and_then(|name| p.expect(":").and_then(|()| p.ty()).map(|_| name))
                })?;
                return self
                    .expect(":")
                    .and_then(|()| Ok(Annotation::Qualifier(Rc::new((params, self.formula()?)))));
            }
            "option" => {
                self.at = self.text.len();
                return Ok(Annotation::Option);
            }
            word @ ("measure" | "invariant" | "class" | "interface") => {
                return outside(
                    &format!("`{word}` annotations"),
                    first.span,
                    "annotate a member, or write a `predicate`",
                );
            }
            "readonly" => Keyword::Readonly,
            "local" => Keyword::Local,
            "global" => Keyword::Global,
            _ => return self.expected("`::`, `:` or `(`"),
        };
        let binding = self.name_before("::").map(|name| self.ty().map(|ty| (name, ty)));
        Ok(Annotation::Binding(Some(keyword), binding.transpose()?))
    }

    /// A name in parentheses.
    fn mutability(&mut self) -> Option<Ident> {
        self.attempt(|p| p.eat("(").then(|| p.name_before(")")).flatten())
    }

    fn field(&mut self) -> Result<Field> {
        let (mutability, name) = (self.mutability(), self.name()?);
        if self.sees("?") {
            return outside("optional fields", name.span, "add `+ undefined` to its type");
        }
        self.expect(":").and_then(|()| Ok(Field { name, mutability, ty: self.ty()? }))
    }

    fn params(&mut self) -> Result<Vec<Param>> {
        self.expect("(")?;
        self.list(")", |p| {
            let optional = p.name_before("?").map(|name| p.expect(":").map(|()| name)).transpose()?;
            let (name, ty) = (optional.or_else(|| p.name_before(":")), p.ty()?);
            let own = if let Type::Refined(value, ..) = ty { value } else { None };
            Ok(Param { name: name.map(|it| it.name).or(own), is_optional: optional.is_some(), ty })
        })
    }

    fn signature(&mut self, arrow: &str) -> Result<Signature> {
        let start = self.here();
        let generics = self.angled(|p| Ok((p.name()?, p.eat("extends").then(|| p.ty()).transpose()?)))?;
        let params = self.params()?;
        let result = Some(self.expect(arrow).and_then(|()| self.ty())?);
        Ok(Signature { generics, params, result, span: Span::new(start, self.at) })
    }

    fn ty(&mut self) -> Result<Type> {
        self.nested(|p| {
            let (start, mut members) = (p.here(), vec![p.member()?]);
            while p.eat("+") {
                members.push(p.member()?);
            }
            Ok(if members.len() == 1 {
                members.remove(0)
            } else {
                Type::Union(members, Span::new(start, p.at))
            })
        })
    }

    fn member(&mut self) -> Result<Type> {
        let start = self.here();
        if let Some(mutability) = self.attempt(|p| p.mutability().filter(|_| p.eat("{"))) {
            return Ok(Type::Object(
                Some(mutability),
                self.list("}", Self::field)?,
                Span::new(start, self.at),
            ));
        } else if self.eat("{") {
            return self.braced(start);
        } else if self.sees("<") {
            return Ok(Type::Function(Box::new(self.signature("=>")?)));
        } else if self.sees("(") {
            let mut params = self.params()?;
            if params.len() == 1 && !self.sees("=>") {
                return Ok(params.remove(0).ty);
            }
            let result = Some(self.expect("=>").and_then(|()| self.ty())?);
            return Ok(Type::Function(Box::new(Signature {
                generics: Vec::new(),
                params,
                result,
                span: Span::new(start, self.at),
            })));
        }
        self.eat("#");
        let name = self.name().or_else(|_| self.expected("a type"))?;
        Ok(Type::Named(name, self.angled(Self::argument)?))
    }

    /// A refinement or an object type, after its `{`.
    fn braced(&mut self, start: usize) -> Result<Type> {
        let mut fields = Vec::new();
        let starts_field = |mut p: Self| {
            p.sees("}") || p.mutability().is_some() && p.name().is_ok() || p.name_before("?").is_some()
        };
        if !starts_field(*self) {
            match (self.name_before(":"), self.ty()?) {
                (Some(name), ty) if !self.sees("|") => fields.push(Field { name, mutability: None, ty }),
                (name, ty) => {
                    let formula = self.expect("|").and_then(|()| self.formula())?;
                    return self
                        .expect("}")
                        .map(|()| Type::Refined(name.map(|it| it.name), Box::new(ty), formula));
                }
            }
            _ = self.eat(";") || self.eat(",");
        }
        fields.extend(self.list("}", Self::field)?);
        Ok(Type::Object(None, fields, Span::new(start, self.at)))
    }

    fn argument(&mut self) -> Result<Argument> {
        let term = |p: &mut Self| {
            p.binary(COMPARISON + 1).ok().filter(|_| [",", ">", "]"].iter().any(|it| p.sees(it)))
        };
        let is_sum = |it: &Formula| matches!(it.head, Head::Name(name) if name == "+");
        fn is_names(it: &Formula, is_sum: &dyn Fn(&Formula) -> bool) -> bool {
            matches!(it.head, Head::Name(_))
                && (it.args.is_empty() || is_sum(it) && it.args.iter().all(|it| is_names(it, is_sum)))
        }
        match self.attempt(|p| term(p).filter(|it| !is_names(it, &is_sum))) {
            Some(term) => Ok(Argument::Term(term)),
            None => self.ty().map(Argument::Type),
        }
    }

    fn formula(&mut self) -> Result<Formula> {
        self.nested(|p| p.binary(0))
    }

    fn node(&self, start: usize, head: &str, args: Vec<Formula>) -> Formula {
        Formula { head: Head::Name(Name::new(head)), args, span: Span::new(start, self.at) }
    }

    fn binary(&mut self, level: usize) -> Result<Formula> {
        let start = self.here();
        if level == COMPARISON && self.eat("not") || level == LEVELS.len() && self.eat("-") {
            let operand = self.nested(|p| p.binary(level))?;
            return Ok(self.node(start, if level == COMPARISON { "not" } else { "-" }, vec![operand]));
        }
        let Some(operators) = LEVELS.get(level) else { return self.application() };
        let mut left = self.binary(level + 1)?;
        while let Some(operator) = operators.split(' ').find(|it| self.eat(it)) {
            self.deeper()?;
            let right = grow(|| self.binary(if operator == "=>" { level } else { level + 1 }))?;
            left = self.node(start, operator, vec![left, right]);
        }
        Ok(left)
    }

    /// A function with its arguments beside it, which may be in parentheses; or one atom.
    fn application(&mut self) -> Result<Formula> {
        let (start, mut args) = (self.here(), Vec::new());
        if self.eat("if") {
            args.push(self.formula()?);
            for word in ["then", "else"] {
                args.push(self.expect(word).and_then(|()| self.nested(|p| p.binary(COMPARISON + 1)))?);
            }
            return Ok(self.node(start, "if", args));
        } else if self.eat("[") {
            let parts = self.list("]", Self::formula)?;
            return Ok(self.node(start, "&&", parts));
        }
        let first = self.atom()?;
        let (Head::Name(function), []) = (first.head, &first.args[..]) else { return Ok(first) };
        while self.sees("(") || self.sees("\"") || !self.word().is_empty() && !among(self.word(), "then else")
        {
            match self.eat("(") {
                true => args.extend(self.list(")", Self::formula)?),
                false => args.push(self.atom()?),
            }
        }
        Ok(self.node(start, function.as_str(), args))
    }

    fn atom(&mut self) -> Result<Formula> {
        let (start, word) = (self.here(), self.word());
        let leaf = |head, span| Formula { head, args: Vec::new(), span };
        let mut atom = if self.eat("(") {
            self.formula().and_then(|inner| self.expect(")").map(|()| inner))?
        } else if let Some((text, _)) = self.rest().strip_prefix('"').and_then(|rest| rest.split_once('"')) {
            let span = self.take(text.len() + 2);
            if text.contains('\\') {
                return outside("escapes in an annotation", span, "write the character itself");
            }
            leaf(Head::String(Name::new(text)), span)
        } else if word.starts_with(|c: char| c.is_ascii_digit()) {
            let span = self.take(word.len());
            match word.parse::<i64>() {
                Ok(n) if !self.text[self.at..].starts_with('.') => leaf(Head::Int(n.into()), span),
                _ => return outside("numbers other than decimal integers", span, "write a whole number"),
            }
        } else {
            let name = self.name().or_else(|_| self.expected("a term"))?;
            leaf(Head::Name(name.name), name.span)
        };
        while self.eat(".") {
            self.deeper()?;
            atom = Formula {
                head: Head::Field(self.name()?),
                args: vec![atom],
                span: Span::new(start, self.at),
            };
        }
        Ok(atom)
    }
}
