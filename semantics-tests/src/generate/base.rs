//! Base values and operators, for both generators.

use std::sync::LazyLock;

use kafka_core::{Base, Literal, Op, OpType};

use crate::Dice;

pub fn base(dice: &mut Dice) -> Base {
    dice.weighted(&[(5, Base::Int), (2, Base::Bool), (2, Base::String), (1, Base::Void)])
}

#[deny(clippy::wildcard_enum_match_arm)]
pub fn literal(dice: &mut Dice, base: Base) -> Literal {
    match base {
        Base::Int if dice.chance(2) => Literal::Int(dice.pick(&[i64::MAX, i64::MIN])),
        Base::Int => Literal::Int(dice.pick(&[0, 1, 1, 2, 2, 3, 7, -1, -4])),
        Base::Bool => Literal::Bool(dice.chance(50)),
        Base::String => Literal::String(dice.pick(&["", "a", "a", "bc", "é \"$x\\\n"]).into()),
        Base::Void => Literal::Void,
        Base::Float => Literal::float(dice.pick(&[0.5, -2.25, 1.0, 1e300])),
        _ => kafka_core::no_other(),
    }
}

/// An operator, with the types of its operands: `None` where any will do.
pub type Use = (Op, Vec<Option<Base>>);

/// Every way to use an operator, with its result.
static USES: LazyLock<Vec<(Use, Base)>> = LazyLock::new(|| {
    let uses = |op: Op| match op.ty() {
        OpType::Base(signatures) => {
            let typed = |operands: &[Base]| operands.iter().copied().map(Some).collect();
            signatures.iter().map(|&(operands, result)| ((op.clone(), typed(operands)), result)).collect()
        }
        OpType::FromAny(result) => vec![((op, vec![Some(result)]), result)],
        OpType::Total(result) => vec![((op.clone(), vec![None; op.arity().unwrap_or(1)]), result)],
        _ => Vec::new(),
    };
    Op::all().flat_map(uses).collect()
});

/// A use of an operator that gives a `result`.
pub fn operator(dice: &mut Dice, result: Base) -> Option<&'static Use> {
    dice.choose(USES.iter().filter(|known| known.1 == result).map(|known| &known.0))
}
