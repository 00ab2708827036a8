//! Statements: declarations, printing, conditionals, loops and jumps.

use kafka_core::{Name, Op};
use kafka_sources::syntax::{Expr, ExprKind, Param};
use kafka_sources::typed::Type;

use super::build::{assign, block, ident, int, node, var};
use super::expr::{BOOL, INT};
use super::{Builder, Variable};
use crate::generate::names::LOCALS;
use crate::generate::table::Compound;
use crate::generate::when;

impl Builder<'_> {
    /// Adds `count` statements to a block. What they declare stays in scope.
    pub(super) fn statements(&mut self, count: usize, depth: i32, block: &mut Vec<Expr>) {
        type Form<'a> = fn(&mut Builder<'a>, i32) -> Vec<Expr>;
        for _ in 0..count {
            let (base, control) = (self.features.base, self.features.control && depth > 0);
            let forms: [(usize, Form<'_>); 8] = [
                (25, |builder, depth| vec![builder.action(depth.max(1)).0]),
                (15, |builder, depth| Vec::from_iter(builder.assignment(Type::Any, depth).map(|e| e.0))),
                (when(base, 30), |builder, depth| builder.declaration(depth, true)),
                (when(base, 12), Self::print),
                (when(control, 12), Self::branch),
                (when(control, 14), Self::counting_loop),
                (when(self.features.arrays && depth > 0, 12), Self::for_each),
                (when(self.features.control, 10 + when(self.scope.in_loop, 30)), Self::jump),
            ];
            block.extend(self.dice.weighted(&forms)(self, depth));
        }
    }

    fn local(&mut self) -> Option<Name> {
        self.locals += 1;
        LOCALS.get(self.locals - 1).copied()
    }

    /// A local that is annotated, or `inferred` if it may be, or assigned only after its declaration.
    pub(super) fn declaration(&mut self, depth: i32, inferred: bool) -> Vec<Expr> {
        let Some(name) = self.local() else { return Vec::new() };
        let (mut ty, inferred) = (self.annotation_type(), inferred && self.dice.chance(30));
        let param = Param::new(ident(name), (!inferred).then(|| self.spell(ty)));
        // A function may call itself through the variable that it is bound to.
        let recursive =
            !inferred && matches!(self.compound(ty), Some(Compound::Function(_))) && self.dice.chance(10);
        self.scope.variables.extend(recursive.then_some(Variable { name, ty, assignable: true }));
        let value = match recursive.then(|| self.literal(ty, false, depth)).flatten() {
            Some(function) => function,
            None if inferred => {
                let value;
                (value, ty) = self.of(ty, depth - 1);
                value
            }
            None => self.to(ty, depth - 1),
        };
        self.scope.variables.extend((!recursive).then_some(Variable { name, ty, assignable: !inferred }));
        if !inferred && self.dice.chance(10) {
            return vec![node(ExprKind::Declare(param, None)), assign(var(name), value)];
        }
        vec![node(ExprKind::Declare(param, Some(value)))]
    }

    fn print(&mut self, depth: i32) -> Vec<Expr> {
        let values = (0..self.dice.pick(&[1, 1, 2])).map(|_| self.of(Type::Any, depth - 1).0);
        vec![node(ExprKind::Print(values.collect()))]
    }

    /// The body of a branch or, with a variable, of a loop.
    fn nested(&mut self, depth: i32, variable: Option<Variable>, mut body: Vec<Expr>) -> Expr {
        let mut scope = self.scope.clone();
        scope.in_loop |= variable.is_some();
        scope.variables.extend(variable);
        let count = self.dice.pick(&[1, 1, 2]);
        self.within(scope, |builder| builder.statements(count, depth - 1, &mut body));
        block(body)
    }

    fn branch(&mut self, depth: i32) -> Vec<Expr> {
        let (test, yes) = (self.of(BOOL, depth - 1).0, self.nested(depth, None, Vec::new()));
        let no = self.dice.chance(40).then(|| self.nested(depth, None, Vec::new()));
        vec![node(ExprKind::If(test, yes, no))]
    }

    /// A loop of one or two rounds, which counts at the start of its body or in its header.
    fn counting_loop(&mut self, depth: i32) -> Vec<Expr> {
        let Some(name) = self.local() else { return Vec::new() };
        let start = node(ExprKind::Declare(Param::new(ident(name), Some(self.spell(INT))), Some(int(0))));
        let test = node(ExprKind::Op(Op::Lt, vec![var(name), int(self.dice.pick(&[1, 2]))]));
        let count = node(ExprKind::Update(var(name), Op::Add, int(1)));
        let (first, step) =
            if self.dice.chance(50) { (vec![count], None) } else { (Vec::new(), Some(count)) };
        let body = self.nested(depth, Some(Variable { name, ty: INT, assignable: false }), first);
        vec![start, node(ExprKind::While { test, body, step })]
    }

    fn for_each(&mut self, depth: i32) -> Vec<Expr> {
        let t = self.type_where(|builder, t| matches!(builder.compound(t), Some(Compound::Array(_))));
        let element = t.and_then(|t| self.skeleton.classes.get(t.class()?)?.elements);
        let (Some(t), Some(ty), Some(name)) = (t, element, self.local()) else { return Vec::new() };
        let (array, annotated) = (self.exactly(t, depth - 1), self.dice.chance(50));
        let body = self.nested(depth, Some(Variable { name, ty, assignable: annotated }), Vec::new());
        vec![node(ExprKind::ForEach(Param::new(ident(name), annotated.then(|| self.spell(ty))), array, body))]
    }

    /// A jump under a condition.
    fn jump(&mut self, depth: i32) -> Vec<Expr> {
        let jump = match self.scope.result {
            _ if self.scope.in_loop && self.dice.chance(70) => {
                self.dice.pick(&[ExprKind::Break, ExprKind::Continue])
            }
            Some(t) => ExprKind::Return(self.to(t, depth - 1)),
            None => return Vec::new(),
        };
        vec![node(ExprKind::If(self.of(BOOL, depth - 1).0, node(jump), None))]
    }
}
