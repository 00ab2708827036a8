//! Programs without types, grown a statement at a time from those that the checker under test accepts.

use kafka_semantics_tests::{Case, Dice, Edit};

use super::source::Source;

/// For each mark in a pattern: the patterns that it may stand for at any depth, and those that it may only at a small one.
pub(super) type Grammar = &'static [(char, &'static [&'static str], &'static [&'static str])];

/// The mark of a statement.
const STATEMENT: &str = "Σ";

pub(super) fn expand(grammar: Grammar, pattern: &str, dice: &mut Dice, depth: usize) -> String {
    let piece = |c: char| match grammar.iter().find(|rule| rule.0 == c) {
        Some((_, simple, nested)) => {
            let choice = dice.below(simple.len() + if depth > 0 { nested.len() } else { 0 });
            let is_nested = choice >= simple.len();
            expand(
                grammar,
                if is_nested { nested[choice - simple.len()] } else { simple[choice] },
                dice,
                depth - usize::from(is_nested),
            )
        }
        None => c.to_string(),
    };
    pattern.chars().map(piece).collect()
}

/// A program of which `accepts` holds. It tries each of the `starts` until one fits, and then other statements.
pub(super) fn grow(
    grammar: Grammar,
    starts: &[&str],
    dice: &mut Dice,
    accepts: impl Fn(&str) -> bool,
) -> Script {
    let mut lines: Vec<String> = Vec::new();
    let mut attempt = |pattern: &str, is_anywhere: bool, dice: &mut Dice| {
        let at = if is_anywhere && dice.chance(15) { 1 + dice.below(lines.len()) } else { lines.len() }
            .min(lines.len());
        lines.insert(at, expand(grammar, pattern, dice, 2) + "\n");
        accepts(&lines.concat()) || lines.remove(at).is_empty()
    };
    starts.iter().for_each(|start| _ = (0..100).any(|_| attempt(start, false, dice)));
    (0..6 + dice.below(14)).for_each(|_| _ = attempt(STATEMENT, true, dice));
    Script(Source { text: lines.concat(), ..Source::default() })
}

/// A program in JavaScript.
#[derive(Clone)]
pub(super) struct Script(pub Source);

impl Case for Script {
    const EXTENSION: &'static str = "js";

    fn text(&self) -> String {
        self.0.text()
    }

    fn size(&self) -> usize {
        self.0.size()
    }

    fn edits(&self) -> Vec<Edit<Self>> {
        self.0
            .edits()
            .into_iter()
            .map(|edit| -> Edit<Self> { Box::new(move |script| edit(&mut script.0)) })
            .collect()
    }
}
