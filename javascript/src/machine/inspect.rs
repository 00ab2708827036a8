//! Values as text: as node's `console.log` prints them, in a trace, and as an outcome.

use crate::syntax::tree::PROTO;
use kafka_core::text::{count, quote};
use kafka_core::{Abort, Limit, limits, node, node_quoted as quoted};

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
    /// What it has met that is not modelled.
    unmodelled: Option<&'static str>,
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
            Sort::Global => ("Object [global]", String::new(), "Object [global] {".into()),
            Sort::Array(_) => return self.array(address),
            _ if object.is_bare => {
                ("Object: null prototype", String::new(), "[Object: null prototype] {".into())
            }
            _ => match self.constructor(address) {
                "Object" => ("Object", String::new(), String::from("{")),
                name => (name, String::new(), format!("{name} {{")),
            },
        };
        let properties = object.enumerable();
        if properties.is_empty() {
            return if base.is_empty() { brace + "}" } else { base };
        }
        if self.open.len() > DEPTH {
            return format!("[{name}]");
        }
        self.open.push(address);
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

    /// The name of the first `constructor` on its chain of which it is an instance.
    fn constructor(&mut self, address: Address) -> &'static str {
        let heap = self.heap;
        if heap.is_bare(&Value::Object(address)) || matches!(heap.object(address).sort, Sort::Error { .. }) {
            self.unmodelled =
                Some("errors, and the heirs of an object without a prototype, in `console.log`");
        }
        let name = |holder: Address| {
            if let Sort::Instance(class) = heap.object(holder).sort {
                return Some(class.as_str());
            }
            let constructor = heap.object(holder).properties.get("constructor")?.address()?;
            let Sort::Closure(function, _) = heap.object(constructor).sort else { return None };
            let prototype = heap.find(constructor, "prototype")?.address()?;
            Some(function.name.as_str())
                .filter(|name| !name.is_empty() && heap.chain(address).skip(1).any(|it| it == prototype))
        };
        heap.chain(address).find_map(name).unwrap_or("Object")
    }

    fn array(&mut self, address: Address) -> String {
        let (object, depth) = (self.heap.object(address), self.open.len());
        let (elements, properties) = (&object.elements, object.enumerable());
        if depth > DEPTH && !(elements.is_empty() && properties.is_empty()) {
            return "[Array]".into();
        }
        self.open.push(address);
        let (mut items, mut shown) = (Vec::new(), 0);
        for run in elements.chunk_by(|a, b| a.is_none() && b.is_none()).take(node::MOST) {
            items.push(
                run[0]
                    .as_ref()
                    .map_or_else(|| format!("<{}>", count(run.len(), "empty item")), |it| self.value(it)),
            );
            shown += run.len();
        }
        if shown < elements.len() && !properties.is_empty() {
            self.unmodelled = Some("long arrays with other properties, in `console.log`");
        }
        items.extend(properties.into_iter().map(|(key, value)| self.entry(key, value)));
        self.open.pop();
        let length = items.len() + elements.len() - shown;
        let numeric = (0..items.len() + usize::from(shown < elements.len()))
            .all(|at| matches!(elements.get(at), Some(Some(Value::Number(_)))));
        let mark = self
            .circular
            .iter()
            .position(|&known| known == address)
            .map(|index| format!("<ref *{}> ", index + 1));
        mark.unwrap_or_default() + &node::array(items, length, numeric, depth)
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
        let mut inspector =
            Inspector { heap: &self.heap, open: Vec::new(), circular: Vec::new(), room, unmodelled: None };
        let text = inspector.value(value);
        inspector.unmodelled.map_or(Ok(()), |constructs| self.unsupported(constructs))?;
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

    /// The elements or the properties of a new object, in a trace.
    pub(super) fn contents(&self, value: &Value) -> String {
        let Some(object) = value.address().map(|address| self.heap.object(address)) else {
            return String::new();
        };
        if self.heap.array(value).is_some() {
            return format!("[{}]", self.briefs(&Vec::from_iter(object.elements.iter().flatten().cloned())));
        }
        let parent =
            object.prototype.map(|parent| format!("{PROTO}: {}", self.brief(&Value::Object(parent))));
        let entries: Vec<String> = parent
            .into_iter()
            .chain(object.properties.iter().map(|(k, v)| format!("{}: {}", key(k), self.brief(v))))
            .collect();
        if entries.is_empty() { "{}".into() } else { format!("{{ {} }}", entries.join(", ")) }
    }

    /// What follows `value` in an outcome: a literal or a class, as under any other semantics.
    pub(super) fn answer(&self, value: &Value) -> String {
        match (value, self.heap.sort(value)) {
            (Value::Undefined, _) => "void".into(),
            (Value::String(text), _) => quote(text, '"'),
            (_, Some(Sort::Instance(class))) => class.to_string(),
            (_, Some(Sort::Made(function))) if function.name != "" => function.name.to_string(),
            (Value::Object(_) | Value::Native(_), _) => self.heap.interface(value).into(),
            _ => self.brief(value),
        }
    }
}
