//! Differential subtyping, `τ₁ <: τ₂ ⇝ δ`: figure 7, made coinductive for recursive interfaces.

use kafka_core::Name;
use kafka_core::text::count;
use rustc_hash::FxHashSet;

use crate::syntax::types::{ELEMENTS, Kind, Member, Proofs, Prover, Refutation, Shape, Signature, Ty, Types};

/// Whether δ must be ∅, and the two types.
type Goal = (bool, Ty, Ty);
type Premises = Result<(), Refutation<Goal>>;

pub(crate) struct Subtyping {
    pub types: Types,
    /// The goal that S-REC has for a parameter or the result of a method.
    pub method_goal: fn(Ty, Ty) -> Goal,
    proofs: Proofs<Goal>,
}

impl Prover<Goal> for Subtyping {
    fn proofs(&mut self) -> &mut Proofs<Goal> {
        &mut self.proofs
    }
}

fn fail(premise: String) -> Premises {
    Err(Refutation::new(premise, None))
}

impl Subtyping {
    pub fn new(types: Types) -> Self {
        Self { types, method_goal: |s, t| (true, s, t), proofs: Proofs::default() }
    }

    /// Forgets what was proved from the members that classes had until now.
    pub(super) fn reset(&mut self) {
        self.proofs = Proofs::default();
    }

    /// `s <: t ⇝ _`.
    pub fn holds(&mut self, s: Ty, t: Ty) -> bool {
        self.goal((false, s, t))
    }

    /// The δ of `s <: t ⇝ δ`, which holds. Primitives and instances carry their types, so they lose nothing.
    pub fn loss(&mut self, s: Ty, t: Ty) -> Option<Ty> {
        match (self.types.kind(s), self.types.kind(t)) {
            (Kind::Object(_), _) if self.types.unfold(t) == Ty::ANY => Some(s),
            (Kind::Object(lower), Kind::Object(upper)) => {
                let find = upper.index();
                let kept =
                    |types: &mut Types, m: Member| find(m.name).is_some_and(|n| types.equal_members(m, n));
                let members = lower.members.iter().copied().filter(|&m| !kept(&mut self.types, m)).collect();
                let kept = |own: &Signature| {
                    upper.call.as_ref().is_some_and(|c| self.types.equal_signatures(own, c))
                };
                let call = lower.call.clone().filter(|_| !lower.call.as_ref().is_some_and(kept));
                Some(self.types.object(Shape { members, call })).filter(|&loss| loss != Ty::EMPTY)
            }
            _ => None,
        }
    }

    /// The false premises under `s <: t`.
    pub fn derivation(&self, s: Ty, t: Ty) -> Vec<String> {
        self.proofs.derivation((false, s, t))
    }

    fn goal(&mut self, goal @ (lossless, s, t): Goal) -> bool {
        // S-REFL and S-VOID.
        if self.types.equal(s, t) || self.types.unfold(s) == Ty::VOID {
            return true;
        }
        self.prove(goal, |this| {
            this.rules(s, t)?;
            match this.loss(s, t).filter(|_| lossless) {
                Some(loss) => fail(format!(
                    "[S-REC] `{}` as `{}` loses `{}`, and only a wrapper could tag that",
                    this.types.show(s),
                    this.types.show(t),
                    this.types.show(loss)
                )),
                None => Ok(()),
            }
        })
    }

    fn rules(&mut self, s: Ty, t: Ty) -> Premises {
        match (self.types.kind(s), self.types.kind(t)) {
            (_, Kind::Erased(_)) => {
                let goal = (false, self.types.unerased(s), self.types.unerased(t));
                self.premise(goal, || "[S-DOT] erasure".into())
            }
            (Kind::Erased(_), _) => fail("[S-DOT] an erased type is below only erased types".into()),
            // S-NOMANY and S-STANY.
            _ if self.types.unfold(t) == Ty::ANY => Ok(()),
            // The option of section 2: `null` is in every reference type.
            (_, Kind::Object(_) | Kind::Nominal(_)) if s == Ty::NULL => Ok(()),
            (Kind::Nominal(lower), Kind::Nominal(upper)) if self.inherits(lower, upper) => Ok(()),
            (_, Kind::Nominal(upper)) => fail(format!(
                "[S-NOM] `{upper}` is nominal, and `{}` is not declared below it",
                self.types.show(s)
            )),
            // S-REC and S-NSTRUCT.
            (_, Kind::Object(upper)) => match self.types.shape(s) {
                Some(lower) => self.record(s, &lower, &upper),
                None => fail(String::new()),
            },
            _ => fail(String::new()),
        }
    }

    /// `upper ∈ hierarchy(lower)`.
    fn inherits(&self, lower: Name, upper: Name) -> bool {
        let (mut pending, mut seen) = (vec![lower], FxHashSet::default());
        while let Some(name) = pending.pop().filter(|_| !seen.contains(&upper)) {
            let parents = self.types.nominals.get(&name).into_iter().flat_map(|nominal| &nominal.parents);
            pending.extend(parents.filter(|&&parent| seen.insert(parent)));
        }
        seen.contains(&upper)
    }

    /// S-REC: the fields are a subset, and each method has one whose parameters and result lose nothing.
    fn record(&mut self, s: Ty, lower: &Shape, upper: &Shape) -> Premises {
        let find = lower.index();
        for wanted in &upper.members {
            let (name, sort) =
                (wanted.name, |member: &Member| if member.method { "method" } else { "field" });
            let Some(found) = find(name) else {
                if name == ELEMENTS {
                    return fail(format!("[S-REC] `{}` is not known to be an array", self.types.show(s)));
                }
                return fail(format!("[S-REC] `{}` has no {} `{name}`", self.types.show(s), sort(wanted)));
            };
            match (self.types.signature(found.ty), self.types.signature(wanted.ty)) {
                _ if found.method != wanted.method => {
                    return fail(format!(
                        "[S-REC] `{name}` is a {}, where a {} is needed",
                        sort(&found),
                        sort(wanted)
                    ));
                }
                (Some(lower), Some(upper)) if wanted.method => {
                    self.method(&format!("`{name}`"), &lower, &upper)?
                }
                _ if self.types.equal(found.ty, wanted.ty) => {}
                _ => {
                    let (place, found, wanted) =
                        (wanted.words("field"), self.types.show(found.ty), self.types.show(wanted.ty));
                    return fail(format!("[S-REC] {place} is invariant, and `{found}` is not `{wanted}`"));
                }
            }
        }
        match (&lower.call, &upper.call) {
            (_, None) => Ok(()),
            (Some(lower), Some(upper)) => self.method("the function", lower, upper),
            (None, _) => fail(format!("[S-REC] `{}` is not a function", self.types.show(s))),
        }
    }

    fn method(&mut self, name: &str, lower: &Signature, upper: &Signature) -> Premises {
        if lower.params.len() != upper.params.len() {
            let has = count(lower.params.len(), "parameter");
            return fail(format!("[S-REC] {name} has {has}, where {} are needed", upper.params.len()));
        }
        for (index, (&s, &t)) in lower.params.iter().zip(&upper.params).enumerate() {
            self.premise((self.method_goal)(t, s), || format!("[S-REC] parameter {} of {name}", index + 1))?;
        }
        self.premise((self.method_goal)(lower.result, upper.result), || {
            format!("[S-REC] the result of {name}")
        })
    }

    fn premise(&mut self, goal @ (lossless, s, t): Goal, place: impl FnOnce() -> String) -> Premises {
        if self.goal(goal) {
            return Ok(());
        }
        let (s, t, loss) =
            (self.types.show(s), self.types.show(t), if lossless { " with no loss" } else { "" });
        Err(Refutation::new(format!("{} needs `{s}` to be a subtype of `{t}`{loss}", place()), Some(goal)))
    }
}
