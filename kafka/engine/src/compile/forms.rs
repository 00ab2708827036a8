//! The instructions for each form of expression.

use crate::code::Operands;
use crate::heap::immediate;
use kafka_core::{Base, Cast, ElementOp, Exit, Expr, ExprKind, Name, Op, Origin, Owner, Type, Value, grow};

use super::conditions::{is_test, small_int};
use super::{Compiler, Goal, Label, may_assign};
use crate::code::{Action, Reg, Selector, THIS, UNTRIED};
use crate::numeric::Numeric;
use crate::value::Word;

/// The operators on many elements.
const BULK: [&str; 3] = ["scan", "replace_elements", "add_elements"];

impl Compiler<'_> {
    pub(super) fn expr(&mut self, mut e: &Expr, goal: Goal) {
        while let ExprKind::Seq(first, rest) = e.kind() {
            self.expr(first, Goal::Discard);
            self.pending += 1;
            e = rest;
        }
        let free = self.free;
        if grow(|| self.form(e, goal)).is_none() {
            self.step(e, Action::Impossible);
        }
        self.free = free;
    }

    /// `None` if the expression is ill-formed.
    #[deny(clippy::wildcard_enum_match_arm)]
    fn form(&mut self, e: &Expr, goal: Goal) -> Option<()> {
        match e.kind() {
            ExprKind::Var(_) | ExprKind::This => {
                let from = self.alias(e)?;
                self.deliver(from, goal);
            }
            ExprKind::Value(Value::Literal(literal)) => {
                let word = self.heap.constant(literal);
                self.constant(word, goal);
            }
            ExprKind::Read(Owner::This, f) => {
                let slot = self.slot(*f)?;
                self.produce(e, goal, |to| Action::Read { to, slot });
            }
            ExprKind::Write(Owner::This, f, value) => {
                let from = self.operand(value, &[]);
                self.step(e, Action::Write { slot: self.slot(*f)?, from });
                self.deliver(from, goal);
            }
            ExprKind::New(class, args) => self.instantiate(e, *class, args, goal)?,
            ExprKind::Call(receiver, m, at, args) => {
                self.call(e, receiver, Selector::Static(*m, args.len(), at.clone()), args, goal);
            }
            ExprKind::DynCall(receiver, m, args) => {
                self.call(e, receiver, Selector::Dynamic(*m, args.len()), args, goal);
            }
            ExprKind::PrivateCall(receiver, m, args)
                if self.inline(e, receiver, *m, args, goal).is_some() => {}
            ExprKind::PrivateCall(receiver, m, args) => {
                self.call(e, receiver, Selector::Private(*m, args.len()), args, goal);
            }
            ExprKind::Cast(cast, inner) if self.is_silent(cast) => self.then_silent(inner, goal),
            ExprKind::Cast(cast, inner) if !self.preserves(cast) => {
                let (from, to) = (self.operand(inner, &[]), self.target(goal));
                self.cast(e, cast, to, from);
                self.deliver(to, goal);
            }
            ExprKind::Cast(..) | ExprKind::Op(Op::Expect(_), _) => {
                let inner = self.passes_on(e)?;
                let from = match goal {
                    Goal::Register(to) => self.fill(to, inner),
                    Goal::Discard | Goal::Return(_) => self.operand(inner, &[]),
                };
                self.check(e, from);
                self.deliver(from, goal);
            }
            ExprKind::Elements(Owner::This, op, args) => self.elements(e, *op, args, goal)?,
            ExprKind::Op(..) | ExprKind::DynOp(..) if is_test(e) => {
                self.choose(e, 0, goal, |this, truth| this.constant(Word::bool(truth), goal));
            }
            ExprKind::Op(op, args) | ExprKind::DynOp(op, args) => self.operator(e, op, args, goal),
            ExprKind::Let(x, _, init, rest) => {
                let register = self.fresh();
                self.fill(register, init);
                self.scope.push((*x, register, 1));
                self.then_silent(rest, goal);
                self.scope.pop();
            }
            ExprKind::Assign(x, value) => {
                let register = self.fill(self.variable(*x)?.0, value);
                self.pending += 1;
                self.deliver(register, goal);
            }
            ExprKind::If(_, test, yes, no) if goal == Goal::Discard && is_literal(no) => {
                let mut end = Label::default();
                self.test(test, 1, false, &mut end);
                self.expr(yes, goal);
                self.place(&mut end);
            }
            ExprKind::If(_, test, yes, no) => {
                self.choose(test, 1, goal, |this, truth| this.expr(if truth { yes } else { no }, goal));
            }
            ExprKind::While(test, body) => self.repeat(test, body, goal),
            ExprKind::Catch(exit, _, body) => {
                self.catches.push((*exit, goal, Label::default()));
                self.then_silent(body, goal);
                let (.., mut end) = self.catches.pop()?;
                self.place(&mut end);
            }
            ExprKind::Throw(value) => {
                let from = self.operand(value, &[]);
                self.step(e, Action::Throw { from });
            }
            ExprKind::Try(_, body, x, handler) => self.attempt(body, *x, handler, goal),
            ExprKind::Jump(exit, value) => self.exit(*exit, value)?,
            ExprKind::Value(_)
            | ExprKind::Read(..)
            | ExprKind::Write(..)
            | ExprKind::Elements(..)
            | ExprKind::Seq(..) => return None,
            _ => kafka_core::no_other(),
        }
        Some(())
    }

    /// `e`, and then a silent step that passes its value on.
    fn then_silent(&mut self, e: &Expr, goal: Goal) {
        if let Goal::Return(steps) = goal {
            return self.expr(e, Goal::Return(steps + 1));
        }
        self.expr(e, goal);
        self.pending += 1;
    }

    fn fill(&mut self, register: Reg, e: &Expr) -> Reg {
        self.expr(e, Goal::Register(register));
        register
    }

    /// A register that has the value of `e` even after the `later` operands have been evaluated.
    pub(super) fn operand(&mut self, e: &Expr, later: &[Expr]) -> Reg {
        if !may_assign(later)
            && let Some(register) = self.alias(e)
        {
            return register;
        }
        let register = self.fresh();
        self.fill(register, e)
    }

    /// If `e` is a variable or `this` under a few checks: its register, after those checks.
    fn alias(&mut self, e: &Expr) -> Option<Reg> {
        let mut nest = [e; 4];
        let mut depth = 0;
        while let Some(inner) = self.passes_on(nest[depth]) {
            depth += 1;
            *nest.get_mut(depth)? = inner;
        }
        let (register, steps) = match nest[depth].kind() {
            ExprKind::Var(x) => self.variable(*x)?,
            ExprKind::This if self.this.is_some() => (THIS, 0),
            _ => return None,
        };
        self.pending += steps;
        nest[..depth].iter().rev().for_each(|check| self.check(check, register));
        Some(register)
    }

    /// The operand of an expression that only checks a value.
    fn passes_on<'e>(&self, e: &'e Expr) -> Option<&'e Expr> {
        match e.kind() {
            ExprKind::Cast(cast, inner) if self.preserves(cast) => Some(inner),
            ExprKind::Op(Op::Expect(_), args) if args.len() == 1 => args.first(),
            _ => None,
        }
    }

    /// The step of such an expression.
    fn check(&mut self, e: &Expr, from: Reg) {
        match e.kind() {
            ExprKind::Cast(cast, _) if !self.is_silent(cast) => self.cast(e, cast, from, from),
            &ExprKind::Op(Op::Expect(base), _) => self.step(e, Action::Tag { from, base, checks: false }),
            _ => self.pending += 1,
        }
    }

    fn cast(&mut self, e: &Expr, cast: &Cast, to: Reg, from: Reg) {
        if let Type::Base(base) = cast.target {
            return self.step(e, Action::Tag { from, base, checks: !cast.narrows });
        }
        let (narrows, tags) = (cast.narrows && cast.target != Type::Any, tags(cast.target));
        let selector = self.code.selectors.number(if narrows {
            Selector::Narrow(cast.target)
        } else {
            Selector::Cast(cast.kind, cast.target)
        });
        let guard = if let Origin::Guard(at) = cast.origin { self.code.guards.number(at) } else { 0 };
        self.step(
            e,
            Action::Cast { to, from, selector, guard, checks: cast.target != Type::Any && !narrows, tags },
        );
    }

    /// Evaluates `es` into adjacent registers, and gives the first.
    fn arguments(&mut self, es: &[Expr]) -> Reg {
        let first = self.free;
        for e in es {
            let register = self.fresh();
            self.fill(register, e);
        }
        first
    }

    fn target(&mut self, goal: Goal) -> Reg {
        if let Goal::Register(to) = goal { to } else { self.fresh() }
    }

    /// The step of `e`, by an instruction that writes its result.
    fn produce(&mut self, e: &Expr, goal: Goal, action: impl FnOnce(Reg) -> Action) {
        let to = self.target(goal);
        self.step(e, action(to));
        self.deliver(to, goal);
    }

    fn deliver(&mut self, from: Reg, goal: Goal) {
        match goal {
            Goal::Register(to) if to != from => self.emit(Action::Move { to, from }),
            Goal::Return(steps) => {
                self.pending += steps;
                self.emit(Action::Return { from });
            }
            _ => {}
        }
    }

    fn constant(&mut self, word: Word, goal: Goal) {
        if goal != Goal::Discard {
            let to = self.target(goal);
            self.emit(Action::load(to, word));
            self.deliver(to, goal);
        }
    }

    fn slot(&self, f: Name) -> Option<u32> {
        Some(1 + self.this.as_ref()?.1.field(f)?.0 as u32)
    }

    fn instantiate(&mut self, e: &Expr, name: Name, args: &[Expr], goal: Goal) -> Option<()> {
        let class = self.classes.named(name)?;
        let declared = self.classes[class].class.clone();
        (declared.parameters().count() == args.len()).then_some(())?;
        let (first, mut args) = (self.free, args.iter());
        for field in &declared.fields {
            if args.len() == 0 {
                break;
            }
            let register = self.fresh();
            if field.late {
                self.emit(Action::load(register, Word::UNSET));
            } else {
                self.fill(register, args.next()?);
            }
        }
        let (count, placed) = (self.free - first, self.is_placed(e));
        let size = self.classes[class].size as u32;
        self.produce(e, goal, |to| Action::New { to, class, size, first, count, placed });
        Some(())
    }

    fn call(&mut self, e: &Expr, receiver: &Expr, selector: Selector, args: &[Expr], goal: Goal) {
        let (selector, placed) = (self.code.selectors.number(selector), self.is_placed(e));
        let first = self.free;
        let receiver = self.operand(receiver, args);
        if receiver != first {
            self.fresh();
        }
        if let (Goal::Return(steps), None) = (goal, self.handler)
            && let (Ok(count), Ok(owes)) = (args.len().try_into(), steps.try_into())
        {
            self.arguments(args);
            return self.step(e, Action::TailCall { count, receiver, first, selector, placed, owes });
        }
        let mut sources = [first; 2];
        for at in 0..args.len() {
            let own = self.free;
            let source = if at < 2 {
                self.operand(&args[at], &args[at + 1..])
            } else {
                self.arguments(&args[at..=at])
            };
            if source != own {
                self.fresh();
            }
            sources.get_mut(at).into_iter().for_each(|it| *it = source);
        }
        self.registers = self.registers.max(first + 3);
        let to = if let Goal::Register(to) = goal { to } else { first };
        self.step(
            e,
            Action::Call { to, receiver, args: sources, first, selector, placed, class: UNTRIED, entry: 0 },
        );
        self.deliver(to, goal);
    }

    fn elements(&mut self, e: &Expr, op: ElementOp, args: &[Expr], goal: Goal) -> Option<()> {
        let slot = self.classes[self.this.as_ref()?.0].row? as u32;
        match (op, args) {
            (ElementOp::Length, []) => self.produce(e, goal, |to| Action::Length { to, slot }),
            (ElementOp::Pop, []) => self.produce(e, goal, |to| Action::Pop { to, slot }),
            (ElementOp::Get, [index]) => {
                let index = self.operand(index, &[]);
                self.produce(e, goal, |to| Action::Get { to, slot, index });
            }
            (ElementOp::Set, [index, value]) => {
                let (index, from) = (self.operand(index, &args[1..]), self.operand(value, &[]));
                self.step(e, Action::Set { slot, index, from });
                self.constant(Word::VOID, goal);
            }
            (ElementOp::Push, [value]) => {
                let from = self.operand(value, &[]);
                self.step(e, Action::Push { slot, from });
                self.constant(Word::VOID, goal);
            }
            _ => return None,
        }
        Some(())
    }

    fn operator(&mut self, e: &Expr, op: &Op, args: &[Expr], goal: Goal) {
        use Numeric::{Add, DoubleAdd, DoubleMul, DoubleRem, DoubleSub, Modulo, Mul, Rem, Sub};
        match (Numeric::of(op).filter(|_| op.arity() == Some(args.len())), args) {
            (Some(op @ (Add | DoubleAdd | Sub | DoubleSub)), [a, b]) if let Some(n) = small_int(b) => {
                let (a, by) = (self.operand(a, &[]), if matches!(op, Sub | DoubleSub) { -n } else { n });
                self.produce(e, goal, |to| Action::Offset { to, a, by, op });
            }
            (Some(op), [a, rest @ ..]) => {
                let a = self.operand(a, rest);
                let b = rest.first().map_or(a, |b| self.operand(b, &[]));
                self.produce(e, goal, |to| match op {
                    Add | DoubleAdd => Action::Add { to, a, b, op },
                    Sub | DoubleSub => Action::Sub { to, a, b, op },
                    Mul | DoubleMul => Action::Mul { to, a, b, op },
                    Rem | Modulo | DoubleRem => Action::Remainder { to, a, b, op },
                    _ => Action::Numeric { to, a, b, op },
                });
            }
            _ if BULK.iter().any(|name| op.is(name)) && op.arity() == Some(args.len()) => {
                let mut operands = Operands { count: args.len() as u8, ..Operands::default() };
                for (at, arg) in args.iter().enumerate() {
                    let word = self.small_word(arg);
                    operands.words |= u8::from(word.is_some()) << at;
                    operands.each[at] =
                        word.map_or_else(|| self.operand(arg, &args[at + 1..]), |word| word as Reg);
                }
                self.produce(e, goal, |to| Action::Bulk { to, operands });
            }
            _ => {
                let (first, count) = (self.arguments(args), args.len() as u32);
                self.produce(e, goal, |to| Action::Operate { to, first, count });
            }
        }
    }

    /// If `e` is a literal, perhaps under a silent cast, whose word is small: that, after the cast.
    fn small_word(&mut self, e: &Expr) -> Option<i32> {
        match e.kind() {
            ExprKind::Value(Value::Literal(literal)) => (immediate(literal)?.0 as i64).try_into().ok(),
            ExprKind::Cast(cast, inner) if self.is_silent(cast) => {
                self.small_word(inner).inspect(|_| self.pending += 1)
            }
            _ => None,
        }
    }

    /// `test`, then `steps` silent ones, then the `branch` for its value.
    fn choose(&mut self, test: &Expr, steps: i32, goal: Goal, mut branch: impl FnMut(&mut Self, bool)) {
        let (mut otherwise, mut end) = (Label::default(), Label::default());
        self.test(test, steps, false, &mut otherwise);
        branch(self, true);
        if !matches!(goal, Goal::Return(_)) {
            self.jump(&mut end);
        }
        self.place(&mut otherwise);
        branch(self, false);
        self.place(&mut end);
    }

    /// A round is While, the test, If unless the test is `true`, the body and Seq. The test comes last in the
    /// code, so that a round takes one jump.
    fn repeat(&mut self, test: &Expr, body: &Expr, goal: Goal) {
        let (mut again, mut start) = (Label::default(), Label::default());
        self.jump(&mut start);
        self.place(&mut again);
        self.expr(body, Goal::Discard);
        self.pending += 1;
        self.place(&mut start);
        self.pending += 1;
        self.test(test, i32::from(!test.is_true()), true, &mut again);
        self.constant(Word::VOID, goal);
    }

    /// A `try` costs nothing until something is thrown: each instruction has a note of its handler.
    fn attempt(&mut self, body: &Expr, x: Name, handler: &Expr, goal: Goal) {
        let (index, mut end) = (self.code.handlers.len(), Label::default());
        self.code.handlers.push((0, 0));
        let outer = self.handler.replace(index as u32);
        self.then_silent(body, goal);
        self.handler = outer;
        self.jump(&mut end);
        let register = self.fresh();
        self.code.handlers[index] = (self.here(), register);
        self.scope.push((x, register, 1));
        self.then_silent(handler, goal);
        self.scope.pop();
        self.place(&mut end);
    }

    /// The value goes straight to the goal of the `catch`.
    fn exit(&mut self, exit: Exit, value: &Expr) -> Option<()> {
        let index = self.catches.iter().rposition(|(caught, ..)| *caught == exit)?;
        let goal = self.catches[index].1;
        self.then_silent(value, goal);
        if !matches!(goal, Goal::Return(_)) {
            let mut end = std::mem::take(&mut self.catches[index].2);
            self.jump(&mut end);
            self.catches[index].2 = end;
        }
        Some(())
    }
}

fn tags(t: Type) -> u8 {
    let bits = Base::ALL.iter().filter(|&&base| t.admits(base)).map(|&base| 1 << base as u8);
    if t == Type::Any { u8::MAX } else { bits.sum() }
}

fn is_literal(e: &Expr) -> bool {
    matches!(e.kind(), ExprKind::Value(Value::Literal(_)))
}
