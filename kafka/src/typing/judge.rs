//! The judgment `Γ σ K ⊢ e : t`: its environment, and the loop that applies the rules and tallies them.
//!
//! `infer` finds an expression's least type and `has` adds subsumption.

use super::derivation::Line;
use super::{Checked, Checker, TypeErrorKind as Error, TypingRule};
use crate::{
    Base, Class, ClassTable, Exit, Expr, Heap, Method, Name, Owner, Signature, Span, Type, Value, grow,
};

pub(super) const VOID: Type = Type::Base(Base::Void);

/// The types of an expression.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Types {
    /// This type and its supertypes.
    Above(Type),
    /// The same, and also ★: the expression is a value, or a sequence that ends in one.
    Value(Type),
    /// Every type: the expression never gives a value.
    All,
}

impl Types {
    pub fn least(self) -> Option<Type> {
        match self {
            Self::Above(t) | Self::Value(t) => Some(t),
            Self::All => None,
        }
    }
}

/// The conclusion of a rule.
pub(super) enum Conclusion<'e> {
    Has(Types),
    /// The expression has the types of this last part, so that a long sequence needs no stack.
    Like(&'e Expr),
}

impl From<Type> for Conclusion<'_> {
    fn from(t: Type) -> Self {
        Self::Has(Types::Above(t))
    }
}

/// `Γ σ K`.
pub(super) struct Judge<'a> {
    pub checker: &'a mut Checker,
    pub k: &'a ClassTable,
    heap: &'a Heap,
    this: Option<(&'a Class, &'a Method)>,
    pub locals: Vec<(Name, Type)>,
    pub catches: Vec<(Exit, Type)>,
    depth: usize,
    /// The derivation so far, if it is wanted.
    pub lines: Option<Vec<Line>>,
}

impl<'a> Judge<'a> {
    pub fn new(checker: &'a mut Checker, k: &'a ClassTable, heap: &'a Heap) -> Self {
        Self { checker, k, heap, this: None, locals: Vec::new(), catches: Vec::new(), depth: 0, lines: None }
    }

    pub fn inside(self, class: &'a Class, method: &'a Method) -> Self {
        Self { this: Some((class, method)), ..self }
    }

    /// A type of `e`.
    pub fn closed(&mut self, e: &Expr) -> Checked<Type> {
        Ok(self.infer(e)?.least().unwrap_or(VOID))
    }

    /// `e : t`.
    pub fn has(&mut self, e: &Expr, t: Type) -> Checked {
        if self.lines.is_some() {
            return self.recorded_has(e, t);
        }
        let types = self.infer(e)?;
        self.subsume(types, t, e.span())
    }

    /// `v : t`.
    pub fn value_has(&mut self, value: &Value, t: Type, span: Span) -> Checked {
        let types = match value {
            Value::Address(a) => self.address(*a, span)?,
            Value::Literal(literal) => Types::Value(literal.base().into()),
        };
        self.subsume(types, t, span)
    }

    #[inline]
    pub fn subsume(&mut self, types: Types, t: Type, span: Span) -> Checked {
        if let Some(rule) = self.subsumption(types, t, span)? {
            self.checker.fired[rule as usize] += 1;
        }
        Ok(())
    }

    /// The fuzzer types a term at every step, so this looks at the stack only every few levels.
    pub fn infer(&mut self, e: &Expr) -> Checked<Types> {
        self.depth += 1;
        let types = if self.depth.is_multiple_of(16) { grow(|| self.derive(e)) } else { self.derive(e) };
        self.depth -= 1;
        types
    }

    fn derive(&mut self, mut e: &Expr) -> Checked<Types> {
        if self.lines.is_some() {
            return self.recorded(e, self.depth);
        }
        let outer = self.locals.len();
        loop {
            let (rule, conclusion): (TypingRule, _) = self.rule(e)?;
            self.checker.fired[rule as usize] += 1;
            match conclusion {
                Conclusion::Like(last) => e = last,
                Conclusion::Has(types) => {
                    self.locals.truncate(outer);
                    return Ok(types);
                }
            }
        }
    }

    /// Each argument has its parameter's type; gives the result type.
    pub fn arguments(
        &mut self,
        callee: Name,
        signature: &Signature,
        args: &[Expr],
        span: Span,
    ) -> Checked<Type> {
        if signature.params().len() != args.len() {
            return Err(Error::Arity(callee, signature.params().len(), args.len()).at(span));
        }
        args.iter().zip(signature.params()).try_for_each(|(e, &t)| self.has(e, t))?;
        Ok(signature.result())
    }

    /// A write of `value` to a place of type `t` has that type.
    pub fn store(&mut self, t: Type, value: &Expr) -> Checked<Type> {
        self.has(value, t).map(|()| t)
    }

    pub fn local(&self, x: Name) -> Option<Type> {
        self.locals.iter().rfind(|(name, _)| *name == x).map(|&(_, t)| t)
    }

    pub fn variable(&self, x: Name, span: Span) -> Checked<Type> {
        let parameter = || {
            let (_, m) = self.this?;
            m.params.iter().zip(m.signature.params()).find(|((name, _), _)| *name == x).map(|(_, &t)| t)
        };
        self.local(x).or_else(parameter).ok_or_else(|| Error::UnknownVariable(x).at(span))
    }

    pub fn owner(&self, owner: Owner, span: Span) -> Checked<&'a Class> {
        match owner {
            Owner::This => self.this.map(|(class, _)| class).ok_or_else(|| Error::NoThis.at(span)),
            Owner::Address(a) => {
                self.heap.get(a).map(|o| &*o.class).ok_or_else(|| Error::Dangling(a).at(span))
            }
        }
    }

    pub fn field(&self, owner: Owner, f: Name, span: Span) -> Checked<Type> {
        let class = self.owner(owner, span)?;
        class.field(f).map(|(_, field)| field.ty).ok_or_else(|| Error::NoField(class.name, f).at(span))
    }
}
