//! Expressions, from the type that is wanted. The depth falls at each level, and below 0 only values are built.

use kafka_core::{Base, OpType};
use kafka_sources::syntax::{Expr, ExprKind};
use kafka_sources::typed::Type;

use super::Builder;
use super::build::{self, assign, block, node, own, var};
use crate::generate::names::CLASSES;
use crate::generate::table::Compound;
use crate::generate::{base, when};

/// An expression and its type.
pub(super) type Typed = (Expr, Type);

pub(super) const BOOL: Type = Type::Base(Base::Bool);
pub(super) const INT: Type = Type::Base(Base::Int);

/// At this depth even a value that needs other values gives way to one that does not.
const FLOOR: i32 = -2;

impl Builder<'_> {
    /// An expression for a place that converts it to `t`, and so lends that type to a literal.
    pub(super) fn to(&mut self, t: Type, depth: i32) -> Expr {
        if self.features.base && depth > FLOOR && self.dice.chance(25) {
            let inferred = self.dice.chance(50);
            if let Some(literal) = self.literal(t, inferred, depth) {
                return literal;
            }
        }
        self.of(t, depth).0
    }

    pub(super) fn arguments(&mut self, types: &[Type], depth: i32) -> Vec<Expr> {
        types.iter().map(|&t| self.to(t, depth - 1)).collect()
    }

    /// An expression of type `t` itself.
    pub(super) fn exactly(&mut self, t: Type, depth: i32) -> Expr {
        let e = self.of(t, depth);
        if e.1 == t { e.0 } else { self.cast(e, t).0 }
    }

    /// An expression whose type is convertible to `t`, wherever it stands.
    pub(super) fn of(&mut self, t: Type, depth: i32) -> Typed {
        type Form<'a> = fn(&mut Builder<'a>, Type, i32) -> Option<Typed>;
        let (deep, base) = (depth > 0, self.features.base);
        let forms: [(usize, Form<'_>); 9] = [
            (if deep { 15 } else { 70 }, Self::place),
            (if deep { 10 } else { 30 }, |_, _, _| None),
            (if deep { 22 } else { when(depth == 0, 12) }, |b, t, depth| Some(b.journey(t, depth))),
            (when(deep, 30), Self::call),
            (when(deep, 10), Self::dynamic_call),
            (when(deep && (base || !self.scope.fields.is_empty()), 7), Self::assignment),
            (when(deep && base, if t.class().is_some() { 0 } else { 25 }), Self::operation),
            (when(deep && self.features.control, 6), Self::conditional),
            (when(deep, 2), Self::sequence),
        ];
        let e = self.dice.weighted(&forms)(self, t, depth).unwrap_or_else(|| self.value(t, depth));
        if self.converts(e.1, t) { e } else { self.cast(e, t) }
    }

    /// Whether a value of type `s` may be used as a `t`, and is not too likely to fail there.
    pub(super) fn suits(&mut self, s: Type, t: Type) -> bool {
        self.converts(s, t) && (s != Type::Any || t == Type::Any || self.dice.chance(40))
    }

    /// A variable, a field or `this`.
    fn place(&mut self, t: Type, _: i32) -> Option<Typed> {
        let (variables, fields) = (self.scope.variables.len(), self.scope.fields.len());
        let count = variables + fields + usize::from(self.scope.this.is_some());
        // The latest variable is usually the argument, which is what has come across a boundary.
        let starts =
            [(5, variables.saturating_sub(1)), (when(fields > 0, 4), variables), (5, self.dice.below(count))];
        let start = self.dice.weighted(&starts);
        (start..start + count).map(|index| index % count).find_map(|index| {
            let variable = self.scope.variables.get(index).map(|x| (x.name, x.ty));
            let field = index.checked_sub(variables).and_then(|index| self.scope.fields.get(index).copied());
            let s = variable.or(field).map(|named| named.1).or(self.scope.this.map(Type::Class))?;
            let this = || field.map_or_else(|| node(ExprKind::This), |f| own(f.0));
            self.suits(s, t).then(|| (variable.map_or_else(this, |x| var(x.0)), s))
        })
    }

    /// A fresh value, of type `t` or one like it.
    fn value(&mut self, t: Type, depth: i32) -> Typed {
        let s = match t {
            Type::Any => self.some_type(),
            _ if self.dice.chance(60) => t,
            _ => self.type_where(|builder, s| builder.resembles(s, t)).unwrap_or(t),
        };
        let s = if self.converts(s, t) { s } else { t };
        self.fresh(s, depth)
    }

    /// A fresh value of type `t`, or where there is none at hand, of the first class.
    fn fresh(&mut self, t: Type, depth: i32) -> Typed {
        if let Type::Base(base) = t {
            return (node(ExprKind::Literal(base::literal(self.dice, base))), t);
        }
        let made = t.class().filter(|_| depth > FLOOR).and_then(|class| {
            let t = Type::Class(class);
            let named = self.functions.iter().find(|(_, at)| {
                matches!(self.compound(t), Some(Compound::Function(_))) && *at == self.methods(t)[0].signature
            });
            let e = named.map(|function| var(function.0)).or_else(|| self.instance(class, depth));
            let e = e.or_else(|| {
                let literal = self.literal(t, false, depth)?;
                let typed = matches!(*literal.kind, ExprKind::Function(_));
                Some(if typed { literal } else { node(ExprKind::Ascribe(literal, self.spell(t))) })
            });
            Some((e?, t))
        });
        made.unwrap_or_else(|| (build::new(CLASSES[0], Vec::new()), Type::Class(CLASSES[0])))
    }

    /// `e as t`, by way of ★ if need be.
    pub(super) fn cast(&mut self, (mut e, s): Typed, t: Type) -> Typed {
        let up = self.converts(s, t);
        if !up && (self.scope.inherited || !self.converts(t, s) || self.dice.chance(30)) {
            e = node(ExprKind::As(e, build::ty(Type::Any)));
        }
        let form =
            if up && self.features.base && self.dice.chance(15) { ExprKind::Ascribe } else { ExprKind::As };
        (node(form(e, self.spell(t))), t)
    }

    /// A value that crosses several boundaries on its way to `t`.
    fn journey(&mut self, t: Type, depth: i32) -> Typed {
        let origin = match t {
            _ if t == Type::Any || self.dice.chance(8) => self.some_type(),
            _ => self.type_where(|builder, s| builder.resembles(s, t)).unwrap_or(t),
        };
        self.voyage(origin, t, depth)
    }

    /// An `origin`, seen at types whose names it has, and at last as a `t`. Most such casts succeed, and leave
    /// behind the upcasts and the wrappers that a later call trips over.
    pub(super) fn voyage(&mut self, origin: Type, t: Type, depth: i32) -> Typed {
        let mut e =
            if self.dice.chance(50) { self.fresh(origin, depth - 1) } else { self.of(origin, depth - 1) };
        for _ in 0..self.dice.pick(&[0, 0, 1, 1, 2]) {
            let stop = self.type_where(|builder, s| s != origin && builder.resembles(origin, s));
            let stop = if self.dice.chance(25) { Some(origin) } else { stop };
            if self.dice.chance(30) {
                e = self.cast(e, Type::Any);
            }
            e = self.cast(e, stop.unwrap_or(Type::Any));
        }
        if e.1 != Type::Any && self.dice.chance(30) {
            e = self.cast(e, Type::Any);
        }
        if e.1 == t { e } else { self.cast(e, t) }
    }

    /// A write to a field or a variable.
    pub(super) fn assignment(&mut self, t: Type, depth: i32) -> Option<Typed> {
        let variables = self.scope.variables.iter().filter(|x| x.assignable).map(|x| (false, x.name, x.ty));
        let fields = self.scope.fields.iter().map(|&(f, s)| (true, f, s));
        let (is_field, name, s) = self.dice.choose(variables.chain(fields))?;
        let place = if is_field { own(name) } else { var(name) };
        self.suits(s, t).then(|| (self.store(place, s, depth), s))
    }

    /// `place = e` or `place += e`, for a place of type `t`.
    pub(super) fn store(&mut self, place: Expr, t: Type, depth: i32) -> Expr {
        if t == INT && self.dice.chance(50) {
            let op = self.dice.pick(&[kafka_core::Op::Add, kafka_core::Op::Sub, kafka_core::Op::Mul]);
            return node(ExprKind::Update(place, op, self.of(t, depth - 1).0));
        }
        assign(place, self.to(t, depth - 1))
    }

    fn operation(&mut self, t: Type, depth: i32) -> Option<Typed> {
        let result = if let Type::Base(result) = t { result } else { base::base(self.dice) };
        if result == Base::Bool && self.dice.chance(20) {
            let form = self.dice.pick(&[ExprKind::And, ExprKind::Or]);
            return Some((node(form(self.of(BOOL, depth - 1).0, self.of(BOOL, depth - 1).0)), BOOL));
        }
        let (op, operands) = base::operator(self.dice, result)?;
        let operands =
            operands.iter().map(|operand| self.of(operand.map_or(Type::Any, Type::Base), depth - 1));
        let (operands, types): (Vec<Expr>, Vec<Type>) = operands.unzip();
        let dynamic = matches!(op.ty(), OpType::Base(_)) && types.contains(&Type::Any);
        Some((node(ExprKind::Op(op.clone(), operands)), if dynamic { Type::Any } else { Type::Base(result) }))
    }

    fn conditional(&mut self, t: Type, depth: i32) -> Option<Typed> {
        let (test, yes, no) =
            (self.of(BOOL, depth - 1).0, self.exactly(t, depth - 1), self.exactly(t, depth - 1));
        Some((node(ExprKind::If(test, yes, Some(no))), t))
    }

    /// A block as a value. It holds no jump, which few languages can spell inside an expression.
    fn sequence(&mut self, t: Type, depth: i32) -> Option<Typed> {
        let scope = super::Scope { result: None, in_loop: false, ..self.scope.clone() };
        self.within(scope, |builder| {
            let mut statements = Vec::new();
            builder.statements(1, depth - 1, &mut statements);
            let (last, s) = builder.of(t, depth - 1);
            statements.push(last);
            Some((block(statements), s))
        })
    }
}
