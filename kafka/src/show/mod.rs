//! The text of a value. Inside an array, the styles of the real languages follow those languages' own rules.

mod brief;
mod floats;
pub mod node;
mod objects;
mod strings;

pub use brief::brief;
use rustc_hash::FxHashSet;
pub use strings::node_quoted;

use crate::delta::within_limit;
use crate::{Address, Literal, Objects, Quirk, Style, Undefined, Value, grow};

/// Whose rules a style follows. Core text has only a style's words, so they decide.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Manner {
    Plain,
    /// Python's `repr`.
    Python,
    /// Node's `console.log`.
    Node,
    /// JavaScript's `String`, which joins.
    Join,
    /// Racket's `display`, `write` and `print`.
    Display,
    Write,
    Print,
}

impl Manner {
    pub fn of_primitive(name: &str) -> Option<Self> {
        let all = [
            ("python_repr", Self::Python),
            ("racket_write", Self::Write),
            ("racket_print", Self::Print),
            ("node_inspect", Self::Node),
        ];
        all.into_iter().find(|it| it.0 == name).map(|it| it.1)
    }

    fn words(self) -> [&'static str; 7] {
        match self {
            Self::Python => ["True", "False", "None", "[", ", ", "]", "'"],
            Self::Node => ["true", "false", "undefined", "[ ", ", ", " ]", "'"],
            Self::Write | Self::Print => ["#t", "#f", "#<void>", "#(", " ", ")", "\""],
            _ => ["true", "false", "void", "[", ", ", "]", "\""],
        }
    }

    fn is_racket(self) -> bool {
        matches!(self, Self::Display | Self::Write | Self::Print)
    }

    fn of(style: &Style) -> Self {
        match style.words() {
            ["True", "False", "None", "[", ", ", "]", "'"] => Self::Python,
            ["true", "false", "undefined", "[ ", ", ", " ]", "'"] => Self::Node,
            ["true", "false", "undefined", "", ",", "", ""] => Self::Join,
            ["#t", "#f", "#<void>", .., ""] => Self::Display,
            ["#t", "#f", "#<void>", .., "\""] => Self::Write,
            _ => Self::Plain,
        }
    }
}

/// A text, and what in it a real language might spell otherwise.
pub(crate) struct Shown {
    pub text: String,
    pub quirks: Vec<Quirk>,
}

struct Shower<'a> {
    words: [&'a str; 7],
    manner: Manner,
    heap: &'a dyn Objects,
    /// The objects that are being shown, so that one which contains itself is cut short.
    open: FxHashSet<Address>,
    /// Whether even the outermost string has quotes; and whether Racket's `print` has written its `'`.
    quotes: bool,
    is_quoted: bool,
    out: Shown,
}

pub(crate) fn show(values: &[Value], style: &Style, heap: &dyn Objects) -> Result<Shown, Undefined> {
    let mut shower = Shower::new(style.words(), Manner::of(style), heap);
    values.iter().try_for_each(|value| shower.value(value))?;
    Ok(shower.out)
}

fn write(value: &Value, manner: Manner, heap: &dyn Objects) -> Result<Shown, Undefined> {
    let mut shower = Shower { quotes: true, ..Shower::new(manner.words(), manner, heap) };
    shower.value(value).map(|()| shower.out)
}

/// The text that `value` has as a part of another.
pub(crate) fn written(value: &Value, manner: Manner, heap: &dyn Objects) -> Result<String, Undefined> {
    write(value, manner, heap).map(|shown| shown.text)
}

pub(crate) fn quirks_of(value: &Value, manner: Manner, heap: &dyn Objects) -> Vec<Quirk> {
    write(value, manner, heap).map(|shown| shown.quirks).unwrap_or_default()
}

impl<'a> Shower<'a> {
    fn new(words: [&'a str; 7], manner: Manner, heap: &'a dyn Objects) -> Self {
        let out = Shown { text: String::new(), quirks: Vec::new() };
        Self { words, manner, heap, open: FxHashSet::default(), quotes: false, is_quoted: false, out }
    }
    fn put(&mut self, text: &str) {
        self.out.text.push_str(text);
    }

    /// Puts a text that has this `quirk`.
    fn odd(&mut self, quirk: Quirk, text: &str) {
        self.out.quirks.extend((!self.out.quirks.contains(&quirk)).then_some(quirk));
        self.put(text);
    }

    /// Puts the language's `own` text for what the words alone would spell as `plain`.
    fn instead(&mut self, plain: &str, own: &str) {
        if own == plain { self.put(own) } else { self.odd(Quirk::Layout, own) }
    }

    fn value(&mut self, value: &Value) -> Result<(), Undefined> {
        let ([yes, no, void, .., quote], nested) = (self.words, self.quotes || !self.open.is_empty());
        match value {
            Value::Literal(Literal::Int(n)) => self.put(&n.to_string()),
            Value::Literal(Literal::Bool(b)) => self.put(if *b { yes } else { no }),
            Value::Literal(Literal::Float(x)) => self.put(&floats::text(x.0, self.manner)),
            Value::Literal(Literal::Void | Literal::Null) if nested && self.manner == Manner::Join => {
                self.instead(void, "")
            }
            Value::Literal(Literal::Null) if self.manner == Manner::Print && !self.is_quoted => {
                self.put("'()")
            }
            Value::Literal(Literal::Null) => self.put(if self.manner.is_racket() { "()" } else { "null" }),
            Value::Literal(Literal::Void) => self.odd(Quirk::VoidText, void),
            Value::Literal(Literal::String(s)) if !nested => self.put(s),
            Value::Literal(Literal::String(s)) => {
                let plain = [quote, s, quote].concat();
                match self.manner {
                    Manner::Python => self.instead(&plain, &strings::python(s)),
                    Manner::Node => self.instead(&plain, &node::string(s, self.open.len())),
                    Manner::Write | Manner::Print => self.instead(&plain, &strings::racket(s)),
                    Manner::Plain | Manner::Join | Manner::Display => self.put(&plain),
                }
            }
            Value::Address(a) => grow(|| self.object(value, self.heap.innermost(*a)))?,
        }
        within_limit(self.out.text.len())
    }

    fn array(&mut self, array: Address, elements: &[Value]) -> Result<(), Undefined> {
        let [.., start, separator, end, _] = self.words;
        match self.manner {
            _ if elements.is_empty() => self.put(&[start.trim_end(), end.trim_start()].concat()),
            Manner::Join if self.open.contains(&array) => self.instead("...", ""),
            Manner::Python if self.open.contains(&array) => self.put("[...]"),
            _ if self.open.contains(&array) => self.odd(Quirk::ObjectText, &[start, "...", end].concat()),
            Manner::Node if self.open.len() > node::DEPTH => self.odd(Quirk::Layout, "[Array]"),
            Manner::Node => {
                self.open.insert(array);
                let (from, mut items) = (self.out.text.len(), Vec::new());
                for element in elements.iter().take(node::MOST) {
                    self.value(element)?;
                    items.push(self.out.text.split_off(from));
                }
                self.open.remove(&array);
                let numeric = elements
                    .iter()
                    .take(node::MOST + 1)
                    .all(|e| matches!(e, Value::Literal(Literal::Int(_) | Literal::Float(_))));
                let plain = [start, &items.join(separator), end].concat();
                self.instead(&plain, &node::array(items, elements.len(), numeric, self.open.len()));
            }
            _ => {
                self.open.insert(array);
                for (index, element) in elements.iter().enumerate() {
                    self.put(if index == 0 { start } else { separator });
                    self.value(element)?;
                }
                self.put(end);
                self.open.remove(&array);
            }
        }
        Ok(())
    }
}
