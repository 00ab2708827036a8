//! Converting a value to a type: R-Sub and the S rules, with T-⊥ for each member that does not fit.

use std::rc::Rc;

use kafka_core::{Span, grow};
use kafka_smt::{Symbol, Term};

use super::Dialect;
use super::elaboration::Mark;
use super::problem::Cause;
use super::show;
use super::state::{Checker, Flow, Stop, Value};
use super::types::{Base, Kind, Member, Mutability, NUMBER, Signature, Type};
use crate::syntax::refusal::Result;
use crate::syntax::tree::{Expr, Node};

/// Types that are compared by their structure deeper than this keep growing, and do not fit.
const DEEPEST_STRUCTURE: usize = 24;

/// What a conversion is for.
#[derive(Clone)]
pub(super) struct Need {
    pub span: Span,
    /// The expression whose own value is converted, and not a part of that.
    pub node: Option<Node>,
    /// The words for the value, if not the code at `span`, and for what needs the type.
    pub subject: Option<Rc<str>>,
    pub by: Rc<str>,
    pub cause: Cause,
}

impl Need {
    pub fn at(span: Span, by: impl Into<Rc<str>>) -> Self {
        Self { span, node: None, subject: None, by: by.into(), cause: Cause::Conversion }
    }

    pub fn of(e: &Expr, by: impl Into<Rc<str>>) -> Self {
        Self { node: Some(e.node()), ..Self::at(e.span, by) }
    }

    pub fn about(self, subject: String, cause: Cause) -> Self {
        Self { subject: Some(subject.into()), cause, ..self }
    }
}

impl Checker<'_> {
    /// The bound of a type variable, unless that is `top`.
    pub(super) fn bound(&self, a: Symbol) -> Option<&Type> {
        self.bounds.get(&a).filter(|it| it.sole() != Some(&Base::Top))
    }

    /// Whether a reference of mutability `m` may be seen as one of `n`.
    pub fn is_below(&self, m: Mutability, n: Mutability) -> bool {
        let bound = |a: Symbol| self.bounds.get(&a).and_then(|bound| bound.sole()?.mutability());
        m == n
            || m.is_unique()
            || n == Mutability::ReadOnly
            || matches!(m, Mutability::Variable(a) if bound(a).is_some_and(|m| self.is_below(m, n)))
    }

    pub fn is_immutable(&self, m: Mutability) -> bool {
        !m.is_unique() && self.is_below(m, Mutability::Immutable)
    }

    pub fn has_length(&self, m: Mutability) -> bool {
        m != Mutability::Growing
            && (self.is_below(m, Mutability::Immutable) || self.is_below(m, Mutability::Fixed))
    }

    fn subject(&self, need: &Need) -> String {
        need.subject.as_deref().map_or_else(|| self.quoted(need.span), str::to_owned)
    }

    /// `value`, known at those members of `target` that it can be.
    pub fn convert(&mut self, value: &Value, target: &Type, need: &Need) -> Flow {
        self.spend()?;
        if target.sole() != Some(&NUMBER) && target.sole() != value.ty.sole() {
            self.reveal(value);
        }
        let mut reached = Vec::new();
        for base in value.ty.bases() {
            let member = |it: &mut Self| {
                let value = it.narrow(value, base);
                grow(|| it.convert_member(&value, base, target, need))
            };
            reached.extend(self.aside(member)?.iter().flat_map(|it: &Type| it.0.to_vec()));
        }
        let ty: Type = reached.into_iter().collect();
        if ty.0.is_empty() { Err(Stop::Dead) } else { Ok(Value { ty, ..value.clone() }) }
    }

    fn convert_member(&mut self, value: &Value, base: &Base, target: &Type, need: &Need) -> Flow<Type> {
        let alike: Vec<&Member> =
            target.0.iter().filter(|it| it.base == Base::Top || it.base.kind() == base.kind()).collect();
        for &member in &alike {
            if self.probe(|it| it.compare(&value.term, base, &member.base, need))? {
                if !self.is_dry {
                    let goal = member.of(&value.term);
                    if !goal.is(true) {
                        self.reveal(value);
                    }
                    self.require(&goal, need.span, need.cause, |it| {
                        format!("{} may not be what {} needs", it.subject(need), need.by)
                    });
                    self.compare(&value.term, base, &member.base, need)?;
                }
                return Ok([member.clone()].into_iter().collect());
            }
        }
        if let Base::Variable(a) = base
            && let Some(bound) = self.bound(*a)
        {
            return self
                .convert(&Value::new(value.term.clone(), bound.clone()), target, need)
                .map(|it| it.ty);
        }
        let message = |it: &Self| {
            format!(
                "{} is {} where {} needs {}",
                it.subject(need),
                show::a(&base.clone().into()),
                need.by,
                show::a(target)
            )
        };
        self.mark(need.node, || Mark::Dead(base.kind(), show::basic(target)));
        let before = self.problem.conditions.len();
        let result =
            if alike.is_empty() { self.dead(need.span, message) } else { self.misfit(need.span, message) };
        if need.cause == Cause::Exit {
            self.problem.conditions[before..].iter_mut().for_each(|it| it.cause = need.cause);
        }
        result
    }

    /// Makes the dead casts of a conversion to `target` that its kinds alone decide.
    pub fn restrict(&mut self, value: &Value, target: &Type, need: &Need) -> Flow {
        let stays = |it: &&Member| {
            matches!(it.base, Base::Variable(_))
                || target.of_kind(it.base.kind()).or(target.of_kind(Kind::Tag("top"))).is_some()
        };
        for Member { base, .. } in value.ty.0.iter().filter(|it| !stays(it)) {
            self.aside(|it| {
                let value = it.narrow(value, base);
                it.convert_member(&value, base, target, need)
            })?;
        }
        let ty: Type = value.ty.0.iter().filter(stays).cloned().collect();
        if ty.0.is_empty() { Err(Stop::Dead) } else { Ok(Value { ty, ..value.clone() }) }
    }

    /// Every value of `s` is one of `t`.
    pub fn subtype(&mut self, s: &Type, t: &Type, need: &Need) -> Flow<()> {
        if s != t {
            let subject = need
                .subject
                .clone()
                .or_else(|| (!self.is_dry).then(|| format!("a part of {}", self.quoted(need.span)).into()));
            let need = Need { node: None, subject, ..need.clone() };
            self.aside(|it| {
                let value = Value::new(it.symbol("it").into(), s.clone());
                it.know(&value);
                it.convert(&value, t, &need)
            })?;
        }
        Ok(())
    }

    /// Whether the basic type `s` fits `t`.
    pub fn fits(&mut self, s: &Type, t: &Type) -> Result<bool> {
        self.probe(|it| it.subtype(s, t, &Need::at(Span::NONE, "")))
    }

    fn insist(&mut self, holds: bool) -> Flow<()> {
        if holds { Ok(()) } else { self.dead(Span::NONE, |_| String::new()) }
    }

    /// Compares two parts of which one may be written, unless they are `covariant`.
    fn vary(&mut self, s: &Type, t: &Type, is_covariant: bool, need: &Need) -> Flow<()> {
        self.subtype(s, t, need)?;
        if is_covariant { Ok(()) } else { self.subtype(t, s, need) }
    }

    /// Whether the parts of a value may vary when its mutability `m` is seen as `n`.
    fn is_view(&self, m: Mutability, n: Mutability) -> bool {
        m.is_unique() || n == Mutability::ReadOnly || self.is_immutable(n)
    }

    /// Compares the parts of `x`, whose types are of one kind. It is walked dry first, so only that can meet a misfit.
    fn compare(&mut self, x: &Term, s: &Base, t: &Base, need: &Need) -> Flow<()> {
        if s == t || *t == Base::Top {
            return Ok(());
        } else if let (Base::Function(own), Base::Function(wanted)) = (s, t) {
            return self.functions(own, wanted, need);
        }
        let Some((m, n)) = s.mutability().zip(t.mutability()) else { return self.insist(false) };
        self.insist(self.is_below(m, n))?;
        let is_view = self.is_view(m, n);
        // A unique instance takes the mutability first, since its members may mention that.
        let seen =
            if m.is_unique() && matches!(s, Base::Named(..)) { s.with_mutability(n) } else { s.clone() };
        match (s, t) {
            (Base::Mutability(_), Base::Mutability(_)) => Ok(()),
            (Base::Array(_, a), Base::Array(_, b)) => {
                self.vary(a, b, (self.rules.is_covariant)(is_view), need)
            }
            (Base::Named(..), Base::Named(name, _, wanted))
                if let Some(Base::Named(_, m, own)) = self.upcast(&seen, *name) =>
            {
                let class = self.classes[name].clone();
                self.insist(m == n || self.is_covariant(&class, class.mutability))?;
                let mut args = class.params.iter().zip(own.iter().zip(wanted.iter()));
                args.try_for_each(|(param, (a, b))| {
                    self.vary(a, b, is_view && self.is_covariant(&class, param.0), need)
                })
            }
            (Base::Named(..) | Base::Object(..), _) if self.is_structural(t) => {
                let pair = (seen, t.clone());
                if self.compared.contains(&pair) {
                    return Ok(());
                }
                self.insist(self.compared.len() < DEEPEST_STRUCTURE)?;
                self.compared.push(pair.clone());
                let result = self.structures(x, &pair.0, t, need);
                self.compared.pop();
                result
            }
            _ => self.insist(false),
        }
    }

    fn structures(&mut self, x: &Term, s: &Base, t: &Base, need: &Need) -> Flow<()> {
        let (own, outer) = (self.fields(s), [s, t].map(|it| it.mutability().unwrap_or(Mutability::ReadOnly)));
        for wanted in self.fields(t) {
            let Some(field) = own.iter().find(|it| it.name == wanted.name) else { return self.insist(false) };
            let (m, n) = (field.mutability.unwrap_or(outer[0]), wanted.mutability.unwrap_or(outer[1]));
            self.insist(self.is_below(m, n))?;
            let need = need
                .clone()
                .about(format!("the field `{}` of {}", field.name, self.subject(need)), need.cause);
            let (a, b) = (field.ty.at(x), wanted.ty.at(x));
            if self.is_immutable(m) {
                let value = Value::new(super::logic::offset(x, field.name), a);
                self.aside(|it| {
                    it.know(&value);
                    it.convert(&value, &b, &Need { node: None, ..need })
                })?;
            } else {
                self.vary(&a, &b, self.is_view(m, n), &need)?;
            }
        }
        Ok(())
    }

    /// Each `wanted` signature takes the first of the function's `own` that fits it, which is T-∧E.
    fn functions(&mut self, own: &[Signature], wanted: &[Signature], need: &Need) -> Flow<()> {
        // Below an arrow there is no place for a projection, so signatures are paired in order.
        let in_order = self.dialect == Dialect::TwoPhase && need.node.is_none();
        self.insist(!in_order || own.len() == wanted.len())?;
        let mut chosen = Vec::new();
        for (at, t) in wanted.iter().enumerate() {
            let mut found = Some(at).filter(|_| in_order).or((own.len() == 1).then_some(0));
            for (k, s) in own.iter().enumerate() {
                if found.is_none() && self.probe(|it| it.arrows(s, t, need))? {
                    found = Some(k);
                }
            }
            let Some(k) = found else { return self.insist(false) };
            self.aside(|it| it.arrows(&own[k], t, need))?;
            chosen.push(k);
        }
        if !chosen.iter().copied().eq(0..own.len()) {
            self.mark(need.node, || Mark::Projection(chosen));
        }
        Ok(())
    }

    /// S-Fun.
    fn arrows(&mut self, s: &Signature, t: &Signature, need: &Need) -> Flow<()> {
        self.insist(s.params.len() == t.params.len())?;
        let terms: Vec<Term> = t.params.iter().map(|it| self.symbol(it.0.name).into()).collect();
        let t = t.applied(terms.clone());
        let given: Vec<Value> =
            terms.iter().zip(&t.params).map(|(x, it)| Value::new(x.clone(), it.1.clone())).collect();
        let s = self.instance_for(s, &given, Some(&t.result), need)?.applied(terms.clone());
        let [passed, taken] = (self.rules.parameters)([&t, &s]);
        let args: Vec<Value> =
            terms.into_iter().zip(&passed.params).map(|(x, it)| Value::new(x, it.1.clone())).collect();
        args.iter().for_each(|arg| self.know(arg));
        let (function, part) = (self.subject(need), |words: String| Need {
            node: None,
            ..need.clone().about(words, need.cause)
        });
        for (arg, (x, ty)) in args.iter().zip(&taken.params) {
            let need = Need {
                by: function.as_str().into(),
                ..part(format!("what {} passes for `{}`", need.by, x.name))
            };
            self.convert(arg, ty, &need)?;
        }
        self.subtype(&s.result, &t.result, &part(format!("the result of {function}")))
    }
}
