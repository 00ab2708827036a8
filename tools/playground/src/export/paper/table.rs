//! Tables of ticks and crosses, as the paper has for its litmus tests.

use kafka_driver::Outcome;

use super::notation::notation;
use super::{fitted, whole};
use crate::export::latex::listing;
use crate::export::tex_text::prose;
use crate::view::clip;

/// A longer table is continued in another, which can start a page.
const MOST_ROWS: usize = 36;
/// With more columns, their heads stand upright.
const MOST_LEVEL_HEADS: usize = 7;

/// A table with a name for each row and each column.
pub struct Matrix {
    /// What it shows.
    pub title: String,
    /// The names of the columns.
    pub heads: Vec<String>,
    /// The rows.
    pub rows: Vec<(String, Vec<Cell>)>,
    /// What its signs mean. It may have ✓ and ✗.
    pub legend: String,
}

/// An entry of a [`Matrix`].
pub enum Cell {
    /// ✓, ✗, or a dash.
    Holds(Option<bool>),
    /// A few words or signs.
    Text(String),
    /// Another entry, boxed.
    Unexpected(Box<Cell>),
}

impl From<&Outcome> for Cell {
    fn from(outcome: &Outcome) -> Self {
        match outcome {
            Outcome::Value(_) => Self::Holds(Some(true)),
            Outcome::Stuck(_) => Self::Holds(Some(false)),
            other => Self::Text(other.word().to_owned()),
        }
    }
}

impl Cell {
    fn tex(&self) -> String {
        match self {
            Self::Holds(holds) => signs(holds.map_or("--", |holds| if holds { "✓" } else { "✗" })),
            Self::Text(text) => prose(text),
            Self::Unexpected(cell) => format!("\\fbox{{{}}}", cell.tex()),
        }
    }
}

impl Matrix {
    /// A row for each program, and a column for each semantics that one of them has an outcome under.
    pub fn of_outcomes(title: &str, programs: Vec<(String, Vec<(&str, Cell)>)>) -> Self {
        let (mut heads, mut legend) = (Vec::<String>::new(), "✓ gives a value; ✗ is stuck.");
        for (head, cell) in programs.iter().flat_map(|it| &it.1) {
            heads.extend(heads.iter().all(|known| known != head).then(|| (*head).to_owned()));
            if let Cell::Unexpected(_) = cell {
                legend = "✓ gives a value; ✗ is stuck. An outcome in a box is not the one that was expected.";
            }
        }
        let row = |(name, mut cells): (String, Vec<(&str, Cell)>)| {
            let mut take = |head: &String| Some(cells.remove(cells.iter().position(|it| it.0 == head)?).1);
            (name, heads.iter().map(|head| take(head).unwrap_or(Cell::Text(String::new()))).collect())
        };
        Self {
            title: title.to_owned(),
            rows: programs.into_iter().map(row).collect(),
            heads,
            legend: legend.to_owned(),
        }
    }

    pub(super) fn tex(&self) -> String {
        let head = |head: &String| match format!("\\textbf{{{}}}", prose(head)) {
            head if self.heads.len() > MOST_LEVEL_HEADS => format!(" & \\rotatebox{{90}}{{{head}~}}"),
            head => format!(" & {head}"),
        };
        let (heads, columns) =
            (self.heads.iter().map(head).collect::<String>(), "c".repeat(self.heads.len()));
        let mut tex = format!("\\subsection*{{{}}}\n", prose(&self.title));
        for rows in self.rows.chunks(MOST_ROWS) {
            let row = |(name, cells): &(String, Vec<Cell>)| {
                let cells: String = cells.iter().map(|cell| format!(" & {}", cell.tex())).collect();
                format!("{}{cells} \\tabularnewline\n", prose(&clip(name, 80)))
            };
            let rows: String = rows.iter().map(row).collect();
            let table = format!(
                "\\begin{{tabular}}{{l|{columns}}}\n{heads} \\tabularnewline\n\\hline\n{rows}\\hline\n\\end{{tabular}}"
            );
            tex += &format!("\\begin{{center}}\n{}\n\\end{{center}}\n", fitted(&table));
        }
        tex + &format!("\\noindent{{\\small {}\\par}}\n", signs(&self.legend))
    }
}

/// Prose with ticks and crosses.
fn signs(text: &str) -> String {
    let piece = |piece: &str| match (piece.strip_suffix('✓'), piece.strip_suffix('✗')) {
        (Some(words), _) => prose(words) + r"$\checkmark$",
        (_, Some(words)) => prose(words) + r"$\times$",
        _ => prose(piece),
    };
    text.split_inclusive(['✓', '✗']).map(piece).collect()
}

/// Some `tables`, and then some `programs`, each as its name, a remark and its text. Comment lines are left out.
pub fn tables(tables: &[Matrix], programs: &[(String, String, String)]) -> String {
    let programs = programs.iter().map(|(name, remark, text)| {
        let is_code = |line: &&str| !line.is_empty() && !line.starts_with("//") && !line.starts_with(';');
        let code = text.lines().filter(is_code).collect::<Vec<_>>().join("\n");
        format!("\\subsubsection*{{{}}}\n{}\n{}", prose(name), prose(remark), listing(&code, notation))
    });
    whole(&tables.iter().map(Matrix::tex).chain(programs).collect::<String>())
}
