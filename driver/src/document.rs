//! A file, and the program in it.

use std::fmt;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use kafka_core::{CoreWords, Diagnostic, FileId, Program, Span, Words};
use kafka_sources::{Checked, Files, Folder, Language, Parsed};

use crate::folder::Root;

/// A decoded file. It is parsed and checked once, when that is first needed.
pub struct Document {
    name: String,
    text: String,
    /// Whether some bytes of the file were not valid in its encoding.
    garbled: bool,
    language: Option<Arc<dyn Language>>,
    content: OnceLock<Result<Content, Diagnostic>>,
    root: Option<Root>,
    /// The files that it imports, once it has been parsed.
    imports: OnceLock<Vec<Document>>,
    line_starts: OnceLock<Vec<usize>>,
}

pub(crate) enum Content {
    Source(Box<(Parsed, Checked)>),
    Core(Program),
}

/// A span as people count: lines and characters from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The line of its first character.
    pub line: usize,
    /// The column of its first character.
    pub column: usize,
    /// The line just after its last character.
    pub end_line: usize,
    /// The column just after its last character.
    pub end_column: usize,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

impl Document {
    /// A file called `name` that could not be read.
    pub fn unread(name: &str) -> Self {
        Self::new(name, String::new(), Some(Arc::new(kafka_sources::Common)))
    }

    pub(crate) fn new(name: &str, text: String, language: Option<Arc<dyn Language>>) -> Self {
        Self {
            name: name.to_owned(),
            text,
            garbled: false,
            language,
            content: OnceLock::new(),
            root: None,
            imports: OnceLock::new(),
            line_starts: OnceLock::new(),
        }
    }

    pub(crate) fn decoded(
        name: &str,
        bytes: &[u8],
        language: Option<Arc<dyn Language>>,
    ) -> Result<Self, Diagnostic> {
        let text = kafka_sources::decode(bytes)?;
        Ok(Self { garbled: !kafka_sources::is_faithful(bytes, &text), ..Self::new(name, text, language) })
    }

    /// The same document, which is at the path `main` below `root` and may read the files there. Without this it reads none.
    #[must_use]
    pub fn below(self, root: &Path, main: &Path) -> Self {
        let parts: Vec<_> = main.iter().map(|part| part.to_string_lossy()).collect();
        self.rooted(Root { folder: root.to_owned(), main: parts.join("/"), untyped: None })
    }

    /// A file of the same name, language and folder, with another `text`.
    pub fn with_text(&self, text: &str) -> Result<Self, Diagnostic> {
        Ok(Self {
            root: self.root.clone(),
            ..Self::decoded(&self.name, text.as_bytes(), self.language.clone())?
        })
    }

    pub(crate) fn rooted(self, root: Root) -> Self {
        Self { root: Some(root), content: OnceLock::new(), imports: OnceLock::new(), ..self }
    }

    /// The files that it imports, directly or not.
    pub fn imports(&self) -> &[Self] {
        self.content().ok();
        self.imports.get().map_or(&[], Vec::as_slice)
    }

    /// The file that has `span`: this one, or one that it imports.
    pub fn file_of(&self, span: Span) -> Option<&Self> {
        match span.file()? {
            FileId::MAIN => Some(self),
            FileId(index) => self.imports.get()?.get(index as usize - 1),
        }
    }

    /// The name of the file that has `span`, unless that is this one.
    pub fn other_file(&self, span: Span) -> Option<&str> {
        self.file_of(span).filter(|file| !std::ptr::eq(*file, self)).map(Self::name)
    }

    /// "line 3", or "line 3 of util.py".
    pub fn line(&self, span: Span) -> Option<String> {
        let file = self.other_file(span).map(|name| format!(" of {name}"));
        Some(format!("line {}{}", self.place(span)?.line, file.unwrap_or_default()))
    }

    /// The name that it was opened under.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text that spans point into.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Its front-end, or `None` for core text.
    pub fn language(&self) -> Option<&Arc<dyn Language>> {
        self.language.as_ref()
    }

    /// What starts a comment in its language.
    pub fn comment(&self) -> &'static str {
        self.language.as_ref().map_or("//", |language| language.comment())
    }

    /// Parses it: a syntax error, or the refusal of something that KafKa does not model, is the error.
    pub fn load(&self) -> Result<(), Diagnostic> {
        self.content().map(drop)
    }

    /// Its source tree and its types. Core text has neither.
    pub fn source(&self) -> Result<(&Parsed, &Checked), Diagnostic> {
        match self.content()? {
            Content::Source(source) => Ok((&source.0, &source.1)),
            Content::Core(_) => {
                Err(Diagnostic::new(Span::NONE, "this needs a source program, not core text"))
            }
        }
    }

    /// The same file without the library, for a `back_end` that has none. The error names what it needs of that.
    pub fn plain(&self, back_end: &str) -> Result<Self, Diagnostic> {
        let content = match self.content()? {
            Content::Source(source) => {
                Content::Source(Box::new((source.0.clone(), source.1.plain(back_end)?)))
            }
            Content::Core(program) => Content::Core(program.clone()),
        };
        Ok(Self {
            content: Ok(content).into(),
            imports: self
                .imports()
                .iter()
                .map(|it| Self::new(&it.name, it.text.clone(), None))
                .collect::<Vec<_>>()
                .into(),
            ..Self::new(&self.name, self.text.clone(), self.language.clone())
        })
    }

    /// Whether it has what the paper's language lacks, so that its translation is far from its text.
    #[doc(hidden)]
    pub fn is_everyday(&self) -> bool {
        self.source().is_ok_and(|(_, checked)| checked.beyond_paper().is_some())
    }

    /// The words of its language.
    pub fn words(&self) -> &dyn Words {
        match self.content() {
            Ok(Content::Source(source)) => source.0.program.dialect,
            _ => &CoreWords,
        }
    }

    /// Where `span` is in its file, unless it is generated code.
    pub fn place(&self, span: Span) -> Option<Place> {
        let (Self { text, line_starts, .. }, range) = (self.file_of(span)?, span.range()?);
        let starts = line_starts.get_or_init(|| {
            [0].into_iter().chain(text.match_indices('\n').map(|(offset, _)| offset + 1)).collect()
        });
        let locate = |offset: usize| {
            let offset = text.floor_char_boundary(offset);
            let line = starts.partition_point(|&start| start <= offset);
            (line, text[starts[line - 1]..offset].chars().count() + 1)
        };
        let ((line, column), (end_line, end_column)) = (locate(range.start), locate(range.end));
        Some(Place { line, column, end_line, end_column })
    }

    /// The whole line on which `span` starts.
    #[doc(hidden)]
    pub fn line_text(&self, span: Span) -> Option<&str> {
        let (text, start) = (&self.file_of(span)?.text, span.range()?.start);
        let start = text[..text.floor_char_boundary(start)].rfind('\n').map_or(0, |end| end + 1);
        text[start..].lines().next()
    }

    pub(crate) fn text_at(&self, span: Span) -> Option<&str> {
        self.file_of(span)?.text.get(span.range()?)
    }

    /// The text at `span` on one line, cut short if it is long.
    pub fn excerpt(&self, span: Span) -> Option<String> {
        let text = self.text_at(span)?;
        let shown = text[..text.floor_char_boundary(48)].lines().next().unwrap_or_default();
        Some(if shown.len() < text.len() { format!("{}…", shown.trim_end()) } else { shown.to_owned() })
    }

    fn parse(&self, language: &dyn Language) -> Result<Parsed, Diagnostic> {
        let root = self.root.as_ref();
        let mut files =
            Files::new(root.map_or("", |root| &root.main), &self.text, root.map(|root| root as &dyn Folder));
        let parsed = kafka_sources::read_files(language, &mut files);
        let beside = |file: kafka_sources::File| {
            let path = root.map(|root| root.locate(&file.path)).unwrap_or_default();
            Self::new(&path.to_string_lossy(), file.text, self.language.clone())
        };
        self.imports.get_or_init(|| files.all.into_iter().skip(1).map(beside).collect());
        if self.garbled { kafka_sources::ungarbled(parsed?, &self.text) } else { parsed }
    }

    pub(crate) fn content(&self) -> Result<&Content, Diagnostic> {
        let read = || match &self.language {
            None => Program::parse(&self.text).map(Content::Core),
            Some(language) => {
                let parsed = self.parse(&**language)?;
                let checked = kafka_sources::check(&parsed.program)?;
                Ok(Content::Source(Box::new((parsed, checked))))
            }
        };
        self.content.get_or_init(read).as_ref().map_err(Clone::clone)
    }
}
