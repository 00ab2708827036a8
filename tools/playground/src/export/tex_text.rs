//! Any text as LaTeX input. The result is ASCII, and needs only the Computer Modern fonts.

use unicode_normalization::UnicodeNormalization;

/// A word is given a place to break after this many characters, or after half as many at a parenthesis.
const LONGEST_WORD: usize = 20;

/// Characters that have a command in math mode.
#[rustfmt::skip]
const MATH: &[(char, &str)] = &[
    ('★', r"\star"), ('→', r"\to"), ('↦', r"\mapsto"), ('…', r"\ldots"), ('·', r"\cdot"), ('×', r"\times"),
    ('⟦', r"[\![\,"), ('⟧', r"\,]\!]"), ('◀', r"\triangleleft"), ('▶', r"\triangleright"), ('≤', r"\leq"),
    ('≥', r"\geq"), ('≠', r"\neq"), ('α', r"\alpha"), ('β', r"\beta"), ('γ', r"\gamma"), ('δ', r"\delta"),
    ('ε', r"\epsilon"), ('λ', r"\lambda"), ('μ', r"\mu"), ('π', r"\pi"), ('σ', r"\sigma"), ('τ', r"\tau"),
];

/// Combining accents that the roman and the typewriter font both have.
#[rustfmt::skip]
const ACCENTS: &[(char, char)] = &[
    ('\u{300}', '`'), ('\u{301}', '\''), ('\u{302}', '^'), ('\u{303}', '~'), ('\u{304}', '='),
    ('\u{306}', 'u'), ('\u{308}', '"'), ('\u{30c}', 'v'), ('\u{327}', 'c'),
];

/// `text` in the typewriter font, with every space kept.
pub(super) fn code(text: &str) -> String {
    format!("\\texttt{{{}}}", escape(text, true))
}

/// `text` in the font around it.
pub(super) fn prose(text: &str) -> String {
    escape(text, false)
}

/// A message, with what it has in backquotes as code.
pub(super) fn sentence(text: &str) -> String {
    if text.matches('`').count() % 2 == 1 {
        return prose(text);
    }
    text.split('`').zip([prose, code].into_iter().cycle()).map(|(piece, set)| set(piece)).collect()
}

fn escape(text: &str, typewriter: bool) -> String {
    let (mut out, mut word, mut line_start) = (String::new(), 0, 0);
    for c in text.nfc() {
        word = if c == ' ' { 0 } else { word + 1 };
        if word > LONGEST_WORD || (word > LONGEST_WORD / 2 && out.ends_with('(')) {
            out += "\\allowbreak{}";
            word = 0;
        }
        // TeX reads a line of input whole, into a buffer of fixed size.
        if out.len() - line_start > 400 {
            out += "%\n";
            line_start = out.len();
        }
        out += &character(c, typewriter, out.ends_with([' ', '\n']));
    }
    out
}

fn character(c: char, typewriter: bool, after_space: bool) -> String {
    let glyph = |slot: u32| match typewriter {
        true => format!("\\symbol{{{slot}}}"),
        false => format!("\\texttt{{\\symbol{{{slot}}}}}"),
    };
    match c {
        ' ' if after_space => "\\ ".to_owned(),
        '#' | '%' | '&' => format!("\\{c}"),
        '\\' | '$' | '{' | '}' | '_' | '^' | '~' => glyph(c.into()),
        '<' | '>' | '|' | '"' if !typewriter => glyph(c.into()),
        '`' => glyph(18),
        '\'' if typewriter => glyph(13),
        // After the end of a row, these would be read as part of its command.
        '[' | '*' if !typewriter => format!("{{{c}}}"),
        ' '..='~' => c.to_string(),
        'ß' => "\\ss{}".to_owned(),
        'æ' => "\\ae{}".to_owned(),
        'ø' => "\\o{}".to_owned(),
        _ => beyond_ascii(c).unwrap_or_else(|| format!("{{[U+{:04X}]}}", u32::from(c))),
    }
}

fn beyond_ascii(c: char) -> Option<String> {
    if let Some((_, command)) = MATH.iter().find(|(known, _)| *known == c) {
        return Some(format!("${command}$"));
    }
    let [letter, accent] = std::iter::once(c).nfd().collect::<Vec<_>>()[..] else { return None };
    let (_, command) = ACCENTS.iter().find(|(known, _)| *known == accent)?;
    letter.is_ascii_alphabetic().then(|| format!("\\{command}{{{letter}}}"))
}
