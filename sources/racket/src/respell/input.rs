//! Data files. One that is `read` is parsed here, and the library builds its lists from a row of tokens.

use kafka_core::{Literal, Span, grow};
use kafka_sources::front::Data;
use kafka_sources::front::build::{boolean, library};
use kafka_sources::syntax::Expr;

use super::Respeller;
use super::library::Wide;
use crate::Result;
use crate::tree::{Datum, Kind};

/// What ends each token.
const END: char = '\0';

/// `wide`, with the kinds of number that the files have.
pub fn widen(wide: Wide, data: &Data) -> Wide {
    let files: Vec<_> = data.texts.values().filter_map(|text| crate::read::file(text).ok()).collect();
    let mut all = wide;
    files.iter().flat_map(|file| &file.forms).for_each(|form| form.walk(&mut |datum| all.note_number(datum)));
    all
}

/// Adds the tokens of `datum`, each a letter and its text, unless the library has no such value.
fn tokens(datum: &Datum, out: &mut String) -> Option<()> {
    let token = match &datum.kind {
        Kind::Symbol(name) => format!("'{name}"),
        Kind::Char(c) => format!("c{c}"),
        Kind::Ratio(top, bottom) => format!("n{top}/{bottom}"),
        Kind::Literal(Literal::String(text)) => format!("s{text}"),
        Kind::Literal(Literal::Bool(b)) => b.to_string(),
        Kind::Literal(Literal::Int(n)) => format!("n{n}"),
        Kind::Literal(Literal::Float(x)) => format!("x{:?}", x.0),
        Kind::List(items) | Kind::Vector(items) => {
            let dot = items.len().checked_sub(2).filter(|&at| items[at].is("."));
            out.extend(['(', END]);
            grow(|| {
                items.iter().enumerate().filter(|it| Some(it.0) != dot).try_for_each(|it| tokens(it.1, out))
            })?;
            if dot.is_some() {
                "."
            } else if datum.list().is_some() {
                ")"
            } else {
                "]"
            }
            .to_owned()
        }
        _ => return None,
    };
    (!token.contains(END)).then(|| out.extend(token.chars().chain([END])))
}

impl<'a> Respeller<'a> {
    /// The forms that read a whole file.
    pub(super) fn input(&mut self, head: &str, args: &'a [Datum], span: Span) -> Result<Option<Expr>> {
        let (path, how) = match (head, args) {
            ("file->value" | "file->list" | "file->string" | "file->lines", [path]) => (path, &head[6..]),
            ("with-input-from-file" | "call-with-input-file", [path, f])
                if f.is("read") && !self.is_bound("read".into()) =>
            {
                (path, "value")
            }
            _ => return Ok(None),
        };
        self.opens.get_or_insert(span);
        let prepare = |text: &str| match how {
            "string" => Some(text.to_owned()),
            "lines" => Some(text.replace("\r\n", "\n").replace('\r', "\n")),
            _ => {
                let (file, mut out) =
                    (crate::read::file(text).ok().filter(|it| it.lang.is_none())?, String::new());
                let wanted = if how == "value" { file.forms.get(..1)? } else { &file.forms };
                wanted.iter().try_for_each(|form| tokens(form, &mut out)).map(|()| out)
            }
        };
        let path = self.expr(path)?;
        let text = self.data.text(path, prepare, span);
        Ok(Some(match how {
            "string" => text,
            "lines" => library("#list", [library("#lines", [text, boolean(false, span)], span)], span),
            _ => library("#read", [text, boolean(how == "list", span)], span),
        }))
    }
}
