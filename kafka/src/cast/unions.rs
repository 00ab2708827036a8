//! Casts to a union, which the paper lacks. A [`CastRule`] sees only one member at a time.

use std::cmp::Reverse;

use super::{CastContext, CastRule, Effect};
use crate::{Class, Reason, Type};

impl CastContext<'_> {
    /// What `rule` does with an object of `class` and any `target`. For a union, that is what it does for the first
    /// member that it accepts: of those that the class is a subtype of, and then of those with the most methods.
    pub fn apply(&mut self, rule: &dyn CastRule, class: &Class, target: Type) -> Result<Effect, Reason> {
        let (Type::Union(union), own) = (target, Type::Class(class.name)) else {
            return rule.apply(self, class, target);
        };
        let size = |t: Type| {
            if let Type::Class(name) = t { self.classes.get(name).map(|k| k.methods.len()) } else { None }
        };
        let mut members: Vec<_> = union.members().iter().filter_map(|&t| Some((t, size(t)?))).collect();
        members.sort_by_cached_key(|&(t, size)| {
            Reverse((t == own, self.subtyping.holds(self.classes, own, t), size))
        });
        match members[..] {
            [(only, _)] => rule.apply(self, class, only),
            _ => members
                .iter()
                .find_map(|it| rule.apply(self, class, it.0).ok())
                .ok_or(Reason::WrongTag(own, target)),
        }
    }
}
