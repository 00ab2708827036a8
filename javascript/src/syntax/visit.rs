//! A walk over everything in a piece of the tree.

use kafka_core::grow;

use super::tree::{Block, Expr, ExprKind, Function, Stmt, StmtKind};

#[derive(Clone, Copy)]
pub(crate) enum Part<'p> {
    Block(&'p Block),
    Stmt(&'p Stmt),
    Expr(&'p Expr),
    Function(&'p Function),
}

impl<'p> Part<'p> {
    /// Shows `visit` this part and all those inside it, each with the innermost function that the walk has entered.
    pub fn walk(self, visit: &mut dyn FnMut(Self, Option<&'p Function>)) {
        self.walk_in(None, visit);
    }

    fn walk_in(self, around: Option<&'p Function>, visit: &mut dyn FnMut(Self, Option<&'p Function>)) {
        visit(self, around);
        let around = if let Self::Function(function) = self { Some(function) } else { around };
        grow(|| self.parts(&mut |part| part.walk_in(around, visit)));
    }

    /// Those directly inside it.
    #[deny(clippy::wildcard_enum_match_arm)]
    pub fn parts(self, visit: &mut dyn FnMut(Self)) {
        let mut all = |es: &mut dyn Iterator<Item = &'p Expr>,
                       blocks: &mut dyn Iterator<Item = &'p Block>| {
            es.map(Self::Expr).chain(blocks.map(Self::Block)).for_each(&mut *visit);
        };
        let mut exprs = |es: &mut dyn Iterator<Item = &'p Expr>| all(es, &mut [].into_iter());
        match self {
            Self::Block(block) => block.body.iter().map(Self::Stmt).for_each(visit),
            Self::Function(function) => visit(Self::Block(&function.body)),
            Self::Stmt(statement) => match &*statement.kind {
                StmtKind::Expr(e) | StmtKind::Throw(e) => visit(Self::Expr(e)),
                StmtKind::Return(e) => exprs(&mut e.iter()),
                StmtKind::Declare(declaration) => exprs(&mut declaration.init.iter()),
                StmtKind::Function(_, function) => visit(Self::Function(function)),
                StmtKind::Class(class) => {
                    exprs(&mut class.fields.iter().flat_map(|field| &field.init));
                    class.constructor.iter().chain(&class.methods).for_each(|it| visit(Self::Function(it)));
                }
                StmtKind::Block(block) => visit(Self::Block(block)),
                StmtKind::If(test, then, otherwise) => {
                    all(&mut [test].into_iter(), &mut [then].into_iter().chain(otherwise))
                }
                StmtKind::Loop(it) => {
                    all(&mut it.test.iter().chain(&it.step), &mut [&it.head, &it.body].into_iter())
                }
                StmtKind::Each(each) => all(&mut [&*each.subject].into_iter(), &mut [&each.body].into_iter()),
                StmtKind::Switch(subject, cases, block) => {
                    all(
                        &mut [subject].into_iter().chain(cases.iter().flat_map(|case| &case.0)),
                        &mut [block].into_iter(),
                    );
                }
                StmtKind::Try(attempt) => attempt.blocks().map(Self::Block).for_each(visit),
                StmtKind::Break | StmtKind::Continue => {}
            },
            Self::Expr(e) => match &*e.kind {
                ExprKind::Literal(_) | ExprKind::Var(_) | ExprKind::Unbound(_) => {}
                ExprKind::Function(function) => visit(Self::Function(function)),
                ExprKind::Object(properties) => exprs(&mut properties.iter().map(|it| &it.1)),
                ExprKind::Bracketed(a)
                | ExprKind::Member(a, _)
                | ExprKind::Unary(_, a)
                | ExprKind::Assert(_, a) => visit(Self::Expr(a)),
                ExprKind::Index(a, b)
                | ExprKind::Assign(a, b)
                | ExprKind::Binary(a, _, b)
                | ExprKind::Sequence(_, a, b) => {
                    exprs(&mut [a, b].into_iter());
                }
                ExprKind::Conditional(a, b, c) => exprs(&mut [a, b, c].into_iter()),
                ExprKind::Call(callee, args) | ExprKind::New(callee, args) => {
                    exprs(&mut [callee].into_iter().chain(args))
                }
                ExprKind::Array(args)
                | ExprKind::Library(_, args)
                | ExprKind::Super { args, .. }
                | ExprKind::Runtime(_, args) => {
                    exprs(&mut args.iter());
                }
            },
        }
    }
}
