//! Paths that part and meet, and the versions of the variables on them.

use kafka_core::{Name, Span};
use kafka_smt::Term;

use super::elaboration::Phi;
use super::problem::Source;
use super::state::{Checker, Env, Flow, Key, Slot, Stop, Value};
use super::subtyping::Need;
use super::types::{Base, Member, Mutability, Type};
use crate::syntax::refusal::Result;

/// How a path ends. That of a statement has no value.
pub(super) type Path = (Env, Option<Value>);

impl Checker<'_> {
    pub fn name(&self, key: Key) -> &'static str {
        match key {
            Key::Variable(var) => self.program.name(var).as_str(),
            Key::Field(name) => Name::new(&format!("this.{name}")).as_str(),
        }
    }

    /// The type that `key` has for a value of `ty`. An array that grows in it has no length.
    pub fn held(&self, key: Key, ty: &Type) -> Type {
        let grows = matches!(key, Key::Variable(var) if self.survey.growing.contains(&var));
        let hold = |it: &Member| match &it.base {
            Base::Array(m, element) if grows && m.is_unique() => Member {
                base: Base::Array(Mutability::Growing, element.clone()),
                refinement: Term::truth(true),
            },
            _ => it.clone(),
        };
        ty.0.iter().map(hold).collect()
    }

    /// Makes `value` the current version of `key`, which is new unless it is in the environment.
    pub fn rebind(&mut self, key: Key, value: Value) -> &mut Slot {
        let version = self.elaboration.version(self.frame.clone, key, self.is_dry);
        let slot =
            Slot { value: value.clone(), version, bound: None, is_shared: false, depth: self.frame.depth };
        let slot = self.env.slots.entry(key).or_insert(slot);
        (slot.value, slot.version) = (Value { is_fresh: false, ..value }, version);
        slot
    }

    /// S-Asgn: gives `value` a name, as a version of `key`.
    pub fn bind(&mut self, key: Key, value: &Value) -> &mut Slot {
        let name = self.name(key);
        let constant =
            self.constants.get(&name.into()).filter(|it| Key::Variable(it.0) == key).map(|it| it.1);
        let named =
            Value::new(constant.unwrap_or_else(|| self.symbol(name)).into(), self.held(key, &value.ty));
        if !named.ty.bases().any(|base| base.mutability() == Some(Mutability::Growing)) {
            self.assume(named.term.equals(&value.term), Source::Definition);
        }
        self.know(&named);
        self.rebind(key, named)
    }

    /// Follows `walk` from here, if `formula` holds, and comes back.
    pub fn branch(
        &mut self,
        formula: Term,
        source: Source,
        walk: impl FnOnce(&mut Self) -> Flow<Option<Value>>,
    ) -> Result<Option<Path>> {
        self.aside(|it| {
            it.assume(formula, source);
            walk(it).map(|value| (it.env.clone(), value))
        })
    }

    /// T-If: follows `walk` with the `test` of the code at `span` true and then false, and joins the two.
    pub fn fork(
        &mut self,
        test: &Term,
        span: Span,
        whole: Span,
        mut walk: impl FnMut(&mut Self, bool) -> Flow<Option<Value>>,
    ) -> Flow<Option<Value>> {
        let then = self.branch(test.clone(), Source::Test(span), |it| walk(it, true))?;
        let otherwise =
            self.branch((self.rules.otherwise)(test), Source::Test(span), |it| walk(it, false))?;
        self.join(then.into_iter().chain(otherwise).collect(), whole)
    }

    /// T-∨E: follows `walk` for each member of the type of `value`, where a bounded variable counts as its bound.
    pub fn split(
        &mut self,
        value: &Value,
        span: Span,
        walk: &mut dyn FnMut(&mut Self, &Value, &Base) -> Flow,
    ) -> Flow {
        let mut paths = Vec::new();
        for base in value.ty.bases() {
            let mut arm = |it: &mut Self| match (it.narrow(value, base), base) {
                (value, Base::Variable(a)) if let Some(ty) = it.bound(*a) => {
                    it.split(&Value { ty: ty.clone(), ..value }, span, walk)
                }
                (value, _) => walk(it, &value, base),
            };
            if value.ty.0.len() == 1 {
                return arm(self);
            }
            paths.extend(self.branch(Term::truth(true), Source::Case, |it| arm(it).map(Some))?);
        }
        self.join(paths, span)?.ok_or(Stop::Dead)
    }

    /// Goes on from where `paths` meet, all of which have started here. The facts gain the disjunction of what each has learnt.
    pub fn join(&mut self, mut paths: Vec<Path>, span: Span) -> Flow<Option<Value>> {
        let first = paths.first().ok_or(Stop::Dead)?.clone();
        let (start, mut merged) = (self.env.clone(), Vec::new());
        for (&key, old) in &start.slots {
            let slots: Vec<Slot> =
                paths.iter().map(|path| path.0.slots.get(&key).unwrap_or(old).clone()).collect();
            if slots.iter().any(|slot| slot.value.term != slots[0].value.term) {
                let z = self.symbol(self.name(key)).into();
                let value =
                    self.merge(z, slots.iter().map(|slot| slot.value.clone()).collect(), &mut paths, span)?;
                merged.push((key, value, slots.iter().map(|slot| slot.version).collect()));
            } else if slots[0].value.term != old.value.term {
                self.env.slots.insert(key, slots[0].clone());
            }
        }
        let values: Option<Vec<Value>> = paths.iter().map(|path| path.1.clone()).collect();
        let value = match values {
            Some(values) if values.len() > 1 => {
                let z = self.temporary(span);
                Some(self.merge(z, values, &mut paths, span)?)
            }
            _ => first.1,
        };
        let learnt = |path: &Path| {
            Term::all(path.0.facts.iter().skip(start.facts.len()).map(|fact| fact.formula.clone()))
        };
        match &paths[..] {
            [only] => self.env.facts = only.0.facts.clone(),
            _ => self.assume(Term::any(paths.iter().map(learnt)), Source::Join),
        }
        for (key, value, sources) in merged {
            self.know(&value);
            let version = self.rebind(key, value).version;
            self.record(span, Phi { key, version, sources });
        }
        value.iter().filter(|_| paths.len() > 1).for_each(|value| self.know(value));
        Ok(value)
    }

    /// `z`, which on each of the `paths` equals one of the `values`. Parts of their types that differ get a template.
    fn merge(&mut self, z: Term, values: Vec<Value>, paths: &mut [Path], span: Span) -> Flow {
        let basic = values
            .iter()
            .try_fold(Type::default(), |all, value| self.join_types(&all, &value.ty.erased()))?;
        let mut common = |base: &Base| {
            let mut own =
                values.iter().flat_map(|value| value.ty.bases()).filter(|it| it.kind() == base.kind());
            match own.next() {
                Some(first) if own.all(|it| it == first) => first.clone(),
                _ => self.inner_template(base, &self.site(span, [])),
            }
        };
        let ty: Type = basic.bases().map(&mut common).collect();
        let need = Need::at(span, "the other path");
        for (value, (env, _)) in values.iter().zip(paths) {
            std::mem::swap(&mut self.env, env);
            let converted = super::state::live(self.convert(value, &ty, &need));
            self.assume(z.equals(&value.term), Source::Definition);
            std::mem::swap(&mut self.env, env);
            converted?;
        }
        Ok(Value {
            term: z,
            ty,
            is_fresh: values.iter().all(|value| value.is_fresh || !value.ty.is_unique()),
        })
    }

    /// The join of basic types. Of two members of one kind it keeps the one that the other fits, and else it is `top`.
    pub fn join_types(&mut self, a: &Type, b: &Type) -> Result<Type> {
        let mut all: Vec<Base> = Vec::new();
        for base in a.bases().chain(b.bases()) {
            match all.iter_mut().find(|it| it.kind() == base.kind()) {
                Some(own) => *own = self.join_bases(own, base)?,
                None => all.push(base.clone()),
            }
        }
        Ok(if all.contains(&Base::Top) { Base::Top.into() } else { all.into_iter().collect() })
    }

    fn join_bases(&mut self, a: &Base, b: &Base) -> Result<Base> {
        let mutabilities = [a.mutability(), b.mutability(), Some(Mutability::ReadOnly)];
        let ancestors = self.lineage(a).into_iter().filter(|it| it.class.is_class).map(|it| it.base);
        let ancestors = ancestors
            .flat_map(|base| mutabilities.into_iter().flatten().map(move |m| base.with_mutability(m)));
        let last = matches!(a, Base::Mutability(_)).then_some(Base::Mutability(Mutability::ReadOnly));
        for candidate in [a.clone(), b.clone()].into_iter().chain(ancestors).chain(last) {
            let ty = candidate.clone().into();
            if self.fits(&a.clone().into(), &ty)? && self.fits(&b.clone().into(), &ty)? {
                return Ok(candidate);
            }
        }
        Ok(Base::Top)
    }
}
