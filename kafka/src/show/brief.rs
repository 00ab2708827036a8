//! A value in a few words, for a message. Unlike what a program prints, it has one line and a bounded length.

use crate::structure::{Structure, short_name};
use crate::text::{clipped, quote};
use crate::{Literal, Objects, Type, Value, Words, a};

/// The most bytes of a string, the most parts of an object, and the most objects around one whose parts are shown.
const BYTES: usize = 40;
const PARTS: usize = 5;
const DEPTH: usize = 1;

/// `"1"`, `[1, 2]`, `P {name: "a"}`, or `a C` for an object that has no parts.
pub fn brief(value: &Value, heap: &dyn Objects, words: &dyn Words) -> String {
    Brief { heap, words }.value(value, 0)
}

struct Brief<'a> {
    heap: &'a dyn Objects,
    words: &'a dyn Words,
}

impl Brief<'_> {
    fn value(&self, value: &Value, depth: usize) -> String {
        let address = match value {
            Value::Literal(Literal::String(text)) => return quote(&clipped(text, BYTES), '"'),
            Value::Literal(literal) => return self.words.literal(literal),
            Value::Address(address) => *address,
        };
        let (it, name) = (Structure::of(address, self.heap), short_name(value, self.heap));
        let part = |value: &Value| self.value(value, depth + 1);
        let list = |start: &str, parts: &mut dyn Iterator<Item = String>, between: &str, end: &str| {
            let mut shown: Vec<String> = parts.take(if depth > DEPTH { 0 } else { PARTS }).collect();
            let is_cut = if depth > DEPTH { !it.parts.is_empty() } else { parts.next().is_some() };
            shown.extend(is_cut.then(|| "…".to_owned()));
            format!("{start}{}{end}", shown.join(between))
        };
        let class = self.heap.class_name(address);
        match (it.sort, &it.parts[..]) {
            _ if name == "function" => self.words.function(class),
            ("array", parts) => list("[", &mut parts.iter().map(part), ", ", "]"),
            ("tuple" | "sequence", parts) => list("(", &mut parts.iter().map(part), ", ", ")"),
            ("set", parts) => list("{", &mut parts.iter().map(part), ", ", "}"),
            ("dict" | "table", _) => {
                let entries = it.halves().0.iter().zip(it.halves().1);
                list("{", &mut entries.map(|(k, v)| format!("{}: {}", part(k), part(v))), ", ", "}")
            }
            ("pair", [head, tail]) => {
                let (members, tail) = self.members(head, tail);
                let dotted = tail.iter().map(|tail| format!(". {}", part(tail)));
                list("(", &mut members.iter().map(part).chain(dotted), " ", ")")
            }
            ("symbol", [Value::Literal(Literal::String(text))]) => format!("'{}", clipped(text, BYTES)),
            ("char", [Value::Literal(Literal::String(text))]) => format!("#\\{text}"),
            ("ratio", parts) => list("", &mut parts.iter().map(part), "/", ""),
            (_, []) if name != "object" => a(Type::Class(class), self.words),
            (_, parts) => {
                let fields = it
                    .names
                    .iter()
                    .zip(parts)
                    .map(|(f, v)| format!("{}: {}", f.as_str().trim_start_matches('#'), part(v)));
                let start = if name == "object" { "{".to_owned() } else { format!("{name} {{") };
                list(&start, &mut { fields }, ", ", "}")
            }
        }
    }

    /// The first members of a list, and what follows them unless that is the empty list.
    fn members(&self, head: &Value, tail: &Value) -> (Vec<Value>, Option<Value>) {
        let mut members = vec![head.clone(), tail.clone()];
        while let Some(&Value::Address(tail)) = members.last().filter(|_| members.len() <= PARTS + 1)
            && let Structure { sort: "pair", parts, .. } = Structure::of(tail, self.heap)
        {
            members.pop();
            members.extend(parts);
        }
        let tail = members.pop().filter(|last| *last != Value::Literal(Literal::Null));
        (members, tail)
    }
}
