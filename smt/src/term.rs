//! Terms and formulas, as one tree.

use std::hash::{BuildHasher, Hash, Hasher};
use std::rc::Rc;

use rustc_hash::FxBuildHasher;

/// The name of a variable, a function or a predicate. Each has one arity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Symbol {
    /// What tells it from the others of its name.
    pub id: u32,
    /// What people call it.
    pub name: &'static str,
}

impl Symbol {
    /// The symbol with this `name` and `id`.
    pub const fn new(name: &'static str, id: u32) -> Self {
        Self { id, name }
    }
}

/// What stands at the root of a [`Term`]. Those from `Pred` on give formulas.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(missing_docs)]
#[non_exhaustive]
pub enum Op {
    Int(i128),
    /// Without arguments it is a variable.
    Fun(Symbol),
    Add,
    Sub,
    Mul,
    /// A formula, and two integers to choose between.
    Ite,
    Pred(Symbol),
    Eq,
    Le,
    Lt,
    Not,
    /// Of any number of formulas, and so true of none.
    And,
    Or,
    Implies,
    Iff,
}

/// An integer or a formula. It keeps its hash, so that a table finds a large one at once.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Term(Rc<(u64, Op, Vec<Term>)>);

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.0);
    }
}

impl From<Symbol> for Term {
    fn from(variable: Symbol) -> Self {
        Self::new(Op::Fun(variable), [])
    }
}

impl Term {
    /// `op` applied to `args`, which must be as many as it takes, and of its sorts.
    pub fn new(op: Op, args: impl Into<Vec<Self>>) -> Self {
        let args = args.into();
        Self(Rc::new((FxBuildHasher.hash_one((op, &args)), op, args)))
    }

    /// Its root.
    pub fn op(&self) -> Op {
        self.0.1
    }

    /// What is under its root.
    pub fn args(&self) -> &[Self] {
        &self.0.2
    }

    /// A numeral.
    pub fn int(n: i128) -> Self {
        Self::new(Op::Int(n), [])
    }

    /// `true` or `false`.
    pub fn truth(holds: bool) -> Self {
        Self::new(if holds { Op::And } else { Op::Or }, [])
    }

    /// Whether it is written as that constant.
    pub fn is(&self, holds: bool) -> bool {
        self.args().is_empty() && self.op() == if holds { Op::And } else { Op::Or }
    }

    /// The conjunction, flat and without constants.
    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::junction(true, parts)
    }

    /// The disjunction, likewise.
    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::junction(false, parts)
    }

    fn junction(unit: bool, parts: impl IntoIterator<Item = Self>) -> Self {
        let (op, mut flat) = (if unit { Op::And } else { Op::Or }, Vec::new());
        for part in parts {
            match part.op() == op {
                _ if part.is(!unit) => return part,
                true => flat.extend_from_slice(part.args()),
                false => flat.push(part),
            }
        }
        if flat.len() == 1 { flat.remove(0) } else { Self::new(op, flat) }
    }

    /// The formulas that it is the conjunction of.
    pub fn conjuncts(&self) -> &[Self] {
        if self.op() == Op::And { self.args() } else { std::slice::from_ref(self) }
    }

    /// `self op other`.
    pub fn with(&self, op: Op, other: &Self) -> Self {
        Self::new(op, [self.clone(), other.clone()])
    }

    /// `self = other`.
    pub fn equals(&self, other: &Self) -> Self {
        self.with(Op::Eq, other)
    }

    /// `self < other`.
    pub fn less(&self, other: &Self) -> Self {
        self.with(Op::Lt, other)
    }

    /// `self ≤ other`.
    pub fn at_most(&self, other: &Self) -> Self {
        self.with(Op::Le, other)
    }

    /// Its negation.
    pub fn negated(&self) -> Self {
        if self.op() == Op::Not { self.args()[0].clone() } else { Self::new(Op::Not, [self.clone()]) }
    }

    /// Itself with the outermost parts replaced for which `replace` gives something.
    pub fn rewrite(&self, replace: &mut dyn FnMut(&Self) -> Option<Self>) -> Self {
        if let Some(new) = replace(self) {
            return new;
        }
        let args: Vec<Self> = self.args().iter().map(|arg| arg.rewrite(replace)).collect();
        match self.op() {
            _ if args.iter().zip(self.args()).all(|(new, old)| Rc::ptr_eq(&new.0, &old.0)) => self.clone(),
            Op::And => Self::all(args),
            Op::Or => Self::any(args),
            op => Self::new(op, args),
        }
    }

    /// Shows `visit` each part, after those inside it.
    pub fn walk(&self, visit: &mut dyn FnMut(&Self)) {
        self.args().iter().for_each(|arg| arg.walk(visit));
        visit(self);
    }

    /// Whether `test` holds of it or of a part.
    pub fn has(&self, test: &dyn Fn(&Self) -> bool) -> bool {
        test(self) || self.args().iter().any(|arg| arg.has(test))
    }
}
