//! The names that lowering makes up, and how messages turn them back into the user's words.

use kafka_core::{Base, Name, Words, text};

use crate::Dialect;

/// The class whose methods are the top-level functions, and the variable or field that holds its one object.
pub const TOP: &str = "top level";
/// The method of a function value.
pub const CALL: &str = "call";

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

/// The field that `method` is an accessor of.
pub fn accessed(method: Name) -> Option<&'static str> {
    method.as_str().strip_prefix('.').map(|f| f.strip_suffix('=').unwrap_or(f))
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

    fn member(&self, method: Name) -> String {
        match accessed(method) {
            Some(field) => format!("field {field}"),
            None if method == CALL => "the call".to_owned(),
            None => method.to_string(),
        }
    }

    fn member_of(&self, class: &str, method: Name) -> String {
        match class {
            TOP => method.to_string(),
            _ if method == CALL && !text::is_identifier(class) => class.to_owned(),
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
