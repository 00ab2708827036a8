//! The data files of a program. No run reaches the disk, so each file that the program's strings name becomes a constant.

use std::collections::{BTreeMap, BTreeSet};

use kafka_core::{Literal, Op, Span, limits};

use super::build::{after, branch, declare, library, op, string, var};
use crate::files::{Files, below, folder_of};
use crate::syntax::{Expr, ExprKind, Ident, Part, Program};

/// No more folders than this are looked into.
const MOST_FOLDERS: usize = 64;

#[derive(Default)]
pub struct Data {
    home: String,
    /// Each file's text, by its path from the root.
    pub texts: BTreeMap<String, String>,
}

impl Data {
    /// The files that the strings of `program` name, from the folder of one of its `files` or from one that they name.
    /// `opens` is a place where it opens one.
    pub fn of(
        files: &Files<'_>,
        program: &Program,
        opens: Option<Span>,
    ) -> Result<Self, kafka_core::Diagnostic> {
        let Some(span) = opens else { return Ok(Self::default()) };
        let root = files.folder.ok_or_else(|| {
            let advice = "put the data in the program, or run its main file with `kafka run`";
            crate::outside(span, "data files in a program that is not read from a folder", advice)
        })?;
        let mut names = BTreeSet::new();
        program.walk(&mut |part| {
            if let Part::Expr(e) = part
                && let ExprKind::Literal(Literal::String(name)) = &*e.kind
                && name.len() <= limits::NAME_BYTES
                && !name.starts_with('/')
            {
                names.insert(name.clone());
            }
        });
        let homes: BTreeSet<String> = files.all.iter().map(|file| folder_of(&file.path).to_owned()).collect();
        let (mut folders, mut texts, mut room) =
            (Vec::from_iter(homes), BTreeMap::new(), limits::SOURCE_BYTES);
        for next in 0..MOST_FOLDERS {
            let Some(folder) = folders.get(next).cloned() else { break };
            for path in names.iter().filter_map(|name| below(&folder, name)) {
                let inner = format!("{path}/");
                if root.has_folder(&path) {
                    folders.extend(
                        (!folders.contains(&inner)).then_some(inner.trim_start_matches('/').to_owned()),
                    );
                } else if !texts.contains_key(&path)
                    && let Some(text) =
                        root.read(&path).ok().flatten().and_then(|it| String::from_utf8(it).ok())
                {
                    room = room.checked_sub(text.len()).ok_or_else(|| {
                        let message = format!(
                            "with {path}, the data files are past the limit of {} MiB",
                            limits::SOURCE_BYTES >> 20
                        );
                        kafka_core::Diagnostic::new(span, message)
                    })?;
                    texts.insert(path, text);
                }
            }
        }
        Ok(Self { home: files.home().to_owned(), texts })
    }

    /// What `prepare` makes of the text of the file at `path`, or else the library's `#no_file(path)`.
    pub fn text(&self, path: Expr, prepare: impl Fn(&str) -> Option<String>, span: Span) -> Expr {
        let [given, whole] = ["the path", "the whole path"].map(|name| Ident::new(name, span));
        let first = vec![
            declare(given, None, path),
            declare(whole, None, library("#from_root", [string(&self.home, span), var(given)], span)),
        ];
        let known = self.texts.iter().filter_map(|(path, text)| Some((path, prepare(text)?)));
        let chain = known.fold(library("#no_file", [var(given)], span), |rest, (path, text)| {
            branch(op(Op::Eq, [var(whole), string(path, span)], span), string(&text, span), Some(rest), span)
        });
        after(first, chain, span)
    }
}
