//! Generators, shrinkers, properties and planted bugs for the KafKa calculus.
#![allow(dead_code)]

mod dice;
mod generate;
mod shrink;

pub use dice::Dice;
pub use generate::{Config, source_program};
pub use shrink::{Case, Edit, shrink, shrink_source};
