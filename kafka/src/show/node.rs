//! How node's `console.log` lays out an array. `depth` is the number of arrays around the value.

use unicode_width::UnicodeWidthStr;

use super::node_quoted;

/// An array inside more than this many others is not shown.
pub const DEPTH: usize = 2;
/// Nor are the elements after this many.
pub const MOST: usize = 100;
const WIDTH: usize = 80;

fn units(text: &str) -> usize {
    text.encode_utf16().count()
}

/// A long string is split after each of its lines.
pub fn string(text: &str, depth: usize) -> String {
    if units(text) + 2 * depth + 4 <= WIDTH {
        return node_quoted(text);
    }
    let lines: Vec<_> = text.split_inclusive('\n').map(node_quoted).collect();
    lines.join(&format!(" +\n{}", "  ".repeat(depth + 1)))
}

/// The array of `length` elements whose first are the `items`.
pub fn array(items: Vec<String>, length: usize, numeric: bool, depth: usize) -> String {
    let more = length - items.len();
    let rest = (more > 0).then(|| format!("... {}", crate::text::count(more, "more item")));
    let columns = if length > 6 { columns(&items, more > 0, depth) } else { 1 };
    let mut lines = if columns > 1 { table(&items, columns, numeric) } else { items };
    lines.extend(rest);
    bracketed(["[", "]"], &lines, columns <= 1, depth)
}

/// `lines` between two brackets: on one line if they `may` be, and fit.
pub fn bracketed([start, end]: [&str; 2], lines: &[String], may: bool, depth: usize) -> String {
    let width = lines.iter().map(|line| units(line) + 2).sum::<usize>() + 2 * depth + 10 + units(start);
    if lines.is_empty() {
        return [start, end].concat();
    } else if may && width <= WIDTH && !lines.iter().any(|line| line.contains('\n')) {
        return format!("{start} {} {end}", lines.join(", "));
    }
    let margin = "  ".repeat(depth);
    format!("{start}\n{margin}  {}\n{margin}{end}", lines.join(&format!(",\n{margin}  ")))
}

/// Short items of like widths go into a table that looks about square.
fn columns(items: &[String], has_rest: bool, depth: usize) -> usize {
    let cells = items.iter().map(|item| item.width() + 2);
    let (widest, total, room) = (cells.clone().max().unwrap_or(2), cells.sum::<usize>(), WIDTH - 2 * depth);
    if 3 * widest >= room || (total <= 5 * widest && widest > 8) {
        return 1;
    }
    let slack = (widest as f64 - total as f64 / (items.len() + usize::from(has_rest)) as f64).sqrt();
    let cell = (widest as f64 - 3.0 - slack).max(1.0);
    let square = ((2.5 * cell * items.len() as f64).sqrt() / cell).round() as usize;
    square.min(room / widest).min(12)
}

fn table(items: &[String], columns: usize, numeric: bool) -> Vec<String> {
    let widest =
        |column| items.iter().skip(column).step_by(columns).map(|item| item.width()).max().unwrap_or(0);
    let row = |row: &[String]| {
        let cells = row.iter().enumerate().map(|(column, item)| {
            let padding = " ".repeat(widest(column) - item.width());
            match (numeric, column + 1 == row.len()) {
                (true, last) => format!("{padding}{item}{}", if last { "" } else { ", " }),
                (false, true) => item.clone(),
                (false, false) => format!("{item}, {padding}"),
            }
        });
        cells.collect()
    };
    items.chunks(columns).map(row).collect()
}
