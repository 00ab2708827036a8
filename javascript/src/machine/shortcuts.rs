//! Shortcuts for a run that nobody watches. Most expressions only read variables and fields and compute with
//! numbers, which needs no stack. A shortcut counts the steps of the rules that it stands for, or else does nothing.

use super::expressions::DEEPEST;
use super::operators::remainder;
use super::{Address, Machine, Value};
use crate::syntax::tree::{Binary, Expr, ExprKind, Literal, Unary};

/// A value that owns nothing.
#[derive(Clone, Copy, PartialEq)]
#[repr(u64)]
enum Plain {
    Undefined,
    Null,
    Bool(bool),
    Number(f64),
    Object(Address),
}

impl Plain {
    #[inline(always)]
    fn of(value: &Value) -> Option<Self> {
        Some(match *value {
            Value::Undefined => Self::Undefined,
            Value::Null => Self::Null,
            Value::Bool(b) => Self::Bool(b),
            Value::Number(n) => Self::Number(n),
            Value::Object(address) => Self::Object(address),
            Value::String(_) | Value::Native(_) => return None,
        })
    }

    #[inline(always)]
    fn value(self) -> Value {
        match self {
            Self::Undefined => Value::Undefined,
            Self::Null => Value::Null,
            Self::Bool(b) => Value::Bool(b),
            Self::Number(n) => Value::Number(n),
            Self::Object(address) => Value::Object(address),
        }
    }
}

impl Machine<'_, '_> {
    /// Pushes the value of `e`, if that is plain or assigns what is.
    pub(super) fn shortcut(&mut self, e: &Expr) -> Option<()> {
        let mut steps = self.counts.steps;
        let value = match &*e.kind {
            ExprKind::Assign(place, value) => {
                let value = self.plain(value, &mut steps, 0)?;
                steps += 1;
                match (self.slot(place, &mut steps)?, value) {
                    (Value::Number(old), Plain::Number(new)) => *old = new,
                    (slot, _) => *slot = value.value(),
                }
                value
            }
            _ => self.plain(e, &mut steps, 0).filter(|_| self.has_fuel(steps))?,
        };
        self.counts.steps = steps;
        self.values.extend([value].iter().map(|value| value.value()));
        Some(())
    }

    /// Pushes the receiver and the method that `callee` names.
    pub(super) fn select_at_once(&mut self, callee: &Expr) -> Option<()> {
        let (ExprKind::Member(object, name), mut steps) = (&*callee.kind, self.counts.steps + 1) else {
            return None;
        };
        let Plain::Object(this) = self.plain(object, &mut steps, 0)? else { return None };
        let method = self.heap.find(this, name.name.as_str())?.address().filter(|_| self.has_fuel(steps))?;
        self.counts.steps = steps;
        self.values.extend([this, method].iter().map(|&address| Value::Object(address)));
        Some(())
    }

    fn has_fuel(&self, steps: u64) -> bool {
        self.options.fuel.is_none_or(|fuel| steps <= fuel)
    }

    /// What an assignment to `place` replaces, if the fuel lasts that long.
    #[inline(always)]
    fn slot(&mut self, place: &Expr, steps: &mut u64) -> Option<&mut Value> {
        match &*place.kind {
            &ExprKind::Var(var) if self.has_fuel(*steps) => {
                let holder = self.holder(self.scope, var);
                self.heap.scope_mut(holder).slots[self.program.binding(var).slot].as_mut()
            }
            ExprKind::Member(object, name) => match self.plain(object, steps, 0)? {
                Plain::Object(address) if self.has_fuel(*steps) => {
                    self.heap.object_mut(address).properties.get_mut(name.name.as_str())
                }
                _ => None,
            },
            _ => None,
        }
    }

    #[inline(always)]
    fn plain(&self, e: &Expr, steps: &mut u64, depth: usize) -> Option<Plain> {
        match *e.kind {
            ExprKind::Literal(Literal::Number(n)) => Some(Plain::Number(n)),
            ExprKind::Var(var) => Plain::of(self.variable(self.scope, var)?),
            _ if depth < DEEPEST => self.compound(e, steps, depth + 1),
            _ => None,
        }
    }

    fn compound(&self, e: &Expr, steps: &mut u64, depth: usize) -> Option<Plain> {
        use Plain::{Bool, Number, Object};
        macro_rules! plain {
            ($e:expr) => {
                self.plain($e, steps, depth)?
            };
        }
        let value = match &*e.kind {
            ExprKind::Literal(literal) => return Plain::of(&literal.into()),
            ExprKind::Bracketed(inner) | ExprKind::Assert(_, inner) => return Some(plain!(inner)),
            ExprKind::Member(object, name) => match plain!(object) {
                Object(address) => Plain::of(self.heap.find(address, name.name.as_str())?)?,
                _ => return None,
            },
            ExprKind::Unary(op, operand) => match (op, plain!(operand)) {
                (Unary::Plus, Number(n)) => Number(n),
                (Unary::Minus, Number(n)) => Number(-n),
                (Unary::Not, Bool(b)) => Bool(!b),
                _ => return None,
            },
            ExprKind::Binary(a, op @ (Binary::And | Binary::Or), b) => match plain!(a) {
                Bool(left) if left == (*op == Binary::Or) => Bool(left),
                Bool(_) => plain!(b),
                _ => return None,
            },
            ExprKind::Binary(a, op, b) => match (plain!(a), op, plain!(b)) {
                (a, Binary::Eq, b) => Bool(a == b),
                (a, Binary::Ne, b) => Bool(a != b),
                (Number(a), Binary::Add, Number(b)) => Number(a + b),
                (Number(a), Binary::Sub, Number(b)) => Number(a - b),
                (Number(a), Binary::Mul, Number(b)) => Number(a * b),
                (Number(a), Binary::Div, Number(b)) => Number(a / b),
                (Number(a), Binary::Rem, Number(b)) => Number(remainder(a, b)),
                (Number(a), Binary::Lt, Number(b)) => Bool(a < b),
                (Number(a), Binary::Le, Number(b)) => Bool(a <= b),
                (Number(a), Binary::Gt, Number(b)) => Bool(a > b),
                (Number(a), Binary::Ge, Number(b)) => Bool(a >= b),
                _ => return None,
            },
            _ => return None,
        };
        *steps += 1;
        Some(value)
    }
}
