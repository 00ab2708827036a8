//! Carrying out what a cast's rule has decided, and keeping what blame needs to know of it.

use std::sync::Arc;

use super::{Halt, Machine};
use crate::{
    Address, Blame, Cast, CastKind, Cause, Class, Effect, Generated, Name, Object, Origin, Reason, StuckKind,
    Value,
};

impl Machine {
    /// The result of the `cast` of `a` whose rule has this `effect`.
    pub(super) fn carry_out(&mut self, effect: Effect, cast: Cast, a: Address) -> Result<Address, Halt> {
        match effect {
            Effect::Keep => Ok(a),
            Effect::Wrap(class) => self.wrap(a, class, cast),
            Effect::Rewrap(class) => self.wrap(self.object(a)?.wraps.unwrap_or(a), class, cast),
            Effect::Become(class) => {
                let (class, cause) = (self.generate(a, class, cast)?, self.cause(cast));
                if let Some(object) = self.heap.get_mut(a) {
                    (object.class, object.cause) = (class, Some(cause));
                }
                Ok(a)
            }
        }
    }

    /// The end of a run in which the `cast` of `v` fails.
    pub(super) fn failed(&self, cast: Cast, reason: Reason, v: &Value) -> Halt {
        let mut halt = self.stuck(StuckKind::Cast(cast.kind), reason, Some(v));
        if let (Halt::Stuck(stuck), false) = (&mut halt, cast.kind == CastKind::Structural) {
            stuck.blame = Blame::of(self.cause(cast), &self.heap);
        }
        halt
    }

    fn cause(&self, cast: Cast) -> Cause {
        match (cast.origin, self.context.env.this) {
            (Origin::Guard(at), Some(wrapper)) => Cause::Guard(wrapper, at),
            _ => Cause::Site(self.span(), cast.origin, cast.target),
        }
    }

    /// A fresh object `W{a}` of a fresh class W.
    fn wrap(&mut self, a: Address, class: Class, cast: Cast) -> Result<Address, Halt> {
        let (class, cause) = (self.generate(a, class, cast)?, Some(self.cause(cast)));
        let &Object { innermost, born, created, .. } = self.object(a)?;
        let (fields, elements) = (vec![Some(Value::Address(a))], imbl::Vector::new());
        Ok(self.heap.allocate(Object {
            class,
            fields,
            elements,
            wraps: Some(a),
            innermost,
            born,
            created,
            cause,
        }))
    }

    /// Adds `class`, made for the object at `a`, to K under a fresh name.
    fn generate(&mut self, a: Address, mut class: Class, cast: Cast) -> Result<Arc<Class>, Halt> {
        class.generated = Some(Generated::new(self.object(a)?.class.name, cast.kind, cast.target));
        class.name = loop {
            self.generated += 1;
            let name = Name::from(format!("W{}", self.generated));
            if self.classes.get(name).is_none() {
                break name;
            }
        };
        let class = Arc::new(class);
        self.classes.push(class.clone());
        Ok(class)
    }
}
