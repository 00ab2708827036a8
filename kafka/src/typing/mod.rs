//! Well-formed programs, classes and configurations (Appendix A). `expr` has the paper's rules for
//! expressions, and `extension` has ours.

mod derivation;
mod error;
mod expr;
mod extension;
mod judge;
mod rule;

pub use error::{TypeError, TypeErrorKind};
use judge::Judge;
pub use rule::TypingRule;
use rustc_hash::FxHashSet;

use crate::{Address, Class, ClassTable, Expr, Heap, Machine, Method, Program, Span, Subtyping, Type};

type Checked<T = ()> = Result<T, Box<TypeError>>;

/// The type checker. Use one with a single class table, which may grow.
#[derive(Clone, Debug, Default)]
pub struct Checker {
    subtyping: Subtyping,
    fired: [u64; TypingRule::ALL.len()],
}

impl Checker {
    /// `K e ✓`. Gives the type of e, or the first error in each member that has one.
    pub fn program(&mut self, program: &Program) -> Result<Type, Vec<TypeError>> {
        let k = &program.classes;
        let mut names = FxHashSet::default();
        let mut errors = Vec::new();
        for class in k.iter() {
            if !names.insert(class.name) {
                errors.push(*TypeErrorKind::DuplicateClass(class.name).at(class.span));
            }
            errors.extend(members(k, class).err().map(|error| *error));
        }
        if !errors.is_empty() {
            return Err(errors);
        }
        let heap = Heap::default();
        for class in k.iter() {
            let methods = class.methods.iter().chain(&class.private);
            errors.extend(methods.filter_map(|method| Some(*self.method(k, &heap, class, method).err()?)));
        }
        match Judge::new(self, k, &heap).closed(&program.main) {
            Ok(t) if errors.is_empty() => return Ok(t),
            Ok(_) => {}
            Err(error) => errors.push(*error),
        }
        Err(errors)
    }

    /// `σ K ⊢ k ✓`.
    pub fn class(&mut self, k: &ClassTable, heap: &Heap, class: &Class) -> Checked {
        members(k, class)?;
        class.methods.iter().chain(&class.private).try_for_each(|method| self.method(k, heap, class, method))
    }

    /// `K ⊢ σ(a) ✓`: each field and element holds a value of its declared type.
    pub fn object(&mut self, k: &ClassTable, heap: &Heap, a: Address) -> Checked {
        let object = heap.get(a).ok_or_else(|| TypeErrorKind::Dangling(a).at(Span::NONE))?;
        let class = &object.class;
        let mut judge = Judge::new(self, k, heap);
        if object.fields.len() != class.fields.len() {
            return Err(
                TypeErrorKind::Arity(class.name, class.fields.len(), object.fields.len()).at(class.span)
            );
        }
        for (field, value) in class.fields.iter().zip(&object.fields) {
            match value {
                Some(value) => judge.value_has(value, field.ty, field.span)?,
                None if field.late => {}
                None => return Err(TypeErrorKind::NoField(class.name, field.name).at(field.span)),
            }
        }
        let Some(t) = class.elements else { return Ok(()) };
        object.elements.iter().try_for_each(|value| judge.value_has(value, t, class.span))
    }

    /// `· σ K ⊢ e : t`.
    pub fn term(&mut self, k: &ClassTable, heap: &Heap, e: &Expr, t: Type) -> Checked {
        Judge::new(self, k, heap).has(e, t)
    }

    /// `K e σ ✓`, where e has type `t`.
    pub fn configuration(&mut self, machine: &Machine, t: Type) -> Checked {
        let (k, heap) = (machine.classes(), machine.heap());
        k.iter().try_for_each(|class| self.class(k, heap, class))?;
        heap.iter().try_for_each(|(a, _)| self.object(k, heap, a))?;
        self.term(k, heap, &machine.term().expr, t)
    }

    /// How often each rule has been used.
    pub fn fired(&self) -> impl Iterator<Item = (TypingRule, u64)> {
        TypingRule::ALL.iter().copied().zip(self.fired)
    }

    /// Each body has its method's result type.
    fn method(&mut self, k: &ClassTable, heap: &Heap, class: &Class, method: &Method) -> Checked {
        Judge::new(self, k, heap).inside(class, method).has(&method.body, method.signature.result())
    }
}

/// Every named class exists, fields and parameters are distinct, and no name has two typed or two untyped methods.
fn members(k: &ClassTable, class: &Class) -> Checked {
    let duplicate = |name, span| Err(TypeErrorKind::DuplicateMember(class.name, name).at(span));
    class.supertypes.iter().try_for_each(|&name| exists(k, Type::Class(name), class.span))?;
    class.elements.map_or(Ok(()), |t| exists(k, t, class.span))?;
    for (index, field) in class.fields.iter().enumerate() {
        exists(k, field.ty, field.span)?;
        if class.fields[..index].iter().any(|other| other.name == field.name) {
            return duplicate(field.name, field.span);
        }
    }
    for (methods, overloads) in [(&class.methods, true), (&class.private, false)] {
        for (index, m) in methods.iter().enumerate() {
            let sort = |m: &Method| (m.arity(), overloads && m.signature.is_untyped());
            if methods[..index].iter().any(|other| other.name == m.name && sort(other) == sort(m)) {
                return duplicate(m.name, m.span);
            }
            if m.params.len() != m.arity() {
                return Err(TypeErrorKind::Arity(m.name, m.arity(), m.params.len()).at(m.span));
            }
            for (index, (&(x, span), &t)) in m.params.iter().zip(m.signature.params()).enumerate() {
                exists(k, t, span)?;
                if m.params[..index].iter().any(|other| other.0 == x) {
                    return Err(TypeErrorKind::DuplicateParameter(x).at(span));
                }
            }
            exists(k, m.signature.result(), m.span)?;
        }
    }
    Ok(())
}

/// `K ⊢ t ✓`.
fn exists(k: &ClassTable, t: Type, span: Span) -> Checked {
    match t {
        Type::Union(union) => union.members().iter().try_for_each(|&t| exists(k, t, span)),
        Type::Class(name) if k.get(name).is_none() => Err(TypeErrorKind::UnknownClass(name).at(span)),
        _ => Ok(()),
    }
}
