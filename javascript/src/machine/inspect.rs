//! Values as text: as node's `console.log` prints them, in a trace, and as an outcome.

use kafka_core::text::quote;
use kafka_core::{Abort, Limit, limits, node_quoted as quoted};

use super::properties::index;
use super::{Address, Halt, Heap, Machine, Result, Sort, Value};
use crate::syntax::spell::{key, number_text};

/// Node's defaults: the levels that it opens, the width of a line, and the longest string that it shows.
const DEPTH: usize = 2;
const WIDTH: usize = 80;
const LONGEST: usize = 10_000;

fn width(text: &str) -> usize {
    text.encode_utf16().count()
}

/// Node's `util.inspect`.
struct Inspector<'h, 'p> {
    heap: &'h Heap<'p>,
    /// The objects that are being printed, the outermost first.
    open: Vec<Address>,
    /// Those that were met inside themselves.
    circular: Vec<Address>,
    /// How many more bytes may be produced.
    room: usize,
}

impl Inspector<'_, '_> {
    fn value(&mut self, value: &Value) -> String {
        let text = match value {
            _ if self.room == 0 => String::new(),
            Value::Undefined | Value::Null => self.heap.a(value),
            Value::Bool(b) => b.to_string(),
            Value::Number(n) if *n == 0.0 && n.is_sign_negative() => "-0".into(),
            Value::Number(n) => number_text(*n),
            Value::String(text) => self.string(text),
            Value::Native(builtin) => format!("[Function: {}]", builtin.name),
            Value::Object(address) => self.object(*address),
        };
        self.room = self.room.saturating_sub(text.len());
        text
    }

    fn string(&self, text: &str) -> String {
        let (indent, hidden) = (2 * self.open.len(), width(text).saturating_sub(LONGEST));
        let units: Vec<u16> = text.encode_utf16().take(LONGEST).collect();
        let text = String::from_utf16_lossy(&units);
        let trailer = match hidden {
            0 => String::new(),
            1 => "... 1 more character".into(),
            _ => format!("... {hidden} more characters"),
        };
        if units.len() <= WIDTH - indent - 4 {
            return quoted(&text);
        }
        let lines: Vec<String> = text.split_inclusive('\n').map(quoted).collect();
        lines.join(&format!(" +\n{}", " ".repeat(indent + 2))) + &trailer
    }

    fn object(&mut self, address: Address) -> String {
        let object = self.heap.object(address);
        if self.open.contains(&address) {
            let known = self.circular.iter().position(|&known| known == address);
            self.circular.extend(known.is_none().then_some(address));
            return format!("[Circular *{}]", known.map_or(self.circular.len(), |index| index + 1));
        }
        let (name, mut base, brace) = match object.sort {
            Sort::Closure(function, _) if function.name == "" => {
                ("Function", "[Function (anonymous)]".into(), "{".into())
            }
            Sort::Closure(function, _) => ("Function", format!("[Function: {}]", function.name), "{".into()),
            Sort::Class(class, ..) => {
                let parent = match object.prototype.map(|parent| self.heap.object(parent).sort) {
                    Some(Sort::Class(parent, ..)) => format!(" extends {}", parent.name.name),
                    _ => String::new(),
                };
                ("Function", format!("[class {}{parent}]", class.name.name), "{".into())
            }
            Sort::Instance(class) if class != "Object" => {
                (class.as_str(), String::new(), format!("{class} {{"))
            }
            Sort::Global => ("Object [global]", String::new(), "Object [global] {".into()),
            _ => ("Object", String::new(), String::from("{")),
        };
        if object.properties.is_empty() {
            return if base.is_empty() { brace + "}" } else { base };
        }
        if self.open.len() > DEPTH {
            return format!("[{name}]");
        }
        self.open.push(address);
        let mut properties: Vec<_> = object.properties.iter().collect();
        properties.sort_by_cached_key(|(key, _)| index(key).unwrap_or(u32::MAX));
        let entries: Vec<String> =
            properties.into_iter().map(|(key, value)| self.entry(key, value)).collect();
        self.open.pop();
        if let Some(index) = self.circular.iter().position(|&known| known == address) {
            base = format!("<ref *{}> {base}", index + 1).trim_end().to_owned();
        }
        let indent = 2 * self.open.len();
        let length = entries.iter().map(|entry| width(entry) + 2).sum::<usize>() + indent + width(&brace);
        let opening = if base.is_empty() { brace } else { format!("{base} {brace}") };
        if length + width(&base) + 10 <= WIDTH && !entries.iter().any(|entry| entry.contains('\n')) {
            return format!("{opening} {} }}", entries.join(", "));
        }
        let line = format!("\n{}", " ".repeat(indent));
        format!("{opening}{line}  {}{line}}}", entries.join(&format!(",{line}  ")))
    }

    fn entry(&mut self, key: &str, value: &Value) -> String {
        let plain = key.starts_with(|c: char| !c.is_ascii_digit())
            && key.chars().all(|c| c == '_' || c.is_ascii_alphanumeric());
        format!("{}: {}", if plain { key.to_owned() } else { quoted(key) }, self.value(value))
    }
}

impl Machine<'_, '_> {
    fn inspect(&self, value: &Value) -> Result<String> {
        let room = limits::STRING_BYTES;
        let mut inspector = Inspector { heap: &self.heap, open: Vec::new(), circular: Vec::new(), room };
        let text = inspector.value(value);
        if inspector.room == 0 { Err(Halt::Abort(Abort::Exhausted(Limit::Output))) } else { Ok(text) }
    }

    /// `console.log`.
    pub(super) fn log(&mut self, args: &[Value]) -> Result {
        let (mut words, mut rest) = (Vec::new(), args.iter());
        if let [Value::String(format), _, ..] = args {
            rest.next();
            words.push(self.format(format, &mut rest)?);
        }
        for arg in rest {
            words.push(if let Value::String(text) = arg { text.to_string() } else { self.inspect(arg)? });
        }
        self.print(&(words.join(" ") + "\n"))
    }

    /// The first argument of `console.log`, with the arguments that its specifiers take.
    fn format(&mut self, format: &str, rest: &mut std::slice::Iter<'_, Value>) -> Result<String> {
        let (mut out, mut chars) = (String::new(), format.chars().peekable());
        while let Some(c) = chars.next() {
            let specifies =
                |&next: &char| c == '%' && (next == '%' || ("sdcOoifj".contains(next) && rest.len() > 0));
            let Some(specifier) = chars.next_if(specifies) else {
                out.push(c);
                continue;
            };
            out += &match (specifier, (specifier != '%').then(|| rest.next()).flatten()) {
                (_, None) => "%".into(),
                ('c', _) => String::new(),
                ('s', Some(Value::String(text))) => text.to_string(),
                ('s', Some(arg)) if arg.primitive_type().is_some() => self.inspect(arg)?,
                ('O', Some(arg)) => self.inspect(arg)?,
                ('d', Some(arg)) => {
                    let number = Value::Number(self.number(arg)?);
                    self.inspect(&number)?
                }
                _ => return self.unsupported(&format!("such uses of `%{specifier}` in `console.log`")),
            };
        }
        Ok(out)
    }

    /// A value in a trace, where an object is its number.
    pub fn brief(&self, value: &Value) -> String {
        match value {
            Value::String(text) if text.len() > 40 => quote(&text[..text.floor_char_boundary(36)], '"') + "…",
            Value::String(text) => quote(text, '"'),
            Value::Object(address) => format!("#{}", self.heap.object(*address).serial),
            _ => self.inspect(value).unwrap_or_default(),
        }
    }

    pub fn briefs(&self, values: &[Value]) -> String {
        values.iter().map(|value| self.brief(value)).collect::<Vec<_>>().join(", ")
    }

    /// The properties of an object in a trace.
    pub(super) fn contents(&self, address: Address) -> String {
        let properties = self.heap.object(address).properties.iter();
        let entries: Vec<String> =
            properties.map(|(k, v)| format!("{}: {}", key(k), self.brief(v))).collect();
        if entries.is_empty() { "{}".into() } else { format!("{{ {} }}", entries.join(", ")) }
    }

    /// What follows `value` in an outcome: a literal or a class, as under any other semantics.
    pub(super) fn answer(&self, value: &Value) -> String {
        match (value, self.heap.sort(value)) {
            (Value::Undefined, _) => "void".into(),
            (Value::String(text), _) => quote(text, '"'),
            (_, Some(Sort::Instance(class))) => class.to_string(),
            (Value::Object(_) | Value::Native(_), _) => self.heap.interface(value).into(),
            _ => self.brief(value),
        }
    }
}
