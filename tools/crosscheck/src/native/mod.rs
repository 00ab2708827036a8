//! Random text in a real language, from a grammar. It comes by no printer of ours and needs no model of the
//! language's scopes, so the real tools can show a fault in a front-end or in the lowering.
//!
//! In a grammar, `= name` starts a rule and `|` one of its alternatives, whose further lines are indented by two.
//! Directly after the `|` may stand a weight and the flags that must (`f`) or must not (`!f`) be set, with commas
//! between them. The first alternative that is allowed must be one that ends soon.
//!
//! | hole | gives |
//! |---|---|
//! | `«rule»`, `«rule?»` | one alternative; perhaps one |
//! | `«rule*»`, `«rule+»` | up to three lines; at least one |
//! | `«rule +f -g»` | the same, with `f` set and `g` not |
//! | `«f=rule»` | the same, and unless that is empty sets `f` for the rest of this alternative |
//! | `«f»` | what set `f` |

use std::collections::HashMap;

use kafka_semantics_tests::Dice;

use crate::Implementation;

/// From this depth on, every choice is the first.
const DEEPEST: usize = 8;

type Flags<'a> = HashMap<&'a str, String>;

struct Alternative {
    conditions: Vec<&'static str>,
    weight: usize,
    text: String,
}

pub(crate) struct Grammar {
    rules: HashMap<&'static str, Vec<Alternative>>,
    /// The flag that is set from the start.
    flag: &'static str,
}

impl Grammar {
    /// For the programs with an odd `index`, that of types, if there is one. For the others in turn, that of scopes and
    /// order and that of the library.
    pub fn of(implementation: Implementation, index: u64) -> Option<Self> {
        let text = match implementation {
            Implementation::TypeScript if index % 2 == 1 => include_str!("tsc.txt"),
            Implementation::Mypy if index % 2 == 1 => include_str!("mypy.txt"),
            _ if implementation.racket().is_some() && index % 2 == 1 => include_str!("modules.txt"),
            Implementation::TypeScript if index % 4 == 2 => include_str!("wide/typescript.txt"),
            Implementation::Python | Implementation::Mypy if index % 4 == 2 => {
                include_str!("wide/python.txt")
            }
            Implementation::Deep if index % 4 == 2 => include_str!("wide/racket.txt"),
            Implementation::TypeScript => include_str!("typescript.txt"),
            Implementation::JavaScript => include_str!("javascript.txt"),
            Implementation::Deep | Implementation::Shallow | Implementation::Optional => {
                include_str!("racket.txt")
            }
            Implementation::Python | Implementation::Mypy => include_str!("python.txt"),
            Implementation::Mono => return None,
        };
        let alternative = |text: &'static str| {
            let (head, text) = text.split_once(' ').unwrap_or((text, ""));
            let (weights, conditions): (Vec<_>, _) =
                head.split_terminator(',').partition(|word| word.parse::<usize>().is_ok());
            let weight = weights.first().and_then(|weight| weight.parse().ok()).unwrap_or(2);
            Alternative { conditions, weight, text: text.replace("\n  ", "\n") }
        };
        let rules = text.split("\n= ").skip(1).filter_map(|rule| {
            let (name, alternatives) = rule.trim_end().split_once("\n|")?;
            Some((name, alternatives.split("\n|").map(alternative).collect()))
        });
        Some(Self { rules: rules.collect(), flag: implementation.name() })
    }

    pub fn program(&self, seed: u64) -> String {
        let text = self.expand("program", Flags::from([(self.flag, String::new())]), 0, &mut Dice::new(seed));
        text.lines().filter(|line| !line.trim().is_empty()).flat_map(|line| [line, "\n"]).collect()
    }

    fn expand<'a>(&'a self, rule: &str, mut flags: Flags<'a>, depth: usize, dice: &mut Dice) -> String {
        let holds = |it: &&str| flags.contains_key(it.trim_start_matches('!')) != it.starts_with('!');
        let allowed = self.rules[rule].iter().filter(|it| it.conditions.iter().all(holds));
        let allowed = allowed.take(if depth < DEEPEST { usize::MAX } else { 1 });
        let allowed: Vec<_> = allowed.map(|it| (it.weight, it.text.as_str())).collect();
        if allowed.is_empty() {
            return String::new();
        }
        let (mut text, mut rest) = (String::new(), dice.weighted(&allowed));
        while let Some((before, (hole, after))) =
            rest.split_once('«').and_then(|(a, b)| Some((a, b.split_once('»')?)))
        {
            text += before;
            let (flag, hole) = hole.split_once('=').map_or((None, hole), |(flag, hole)| (Some(flag), hole));
            let filling = self.fill(hole, &flags, depth + 1, dice);
            let line = &text[text.rfind('\n').map_or(0, |at| at + 1)..];
            text += &filling.replace('\n', &format!("\n{}", &line[..line.len() - line.trim_start().len()]));
            flags.extend(flag.filter(|_| !filling.is_empty()).map(|flag| (flag, filling)));
            rest = after;
        }
        text + rest
    }

    fn fill<'a>(&'a self, hole: &'a str, flags: &Flags<'a>, depth: usize, dice: &mut Dice) -> String {
        let (head, changes) = hole.split_once(' ').unwrap_or((hole, ""));
        let (rule, mut flags) = (head.trim_end_matches(['?', '*', '+']), flags.clone());
        if !self.rules.contains_key(rule) {
            return flags[rule].clone();
        }
        for (sign, flag) in changes.split_whitespace().map(|change| change.split_at(1)) {
            let _ = if sign == "+" { flags.insert(flag, String::new()) } else { flags.remove(flag) };
        }
        let more = if depth < DEEPEST { 4 - depth.min(4) / 2 } else { 1 };
        let count = match &head[rule.len()..] {
            "?" => dice.below(more.min(2)),
            "*" => dice.below(more),
            "+" => dice.below(more).max(1),
            _ => 1,
        };
        (0..count).map(|_| self.expand(rule, flags.clone(), depth, dice)).collect::<Vec<_>>().join("\n")
    }
}
