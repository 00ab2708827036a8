//! Core programs, with what no translation emits: overloads beside wrappers, every kind of cast in one program,
//! and static calls at other signatures than the method's own.

use kafka_core::{
    Base, Cast, CastKind, Class, ClassTable, ElementOp, Exit, Expr, ExprKind, Literal, Name, Op, OpType,
    Origin, Owner, Program, Signature, Subtyping, Type, Value,
};

use super::names::{CLASSES, LOCALS, rank};
use super::table::{Header, member, table};
use super::{Features, base, when};
use crate::Dice;

type Outline = Class<Type, ()>;

const BOOL: Type = Type::Base(Base::Bool);
const INT: Type = Type::Base(Base::Int);

/// A program whose casts are of these `kinds`.
pub(crate) fn program(dice: &mut Dice, pure: bool, kinds: &[CastKind]) -> Program {
    let count = dice.pick(&[2, 3, 3, 4, 4, 5]);
    let (features, outlines) = outlines(dice, pure, count);
    let k: ClassTable<Type, ()> = outlines.iter().cloned().collect();
    let (subtyping, scope) = (Subtyping::default(), Scope::default());
    let mut builder = Builder { dice, features, kinds, classes: &outlines, k, subtyping, scope };
    let classes = outlines.iter().map(|outline| {
        with_bodies(outline, |m| {
            let params = m.params.iter().map(|x| x.0).zip(m.signature.params().iter().copied());
            let variables = params.map(|(x, t)| (x, t, false)).collect();
            let rank = rank(m.name).unwrap_or(usize::MAX);
            builder.scope = Scope { this: Some(outline), variables, catches: Vec::new(), rank };
            let depth = builder.dice.pick(&[0, 0, 1, 1, 2]);
            builder.of(m.signature.result(), depth)
        })
    });
    let classes = classes.collect();
    builder.scope = Scope::default();
    let t = builder.some_type();
    Program::new(classes, builder.of(t, 3))
}

/// A program that is only a large table of types. Each body gives its argument or `this`, cast.
pub(crate) fn types(dice: &mut Dice, pure: bool) -> Program {
    let count = dice.pick(&[3, 4, 5, 6, 7]);
    let body = |m: &kafka_core::Method<Type, ()>| {
        Expr::from(ExprKind::This).cast(Cast::new(CastKind::Structural, m.signature.result(), Origin::Check))
    };
    let classes = outlines(dice, pure, count).1.iter().map(|outline| with_bodies(outline, body)).collect();
    Program::new(classes, ExprKind::New(CLASSES[0], Vec::new()).into())
}

fn outlines(dice: &mut Dice, pure: bool, count: usize) -> (Features, Vec<Outline>) {
    let features = Features::new(dice, pure);
    let plain = Features { base: features.base, ..Features::default() };
    let overloads = dice.chance(40);
    let headers = table(dice, plain, count).classes;
    (features, headers.iter().map(|header| outline(dice, features, overloads, header)).collect())
}

fn outline(dice: &mut Dice, features: Features, overloads: bool, header: &Header) -> Outline {
    let erase = |m: &super::table::Member| m.with(m.signature.map(|t| t.erased()), ());
    let fields = header.fields.iter().map(|field| field.with(field.ty.erased())).collect();
    let mut class = Outline::new(header.name, fields, header.methods.iter().map(erase).collect());
    for typed in header.methods.iter().filter(|m| overloads && !m.signature.is_untyped()) {
        if dice.chance(40) {
            let twin = erase(&member(typed.name, Signature::untyped(typed.arity())));
            class.methods.insert(dice.below(class.methods.len() + 1), twin);
        }
    }
    class.fields.iter_mut().for_each(|field| field.late = features.constructors && dice.chance(40));
    class
        .private
        .extend(header.methods.iter().filter(|_| features.inheritance && dice.chance(40)).map(erase));
    class.elements =
        (features.arrays && dice.chance(60)).then(|| dice.pick(&[Type::Any, INT, Type::Class(header.name)]));
    class.supertypes.extend(header.supertypes.iter().filter(|_| features.supertypes && !overloads));
    class
}

fn with_bodies(outline: &Outline, mut body: impl FnMut(&kafka_core::Method<Type, ()>) -> Expr) -> Class {
    let mut fill = |methods: &[kafka_core::Method<Type, ()>]| {
        methods.iter().map(|m| m.with(m.signature.clone(), body(m))).collect()
    };
    let mut class = Class::new(outline.name, outline.fields.clone(), fill(&outline.methods));
    (class.private, class.elements) = (fill(&outline.private), outline.elements);
    class.supertypes.clone_from(&outline.supertypes);
    class
}

struct Builder<'a> {
    dice: &'a mut Dice,
    features: Features,
    kinds: &'a [CastKind],
    classes: &'a [Outline],
    k: ClassTable<Type, ()>,
    subtyping: Subtyping,
    scope: Scope<'a>,
}

#[derive(Default)]
struct Scope<'a> {
    this: Option<&'a Outline>,
    /// Each with its type, and whether it is a local.
    variables: Vec<(Name, Type, bool)>,
    catches: Vec<(Exit, Type)>,
    rank: usize,
}

impl<'a> Builder<'a> {
    /// An expression that has type `t`.
    fn of(&mut self, t: Type, depth: i32) -> Expr {
        type Form<'a> = fn(&mut Builder<'a>, Type, i32) -> Option<ExprKind>;
        let (deep, base, control) = (depth > 0, self.features.base, self.features.control);
        let forms: [(usize, Form<'_>); 13] = [
            (if deep { 10 } else { 70 }, Self::place),
            (if deep { 5 } else { 30 }, |_, _, _| None),
            (if deep { 30 } else { when(depth == 0, 20) }, |b, t, depth| {
                Some(b.conversion(t, depth).kind().clone())
            }),
            (when(deep, 40), Self::call),
            (when(deep && t == Type::Any, 40), Self::dynamic_call),
            (when(deep, 8), Self::write),
            (when(deep, 12), Self::sequence),
            (when(deep && self.features.inheritance, 15), Self::private_call),
            (when(depth >= 0 && self.features.arrays, 20), Self::elements),
            (when(deep && base, 20), Self::operation),
            (when(deep && base, 12), Self::local),
            (when(deep && control, 25), Self::control),
            (when(!self.scope.catches.is_empty() && depth >= 0, 20), Self::jump),
        ];
        self.dice.weighted(&forms)(self, t, depth).map_or_else(|| self.value(t, depth), Expr::from)
    }

    fn all(&mut self, types: &[Type], depth: i32) -> Vec<Expr> {
        types.iter().map(|&t| self.of(t, depth - 1)).collect()
    }

    fn below(&mut self, s: Type, t: Type) -> bool {
        self.subtyping.holds(&self.k, s, t)
    }

    fn class(&mut self) -> &'a Outline {
        &self.classes[self.dice.below(self.classes.len())]
    }

    fn some_type(&mut self) -> Type {
        let (class, base) = (Type::Class(self.class().name), Type::Base(base::base(self.dice)));
        self.dice.weighted(&[(3, Type::Any), (6, class), (when(self.features.base, 3), base)])
    }

    /// A class related to `t` by `related`, if one comes up, and otherwise t.
    fn relative(&mut self, t: Type, related: fn(&mut Self, Type, Type) -> bool) -> Type {
        let other = Type::Class(self.class().name);
        if related(self, other, t) { other } else { t }
    }

    fn cast(&mut self, e: Expr, t: Type) -> Expr {
        e.cast(Cast::new(self.dice.pick(self.kinds), t, Origin::Check))
    }

    fn value(&mut self, t: Type, depth: i32) -> Expr {
        // A subtype may have fields of type t again, so deep down only t itself will do.
        match if depth < -1 { t } else { self.relative(t, Self::below) } {
            Type::Base(base) => ExprKind::Value(Value::Literal(base::literal(self.dice, base))).into(),
            Type::Class(name) => {
                let fields = self.k.get(name).into_iter().flat_map(|class| class.parameters());
                let types: Vec<Type> = fields.map(|field| field.ty).collect();
                ExprKind::New(name, self.all(&types, depth.min(1))).into()
            }
            _ => {
                let s = if depth < -1 { Type::Class(CLASSES[0]) } else { self.some_type() };
                let e = self.value(s, depth - 1);
                if s == Type::Any { e } else { self.cast(e, t) }
            }
        }
    }

    /// A cast to `t`, usually of something that has its method names.
    fn conversion(&mut self, t: Type, depth: i32) -> Expr {
        let resembles: fn(&mut Self, Type, Type) -> bool = |builder, s, t| match (s, t) {
            (Type::Class(c), Type::Class(d)) => builder
                .k
                .get(c)
                .zip(builder.k.get(d))
                .is_some_and(|(c, d)| d.methods.iter().all(|m| c.method(m.name, m.arity()).is_some())),
            _ => t == Type::Any,
        };
        let s = if self.dice.chance(20) { self.some_type() } else { self.relative(t, resembles) };
        let e = self.of(s, depth - 1);
        self.cast(e, t)
    }

    fn place(&mut self, t: Type, _: i32) -> Option<ExprKind> {
        let variables = self.scope.variables.iter().map(|&(x, s, _)| (ExprKind::Var(x), s));
        let fields = self.scope.this.iter().flat_map(|this| &this.fields);
        let fields = fields.map(|field| (ExprKind::Read(Owner::This, field.name), field.ty));
        let this = self.scope.this.map(|this| (ExprKind::This, Type::Class(this.name)));
        let (place, s) = self.dice.choose(variables.chain(fields).chain(this))?;
        if self.below(s, t) {
            return Some(place);
        }
        (t == Type::Any || self.dice.chance(25)).then(|| self.cast(place.into(), t).kind().clone())
    }

    fn write(&mut self, t: Type, depth: i32) -> Option<ExprKind> {
        let field = self.dice.choose(&self.scope.this?.fields)?;
        let write = ExprKind::Write(Owner::This, field.name, self.of(field.ty, depth - 1));
        Some(self.then(write, field.ty, t, depth))
    }

    /// `e` of type `s`, followed if need be by something of type `t`.
    fn then(&mut self, e: ExprKind, s: Type, t: Type, depth: i32) -> ExprKind {
        if self.below(s, t) { e } else { ExprKind::Seq(e.into(), self.of(t, depth - 1)) }
    }

    fn sequence(&mut self, t: Type, depth: i32) -> Option<ExprKind> {
        let s = self.some_type();
        Some(ExprKind::Seq(self.of(s, depth - 1), self.of(t, depth - 1)))
    }

    fn method(
        &mut self,
        methods: &'a [kafka_core::Method<Type, ()>],
    ) -> Option<&'a kafka_core::Method<Type, ()>> {
        let ranked = !self.dice.chance(3);
        self.dice.choose(methods.iter().filter(|m| !ranked || rank(m.name) > Some(self.scope.rank)))
    }

    fn call(&mut self, t: Type, depth: i32) -> Option<ExprKind> {
        let (class, m) =
            (0..3).find_map(|_| Some(self.class()).and_then(|k| Some((k, self.method(&k.methods)?))))?;
        let result = self.relative(m.signature.result(), |builder, other, t| builder.below(t, other));
        let at = Signature::new(m.signature.params().iter().map(|&t| self.relative(t, Self::below)), result);
        let (receiver, args) = (self.of(Type::Class(class.name), depth - 1), self.all(at.params(), depth));
        Some(self.then(ExprKind::Call(receiver, m.name, at, args), result, t, depth.min(1)))
    }

    fn dynamic_call(&mut self, _: Type, depth: i32) -> Option<ExprKind> {
        let class = self.class();
        let m = self.method(&class.methods)?;
        let mut untyped = |t| {
            let t = if self.dice.chance(25) { Type::Any } else { t };
            let e = self.of(t, depth - 1);
            if t == Type::Any { e } else { self.cast(e, Type::Any) }
        };
        let receiver = untyped(Type::Class(class.name));
        Some(ExprKind::DynCall(receiver, m.name, m.signature.params().iter().map(|&t| untyped(t)).collect()))
    }

    fn private_call(&mut self, t: Type, depth: i32) -> Option<ExprKind> {
        let class = self.scope.this.unwrap_or_else(|| self.class());
        let m = self.method(&class.private)?;
        let fields: Vec<Type> = class.parameters().map(|field| field.ty).collect();
        let receiver = if self.scope.this.is_some() {
            ExprKind::This
        } else {
            ExprKind::New(class.name, self.all(&fields, 0))
        };
        let call = ExprKind::PrivateCall(receiver.into(), m.name, self.all(m.signature.params(), depth));
        Some(self.then(call, m.signature.result(), t, depth))
    }

    /// An operation on the elements, usually after a push.
    fn elements(&mut self, t: Type, depth: i32) -> Option<ExprKind> {
        let element = self.scope.this?.elements?;
        let op = self.dice.pick(ElementOp::ALL);
        let at = op.signature(element);
        let mut args = self.all(at.params(), depth);
        if matches!(op, ElementOp::Get | ElementOp::Set) && self.dice.chance(70) {
            args[0] = integer(0);
        }
        let e = self.then(ExprKind::Elements(Owner::This, op, args), at.result(), t, depth);
        let push = ExprKind::Elements(Owner::This, ElementOp::Push, self.all(&[element], depth));
        Some(if self.dice.chance(70) { ExprKind::Seq(push.into(), e.into()) } else { e })
    }

    fn operation(&mut self, t: Type, depth: i32) -> Option<ExprKind> {
        let result = if let Type::Base(result) = t { result } else { base::base(self.dice) };
        let (op, operands) = base::operator(self.dice, result)?;
        let dynamic = t == Type::Any && matches!(op.ty(), OpType::Base(_));
        let operands = operands.iter().map(|operand| {
            let s = operand.map_or_else(|| self.some_type(), Type::Base);
            let s = if dynamic && self.dice.chance(15) { Type::Any } else { s };
            let e = self.of(s, depth - 1);
            if dynamic || matches!(op.ty(), OpType::FromAny(_)) { self.cast(e, Type::Any) } else { e }
        });
        let operands = operands.collect();
        Some(match dynamic {
            true => ExprKind::DynOp(op.clone(), operands),
            false => self.then(ExprKind::Op(op.clone(), operands), Type::Base(result), t, depth),
        })
    }

    /// An assignment, or a new local, which may hide another.
    fn local(&mut self, t: Type, depth: i32) -> Option<ExprKind> {
        if let Some(&(x, s, _)) = self.dice.choose(self.scope.variables.iter().filter(|x| x.2))
            && self.dice.chance(70)
        {
            let assignment = ExprKind::Assign(x, self.of(s, depth - 1));
            return Some(self.then(assignment, s, t, depth));
        }
        let (x, s) = (self.dice.pick(&[LOCALS[0], LOCALS[1], super::names::PARAMETERS[0]]), self.some_type());
        let (init, outer) = (self.of(s, depth - 1), self.scope.variables.clone());
        self.scope.variables.retain(|known| known.0 != x);
        self.scope.variables.push((x, s, true));
        let body = self.of(t, depth - 1);
        self.scope.variables = outer;
        Some(ExprKind::Let(x, s, init, body))
    }

    fn control(&mut self, t: Type, depth: i32) -> Option<ExprKind> {
        match self.dice.below(3) {
            0 => {
                Some(ExprKind::If(t, self.of(BOOL, depth - 1), self.of(t, depth - 1), self.of(t, depth - 1)))
            }
            1 => {
                let exit = self.dice.pick(&[Exit::Return, Exit::Break, Exit::Continue]);
                self.scope.catches.push((exit, t));
                let body = self.of(t, depth - 1);
                self.scope.catches.pop();
                Some(ExprKind::Catch(exit, t, body))
            }
            _ => {
                let (i, s) = (LOCALS[6], self.some_type());
                let op = |op, n| Expr::from(ExprKind::Op(op, vec![ExprKind::Var(i).into(), integer(n)]));
                let round = ExprKind::Seq(ExprKind::Assign(i, op(Op::Add, 1)).into(), self.of(s, depth - 1));
                let rounds = ExprKind::While(op(Op::Lt, 2), round.into());
                Some(ExprKind::Let(
                    i,
                    INT,
                    integer(0),
                    self.then(rounds, Type::Base(Base::Void), t, depth).into(),
                ))
            }
        }
    }

    fn jump(&mut self, _: Type, depth: i32) -> Option<ExprKind> {
        let (exit, _) = self.dice.pick(&self.scope.catches);
        let &(_, t) = self.scope.catches.iter().rfind(|known| known.0 == exit)?;
        Some(ExprKind::Jump(exit, self.of(t, depth - 1)))
    }
}

fn integer(n: i64) -> Expr {
    ExprKind::Value(Value::Literal(Literal::Int(n))).into()
}
