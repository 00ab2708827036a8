//! Three types that are near each other, so that a relation between them is neither always true nor always false.

use kafka_semantics_tests::Dice;

const LEAVES: &[&str] = &["any", "any", "number", "string", "boolean", "void", "I", "J", "{}"];
const NAMES: &[&str] = &["a", "b", "length"];

#[derive(Clone)]
enum Tree {
    Leaf(&'static str),
    /// Properties, and a call signature as its parameters and then its result.
    Object(Vec<(&'static str, Tree)>, Vec<Tree>),
}

impl Tree {
    fn random(dice: &mut Dice, depth: usize) -> Self {
        if depth == 0 || dice.chance(35) { Self::Leaf(dice.pick(LEAVES)) } else { Self::object(dice, depth) }
    }

    fn object(dice: &mut Dice, depth: usize) -> Self {
        let names: Vec<_> = NAMES.iter().filter(|_| dice.chance(35)).collect();
        let properties = names.into_iter().map(|&name| (name, Self::random(dice, depth - 1))).collect();
        Self::Object(
            properties,
            (0..dice.pick(&[0, 0, 1, 2, 2, 3])).map(|_| Self::random(dice, depth - 1)).collect(),
        )
    }

    /// Changes one part.
    fn mutate(&mut self, dice: &mut Dice) {
        match self {
            Self::Object(..) if dice.chance(10) => *self = Self::random(dice, 0),
            Self::Object(properties, call) => Self::mutate_members(properties, call, dice),
            Self::Leaf("I") if dice.chance(50) => *self = Self::Leaf("J"),
            Self::Leaf("string") if dice.chance(30) => {
                *self = Self::Object(vec![("length", Self::random(dice, 0))], vec![])
            }
            Self::Leaf(_) => *self = Self::random(dice, 1),
        }
    }

    fn mutate_members(properties: &mut Vec<(&'static str, Self)>, call: &mut Vec<Self>, dice: &mut Dice) {
        let name = dice.pick(NAMES);
        match dice.below(6) {
            0 | 1 if !properties.is_empty() => drop(properties.remove(dice.below(properties.len()))),
            2 if properties.iter().all(|known| known.0 != name) => {
                properties.push((name, Self::random(dice, 1)))
            }
            _ => {
                let parts = properties.iter_mut().map(|(_, part)| part).chain(call);
                dice.choose(parts).into_iter().for_each(|part| part.mutate(dice));
            }
        }
    }

    fn text(&self) -> String {
        let (properties, call) = match self {
            Self::Leaf(word) => return (*word).into(),
            Self::Object(properties, call) => (properties, call),
        };
        let call = call.split_last().map(|(result, params)| {
            let params: Vec<_> =
                params.iter().zip(["x", "y"]).map(|(ty, x)| format!("{x}: {}", ty.text())).collect();
            format!(" ({}): {};", params.join(", "), result.text())
        });
        let members = properties.iter().map(|(name, ty)| format!(" {name}: {};", ty.text())).chain(call);
        format!("{{{} }}", members.collect::<String>())
    }
}

/// Two interfaces that may be recursive, and the variables `s`, `t` and `u`.
pub(super) fn declarations(dice: &mut Dice) -> String {
    let i = Tree::object(dice, 2);
    let mut j = i.clone();
    if let Tree::Object(properties, call) = &mut j {
        Tree::mutate_members(properties, call, dice);
    }
    let mut text =
        format!("interface I {}\ninterface J {}\n", i.text(), j.text().replace('I', dice.pick(&["I", "J"])));
    let mut ty = Tree::random(dice, 3);
    for name in ["s", "t", "u"] {
        text += &format!("var {name}: {};\n", ty.text());
        ty.mutate(dice);
    }
    text
}
