//! A file, and the program in it.

use std::fmt;
use std::sync::{Arc, OnceLock};

use kafka_core::{CoreWords, Diagnostic, FileId, Program, Span, Words};
use kafka_sources::{Checked, Language, Parsed};

/// A decoded file. It is parsed and checked once, when that is first needed.
pub struct Document {
    name: String,
    text: String,
    /// Whether some bytes of the file were not valid in its encoding.
    pub(crate) garbled: bool,
    language: Option<Arc<dyn Language>>,
    content: OnceLock<Result<Content, Diagnostic>>,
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
            line_starts: OnceLock::new(),
        }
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
            ..Self::new(&self.name, self.text.clone(), self.language.clone())
        })
    }

    /// The words of its language.
    pub fn words(&self) -> &dyn Words {
        match self.content() {
            Ok(Content::Source(source)) => source.0.program.dialect,
            _ => &CoreWords,
        }
    }

    /// Where `span` is, unless it is generated code or in another file.
    pub fn place(&self, span: Span) -> Option<Place> {
        let starts = self.line_starts.get_or_init(|| {
            [0].into_iter().chain(self.text.match_indices('\n').map(|(offset, _)| offset + 1)).collect()
        });
        let locate = |offset: usize| {
            let offset = self.text.floor_char_boundary(offset);
            let line = starts.partition_point(|&start| start <= offset);
            (line, self.text[starts[line - 1]..offset].chars().count() + 1)
        };
        let range = span.range().filter(|_| span.file() == Some(FileId::MAIN))?;
        let ((line, column), (end_line, end_column)) = (locate(range.start), locate(range.end));
        Some(Place { line, column, end_line, end_column })
    }

    /// The text at `span` on one line, cut short if it is long.
    pub fn excerpt(&self, span: Span) -> Option<String> {
        let text = self.text.get(self.place(span).and(span.range())?)?;
        let shown = text[..text.floor_char_boundary(48)].lines().next().unwrap_or_default();
        Some(if shown.len() < text.len() { format!("{}…", shown.trim_end()) } else { shown.to_owned() })
    }

    pub(crate) fn content(&self) -> Result<&Content, Diagnostic> {
        let read = || match &self.language {
            None => Program::parse(&self.text).map(Content::Core),
            Some(language) => {
                let read = if self.garbled { kafka_sources::read } else { kafka_sources::read_faithful };
                let parsed = read(&**language, &self.text)?;
                let checked = kafka_sources::check(&parsed.program)?;
                Ok(Content::Source(Box::new((parsed, checked))))
            }
        };
        self.content.get_or_init(read).as_ref().map_err(Clone::clone)
    }
}
