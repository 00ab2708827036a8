//! Files as people save them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use kafka_core::{Diagnostic, Literal, Span, limits};

use crate::syntax::{ExprKind, Part};
use crate::{Files, Language, Parsed};

/// The text of a file, as every parser and every span sees it.
///
/// It is read as UTF-8 or UTF-16, without its byte-order mark, with every line ending in `\n` and a shebang line
/// blanked out. A byte of a legacy code page becomes U+FFFD, which is harmless in a comment and an error
/// anywhere else, since no code page is guessed.
pub fn decode(bytes: &[u8]) -> Result<String, Diagnostic> {
    let refuse =
        |what| Err(Diagnostic::new(Span::NONE, format!("the file {what}")).help("save it as UTF-8 text"));
    let encoding: &'static Encoding = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => return refuse("is in UTF-32"),
        [1..0x80, 0, ..] => UTF_16LE,
        [0, 1..0x80, ..] => UTF_16BE,
        _ => UTF_8,
    };
    let (text, ..) = encoding.decode(bytes);
    if text.contains('\0') {
        return refuse("is not text: it has NUL bytes");
    }
    // Old DOS editors end a file with Ctrl-Z.
    let mut text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}').to_owned();
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    if text.starts_with("#!/") || text.starts_with("#! ") {
        text.replace_range(..text.find('\n').unwrap_or(text.len()), "");
    }
    if text.trim().is_empty() {
        let error = Diagnostic::new(Span::NONE, "the file is empty");
        return Err(error.help("a program is some classes followed by an expression"));
    }
    Ok(text)
}

/// Whether each U+FFFD in the `text` of these `bytes` is one that they spell, and no byte of a legacy code page.
#[doc(hidden)]
pub fn is_faithful(bytes: &[u8], text: &str) -> bool {
    let spelled = |code: &[u8]| bytes.windows(code.len()).filter(|window| *window == code).count();
    let count = text.matches(char::REPLACEMENT_CHARACTER).count();
    count == 0
        || [&[0xef, 0xbf, 0xbd][..], &[0xfd, 0xff], &[0xff, 0xfd]]
            .into_iter()
            .any(|code| spelled(code) == count)
}

/// Parses the program whose main file `files` has, whose text [`is_faithful`].
#[doc(hidden)]
pub fn read_files(language: &dyn Language, files: &mut Files<'_>) -> Result<Parsed, Diagnostic> {
    if files.all[0].text.len() > limits::SOURCE_BYTES {
        let message = format!("the file is larger than the limit of {} MiB", limits::SOURCE_BYTES >> 20);
        return Err(Diagnostic::new(Span::NONE, message));
    }
    let parsed = language.parse_files(files);
    files.place(parsed)
}

/// Parses decoded `text` as `language`, within the limit on size. No string may have U+FFFD.
pub fn read(language: &dyn Language, text: &str) -> Result<Parsed, Diagnostic> {
    ungarbled(read_files(language, &mut Files::new("", text, None))?, text)
}

/// The program, unless a string in the `text` of its main file has U+FFFD.
#[doc(hidden)]
pub fn ungarbled(parsed: Parsed, text: &str) -> Result<Parsed, Diagnostic> {
    let mut garbled = None;
    if text.contains(char::REPLACEMENT_CHARACTER) {
        parsed.program.walk(&mut |part| {
            if let Part::Expr(e) = part
                && let ExprKind::Literal(Literal::String(_)) = &*e.kind
                && e.span.file() == Some(kafka_core::FileId::MAIN)
                && e.span
                    .range()
                    .and_then(|r| text.get(r))
                    .is_some_and(|s| s.contains(char::REPLACEMENT_CHARACTER))
            {
                garbled.get_or_insert(e.span);
            }
        });
    }
    match garbled {
        Some(span) => {
            Err(Diagnostic::new(span, "this string is not valid UTF-8").help("save the file as UTF-8"))
        }
        None => Ok(parsed),
    }
}
