//! Putting the calls of `RT` into a tree.

use std::rc::Rc;

use kafka_core::grow;
use rustc_hash::FxHashMap;

use crate::checkers::Typing;
use crate::syntax::tree::{Block, Expr, ExprKind, Function, Literal, Node, Program, Runtime, StmtKind};
use crate::syntax::types::{Ty, Types};

/// What the checker has decided for one tree.
pub(crate) struct Plan {
    pub typing: Typing,
    pub types: Types,
    /// The calls to put around an expression, innermost first, each with its type.
    pub coercions: FxHashMap<Node, Vec<(Runtime, Ty)>>,
    /// The call that replaces an expression, and takes over its operands.
    pub dynamic: FxHashMap<Node, Runtime>,
}

impl Plan {
    /// Instruments the `program` that was checked, and gives the types of its new tree.
    pub fn apply(mut self, program: &mut Program) -> Typing {
        program.bindings.iter_mut().for_each(|binding| binding.origin = None);
        self.block(&mut program.body);
        program.types = self.types;
        self.typing
    }

    fn block(&mut self, block: &mut Block) {
        block.body.iter_mut().for_each(|statement| grow(|| self.statement(&mut statement.kind)));
    }

    fn function(&mut self, function: &mut Rc<Function>) {
        self.block(&mut sole(function).body);
    }

    fn statement(&mut self, statement: &mut StmtKind) {
        match statement {
            StmtKind::Expr(e) | StmtKind::Return(Some(e)) => self.expr(e),
            StmtKind::Declare(declaration) => self.all(&mut sole(declaration).init),
            StmtKind::Function(_, function) => self.function(function),
            StmtKind::Class(class) => {
                self.all(class.fields.iter_mut().flat_map(|field| &mut field.init));
                class
                    .constructor
                    .iter_mut()
                    .chain(&mut class.methods)
                    .for_each(|method| self.function(method));
            }
            StmtKind::Block(block) => self.block(block),
            StmtKind::If(test, then, otherwise) => {
                self.expr(test);
                [then].into_iter().chain(otherwise).for_each(|block| self.block(block));
            }
            StmtKind::Loop(repeat) => {
                self.all(repeat.test.iter_mut().chain(&mut repeat.step));
                [&mut repeat.head, &mut repeat.body].into_iter().for_each(|block| self.block(block));
            }
            StmtKind::Switch(subject, cases, block) => {
                self.all([subject].into_iter().chain(cases.iter_mut().flat_map(|(test, _)| test)));
                self.block(block);
            }
            StmtKind::Each(each) => {
                self.expr(sole(&mut each.subject));
                self.block(&mut each.body);
            }
            StmtKind::Return(None) | StmtKind::Break | StmtKind::Continue => {}
            StmtKind::Throw(_) | StmtKind::Try(_) => unreachable!("the fragment has no exceptions"),
        }
    }

    fn all<'e>(&mut self, es: impl IntoIterator<Item = &'e mut Expr>) {
        es.into_iter().for_each(|e| self.expr(e));
    }

    fn expr(&mut self, e: &mut Expr) {
        grow(|| match &mut *e.kind {
            ExprKind::Literal(_) | ExprKind::Var(_) | ExprKind::Unbound(_) => {}
            ExprKind::Object(properties) => self.all(properties.iter_mut().map(|(_, value)| value)),
            ExprKind::Function(function) => self.function(function),
            ExprKind::Bracketed(a)
            | ExprKind::Member(a, _)
            | ExprKind::Unary(_, a)
            | ExprKind::Assert(_, a) => self.expr(a),
            ExprKind::Index(a, b)
            | ExprKind::Assign(a, b)
            | ExprKind::Binary(a, _, b)
            | ExprKind::Sequence(_, a, b) => self.all([a, b]),
            ExprKind::Conditional(a, b, c) => self.all([a, b, c]),
            ExprKind::Call(callee, args) => self.all([callee].into_iter().chain(args)),
            ExprKind::Library(_, args)
            | ExprKind::Array(args)
            | ExprKind::New(_, args)
            | ExprKind::Super { args, .. }
            | ExprKind::Runtime(_, args) => self.all(args),
        });
        if let Some(call) = self.dynamic.remove(&e.node()) {
            let operands = match (std::mem::replace(&mut *e.kind, ExprKind::Literal(Literal::Null)), &call) {
                (ExprKind::Assign(place, value), _) => self.place(place.kind.into_inner(), vec![value]),
                (ExprKind::Call(callee, args), Runtime::CallMethod(..)) => {
                    self.place(callee.kind.into_inner(), args)
                }
                (ExprKind::Call(callee, args), _) => [callee].into_iter().chain(args).collect(),
                (ExprKind::Assert(_, operand), _) => vec![operand],
                (place, _) => self.place(place, Vec::new()),
            };
            *e.kind = ExprKind::Runtime(call, operands);
        }
        for (call, ty) in self.coercions.remove(&e.node()).unwrap_or_default() {
            let operand = std::mem::replace(e, Expr::new(ExprKind::Literal(Literal::Null), e.span));
            *e.kind = ExprKind::Runtime(call, vec![operand]);
            self.typing.set(e, ty);
        }
    }

    /// The object and the key of a member or an index, and then the `rest`. `e.f` is elaborated to `e["f"]`.
    fn place(&mut self, place: ExprKind, rest: Vec<Expr>) -> Vec<Expr> {
        let (object, key) = match place {
            ExprKind::Member(object, name) => {
                let key = Expr::new(ExprKind::Literal(Literal::String(name.name.as_str().into())), name.span);
                self.typing.set(&key, Ty::STRING);
                (object, key)
            }
            ExprKind::Index(object, key) => (object, key),
            _ => unreachable!("only a member or an index is accessed"),
        };
        [object, key].into_iter().chain(rest).collect()
    }
}

fn sole<T>(part: &mut Rc<T>) -> &mut T {
    Rc::get_mut(part).expect("only the origins of bindings share the parts of a tree")
}
