//! One module for each command: its arguments, and what it prints.

pub(crate) mod check;
pub(crate) mod classify;
pub(crate) mod compare;
pub(crate) mod crosscheck;
pub(crate) mod derive;
pub(crate) mod distinguish;
pub(crate) mod emit;
pub(crate) mod fuzz;
pub(crate) mod lattice;
pub(crate) mod litmus;
pub(crate) mod lsp;
pub(crate) mod reduce;
pub(crate) mod run;
pub(crate) mod serve;
pub(crate) mod site;
pub(crate) mod trace;
pub(crate) mod translate;
