//! The names that lowering makes up, and how messages turn them back into the user's words.

use kafka_core::{Base, Diagnostic, FALLBACK, Literal, Name, PathStep, Words, text};

use crate::Dialect;

/// The class whose methods are the top-level functions, and the variable or field that holds its one object.
pub const TOP: &str = "top level";
/// The method of a function value.
pub const CALL: &str = "call";

/// What starts the name of the class of a cell.
pub const CELL: &str = "variable ";
/// What starts the name of the class of a function value.
pub const FUNCTION: &str = "function ";

/// What starts the name of a method that no object has, and whose rest says why unchecked code fails.
pub(crate) const FAILURE: &str = "wrong: ";

/// The method that reads the field `f` from outside.
pub fn getter(f: Name) -> Name {
    format!(".{f}").into()
}

/// The method that writes the field `f` from outside.
pub fn setter(f: Name) -> Name {
    format!(".{f}=").into()
}

/// The method that a call of `m` with these `keywords` reaches.
pub fn with_keywords(m: Name, keywords: &[Name]) -> Name {
    let keywords: Vec<String> = keywords.iter().map(|keyword| format!("{keyword}=")).collect();
    if keywords.is_empty() { m } else { format!("{m}({})", keywords.join(", ")).into() }
}

/// Whether `method` is that of a function value, with or without keywords.
pub fn is_call(method: Name) -> bool {
    method.as_str().split('(').next() == Some(CALL)
}

/// The field that `method` is an accessor of.
pub fn accessed(method: Name) -> Option<&'static str> {
    method.as_str().strip_prefix('.').map(|f| f.strip_suffix('=').unwrap_or(f))
}

/// Whether the objects of `class` hold the program's definitions, and are no values of it.
pub fn is_scope(class: Name) -> bool {
    class == TOP || class == FALLBACK || class.as_str().starts_with(CELL)
}

/// `name` without the numbers that tell generated names apart, as in `x #2`.
pub fn without_numbers(name: &str) -> String {
    let mut pieces = name.split(" #");
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |text, piece| match piece.trim_start_matches(|c: char| c.is_ascii_digit()) {
        rest if rest.len() < piece.len() => text + rest,
        _ => text + " #" + piece,
    })
}

/// The same, for all the words of a `diagnostic`.
pub fn unnumbered(mut diagnostic: Diagnostic) -> Diagnostic {
    let texts = diagnostic.labels.iter_mut().map(|label| &mut label.text).chain([&mut diagnostic.message]);
    texts.for_each(|text| *text = without_numbers(text));
    diagnostic
}

/// The name that a function value of `class` was defined under, if it has one.
pub fn function_name(class: Name) -> Option<String> {
    let name = without_numbers(class.as_str().strip_prefix(FUNCTION)?);
    (!name.starts_with(['(', '<']) && !name.starts_with("Callable[")).then_some(name)
}

impl Words for Dialect {
    fn any(&self) -> &'static str {
        self.any
    }

    fn top(&self) -> &'static str {
        self.top
    }

    fn base(&self, base: Base) -> &'static str {
        Self::base(self, base)
    }

    fn union(&self, mut members: Vec<String>) -> String {
        let has = |word: &str| members.iter().any(|it| it == word);
        if has("{}") && Base::ALL.iter().all(|&base| has(Self::base(self, base))) {
            return self.top.to_owned();
        }
        let [int, float, void] = [Base::Int, Base::Float, Base::Void].map(|base| Self::base(self, base));
        if let Some(at) = members
            .iter()
            .position(|it| it == int)
            .filter(|_| members.iter().filter(|it| [int, float].contains(&it.as_str())).count() > 1)
        {
            members.retain(|it| it != int && it != float);
            members.insert(at.min(members.len()), self.floats[1].to_owned());
        }
        members.sort_by_key(|it| it == void);
        if members.len() == 1 { members.concat() } else { (self.union)(&members) }
    }

    fn literal(&self, literal: &Literal) -> String {
        let [yes, no, void, null] = self.literals;
        match literal {
            Literal::Bool(b) => if *b { yes } else { no }.to_owned(),
            Literal::Void => void.to_owned(),
            Literal::Null => null.to_owned(),
            Literal::Float(x) if self.habits.has_doubles => x.0.to_string().replace("inf", "Infinity"),
            _ => literal.to_string(),
        }
    }

    fn function(&self, class: Name) -> String {
        function_name(class).map_or_else(|| "a function".to_owned(), |name| format!("the function {name}"))
    }

    fn position(&self, at: PathStep) -> Option<String> {
        Some(match (accessed(at.method), at.argument) {
            (Some(field), _) => format!("the field {field}"),
            _ if !is_call(at.method) => return None,
            (_, None) => "the result".to_owned(),
            (_, Some(_)) if at.arity == 1 => "the argument".to_owned(),
            (_, Some(index)) => format!("argument {}", index + 1),
        })
    }

    fn is_array(&self, class: &str) -> bool {
        let template = (self.array)("_");
        template.split_once('_').is_some_and(|(start, end)| class.starts_with(start) && class.ends_with(end))
    }

    fn member(&self, method: Name) -> String {
        match accessed(method) {
            Some(field) => format!("field {field}"),
            None if is_call(method) => "the function".to_owned(),
            None => method.as_str().trim_start_matches("own ").to_owned(),
        }
    }

    fn member_of(&self, class: &str, method: Name) -> String {
        match class {
            TOP => method.to_string(),
            _ if method == "get" && self.is_array(class) => format!("reading {class}"),
            _ if method == "set" && self.is_array(class) => format!("writing {class}"),
            _ if is_call(method) && !text::is_identifier(class) => class.to_owned(),
            _ if method == CALL => format!("{class}'s call"),
            _ => format!("{class}'s {}", self.member(method)),
        }
    }

    fn lacks(&self, class: &str, method: Name) -> String {
        match method.as_str() {
            CALL => format!("{class} is not a function"),
            name if let Some(why) = name.strip_prefix(FAILURE) => why.to_owned(),
            name if let Some(sort) = name.strip_prefix(kafka_core::SORT) => {
                format!("{class} was not made as a {sort}")
            }
            name if let Some(tag) = name.strip_prefix("tag ") => format!("{class} does not have {tag}"),
            _ => format!("{class} has no {}", self.member(method)),
        }
    }
}

/// The method of a structure that crosses between modules without a wrapper, since its accessors have the contracts.
pub const NOMINAL: &str = "is nominal";
