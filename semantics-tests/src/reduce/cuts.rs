//! The changes that need only the outline of a text.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use kafka_driver::Document;

use super::draft::{Change, Piece};
use super::outline::{List, Outline, Run, Sort};
use super::tokens::Kind;

/// A phrase has at most this many tokens and bracketed groups.
const LONGEST_PHRASE: usize = 6;
/// What is in a statement replaces it only from this many lists deep.
const DEEPEST: usize = 4;
/// Lines are joined up to about this width.
const WIDEST: usize = 76;

/// Removes all comments or, since a checker may read some, one.
pub(super) fn comments(outline: &Outline<'_>, _: &Document) -> Vec<Change> {
    let each = outline.comments.iter().map(|comment| outline.erase(comment.clone()));
    [each.clone().collect()].into_iter().chain(each).collect()
}

/// Removes statements and declarations.
pub(super) fn statements(outline: &Outline<'_>, _: &Document) -> Vec<Change> {
    rows(outline, |sort| sort != Sort::Items)
}

/// Removes arguments, elements and the like.
pub(super) fn items(outline: &Outline<'_>, _: &Document) -> Vec<Change> {
    rows(outline, |sort| sort == Sort::Items)
}

/// Removes all of a list, a half, a quarter and so on, and then each pair and each member. A use comes after its
/// definition as a rule, so the last goes first.
fn rows(outline: &Outline<'_>, is_wanted: fn(Sort) -> bool) -> Vec<Change> {
    let mut changes = Vec::new();
    for (number, list) in outline.lists.iter().enumerate().filter(|it| is_wanted(it.1.sort)) {
        let count = list.members.len();
        let halves =
            std::iter::successors(Some(count), |width| Some(width / 2)).take_while(|&width| width > 2);
        let mut rows: Vec<Range<usize>> = Vec::new();
        for width in halves {
            rows.extend((1..=count).rev().step_by(width).map(|end| end.saturating_sub(width)..end));
        }
        rows.extend((1..=count).rev().flat_map(|end| [end.saturating_sub(2)..end, end - 1..end]));
        let keeps_self = |row: &Range<usize>| row.start > 0 || outline.word(list.members[0].start) != "self";
        rows.retain(|row| list.sort != Sort::Items || keeps_self(row));
        changes.extend(rows.into_iter().map(|row| outline.without_row(number, row)));
    }
    changes
}

/// Removes whatever mentions one name: a field with its uses, a method with its overrides, a function with its export.
/// Of each mention it takes the statement, or else the least that can go.
pub(super) fn mentions(outline: &Outline<'_>, _: &Document) -> Vec<Change> {
    let mut names = BTreeMap::<&str, Vec<(usize, usize)>>::new();
    for (number, list) in outline.lists.iter().enumerate().rev() {
        for (index, member) in list.members.iter().enumerate() {
            for at in outline.outermost(member.clone()).filter(|&at| outline.tokens[at].kind == Kind::Word) {
                let holders = names.entry(outline.word(at)).or_default();
                // The words of a suite are outermost in the member around it too.
                let is_in = |it: &(usize, usize)| outline.lists[it.0].members[it.1].contains(&at);
                holders.extend((!holders.iter().any(is_in)).then_some((number, index)));
            }
        }
    }
    let outer = |member: (usize, usize)| outline.lists[member.0].parent;
    let statement = |&member: &(usize, usize)| {
        let mut around = std::iter::successors(Some(member), |&member| outer(member));
        around.find(|it| outline.lists[it.0].sort != Sort::Items)
    };
    // In an S-expression, a name among the first two words says what the whole is, unless that lists exports.
    let least = |&member: &(usize, usize)| {
        let is_head = |it: &(usize, usize)| {
            let head = outline.word(outline.lists[it.0].members[0].start);
            outline.lisp && it.1 < 2 && head != "provide"
        };
        let whole = outer(member).filter(|_| is_head(&member)).unwrap_or(member);
        let is_header = outline.word(outline.lists[whole.0].members[0].start).starts_with("define");
        outer(whole).filter(|_| is_head(&whole) && is_header && member.1 == 0).unwrap_or(whole)
    };
    let ways = |holders: &Vec<(usize, usize)>| {
        [outline.without(holders.iter().filter_map(statement)), outline.without(holders.iter().map(least))]
    };
    names.values().filter(|holders| holders.len() > 1).flat_map(ways).collect()
}

/// Replaces a member by a list in it, or by the end of one: a loop, a branch or a `let` by its body.
pub(super) fn wrappers(outline: &Outline<'_>, _: &Document) -> Vec<Change> {
    let mut changes = Vec::new();
    for List { sort, members, parent } in &outline.lists {
        let Some(last) = members.last() else { continue };
        let mut runs = vec![members[0].start..last.end];
        if outline.lisp {
            runs = members.iter().skip(1).take(3).map(|first| first.start..last.end).collect();
        }
        if outline.lisp || *sort == Sort::Items {
            let is_head = |it: &&Run| outline.lisp && **it == members[0] && it.len() == 1;
            runs.extend(members.iter().filter(|it| !is_head(it)).cloned());
        }
        let around = std::iter::successors(*parent, |&(list, _)| outline.lists[list].parent);
        for (list, index) in around.take(if outline.lisp { 2 } else { DEEPEST }) {
            let member = &outline.lists[list].members[index];
            let range = |run: &Run| if *sort == Sort::Items { outline.bare(run) } else { outline.range(run) };
            for (whole, inner) in runs.iter().map(|run| (range(member), range(run))) {
                let change = Change::put(whole.clone(), outline.moved(inner.clone(), whole.start));
                changes.push((Reverse(whole.len().saturating_sub(inner.len())), change));
            }
        }
    }
    changes.sort_by_key(|it| it.0);
    changes.into_iter().map(|it| it.1).collect()
}

/// Removes the argument at one position from every call of one name, with the parameter from every definition.
pub(super) fn positions(outline: &Outline<'_>, _: &Document) -> Vec<Change> {
    let mut found = BTreeMap::<(&str, Reverse<usize>), Vec<(usize, usize)>>::new();
    for (number, list) in outline.lists.iter().enumerate() {
        let word = |list: &List, index: usize| list.members.get(index).map(|it| outline.word(it.start));
        let Some((outer, index)) = list.parent.map(|(outer, index)| (&outline.lists[outer], index)) else {
            continue;
        };
        let (name, first) = match word(list, 0) {
            Some("->") if outline.lisp && index == 2 && word(outer, 0) == Some(":") => (word(outer, 1), 1),
            Some("send") if outline.lisp => (word(list, 2), 3),
            head if outline.lisp => (head, 1),
            head => {
                let name = list.members[0].start.checked_sub(2).filter(|&at| outline.word(at + 1) == "(");
                (name.map(|at| outline.word(at)), usize::from(head == Some("self")))
            }
        };
        for (name, index) in
            name.into_iter().flat_map(|name| (first..list.members.len()).map(move |at| (name, at)))
        {
            found.entry((name, Reverse(index - first))).or_default().push((number, index));
        }
    }
    found.into_values().filter(|members| members.len() > 1).map(|members| outline.without(members)).collect()
}

/// Removes a few tokens and groups in a row, such as an annotation, a modifier, an operand or an `else`. In a text that
/// has no source tree, it also puts `0` for a value.
pub(super) fn phrases(outline: &Outline<'_>, document: &Document) -> Vec<Change> {
    let (mut changes, has_tree) = (Vec::new(), document.source().is_ok());
    for member in outline.lists.iter().flat_map(|list| &list.members) {
        let is_word = |&at: &usize| outline.tokens[at].kind != Kind::Separator || at + 1 < member.end;
        let parts: Vec<usize> = outline.outermost(member.clone()).filter(is_word).collect();
        let range =
            |parts: &[usize]| outline.range(&(parts[0]..outline.tokens[parts[parts.len() - 1]].after));
        for start in 0..parts.len() {
            let (rest, back) = (&parts[start..], |by| Some(outline.word(parts[start.checked_sub(by)?])));
            let widths = [rest.len()].into_iter().chain((1..rest.len().min(LONGEST_PHRASE + 1)).rev());
            // A language may do without a `;` or the `()` of a `new`, and take a type for a name, but that reads badly.
            let reads_well = |&width: &usize| {
                width < parts.len()
                    && (outline.lisp || ![":", ";"].contains(&outline.word(rest[width - 1])))
                    && (back(2), outline.word(rest[0])) != (Some("new"), "(")
            };
            changes.extend(widths.filter(reads_well).map(|width| outline.erase(range(&rest[..width]))));
            if !has_tree && matches!(back(1), None | Some("=" | "return")) {
                changes.push(Change::put(range(rest), [Piece::New("0")]));
            }
        }
    }
    changes
}

/// Removes blank lines, and the breaks in brackets that hold one short line or none.
pub(super) fn gaps(outline: &Outline<'_>, _: &Document) -> Vec<Change> {
    let (mut changes, mut start) = (Vec::new(), 0);
    for line in outline.text.split_inclusive('\n') {
        changes.extend(line.trim().is_empty().then(|| Change::cut(start..start + line.len())));
        start += line.len();
    }
    for (at, open) in outline.tokens.iter().enumerate().rev().filter(|it| it.1.after > it.0 + 1) {
        let inside = open.range.end..outline.tokens[open.after - 1].range.start;
        let text = &outline.text[inside.clone()];
        let column = outline.text[..inside.start].rsplit('\n').next().map_or(0, str::len);
        let (front, back) = (inside.end - text.trim_start().len(), inside.start + text.trim_end().len());
        if text.trim().is_empty() || outline.lisp {
            changes.push(Change::cut(back..inside.end));
        } else if !text.trim().contains('\n') && column + text.trim().len() < WIDEST {
            let space = || Piece::New(if outline.word(at) == "{" { " " } else { "" });
            changes.push(Change::put(inside.clone(), [space(), Piece::Old(front..back), space()]));
        }
    }
    changes
}
