//! Tables of aligned text, and paragraphs, that fit the terminal.

use std::fmt;

use anstream::adapter::strip_str;
use textwrap::core::display_width;

const GAP: &str = "  ";
/// A column of text is not made narrower than this.
const NARROWEST: usize = 24;

/// The width of the terminal that standard output goes to, or else `COLUMNS`.
pub(crate) fn width() -> Option<usize> {
    let terminal = terminal_size::terminal_size_of(std::io::stdout()).map(|(width, _)| width.0.into());
    terminal.or_else(|| std::env::var("COLUMNS").ok()?.parse().ok()).filter(|&width| width > 0)
}

/// `text` with each long line broken between words, and the rest indented under its start.
pub(crate) fn paragraph(text: &str) -> String {
    let fill = |line: &str| {
        let indent = &line[..line.len() - line.trim_start().len()];
        let options = textwrap::Options::new(width().unwrap_or(usize::MAX >> 1));
        textwrap::fill(
            line,
            options.subsequent_indent(indent).word_splitter(textwrap::WordSplitter::NoHyphenation),
        )
    };
    text.split('\n').map(fill).collect::<Vec<_>>().join("\n")
}

/// Rows of cells, each of which may be in one colour.
#[derive(Default)]
pub(crate) struct Table {
    rows: Vec<Vec<String>>,
    /// The columns that are aligned to the right.
    numeric: Vec<usize>,
}

impl Table {
    pub fn with_numbers_in(columns: impl IntoIterator<Item = usize>) -> Self {
        Self { rows: Vec::new(), numeric: columns.into_iter().collect() }
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = String>) {
        self.rows.push(cells.into_iter().collect());
    }

    /// The parts of the table, as columns with their widths. Long text is wrapped, and the columns that still
    /// do not fit go to another part, which repeats the first.
    fn parts(&self, limit: usize) -> Vec<Vec<(usize, usize)>> {
        let widest = |column: usize| {
            self.rows.iter().filter_map(|row| row.get(column)).map(|cell| display_width(cell)).max()
        };
        let mut columns = (0..).map_while(|column| Some((column, widest(column)?)));
        let Some(first) = columns.next() else { return Vec::new() };
        let least = |part: &[(usize, usize)]| total(part.iter().map(|column| column.1.min(NARROWEST)));
        let (mut parts, mut part) = (Vec::new(), vec![first]);
        for column in columns.filter(|column| column.1 > 0) {
            part.push(column);
            if part.len() > 2 && least(&part) > limit {
                part.pop();
                parts.push(std::mem::replace(&mut part, vec![first, column]));
            }
        }
        parts.push(part);
        for part in &mut parts {
            for _ in limit..total(part.iter().map(|column| column.1)) {
                part.iter_mut()
                    .max_by_key(|column| column.1)
                    .into_iter()
                    .for_each(|it| it.1 = it.1.max(2) - 1);
            }
        }
        parts
    }

    fn write_row(&self, f: &mut fmt::Formatter<'_>, row: &[String], part: &[(usize, usize)]) -> fmt::Result {
        let cell =
            |&(column, width): &(usize, usize)| lines(row.get(column).map_or("", String::as_str), width);
        let cells: Vec<Vec<String>> = part.iter().map(cell).collect();
        for line in 0..cells.iter().map(Vec::len).max().unwrap_or(0) {
            let padded = cells.iter().zip(part).map(|(cell, (column, width))| {
                let text = cell.get(line).map_or("", String::as_str);
                let padding = " ".repeat(width.saturating_sub(display_width(text)));
                if self.numeric.contains(column) { padding + text } else { format!("{text}{padding}") }
            });
            writeln!(f, "{}", padded.collect::<Vec<_>>().join(GAP).trim_end())?;
        }
        Ok(())
    }
}

fn total(widths: impl Iterator<Item = usize>) -> usize {
    widths.map(|width| width + GAP.len()).sum::<usize>() - GAP.len()
}

/// The lines of a cell, each in its colour.
fn lines(cell: &str, width: usize) -> Vec<String> {
    if display_width(cell) <= width {
        return vec![cell.to_owned()];
    }
    let plain = strip_str(cell).to_string();
    let (start, end) = cell.split_once(&plain).unwrap_or_default();
    textwrap::wrap(&plain, width).iter().map(|line| format!("{start}{line}{end}")).collect()
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, part) in self.parts(width().unwrap_or(usize::MAX)).iter().enumerate() {
            f.write_str(if index > 0 { "\n" } else { "" })?;
            self.rows.iter().try_for_each(|row| self.write_row(f, row, part))?;
        }
        Ok(())
    }
}
