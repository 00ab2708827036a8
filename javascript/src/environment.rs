//! The types of variables. One without an annotation gets its type when that is first needed, so the order of
//! declarations does not matter, and those that depend on each other in a cycle get `any`.

use std::ops::Range;

use kafka_core::grow;

use crate::refusal::Result;
use crate::tree::{Origin, Program, Var};
use crate::types::{Ty, Types};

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

    /// The type of each binding that has one.
    pub fn into_types(self) -> Vec<Option<Ty>> {
        let known =
            |entry| if let Entry::Known(Ok(ty)) | Entry::Cyclic(ty) = entry { Some(ty) } else { None };
        self.entries.into_iter().map(known).collect()
    }
}

/// A checker that has an [`Environment`].
pub(crate) trait Infer<'p> {
    fn parts(&mut self) -> (&'p Program, &mut Environment, &mut Types);

    /// The type of a variable that is declared by `origin`.
    fn infer(&mut self, origin: &'p Origin) -> Result<Ty>;

    /// Runs `f` without recording anything.
    fn peek<T>(&mut self, f: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.parts().1.peeking, true);
        let result = grow(|| f(self));
        self.parts().1.peeking = outer;
        result
    }

    /// Γ(x).
    fn type_of(&mut self, var: Var) -> Result<Ty> {
        let (program, environment, types) = self.parts();
        let origin = match (&environment.entries[var.0], &program.binding(var).origin) {
            (Entry::Known(ty), _) => return ty.clone(),
            (Entry::Cyclic(ty), _) => return Ok(*ty),
            (&Entry::Open(place), _) => {
                environment.low = environment.low.min(place);
                return Ok(in_cycle(program, types, var));
            }
            (Entry::Unknown, Some(origin)) => origin,
            // A temporary or a parameter, in a construct that was rejected before it was bound.
            (Entry::Unknown, None) => return Ok(Ty::ANY),
        };
        let (place, outer) = (environment.stack.len(), std::mem::replace(&mut environment.low, usize::MAX));
        environment.stack.push(var);
        environment.entries[var.0] = Entry::Open(place);
        let inferred = self.peek(|checker| checker.infer(origin));
        let (program, environment, types) = self.parts();
        let low = std::mem::replace(&mut environment.low, outer);
        if low > place {
            environment.stack.pop();
            environment.entries[var.0] = Entry::Known(inferred.clone());
            return inferred;
        }
        if low < place {
            environment.low = outer.min(low);
        } else {
            for member in environment.stack.drain(place..) {
                environment.entries[member.0] = Entry::Cyclic(in_cycle(program, types, member));
            }
        }
        Ok(in_cycle(program, types, var))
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
