//! Assignment compatibility, `S ≦ T`: the coinductive rules of section 4, with those of 6.2 and 6.3.

use kafka_core::text::count;

use super::Rules;
use crate::syntax::library;
use crate::syntax::types::{ELEMENTS, Kind, Proofs, Prover, Refutation, Shape, Signature, Ty, Types};

type Goal = (Rules, Ty, Ty);
type Premises = Result<(), Refutation<Goal>>;

pub(crate) struct Compatibility {
    pub types: Types,
    proofs: Proofs<Goal>,
}

impl Prover<Goal> for Compatibility {
    fn proofs(&mut self) -> &mut Proofs<Goal> {
        &mut self.proofs
    }
}

/// `I(P)`: the interface of a primitive type, or else the type itself.
pub(super) fn boxed(types: &mut Types, ty: Ty) -> Ty {
    match library::interface_of(types, ty) {
        Some(owner) if types.unfold(ty).is_boxable() => library::interface(types, owner, false),
        _ => ty,
    }
}

impl Compatibility {
    pub fn new(types: Types) -> Self {
        Self { types, proofs: Proofs::default() }
    }

    /// `s ≦ t`.
    pub fn holds(&mut self, rules: Rules, s: Ty, t: Ty) -> bool {
        match (self.types.unfold(s), self.types.unfold(t)) {
            _ if self.types.equal(s, t) => true, // A-Refl
            (_, Ty::ANY) => true,                // A-AnyR
            (Ty::UNDEFINED, _) => true,          // A-Undef
            (Ty::NULL, t) => t != Ty::UNDEFINED, // A-Null
            (Ty::ANY, _) => rules.any,
            _ => {
                let boxed = boxed(&mut self.types, s); // A-Prim
                let (Kind::Object(lower), Kind::Object(upper)) = (self.types.kind(boxed), self.types.kind(t))
                else {
                    return false;
                };
                self.prove((rules, s, t), |relation| relation.object(rules, (s, &lower), (t, &upper)))
            }
        }
    }

    /// The false premises under `s ≦ t`.
    pub fn derivation(&self, rules: Rules, s: Ty, t: Ty) -> Vec<String> {
        self.proofs.derivation((rules, s, t))
    }

    /// A-Object: each member of the upper type has a compatible one in the lower.
    fn object(&mut self, rules: Rules, (s, lower): (Ty, &Shape), (t, upper): (Ty, &Shape)) -> Premises {
        let find = lower.index();
        for wanted in &upper.members {
            let name = wanted.name;
            let Some(found) = find(name) else {
                let lacks = if name == ELEMENTS {
                    "is not an array".into()
                } else {
                    format!("has no property `{name}`")
                };
                return fail(format!("[A-Object] `{}` {lacks}", self.types.show(s)));
            };
            if rules.covariance {
                self.premise(rules, found.ty, wanted.ty, || {
                    format!("[A-Prop] {}", wanted.words("property"))
                })?;
            } else if !self.types.equal(found.ty, wanted.ty) {
                let (place, found, wanted) =
                    (wanted.words("property"), self.types.show(found.ty), self.types.show(wanted.ty));
                return fail(format!("[A-Prop] {place} is invariant, and `{found}` is not `{wanted}`"));
            }
        }
        match (&lower.call, &upper.call) {
            (_, None) => Ok(()),
            (Some(lower), Some(upper)) => self.call(rules, lower, upper),
            (None, _) => fail(format!(
                "[A-Object] `{}` has a call signature, and `{}` has none",
                self.types.show(t),
                self.types.show(s)
            )),
        }
    }

    /// A-CS and A-CS-Void.
    fn call(&mut self, rules: Rules, lower: &Signature, upper: &Signature) -> Premises {
        if lower.params.len() != upper.params.len() {
            let has = count(lower.params.len(), "parameter");
            return fail(format!(
                "[A-CS] one call signature has {has}, and the other {}",
                upper.params.len()
            ));
        }
        for (index, (&s, &t)) in lower.params.iter().zip(&upper.params).enumerate() {
            if !(rules.bivariance && self.holds(rules, s, t)) {
                self.premise(rules, t, s, || format!("[A-CS] parameter {}", index + 1))?;
            }
        }
        if self.types.unfold(upper.result) == Ty::VOID {
            return Ok(());
        }
        self.premise(rules, lower.result, upper.result, || "[A-CS] the result".into())
    }

    fn premise(&mut self, rules: Rules, s: Ty, t: Ty, place: impl FnOnce() -> String) -> Premises {
        if self.holds(rules, s, t) {
            return Ok(());
        }
        let needs = format!(
            "{} needs `{}` to be assignable to `{}`",
            place(),
            self.types.show(s),
            self.types.show(t)
        );
        Err(Refutation::new(needs, Some((rules, s, t))))
    }
}

fn fail(premise: String) -> Premises {
    Err(Refutation::new(premise, None))
}
