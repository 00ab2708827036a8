//! The names of the reduction rules, and the record of one step.

use std::fmt;
use std::sync::Arc;

use crate::listed::listed;
use crate::{Address, CastKind, Class, Name, Span};

listed! {
    /// A reduction rule, the paper's first.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    #[non_exhaustive]
    pub enum Rule {
        /// `new C(a..)`.
        New,
        /// `a.f`.
        Read,
        /// `a.f = a'`.
        Write,
        /// `a; e`.
        Seq,
        /// `a.m:t->u(a')`.
        Call,
        /// `a@m(a')`.
        DynCall,
        /// `<t> a`.
        SubCast,
        /// `<|t|> a`.
        BehCast,
        /// `a#m(v..)`.
        PrivateCall,
        /// `a[get](v)` and so on.
        Elements,
        /// `v + v` and so on.
        Op,
        /// `v @+ v` and so on.
        DynOp,
        /// `var x: t = v; E[x]`.
        Get,
        /// `var x: t = v; E[x = v']`.
        Set,
        /// `var x: t = v; v'`.
        EndVar,
        /// `if:t (v) { e } else { e }`.
        If,
        /// `while (e) { e }`.
        While,
        /// `catch return: t { v }`.
        EndCatch,
        /// `catch return: t { E[return v] }`.
        Jump,
        /// `<?t> v`, where v has type t.
        Narrow,
        /// `try:t { v } catch (x) { e }`.
        EndTry,
        /// `try:t { E[throw v] } catch (x) { e }`.
        Throw,
        /// A redex that would be stuck, and for which the program's library has a method.
        Fallback,
        ;
        /// `<name: t> v`.
        Cast(Name),
    }
    /// Every rule but the casts of plug-ins.
    pub const ALL;
}

impl From<CastKind> for Rule {
    fn from(kind: CastKind) -> Self {
        match kind {
            CastKind::Structural => Self::SubCast,
            CastKind::Behavioral => Self::BehCast,
            CastKind::Plugin(name) => Self::Cast(name),
        }
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cast(name) => f.pad(&format!("Cast:{name}")),
            _ => f.pad(&format!("{self:?}")),
        }
    }
}

/// A step that was taken.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// The rule.
    pub rule: Rule,
    /// The source of the redex, or else of the call that led to it.
    pub span: Span,
    /// The object that it allocated or changed.
    pub object: Option<Address>,
    /// The class that it added to K.
    pub class: Option<Arc<Class>>,
    /// What it printed.
    pub printed: Option<Arc<str>>,
    /// The method that it entered, and where that is declared.
    pub method: Option<(Name, Span)>,
}
