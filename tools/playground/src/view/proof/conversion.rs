//! The derivation of `s ⇒ t`. The semantics' own relation says whether it holds, and subtyping or consistency why.

use kafka_core::{Mismatch, premises};
use kafka_sources::typed::{Program, Type};
use kafka_sources::{Common, Convertibility, Inconvertible, Language, Relations};

use super::spell::Speller;
use super::{Claim, Proof, Status};

/// The premises of subtyping are opened only this deep, and only so many of one class are shown.
const DEEPEST: usize = 2;
const MOST: usize = 8;

pub(super) struct Conversions<'a> {
    relation: &'a dyn Convertibility,
    relations: Relations<'a>,
    speller: Speller,
    /// Whether the relation lets ★ match inside a signature, so that what fails in it is `≲` and not `<:`.
    is_consistent: bool,
}

impl<'a> Conversions<'a> {
    pub fn new(program: &'a Program, relation: &'a dyn Convertibility) -> Self {
        let probe =
            Common.parse("class A { m(x: any): any { x } }  interface B { m(x: B): B }  (new A(): B)");
        let checked = probe.and_then(|parsed| kafka_sources::check(&parsed.program));
        let is_consistent = checked.is_ok_and(|checked| checked.accept(relation).is_ok());
        Self {
            relation,
            relations: Relations::new(program),
            speller: Speller(program.dialect),
            is_consistent,
        }
    }

    /// `s ⇒ t`.
    pub fn converts(&mut self, s: Type, t: Type) -> Proof {
        let claim = self.formula(s, "⇒", t);
        if s == t {
            return Proof::by("Refl", claim, Vec::new());
        }
        match self.relation.converts(&mut self.relations, s, t) {
            Ok(()) if s == Type::Any || t == Type::Any => Proof::by("Dyn", claim, Vec::new()),
            Ok(()) if self.relations.is_subtype(s, t) => {
                Proof::by("Sub", claim, vec![self.related(s, "<:", t, &[])])
            }
            Ok(()) if self.relations.is_subtype(s.concrete(), t) => {
                Proof::by("Like", claim, vec![self.related(s.concrete(), "<:", t, &[])])
            }
            Ok(()) if self.relations.consistent(s, t).is_ok() => {
                Proof::by("Consistent", claim, vec![self.related(s, "≲", t, &[])])
            }
            Ok(()) => Proof::given(claim).remarking("by a rule of this semantics"),
            Err(Inconvertible::Mismatch(mismatch)) => {
                let (rule, sign) = if self.is_consistent { ("Consistent", "≲") } else { ("Sub", "<:") };
                Proof::by(rule, claim, vec![self.unrelated(&mismatch, sign)])
            }
            Err(Inconvertible::Because(reason)) => {
                Proof::culprit(claim).remarking(crate::view::clip(&reason, 400))
            }
            Err(_) => Proof::culprit(claim),
        }
    }

    /// What `e as t` asks of an `e : s`: that it goes up, or else down.
    pub fn asserts(&mut self, s: Type, t: Type) -> Proof {
        let up = self.converts(s, t);
        if up.holds() || self.relation.asserts(&mut self.relations, s, t).is_err() {
            return up;
        }
        Some(self.converts(t, s).remarking("a downcast"))
            .filter(Proof::holds)
            .unwrap_or_else(|| Proof::given(Claim::Words("this semantics allows the cast".to_owned())))
    }

    fn formula(&self, s: Type, sign: &str, t: Type) -> Claim {
        Claim::Formula(format!("{} {sign} {}", self.speller.ty(s), self.speller.ty(t)))
    }

    /// `s <: t` or `s ≲ t`, which holds, while the `assumed` pairs are being derived.
    fn related(&self, s: Type, sign: &str, t: Type, assumed: &[(Type, Type)]) -> Proof {
        let (claim, program) = (self.formula(s, sign, t), self.relations.program());
        let [Some(c), Some(d)] = [s, t].map(|t| program.classes.get(t.class()?)) else {
            return Proof::given(claim);
        };
        if c.name == d.name {
            return Proof::given(claim);
        } else if assumed.contains(&(s, t)) {
            return Proof::by("Assumed", claim, Vec::new());
        } else if assumed.len() == DEEPEST && !d.methods.is_empty() {
            return Proof::given(claim).remarking("not shown");
        }
        let (assumed, mut all) = ([assumed, &[(s, t)]].concat(), Vec::new());
        premises(c, d, |premise| all.extend(premise));
        let shown = all.iter().take(MOST).map(|it| {
            let premise = self.related(it.lower, sign, it.upper, &assumed);
            let role = it.at.explain(program.dialect);
            let remark = premise.remark.as_ref().map_or(role.clone(), |own| format!("{role}; {own}"));
            premise.remarking(remark)
        });
        let more = (all.len() > MOST).then(|| Claim::Words(format!("{} more, not shown", all.len() - MOST)));
        Proof::by("Methods", claim, shown.chain(more.map(Proof::given)).collect())
    }

    /// The way from a pair that is not related to the premise that is false. Of a long one, the middle is left out.
    fn unrelated(&self, mismatch: &Mismatch<Type>, sign: &str) -> Proof {
        let words = self.relations.program().dialect;
        let mut proof = mismatch.missing.map(|missing| Proof::culprit(Claim::Words(missing.explain(words))));
        let path = mismatch.path.iter().map(|it| (it.lower, it.upper, Some(it.at.explain(words))));
        let mut way: Vec<_> = [(mismatch.lower, mismatch.upper, None)].into_iter().chain(path).collect();
        if let skipped @ 1.. = way.len().saturating_sub(MOST) {
            way.drain(MOST - 1..MOST - 1 + skipped);
            way[MOST - 1].2 = Some(format!("{} premises deeper", skipped + 1));
        }
        for (s, t, remark) in way.into_iter().rev() {
            let claim = self.formula(s, sign, t);
            let step = match proof {
                Some(premise) => Proof::by("Methods", claim, vec![premise]),
                None => Proof { status: Status::Culprit, ..Proof::given(claim) },
            };
            proof = Some(Proof { remark, ..step });
        }
        proof.unwrap_or_else(|| Proof::culprit(self.formula(mismatch.lower, sign, mismatch.upper)))
    }
}
