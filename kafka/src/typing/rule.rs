//! The names of the typing rules.

use crate::listed::listed;

listed! {
    /// A typing rule, named after the form that it types.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    #[non_exhaustive]
    #[allow(missing_docs)]
    pub enum TypingRule {
        Var,
        This,
        Read,
        Write,
        New,
        Seq,
        Call,
        DynCall,
        Cast,
        Address,
        /// A value has type ★.
        ValueAny,
        Subsumption,
        Literal,
        PrivateCall,
        Elements,
        Op,
        DynOp,
        Let,
        Assign,
        If,
        While,
        Catch,
        Jump,
        Throw,
        Try,
    }
    /// Every rule.
    pub const ALL;
}
