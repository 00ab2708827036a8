//! Core text and formulas in the notation of the paper: ⟨t⟩ e, ◀t▶ e, ⋆, and a signature as a subscript.
//!
//! It works on printed text, which may have been cut off anywhere. The result is in text mode, so that lines can break.

use crate::export::tex_text::{code, prose};

/// The symbols of the calculus, each before any that starts it.
#[rustfmt::skip]
const SYMBOLS: &[(&str, &str)] = &[
    ("->", r"\to"), ("<:", r"{<:}"), ("<=", r"\leq"), (">=", r"\geq"), ("{", r"\{"), ("}", r"\}"), ("|", "|"), ("-", "-"),
    ("*", r"\ast"), ("⇒", r"\Rightarrow"), ("≲", r"\lesssim"), ("∈", r"\in"), ("∉", r"\notin"), ("⊆", r"\subseteq"),
    ("Γ", r"\Gamma"), ("′", "'"),
];

/// A run without a space gets a place to break after about this many characters.
const LONGEST_RUN: usize = 12;

pub(super) fn notation(text: &str) -> String {
    format!("\\textsf{{{}}}", tokens(text, true))
}

fn tokens(text: &str, may_break: bool) -> String {
    let (mut out, mut rest, mut open) = (String::new(), text, 0);
    let (mut run, mut line_start) = (0, 0);
    while let Some(first) = rest.chars().next() {
        let before = &text[..text.len() - rest.len()];
        let (length, tex) = match first {
            ' ' => (1, if out.ends_with([' ', '\n']) { "\\ " } else { " " }.to_owned()),
            '"' => (quoted(rest), code(&rest[..quoted(rest)])),
            '`' => (quoted(rest), code(rest[..quoted(rest)].trim_matches('`'))),
            _ if is_letter(first) => (word(rest), name(&rest[..word(rest)], before.ends_with(['.', '@']))),
            ':' if let Some(length) = signature(before, rest) => (length, subscript(&rest[1..length])),
            '(' if is_dynamic_call(before) => {
                (1, subscript(if rest.starts_with("()") { "()->any" } else { "any->any" }) + "(")
            }
            '<' if rest.starts_with("<|") => (2, r"$\blacktriangleleft\,$".to_owned()),
            '|' if rest.starts_with("|>") => (2, r"$\,\blacktriangleright$".to_owned()),
            '<' if !rest[1..].starts_with([' ', '=', ':']) => {
                open += 1;
                (1, r"$\langle$".to_owned())
            }
            '-' if before.ends_with(is_letter) && rest[1..].starts_with(is_letter) => (1, "-".to_owned()),
            '>' if open > 0 => {
                open -= 1;
                (1, r"$\rangle$".to_owned())
            }
            _ => match SYMBOLS.iter().find(|(symbol, _)| rest.starts_with(symbol)) {
                Some((symbol, command)) => (symbol.len(), format!("${command}$")),
                None if "<>".contains(first) => (1, format!("${first}$")),
                None => (first.len_utf8(), prose(&rest[..first.len_utf8()])),
            },
        };
        run = if first == ' ' { 0 } else { run + length };
        // Two dollars in a row would start a display.
        out += if out.ends_with('$') && tex.starts_with('$') { "{}" } else { "" };
        out += &tex;
        if may_break && run > LONGEST_RUN && (tex.ends_with(['(', ')', '$']) || run > 2 * LONGEST_RUN) {
            (out, run) = (out + "\\allowbreak{}", 0);
        }
        // TeX reads a line of input whole, into a buffer of fixed size.
        if out.len() - line_start > 400 {
            out += "%\n";
            line_start = out.len();
        }
        rest = &rest[length..];
    }
    out
}

fn is_letter(c: char) -> bool {
    (c.is_alphanumeric() && c != 'Γ') || c == '_'
}

fn word(text: &str) -> usize {
    text.find(|c| !is_letter(c)).unwrap_or(text.len())
}

/// The length of the string or the quoted name that starts `text`.
fn quoted(text: &str) -> usize {
    let mut is_escaped = false;
    let closes = |&(_, c): &(usize, char)| {
        !std::mem::replace(&mut is_escaped, false) && {
            is_escaped = c == '\\';
            text.starts_with(c)
        }
    };
    text.char_indices().skip(1).find(closes).map_or(text.len(), |(at, _)| at + 1)
}

fn name(word: &str, is_member: bool) -> String {
    let address = word.strip_prefix('a').filter(|number| !is_member && number.parse::<u32>().is_ok());
    match word {
        _ if let Some(number) = address => format!("a$_{{{number}}}$"),
        "any" if !is_member => r"$\star$".to_owned(),
        "new" if !is_member => r"\textbf{new}".to_owned(),
        // The sans-serif font has no underscore.
        _ if word.contains('_') => code(word),
        _ => prose(word),
    }
}

/// What is before the name that ends `text`.
fn before_name(text: &str) -> Option<&str> {
    match text.strip_suffix('`') {
        Some(inside) => Some(&inside[..inside.rfind('`')?]),
        None => Some(text.trim_end_matches(is_letter)).filter(|front| front.len() < text.len()),
    }
}

fn is_dynamic_call(before: &str) -> bool {
    before_name(before).is_some_and(|front| front.ends_with('@'))
}

/// The length of the `:t->u` of a static call at the start of `text`.
fn signature(before: &str, text: &str) -> Option<usize> {
    before_name(before)?.strip_suffix('.')?;
    let (mut at, mut has_arrow) = (1, false);
    loop {
        match text[at..].chars().next()? {
            '(' if has_arrow => return Some(at),
            ' ' if at == 1 => return None,
            '`' => at += quoted(&text[at..]),
            c => (has_arrow, at) = (has_arrow || c == '>', at + c.len_utf8()),
        }
    }
}

/// A long signature is set in pieces, between which the line can break.
fn subscript(signature: &str) -> String {
    let mut pieces = vec![String::new()];
    let mut rest = signature;
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '`' => quoted(rest),
            '-' if rest.starts_with("->") => 2,
            _ => word(rest).max(first.len_utf8()),
        };
        match pieces.last_mut() {
            Some(last) if last.len() < 2 * LONGEST_RUN => *last += &rest[..length],
            _ => pieces.push(rest[..length].to_owned()),
        }
        rest = &rest[length..];
    }
    let pieces = pieces
        .iter()
        .map(|piece| format!("\\textsubscript{{{}}}", tokens(&crate::view::clip(piece, 72), false)));
    pieces.collect::<Vec<_>>().join("\\allowbreak{}")
}
