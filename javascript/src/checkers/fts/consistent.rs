//! Consistent subtyping, `S ≲ T`, from section 7. It shares no rule with assignment compatibility, so that the
//! fuzzer can hold one against the other.

use kafka_core::{Name, grow};
use rustc_hash::FxHashMap;

use super::compatibility::boxed;
use crate::syntax::types::{Kind, Proofs, Prover, Shape, Signature, Ty, Types};

pub(crate) struct Consistency {
    types: Types,
    /// Whether restriction sees a primitive type as its interface when the other is an object type. The
    /// paper's does not.
    boxes: bool,
    restrictions: FxHashMap<(Ty, Ty), Ty>,
    proofs: Proofs<(Ty, Ty)>,
}

impl Prover<(Ty, Ty)> for Consistency {
    fn proofs(&mut self) -> &mut Proofs<(Ty, Ty)> {
        &mut self.proofs
    }
}

impl Consistency {
    pub fn new(types: Types, boxes: bool) -> Self {
        Self { types, boxes, restrictions: FxHashMap::default(), proofs: Proofs::default() }
    }

    /// `S ≲ T`, which is `S|T <: T|S`.
    pub fn holds(&mut self, s: Ty, t: Ty) -> bool {
        let (lower, upper) = (self.restrict(s, t), self.restrict(t, s));
        self.subtype(lower, upper)
    }

    /// `S|T`: `s` with `any` wherever `t` has it. An infinite result is tied by a new name.
    fn restrict(&mut self, s: Ty, t: Ty) -> Ty {
        if self.types.unfold(t) == Ty::ANY {
            return Ty::ANY;
        }
        if let Some(&known) = self.restrictions.get(&(s, t)) {
            return known;
        }
        let (own, mask) = match (self.types.shape(s), self.types.shape(t)) {
            (Some(own), Some(mask)) => (own, mask),
            (Some(_), None) if self.boxes && self.types.unfold(t).is_boxable() => {
                let t = boxed(&mut self.types, t);
                return self.restrict(s, t);
            }
            (None, Some(_)) if self.boxes && self.types.unfold(s).is_boxable() => {
                // FTS has no use for `•`, so here it marks a boxed primitive, which no object type is below.
                let interface = boxed(&mut self.types, s);
                let masked = self.restrict(interface, t);
                return self.types.intern(Kind::Erased(masked));
            }
            _ => return s,
        };
        let name = Name::new(&format!("|{}", self.restrictions.len()));
        let named = self.types.intern(Kind::Named(name));
        self.restrictions.insert((s, t), named);
        let mut shape = Shape::clone(&own);
        for member in &mut shape.members {
            if let Some(other) = mask.member(member.name.as_str()) {
                member.ty = grow(|| self.restrict(member.ty, other.ty));
            }
        }
        if let (Some(call), Some(other)) = (&mut shape.call, &mask.call) {
            let pairs = call.params.iter_mut().zip(&other.params).chain([(&mut call.result, &other.result)]);
            pairs.for_each(|(ty, &other)| *ty = grow(|| self.restrict(*ty, other)));
        }
        let definition = self.types.object(shape);
        self.types.definitions.insert(name, definition);
        named
    }

    /// `S <: T`, which gives `any` no special status.
    fn subtype(&mut self, s: Ty, t: Ty) -> bool {
        let (s, t) = (self.types.unfold(s), self.types.unfold(t));
        if s == t || s == Ty::UNDEFINED || (s == Ty::NULL && t != Ty::UNDEFINED) {
            return true;
        }
        let interface = boxed(&mut self.types, s);
        let (Some(lower), Kind::Object(upper)) = (self.types.shape(interface), self.types.kind(t)) else {
            return false;
        };
        self.prove((s, t), |this| {
            let members = upper.members.iter().all(|wanted| {
                lower.member(wanted.name.as_str()).is_some_and(|found| this.subtype(found.ty, wanted.ty))
            });
            let call = |wanted| lower.call.as_ref().is_some_and(|found| this.call(found, wanted));
            if members && upper.call.as_ref().is_none_or(call) { Ok(()) } else { Err(<_>::default()) }
        })
    }

    fn call(&mut self, lower: &Signature, upper: &Signature) -> bool {
        lower.params.len() == upper.params.len()
            && lower.params.iter().zip(&upper.params).all(|(&s, &t)| self.subtype(s, t) || self.subtype(t, s))
            && (self.types.unfold(upper.result) == Ty::VOID || self.subtype(lower.result, upper.result))
    }
}
