//! Casts: what one is, and which ones a run has.
//!
//! A cast on an object is a pure function from its class and the target to an [`Effect`], which the
//! interpreter carries out. So an engine may remember the answer, and no cast can touch the heap in any other
//! way. Casts never see base values: every cast to a base type checks the tag, and a base value fits no class.

mod behavioral;
mod unions;

use std::fmt;
use std::sync::{Arc, LazyLock};

pub use behavioral::{BehavioralCast, guard, wrapper};

use crate::{CastKind, Class, ClassTable, Reason, Signature, Subtyping, Type};

/// The meaning of a kind of cast.
///
/// Soundness survives a cast that obeys these laws, which `kafka fuzz` tests:
///
/// 1. The class of its result is the target or a subtype of it, unless the target is ★.
/// 2. A class that it generates is well-formed in K. A wrapper has exactly one field, which can hold the object
///    that it wraps. A class that replaces another has the same fields, elements and private methods, and is a
///    subtype of it.
/// 3. Its answer depends only on the class, the target and the classes that those mention, and not on how a
///    generated class is named. A [`Reason`] may name the class: the user sees the object's own name instead.
pub trait CastRule: Send + Sync {
    /// What casting an object of `class` to `target`, a class or ★, does; or why it is stuck.
    fn apply(&self, cx: &mut CastContext<'_>, class: &Class, target: Type) -> Result<Effect, Reason>;
}

/// What a cast may consult.
#[non_exhaustive]
pub struct CastContext<'a> {
    /// K.
    pub classes: &'a ClassTable,
    /// Subtyping in K.
    pub subtyping: &'a mut Subtyping,
    /// The kind under which this cast was registered, for the casts in the code that it generates.
    pub kind: CastKind,
}

impl<'a> CastContext<'a> {
    /// The context of a cast of `kind`.
    pub fn new(classes: &'a ClassTable, subtyping: &'a mut Subtyping, kind: CastKind) -> Self {
        Self { classes, subtyping, kind }
    }
}

/// What a successful cast does. The interpreter gives a new class a fresh name and adds it to K.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Effect {
    /// Gives the same object.
    Keep,
    /// Gives a fresh object of this class, whose one field holds the object.
    Wrap(Class),
    /// For an object that is a wrapper: gives a fresh object of this class, whose one field holds what that
    /// wrapper wraps.
    Rewrap(Class),
    /// Changes the object's class in place to this one, which has the same fields, and gives the same object.
    Become(Class),
}

/// `<t> a` gives a, if t is ★ or a's class is a subtype of t.
#[derive(Clone, Copy, Debug)]
pub struct StructuralCast;

impl CastRule for StructuralCast {
    fn apply(&self, cx: &mut CastContext<'_>, class: &Class, target: Type) -> Result<Effect, Reason> {
        if target != Type::Any {
            cx.subtyping.check(cx.classes, Type::Class(class.name), target).map_err(Reason::NotSubtype)?;
        }
        Ok(Effect::Keep)
    }
}

/// Whether a static call at the second signature reaches a method that has the first.
pub type Dispatch = fn(&mut Subtyping, &ClassTable, &Signature, &Signature) -> bool;

/// The replaceable parts of reduction. The default is KafKa's.
#[derive(Clone)]
pub struct Rules {
    casts: Arc<Vec<(CastKind, Arc<dyn CastRule>)>>,
    dispatch: Dispatch,
}

impl Default for Rules {
    fn default() -> Self {
        static KAFKA: LazyLock<Rules> = LazyLock::new(|| {
            Rules { casts: Arc::default(), dispatch: Subtyping::signature }
                .with_cast(CastKind::Structural, StructuralCast)
                .with_cast(CastKind::Behavioral, BehavioralCast)
        });
        KAFKA.clone()
    }
}

impl Rules {
    /// These rules, with `rule` as the meaning of `kind`.
    pub fn with_cast(mut self, kind: CastKind, rule: impl CastRule + 'static) -> Self {
        let casts = Arc::make_mut(&mut self.casts);
        casts.retain(|(known, _)| *known != kind);
        casts.push((kind, Arc::new(rule)));
        self
    }

    /// These rules, with those casts of `other` that they lack.
    pub fn with_casts_of(mut self, other: &Self) -> Self {
        let new: Vec<_> =
            other.casts.iter().filter(|(kind, _)| self.cast(*kind).is_none()).cloned().collect();
        Arc::make_mut(&mut self.casts).extend(new);
        self
    }

    /// These rules, with another way to select the method of a static call.
    pub fn with_dispatch(self, dispatch: Dispatch) -> Self {
        Self { dispatch, ..self }
    }

    /// The meaning of `kind`.
    pub fn cast(&self, kind: CastKind) -> Option<&dyn CastRule> {
        self.casts.iter().find(|(known, _)| *known == kind).map(|(_, rule)| &**rule)
    }

    /// The kinds of cast that have a meaning.
    pub fn kinds(&self) -> impl Iterator<Item = CastKind> {
        self.casts.iter().map(|(kind, _)| *kind)
    }

    /// How a static call selects its method.
    pub fn dispatch(&self) -> Dispatch {
        self.dispatch
    }
}

impl fmt::Debug for Rules {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.kinds()).finish()
    }
}
