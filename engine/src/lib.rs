//! A fast engine for the KafKa calculus.
