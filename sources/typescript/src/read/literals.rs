//! The values of numbers and strings.

use std::str::Chars;
use std::sync::Arc;

use kafka_core::{Diagnostic, Span};

use crate::refusals as no;
use crate::tree::Number;

pub(super) fn number(text: &str, span: Span) -> Result<Number, Diagnostic> {
    if text.ends_with('n') {
        return Err(no::BIGINTS.at(span));
    }
    let malformed = || Diagnostic::new(span, format!("`{text}` is not a number"));
    let plain = text.replace('_', "").to_ascii_lowercase();
    let (radix, digits) = match plain.as_bytes() {
        [b'0', b'x', ..] => (16, &plain[2..]),
        [b'0', b'o', ..] => (8, &plain[2..]),
        [b'0', b'b', ..] => (2, &plain[2..]),
        [b'0', b'0'..=b'9', ..] => {
            return Err(malformed().help("drop the leading zero, or write `0o` for octal"));
        }
        _ => (10, &plain[..]),
    };
    match u128::from_str_radix(digits, radix) {
        Ok(whole) => Ok(Number { value: whole as f64, whole: Some(whole) }),
        Err(_) if radix == 10 => {
            let value: f64 = digits.parse().map_err(|_| malformed())?;
            Ok(Number { value, whole: (value.trunc() == value).then_some(value as u128) })
        }
        Err(_) => {
            Ok(Number { value: in_radix(digits, radix).ok_or_else(malformed)?, whole: Some(u128::MAX) })
        }
    }
}

/// The double nearest to `digits`, in a `radix` that is a power of two. Beyond the first 120 bits, only whether
/// one is set can matter.
pub fn in_radix(digits: &str, radix: u32) -> Option<f64> {
    let (mut kept, mut scale) = (0u128, 1.0);
    for digit in digits.chars() {
        let digit = u128::from(digit.to_digit(radix)?);
        if kept >> 120 == 0 {
            kept = kept * u128::from(radix) + digit;
        } else {
            (kept, scale) = (kept | u128::from(digit != 0), scale * f64::from(radix));
        }
    }
    (!digits.is_empty()).then_some(kept as f64 * scale)
}

/// The text from `start` up to the closing `mark`, or in a template up to a `${`, and its length as written.
/// There is none if it is not closed.
pub(super) fn string(
    source: &str,
    start: usize,
    mark: &str,
) -> Result<Option<(Arc<str>, usize)>, Diagnostic> {
    let mut out = String::new();
    let mut chars = source[start..].chars();
    loop {
        let rest = chars.as_str();
        let at = source.len() - rest.len();
        if rest.starts_with(mark) || (mark == "`" && rest.starts_with("${")) {
            return Ok(Some((out.into(), at - start)));
        }
        match chars.next() {
            None => return Ok(None),
            Some('\n') if mark != "`" => return Ok(None),
            Some('\\') if chars.as_str().starts_with('\n') => drop(chars.next()),
            Some('\\') => {
                let code = escape(&mut chars);
                let span = Span::new(at, source.len() - chars.as_str().len());
                let malformed = || {
                    Diagnostic::new(span, "this escape is malformed").help(r"write \xE9, \u00E9 or \u{1F600}")
                };
                out.push(char::from_u32(code.ok_or_else(malformed)?).ok_or_else(|| no::SURROGATES.at(span))?);
            }
            Some(c) => out.push(c),
        }
    }
}

/// The code point that an escape stands for, read from after its backslash.
fn escape(chars: &mut Chars<'_>) -> Option<u32> {
    Some(match chars.next()? {
        'n' => 0x0a,
        'r' => 0x0d,
        't' => 0x09,
        'b' => 0x08,
        'f' => 0x0c,
        'v' => 0x0b,
        '0' if !chars.as_str().starts_with(|c: char| c.is_ascii_digit()) => 0,
        '0'..='9' => return None,
        'x' => hex(chars, 2)?,
        'u' if chars.as_str().starts_with('{') => {
            chars.next();
            let code = hex(chars, chars.as_str().find('}')?).filter(|&code| code <= u32::from(char::MAX));
            chars.next();
            code?
        }
        'u' => {
            let high = hex(chars, 4)?;
            let mut ahead = chars.as_str().strip_prefix("\\u").unwrap_or_default().chars();
            match (high, hex(&mut ahead, 4)) {
                (0xd800..=0xdbff, Some(low @ 0xdc00..=0xdfff)) => {
                    *chars = ahead;
                    0x10000 + ((high - 0xd800) << 10) + (low - 0xdc00)
                }
                _ => high,
            }
        }
        c => c.into(),
    })
}

fn hex(chars: &mut Chars<'_>, length: usize) -> Option<u32> {
    let (digits, rest) = chars.as_str().split_at_checked(length)?;
    let code = u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))?;
    *chars = rest.chars();
    Some(code)
}
