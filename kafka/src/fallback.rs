//! What a program does in place of being stuck, if it has a class for that.
//!
//! A library cannot be reached from a value of type ★ by lowering without a test at each use, which every untyped
//! program would pay for. So the class [`FALLBACK`] has an untyped method for each member and operator that the library
//! adds to base values and arrays, named after it and the sorts of its first operands: `upper string`, `* array int`.

use crate::structure::sort_of;
use crate::{
    Base, Cast, CastKind, ClassTable, CoreWords, Expr, ExprKind, Literal, Name, Objects, Op, Origin, Reason,
    Signature, Stuck, StuckKind, Type, Value,
};

/// The name of that class.
pub const FALLBACK: &str = "the library";
/// Its method that makes an exception of a failed operation, from a word for the failure and its text.
pub const FAILURE: &str = "failure";

/// The call that stands in for a stuck redex.
#[derive(Clone, Debug)]
pub struct Fallback {
    /// The method.
    pub method: Name,
    /// Its arguments.
    pub operands: Vec<Value>,
}

impl Fallback {
    /// The one for the dynamic call or operation `redex`, whose parts are these `operands`.
    pub fn of(k: &ClassTable, redex: &ExprKind, operands: &[Value], heap: &dyn Objects) -> Option<Self> {
        k.get(FALLBACK.into())?;
        let sorts = |v: &Value| {
            [Some(sort_of(v, heap)), matches!(v, Value::Address(_)).then_some("object"), Some("_")]
                .into_iter()
                .flatten()
        };
        let mut names = match redex {
            ExprKind::DynCall(_, m, _) => vec![m.to_string()],
            ExprKind::DynOp(op, _) => vec![op.to_string()],
            _ => return None,
        };
        for operand in operands.iter().take(if let ExprKind::DynCall(..) = redex { 1 } else { 2 }) {
            names = names
                .iter()
                .flat_map(|name| sorts(operand).map(move |sort| format!("{name} {sort}")))
                .collect();
        }
        names.iter().find_map(|name| Self::named(k, name, operands))
    }

    /// The one that makes an exception of `stuck`. No failed cast has one, and nor has a limit of our integers.
    pub fn exception(k: &ClassTable, redex: &ExprKind, stuck: &Stuck) -> Option<Self> {
        let word = match (&stuck.reason, redex) {
            _ if matches!(stuck.kind, StuckKind::Cast(_)) => return None,
            (Reason::DivisionByZero, ExprKind::Op(op, _) | ExprKind::DynOp(op, _)) => op.to_string(),
            (Reason::OutOfRange(..) | Reason::Empty, ExprKind::Elements(_, op, _)) => op.keyword().to_owned(),
            (Reason::Undefined(_), _) => "value".to_owned(),
            (Reason::Unset(_), _) => "unset".to_owned(),
            (Reason::BadOperand(..), _) => "operand".to_owned(),
            (Reason::NoMethod(_) | Reason::NotAnObject(..), _) => "member".to_owned(),
            _ => return None,
        };
        let operands =
            [word, stuck.reason.explain(&CoreWords)].map(|text| Value::Literal(Literal::String(text.into())));
        Self::named(k, FAILURE, &operands)
    }

    fn named(k: &ClassTable, method: &str, operands: &[Value]) -> Option<Self> {
        let class = k.get(FALLBACK.into()).filter(|class| class.fields.is_empty())?;
        let fits =
            |m: &&crate::Method| m.name == method && m.arity() == operands.len() && m.signature.is_untyped();
        class.methods.iter().find(fits).map(|m| Self { method: m.name, operands: operands.to_vec() })
    }

    /// What takes the place of `redex`, with `args` for the operands. A comparison still gives a truth value.
    pub fn instead_of(&self, redex: &Expr, args: Vec<Expr>) -> Expr {
        let at = |kind| Expr::new(kind, redex.span());
        let library = at(ExprKind::New(FALLBACK.into(), Vec::new()));
        let call = at(ExprKind::Call(library, self.method, Signature::untyped(args.len()), args));
        match redex.kind() {
            _ if self.method == FAILURE => at(ExprKind::Throw(call)),
            ExprKind::DynOp(Op::Lt | Op::Le | Op::Gt | Op::Ge | Op::IntEq | Op::Not, _) => at(ExprKind::Op(
                Op::Expect(Base::Bool),
                vec![call],
            ))
            .cast(Cast::new(CastKind::Structural, Type::Any, Origin::Check)),
            _ => call,
        }
    }
}
