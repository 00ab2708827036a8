//! What the first phase adds to the program, in tables by clone. The top level is clone 0.

use kafka_core::{Name, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::state::{Checker, Key};
use super::types::{Kind, Signature, Type};
use crate::syntax::tree::{Expr, Node, Var};
use crate::syntax::written::start;

/// The kinds of arguments that lead to each signature. Where there is no kind, any does.
pub(crate) type Arms = Vec<(Vec<Option<Kind>>, usize)>;

#[derive(Clone)]
pub(crate) enum Mark {
    /// A value of this kind meets a dead cast to this type.
    Dead(Kind, String),
    /// A function is seen at these of its signatures.
    Projection(Vec<usize>),
    /// On a call or a `+`. Any other kinds are dead.
    Case(Arms),
    /// The version that a variable has where it is read or assigned, and the one that an initialiser defines.
    Version(Var, usize),
    Defines(Var, usize),
}

/// A version that is one of its `sources`.
pub(crate) struct Phi {
    pub key: Key,
    pub version: usize,
    pub sources: Vec<usize>,
}

/// The type that an expression has in a clone, and the fields that are immutable through it.
pub(crate) struct Claim {
    pub clone: usize,
    pub ty: Type,
    pub stable: Vec<Name>,
}

pub(crate) struct Instance {
    /// The clone that it is in, and its function.
    pub outer: usize,
    pub function: Span,
    /// Its place among the signatures.
    pub index: usize,
    pub signature: Signature,
}

#[derive(Default)]
pub(crate) struct Elaboration {
    /// The clones, from number 1 on.
    pub clones: Vec<Instance>,
    pub marks: FxHashMap<(usize, Node), Vec<Mark>>,
    /// The result type of each clone in which returning nothing is dead.
    pub dead_exits: FxHashMap<usize, String>,
    /// By the code after which paths meet, or by the [`head`] of a loop.
    pub phis: FxHashMap<(usize, Span), Vec<Phi>>,
    pub claims: FxHashMap<Node, Vec<Claim>>,
    /// The accesses to arrays whose length is not known.
    pub unbounded: FxHashSet<Node>,
    /// The variables of loops, and the methods, with their types.
    pub inferred: Vec<(String, Type)>,
    versions: FxHashMap<(usize, Key), usize>,
}

pub(super) fn head(of_loop: Span) -> Span {
    Span::new(start(of_loop), start(of_loop) + 1)
}

impl Elaboration {
    pub(super) fn add_clone(
        &mut self,
        outer: usize,
        function: Span,
        index: usize,
        signature: &Signature,
    ) -> usize {
        self.clones.push(Instance { outer, function, index, signature: signature.clone() });
        self.clones.len()
    }

    /// The next version of `key`, from 0 on.
    pub(super) fn version(&mut self, clone: usize, key: Key, is_dry: bool) -> usize {
        if is_dry { 0 } else { *self.versions.entry((clone, key)).and_modify(|last| *last += 1).or_default() }
    }
}

impl Checker<'_> {
    pub(super) fn mark(&mut self, node: Option<Node>, mark: impl FnOnce() -> Mark) {
        if let Some(node) = node.filter(|_| !self.is_dry) {
            self.elaboration.marks.entry((self.frame.clone, node)).or_default().push(mark());
        }
    }

    pub(super) fn record(&mut self, span: Span, phi: Phi) {
        if !self.is_dry {
            self.elaboration.phis.entry((self.frame.clone, span)).or_default().push(phi);
        }
    }

    pub(super) fn claim(&mut self, e: &Expr, ty: &Type) {
        if !self.is_dry {
            let stable = ty
                .sole()
                .into_iter()
                .flat_map(|base| self.stable_fields(base))
                .map(|field| field.name)
                .collect();
            self.elaboration.claims.entry(e.node()).or_default().push(Claim {
                clone: self.frame.clone,
                ty: ty.clone(),
                stable,
            });
        }
    }
}
