//! Litmus tests for gradual typing, and the comparison of semantics on a program.
