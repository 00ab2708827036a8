//! The shape of a text, from its brackets, separators and indentation alone.

use std::collections::VecDeque;
use std::ops::Range;

use kafka_driver::Document;

use super::draft::{Change, Piece};
use super::tokens::{Kind, is_lisp, tokens};

/// Words that go on with the statement before them.
const CLAUSES: [&str; 5] = ["else", "elif", "except", "catch", "finally"];

/// Some tokens in a row, by their numbers. Their brackets match.
pub(super) type Run = Range<usize>;

pub(super) struct Outline<'a> {
    pub text: &'a str,
    pub lisp: bool,
    pub comments: Vec<Range<usize>>,
    /// The tokens other than comments.
    pub tokens: Vec<Token>,
    /// The outer ones come first.
    pub lists: Vec<List>,
}

pub(super) struct Token {
    pub kind: Kind,
    pub range: Range<usize>,
    /// The number of the next token, or for an opening bracket of the one after its partner.
    pub after: usize,
    /// Its column, if it is the first on its line.
    indent: Option<usize>,
}

/// Siblings, each with the separator after it.
pub(super) struct List {
    pub sort: Sort,
    pub members: Vec<Run>,
    /// The member of another list that it is in.
    pub parent: Option<(usize, usize)>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sort {
    /// Statements or declarations, at the top or in brackets.
    Statements,
    /// The same, indented under a colon, where there must be one.
    Suite,
    /// Arguments, elements and the like.
    Items,
}

impl<'a> Outline<'a> {
    pub fn new(document: &'a Document) -> Self {
        let (text, lisp) = (document.text(), is_lisp(document.comment()));
        let mut outline = Self { text, lisp, comments: Vec::new(), tokens: Vec::new(), lists: Vec::new() };
        let mut open = Vec::new();
        for (kind, range) in tokens(text, document.comment()) {
            let number = outline.tokens.len();
            match kind {
                Kind::Comment => {
                    outline.comments.push(range);
                    continue;
                }
                Kind::Open => open.push(number),
                Kind::Close => open.pop().into_iter().for_each(|at| outline.tokens[at].after = number + 1),
                _ => {}
            }
            let indent = outline.line_start(range.start).map(|start| range.start - start);
            outline.tokens.push(Token { kind, range, after: number + 1, indent });
        }
        let mut pending = VecDeque::from([(0..outline.tokens.len(), Sort::Statements, None)]);
        while let Some((run, sort, parent)) = pending.pop_front() {
            let members = outline.split(run, sort);
            for (index, member) in members.iter().enumerate() {
                let parent = Some((outline.lists.len(), index));
                pending
                    .extend(outline.inside(member.clone(), sort).into_iter().map(|it| (it.0, it.1, parent)));
            }
            outline.lists.push(List { sort, members, parent });
        }
        outline
    }

    /// The text of a token.
    pub fn word(&self, token: usize) -> &'a str {
        &self.text[self.tokens[token].range.clone()]
    }

    /// The text of a run that is not empty.
    pub fn range(&self, run: &Run) -> Range<usize> {
        self.tokens[run.start].range.start..self.tokens[run.end - 1].range.end
    }

    /// The same, without a separator at its end.
    pub fn bare(&self, run: &Run) -> Range<usize> {
        let is_separated = run.len() > 1 && self.tokens[run.end - 1].kind == Kind::Separator;
        self.range(&(run.start..run.end - usize::from(is_separated)))
    }

    /// `range`, or the whole of a string that has it, such as a template.
    pub fn widened(&self, range: Range<usize>) -> Range<usize> {
        let token = self.tokens.get(self.tokens.partition_point(|token| token.range.end < range.end));
        token.map(|token| token.range.clone()).filter(|token| token.start <= range.start).unwrap_or(range)
    }

    /// The tokens of `run` that are in none of its brackets, with those that open them.
    pub fn outermost(&self, run: Run) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(run.start), |&at| Some(self.tokens.get(at)?.after))
            .take_while(move |&at| at < run.end)
    }

    /// The list and the index of each member that has all of `range`, from the innermost out.
    pub fn around(&self, range: &Range<usize>) -> impl Iterator<Item = (usize, usize)> + use<'_, 'a> {
        let holder = |(number, list): (usize, &List)| {
            let index = list.members.partition_point(|member| self.range(member).end < range.end);
            (self.range(list.members.get(index)?).start <= range.start).then_some((number, index))
        };
        let innermost = self.lists.iter().enumerate().rev().find_map(holder);
        std::iter::successors(innermost, |&(list, _)| self.lists[list].parent)
    }

    /// Removes some members, given by list and index, with their separators and their lines.
    pub fn without(&self, members: impl IntoIterator<Item = (usize, usize)>) -> Change {
        let mut members: Vec<_> = members.into_iter().collect();
        members.sort_unstable();
        members.dedup();
        let rows = members.chunk_by(|a, b| (a.0, a.1 + 1) == *b);
        rows.map(|row| self.without_row(row[0].0, row[0].1..row[0].1 + row.len())).collect()
    }

    /// The same, for neighbours in one list.
    pub fn without_row(&self, list: usize, row: Range<usize>) -> Change {
        let List { sort, members, .. } = &self.lists[list];
        let run = members[row.start].start..members[row.end - 1].end;
        let (range, is_last) = (self.range(&run), row.end == members.len());
        let ends_list = *sort == Sort::Items && self.tokens[run.end - 1].kind != Kind::Separator;
        match row.start.checked_sub(1).map(|before| members[before].end - 1) {
            None if is_last && *sort == Sort::Suite => Change::put(range, [Piece::New("pass")]),
            Some(before) if is_last && (self.lisp || ends_list) => {
                let Token { kind, range: before, .. } = &self.tokens[before];
                Change::cut(if *kind == Kind::Separator { before.start } else { before.end }..range.end)
            }
            _ => self.erase(range),
        }
    }

    /// Removes `range` with its lines if it has them to itself, and otherwise with the spaces that would be left over.
    pub fn erase(&self, range: Range<usize>) -> Change {
        let (before, after) = (&self.text[..range.start], &self.text[range.end..]);
        let (front, back) = (before.trim_end_matches([' ', '\t']), after.trim_start_matches([' ', '\t']));
        let end = self.text.len() - back.len();
        Change::cut(match self.line_start(range.start) {
            Some(start) if back.starts_with('\n') => start..end + 1,
            Some(_) => range.start..end,
            None if front.ends_with(['(', '[']) => range.start..end,
            None if after.starts_with(|c: char| c.is_whitespace() || ")],;:".contains(c)) => {
                front.len()..range.end
            }
            None => range,
        })
    }

    /// The text at `inner`, with the lines after its first moved to suit the indentation of the line that has `offset`.
    pub fn moved(&self, inner: Range<usize>, offset: usize) -> Vec<Piece> {
        let indentation = |offset: usize| {
            let start = self.text[..offset].rfind('\n').map_or(0, |at| at + 1);
            start..self.text.len() - self.text[start..].trim_start_matches([' ', '\t']).len()
        };
        let (from, to, mut pieces) = (indentation(inner.start).len(), indentation(offset), Vec::new());
        let mut start = inner.start;
        for (at, _) in self.text[inner.clone()].match_indices('\n') {
            let line = indentation(inner.start + at + 1);
            pieces.extend([Piece::Old(start..line.start), Piece::Old(to.clone())]);
            start = line.end.min(line.start + from).min(inner.end);
        }
        pieces.push(Piece::Old(start..inner.end));
        pieces
    }

    /// The start of the line, if only spaces come before `offset` on it.
    fn line_start(&self, offset: usize) -> Option<usize> {
        let before = self.text[..offset].trim_end_matches([' ', '\t']);
        (before.is_empty() || before.ends_with('\n')).then_some(before.len())
    }

    fn split(&self, run: Run, sort: Sort) -> Vec<Run> {
        let (mut members, mut margin) = (Vec::<Run>::new(), usize::MAX);
        for at in self.outermost(run.clone()) {
            let token = &self.tokens[at];
            let starts = at == run.start
                || match (self.word(at - 1), sort) {
                    _ if self.lisp => self.tokens[at - 1].kind != Kind::Operator,
                    (before, Sort::Items) => before == ",",
                    _ if CLAUSES.contains(&self.word(at)) => false,
                    (before, _) => match token.indent {
                        Some(indent) => indent <= margin && self.word(at) != "{",
                        None => before == ";" || (before == "}" && token.kind == Kind::Word),
                    },
                };
            match members.last_mut() {
                Some(member) if !starts => member.end = token.after,
                _ => {
                    members.push(at..token.after);
                    margin = token.indent.unwrap_or(margin);
                }
            }
        }
        members
    }

    /// What is in the brackets of `member`, and what is indented under its colons.
    fn inside(&self, member: Run, sort: Sort) -> Vec<(Run, Sort)> {
        let (mut found, mut suite) = (Vec::<(Run, Sort)>::new(), None);
        for at in self.outermost(member.clone()) {
            let Token { kind, after, indent, .. } = self.tokens[at];
            if indent.is_some() && indent < suite {
                suite = None;
            }
            if suite.is_some() {
                found.last_mut().into_iter().for_each(|last| last.0.end = after);
            } else if indent.is_some() && at > member.start && sort != Sort::Items && self.word(at - 1) == ":"
            {
                suite = indent;
                found.push((at..after, Sort::Suite));
            } else if kind == Kind::Open && after > at + 2 {
                let run = at + 1..after - 1;
                let has = |word| self.outermost(run.clone()).any(|at| self.word(at) == word);
                let is_block = match self.lisp {
                    true => self.outermost(run.clone()).any(|at| self.tokens[at].indent.is_some()),
                    false => has(";") || (self.word(at) == "{" && !has(",")),
                };
                found.push((run, if is_block { Sort::Statements } else { Sort::Items }));
            }
        }
        found
    }
}
