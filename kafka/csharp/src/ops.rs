//! Operators: C#'s own where they mean the same, and otherwise those of `runtime/Operators.cs`.

use kafka_core::{Base, Op, OpType, Type};

use crate::code::{Code, Form, Static};
use crate::unit::Unit;

const INT: Static = Static::base(Base::Int);
const STRING: Static = Static::base(Base::String);

impl Unit<'_> {
    /// `op(args..)`.
    pub fn operator(&self, op: &Op, mut args: Vec<Code>) -> Code {
        let both = |ty| args.iter().all(|arg| arg.ty == ty);
        let symbol = match op {
            Op::Eq | Op::LooseEq if both(INT) || both(STRING) => Some("=="),
            _ => comparison(op),
        };
        match (op, symbol) {
            (Op::Lt | Op::Le | Op::Gt | Op::Ge, Some(symbol)) if both(STRING) => ordered("Op", symbol, args),
            (_, Some(symbol)) => args.remove(0).compared(symbol, args.remove(0)),
            (Op::Not, _) => args.remove(0).negated(),
            (Op::Add, _) if both(STRING) => self.call("Op", &Op::Concat, args),
            (Op::Add, _) => self.call("Op", &Op::Plus, args),
            (Op::Show(style), _) => {
                let index = self.styles.iter().position(|known| known == style);
                let style = index.map_or("Style.Plain".to_owned(), |i| format!("Program.Style{}", i + 1));
                Code::call(&format!("{style}.Show"), args, STRING)
            }
            _ => self.call("Op", op, args),
        }
    }

    /// `@op(args..)`, which checks the tags once it has all the operands.
    pub fn dynamic_operator(&self, op: &Op, args: Vec<Code>) -> Code {
        match (op, comparison(op)) {
            _ if op.arity() != Some(args.len()) => Code::call("DynOp.Misapply", args, Static::Object),
            (Op::Add, _) => Code::call("DynOp.Add", args, Static::Object),
            (Op::Lt | Op::Le | Op::Gt | Op::Ge, Some(symbol)) => ordered("DynOp", symbol, args),
            _ => self.call("DynOp", op, args),
        }
    }

    /// A call of the method for `op` in the runtime's `class`.
    #[deny(clippy::wildcard_enum_match_arm)]
    fn call(&self, class: &str, op: &Op, args: Vec<Code>) -> Code {
        use Op::*;
        let method = match op {
            Is(base) => format!("Is<{}>", self.ty(Type::Base(*base))),
            Expect(base) => format!("Expect<{}>", self.ty(Type::Base(*base))),
            Born(_) | Primitive(_) => unreachable!("`Unit::new` has refused it"),
            // The runtime names its methods as `Op` names its variants.
            Plus | Concat | Sub | Mul | Div | Quotient | FloorDiv | Rem | Modulo | Neg => format!("{op:?}"),
            Add | Lt | Le | Gt | Ge | Eq | IntEq | LooseEq | Not | Length | Show(_) | Write => {
                format!("{op:?}")
            }
            _ => kafka_core::no_other(),
        };
        let result = match op.ty() {
            OpType::Base([(_, base)]) => Static::base(*base),
            OpType::Total(base) | OpType::FromAny(base) => Static::base(base),
            OpType::Base(_) | OpType::Among(_) => Static::Object,
            _ => kafka_core::no_other(),
        };
        Code::call(&format!("{class}.{method}"), args, result)
    }
}

fn comparison(op: &Op) -> Option<&'static str> {
    match op {
        Op::Lt => Some("<"),
        Op::Le => Some("<="),
        Op::Gt => Some(">"),
        Op::Ge => Some(">="),
        Op::IntEq => Some("=="),
        _ => None,
    }
}

/// `class.Compare(args..) symbol 0`.
fn ordered(class: &str, symbol: &str, args: Vec<Code>) -> Code {
    Code::call(&format!("{class}.Compare"), args, INT).compared(symbol, Code::new("0", INT, Form::Fixed))
}
