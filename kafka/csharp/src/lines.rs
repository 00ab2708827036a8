//! Indented lines of C#.

use std::fmt;

/// Lines, with gaps that may be filled later.
#[derive(Default)]
pub struct Lines {
    lines: Vec<(usize, Option<String>)>,
    depth: usize,
    written: usize,
}

/// A place for a line.
pub struct Gap {
    index: usize,
    written: usize,
}

impl Lines {
    pub fn line(&mut self, text: impl Into<String>) {
        self.lines.push((self.depth, Some(text.into())));
        self.written += 1;
    }

    /// An empty line, except at the start of a block.
    pub fn blank(&mut self) {
        if self.lines.last().is_none_or(|(depth, _)| *depth >= self.depth) {
            self.lines.push((0, Some(String::new())));
        }
    }

    /// `head {`.
    pub fn open(&mut self, head: impl fmt::Display) {
        self.line(format!("{head} {{"));
        self.depth += 1;
    }

    /// `}`.
    pub fn close(&mut self) {
        self.depth -= 1;
        self.line("}");
    }

    /// Starts a block whose first line is not known yet.
    pub fn open_gap(&mut self) -> Gap {
        let gap = self.gap();
        self.depth += 1;
        gap
    }

    /// Leaves a gap one level out, for an `else`.
    pub fn outer_gap(&mut self) -> Gap {
        self.depth -= 1;
        self.open_gap()
    }

    pub fn gap(&mut self) -> Gap {
        self.lines.push((self.depth, None));
        Gap { index: self.lines.len() - 1, written: self.written }
    }

    /// Whether a line has been added since `gap` was left.
    pub fn follows(&self, gap: &Gap) -> bool {
        self.written > gap.written
    }

    pub fn fill(&mut self, gap: &Gap, text: impl Into<String>) {
        self.lines[gap.index].1 = Some(text.into());
    }

    /// How many blocks are open.
    pub fn depth(&self) -> usize {
        self.depth
    }
}

impl fmt::Display for Lines {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = self.lines.iter().filter_map(|(depth, text)| Some((4 * depth, text.as_ref()?)));
        lines.try_for_each(|(indent, text)| writeln!(f, "{:indent$}{text}", ""))
    }
}
