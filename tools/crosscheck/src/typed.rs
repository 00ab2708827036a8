//! A typed program for a real checker to judge, even where our own rejects one of its conversions.

use kafka_core::{Diagnostic, Span};
use kafka_sources::typed::{Class, Expr, ExprKind, Program, Type};
use kafka_sources::{Checked, Convertibility, Inconvertible, Relations};

/// The relation that holds everywhere, except for one conversion if there is one.
struct AllBut(Option<(Type, Type)>);

impl Convertibility for AllBut {
    fn converts(&self, _: &mut Relations<'_>, s: Type, t: Type) -> Result<(), Inconvertible> {
        if self.0 == Some((s, t)) { Err(Inconvertible::Because(String::new())) } else { Ok(()) }
    }
}

pub(crate) struct Typed<'a> {
    pub program: &'a Program,
    checked: &'a Checked,
    relation: &'a dyn Convertibility,
    relations: Relations<'a>,
    /// The places of the conversions that `relation` rejects.
    rejected: Vec<Span>,
}

impl<'a> Typed<'a> {
    /// The error is one that leaves the program without types, such as a call of a method that is not there.
    pub fn new(checked: &'a Checked, relation: &'a dyn Convertibility) -> Result<Self, Diagnostic> {
        let program = checked.accept(&AllBut(None)).map_err(|mut errors| errors.swap_remove(0))?;
        let rejected = checked.accept(relation).err().iter().flatten().map(Diagnostic::span).collect();
        Ok(Self { program, checked, relation, relations: Relations::new(program), rejected })
    }

    /// Whether our checker rejects the program.
    pub fn is_rejected(&self) -> bool {
        !self.rejected.is_empty()
    }

    /// `s <: t`.
    pub fn is_subtype(&mut self, s: Type, t: Type) -> bool {
        self.relations.is_subtype(s, t)
    }

    /// `s ⇒ t`.
    pub fn converts(&mut self, s: Type, t: Type) -> bool {
        s == t || self.relation.converts(&mut self.relations, s, t).is_ok()
    }

    /// Whether our checker rejects the conversion of `e` to `t`.
    pub fn rejects(&mut self, e: &Expr, t: Type) -> bool {
        !self.converts(e.ty, t) && self.rejected.contains(&e.value_span())
    }

    /// Whether `e as t` is rejected and stands for an ascription. That is the same form as an assertion in a
    /// typed program, but is not saved by `t ⇒ s`.
    pub fn is_rejected_ascription(&mut self, e: &Expr, t: Type) -> bool {
        let is_here = |errors: Vec<Diagnostic>| errors.iter().any(|error| error.span() == e.value_span());
        self.rejects(e, t) && self.checked.accept(&AllBut(Some((e.ty, t)))).is_err_and(is_here)
    }
}

/// Whether `class` has no code of its own, as an interface has none once it is lowered.
pub(crate) fn is_interface(class: &Class) -> bool {
    class.private.is_empty()
        && class.methods.iter().all(|m| {
            matches!(&*m.body.kind, ExprKind::Call(receiver, callee, _, args)
            if *callee == m.name
                && matches!(*receiver.kind, ExprKind::This)
                && args.iter().all(|arg| matches!(*arg.kind, ExprKind::Var(_))))
        })
}
