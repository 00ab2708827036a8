//! The types of variables. One without an annotation gets its type when that is first needed, so the order of
//! declarations does not matter, and those that depend on each other in a cycle get `any`.

use std::ops::Range;

use crate::syntax::refusal::Result;
use crate::syntax::tree::{Origin, Program, Var};
use crate::syntax::types::{Ty, Types};

#[derive(Clone)]
enum Entry {
    Unknown,
    /// Being inferred, at this place in the stack.
    Open(usize),
    Known(Result<Ty>),
    Cyclic(Ty),
}

/// Γ, for every binding of a program.
pub(crate) struct Environment {
    entries: Vec<Entry>,
    /// Tarjan's stack, and the lowest place in it that the current inference has mentioned.
    stack: Vec<Var>,
    low: usize,
    /// Whether a type is wanted ahead of its check. Then only what decides it is visited, and nothing recorded.
    pub peeking: bool,
}

pub(crate) enum Lookup<'p> {
    Known(Result<Ty>),
    Infer(&'p Origin, Inference),
}

/// An inference under way: its variable, its place in the stack, and the `low` of the one around it.
pub(crate) struct Inference {
    var: Var,
    place: usize,
    outer: usize,
}

impl Environment {
    pub fn new(program: &Program) -> Self {
        let entries = vec![Entry::Unknown; program.bindings.len()];
        Self { entries, stack: Vec::new(), low: usize::MAX, peeking: false }
    }

    pub fn bind(&mut self, var: Var, ty: Ty) {
        self.entries[var.0] = Entry::Known(Ok(ty));
    }

    /// Forgets types that were inferred from a guess.
    pub fn forget(&mut self, vars: Range<usize>) {
        self.entries[vars]
            .iter_mut()
            .filter(|e| !matches!(e, Entry::Open(_)))
            .for_each(|e| *e = Entry::Unknown);
    }

    pub fn is_cyclic(&self, var: Var) -> bool {
        matches!(self.entries[var.0], Entry::Cyclic(_))
    }

    /// The type of `var` as far as it is known, or else the inference to run and then to [`Self::close`].
    pub fn open<'p>(&mut self, program: &'p Program, types: &mut Types, var: Var) -> Lookup<'p> {
        match (&self.entries[var.0], &program.binding(var).origin) {
            (Entry::Known(ty), _) => Lookup::Known(ty.clone()),
            (Entry::Cyclic(ty), _) => Lookup::Known(Ok(*ty)),
            (&Entry::Open(place), _) => {
                self.low = self.low.min(place);
                Lookup::Known(Ok(in_cycle(program, types, var)))
            }
            (Entry::Unknown, Some(origin)) => {
                let (place, outer) = (self.stack.len(), std::mem::replace(&mut self.low, usize::MAX));
                self.stack.push(var);
                self.entries[var.0] = Entry::Open(place);
                Lookup::Infer(origin, Inference { var, place, outer })
            }
            // A temporary or a parameter, in a construct that was rejected before it was bound.
            (Entry::Unknown, None) => Lookup::Known(Ok(Ty::ANY)),
        }
    }

    /// The type of a variable whose inference has ended in `inferred`.
    pub fn close(
        &mut self,
        program: &Program,
        types: &mut Types,
        Inference { var, place, outer }: Inference,
        inferred: Result<Ty>,
    ) -> Result<Ty> {
        let low = std::mem::replace(&mut self.low, outer);
        if low > place {
            self.stack.pop();
            self.entries[var.0] = Entry::Known(inferred.clone());
            return inferred;
        }
        if low < place {
            self.low = outer.min(low);
        } else {
            for member in self.stack.drain(place..) {
                self.entries[member.0] = Entry::Cyclic(in_cycle(program, types, member));
            }
        }
        Ok(in_cycle(program, types, var))
    }

    /// The type of each binding that has one.
    pub fn into_types(self) -> Vec<Option<Ty>> {
        let known =
            |entry| if let Entry::Known(Ok(ty)) | Entry::Cyclic(ty) = entry { Some(ty) } else { None };
        self.entries.into_iter().map(known).collect()
    }
}

/// The type of a variable that depends on itself. A function keeps its parameters.
fn in_cycle(program: &Program, types: &mut Types, var: Var) -> Ty {
    match &program.binding(var).origin {
        Some(Origin::Function(function)) => {
            types.function(function.params.iter().map(|(_, ty)| ty.unwrap_or(Ty::ANY)).collect(), Ty::ANY)
        }
        _ => Ty::ANY,
    }
}
