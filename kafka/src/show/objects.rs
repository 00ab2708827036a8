//! The text of an object, by its sort. The tables below are each language's.

use super::{Manner, Shower, node, node_quoted};
use crate::structure::{Structure, short_name};
use crate::text::is_identifier;
use crate::{Address, Literal, Quirk, Undefined, Value};

type Shown<T = ()> = Result<T, Undefined>;

impl Shower<'_> {
    pub(super) fn object(&mut self, value: &Value, a: Address) -> Shown {
        let (it, name) = (Structure::of(a, self.heap), short_name(value, self.heap));
        let is_first = self.manner == Manner::Print && !self.is_quoted && self.is_quotable(value, 0);
        self.put(if is_first { "'" } else { "" });
        self.is_quoted |= is_first;
        if it.sort == "array" && (self.manner != Manner::Print || self.is_quoted) {
            self.array(a, &it.parts)?;
        } else {
            let text = match self.manner {
                _ if !self.open.insert(a) => None,
                manner => {
                    let text = match manner {
                        Manner::Node | Manner::Join => self.javascript(a, &it, name),
                        Manner::Python | Manner::Plain => self.python(&it, name),
                        Manner::Display | Manner::Write | Manner::Print => self.racket(&it, name),
                    };
                    self.open.remove(&a);
                    text?
                }
            };
            match text {
                Some(text) => self.put(&text),
                None => self.odd(Quirk::ObjectText, &format!("<{}>", self.heap.class_name(a))),
            }
        }
        self.is_quoted &= !is_first;
        Ok(())
    }

    fn texts(&mut self, values: &[Value]) -> Shown<Vec<String>> {
        let from = self.out.text.len();
        values.iter().map(|value| self.value(value).map(|()| self.out.text.split_off(from))).collect()
    }

    /// Each key, `between`, and its value.
    fn entries(&mut self, it: &Structure, between: &str) -> Shown<Vec<String>> {
        let (keys, values) = (self.texts(it.halves().0)?, self.texts(it.halves().1)?);
        Ok(keys.iter().zip(values).map(|(key, value)| format!("{key}{between}{value}")).collect())
    }

    fn python(&mut self, it: &Structure, name: &str) -> Shown<Option<String>> {
        let is_outermost = self.open.len() == 1 && !self.quotes;
        Ok(Some(match (it.sort, &it.parts[..]) {
            ("tuple" | "sequence", parts) => {
                format!("({}{})", self.texts(parts)?.join(", "), if parts.len() == 1 { "," } else { "" })
            }
            ("dict", _) if !matches!(name, "Dict" | "dict") => return Ok(None),
            ("dict" | "table", _) => format!("{{{}}}", self.entries(it, ": ")?.join(", ")),
            ("set", []) => "set()".to_owned(),
            ("set", parts) => {
                // Python's table has small integers in their order.
                let small =
                    |v: &Value| if let Value::Literal(Literal::Int(n @ 0..)) = v { Some(*n) } else { None };
                let mut parts = parts.to_vec();
                parts.sort_by_key(small);
                if parts.len() > 1
                    && !parts
                        .iter()
                        .all(|v| small(v).is_some_and(|n| n < if parts.len() < 5 { 8 } else { 16 }))
                {
                    self.odd(Quirk::Unordered, "");
                }
                format!("{{{}}}", self.texts(&parts)?.join(", "))
            }
            ("record", parts) => {
                let fields: Vec<_> =
                    it.names.iter().zip(self.texts(parts)?).map(|(f, v)| format!("{f}={v}")).collect();
                format!("{name}({})", fields.join(", "))
            }
            ("error", [Value::Literal(Literal::String(message)), ..]) if is_outermost => message.to_string(),
            ("error", [Value::Literal(Literal::String(message)), ..]) if self.manner == Manner::Plain => {
                format!("{name}{}{message}", if message.is_empty() { "" } else { ": " })
            }
            ("error", [message, ..]) => {
                let text = self.texts(std::slice::from_ref(message))?.concat();
                format!("{name}({})", if name == "KeyError" || text == "''" { plain(message) } else { &text })
            }
            _ => return Ok(None),
        }))
    }

    fn javascript(&mut self, a: Address, it: &Structure, name: &str) -> Shown<Option<String>> {
        let (depth, Some((class, _))) = (self.open.len() - 1, self.heap.fields(a)) else { return Ok(None) };
        let has_methods =
            class.methods.iter().any(|m| !m.name.as_str().starts_with('.') && !m.name.as_str().contains(' '));
        let is_literal = name == "object" || it.sort == "table";
        let title = match it.sort {
            "dict" => "Map",
            "set" => "Set",
            _ if is_literal => "Object",
            _ => name,
        };
        let (start, lines) = match (it.sort, &it.parts[..]) {
            ("error", [message, name, ..]) if self.manner == Manner::Join => {
                return Ok(Some([plain(name), plain(message)].join(if plain(message).is_empty() {
                    ""
                } else {
                    ": "
                })));
            }
            ("error", _) => return Ok(None),
            _ if name == "function"
                || class.methods.iter().any(|m| m.name == "toString") && self.manner == Manner::Join =>
            {
                return Ok(None);
            }
            _ if self.manner == Manner::Join => {
                return Ok(Some(format!("[object {}]", if it.sort == "object" { "Object" } else { title })));
            }
            ("object", _) if is_literal && has_methods => return Ok(None),
            (_, [_, ..]) if depth > node::DEPTH => return Ok(Some(format!("[{title}]"))),
            ("dict", parts) => (format!("Map({}) {{", parts.len() / 2), self.entries(it, " => ")?),
            ("set", parts) => (format!("Set({}) {{", parts.len()), self.texts(parts)?),
            (sort, parts) => {
                let (keys, values): (Vec<&str>, _) = match sort {
                    "table" => (it.halves().0.iter().map(plain).collect(), it.halves().1),
                    _ => (it.names.iter().map(|name| name.as_str()).collect(), parts),
                };
                let key = |key: &str| {
                    if key.is_ascii() && is_identifier(key) { key.to_owned() } else { node_quoted(key) }
                };
                let shown = keys.iter().zip(values).filter(|it| sort == "table" || !it.0.starts_with('#'));
                let (keys, values): (Vec<_>, Vec<_>) = shown.map(|(k, v)| (key(k), v.clone())).unzip();
                let lines = keys.iter().zip(self.texts(&values)?).map(|(k, v)| format!("{k}: {v}")).collect();
                (if is_literal { "{".to_owned() } else { format!("{name} {{") }, lines)
            }
        };
        Ok(Some(node::bracketed([&start, "}"], &lines, true, depth)))
    }

    /// Whether Racket's `print` writes `value` after a `'`, as it does unless a transparent structure is inside.
    fn is_quotable(&self, value: &Value, depth: usize) -> bool {
        let Value::Address(a) = value else { return true };
        let it = Structure::of(*a, self.heap);
        match it.sort {
            "record" | "set" => false,
            "array" | "dict" | "box" => {
                depth > 8 || it.parts.iter().all(|part| self.is_quotable(part, depth + 1))
            }
            "pair" => depth > 8 || self.list(&it).0.iter().all(|part| self.is_quotable(part, depth + 1)),
            sort => depth > 0 || sort == "symbol",
        }
    }

    /// The members of a list, and whether it is proper. If not, its last tail is among them.
    fn list(&self, it: &Structure) -> (Vec<Value>, bool) {
        let mut members = it.parts.clone();
        while let Some(Value::Address(tail)) = members.last()
            && let next @ Structure { sort: "pair", .. } = Structure::of(*tail, self.heap)
        {
            members.pop();
            members.extend(next.parts);
        }
        let is_proper = members.pop_if(|last| *last == Value::Literal(Literal::Null)).is_some();
        (members, is_proper)
    }

    fn racket(&mut self, it: &Structure, name: &str) -> Shown<Option<String>> {
        let (is_code, is_display) =
            (self.manner == Manner::Print && !self.is_quoted, self.manner == Manner::Display);
        let call = |head: &str, parts: Vec<String>| {
            format!("({})", [vec![head.to_owned()], parts].concat().join(" "))
        };
        Ok(Some(match (it.sort, &it.parts[..]) {
            ("symbol", [text]) => plain(text).to_owned(),
            ("char", [text]) if is_display => plain(text).to_owned(),
            ("char", [text]) => format!(
                "#\\{}",
                plain(text).replace(' ', "space").replace('\n', "newline").replace('\t', "tab")
            ),
            ("ratio", parts) => self.texts(parts)?.join("/"),
            ("pair", _) => {
                let (members, is_proper) = self.list(it);
                let mut texts = self.texts(&members)?;
                match (is_code, is_proper) {
                    (true, true) => call("list", texts),
                    (true, false) => call(if texts.len() == 2 { "cons" } else { "list*" }, texts),
                    _ => {
                        texts.splice(texts.len() - 1..texts.len() - 1, (!is_proper).then(|| ".".to_owned()));
                        format!("({})", texts.join(" "))
                    }
                }
            }
            ("array" | "box" | "record" | "set", parts) if is_code => {
                let head = if it.sort == "record" { name } else { it.sort };
                self.out.quirks.extend((it.sort == "set" && parts.len() > 1).then_some(Quirk::Unordered));
                call(if it.sort == "array" { "vector" } else { head }, self.texts(parts)?)
            }
            ("box", parts) => format!("#&{}", self.texts(parts)?.concat()),
            ("record", parts) => format!("#{}", call(&format!("struct:{name}"), self.texts(parts)?)),
            ("struct", _) => format!("#<{name}>"),
            ("dict", parts) if !is_code => {
                self.out.quirks.extend((parts.len() > 2).then_some(Quirk::Unordered));
                format!(
                    "#hash({})",
                    self.entries(it, " . ")?
                        .iter()
                        .map(|entry| format!("({entry})"))
                        .collect::<Vec<_>>()
                        .join(" ")
                )
            }
            _ => return Ok(None),
        }))
    }
}

/// The characters of a string.
fn plain(value: &Value) -> &str {
    if let Value::Literal(Literal::String(text)) = value { text } else { "" }
}
