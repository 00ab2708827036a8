//! The walk over statements and expressions, with the rules on which the checkers agree.

use kafka_core::grow;
use kafka_driver::Verdict;

use super::Typing;
use super::environment::{Environment, Lookup};
use crate::syntax::refusal::{Refusals, Result, reject};
use crate::syntax::tree::{
    Binary, Block, Class, Declaration, Expr, ExprKind, Function, Literal, Origin, Program, Stmt, StmtKind,
    Unary, Var,
};
use crate::syntax::types::{Ty, Types};

/// What every checker keeps.
pub(super) struct State<'p> {
    pub program: &'p Program,
    pub environment: Environment,
    pub typing: Typing,
    pub refusals: Refusals,
}

impl<'p> State<'p> {
    pub fn new(program: &'p Program) -> Self {
        Self {
            program,
            environment: Environment::new(program),
            typing: Typing::default(),
            refusals: Refusals::default(),
        }
    }

    /// The types of an accepted program, or else the verdict on it.
    pub fn finish(self) -> std::result::Result<(Typing, Environment), Box<Verdict>> {
        self.refusals.verdict().map_or(Ok((self.typing, self.environment)), |verdict| Err(Box::new(verdict)))
    }
}

/// A type system. Its own rules are the required items.
pub(super) trait Checker<'p> {
    /// What statements know of the function around them.
    type Returns;
    /// The type of `undefined`, and the name of the rule for variables.
    const UNDEFINED: Ty;
    const VARIABLE_RULE: &'static str;

    fn parts(&mut self) -> (&mut State<'p>, &mut Types);

    /// The rule for the form of `e`, which may leave it to [`Self::usual`].
    fn rule(&mut self, e: &'p Expr, context: Option<Ty>) -> Result<Ty>;

    /// The type of a declared function.
    fn infer_function(&mut self, function: &'p Function) -> Result<Ty>;

    /// The type of a variable that starts with a value of type `ty`.
    fn widen(&mut self, ty: Ty) -> Ty;

    fn declaration(&mut self, declaration: &'p Declaration) -> Result<()>;

    fn function_declaration(&mut self, var: Var, function: &'p Function) -> Result<()>;

    fn class(&mut self, class: &'p Class) -> Result<()>;

    /// The type of what a `for`-`of` loop takes from `subject`.
    fn element(&mut self, subject: &'p Expr) -> Result<Ty>;

    fn returned(&mut self, value: Option<&'p Expr>, returns: &mut Self::Returns) -> Result<()>;

    /// `Γ ⊢ e : T`, where the `context` is the type that is wanted of `e`.
    fn expr(&mut self, e: &'p Expr, context: Option<Ty>) -> Result<Ty> {
        let ty = grow(|| self.rule(e, context))?;
        self.parts().0.typing.set(e, ty);
        Ok(ty)
    }

    /// The rules for literals, variables, prefix operators, brackets and commas. The last two pass `context` on.
    fn usual(&mut self, e: &'p Expr, context: Option<Ty>) -> Result<Ty> {
        match &*e.kind {
            ExprKind::Literal(Literal::Undefined) => Ok(Self::UNDEFINED),
            ExprKind::Literal(Literal::Null) => Ok(Ty::NULL),
            ExprKind::Literal(Literal::Bool(_)) => Ok(Ty::BOOLEAN),
            ExprKind::Literal(Literal::Number(_)) => Ok(Ty::NUMBER),
            ExprKind::Literal(Literal::String(_)) => Ok(Ty::STRING),
            ExprKind::Var(var) => self.type_of(*var),
            ExprKind::Unbound(name) => {
                reject(e.span, format!("[{}] `{name}` is not declared", Self::VARIABLE_RULE))
            }
            ExprKind::Unary(op, operand) => match op {
                Unary::Not => self.test(operand).map(|()| Ty::BOOLEAN),
                Unary::Typeof | Unary::Text => self.expr(operand, None).map(|_| Ty::STRING),
                Unary::Void => self.expr(operand, None).map(|_| Self::UNDEFINED),
                Unary::Minus | Unary::Plus | Unary::BitNot => self.expr(operand, None).map(|_| Ty::NUMBER),
            },
            ExprKind::Bracketed(inner) => self.expr(inner, context),
            ExprKind::Sequence(var, first, second) => {
                let held = self.expr(first, None)?;
                var.iter().for_each(|&var| self.parts().0.environment.bind(var, held));
                self.expr(second, context)
            }
            ExprKind::Runtime(..) => unreachable!("a source program has no calls of a run-time library"),
            ExprKind::Object(_)
            | ExprKind::Array(_)
            | ExprKind::Literal(Literal::Native(_))
            | ExprKind::Function(_)
            | ExprKind::Member(..)
            | ExprKind::Index(..)
            | ExprKind::Call(..)
            | ExprKind::Library(..)
            | ExprKind::New(..)
            | ExprKind::Super { .. }
            | ExprKind::Assign(..)
            | ExprKind::Binary(..)
            | ExprKind::Conditional(..)
            | ExprKind::Assert(..) => {
                unreachable!("a checker has its own rule, or its fragment lacks the form")
            }
        }
    }

    /// An expression of any type, of whose value only the truth matters.
    fn test(&mut self, e: &'p Expr) -> Result<()> {
        match &*e.kind {
            ExprKind::Binary(left, Binary::And | Binary::Or, right) => {
                grow(|| self.test(left).and_then(|()| self.test(right)))
            }
            _ => self.expr(e, None).map(drop),
        }
    }

    /// Checks each statement, and goes on after one that is refused.
    fn block(&mut self, block: &'p Block, returns: &mut Self::Returns) {
        for statement in &block.body {
            let checked = grow(|| self.statement(statement, returns));
            self.parts().0.refusals.record(checked);
        }
    }

    fn statement(&mut self, statement: &'p Stmt, returns: &mut Self::Returns) -> Result<()> {
        match &*statement.kind {
            StmtKind::Expr(e) => self.expr(e, None).map(drop),
            StmtKind::Declare(declaration) => self.declaration(declaration),
            StmtKind::Function(var, function) => self.function_declaration(*var, function),
            StmtKind::Class(class) => self.class(class),
            StmtKind::Block(block) => self.compound([block], None, returns),
            StmtKind::If(test, then, otherwise) => {
                self.compound([then].into_iter().chain(otherwise), [test], returns)
            }
            StmtKind::Loop(repeat) => {
                self.compound([&repeat.head, &repeat.body], repeat.test.iter().chain(&repeat.step), returns)
            }
            StmtKind::Switch(subject, cases, block) => {
                self.block(block, returns);
                self.expr(subject, None)?;
                cases.iter().flat_map(|(test, _)| test).try_for_each(|e| self.test(e))
            }
            StmtKind::Return(value) => self.returned(value.as_ref(), returns),
            StmtKind::Each(each) => {
                let (own, element) = (self.type_of(each.var), self.element(&each.subject));
                self.block(&each.body, returns);
                let ((own, element), (state, types)) = ((own?, element?), self.parts());
                match types.equal(own, element) || state.environment.is_cyclic(each.var) {
                    true => Ok(()),
                    false => reject(
                        each.subject.span,
                        format!(
                            "[{}] `{}` has the type `{}`, and the elements have `{}`",
                            Self::VARIABLE_RULE,
                            state.program.name(each.var),
                            types.show(own),
                            types.show(element)
                        ),
                    ),
                }
            }
            StmtKind::Break | StmtKind::Continue => Ok(()),
            StmtKind::Throw(_) | StmtKind::Try(_) => unreachable!("the fragments have no exceptions"),
        }
    }

    /// The blocks of a statement, and then its tests.
    fn compound(
        &mut self,
        blocks: impl IntoIterator<Item = &'p Block>,
        tests: impl IntoIterator<Item = &'p Expr>,
        returns: &mut Self::Returns,
    ) -> Result<()> {
        blocks.into_iter().for_each(|block| self.block(block, returns));
        tests.into_iter().try_for_each(|e| self.test(e))
    }

    /// Runs `f` ahead of the check proper, for a type alone.
    fn peek<T>(&mut self, f: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.parts().0.environment.peeking, true);
        let result = grow(|| f(self));
        self.parts().0.environment.peeking = outer;
        result
    }

    /// Γ(x).
    fn type_of(&mut self, var: Var) -> Result<Ty> {
        let (state, types) = self.parts();
        let (origin, inference) = match state.environment.open(state.program, types, var) {
            Lookup::Known(ty) => return ty,
            Lookup::Infer(origin, inference) => (origin, inference),
        };
        let inferred = self.peek(|checker| match origin {
            Origin::Function(function) => checker.infer_function(function),
            Origin::Element(subject) => checker.element(subject),
            Origin::Declaration(declaration) => match (declaration.ty, &declaration.init) {
                (Some(ty), _) => Ok(ty),
                (None, Some(init)) => checker.expr(init, None).map(|ty| checker.widen(ty)),
                (None, None) => Ok(Ty::ANY),
            },
        });
        let (state, types) = self.parts();
        state.environment.close(state.program, types, inference, inferred)
    }
}
