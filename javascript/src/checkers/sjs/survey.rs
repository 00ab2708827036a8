//! What the text alone says: the kind of each function, the slots of constructors, and the blocks that fill their prototypes.

use indexmap::IndexSet;
use kafka_core::Name;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::tree::{Expr, ExprKind, Function, Node, Program, ScopeId, Stmt, StmtKind, Var};
use crate::syntax::visit::Part;

#[derive(Default)]
pub(super) struct Constructor {
    /// The names in its `this.a = e`.
    pub slots: IndexSet<Name>,
    /// Whether its block starts with `C.prototype = e`.
    pub is_replaced: bool,
    /// The names in its block's `C.prototype.b = e`.
    pub shared: IndexSet<Name>,
    /// The last assignment of its block.
    pub last: Option<Node>,
}

/// A function is known by the scope of its body.
#[derive(Default)]
pub(super) struct Survey {
    pub constructors: FxHashMap<ScopeId, Constructor>,
    pub methods: FxHashSet<ScopeId>,
    /// The constructor that each declaration binds.
    pub declared: FxHashMap<Var, ScopeId>,
    /// Each assignment in a block, and each `C.prototype` that it assigns to or into, with that constructor.
    pub blocks: FxHashMap<Node, ScopeId>,
}

/// `C`, if `e` is `C.prototype` for a variable `C`.
pub(super) fn prototype_of(e: &Expr) -> Option<Var> {
    match &*e.kind {
        ExprKind::Member(object, name)
            if let (ExprKind::Var(var), "prototype") = (&*object.kind, name.name.as_str()) =>
        {
            Some(*var)
        }
        _ => None,
    }
}

fn is_capitalised(function: &Function) -> bool {
    function.name.as_str().starts_with(|c: char| c.is_ascii_uppercase())
}

impl Survey {
    pub fn of(program: &Program) -> Self {
        let mut survey = Self::default();
        Part::Block(&program.body).walk(&mut |part, around| match part {
            Part::Block(block) => (0..block.body.len()).for_each(|at| survey.declaration(&block.body[at..])),
            Part::Function(function) if function.titled && is_capitalised(function) => {
                survey.constructors.insert(function.body.scope, Constructor::default());
            }
            Part::Expr(e) if let Some(function) = around => survey.mention(e, function),
            _ => {}
        });
        survey
    }

    /// Notes the constructor that the first of the `statements` may declare, with its block.
    fn declaration(&mut self, statements: &[Stmt]) {
        let StmtKind::Function(var, function) = &*statements[0].kind else { return };
        if !is_capitalised(function) {
            return;
        }
        let mut constructor = Constructor::default();
        for statement in &statements[1..] {
            let StmtKind::Expr(e) = &*statement.kind else { break };
            let ExprKind::Assign(place, _) = &*e.kind else { break };
            let prototype = match &*place.kind {
                _ if prototype_of(place) == Some(*var) && constructor.last.is_none() => {
                    constructor.is_replaced = true;
                    place
                }
                ExprKind::Member(object, name) if prototype_of(object) == Some(*var) => {
                    constructor.shared.insert(name.name);
                    object
                }
                _ => break,
            };
            constructor.last = Some(e.node());
            self.blocks.extend([e, prototype].map(|it| (it.node(), function.body.scope)));
        }
        self.declared.insert(*var, function.body.scope);
        self.constructors.insert(function.body.scope, constructor);
    }

    /// Notes what `e` does with the `this` of the `function` around it.
    fn mention(&mut self, e: &Expr, function: &Function) {
        let is_this = |e: &Expr| matches!(*e.kind, ExprKind::Var(var) if Some(var) == function.this);
        match (self.constructors.get_mut(&function.body.scope), &*e.kind) {
            (Some(constructor), ExprKind::Assign(place, _))
                if let ExprKind::Member(object, name) = &*place.kind =>
            {
                constructor.slots.extend(is_this(object).then_some(name.name));
            }
            (None, _) if is_this(e) => drop(self.methods.insert(function.body.scope)),
            _ => {}
        }
    }
}
