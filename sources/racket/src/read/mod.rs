//! Text to S-expressions. Open lists wait on a stack of their own, so nesting costs no recursion.

use std::iter::Peekable;
use std::str::Chars;

use kafka_core::{Deep, Diagnostic, Literal, Name, Span, limits, text};
use kafka_sources::{Files, Unit, Wanted};
use logos::{Lexer, Logos};

use crate::tree::{Datum, Kind};
use crate::{Result, refusals as no};

/// More open lists than this are past the checker's limit, and respeller them would only use up memory.
const DEEPEST: usize = 5 * limits::SOURCE_NESTING;

/// What a file holds.
#[derive(Default)]
pub struct File {
    /// Its path, and for each that it requires, the place of that and its index among the files.
    pub name: String,
    pub requires: Vec<(Span, usize)>,
    /// The language of its `#lang` line.
    pub lang: Option<Datum>,
    pub forms: Vec<Datum>,
}

// An atom excludes what only a paste puts in a name, so that `text::stray` can name it.
#[derive(Logos)]
#[logos(skip r"[\s\u{200b}\u{feff}]+")]
#[logos(skip(r";[^\n]*", allow_greedy = true))]
#[logos(subpattern first = r##"[^#\s\p{Cc}()\[\]{}",'`;|\\\u{ad}\u{200b}-\u{2015}\u{2018}-\u{201f}…−\u{2060}\u{feff}\u{fffd}]"##)]
#[logos(subpattern plain = "(?&first)|#")]
enum Token {
    #[regex(r"#?[(\[{]")]
    Open,
    #[regex(r"[)\]}]")]
    Close,
    #[regex("#?['`]|#?,@?")]
    Quote,
    #[token("#;")]
    Skip,
    #[token("#|", block_comment)]
    Comment(bool),
    #[regex(r#""([^"\\]|\\[\s\S])*""#)]
    String,
    #[regex(r#"#([rp]x#?)?"([^"\\]|\\[\s\S])*""#)]
    Bytes,
    #[regex(r"((?&first)|\\[\s\S]|\|[^|]*\||#(?&plain)|#\\[\s\S])((?&plain)|\\[\s\S]|\|[^|]*\|)*")]
    Atom,
}

/// Skips the rest of a `#|` comment, which may nest, and says whether it was closed.
fn block_comment(lexer: &mut Lexer<'_, Token>) -> bool {
    let rest = lexer.remainder().as_bytes();
    let (mut depth, mut at) = (1, 0);
    while depth > 0 && at < rest.len() {
        match &rest[at..] {
            [b'|', b'#', ..] => (depth, at) = (depth - 1, at + 2),
            [b'#', b'|', ..] => (depth, at) = (depth + 1, at + 2),
            _ => at += 1,
        }
    }
    lexer.bump(at);
    depth == 0
}

/// Something that has begun and waits for data.
enum Pending<'a> {
    List(&'a str, Vec<Datum>),
    Quote(&'static str),
    Skip,
    Lang,
}

/// Reads the files of a program. The main one comes first.
pub fn program(files: &mut Files<'_>) -> Result<Vec<File>> {
    let mut units = files.load(&|text| file(text).map(|file| (required(&file), file)))?;
    if let [only] = &mut units[..] {
        return Ok(vec![std::mem::take(&mut only.outline)]);
    }
    let again = |unit: &Unit<File>| {
        let file = file(&files.padded(unit))?;
        let found = required(&file).into_iter().zip(&unit.found);
        let requires =
            found.filter_map(|(wanted, at)| Some((wanted.span, units.len() - 1 - (*at)?))).collect();
        Ok(File { name: format!("{}.rkt", unit.name), requires, ..file })
    };
    units.iter().rev().map(again).collect()
}

/// The paths in the `require` forms of a file.
fn required(file: &File) -> Vec<Wanted> {
    let mut wanted = Vec::new();
    let mut visit = |form: &Datum| {
        let paths = match form.form() {
            Some(("require", specs)) => specs,
            Some((head, [path, ..]))
                if head.starts_with("require/typed") || text::among(head, "only-in rename-in except-in") =>
            {
                std::slice::from_ref(path)
            }
            Some(("prefix-in", [_, path])) => std::slice::from_ref(path),
            _ => &[],
        };
        for (path, span) in paths.iter().filter_map(|it| Some((it.literal()?, it.span))) {
            if let Literal::String(path) = path {
                wanted.push(Wanted { paths: vec![path.to_string()], span, is_optional: false });
            }
        }
    };
    file.forms.iter().for_each(|form| form.walk(&mut visit));
    wanted
}

/// Reads a whole file.
pub fn file(source: &str) -> Result<File> {
    let mut file = File::default();
    let mut pending: Vec<(Pending<'_>, Span)> = Vec::new();
    for (token, range) in Token::lexer(source).spanned() {
        let (slice, span) = (source.get(range.clone()).unwrap_or_default(), Span::from(range.clone()));
        if pending.len() > DEEPEST {
            return Err(Diagnostic::new(
                span,
                format!("this nests deeper than the limit of {} levels", limits::SOURCE_NESTING),
            ));
        }
        let mut wait = |what| pending.push((what, span));
        let kind = match token.map_err(|()| stray(source, range.start))? {
            Token::Open => {
                wait(Pending::List(slice, Vec::new()));
                continue;
            }
            Token::Quote => {
                wait(Pending::Quote(match slice {
                    "'" => "quote",
                    "`" => "quasiquote",
                    "," => "unquote",
                    ",@" => "unquote-splicing",
                    _ => "syntax",
                }));
                continue;
            }
            Token::Skip => {
                wait(Pending::Skip);
                continue;
            }
            Token::Atom if slice == "#lang" => {
                if file.lang.is_some() || !file.forms.is_empty() {
                    return Err(Diagnostic::new(span, "`#lang` can only open the file"));
                }
                wait(Pending::Lang);
                continue;
            }
            Token::Comment(true) => continue,
            Token::Comment(false) => {
                let opening = Span::new(range.start, range.start + 2);
                return Err(Diagnostic::new(opening, "expected `|#` to close this comment"));
            }
            Token::Close => {
                let datum = close(pending.pop(), slice, span)?;
                deliver(datum, &mut pending, &mut file);
                continue;
            }
            Token::String => Kind::Literal(Literal::String(string(&slice[1..slice.len() - 1], span)?.into())),
            Token::Bytes => Kind::Foreign(no::BYTES),
            Token::Atom => atom(slice, span)?,
        };
        deliver(Datum { kind, span }, &mut pending, &mut file);
    }
    match pending.pop() {
        None => Ok(file),
        Some((Pending::List(open, _), span)) => Err(Diagnostic::new(
            span,
            format!("expected `{}` to close this `{open}`, found the end of the file", closer(open)),
        )),
        Some((_, span)) => {
            Err(Diagnostic::new(span, "expected a form after this, found the end of the file"))
        }
    }
}

fn stray(source: &str, at: usize) -> Diagnostic {
    match source.as_bytes().get(at) {
        Some(b'|') => Diagnostic::new(Span::new(at, at + 1), "expected a second `|` to close this name"),
        _ => text::stray(source, at),
    }
}

/// Hands a finished datum to whatever waits for it.
fn deliver(mut datum: Datum, pending: &mut Vec<(Pending<'_>, Span)>, file: &mut File) {
    loop {
        if let Some((Pending::List(_, items), _)) = pending.last_mut() {
            return items.push(datum);
        }
        match pending.pop() {
            Some((Pending::Quote(name), span)) => {
                let whole = span.to(datum.span);
                datum = Datum { kind: Kind::List(Deep::new(vec![symbol(name, span), datum])), span: whole };
            }
            Some((Pending::Lang, _)) => return file.lang = Some(datum),
            Some(_) => return,
            None => return file.forms.push(datum),
        }
    }
}

fn symbol(name: &str, span: Span) -> Datum {
    Datum { kind: Kind::Symbol(name.into()), span }
}

fn closer(open: &str) -> &'static str {
    match open.trim_start_matches('#') {
        "(" => ")",
        "[" => "]",
        _ => "}",
    }
}

fn close(pending: Option<(Pending<'_>, Span)>, found: &str, end: Span) -> Result<Datum> {
    let (open, mut items, start) = match pending {
        Some((Pending::List(open, items), start)) => (open, items, start),
        Some(_) => return Err(Diagnostic::new(end, format!("expected a form, found `{found}`"))),
        None => return Err(Diagnostic::new(end, format!("this `{found}` closes nothing"))),
    };
    if closer(open) != found {
        let message = format!("expected `{}`, found `{found}`", closer(open));
        return Err(Diagnostic::new(end, message).label(start, format!("this `{open}` is still open")));
    }
    // `(a . op . b)` is `(op a b)`.
    if let Some(dot) = items.windows(3).position(|three| three[0].is(".") && three[2].is(".")) {
        let operator: Vec<Datum> = items.drain(dot..dot + 3).skip(1).take(1).collect();
        items.splice(..0, operator);
    }
    // `#{e :: t}` is `(ann e t)`, and `#{x : t}` is `[x : t]`.
    if open == "#{" && items.get(1).is_some_and(|item| item.is("::")) {
        items.remove(1);
        items.insert(0, symbol("ann", start));
    }
    let kind = if matches!(open, "#(" | "#[") { Kind::Vector } else { Kind::List };
    Ok(Datum { kind: kind(Deep::new(items)), span: start.to(end) })
}

fn atom(text: &str, span: Span) -> Result<Kind> {
    Ok(match text {
        "#t" | "#true" | "#T" => Kind::Literal(Literal::Bool(true)),
        "#f" | "#false" | "#F" => Kind::Literal(Literal::Bool(false)),
        "★" | "⋆" => Kind::Symbol("Any".into()),
        _ if text.starts_with("#:") => Kind::Keyword(name(&text[2..], span)?),
        _ if text.starts_with("#\\") => {
            character(&text[2..]).map_or(Kind::Foreign(no::CHARACTERS), Kind::Char)
        }
        _ if text.starts_with("#i") || text.starts_with("#I") => {
            match number(&text[2..], span).transpose()? {
                Some(Kind::Literal(n)) if let Some(x) = n.as_float() => Kind::Literal(Literal::float(x)),
                _ => Kind::Foreign(no::FRACTIONS),
            }
        }
        _ if text.starts_with("#hash") => return Err(no::HASH_TABLES.at(span)),
        _ if text.starts_with("#<<") => return Err(no::HERE_STRINGS.at(span)),
        _ => match number(text, span) {
            Some(number) => number?,
            None if text.starts_with('#') && !text.starts_with("#%") => {
                return Err(no::READER_EXTENSIONS.at(span));
            }
            None => Kind::Symbol(name(text, span)?),
        },
    })
}

/// The number that `text` spells, if it spells one.
fn number(text: &str, span: Span) -> Option<Result<Kind>> {
    let prefixed = |(prefix, radix)| Some((radix, text.strip_prefix(prefix)?));
    let (radix, signed) = [("#x", 16), ("#o", 8), ("#b", 2), ("#d", 10), ("#e", 10)]
        .into_iter()
        .find_map(prefixed)
        .unwrap_or((10, text));
    let digits = signed.strip_prefix(['+', '-']).unwrap_or(signed);
    let whole = |digits: &str| !digits.is_empty() && digits.chars().all(|c| c.is_digit(radix));
    if whole(digits) {
        let magnitude = u128::from_str_radix(digits, radix).unwrap_or(u128::MAX);
        let value = text::integer(signed.starts_with('-'), magnitude, span);
        return Some(value.map(|n| Kind::Literal(Literal::Int(n))));
    }
    if let Some((top, bottom)) = signed.split_once('/')
        && digits.split('/').all(whole)
    {
        let parts = top.parse().ok().zip(bottom.parse().ok()).filter(|it| it.1 != 0 && radix == 10);
        return Some(
            Ok(parts.map_or(Kind::Foreign(no::FRACTIONS), |(top, bottom)| Kind::Ratio(top, bottom))),
        );
    }
    let special = digits != signed && matches!(digits, "inf.0" | "nan.0");
    let value = if special { &signed[..4] } else { signed }
        .parse()
        .ok()
        .filter(|_| special || digits.contains(|c: char| c.is_ascii_digit()))?;
    Some(Ok(if signed == text { Kind::Literal(Literal::float(value)) } else { Kind::Foreign(no::FRACTIONS) }))
}

fn character(name: &str) -> Option<char> {
    match name {
        "space" => Some(' '),
        "newline" => Some('\n'),
        "tab" => Some('\t'),
        _ => name.parse().ok(),
    }
}

/// A symbol's name. One that has bars or backslashes is taken to the letter.
fn name(text: &str, span: Span) -> Result<Name> {
    if !text.contains(['|', '\\']) || text.len() > 4 * limits::NAME_BYTES {
        return text::verbatim(&text.replace(['→', '⟶'], "->"), span);
    }
    let (mut name, mut barred, mut chars) = (String::new(), false, text.chars());
    while let Some(c) = chars.next() {
        match c {
            '|' => barred = !barred,
            '\\' if !barred => name.extend(chars.next()),
            _ => name.push(c),
        }
    }
    if name.len() > limits::NAME_BYTES { text::verbatim(&name, span) } else { Ok(name.into()) }
}

/// Whether `name`, written without bars, is read as itself.
pub fn is_plain(name: Name) -> bool {
    let forms = file(name.as_str()).map(|file| file.forms).unwrap_or_default();
    matches!(&forms[..], [only] if only.is(name.as_str()))
}

fn string(text: &str, span: Span) -> Result<String> {
    let mut out = String::new();
    let mut chars = text.chars().peekable();
    while let Some(c) = chars.next() {
        if c != '\\' {
            out.push(c);
        } else if chars.next_if_eq(&'\n').is_none() {
            out.push(escape(&mut chars).ok_or_else(|| {
                Diagnostic::new(span, "this string has an unknown escape")
                    .help(r#"write `\\` for a backslash; other escapes are \n, \t, \" and \u03BB"#)
            })?);
        }
    }
    Ok(out)
}

fn escape(chars: &mut Peekable<Chars<'_>>) -> Option<char> {
    let (radix, most) = match chars.next_if(|c| !c.is_digit(8)) {
        None => (8, 3),
        Some('x') => (16, 2),
        Some('u') => (16, 4),
        Some('U') => (16, 8),
        Some(c) => return "\x07\x08\t\n\x0b\x0c\r\x1b\"'\\".chars().nth("abtnvfre\"'\\".find(c)?),
    };
    let digits: String = (0..most).map_while(|_| chars.next_if(|c| c.is_digit(radix))).collect();
    char::from_u32(u32::from_str_radix(&digits, radix).ok()?)
}
