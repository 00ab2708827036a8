//! Strings in quotes, as each real language writes them.

/// `text` between two `mark`s. A character of `named` is escaped by its letter there, and `other` spells the rest.
fn quoted(text: &str, mark: char, named: &str, other: impl Fn(char) -> Option<String>) -> String {
    let letter =
        |c| "\x07\x08\t\n\x0b\x0c\r\x1b".find(c).map(|at| &"abtnvfre"[at..=at]).filter(|l| named.contains(l));
    let escaped = text.chars().map(|c| match letter(c) {
        Some(letter) => format!("\\{letter}"),
        None if c == mark || c == '\\' => format!("\\{c}"),
        None => other(c).unwrap_or_else(|| c.to_string()),
    });
    format!("{mark}{}{mark}", escaped.collect::<String>())
}

/// Whether `c` is neither a control, format or unassigned character, nor a separator other than the space.
fn is_printable(c: char) -> bool {
    if c.is_ascii() { !c.is_control() } else { format!("a{c}").escape_debug().count() == 2 }
}

pub(super) fn python(text: &str) -> String {
    let mark = if text.contains('\'') && !text.contains('"') { '"' } else { '\'' };
    quoted(text, mark, "tnr", |c| match u32::from(c) {
        _ if is_printable(c) => None,
        code @ ..0x100 => Some(format!("\\x{code:02x}")),
        code @ ..0x10000 => Some(format!("\\u{code:04x}")),
        code => Some(format!("\\U{code:08x}")),
    })
}

pub(super) fn racket(text: &str) -> String {
    quoted(text, '"', "abtnvfre", |c| match u32::from(c) {
        _ if is_printable(c) || (c.is_whitespace() && !matches!(c, '\u{85}' | '\u{2028}' | '\u{2029}')) => {
            None
        }
        code @ ..0x10000 => Some(format!("\\u{code:04X}")),
        code => Some(format!("\\U{code:08X}")),
    })
}

/// A string as node shows it inside an array or an object.
pub fn node_quoted(text: &str) -> String {
    let free = |&mark: &char| !(text.contains(mark) || (mark == '`' && text.contains("${")));
    let mark = ['\'', '"', '`'].into_iter().find(free).unwrap_or('\'');
    quoted(text, mark, "btnfr", |c| c.is_control().then(|| format!("\\x{:02X}", u32::from(c))))
}
