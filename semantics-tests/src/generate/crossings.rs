//! Programs that send one object over a row of boundaries and then use it.
//!
//! The classes form a tower. The ground floor has `B <: A`. Each floor above has two classes with one method,
//! whose types are ★ or a class of the floor below. A program is a row of small choices, so the same code
//! lists all of them and draws one at random.

use kafka_core::Name;
use kafka_sources::syntax::{Class, Expr, ExprKind, Function, Param, Program};
use kafka_sources::typed::Type;

use super::names::{CLASSES, METHODS, PARAMETERS};
use super::source::build::{self, block, ident, new, node, var};
use crate::Dice;

/// ★, or one of the two classes of a floor.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Any,
    First,
    Second,
}

const KINDS: [Kind; 3] = [Kind::Any, Kind::First, Kind::Second];

/// The parameter and result types of the method of a floor's first and second class.
type Floor = [(Kind, Kind); 2];

struct Tower<'a> {
    choose: &'a mut dyn FnMut(usize) -> usize,
    /// The floors above the ground.
    floors: Vec<Floor>,
}

/// A program with `height` floors above the ground, whose object crosses `length` boundaries.
pub(crate) fn random(dice: &mut Dice, height: usize, length: usize) -> Program {
    program(&mut |bound| dice.below(bound), height, length, false)
}

/// One of any small height and length.
pub(crate) fn any(dice: &mut Dice) -> Program {
    let (height, length) = (dice.pick(&[1, 2]), 1 + dice.below(6));
    random(dice, height, length)
}

/// One whose object has a class that is declared to be a subtype of another, so that some crossings are upcasts.
pub(crate) fn upward(dice: &mut Dice) -> Program {
    loop {
        let length = 2 + dice.below(3);
        let program = program(&mut |bound| dice.below(bound), 1, length, true);
        if let [.., first, second] = &program.classes[..]
            && !first.implements.is_empty()
            && first.methods[0].params != second.methods[0].params
        {
            return program;
        }
    }
}

/// Every such program. A floor's first class `implements` its second where it can, for nominal relations.
pub(crate) fn all(height: usize, length: usize) -> impl Iterator<Item = Program> {
    // An odometer: each choice so far, with the number of its alternatives.
    let mut choices = Some(Vec::<(usize, usize)>::new());
    std::iter::from_fn(move || {
        let (mut made, mut next) = (choices.take()?, 0);
        let mut choose = |bound| {
            made.extend((next == made.len()).then_some((0, bound)));
            next += 1;
            made[next - 1].0
        };
        let program = program(&mut choose, height, length, true);
        while made.pop_if(|(choice, bound)| *choice + 1 == *bound).is_some() {}
        choices = made.last_mut().map(|last| last.0 += 1).map(|()| made);
        Some(program)
    })
}

fn program(choose: &mut dyn FnMut(usize) -> usize, height: usize, length: usize, declares: bool) -> Program {
    let mut tower = Tower { choose, floors: Vec::new() };
    let untyped = method(0, Type::Any, Type::Any, var(PARAMETERS[0]));
    let mut classes = vec![class(0, Kind::Second, None), class(0, Kind::First, Some(untyped))];
    for floor in 1..=height {
        let signatures = [(); 2].map(|()| (tower.kind(), tower.kind()));
        tower.floors.push(signatures);
        for (kind, (param, result)) in [Kind::First, Kind::Second].into_iter().zip(signatures) {
            let body = tower.body(floor - 1, param, result, kind == Kind::First);
            classes.push(class(
                floor,
                kind,
                Some(method(floor, ty(floor - 1, param), ty(floor - 1, result), body)),
            ));
        }
        if declares && tower.subtype(floor, Kind::First, Kind::Second) {
            classes[2 * floor].implements.push(ident(class_name(floor, Kind::Second)));
        }
    }
    let mut kind = if height == 0 { tower.class() } else { Kind::First };
    let mut e = instance(height, kind);
    for _ in 0..length {
        let next = KINDS[(kind as usize + 1 + (tower.choose)(2)) % KINDS.len()];
        let direct = tower.converts(height, kind, next) || tower.converts(height, next, kind);
        e = cast(if direct { e } else { cast(e, Type::Any) }, ty(height, next));
        kind = next;
    }
    for floor in (0..=height).rev() {
        match tower.call(floor, e.clone(), kind, floor == height && height > 1) {
            Some(call) => (e, kind) = call,
            None => break,
        }
    }
    Program::new(classes, e)
}

impl Tower<'_> {
    fn kind(&mut self) -> Kind {
        KINDS[(self.choose)(3)]
    }

    fn class(&mut self) -> Kind {
        KINDS[1 + (self.choose)(2)]
    }

    fn signature(&self, floor: usize, kind: Kind) -> (Kind, Kind) {
        match floor.checked_sub(1) {
            Some(index) if kind != Kind::Any => self.floors[index][kind as usize - 1],
            _ => (Kind::Any, Kind::Any),
        }
    }

    fn subtype(&self, floor: usize, s: Kind, t: Kind) -> bool {
        let ((t1, t2), (u1, u2)) = (self.signature(floor, s), self.signature(floor, t));
        match floor.checked_sub(1) {
            _ if s == t || s == Kind::Any || t == Kind::Any => s == t,
            None => s == Kind::First,
            Some(below) => self.subtype(below, u1, t1) && self.subtype(below, t2, u2),
        }
    }

    fn converts(&self, floor: usize, s: Kind, t: Kind) -> bool {
        s == Kind::Any || t == Kind::Any || self.subtype(floor, s, t)
    }

    fn convert(&self, floor: usize, e: Expr, s: Kind, t: Kind) -> Expr {
        if self.converts(floor, s, t) { e } else { cast(e, Type::Any) }
    }

    /// A call on `e` with a fresh object from the floor below. Unless it is `certain`, one choice is not to call.
    fn call(&mut self, floor: usize, e: Expr, kind: Kind, certain: bool) -> Option<(Expr, Kind)> {
        let (param, result) = self.signature(floor, kind);
        let argument = match floor {
            0 if kind == Kind::Second || self.floors.len() == 1 => return None,
            _ if certain => self.class(),
            _ => Some(self.kind()).filter(|&kind| kind != Kind::Any)?,
        };
        let below = floor.saturating_sub(1);
        let argument = self.convert(below, instance(below, argument), argument, param);
        Some((node(ExprKind::Call(e, ident(name(floor)), vec![argument])), result))
    }

    /// A body that gives back its parameter or, where it is `busy`, may use it and give a fresh object.
    fn body(&mut self, floor: usize, param: Kind, result: Kind, busy: bool) -> Expr {
        let x = var(PARAMETERS[0]);
        let used = (busy && floor > 0).then(|| self.call(floor, x.clone(), param, false)).flatten();
        let kind = if busy { self.kind() } else { Kind::Any };
        let (e, s) = if kind == Kind::Any { (x, param) } else { (instance(floor, kind), kind) };
        block(used.map(|call| call.0).into_iter().chain([self.convert(floor, e, s, result)]).collect())
    }
}

fn name(floor: usize) -> Name {
    METHODS[[1, 0, 2][floor]]
}

fn class_name(floor: usize, kind: Kind) -> Name {
    CLASSES[2 * floor + usize::from((kind == Kind::Second) != (floor == 0))]
}

fn ty(floor: usize, kind: Kind) -> Type {
    if kind == Kind::Any { Type::Any } else { Type::Class(class_name(floor, kind)) }
}

fn instance(floor: usize, kind: Kind) -> Expr {
    new(class_name(floor, kind), Vec::new())
}

fn cast(e: Expr, t: Type) -> Expr {
    node(ExprKind::As(e, build::ty(t)))
}

fn class(floor: usize, kind: Kind, method: Option<Function>) -> Class {
    Class::new(ident(class_name(floor, kind)), Vec::new(), Vec::from_iter(method))
}

fn method(floor: usize, param: Type, result: Type, body: Expr) -> Function {
    let x = Param::new(ident(PARAMETERS[0]), Some(build::ty(param)));
    Function::new(ident(name(floor)), vec![x], Some(build::ty(result)), Some(body))
}
